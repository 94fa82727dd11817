//! At the start: settles what was under way at a provider that has been renamed or removed.

use smpp_workbench::pdu::{MessageState, PduBuf, key};

use super::batch::Batch;
use crate::routing;
use crate::store::{Message, Result, Stage};

impl Batch<'_> {
    /// Says whether any provider was renamed.
    pub fn follow_renames(&mut self) -> Result<bool> {
        let renames = self.store.renames(self.config)?;
        self.store.rename_providers(&renames)?;
        for rename in &renames {
            tracing::info!(from = rename.from, to = rename.to, "provider renamed");
        }
        self.config.providers.iter().try_for_each(|provider| self.store.remember_account(provider))?;
        Ok(!renames.is_empty())
    }

    pub fn settle_removed_providers(&mut self) -> Result<()> {
        let (config, store) = (self.config, self.store);
        let is_gone = |name: &str| config.provider(name).is_none();
        for (long_id, name) in store.unfinished_long_messages(config, self.now)? {
            if is_gone(&name) {
                self.send_whole_again(long_id, &name)?;
            }
        }
        store.each_awaiting_receipt(is_gone, |id, name| {
            let Some(message) = store.message(id)? else { return Ok(()) };
            self.trace(id, &format!("{name} has left the configuration, so its outcome cannot be learnt."))?;
            self.finish_and_report(&message, MessageState::Unknown, 0)
        })
    }

    /// A phone may not join parts that come from two providers, so those that have gone out go again with the rest.
    fn send_whole_again(&mut self, long_id: i64, removed: &str) -> Result<()> {
        let parts = self.store.parts(long_id)?;
        // With no route it stays as it is, so that a slip in the configuration can be undone.
        if parts.iter().any(|part| routing::lane(self.config, part.submit(), self.now).is_err()) {
            return Ok(());
        }
        self.store.run("UPDATE long_messages SET provider = NULL WHERE id = ?", [long_id])?;
        let is_queued = |index| parts.iter().any(|it| it.part == index && it.stage != Stage::Done);
        for part in parts.iter().filter(|part| part.accepted_at.is_some()) {
            if part.stage == Stage::Accepted {
                self.store.run(
                    "UPDATE messages SET state = 'queued', due_at = expires_at, carrier = NULL, provider_id = NULL,
                                         provider_key = NULL, accepted_at = NULL, outcome = NULL, err = NULL
                     WHERE id = ?",
                    [part.id],
                )?;
            } else if part.outcome == Some(MessageState::Deleted) || is_queued(part.part) {
                continue;
            } else {
                self.queue_copy(part)?;
            }
            self.backlog.waiting.add(&part.client);
            let cause =
                "It has left the configuration before taking the other parts, so all go by another route.";
            tracing::warn!(id = part.id, provider = removed, cause, "message may be sent twice");
            self.add_event(
                part.id,
                "doubt",
                &format!("Possible duplicate: {removed} took this part. {cause}"),
            )?;
        }
        Ok(())
    }

    /// The part's client has had its outcome, so the copy asks for no receipt.
    fn queue_copy(&self, part: &Message) -> Result<()> {
        let silent = PduBuf::from_bytes(part.pdu.clone()).with_field(key::REGISTERED_DELIVERY, 0u8);
        let id = self.store.insert(
            "INSERT INTO messages (client, client_sequence, link, pdu, received_at, turn, expires_at, due_at, state,
                                   lane, long_id, part)
             SELECT client, client_sequence, link, ?, received_at, turn, expires_at, expires_at, 'queued', '', long_id,
                    part FROM messages WHERE id = ?",
            (silent.as_ref().map_or(&part.pdu[..], PduBuf::as_bytes), part.id),
        )?;
        self.trace(id, &format!("This is the gateway's own copy of message {}.", part.client_id()))
    }
}
