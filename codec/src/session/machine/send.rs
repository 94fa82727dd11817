//! The way out: the queue, the window, the spacing, and what becomes of each request.

use super::{Machine, Phase};
use crate::pdu::command::{self, RESPONSE_BIT};
use crate::pdu::{MAX_SEQUENCE_NUMBER, Pdu, PduBuf, key, status};
use crate::session::backoff::doubled;
use crate::session::{
    BindKind, CloseReason, Direction, Event, NotSent, Notice, Outcome, State, Ticket, Timer,
};
use crate::session::{Token, Unknown, refusal};

const MAX_ABANDONED: usize = 1024;

/// A peer that asks faster than the spacing lets us answer is answered at its own pace beyond this backlog.
const MAX_URGENT: usize = 256;

/// Who waits for a PDU's response.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::session) enum Owner {
    Caller(Token),
    /// A bind, an unbind or a routine `enquire_link`.
    Session,
    /// The `enquire_link` after a gap.
    LinkCheck,
    /// It is itself a response.
    Nobody,
}

pub(super) struct Outgoing {
    pdu: PduBuf,
    pub owner: Owner,
    /// It keeps its sequence number, and the state table does not apply.
    raw: bool,
    /// Its place among the caller's requests.
    order: u64,
    throttled: u32,
}

impl Outgoing {
    fn new(pdu: PduBuf, owner: Owner) -> Self {
        Self { pdu, owner, raw: owner == Owner::Nobody, order: 0, throttled: 0 }
    }
}

pub(super) struct InFlight {
    pub request: Outgoing,
    key: RequestKey,
    sent_at: u64,
    pub deadline: Option<u64>,
}

pub(super) struct Abandoned {
    key: RequestKey,
    owner: Owner,
    /// A `generic_nack` without a sequence number was attributed to it, so the next one cannot be.
    nacked: bool,
}

/// What a response is matched by.
#[derive(Clone, Copy)]
struct RequestKey {
    command_id: u32,
    sequence_number: u32,
}

impl RequestKey {
    fn of(pdu: Pdu) -> Self {
        Self { command_id: pdu.command_id(), sequence_number: pdu.sequence_number() }
    }

    fn is_bind(self) -> bool {
        BindKind::from_command_id(self.command_id & !RESPONSE_BIT).is_some()
    }

    fn is_answered_by(self, response: Self) -> bool {
        self.sequence_number == response.sequence_number
            && (response.command_id == self.command_id | RESPONSE_BIT
                || response.command_id == command::GENERIC_NACK
                // Some SMSCs answer every kind of bind with the same response.
                || (self.is_bind() && response.is_bind()))
    }
}

impl Machine {
    pub(crate) fn in_flight(&self) -> usize {
        self.window_used
    }

    pub(crate) fn queued(&self) -> usize {
        self.queue.len()
    }

    pub(crate) fn window(&self) -> usize {
        self.config.window.max(1)
    }

    pub(crate) fn enqueue(&mut self, token: Token, pdu: PduBuf, raw: bool) {
        let owner = Owner::Caller(token);
        if matches!(self.state(), State::Unbinding | State::Closed) {
            self.finish(owner, Outcome::NotSent(NotSent::Closed));
        } else if self.queue.len() >= self.config.max_queue.max(1) {
            self.finish(owner, Outcome::NotSent(NotSent::QueueFull));
        } else {
            self.requests_taken += 1;
            self.queue.push_back(Outgoing { raw, order: self.requests_taken, ..Outgoing::new(pdu, owner) });
        }
    }

    pub(crate) fn withdraw(&mut self, token: Token) -> bool {
        let index = self.queue.iter().position(|request| request.owner == Owner::Caller(token));
        index.and_then(|index| self.queue.remove(index)).is_some()
    }

    pub(crate) fn send_urgent(&mut self, pdu: PduBuf, owner: Owner) {
        self.urgent.push_back(Outgoing::new(pdu, owner));
        // Written at once if it may be, so that the traffic shows each answer next to its request.
        while (self.next_write_at <= self.clock.now() || self.urgent.len() > MAX_URGENT)
            && let Some(pdu) = self.urgent.pop_front()
        {
            self.write(pdu);
        }
    }

    pub(crate) fn send_outbind(&mut self, outbind: PduBuf) {
        self.send_urgent(outbind, Owner::Session);
    }

    pub(crate) fn send_response(&mut self, mut response: PduBuf, sequence_number: u32) {
        response.set_sequence_number(sequence_number);
        self.send_urgent(response, Owner::Nobody);
    }

    /// Answers a request of which only the command and the number are known.
    pub(crate) fn send_empty_response(&mut self, command_id: u32, sequence_number: u32, status: u32) {
        self.send_response(empty_response(command_id, status), sequence_number);
    }

