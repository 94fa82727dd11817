//! Reads stored messages, and joins them with receipts that were stored apart.
//!
//! That happens when the SMSC gives a receipt to another tab than the one that sent its message.

use std::collections::HashMap;

use smpp_workbench::client::{Client, ClientConfig, Message};
use smpp_workbench::receipt::IdRule;

use super::Record;
use crate::connection::browser::database::MessageRow;

/// What storage holds for one account, oldest first.
#[derive(Default)]
pub struct StoredAccount {
    records: Vec<Record>,
    /// Unmatched receipts that another open tab shows.
    receipts_of_other_tabs: Vec<Message>,
}

/// Sorts rows by the key of their account, and counts those that cannot be read.
pub fn by_account(rows: Vec<MessageRow>) -> (HashMap<String, StoredAccount>, usize) {
    let (mut accounts, mut unreadable) = (HashMap::<_, StoredAccount>::new(), 0);
    for row in rows {
        let record = Record::from_text(&row.text, &row.account);
        let account = accounts.entry(row.account).or_default();
        match record {
            Some(record) if row.is_of_other_tab => account.receipts_of_other_tabs.push(record.message),
            Some(record) if row.is_of_this_page => account.records.push(record),
            Some(record) => account.records.push(record.left_by_closed_page()),
            None => unreadable += 1,
        }
    }
    for account in accounts.values_mut() {
        sort_by_time_then_id(&mut account.records, |record| &record.message);
        sort_by_time_then_id(&mut account.receipts_of_other_tabs, |receipt| receipt);
    }
    (accounts, unreadable)
}

fn sort_by_time_then_id<T>(items: &mut [T], message: fn(&T) -> &Message) {
    items.sort_by_cached_key(|item| message(item).id);
    items.sort_by_cached_key(|item| message(item).at);
}

impl StoredAccount {
    /// The records as a client would hold them: each receipt that fits a message is in that message.
    pub fn joined(self, id_rule: Option<IdRule>) -> Vec<Record> {
        if self.receipts_of_other_tabs.is_empty() && !self.records.iter().any(Record::is_unmatched_receipt) {
            return self.records;
        }
        let client = self.trial_client(id_rule);
        let joined = |record: Record| {
            Some(Record::new(record.smsc, record.system_id, client.message(record.message.id)?.clone()))
        };
        self.records.into_iter().filter_map(joined).collect()
    }

    /// What a client that binds should restore: the records, then other tabs' receipts for them.
    pub fn for_client(mut self, id_rule: Option<IdRule>) -> Vec<Message> {
        if !self.receipts_of_other_tabs.is_empty() {
            let client = self.trial_client(id_rule);
            self.receipts_of_other_tabs.retain(|receipt| client.message(receipt.id).is_none());
        }
        self.records.into_iter().map(|record| record.message).chain(self.receipts_of_other_tabs).collect()
    }

    /// A client that never connects, with everything restored.
    fn trial_client(&self, id_rule: Option<IdRule>) -> Client {
        let mut config = ClientConfig::default();
        config.id_rule = id_rule;
        config.max_messages = self.records.len() + self.receipts_of_other_tabs.len();
        let mut client = Client::new(config);
        let messages = self.records.iter().map(|record| &record.message).chain(&self.receipts_of_other_tabs);
        messages.for_each(|message| client.restore(message.clone()));
        // It matches receipts as its events are taken.
        while client.poll_event().is_some() {}
        client
    }
}
