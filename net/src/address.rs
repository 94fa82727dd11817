//! Hosts and SMSC addresses, as operators and users write them.

use std::fmt;
use std::net::{IpAddr, Ipv6Addr, SocketAddr};
use std::str::FromStr;

use tokio_rustls::rustls::pki_types::ServerName;

const MAX_NAME_LENGTH: usize = 253;

/// A host name or an IP address. The error of `parse` says what was expected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Host {
    /// IPv6 is written in brackets.
    Ip(IpAddr),
    /// In lower case.
    Name(String),
}

impl Host {
    /// Whether it is `localhost` or a loopback address. No name is looked up.
    pub fn is_loopback(&self) -> bool {
        match self {
            Self::Ip(ip) => ip.is_loopback(),
            Self::Name(name) => name == "localhost",
        }
    }
}

impl FromStr for Host {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let bracketed = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        if let Some(ip) = bracketed.and_then(|inner| inner.parse::<Ipv6Addr>().ok()) {
            return Ok(Self::Ip(ip.to_canonical()));
        }
        if let Ok(ip) = text.parse() {
            return Ok(Self::Ip(IpAddr::V4(ip)));
        }
        let is_label = |label: &str| {
            !label.is_empty() && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
        };
        if text.len() > MAX_NAME_LENGTH || !text.strip_suffix('.').unwrap_or(text).split('.').all(is_label) {
            return Err("expected a host name, an IPv4 address, or an IPv6 address in [brackets]".into());
        }
        Ok(Self::Name(text.to_ascii_lowercase()))
    }
}

impl Host {
    /// As a certificate would name it.
    pub fn server_name(&self) -> Result<ServerName<'static>, String> {
        match self {
            Self::Ip(ip) => Ok((*ip).into()),
            Self::Name(name) => crate::tls::server_name(name),
        }
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Ip(IpAddr::V6(ip)) => write!(f, "[{ip}]"),
            Self::Ip(ip) => ip.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// Splits `HOST[:PORT]`, minding the colons of a bracketed IPv6 address.
pub fn split_port(text: &str) -> (&str, Option<&str>) {
    match text.rsplit_once(':') {
        Some((host, port)) if !port.contains(']') => (host, Some(port)),
        _ => (text, None),
    }
}

/// Reads a port, which cannot be 0.
pub fn parse_port(text: &str) -> Result<u16, String> {
    text.parse().ok().filter(|port| *port != 0).ok_or_else(|| "a port is a number from 1 to 65535".into())
}

/// `[tls://]HOST:PORT`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    /// Whether it starts with `tls://`.
    pub tls: bool,
    /// Under TLS, also the name that the certificate must have.
    pub host: Host,
    /// The TCP port.
    pub port: u16,
}

impl From<SocketAddr> for Address {
    fn from(address: SocketAddr) -> Self {
        Self { tls: false, host: Host::Ip(address.ip()), port: address.port() }
    }
}

impl FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (tls, rest) = match text.split_once("://") {
            None => (false, text),
            Some(("tcp", rest)) => (false, rest),
            Some(("tls", rest)) => (true, rest),
            Some(_) => return Err("expected HOST:PORT, or tls://HOST:PORT for TLS".into()),
        };
        let (host, port) = split_port(rest);
        let port = port.ok_or("the port is missing; SMPP's usual one is 2775, as in HOST:2775")?;
        Ok(Self { tls, host: host.parse()?, port: parse_port(port)? })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}:{}", if self.tls { "tls://" } else { "" }, self.host, self.port)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_address_has_one_spelling() {
        for (typed, spelled) in [
            ("SMSC.Example.com:2775", "smsc.example.com:2775"),
            ("tcp://127.0.0.1:1", "127.0.0.1:1"),
            ("tls://[0::1]:3550", "tls://[::1]:3550"),
            ("[::ffff:127.0.0.1]:2775", "127.0.0.1:2775"),
        ] {
            assert_eq!(typed.parse::<Address>().unwrap().to_string(), spelled);
        }
    }

    #[test]
    fn malformed_addresses_are_refused() {
        for typed in [
            "",
            "host",
            ":1",
            "host:0",
            "host:65536",
            "::1:2775",
            "[::1]",
            "a b:1",
            "a..b:1",
            "u@h:1",
            "ws://h:1",
        ] {
            assert!(typed.parse::<Address>().is_err(), "{typed}");
        }
    }
}
