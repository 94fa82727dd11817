//! Takes what providers deliver to its client, and makes the receipts that no provider sends.

use smpp_workbench::pdu::{MessageState, Pdu, PduBuf, status};
use smpp_workbench::receipt::{self, Form, Receipt};

use super::batch::Batch;
use super::mail::Caller;
use crate::config::Provider;
use crate::routing;
use crate::store::{Message, Result, Stage, select_messages};

/// Why a delivery has gone to no client.
#[derive(Clone, Copy)]
enum Stray {
    Unmatched,
    Ambiguous,
    /// The provider has reported this outcome before.
    Repeated,
    /// An incoming message for a number that no client has.
    Incoming,
}

impl Stray {
    fn name(self) -> &'static str {
        match self {
            Self::Unmatched => "unmatched",
            Self::Ambiguous => "ambiguous",
            Self::Repeated => "repeated",
            Self::Incoming => "incoming",
        }
    }
}

impl Batch<'_> {
    pub fn take_delivery(&mut self, caller: &Caller, provider: &Provider, pdu: Pdu) -> Result<()> {
        let is_full = Receipt::read(pdu, provider.profile.version).is_none()
            && routing::recipient(self.config, pdu)
                .is_some_and(|client| self.backlog.undelivered.of(client.name()) >= client.max_queued);
        if !is_full {
            self.place(provider, pdu, self.now)?;
        }
        self.respond(
            caller,
            caller.response(if is_full { status::ESME_RX_T_APPN } else { status::ESME_ROK }),
        );
        Ok(())
    }

    /// Gives a delivery that came at `arrived_at` to its client, or keeps it as a stray.
    pub fn place(&mut self, provider: &Provider, pdu: Pdu, arrived_at: u64) -> Result<()> {
        let (stray, label, key) = match Receipt::read(pdu, provider.profile.version) {
            None => match routing::recipient(self.config, pdu) {
                Some(client) => return self.post(client.name(), None, pdu.bytes()),
                None => (Stray::Incoming, routing::destination(pdu), None),
            },
            Some(receipt) => {
                let id = receipt.id.clone().unwrap_or_default();
                let key = provider.id_rule.receipt_key(&id);
                // A receipt cannot be about a message that went out after it came.
                let named = self.store.rows(
                    select_messages!(
                        "WHERE provider_key = ? AND provider = ? AND sent_at <= ? ORDER BY id DESC LIMIT 1000"
                    ),
                    (&key, &provider.name, arrived_at),
                )?;
                match subjects(named, &receipt, pdu) {
                    Ok(messages) => {
                        return messages.iter().try_for_each(|it| self.pass_on(it, provider, &receipt, pdu));
                    }
                    Err(stray) => (stray, id, key),
                }
            }
        };
        tracing::debug!(provider = provider.name, kind = stray.name(), "delivery kept without a client");
        let sql = "INSERT INTO strays (provider, kind, label, provider_key, pdu, stored_at) VALUES (?, ?, ?, ?, ?, ?)";
        self.store.run(sql, (&provider.name, stray.name(), label, key, pdu.bytes(), arrived_at)).map(drop)
    }

    /// Looks again at the receipts that came while `carrier` waited for the response that has now named it.
    pub fn adopt_early_receipts(&mut self, provider: &Provider, key: &str, carrier: i64) -> Result<()> {
        let early: Vec<(i64, Vec<u8>, u64)> = self.store.rows(
            "SELECT id, pdu, stored_at FROM strays
             WHERE provider_key = ? AND provider = ? AND stored_at >= (SELECT sent_at FROM messages WHERE id = ?)
             ORDER BY id",
            (key, &provider.name, carrier),
        )?;
        for (id, pdu, arrived_at) in early {
            self.store.run("DELETE FROM strays WHERE id = ?", [id])?;
            self.note(carrier, "A receipt came before the provider's response, and waited for it.")?;
            self.place(provider, Pdu::new(&pdu), arrived_at)?;
        }
        Ok(())
    }

    fn pass_on(&mut self, message: &Message, provider: &Provider, receipt: &Receipt, pdu: Pdu) -> Result<()> {
        let profile = &provider.profile;
        let is_final =
            receipt.is_final() && !receipt.err.as_ref().is_some_and(|err| profile.is_intermediate(err));
        if is_final {
            self.finish(message, receipt.state.unwrap_or(MessageState::Unknown), receipt.err.as_deref())?;
        } else {
            let state = receipt.state.filter(|state| !state.is_final()).unwrap_or(MessageState::Enroute);
            self.progress(message, state, receipt.err.as_deref())?;
        }
        let id = message.id.to_string();
        let rewritten = receipt::rewrite_id(pdu, &id).and_then(|mut rewritten| {
            if profile.unswapped_receipts {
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
        self.post_receipt(message, rewritten)
    }

    /// Ends a message on the gateway's own knowledge, with a receipt if its client asked for one.
    pub fn conclude(&mut self, message: &Message, state: MessageState, err: u32) -> Result<()> {
        self.finish(message, state, Some(&format!("{err:03}")))?;
        self.report(message, state, err)
    }

    pub fn report(&mut self, message: &Message, state: MessageState, err: u32) -> Result<()> {
        // ACCEPTD may be the last word, so whoever asked to hear of success hears of it.
        let asked_as = if state == MessageState::Accepted { MessageState::Delivered } else { state };
        if !receipt::is_wanted(message.registered_delivery(), asked_as) {
            return Ok(());
        }
        let mut receipt = Receipt::new(message.id.to_string(), state, message.received_at, self.now);
        receipt.err = Some(format!("{err:03}"));
        self.post_receipt(message, receipt.deliver_sm(message.submit(), Form::Both))
    }

    fn post_receipt(&mut self, message: &Message, receipt: Result<PduBuf, impl ToString>) -> Result<()> {
        match receipt {
            Ok(pdu) => self.post(&message.client, Some(message), pdu.as_bytes()),
            Err(error) => {
                self.note(message.id, &format!("Its receipt could not be written. {}", error.to_string()))
            }
        }
    }

    pub fn progress(&self, message: &Message, state: MessageState, err: Option<&str>) -> Result<()> {
        self.store
            .run("UPDATE messages SET outcome = ?, err = ? WHERE id = ?", (state.code(), err, message.id))?;
        self.note(message.id, &format!("The provider reports {}, which is not final.", state.name()))
    }

    fn finish(&mut self, message: &Message, state: MessageState, err: Option<&str>) -> Result<()> {
        if message.is_waiting() {
            self.backlog.waiting.remove(&message.client);
        }
        tracing::debug!(id = message.id, state = state.name(), "message done");
        let sql = "UPDATE messages SET state = 'done', outcome = ?, err = ?, done_at = ?, due_at = NULL WHERE id = ?";
        self.store.run(sql, (state.code(), err, self.now, message.id)).map(drop)
    }
}

/// Of the messages that have the receipt's id, the one that it is about, or the parts joined into that one.
///
/// Providers use ids again, after a restart or when a counter wraps.
fn subjects(named: Vec<Message>, receipt: &Receipt, pdu: Pdu) -> Result<Vec<Message>, Stray> {
    let is_repeat = named.first().is_some_and(|latest| latest.outcome == receipt.state);
    let is_open = |message: &Message| {
        message.stage == Stage::Accepted
            || (message.outcome == Some(MessageState::Unknown)
                && receipt.state.is_some_and(|it| it != MessageState::Unknown))
    };
    let mut open: Vec<Message> = named.into_iter().filter(is_open).collect();
    let is_one = |messages: &[Message]| messages.windows(2).all(|pair| pair[0].carrier == pair[1].carrier);
    if open.is_empty() {
        return Err(if is_repeat { Stray::Repeated } else { Stray::Unmatched });
    }
    if !is_one(&open) {
        let numbers = [routing::number(pdu, "source_addr"), routing::destination(pdu)];
        open.retain(|message| {
            message.wants_receipts() && numbers.contains(&routing::destination(message.submit()))
        });
    }
    open.reverse();
    if open.is_empty() || !is_one(&open) { Err(Stray::Ambiguous) } else { Ok(open) }
}
