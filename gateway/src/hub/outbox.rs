//! Receipts and incoming messages, kept until their client confirms them.

use std::collections::HashSet;

use smpp_workbench::pdu::PduBuf;
use smpp_workbench::session::{Outcome, Unknown};
use workbench::dialect::Dialect;
use workbench::relay;

use super::batch::Batch;
use super::channel::{ConnectionId, Peer, Purpose};
use super::connections::Effect;
use crate::config::Client;
use crate::store::{Message, Result};

/// The `link` of a row that any of its client's receivers may take.
pub const ANY_CONNECTION: ConnectionId = 0;
const FIRST_RETRY_MS: u64 = 1000;
/// The wait doubles this often, to about 17 minutes.
const MAX_DOUBLINGS: u32 = 10;

impl Batch<'_> {
    /// A receipt is kept for the connection that sent its message, while that can take it. People who share
    /// an account then each get their own.
    pub fn add_to_outbox(&mut self, client: &str, about: Option<&Message>, pdu: &[u8]) -> Result<()> {
        let receives = |connection: &ConnectionId| {
            self.connections.get(*connection).is_some_and(|connection| connection.kind.receives())
        };
        let connection = about.map(|message| message.connection).filter(receives).unwrap_or(ANY_CONNECTION);
        self.store.run(
            "INSERT INTO outbox (client, link, message, pdu, stored_at, due_at) VALUES (?, ?, ?, ?, ?, 0)",
            (client, connection, about.map(|message| message.id), pdu, self.now),
        )?;
        self.backlog.undelivered.add(client);
        Ok(())
    }

    /// Fills the window of every client that can receive.
    pub fn deliver(&mut self) -> Result<()> {
        let in_flight = self.connections.iter().flat_map(|(_, connection)| connection.in_flight.values());
        let mut taken: HashSet<i64> = in_flight
            .filter_map(|purpose| if let Purpose::Delivery { row, .. } = purpose { Some(*row) } else { None })
            .collect();
        for (id, connection) in self.connections.iter() {
            let Peer::Client(client) = connection.peer else { continue };
            if !connection.kind.receives()
                || self.connections.get(id).is_none()
                || self.backlog.undelivered.of(client.name()) == 0
            {
                continue;
            }
            let mut room = client.window.saturating_sub(connection.in_flight.len());
            // The older ones first: those from before this connection.
            for kept_for in [ANY_CONNECTION, id] {
                let due = self.store.first_ids_where(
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
                    let mut pdu = PduBuf::from_bytes(pdu);
                    if connection.dialect == Dialect::V33 {
                        let Some(folded) = self.without_tlvs(row, client, pdu)? else { continue };
                        pdu = folded;
                    }
                    self.effects.push(Effect::Request(id, Purpose::Delivery { row, client, message }, pdu));
                }
            }
        }
        Ok(())
    }

    /// The row's delivery for a client of SMPP 3.3. If that takes several parts, they replace the row, so that each
    /// is confirmed by itself.
    fn without_tlvs(&mut self, row: i64, client: &Client, pdu: PduBuf) -> Result<Option<PduBuf>> {
        // Only a UDH that fills a whole short_message fails here. As it is, the client may yet make something of it.
        let mut parts = relay::fold_tlvs(pdu.as_pdu(), (row % 256) as u16).unwrap_or_else(|_| vec![pdu]);
        if parts.len() == 1 {
            return Ok(parts.pop());
        }
        self.store.run("DELETE FROM outbox WHERE id = ?", [row])?;
        self.backlog.undelivered.remove(client.name());
        parts.iter().try_for_each(|part| self.add_to_outbox(client.name(), None, part.as_bytes()))?;
        self.has_more = true;
        Ok(None)
    }

    pub fn delivery_finished(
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

    /// Makes the client's failed deliveries due at once, for its new bind.
    pub fn retry_now(&self, client: &Client) -> Result<()> {
        let sql = "UPDATE outbox SET due_at = 0 WHERE client = ? AND link = ? AND due_at > 0";
        self.store.run(sql, (client.name(), ANY_CONNECTION)).map(drop)
    }

    /// Opens the deliveries that were kept for a closed connection to the client's other receivers.
    pub fn release_deliveries(&self, client: &Client, connection: ConnectionId) -> Result<()> {
        let sql = "UPDATE outbox SET link = ?, due_at = 0 WHERE client = ? AND link = ?";
        self.store.run(sql, (ANY_CONNECTION, client.name(), connection)).map(drop)
    }
}
