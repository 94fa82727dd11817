//! One ESME's connection: its session, and what the SMSC holds back or awaits on it.

use std::collections::VecDeque;

use super::routing::{Account, Delivery};
use super::{ConnectionId, outbind_credentials};
use crate::dialect::Dialect;
use smpp_workbench::pdu::PduBuf;
use smpp_workbench::session::{BindKind, Config, SmscSession, State, Ticket, Token};

/// A new connection that says nothing for this long is taken to be waiting for an outbind.
const OUTBIND_AFTER_MS: u64 = 1_000;
const THROTTLE_MS: u64 = 500;
const THROTTLE_REST_MS: u64 = 2_000;
const MAX_HELD: usize = 1_000;

#[derive(Clone, Copy)]
enum Throttle {
    RefusingUntil(u64),
    AcceptingUntil(u64),
}

struct Held {
    at: u64,
    ticket: Ticket,
    response: PduBuf,
}

pub(super) struct Connection {
    pub id: ConnectionId,
    pub opened_at: u64,
    pub session: SmscSession,
    /// Known once it is bound.
    pub account: Option<Account>,
    pub dialect: Dialect,
    pub transmits_only: bool,
    pub heard_from: bool,
    /// Whatever the session writes is thrown away.
    pub silent: bool,
    /// When the responses that are being gathered go out, the last one first.
    pub reverse_at: u64,
    throttle: Throttle,
    held: Vec<Held>,
    unacknowledged: VecDeque<(Token, Delivery)>,
    next_token: Token,
}

impl Connection {
    pub fn new(id: ConnectionId, now: u64) -> Self {
        Self {
            id,
            opened_at: now,
            session: SmscSession::accept(Config::smsc(), now),
            account: None,
            dialect: Dialect::default(),
            transmits_only: false,
            heard_from: false,
            silent: false,
            reverse_at: 0,
            throttle: Throttle::AcceptingUntil(0),
            held: Vec::new(),
            unacknowledged: VecDeque::new(),
            next_token: 0,
        }
    }

    pub fn kind(&self) -> Option<BindKind> {
        match self.session.state() {
            State::Bound(kind) => Some(kind),
            _ => None,
        }
    }

    pub fn outbind_at(&self) -> Option<u64> {
        (!self.heard_from).then_some(self.opened_at.saturating_add(OUTBIND_AFTER_MS))
    }

    pub fn start_outbind(&mut self, now: u64) -> bool {
        match SmscSession::outbind(Config::smsc(), &outbind_credentials(), now) {
            Ok(session) if !self.heard_from => {
                self.session = session;
                self.heard_from = true;
                true
            }
            _ => false,
        }
    }

    pub fn deadline(&self, wants_outbind: bool) -> Option<u64> {
        let outbind = self.outbind_at().filter(|_| wants_outbind);
        let timers = self.session.poll_timeout().filter(|_| !self.silent);
        [self.held.first().map(|held| held.at), timers, outbind].into_iter().flatten().min()
    }

    pub fn handle_timeout(&mut self, now: u64) {
        let due = self.held.partition_point(|held| held.at <= now);
        for held in self.held.drain(..due) {
            self.session.respond(held.ticket, held.response, now);
        }
        // A silent SMSC must not be the one to give up: the lesson is in the ESME's timers.
        if !self.silent {
            self.session.handle_timeout(now);
        }
    }

    pub fn poll_transmit(&mut self) -> Option<Vec<u8>> {
        self.session.poll_transmit().filter(|_| !self.silent)
    }

    pub fn respond_at(&mut self, ticket: Ticket, response: PduBuf, at: u64, now: u64) {
        let response = self.dialect.response(response);
        if at <= now || self.held.len() >= MAX_HELD {
            return self.session.respond(ticket, response, now);
        }
        let reversed = at == self.reverse_at;
        let index = self.held.partition_point(|held| held.at < at || (held.at == at && !reversed));
        self.held.insert(index, Held { at, ticket, response });
    }

    /// Refuses for a moment and then accepts for a while, so that one retry gets through.
    pub fn is_throttled(&mut self, now: u64) -> bool {
        self.throttle = match self.throttle {
            Throttle::RefusingUntil(end) if now >= end => {
                Throttle::AcceptingUntil(now.saturating_add(THROTTLE_REST_MS))
            }
            Throttle::AcceptingUntil(end) if now >= end => {
                Throttle::RefusingUntil(now.saturating_add(THROTTLE_MS))
            }
            unchanged => unchanged,
        };
        matches!(self.throttle, Throttle::RefusingUntil(_))
    }

    pub fn deliver(&mut self, delivery: Delivery, now: u64) {
        self.next_token += 1;
        self.session.request(self.next_token, self.dialect.delivery(delivery.pdu.clone()), now);
        self.unacknowledged.push_back((self.next_token, delivery));
    }

    pub fn take_delivery(&mut self, token: Token) -> Option<Delivery> {
        let index = self.unacknowledged.binary_search_by_key(&token, |(token, _)| *token).ok()?;
        self.unacknowledged.remove(index).map(|(_, delivery)| delivery)
    }

    pub fn into_unacknowledged(self) -> impl Iterator<Item = Delivery> {
        self.unacknowledged.into_iter().map(|(_, delivery)| delivery)
    }
}
