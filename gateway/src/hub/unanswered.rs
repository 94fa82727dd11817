//! Messages whose response was lost: they are sent again, unless the response turns up after all.

use smpp_workbench::pdu::{MessageState, Pdu, status};
use smpp_workbench::session::{self, Unknown};

use super::batch::Batch;
use super::channel::Sending;
use super::responses::{id_and_key, retry_delay};
use crate::store::{Message, Result, Stage, phone_key};

/// A message that goes unanswered this often is given up: it may be what breaks the connection.
const MAX_LOST_RESPONSES: u32 = 5;

impl Batch<'_> {
    pub fn unanswered(&mut self, message: &Message, sending: &Sending, unknown: Unknown) -> Result<()> {
        let (name, is_drop) = (&sending.provider.name, unknown == Unknown::Closed);
        self.record_lost_submit(message)?;
        if message.lost_responses + 1 >= MAX_LOST_RESPONSES {
            self.trace(
                message.id,
                &format!("Given up: it went out {MAX_LOST_RESPONSES} times and was never answered."),
            )?;
            return self.finish_and_report(message, MessageState::Unknown, 0);
        }
        let cause = if is_drop {
            "The connection ended before the response came.\nIt goes again on its own, in case it was the cause."
                .to_owned()
        } else {
            format!(
                "No response came in time.\nIt stays with {name}, which may yet answer, and is queued again."
            )
        };
        self.trace_possible_duplicate(message, &cause)?;
        let lane = if is_drop { &message.lane } else { name };
        self.store.run(
            "UPDATE messages SET doubts = doubts + 1, drops = drops + ?1, tied = tied OR NOT ?1, lane = ?2 WHERE id = ?3",
            (is_drop, lane, message.id),
        )?;
        // Other messages go first, and show whether the provider or this message is at fault.
        let has_other_route = || is_drop && self.connections.choose(lane, self.now).is_some();
        if message.lost_responses > 0 || (sending.is_probe && !has_other_route()) {
            self.step_aside(message, retry_delay(message.lost_responses))?;
        }
        self.backlog.wake(lane, &message.client);
        self.requeue(message)
    }

    /// The provider may have taken this sending, so a receipt with any id may be about it.
    pub fn record_lost_submit(&self, message: &Message) -> Result<()> {
        let sql =
            "INSERT INTO lost_submits (message, provider, phone, sent_at, lost_at) VALUES (?, ?, ?, ?, ?)";
        let phone = phone_key(message.submit());
        self.store.run(sql, (message.id, &message.provider, phone, message.sent_at, self.now)).map(drop)
    }

    pub fn trace_possible_duplicate(&self, message: &Message, cause: &str) -> Result<()> {
        let (id, provider) = (message.id, message.provider.as_deref().unwrap_or_default());
        tracing::warn!(id, provider, cause, "message may be sent twice");
        self.add_event(id, "doubt", &format!("Possible duplicate: {provider} may have taken it. {cause}"))
    }

    /// Takes the response to a sending that had been given up for lost.
    pub fn late_response(&mut self, sending: &Sending, response: Pdu) -> Result<()> {
        let name = &sending.provider.name;
        let messages = sending.ids.iter().filter_map(|&id| self.store.message(id).transpose());
        let messages: Vec<Message> = messages.collect::<Result<_>>()?;
        if let Some(code) = session::refusal(response) {
            let text = format!("{name} has since refused that copy, with {}.", status::describe(code));
            for message in &messages {
                self.withdraw_doubt(message, sending)?;
                self.trace(message.id, &text)?;
                self.untie_if_certain(message)?;
            }
            return Ok(());
        }
        let (provider_id, key) = id_and_key(sending.provider, response);
        if messages.iter().any(|message| message.accepted_at.is_some()) {
            return self.accepted_twice(sending, &provider_id);
        }
        for message in &messages {
            self.withdraw_doubt(message, sending)?;
            if message.stage == Stage::Sending {
                self.record_lost_submit(message)?;
                self.trace_possible_duplicate(
                    message,
                    "It had gone out again when the first response came.",
                )?;
            }
            // One that has ended keeps its state, but its receipt can now be matched, and may correct that state.
            self.store.run(
                "UPDATE messages SET state = iif(state = 'done', state, 'sending'), carrier = ?, sent_at = ?,
                                     provider_sequence = ?, provider_id = ?, provider_key = ?, accepted_at = ?
                 WHERE id = ?",
                (
                    sending.ids.first(),
                    sending.sent_at,
                    response.sequence_number(),
                    &provider_id,
                    &key,
                    self.now,
                    message.id,
                ),
            )?;
        }
        let ids: Vec<i64> = messages.iter().filter(|it| it.is_waiting()).map(|it| it.id).collect();
        match (key, messages.first()) {
            _ if !ids.is_empty() => self.accepted(&Sending { ids, ..sending.clone() }, response),
            (Some(key), Some(first)) => {
                self.store.check_id_reuse(name, first.id, self.now)?;
                self.adopt_early_receipts(sending.provider, &key, first.id)
            }
            _ => Ok(()),
        }
    }

    /// It is now known what became of this sending.
    fn withdraw_doubt(&self, message: &Message, sending: &Sending) -> Result<()> {
        let sql = "DELETE FROM lost_submits WHERE message = ? AND sent_at = ? RETURNING lost_at";
        for (lost_at,) in self.store.rows::<(u64,)>(sql, (message.id, sending.sent_at))? {
            let sql = "UPDATE events SET kind = 'note' WHERE message = ? AND at = ? AND kind = 'doubt'";
            self.store.run(sql, (message.id, lost_at))?;
            self.store.run("UPDATE messages SET doubts = max(doubts - 1, 0) WHERE id = ?", [message.id])?;
        }
        Ok(())
    }

    /// Frees a message for any route, once every copy is known to have been refused.
    fn untie_if_certain(&mut self, message: &Message) -> Result<()> {
        self.store.run("UPDATE messages SET tied = 0 WHERE id = ? AND doubts = 0", [message.id])?;
        match (self.store.message(message.id)?, message.long_id) {
            (_, Some(long_id)) => self.unpin_if_unsent(long_id),
            (Some(message), None) if message.is_waiting() => self.reroute(&message),
            _ => Ok(()),
        }
    }
}
