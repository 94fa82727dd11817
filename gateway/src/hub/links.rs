//! Who is bound, and which of the gateway's requests each has yet to answer.

use std::collections::{BTreeMap, HashMap};

use smpp_workbench::pdu::{PduBuf, status};
use smpp_workbench::session::{self, BindKind, NotSent, Outcome, Token, Unknown};

use super::mail::{Caller, Job, LinkId, Order, Orders, Peer, Purpose};
use super::pace::{self, Pace};
use crate::config::{Config, Provider};
use crate::report::{Bind, Binds};
use crate::routing;

/// At the start, a cheaper provider gets this long to bind before a dearer one takes its queue.
const FIRST_BIND_MS: u64 = 3000;

/// What a batch wants done once it is committed.
pub enum Effect {
    Respond(Caller, PduBuf),
    Request(LinkId, Purpose, PduBuf),
}

pub struct Link {
    pub peer: Peer,
    pub kind: BindKind,
    address: String,
    since: u64,
    orders: Orders,
    pub flights: HashMap<Token, Purpose>,
    /// It has begun to close, and takes no more requests.
    is_closing: bool,
}

impl Link {
    pub fn new(peer: Peer, kind: BindKind, address: String, orders: Orders, since: u64) -> Self {
        Self { peer, kind, address, since, orders, flights: HashMap::new(), is_closing: false }
    }

    pub fn relays(&self) -> usize {
        self.flights.values().filter(|purpose| matches!(purpose, Purpose::Relay { .. })).count()
    }
}

struct Standing {
    pace: Pace,
    /// The link that messages go out on.
    transmitter: Option<LinkId>,
    problem: Option<String>,
}

pub struct Links {
    by_id: BTreeMap<LinkId, Link>,
    providers: HashMap<&'static str, Standing>,
    last_token: Token,
    started_at: u64,
    /// Whether what `status` shows is out of date.
    pub have_changed: bool,
}

