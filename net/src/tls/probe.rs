//! A second look at a server that ended the handshake with `handshake_failure`.
//!
//! That one alert stands for a key that we cannot verify, for having no cipher in common, and for a missing client
//! certificate. A server shows its certificate only to a client that offers to verify its key. So this handshake
//! offers more kinds than we support, and always stops at the certificate: it can never carry data.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use tokio_rustls::rustls::crypto::{ActiveKeyExchange, SupportedKxGroup};
use tokio_rustls::rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use tokio_rustls::rustls::{
    AlertDescription, CertificateError, ClientConfig, DigitallySignedStruct, Error, NamedGroup,
    SignatureScheme,
};

use super::certificate::Certificate;
use super::problem::tls_error;
use super::provider;
use super::refusal::Refusal;

const TIME_LIMIT: Duration = Duration::from_secs(3);
const STOP: CertificateError = CertificateError::ApplicationVerificationFailure;
/// rsa_pss_pss_sha256 of RFC 8446, for which rustls has no name.
const RSA_PSS_PSS_SHA256: u16 = 0x0809;

pub(super) enum Seen {
    Refused(Refusal),
    /// So the first handshake failed at a later step.
    UsableCertificate,
    /// It failed again, before any certificate.
    NothingInCommon,
}

/// `None` if the second handshake told nothing.
pub(super) async fn look(server: SocketAddr, name: ServerName<'static>) -> Option<Seen> {
    let connector = connector()?;
    let handshake = async { connector.connect(name, TcpStream::connect(server).await?).await };
    let error: io::Error = tokio::time::timeout(TIME_LIMIT, handshake).await.ok()?.err()?;
    match tls_error(&error)? {
        Error::InvalidCertificate(error) if *error == STOP => Some(Seen::UsableCertificate),
        Error::InvalidCertificate(error) => Refusal::carried_by(error).cloned().map(Seen::Refused),
        Error::AlertReceived(AlertDescription::HandshakeFailure) => Some(Seen::NothingInCommon),
        _ => None,
    }
}

fn connector() -> Option<TlsConnector> {
    let mut provider = Arc::unwrap_or_clone(provider());
    provider.kx_groups.push(&OfferedP521);
    let builder = ClientConfig::builder_with_provider(provider.into()).with_safe_default_protocol_versions();
    let config = builder.ok()?.dangerous().with_custom_certificate_verifier(Arc::new(RefusesAll));
    Some(Arc::new(config.with_no_client_auth()).into())
}

/// Under TLS 1.2 a certificate's curve must be among the client's groups too.
#[derive(Debug)]
struct OfferedP521;

impl SupportedKxGroup for OfferedP521 {
    fn start(&self) -> Result<Box<dyn ActiveKeyExchange>, Error> {
        Err(Error::General("P-521 is not supported".into()))
    }

    fn name(&self) -> NamedGroup {
        NamedGroup::secp521r1
    }
}

#[derive(Debug)]
struct RefusesAll;

impl ServerCertVerifier for RefusesAll {
    fn verify_server_cert(
        &self,
        leaf: &CertificateDer,
        _: &[CertificateDer],
        _: &ServerName,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let key = Certificate::parse(leaf).and_then(|leaf| leaf.unsupported_key());
        Err(key.map_or(STOP.into(), |key| Refusal::Key(key).into()))
    }

    fn verify_tls12_signature(
        &self,
        _: &[u8],
        _: &CertificateDer,
        _: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        Err(STOP.into())
    }

    fn verify_tls13_signature(
        &self,
        _: &[u8],
        _: &CertificateDer,
        _: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        Err(STOP.into())
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        let mut schemes = provider().signature_verification_algorithms.supported_schemes();
        schemes.extend([
            SignatureScheme::ECDSA_NISTP521_SHA512,
            SignatureScheme::ED448,
            RSA_PSS_PSS_SHA256.into(),
        ]);
        schemes
    }
}
