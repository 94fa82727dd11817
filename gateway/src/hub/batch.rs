//! One transaction. The modules beside this one each add a part of its work.

use smpp_workbench::pdu::PduBuf;

use super::backlog::Backlog;
use super::links::{Effect, Links};
use super::mail::{Caller, Job, Purpose};
use super::upkeep::Pruning;
use crate::config::Config;
use crate::store::{Result, Store};

pub struct Batch<'a> {
    pub config: &'static Config,
    pub store: &'a Store,
    pub links: &'a Links,
    pub backlog: Backlog,
    pub pruning: Pruning,
    pub now: u64,
    pub effects: Vec<Effect>,
    /// Work was left over so that peers need not wait for it.
    pub has_more: bool,
    pub has_accepted: bool,
}

impl<'a> Batch<'a> {
    pub fn new(
        config: &'static Config,
        store: &'a Store,
        links: &'a Links,
        backlog: Backlog,
        pruning: Pruning,
        now: u64,
    ) -> Self {
        Self {
            config,
            store,
            links,
            backlog,
            pruning,
            now,
            effects: Vec::new(),
            has_more: false,
            has_accepted: false,
        }
    }

    pub fn commit(&mut self, jobs: &[Job], may_send: bool) -> Result<()> {
        self.store.begin()?;
        jobs.iter().try_for_each(|job| self.run(job))?;
        self.config.providers.iter().try_for_each(|provider| self.release_receipts(provider))?;
        self.expire()?;
        self.prune()?;
        if may_send {
            self.config.providers.iter().try_for_each(|provider| self.feed(provider))?;
            self.deliver()?;
        }
        if self.links.have_changed {
            self.store.set_note("binds", &serde_json::json!(self.links.snapshot()).to_string())?;
        }
        self.store.commit()
    }

    fn run(&mut self, job: &Job) -> Result<()> {
        match job {
            Job::Submit(caller, submission) => self.accept(caller, submission),
            Job::FollowUp(caller, client, request) => self.follow_up(caller, client, request.as_pdu()),
            Job::Deliver(caller, provider, pdu) => self.take_delivery(caller, provider, pdu.as_pdu()),
            Job::Finished(Purpose::Submit { provider, client, ids, poll, .. }, outcome) => {
                self.submitted(provider, client, ids, *poll, outcome)
            }
            Job::Finished(Purpose::Poll { provider, id }, outcome) => self.polled(provider, *id, outcome),
            Job::Finished(Purpose::Relay { provider, id, caller }, outcome) => {
                self.relayed(caller, provider, *id, outcome)
            }
            Job::Finished(Purpose::Delivery { row, client, message }, outcome) => {
                self.delivered(*row, client, *message, outcome)
            }
            Job::ReceiverUp(client) => self.retry_now(client),
            Job::ReceiverDown(client, link) => self.release(client, *link),
            Job::Recover => self.recover(),
        }
    }

    pub fn respond(&mut self, caller: &Caller, response: PduBuf) {
        self.effects.push(Effect::Respond(caller.clone(), response));
    }

    /// Adds a line to the message's story.
    pub fn note(&self, id: i64, text: &str) -> Result<()> {
        self.record(id, "note", text)
    }

    /// Records that the provider may have the message already, though it goes out again.
    pub fn doubt(&self, id: i64, provider: &str, cause: &str) -> Result<()> {
        tracing::warn!(id, provider, cause, "message may be sent twice");
        self.record(id, "doubt", &format!("Possible duplicate: {provider} may have taken it. {cause}"))
    }

    fn record(&self, id: i64, kind: &str, text: &str) -> Result<()> {
        let sql = "INSERT INTO events (message, at, kind, text) VALUES (?, ?, ?, ?)";
        self.store.run(sql, (id, self.now, kind, text)).map(drop)
    }
}
