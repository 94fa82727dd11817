//! Which queues have messages, and each client's totals. The messages themselves stay in the database.

use std::collections::{BTreeMap, HashMap, VecDeque};

/// A batch works on a copy, which replaces the original when the batch is committed.
#[derive(Clone, Default)]
pub struct Backlog {
    /// The queues that may hold messages, in the order of their turns.
    pub queues: VecDeque<Queue>,
    /// The queues whose next message has been delayed, and until when.
    sleeping: BTreeMap<Queue, u64>,
    /// For each client, the long message whose parts came out of order and wait for its next submit.
    pub delayed_long_messages: HashMap<String, i64>,
    /// Messages that no provider has accepted yet.
    pub waiting: Counts,
    /// Rows in the outbox.
    pub undelivered: Counts,
}

/// Each client has its own queue in each lane, so that one's flood does not delay another's message.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Queue {
    pub lane: String,
    pub client: String,
}

impl Backlog {
    pub fn sleep(&mut self, queue: Queue, until: u64) {
        self.sleeping.insert(queue, until);
    }

    pub fn wake_due(&mut self, now: u64) {
        let due: Vec<_> = self.sleeping.extract_if(.., |_, until| *until <= now).collect();
        due.iter().for_each(|(queue, _)| self.wake(&queue.lane, &queue.client));
    }

    /// Gives a queue that has been taken out the next turn.
    pub fn put_first(&mut self, queue: Queue) {
        self.queues.retain(|other| *other != queue);
        self.queues.push_front(queue);
    }

    pub fn wake(&mut self, lane: &str, client: &str) {
        if !self.queues.iter().any(|queue| queue.lane == lane && queue.client == client) {
            self.queues.push_back(Queue { lane: lane.to_owned(), client: client.to_owned() });
        }
    }
}

/// A number for each client.
#[derive(Clone, Default)]
pub struct Counts(HashMap<String, u64>);

impl Counts {
    pub fn of(&self, client: &str) -> u64 {
        self.0.get(client).copied().unwrap_or(0)
    }

    pub fn add(&mut self, client: &str) {
        match self.0.get_mut(client) {
            Some(count) => *count += 1,
            None => drop(self.0.insert(client.to_owned(), 1)),
        }
    }

    pub fn remove(&mut self, client: &str) {
        match self.0.get_mut(client) {
            Some(count @ 2..) => *count -= 1,
            _ => drop(self.0.remove(client)),
        }
    }
}

impl From<Vec<(String, u64)>> for Counts {
    fn from(rows: Vec<(String, u64)>) -> Self {
        Self(rows.into_iter().collect())
    }
}
