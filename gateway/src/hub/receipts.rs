//! Passes what providers deliver on to its client. What has none is kept in `strays`.

use smpp_workbench::message::{Claim, StateReport};
use smpp_workbench::pdu::{Pdu, PduBuf, status};
use smpp_workbench::receipt::{self, Form, Receipt};
use workbench::relay;

use super::batch::Batch;
use super::candidates::Owner;
use super::channel::Requester;
use super::outcome::Applied;
use crate::config::Provider;
use crate::routing;
use crate::store::{Message, Result};

/// Waiting receipts looked at in one batch.
const STEP: usize = 500;

/// Why a delivery has gone to no client.
#[derive(Clone, Copy)]
enum StrayKind {
    Unmatched,
    Ambiguous,
    /// It may be about a message whose response is still due.
    Waiting,
    /// Its message has this final state already.
    Repeated,
    /// Its message has another final state already.
    Late,
    /// An incoming message for a number that no client has.
    Incoming,
}

impl StrayKind {
    fn name(self) -> &'static str {
        match self {
            Self::Unmatched => "unmatched",
            Self::Ambiguous => "ambiguous",
            Self::Waiting => "waiting",
            Self::Repeated => "repeated",
            Self::Late => "late",
            Self::Incoming => "incoming",
        }
    }
}

