//! The configuration, checked and with its defaults filled in. All times are in milliseconds.

mod file;
mod validate;

use std::path::{Path, PathBuf};

use smpp_workbench::profile::Profile;
use smpp_workbench::receipt::IdRule;
use smpp_workbench::session::{BindKind, Credentials};
use tokio_rustls::rustls::pki_types::ServerName;
use tokio_rustls::{TlsAcceptor, TlsConnector};

use crate::Failure;

pub struct Config {
    pub listen: Option<String>,
    pub tls: Option<(String, TlsAcceptor)>,
    pub database: PathBuf,
    pub default_validity: u64,
    /// How long the parts of one long message may lie apart.
    pub parts_wait: u64,
    pub keep: u64,
    pub keep_undelivered: u64,
    pub limits: Limits,
    pub clients: Vec<Client>,
    pub providers: Vec<Provider>,
}

pub struct Limits {
    pub connections: usize,
    pub unbound_time: u64,
    pub failed_binds: u32,
    pub lockout: u64,
}

pub struct Client {
    pub account: Credentials,
    /// The destination prefixes of the incoming messages that are this client's.
    pub incoming: Vec<String>,
    pub max_binds: usize,
    pub max_queued: u64,
    pub window: usize,
}

pub struct Provider {
    pub name: String,
    pub address: String,
    pub tls: Option<(TlsConnector, ServerName<'static>)>,
    pub account: Credentials,
    pub profile: Profile,
    pub id_rule: IdRule,
    /// One connection for each.
    pub binds: Vec<BindKind>,
    /// `None` leaves it to the gateway to find out.
    pub window: Option<usize>,
    pub spacing: u64,
    pub response_time: u64,
    pub poll_every: u64,
    /// Whether its messages may take the next route while it is bound.
    pub failover: bool,
    /// The statuses with which it says that the account cannot send. `None` leaves it to the gateway to find out.
    pub failover_statuses: Option<Vec<u32>>,
    pub renamed_from: Option<String>,
    pub routes: Vec<Route>,
}

pub struct Route {
    pub prefix: String,
    pub cost: f64,
    /// Given, it takes only destinations of this type of number, and its prefix need be no country code.
    pub ton: Option<u8>,
}

/// `status` and `trace` must work in a shell that has neither the passwords' variables nor the TLS key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Secrets {
    Needed,
    Unused,
}

impl Config {
    pub fn load(path: &Path, secrets: Secrets) -> Result<Self, Failure> {
        let bytes =
            std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Self::parse(&bytes, path, secrets)
    }

    /// Reads the contents of the file at `path`.
    pub fn parse(bytes: &[u8], path: &Path, secrets: Secrets) -> Result<Self, Failure> {
        let folder = path.parent().unwrap_or(Path::new(""));
        validate::config(bytes, folder, secrets).map_err(|fault| {
            let line = 1 + bytes.iter().take(fault.offset).filter(|&&byte| byte == b'\n').count();
            // The line itself is not shown, since it may hold a password.
            format!("{}, line {line}: {}", path.display(), fault.message).into()
        })
    }

    pub fn client(&self, system_id: &str) -> Option<&Client> {
        self.clients.iter().find(|client| client.name() == system_id)
    }

    pub fn provider(&self, name: &str) -> Option<&Provider> {
        self.providers.iter().find(|provider| provider.name == name)
    }
}

impl Client {
    pub fn name(&self) -> &str {
        &self.account.system_id
    }
}

impl Provider {
    /// The most that an unstated window grows to.
    const LARGEST_WINDOW: usize = 100;

    pub fn largest_window(&self) -> usize {
        self.window.unwrap_or(Self::LARGEST_WINDOW)
    }

    /// Whether outcomes must be fetched with `query_sm`.
    pub fn is_polled(&self) -> bool {
        let hears_receipts = self.profile.receipts && self.binds.iter().any(|kind| kind.receives());
        !hears_receipts && self.profile.allows(smpp_workbench::pdu::command::QUERY_SM)
    }
}
