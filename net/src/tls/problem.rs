//! Why TLS to an SMSC failed, in plain words.

use std::fmt;
use std::io;

use tokio_rustls::rustls::{AlertDescription as Alert, CertificateError as Fault, Error, PeerIncompatible};

use crate::tls::probe::Seen;
use crate::tls::refusal::Refusal;

/// What the program calls the settings that advice points to.
#[derive(Clone, Copy)]
pub struct SettingNames {
    /// The setting that names the certificates to trust.
    pub ca_file: &'static str,
    /// The setting for the name that the certificate must have.
    pub server_name: &'static str,
    /// `None` if the program cannot present a certificate.
    pub client_cert: Option<&'static str>,
}

/// A TLS failure, with what to try.
#[derive(Debug)]
pub enum Problem {
    /// One side did not accept the other's certificate.
    Certificate(String),
    /// The two sides could not agree on TLS at all.
    Handshake(String),
}

impl Problem {
    /// Explains the error of a failed handshake, given what a second look has `seen`.
    pub(super) fn from_handshake(error: &io::Error, seen: Option<Seen>, names: SettingNames) -> Self {
        use PeerIncompatible::{ServerDoesNotSupportTls12Or13, ServerTlsVersionIsDisabledByOurConfig};
        let detail = match tls_error(error) {
            Some(Error::InvalidMessage(_)) => "the answer is not TLS; this port may be plain SMPP".into(),
            Some(Error::AlertReceived(Alert::HandshakeFailure)) => match (seen, names.client_cert) {
                (Some(Seen::Refused(refusal)), _) => return Self::Certificate(refusal.describe(names)),
                (Some(Seen::UsableCertificate), Some(setting)) => {
                    format!("the SMSC may want a client certificate; check {setting}")
                }
                (Some(Seen::UsableCertificate), None) => {
                    "the SMSC may want a client certificate, and this program cannot present one".into()
                }
                (Some(Seen::NothingInCommon), _) => {
                    "the SMSC seems to have only old ciphers or a rare key; ask the provider for ECDHE with AES-GCM".into()
                }
                (None, _) => {
                    "the SMSC refused; ask the provider if it wants a client certificate, and which ciphers it has".into()
                }
            },
            Some(
                Error::AlertReceived(Alert::ProtocolVersion)
                | Error::PeerIncompatible(ServerDoesNotSupportTls12Or13 | ServerTlsVersionIsDisabledByOurConfig),
            ) => "the SMSC's TLS is too old; it needs version 1.2 or 1.3".into(),
            Some(Error::AlertReceived(Alert::UnrecognisedName)) => {
                format!("the SMSC does not know this name; check the host or set {}", names.server_name)
            }
            Some(other) => {
                return Self::from_read(error, names).unwrap_or_else(|| Self::Handshake(other.to_string()));
            }
            None => "the SMSC hung up during the handshake; this port may be plain SMPP".into(),
        };
        Self::Handshake(detail)
    }

    /// Under TLS 1.3 a refusal of our certificate comes after the handshake, with the first read.
    pub fn from_read(error: &io::Error, names: SettingNames) -> Option<Self> {
        let detail = match (tls_error(error)?, names.client_cert) {
            (Error::InvalidCertificate(fault), _) => describe(fault, names),
            (Error::AlertReceived(Alert::CertificateRequired), Some(setting)) => {
                format!("client certificate wanted; give one with {setting}")
            }
            (Error::AlertReceived(alert), Some(setting)) if is_about_our_certificate(*alert) => {
                format!("client certificate refused; check {setting}")
            }
            (Error::AlertReceived(alert), None) if is_about_our_certificate(*alert) => {
                "client certificate wanted, and this program cannot present one".into()
            }
            _ => return None,
        };
        Some(Self::Certificate(detail))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Certificate(detail) => write!(f, "certificate problem: {detail}"),
            Self::Handshake(detail) => write!(f, "TLS failed: {detail}"),
        }
    }
}

pub(super) fn tls_error(error: &io::Error) -> Option<&Error> {
    error.get_ref()?.downcast_ref()
}

pub(super) fn is_ambiguous(error: &io::Error) -> bool {
    matches!(tls_error(error), Some(Error::AlertReceived(Alert::HandshakeFailure)))
}

fn describe(fault: &Fault, names: SettingNames) -> String {
    match (Refusal::carried_by(fault), fault) {
        (Some(refusal), _) => refusal.describe(names),
        (None, Fault::UnknownIssuer) => Refusal::UnknownIssuer.describe(names),
        (None, Fault::BadSignature) => {
            "the server did not prove that it holds the certificate's key; tell the provider".into()
        }
        (None, Fault::Other(other)) => {
            format!("it breaks a rule of X.509 ({}); ask the provider for a new one", other.0)
        }
        (None, Fault::BadEncoding) => "it is malformed; ask the provider for a new one".into(),
        (None, _) => fault.to_string(),
    }
}

fn is_about_our_certificate(alert: Alert) -> bool {
    matches!(
        alert,
        Alert::BadCertificate
            | Alert::CertificateExpired
            | Alert::CertificateRequired
            | Alert::CertificateRevoked
            | Alert::CertificateUnknown
            | Alert::UnknownCA
            | Alert::UnsupportedCertificate
    )
}
