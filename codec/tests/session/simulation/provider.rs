//! The simulation's SMSC. It shares no code with the session, and keeps the truth about every part.

use std::collections::BTreeMap;

use fastrand::Rng;
use smpp_workbench::pdu::{PduBuf, command::*, status::*};
use smpp_workbench::receipt::IdRule;
use smpp_workbench::session::{Link, Status};

use crate::util::*;

/// A message's number in the run, and a part's index in it.
pub type PartName = (usize, usize);

#[derive(Clone, Debug, Default)]
pub enum Fate {
    #[default]
    Unseen,
    /// Read, and then ignored.
    Lost,
    Throttled,
    Refused(u32),
    Taken {
        id: String,
        ends: Status,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Truth {
    pub fate: Fate,
    pub times_seen: u32,
    pub times_taken: u32,
    /// The client was handed a response that names this part and settles it.
    pub answer_arrived: bool,
}

/// A PDU to put on a link after a delay, and the part that it settles.
pub struct Reply {
    pub delay: u64,
    pub pdu: PduBuf,
    pub settles: Option<PartName>,
}

/// A `deliver_sm` that is tried until it is acknowledged.
struct Owed {
    due: u64,
    pdu: PduBuf,
    sent_on: Option<Link>,
}

pub struct Provider {
    rng: Rng,
    /// In how many of a hundred cases each fault happens.
    fault_rate: u8,
    rule: IdRule,
    last_id: u64,
    last_sequence_number: u32,
    parts: BTreeMap<PartName, Truth>,
    bodies: BTreeMap<PartName, Vec<u8>>,
    owed: Vec<Owed>,
    receivers: Vec<Link>,
    pub incoming: Vec<String>,
    pub binds: usize,
}

pub fn recipient(number: usize) -> String {
    format!("447700900{number:03}")
}

fn name_of(submit: &PduBuf) -> PartName {
    let pdu = submit.as_pdu();
    let number = pdu.string("destination_addr").unwrap()[9..].parse().unwrap();
    let has_udh = pdu.int("esm_class").unwrap() & 0x40 != 0;
    (number, if has_udh { usize::from(pdu.octets("short_message").unwrap()[5]) - 1 } else { 0 })
}

impl Provider {
    pub fn new(mut rng: Rng, fault_rate: u8, rule: IdRule) -> Self {
        // Small sequential ids, which collide across bases.
        let last_id = rng.u64(..30);
        let (parts, bodies, owed, receivers, incoming) = Default::default();
        Self {
            rng,
            fault_rate,
            rule,
            last_id,
            last_sequence_number: 0,
            parts,
            bodies,
            owed,
            receivers,
            incoming,
            binds: 0,
        }
    }

    pub fn truth(&self, number: usize, index: usize) -> Truth {
        self.parts.get(&(number, index)).cloned().unwrap_or_default()
    }

    pub fn answer_arrived(&mut self, name: PartName) {
        self.parts.get_mut(&name).unwrap().answer_arrived = true;
    }

    fn fault(&mut self) -> bool {
        self.rng.u8(..100) < self.fault_rate
    }

    pub fn receive(&mut self, link: Link, request: &PduBuf, now: u64) -> Option<Reply> {
        let header = request.as_pdu().header();
        let status = match header.command_id {
            SUBMIT_SM => return self.submit(request, now),
            DELIVER_SM_RESP => {
                let is_it = |owed: &Owed| {
                    owed.sent_on == Some(link)
                        && owed.pdu.as_pdu().sequence_number() == header.sequence_number
                };
                let index =
                    self.owed.iter().position(is_it).expect("an acknowledgement of nothing, or a second one");
                let owed = self.owed.remove(index);
                if header.command_status != ESME_ROK {
                    self.owe(owed.pdu, now + 500);
                }
                return None;
            }
            UNBIND_RESP => return None,
            BIND_TRANSMITTER | BIND_RECEIVER | BIND_TRANSCEIVER if self.binds > 1 && self.fault() => {
                ESME_RALYBND
            }
            BIND_TRANSMITTER | BIND_RECEIVER | BIND_TRANSCEIVER => {
                self.binds += 1;
                self.receivers.extend((header.command_id != BIND_TRANSMITTER).then_some(link));
                ESME_ROK
            }
            ENQUIRE_LINK | UNBIND => ESME_ROK,
            other => panic!("the client sent {}", name(other)),
        };
        Some(Reply { delay: 0, pdu: answer(request, status), settles: None })
    }

    fn submit(&mut self, request: &PduBuf, now: u64) -> Option<Reply> {
        let name = name_of(request);
        let mut truth = self.truth(name.0, name.1);
        let body = request.as_bytes()[16..].to_vec();
        assert!(
            matches!(truth.fate, Fate::Unseen | Fate::Throttled),
            "{name:?} was resent unasked after {truth:?}"
        );
        assert_eq!(
            *self.bodies.entry(name).or_insert(body.clone()),
            body,
            "{name:?} changed when it was resent"
        );
        truth.times_seen += 1;

        let mut settles = Some(name);
        let number = request.as_pdu().sequence_number();
        let response;
        (truth.fate, response) = if self.fault() || (truth.times_seen > 1 && self.rng.bool()) {
            settles = None;
            (
                Fate::Throttled,
                Some(answer(request, if self.rng.bool() { ESME_RTHROTTLED } else { ESME_RMSGQFUL })),
            )
        } else if self.fault() {
            match self.rng.u8(..4) {
                0 => (Fate::Lost, None),
                1 => (Fate::Refused(ESME_RINVDSTADR), Some(answer(request, ESME_RINVDSTADR))),
                2 => (Fate::Refused(ESME_RINVCMDLEN), Some(nack(number, ESME_RINVCMDLEN))),
                _ => {
                    settles = None;
                    (Fate::Refused(ESME_RINVCMDLEN), Some(nack(0, ESME_RINVCMDLEN)))
                }
            }
        } else {
            truth.times_taken += 1;
            let (id, ends) = self.take(name, now);
            let response = Some(accepted(request, &id)).filter(|_| !(self.fault() && self.rng.bool()));
            (Fate::Taken { id, ends }, response)
        };
        self.parts.insert(name, truth);
        // Delays reorder the responses, let receipts overtake them, and now and then outlast the response timer.
        let delay = if self.fault() { self.rng.u64(..8000) } else { self.rng.u64(..200) };
        Some(Reply { delay, pdu: response?, settles })
    }

    fn take(&mut self, name: PartName, now: u64) -> (String, Status) {
        self.last_id += 1;
        let (decimal, hex) = (self.last_id.to_string(), format!("{:X}", self.last_id));
        let (in_response, in_receipt) = match self.rule {
            IdRule::HexToDecimal => (hex, format!("{decimal:0>10}")),
            IdRule::DecimalToHex => (decimal, hex),
            _ => (decimal.clone(), decimal),
        };
        let (stat, ends) = match self.rng.u8(..8) {
            0 => ("UNDELIV", Status::Undeliverable),
            1 => ("EXPIRED", Status::Expired),
            _ => ("DELIVRD", Status::Delivered),
        };
        for (stat, is_certain) in [(stat, true), (stat, false), ("ACCEPTD", false), ("ENROUTE", false)] {
            if is_certain || self.fault() {
                let due = now + self.rng.u64(..600);
                self.owe(receipt_from(&recipient(name.0), &in_receipt, stat, "000"), due);
            }
        }
        if self.fault() {
            // Another system on the account has the next id.
            self.last_id += 1;
            let id = if self.rule == IdRule::DecimalToHex {
                format!("{:X}", self.last_id)
            } else {
                self.last_id.to_string()
            };
            self.owe(receipt_from("447700900999", &id, "DELIVRD", "000"), now);
        }
        if self.fault() {
            self.reply_from_phone(name.0, now);
        }
        (in_response, ends)
    }

    fn reply_from_phone(&mut self, number: usize, now: u64) {
        let reference = self.incoming.len() as u8;
        let pieces: Vec<_> =
            (1..=self.rng.u8(1..4)).map(|index| format!("reply {reference} piece {index} ")).collect();
        for (index, piece) in (1..).zip(&pieces) {
            let udh = [5, 0, 3, reference, pieces.len() as u8, index];
            let due = now + self.rng.u64(..600);
            self.owe(deliver(&recipient(number), 0x40, &[&udh, piece.as_bytes()].concat()), due);
        }
        self.incoming.push(pieces.concat());
    }

    fn owe(&mut self, pdu: PduBuf, due: u64) {
        self.owed.push(Owed { due, pdu, sent_on: None });
    }

    pub fn owes_anything(&self) -> bool {
        !self.owed.is_empty()
    }

    pub fn next_delivery_at(&self) -> Option<u64> {
        self.receivers.last()?;
        self.owed.iter().filter(|owed| owed.sent_on.is_none()).map(|owed| owed.due).min()
    }

    pub fn next_delivery(&mut self, now: u64) -> Option<(Link, PduBuf)> {
        let link = *self.receivers.last()?;
        let owed = self.owed.iter_mut().find(|owed| owed.sent_on.is_none() && owed.due <= now)?;
        self.last_sequence_number += 1;
        owed.pdu.set_sequence_number(self.last_sequence_number);
        owed.sent_on = Some(link);
        Some((link, owed.pdu.clone()))
    }

    pub fn stop_delivering(&mut self, link: Link) {
        self.receivers.retain(|&receiver| receiver != link);
    }

    pub fn closed(&mut self, link: Link) {
        self.stop_delivering(link);
        self.owed.iter_mut().filter(|owed| owed.sent_on == Some(link)).for_each(|owed| owed.sent_on = None);
    }
}
