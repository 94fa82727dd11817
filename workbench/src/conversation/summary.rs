//! The few sentences that say what happened: the causes, and then the totals.

use smpp_workbench::Severity;
use smpp_workbench::pdu::{MessageState, status};
use smpp_workbench::receipt::IdRule;

use super::Conversation;
use super::outline::duration;
use super::tally::{BIND, SUBMIT};
use crate::diagnosis::Cause;
use crate::wording::of_all;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    pub severity: Severity,
    /// For a cause, all that there is to say about it.
    pub text: String,
    /// The filter that lists the PDUs that it is about; empty if there is none.
    pub filter: String,
    /// The indexes of the first and the last PDU that it is about.
    pub span: Option<(usize, usize)>,
    pub cause: Option<Cause>,
}

impl Statement {
    pub(super) fn total(severity: Severity, text: String, filter: &str) -> Self {
        Self { severity, text, filter: filter.to_owned(), span: None, cause: None }
    }

    pub(super) fn cause(cause: Cause, filter: &str) -> Self {
        let span = cause.pdu.map(|pdu| (pdu, pdu));
        let total = Self::total(cause.finding.severity, cause.paragraph(), filter);
        Self { span, cause: Some(cause), ..total }
    }

    /// Takes the indexes in their order.
    pub(super) fn about(mut self, mut pdus: impl DoubleEndedIterator<Item = usize>) -> Self {
        self.span = pdus.next().map(|first| (first, pdus.next_back().unwrap_or(first)));
        if let Some(cause) = &mut self.cause {
            cause.pdu = cause.pdu.or(self.span.map(|(first, _)| first));
        }
        self
    }
}

impl Conversation {
    /// What happened, the gravest first. Its sentences quote no number, text or password.
    pub fn summary(&self) -> Vec<Statement> {
        let mut statements = self.causes();
        self.total_accepted(&mut statements);
        self.total_receipts(&mut statements);
        statements.extend(self.response_times());
        statements.sort_by_cached_key(|statement| {
            2 * statement.severity as u64 + u64::from(statement.cause.is_none())
        });
        statements
    }

    fn total_accepted(&self, statements: &mut Vec<Statement>) {
        for noun in [BIND, SUBMIT] {
            if let Some(requests) = self.tally.requests.get(noun).filter(|all| !all.accepted.is_empty()) {
                let text = format!("{} accepted.", of_all(requests.accepted.len(), requests.count, noun));
                let responses = requests.accepted.iter().map(|&index| index as usize);
                statements.push(Statement::total(Severity::Note, text, noun).about(responses));
            }
        }
    }

    /// The receipts that report a failure are among the causes.
    #[inline(never)]
    fn total_receipts(&self, statements: &mut Vec<Statement>) {
        let ties = &self.receipts.all;
        for state in MessageState::ALL.map(Some).into_iter().chain([None]) {
            let saying = ties.iter().filter(|tie| tie.report.state == state && !tie.has_failed());
            if let count @ 1.. = saying.clone().count() {
                let total = Statement::total(
                    Severity::Note,
                    receipts_say(count, ties.len(), state) + ".",
                    state.map_or("receipt", MessageState::name),
                );
                statements.push(total.about(saying.filter_map(|tie| tie.pdu)));
            }
        }
        for rule in IdRule::ALL {
            if let count @ 1.. = self.tied_by(rule).count() {
                let share = of_all(count, ties.len(), "receipt");
                let text = format!("{share} tied to a submit, by the id rule \"{}\".", rule.name());
                statements.push(Statement::total(Severity::Note, text, "receipt"));
            }
        }
    }

    fn response_times(&self) -> Option<Statement> {
        let mut latencies = self.tally.latencies.clone();
        latencies.sort_by_cached_key(|&micros| micros);
        let time = |micros| duration(micros, !self.tally.coarse_times);
        let slowest = time(*latencies.last()?);
        let text = match time(latencies[latencies.len() / 2]) {
            median if median == slowest => format!("Responses took {median}."),
            median => format!("Responses took {median} at the median, and {slowest} at the slowest."),
        };
        Some(Statement::total(Severity::Note, text, ""))
    }
}

/// `2 of 5 receipts say EXPIRED: …`, with no full stop.
pub(super) fn receipts_say(count: usize, all: usize, state: Option<MessageState>) -> String {
    let says =
        state.map_or("no known state".to_owned(), |state| format!("{}: {}", state.name(), state.meaning()));
    format!("{} {} {says}", of_all(count, all, "receipt"), if count == 1 { "says" } else { "say" })
}

/// The word by which the filter knows a status.
pub fn status_word(code: u32) -> String {
    status::by_code(code).map_or_else(|| format!("0x{code:08X}"), |status| status.name.to_owned())
}
