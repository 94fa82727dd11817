//! Why a receipt comes more than once.

use std::collections::HashMap;

use smpp_workbench::Severity;
use smpp_workbench::pdu::MessageState;

use super::sentence;
use crate::conversation::summary::status_word;
use crate::conversation::{Conversation, Statement, is_refusal};
use crate::diagnosis::{Cause, Party};
use crate::wording::counted;

impl Conversation {
    /// An SMSC sends a receipt again until a deliver_sm_resp with status 0 acknowledges it.
    #[inline(never)]
    pub(super) fn repeated_deliveries(&self, statements: &mut Vec<Statement>) {
        let mut unacknowledged: HashMap<(&str, Option<&str>), usize> = HashMap::new();
        let mut repeats = Vec::new();
        for tie in &self.receipts.all {
            let Some((index, id)) = tie.pdu.zip(tie.id.as_deref()) else { continue };
            let key = (id, tie.report.state.map(MessageState::name));
            let is_acknowledged = self.partner(index).is_some_and(|response| !is_refusal(self.pdu(response)));
            if is_acknowledged && unacknowledged.is_empty() {
                continue;
            }
            let earlier =
                if is_acknowledged { unacknowledged.remove(&key) } else { unacknowledged.insert(key, index) };
            // A log may print one PDU twice, and a long message may get one receipt for each part.
            let is_sent_again = |&earlier: &usize| {
                self.pdu(earlier).sequence_number() != self.pdu(index).sequence_number()
                    && tie.submits().len() < 2
            };
            repeats.extend(earlier.filter(is_sent_again).map(|earlier| (earlier, index)));
        }
        let Some(&(earlier, again)) = repeats.first() else {
            return statements.extend(self.acknowledged_repeat());
        };
        let refusal = self.partner(earlier).map(|response| status_word(self.pdu(response).command_status()));
        let answer = refusal
            .as_ref()
            .map_or("has no deliver_sm_resp".to_owned(), |name| format!("was answered with {name}"));
        let text = format!(
            "The provider sends receipts again, because they are never acknowledged: {}.",
            counted(repeats.len(), "repeat")
        );
        let mut cause = Cause::certain(
            sentence(if refusal.is_some() { Severity::Error } else { Severity::Warning }, text),
            format!("PDU {} {answer}, and PDU {} repeats it", earlier + 1, again + 1),
            Party::Sender,
            "Answer each deliver_sm at once with a deliver_sm_resp that has status 0 and the same sequence_number.",
        );
        let is_captured =
            self.entry(earlier).is_some_and(|entry| self.import.connections()[entry.connection].captured);
        if refusal.is_none() && !is_captured {
            cause = cause.settled_by("A capture would show whether the log only leaves the responses out.");
        }
        statements.push(
            Statement::cause(cause, "receipt")
                .about([earlier].into_iter().chain(repeats.iter().map(|&(_, again)| again))),
        );
    }

    fn acknowledged_repeat(&self) -> Option<Statement> {
        let (first, again) = self.receipts.all.iter().find_map(|tie| {
            let &[submit] = tie.submits() else { return None };
            let standing =
                self.tie(submit).filter(|standing| standing.report == tie.report && tie.report.is_final())?;
            let (first, again) = (standing.pdu?, tie.pdu?);
            (self.pdu(first).sequence_number() != self.pdu(again).sequence_number()).then_some((first, again))
        })?;
        let mut cause = Cause::certain(
            sentence(
                Severity::Note,
                "The provider reports one outcome more than once, although it was acknowledged.",
            ),
            format!("PDUs {} and {} say the same of one submit", first + 1, again + 1),
            Party::Either,
            "The application should ignore a repeat. A provider that split a long text may send one for each part.",
        );
        cause.pdu = Some(again);
        Some(Statement::cause(cause, "receipt"))
    }
}
