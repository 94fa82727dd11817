//! The state machine behind both ends of a connection. This file holds its state, its timers and its ending;
//! `send` and `receive` hold the two directions.

mod receive;
mod send;

use std::collections::VecDeque;

use self::send::{InFlight, Outgoing, Owner};
use super::timer::{Clock, Timers};
use super::{BindKind, CloseReason, Config, Credentials, Direction, Event, Notice, State, Ticket, Timer};
use super::{NotSent, Outcome, Unknown};
use crate::pdu::{Framer, PduBuf, Sender, Version, command};

/// The longest wait for work in flight before an unbind, and again for the unbind's response.
const UNBIND_WAIT_MS: u64 = 5000;

/// Each gap restarts the timers, but only this many times in a row: a host that never runs on time must still
/// find a dead link.
const MAX_TIMER_EXTENSIONS: u8 = 3;

pub(super) enum Phase {
    /// The SMSC waits for a bind.
    AwaitingBind,
    AwaitingOutbind {
        expected: Credentials,
        bind: PduBuf,
    },
    /// The ESME waits for the response to its bind.
    BindSent(BindKind),
    /// The SMSC waits for its caller's verdict on this bind.
    BindReceived(BindKind, PduBuf),
    Bound,
    /// Work from before the unbind is finishing: tickets below `tickets_before`, and our requests unless it is
    /// the peer who asked, with the sequence number `peers_unbind`.
    Draining {
        tickets_before: u64,
        peers_unbind: Option<u32>,
    },
    UnbindSent,
    Closed,
}

pub(super) struct Machine {
    pub config: Config,
    side: Sender,
    pub phase: Phase,
    kind: Option<BindKind>,
    /// The newest that both ends announced in the bind.
    version: Version,
    clock: Clock,
    timers: Timers,
    framer: Framer,
    pub transmit: Vec<u8>,
    pub events: VecDeque<Event>,

    /// Responses and the session's own requests, which wait for nothing but the spacing.
    urgent: VecDeque<Outgoing>,
    /// The caller's requests, in the order given.
    queue: VecDeque<Outgoing>,
    /// In the order sent, and so of their deadlines. Never longer than the window and the session's own requests.
    in_flight: VecDeque<InFlight>,
    /// How many of `in_flight` are the caller's.
    window_used: usize,
    /// The latest requests to be given up, in case their responses still come.
    abandoned: VecDeque<send::Abandoned>,
    requests_taken: u64,
    sequence_number: u32,
    /// Until numbers wrap or the caller picks one, a new number cannot be in use.
    numbers_may_clash: bool,
    next_write_at: u64,

    /// In the order issued.
    tickets: VecDeque<Ticket>,
    tickets_issued: u64,
    last_heard_at: u64,
    unanswered_gaps: u8,
}

impl Machine {
    pub(super) fn new(config: Config, side: Sender, phase: Phase, now: u64) -> Self {
        let clock = Clock::new(now);
        let mut timers = Timers::default();
        timers.set(Timer::SessionInit, clock.after(config.session_init_ms));
        Self {
            config,
            side,
            phase,
            kind: None,
            version: Version::V34,
            clock,
            timers,
            framer: Framer::default(),
            transmit: Vec::new(),
            events: VecDeque::new(),
            urgent: VecDeque::new(),
            queue: VecDeque::new(),
            in_flight: VecDeque::new(),
            window_used: 0,
            abandoned: VecDeque::new(),
            requests_taken: 0,
            sequence_number: 0,
            numbers_may_clash: false,
            next_write_at: 0,
            tickets: VecDeque::new(),
            tickets_issued: 0,
            last_heard_at: now,
            unanswered_gaps: 0,
        }
    }

    pub(super) fn state(&self) -> State {
        match (&self.phase, self.kind) {
            (Phase::Bound, Some(kind)) => State::Bound(kind),
            (Phase::BindSent(_) | Phase::BindReceived(..), _) => State::Binding,
            (Phase::Draining { .. } | Phase::UnbindSent, _) => State::Unbinding,
            (Phase::Closed, _) => State::Closed,
            _ => State::Open,
        }
    }