impl Links {
    pub fn new(config: &'static Config, now: u64) -> Self {
        let standing = |provider: &'static Provider| {
            let pace = Pace::new(provider.window, provider.largest_window());
            (provider.name.as_str(), Standing { pace, transmitter: None, problem: None })
        };
        let providers = config.providers.iter().map(standing).collect();
        Self { by_id: BTreeMap::new(), providers, last_token: 0, started_at: now, have_changed: true }
    }

    pub fn add(&mut self, id: LinkId, link: Link) -> Option<Job> {
        let (peer, kind) = (link.peer, link.kind);
        self.by_id.insert(id, link);
        self.have_changed = true;
        match peer {
            Peer::Client(client) => kind.receives().then_some(Job::ReceiverUp(client)),
            Peer::Provider(provider) => {
                let standing = self.providers.get_mut(provider.name.as_str())?;
                standing.transmitter = if kind.transmits() { Some(id) } else { standing.transmitter };
                None
            }
        }
    }

    pub fn remove(&mut self, id: LinkId) -> Vec<Job> {
        let Some(link) = self.by_id.remove(&id) else { return Vec::new() };
        self.have_changed = true;
        // The session has reported on every request that reached it.
        let unsent = |purpose| Job::Finished(purpose, Outcome::NotSent(NotSent::Closed));
        let mut jobs: Vec<Job> = link.flights.into_values().map(unsent).collect();
        if let (Peer::Client(client), true) = (link.peer, link.kind.receives()) {
            jobs.push(Job::ReceiverDown(client, id));
        }
        jobs
    }

    pub fn set_problem(&mut self, provider: &Provider, problem: String) {
        if let Some(standing) = self.providers.get_mut(provider.name.as_str()) {
            self.have_changed |= standing.problem.as_ref() != Some(&problem);
            standing.problem = Some(problem);
        }
    }

    pub fn finish(&mut self, id: LinkId, token: Token, outcome: Outcome, now: u64) -> Option<Job> {
        let link = self.by_id.get_mut(&id)?;
        let purpose = link.flights.remove(&token)?;
        link.is_closing |=
            matches!(outcome, Outcome::NotSent(NotSent::Closed) | Outcome::Unknown(Unknown::Closed));
        if let Peer::Provider(provider) = link.peer {
            let pace = &mut self.providers.get_mut(provider.name.as_str())?.pace;
            let pushes_back = match &outcome {
                Outcome::Answered(response) => match session::refusal(response.as_pdu()) {
                    Some(status::ESME_RMSGQFUL) => {
                        matches!(&purpose, Purpose::Submit { fresh_phone: Some(phone), .. } if pace.is_full_for_all(phone))
                    }
                    refusal => refusal.is_some_and(pace::is_temporary),
                },
                // An unanswered poll says nothing of the room for messages.
                Outcome::Unknown(_) => !link.is_closing && matches!(purpose, Purpose::Submit { .. }),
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
        let mut bundles: BTreeMap<LinkId, (Orders, Vec<Order>)> = BTreeMap::new();
        for effect in effects {
            let (id, (orders, order)) = match effect {
                Effect::Respond(caller, response) => (caller.link, caller.answer(response)),
                Effect::Request(id, purpose, pdu) => {
                    let Some(link) = self.by_id.get_mut(&id) else { continue };
                    self.last_token += 1;
                    link.flights.insert(self.last_token, purpose);
                    (id, (link.orders.clone(), Order::Request(self.last_token, pdu)))
                }
            };
            bundles.entry(id).or_insert_with(|| (orders, Vec::new())).1.push(order);
        }
        for (orders, bundle) in bundles.into_values() {
            // If its task has ended, no answer is needed, and `remove` is about to take the requests back.
            let _ = orders.send(bundle);
        }
    }

    pub fn get(&self, id: LinkId) -> Option<&Link> {
        self.by_id.get(&id).filter(|link| !link.is_closing)
    }

    pub fn iter(&self) -> impl Iterator<Item = (LinkId, &Link)> {
        self.by_id.iter().map(|(&id, link)| (id, link))
    }

    pub fn transmitter(&self, provider: &str) -> Option<(LinkId, &Link)> {
        let id = self.providers.get(provider)?.transmitter?;
        Some((id, self.get(id)?))
    }

    /// How many more messages and polls the provider may be sent.
    pub fn room(&self, provider: &Provider, now: u64) -> usize {
        let window =
            self.providers.get(provider.name.as_str()).map_or(0, |standing| standing.pace.window(now));
        self.transmitter(&provider.name)
            .map_or(0, |(_, link)| window.saturating_sub(link.flights.len() - link.relays()))
    }

    /// The cheapest provider of the lane that is bound, or is still on its first attempt.
    pub fn choose<'a>(&self, lane: &'a str, now: u64) -> Option<&'a str> {
        let is_starting = |standing: &Standing| {
            standing.transmitter.is_none()
                && standing.problem.is_none()
                && now < self.started_at + FIRST_BIND_MS
        };
        routing::providers_of(lane).find(|&name| {
            self.transmitter(name).is_some() || self.providers.get(name).is_some_and(is_starting)
        })
    }

    pub fn is_idle(&self) -> bool {
        self.by_id.values().all(|link| link.flights.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.by_id.is_empty()
    }

    pub fn unbind_all(&mut self) {
        for link in self.by_id.values_mut() {
            link.is_closing = true;
            let _ = link.orders.send(vec![Order::Unbind]);
        }
    }

    pub fn snapshot(&self) -> Binds {
        let mut binds = Binds::default();
        for link in self.by_id.values() {
            let (list, name) = match link.peer {
                Peer::Client(client) => (&mut binds.clients, client.name()),
                Peer::Provider(provider) => (&mut binds.providers, provider.name.as_str()),
            };
            let bind =
                Bind { kind: link.kind.name().to_owned(), address: link.address.clone(), since: link.since };
            list.entry(name.to_owned()).or_default().push(bind);
        }
        let problems =
            self.providers.iter().filter_map(|(&name, it)| Some((name.to_owned(), it.problem.clone()?)));
        binds.problems = problems.collect();
        binds
    }
}
