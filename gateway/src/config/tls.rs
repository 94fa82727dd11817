//! Certificates, towards clients and towards providers.

use std::path::Path;
use std::sync::Arc;

use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{ClientConfig, RootCertStore, ServerConfig};
use tokio_rustls::{TlsAcceptor, TlsConnector};

use crate::Failure;

type Certificates = Vec<CertificateDer<'static>>;

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds far faster than aws-lc")]
fn provider() -> Arc<CryptoProvider> {
    Arc::new(ring::default_provider())
}

pub fn certificates(file: &Path) -> Result<Certificates, Failure> {
    match CertificateDer::pem_file_iter(file).and_then(Iterator::collect::<Result<Certificates, _>>) {
        Ok(found) if found.is_empty() => Err(format!("{} holds no PEM certificate", file.display()).into()),
        Ok(found) => Ok(found),
        Err(error) => Err(format!("cannot read a certificate from {}: {error}", file.display()).into()),
    }
}

pub fn acceptor(chain: Certificates, key: &Path) -> Result<TlsAcceptor, Failure> {
    let key = PrivateKeyDer::from_pem_file(key)
        .map_err(|error| format!("cannot read an unencrypted PEM key from {}: {error}", key.display()))?;
    let config = ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, key)
        .map_err(|error| format!("this key cannot be used with the certificate: {error}"))?;
    Ok(Arc::new(config).into())
}

/// Trusts the certificates in `ca_file`, or else the system's.
pub fn connector(ca_file: Option<&Path>) -> Result<TlsConnector, Failure> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(match ca_file {
        Some(file) => certificates(file)?,
        None => rustls_native_certs::load_native_certs().certs,
    });
    if roots.is_empty() {
        return Err("found no root certificate to trust; name a PEM file of them as ca_file".into());
    }
    let builder = ClientConfig::builder_with_provider(provider()).with_safe_default_protocol_versions()?;
    Ok(Arc::new(builder.with_root_certificates(roots).with_no_client_auth()).into())
}
