//! Receipts and incoming messages, kept until their client confirms them.

use std::collections::HashSet;

use smpp_workbench::pdu::PduBuf;
use smpp_workbench::session::{Outcome, Unknown};

use super::batch::Batch;
use super::links::Effect;
use super::mail::{LinkId, Peer, Purpose};
use crate::config::Client;
use crate::store::{Message, Result};

/// The `link` of a row that any of its client's receivers may take.
pub const ANY_LINK: LinkId = 0;
const FIRST_RETRY_MS: u64 = 1000;
/// The wait doubles this often, to about 17 minutes.
const MAX_DOUBLINGS: u32 = 10;

impl Batch<'_> {
    /// A receipt is kept for the connection that sent its message, while that can take it. People who share
    /// an account then each get their own.
    pub fn post(&mut self, client: &str, about: Option<&Message>, pdu: &[u8]) -> Result<()> {
        let receives = |link: &LinkId| self.links.get(*link).is_some_and(|link| link.kind.receives());
        let link = about.map(|message| message.link).filter(receives).unwrap_or(ANY_LINK);
        self.store.run(
            "INSERT INTO outbox (client, link, message, pdu, stored_at, due_at) VALUES (?, ?, ?, ?, ?, 0)",
            (client, link, about.map(|message| message.id), pdu, self.now),
        )?;
        self.backlog.undelivered.add(client);
        Ok(())
    }

    /// Fills the window of every client that can receive.
    pub fn deliver(&mut self) -> Result<()> {
        let flights = self.links.iter().flat_map(|(_, link)| link.flights.values());
        let mut taken: HashSet<i64> = flights
            .filter_map(|purpose| if let Purpose::Delivery { row, .. } = purpose { Some(*row) } else { None })
            .collect();
        for (id, link) in self.links.iter() {
            let Peer::Client(client) = link.peer else { continue };
            if !link.kind.receives()
                || self.links.get(id).is_none()
                || self.backlog.undelivered.of(client.name()) == 0
            {
                continue;
            }
            let mut room = client.window.saturating_sub(link.flights.len());
            // The older ones first: those from before this connection.
            for kept_for in [ANY_LINK, id] {
                let due = self.store.first_matching(
                    "SELECT id FROM outbox WHERE client = ? AND link = ? AND due_at <= ? ORDER BY due_at, id",
                    (client.name(), kept_for, self.now),
                    room,
                    |row| taken.insert(row),
                )?;
                room -= due.len();
                for row in due {
                    let Some((pdu, message)) =
                        self.store.first("SELECT pdu, message FROM outbox WHERE id = ?", [row])?
                    else {
                        continue;
                    };
                    self.effects.push(Effect::Request(
                        id,
                        Purpose::Delivery { row, client, message },
                        PduBuf::from_bytes(pdu),
                    ));
                }
            }
        }
        Ok(())
    }

    pub fn delivered(
        &mut self,
        row: i64,
        client: &Client,
        message: Option<i64>,
        outcome: &Outcome,
    ) -> Result<()> {
        match outcome {
            _ if outcome.is_accepted() => self.confirm(row, client, message),
            Outcome::NotSent(_) | Outcome::Unknown(Unknown::Closed) => Ok(()),
            _ => {
                let sql = "UPDATE outbox SET due_at = ? + (? << min(failures, ?)), failures = failures + 1 WHERE id = ?";
                self.store.run(sql, (self.now, FIRST_RETRY_MS, MAX_DOUBLINGS, row)).map(drop)
            }
        }
    }

    fn confirm(&mut self, row: i64, client: &Client, message: Option<i64>) -> Result<()> {
        // It may have been pruned while it was in flight.
        if self.store.run("DELETE FROM outbox WHERE id = ?", [row])? == 0 {
            return Ok(());
        }
        self.backlog.undelivered.remove(client.name());
        self.store.run("UPDATE messages SET confirmed_at = ? WHERE id = ?", (self.now, message)).map(drop)
    }

    /// A new bind need not wait out the last one's failures.
    pub fn retry_now(&self, client: &Client) -> Result<()> {
        let sql = "UPDATE outbox SET due_at = 0 WHERE client = ? AND link = ? AND due_at > 0";
        self.store.run(sql, (client.name(), ANY_LINK)).map(drop)
    }

    pub fn release(&self, client: &Client, link: LinkId) -> Result<()> {
        let sql = "UPDATE outbox SET link = ?, due_at = 0 WHERE client = ? AND link = ?";
        self.store.run(sql, (ANY_LINK, client.name(), link)).map(drop)
    }
}
