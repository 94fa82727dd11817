//! Why requests were refused: what the status means, and what in the requests explains it.

use smpp_workbench::pdu::values::TON_INTERNATIONAL;
use smpp_workbench::pdu::{command, key, status};
use smpp_workbench::{Finding, Severity};

use super::contrast::subject_of;
use super::faults::is_about_own_bytes;
use crate::conversation::summary::status_word;
use crate::conversation::tally::{BIND, Requests, SUBMIT};
use crate::conversation::{Conversation, Statement};
use crate::diagnosis::{self, Cause, Party};
use crate::wording::of_all;

/// Past this many statuses for one kind of request, the rarer ones are counted together.
const MOST_STATUSES: usize = 5;
/// How many requests with findings are checked again, to compare the refused with the accepted.
const MOST_RECHECKED: usize = 200;
/// A provider's reason is quoted up to this many characters.
const LONGEST_REASON: usize = 120;
/// National numbers of most countries have at most this many digits, and few international ones do.
const NATIONAL_DIGITS: usize = 10;

pub(super) const RETYPE: &str = "Type it into the settings again, with nothing before or after it.";

/// These are about the moment or the account, so nothing in a request explains them.
fn is_about_load(code: u32) -> bool {
    matches!(code, status::ESME_RTHROTTLED | status::ESME_RMSGQFUL)
}

impl Conversation {
    /// Returns the findings that were blamed for a refusal.
    #[inline(never)]
    pub(super) fn refusals(&self, statements: &mut Vec<Statement>) -> Vec<Finding> {
        let mut blamed = Vec::new();
        let others = self.tally.requests.keys().copied().filter(|noun| ![BIND, SUBMIT].contains(noun));
        for noun in [BIND, SUBMIT].into_iter().chain(others) {
            let Some(requests) = self.requests(noun) else { continue };
            let mut refused: Vec<_> = requests.refused.iter().collect();
            refused.sort_by_cached_key(|(_, responses)| u64::MAX - responses.len() as u64);
            for &(&code, responses) in refused.iter().take(MOST_STATUSES) {
                let mut cause = self.refusal(code, responses, requests, noun);
                blamed.extend(self.look_deeper(&mut cause, code, responses, requests, noun));
                let filter = if code == 0 { "generic_nack".to_owned() } else { status_word(code) };
                statements
                    .push(Statement::cause(cause, &filter).about(responses.iter().map(|&at| at as usize)));
            }
            if let rest @ 1.. = refused.iter().skip(MOST_STATUSES).map(|(_, all)| all.len()).sum() {
                let text = format!("{} refused with other statuses.", of_all(rest, requests.count, noun));
                statements.push(Statement::total(Severity::Error, text, "refused"));
            }
        }
        blamed
    }

    /// What the responses alone say.
    fn refusal(&self, code: u32, responses: &[u32], requests: &Requests, noun: &str) -> Cause {
        let first = responses.first().map_or(0, |&index| index as usize);
        let mut cause = match code {
            0 => Cause::certain(
                super::sentence(Severity::Error, ""),
                "",
                Party::Sender,
                "The other end could not read it, or does not know its command. Check command_length and command_id.",
            ),
            _ => diagnosis::of_status(code, Some(self.request_id(first))),
        };
        let reason =
            self.pdu(first).get(key::ADDITIONAL_STATUS_INFO_TEXT).filter(|reason| !reason.trim().is_empty());
        let what = match reason {
            Some(reason) => {
                let reason: String = reason.trim().chars().take(LONGEST_REASON).collect();
                format!(
                    "{}, and the reason given is \"{}\"",
                    status_word(code),
                    self.masked_reason(first, &reason)
                )
            }
            None if self.pdu_with(first, key::COMMAND_STATUS.name()).is_none() => {
                "a status whose name SMPP does not define".to_owned()
            }
            None if code == 0 => "generic_nack".to_owned(),
            None => status::explain(code),
        };
        let message = format!("{} refused with {what}.", of_all(responses.len(), requests.count, noun));
        (cause.finding.severity, cause.finding.message) = (Severity::Error, message);
        cause.evidence = format!("PDU {} says so", first + 1);
        cause.pdu = self.partner(first);
        if self.findings(first).iter().any(|finding| finding.code == "body-in-refusal") {
            cause.remedy += " The refusal also has a body, which strict clients fail to read.";
        }
        cause
    }

