//! An SMSC to practise on, which misbehaves on request. It has no I/O and serves many connections.
//!
//! ```
//! use smpp_workbench::pdu::{Pdu, PduBuf, command, key, status};
//! use workbench::practice::{Output, Smsc};
//!
//! let mut smsc = Smsc::new();
//! let connection = smsc.open(0);
//! let mut bind = PduBuf::new(command::BIND_TRANSCEIVER).with_field(key::SYSTEM_ID, "anyone")?;
//! bind.set_sequence_number(1);
//! smsc.handle_bytes(connection, bind.as_bytes(), 0);
//!
//! let Some(Output::Bytes(_, response)) = smsc.poll_output() else { panic!("no response") };
//! assert_eq!(Pdu::new(&response).command_status(), status::ESME_ROK);
//! # Ok::<(), smpp_workbench::pdu::EditError>(())
//! ```

mod connection;
mod delivery;
mod manage;
mod phone;
mod provider;
mod routing;
mod store;
mod submit;
mod switches;

use std::collections::VecDeque;

use crate::dialect::Dialect;
use connection::Connection;
use phone::Phone;
use routing::{Account, Outbox};
use smpp_workbench::pdu::key::{self, Int, Key, Text};
use smpp_workbench::pdu::{Pdu, PduBuf, command, status};
use smpp_workbench::session::{Credentials, Event, Ticket};
use store::Store;

pub use phone::{ReplyError, Sms};
pub use provider::Provider;
pub use switches::{Answer, Binds, Choice, Reach, Receipts, SWITCHES, Setting, Switch, Switches, numbers};

pub(crate) const SYSTEM_ID: &str = "practice";

/// What the SMSC says of itself in an `outbind`.
pub fn outbind_credentials() -> Credentials {
    Credentials::new(SYSTEM_ID, "practice")
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConnectionId(u64);

/// What the SMSC asks of its driver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// Whole PDUs to write.
    Bytes(ConnectionId, Vec<u8>),
    /// Close the socket once the earlier bytes are written.
    Close(ConnectionId),
    /// The SMSC wants to reach an ESME. A driver that can do so calls [`Smsc::open`] and
    /// [`Smsc::outbind`]. Otherwise the next connection that stays silent gets the `outbind`.
    Call,
}

/// After each call that takes `now`, drain [`Smsc::poll_output`] and read [`Smsc::next_deadline`].
#[derive(Default)]
pub struct Smsc {
    switches: Switches,
    /// In the order of their ids.
    connections: Vec<Connection>,
    next_connection: u64,
    store: Store,
    outbox: Outbox,
    phone: Phone,
    wants_outbind: bool,
    outputs: VecDeque<Output>,
}

impl Smsc {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn open(&mut self, now: u64) -> ConnectionId {
        let id = ConnectionId(self.next_connection);
        self.next_connection += 1;
        self.connections.push(Connection::new(id, now));
        id
    }

    /// Takes the stream in any chunking.
    pub fn handle_bytes(&mut self, id: ConnectionId, bytes: &[u8], now: u64) {
        if let Some(connection) = self.connection(id) {
            connection.heard_from = true;
            connection.session.handle_bytes(bytes, now);
        }
        self.settle(id, now);
    }

    /// The peer has gone. What it did not acknowledge waits for the account's next bind.
    pub fn close(&mut self, id: ConnectionId, now: u64) {
        if let Ok(index) = self.index_of(id) {
            for delivery in self.connections.remove(index).into_unacknowledged() {
                self.dispatch(delivery, now);
            }
        }
    }

    /// Sends an `outbind` on a connection that has carried nothing yet.
    pub fn outbind(&mut self, id: ConnectionId, now: u64) {
        if self.connection(id).is_some_and(|connection| connection.start_outbind(now)) {
            self.wants_outbind = false;
            self.settle(id, now);
        }
    }

    pub fn handle_timeout(&mut self, now: u64) {
        // Responses go first, so that a late timer never puts a receipt before its response.
        let due: Vec<_> = self
            .connections
            .iter()
            .filter(|connection| connection.deadline(self.wants_outbind).is_some_and(|at| at <= now))
            .map(|connection| connection.id)
            .collect();
        for id in due {
            let wants_outbind = self.wants_outbind;
            let Some(connection) = self.connection(id) else { continue };
            connection.handle_timeout(now);
            if wants_outbind && connection.outbind_at().is_some_and(|at| at <= now) {
                self.outbind(id, now);
            }
            self.settle(id, now);
        }
        while let Some(message) = self.store.pop_due(now) {
            self.attempt(message, now);
        }
        while let Some(delivery) = self.outbox.pop_retry(now) {
            self.dispatch(delivery, now);
        }
    }

    pub fn next_deadline(&self) -> Option<u64> {
        let connections = self.connections.iter().filter_map(|c| c.deadline(self.wants_outbind));
        connections.chain(self.store.next_due()).chain(self.outbox.next_retry()).min()
    }

