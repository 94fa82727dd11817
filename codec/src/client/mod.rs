//! One account's sessions, their reconnection and their messages, behind one interface.

mod connections;
mod error;
mod record;
mod tracker;
mod types;

use std::fmt;

use self::connections::{Connection, Stage};
pub use self::error::{ActionError, StoredMessageError};
pub use self::record::{Message, MessageId, MessageKind, Part, Report, Retention, Status, Tone};
use self::tracker::Tracker;
pub use self::types::{
    BindMode, ClientConfig, ClientEvent, ClientState, ClientStatus, Delivery, Link, RECEIVER_WARNING,
};
use crate::pdu::{EditError, PduBuf, status};
use crate::receipt::IdRule;
use crate::session::timer::Clock;
use crate::session::{BindKind, CloseReason, Credentials, Session, Timer};

/// Everything that an application does with one account, but for the I/O: the host opens sockets, moves bytes,
/// runs one timer and stores messages.
///
/// After any call, drain [`poll_event`](Self::poll_event) and set the timer for
/// [`poll_timeout`](Self::poll_timeout). Each method whose error is a sentence for the user has a `try_` twin
/// whose error is a type.
///
/// ```
/// use smpp_workbench::client::*;
/// use smpp_workbench::pdu::{PduBuf, command, key};
/// use smpp_workbench::session::{Config, Credentials, Event, SmscSession};
///
/// let now = 0;
/// let mut client = Client::new(ClientConfig::default());
/// client.try_bind(BindMode::Transceiver, Credentials::new("demo", "secret"), now)?;
/// let id = client.send(vec![PduBuf::new(command::SUBMIT_SM).with_field(key::SHORT_MESSAGE, "Hello")?], now);
///
/// // An SMSC that takes anything stands in for the socket.
/// let mut smsc = SmscSession::accept(Config::smsc(), now);
/// while let Some(event) = client.poll_event() {
///     match event {
///         ClientEvent::Connect(link) => client.handle_connected(link, now),
///         ClientEvent::Transmit(link, bytes) => {
///             smsc.handle_bytes(&bytes, now);
///             match smsc.poll_event() {
///                 Some(Event::BindRequested { .. }) => smsc.accept_bind("example", now),
///                 Some(Event::Request { ticket, .. }) => {
///                     let response = PduBuf::new(command::SUBMIT_SM_RESP).with_field(key::MESSAGE_ID, "a1")?;
///                     smsc.respond(ticket, response, now);
///                 }
///                 _ => {}
///             }
///             while smsc.poll_event().is_some() {}
///             client.handle_bytes(link, &smsc.poll_transmit().unwrap_or_default(), now);
///         }
///         ClientEvent::Store { delivery, .. } => client.acknowledge(delivery, true, now),
///         _ => {}
///     }
/// }
///
/// assert_eq!(client.status().to_string(), "Bound as transceiver");
/// let message = client.message(id).unwrap();
/// assert_eq!((message.text.as_str(), message.status()), ("Hello", Status::Accepted));
/// assert_eq!(Message::from_json(&message.to_json()).as_ref(), Ok(message));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Client {
    tracker: Tracker,
    clock: Clock,
    mode: BindMode,
    credentials: Credentials,
    connections: Vec<Connection>,
    links_made: u32,
    /// No connection is to be made or kept.
    stopping: bool,
    problem: Option<CloseReason>,
    status: ClientStatus,
    poll_at: Option<u64>,
    hold_until: Option<u64>,
}

impl Client {
    /// A client that is not connected, and holds no messages.
    pub fn new(config: ClientConfig) -> Self {
        let mode = BindMode::Transceiver;
        Self {
            tracker: Tracker::new(config),
            clock: Clock::new(0),
            status: ClientStatus { kinds: mode.kinds(), ..ClientStatus::default() },
            mode,
            credentials: Credentials::default(),
            connections: Vec::new(),
            links_made: 0,
            stopping: true,
            problem: None,
            poll_at: None,
            hold_until: None,
        }
    }

    fn step<T>(&mut self, now: u64, act: impl FnOnce(&mut Self) -> T) -> T {
        self.clock.advance(now);
        let result = act(self);
        self.settle(now);
        result
    }

    /// Changes the settings, all but `first_id`, for the open connections too.
    pub fn configure(&mut self, config: ClientConfig) {
        for session in self.connections.iter_mut().filter_map(Connection::session) {
            session.configure(config.session.clone());
        }
        self.tracker.configure(config);
    }

    /// [`try_bind`](Self::try_bind), with the error as a sentence.
    pub fn bind(&mut self, mode: BindMode, credentials: Credentials, now: u64) -> Result<(), String> {
        self.try_bind(mode, credentials, now).map_err(|error| error.to_string())
    }

