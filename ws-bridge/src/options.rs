//! The command line and its environment variables.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::Parser;
use clap::builder::FalseyValueParser;
use smpp_workbench_net::address::Address;
use tracing::level_filters::LevelFilter;

use crate::http::WebUrl;
use crate::smsc::Pattern;
use crate::tls::ServerNameRule;

const EXAMPLES: &str = "\
Examples:
  Try it with the practice SMSC, and open the page:
    ws-bridge --open
  Reach two providers, one of them over TLS:
    ws-bridge --target main=smsc.example.com:2775 --target backup=tls://smsc.example.net:3550
  Let users type an address, within limits:
    ws-bridge --allow '*.example.com:2775' --allow 10.20.0.0/16:2775-2780
  Open the practice SMSC to other SMPP clients:
    ws-bridge --practice-listen 127.0.0.1:2775
  Host it for a team, behind a reverse proxy:
    WS_BRIDGE_TOKEN=$(cat token.txt) ws-bridge --public-url https://tools.example.com/smpp/

On loopback and in a terminal, it asks there about a typed address that --allow does not cover.
In an environment variable, separate several values with commas.";

/// Serves the SMPP Workbench page, and relays its WebSocket to the SMSCs that you list.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, next_line_help = true)]
pub struct Options {
    /// Where to serve the page; port 0 takes a free port
    #[arg(long, env = "WS_BRIDGE_LISTEN", value_name = "HOST:PORT", default_value = "127.0.0.1:8775")]
    pub listen: Listen,

    /// Open the page in your browser
    #[arg(long, env = "WS_BRIDGE_OPEN", value_parser = FalseyValueParser::new())]
    pub open: bool,

    /// An SMSC that the page may reach, at /ws/NAME (repeatable)
    #[arg(long, env = "WS_BRIDGE_TARGET", value_name = "NAME=[tls://]HOST:PORT", value_delimiter = ',')]
    pub target: Vec<Named<Address>>,

    /// Addresses that users may type: a name, *.name, an IP address or a network, with a port,
    /// a range or * (repeatable)
    #[arg(long, env = "WS_BRIDGE_ALLOW", value_name = "HOST:PORT", value_delimiter = ',')]
    pub allow: Vec<Pattern>,

    /// Listen for an SMSC that connects to us and sends outbind (repeatable)
    #[arg(long, env = "WS_BRIDGE_OUTBIND", value_name = "NAME=HOST:PORT", value_delimiter = ',')]
    pub outbind: Vec<Named<Listen>>,

    /// Also open the practice SMSC to other SMPP clients
    #[arg(long, env = "WS_BRIDGE_PRACTICE_LISTEN", value_name = "HOST:PORT")]
    pub practice_listen: Option<Listen>,

    /// Verify tls:// SMSCs against these certificates (PEM), in place of the system's roots (repeatable)
    #[arg(
        long,
        env = "WS_BRIDGE_CA_FILE",
        value_name = "FILE",
        value_delimiter = ',',
        help_heading = "TLS to an SMSC"
    )]
    pub ca_file: Vec<PathBuf>,

    /// The name that the certificate of the SMSC at HOST must have, as when HOST is an IP address (repeatable)
    #[arg(
        long,
        env = "WS_BRIDGE_SERVER_NAME",
        value_name = "HOST[:PORT]=NAME",
        value_delimiter = ',',
        help_heading = "TLS to an SMSC"
    )]
    pub server_name: Vec<ServerNameRule>,

    /// The certificate chain (PEM) for an SMSC that asks for one
    #[arg(long, env = "WS_BRIDGE_CLIENT_CERT", value_name = "FILE", help_heading = "TLS to an SMSC")]
    pub client_cert: Option<PathBuf>,

    /// Its private key (PEM), unless that is in the same file
    #[arg(
        long,
        env = "WS_BRIDGE_CLIENT_KEY",
        value_name = "FILE",
        requires = "client_cert",
        help_heading = "TLS to an SMSC"
    )]
    pub client_key: Option<PathBuf>,

    /// The secret that users need, at least 16 characters; required off loopback
    #[arg(
        long,
        env = "WS_BRIDGE_TOKEN",
        hide_env_values = true,
        allow_hyphen_values = true,
        help_heading = "Hosting"
    )]
    pub token: Option<String>,

    /// The URL at which users open the page, if it has a host name or a reverse proxy
    #[arg(long, env = "WS_BRIDGE_PUBLIC_URL", value_name = "URL", help_heading = "Hosting")]
    pub public_url: Option<WebUrl>,

    /// Also accept a page served from there (repeatable)
    #[arg(
        long,
        env = "WS_BRIDGE_ALLOW_ORIGIN",
        value_name = "URL",
        value_delimiter = ',',
        help_heading = "Hosting"
    )]
    pub allow_origin: Vec<WebUrl>,

    /// Serve HTTPS with this certificate chain (PEM)
    #[arg(long, env = "WS_BRIDGE_HTTPS_CERT", value_name = "FILE", help_heading = "Hosting")]
    pub https_cert: Option<PathBuf>,

    /// Its private key (PEM), unless that is in the same file
    #[arg(
        long,
        env = "WS_BRIDGE_HTTPS_KEY",
        value_name = "FILE",
        requires = "https_cert",
        help_heading = "Hosting"
    )]
    pub https_key: Option<PathBuf>,

    /// Serve the page from this folder, in place of the one built in
    #[arg(long, env = "WS_BRIDGE_SITE", value_name = "DIR", help_heading = "Hosting")]
    pub site: Option<PathBuf>,

    /// How much to log to standard error: off, error, warn, info or debug
    #[arg(
        long,
        env = "WS_BRIDGE_LOG",
        value_name = "LEVEL",
        default_value = "info",
        help_heading = "Hosting"
    )]
    pub log: LevelFilter,

    #[command(flatten, next_help_heading = "Limits")]
    pub limits: Limits,
}

