//! Which servers' certificates are believed.

use std::path::PathBuf;

use tokio_rustls::rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use tokio_rustls::rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use tokio_rustls::rustls::crypto::{self, WebPkiSupportedAlgorithms};
use tokio_rustls::rustls::pki_types::{CertificateDer, ServerName, SubjectPublicKeyInfoDer, UnixTime};
use tokio_rustls::rustls::server::ParsedCertificate;
use tokio_rustls::rustls::{CertificateError, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};

use crate::tls::certificate::Certificate;
use crate::tls::identity::malformed;
use crate::tls::refusal::Refusal;
use crate::tls::{Chain, SetupError, provider};

/// The certificates that a server's chain may end in.
#[derive(Debug)]
pub struct Trust {
    roots: RootCertStore,
    /// The certificates that the operator named; none where the roots are the system's.
    listed: Vec<CertificateDer<'static>>,
}

impl Trust {
    /// Refuses every server.
    pub fn nobody() -> Self {
        Self { roots: RootCertStore::empty(), listed: Vec::new() }
    }

    /// The system's root certificates, or `None` if it has none.
    pub fn system() -> Option<Self> {
        let mut trust = Self::nobody();
        trust.roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        (!trust.roots.is_empty()).then_some(trust)
    }

    /// The certificates in these PEM files, and no others.
    pub fn files(files: &[PathBuf]) -> Result<Self, SetupError> {
        let mut trust = Self::nobody();
        for file in files {
            for certificate in Chain::read(file)?.certificates {
                trust.roots.add(certificate.clone()).map_err(|_| malformed(file))?;
                trust.listed.push(certificate);
            }
        }
        Ok(trust)
    }
}

/// webpki's verification, which also accepts a certificate that is itself listed, and says why it refuses.
#[derive(Debug)]
pub(super) struct Verifier {
    trust: Trust,
    algorithms: WebPkiSupportedAlgorithms,
}

impl Verifier {
    pub(super) fn new(trust: Trust) -> Self {
        Self { trust, algorithms: provider().signature_verification_algorithms }
    }

    fn verify_chain(
        &self,
        leaf: &CertificateDer,
        sent: &[CertificateDer],
        now: UnixTime,
    ) -> Result<(), Error> {
        let leaf = ParsedCertificate::try_from(leaf)?;
        verify_server_cert_signed_by_trust_anchor(&leaf, &self.trust.roots, sent, now, self.algorithms.all)
    }

    fn check(
        &self,
        der: &CertificateDer,
        sent: &[CertificateDer],
        name: &ServerName,
        now: UnixTime,
    ) -> Result<(), Error> {
        let verify_name = || verify_server_name(&ParsedCertificate::try_from(der)?, name);
        let Some(leaf) = Certificate::parse(der) else {
            return self.verify_chain(der, sent, now).and_then(|()| verify_name());
        };
        if let Some(refusal) = Refusal::whoever_issued(&leaf, now) {
            return Err(refusal.into());
        }
        if !leaf.is_version_1() {
            // Such as an unknown critical extension, which listing does not get round.
            ParsedCertificate::try_from(der)?;
        }
        if !self.trust.listed.contains(der) {
            self.verify_chain(der, sent, now).map_err(|error| {
                let known = sent.iter().chain(&self.trust.listed);
                let authorities: Vec<_> = known.filter_map(Certificate::parse).collect();
                Refusal::of_chain(&error, &leaf, &authorities).map_or(error, Error::from)
            })?;
        } else if !leaf.has_subject_alt_name() {
            // It names no host. Whoever holds its key could name any, since a listed certificate is a root too.
            return Ok(());
        }
        verify_name().map_err(|error| match error {
            Error::InvalidCertificate(CertificateError::NotValidForNameContext { .. }) => {
                Refusal::of_name(&leaf).into()
            }
            other => other,
        })
    }

    /// As rustls's own, but on the key alone.
    fn verify_tls12_signature_with_raw_key(
        &self,
        message: &[u8],
        key: &SubjectPublicKeyInfoDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let key = webpki::RawPublicKeyEntity::try_from(key).map_err(|_| CertificateError::BadEncoding)?;
        // Under TLS 1.2 a scheme does not fix the curve, so it stands for several algorithms.
        let schemes = self.algorithms.mapping.iter().filter(|(scheme, _)| *scheme == signed.scheme);
        let mut algorithms = schemes.flat_map(|(_, algorithms)| algorithms.iter());
        if algorithms.any(|algorithm| key.verify_signature(*algorithm, message, signed.signature()).is_ok()) {
            Ok(HandshakeSignatureValid::assertion())
        } else {
            Err(CertificateError::BadSignature.into())
        }
    }
}

/// webpki does not read version 1, so such a certificate's key is handed to it alone.
fn key_if_version_1(der: &CertificateDer) -> Option<SubjectPublicKeyInfoDer<'static>> {
    Certificate::parse(der).filter(Certificate::is_version_1)?.public_key()
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        leaf: &CertificateDer,
        intermediates: &[CertificateDer],
        name: &ServerName,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        self.check(leaf, intermediates, name, now).map(|()| ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        leaf: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        match key_if_version_1(leaf) {
            Some(key) => self.verify_tls12_signature_with_raw_key(message, &key, signed),
            None => crypto::verify_tls12_signature(message, leaf, signed, &self.algorithms),
        }
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        leaf: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        match key_if_version_1(leaf) {
            Some(key) => crypto::verify_tls13_signature_with_raw_key(message, &key, signed, &self.algorithms),
            None => crypto::verify_tls13_signature(message, leaf, signed, &self.algorithms),
        }
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
