//! Who is bound, and which of the gateway's requests each has yet to answer.

use std::collections::BTreeMap;

use smpp_workbench::pdu::{PduBuf, status};
use smpp_workbench::session::{self, BindKind, NotSent, Outcome, Token, Unknown};
use workbench::dialect::Dialect;

use super::channel::{ConnectionId, Job, Order, Orders, Peer, Purpose, Requester, Sending};
use super::health::Ailment;
use super::overdue::Overdue;
use super::provider_state::ProviderState;
use crate::config::{Config, Provider};
use crate::report::{Bind, Binds};
use crate::routing;

/// At the start, a cheaper provider gets this long to bind before a dearer one takes its queue.
const FIRST_BIND_MS: u64 = 3000;
/// How far `status` may lag in the figures that change with every response.
const FIGURES_EVERY_MS: u64 = 1000;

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
    overdue: Overdue,
    /// A submit that no other may follow, and until when.
    alone: Option<(Token, u64)>,
    /// Its end has been counted against the provider.
    has_dropped_submit: bool,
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
        Self {
            peer,
            kind,
            dialect,
            address,
            since,
            orders,
            in_flight: BTreeMap::new(),
            is_closing: false,
            overdue: Overdue::default(),
            alone: None,
            has_dropped_submit: false,
        }
    }

    fn submits(&self) -> impl Iterator<Item = (Token, &Sending)> {
        self.in_flight.iter().filter_map(|(&token, purpose)| match purpose {
            Purpose::Submit(sending) => Some((token, sending)),
            _ => None,
        })
    }

    /// The submits whose `response_time` has not run out.
    fn awaited(&self) -> impl Iterator<Item = &Sending> {
        self.submits().filter(|&(token, _)| !self.overdue.contains(token)).map(|(_, sending)| sending)
    }

    pub fn relays(&self) -> usize {
        self.in_flight.values().filter(|purpose| matches!(purpose, Purpose::Relay { .. })).count()
    }
}

pub struct Connections {
    by_id: BTreeMap<ConnectionId, Connection>,
    providers: BTreeMap<&'static str, ProviderState>,
    last_token: Token,
    started_at: u64,
    /// Whether what `status` shows is out of date.
    pub have_changed: bool,
    /// When the first response came that `status` does not count yet.
    figures_changed_at: Option<u64>,
}

impl Connections {
    pub fn new(config: &'static Config, now: u64) -> Self {
        let state = |provider: &'static Provider| (provider.name.as_str(), ProviderState::new(provider));
        let providers = config.providers.iter().map(state).collect();
        Self {
            by_id: BTreeMap::new(),
            providers,
            last_token: 0,
            started_at: now,
            have_changed: true,
            figures_changed_at: None,
        }
    }

    pub fn add(&mut self, id: ConnectionId, connection: Connection) -> Option<Job> {
        let (peer, kind, since) = (connection.peer, connection.kind, connection.since);
        self.by_id.insert(id, connection);
        self.have_changed = true;
        match peer {
            Peer::Client(client) => kind.receives().then_some(Job::ReceiverUp(client)),
            Peer::Provider(provider) => {
                let state = self.providers.get_mut(provider.name.as_str())?;
                if kind.transmits() {
                    state.transmitter = Some(id);
                    state.health.bound(since);
                }
                None
            }
        }
    }

