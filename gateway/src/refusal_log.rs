//! Logs why a client's requests are refused. Before SMPP 5.0 a refusal cannot say so itself.

use std::sync::{Mutex, PoisonError};

use workbench::relay::Refusal;

/// A connection gets this many lines in a period, so that a flood of mistakes cannot fill the disk.
const MAX_LINES: usize = 20;
const PERIOD_MS: u64 = 60_000;

/// For one connection.
pub struct RefusalLog {
    client: &'static str,
    /// When the period began, and the reasons logged in it.
    period: Mutex<(u64, Vec<String>)>,
}

impl RefusalLog {
    pub fn new(client: &'static str) -> Self {
        Self { client, period: Mutex::default() }
    }

    pub fn add(&self, refusal: &Refusal, now: u64) {
        let (client, Refusal { status, reason }) = (self.client, refusal);
        if self.is_news(reason, now) {
            tracing::info!(client, status, reason, "request refused");
        } else {
            tracing::debug!(client, status, reason, "request refused");
        }
    }

    fn is_news(&self, reason: &String, now: u64) -> bool {
        let (began_at, logged) = &mut *self.period.lock().unwrap_or_else(PoisonError::into_inner);
        if now.abs_diff(*began_at) >= PERIOD_MS {
            *began_at = now;
            logged.clear();
        }
        let is_news = logged.len() < MAX_LINES && !logged.contains(reason);
        if is_news {
            logged.push(reason.clone());
        }
        is_news
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reason_is_logged_once_a_minute_and_a_flood_is_cut_off() {
        let log = RefusalLog::new("alice");
        let logged = |now| (0..100).filter(|number| log.is_news(&(number / 2).to_string(), now)).count();
        assert_eq!([logged(PERIOD_MS), logged(2 * PERIOD_MS - 1), logged(2 * PERIOD_MS)], [20, 0, 20]);
    }
}
