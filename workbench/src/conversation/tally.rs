//! What is counted while the PDUs go by, for the summary.

use std::borrow::Cow;
use std::collections::BTreeMap;

use smpp_workbench::pdu::{BindState, Sender, command};
use smpp_workbench::{Finding, Severity};

use super::{Conversation, accepts, is_refusal};

pub const SUBMIT: &str = "submit";
pub const BIND: &str = "bind";

/// The requests of one kind. An exchange is known by its response, or by its request if that stands alone.
#[derive(Default)]
pub struct Requests {
    pub count: usize,
    pub accepted: Vec<u32>,
    pub unanswered: Vec<u32>,
    /// By command_status.
    pub refused: BTreeMap<u32, Vec<u32>>,
}

/// The PDUs that have one kind of finding.
#[derive(Clone, Copy)]
pub struct Occurrences {
    pub count: usize,
    pub first: usize,
    pub last: usize,
}

#[derive(Default)]
pub struct Tally {
    /// By what a user calls them: "submit", "bind".
    pub requests: BTreeMap<&'static str, Requests>,
    pub findings: BTreeMap<(Severity, Cow<'static, str>), Occurrences>,
    pub latencies: Vec<u64>,
    pub coarse_times: bool,
}

impl Tally {
    #[inline(never)]
    pub fn add_findings(&mut self, index: usize, findings: &[Finding]) {
        for finding in findings {
            let none = Occurrences { count: 0, first: index, last: usize::MAX };
            let seen = self.findings.entry((finding.severity, finding.code.clone())).or_insert(none);
            seen.count += usize::from(seen.last != index);
            seen.last = index;
        }
    }

    #[inline(never)]
    pub fn add_exchange(&mut self, conversation: &Conversation, index: usize) {
        let (pdu, partner) = (conversation.pdu(index), conversation.partner(index));
        if !pdu.is_response() && partner.is_some() {
            return;
        }
        let id = conversation.request_id(index);
        let from_esme = (conversation.sender(index) == Some(Sender::Smsc)) == pdu.is_response();
        let noun = match id {
            command::SUBMIT_SM | command::SUBMIT_MULTI => SUBMIT,
            command::DATA_SM if from_esme => SUBMIT,
            command::GENERIC_NACK => "request",
            _ if BindState::after(id).is_some() => BIND,
            _ => command::by_id(id).map_or("unknown command", |command| command.name),
        };
        let requests = self.requests.entry(noun).or_default();
        requests.count += 1;
        if !pdu.is_response() {
            requests.unanswered.push(index as u32);
        } else if is_refusal(pdu) {
            requests.refused.entry(pdu.command_status()).or_default().push(index as u32);
        } else if accepts(&conversation.import, index) {
            requests.accepted.push(index as u32);
        }
        if let Some(latency) = conversation.latency(index) {
            self.latencies.push(latency);
            self.coarse_times |=
                conversation.entry(index).and_then(|entry| entry.time).is_some_and(|time| !time.precise);
        }
    }
}
