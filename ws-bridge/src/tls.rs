//! The TLS options, towards SMSCs and towards browsers.

use std::path::Path;
use std::str::FromStr;

use smpp_workbench_net::address::{Address, Host, parse_port, split_port};
use smpp_workbench_net::tls::{Chain, Identity, SettingNames, Trust};
use tokio_rustls::rustls::pki_types::ServerName;
use tokio_rustls::{TlsAcceptor, TlsConnector};

use crate::StartError;
use crate::options::Options;

pub const SETTING_NAMES: SettingNames =
    SettingNames { ca_file: "--ca-file", server_name: "--server-name", client_cert: Some("--client-cert") };

/// `HOST[:PORT]=NAME`: the name that the certificate at that address must have.
#[derive(Clone)]
pub struct ServerNameRule {
    host: Host,
    port: Option<u16>,
    name: ServerName<'static>,
}

impl FromStr for ServerNameRule {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (dialled, name) = text
            .split_once('=')
            .ok_or_else(|| format!("put the host that is dialled in front, as in 203.0.113.7={text}"))?;
        let (host, port) = split_port(dialled);
        let name = smpp_workbench_net::tls::server_name(name)?;
        Ok(Self { host: host.parse()?, port: port.map(parse_port).transpose()?, name })
    }
}

/// The name to verify for each address.
pub struct ServerNames(Vec<ServerNameRule>);

impl ServerNames {
    pub fn new(options: &Options) -> Result<Self, StartError> {
        for (index, rule) in options.server_name.iter().enumerate() {
            let host = rule.host.to_string();
            if options.server_name[..index].iter().any(|it| (&it.host, it.port) == (&rule.host, rule.port)) {
                return Err(format!("--server-name has {host} twice; keep one, or add their ports").into());
            }
            let is_dialled = options.target.iter().any(|target| target.value.host == rule.host);
            let namesake = options.target.iter().find(|target| target.name.eq_ignore_ascii_case(&host));
            if let Some(target) = namesake.filter(|_| !is_dialled) {
                let meant = format!("{}={}", target.value.host, rule.name.to_str());
                return Err(
                    format!("--server-name takes a host, and not a target's name; write {meant}").into()
                );
            }
        }
        Ok(Self(options.server_name.clone()))
    }

    /// A rule with a port goes before one without.
    pub fn of(&self, address: &Address) -> Result<ServerName<'static>, String> {
        let rule_for = |port| self.0.iter().find(|rule| rule.host == address.host && rule.port == port);
        let rule = rule_for(Some(address.port)).or_else(|| rule_for(None));
        rule.map_or_else(|| address.host.server_name(), |rule| Ok(rule.name.clone()))
    }
}

/// The client side, for `tls://` SMSCs.
pub fn connector(options: &Options) -> Result<TlsConnector, StartError> {
    let trust = if !options.ca_file.is_empty() {
        Trust::files(&options.ca_file)?
    } else {
        // Needed even with no TLS target, since a yes in the terminal can admit one.
        Trust::system().unwrap_or_else(|| {
            if !options.allow.is_empty() || options.target.iter().any(|target| target.value.tls) {
                tracing::warn!(
                    "this system has no root certificates, so no tls:// SMSC will be trusted; use --ca-file"
                );
            }
            Trust::nobody()
        })
    };
    smpp_workbench_net::tls::connector(
        trust,
        identity(options.client_cert.as_deref(), options.client_key.as_deref())?,
    )
}

/// The server side, if the operator asked for HTTPS.
pub fn acceptor(options: &Options) -> Result<Option<TlsAcceptor>, StartError> {
    identity(options.https_cert.as_deref(), options.https_key.as_deref())?
        .map(smpp_workbench_net::tls::acceptor)
        .transpose()
}

/// Without a file of its own, the key is looked for beside the certificate.
fn identity(certificate: Option<&Path>, key: Option<&Path>) -> Result<Option<Identity>, StartError> {
    certificate.map(|file| Chain::read(file)?.with_key(key.unwrap_or(file))).transpose()
}
