//! What the SMSC delivers unasked. A delivery is acknowledged only when the program has taken it.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::sync::Arc;

use smpp_workbench::client::{self as codec, Delivery, Message, MessageId, MessageKind, Status};
use tokio::sync::Notify;

use super::Client;

/// Beyond this many unread messages, the SMSC is asked to try again later.
const CAPACITY: usize = 1000;

/// Messages from phones, receipts that match no message of this client, and alerts, from
/// [`Builder::bind_with_inbox`](super::Builder::bind_with_inbox). [`Message::kind`] tells them apart.
///
/// Keep reading it: an SMSC whose deliveries go unanswered soon holds back receipts too. It holds 1,000 messages.
/// Further ones, and all that come after it is dropped, are left with the SMSC.
#[derive(Debug)]
pub struct Inbox {
    client: Client,
}

impl Inbox {
    pub(super) fn new(client: Client) -> Self {
        Self { client }
    }

    /// Waits, without a limit, for the next message. `None` means that the session is over. It is cancel safe.
    ///
    /// A long message comes joined. One whose other parts never came is given as [`Status::Incomplete`] when the
    /// client forgets it or unbinds.
    pub async fn recv(&mut self) -> Option<Incoming> {
        loop {
            let news = {
                let deliveries = &mut self.client.0.driver.lock().deliveries;
                match deliveries.unread.pop_front() {
                    Some(message) => {
                        return Some(Incoming { client: self.client.clone(), message, is_taken: false });
                    }
                    None if !deliveries.is_open => return None,
                    None => deliveries.news.clone(),
                }
            };
            news.notified().await;
        }
    }
}

impl Drop for Inbox {
    fn drop(&mut self) {
        self.client.0.driver.update(|state, now| state.deliveries.close(&mut state.client, now));
    }
}

/// A message from the [`Inbox`]. Store it, then call [`acknowledge`](Self::acknowledge). If it is dropped instead,
/// the SMSC gets the profile's `retry_status`, by default `ESME_RX_T_APPN`, and delivers it again.
#[derive(Debug)]
#[must_use = "the SMSC delivers it again unless it is acknowledged"]
pub struct Incoming {
    client: Client,
    message: Message,
    is_taken: bool,
}

impl Incoming {
    /// Its kind, addresses, text and PDUs.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// Tells the SMSC that the message has arrived.
    pub fn acknowledge(mut self) {
        self.is_taken = true;
    }
}

impl Drop for Incoming {
    fn drop(&mut self) {
        let (id, is_taken) = (self.message.id, self.is_taken);
        self.client
            .0
            .driver
            .update(|state, now| state.deliveries.answer(&mut state.client, id, is_taken, now));
    }
}

/// The driver's side of the inbox.
pub(super) struct Deliveries {
    is_open: bool,
    unread: VecDeque<Message>,
    news: Arc<Notify>,
    /// The deliveries behind each message that is unread, or read and not yet answered.
    unanswered: HashMap<MessageId, Vec<Delivery>>,
    /// Messages that the program has acknowledged. The SMSC repeats one if the acknowledgement is lost.
    taken: HashSet<MessageId>,
    /// Long messages that the program has not taken. Their first parts are acknowledged, so this is the only copy.
    incomplete: BTreeMap<MessageId, Message>,
}

impl Deliveries {
    pub(super) fn new(is_open: bool) -> Self {
        Self {
            is_open,
            unread: VecDeque::new(),
            news: Arc::default(),
            unanswered: HashMap::new(),
            taken: HashSet::new(),
            incomplete: BTreeMap::new(),
        }
    }

    fn has_room(&self) -> bool {
        self.is_open && self.unread.len() < CAPACITY
    }

    fn offer(&mut self, message: Message) {
        self.unread.push_back(message);
        self.news.notify_one();
    }

    /// Answers a delivery, or keeps it for the program to answer.
    pub(super) fn arrived(
        &mut self,
        client: &mut codec::Client,
        delivery: Delivery,
        id: MessageId,
        now: u64,
    ) {
        if let Some(deliveries) = self.unanswered.get_mut(&id) {
            return deliveries.push(delivery);
        }
        let is_taken = match client.message(id) {
            Some(message) if message.kind == MessageKind::Outgoing || self.taken.contains(&id) => true,
            Some(message) if self.has_room() && message.status() == Status::Incomplete => {
                self.incomplete.insert(id, message.clone());
                true
            }
            Some(message) if self.has_room() => {
                self.unanswered.insert(id, vec![delivery]);
                return self.offer(message.clone());
            }
            _ => false,
        };
        client.acknowledge(delivery, is_taken, now);
    }

    fn answer(&mut self, client: &mut codec::Client, id: MessageId, is_taken: bool, now: u64) {
        for delivery in self.unanswered.remove(&id).unwrap_or_default() {
            client.acknowledge(delivery, is_taken, now);
        }
        if is_taken {
            self.incomplete.remove(&id);
            self.taken.extend(client.message(id).map(|message| message.id));
        }
    }

    pub(super) fn changed(&mut self, message: &Message) {
        match message.kind {
            // An alert takes no response, so it comes as a change alone.
            MessageKind::Alert if self.has_room() => self.offer(message.clone()),
            // A part can turn out to belong to a later message, and must then leave the copies of this one.
            MessageKind::Incoming => {
                let unread = self.unread.iter_mut().filter(|copy| copy.id == message.id);
                unread.chain(self.incomplete.get_mut(&message.id)).for_each(|copy| copy.clone_from(message));
            }
            _ => {}
        }
    }

    /// A receipt that overtook its response has found its message after all.
    pub(super) fn matched(&mut self, client: &mut codec::Client, id: MessageId, now: u64) {
        self.unread.retain(|message| message.id != id);
        self.taken.remove(&id);
        self.answer(client, id, true, now);
    }

    pub(super) fn forgotten(&mut self, id: MessageId) {
        self.taken.remove(&id);
        // This may pass the capacity, but no new parts are taken until the inbox has room again.
        if let Some(message) = self.incomplete.remove(&id).filter(|_| !self.unanswered.contains_key(&id)) {
            self.offer(message);
        }
    }

    /// Takes no more. What is unread goes back to the SMSC; what the SMSC will not deliver again can still be read.
    pub(super) fn close(&mut self, client: &mut codec::Client, now: u64) {
        self.is_open = false;
        for message in std::mem::take(&mut self.unread) {
            if self.unanswered.contains_key(&message.id) {
                self.answer(client, message.id, false, now);
            } else {
                self.unread.push_back(message);
            }
        }
        let incomplete = std::mem::take(&mut self.incomplete).into_values();
        self.unread.extend(incomplete.filter(|message| !self.unanswered.contains_key(&message.id)));
        self.news.notify_one();
    }
}
