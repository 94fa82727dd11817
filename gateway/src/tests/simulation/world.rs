//! Plans one run from its seed, and carries PDUs between the clients, the hub and the provider.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::LazyLock;

use fastrand::Rng;
use smpp_workbench::pdu::{MessageState, PduBuf, command, key, status};
use smpp_workbench::session::Token;

use super::provider::{Habits, Provider};
use crate::config::Config;
use crate::tests::rig::{self, CLIENTS, Request, Rig, START};

const SENDING_MS: u64 = 4000;
pub const RESPONSE_TIME_MS: u64 = 2000;
const TICK_MS: u64 = 500;
const LONGEST_RUN_MS: u64 = 10 * 60_000;
pub const REFUSAL: u32 = status::ESME_RINVSRCADR;

static WITH_RECEIPTS: LazyLock<&Config> = LazyLock::new(|| rig::config("window = 4\nresponse_time = '2s'"));
static POLLED: LazyLock<&Config> =
    LazyLock::new(|| rig::config("window = 4\nresponse_time = '2s'\nprofile = 'every8d'"));

/// A client's `submit_sm`. Its text holds its number in the run.
#[derive(Debug)]
pub struct Submit {
    pub client: usize,
    /// The number of the first part of its long message, or its own.
    pub first_part: usize,
    pub phone: String,
    pub wants_receipt: bool,
    /// The gateway's id for it.
    pub id: Option<i64>,
    pub was_refused: bool,
    pub times_sent: u32,
}

/// A receipt, or a response to `query_sm`, as it reached the gateway.
#[derive(Debug)]
pub struct Report {
    pub copy: usize,
    pub at: u64,
    /// A final report with this id had been sent for the copy's message before.
    pub follows_final: bool,
    /// A client had been given one of the provider's receipts before.
    pub follows_a_match: bool,
    pub is_final: bool,
}

enum Event {
    Submit(usize, PduBuf),
    OtherSystemSubmits(PduBuf),
    Response { token: Token, response: PduBuf, copy: Option<usize> },
    Timeout(Token),
    Drop,
    ProviderRestart,
    GatewayCrash,
    Bind,
}

pub struct World {
    pub rig: Rig,
    pub provider: Provider,
    pub submits: Vec<Submit>,
    pub reports: Vec<Report>,
    rng: Rng,
    /// By time, and then in the order of planning.
    events: BTreeMap<(u64, usize), Event>,
    planned: usize,
    /// The clients' submits that the hub has yet to answer. A crash makes the clients send them again.
    unanswered: BTreeMap<usize, PduBuf>,
    /// The copies whose responses the hub has been given since its last batch.
    answered: Vec<usize>,
}

