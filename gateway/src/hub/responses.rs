//! Records what a provider has answered to a message.

use smpp_workbench::pdu::{MessageState, Pdu, key, status};
use smpp_workbench::session::Outcome;

use super::batch::Batch;
use super::channel::{Sending, Verdict};
use super::refusals::{self, Blame};
use crate::config::Provider;
use crate::store::{Message, Result, Stage};
use crate::{report, routing};

/// A message that is throttled this often steps aside: the limit may be its phone's alone.
const MAX_THROTTLES_IN_FRONT: u32 = 3;
/// How long a message steps aside. The time doubles with each failure, to about a minute.
const FIRST_RETRY_MS: u64 = 500;
const MAX_DOUBLINGS: u32 = 7;

pub fn retry_delay(failures: u32) -> u64 {
    FIRST_RETRY_MS << failures.min(MAX_DOUBLINGS)
}

/// The id that a response gives, and the key by which receipts find it.
pub fn id_and_key(provider: &Provider, response: Pdu) -> (String, Option<String>) {
    let id = response.get(key::MESSAGE_ID).unwrap_or_default().into_owned();
    // An id such as "-" has no key and matches no receipt, but its reuse must still be found.
    let key = provider.id_rule.response_key(&id).or_else(|| (!id.is_empty()).then(|| format!("?{id}")));
    (id, key)
}

