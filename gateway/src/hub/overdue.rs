//! The submits on one connection that were not answered within `response_time`.
//!
//! Most are only late, and sending them again would make duplicates. So an overdue submit keeps its place in the
//! window, and counts as lost only once the provider has stopped working towards it.

use std::collections::BTreeMap;

use smpp_workbench::session::Token;

use super::channel::Sending;

/// A session reports the late responses of no more requests than this.
const MAX_LOST: usize = 1024;

/// Tokens rise in the order of sending.
#[derive(Default)]
pub struct Overdue {
    /// When each was sent.
    sent_at: BTreeMap<Token, u64>,
    /// Those that have been queued again. A response still counts.
    lost: BTreeMap<Token, Sending>,
    /// The latest submit to have been answered, and when that was.
    furthest_answered: (Token, u64),
}

impl Overdue {
    pub fn add(&mut self, token: Token, sent_at: u64) {
        self.sent_at.insert(token, sent_at);
    }

    pub fn contains(&self, token: Token) -> bool {
        self.sent_at.contains_key(&token)
    }

    /// Notes the response to a submit.
    pub fn answered(&mut self, token: Token, now: u64) {
        if token > self.furthest_answered.0 {
            self.furthest_answered = (token, now);
        }
        self.sent_at.remove(&token);
    }

    /// Notes the response to a submit that had been taken for lost, and gives that submit.
    pub fn late_response(&mut self, token: Token, now: u64) -> Option<Sending> {
        self.lost.remove(&token).inspect(|_| self.answered(token, now))
    }

    /// Removes and gives those for which the wait is over. It starts again with each response that comes nearer.
    pub fn take_expired(&mut self, patience: u64, now: u64) -> Vec<Token> {
        let (furthest, progress_at) = self.furthest_answered;
        let is_expired = |&token: &Token, &mut sent_at: &mut u64| {
            now >= patience + if token > furthest { sent_at.max(progress_at) } else { sent_at }
        };
        self.sent_at.extract_if(.., is_expired).map(|(token, _)| token).collect()
    }

    pub fn remember_lost(&mut self, token: Token, sending: Sending) {
        if self.lost.len() == MAX_LOST {
            self.lost.pop_first();
        }
        self.lost.insert(token, sending);
    }

    /// Whether the provider has come back to life and is working towards submits that were taken for lost.
    pub fn is_catching_up(&self, patience: u64, now: u64) -> bool {
        let (furthest, progress_at) = self.furthest_answered;
        now < progress_at + patience && self.lost.range(furthest..).next().is_some()
    }
}