impl Batch<'_> {
    pub fn take_delivery(&mut self, requester: &Requester, provider: &Provider, pdu: Pdu) -> Result<()> {
        let is_full = routing::recipient(self.config, pdu)
            .is_some_and(|client| self.backlog.undelivered.of(client.name()) >= client.max_queued)
            && Receipt::read(pdu, provider.profile.version).is_none();
        if !is_full {
            self.route_delivery(provider, pdu, self.now)?;
        }
        self.respond(
            requester,
            requester.response(if is_full { provider.profile.retry_status } else { status::ESME_ROK }),
        );
        Ok(())
    }

    /// Gives a delivery that came at `arrived_at` to its client, or keeps it as a stray.
    pub fn route_delivery(&mut self, provider: &Provider, raw: Pdu, arrived_at: u64) -> Result<()> {
        let rewritten = relay::for_clients(&provider.profile, raw);
        let pdu = rewritten.as_ref().map_or(raw, PduBuf::as_pdu);
        let (stray, label, key) = match Receipt::read(pdu, provider.profile.version) {
            None => match routing::recipient(self.config, pdu) {
                Some(client) => return self.add_to_outbox(client.name(), None, pdu.bytes()),
                None => (StrayKind::Incoming, routing::destination(pdu), None),
            },
            Some(receipt) => {
                let Some(stray) = self.route_receipt(provider, &receipt, pdu, arrived_at)? else {
                    return Ok(());
                };
                let id = receipt.id.unwrap_or_default();
                let key = provider.id_rule.receipt_key(&id);
                (stray, id, key)
            }
        };
        tracing::debug!(provider = provider.name, kind = stray.name(), "delivery kept without a client");
        let sql = "INSERT INTO strays (provider, kind, label, provider_key, pdu, stored_at) VALUES (?, ?, ?, ?, ?, ?)";
        self.store.run(sql, (&provider.name, stray.name(), label, key, raw.bytes(), arrived_at)).map(drop)
    }

    /// Gives `None` if a message took the receipt, and otherwise why none did.
    fn route_receipt(
        &mut self,
        provider: &Provider,
        receipt: &Receipt,
        pdu: Pdu,
        arrived_at: u64,
    ) -> Result<Option<StrayKind>> {
        let (report, err) = (StateReport::of_receipt(receipt, &provider.profile), receipt.err.as_deref());
        let claim = Claim::new(pdu, receipt, report, arrived_at);
        let (messages, replaces) = match self.owner_of(provider, &claim, arrived_at)? {
            Owner::Messages(messages) => (messages, false),
            Owner::OnePart(messages) => (messages, true),
            Owner::NotYetKnown => return Ok(Some(StrayKind::Waiting)),
            Owner::Ambiguous => return Ok(Some(StrayKind::Ambiguous)),
            Owner::Nobody => return Ok(Some(StrayKind::Unmatched)),
        };
        let mut stray = Some(StrayKind::Repeated);
        for message in &messages {
            let applied = if replaces {
                self.trace(
                    message.id,
                    "All parts have one id and their receipts differ. This part takes the later one.",
                )?;
                self.set_state(message, report, err)?;
                Applied::News
            } else {
                self.apply_report(message, report, err)?
            };
            match applied {
                Applied::News => stray = None,
                Applied::TooLate => stray = stray.and(Some(StrayKind::Late)),
                Applied::Repeat => {}
            }
            // Of several parts, only those that asked for a receipt get one.
            if applied == Applied::News && (messages.len() == 1 || message.wants_receipts()) {
                self.pass_on(message, provider, receipt, pdu)?;
            }
        }
        Ok(stray)
    }

    /// Routes again the receipts with this key that came between a submit and its response.
    pub fn adopt_early_receipts(&mut self, provider: &Provider, key: &str, sent_in: i64) -> Result<()> {
        let early: Vec<(i64, Vec<u8>, u64)> = self.store.rows(
            "SELECT id, pdu, stored_at FROM strays
             WHERE provider_key = ? AND provider = ? AND stored_at >= (SELECT sent_at FROM messages WHERE id = ?)
             ORDER BY id",
            (key, &provider.name, sent_in),
        )?;
        for (id, pdu, arrived_at) in early {
            self.store.run("DELETE FROM strays WHERE id = ?", [id])?;
            self.trace(
                sent_in,
                "A receipt with its id came before the provider's response, and waited for it.",
            )?;
            self.route_delivery(provider, Pdu::new(&pdu), arrived_at)?;
        }
        Ok(())
    }

    /// Routes again the latest ambiguous receipts since this time, which a lost submit may have held back.
    pub fn reconsider_ambiguous_receipts(&mut self, provider: &Provider, since: u64) -> Result<()> {
        let kept: Vec<(i64, Vec<u8>, u64)> = self.store.rows(
            "SELECT id, pdu, stored_at FROM strays NOT INDEXED
             WHERE id > (SELECT max(id) FROM strays) - ? AND kind = 'ambiguous' AND provider = ? AND stored_at >= ?
             ORDER BY stored_at, id",
            (STEP, &provider.name, since),
        )?;
        self.route_again(provider, kept)
    }

    /// Routes the waiting receipts for which every submit that was in flight when they came has ended.
    pub fn release_receipts(&mut self, provider: &Provider) -> Result<()> {
        let due: Vec<(i64, Vec<u8>, u64)> = self.store.rows(
            "SELECT id, pdu, stored_at FROM strays WHERE kind = 'waiting' AND provider = ?1 AND stored_at < (
                 SELECT coalesce(min(sent_at), ?2) FROM messages INDEXED BY in_flight
                 WHERE state = 'sending' AND provider = ?1
             ) ORDER BY stored_at, id LIMIT ?3",
            (&provider.name, i64::MAX, STEP),
        )?;
        self.has_more |= due.len() == STEP;
        self.route_again(provider, due)
    }

    fn route_again(&mut self, provider: &Provider, strays: Vec<(i64, Vec<u8>, u64)>) -> Result<()> {
        for (id, pdu, arrived_at) in strays {
            self.store.run("DELETE FROM strays WHERE id = ?", [id])?;
            self.route_delivery(provider, Pdu::new(&pdu), arrived_at)?;
        }
        Ok(())
    }

    fn pass_on(&mut self, message: &Message, provider: &Provider, receipt: &Receipt, pdu: Pdu) -> Result<()> {
        let id = message.client_id();
        let rewritten = receipt::rewrite_id(pdu, &id).and_then(|mut rewritten| {
            if provider.profile.unswapped_receipts {
                receipt::swap_addresses(&mut rewritten)?;
            }
            Ok(rewritten)
        });
        // With a longer id, the provider's text may no longer fit.
        let rewritten = rewritten.or_else(|_| {
            let mut own = receipt.clone();
            own.id = Some(id);
            own.deliver_sm(message.submit(), Form::Both)
        });
        self.add_receipt_to_outbox(message, rewritten)
    }
}
