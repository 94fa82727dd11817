//! One transaction. The modules beside this one each add a part of its work.

use std::collections::HashSet;

use smpp_workbench::pdu::PduBuf;

use super::backlog::Backlog;
use super::channel::{Job, Purpose, Requester};
use super::connections::{Connections, Effect};
use super::upkeep::Pruning;
use crate::config::Config;
use crate::store::{Result, Store};

pub struct Batch<'a> {
    pub config: &'static Config,
    pub store: &'a Store,
    pub connections: &'a Connections,
    pub backlog: Backlog,
    pub pruning: Pruning,
    pub now: u64,
    pub effects: Vec<Effect>,
    /// Some work was left for the next batch, to keep this one short.
    pub has_more: bool,
    pub has_stored_submit: bool,
    /// The messages whose `submit_sm_resp` is in this batch. Nothing has been sent since those responses.
    pub accepted_in_batch: HashSet<i64>,
    /// The phone and client of each submit that was in flight when this batch began.
    pub phones_in_flight: Vec<(u32, &'a str)>,
}

impl<'a> Batch<'a> {
    pub fn new(
        config: &'static Config,
        store: &'a Store,
        connections: &'a Connections,
        backlog: Backlog,
        pruning: Pruning,
        now: u64,
    ) -> Self {
        Self {
            config,
            store,
            connections,
            backlog,
            pruning,
            now,
            effects: Vec::new(),
            has_more: false,
            has_stored_submit: false,
            accepted_in_batch: HashSet::new(),
            phones_in_flight: Vec::new(),
        }
    }

    pub fn commit(&mut self, jobs: &'a [Job], may_send: bool) -> Result<()> {
        let in_flight = self.connections.iter().flat_map(|(_, connection)| connection.in_flight.values());
        let finishing = jobs
            .iter()
            .filter_map(|job| if let Job::Finished(purpose, _) = job { Some(purpose) } else { None });
        self.phones_in_flight.extend(in_flight.chain(finishing).filter_map(|purpose| match purpose {
            Purpose::Submit(sending) => Some((sending.phone?, sending.client.as_str())),
            _ => None,
        }));
        self.store.begin()?;
        jobs.iter().try_for_each(|job| self.run(job))?;
        self.config.providers.iter().try_for_each(|provider| self.release_receipts(provider))?;
        self.expire()?;
        self.prune()?;
        if may_send {
            self.forward()?;
            self.deliver()?;
        }
        if self.connections.have_changed {
            self.store.set_note("binds", &serde_json::json!(self.connections.snapshot()).to_string())?;
        }
        self.store.commit()
    }

    fn run(&mut self, job: &Job) -> Result<()> {
        match job {
            Job::Submit(requester, submission) => self.accept(requester, submission),
            Job::FollowUp(requester, client, request) => self.follow_up(requester, client, request.as_pdu()),
            Job::Deliver(requester, provider, pdu) => self.take_delivery(requester, provider, pdu.as_pdu()),
            Job::Finished(Purpose::Submit(sending), outcome) => self.submit_finished(sending, outcome),
            Job::Refused(sending, status, verdict) => self.refused(sending, *status, *verdict),
            Job::LateResponse(sending, response) => {
                self.late_response(sending, response.as_pdu())?;
                self.reconsider_ambiguous_receipts(sending.provider, sending.sent_at)
            }
            Job::Judged { provider, is_set_aside, text } => {
                self.store.add_judgement(&provider.name, self.now, *is_set_aside, text)
            }
            Job::Finished(Purpose::Poll { provider, id }, outcome) => {
                self.poll_finished(provider, *id, outcome)
            }
            Job::Finished(Purpose::Relay { provider, id, requester }, outcome) => {
                self.relay_finished(requester, provider, *id, outcome)
            }
            Job::Finished(Purpose::Delivery { row, client, message }, outcome) => {
                self.delivery_finished(*row, client, *message, outcome)
            }
            Job::ReceiverUp(client) => self.retry_now(client),
            Job::ReceiverDown(client, connection) => self.release_deliveries(client, *connection),
            Job::Recover => self.recover(),
        }
    }

    pub fn respond(&mut self, requester: &Requester, response: PduBuf) {
        self.effects.push(Effect::Respond(requester.clone(), response));
    }

    /// Adds a line to what `trace` shows for the message.
    pub fn trace(&self, id: i64, text: &str) -> Result<()> {
        self.add_event(id, "note", text)
    }

    /// Like [`trace`](Self::trace), for what a provider may repeat without end.
    pub fn trace_once(&self, id: i64, text: &str) -> Result<()> {
        match self.store.count("SELECT count(*) FROM events WHERE message = ? AND text = ?", (id, text))? {
            0 => self.trace(id, text),
            _ => Ok(()),
        }
    }

    pub fn add_event(&self, id: i64, kind: &str, text: &str) -> Result<()> {
        let sql = "INSERT INTO events (message, at, kind, text) VALUES (?, ?, ?, ?)";
        self.store.run(sql, (id, self.now, kind, text)).map(drop)
    }
}