    pub(super) fn unanswered(&self) -> usize {
        self.tickets.len()
    }

    pub(super) fn deadline(&self, timer: Timer) -> Option<u64> {
        self.timers.get(timer).map(|deadline| self.clock.to_caller_time(deadline))
    }

    pub(super) fn next_deadline(&self) -> Option<u64> {
        let watch =
            self.clock.after(self.config.gap_ms.div_ceil(4)).filter(|_| self.state() != State::Closed);
        let timers = Timer::ALL.into_iter().filter_map(|timer| self.timers.get(timer));
        timers.chain(watch).min().map(|deadline| self.clock.to_caller_time(deadline))
    }

    /// Moves the clock to `now`. Every entry point starts here, so that a gap is seen before anything is timed out.
    pub(super) fn advance(&mut self, now: u64) {
        if self.report_gap(now) {
            self.check_link();
        }
    }

    fn report_gap(&mut self, now: u64) -> bool {
        let passed = self.clock.advance(now);
        let is_gap = self.config.gap_ms > 0 && passed > self.config.gap_ms && self.state() != State::Closed;
        if is_gap {
            self.notice(Notice::Gap { ms: passed });
        }
        is_gap
    }

    /// Checks the link, unless `advance` has just done so for the same gap.
    pub(super) fn check_link_once(&mut self) {
        if self.unanswered_gaps == 0 {
            self.check_link();
        }
    }

    /// Gives the peer its full time again, since its answers may be waiting unread, and asks if it is there.
    fn check_link(&mut self) {
        if self.unanswered_gaps >= MAX_TIMER_EXTENSIONS {
            return;
        }
        self.unanswered_gaps += 1;
        let deadline = self.clock.after(self.config.response_ms);
        for request in &mut self.in_flight {
            request.deadline = request.deadline.and(deadline);
        }
        for (timer, ms) in [
            (Timer::SessionInit, self.config.session_init_ms),
            (Timer::Inactivity, self.config.longest_silence_ms()),
            (Timer::Unbind, UNBIND_WAIT_MS),
        ] {
            self.timers.set(timer, self.timers.get(timer).and(self.clock.after(ms)));
        }
        if matches!(self.phase, Phase::Bound) {
            self.send_urgent(PduBuf::new(command::ENQUIRE_LINK), Owner::LinkCheck);
        }
    }

    pub(super) fn run_timers(&mut self) {
        let now = self.clock.now();
        if self.timers.expire(Timer::SessionInit, now) {
            self.close(CloseReason::BindTimeout { waited_ms: self.config.session_init_ms });
        }
        self.expire_requests();
        if self.timers.expire(Timer::Inactivity, now) {
            self.abort(CloseReason::Inactive { waited_ms: self.config.longest_silence_ms() });
        }
        if self.timers.expire(Timer::EnquireLink, now) {
            self.timers.set(Timer::EnquireLink, self.clock.after(self.config.enquire_link_ms));
            if !self.in_flight.iter().any(|sent| sent.request.owner == Owner::Session) {
                self.send_urgent(PduBuf::new(command::ENQUIRE_LINK), Owner::Session);
            }
        }
        if self.timers.expire(Timer::Unbind, now) {
            match self.phase {
                Phase::Draining { peers_unbind, .. } => self.end_drain(peers_unbind),
                _ => self.close(CloseReason::Unbound),
            }
        }
    }

    /// Ends a finished drain, writes the PDUs that are due and sets the response timer. Every entry point ends here.
    pub(super) fn make_progress(&mut self) {
        if let Phase::Draining { tickets_before, peers_unbind } = self.phase
            && self.tickets.front().is_none_or(|ticket| ticket.serial >= tickets_before)
            && (peers_unbind.is_some() || self.window_used == 0)
        {
            self.end_drain(peers_unbind);
        }
        self.write_what_is_due();
        self.timers.set(Timer::Response, self.in_flight.iter().find_map(|request| request.deadline));
    }

