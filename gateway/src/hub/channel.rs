//! What the connections and the hub say to each other.

use std::sync::Arc;

use smpp_workbench::message::DeliveryTimes;
use smpp_workbench::pdu::{Pdu, PduBuf, command, key, status};
use smpp_workbench::session::{BindKind, Outcome, Ticket, Token};
use tokio::sync::mpsc::UnboundedSender;
use workbench::dialect::Dialect;
use workbench::relay::{self, Refusal};

use super::candidates::whole_message;
use crate::config::{Client, Config, Provider};
use crate::refusal_log::RefusalLog;
use crate::routing;

/// A connection's number. It is never 0, and never used again.
pub type ConnectionId = u64;

/// The way to a connection. Orders travel in bundles: one by one, each would wake its thread and cost a write.
pub type Orders = UnboundedSender<Vec<Order>>;

#[derive(Clone, Copy)]
pub enum Peer {
    Client(&'static Client),
    Provider(&'static Provider),
}

pub enum Input {
    Up {
        connection: ConnectionId,
        peer: Peer,
        kind: BindKind,
        dialect: Dialect,
        address: String,
        orders: Orders,
    },
    Down(ConnectionId),
    /// Why a provider is not bound.
    Problem(&'static Provider, String),
    Finished(ConnectionId, Token, Outcome),
    /// The response to a request that had timed out.
    LateResponse(ConnectionId, Token, PduBuf),
    Job(Job),
    Stop,
}

pub enum Order {
    Request(Token, PduBuf),
    Respond(Ticket, PduBuf),
    Unbind,
}

/// Work on the database. It holds all that it needs, so it can be run again after a rollback.
pub enum Job {
    Submit(Requester, Submission),
    /// A client's `query_sm` or `cancel_sm`.
    FollowUp(Requester, &'static Client, PduBuf),
    /// A provider's `deliver_sm` or `data_sm`.
    Deliver(Requester, &'static Provider, PduBuf),
    /// One of the gateway's own requests has ended.
    Finished(Purpose, Outcome),
    /// A refusal that may be the provider's fault, once that has been judged.
    Refused(Sending, u32, Verdict),
    /// The response to a submit that had been given up for lost.
    LateResponse(Sending, PduBuf),
    /// A provider has been set aside, or taken back.
    Judged {
        provider: &'static Provider,
        is_set_aside: bool,
        text: String,
    },
    ReceiverUp(&'static Client),
    ReceiverDown(&'static Client, ConnectionId),
    /// Picks up where the last run stopped.
    Recover,
}

pub struct Submission {
    pub client: &'static Client,
    pub connection: ConnectionId,
    pub pdu: PduBuf,
    pub lane: String,
    pub expires_at: u64,
}

/// One `submit_sm` to a provider.
#[derive(Clone)]
pub struct Sending {
    pub provider: &'static Provider,
    pub client: String,
    /// Several, if parts were joined.
    pub ids: Vec<i64>,
    pub long_id: Option<i64>,
    /// The outcome is fetched by `query_sm`.
    pub poll: bool,
    /// The [key](crate::store::phone_key) of its destination.
    pub phone: Option<u32>,
    /// Its destination, unless a provider has already told it to wait.
    pub first_try_to: Option<String>,
    pub sent_at: u64,
    /// How many requests were in flight once it had been sent.
    pub place_in_window: usize,
    /// It tests a provider that has been set aside.
    pub is_probe: bool,
    /// No message follows it until it is answered, or for this long.
    pub alone_ms: u64,
    pub may_fail_over: bool,
}

impl Sending {
    /// A number that the parts of one long message share.
    pub fn whole_message(&self) -> u64 {
        whole_message(self.ids.first().copied().unwrap_or(0), self.long_id)
    }
}

/// What a refusal has turned out to be about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    AboutMessage,
    /// Its status says so.
    AboutProvider,
    /// The provider has been set aside for refusing.
    RefusesAll,
    /// There are too few messages to set the provider aside, and it has accepted none.
    AcceptsNothing,
}

/// What one of the gateway's own requests is for.
pub enum Purpose {
    Submit(Sending),
    Poll {
        provider: &'static Provider,
        id: i64,
    },
    /// A client's `query_sm` or `cancel_sm`, passed on.
    Relay {
        provider: &'static Provider,
        id: i64,
        requester: Requester,
    },
    Delivery {
        row: i64,
        client: &'static Client,
        /// The message that it is a receipt for.
        message: Option<i64>,
    },
}

/// A peer that waits for a response.
#[derive(Clone)]
pub struct Requester {
    pub connection: ConnectionId,
    orders: Orders,
    ticket: Ticket,
    header: [u8; 16],
    pub dialect: Dialect,
    refusals: Option<Arc<RefusalLog>>,
}

impl Requester {
    pub fn new(connection: ConnectionId, orders: Orders, ticket: Ticket, request: Pdu) -> Self {
        let header = request.header().to_bytes();
        Self { connection, orders, ticket, header, dialect: Dialect::default(), refusals: None }
    }

    pub fn of_client(self, dialect: Dialect, refusals: Arc<RefusalLog>) -> Self {
        Self { dialect, refusals: Some(refusals), ..self }
    }

    pub fn command_id(&self) -> u32 {
        Pdu::new(&self.header).command_id()
    }

    /// The response with this status and empty fields.
    pub fn response(&self, status: u32) -> PduBuf {
        PduBuf::response(Pdu::new(&self.header), status)
    }

    /// Logs the reason. A refused submit also carries it, if the client speaks SMPP 5.0.
    pub fn refusal(&self, refusal: &Refusal) -> PduBuf {
        if let Some(log) = &self.refusals {
            log.add(refusal, crate::now());
        }
        if self.command_id() != command::SUBMIT_SM {
            return self.response(refusal.status);
        }
        let reason: String = refusal.reason.chars().filter(|c| matches!(c, ' '..='~')).take(255).collect();
        let mut response = self.response(status::ESME_ROK);
        response.set_command_status(refusal.status);
        let explained = response.with_field(key::ADDITIONAL_STATUS_INFO_TEXT, &reason);
        self.dialect.response(explained.unwrap_or_else(|_| self.response(refusal.status)))
    }

    /// The order that gives this response, and where to send it.
    pub fn answer(self, response: PduBuf) -> (Orders, Order) {
        (self.orders, Order::Respond(self.ticket, self.dialect.response(response)))
    }

    pub fn refuse(&self, refusal: &Refusal) {
        // A peer that has left needs no answer.
        let _ = self.orders.send(vec![Order::Respond(self.ticket, self.refusal(refusal))]);
    }
}

impl Job {
    /// The job for a client's request, unless it can be refused without the database.
    pub fn for_client_request(
        config: &Config,
        client: &'static Client,
        requester: Requester,
        pdu: PduBuf,
        now: u64,
    ) -> Result<Self, Refusal> {
        let request = pdu.as_pdu();
        match request.command_id() {
            command::SUBMIT_SM => {
                // A damaged PDU might make the provider end the bind that all clients share.
                relay::check_forwardable(request)?;
                let times = DeliveryTimes::of(request, now)
                    .map_err(|error| Refusal::new(error.status(), error.to_string()))?;
                let expires_at = times.expiry_or(now, config.default_validity);
                let lane = routing::lane(config, request, now)?;
                let connection = requester.connection;
                Ok(Self::Submit(requester, Submission { client, connection, pdu, lane, expires_at }))
            }
            command::QUERY_SM | command::CANCEL_SM => Ok(Self::FollowUp(requester, client, pdu)),
            _ => Err(Refusal::new(
                status::ESME_RINVCMDID,
                "The gateway takes submit_sm, query_sm and cancel_sm.",
            )),
        }
    }

    /// Tells the peer to try again later. Gives `false` if this job is not a peer's request.
    pub fn refuse_unstored(&self) -> bool {
        let (requester, status) = match self {
            Self::Submit(requester, _) => (requester, status::ESME_RMSGQFUL),
            Self::FollowUp(requester, ..) => (requester, status::ESME_RSYSERR),
            Self::Deliver(requester, provider, _) => (requester, provider.profile.retry_status),
            _ => return false,
        };
        requester.refuse(&Refusal::new(
            status,
            "The gateway cannot store messages just now. Its disk may be full.",
        ));
        true
    }
}
