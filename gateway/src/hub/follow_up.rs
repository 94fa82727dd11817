//! `query_sm` and `cancel_sm`: a client's own, and the gateway's polls of providers that send no receipts.

use smpp_workbench::message::{StateReport, follow_up};
use smpp_workbench::pdu::{MessageState, Pdu, PduBuf, command, key, status};
use smpp_workbench::session::{self, Outcome};
use workbench::relay;

use super::batch::Batch;
use super::channel::{ConnectionId, Purpose, Requester};
use super::connections::Effect;
use super::outcome::{Applied, err_text};
use crate::config::{Client, Provider};
use crate::store::{Message, Result, Stage, select_messages};

/// Clients' requests that may wait at one provider, so that a flood of them leaves room for messages.
const MAX_RELAYS: usize = 16;
/// How long after its validity a message is still asked about.
const POLL_GRACE_MS: u64 = 60 * 60_000;

impl Batch<'_> {
    pub fn follow_up(&mut self, requester: &Requester, client: &Client, request: Pdu) -> Result<()> {
        let found = self.store.message_known_as(&request.get(key::MESSAGE_ID).unwrap_or_default())?;
        // Another client's message gets the same answer as one that does not exist.
        let Some(message) = found.filter(|message| message.client == client.name()) else {
            self.respond(requester, requester.response(status::ESME_RINVMSGID));
            return Ok(());
        };
        let relayed = if message.stage == Stage::Accepted && !self.store.is_id_reused(message.id)? {
            self.relay(requester, &message)
        } else {
            Err(None)
        };
        let Err(objection) = relayed else { return Ok(()) };
        let response = match message.stage {
            _ if requester.command_id() == command::QUERY_SM => known_state(requester, &message),
            Stage::Queued | Stage::Held => {
                self.cancelled(&message)?;
                requester.response(status::ESME_ROK)
            }
            // The parts of a joined message are all cancelled with the first.
            Stage::Done if message.outcome == Some(MessageState::Deleted) && message.long_id.is_some() => {
                requester.response(status::ESME_ROK)
            }
            _ => requester.response(objection.unwrap_or(status::ESME_RCANCELFAIL)),
        };
        self.respond(requester, response);
        Ok(())
    }

    /// Passes the request to the message's provider. If it cannot, the error may hold a status that says why.
    fn relay(&mut self, requester: &Requester, message: &Message) -> Result<(), Option<u32>> {
        let provider = message.provider.as_ref().and_then(|name| self.config.provider(name)).ok_or(None)?;
        let (id, connection) = self.connections.transmitter(&provider.name).ok_or(None)?;
        let planned =
            self.effects.iter().filter(|effect| matches!(effect, Effect::Request(to, ..) if *to == id));
        if connection.relays() + planned.count() >= MAX_RELAYS {
            return Err(Some(status::ESME_RTHROTTLED));
        }
        let request = self.request_about(message, requester.command_id(), provider).ok_or(None)?;
        let purpose = Purpose::Relay { provider, id: message.id, requester: requester.clone() };
        self.effects.push(Effect::Request(id, purpose, request));
        Ok(())
    }

    /// With the provider's id, and the addresses as the provider was given them.
    fn request_about(&self, message: &Message, command_id: u32, provider: &Provider) -> Option<PduBuf> {
        let write = if command_id == command::QUERY_SM { follow_up::query } else { follow_up::cancel };
        // It may have gone out under rules that were less strict, and must still be followed to its end.
        let adapted = relay::adapt(&provider.profile, &[message.submit()], self.now);
        let sent = adapted.as_ref().map_or(message.submit(), |adapted| adapted.pdu.as_pdu());
        let request = write(sent, message.provider_id.as_ref()?).ok()?;
        Some(relay::adapt(&provider.profile, &[request.as_pdu()], self.now).ok()?.pdu)
    }

    pub fn relay_finished(
        &mut self,
        requester: &Requester,
        provider: &Provider,
        id: i64,
        outcome: &Outcome,
    ) -> Result<()> {
        let Some(message) = self.store.message(id)? else {
            self.respond(requester, requester.response(status::ESME_RINVMSGID));
            return Ok(());
        };
        let response = match (requester.command_id(), outcome) {
            (command::QUERY_SM, Outcome::Answered(response)) if outcome.is_accepted() => {
                if provider.is_polled() {
                    self.poll_finished(provider, id, outcome)?;
                }
                response_for_client(response, provider, &message)
                    .unwrap_or_else(|| known_state(requester, &message))
            }
            (command::QUERY_SM, _) => known_state(requester, &message),
            _ if outcome.is_accepted() => {
                let open =
                    self.store.sent_with(message)?.into_iter().filter(|it| it.stage == Stage::Accepted);
                open.into_iter().try_for_each(|message| self.cancelled(&message))?;
                requester.response(status::ESME_ROK)
            }
            (_, Outcome::Answered(response)) => {
                requester.response(session::refusal(response.as_pdu()).unwrap_or(status::ESME_RCANCELFAIL))
            }
            _ => requester.response(status::ESME_RCANCELFAIL),
        };
        self.respond(requester, response);
        Ok(())
    }

    fn cancelled(&mut self, message: &Message) -> Result<()> {
        self.trace(message.id, "Cancelled by its client.")?;
        self.set_state(message, StateReport::CANCELLED, Some(&err_text(0)))?;
        self.send_own_receipt(message, MessageState::Deleted, 0)
    }

    /// Sends up to `most` of the polls that are due, and says how many.
    pub fn poll(
        &mut self,
        provider: &'static Provider,
        connection: ConnectionId,
        most: usize,
    ) -> Result<usize> {
        let due: Vec<Message> = self.store.rows(
            select_messages!(
                "WHERE state = 'accepted' AND provider = ? AND due_at <= ? ORDER BY due_at LIMIT ?"
            ),
            (&provider.name, self.now, most),
        )?;
        let count = due.len();
        for message in due {
            let is_reused = self.store.is_id_reused(message.id)?;
            let Some(query) =
                self.request_about(&message, command::QUERY_SM, provider).filter(|_| !is_reused)
            else {
                self.give_up_polling(message)?;
                continue;
            };
            let age = self.now.saturating_sub(message.received_at);
            let next = self.now + follow_up::poll_gap_ms(age, provider.poll_every);
            self.store.run("UPDATE messages SET due_at = ? WHERE id = ?", (next, message.id))?;
            self.effects.push(Effect::Request(connection, Purpose::Poll { provider, id: message.id }, query));
        }
        Ok(count)
    }

    pub fn poll_finished(&mut self, provider: &Provider, id: i64, outcome: &Outcome) -> Result<()> {
        let Some(message) = self.store.message(id)? else { return Ok(()) };
        let is_open = message.stage == Stage::Accepted;
        if self.store.is_id_reused(id)? {
            return if is_open { self.give_up_polling(message) } else { Ok(()) };
        }
        let answer = match outcome {
            Outcome::Answered(response) if outcome.is_accepted() => {
                let response = response.as_pdu();
                Some((read_response(response, provider), response.get(key::ERROR_CODE).unwrap_or(0)))
            }
            _ => None,
        };
        let is_overdue = is_open && self.now > message.expires_at.saturating_add(POLL_GRACE_MS);
        match answer {
            Some((report, err)) if report.is_final() => self.apply_polled(message, report, err),
            _ if is_overdue => self.give_up_polling(message),
            Some((report, err))
                if is_open && report.state.is_some() && message.outcome != Some(report.effective_state()) =>
            {
                self.apply_polled(message, report, err)
            }
            _ => Ok(()),
        }
    }

    fn apply_polled(&mut self, message: Message, report: StateReport, err: u32) -> Result<()> {
        for message in self.store.sent_with(message)? {
            if self.apply_report(&message, report, Some(&err_text(err)))? == Applied::News {
                if report.is_final() {
                    self.trace(message.id, "The outcome came from query_sm.")?;
                }
                self.send_own_receipt(&message, report.effective_state(), err)?;
            }
        }
        Ok(())
    }

    fn give_up_polling(&mut self, message: Message) -> Result<()> {
        for message in self.store.sent_with(message)? {
            self.trace(message.id, "Polling has ended without a final state.")?;
            if message.outcome == Some(MessageState::Accepted) {
                self.store.run("UPDATE messages SET due_at = NULL WHERE id = ?", [message.id])?;
            } else {
                self.finish_and_report(&message, MessageState::Unknown, 0)?;
            }
        }
        Ok(())
    }
}

fn read_response(response: Pdu, provider: &Provider) -> StateReport {
    StateReport::of_query_response(response, provider.profile.version, &provider.profile)
}

/// The provider's `query_sm_resp` with the client's id, unless it names no state. The client does not know the
/// provider's profile, so a failure that will be retried is passed on as `ENROUTE`.
fn response_for_client(response: &PduBuf, provider: &Provider, message: &Message) -> Option<PduBuf> {
    let report = Some(read_response(response.as_pdu(), provider)).filter(|report| report.state.is_some())?;
    let response = response.clone().with_field(key::MESSAGE_ID, &message.client_id()).ok()?;
    response.with_field(key::MESSAGE_STATE, report.effective_state().code()).ok()
}

/// The `query_sm_resp` from what the gateway knows itself.
fn known_state(requester: &Requester, message: &Message) -> PduBuf {
    let state = message.outcome.unwrap_or(MessageState::Enroute);
    let error_code = message.err.as_ref().and_then(|err| err.parse().ok()).unwrap_or(0);
    follow_up::query_response(&message.client_id(), state, message.done_at, error_code)
        .unwrap_or_else(|_| requester.response(status::ESME_RQUERYFAIL))
}
