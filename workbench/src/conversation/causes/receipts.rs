//! Why receipts do not come, come again and again, or report a failure.

use std::collections::HashMap;

use smpp_workbench::Severity;
use smpp_workbench::pdu::{BindState, MessageState, key};
use smpp_workbench::receipt::{self, IdRule, Receipt};

use super::sentence;
use crate::conversation::summary::{receipts_say, status_word};
use crate::conversation::tally::{BIND, SUBMIT};
use crate::conversation::ties::Tie;
use crate::conversation::{Conversation, Statement, is_refusal};
use crate::diagnosis::{Cause, Party};
use crate::wording::{counted, of_all};

/// Past this many pairs of a state and a code, the rarer ones are counted together.
const MOST_FAILURES: usize = 5;
/// A longer `err` is no code, and may be anything.
const LONGEST_CODE: usize = 6;

impl Conversation {
    pub(super) fn receipt_causes(&self, statements: &mut Vec<Statement>) {
        self.failures(statements);
        statements.extend(self.only_a_transmitter());
        statements.extend(self.ids_in_another_base());
        statements.extend(self.none_asked_for());
    }

    fn error_code(&self, at: usize, tie: &Tie) -> Option<String> {
        let err = match tie.pdu {
            Some(index) => Receipt::read(self.pdu(index), self.options.version)?.err,
            None => {
                let first_loose = self.receipts.all.len() - self.import.receipts().len();
                self.import.receipts().get(at.checked_sub(first_loose)?)?.receipt.err.clone()
            }
        };
        err.filter(|err| err.len() <= LONGEST_CODE && err.bytes().any(|digit| digit != b'0'))
    }

    #[inline(never)]
    fn failures(&self, statements: &mut Vec<Statement>) {
        let ties = &self.receipts.all;
        let mut kinds: HashMap<_, Vec<usize>> = HashMap::new();
        for (at, tie) in ties.iter().enumerate().filter(|(_, tie)| tie.has_failed()) {
            kinds
                .entry((tie.report.state.map(MessageState::name), self.error_code(at, tie)))
                .or_default()
                .push(at);
        }
        let mut kinds: Vec<_> = kinds.into_iter().collect();
        kinds.sort_by_cached_key(|(_, all)| all.first().map_or(0, |&at| at as u64));
        kinds.sort_by_cached_key(|(_, all)| u64::MAX - all.len() as u64);
        for ((name, code), all) in kinds.iter().take(MOST_FAILURES) {
            let state = all.first().and_then(|&at| ties[at].report.state);
            let says = receipts_say(all.len(), ties.len(), state);
            let meaning = self.options.profile.as_ref().zip(code.as_ref()).and_then(|(profile, code)| {
                Some(format!(
                    " At {}, err {code} means: {}.",
                    profile.name,
                    profile.error_meaning(code)?.trim_end_matches('.')
                ))
            });
            let remedy = match (code, &meaning) {
                (_, Some(_)) => {
                    "If that does not explain it, give the provider the message's id and time.".to_owned()
                }
                (Some(code), None) => format!(
                    "Each provider has its own codes, so ask this one what {code} means, and give it the message's id."
                ),
                (None, None) => "Only the provider knows more. Give it the message's id and time.".to_owned(),
            };
            let reason = meaning.or(code.as_ref().map(|code| format!(" The provider's code is {code}.")));
            let finding = sentence(Severity::Warning, format!("{says}.{}", reason.unwrap_or_default()));
            let cause = Cause::certain(finding, "the provider reports it so", Party::Provider, remedy);
            let pdus = all.iter().filter_map(|&at| ties[at].pdu);
            statements.push(Statement::cause(cause, name.unwrap_or("receipt")).about(pdus));
        }
        if let rest @ 1.. = kinds.iter().skip(MOST_FAILURES).map(|(_, all)| all.len()).sum() {
            let text = format!("{} with other failures.", of_all(rest, ties.len(), "receipt"));
            statements.push(Statement::total(Severity::Warning, text, "receipt -DELIVRD"));
        }
    }

