//! `status`: binds, queues, and what needs the operator.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Condition, printable, time};
use crate::Failure;
use crate::config::Config;
use crate::store::{self, Store};

/// How many strays and possible duplicates are listed.
const LATEST: usize = 20;

/// What the running gateway writes down about its connections, by name.
#[derive(Default, Serialize, Deserialize)]
pub struct Binds {
    pub clients: BTreeMap<String, Vec<Bind>>,
    pub providers: BTreeMap<String, Vec<Bind>>,
    /// Why each provider was last down.
    pub problems: BTreeMap<String, String>,
    #[serde(default)]
    pub conditions: BTreeMap<String, Condition>,
}

#[derive(Serialize, Deserialize)]
pub struct Bind {
    pub kind: String,
    pub address: String,
    pub since: u64,
}

#[derive(Serialize)]
struct Status {
    format: u32,
    running: bool,
    /// A write to the database has failed, and no message has been stored since.
    write_failed: bool,
    providers: Vec<ProviderStatus>,
    clients: Vec<ClientStatus>,
    queues: Vec<QueueStatus>,
    unmatched_receipts: Listing<Stray>,
    unrouted_incoming: Listing<Stray>,
    possible_duplicates: Listing<String>,
}

#[derive(Serialize)]
struct ProviderStatus {
    name: String,
    binds: Vec<Bind>,
    problem: Option<String>,
    in_flight: u64,
    failover: bool,
    /// Only while the gateway runs.
    condition: Option<Condition>,
    /// Queued messages that it left unanswered, and that take no other route.
    unanswered: u64,
}

#[derive(Serialize)]
struct ClientStatus {
    system_id: String,
    binds: Vec<Bind>,
    queued: u64,
    undelivered: u64,
}

#[derive(Serialize)]
struct QueueStatus {
    /// Cheapest first.
    providers: String,
    queued: u64,
}

#[derive(Serialize)]
struct Listing<T> {
    count: u64,
    latest: Vec<T>,
}

#[derive(Serialize)]
struct Stray {
    at: u64,
    provider: String,
    kind: String,
    label: String,
}

pub fn status(config: &Config, json: bool) -> Result<String, Failure> {
    let status = read(config, &Store::inspect(&config.database)?)?;
    Ok(if json {
        serde_json::to_string_pretty(&status)? + "\n"
    } else {
        printable(&lines(&status, crate::now()))
    })
}

fn read(config: &Config, store: &Store) -> Result<Status, Failure> {
    let running = store::is_in_use(&config.database);
    let mut binds: Binds = match store.note("binds")? {
        Some(note) if running => serde_json::from_str(&note)?,
        _ => Binds::default(),
    };

    let mut providers = Vec::new();
    for provider in &config.providers {
        let bound = binds.providers.remove(&provider.name).unwrap_or_default();
        let sql =
            "SELECT count(*) FROM messages INDEXED BY in_flight WHERE state = 'sending' AND provider = ?";
        providers.push(ProviderStatus {
            name: provider.name.clone(),
            problem: binds.problems.remove(&provider.name).filter(|_| bound.len() < provider.binds.len()),
            binds: bound,
            in_flight: store.count(sql, [&provider.name])?,
            failover: provider.failover,
            condition: binds.conditions.remove(&provider.name),
            unanswered: store.count(
                "SELECT count(DISTINCT id) FROM lost_submits lost CROSS JOIN messages ON id = message
                 WHERE lost.provider = ? AND tied AND state = 'queued'",
                [&provider.name],
            )?,
        });
    }

    // A client that has left the configuration may still have rows.
    let mut counts: BTreeMap<String, (u64, u64)> =
        config.clients.iter().map(|it| (it.name().to_owned(), (0, 0))).collect();
    store.waiting()?.into_iter().for_each(|(client, count)| counts.entry(client).or_default().0 = count);
    store.undelivered()?.into_iter().for_each(|(client, count)| counts.entry(client).or_default().1 = count);
    let client = |(system_id, (queued, undelivered))| ClientStatus {
        binds: binds.clients.remove(&system_id).unwrap_or_default(),
        system_id,
        queued,
        undelivered,
    };

    let queues =
        store.rows("SELECT lane, count(*) FROM messages WHERE state = 'queued' GROUP BY lane", [])?;
    let doubts: Vec<(i64,)> = store.rows(
        "SELECT DISTINCT message FROM events WHERE kind = 'doubt' ORDER BY message DESC LIMIT ?",
        [LATEST],
    )?;
    Ok(Status {
        format: 1,
        running,
        write_failed: store::has_write_failed(&config.database),
        providers,
        clients: counts.into_iter().map(client).collect(),
        queues: queues.into_iter().map(|(providers, queued)| QueueStatus { providers, queued }).collect(),
        unmatched_receipts: strays(store, ["unmatched", "ambiguous"])?,
        unrouted_incoming: strays(store, ["incoming"; 2])?,
        possible_duplicates: Listing {
            count: store.count("SELECT count(DISTINCT message) FROM events WHERE kind = 'doubt'", [])?,
            latest: doubts.into_iter().map(|(id,)| id.to_string()).collect(),
        },
    })
}

