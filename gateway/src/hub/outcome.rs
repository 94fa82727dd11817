//! Records a message's state, and writes the receipts that no provider sends.

use smpp_workbench::message::{ReportSource, StateReport};
use smpp_workbench::pdu::{MessageState, PduBuf};
use smpp_workbench::receipt::{self, Form, Receipt};

use super::batch::Batch;
use crate::store::{Message, Result};

/// What a provider's report did to a message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Applied {
    /// The client should hear of it.
    News,
    /// It gives the final state that the message has already.
    Repeat,
    /// The message has another final state, which stands.
    TooLate,
}

impl Batch<'_> {
    pub fn apply_report(
        &mut self,
        message: &Message,
        report: StateReport,
        err: Option<&str>,
    ) -> Result<Applied> {
        let standing = message.standing_report();
        let displaces = standing.is_none_or(|standing| report.displaces(standing));
        if displaces {
            self.set_state(message, report, err)?;
        }
        let Some(ended) = standing.filter(|it| it.is_final()) else { return Ok(Applied::News) };
        let (old, new) = (ended.effective_state(), report.effective_state());
        if old == new {
            return Ok(Applied::Repeat);
        }
        let (old, new, err) = (old.name(), new.name(), err.unwrap_or("none"));
        if displaces {
            self.trace(message.id, &format!("The provider reports {new}, which takes the place of {old}."))?;
            return Ok(Applied::News);
        }
        let text =
            format!("The provider later reports {new}, err {err}. {old} stands, and the client is not told.");
        self.trace_once(message.id, &text)?;
        Ok(Applied::TooLate)
    }

    /// Stores the report's state, whatever stood before.
    pub fn set_state(&mut self, message: &Message, report: StateReport, err: Option<&str>) -> Result<()> {
        let state = report.effective_state();
        if !report.is_final() {
            let sql = "UPDATE messages SET outcome = ?, err = ? WHERE id = ?";
            self.store.run(sql, (state.code(), err, message.id))?;
            return self
                .trace(message.id, &format!("The provider reports {}, which is not final.", state.name()));
        }
        if message.is_waiting() {
            self.backlog.waiting.remove(&message.client);
        }
        tracing::debug!(id = message.id, state = state.name(), "message done");
        self.store
            .run(
                "UPDATE messages SET state = 'done', outcome = ?, err = ?, cancelled = ?, done_at = ?, due_at = NULL
                 WHERE id = ?",
                (state.code(), err, report.source == ReportSource::Cancel, self.now, message.id),
            )
            .map(drop)
    }

    /// Ends a message in a final state that the gateway has decided, with a receipt if its client asked for one.
    pub fn finish_and_report(&mut self, message: &Message, state: MessageState, err: u32) -> Result<()> {
        let report = StateReport { source: ReportSource::Receipt, state: Some(state), intermediate: false };
        self.set_state(message, report, Some(&err_text(err)))?;
        let Some(long_id) = message.long_id else { return self.send_own_receipt(message, state, err) };
        // A part that has just ended before it may have used this one's receipt.
        if let Some(part) = self.store.message(message.id)? {
            self.send_own_receipt(&part, state, err)?;
        }
        self.report_failed_part(long_id)
    }

    pub fn send_own_receipt(&mut self, message: &Message, state: MessageState, err: u32) -> Result<()> {
        // Some providers report nothing after ACCEPTD, so a client that asked to hear of success gets it.
        let asked_as = if state == MessageState::Accepted { MessageState::Delivered } else { state };
        if !receipt::is_wanted(message.registered_delivery(), asked_as) {
            return Ok(());
        }
        let mut receipt = Receipt::new(message.client_id(), state, message.received_at, self.now);
        receipt.err = Some(err_text(err));
        self.add_receipt_to_outbox(message, receipt.deliver_sm(message.submit(), Form::Both))
    }

    pub fn add_receipt_to_outbox(
        &mut self,
        message: &Message,
        receipt: Result<PduBuf, impl ToString>,
    ) -> Result<()> {
        match receipt {
            _ if message.has_told_of_part => Ok(()),
            Ok(pdu) => self.add_to_outbox(&message.client, Some(message), pdu.as_bytes()),
            Err(error) => {
                self.trace(message.id, &format!("Its receipt could not be written. {}", error.to_string()))
            }
        }
    }
}

/// An error code as a receipt's `err:` has it.
pub fn err_text(err: u32) -> String {
    format!("{err:03}")
}
