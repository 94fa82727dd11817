//! The one thread that owns the database.
//!
//! It works in batches: whatever has arrived goes into one transaction, with whatever can be sent next.
//! Responses and requests are held back until that has been committed, so a peer never learns of something
//! that a crash could undo, and one flush to disk serves the whole batch.
//!
//! It has no clock and no socket: the caller gives it inputs and the time, so tests run it in memory.

mod accept;
mod backlog;
mod batch;
mod candidates;
mod channel;
mod connections;
mod departures;
mod failed_parts;
mod follow_up;
mod forward;
mod health;
mod long_messages;
mod outbox;
mod outcome;
mod overdue;
mod pace;
mod provider_state;
mod receipts;
mod recover;
mod refusals;
mod responses;
mod unanswered;
mod upkeep;

use smpp_workbench::pdu::status;
use smpp_workbench::session::Outcome;
use workbench::relay::Refusal;

use self::backlog::Backlog;
use self::batch::Batch;
pub use self::channel::{ConnectionId, Input, Job, Order, Orders, Peer, Requester};
use self::connections::{Connection, Connections};
use self::upkeep::Pruning;
use crate::config::Config;
use crate::store::Store;

/// After a failed write, submits are refused for this long, which leaves the space to what is under way.
const REFUSE_AFTER_FAILURE_MS: u64 = 1000;
/// These two add up to less than the ten seconds that container runtimes allow after SIGTERM.
const DRAIN_MS: u64 = 5000;
const UNBIND_MS: u64 = 4000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Running,
    Draining { until: u64 },
    Unbinding { until: u64 },
}

pub struct Hub {
    config: &'static Config,
    store: Store,
    connections: Connections,
    backlog: Backlog,
    pruning: Pruning,
    /// The jobs of the next batch. Those of a failed batch stay at the front.
    jobs: Vec<Job>,
    phase: Phase,
    failed_at: Option<u64>,
}

impl Hub {
    pub fn new(config: &'static Config, store: Store, now: u64) -> Self {
        Self {
            config,
            store,
            connections: Connections::new(config, now),
            backlog: Backlog::default(),
            pruning: Pruning::default(),
            jobs: vec![Job::Recover],
            phase: Phase::Running,
            failed_at: None,
        }
    }

    #[cfg(test)]
    pub fn store(&self) -> &Store {
        &self.store
    }

    #[cfg(test)]
    pub fn has_failed(&self) -> bool {
        self.failed_at.is_some()
    }

    /// Forgets all that is not in the database, as a crash does.
    #[cfg(test)]
    pub fn crash(self) -> Store {
        self.store
    }

    /// Updates the connections at once, and keeps whatever needs the database for the next batch.
    pub fn take(&mut self, input: Input, now: u64) {
        match input {
            Input::Up { connection, peer, kind, dialect, address, orders } => {
                if matches!(self.phase, Phase::Unbinding { .. }) {
                    let _ = orders.send(vec![Order::Unbind]);
                }
                self.jobs.extend(
                    self.connections
                        .add(connection, Connection::new(peer, kind, dialect, address, orders, now)),
                );
            }
            Input::Down(connection) => self.jobs.extend(self.connections.remove(connection)),
            Input::Problem(provider, problem) => self.connections.set_problem(provider, problem),
            Input::Finished(connection, token, outcome) => {
                self.jobs.extend(self.connections.finish(connection, token, outcome, now))
            }
            Input::LateResponse(connection, token, response) => {
                self.jobs.extend(self.connections.finish(connection, token, Outcome::Answered(response), now))
            }
            Input::Job(Job::Submit(requester, _)) if self.phase != Phase::Running => {
                requester.refuse(&Refusal::new(
                    status::ESME_RTHROTTLED,
                    "The gateway is stopping. Send it again later.",
                ));
            }
            Input::Job(job @ Job::Submit(..))
                if self.failed_at.is_some_and(|at| now < at + REFUSE_AFTER_FAILURE_MS) =>
            {
                job.refuse_unstored();
            }
            Input::Job(job) => self.jobs.push(job),
            Input::Stop => self.phase = Phase::Draining { until: now + DRAIN_MS },
        }
    }

    /// Runs one batch. Says whether another should follow at once.
    pub fn run_batch(&mut self, now: u64) -> bool {
        self.connections.review(now, &mut self.jobs);
        let mut batch =
            Batch::new(self.config, &self.store, &self.connections, self.backlog.clone(), self.pruning, now);
        let may_send = !matches!(self.phase, Phase::Unbinding { .. });
        match batch.commit(&self.jobs, may_send) {
            Ok(()) => {
                let Batch { backlog, pruning, effects, has_more, has_stored_submit, .. } = batch;
                (self.backlog, self.pruning) = (backlog, pruning);
                self.jobs.clear();
                self.connections.carry_out(effects);
                if has_stored_submit && self.failed_at.take().is_some() {
                    self.store.clear_alarm();
                    tracing::info!("the database takes messages again");
                }
                has_more
            }
            Err(error) => {
                self.store.abandon();
                if self.failed_at.is_none() {
                    tracing::error!(%error, "cannot write to the database, so new messages are refused; is the disk full?");
                }
                self.failed_at = Some(now);
                // Peers' requests are refused, since they can be sent again. Other jobs wait for the next batch.
                self.jobs.retain(|job| !job.refuse_unstored());
                false
            }
        }
    }

    /// Moves a stop along, from draining to unbinding. Says whether the process may exit.
    pub fn advance_stop(&mut self, has_more: bool, now: u64) -> bool {
        match self.phase {
            Phase::Running => false,
            Phase::Draining { until } => {
                if now >= until || (!has_more && self.connections.is_idle()) {
                    self.connections.unbind_all();
                    self.phase = Phase::Unbinding { until: now + UNBIND_MS };
                }
                false
            }
            Phase::Unbinding { until } => now >= until || self.connections.is_empty(),
        }
    }
}
