//! Why receipts do not come, fit no message, or report a failure.

use std::collections::HashMap;

use smpp_workbench::Severity;
use smpp_workbench::pdu::{BindState, MessageState, key};
use smpp_workbench::receipt::{self, IdRule};

use super::sentence;
use crate::conversation::summary::receipts_say;
use crate::conversation::tally::{BIND, SUBMIT};
use crate::conversation::ties::Tie;
use crate::conversation::{Conversation, Statement};
use crate::diagnosis::{Cause, Party};
use crate::wording::of_all;

/// Past this many pairs of a state and a code, the rarer ones are counted together.
const MOST_FAILURES: usize = 5;
/// Most receipts come within seconds, so after this many their absence is worth a word.
const OVERDUE_SECONDS: u64 = 120;
/// A longer `err` is no code, and may be anything.
const LONGEST_CODE: usize = 6;

fn error_code(tie: &Tie) -> Option<&str> {
    tie.err.as_deref().filter(|err| err.len() <= LONGEST_CODE && err.bytes().any(|digit| digit != b'0'))
}

impl Conversation {
    pub(super) fn receipt_causes(&self, statements: &mut Vec<Statement>) {
        self.failures(statements);
        let silent = self.submits_without_receipt();
        statements.extend(self.only_a_transmitter(&silent).or_else(|| self.none_came(&silent)));
        statements.extend(self.ids_in_another_base());
        statements.extend(self.none_asked_for(silent));
    }

    #[inline(never)]
    fn failures(&self, statements: &mut Vec<Statement>) {
        let ties = &self.receipts.all;
        let mut kinds: HashMap<_, Vec<usize>> = HashMap::new();
        for (at, tie) in ties.iter().enumerate().filter(|(_, tie)| tie.has_failed()) {
            kinds.entry((tie.report.state.map(MessageState::name), error_code(tie))).or_default().push(at);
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
                    "Only the provider's own list of codes says what {code} means. With the message's id, it can look further."
                ),
                (None, None) => "Only the provider knows more. Give it the message's id and time.".to_owned(),
            };
            let reason = meaning.or(code.as_ref().map(|code| format!(" The provider's code is {code}.")));
            let finding = sentence(Severity::Warning, format!("{says}.{}", reason.unwrap_or_default()));
            let cause = match state {
                Some(_) => Cause::certain(finding, "the provider reports it so", Party::Provider, remedy),
                None => Cause::certain(
                    finding,
                    "stat: is missing or is no word that SMPP gives",
                    Party::Provider,
                    "Ask the provider what such a receipt means. Until then, do not count it as delivered.",
                ),
            };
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
    fn none_asked_for(&self, mut silent: Vec<(usize, u32)>) -> Option<Statement> {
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
    fn only_a_transmitter(&self, silent: &[(usize, u32)]) -> Option<Statement> {
        let binds = self.requests(BIND).filter(|_| self.receipts.all.is_empty())?;
        let mut bound = binds.accepted.iter().chain(&binds.unanswered).map(|&index| index as usize);
        let first = bound.clone().next()?;
        let is_transmitter =
            |bind| BindState::after(self.pdu(bind).command_id()) == Some(BindState::Transmitter);
        let asks = |&(_, asked): &(usize, u32)| receipt::is_wanted(asked, MessageState::Delivered);
        if !bound.all(is_transmitter) || !silent.iter().any(asks) {
            return None;
        }
        let mut cause = Cause::certain(
            sentence(
                Severity::Warning,
                "No receipt can come on this session, because it is bound as a transmitter, which only sends.",
            ),
            "the submits ask for receipts, and the input has no receiver or transceiver",
            Party::Sender,
            "Bind as a transceiver, or open a second connection as a receiver.",
        );
        cause.pdu = Some(first);
        Some(Statement::cause(cause.settled_by("That holds unless a receiver is bound elsewhere."), "bind"))
    }

    fn none_came(&self, silent: &[(usize, u32)]) -> Option<Statement> {
        if !self.receipts.all.is_empty() {
            return None;
        }
        let (submit, _) = silent.iter().copied().find(|&(submit, asked)| {
            receipt::is_wanted(asked, MessageState::Delivered) && self.partner(submit).is_some()
        })?;
        let waited =
            self.import.entries().last()?.time?.micros.checked_sub(self.entry(submit)?.time?.micros)?;
        let seconds = Some(waited / 1_000_000).filter(|&seconds| seconds >= OVERDUE_SECONDS)?;
        let mut cause = Cause::certain(
            sentence(
                Severity::Note,
                "A receipt was asked for, and none has come: the message may still be waiting for the phone.",
            ),
            format!(
                "PDU {} was accepted, and the input goes on for {} minutes with no receipt",
                submit + 1,
                seconds / 60
            ),
            Party::Provider,
            "With the message's id, the provider can say where it is, and whether receipts are turned on for the account.",
        );
        cause.pdu = Some(submit);
        Some(Statement::cause(
            cause.settled_by("Another bind of the same account may have taken the receipt."),
            "",
        ))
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
}
