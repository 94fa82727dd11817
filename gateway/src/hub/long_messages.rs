//! Keeps the parts of a long message together: one route, and one reference that is free on their phone.

use std::collections::HashSet;

use rusqlite::Row;
use smpp_workbench::message::{self, ArrivedPart, Placement};
use smpp_workbench::text::Concat;

use super::batch::Batch;
use super::channel::Submission;
use super::failed_parts::unreported_failure;
use crate::config::Provider;
use crate::routing;
use crate::store::{Message, Result, Stage};

/// A part that comes after a later one may be the start of a new message with the same reference. The client's next
/// submit would show that, so the part waits for it, this long at most.
const OUT_OF_ORDER_DELAY_MS: u64 = 1000;

pub struct LongMessage {
    pub id: i64,
    pub total: u8,
    /// The provider that all parts must take, once the first has gone out.
    pub provider: Option<String>,
    reference: Option<u16>,
    connection: u64,
    /// A part that is joining it may have to report an earlier part's failure.
    pub has_unreported_failure: bool,
}

impl TryFrom<&Row<'_>> for LongMessage {
    type Error = rusqlite::Error;

    fn try_from(row: &Row<'_>) -> Result<Self> {
        let (id, total, provider, reference, connection) = row.try_into()?;
        Ok(Self { id, total, provider, reference, connection, has_unreported_failure: false })
    }
}

