//! Why a connection ended, as the close code and reason that the page turns into advice.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::net::SocketAddr;

use tokio_rustls::rustls::{self, AlertDescription, CertificateError};
use tokio_tungstenite::tungstenite::protocol::CloseFrame;

use crate::tls;

/// A control frame holds 125 bytes, and the code takes two.
const MAX_REASON_LENGTH: usize = 123;

/// The values are the WebSocket close codes, which clients rely on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    ClosedByBrowser = 1000,
    Stopping = 1001,
    BadFrame = 1002,
    TextFrame = 1003,
    FrameTooLarge = 1009,
    Full = 1013,
    NameNotFound = 4000,
    Refused = 4001,
    TimedOut = 4002,
    Certificate = 4003,
    ClosedBySmsc = 4004,
    NotAllowed = 4005,
    Unreachable = 4006,
    TlsFailed = 4007,
    ListenerTaken = 4008,
    NoPong = 4009,
    Stalled = 4010,
}

impl Cause {
    fn label(self) -> &'static str {
        match self {
            Self::ClosedByBrowser => "closed by the browser",
            Self::Stopping => "bridge stopping",
            Self::BadFrame => "malformed frame",
            Self::TextFrame => "text frame",
            Self::FrameTooLarge => "frame too large",
            Self::Full => "bridge full",
            Self::NameNotFound => "name not found",
            Self::Refused => "refused",
            Self::TimedOut => "timed out",
            Self::Certificate => "certificate problem",
            Self::ClosedBySmsc => "closed by the SMSC",
            Self::NotAllowed => "not allowed",
            Self::Unreachable => "unreachable",
            Self::TlsFailed => "TLS failed",
            Self::ListenerTaken => "listener taken",
            Self::NoPong => "no answer to ping",
            Self::Stalled => "stalled",
        }
    }

    pub fn with(self, detail: impl Display) -> Ending {
        Ending { cause: self, reason: format!("{}: {detail}", self.label()) }
    }
}

pub struct Ending {
    pub cause: Cause,
    pub reason: String,
}

impl From<Cause> for Ending {
    fn from(cause: Cause) -> Self {
        Self { cause, reason: cause.label().to_owned() }
    }
}

impl Ending {
    pub fn from_connect(error: &io::Error, address: SocketAddr) -> Self {
        match error.kind() {
            ErrorKind::ConnectionRefused => {
                Cause::Refused.with(format!("nothing accepts connections at {address}"))
            }
            ErrorKind::TimedOut => Cause::TimedOut.with(format!("no answer from {address}")),
            kind => Cause::Unreachable.with(format!("{address}, {kind}")),
        }
    }

    pub fn from_handshake(error: &io::Error) -> Self {
        match tls_error(error) {
            Some(rustls::Error::InvalidMessage(_)) => {
                Cause::TlsFailed.with("the answer is not TLS; this port may be plain SMPP")
            }
            Some(rustls::Error::AlertReceived(AlertDescription::HandshakeFailure)) => Cause::TlsFailed
                .with("the SMSC may want a client certificate (--client-cert), or have only old ciphers"),
            Some(
                rustls::Error::AlertReceived(AlertDescription::ProtocolVersion)
                | rustls::Error::PeerIncompatible(_),
            ) => Cause::TlsFailed.with("the SMSC's TLS is too old; it needs version 1.2 or 1.3"),
            Some(error) => certificate_problem(error).unwrap_or_else(|| Cause::TlsFailed.with(error)),
            None => {
                Cause::TlsFailed.with("the SMSC hung up during the handshake; this port may be plain SMPP")
            }
        }
    }

    /// Under TLS 1.3 a refusal of our certificate comes after the handshake, with the first read.
    pub fn from_read(error: &io::Error) -> Self {
        tls_error(error).and_then(certificate_problem).unwrap_or_else(|| match error.kind() {
            // Many SMSCs end TLS without its close_notify.
            ErrorKind::UnexpectedEof => Cause::ClosedBySmsc.into(),
            kind => Cause::ClosedBySmsc.with(kind),
        })
    }

    pub fn close_frame(&self) -> CloseFrame {
        let reason = &self.reason[..self.reason.floor_char_boundary(MAX_REASON_LENGTH)];
        CloseFrame { code: (self.cause as u16).into(), reason: reason.into() }
    }
}

fn tls_error(error: &io::Error) -> Option<&rustls::Error> {
    error.get_ref()?.downcast_ref()
}

fn certificate_problem(error: &rustls::Error) -> Option<Ending> {
    use {AlertDescription as Alert, CertificateError as Fault};
    let detail = match error {
        rustls::Error::InvalidCertificate(fault) => match fault {
            Fault::Expired | Fault::ExpiredContext { .. } => "expired",
            Fault::NotValidYet | Fault::NotValidYetContext { .. } => "not valid yet",
            Fault::NotValidForName | Fault::NotValidForNameContext { .. } => {
                "wrong name; it was issued for another host"
            }
            Fault::UnknownIssuer | Fault::BadSignature => {
                "untrusted; give its issuer's certificate with --ca-file"
            }
            _ if tls::is_ca_used_as_leaf(fault) => "untrusted; it is self-signed, so give it with --ca-file",
            _ => return Some(Cause::Certificate.with(fault)),
        },
        rustls::Error::AlertReceived(Alert::CertificateRequired) => {
            "client certificate wanted; give one with --client-cert"
        }
        rustls::Error::AlertReceived(
            Alert::BadCertificate
            | Alert::CertificateExpired
            | Alert::CertificateRevoked
            | Alert::CertificateUnknown
            | Alert::UnknownCA
            | Alert::UnsupportedCertificate,
        ) => "client certificate refused; check --client-cert",
        _ => return None,
    };
    Some(Cause::Certificate.with(detail))
}
