//! Expires queued messages and prunes old rows, a few hundred in each batch.

use smpp_workbench::pdu::{MessageState, status};

use super::batch::Batch;
use crate::store::{Message, Result, Stage, select_messages};

const STEP: usize = 500;
const PRUNE_EVERY_MS: u64 = 60_000;

#[derive(Clone, Copy, Default)]
pub struct Pruning {
    next_at: u64,
    /// How far this round has come. Old messages that still wait are passed over.
    after_message: i64,
}

impl Batch<'_> {
    pub fn expire(&mut self) -> Result<()> {
        let due: Vec<Message> = self.store.rows(
            select_messages!("WHERE state IN ('queued', 'held') AND due_at <= ? ORDER BY due_at LIMIT ?"),
            (self.now, STEP),
        )?;
        self.has_more |= due.len() == STEP;
        for message in due {
            if message.stage == Stage::Held && message.expires_at > self.now {
                let story = "Refused by the gateway. Its provider takes a long message only whole, and a part never came.";
                self.fail(&message, status::ESME_RSUBMITFAIL, story)?;
            } else {
                self.trace(message.id, "Its validity ended while it was queued.")?;
                self.finish_and_report(&message, MessageState::Expired, 0)?;
            }
        }
        Ok(())
    }

    pub fn prune(&mut self) -> Result<()> {
        if self.now < self.pruning.next_at {
            return Ok(());
        }
        let steps =
            [self.prune_messages()?, self.prune_outbox()?, self.prune_strays()?, self.prune_phones()?];
        if steps.contains(&STEP) {
            self.has_more = true;
        } else {
            self.store
                .prune_judgements(self.now.saturating_sub(self.config.keep + self.config.default_validity))?;
            let pause = PRUNE_EVERY_MS.min(self.config.keep).min(self.config.keep_undelivered);
            self.pruning = Pruning { next_at: self.now + pause, after_message: 0 };
        }
        Ok(())
    }

    fn prune_messages(&mut self) -> Result<usize> {
        let cutoff = self.now.saturating_sub(self.config.keep);
        let mut rows: Vec<(i64, u64, Option<i64>, bool)> = self.store.rows(
            "SELECT id, received_at, long_id,
                    (state = 'done' AND done_at < ?1)
                    OR (state = 'accepted' AND max(accepted_at, expires_at, coalesce(due_at, 0)) < ?1)
             FROM messages WHERE id > ?2 ORDER BY id LIMIT ?3",
            (cutoff, self.pruning.after_message, STEP),
        )?;
        rows.retain(|&(_, received_at, ..)| received_at < cutoff);
        for &(id, _, long_id, is_over) in &rows {
            self.pruning.after_message = id;
            if is_over && !self.is_proof_of_id_reuse(id)? {
                self.store.run("DELETE FROM messages WHERE id = ?", [id])?;
                self.store.run("DELETE FROM events WHERE message = ?", [id])?;
                self.store.run("DELETE FROM lost_submits WHERE message = ?", [id])?;
                self.store.run(
                    "DELETE FROM long_messages WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM messages WHERE long_id = ?1)",
                    [long_id],
                )?;
            }
        }
        Ok(rows.len())
    }

    /// Whether an older, open message has the same provider's id. Without this row it would get this one's receipts.
    fn is_proof_of_id_reuse(&self, id: i64) -> Result<bool> {
        let sql = "SELECT EXISTS (
            SELECT 1 FROM messages own JOIN messages older USING (provider_key, provider)
            WHERE own.id = ? AND older.state = 'accepted' AND (older.accepted_at, older.id) < (own.accepted_at, own.id))";
        Ok(self.store.count(sql, [id])? > 0)
    }

    fn prune_outbox(&mut self) -> Result<usize> {
        let dropped: Vec<(String,)> = self.store.rows(
            "DELETE FROM outbox WHERE id IN (SELECT id FROM outbox ORDER BY id LIMIT ?) AND stored_at < ? RETURNING client",
            (STEP, self.now.saturating_sub(self.config.keep_undelivered)),
        )?;
        dropped.iter().for_each(|(client,)| self.backlog.undelivered.remove(client));
        if !dropped.is_empty() {
            tracing::warn!(
                count = dropped.len(),
                "dropped deliveries that no client collected within keep_undelivered"
            );
        }
        Ok(dropped.len())
    }

    fn prune_strays(&self) -> Result<usize> {
        self.store.run(
            "DELETE FROM strays WHERE id IN (SELECT id FROM strays ORDER BY id LIMIT ?) AND stored_at < ?",
            (STEP, self.now.saturating_sub(self.config.keep_undelivered)),
        )
    }

    fn prune_phones(&self) -> Result<usize> {
        self.store.run(
            "DELETE FROM phones WHERE destination IN (SELECT destination FROM phones WHERE used_at < ? LIMIT ?)",
            (self.now.saturating_sub(self.config.keep.max(self.config.default_validity)), STEP),
        )
    }
}