impl Batch<'_> {
    pub fn submit_finished(&mut self, sending: &Sending, outcome: &Outcome) -> Result<()> {
        let (provider, name) = (sending.provider, &sending.provider.name);
        let refusal = match outcome {
            Outcome::Answered(response) => match refusals::read(provider, response.as_pdu()) {
                None => return self.accepted(sending, response.as_pdu()),
                refusal => refusal,
            },
            _ => None,
        };
        for message in self.still_in_flight(sending)? {
            if !matches!(outcome, Outcome::NotSent(_)) {
                self.trace_failed_sending(&message, sending)?;
            }
            match (refusal, outcome) {
                (Some((status, Blame::Load)), _) => self.retry_later(&message, name, status)?,
                (Some((status, blame)), _) => {
                    let is_kept = blame != Blame::Message && !provider.failover;
                    let why = if is_kept { "\nIts failover is off, so no other route is tried." } else { "" };
                    self.fail(&message, status, &(refused_by(name, status) + why))?;
                }
                (_, Outcome::Unknown(unknown)) => self.unanswered(&message, sending, *unknown)?,
                _ => self.requeue(&message)?,
            }
        }
        Ok(())
    }

    /// A message's own columns hold only its latest sending, so the first to each provider is kept as an event.
    fn trace_failed_sending(&self, message: &Message, sending: &Sending) -> Result<()> {
        let sql = "INSERT INTO events (message, at, kind, text) SELECT ?1, ?2, 'note', ?3
                   WHERE NOT EXISTS (SELECT 1 FROM events WHERE message = ?1 AND text = ?3)";
        self.store.run(sql, (message.id, sending.sent_at, report::sent_to(&sending.provider.name))).map(drop)
    }

    /// Its messages, but for those that a late response to an earlier sending has settled meanwhile.
    fn still_in_flight(&self, sending: &Sending) -> Result<Vec<Message>> {
        let messages = sending.ids.iter().filter_map(|&id| self.store.message(id).transpose());
        messages.filter(|it| it.as_ref().map_or(true, |it| it.stage == Stage::Sending)).collect()
    }

    pub fn accepted(&mut self, sending: &Sending, response: Pdu) -> Result<()> {
        let (provider, name) = (sending.provider, &sending.provider.name);
        let (provider_id, key) = id_and_key(provider, response);
        let waited = self.now.saturating_sub(sending.sent_at);
        for (index, &id) in sending.ids.iter().enumerate() {
            let first_poll = (sending.poll && index == 0).then_some(self.now + provider.poll_every);
            let changed = self.store.run(
                "UPDATE messages SET state = 'accepted', provider_sequence = ?, provider_id = ?, provider_key = ?,
                                     accepted_at = ?, due_at = ? WHERE id = ? AND state = 'sending'",
                (response.sequence_number(), &provider_id, &key, self.now, first_poll, id),
            )?;
            if changed == 0 {
                return self.accepted_twice(sending, &provider_id);
            }
            if waited > provider.response_time {
                let seconds = waited as f64 / 1000.0;
                self.trace(
                    id,
                    &format!("The response from {name} came late, after {seconds:.1} s, and counts."),
                )?;
            }
            self.backlog.waiting.remove(&sending.client);
            self.accepted_in_batch.insert(id);
            tracing::debug!(id, provider = name, provider_id, "message accepted");
        }
        match (key, sending.ids.first()) {
            (Some(key), Some(&first)) => {
                self.store.check_id_reuse(name, first, self.now)?;
                self.adopt_early_receipts(provider, &key, first)
            }
            _ => Ok(()),
        }
    }

    pub fn accepted_twice(&self, sending: &Sending, provider_id: &str) -> Result<()> {
        let name = &sending.provider.name;
        let text = format!("Sent twice: {name} also accepted another copy, with the id {provider_id}.");
        sending.ids.iter().try_for_each(|&id| self.trace(id, &text))
    }

    fn retry_later(&mut self, message: &Message, provider: &str, status: u32) -> Result<()> {
        let is_early = message.throttles < MAX_THROTTLES_IN_FRONT;
        let stays_in_front = is_early && status != status::ESME_RMSGQFUL;
        if is_early {
            self.trace(
                message.id,
                &format!("Put off by {provider} with {}. Queued again.", status::describe(status)),
            )?;
        }
        self.store.run(
            "UPDATE messages SET throttles = throttles + 1, turn = iif(?, turn, ?) WHERE id = ?",
            (stays_in_front, self.now + retry_delay(message.throttles), message.id),
        )?;
        self.requeue(message)
    }

    /// Sends a refused message on to its next route, if the refusal was about the provider and it may move.
    pub fn refused(&mut self, sending: &Sending, status: u32, verdict: Verdict) -> Result<()> {
        let name = &sending.provider.name;
        for message in self.still_in_flight(sending)? {
            self.trace_failed_sending(&message, sending)?;
            let lane = self.open_lane(&message);
            let obstacle = match verdict {
                Verdict::AboutMessage => Some(
                    "That status names no cause. It has accepted other messages lately, so the gateway guesses that the \
                     refusal is about this one, and tries no other route.\n\
                     If the status means that the account cannot send, add it to the provider's failover_statuses.",
                ),
                _ => self.obstacle_to_moving(&message, &lane, name)?,
            };
            if let Some(obstacle) = obstacle {
                self.fail(&message, status, &format!("{}\n{obstacle}", refused_by(name, status)))?;
                continue;
            }
            let why = match verdict {
                Verdict::RefusesAll => "It refuses every message",
                Verdict::AcceptsNothing => "It has accepted no message lately",
                _ => "That status is about the provider",
            };
            let story = format!("{why}, and nothing was sent, so this one is queued for the next route.");
            self.trace_once(message.id, &format!("{}\n{story}", refused_by(name, status)))?;
            let sql = "UPDATE messages SET refused_by = coalesce(refused_by || ',', '') || ?1
                       WHERE (id = ?2 OR long_id = ?3) AND NOT instr(',' || coalesce(refused_by, '') || ',', ',' || ?1 || ',')";
            self.store.run(sql, (name, message.id, message.long_id))?;
            if verdict == Verdict::RefusesAll && self.connections.choose(&lane, self.now).is_none() {
                // Another message makes the next probe, in case this one is at fault too.
                self.step_aside(&message, 0)?;
            }
            self.requeue(&message)?;
            if message.long_id.is_none()
                && let Some(requeued) = self.store.message(message.id)?
            {
                self.reroute(&requeued)?;
            }
        }
        Ok(())
    }

    fn obstacle_to_moving(&self, message: &Message, lane: &str, from: &str) -> Result<Option<&'static str>> {
        let parts = message.long_id.map(|id| self.store.parts(id)).transpose()?.unwrap_or_default();
        let mut others = routing::providers_of(lane).filter(|&name| name != from && !name.is_empty());
        Ok(if message.is_tied || parts.iter().any(|part| part.is_tied) {
            Some("It may have taken an earlier copy, so no other route is tried.")
        } else if parts.iter().any(|part| !part.is_waiting()) {
            Some("A long message cannot change its route after its first part.")
        } else if others.all(|name| message.was_refused_by(name)) {
            Some("No other route is left.")
        } else {
            None
        })
    }

    /// Ends a message as rejected. Its receipt gives the `command_status` as `err`.
    pub fn fail(&mut self, message: &Message, status: u32, story: &str) -> Result<()> {
        self.trace(message.id, story)?;
        self.finish_and_report(message, MessageState::Rejected, status)
    }
}

fn refused_by(provider: &str, status: u32) -> String {
    format!("Refused by {provider} with {}.", status::describe(status))
}
