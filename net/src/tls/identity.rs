//! Certificate chains, and the keys that belong to them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio_rustls::rustls::Error;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::sign::{CertifiedKey, SingleCertAndKey};

use crate::tls::certificate::{Certificate, UnsupportedKey};
use crate::tls::{SetupError, pem, provider};

/// The sizes of RSA key with which ring signs.
const SIGNING_RSA_BITS: [usize; 3] = [2048, 3072, 4096];

/// The certificates of one file, of which there is at least one.
pub struct Chain {
    file: PathBuf,
    pub(crate) certificates: Vec<CertificateDer<'static>>,
}

/// A chain with its private key: what one side shows to the other.
pub struct Identity(pub(crate) Arc<SingleCertAndKey>);

impl Chain {
    /// Reads a PEM file.
    pub fn read(file: &Path) -> Result<Self, SetupError> {
        Ok(Self { file: file.to_owned(), certificates: pem::read(file, "certificate")? })
    }

    /// Adds the key from a PEM file, and checks that it belongs to the first certificate.
    pub fn with_key(self, file: &Path) -> Result<Identity, SetupError> {
        let key = pem::read::<PrivateKeyDer>(file, "unencrypted private key")?.swap_remove(0);
        let certificate = self.certificates.first().and_then(Certificate::parse);
        let key = provider().key_provider.load_private_key(key);
        let pair =
            CertifiedKey::new(self.certificates, key.map_err(|_| unusable_key(file, certificate.as_ref()))?);
        let belongs = match (pair.keys_match(), certificate) {
            (Ok(()), _) => true,
            (Err(Error::InconsistentKeys(_)), _) => false,
            // rustls cannot read a certificate of version 1, though it can present one.
            (Err(_), Some(certificate)) => pair.key.public_key() == certificate.public_key(),
            (Err(_), None) => return Err(malformed(&self.file)),
        };
        if !belongs {
            return Err(
                format!("the key does not belong to the certificate in {}", self.file.display()).into()
            );
        }
        Ok(Identity(Arc::new(pair.into())))
    }
}

pub(super) fn malformed(file: &Path) -> SetupError {
    format!("{} holds a certificate that is damaged or is not X.509; get a new copy", file.display()).into()
}

/// rustls does not say why it refuses a key, so its certificate is asked.
fn unusable_key(file: &Path, certificate: Option<&Certificate>) -> SetupError {
    let unsupported_size =
        certificate.and_then(Certificate::rsa_bits).filter(|bits| !SIGNING_RSA_BITS.contains(bits));
    let cause = match unsupported_size
        .map(|bits| UnsupportedKey::Rsa { bits })
        .or_else(|| certificate?.unsupported_key())
    {
        Some(kind) => format!("the certificate's key is {kind}, which is not supported"),
        None => "it is damaged, or of a kind that is not supported".into(),
    };
    let advice = "Get a certificate for a new key: RSA-2048, RSA-3072, RSA-4096, P-256, P-384 or Ed25519";
    format!("cannot use the key in {}: {cause}. {advice}", file.display()).into()
}
