//! What a session is told before it starts.

use std::fmt;

use crate::pdu::key::{self, Int, Key, Text};
use crate::pdu::mandatory::{PASSWORD, SYSTEM_ID};
use crate::pdu::{BindState, EditError, Pdu, PduBuf, Version, command, status};
use crate::profile::Profile;

const DEFAULT_INACTIVITY_MS: u64 = 120_000;

/// A session's timers and limits. Times are in milliseconds, and 0 turns a timer off.
///
/// ```
/// let mut config = smpp_workbench::session::Config::default();
/// config.window = 100;
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The `interface_version` of the bind.
    pub version: Version,
    /// The longest wait from connecting to being bound.
    pub session_init_ms: u64,
    /// The time between two `enquire_link`s.
    pub enquire_link_ms: u64,
    /// The longest that the peer may send nothing at all. From the default of two minutes up, it is stretched until
    /// an `enquire_link` has gone out and had its time to be answered.
    pub inactivity_ms: u64,
    /// The longest wait for a response.
    pub response_ms: u64,
    /// How many requests may await their responses at once. 0 counts as 1.
    pub window: usize,
    /// The least time between two PDUs.
    pub spacing_ms: u64,
    /// The pause after `ESME_RTHROTTLED` or `ESME_RMSGQFUL`. It doubles with each further refusal of a request.
    pub throttle_wait_ms: u64,
    /// How often a throttled request is sent again. With 0, the refusal is its outcome.
    pub throttle_retries: u32,
    /// How many requests may wait for the window.
    pub max_queue: usize,
    /// How many of the peer's requests may await an answer. Further ones are asked to try again later.
    pub max_unanswered: usize,
    /// The `command_status` with which an ESME asks the SMSC to deliver a message again later.
    pub retry_status: u32,
    /// Going uncalled for longer than this counts as a freeze or sleep. To notice one, the session asks to be
    /// woken four times in each such period.
    pub gap_ms: u64,
    /// Whether to report every PDU as [`Event::Traffic`](super::Event::Traffic).
    pub traffic: bool,
}

impl Default for Config {
    /// Settings for an ESME.
    fn default() -> Self {
        Self {
            version: Version::V34,
            session_init_ms: 15_000,
            enquire_link_ms: 30_000,
            inactivity_ms: DEFAULT_INACTIVITY_MS,
            response_ms: 15_000,
            window: 10,
            spacing_ms: 0,
            throttle_wait_ms: 1000,
            throttle_retries: 4,
            max_queue: 10_000,
            max_unanswered: 65_536,
            retry_status: status::ESME_RX_T_APPN,
            gap_ms: 4000,
            traffic: true,
        }
    }
}

impl Config {
    /// Settings for an ESME that keep a provider's version, window, spacing and retry status.
    pub fn for_profile(profile: &Profile) -> Self {
        let defaults = Self::default();
        let window = profile.window.map_or(defaults.window, |window| window as usize);
        Self {
            version: profile.version,
            window,
            spacing_ms: profile.spacing_ms.into(),
            retry_status: profile.retry_status,
            ..defaults
        }
    }

    /// Settings for the SMSC's end: patient with its clients, and with no traffic events, resends or watch for gaps.
    pub fn smsc() -> Self {
        Self {
            session_init_ms: 30_000,
            enquire_link_ms: 60_000,
            inactivity_ms: 300_000,
            response_ms: 30_000,
            throttle_retries: 0,
            gap_ms: 0,
            traffic: false,
            ..Self::default()
        }
    }

    /// A peer that has not been asked anything is idle, not gone. A limit below the default was set on purpose.
    pub(super) fn longest_silence_ms(&self) -> u64 {
        if self.enquire_link_ms == 0 || self.inactivity_ms < DEFAULT_INACTIVITY_MS {
            return self.inactivity_ms;
        }
        let wait = if self.response_ms == 0 { self.inactivity_ms } else { self.response_ms };
        self.inactivity_ms.max(self.enquire_link_ms.saturating_add(wait))
    }
}

/// The three ways to bind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BindKind {
    /// Sends only.
    Transmitter,
    /// Takes messages and receipts only.
    Receiver,
    /// Does both.
    Transceiver,
}

