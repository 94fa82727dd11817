//! Certificates and rustls settings, towards SMSCs and towards browsers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio_rustls::rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use tokio_rustls::rustls::client::{WebPkiServerVerifier, verify_server_name};
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::{self, PemObject};
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use tokio_rustls::rustls::server::ParsedCertificate;
use tokio_rustls::rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, ServerConfig,
    SignatureScheme,
};
use tokio_rustls::{TlsAcceptor, TlsConnector};

use crate::StartError;
use crate::options::Options;

type Certificates = Vec<CertificateDer<'static>>;

/// The client side, for `tls://` SMSCs.
pub fn connector(options: &Options) -> Result<TlsConnector, StartError> {
    let builder = ClientConfig::builder_with_provider(provider()).with_safe_default_protocol_versions()?;
    let builder = if !options.ca_file.is_empty() {
        builder.dangerous().with_custom_certificate_verifier(Arc::new(CaFiles::read(&options.ca_file)?))
    } else if options.allow.is_empty() && !options.target.iter().any(|target| target.value.tls) {
        builder.with_root_certificates(RootCertStore::empty())
    } else {
        builder.with_root_certificates(system_roots())
    };
    let config = match &options.client_cert {
        None => builder.with_no_client_auth(),
        Some(file) => builder
            .with_client_auth_cert(
                certificates(file)?,
                private_key(options.client_key.as_ref().unwrap_or(file))?,
            )
            .map_err(|error| unusable(file, &error))?,
    };
    Ok(Arc::new(config).into())
}

/// The server side, if the operator asked for HTTPS.
pub fn acceptor(options: &Options) -> Result<Option<TlsAcceptor>, StartError> {
    let Some(file) = &options.https_cert else { return Ok(None) };
    let config = ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(certificates(file)?, private_key(options.https_key.as_ref().unwrap_or(file))?)
        .map_err(|error| unusable(file, &error))?;
    Ok(Some(Arc::new(config).into()))
}

/// Whether a server presented a CA's certificate as its own.
pub fn is_ca_used_as_leaf(error: &CertificateError) -> bool {
    matches!(error, CertificateError::Other(other) if other.0.downcast_ref() == Some(&webpki::Error::CaUsedAsEndEntity))
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds far faster than aws-lc")]
fn provider() -> Arc<CryptoProvider> {
    Arc::new(ring::default_provider())
}

fn system_roots() -> RootCertStore {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    if roots.is_empty() {
        tracing::warn!(
            "this system has no root certificates, so no tls:// SMSC will be trusted; use --ca-file"
        );
    }
    roots
}

fn certificates(file: &Path) -> Result<Certificates, StartError> {
    let read = CertificateDer::pem_file_iter(file).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    read.and_then(|found| if found.is_empty() { Err(pem::Error::NoItemsFound) } else { Ok(found) })
        .map_err(|error| unreadable(file, "certificate", error))
}

fn private_key(file: &Path) -> Result<PrivateKeyDer<'static>, StartError> {
    PrivateKeyDer::from_pem_file(file).map_err(|error| unreadable(file, "unencrypted private key", error))
}

fn unreadable(file: &Path, wanted: &str, error: pem::Error) -> StartError {
    match error {
        pem::Error::Io(error) => format!("cannot read {}: {error}", file.display()).into(),
        _ => format!("{} holds no {wanted} in PEM form (-----BEGIN …-----)", file.display()).into(),
    }
}

fn unusable(file: &Path, error: &Error) -> StartError {
    match error {
        Error::InconsistentKeys(_) => {
            format!("the key does not belong to the certificate in {}", file.display())
        }
        _ => format!("cannot use the certificate in {}: {error}", file.display()),
    }
    .into()
}

/// The usual verification against `--ca-file`, which also accepts a self-signed certificate that
/// is itself in the file. `openssl req -x509` marks those as CAs, and webpki refuses a CA as a leaf.
#[derive(Debug)]
struct CaFiles {
    listed: Certificates,
    usual: Arc<WebPkiServerVerifier>,
}

impl CaFiles {
    fn read(files: &[PathBuf]) -> Result<Self, StartError> {
        let mut listed = Vec::new();
        let mut roots = RootCertStore::empty();
        for file in files {
            for certificate in certificates(file)? {
                roots.add(certificate.clone()).map_err(|error| unusable(file, &error))?;
                listed.push(certificate);
            }
        }
        Ok(Self {
            listed,
            usual: WebPkiServerVerifier::builder_with_provider(roots.into(), provider()).build()?,
        })
    }
}

impl ServerCertVerifier for CaFiles {
    fn verify_server_cert(
        &self,
        leaf: &CertificateDer,
        intermediates: &[CertificateDer],
        name: &ServerName,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        match self.usual.verify_server_cert(leaf, intermediates, name, ocsp, now) {
            // webpki checks the dates before it raises this error; only the name is left to check.
            Err(Error::InvalidCertificate(error))
                if is_ca_used_as_leaf(&error) && self.listed.contains(leaf) =>
            {
                verify_server_name(&ParsedCertificate::try_from(leaf)?, name)?;
                Ok(ServerCertVerified::assertion())
            }
            verdict => verdict,
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.usual.supported_verify_schemes()
    }
}
