//! The messages on show, and which of them leave when there are too many.

use std::collections::VecDeque;
use std::rc::Rc;

use smpp_workbench::client::{Message, MessageId, MessageKind, Retention};
use smpp_workbench::pdu::Pdu;

use crate::connection::account::Account;
use crate::connection::target::PRACTICE;
use crate::kit::browser::lowercase;

/// How many messages are kept, in memory and in storage.
pub const MAX_MESSAGES: usize = 5000;
/// Pending messages never push out this many of the newest, or an incoming one could leave unseen.
const ALWAYS_KEPT: usize = 1000;

/// Starts a stored record. The SMSC's name and the message, which has its own version, follow on a line each.
const FORMAT: &str = "1\n";

const PRACTICE_FORGOT: &str = "The practice SMSC runs in the page, and forgot this message when the page closed or \
    reloaded. No receipt will come. A real SMSC keeps it, and so does practice-tcp.";

/// A message, with the names of its SMSC and its account.
#[derive(PartialEq)]
pub struct Record {
    pub smsc: String,
    pub system_id: String,
    pub message: Message,
    /// Worked out once, because each eviction looks at every record.
    is_settled: bool,
}

impl Record {
    pub(in crate::connection) fn new(smsc: String, system_id: String, message: Message) -> Self {
        Self { smsc, system_id, is_settled: message.retention() <= Retention::Settled, message }
    }

    pub(super) fn to_text(&self) -> String {
        [FORMAT, &self.smsc, "\n", &self.message.to_json()].concat()
    }

    /// `None` when it is damaged or of another version.
    ///
    /// A stored "Queued" proves nothing: the message may have gone out before the next write. A page that knows
    /// better stores "Not sent" as it closes.
    pub(super) fn from_text(text: &str, account_key: &str) -> Option<Self> {
        let (smsc, json) = text.strip_prefix(FORMAT)?.split_once('\n')?;
        let mut message = Message::try_from_json(json).ok()?;
        message.interrupt_in_doubt();
        Some(Self::new(smsc.to_owned(), Account::system_id_in(account_key).to_owned(), message))
    }

    /// The practice SMSC lives in the page, so what an earlier page sent to it will get no receipt.
    pub(super) fn left_by_closed_page(mut self) -> Self {
        if self.smsc == PRACTICE {
            self.message.abandon_receipts(PRACTICE_FORGOT);
        }
        Self::new(self.smsc, self.system_id, self.message)
    }

    pub fn is_unmatched_receipt(&self) -> bool {
        self.message.kind == MessageKind::Receipt
    }

    /// Whether every word of `search`, which is in lower case, is in it.
    fn matches(&self, search: &str) -> bool {
        let message = &self.message;
        let mut texts = vec![
            &self.smsc,
            &self.system_id,
            &message.from,
            &message.to,
            &message.text,
            message.status().label(),
        ];
        texts.extend(message.parts.iter().filter_map(|part| part.message_id.as_deref()));
        let text = lowercase(&texts.join(" "));
        // Numbers are typed with a plus and usually sent without.
        search.split_whitespace().all(|word| text.contains(word.trim_start_matches('+')))
    }
}

/// Oldest first.
#[derive(Default)]
pub struct Records(VecDeque<Rc<Record>>);

impl Records {
    /// Adds a record, or replaces the one of the same message.
    pub fn put(&mut self, record: Rc<Record>) {
        match self.position(&record.message) {
            Ok(index) => self.0[index] = record,
            Err(index) => self.0.insert(index, record),
        }
    }

    pub fn contains(&self, message: &Message) -> bool {
        self.position(message).is_ok()
    }

    /// The latest state of a message, unless it has been deleted.
    pub fn latest(&self, message: &Message) -> Option<&Rc<Record>> {
        self.0.get(self.position(message).ok()?)
    }

    fn position(&self, message: &Message) -> Result<usize, usize> {
        self.0
            .binary_search_by_key(&(message.at, message.id), |record| (record.message.at, record.message.id))
    }

    pub fn remove(&mut self, id: MessageId) {
        self.0.retain(|record| record.message.id != id);
    }

    /// Over the limit, takes out the oldest unmatched receipt, else the oldest settled message, else the oldest.
    pub fn evict(&mut self) -> Option<MessageId> {
        if self.0.len() <= MAX_MESSAGES {
            return None;
        }
        let unmatched = self.0.iter().position(|record| record.is_unmatched_receipt());
        let settled = || self.0.iter().take(self.0.len() - ALWAYS_KEPT).position(|record| record.is_settled);
        let index = unmatched.or_else(settled).unwrap_or(0);
        self.0.remove(index).map(|record| record.message.id)
    }

    /// The latest submit from before the time `at` that the SMSC gave this id.
    pub fn submit_with_id(&self, message_id: &str, at: u64) -> Option<Pdu<'_>> {
        let earlier = self.0.iter().rev().filter(|record| record.message.at <= at);
        let mut parts = earlier.flat_map(|record| &record.message.parts);
        parts.find(|part| part.message_id.as_deref() == Some(message_id)).map(|part| Pdu::new(&part.pdu))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The records that fit what the user typed, oldest first.
    pub fn search(&self, typed: &str) -> impl DoubleEndedIterator<Item = &Rc<Record>> {
        let search = lowercase(typed.trim());
        self.0.iter().filter(move |record| search.is_empty() || record.matches(&search))
    }
}

#[cfg(test)]
mod tests {
    use smpp_workbench::client::{BindMode, Client, ClientConfig};
    use smpp_workbench::pdu::{PduBuf, command};
    use smpp_workbench::session::Credentials;

    use super::*;

    /// Fills a history one past its limit with waiting messages, but for those at the given places.
    fn evicted_with(settled: &[u64], unmatched: &[u64]) -> Option<MessageId> {
        let mut client = Client::new(ClientConfig::default());
        let send = |client: &mut Client| {
            let id = client.send(vec![PduBuf::new(command::SUBMIT_SM)], 0);
            client.message(id).unwrap().clone()
        };
        let not_sent = send(&mut client);
        client.try_bind(BindMode::Transceiver, Credentials::default(), 0).unwrap();
        let queued = send(&mut client);

        let mut records = Records::default();
        for place in 0..=MAX_MESSAGES as u64 {
            assert_eq!(records.evict(), None);
            let mut message = if settled.contains(&place) { not_sent.clone() } else { queued.clone() };
            (message.id, message.at) = (place, place);
            if unmatched.contains(&place) {
                message.kind = MessageKind::Receipt;
            }
            records.put(Rc::new(Record::new(String::new(), String::new(), message)));
        }
        records.evict()
    }

    #[test]
    fn unmatched_receipts_go_first_then_settled_messages_that_are_not_new() {
        assert_eq!(evicted_with(&[7], &[4999, 5000]), Some(4999));
        assert_eq!(evicted_with(&[7, 8], &[]), Some(7));
        assert_eq!(evicted_with(&[4000], &[]), Some(4000));
        assert_eq!(evicted_with(&[4001], &[]), Some(0));
    }
}
