//! The two ends of a connection, as their callers see them.

use std::fmt;
use std::marker::PhantomData;

use super::machine::{Machine, Phase};
use super::{BindKind, CloseReason, Config, Credentials, Event, State, Ticket, Timer, Token};
use crate::pdu::{EditError, PduBuf, Sender, command, status};

/// One end of one connection: a [`Session`] or an [`SmscSession`]. Make a new one for each socket.
///
/// After any call that takes the time, drain [`poll_event`](Self::poll_event) and
/// [`poll_transmit`](Self::poll_transmit), and set a timer for [`poll_timeout`](Self::poll_timeout).
pub struct Endpoint<Role> {
    machine: Machine,
    role: PhantomData<Role>,
}

/// Marks the application's end.
#[derive(Debug)]
pub enum Esme {}

/// Marks the provider's end.
#[derive(Debug)]
pub enum Smsc {}

/// The application's end of a connection. See the [module's example](super).
pub type Session = Endpoint<Esme>;

/// The provider's end of a connection. See the [module's example](super).
pub type SmscSession = Endpoint<Smsc>;

impl Session {
    /// Starts with a bind. Fails if the credentials cannot be written, as when one holds a NUL.
    pub fn bind(
        config: Config,
        kind: BindKind,
        credentials: &Credentials,
        now: u64,
    ) -> Result<Self, EditError> {
        let bind = credentials.bind(kind, &config)?;
        let mut session = Self::new(config, Sender::Esme, Phase::BindSent(kind), now);
        session.step(now, |machine| machine.start_bind(kind, bind));
        Ok(session)
    }

    /// Waits for an outbind. If it names the `expected` account, binds as a receiver; if not, closes.
    pub fn await_outbind(
        config: Config,
        expected: &Credentials,
        credentials: &Credentials,
        now: u64,
    ) -> Result<Self, EditError> {
        let bind = credentials.bind(BindKind::Receiver, &config)?;
        Ok(Self::new(config, Sender::Esme, Phase::AwaitingOutbind { expected: expected.clone(), bind }, now))
    }
}

impl SmscSession {
    /// Waits for a client's bind.
    pub fn accept(config: Config, now: u64) -> Self {
        Self::new(config, Sender::Smsc, Phase::AwaitingBind, now)
    }

    /// Sends an outbind, then waits for the client's bind.
    pub fn outbind(config: Config, credentials: &Credentials, now: u64) -> Result<Self, EditError> {
        let outbind = credentials.pdu(command::OUTBIND)?;
        let mut session = Self::accept(config, now);
        session.step(now, |machine| machine.send_outbind(outbind));
        Ok(session)
    }

    /// Accepts the bind of [`Event::BindRequested`], under the SMSC's own `system_id`.
    pub fn accept_bind(&mut self, system_id: &str, now: u64) {
        self.step(now, |machine| machine.answer_bind(system_id, status::ESME_ROK));
    }

    /// Refuses the bind of [`Event::BindRequested`], and closes. `ESME_ROK` is taken as `ESME_RBINDFAIL`.
    pub fn refuse_bind(&mut self, status: u32, now: u64) {
        let status = if status == status::ESME_ROK { status::ESME_RBINDFAIL } else { status };
        self.step(now, |machine| machine.answer_bind("", status));
    }
}

impl<Role> Endpoint<Role> {
    fn new(config: Config, side: Sender, phase: Phase, now: u64) -> Self {
        Self { machine: Machine::new(config, side, phase, now), role: PhantomData }
    }

    fn step(&mut self, now: u64, act: impl FnOnce(&mut Machine)) {
        self.machine.advance(now);
        act(&mut self.machine);
        self.machine.make_progress();
    }

    /// Takes bytes from the socket, in any chunking.
    pub fn handle_bytes(&mut self, bytes: &[u8], now: u64) {
        self.step(now, |machine| machine.receive(bytes));
    }

    /// Counts the spacing from now, for a host that can take a while to get bytes to the socket.
    pub fn handle_written(&mut self, now: u64) {
        self.step(now, Machine::restart_spacing);
    }

    /// Runs the timers that are due. Calling it early or often does no harm.
    pub fn handle_timeout(&mut self, now: u64) {
        self.step(now, Machine::run_timers);
    }

    /// Tells the session that the socket has closed. `cause` is a sentence for the user, or empty.
    pub fn handle_closed(&mut self, cause: &str, now: u64) {
        self.machine.dropped(cause, now);
    }

