//! A hub on a virtual clock, with no sockets. The test plays the provider; the clients confirm all that they get.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

use smpp_workbench::pdu::{MessageState, PduBuf, Version, command, key, status};
use smpp_workbench::receipt::Receipt;
use smpp_workbench::session::{
    self, BindKind, Credentials, Event, Outcome, Session, SmscSession, Ticket, Token, Unknown,
};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

use crate::config::{Config, Provider, Secrets};
use crate::hub::{ConnectionId, Hub, Input, Job, Order, Orders, Peer, Requester};
use crate::store::{Message, Store};

pub const START: u64 = 1_797_800_000_000;
pub const CLIENTS: [&str; 3] = ["alice", "bob", "carol"];
pub const ALICE: usize = 0;
pub const BOB: usize = 1;

/// Three clients and one provider, whose table also gets the lines in `provider_keys`.
pub fn config(provider_keys: &str) -> &'static Config {
    config_of(&[("main", provider_keys)])
}

/// Three clients and these providers, cheapest first, each with more lines for its table. A provider's address goes
/// by its place.
pub fn config_of(providers: &[(&str, &str)]) -> &'static Config {
    let provider = |(&(name, keys), place): (&(&str, &str), u32)| {
        let address =
            if keys.contains("address") { String::new() } else { format!("address = '127.0.0.1:{place}'") };
        format!(
            "[[provider]]\nname = '{name}'\n{address}\nsystem_id = 'account'\npassword = 'x'
             routes = [{{ prefix = '', cost = {place} }}]\n{keys}\n"
        )
    };
    let providers: String = providers.iter().zip(1..).map(provider).collect();
    let clients = CLIENTS.map(|name| format!("[[client]]\nsystem_id = '{name}'\npassword = 'x'\n")).concat();
    let text = format!("listen = '127.0.0.1:0'\ndatabase = 'unused.db'\n{clients}{providers}");
    Box::leak(Box::new(Config::parse(text.as_bytes(), Path::new("gateway.toml"), Secrets::Unused).unwrap()))
}

pub fn submit(from: &str, to: &str, text: &[u8]) -> PduBuf {
    let mut pdu = PduBuf::new(command::SUBMIT_SM);
    pdu.set_field(key::SOURCE_ADDR, from).unwrap();
    pdu.set_field(key::DESTINATION_ADDR, to).unwrap();
    pdu.set_field(key::REGISTERED_DELIVERY, 1u8).unwrap();
    pdu.with_field(key::SHORT_MESSAGE, text).unwrap()
}

/// One part of a long message, with an 8-bit reference.
pub fn submit_part(from: &str, to: &str, [reference, total, index]: [u8; 3], text: &[u8]) -> PduBuf {
    let user_data = [&[5, 0, 3, reference, total, index], text].concat();
    submit(from, to, &user_data).with_field(key::ESM_CLASS, 0x40u8).unwrap()
}

pub fn receipt(source: &str, destination: &str, text: &str) -> PduBuf {
    let mut pdu = PduBuf::new(command::DELIVER_SM);
    pdu.set_field(key::SOURCE_ADDR, source).unwrap();
    pdu.set_field(key::DESTINATION_ADDR, destination).unwrap();
    pdu.set_field(key::ESM_CLASS, 4u8).unwrap();
    pdu.with_field(key::SHORT_MESSAGE, text).unwrap()
}

/// Only a session issues tickets. The hub merely hands them back, so one serves every request.
static TICKET: LazyLock<Ticket> = LazyLock::new(|| {
    let account = Credentials::new("alice", "x");
    let mut client = Session::bind(session::Config::default(), BindKind::Transmitter, &account, 0).unwrap();
    let mut server = SmscSession::accept(session::Config::smsc(), 0);
    server.handle_bytes(&client.poll_transmit().unwrap(), 0);
    server.accept_bind("gateway", 0);
    let mut request = submit("Shop", "447700900123", b"Hello");
    request.set_sequence_number(2);
    server.handle_bytes(request.as_bytes(), 0);
    std::iter::from_fn(|| server.poll_event())
        .find_map(|event| if let Event::Request { ticket, .. } = event { Some(ticket) } else { None })
        .unwrap()
});

struct PeerEnd {
    id: ConnectionId,
    orders: Orders,
    inbox: UnboundedReceiver<Vec<Order>>,
}

impl PeerEnd {
    fn take_orders(&mut self) -> Vec<Order> {
        std::iter::from_fn(|| self.inbox.try_recv().ok()).flatten().collect()
    }

    fn requester(&self, request: &PduBuf) -> Requester {
        Requester::new(self.id, self.orders.clone(), *TICKET, request.as_pdu())
    }
}

/// A request from the hub to the provider.
#[derive(Clone, Debug)]
pub struct Request {
    pub provider: &'static str,
    pub token: Token,
    pub pdu: PduBuf,
}

impl Request {
    pub fn response(&self, status: u32) -> PduBuf {
        PduBuf::response(self.pdu.as_pdu(), status)
    }

