//! The messages that the SMSC holds: those on their way, and the latest finished ones.

use std::collections::VecDeque;

use super::Switches;
use super::routing::{Route, push_bounded};
use crate::dialect::Dialect;
use smpp_workbench::pdu::{MessageState, PduBuf};
use smpp_workbench::receipt::IdRule;

const MAX_PENDING: usize = 10_000;
const MAX_PENDING_OCTETS: usize = 8 << 20;
const MAX_FINISHED: usize = 10_000;

/// What happens when a message is next due.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Deliver,
    /// Send an intermediate receipt first.
    ReportEnroute,
    /// It was tried, and the phone was off.
    AwaitPhone,
    /// It failed in transaction mode, and the ESME asked to hear when the phone is back.
    Alert,
}

#[derive(Clone, Copy)]
pub(super) struct MessageId {
    number: u64,
    rule: IdRule,
}

impl MessageId {
    fn written(self, decimal: bool) -> String {
        if decimal { self.number.to_string() } else { format!("{:08x}", self.number) }
    }

    pub fn in_response(self) -> String {
        self.written(self.rule == IdRule::DecimalToHex)
    }

    pub fn in_receipt(self) -> String {
        self.written(self.rule == IdRule::HexToDecimal)
    }

    pub fn is(self, text: &str) -> bool {
        let radix = if self.rule == IdRule::DecimalToHex { 10 } else { 16 };
        u64::from_str_radix(text, radix) == Ok(self.number)
    }
}

/// One message to one destination. Those of a `submit_multi` share their id.
pub(super) struct Message {
    pub id: MessageId,
    pub pdu: PduBuf,
    pub route: Route,
    /// As they stood at the submit, with the destination's steering applied.
    pub switches: Switches,
    pub step: Step,
    pub submitted_at: u64,
    pub due: u64,
    pub expires_at: u64,
    pub phone_back_at: u64,
}

/// What `query_sm` needs of a message that has reached a final state.
pub(super) struct Finished {
    pub id: MessageId,
    pub route: Route,
    pub source: Vec<u8>,
    pub state: MessageState,
    pub error_code: u32,
    pub at: u64,
}

#[derive(Default)]
pub(super) struct Store {
    /// The one that is due first stands first.
    pending: VecDeque<Message>,
    pending_octets: usize,
    finished: VecDeque<Finished>,
    last_id: u64,
}

impl Store {
    /// Follows the clock, so that ids do not repeat after the page is reloaded.
    pub fn new_id(&mut self, rule: IdRule, dialect: Dialect, now: u64) -> MessageId {
        self.last_id = (self.last_id + 1).max(0xA000_0000 + now % 0x5000_0000);
        // Eight hexadecimal digits are ten decimal ones.
        let is_too_long = dialect.needs_short_ids() && rule != IdRule::Exact;
        let number = if is_too_long { 10_000_000 + self.last_id % 90_000_000 } else { self.last_id };
        MessageId { number, rule }
    }

    pub fn has_room(&self, messages: usize, octets_each: usize) -> bool {
        self.pending.len() + messages <= MAX_PENDING
            && self.pending_octets + messages * octets_each <= MAX_PENDING_OCTETS
    }

    pub fn pending(&self) -> &VecDeque<Message> {
        &self.pending
    }

    pub fn finished(&self) -> &VecDeque<Finished> {
        &self.finished
    }

    pub fn insert(&mut self, message: Message) {
        self.pending_octets += message.pdu.as_bytes().len();
        let index = self.pending.partition_point(|other| other.due <= message.due);
        self.pending.insert(index, message);
    }

    pub fn next_due(&self) -> Option<u64> {
        self.pending.front().map(|message| message.due)
    }

    pub fn pop_due(&mut self, now: u64) -> Option<Message> {
        let message = self.pending.pop_front_if(|message| message.due <= now)?;
        self.pending_octets -= message.pdu.as_bytes().len();
        Some(message)
    }

    /// Removes the pending messages that are `wanted`.
    pub fn take(&mut self, wanted: &dyn Fn(&Message) -> bool) -> Vec<Message> {
        let mut taken = Vec::new();
        for message in std::mem::take(&mut self.pending) {
            if wanted(&message) {
                self.pending_octets -= message.pdu.as_bytes().len();
                taken.push(message);
            } else {
                self.pending.push_back(message);
            }
        }
        taken
    }

    /// Makes all that waits for the phone due now.
    pub fn wake_phone(&mut self, now: u64) {
        for message in self.take(&|message| matches!(message.step, Step::AwaitPhone | Step::Alert)) {
            self.insert(Message { due: now, ..message });
        }
    }

    pub fn finish(&mut self, finished: Finished) {
        push_bounded(&mut self.finished, finished, MAX_FINISHED);
    }
}
