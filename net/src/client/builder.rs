//! A client's settings, and its first bind.

use std::path::PathBuf;
use std::time::Duration;

use smpp_workbench::client::{BindMode, ClientConfig, ClientState};
use smpp_workbench::pdu::command;
use smpp_workbench::session::Credentials;
use tokio::sync::watch;
use tokio_rustls::TlsConnector;
use tokio_rustls::rustls::pki_types::ServerName;

use super::driver::Driver;
use super::socket::{Progress, Target};
use super::{BindError, Client, Inbox};
use crate::address::Address;
use crate::tls::{self, Chain, SetupError, Trust};

/// The settings of a [`Client`], from [`Client::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    address: String,
    credentials: Credentials,
    mode: Option<BindMode>,
    config: ClientConfig,
    connect_timeout: Option<Duration>,
    tls: TlsSettings,
}

impl Builder {
    pub(super) fn new(address: &str, credentials: Credentials) -> Self {
        Self {
            address: address.into(),
            credentials,
            mode: None,
            config: ClientConfig::default(),
            connect_timeout: None,
            tls: TlsSettings::default(),
        }
    }

    /// Which connections to make. The default is a transceiver, or a transmitter if the profile has nothing else.
    /// This client only dials, so it refuses [`BindMode::Outbind`].
    pub fn mode(self, mode: BindMode) -> Self {
        Self { mode: Some(mode), ..self }
    }

    /// The provider's profile, the window, the timers and the limits. Start from [`ClientConfig::for_profile`].
    pub fn config(self, config: ClientConfig) -> Self {
        Self { config, ..self }
    }

    /// The longest wait for a connection to open, TLS included, and then again for the bind's response. The default
    /// is the configuration's `session_init_ms`, 15 seconds.
    pub fn connect_timeout(self, limit: Duration) -> Self {
        Self { connect_timeout: Some(limit), ..self }
    }

    /// Trusts the certificates in this PEM file in place of the system's. Call it again for more files.
    pub fn ca_file(mut self, file: impl Into<PathBuf>) -> Self {
        self.tls.ca_files.push(file.into());
        self
    }

    /// The name that the SMSC's certificate must have, in place of the address's host. It is also sent as SNI.
    /// This is for an SMSC that is dialled by IP address, or through a tunnel.
    pub fn server_name(mut self, name: impl Into<String>) -> Self {
        self.tls.server_name = Some(name.into());
        self
    }

    /// The PEM files of a certificate and its key, for an SMSC that asks for one. Both may be the same file.
    pub fn client_certificate(mut self, chain: impl Into<PathBuf>, key: impl Into<PathBuf>) -> Self {
        self.tls.chain_and_key = Some((chain.into(), key.into()));
        self
    }

    /// Connects and binds. A failure is not retried. Dropping the future closes the connection.
    ///
    /// Incoming messages and other systems' receipts are left with the SMSC, which tries them again.
    pub async fn bind(self) -> Result<Client, BindError> {
        self.start(false).await
    }

    /// As [`bind`](Self::bind), and also takes incoming messages.
    pub async fn bind_with_inbox(self) -> Result<(Client, Inbox), BindError> {
        let client = self.start(true).await?;
        Ok((client.clone(), Inbox::new(client)))
    }

    async fn start(self, has_inbox: bool) -> Result<Client, BindError> {
        let Self { address, credentials, mode, mut config, connect_timeout, tls } = self;
        let address: Address = address.parse().map_err(BindError::Address)?;
        let mode = match mode {
            Some(BindMode::Outbind(_)) => {
                return Err(BindError::Settings("this client cannot listen for an outbind".into()));
            }
            Some(mode) => mode,
            None if config.profile.preferred_bind() == command::BIND_TRANSMITTER => BindMode::Transmitter,
            None => BindMode::Transceiver,
        };
        if let Some(limit) = connect_timeout {
            // To the session, 0 means no limit.
            config.session.session_init_ms = u64::try_from(limit.as_millis()).unwrap_or(u64::MAX).max(1);
        }
        let tls = tls.prepare(&address).await.map_err(BindError::Settings)?;
        let target = Target::new(address, tls);

        let (status_sender, mut status) = watch::channel(Default::default());
        let driver = Driver::start(target, config.clone(), status_sender, has_inbox, |client, now| {
            client.try_bind(mode.clone(), credentials, now).map_err(|error| BindError::Settings(error.into()))
        })?;
        // Made before the wait, so that a cancelled bind drops it and so closes the connection.
        let client = Client::new(driver, status.clone(), &config, &mode);
        let is_pending = |state| matches!(state, ClientState::Connecting | ClientState::Unbinding);
        // Only a connection that was bound is made again, so "reconnecting" counts as success.
        if status.wait_for(|status| !is_pending(status.state)).await.is_ok_and(|status| !status.is_idle()) {
            return Ok(client);
        }

        let status = client.status();
        let problem = status.problem().unwrap_or("The session ended before it was bound.").into();
        Err(match (status.refusal, client.0.driver.progress()) {
            (Some(status), _) => BindError::Refused { status, problem },
            (None, Progress::NotConnected) => BindError::Unreachable(problem),
            (None, Progress::TlsFailed) => BindError::Tls(problem),
            (None, Progress::Connected) => BindError::Unanswered(problem),
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
struct TlsSettings {
    ca_files: Vec<PathBuf>,
    server_name: Option<String>,
    chain_and_key: Option<(PathBuf, PathBuf)>,
}

impl TlsSettings {
    async fn prepare(
        self,
        address: &Address,
    ) -> Result<Option<(TlsConnector, ServerName<'static>)>, SetupError> {
        if address.tls {
            let name =
                self.server_name.as_deref().map_or_else(|| address.host.server_name(), tls::server_name)?;
            Ok(Some((tokio::task::spawn_blocking(move || self.read()).await??, name)))
        } else if self == Self::default() {
            Ok(None)
        } else {
            // Whoever gives a certificate does not expect the password to travel in the clear.
            Err(format!("a certificate needs TLS, so write the address as tls://{address}").into())
        }
    }

    fn read(&self) -> Result<TlsConnector, SetupError> {
        let trust = match self.ca_files.as_slice() {
            [] => {
                Trust::system().ok_or("this system has no root certificates; name a PEM file as ca_file")?
            }
            files => Trust::files(files)?,
        };
        let identity = self.chain_and_key.as_ref().map(|(chain, key)| Chain::read(chain)?.with_key(key));
        tls::connector(trust, identity.transpose()?)
    }
}
