//! What a certificate says. webpki reads only those that it could accept, and tells little about the rest.

use std::fmt;
use std::net::IpAddr;

use tokio_rustls::rustls::pki_types::{CertificateDer, SubjectPublicKeyInfoDer, UnixTime};
use x509_cert::certificate::{CertificateInner, Raw, TbsCertificateInner};
use x509_cert::der::asn1::{ObjectIdentifier, UintRef};
use x509_cert::der::oid::db::{rfc5912 as oid, rfc8410};
use x509_cert::der::{DateTime, Decode, Encode};
use x509_cert::ext::pkix::SubjectAltName;
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::{SubjectPublicKeyInfo, Version};

/// The sizes of RSA key whose signatures ring verifies.
const RSA_BITS: std::ops::RangeInclusive<usize> = 2048..=8192;

const BROKEN_HASHES: [(ObjectIdentifier, &str); 4] = [
    (oid::MD_5_WITH_RSA_ENCRYPTION, "MD5"),
    (oid::SHA_1_WITH_RSA_ENCRYPTION, "SHA-1"),
    (oid::DSA_WITH_SHA_1, "SHA-1"),
    // ecdsa-with-SHA1
    (ObjectIdentifier::new_unwrap("1.2.840.10045.4.1"), "SHA-1"),
];

/// By a key's curve, or else by its algorithm. `None` marks those that are supported.
const KEY_KINDS: [(ObjectIdentifier, Option<&str>); 7] = [
    (oid::SECP_256_R_1, None),
    (oid::SECP_384_R_1, None),
    (rfc8410::ID_ED_25519, None),
    (oid::SECP_521_R_1, Some("P-521")),
    (rfc8410::ID_ED_448, Some("Ed448")),
    (oid::ID_RSASSA_PSS, Some("RSA-PSS")),
    (oid::ID_DSA, Some("DSA")),
];

#[derive(Debug)]
pub(super) struct Certificate(CertificateInner<Raw>);

/// A kind of key that rustls cannot use.
#[derive(Clone, Copy, Debug)]
pub(super) enum UnsupportedKey {
    Rsa { bits: usize },
    Named(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum OutOfDate {
    Expired(DateTime),
    NotValidUntil(DateTime),
}

impl Certificate {
    pub(super) fn parse(der: &CertificateDer) -> Option<Self> {
        CertificateInner::from_der(der).ok().map(Self)
    }

    fn contents(&self) -> &TbsCertificateInner<Raw> {
        self.0.tbs_certificate()
    }

    fn key(&self) -> &SubjectPublicKeyInfo {
        self.contents().subject_public_key_info()
    }

    pub(super) fn is_version_1(&self) -> bool {
        self.contents().version() == Version::V1
    }

    /// Goes by the names alone, so it serves to explain a refusal and never to trust.
    pub(super) fn names_as_issuer(&self, issuer: &Self) -> bool {
        self.contents().issuer() == issuer.contents().subject()
    }

    pub(super) fn is_self_issued(&self) -> bool {
        self.names_as_issuer(self)
    }

    pub(super) fn public_key(&self) -> Option<SubjectPublicKeyInfoDer<'static>> {
        self.key().to_der().ok().map(Into::into)
    }

    /// Rounded up to whole octets, as ring does before it compares.
    pub(super) fn rsa_bits(&self) -> Option<usize> {
        let key = Some(self.key()).filter(|key| key.algorithm.oid == oid::RSA_ENCRYPTION)?;
        let modulus_and_exponent = Vec::<UintRef>::from_der(key.subject_public_key.raw_bytes()).ok()?;
        Some(modulus_and_exponent.first()?.as_bytes().len() * 8)
    }

    pub(super) fn unsupported_key(&self) -> Option<UnsupportedKey> {
        if let Some(bits) = self.rsa_bits() {
            return (!RSA_BITS.contains(&bits)).then_some(UnsupportedKey::Rsa { bits });
        }
        let algorithm = &self.key().algorithm;
        let curve = algorithm.parameters.as_ref().and_then(|parameters| parameters.decode_as().ok());
        match KEY_KINDS.iter().find(|(kind, _)| *kind == curve.unwrap_or(algorithm.oid)) {
            Some((_, name)) => name.map(UnsupportedKey::Named),
            None => Some(UnsupportedKey::Named("of a rare kind")),
        }
    }

    /// The hash that its issuer signed, if that is one which can be forged.
    pub(super) fn broken_hash(&self) -> Option<&'static str> {
        let used = self.0.signature_algorithm().oid;
        BROKEN_HASHES.iter().find(|(algorithm, _)| *algorithm == used).map(|(_, name)| *name)
    }

    pub(super) fn out_of_date(&self, now: UnixTime) -> Option<OutOfDate> {
        let validity = self.contents().validity();
        let [start, end] = [validity.not_before, validity.not_after].map(|time| time.to_date_time());
        if now.as_secs() > end.unix_duration().as_secs() {
            return Some(OutOfDate::Expired(end));
        }
        (now.as_secs() < start.unix_duration().as_secs()).then_some(OutOfDate::NotValidUntil(start))
    }

    pub(super) fn has_subject_alt_name(&self) -> bool {
        self.contents().filter_extensions::<SubjectAltName>().next().is_some()
    }

    /// The host names and IP addresses of its subjectAltName.
    pub(super) fn hosts(&self) -> Vec<String> {
        let names = self.contents().filter_extensions::<SubjectAltName>().flatten();
        names.flat_map(|(_critical, names)| names.0).filter_map(host).collect()
    }
}

fn host(name: GeneralName) -> Option<String> {
    match name {
        GeneralName::DnsName(name) => Some(name.as_str().to_owned()),
        GeneralName::IpAddress(octets) => {
            let v4 = <[u8; 4]>::try_from(octets.as_bytes()).map(IpAddr::from);
            let ip = v4.or_else(|_| <[u8; 16]>::try_from(octets.as_bytes()).map(IpAddr::from));
            ip.ok().map(|ip| ip.to_string())
        }
        _ => None,
    }
}

impl fmt::Display for UnsupportedKey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Rsa { bits } => write!(f, "RSA-{bits}"),
            Self::Named(name) => f.write_str(name),
        }
    }
}
