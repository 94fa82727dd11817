//! How a provider has been doing since the gateway started, as the hub writes it down for `status`.

use serde::{Deserialize, Serialize};
use smpp_workbench::pdu::status;

use super::time;

#[derive(Serialize, Deserialize)]
pub struct Condition {
    pub set_aside: Option<SetAside>,
    pub window: usize,
    /// The window is as wide as the provider's latency allows.
    pub is_slow: bool,
    /// Of the latest message that it accepted.
    pub latency_ms: Option<u64>,
    pub accepted: u64,
    pub refusals: Vec<RefusalCount>,
}

#[derive(Serialize, Deserialize)]
pub struct SetAside {
    pub kind: String,
    pub cause: String,
    pub since: u64,
    pub next_probe_at: u64,
}

#[derive(Serialize, Deserialize)]
pub struct RefusalCount {
    pub status: u32,
    pub count: u64,
    pub last_at: u64,
}

impl Condition {
    pub fn lines(&self, has_failover: bool) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(SetAside { cause, since, next_probe_at, .. }) = &self.set_aside {
            lines.push(format!("Since {} it {cause}.", time(*since)));
            lines.push(match has_failover {
                true => format!(
                    "Messages take their next route if they have one. A message probes it no sooner than {}.",
                    time(*next_probe_at)
                ),
                false => "Its failover is off, so its messages take no other route.".to_owned(),
            });
        }
        if let Some(latency) = self.latency_ms {
            let why = if self.is_slow { ", kept narrow because it answers slowly" } else { "" };
            lines.push(format!(
                "Accepted {}, the latest after {latency} ms. Window {}{why}.",
                self.accepted, self.window
            ));
        }
        for RefusalCount { status, count, last_at } in &self.refusals {
            lines.push(format!(
                "Refused {count}, the latest at {}, with {}.",
                time(*last_at),
                status::describe(*status)
            ));
        }
        lines
    }
}