impl World {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let habits = Habits::draw(&mut rng);
        let mut world = Self {
            rig: Rig::new(if habits.is_polled { &POLLED } else { &WITH_RECEIPTS }),
            provider: Provider::new(habits, rng.fork()),
            submits: Vec::new(),
            reports: Vec::new(),
            rng,
            events: BTreeMap::new(),
            planned: 0,
            unanswered: BTreeMap::new(),
            answered: Vec::new(),
        };
        world.plan_messages();
        if habits.fault_rate > 0 {
            world.plan_outages();
        }
        world
    }

    fn plan(&mut self, delay: u64, event: Event) {
        self.planned += 1;
        self.events.insert((self.rig.now + delay, self.planned), event);
    }

    /// Times gather in bursts, so that messages are in flight together and outages meet them.
    fn draw_time(&mut self) -> u64 {
        self.rng.u64(..8) * (SENDING_MS / 8) + self.rng.u64(..20)
    }

    fn plan_messages(&mut self) {
        // With few of each, different clients often send the same thing to one phone.
        let [phones, senders, texts] =
            [[2, 6, 900], [1, 2, 5], [1, 3, 900]].map(|it| it[self.rng.usize(..3)]);
        let other_systems_share = self.rng.choice([0, 0, 30]).unwrap();
        for reference in 0..self.rng.u8(4..16) {
            let phone = format!("447700900{:03}", self.rng.u32(..phones));
            let sender = format!("Shop{}", self.rng.u32(..senders));
            let text = format!("{:.<20}", format!("Code {}", self.rng.u32(..texts)));
            let time = self.draw_time();
            if self.rng.u8(..100) < other_systems_share {
                self.plan(time, Event::OtherSystemSubmits(rig::submit(&sender, &phone, text.as_bytes())));
                continue;
            }
            let (client, first_part) = (self.rng.usize(..CLIENTS.len()), self.submits.len());
            let (total, wants_receipt) = (self.rng.choice([1, 1, 1, 2, 3]).unwrap(), self.rng.u8(..8) > 0);
            for index in 1..=total {
                let number = self.submits.len();
                let text = format!("{}#{number:03}", if index == 1 { &text } else { "and so it goes on..." });
                let pdu = match total {
                    1 => rig::submit(&sender, &phone, text.as_bytes()),
                    _ => rig::submit_part(&sender, &phone, [reference, total, index], text.as_bytes()),
                };
                let mut pdu = pdu.with_field(key::REGISTERED_DELIVERY, u8::from(wants_receipt)).unwrap();
                pdu.set_sequence_number(number as u32 + 1);
                self.plan(time + u64::from(index), Event::Submit(number, pdu));
                let (id, was_refused, times_sent) = (None, false, 0);
                self.submits.push(Submit {
                    client,
                    first_part,
                    phone: phone.clone(),
                    wants_receipt,
                    id,
                    was_refused,
                    times_sent,
                });
            }
        }
    }

    fn plan_outages(&mut self) {
        for _ in 0..self.rng.u8(..5) {
            let outages = [Event::Drop, Event::ProviderRestart, Event::ProviderRestart, Event::GatewayCrash];
            let (outage, time) = (self.rng.choice(outages).unwrap(), self.draw_time());
            self.plan(time, outage);
        }
    }

    pub fn run(&mut self) {
        while let Some(next) = self.next_time() {
            assert!(next < START + LONGEST_RUN_MS, "the run does not end");
            self.rig.now = next;
            // Sometimes one batch takes several inputs, and sometimes a millisecond has several batches.
            while let Some(entry) = self.events.first_entry().filter(|entry| entry.key().0 <= next) {
                let event = entry.remove();
                self.happen(event);
                if self.rng.bool() {
                    self.run_hub();
                }
            }
            self.send_receipts();
            self.run_hub();
        }
    }

    fn next_time(&self) -> Option<u64> {
        let receipts = self.provider.receipts.values().filter(|_| self.rig.is_provider_bound());
        let sql = "SELECT count(*) FROM messages WHERE due_at IS NOT NULL";
        let tick = (self.rig.store().count(sql, []).unwrap() > 0).then_some(self.rig.now + TICK_MS);
        let event = self.events.keys().next().map(|&(at, _)| at);
        receipts.map(|receipt| receipt.due_at.max(self.rig.now)).chain(event).chain(tick).min()
    }

    fn happen(&mut self, event: Event) {
        match event {
            Event::Submit(number, pdu) => {
                self.unanswered.insert(number, pdu.clone());
                self.rig.request_from_client(self.submits[number].client, pdu);
            }
            Event::OtherSystemSubmits(pdu) => {
                let asked = u8::from(!self.provider.habits.is_polled);
                self.provider.take(&pdu.with_field(key::REGISTERED_DELIVERY, asked).unwrap(), self.rig.now);
            }
            Event::Response { token, response, copy } => {
                self.answered.extend(copy);
                self.rig.respond(token, response);
            }
            Event::Timeout(token) => self.rig.time_out(token),
            Event::Drop => self.end_connection(false),
            Event::ProviderRestart => {
                self.provider.restart();
                self.end_connection(false);
            }
            Event::GatewayCrash => self.end_connection(true),
            Event::Bind if self.rig.is_provider_bound() => {}
            Event::Bind => self.rig.bind_provider(),
        }
    }

    fn end_connection(&mut self, is_crash: bool) {
        self.events.retain(|_, event| !matches!(event, Event::Response { .. } | Event::Timeout(_)));
        self.provider.connection_ended();
        if is_crash {
            self.rig.restart();
            self.answered.clear();
            for (number, pdu) in self.unanswered.clone() {
                self.rig.request_from_client(self.submits[number].client, pdu);
            }
        } else {
            self.rig.drop_provider();
        }
        let delay = self.rng.u64(1..1000);
        self.plan(delay, Event::Bind);
    }

    fn send_receipts(&mut self) {
        let now = self.rig.now;
        let due = self.provider.receipts.iter().filter(|(_, it)| it.due_at <= now && !it.is_in_flight);
        let due: Vec<u32> = due.map(|(&number, _)| number).filter(|_| self.rig.is_provider_bound()).collect();
        for number in due {
            self.rig.deliver_from_provider(self.provider.write_receipt(number));
            let receipt = self.provider.receipts.get_mut(&number).unwrap();
            receipt.is_in_flight = true;
            let (copy, is_final) = (receipt.copy, receipt.state != MessageState::Enroute);
            self.record_report(copy, is_final);
        }
        // The connection may end before they are acknowledged, so that they are sent again.
        let has_sent = self.provider.receipts.values().any(|it| it.is_in_flight);
        if has_sent && self.rng.u8(..5) == 0 && self.provider.is_faulty_now() {
            let is_crash = self.rng.bool();
            self.end_connection(is_crash);
        }
    }

    fn record_report(&mut self, copy: usize, is_final: bool) {
        let copies = &self.provider.copies;
        let follows_final =
            self.reports.iter().any(|it| it.is_final && copies[it.copy].group == copies[copy].group);
        let follows_a_match = self.rig.deliveries.iter().any(|(_, receipt)| {
            let text = String::from_utf8_lossy(receipt.as_pdu().get(key::SHORT_MESSAGE).unwrap());
            text.split_once("err:").is_some_and(|(_, err)| self.provider.copy_with_code(&err[..3]).is_some())
        });
        self.reports.push(Report { copy, at: self.rig.now, follows_final, follows_a_match, is_final });
    }

    fn run_hub(&mut self) {
        self.rig.run();
        for copy in self.answered.drain(..) {
            // The gateway keeps one id for a message: that of the first response.
            let copies = &mut self.provider.copies;
            if !copies.iter().any(|it| it.submits == copies[copy].submits && it.answered_at.is_some()) {
                copies[copy].answered_at = Some(self.rig.now);
            }
        }
        for (_, response) in self.rig.client_responses.drain(..) {
            let number = response.as_pdu().sequence_number() as usize - 1;
            self.submits[number].id = Some(response.as_pdu().get(key::MESSAGE_ID).unwrap().parse().unwrap());
            self.unanswered.remove(&number);
        }
        for response in self.rig.provider_responses.drain(..) {
            assert_eq!(response.as_pdu().command_status(), status::ESME_ROK);
            self.provider.receipts.remove(&response.as_pdu().sequence_number());
        }
        for request in std::mem::take(&mut self.rig.requests) {
            match request.pdu.as_pdu().command_id() {
                command::QUERY_SM => {
                    let (copy, response) = self.provider.answer_query(&request, self.rig.now);
                    self.record_report(copy, false);
                    self.respond(&request, response, None);
                }
                _ => self.answer_submit(&request),
            }
        }
    }

    fn answer_submit(&mut self, request: &Request) {
        let bytes = request.pdu.as_bytes();
        let markers = bytes.windows(5).filter(|it| it.starts_with(b".#"));
        let numbers: Vec<usize> =
            markers.map(|it| str::from_utf8(&it[2..]).unwrap().parse().unwrap()).collect();
        numbers.iter().for_each(|&number| self.submits[number].times_sent += 1);
        let fault = self.provider.is_faulty_now().then(|| self.rng.u8(..8));
        match fault {
            Some(0) => self.respond(request, request.response(status::ESME_RTHROTTLED), None),
            Some(1) => {
                numbers.iter().for_each(|&number| self.submits[number].was_refused = true);
                self.respond(request, request.response(REFUSAL), None);
            }
            Some(fault) => {
                self.plan(RESPONSE_TIME_MS, Event::Timeout(request.token));
                let copy = (fault > 2).then(|| self.provider.take(&request.pdu, self.rig.now));
                // It comes while the submit is overdue, is queued again, or has gone out again.
                if let (Some(taken), 6..) = (copy, fault) {
                    let response = request.acceptance(&self.provider.copies[taken].id.to_string());
                    let delay = RESPONSE_TIME_MS + self.rng.u64(1..2 * RESPONSE_TIME_MS);
                    self.plan(delay, Event::Response { token: request.token, response, copy });
                }
            }
            None => {
                let copy = self.provider.take(&request.pdu, self.rig.now);
                self.respond(
                    request,
                    request.acceptance(&self.provider.copies[copy].id.to_string()),
                    Some(copy),
                );
            }
        }
    }

    fn respond(&mut self, request: &Request, response: PduBuf, copy: Option<usize>) {
        let delay = self.rng.choice([0, 10, 200]).map(|most| self.rng.u64(..=most)).unwrap();
        self.plan(delay, Event::Response { token: request.token, response, copy });
    }

    pub fn describe(&self) -> String {
        let mut text = format!("{:?}\n", self.provider.habits);
        for (number, copy) in self.provider.copies.iter().enumerate() {
            writeln!(text, "copy {number}: {copy:?}").unwrap();
        }
        self.reports.iter().for_each(|report| writeln!(text, "{report:?}").unwrap());
        for (number, submit) in self.submits.iter().enumerate() {
            write!(text, "submit {number}: {submit:?}\n{}", self.rig.trace(submit.id.unwrap())).unwrap();
        }
        text
    }
}
