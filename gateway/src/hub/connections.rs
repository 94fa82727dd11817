//! Who is bound, and which of the gateway's requests each has yet to answer.

use std::collections::{BTreeMap, HashMap};

use smpp_workbench::pdu::{PduBuf, status};
use smpp_workbench::session::{self, BindKind, NotSent, Outcome, Token, Unknown};
use workbench::dialect::Dialect;

use super::channel::{ConnectionId, Job, Order, Orders, Peer, Purpose, Requester};
use super::pace::{self, Pace};
use crate::config::{Config, Provider};
use crate::report::{Bind, Binds};
use crate::routing;

/// At the start, a cheaper provider gets this long to bind before a dearer one takes its queue.
const FIRST_BIND_MS: u64 = 3000;

/// What a batch wants done once it is committed.
pub enum Effect {
    Respond(Requester, PduBuf),
    Request(ConnectionId, Purpose, PduBuf),
}

pub struct Connection {
    pub peer: Peer,
    pub kind: BindKind,
    pub dialect: Dialect,
    address: String,
    since: u64,
    orders: Orders,
    pub in_flight: BTreeMap<Token, Purpose>,
    /// It has begun to close, and takes no more requests.
    is_closing: bool,
}

impl Connection {
    pub fn new(
        peer: Peer,
        kind: BindKind,
        dialect: Dialect,
        address: String,
        orders: Orders,
        since: u64,
    ) -> Self {
        Self { peer, kind, dialect, address, since, orders, in_flight: BTreeMap::new(), is_closing: false }
    }

    pub fn relays(&self) -> usize {
        self.in_flight.values().filter(|purpose| matches!(purpose, Purpose::Relay { .. })).count()
    }
}

struct ProviderState {
    pace: Pace,
    /// The connection that messages go out on.
    transmitter: Option<ConnectionId>,
    problem: Option<String>,
}

pub struct Connections {
    by_id: BTreeMap<ConnectionId, Connection>,
    providers: HashMap<&'static str, ProviderState>,
    last_token: Token,
    started_at: u64,
    /// Whether what `status` shows is out of date.
    pub have_changed: bool,
}