    pub fn acceptance(&self, id: &str) -> PduBuf {
        self.response(status::ESME_ROK).with_field(key::MESSAGE_ID, id).unwrap()
    }
}

/// Inputs reach the hub at once, and take effect in the next [`run`](Self::run). Clients go by their place in the
/// configuration.
pub struct Rig {
    pub now: u64,
    /// The provider that the test plays.
    pub provider_name: String,
    /// What the provider has been sent, until the test takes it.
    pub requests: Vec<Request>,
    /// The hub's responses to the provider's `deliver_sm`.
    pub provider_responses: Vec<PduBuf>,
    pub client_responses: Vec<(usize, PduBuf)>,
    /// Every `deliver_sm` to a client.
    pub deliveries: Vec<(usize, PduBuf)>,
    config: &'static Config,
    /// `None` only in the middle of a restart.
    hub: Option<Hub>,
    clients: Vec<PeerEnd>,
    providers: BTreeMap<&'static str, PeerEnd>,
    /// With the connection that each is on.
    in_flight: BTreeMap<Token, ConnectionId>,
    timed_out: BTreeMap<Token, ConnectionId>,
    last_connection_id: ConnectionId,
}

impl Rig {
    /// An empty database, with everyone bound. The test plays the first provider.
    pub fn new(config: &'static Config) -> Self {
        let mut rig = Self::on(config, Store::in_memory().unwrap(), START);
        for provider in config.providers.iter().rev() {
            rig.play(&provider.name).bind_provider();
        }
        rig.run();
        rig
    }

    /// The clients are bound, and the provider is not.
    pub fn on(config: &'static Config, store: Store, now: u64) -> Self {
        let mut rig = Self {
            now,
            provider_name: "main".to_owned(),
            requests: Vec::new(),
            provider_responses: Vec::new(),
            client_responses: Vec::new(),
            deliveries: Vec::new(),
            config,
            hub: Some(Hub::new(config, store, now)),
            clients: Vec::new(),
            providers: BTreeMap::new(),
            in_flight: BTreeMap::new(),
            timed_out: BTreeMap::new(),
            last_connection_id: 0,
        };
        rig.bind_clients();
        rig
    }

    fn input(&mut self, input: Input) {
        self.hub.as_mut().unwrap().take(input, self.now);
    }

    fn bind(&mut self, peer: Peer, kind: BindKind) -> PeerEnd {
        self.last_connection_id += 1;
        let (id, (orders, inbox)) = (self.last_connection_id, unbounded_channel());
        self.input(Input::Up {
            connection: id,
            peer,
            kind,
            dialect: Default::default(),
            address: String::new(),
            orders: orders.clone(),
        });
        PeerEnd { id, orders, inbox }
    }

    fn bind_clients(&mut self) {
        let clients = self.config.clients.iter();
        self.clients = clients.map(|client| self.bind(Peer::Client(client), BindKind::Transceiver)).collect();
    }

