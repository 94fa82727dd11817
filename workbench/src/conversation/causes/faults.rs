//! Errors and warnings in the PDUs, each kind as one cause.

use std::collections::BTreeSet;

use smpp_workbench::pdu::{PduBuf, Sender};
use smpp_workbench::{Finding, Severity, import};

use crate::catalogue::CATALOGUE;
use crate::conversation::tally::Occurrences;
use crate::conversation::{Conversation, Statement, rules, was_accepted};
use crate::diagnosis::{Cause, Party, garbled};
use crate::wording::counted;

/// Not about how the PDU was read, nor about its place among the others, which may only follow from a refusal.
pub(super) fn is_about_own_bytes(finding: &Finding) -> bool {
    !rules::RULES.iter().chain(import::RULES).any(|(rule, _)| rule.code == finding.code)
}

impl Conversation {
    /// A finding that was `blamed` for a refusal is only counted.
    #[inline(never)]
    pub(super) fn faults(&self, blamed: &[Finding], statements: &mut Vec<Statement>) {
        for ((severity, code), &Occurrences { count, first, last }) in &self.tally.findings {
            let statement = if *code == rules::ENDS_EARLY.code {
                let text = format!("{} still unanswered where the input ends.", counted(count, "request"));
                Statement::total(*severity, text, code)
            } else if *severity == Severity::Note || self.follows_from_garbling(first, code, count) {
                continue;
            } else if let Some(cause) =
                self.fault(first, code, count).filter(|_| blamed.iter().all(|finding| finding.code != *code))
            {
                Statement::cause(cause, code)
            } else if self.import.len() > 1 && blamed.iter().all(|finding| finding.code != *code || count > 1)
            {
                let mut known = CATALOGUE.iter().flat_map(|(_, rules)| *rules);
                let rule = known.find(|(rule, _)| rule.code == code).map_or("", |(_, summary)| summary);
                let text = format!("{} with the {} {code}. {rule}", counted(count, "PDU"), severity.name());
                Statement::total(*severity, text, code)
            } else {
                continue;
            };
            statements.push(statement.about([first, last].into_iter()));
        }
    }

    /// English under data_coding 8 may well have an odd length, and that is only the symptom.
    pub(super) fn garbling_behind(&self, index: usize, fault: &Finding) -> Option<Finding> {
        let is_behind = |other: &Finding| {
            garbled::explains(other) && other.severity < Severity::Note && other.field == fault.field
        };
        self.findings(index).into_iter().find(is_behind).filter(|_| !garbled::explains(fault))
    }

    fn follows_from_garbling(&self, first: usize, code: &str, count: usize) -> bool {
        let fault = self.findings(first).into_iter().find(|finding| finding.code == code);
        let garbling = fault.and_then(|fault| self.garbling_behind(first, &fault));
        let garbled =
            garbling.and_then(|garbling| self.tally.findings.get(&(garbling.severity, garbling.code)));
        garbled.is_some_and(|garbled| garbled.count >= count)
    }

    fn fault(&self, index: usize, code: &str, count: usize) -> Option<Cause> {
        let finding = self.findings(index).into_iter().find(|finding| finding.code == code)?;
        let is_about_input = import::RULES.iter().any(|(rule, _)| rule.code == code);
        if is_about_input || (is_about_own_bytes(&finding) && !self.is_copied_whole(index)) {
            return None;
        }
        let garbling = garbled::explains(&finding).then(|| garbled::of_pdu(self.pdu(index), &self.options));
        let mut cause = match garbling.flatten().filter(|cause| cause.finding.code == code) {
            Some(mut cause) if count > 1 => {
                cause.evidence += &format!(", in the first of {count} such PDUs");
                cause
            }
            Some(cause) => cause,
            None => self.plain_fault(index, &finding, count),
        };
        (cause.pdu, cause.corrected) = (Some(index), self.corrected(index, &finding));
        Some(cause)
    }

    fn plain_fault(&self, index: usize, finding: &Finding, count: usize) -> Cause {
        let (mut fault, mut remedy) = self.fault_and_remedy(index, finding);
        let mut party = match self.sender(index) {
            Some(Sender::Esme) => Party::Sender,
            Some(Sender::Smsc) => Party::Provider,
            None => Party::Either,
        };
        let mut doubt = "Trying again with this put right would settle it.";
        if finding.code == rules::UNANSWERED.code {
            fault = format!("{} never answered.", counted(count, "request"));
            remedy =
                "Its sender cannot know whether it was taken, so a second try may arrive twice. Look in the \
                      other end's log for that time."
                    .to_owned();
            (party, doubt) =
                (Party::Either, "A capture would show whether the log only leaves the response out.");
        } else if finding.code == rules::MISSING_PART.code {
            let messages: BTreeSet<u32> = (index..self.import.len())
                .filter(|&index| self.missing_parts(index).is_some())
                .filter_map(|index| self.facts[index].long_message)
                .collect();
            remedy = format!("{fault} {remedy}");
            fault = format!("{} with a part missing or refused.", counted(messages.len(), "long message"));
            doubt = "The whole log would show whether the part is only outside this excerpt.";
        }
        let evidence = match count {
            1 if self.import.len() == 1 => format!("the PDU shows it ({})", finding.code),
            1 => format!("PDU {} shows it ({})", index + 1, finding.code),
            _ => format!("{count} PDUs show it ({}), the first being PDU {}", finding.code, index + 1),
        };
        let cause = Cause::certain(super::sentence(finding.severity, fault), evidence, party, remedy);
        let is_rebuilt = self.entry(index).is_some_and(|entry| entry.rebuilt);
        match finding.severity {
            Severity::Error if !is_rebuilt && !was_accepted(&self.import, &self.facts, index) => cause,
            _ => cause.settled_by(doubt),
        }
    }

    /// A finding's first sentence says what is wrong, and the rest what to do.
    pub(super) fn fault_and_remedy(&self, index: usize, finding: &Finding) -> (String, String) {
        let message = self.masked_finding(index, finding);
        match message.split_once(". ") {
            Some((fault, remedy)) => (format!("{fault}."), remedy.to_owned()),
            None => {
                let remedy = finding
                    .fix
                    .as_ref()
                    .map_or("Correct it in the program that writes the PDU", |fix| &fix.label);
                (message.clone(), format!("{remedy}."))
            }
        }
    }

    /// The faults of a PDU that was cut off or mistyped on its way into the ticket are not its sender's.
    pub(super) fn is_copied_whole(&self, index: usize) -> bool {
        self.entry(index)
            .is_some_and(|entry| entry.missing == 0 && !entry.findings().iter().any(Finding::is_error))
    }

    /// The message with the finding's repair made, if it is one that the composer can send.
    pub(super) fn corrected(&self, index: usize, finding: &Finding) -> Option<Vec<u8>> {
        let mut pdu = self.resendable(index)?;
        finding.fix.as_ref()?.edits.iter().try_for_each(|edit| pdu.apply(edit)).ok()?;
        Some(pdu.into_bytes())
    }

    /// A message whose addresses and text the input gives.
    pub(super) fn resendable(&self, index: usize) -> Option<PduBuf> {
        let (pdu, unknown) = (self.pdu(index), self.import.unknown_fields(self.entry(index)?));
        let lacks_content = unknown.iter().any(|name| name.ends_with("_addr") || name.ends_with("message"));
        (pdu.user_data().is_some() && self.sender(index) != Some(Sender::Smsc) && !lacks_content)
            .then(|| PduBuf::from_bytes(pdu.bytes().to_vec()))
    }
}