impl Batch<'_> {
    pub fn long_message(&self, id: i64) -> Result<LongMessage> {
        let sql = "SELECT id, total, provider, reference, link FROM long_messages WHERE id = ?";
        self.store.first(sql, [id])?.ok_or(rusqlite::Error::QueryReturnedNoRows)
    }

    /// The long message that a new part belongs to, or a new one.
    pub fn long_message_for(&mut self, part: &Submission, concat: Concat) -> Result<LongMessage> {
        let submit = part.pdu.as_pdu();
        let (destination, source) = (routing::destination(submit), routing::source(submit));
        let (client, Concat { reference, total, .. }) = (part.client.name(), concat);
        let mut recent: Vec<LongMessage> = self.store.rows(
            "SELECT id, total, provider, reference, link FROM long_messages
             WHERE destination = ? AND client = ? AND client_reference = ? AND started_at >= ? AND source = ? AND total = ?
             ORDER BY started_at DESC, id DESC LIMIT 16",
            (&destination, client, reference, self.now.saturating_sub(self.config.parts_wait), &source, total),
        )?;
        // Two users of one account may pick the same reference. So each connection's latest long message is tried,
        // the part's own connection first.
        let mut connections = HashSet::new();
        recent.retain(|long| connections.insert(long.connection));
        recent.sort_by_key(|long| long.connection != part.connection);
        let mut misplaced = Vec::new();
        for mut long in recent {
            let mut held = self.store.parts(long.id)?;
            held.sort_by_key(|part| part.id);
            long.has_unreported_failure = unreported_failure(&held).is_some();
            let new = ArrivedPart { pdu: submit, concat, at: self.now, is_accepted: true };
            match message::place_part(&held.iter().filter_map(arrived_part).collect::<Vec<_>>(), &new) {
                Placement::Joins => return Ok(long),
                // A client whose connection dropped sends the part again that it got no response to.
                Placement::Repeats
                    if self.connections.get(long.connection).is_none() && !self.is_complete(&long)? =>
                {
                    return Ok(long);
                }
                Placement::Another { takes } if takes > 0 => {
                    misplaced = held.split_off(held.len().saturating_sub(takes));
                    misplaced.retain(|it| {
                        it.connection == part.connection && matches!(it.stage, Stage::Queued | Stage::Held)
                    });
                    if !misplaced.is_empty() {
                        break;
                    }
                }
                _ => {}
            }
        }
        let id = self.store.insert(
            "INSERT INTO long_messages (destination, client, client_reference, started_at, source, total, link)
             VALUES (?, ?, ?, ?, ?, ?, ?)",
            (&destination, client, reference, self.now, &source, total, part.connection),
        )?;
        for earlier in misplaced {
            self.store.run("UPDATE messages SET long_id = ? WHERE id = ?", (id, earlier.id))?;
            self.reroute(&earlier)?;
        }
        Ok(LongMessage {
            id,
            total,
            provider: None,
            reference: None,
            connection: part.connection,
            has_unreported_failure: false,
        })
    }

    /// Delays the unsent parts if the one just stored has come after a later one.
    pub fn delay_if_out_of_order(&mut self, client: &str, long: &LongMessage, concat: Concat) -> Result<()> {
        let sql = "UPDATE messages INDEXED BY parts SET turn = ?1
                   WHERE long_id = ?2 AND state IN ('queued', 'held') AND throttles = 0
                   AND EXISTS (SELECT 1 FROM messages WHERE long_id = ?2 AND part > ?3)";
        if self.store.run(sql, (self.now + OUT_OF_ORDER_DELAY_MS, long.id, concat.index))? > 0 {
            self.backlog.delayed_long_messages.insert(client.to_owned(), long.id);
        }
        Ok(())
    }

    /// Gives delayed parts their places in the queue back, so that the client's next submit does not overtake them.
    pub fn end_delay(&mut self, client: &str) -> Result<()> {
        let Some(long_id) = self.backlog.delayed_long_messages.remove(client) else { return Ok(()) };
        let sql = "UPDATE messages INDEXED BY parts SET turn = received_at
                   WHERE long_id = ? AND state IN ('queued', 'held') AND throttles = 0";
        self.store.run(sql, [long_id]).map(drop)
    }

    fn is_complete(&self, long: &LongMessage) -> Result<bool> {
        let count =
            self.store.count("SELECT count(DISTINCT part) FROM messages WHERE long_id = ?", [long.id])?;
        Ok(count == u64::from(long.total))
    }

    /// Puts held parts back in the queue, once the last has come.
    pub fn release_parts(&mut self, long: &LongMessage) -> Result<()> {
        if !self.is_complete(long)? {
            return Ok(());
        }
        let released: Vec<(String, String)> = self.store.rows(
            "UPDATE messages SET state = 'queued', due_at = expires_at WHERE long_id = ? AND state = 'held'
             RETURNING lane, client",
            [long.id],
        )?;
        released.iter().for_each(|(lane, client)| self.backlog.wake(lane, client));
        Ok(())
    }

    /// All the parts in order, for a provider that takes them as one. If some are missing, holds the rest.
    pub fn parts_to_join(&self, long: &LongMessage) -> Result<Option<Vec<Message>>> {
        let mut parts = self.store.parts(long.id)?;
        parts.retain(|part| matches!(part.stage, Stage::Queued | Stage::Held));
        if parts.chunk_by(|a, b| a.part == b.part).count() == usize::from(long.total) {
            return Ok(Some(parts));
        }
        self.store.run(
            "UPDATE messages SET state = 'held', due_at = min(expires_at, ?) WHERE long_id = ? AND state = 'queued'",
            (self.now + self.config.parts_wait, long.id),
        )?;
        Ok(None)
    }

    /// Binds all parts to this provider, and gives the reference that they go out with.
    pub fn pin_to_provider(
        &mut self,
        long: &LongMessage,
        part: &Message,
        provider: &Provider,
    ) -> Result<u16> {
        if let (Some(_), Some(reference)) = (&long.provider, long.reference) {
            return Ok(reference);
        }
        // Counting for each phone keeps even 8-bit references apart for 256 messages.
        let reference = self.store.count(
            "INSERT INTO phones (destination, reference, used_at) VALUES (?1, abs(random() % 256), ?2)
             ON CONFLICT DO UPDATE SET reference = (reference + 1) % 65536, used_at = ?2 RETURNING reference",
            (routing::destination(part.submit()), self.now),
        )? as u16;
        let name = &provider.name;
        self.store.run(
            "UPDATE long_messages SET provider = ?, reference = ? WHERE id = ?",
            (name, reference, long.id),
        )?;
        self.store.run(
            "UPDATE messages INDEXED BY parts SET lane = ?, state = 'queued', due_at = expires_at
             WHERE long_id = ? AND state IN ('queued', 'held')",
            (name, long.id),
        )?;
        self.backlog.wake(name, &part.client);
        Ok(reference)
    }

    /// Lets a long message take another route, if its provider has accepted none of it and owes no response.
    pub fn unpin_if_unsent(&mut self, long_id: i64) -> Result<()> {
        let sql = "SELECT count(*) FROM messages WHERE long_id = ? AND (state = 'sending' OR tied OR accepted_at IS NOT NULL)";
        if self.store.count(sql, [long_id])? > 0 {
            return Ok(());
        }
        self.store.run("UPDATE long_messages SET provider = NULL WHERE id = ?", [long_id])?;
        self.store
            .parts(long_id)?
            .iter()
            .filter(|part| part.is_waiting())
            .try_for_each(|part| self.reroute(part))
    }
}

fn arrived_part(part: &Message) -> Option<ArrivedPart<'_>> {
    let pdu = part.submit();
    Some(ArrivedPart { pdu, concat: message::concat(pdu)?, at: part.received_at, is_accepted: true })
}
