//! Why an SMSC's certificate was refused. Nothing here can make one acceptable.

use std::sync::Arc;

use tokio_rustls::rustls::pki_types::UnixTime;
use tokio_rustls::rustls::{CertificateError, Error, OtherError};
use x509_cert::der::DateTime;

use super::SettingNames;
use super::certificate::{Certificate, OutOfDate, UnsupportedKey};

/// With this much of a certificate's names, the advice still fits in a WebSocket's close frame.
const MAX_SHOWN_HOSTS_LENGTH: usize = 36;
const NO_SUBJECT_ALT_NAME: &str = "it has no subjectAltName";

#[derive(Clone, Debug, thiserror::Error)]
#[error("the certificate was refused")]
pub(super) enum Refusal {
    Key(UnsupportedKey),
    OutOfDate(OutOfDate),
    WrongName {
        hosts: Vec<String>,
    },
    SelfSigned,
    UnknownIssuer,
    /// A fault that does not matter once this very certificate is listed.
    NeedsListing(String),
}

impl Refusal {
    /// Faults that no setting gets round.
    pub(super) fn whoever_issued(leaf: &Certificate, now: UnixTime) -> Option<Self> {
        leaf.unsupported_key().map(Self::Key).or_else(|| leaf.out_of_date(now).map(Self::OutOfDate))
    }

    /// Explains why no chain leads from `leaf` to a root. webpki stops at its first objection, so the
    /// certificate is asked first: following the advice should not just bring the next refusal.
    pub(super) fn of_chain(error: &Error, leaf: &Certificate, authorities: &[Certificate]) -> Option<Self> {
        if leaf.is_self_issued() {
            return Some(Self::SelfSigned);
        }
        let Error::InvalidCertificate(error) = error else { return None };
        let fault = own_fault(leaf).or_else(|| chain_fault(error, leaf, authorities));
        Some(fault.map_or(Self::UnknownIssuer, Self::NeedsListing))
    }

    pub(super) fn of_name(leaf: &Certificate) -> Self {
        if leaf.has_subject_alt_name() {
            Self::WrongName { hosts: leaf.hosts() }
        } else {
            Self::NeedsListing(NO_SUBJECT_ALT_NAME.into())
        }
    }

    pub(super) fn carried_by(error: &CertificateError) -> Option<&Self> {
        let CertificateError::Other(other) = error else { return None };
        other.0.downcast_ref()
    }

    /// The cause, a semicolon and the advice, in at most 102 octets.
    pub(super) fn describe(&self, SettingNames { ca_file, server_name, .. }: SettingNames) -> String {
        match self {
            Self::Key(key) => {
                format!("its key is {key}, which is not supported; ask the provider for RSA-2048 or P-256")
            }
            Self::OutOfDate(OutOfDate::Expired(end)) => {
                format!("expired on {}; ask the provider for a new one", day(end))
            }
            Self::OutOfDate(OutOfDate::NotValidUntil(start)) => {
                format!("not valid yet; it starts on {}, so check this machine's clock", day(start))
            }
            Self::WrongName { hosts } if hosts.is_empty() => {
                "wrong name; it names no host, so ask the provider for a new one".into()
            }
            Self::WrongName { hosts } => {
                format!("wrong name; it is for {}, so check the host or set {server_name}", shown(hosts))
            }
            Self::SelfSigned => format!("untrusted; it is self-signed, so give it with {ca_file}"),
            Self::UnknownIssuer => format!("untrusted; give its issuer's certificate with {ca_file}"),
            Self::NeedsListing(fault) => {
                format!("{fault}; ask for a new one, or give this very certificate with {ca_file}")
            }
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        CertificateError::Other(OtherError(Arc::new(refusal))).into()
    }
}

fn own_fault(leaf: &Certificate) -> Option<String> {
    if leaf.is_version_1() {
        return Some("it is X.509 version 1".into());
    }
    if let Some(hash) = leaf.broken_hash() {
        return Some(format!("it is signed with {hash}"));
    }
    (!leaf.has_subject_alt_name()).then(|| NO_SUBJECT_ALT_NAME.into())
}

/// `None` if all that is wrong is that no trusted root signed it.
fn chain_fault(error: &CertificateError, leaf: &Certificate, authorities: &[Certificate]) -> Option<String> {
    use CertificateError as Error;
    let fault = match error {
        Error::UnknownIssuer => return None,
        // ring gives the same answer for a key that is too short as for a forgery.
        Error::BadSignature => return authority_fault(leaf, authorities),
        Error::UnsupportedSignatureAlgorithmContext { .. }
        | Error::UnsupportedSignatureAlgorithmForPublicKeyContext { .. } => {
            return authority_fault(leaf, authorities)
                .or_else(|| Some("its signature is of a rare kind".into()));
        }
        Error::Expired | Error::ExpiredContext { .. } => "a CA above it has expired",
        Error::NotValidYetContext { .. } => "a CA above it is not valid yet",
        Error::InvalidPurposeContext { .. } => "it is not meant for a server",
        Error::Other(other) => match other.0.downcast_ref() {
            Some(webpki::Error::CaUsedAsEndEntity) => "it is marked as a CA",
            Some(webpki::Error::EndEntityUsedAsCa) => "its issuer is not marked as a CA",
            // A root of version 1 does no harm, but webpki trips on it where it is sent along and not trusted.
            Some(webpki::Error::UnsupportedCertVersion) => {
                let is_at_fault = |ca: &Certificate| ca.is_version_1() && !ca.is_self_issued();
                return issuers(leaf, authorities)
                    .any(is_at_fault)
                    .then(|| "a CA above it is X.509 version 1".into());
            }
            _ => "its chain breaks the rules of X.509",
        },
        _ => "its chain breaks the rules of X.509",
    };
    Some(fault.into())
}

fn authority_fault(leaf: &Certificate, authorities: &[Certificate]) -> Option<String> {
    issuers(leaf, authorities).find_map(|ca| {
        // Nobody checks a root's own signature.
        let hash = ca.broken_hash().filter(|_| !ca.is_self_issued());
        let key = ca.unsupported_key().map(|key| format!("its CA's key is {key}"));
        key.or_else(|| hash.map(|hash| format!("a CA above it is signed with {hash}")))
    })
}

/// The leaf's issuer, then that one's, as far as they are at hand.
fn issuers<'a>(
    leaf: &'a Certificate,
    authorities: &'a [Certificate],
) -> impl Iterator<Item = &'a Certificate> {
    /// webpki follows no more, and a chain may loop.
    const MAX_ISSUERS: usize = 7;
    let issuer = |issued: &&Certificate| authorities.iter().find(|ca| issued.names_as_issuer(ca));
    std::iter::successors(Some(leaf), issuer).skip(1).take(MAX_ISSUERS)
}

fn day(time: &DateTime) -> String {
    format!("{}-{:02}-{:02}", time.year(), time.month(), time.day())
}

/// The names come from the peer, and go to logs and terminals.
fn shown(hosts: &[String]) -> String {
    let mut list = hosts.join(", ").replace(|it: char| it != ' ' && !it.is_ascii_graphic(), "?");
    if list.len() > MAX_SHOWN_HOSTS_LENGTH {
        list.truncate(MAX_SHOWN_HOSTS_LENGTH - "...".len());
        list.push_str("...");
    }
    list
}