impl BindKind {
    /// `"transmitter"`, `"receiver"` or `"transceiver"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Transmitter => "transmitter",
            Self::Receiver => "receiver",
            Self::Transceiver => "transceiver",
        }
    }

    /// The `command_id` of the bind request.
    pub fn command_id(self) -> u32 {
        match self {
            Self::Transmitter => command::BIND_TRANSMITTER,
            Self::Receiver => command::BIND_RECEIVER,
            Self::Transceiver => command::BIND_TRANSCEIVER,
        }
    }

    /// The kind that a bind request asks for.
    pub fn from_command_id(id: u32) -> Option<Self> {
        [Self::Transmitter, Self::Receiver, Self::Transceiver]
            .into_iter()
            .find(|kind| kind.command_id() == id)
    }

    /// Whether the ESME may submit messages.
    pub fn transmits(self) -> bool {
        self != Self::Receiver
    }

    /// Whether the SMSC may deliver messages and receipts.
    pub fn receives(self) -> bool {
        self != Self::Transmitter
    }

    pub(super) fn state(self) -> BindState {
        match self {
            Self::Transmitter => BindState::Transmitter,
            Self::Receiver => BindState::Receiver,
            Self::Transceiver => BindState::Transceiver,
        }
    }
}

/// The account in a bind or an outbind. `Debug` leaves the password out.
///
/// ```
/// let account = smpp_workbench::session::Credentials::new("demo", "hunter2");
/// assert!(!format!("{account:?}").contains("hunter2"));
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Credentials {
    /// The account's name.
    pub system_id: String,
    /// SMPP allows up to 8 characters; a longer one is sent whole.
    pub password: String,
    /// Empty unless the provider names one.
    pub system_type: String,
    /// The type of number of `address_range`.
    pub addr_ton: u8,
    /// The numbering plan of `address_range`.
    pub addr_npi: u8,
    /// The addresses that this client serves; usually empty.
    pub address_range: String,
}

impl Credentials {
    /// An account whose other fields are 0 or empty.
    pub fn new(system_id: impl Into<String>, password: impl Into<String>) -> Self {
        Self { system_id: system_id.into(), password: password.into(), ..Self::default() }
    }

    /// Whether both have the same `system_id` and password. The time taken does not depend on where they differ.
    pub fn same_account(&self, other: &Self) -> bool {
        let same = |a: &str, b: &str| {
            a.bytes().zip(b.bytes()).fold(a.len() ^ b.len(), |differs, (a, b)| differs | usize::from(a ^ b))
                == 0
        };
        same(&self.system_id, &other.system_id) & same(&self.password, &other.password)
    }

    /// A sentence on what looks mistyped in these credentials, given the status that refused them.
    pub fn suspected_typo(&self, refusal: u32) -> Option<String> {
        if ![status::ESME_RINVPASWD, status::ESME_RINVSYSID, status::ESME_RBINDFAIL].contains(&refusal) {
            return None;
        }
        let entered = [("system ID", &self.system_id, &SYSTEM_ID), ("password", &self.password, &PASSWORD)];
        entered.into_iter().find_map(|(name, text, spec)| {
            let limit = usize::from(spec.max) - 1;
            Some(match text.chars().count() {
                0 => format!("The {name} was empty."),
                _ if text.trim() != text => format!("The {name} starts or ends with a space."),
                _ if !text.is_ascii() => format!("The {name} has a character that is not ASCII."),
                count if count > limit => {
                    format!("The {name} has {count} characters, and SMPP allows {limit}.")
                }
                _ => return None,
            })
        })
    }

    pub(super) fn read(pdu: Pdu) -> Self {
        let text = |key: Key<Text>| pdu.get(key).unwrap_or_default().into_owned();
        let octet = |key: Key<Int>| pdu.get(key).and_then(|value| u8::try_from(value).ok()).unwrap_or(0);
        Self {
            system_id: text(key::SYSTEM_ID),
            password: text(key::PASSWORD),
            system_type: text(key::SYSTEM_TYPE),
            addr_ton: octet(key::ADDR_TON),
            addr_npi: octet(key::ADDR_NPI),
            address_range: text(key::ADDRESS_RANGE),
        }
    }

    pub(crate) fn bind(&self, kind: BindKind, config: &Config) -> Result<PduBuf, EditError> {
        self.pdu(kind.command_id())?
            .with_field(key::SYSTEM_TYPE, self.system_type.as_str())?
            .with_field(key::INTERFACE_VERSION, config.version.interface_version())?
            .with_field(key::ADDR_TON, u32::from(self.addr_ton))?
            .with_field(key::ADDR_NPI, u32::from(self.addr_npi))?
            .with_field(key::ADDRESS_RANGE, self.address_range.as_str())
    }

    pub(super) fn pdu(&self, command_id: u32) -> Result<PduBuf, EditError> {
        PduBuf::new(command_id)
            .with_field(key::SYSTEM_ID, self.system_id.as_str())?
            .with_field(key::PASSWORD, self.password.as_str())
    }
}

impl fmt::Debug for Credentials {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Credentials").field("system_id", &self.system_id).finish_non_exhaustive()
    }
}