    /// Adds the likeliest reason in the requests. Returns the finding, if that is one.
    #[inline(never)]
    fn look_deeper(
        &self,
        cause: &mut Cause,
        code: u32,
        responses: &[u32],
        requests: &Requests,
        noun: &str,
    ) -> Option<Finding> {
        let refused: Vec<usize> = self.requests_of(responses).collect();
        let accepted: Vec<usize> = self.requests_of(&requests.accepted).collect();
        let subject = subject_of(code);
        let mut blame = |reason: String, evidence: &str, remedy: String| {
            cause.finding.message += &format!(" {reason}");
            (cause.evidence, cause.party) = (evidence.to_owned(), Party::Sender);
            // Where the status names its subject, its own advice says the same again.
            cause.remedy = if subject.is_empty() {
                format!("{remedy} If refusals go on: {}", cause.remedy)
            } else {
                remedy
            };
            cause.certainty =
                diagnosis::Certainty::Likely("Trying again with that one change would settle it.".into());
        };
        if noun == SUBMIT
            && (is_about_load(code) || code == status::ESME_RSYSERR)
            && let Some(window) = self.window_overrun(&refused, requests)
        {
            blame(
                "The window was overrun.".into(),
                &format!(
                    "each went out while {window} awaited a response, and those sent with fewer were accepted"
                ),
                format!("Keep at most {window} submits unanswered at a time."),
            );
            return None;
        }
        if is_about_load(code) || code == status::ESME_RALYBND {
            return None;
        }
        if let Some(stray) =
            refused.iter().filter(|_| noun == BIND).find_map(|&bind| self.stray_in_credentials(bind))
        {
            blame(stray, "an SMSC compares it octet for octet", RETYPE.into());
            return None;
        }
        if let Some((index, finding)) = self.fault_of_the_refused(&refused, &accepted, subject) {
            let finding = self.garbling_behind(index, &finding).unwrap_or(finding);
            let (fault, remedy) = self.fault_and_remedy(index, &finding);
            blame(fault, &format!("the refused PDU {} has this fault ({})", index + 1, finding.code), remedy);
            (cause.pdu, cause.corrected) = (Some(index), self.corrected(index, &finding));
            cause.finding.intended.clone_from(&finding.intended);
            return Some(finding);
        }
        if code == status::ESME_RINVDSTADR && self.are_national_as_international(&refused, &accepted) {
            blame(
                "A national number seems to be marked as international.".into(),
                &format!("dest_addr_ton is 1, and the number has at most {NATIONAL_DIGITS} digits"),
                "Put the country code in front.".into(),
            );
        } else if let Some(difference) = self.contrast(&refused, &accepted, code) {
            blame(
                format!(
                    "Unlike any that was accepted, {} {difference}.",
                    if refused.len() == 1 { "it" } else { "each" }
                ),
                "that sets the refused apart from the accepted",
                "Send it as the accepted ones are sent, or ask the provider to allow it.".into(),
            );
        }
        None
    }

    /// A finding that accepted requests have too explains no refusal. Where the status names a `subject`, a mere
    /// note on that does, and a warning on another field does not.
    fn fault_of_the_refused(
        &self,
        refused: &[usize],
        accepted: &[usize],
        subject: &str,
    ) -> Option<(usize, Finding)> {
        let may_explain = |finding: &Finding| match subject {
            "" => finding.severity < Severity::Note,
            _ => finding.is_error() || finding.field.as_ref().is_some_and(|field| field.contains(subject)),
        };
        let faults = |requests: &[usize]| -> Vec<(usize, Finding)> {
            let faulty = requests.iter().filter(|&&index| self.worst(index).is_some()).take(MOST_RECHECKED);
            let of = |&index: &usize| self.findings(index).into_iter().map(move |finding| (index, finding));
            faulty.flat_map(of).filter(|(_, finding)| may_explain(finding)).collect()
        };
        let mut own = faults(refused);
        own.retain(|(index, finding)| is_about_own_bytes(finding) && self.is_copied_whole(*index));
        let harmless = if own.is_empty() { Vec::new() } else { faults(accepted) };
        own.retain(|(_, fault)| {
            !harmless.iter().any(|(_, other)| (&other.code, &other.field) == (&fault.code, &fault.field))
        });
        own.into_iter().min_by_key(|(_, finding)| finding.severity)
    }

    fn are_national_as_international(&self, refused: &[usize], accepted: &[usize]) -> bool {
        let is_short = |&index: &usize| {
            let number = self
                .pdu_with(index, key::DESTINATION_ADDR.name())
                .and_then(|pdu| pdu.get_octets(key::DESTINATION_ADDR));
            self.known(index, key::DEST_ADDR_TON) == Some(TON_INTERNATIONAL)
                && number.is_some_and(|digits| {
                    digits.len() <= NATIONAL_DIGITS && digits.iter().all(u8::is_ascii_digit)
                })
        };
        !refused.is_empty() && refused.iter().all(is_short) && !accepted.iter().any(is_short)
    }

    /// Names a space, a line break or quotes around a bind's password or system ID, and shows neither.
    pub(super) fn stray_in_credentials(&self, bind: usize) -> Option<String> {
        [(key::PASSWORD, "password"), (key::SYSTEM_ID, "system ID")].into_iter().find_map(|(key, name)| {
            let pdu = self.pdu_with(bind, key.name()).filter(|pdu| pdu.command_id() != command::OUTBIND)?;
            let stray = match pdu.get_octets(key)? {
                [.., b'\r' | b'\n'] => "a line break at its end",
                [b' ' | b'\t', .., b' ' | b'\t'] => "a space at each end",
                [.., b' ' | b'\t'] | [.., 0xC2, 0xA0] => "a space at its end",
                [b' ' | b'\t', ..] | [0xC2, 0xA0, ..] => "a space at its start",
                [b'"', .., b'"'] | [b'\'', .., b'\''] => "quotation marks around it",
                _ => return None,
            };
            Some(format!("The {name} has {stray}."))
        })
    }
}
