//! One run with several providers, each of which may have a fault for a while. They share no code with the hub.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use smpp_workbench::pdu::{PduBuf, key, status};
use smpp_workbench::session::Token;

use crate::tests::rig::{self, CLIENTS, Request, Rig, START};

pub const NAMES: [&str; 3] = ["cheap", "middling", "dear"];
pub const RESPONSE_TIME_MS: u64 = 2000;
/// Every provider that works refuses this phone, with `ESME_RINVDSTADR`.
pub const BAD_PHONE: &str = "447700900999";
const TICK_MS: u64 = 500;
const LONGEST_RUN_MS: u64 = 60 * 60_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    None,
    /// It refuses everything with this status.
    NoCredit(u32),
    Throttling(u32),
    /// It sends the messages on, and answers none.
    Silent,
    /// It answers in order, and takes this long for each.
    Slow(u64),
    /// It works on all at once, and takes up to this long.
    Distant(u64),
    /// It sends on the first message of a connection, and drops the connection.
    Flapping,
    /// It drops the connection when it reads the poison message.
    Poisoned,
}

#[derive(Debug)]
pub struct Provider {
    pub fault: Fault,
    /// When it has its fault, counted from the start of the run.
    pub period: std::ops::Range<u64>,
    pub window: Option<usize>,
    pub failover: bool,
    /// When each of its connections ended.
    pub drops: Vec<u64>,
    busy_until: u64,
    reconnect_ms: u64,
}

/// A client's `submit_sm`. Its text ends in its number in the run.
#[derive(Debug)]
pub struct Submit {
    pub client: usize,
    /// The number of the first part of its long message, or its own.
    pub first_part: usize,
    pub phone: String,
    pub at: u64,
    pub is_poison: bool,
    pub id: i64,
}

/// One `submit_sm` from the gateway, and the truth about it. Times count from the start of the run.
#[derive(Debug)]
pub struct Sending {
    pub submit: usize,
    pub provider: usize,
    pub reference: Option<u8>,
    pub at: u64,
    /// It reached the phone.
    pub is_delivered: bool,
    /// The status of the response that reached the gateway, and when.
    pub answer: Option<(u32, u64)>,
}

enum Event {
    Submit(usize, PduBuf),
    /// The provider gets to this sending.
    Read(usize, Request),
    Response(usize, Token, PduBuf),
    Timeout(Token),
    Bind,
}

pub struct Fleet {
    pub rig: Rig,
    pub providers: Vec<Provider>,
    pub submits: Vec<Submit>,
    pub sendings: Vec<Sending>,
    rng: Rng,
    /// By time and order of planning, each with the provider whose connection it needs.
    events: BTreeMap<(u64, usize), (Option<usize>, Event)>,
    planned: usize,
}

impl Provider {
    fn draw(rng: &mut Rng, is_last: bool, lacks_credit: bool) -> Self {
        let no_credit = [status::ESME_RSUBMITFAIL, status::ESME_RSYSERR, status::ESME_RUNKNOWNERR, 0x401];
        let no_credit = Fault::NoCredit(rng.choice(no_credit).unwrap());
        let faults = [
            Fault::None,
            no_credit,
            Fault::Throttling(rng.choice([status::ESME_RTHROTTLED, status::ESME_RMSGQFUL]).unwrap()),
            Fault::Silent,
            Fault::Slow(rng.choice([100, 400, 1500, 3500]).unwrap()),
            Fault::Distant(rng.choice([1000, 3500]).unwrap()),
            Fault::Flapping,
            Fault::Poisoned,
        ];
        Self {
            fault: if lacks_credit {
                no_credit
            } else if is_last && rng.bool() {
                Fault::None
            } else {
                rng.choice(faults).unwrap()
            },
            period: rng.choice([0, 0, 30, 3000]).unwrap()..rng.choice([8000, 45_000, 120_000]).unwrap(),
            window: rng.choice([None, None, Some(1), Some(4), Some(30)]).unwrap(),
            failover: rng.u8(..10) > 0,
            drops: Vec::new(),
            busy_until: 0,
            reconnect_ms: 1000,
        }
    }

