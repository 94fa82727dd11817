//! Certificates and private keys, from PEM files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tokio_rustls::rustls::Error;
use tokio_rustls::rustls::pki_types::pem::{self, PemObject};
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::sign::{CertifiedKey, SingleCertAndKey};

use crate::{SetupError, provider};

/// The certificates of one file, of which there is at least one.
pub struct Chain {
    file: PathBuf,
    pub(crate) certificates: Vec<CertificateDer<'static>>,
}

/// A chain with its private key: what one side shows to the other.
pub struct Identity(pub(crate) Arc<SingleCertAndKey>);

impl Chain {
    pub fn read(file: &Path) -> Result<Self, SetupError> {
        let certificates = CertificateDer::pem_file_iter(file)
            .and_then(Iterator::collect::<Result<Vec<_>, _>>)
            .and_then(|found| if found.is_empty() { Err(pem::Error::NoItemsFound) } else { Ok(found) })
            .map_err(|error| unreadable(file, "certificate", error))?;
        Ok(Self { file: file.to_owned(), certificates })
    }

    pub fn with_key(self, file: &Path) -> Result<Identity, SetupError> {
        let key = PrivateKeyDer::from_pem_file(file)
            .map_err(|error| unreadable(file, "unencrypted private key", error))?;
        let pair = CertifiedKey::from_der(self.certificates, key, &provider())
            .map_err(|error| unusable(&self.file, &error))?;
        Ok(Identity(Arc::new(pair.into())))
    }
}

fn unreadable(file: &Path, wanted: &str, error: pem::Error) -> SetupError {
    match error {
        pem::Error::Io(error) => format!("cannot read {}: {error}", file.display()).into(),
        _ => format!("{} holds no {wanted} in PEM form (-----BEGIN …-----)", file.display()).into(),
    }
}

pub(crate) fn unusable(file: &Path, error: &Error) -> SetupError {
    match error {
        Error::InconsistentKeys(_) => {
            format!("the key does not belong to the certificate in {}", file.display())
        }
        _ => format!("cannot use the certificate in {}: {error}", file.display()),
    }
    .into()
}