    pub fn remove(&mut self, id: ConnectionId) -> Vec<Job> {
        let Some(connection) = self.by_id.remove(&id) else { return Vec::new() };
        self.have_changed = true;
        // The session has finished every request that reached it, so the rest are overdue or never went out.
        let end = |(token, purpose)| match connection.overdue.contains(token) {
            true => Job::Finished(purpose, Outcome::Unknown(Unknown::Closed)),
            false => Job::Finished(purpose, Outcome::NotSent(NotSent::Closed)),
        };
        let mut jobs: Vec<Job> = connection.in_flight.into_iter().map(end).collect();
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

    /// Takes a request's outcome, or the response that has come after it timed out.
    pub fn finish(&mut self, id: ConnectionId, token: Token, outcome: Outcome, now: u64) -> Option<Job> {
        let connection = self.by_id.get_mut(&id)?;
        let purpose = connection.in_flight.remove(&token);
        connection.is_closing |=
            matches!(outcome, Outcome::NotSent(NotSent::Closed) | Outcome::Unknown(Unknown::Closed));
        let Peer::Provider(provider) = connection.peer else { return Some(Job::Finished(purpose?, outcome)) };
        let state = self.providers.get_mut(provider.name.as_str())?;
        match (purpose, outcome) {
            (Some(Purpose::Submit(sending)), Outcome::Answered(response)) => {
                self.have_changed |= session::refusal(response.as_pdu()).is_some();
                self.figures_changed_at.get_or_insert(now);
                connection.overdue.answered(token, now);
                state.take_response(token, sending, response, now)
            }
            (None, Outcome::Answered(response)) => {
                let sending = connection.overdue.late_response(token, now)?;
                self.have_changed = true;
                state.note_response(token, &sending, &response, now);
                Some(Job::LateResponse(sending, response))
            }
            (Some(Purpose::Submit(sending)), Outcome::Unknown(Unknown::TimedOut { .. })) => {
                state.health.left_unanswered(sending.whole_message());
                state.slow_down(now);
                // Its `response_time` began when the session wrote it, which spacing may have put off.
                connection.overdue.add(token, now.saturating_sub(provider.response_time));
                connection.in_flight.insert(token, Purpose::Submit(sending));
                None
            }
            (purpose, outcome) => {
                match (&purpose, &outcome) {
                    (Some(Purpose::Submit(oldest)), Outcome::Unknown(_))
                        if !connection.has_dropped_submit =>
                    {
                        connection.has_dropped_submit = true;
                        state.health.dropped(oldest.whole_message());
                    }
                    (_, Outcome::Answered(response)) => match session::refusal(response.as_pdu()) {
                        None => state.pace.answered(now),
                        Some(status::ESME_RTHROTTLED | status::ESME_RINVBNDSTS) => state.slow_down(now),
                        Some(_) => {}
                    },
                    // An unanswered poll says nothing of the room for messages.
                    _ => {}
                }
                Some(Job::Finished(purpose?, outcome))
            }
        }
    }

    /// Adds the jobs that time or the latest responses have made due: lost submits, and judgements of providers.
    pub fn review(&mut self, now: u64, jobs: &mut Vec<Job>) {
        let jobs_before = jobs.len();
        for state in self.providers.values_mut() {
            let mut connection = state.transmitter.and_then(|id| self.by_id.get_mut(&id));
            if let Some(Connection { in_flight, overdue, .. }) = connection.as_deref_mut() {
                for token in overdue.take_expired(state.patience(), now) {
                    let Some(Purpose::Submit(sending)) = in_flight.remove(&token) else { continue };
                    state.health.left_unanswered(sending.whole_message());
                    let timed_out = Unknown::TimedOut { waited_ms: now.saturating_sub(sending.sent_at) };
                    overdue.remember_lost(token, sending.clone());
                    jobs.push(Job::Finished(Purpose::Submit(sending), Outcome::Unknown(timed_out)));
                }
            }
            state.judge(|test| connection.as_ref().is_some_and(|it| it.awaited().any(test)), now, jobs);
        }
        self.have_changed |= jobs.len() > jobs_before
            || self.figures_changed_at.take_if(|at| now >= *at + FIGURES_EVERY_MS).is_some();
    }

    pub fn carry_out(&mut self, effects: Vec<Effect>) {
        self.have_changed = false;
        let mut bundles: BTreeMap<ConnectionId, (Orders, Vec<Order>)> = BTreeMap::new();
        for effect in effects {
            let (id, (orders, order)) = match effect {
                Effect::Respond(requester, response) => (requester.connection, requester.answer(response)),
                Effect::Request(id, mut purpose, pdu) => {
                    let Some(connection) = self.by_id.get_mut(&id) else { continue };
                    self.last_token += 1;
                    if let Purpose::Submit(sending) = &mut purpose {
                        sending.place_in_window = connection.in_flight.len() + 1;
                        if sending.alone_ms > 0 {
                            connection.alone = Some((self.last_token, sending.sent_at + sending.alone_ms));
                        }
                        if sending.is_probe
                            && let Some(state) = self.providers.get_mut(sending.provider.name.as_str())
                        {
                            state.health.probe_sent(sending.sent_at);
                            self.have_changed = true;
                        }
                    }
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

    pub fn ailment(&self, provider: &str) -> Option<Ailment> {
        self.providers.get(provider)?.health.ailment()
    }

    pub fn is_refusing(&self, provider: &str) -> bool {
        matches!(self.ailment(provider), Some(Ailment::Refusing(_)))
    }

    fn bound_state(&self, provider: &Provider) -> Option<(&ProviderState, &Connection)> {
        Some((self.providers.get(provider.name.as_str())?, self.transmitter(&provider.name)?.1))
    }

    /// Whether it may be sent messages other than a probe, as far as its window allows.
    pub fn takes_messages(&self, provider: &Provider, now: u64) -> bool {
        self.bound_state(provider).is_some_and(|(state, connection)| {
            let is_kept_alone = |(token, until)| now < until && connection.in_flight.contains_key(&token);
            !state.health.ailment().is_some_and(Ailment::loses_responses)
                && !state.health.is_suspect()
                && !connection.alone.is_some_and(is_kept_alone)
                && !connection.overdue.is_catching_up(state.patience(), now)
        })
    }

    pub fn is_probe_due(&self, provider: &Provider, now: u64) -> bool {
        self.bound_state(provider).is_some_and(|(state, connection)| {
            state.health.is_probe_due(now)
                && connection.submits().next().is_none()
                && self.room(provider, now) > 0
        })
    }

    /// Whether its probe may be a message that has another route.
    pub fn may_risk_probe(&self, provider: &Provider, now: u64) -> bool {
        self.bound_state(provider).is_some_and(|(state, _)| state.health.may_risk_probe(now))
    }

    /// Whether every message that it was sent in the last `ms` has been answered.
    pub fn is_quiet(&self, provider: &Provider, ms: u64, now: u64) -> bool {
        self.bound_state(provider)
            .is_some_and(|(_, it)| it.awaited().all(|sending| sending.sent_at + ms <= now))
    }

    /// The provider that gets this lane's messages now.
    pub fn choose<'a>(&self, lane: &'a str, now: u64) -> Option<&'a str> {
        // With no better route, a message waits out the throttling, or tries each provider that refuses.
        let is_throttling = |name: &&str| matches!(self.ailment(name), Some(Ailment::Throttling(_)));
        let is_refusing = |name| self.is_refusing(name) && self.transmitter(name).is_some();
        let bound = || routing::providers_of(lane).filter(|name| self.transmitter(name).is_some());
        (self.cheapest_working(lane, None, now))
            .or_else(|| bound().find(is_throttling))
            .or_else(|| bound().next().filter(|_| routing::providers_of(lane).all(is_refusing)))
    }

    /// The cheapest provider of the lane that is bound and not set aside, or is still on its first attempt.
    /// `probed` counts as not set aside.
    pub fn cheapest_working<'a>(&self, lane: &'a str, probed: Option<&str>, now: u64) -> Option<&'a str> {
        routing::providers_of(lane).find(|&name| {
            let Some(state) = self.providers.get(name) else { return false };
            let is_starting = state.transmitter.is_none()
                && state.problem.is_none()
                && now < self.started_at + FIRST_BIND_MS;
            let keeps_messages =
                state.health.sickness.is_none() || !state.provider.failover || probed == Some(name);
            is_starting || (keeps_messages && self.transmitter(name).is_some())
        })
    }

    pub fn is_idle(&self) -> bool {
        self.by_id.values().all(|connection| connection.in_flight.is_empty())
            && !self.providers.values().any(ProviderState::has_open_refusals)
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
        binds.conditions =
            self.providers.iter().map(|(&name, it)| (name.to_owned(), it.condition())).collect();
        binds
    }
}