    /// The submits that were not refused and got no receipt, each with its registered_delivery.
    fn submits_without_receipt(&self) -> Vec<(usize, u32)> {
        let Some(submits) = self.requests(SUBMIT) else { return Vec::new() };
        let sent = self.requests_of(&submits.accepted).chain(self.requests_of(&submits.unanswered));
        let silent = sent.filter(|&submit| self.facts[submit].receipt.is_none());
        silent.filter_map(|submit| Some((submit, self.known(submit, key::REGISTERED_DELIVERY)?))).collect()
    }

    #[inline(never)]
    fn none_asked_for(&self) -> Option<Statement> {
        let mut silent = self.submits_without_receipt();
        // A long message often asks in one part only, and the PDUs may not be the whole of it.
        silent.retain(|&(submit, asked)| {
            !receipt::is_wanted(asked, MessageState::Delivered) && self.facts[submit].long_message.is_none()
        });
        silent.sort_by_cached_key(|&(submit, _)| submit as u64);
        let &(first, asked) = silent.first()?;
        let all = self.requests(SUBMIT)?.count;
        let subject = if all == 1 { "the submit".to_owned() } else { of_all(silent.len(), all, SUBMIT) };
        let text = match receipt::is_wanted(asked, MessageState::Undeliverable) {
            true => format!(
                "No receipt will report a delivery, because {subject} asked only to hear of a failure."
            ),
            false => format!("No receipt will come, because {subject} asked for none."),
        };
        let (evidence, remedy) =
            (format!("registered_delivery is {asked}"), "If one is wanted, set registered_delivery to 1.");
        let mut cause = Cause::certain(sentence(Severity::Note, text), evidence, Party::Sender, remedy);
        let corrected =
            self.resendable(first).and_then(|pdu| pdu.with_field(key::REGISTERED_DELIVERY, 1u8).ok());
        cause.corrected = corrected.map(|pdu| pdu.into_bytes());
        Some(Statement::cause(cause, "").about(silent.iter().map(|&(submit, _)| submit)))
    }

    #[inline(never)]
    fn only_a_transmitter(&self) -> Option<Statement> {
        let binds = self.requests(BIND).filter(|_| self.receipts.all.is_empty())?;
        let mut bound = binds.accepted.iter().chain(&binds.unanswered).map(|&index| index as usize);
        let first = bound.clone().next()?;
        let is_transmitter =
            |bind| BindState::after(self.pdu(bind).command_id()) == Some(BindState::Transmitter);
        let asks = |&(_, asked): &(usize, u32)| receipt::is_wanted(asked, MessageState::Delivered);
        if !bound.all(is_transmitter) || !self.submits_without_receipt().iter().any(asks) {
            return None;
        }
        let mut cause = Cause::certain(
            sentence(
                Severity::Warning,
                "No receipt can come, because the session is bound as a transmitter, which only sends.",
            ),
            "the submits ask for receipts, and the input has no receiver or transceiver",
            Party::Sender,
            "Bind as a transceiver, or open a second connection as a receiver.",
        );
        cause.pdu = Some(first);
        Some(Statement::cause(cause.settled_by("Ask whether a receiver is bound elsewhere."), "bind"))
    }

    fn ids_in_another_base(&self) -> Option<Statement> {
        let mut rules = IdRule::ALL.into_iter().filter(|&rule| rule != IdRule::Exact);
        let rule = rules.find(|&rule| self.tied_by(rule).next().is_some())?;
        let cause = Cause::certain(
            sentence(
                Severity::Note,
                "The receipts write each id in another base than the responses, so a client that compares them as text matches none.",
            ),
            format!("the ids agree when they are converted from {}", rule.name()),
            Party::Sender,
            format!("Convert each response's message_id from {} before it is stored.", rule.name()),
        );
        Some(Statement::cause(cause, "receipt").about(self.tied_by(rule).filter_map(|tie| tie.pdu)))
    }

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
        let Some(&(earlier, again)) = repeats.first() else { return };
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
}
