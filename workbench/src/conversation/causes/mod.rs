//! The causes that the PDUs show, ranked with those in the ticket's own text.

mod contrast;
mod faults;
mod receipts;
mod refusals;
mod repeats;
mod sessions;

use smpp_workbench::finding::Rule;
use smpp_workbench::pdu::Pdu;
use smpp_workbench::pdu::key::{Int, Key};
use smpp_workbench::{Finding, Severity};

use super::tally::Requests;
use super::{Conversation, Statement};
use crate::diagnosis::{Cause, garbled};

/// These causes stand in the summary and never among the findings, so they need no code of their own.
fn sentence(severity: Severity, text: impl Into<String>) -> Finding {
    Rule { code: "cause", severity }.at(0..0, text)
}

impl Conversation {
    /// Among equally grave ones, what comes first in a session comes first here: it may have caused the rest.
    pub(super) fn causes(&self) -> Vec<Statement> {
        let mut statements = Vec::new();
        let blamed = self.refusals(&mut statements);
        self.sessions(&mut statements);
        self.repeated_deliveries(&mut statements);
        let mut faults = Vec::new();
        self.faults(&blamed, &mut faults);
        let is_refused =
            |status| self.tally.requests.values().any(|requests| requests.refused.contains_key(&status));
        let shows_garbling = statements
            .iter()
            .chain(&faults)
            .filter_map(|it| it.cause.as_ref())
            .any(|it| it.finding.intended.is_some());
        let is_explained = |cause: &Cause| {
            let is_about_text = garbled::RULES.iter().any(|(rule, _)| rule.code == cause.finding.code)
                || garbled::explains(&cause.finding);
            cause.status.is_some_and(is_refused) || (shows_garbling && is_about_text)
        };
        let in_text = self.ticket.causes.iter().filter(|cause| !is_explained(cause));
        // What the ticket complains of comes before a fault that may do no harm.
        let (errors, warnings): (Vec<_>, Vec<_>) =
            faults.into_iter().partition(|fault| fault.severity == Severity::Error);
        statements.extend(errors);
        statements.extend(in_text.map(|cause| Statement::cause(cause.clone(), "")));
        statements.extend(warnings);
        self.receipt_causes(&mut statements);
        statements
    }

    fn requests(&self, noun: &str) -> Option<&Requests> {
        self.tally.requests.get(noun)
    }

    /// The requests of these exchanges, where the input has them.
    fn requests_of<'a>(&'a self, exchanges: &'a [u32]) -> impl DoubleEndedIterator<Item = usize> + Clone {
        exchanges.iter().filter_map(|&index| match index as usize {
            response if self.pdu(response).is_response() => self.partner(response),
            request => Some(request),
        })
    }

    /// The PDU, unless the input leaves this field of it out.
    fn pdu_with(&self, index: usize, field: &str) -> Option<Pdu<'_>> {
        let entry = self.entry(index).filter(|entry| !self.import.is_unknown(entry, field))?;
        Some(self.import.pdu(entry))
    }

    fn known(&self, index: usize, key: Key<Int>) -> Option<u32> {
        self.pdu_with(index, key.name())?.get(key)
    }
}
