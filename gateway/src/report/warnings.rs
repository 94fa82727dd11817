//! What `check` warns of: a configuration that renames or removes a provider with work under way.

use std::collections::BTreeMap;

use super::printable;
use crate::config::Config;
use crate::store::{Rename, Result, Store};

pub fn warnings(config: &Config, now: u64) -> String {
    if !config.database.exists() {
        return String::new();
    }
    let read =
        Store::inspect_any_format(&config.database).and_then(|store| Ok(warnings_in(&store, config, now)?));
    let lines =
        read.unwrap_or_else(|error| vec![format!("It was not compared with what is stored: {error}.")]);
    printable(&lines.iter().map(|line| format!("Warning: {line}")).collect::<Vec<_>>())
}

pub fn warnings_in(store: &Store, config: &Config, now: u64) -> Result<Vec<String>> {
    let renames = store.renames(config)?;
    let is_gone = |name: &str| {
        let rename = renames.iter().find(|rename| rename.from == name);
        config.provider(rename.map_or(name, |rename| &rename.to)).is_none()
    };
    // Receipts that are due, long messages that are half sent, and messages without a response.
    let mut left: BTreeMap<String, (u64, u64, u64)> = BTreeMap::new();
    store.each_awaiting_receipt(is_gone, |_, name| {
        left.entry(name.to_owned()).or_default().0 += 1;
        Ok(())
    })?;
    for (_, name) in store.unfinished_long_messages(config, now)? {
        if is_gone(&name) {
            left.entry(name).or_default().1 += 1;
        }
    }
    for (name, count) in store.unanswered_by_provider()? {
        if is_gone(&name) {
            left.entry(name).or_default().2 = count;
        }
    }

    let mut lines = Vec::new();
    for Rename { from, to } in &renames {
        if config.provider(to).is_some_and(|heir| heir.renamed_from.as_ref() != Some(from)) {
            lines.push(format!(
                "\"{to}\" has the address and account that \"{from}\" had, so it takes over its messages and receipts."
            ));
        }
    }
    for (name, (receipts, long_messages, unanswered)) in left {
        let mut line = format!("The provider \"{name}\" is gone, and has work under way.");
        if receipts > 0 {
            line += &format!(" Messages that await its receipt, and will end as UNKNOWN: {receipts}.");
        }
        if long_messages > 0 {
            line +=
                &format!(" Long messages that it has begun, and that will go again whole: {long_messages}.");
        }
        if unanswered > 0 {
            line += &format!(
                " Messages that it has not answered, and that will go again and may arrive twice: {unanswered}."
            );
        }
        lines.push(format!(
            "{line} If it has a new name, give that provider renamed_from = \"{name}\". \
             To let it finish, keep it with routes = []."
        ));
    }
    Ok(lines)
}