    pub(crate) fn respond(&mut self, ticket: Ticket, response: PduBuf) {
        let index = self.tickets.partition_point(|open| open.serial < ticket.serial);
        if self.tickets.get(index) == Some(&ticket) {
            self.tickets.remove(index);
            self.send_response(response, ticket.sequence_number);
        }
    }

    pub(crate) fn acknowledge(&mut self, ticket: Ticket, status: u32) {
        self.respond(ticket, empty_response(ticket.command_id | RESPONSE_BIT, status));
    }

    pub(super) fn write_what_is_due(&mut self) {
        let now = self.clock.now();
        self.timers.expire(Timer::Throttle, now);
        self.timers.set(Timer::Spacing, None);
        while !self.urgent.is_empty() || self.queue_may_move() {
            if now < self.next_write_at {
                return self.timers.set(Timer::Spacing, Some(self.next_write_at));
            }
            let Some(next) = self.urgent.pop_front().or_else(|| self.queue.pop_front()) else { return };
            match self.forbidden(&next) {
                Some(reason) => self.finish(next.owner, Outcome::NotSent(reason)),
                None => self.write(next),
            }
        }
    }

    fn queue_may_move(&self) -> bool {
        // Two requests in flight under one number could not be told apart.
        let clashes = |next: &Outgoing| next.raw && self.is_in_flight(next.pdu.as_pdu().sequence_number());
        matches!(self.phase, Phase::Bound)
            && self.window_used < self.window()
            && self.timers.get(Timer::Throttle).is_none()
            && self.queue.front().is_some_and(|next| !clashes(next))
    }

    fn is_in_flight(&self, sequence_number: u32) -> bool {
        self.in_flight.iter().any(|sent| sent.key.sequence_number == sequence_number)
    }

    fn forbidden(&self, next: &Outgoing) -> Option<NotSent> {
        let kind = self.kind.filter(|_| !next.raw && matches!(next.owner, Owner::Caller(_)))?;
        let command = next.pdu.as_pdu().command()?;
        (!command.allowed_in(self.version, kind.state(), self.side))
            .then_some(NotSent::NotAllowed { command_id: command.id, kind })
    }

    fn next_sequence_number(&mut self) -> u32 {
        loop {
            self.numbers_may_clash |= self.sequence_number == MAX_SEQUENCE_NUMBER;
            self.sequence_number = self.sequence_number % MAX_SEQUENCE_NUMBER + 1;
            let number = self.sequence_number;
            let is_abandoned = || self.abandoned.iter().any(|old| old.key.sequence_number == number);
            if !(self.numbers_may_clash && (self.is_in_flight(number) || is_abandoned())) {
                return number;
            }
        }
    }

    pub(crate) fn restart_spacing(&mut self) {
        self.next_write_at = self.clock.now().saturating_add(self.config.spacing_ms);
    }

    pub(crate) fn skip_to_sequence_number(&mut self, next: u32) {
        self.sequence_number = next.clamp(1, MAX_SEQUENCE_NUMBER) - 1;
        self.numbers_may_clash = true;
    }

    pub(super) fn write(&mut self, mut request: Outgoing) {
        if !request.raw {
            let number = self.next_sequence_number();
            request.pdu.set_sequence_number(number);
        }
        self.transmit.extend_from_slice(request.pdu.as_bytes());
        self.record(Direction::Sent, request.pdu.as_bytes());
        self.restart_spacing();
        if request.owner == Owner::Nobody {
            return;
        }

        let key = RequestKey::of(request.pdu.as_pdu());
        if let Owner::Caller(token) = request.owner {
            self.events.push_back(Event::Sent { token, sequence_number: key.sequence_number });
        }
        let takes_no_response =
            command::by_id(key.command_id).is_some() && command::response_to(key.command_id).is_none();
        if takes_no_response {
            return self.finish(request.owner, Outcome::Unknown(Unknown::NoResponseDefined));
        }
        self.numbers_may_clash |= request.raw;
        self.window_used += usize::from(matches!(request.owner, Owner::Caller(_)));
        // The session init timer watches the bind.
        let deadline = self.clock.after(self.config.response_ms).filter(|_| self.kind.is_some());
        self.in_flight.push_back(InFlight { request, key, sent_at: self.clock.now(), deadline });
    }

    pub(super) fn take_in_flight(&mut self, index: usize) -> Option<InFlight> {
        let sent = self.in_flight.remove(index)?;
        self.window_used -= usize::from(matches!(sent.request.owner, Owner::Caller(_)));
        Some(sent)
    }

    fn abandon(&mut self, sent: &InFlight, nacked: bool) {
        if self.abandoned.len() == MAX_ABANDONED {
            self.abandoned.pop_front();
        }
        self.abandoned.push_back(Abandoned { key: sent.key, owner: sent.request.owner, nacked });
    }

