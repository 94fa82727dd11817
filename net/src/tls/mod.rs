//! TLS for the client, `ws-bridge` and `smpp-gateway`, so that all trust the same certificates and name a
//! failure in the same words. The client needs only [`Builder::ca_file`](crate::Builder::ca_file).

mod certificate;
mod identity;
mod pem;
mod probe;
mod problem;
mod refusal;
mod trust;

use std::sync::Arc;

use tokio::net::TcpStream;
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::ServerName;
use tokio_rustls::rustls::{ClientConfig, ServerConfig};
use tokio_rustls::{TlsAcceptor, TlsConnector};

pub use self::identity::{Chain, Identity};
pub use self::problem::{Problem, SettingNames};
pub use self::trust::Trust;
use self::trust::Verifier;

/// A setting that cannot be used, as a sentence for the operator.
pub type SetupError = Box<dyn std::error::Error + Send + Sync>;

/// The client side. `identity` is for a server that asks for a certificate.
pub fn connector(trust: Trust, identity: Option<Identity>) -> Result<TlsConnector, SetupError> {
    let builder = ClientConfig::builder_with_provider(provider()).with_safe_default_protocol_versions()?;
    let builder = builder.dangerous().with_custom_certificate_verifier(Arc::new(Verifier::new(trust)));
    let config = match identity {
        None => builder.with_no_client_auth(),
        Some(identity) => builder.with_client_cert_resolver(identity.0),
    };
    Ok(Arc::new(config).into())
}

/// Reads the name that a certificate must have, where that is not the host that is dialled.
pub fn server_name(text: &str) -> Result<ServerName<'static>, String> {
    ServerName::try_from(text.to_owned())
        .map_err(|_| format!("no certificate can name {text:?}; give one host name, with no port or *"))
}

/// Shakes hands with an SMSC. Where its refusal has several meanings, it is dialled once more to tell them apart.
pub async fn connect(
    connector: &TlsConnector,
    name: ServerName<'static>,
    socket: TcpStream,
    settings: SettingNames,
) -> Result<TlsStream<TcpStream>, Problem> {
    let server = socket.peer_addr();
    let error = match connector.connect(name.clone(), socket).await {
        Ok(stream) => return Ok(stream),
        Err(error) => error,
    };
    let seen = match server {
        Ok(server) if problem::is_ambiguous(&error) => Box::pin(probe::look(server, name)).await,
        _ => None,
    };
    Err(Problem::from_handshake(&error, seen, settings))
}

/// The server side.
pub fn acceptor(identity: Identity) -> Result<TlsAcceptor, SetupError> {
    let builder = ServerConfig::builder_with_provider(provider()).with_safe_default_protocol_versions()?;
    Ok(Arc::new(builder.with_no_client_auth().with_cert_resolver(identity.0)).into())
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds far faster than aws-lc")]
fn provider() -> Arc<CryptoProvider> {
    Arc::new(ring::default_provider())
}
