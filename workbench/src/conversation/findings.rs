//! The sentences for what the other PDUs show about one.

use super::states::StateViolation;
use super::ties::Subject;
use super::{Conversation, rules, was_accepted};
use smpp_workbench::Finding;
use smpp_workbench::message::Ambiguity;
use smpp_workbench::pdu::{BindState, Sender, command, key};

const COMMAND: std::ops::Range<usize> = 4..8;
const SEQUENCE: std::ops::Range<usize> = 12..16;

/// A request that has waited this long when the input ends is overdue, in microseconds.
const OVERDUE: u64 = 10_000_000;

/// `"2"`, `"2 and 3"`, `"2, 3 and 5"`.
pub fn listed(items: impl Iterator<Item = impl ToString>) -> String {
    let mut items: Vec<String> = items.map(|item| item.to_string()).collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

impl Conversation {
    /// All that is wrong with a PDU, in its bytes and in its place among the others, the gravest first.
    pub fn findings(&self, index: usize) -> Vec<Finding> {
        let Some(entry) = self.entry(index) else { return Vec::new() };
        let (mut findings, _) = self.import.check(entry, &self.options);
        findings.extend(self.findings_among_others(index));
        findings.sort_by_cached_key(|finding| finding.severity as u64);
        findings
    }

    #[inline(never)]
    pub(super) fn findings_among_others(&self, index: usize) -> Vec<Finding> {
        let mut findings = Vec::new();
        findings.extend(self.state_violation(index));
        findings.extend(self.without_partner(index));
        findings.extend(self.missing_parts(index));
        findings.extend(self.receipt_problem(index));
        if self.facts[index].reuses_sequence {
            let message = "An earlier request with this sequence_number still waits for its response, so the two \
                           responses cannot be told apart. Give each request a new number.";
            findings.push(rules::SEQUENCE_REUSED.at(SEQUENCE, message).on(key::SEQUENCE_NUMBER));
        }
        findings.retain(|finding| !self.import.blames_unknown(&self.import.entries()[index], finding));
        findings
    }

    fn state_violation(&self, index: usize) -> Option<Finding> {
        let state_violation = self.facts[index].state_violation?;
        let pdu = self.pdu(index);
        let name = command::name(pdu.command_id());
        let finding = match state_violation {
            StateViolation::WrongSender => {
                let (sender, only) = if self.sender(index) == Some(Sender::Esme) { ("ESME", "SMSC") } else { ("SMSC", "ESME") };
                rules::WRONG_SENDER.at(COMMAND, format!("Only an {only} sends {name}, and this one came from the {sender}."))
            }
            StateViolation::WrongState(BindState::Open) => rules::WRONG_STATE.at(
                COMMAND,
                format!("{name} is not allowed while the session is not bound. Send it only after a bind's response with status 0, and before unbind."),
            ),
            StateViolation::WrongState(state) => {
                let advice = match BindState::after(pdu.command_id()) {
                    Some(_) => "A connection binds once; open another for a second session.",
                    None => "Bind as a transceiver, or use a second connection.",
                };
                rules::WRONG_STATE.at(COMMAND, format!("{name} is not allowed on a session that is bound as a {}. {advice}", state.name()))
            }
        };
        Some(finding.on(key::COMMAND_ID))
    }

    fn without_partner(&self, index: usize) -> Option<Finding> {
        if self.partner(index).is_some() || self.import.len() == 1 {
            return None;
        }
        let (entry, pdu) = (self.entry(index)?, self.pdu(index));
        let (name, number) = (command::name(pdu.command_id()), pdu.sequence_number());
        if pdu.is_response() {
            let message = format!(
                "No request with sequence_number {number} waits for this {name}. It may have been sent before the input starts."
            );
            return Some(rules::NO_REQUEST.at(SEQUENCE, message).on(key::SEQUENCE_NUMBER));
        }
        let response = command::name(command::response_to(pdu.command_id())?);
        let waited = self
            .import
            .entries()
            .last()?
            .time
            .zip(entry.time)
            .map(|(end, start)| end.micros.saturating_sub(start.micros));
        let last_response = self.last_responses[entry.connection];
        let is_two_sided = last_response.is_some() || self.import.connections()[entry.connection].captured;
        let finding = if last_response > Some(index) || (is_two_sided && waited >= Some(OVERDUE)) {
            let message = format!(
                "This {name} was never answered: no {response} with sequence_number {number} follows, though the input goes on. \
                 Its sender cannot know whether it was taken."
            );
            rules::UNANSWERED.at(SEQUENCE, message)
        } else {
            rules::ENDS_EARLY
                .at(SEQUENCE, format!("This {name} is unanswered: the input ends with no {response} for it."))
        };
        Some(finding.on(key::SEQUENCE_NUMBER))
    }

    pub(super) fn missing_parts(&self, index: usize) -> Option<Finding> {
        let message = self.long_message(index).filter(|_| self.import.len() > 1)?;
        let is_refused =
            |part: usize| self.partner(part).is_some() && !was_accepted(&self.import, &self.facts, part);
        let clause = |numbers: Vec<u8>, one: &str, many: &str| match numbers[..] {
            [] => None,
            [number] => Some(format!("part {number} of {} {one}", message.total())),
            _ => Some(format!("parts {} of {} {many}", listed(numbers.iter()), message.total())),
        };
        let absent = message.slots().filter(|(_, part)| part.is_none()).map(|(number, _)| number).collect();
        let refused = message
            .slots()
            .filter(|(_, part)| part.is_some_and(is_refused))
            .map(|(number, _)| number)
            .collect();
        let clauses =
            [clause(absent, "is missing", "are missing"), clause(refused, "was refused", "were refused")];
        let clauses = Some(listed(clauses.into_iter().flatten())).filter(|clauses| !clauses.is_empty())?;
        let place = self.pdu(index).user_data().map_or(0..0, |field| field.range());
        let sentence = format!(
            "In this long message, {clauses}. A phone shows it late, in pieces or not at all unless every part arrives."
        );
        Some(rules::MISSING_PART.at(place, sentence))
    }

    fn receipt_problem(&self, index: usize) -> Option<Finding> {
        let tie = self.own_tie(index)?;
        let (id, rule, pdu) = (tie.id.as_ref()?, tie.rule?.name(), self.pdu(index));
        let named = |submits: &[usize]| {
            format!(
                "PDU{} {}",
                if submits.len() > 1 { "s" } else { "" },
                listed(submits.iter().map(|it| it + 1))
            )
        };
        let (kind, message) = match &tie.subject {
            Subject::Parts(_) | Subject::OnePart(_) => {
                let standing = self.contradicted_by(tie)?;
                let message = format!(
                    "This receipt says {}, and an earlier one for the same message says {}. The first final state stands; \
                     ask the provider which is right.",
                    tie.report.effective_state().name(),
                    standing.report.effective_state().name()
                );
                (rules::CONTRADICTING_RECEIPT, message)
            }
            Subject::Unmatched => (
                rules::UNMATCHED_RECEIPT,
                format!(
                    "No response in the input gave out the id {id}, by the id rule \"{rule}\". The message may have been sent before the input starts."
                ),
            ),
            Subject::OtherPhone(submits) => (
                rules::UNMATCHED_RECEIPT,
                format!(
                    "The id {id} fits {}, but the receipt names another phone, or another sender and text. It may be for another system on the account, \
                     or the provider gave the id out twice.",
                    named(submits)
                ),
            ),
            Subject::Ambiguous(submits, cause) => {
                let cause = match cause {
                    Ambiguity::ReusedId => {
                        "It was given out more than once, and the receipt's addresses do not tell them apart."
                    }
                    Ambiguity::IdRule => {
                        "The receipts do not show which change of base the provider makes; a profile can state that."
                    }
                    Ambiguity::LostResponse => {
                        "The receipt may as well be for a submit that got no response."
                    }
                };
                (
                    rules::AMBIGUOUS_RECEIPT,
                    format!("The match is ambiguous: the id {id} fits {}. {cause}", named(submits)),
                )
            }
        };
        let place =
            pdu.find(key::RECEIPTED_MESSAGE_ID).or(pdu.user_data()).map_or(0..0, |field| field.range());
        Some(kind.at(place, message))
    }
}