#[derive(clap::Args, Clone, Copy)]
pub struct Limits {
    /// How many WebSockets may be open at once
    #[arg(long, env = "WS_BRIDGE_MAX_CONNECTIONS", value_name = "COUNT", default_value_t = 2000, value_parser = clap::value_parser!(u16).range(1..))]
    pub max_connections: u16,

    /// Time to reach an SMSC, with the name look-up and TLS
    #[arg(long, env = "WS_BRIDGE_CONNECT_TIMEOUT", value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub connect_timeout: Duration,

    /// Time for whoever connects to finish TLS, to send a request, or to start an outbind
    #[arg(long, env = "WS_BRIDGE_HANDSHAKE_TIMEOUT", value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub handshake_timeout: Duration,

    /// Time to answer, in this terminal, whether a typed address may be dialled
    #[arg(long, env = "WS_BRIDGE_ANSWER_TIMEOUT", value_name = "SECONDS", default_value = "300", value_parser = seconds)]
    pub answer_timeout: Duration,

    /// Time between pings; a side that is silent or stalled for three of them is dropped
    #[arg(long, env = "WS_BRIDGE_PING_INTERVAL", value_name = "SECONDS", default_value = "15", value_parser = seconds)]
    pub ping_interval: Duration,
}

impl Limits {
    /// How long a silent browser or a stalled SMSC is waited for.
    pub fn patience(&self) -> Duration {
        self.ping_interval * 3
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.1..=3600.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected a number of seconds, from 0.1 to 3600")
}

/// A local address to listen on.
#[derive(Clone, Copy)]
pub struct Listen(pub SocketAddr);

impl FromStr for Listen {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let addresses = text.to_socket_addrs().into_iter().flatten();
        let first = addresses.min_by_key(SocketAddr::is_ipv6);
        first
            .map(Self)
            .ok_or_else(|| "expected an address of this machine and a port, such as 127.0.0.1:8775".into())
    }
}

/// `NAME=VALUE`, where the name becomes part of a URL.
#[derive(Clone)]
pub struct Named<T> {
    pub name: String,
    pub value: T,
}

impl<T: FromStr<Err = String>> FromStr for Named<T> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, value) =
            text.split_once('=').ok_or_else(|| format!("put a name in front, as in main={text}"))?;
        let well_formed = name.starts_with(|c: char| c.is_ascii_alphanumeric())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
        if !well_formed {
            return Err("a name starts with a letter or a digit, and may also hold - _ and .".into());
        }
        Ok(Self { name: name.to_owned(), value: value.parse()? })
    }
}

/// The first name that is used twice.
pub fn repeated_name<T>(list: &[Named<T>]) -> Option<&str> {
    let mut seen = std::collections::HashSet::new();
    list.iter().map(|entry| entry.name.as_str()).find(|name| !seen.insert(*name))
}
