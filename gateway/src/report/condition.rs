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
    pub fn lines(&self, has_failover: bool, now: u64) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(SetAside { cause, since, next_probe_at, .. }) = &self.set_aside {
            lines.push(format!("Since {} it {cause}.", time(*since)));
            lines.push(match has_failover {
                true if *next_probe_at <= now => {
                    "Messages take their next route if they have one. Its next probe waits for a suitable message."
                        .to_owned()
                }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_probe_that_is_due_is_given_no_time() {
        let set_aside =
            Some(SetAside { kind: String::new(), cause: String::new(), since: 0, next_probe_at: 2000 });
        let condition = Condition {
            set_aside,
            window: 1,
            is_slow: false,
            latency_ms: None,
            accepted: 0,
            refusals: Vec::new(),
        };
        assert!(condition.lines(true, 1999)[1].ends_with("no sooner than 1970-01-01T00:00:02.000Z."));
        assert!(condition.lines(true, 2000)[1].ends_with("waits for a suitable message."));
    }
}