    pub(super) fn start_bind(&mut self, kind: BindKind, bind: PduBuf) {
        self.phase = Phase::BindSent(kind);
        self.send_urgent(bind, Owner::Session);
    }

    pub(super) fn become_bound(&mut self, kind: BindKind, peer: String, peers_version: Option<u32>) {
        self.version = self.config.version.min(Version::from_interface_version(peers_version.unwrap_or(0)));
        self.phase = Phase::Bound;
        self.kind = Some(kind);
        self.unanswered_gaps = 0;
        self.timers.set(Timer::SessionInit, None);
        self.timers.set(Timer::EnquireLink, self.clock.after(self.config.enquire_link_ms));
        self.timers.set(Timer::Inactivity, self.clock.after(self.config.longest_silence_ms()));
        self.events.push_back(Event::Bound { kind, peer });
    }

    pub(super) fn unbind(&mut self) {
        match self.state() {
            State::Bound(_) => self.start_drain(None),
            State::Open | State::Binding => self.abort(CloseReason::Unbound),
            State::Unbinding | State::Closed => {}
        }
    }

    fn start_drain(&mut self, peers_unbind: Option<u32>) {
        self.phase = Phase::Draining { tickets_before: self.tickets_issued, peers_unbind };
        self.timers.set(Timer::EnquireLink, None);
        self.timers.set(Timer::Unbind, self.clock.after(UNBIND_WAIT_MS));
        self.drop_queue();
    }

    fn end_drain(&mut self, peers_unbind: Option<u32>) {
        if let Some(sequence_number) = peers_unbind {
            self.send_empty_response(command::UNBIND_RESP, sequence_number, 0);
            self.close(CloseReason::PeerUnbound);
        } else {
            self.phase = Phase::UnbindSent;
            self.timers.set(Timer::Unbind, self.clock.after(UNBIND_WAIT_MS));
            self.send_urgent(PduBuf::new(command::UNBIND), Owner::Session);
        }
    }

    /// Says unbind and closes without waiting for the answer.
    pub(super) fn abort(&mut self, reason: CloseReason) {
        match self.phase {
            Phase::Draining { peers_unbind: Some(sequence_number), .. } => {
                self.end_drain(Some(sequence_number))
            }
            Phase::Bound | Phase::Draining { .. } => self.end_drain(None),
            _ => {}
        }
        self.close(reason);
    }

    pub(super) fn dropped(&mut self, cause: &str, now: u64) {
        self.report_gap(now);
        self.urgent.clear();
        self.close(match self.phase {
            Phase::Draining { peers_unbind: Some(_), .. } => CloseReason::PeerUnbound,
            Phase::Draining { .. } | Phase::UnbindSent => CloseReason::Unbound,
            _ => CloseReason::Dropped { was_bound: self.kind.is_some(), cause: cause.into() },
        });
    }

    pub(super) fn close(&mut self, reason: CloseReason) {
        if self.state() == State::Closed {
            return;
        }
        self.phase = Phase::Closed;
        while let Some(pdu) = self.urgent.pop_front() {
            self.write(pdu);
        }
        while let Some(sent) = self.take_in_flight(0) {
            self.finish(sent.request.owner, Outcome::Unknown(Unknown::Closed));
        }
        self.drop_queue();
        self.tickets.clear();
        self.timers = Timers::default();
        self.events.push_back(Event::Closed(reason));
    }

    fn drop_queue(&mut self) {
        while let Some(request) = self.queue.pop_front() {
            self.finish(request.owner, Outcome::NotSent(NotSent::Closed));
        }
    }

    fn finish(&mut self, owner: Owner, outcome: Outcome) {
        if let Owner::Caller(token) = owner {
            self.events.push_back(Event::Finished { token, outcome });
        }
    }

    fn notice(&mut self, notice: Notice) {
        self.events.push_back(Event::Notice(notice));
    }

    fn record(&mut self, direction: Direction, pdu: &[u8]) {
        if self.config.traffic {
            let at = self.clock.to_caller_time(self.clock.now());
            self.events.push_back(Event::Traffic { direction, at, pdu: pdu.to_vec() });
        }
    }
}