    pub(super) fn expire_requests(&mut self) {
        let (now, waited_ms) = (self.clock.now(), self.config.response_ms);
        while self
            .in_flight
            .front()
            .and_then(|oldest| oldest.deadline)
            .is_some_and(|deadline| deadline <= now)
            && let Some(sent) = self.take_in_flight(0)
        {
            self.abandon(&sent, false);
            match sent.request.owner {
                owner @ Owner::Caller(_) => {
                    self.finish(owner, Outcome::Unknown(Unknown::TimedOut { waited_ms }))
                }
                _ if sent.key.command_id == command::UNBIND => self.close(CloseReason::Unbound),
                // A peer that is sending other things is busy, not gone.
                _ if self.last_heard_at <= sent.sent_at => self.abort(CloseReason::LinkDead { waited_ms }),
                _ => {}
            }
        }
    }

    /// Gives a response to its request. Hands it back if there is none.
    pub(super) fn match_response(&mut self, response: PduBuf) -> Option<PduBuf> {
        let key = RequestKey::of(response.as_pdu());
        let index = self.in_flight.iter().position(|sent| sent.key.is_answered_by(key));
        if let Some(sent) = index.and_then(|index| self.take_in_flight(index)) {
            self.answered(sent, response, true);
            return None;
        }
        let index = self.abandoned.iter().position(|old| old.key.is_answered_by(key));
        let Some(old) = index.and_then(|index| self.abandoned.remove(index)) else { return Some(response) };
        if let Owner::Caller(token) = old.owner {
            self.events.push_back(Event::LateResponse { token, response });
        }
        None
    }

    /// A peer that cannot read a header nacks with sequence number 0. That fails a request only if no other can
    /// be meant.
    pub(super) fn match_unnumbered_nack(&mut self, nack: PduBuf) {
        let candidates = self.in_flight.len() + self.abandoned.iter().filter(|old| !old.nacked).count();
        if candidates == 1
            && nack.as_pdu().sequence_number() == 0
            && let Some(sent) = self.take_in_flight(0)
        {
            // The nack may yet have been for one of our responses; then the real answer must still get through.
            self.abandon(&sent, true);
            return self.answered(sent, nack, false);
        }
        self.notice(Notice::UnclearNack { status: nack.as_pdu().command_status(), candidates });
    }

    fn answered(&mut self, sent: InFlight, response: PduBuf, may_resend: bool) {
        let refused = refusal(response.as_pdu());
        match (sent.request.owner, refused) {
            (Owner::Caller(token), Some(status @ (status::ESME_RTHROTTLED | status::ESME_RMSGQFUL)))
                if may_resend && sent.request.throttled < self.config.throttle_retries =>
            {
                match self.phase {
                    Phase::Bound => self.resend_later(sent.request, token, status),
                    _ => self.finish(sent.request.owner, Outcome::NotSent(NotSent::Closed)),
                }
            }
            (owner @ Owner::Caller(_), _) => {
                self.finish(owner, Outcome::Answered(response));
                if sent.key.command_id == command::UNBIND && refused.is_none() {
                    self.close(CloseReason::Unbound);
                }
            }
            (Owner::LinkCheck, _) => self.notice(Notice::LinkAlive),
            _ => match (&self.phase, refused) {
                (Phase::BindSent(_), Some(status)) => self.close(CloseReason::BindRefused(status)),
                (Phase::BindSent(kind), None) => {
                    let peer = response.as_pdu().get(key::SYSTEM_ID).unwrap_or_default().into_owned();
                    self.become_bound(*kind, peer, response.as_pdu().get(key::SC_INTERFACE_VERSION));
                }
                _ if sent.key.command_id == command::UNBIND => self.close(CloseReason::Unbound),
                _ => {}
            },
        }
    }

    /// Puts a throttled request back in its place, and holds the whole queue, since the limit is the account's.
    fn resend_later(&mut self, mut request: Outgoing, token: Token, status: u32) {
        request.throttled += 1;
        let attempt = request.throttled;
        let pause_ends = self.clock.now().saturating_add(doubled(self.config.throttle_wait_ms, attempt));
        let pause_ends = pause_ends.max(self.timers.get(Timer::Throttle).unwrap_or(0));
        self.timers.set(Timer::Throttle, Some(pause_ends));
        let place = self.queue.partition_point(|waiting| waiting.order < request.order);
        self.queue.insert(place, request);
        self.events.push_back(Event::Throttled {
            token,
            status,
            attempt,
            resend_at: self.clock.to_caller_time(pause_ends),
        });
    }
}

fn empty_response(command_id: u32, status: u32) -> PduBuf {
    if command_id == command::GENERIC_NACK {
        let mut nack = PduBuf::new(command_id);
        nack.set_command_status(status);
        return nack;
    }
    PduBuf::response(PduBuf::new(command_id & !RESPONSE_BIT).as_pdu(), status)
}