    /// Queues a request behind the bind, the window and the spacing, and numbers it when it goes out.
    /// It ends in exactly one [`Event::Finished`] with this token.
    pub fn request(&mut self, token: Token, pdu: PduBuf, now: u64) {
        self.step(now, |machine| machine.enqueue(token, pdu, false));
    }

    /// Like [`request`](Self::request), but the bytes go out as they are, whatever they are.
    pub fn send_raw(&mut self, token: Token, bytes: Vec<u8>, now: u64) {
        self.step(now, |machine| machine.enqueue(token, PduBuf::from_bytes(bytes), true));
    }

    /// Takes back a request that waits for its turn, or for a throttle's pause to end, and says whether it could.
    /// No [`Event::Finished`] follows for it.
    pub(crate) fn withdraw(&mut self, token: Token) -> bool {
        // Not through `step`, which could send the next part before the caller has withdrawn that one too.
        self.machine.withdraw(token)
    }

    /// Answers an [`Event::Request`], in any order. The response is given the request's sequence number.
    pub fn respond(&mut self, ticket: Ticket, response: PduBuf, now: u64) {
        self.step(now, |machine| machine.respond(ticket, response));
    }

    /// Answers an [`Event::Request`] with nothing but a status. For a `deliver_sm` that is `ESME_ROK` once it is
    /// stored, or [`Config::retry_status`] to have the SMSC try again.
    pub fn acknowledge(&mut self, ticket: Ticket, status: u32, now: u64) {
        self.step(now, |machine| machine.acknowledge(ticket, status));
    }

    /// Asks the peer whether it is still there, for a host that knows it has been suspended.
    /// [`Notice::LinkAlive`](super::Notice::LinkAlive) or [`Event::Closed`] follows.
    pub fn check_link(&mut self, now: u64) {
        self.step(now, Machine::check_link_once);
    }

    /// Drops the queue, waits a few seconds for work in flight, unbinds and closes.
    pub fn unbind(&mut self, now: u64) {
        self.step(now, Machine::unbind);
    }

    /// Says unbind and closes at once, for a host that is about to vanish.
    pub fn unbind_now(&mut self, now: u64) {
        self.step(now, |machine| machine.abort(CloseReason::Unbound));
    }

    /// Makes `next` the sequence number of the next request. After 0x7FFFFFFF comes 1.
    pub fn set_next_sequence_number(&mut self, next: u32) {
        self.machine.skip_to_sequence_number(next);
    }

    /// All the bytes that are ready for the socket: always whole PDUs.
    pub fn poll_transmit(&mut self) -> Option<Vec<u8>> {
        Some(std::mem::take(&mut self.machine.transmit)).filter(|bytes| !bytes.is_empty())
    }

    /// The oldest event not yet taken.
    pub fn poll_event(&mut self) -> Option<Event> {
        self.machine.events.pop_front()
    }

    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_timeout(&self) -> Option<u64> {
        self.machine.next_deadline()
    }

    /// The timers that are running, with their deadlines.
    pub fn timers(&self) -> impl Iterator<Item = (Timer, u64)> + '_ {
        Timer::ALL.into_iter().filter_map(|timer| Some((timer, self.machine.deadline(timer)?)))
    }

    /// Where the connection stands.
    pub fn state(&self) -> State {
        self.machine.state()
    }

    /// Changes the limits and timers from here on. Timers that are running keep their deadlines.
    pub fn configure(&mut self, config: Config) {
        self.machine.config = config;
    }

    /// How many more requests fit in the window, counting those that are queued. 0 unless bound.
    pub fn room(&self) -> usize {
        match self.state() {
            State::Bound(_) => self.machine.window().saturating_sub(self.in_flight() + self.queued()),
            _ => 0,
        }
    }

    /// How many of the caller's requests await their responses.
    pub fn in_flight(&self) -> usize {
        self.machine.in_flight()
    }

    /// How many of the caller's requests have yet to go out.
    pub fn queued(&self) -> usize {
        self.machine.queued()
    }

    /// How many of the peer's requests await the caller's answer.
    pub fn unanswered(&self) -> usize {
        self.machine.unanswered()
    }
}

impl<Role> fmt::Debug for Endpoint<Role> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Endpoint")
            .field("state", &self.state())
            .field("in_flight", &self.in_flight())
            .field("queued", &self.queued())
            .finish_non_exhaustive()
    }
}