    fn played_provider(&self) -> &'static Provider {
        self.config.provider(&self.provider_name).unwrap()
    }

    pub fn play(&mut self, provider: &str) -> &mut Self {
        provider.clone_into(&mut self.provider_name);
        self
    }

    pub fn bind_provider(&mut self) {
        let provider = self.played_provider();
        let end = self.bind(Peer::Provider(provider), provider.binds[0]);
        self.providers.insert(&provider.name, end);
    }

    pub fn is_provider_bound(&self) -> bool {
        self.providers.contains_key(self.provider_name.as_str())
    }

    /// Cuts the provider's connection. What was in flight gets no response.
    pub fn drop_provider(&mut self) {
        let Some(provider) = self.providers.remove(self.provider_name.as_str()) else { return };
        for (token, _) in self.in_flight.clone().into_iter().filter(|&(_, on)| on == provider.id) {
            self.finish(token, Outcome::Unknown(Unknown::Closed));
        }
        self.timed_out.retain(|_, on| *on != provider.id);
        self.input(Input::Down(provider.id));
    }

    /// Crashes, losing the inputs since the last run, and starts again on the same database. The clients bind
    /// again, and the provider does not.
    pub fn restart(&mut self) {
        self.hub = self.hub.take().map(|hub| Hub::new(self.config, hub.crash(), self.now));
        self.providers.clear();
        self.in_flight.clear();
        self.timed_out.clear();
        self.bind_clients();
    }

    /// Restarts with another configuration, and binds everyone.
    pub fn reconfigure(&mut self, config: &'static Config) {
        self.config = config;
        self.restart();
        for provider in config.providers.iter().rev() {
            self.play(&provider.name).bind_provider();
        }
        self.advance(10);
    }

    pub fn request_from_client(&mut self, client: usize, pdu: PduBuf) {
        let (config, requester) = (self.config, self.clients[client].requester(&pdu));
        match Job::for_client_request(config, &config.clients[client], requester.clone(), pdu, self.now) {
            Ok(job) => self.input(Input::Job(job)),
            Err(refusal) => requester.refuse(&refusal),
        }
    }

    pub fn deliver_from_provider(&mut self, pdu: PduBuf) {
        let requester = self.providers[self.provider_name.as_str()].requester(&pdu);
        self.input(Input::Job(Job::Deliver(requester, self.played_provider(), pdu)));
    }

    /// Ends a request to the provider, as its session would.
    pub fn finish(&mut self, token: Token, outcome: Outcome) {
        let connection = self.in_flight.remove(&token).expect("the request is in flight");
        if matches!(outcome, Outcome::Unknown(Unknown::TimedOut { .. })) {
            self.timed_out.insert(token, connection);
        }
        self.input(Input::Finished(connection, token, outcome));
    }

    /// Gives the provider's response, which is late if the request has timed out.
    pub fn respond(&mut self, token: Token, response: PduBuf) {
        match self.timed_out.remove(&token) {
            Some(connection) => self.input(Input::LateResponse(connection, token, response)),
            None => self.finish(token, Outcome::Answered(response)),
        }
    }

    /// Ends the request's `response_time`, unless it has ended already.
    pub fn time_out(&mut self, token: Token) {
        if self.in_flight.contains_key(&token) {
            self.finish(token, Outcome::Unknown(Unknown::TimedOut { waited_ms: 0 }));
        }
    }

    /// Runs batches until the hub has nothing more to do at this time.
    pub fn run(&mut self) {
        loop {
            let hub = self.hub.as_mut().unwrap();
            let mut has_more = hub.run_batch(self.now);
            assert!(!hub.has_failed(), "a batch failed");
            for (&provider, end) in &mut self.providers {
                for order in end.take_orders() {
                    match order {
                        Order::Request(token, pdu) => {
                            self.in_flight.insert(token, end.id);
                            self.requests.push(Request { provider, token, pdu });
                        }
                        Order::Respond(_, response) => self.provider_responses.push(response),
                        Order::Unbind => panic!("the hub is not stopping"),
                    }
                }
            }
            for client in 0..self.clients.len() {
                for order in self.clients[client].take_orders() {
                    match order {
                        Order::Request(token, pdu) => {
                            let confirmed =
                                Outcome::Answered(PduBuf::response(pdu.as_pdu(), status::ESME_ROK));
                            self.input(Input::Finished(self.clients[client].id, token, confirmed));
                            self.deliveries.push((client, pdu));
                            has_more = true;
                        }
                        Order::Respond(_, response) => self.client_responses.push((client, response)),
                        Order::Unbind => panic!("the hub is not stopping"),
                    }
                }
            }
            if !has_more {
                return;
            }
        }
    }

    /// Runs a batch that cannot be stored, and gives the hub's responses to the provider.
    pub fn fail_batch(&mut self) -> Vec<PduBuf> {
        let hub = self.hub.as_mut().unwrap();
        hub.run_batch(self.now);
        assert!(hub.has_failed());
        let orders = self.providers.values_mut().flat_map(PeerEnd::take_orders);
        orders.filter_map(|order| if let Order::Respond(_, pdu) = order { Some(pdu) } else { None }).collect()
    }

    pub fn advance(&mut self, ms: u64) {
        self.now += ms;
        self.run();
    }

    pub fn store(&self) -> &Store {
        self.hub.as_ref().unwrap().store()
    }

    pub fn message(&self, id: i64) -> Message {
        self.store().message(id).unwrap().unwrap()
    }

    pub fn trace(&self, id: i64) -> String {
        crate::report::trace_in(self.store(), self.config, &id.to_string()).unwrap()
    }
}

/// Steps for scripted tests. Each runs the hub.
impl Rig {
    /// Submits, and gives the gateway's id.
    pub fn send(&mut self, client: usize, submit: PduBuf) -> i64 {
        self.request_from_client(client, submit);
        self.advance(10);
        let (_, response) = self.client_responses.pop().unwrap();
        assert_eq!(response.as_pdu().command_status(), status::ESME_ROK);
        response.as_pdu().get(key::MESSAGE_ID).unwrap().parse().unwrap()
    }

    /// The one request that the provider has been sent since the last was taken.
    #[track_caller]
    pub fn take_request(&mut self) -> Request {
        assert_eq!(self.requests.len(), 1, "{:?}", self.requests);
        self.requests.remove(0)
    }

    pub fn accept(&mut self, request: &Request, id: &str) {
        self.respond(request.token, request.acceptance(id));
        self.advance(10);
    }

    pub fn deliver(&mut self, pdu: PduBuf) {
        self.deliver_from_provider(pdu);
        self.advance(10);
    }

    /// The id and state of each receipt that this client has been given.
    pub fn receipts(&self, client: usize) -> Vec<(i64, MessageState)> {
        let own = self.deliveries.iter().filter(|(to, _)| *to == client);
        own.filter_map(|(_, pdu)| Receipt::read(pdu.as_pdu(), Version::V34))
            .map(|receipt| (receipt.id.unwrap().parse().unwrap(), receipt.state.unwrap()))
            .collect()
    }
}