    fn keys(&self) -> String {
        let window = self.window.map(|window| format!("window = {window}")).unwrap_or_default();
        format!("response_time = '{RESPONSE_TIME_MS}ms'\nfailover = {}\n{window}", self.failover)
    }

    pub fn fault_at(&self, time: u64) -> Fault {
        if self.period.contains(&time) { self.fault } else { Fault::None }
    }
}

impl Fleet {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let count = rng.choice([1, 2, 2, 3]).unwrap();
        // Chance alone would seldom have every route set aside at once.
        let all_lack_credit = rng.u8(..8) == 0;
        let providers: Vec<_> = (1..=count)
            .map(|place| Provider::draw(&mut rng, place > 1 && place == count, all_lack_credit))
            .collect();
        let keys: Vec<String> = providers.iter().map(Provider::keys).collect();
        let tables: Vec<_> = NAMES.into_iter().zip(keys.iter().map(String::as_str)).collect();
        let rig = Rig::new(rig::config_of(&tables));
        let (submits, sendings, events) = Default::default();
        let mut fleet = Self { rig, providers, submits, sendings, rng, events, planned: 0 };
        fleet.plan_messages();
        fleet
    }

    fn time(&self) -> u64 {
        self.rig.now - START
    }

    fn plan(&mut self, at: u64, connection: Option<usize>, event: Event) {
        self.planned += 1;
        self.events.insert((at, self.planned), (connection, event));
    }

    fn plan_messages(&mut self) {
        let count = self.rng.choice([2, 12, 40]).unwrap();
        let (phones, spread_ms) =
            (self.rng.choice([1, 900, 900]).unwrap(), self.rng.choice([1, 100, 6000, 20_000]).unwrap());
        let poison = self.rng.u8(..count);
        for reference in 0..count {
            let phone = match self.rng.u8(..20) {
                0 => BAD_PHONE.to_owned(),
                _ => format!("447700900{:03}", self.rng.u32(..phones)),
            };
            let (client, first_part) = (self.rng.usize(..CLIENTS.len()), self.submits.len());
            let (total, at) = (self.rng.choice([1, 1, 1, 1, 2, 3]).unwrap(), self.rng.u64(..spread_ms));
            let gap = self.rng.choice([0, 1, 300]).unwrap();
            for index in 1..=total {
                let (number, at) = (self.submits.len(), at + u64::from(index) * gap);
                let text = format!("Hello #{number:03}");
                let mut pdu = match total {
                    1 => rig::submit("Shop", &phone, text.as_bytes()),
                    _ => rig::submit_part("Shop", &phone, [reference, total, index], text.as_bytes()),
                };
                pdu.set_sequence_number(number as u32 + 1);
                self.plan(at, None, Event::Submit(number, pdu));
                let is_poison = reference == poison && index == 1;
                self.submits.push(Submit { client, first_part, phone: phone.clone(), at, is_poison, id: 0 });
            }
        }
    }

    pub fn run(&mut self) {
        loop {
            let is_waiting = !self.rig.store().waiting().unwrap().is_empty();
            let tick = is_waiting.then_some(self.time() + TICK_MS);
            let Some(next) = self.events.keys().next().map(|&(at, _)| at).into_iter().chain(tick).min()
            else {
                return;
            };
            assert!(next < LONGEST_RUN_MS, "the run does not end");
            self.rig.now = START + next;
            while let Some(entry) = self.events.first_entry().filter(|entry| entry.key().0 <= next) {
                let (provider, event) = entry.remove();
                self.happen(provider.unwrap_or(0), event);
                if self.rng.u8(..4) == 0 {
                    self.run_hub();
                }
            }
            self.run_hub();
        }
    }

    fn happen(&mut self, provider: usize, event: Event) {
        self.rig.play(NAMES[provider]);
        match event {
            Event::Submit(number, pdu) => self.rig.request_from_client(self.submits[number].client, pdu),
            Event::Read(sending, request) => self.read(provider, sending, &request),
            Event::Response(sending, token, response) => {
                let code = response.as_pdu().command_status();
                self.sendings[sending].answer = Some((code, self.time()));
                self.rig.respond(token, response);
                if code == status::ESME_ROK {
                    self.providers[provider].reconnect_ms = 1000;
                    let phone = &self.submits[self.sendings[sending].submit].phone;
                    let text = format!("id:{} stat:DELIVRD err:000", self.provider_id(sending));
                    self.rig.deliver_from_provider(rig::receipt(phone, "Shop", &text));
                }
            }
            Event::Timeout(token) => self.rig.time_out(token),
            Event::Bind => self.rig.bind_provider(),
        }
    }

    /// Each provider counts from 1, so their ids clash.
    fn provider_id(&self, sending: usize) -> usize {
        self.sendings[..=sending].iter().filter(|it| it.provider == self.sendings[sending].provider).count()
    }

    fn read(&mut self, provider: usize, sending: usize, request: &Request) {
        let (now, submit) = (self.time(), &self.submits[self.sendings[sending].submit]);
        let fault = self.providers[provider].fault_at(now);
        let response = match fault {
            Fault::NoCredit(code) | Fault::Throttling(code) => request.response(code),
            Fault::Poisoned if submit.is_poison => return self.drop_connection(provider),
            Fault::Flapping => {
                self.sendings[sending].is_delivered = true;
                return self.drop_connection(provider);
            }
            Fault::Silent => return self.sendings[sending].is_delivered = true,
            _ if submit.phone == BAD_PHONE => request.response(status::ESME_RINVDSTADR),
            _ => {
                self.sendings[sending].is_delivered = true;
                request.acceptance(&self.provider_id(sending).to_string())
            }
        };
        let delay = if let Fault::Distant(most) = fault { self.rng.u64(most / 2..most) } else { 5 };
        self.plan(now + delay, Some(provider), Event::Response(sending, request.token, response));
    }

    /// Responses that are on their way are lost with it.
    fn drop_connection(&mut self, provider: usize) {
        self.run_hub();
        self.events.retain(|_, (connection, _)| *connection != Some(provider));
        self.rig.drop_provider();
        let now = self.time();
        let state = &mut self.providers[provider];
        let bind_at = now + state.reconnect_ms;
        state.drops.push(now);
        (state.busy_until, state.reconnect_ms) = (0, (state.reconnect_ms * 2).min(8000));
        self.plan(bind_at, Some(provider), Event::Bind);
    }

    fn run_hub(&mut self) {
        self.rig.run();
        for (_, response) in self.rig.client_responses.drain(..) {
            let number = response.as_pdu().sequence_number() as usize - 1;
            self.submits[number].id = response.as_pdu().get(key::MESSAGE_ID).unwrap().parse().unwrap();
        }
        for request in std::mem::take(&mut self.rig.requests) {
            let (now, provider) = (self.time(), NAMES.iter().position(|&it| it == request.provider).unwrap());
            let text = request.pdu.as_pdu().get(key::SHORT_MESSAGE).unwrap();
            let submit = str::from_utf8(&text[text.len() - 3..]).unwrap().parse().unwrap();
            let reference = (text[0] == 5).then_some(text[3]);
            self.sendings.push(Sending {
                submit,
                provider,
                reference,
                at: now,
                is_delivered: false,
                answer: None,
            });
            let state = &mut self.providers[provider];
            let work_ms = if let Fault::Slow(ms) = state.fault_at(now) { ms } else { 1 };
            let read_at = state.busy_until.max(now + 5) + work_ms;
            state.busy_until = read_at;
            self.plan(now + RESPONSE_TIME_MS, Some(provider), Event::Timeout(request.token));
            self.plan(read_at, Some(provider), Event::Read(self.sendings.len() - 1, request));
        }
    }

    pub fn describe(&self) -> String {
        let mut text = String::new();
        self.providers.iter().for_each(|provider| writeln!(text, "{provider:?}").unwrap());
        self.sendings.iter().for_each(|sending| writeln!(text, "{sending:?}").unwrap());
        for (number, submit) in self.submits.iter().enumerate() {
            write!(text, "submit {number}: {submit:?}\n{}", self.rig.trace(submit.id)).unwrap();
        }
        text
    }
}
