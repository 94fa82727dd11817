//! At the start: requeues what was in flight, and applies a changed configuration to what is stored.

use smpp_workbench::pdu::Pdu;

use super::batch::Batch;
use super::outbox::ANY_CONNECTION;
use crate::routing;
use crate::store::{Message, Result, select_messages};

/// Rows read at a time, so that memory does not follow the size of a table.
const PAGE: usize = 1000;

impl Batch<'_> {
    pub fn recover(&mut self) -> Result<()> {
        self.backlog.waiting = self.store.waiting()?.into();
        self.backlog.undelivered = self.store.undelivered()?.into();
        self.store.run("UPDATE outbox SET link = ?1, due_at = 0 WHERE link != ?1", [ANY_CONNECTION])?;

        let in_flight: Vec<Message> =
            self.store.rows(select_messages!("INDEXED BY in_flight WHERE state = 'sending'"), [])?;
        for message in in_flight {
            self.record_lost_submit(&message)?;
            self.trace_possible_duplicate(
                &message,
                "It was in flight when the gateway crashed or was stopped.",
            )?;
            self.requeue(&message)?;
        }

        let has_renamed = self.follow_renames()?;
        self.store.end_judgements(self.now)?;
        let routes = routing::fingerprint(self.config);
        if has_renamed || self.store.note("routes")?.as_ref() != Some(&routes) {
            self.settle_removed_providers()?;
            self.reroute_all()?;
            self.store.set_note("routes", &routes)?;
        }
        let queues: Vec<(String, String)> =
            self.store.rows("SELECT DISTINCT lane, client FROM messages WHERE state = 'queued'", [])?;
        queues.iter().for_each(|(lane, client)| self.backlog.wake(lane, client));
        self.route_strays_again(has_renamed)
    }

    fn reroute_all(&mut self) -> Result<()> {
        // A provider that has gone cannot answer for what it was sent.
        let names: Vec<_> = self.config.providers.iter().map(|provider| &provider.name).collect();
        self.store.run(
            "UPDATE messages SET tied = 0 WHERE id IN (SELECT message FROM lost_submits) AND tied
             AND provider NOT IN (SELECT value FROM json_each(?))",
            [serde_json::json!(names).to_string()],
        )?;
        let mut after = 0;
        loop {
            let page: Vec<Message> = self.store.rows(
                select_messages!(
                    "NOT INDEXED WHERE id > ? AND state IN ('queued', 'held') ORDER BY id LIMIT ?"
                ),
                (after, PAGE),
            )?;
            let Some(last) = page.last() else { return Ok(()) };
            after = last.id;
            for message in &page {
                let pinned = message
                    .long_id
                    .map(|id| self.long_message(id))
                    .transpose()?
                    .and_then(|long| long.provider);
                match pinned {
                    Some(name) => self.move_to_lane(message, &name)?,
                    None => self.reroute(message)?,
                }
            }
        }
    }

    /// The operator may have corrected `receipt_ids`, or given a client the number of an incoming message.
    fn route_strays_again(&mut self, has_renamed: bool) -> Result<()> {
        let rules: Vec<_> = self.config.providers.iter().map(|it| (&it.name, it.id_rule.name())).collect();
        let numbers: Vec<_> = self.config.clients.iter().map(|client| &client.incoming).collect();
        let matching = serde_json::json!([rules, numbers]).to_string();
        if !has_renamed && self.store.note("matching")?.as_ref() == Some(&matching) {
            return Ok(());
        }
        // Those that stay strays are stored again, behind `last`.
        let (mut after, last) = (0, self.store.count("SELECT coalesce(max(id), 0) FROM strays", [])?);
        while let Some((id, name, pdu, arrived_at)) = self.store.first::<(u64, String, Vec<u8>, u64)>(
            "SELECT id, provider, pdu, stored_at FROM strays WHERE id > ? AND id <= ? ORDER BY id LIMIT 1",
            (after, last),
        )? {
            after = id;
            if let Some(provider) = self.config.provider(&name) {
                self.route_delivery(provider, Pdu::new(&pdu), arrived_at)?;
                self.store.run("DELETE FROM strays WHERE id = ?", [id])?;
            }
        }
        self.store.set_note("matching", &matching)
    }
}
