//! The configuration as it is written. `Spanned` keeps a value's place, to name its line.

use std::num::{NonZeroU16, NonZeroU32};
use std::path::PathBuf;

use serde::{Deserialize, Deserializer, de};
use smpp_workbench::pdu::status;
use toml::Spanned;

/// Read first and alone, since a newer format may have keys that this version does not know.
#[derive(Deserialize)]
pub struct Versioned {
    pub format: Option<Spanned<u32>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    pub listen: Option<Spanned<String>>,
    pub database: Spanned<PathBuf>,
    pub default_validity: Option<Millis>,
    pub parts_wait: Option<Millis>,
    pub keep: Option<Millis>,
    pub keep_undelivered: Option<Millis>,
    pub tls: Option<Tls>,
    #[serde(default)]
    pub limits: Limits,
    #[serde(default)]
    pub client: Vec<Client>,
    #[serde(default)]
    pub provider: Vec<Provider>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tls {
    pub listen: Spanned<String>,
    pub certificate: Spanned<PathBuf>,
    pub key: Spanned<PathBuf>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Limits {
    pub connections: Option<NonZeroU16>,
    pub unbound_time: Option<Millis>,
    pub failed_binds: Option<NonZeroU32>,
    pub lockout: Option<Millis>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Client {
    pub system_id: Spanned<String>,
    pub password: Option<Spanned<Password>>,
    pub password_env: Option<Spanned<String>>,
    #[serde(default)]
    pub incoming: Vec<Spanned<String>>,
    pub max_binds: Option<NonZeroU16>,
    pub max_queued: Option<NonZeroU32>,
    pub window: Option<NonZeroU16>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Provider {
    pub name: Spanned<String>,
    pub address: Spanned<String>,
    pub ca_file: Option<Spanned<PathBuf>>,
    pub server_name: Option<Spanned<String>>,
    pub system_id: Spanned<String>,
    pub password: Option<Spanned<Password>>,
    pub password_env: Option<Spanned<String>>,
    pub system_type: Option<Spanned<String>>,
    pub profile: Option<Spanned<String>>,
    pub receipt_ids: Option<Spanned<String>>,
    pub bind: Option<Spanned<Bind>>,
    pub window: Option<Spanned<NonZeroU16>>,
    pub spacing_ms: Option<Spanned<u32>>,
    pub response_time: Option<Millis>,
    pub poll_every: Option<Millis>,
    pub failover: Option<bool>,
    pub failover_statuses: Option<Vec<Spanned<Status>>>,
    pub renamed_from: Option<Spanned<String>>,
    pub routes: Vec<Route>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Bind {
    Transceiver,
    Transmitter,
    Receiver,
    /// A transmitter and a receiver.
    Pair,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Route {
    pub prefix: Spanned<String>,
    pub cost: Spanned<f64>,
    pub ton: Option<u8>,
}

pub struct Password(pub String);

impl<'de> Deserialize<'de> for Password {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // The usual error would quote the value.
        String::deserialize(deserializer)
            .map(Self)
            .map_err(|_| de::Error::custom("put the password in quotes"))
    }
}

/// A `command_status`, by its number or its name.
pub struct Status(pub u32);

impl<'de> Deserialize<'de> for Status {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Written {
            Code(u32),
            Name(String),
        }
        let code = match Written::deserialize(deserializer) {
            Ok(Written::Code(code)) => Some(code),
            Ok(Written::Name(name)) => status::by_name(&name).map(|status| status.code),
            Err(_) => None,
        };
        code.map(Self).ok_or_else(|| {
            de::Error::custom(
                "expected a status such as \"ESME_RSUBMITFAIL\", or a number without quotes such as 0x401",
            )
        })
    }
}

/// A length of time, written as `"90s"` or `"7d"`.
#[derive(Clone, Copy)]
pub struct Millis(pub u64);

impl<'de> Deserialize<'de> for Millis {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const TEN_YEARS: u128 = 3653 * 86_400_000;
        let duration =
            String::deserialize(deserializer).ok().and_then(|text| humantime::parse_duration(&text).ok());
        match duration.map(|duration| duration.as_millis()) {
            Some(ms @ 1..=TEN_YEARS) => Ok(Self(ms as u64)),
            _ => Err(de::Error::custom(
                "expected a time such as \"30s\", \"5m\", \"48h\" or \"7d\", up to ten years",
            )),
        }
    }
}