fn strays(store: &Store, kinds: [&str; 2]) -> store::Result<Listing<Stray>> {
    let latest = store.rows(
        "SELECT stored_at, provider, kind, label FROM strays WHERE kind IN (?, ?) ORDER BY id DESC LIMIT ?",
        (kinds[0], kinds[1], LATEST),
    )?;
    Ok(Listing {
        count: store.count("SELECT count(*) FROM strays WHERE kind IN (?, ?)", kinds)?,
        latest: latest
            .into_iter()
            .map(|(at, provider, kind, label)| Stray { at, provider, kind, label })
            .collect(),
    })
}

fn lines(status: &Status, now: u64) -> Vec<String> {
    let state = |binds: &[Bind]| if binds.is_empty() { "offline" } else { "bound" };
    let describe = |bind: &Bind| format!("    {} at {}, since {}", bind.kind, bind.address, time(bind.since));
    let mut lines =
        vec![format!("The gateway is {}.", if status.running { "running" } else { "not running" })];
    if status.write_failed {
        lines.push(
            "A WRITE TO THE DATABASE HAS FAILED, and no message has been stored since. Is the disk full? \
             The log has the cause. What follows may be out of date."
                .to_owned(),
        );
    }

    lines.push("Providers".to_owned());
    for ProviderStatus { name, binds, problem, in_flight, failover, condition, unanswered } in
        &status.providers
    {
        let is_failing = condition.as_ref().is_some_and(|it| it.set_aside.is_some());
        let warning = if is_failing { ", NOT TAKING MESSAGES" } else { "" };
        lines.push(format!("  {name}: {}{warning}, {in_flight} in flight", state(binds)));
        lines
            .extend(binds.iter().map(describe).chain(problem.iter().map(|problem| format!("    {problem}"))));
        if binds.is_empty() && problem.is_none() && condition.is_some() {
            lines.push(
                "    Still connecting: no answer yet to the connection, a TLS handshake or the bind."
                    .to_owned(),
            );
        }
        lines.extend(
            condition.iter().flat_map(|it| it.lines(*failover, now)).map(|line| format!("    {line}")),
        );
        if *unanswered > 0 {
            lines.push(format!(
                "    It left {unanswered} unanswered. It may have sent them, so they wait for it."
            ));
        }
    }
    lines.push("Clients".to_owned());
    for ClientStatus { system_id, binds, queued, undelivered } in &status.clients {
        lines.push(format!(
            "  {system_id}: {}, {queued} queued, {undelivered} waiting for it to collect",
            state(binds)
        ));
        lines.extend(binds.iter().map(describe));
    }
    lines.push(format!("Queued: {}", status.queues.iter().map(|queue| queue.queued).sum::<u64>()));
    for QueueStatus { providers, queued } in &status.queues {
        lines.push(match providers.as_str() {
            "" => format!("  {queued} with no route since the configuration changed"),
            lane => format!("  {queued} for {}", lane.replace(',', ", or else ")),
        });
    }
    lines.push(format!("Unmatched receipts: {}", status.unmatched_receipts.count));
    for Stray { at, provider, kind, label } in &status.unmatched_receipts.latest {
        lines.push(format!("  {} from {provider}, id {label} ({kind})", time(*at)));
    }
    lines.push(format!("Incoming messages for no client: {}", status.unrouted_incoming.count));
    for Stray { at, provider, label, .. } in &status.unrouted_incoming.latest {
        lines.push(format!("  {} from {provider}, to {label}", time(*at)));
    }
    lines.push(format!("Possible duplicates: {}", status.possible_duplicates.count));
    lines.extend(status.possible_duplicates.latest.iter().map(|id| format!("  message {id}")));
    lines
}