    /// Ends any connections, and asks for new ones. It fails if the credentials cannot be written in a bind.
    pub fn try_bind(&mut self, mode: BindMode, credentials: Credentials, now: u64) -> Result<(), EditError> {
        credentials.bind(BindKind::Transceiver, &self.tracker.config.session)?;
        self.unbind_now(now);
        self.connections = mode.kinds().iter().map(|&kind| Connection::new(kind)).collect();
        (self.mode, self.credentials, self.stopping) = (mode, credentials, false);
        self.tracker.start_binding(self.mode.takes_receipts());
        self.handle_timeout(now);
        Ok(())
    }

    /// Drops the queue, waits a few seconds for work in flight, unbinds and closes.
    pub fn unbind(&mut self, now: u64) {
        self.problem = None;
        self.step(now, |client| client.stop(Session::unbind));
    }

    /// Says unbind and closes at once, for a page that is closing.
    pub fn unbind_now(&mut self, now: u64) {
        self.problem = None;
        self.step(now, |client| client.stop(Session::unbind_now));
    }

    /// The socket of [`ClientEvent::Connect`] is open.
    pub fn handle_connected(&mut self, link: Link, now: u64) {
        self.step(now, |client| {
            let Some(index) = client.index_of(link) else { return };
            match (&client.connections[index].stage, &client.mode) {
                (Stage::Connecting { .. }, BindMode::Outbind(_)) => {
                    client.connections[index].stage = Stage::Listening
                }
                (Stage::Connecting { .. }, _) => client.start_session(index, now),
                _ => {}
            }
        });
    }

    /// Takes bytes from a socket, in any chunking.
    pub fn handle_bytes(&mut self, link: Link, bytes: &[u8], now: u64) {
        self.step(now, |client| {
            let Some(index) = client.index_of(link) else { return };
            if client.connections[index].session().is_none() {
                client.start_session(index, now);
            }
            if let Some(session) = client.connections[index].session() {
                session.handle_bytes(bytes, now);
            }
        });
    }

    /// The bytes of a [`ClientEvent::Transmit`] have gone to the socket, and the spacing counts from now. Without
    /// this call it counts from the call that made them.
    pub fn handle_written(&mut self, link: Link, now: u64) {
        self.step(now, |client| {
            if let Some(session) = client.index_of(link).and_then(|index| client.connections[index].session())
            {
                session.handle_written(now);
            }
        });
    }

    /// A socket has closed, or could not be opened. `cause` is a sentence for the user, or empty.
    pub fn handle_closed(&mut self, link: Link, cause: &str, now: u64) {
        self.step(now, |client| {
            let Some(index) = client.index_of(link) else { return };
            match client.connections[index].session() {
                Some(session) => session.handle_closed(cause, now),
                None => client.lose(index, cause),
            }
        });
    }

    /// Runs the timers that are due. Calling it early or often does no harm.
    pub fn handle_timeout(&mut self, now: u64) {
        self.step(now, |client| client.run_timers(now));
    }

    /// Asks the SMSC whether it is still there, for a host that knows it has been suspended.
    pub fn check_link(&mut self, now: u64) {
        self.step(now, |client| {
            client
                .connections
                .iter_mut()
                .filter_map(Connection::session)
                .for_each(|session| session.check_link(now));
        });
    }

    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_timeout(&self) -> Option<u64> {
        let own = |deadline: Option<u64>| deadline.map(|deadline| self.clock.to_caller_time(deadline));
        let of_connections = self.connections.iter().map(|connection| match &connection.stage {
            Stage::Open(session) => session.poll_timeout(),
            Stage::Waiting { until } => own(Some(*until)),
            Stage::Connecting { until } => own(*until),
            Stage::Listening | Stage::Ended => None,
        });
        of_connections.chain([own(self.poll_at), own(self.hold_until)]).flatten().min()
    }

    /// The oldest event not yet taken.
    pub fn poll_event(&mut self) -> Option<ClientEvent> {
        self.tracker.poll_event()
    }

    /// Queues the parts of one message, or any other request. While the client connects or reconnects, they wait.
    pub fn send(&mut self, parts: Vec<PduBuf>, now: u64) -> MessageId {
        self.step(now, |client| client.tracker.send(parts, false, now))
    }

    /// Like [`send`](Self::send), but the bytes go out as they are, sequence numbers included.
    pub fn send_raw(&mut self, parts: Vec<Vec<u8>>, now: u64) -> MessageId {
        self.step(now, |client| {
            client.tracker.send(parts.into_iter().map(PduBuf::from_bytes).collect(), true, now)
        })
    }

    /// Asks for the state of each part. This, a cancel and a replace leave their results in the message's `notes`.
    pub fn try_query(&mut self, id: MessageId, now: u64) -> Result<(), ActionError> {
        self.step(now, |client| client.tracker.query(id))
    }

    /// Withdraws the parts that are queued or throttled, and cancels those that are pending at the SMSC.
    pub fn try_cancel(&mut self, id: MessageId, now: u64) -> Result<(), ActionError> {
        self.step(now, |client| {
            let mut sender = client.connections.first_mut().and_then(Connection::session);
            client.tracker.cancel(id, |token| sender.as_mut().is_some_and(|sender| sender.withdraw(token)))
        })
    }

