//! Stores a client's message and gives it its id.

use smpp_workbench::message;
use smpp_workbench::pdu::{key, status};
use workbench::relay::Refusal;

use super::batch::Batch;
use super::channel::{Requester, Submission};
use crate::config::Client;
use crate::store::{Result, client_id};

impl Batch<'_> {
    pub fn accept(&mut self, requester: &Requester, submission: &Submission) -> Result<()> {
        if let Some(refusal) = self.over_limit(submission.client) {
            self.respond(requester, requester.refusal(&refusal));
            return Ok(());
        }
        let (client, submit) = (submission.client.name(), submission.pdu.as_pdu());
        self.end_delay(client)?;
        let concat = message::concat(submit);
        let long = concat.map(|concat| self.long_message_for(submission, concat)).transpose()?;
        let lane = long.as_ref().and_then(|long| long.provider.as_ref()).unwrap_or(&submission.lane);
        let has_short_id = requester.dialect.needs_short_ids();
        let id = self.store.insert(
            "INSERT INTO messages (client, client_sequence, link, pdu, received_at, turn, expires_at, due_at,
                                   state, lane, long_id, part, has_short_id)
             VALUES (?1, ?2, ?3, ?4, ?5, ?5, ?6, ?6, 'queued', ?7, ?8, ?9, ?10)",
            (
                client,
                submit.sequence_number(),
                submission.connection,
                submit.bytes(),
                self.now,
                submission.expires_at,
                lane,
                long.as_ref().map(|long| long.id),
                concat.map(|concat| concat.index),
                has_short_id,
            ),
        )?;
        self.backlog.wake(lane, client);
        self.backlog.waiting.add(client);
        if let (Some(long), Some(concat)) = (&long, concat) {
            self.delay_if_out_of_order(client, long, concat)?;
            self.release_parts(long)?;
            if long.has_unreported_failure {
                self.report_failed_part(long.id)?;
            }
        }
        tracing::debug!(id, client, lane, "message received");
        self.has_stored_submit = true;
        let response =
            requester.response(status::ESME_ROK).with_field(key::MESSAGE_ID, &client_id(id, has_short_id));
        self.respond(requester, response.unwrap_or_else(|_| requester.response(status::ESME_RSYSERR)));
        Ok(())
    }

    fn over_limit(&self, client: &Client) -> Option<Refusal> {
        let most = client.max_queued;
        let reason = if self.backlog.waiting.of(client.name()) >= most {
            format!("This account has {most} messages queued, which is its limit.")
        } else if self.backlog.undelivered.of(client.name()) >= most {
            format!("This account has {most} receipts waiting. Bind as a receiver to collect them.")
        } else {
            return None;
        };
        Some(Refusal::new(status::ESME_RMSGQFUL, reason))
    }
}
