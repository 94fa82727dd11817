//! TLS, with certificates from the `openssl` command.

use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use smpp_workbench::pdu::command;
use smpp_workbench_net::tls::{self, Chain};
use smpp_workbench_net::{BindError, Client};
use tempfile::TempDir;
use tokio::net::TcpListener;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::sign::{CertifiedKey, SingleCertAndKey};
use tokio_rustls::rustls::{ALL_VERSIONS, RootCertStore, ServerConfig};

use crate::smsc::{PATIENCE, PHONE, Smsc, credentials, until};

const NEW_KEY: &str = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -subj /CN=Test";

/// A self-signed certificate and its key.
struct Certificate {
    chain: PathBuf,
    key: PathBuf,
    _folder: TempDir,
}

impl Certificate {
    fn new(name: &str) -> Self {
        let extensions = format!("-addext basicConstraints=CA:FALSE -addext subjectAltName={name}");
        Self::make(&format!("req -x509 {NEW_KEY} {extensions} -out chain.pem"))
    }

    /// From OpenSSL 3.2 on, that takes an option which earlier ones lack.
    fn of_version_1() -> Self {
        let newer = format!("req -x509v1 -config /dev/null {NEW_KEY} -out chain.pem");
        let older =
            format!("req -new {NEW_KEY} -out csr && openssl x509 -req -in csr -key key.pem -out chain.pem");
        Self::make(&format!("{newer} || (openssl {older})"))
    }

    fn make(arguments: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let [chain, key] = ["chain.pem", "key.pem"].map(|file| folder.path().join(file));
        let command = format!("openssl {arguments}");
        let output = Command::new("sh").args(["-c", &command]).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        Self { chain, key, _folder: folder }
    }

    async fn start_smsc(&self) -> Smsc {
        let identity = Chain::read(&self.chain).unwrap().with_key(&self.key).unwrap();
        Smsc::start_with(Some(tls::acceptor(identity).unwrap())).await
    }
}

#[tokio::test]
async fn a_message_is_delivered_over_tls_and_again_after_a_drop() {
    let certificate = Certificate::new("IP:127.0.0.1");
    let smsc = certificate.start_smsc().await;
    let client = smsc.builder().ca_file(&certificate.chain).bind().await.unwrap();
    client.send("Shop", PHONE, "One").await.unwrap().delivered(PATIENCE).await.unwrap();
    smsc.drop_connections();
    until(|| !client.status().is_bound()).await;
    client.send("Shop", PHONE, "Two").await.unwrap().delivered(PATIENCE).await.unwrap();
    client.unbind().await;
    assert_eq!(smsc.texts_on_phone(), ["One", "Two"]);
    assert_eq!(smsc.received(command::UNBIND).len(), 1);
}

#[tokio::test]
async fn the_password_goes_to_no_server_that_cannot_be_verified() {
    let (served, other) = (Certificate::new("DNS:smsc.example"), Certificate::new("IP:127.0.0.1"));
    let smsc = served.start_smsc().await;
    for (trusted, expected) in [(&other, "untrusted"), (&served, "wrong name")] {
        let error = smsc.builder().ca_file(&trusted.chain).bind().await.unwrap_err();
        assert!(matches!(&error, BindError::Tls(text) if text.contains(expected)), "{error:?}");
    }
    assert_eq!(smsc.received(command::BIND_TRANSCEIVER).len(), 0);
}

#[tokio::test]
#[allow(deprecated, reason = "The build has only one provider of cryptography, so none need be named.")]
async fn a_copy_of_a_listed_certificate_is_no_use_without_its_key() {
    for listed in [Certificate::of_version_1(), Certificate::new("IP:127.0.0.1")] {
        let thief = Certificate::new("IP:127.0.0.1");
        for version in ALL_VERSIONS {
            for (key, is_genuine) in [(&listed.key, true), (&thief.key, false)] {
                let builder = ServerConfig::builder_with_protocol_versions(&[version]);
                let key = PrivateKeyDer::from_pem_file(key).unwrap();
                let key = builder.crypto_provider().key_provider.load_private_key(key).unwrap();
                let pair =
                    CertifiedKey::new(vec![CertificateDer::from_pem_file(&listed.chain).unwrap()], key);
                let config =
                    builder.with_no_client_auth().with_cert_resolver(Arc::new(SingleCertAndKey::from(pair)));
                let smsc = Smsc::start_with(Some(Arc::new(config).into())).await;

                let problem =
                    smsc.builder().ca_file(&listed.chain).bind().await.err().map(|it| it.to_string());
                assert_eq!(problem.is_none(), is_genuine, "{problem:?}");
                assert!(problem.is_none_or(|it| it.contains("did not prove that it holds")));
                assert_eq!(smsc.received(command::BIND_TRANSCEIVER).len(), usize::from(is_genuine));
            }
        }
    }
}

#[tokio::test]
async fn a_server_name_needs_tls_and_must_be_a_name() {
    for (address, name, expected) in [
        ("127.0.0.1:1", "smsc.example", "needs TLS"),
        ("tls://127.0.0.1:1", "a b", "no certificate can name"),
    ] {
        let error = Client::builder(address, credentials()).server_name(name).bind().await.unwrap_err();
        assert!(matches!(error, BindError::Settings(_)) && error.to_string().contains(expected), "{error:?}");
    }
}

#[tokio::test]
async fn a_plain_port_and_a_stalled_handshake_each_say_why() {
    let certificate = Certificate::new("IP:127.0.0.1");
    let builder =
        |address| Client::builder(&format!("tls://{address}"), credentials()).ca_file(&certificate.chain);
    let error = builder(Smsc::start().await.address).bind().await.unwrap_err();
    assert!(matches!(&error, BindError::Tls(text) if text.contains("may be plain SMPP")), "{error:?}");

    let silent = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let stalled = builder(silent.local_addr().unwrap().to_string()).connect_timeout(Duration::ZERO);
    let error = stalled.bind().await.unwrap_err();
    assert!(
        matches!(&error, BindError::Unreachable(text) if text.contains("did not open in time")),
        "{error:?}"
    );
}

#[tokio::test]
#[allow(deprecated, reason = "The build has only one provider of cryptography, so none need be named.")]
async fn a_client_certificate_is_shown_to_an_smsc_that_asks() {
    let (server, client) = (Certificate::new("IP:127.0.0.1"), Certificate::new("DNS:shop.example"));
    let read = |certificate: &Certificate| CertificateDer::from_pem_file(&certificate.chain).unwrap();
    let mut clients = RootCertStore::empty();
    clients.add(read(&client)).unwrap();
    let config = ServerConfig::builder()
        .with_client_cert_verifier(WebPkiClientVerifier::builder(clients.into()).build().unwrap())
        .with_single_cert(vec![read(&server)], PrivateKeyDer::from_pem_file(&server.key).unwrap());
    let smsc = Smsc::start_with(Some(Arc::new(config.unwrap()).into())).await;

    let builder = smsc.builder().ca_file(&server.chain);
    builder.clone().bind().await.unwrap_err();
    builder.client_certificate(&client.chain, &client.key).bind().await.unwrap();
}

#[tokio::test]
async fn a_key_that_belongs_to_another_certificate_is_a_bad_setting() {
    let (ours, other) = (Certificate::new("IP:127.0.0.1"), Certificate::new("IP:127.0.0.1"));
    let builder = ours.start_smsc().await.builder().ca_file(&ours.chain);
    let error = builder.client_certificate(&ours.chain, &other.key).bind().await.unwrap_err();
    assert!(
        matches!(error, BindError::Settings(_)) && error.to_string().contains("does not belong"),
        "{error:?}"
    );
}