    /// Replaces the text of a pending message.
    pub fn try_replace(&mut self, id: MessageId, text: &str, now: u64) -> Result<(), ActionError> {
        self.step(now, |client| client.tracker.replace(id, text))
    }

    /// Sends the parts again that were refused, were not sent, or have an unknown outcome, with the same reference.
    /// Only the user can decide this: a part whose outcome is unknown may then arrive twice.
    pub fn try_resend(&mut self, id: MessageId, now: u64) -> Result<(), ActionError> {
        self.step(now, |client| client.tracker.resend(id))
    }

    /// [`try_query`](Self::try_query), with the error as a sentence.
    pub fn query(&mut self, id: MessageId, now: u64) -> Result<(), String> {
        self.try_query(id, now).map_err(|error| error.to_string())
    }

    /// [`try_cancel`](Self::try_cancel), with the error as a sentence.
    pub fn cancel(&mut self, id: MessageId, now: u64) -> Result<(), String> {
        self.try_cancel(id, now).map_err(|error| error.to_string())
    }

    /// [`try_replace`](Self::try_replace), with the error as a sentence.
    pub fn replace(&mut self, id: MessageId, text: &str, now: u64) -> Result<(), String> {
        self.try_replace(id, text, now).map_err(|error| error.to_string())
    }

    /// [`try_resend`](Self::try_resend), with the error as a sentence.
    pub fn resend(&mut self, id: MessageId, now: u64) -> Result<(), String> {
        self.try_resend(id, now).map_err(|error| error.to_string())
    }

    /// Whether any query, cancel or replace for this message awaits its result.
    pub fn is_asking_about(&self, id: MessageId) -> bool {
        self.tracker.is_asking_about(id)
    }

    /// Why the latest query, cancel or replace for this message failed, if it did.
    pub fn action_failure(&self, id: MessageId) -> Option<&str> {
        self.tracker.action_failure(id)
    }

    /// Answers a [`ClientEvent::Store`]. If the message was not stored, the session's
    /// [`retry_status`](crate::session::Config::retry_status) has the SMSC try again.
    pub fn acknowledge(&mut self, delivery: Delivery, stored: bool, now: u64) {
        let status = if stored { status::ESME_ROK } else { self.tracker.config.session.retry_status };
        self.step(now, |client| {
            let session =
                client.index_of(delivery.link).and_then(|index| client.connections[index].session());
            let is_final = stored && session.is_some();
            if let Some(session) = session {
                session.acknowledge(delivery.ticket, status, now);
            }
            if !is_final {
                client.tracker.expect_again(delivery.message);
            }
        });
    }

    /// Takes back a stored message of this account, so that its receipts still find it after a restart.
    ///
    /// Restore all of them, oldest first, before the next call to the client. It then learns the provider's id rule
    /// from their receipts again, and gives unmatched receipts to the messages that they fit. Its events say what to
    /// store and what to delete. A message that it holds already is left as it is.
    ///
    /// Nothing is sent again. A part that was under way is settled by [`Message::interrupt`], which counts on the host
    /// to store each [`Changed`](ClientEvent::Changed) message before it writes a later
    /// [`Transmit`](ClientEvent::Transmit). A host that does not calls [`Message::interrupt_in_doubt`] first.
    ///
    /// ```
    /// use smpp_workbench::client::{Client, ClientConfig, Message};
    ///
    /// # let stored: Vec<String> = Vec::new();
    /// let mut client = Client::new(ClientConfig::default());
    /// for json in &stored {
    ///     client.restore(Message::try_from_json(json)?);
    /// }
    /// while let Some(event) = client.poll_event() {
    ///     // Store what has changed, and delete what was removed.
    /// }
    /// # Ok::<(), smpp_workbench::client::StoredMessageError>(())
    /// ```
    pub fn restore(&mut self, message: Message) {
        self.tracker.restore(message);
    }

    /// Forgets all messages but those that are under way.
    pub fn forget_all(&mut self) {
        self.tracker.forget_all();
    }

    /// `None` once it is [forgotten](ClientEvent::Forgotten).
    pub fn message(&self, id: MessageId) -> Option<&Message> {
        self.tracker.message(id)
    }

    /// Where the client stands, over all its connections.
    pub fn status(&self) -> ClientStatus {
        self.status.clone()
    }

    /// The rule by which receipts are matched; `None` until one is configured or a receipt has shown it.
    pub fn id_rule(&self) -> Option<IdRule> {
        self.tracker.id_rule()
    }

    /// The running timers of the connection that sends, with their deadlines.
    pub fn timers(&self) -> impl Iterator<Item = (Timer, u64)> + '_ {
        let session = self.connections.first().and_then(|connection| match &connection.stage {
            Stage::Open(session) => Some(session),
            _ => None,
        });
        session.into_iter().flat_map(|session| session.timers())
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Client").field("status", &self.status).finish_non_exhaustive()
    }
}