    pub fn poll_output(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    pub fn switches(&self) -> &Switches {
        &self.switches
    }

    pub fn set_switches(&mut self, switches: Switches, now: u64) {
        if switches.reach != self.switches.reach {
            self.store.wake_phone(now);
        }
        if switches.answer != self.switches.answer {
            self.connections.iter_mut().for_each(|connection| connection.silent = false);
        }
        self.switches = switches;
    }

    /// How many messages wait for their time or for the phone.
    pub fn stored(&self) -> usize {
        self.store.pending().len()
    }

    fn index_of(&self, id: ConnectionId) -> Result<usize, usize> {
        self.connections.binary_search_by_key(&id, |connection| connection.id)
    }

    fn connection(&mut self, id: ConnectionId) -> Option<&mut Connection> {
        let index = self.index_of(id).ok()?;
        self.connections.get_mut(index)
    }

    /// Acts on all that a connection's session has to report, and passes its bytes on.
    fn settle(&mut self, id: ConnectionId, now: u64) {
        while let Some(event) = self.connection(id).and_then(|connection| connection.session.poll_event()) {
            match event {
                Event::BindRequested { credentials, pdu, .. } => {
                    self.answer_bind(id, &credentials, pdu.as_pdu(), now);
                }
                Event::Request { ticket, pdu } => self.answer(Request { id, ticket, pdu: pdu.as_pdu(), now }),
                Event::Finished { token, outcome } => self.finish_delivery(id, token, &outcome, now),
                Event::Closed(_) => self.hang_up(id, now),
                _ => {}
            }
        }
        self.flush(id);
    }

    fn flush(&mut self, id: ConnectionId) {
        if let Some(bytes) = self.connection(id).and_then(Connection::poll_transmit) {
            self.outputs.push_back(Output::Bytes(id, bytes));
        }
    }

    fn hang_up(&mut self, id: ConnectionId, now: u64) {
        self.flush(id);
        self.outputs.push_back(Output::Close(id));
        self.close(id, now);
    }

    fn answer_bind(&mut self, id: ConnectionId, credentials: &Credentials, bind: Pdu, now: u64) {
        let account = Account::of(credentials);
        let profile = self.switches.provider.profile();
        let bound = self.connections.iter().filter(|other| other.account.as_ref() == Some(&account));
        let verdict = match self.switches.binds {
            Binds::Ignore => return,
            Binds::Refuse(status) => status,
            Binds::Accept if !profile.allows(bind.command_id()) => status::ESME_RINVCMDID,
            Binds::Accept if profile.max_connections.is_some_and(|most| bound.count() >= most as usize) => {
                status::ESME_RALYBND
            }
            Binds::Accept if profile.check(bind).iter().any(|found| found.is_error()) => {
                status::ESME_RBINDFAIL
            }
            Binds::Accept => status::ESME_ROK,
        };
        let Some(connection) = self.connection(id) else { return };
        if verdict != status::ESME_ROK {
            return connection.session.refuse_bind(verdict, now);
        }
        connection.account = Some(account);
        connection.dialect = Dialect::of_bind(bind);
        connection.transmits_only = bind.command_id() == command::BIND_TRANSMITTER;
        connection.session.accept_bind(SYSTEM_ID, now);
        for delivery in self.outbox.take_parked(now) {
            self.dispatch(delivery, now);
        }
    }

    fn answer(&mut self, request: Request) {
        let command_id = request.pdu.command_id();
        let result = match command_id {
            _ if !self.switches.provider.profile().allows(command_id) => Err(status::ESME_RINVCMDID),
            command::SUBMIT_SM | command::SUBMIT_MULTI | command::DATA_SM => self.submit(request),
            command::QUERY_SM => self.query(request),
            command::CANCEL_SM => self.cancel(request),
            command::REPLACE_SM => self.replace(request),
            _ => Err(status::ESME_RINVCMDID),
        };
        if let Err(status) = result {
            let status = self.steering(request.pdu).provider.own_status(status);
            self.respond(request, request.response(status), request.now);
        }
    }

    fn respond(&mut self, request: Request, response: PduBuf, at: u64) {
        if let Some(connection) = self.connection(request.id) {
            connection.respond_at(request.ticket, response, at, request.now);
        }
    }
}

/// A well-formed request that the state table allows.
#[derive(Clone, Copy)]
struct Request<'a> {
    id: ConnectionId,
    ticket: Ticket,
    pdu: Pdu<'a>,
    now: u64,
}

impl Request<'_> {
    fn response(&self, status: Status) -> PduBuf {
        PduBuf::response(self.pdu, status)
    }
}

/// A `command_status`.
type Status = u32;

/// A field that the command does not have reads as zero, as its default does.
fn int(pdu: Pdu, key: Key<Int>) -> u32 {
    pdu.get(key).unwrap_or(0)
}

fn octets(pdu: Pdu<'_>, key: Key<Text>) -> &[u8] {
    pdu.get_octets(key).unwrap_or_default()
}

/// The TON, the NPI and the digits.
type AddressKeys = (Key<Int>, Key<Int>, Key<Text>);

const SOURCE: AddressKeys = (key::SOURCE_ADDR_TON, key::SOURCE_ADDR_NPI, key::SOURCE_ADDR);
const DESTINATION: AddressKeys = (key::DEST_ADDR_TON, key::DEST_ADDR_NPI, key::DESTINATION_ADDR);
const ESME: AddressKeys = (key::ESME_ADDR_TON, key::ESME_ADDR_NPI, key::ESME_ADDR);

fn copy_address(
    from: Pdu,
    (ton, npi, digits): AddressKeys,
    to: &mut PduBuf,
    to_keys: AddressKeys,
) -> Option<()> {
    to.set_field(to_keys.0, int(from, ton)).ok()?;
    to.set_field(to_keys.1, int(from, npi)).ok()?;
    to.set_field(to_keys.2, octets(from, digits)).ok()
}