impl Connections {
    pub fn new(config: &'static Config, now: u64) -> Self {
        let state = |provider: &'static Provider| {
            let pace = Pace::new(provider.window, provider.largest_window());
            (provider.name.as_str(), ProviderState { pace, transmitter: None, problem: None })
        };
        let providers = config.providers.iter().map(state).collect();
        Self { by_id: BTreeMap::new(), providers, last_token: 0, started_at: now, have_changed: true }
    }

    pub fn add(&mut self, id: ConnectionId, connection: Connection) -> Option<Job> {
        let (peer, kind) = (connection.peer, connection.kind);
        self.by_id.insert(id, connection);
        self.have_changed = true;
        match peer {
            Peer::Client(client) => kind.receives().then_some(Job::ReceiverUp(client)),
            Peer::Provider(provider) => {
                let state = self.providers.get_mut(provider.name.as_str())?;
                state.transmitter = if kind.transmits() { Some(id) } else { state.transmitter };
                None
            }
        }
    }

    pub fn remove(&mut self, id: ConnectionId) -> Vec<Job> {
        let Some(connection) = self.by_id.remove(&id) else { return Vec::new() };
        self.have_changed = true;
        // The session has finished every request that reached it, so those that are left never went out.
        let unsent = |purpose| Job::Finished(purpose, Outcome::NotSent(NotSent::Closed));
        let mut jobs: Vec<Job> = connection.in_flight.into_values().map(unsent).collect();
        if let (Peer::Client(client), true) = (connection.peer, connection.kind.receives()) {
            jobs.push(Job::ReceiverDown(client, id));
        }
        jobs
    }

    pub fn set_problem(&mut self, provider: &Provider, problem: String) {
        if let Some(state) = self.providers.get_mut(provider.name.as_str()) {
            self.have_changed |= state.problem.as_ref() != Some(&problem);
            state.problem = Some(problem);
        }
    }

    pub fn finish(&mut self, id: ConnectionId, token: Token, outcome: Outcome, now: u64) -> Option<Job> {
        let connection = self.by_id.get_mut(&id)?;
        let purpose = connection.in_flight.remove(&token)?;
        connection.is_closing |=
            matches!(outcome, Outcome::NotSent(NotSent::Closed) | Outcome::Unknown(Unknown::Closed));
        if let Peer::Provider(provider) = connection.peer {
            let pace = &mut self.providers.get_mut(provider.name.as_str())?.pace;
            let pushes_back = match &outcome {
                Outcome::Answered(response) => match session::refusal(response.as_pdu()) {
                    Some(status::ESME_RMSGQFUL) => {
                        matches!(&purpose, Purpose::Submit { first_try_to: Some(phone), .. } if pace.is_full_for_all(phone))
                    }
                    refusal => refusal.is_some_and(pace::is_temporary),
                },
                // An unanswered poll says nothing of the room for messages.
                Outcome::Unknown(_) => !connection.is_closing && matches!(purpose, Purpose::Submit { .. }),
                Outcome::NotSent(_) => false,
            };
            if pushes_back && let Some(pause_ms) = pace.pushed_back(now) {
                tracing::warn!(provider = provider.name, pause_ms, "provider is throttling or not answering");
            } else if outcome.is_accepted() {
                pace.answered(now);
            }
        }
        Some(Job::Finished(purpose, outcome))
    }

    pub fn carry_out(&mut self, effects: Vec<Effect>) {
        self.have_changed = false;
        let mut bundles: BTreeMap<ConnectionId, (Orders, Vec<Order>)> = BTreeMap::new();
        for effect in effects {
            let (id, (orders, order)) = match effect {
                Effect::Respond(requester, response) => (requester.connection, requester.answer(response)),
                Effect::Request(id, purpose, pdu) => {
                    let Some(connection) = self.by_id.get_mut(&id) else { continue };
                    self.last_token += 1;
                    connection.in_flight.insert(self.last_token, purpose);
                    (id, (connection.orders.clone(), Order::Request(self.last_token, pdu)))
                }
            };
            bundles.entry(id).or_insert_with(|| (orders, Vec::new())).1.push(order);
        }
        for (orders, bundle) in bundles.into_values() {
            // If its task has ended, no answer is needed, and `remove` is about to take the requests back.
            let _ = orders.send(bundle);
        }
    }

    pub fn get(&self, id: ConnectionId) -> Option<&Connection> {
        self.by_id.get(&id).filter(|connection| !connection.is_closing)
    }

    pub fn iter(&self) -> impl Iterator<Item = (ConnectionId, &Connection)> {
        self.by_id.iter().map(|(&id, connection)| (id, connection))
    }

    pub fn transmitter(&self, provider: &str) -> Option<(ConnectionId, &Connection)> {
        let id = self.providers.get(provider)?.transmitter?;
        Some((id, self.get(id)?))
    }

    /// How many more messages and polls the provider may be sent.
    pub fn room(&self, provider: &Provider, now: u64) -> usize {
        let window = self.providers.get(provider.name.as_str()).map_or(0, |state| state.pace.window(now));
        self.transmitter(&provider.name).map_or(0, |(_, connection)| {
            window.saturating_sub(connection.in_flight.len() - connection.relays())
        })
    }

    /// The cheapest provider of the lane that is bound, or is still on its first attempt.
    pub fn choose<'a>(&self, lane: &'a str, now: u64) -> Option<&'a str> {
        let is_starting = |state: &ProviderState| {
            state.transmitter.is_none() && state.problem.is_none() && now < self.started_at + FIRST_BIND_MS
        };
        routing::providers_of(lane).find(|&name| {
            self.transmitter(name).is_some() || self.providers.get(name).is_some_and(is_starting)
        })
    }

    pub fn is_idle(&self) -> bool {
        self.by_id.values().all(|connection| connection.in_flight.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.by_id.is_empty()
    }

    pub fn unbind_all(&mut self) {
        for connection in self.by_id.values_mut() {
            connection.is_closing = true;
            let _ = connection.orders.send(vec![Order::Unbind]);
        }
    }

    pub fn snapshot(&self) -> Binds {
        let mut binds = Binds::default();
        for connection in self.by_id.values() {
            let (list, name) = match connection.peer {
                Peer::Client(client) => (&mut binds.clients, client.name()),
                Peer::Provider(provider) => (&mut binds.providers, provider.name.as_str()),
            };
            let bind = Bind {
                kind: connection.kind.name().to_owned(),
                address: connection.address.clone(),
                since: connection.since,
            };
            list.entry(name.to_owned()).or_default().push(bind);
        }
        let problems =
            self.providers.iter().filter_map(|(&name, it)| Some((name.to_owned(), it.problem.clone()?)));
        binds.problems = problems.collect();
        binds
    }
}
