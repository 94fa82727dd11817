//! `trace`: one message's story.

use std::collections::BTreeSet;

use super::{printable, time};
use crate::config::Config;
use crate::store::{self, Message, Stage, Store};
use crate::{Failure, routing};

pub fn trace(config: &Config, id: &str) -> Result<String, Failure> {
    trace_in(&Store::inspect(&config.database)?, config, id)
}

pub fn trace_in(store: &Store, config: &Config, id: &str) -> Result<String, Failure> {
    let id = id.trim();
    let mut ids: BTreeSet<i64> = store.message_known_as(id)?.map(|message| message.id).into_iter().collect();
    let mut lines = Vec::new();
    // The operator may have a provider's id from a response or from a receipt.
    let mut keys = BTreeSet::from([(smpp_workbench::receipt::IdRule::Exact.response_key(id), None)]);
    keys.extend(
        config.providers.iter().map(|provider| (provider.id_rule.receipt_key(id), Some(&provider.name))),
    );
    for key in &keys {
        let sql = "SELECT id FROM messages WHERE provider_key = ?1 AND provider = coalesce(?2, provider)";
        ids.extend(store.rows(sql, (&key.0, key.1))?.into_iter().map(|(id,): (i64,)| id));
    }
    for id in ids {
        if let Some(message) = store.message(id)? {
            lines.extend(story(config, store, &message)?);
        }
    }
    let strays: Vec<(u64, String, String)> = store
        .rows("SELECT stored_at, provider, kind FROM strays WHERE label = ? AND kind != 'incoming'", [id])?;
    for (at, provider, kind) in strays {
        lines.push(format!(
            "{}  A receipt with this id came from {provider}, and was kept as {kind}.",
            time(at)
        ));
    }
    if lines.is_empty() {
        return Err(format!(
            "no message or receipt has the id {}; it may have been pruned",
            id.escape_debug()
        )
        .into());
    }
    Ok(printable(&lines))
}

pub fn sent_to(provider: &str) -> String {
    format!("Sent to {provider}.")
}

/// The columns that only `trace` reads.
type Details = (u32, Option<u32>, Option<u64>, Option<u64>, Option<u64>);

fn story(config: &Config, store: &Store, message: &Message) -> store::Result<Vec<String>> {
    let sql = "SELECT client_sequence, provider_sequence, sent_at, accepted_at, confirmed_at FROM messages WHERE id = ?";
    let (client_sequence, provider_sequence, sent_at, accepted_at, confirmed_at): Details =
        store.first(sql, [message.id])?.unwrap_or_default();
    let (id, client) = (message.id, &message.client);
    let provider = message.provider.as_deref().unwrap_or_default();

    let received = format!(
        "Received from {client} as sequence number {client_sequence}, and given the id {}.",
        message.client_id()
    );
    let mut steps = vec![(message.received_at, received)];
    let events: Vec<(u64, String)> =
        store.rows("SELECT at, text FROM events WHERE message = ? ORDER BY rowid", [id])?;
    // A refusal and the sending to the next route often share a millisecond.
    let (earlier, later): (Vec<_>, Vec<_>) = events.into_iter().partition(|&(at, _)| Some(at) <= sent_at);
    let sent = sent_at.map(|at| (at, sent_to(provider))).filter(|step| !earlier.contains(step));
    steps.extend(earlier.into_iter().chain(sent));
    if let (Some(at), Some(sequence), Some(id)) = (accepted_at, provider_sequence, &message.provider_id) {
        steps.push((at, format!("Accepted by {provider} as sequence number {sequence}, with the id {id}.")));
    }
    steps.extend(later);
    // The providers whose health decided where and when it went: its own, and the cheaper ones.
    let lane = routing::lane(config, message.submit(), message.received_at).unwrap_or_default();
    let left_queue_at = if message.is_waiting() {
        None
    } else {
        sent_at.filter(|_| accepted_at.is_some()).or(message.done_at)
    };
    for name in routing::providers_of(&lane) {
        let judgements =
            store.judgements(name, message.received_at, left_queue_at.unwrap_or(i64::MAX as u64))?;
        let at_its_time = |(at, _, text): (u64, bool, String)| (at.max(message.received_at), text);
        steps.splice(1..1, judgements.into_iter().map(at_its_time));
        if name == provider && !message.is_waiting() {
            break;
        }
    }
    if let (Some(at), Some(state)) = (message.done_at, message.outcome) {
        let err = message.err.as_deref().unwrap_or("none");
        // Without the provider's acceptance, err is a command_status and not one of the profile's codes.
        let profile = accepted_at.and(config.provider(provider)).map(|provider| &provider.profile);
        let meaning =
            profile.and_then(|profile| profile.error_meaning(err)).map(|meaning| format!(": {meaning}"));
        steps.push((at, format!("Ended as {}, err {err}{}.", state.name(), meaning.unwrap_or_default())));
    }
    steps.extend(confirmed_at.map(|at| (at, format!("A receipt was confirmed by {client}."))));
    steps.sort_by_key(|&(at, _)| at);

    let part = message.part.map(|part| format!(", part {part} of a long message")).unwrap_or_default();
    let mut lines = vec![format!("Message {id} to {}{part}", routing::destination(message.submit()))];
    for (at, text) in steps {
        let mut sentences = text.lines();
        lines.push(format!("  {}  {}", time(at), sentences.next().unwrap_or_default()));
        lines.extend(sentences.map(|sentence| format!("{:30}{sentence}", "")));
    }
    let uncollected =
        store.count("SELECT count(*) FROM outbox WHERE client = ? AND message = ?", (client, id))? > 0;
    let until = time(message.expires_at);
    lines.extend(match message.stage {
        Stage::Queued => {
            Some(format!("  Now queued for {}, until {until}.", message.lane.replace(',', ", or else ")))
        }
        Stage::Held => Some("  Now waiting for its other parts.".to_owned()),
        Stage::Sending => Some(format!("  Now waiting for the response from {provider}.")),
        _ if uncollected => Some(format!("  Now waiting for {client} to collect a receipt.")),
        Stage::Accepted if message.wants_receipts() => {
            Some(format!("  Now waiting for the outcome from {provider}."))
        }
        Stage::Accepted => Some("  Its client asked for no receipt.".to_owned()),
        Stage::Done => None,
    });
    let parts = message.long_id.map(|id| store.parts(id)).transpose()?.unwrap_or_default();
    for part in &parts {
        let fate = match part.failure() {
            Some(state) => {
                format!("ended as {}, err {}", state.name(), part.err.as_deref().unwrap_or("none"))
            }
            None if part.is_waiting() && !message.is_waiting() => "has yet to be accepted".to_owned(),
            None => continue,
        };
        lines.push(format!(
            "  Part {}, with the id {}, {fate}.",
            part.part.unwrap_or_default(),
            part.client_id()
        ));
    }
    Ok(lines)
}
