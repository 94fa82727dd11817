//! What a session tells its caller.

use std::fmt;

use super::{BindKind, CloseReason, Credentials, NotSent, Notice, Unknown};
use crate::pdu::{self, Pdu, PduBuf, command, status};

/// The caller's name for a request. The session only hands it back.
pub type Token = u64;

/// Where a connection stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// Connected, and waiting for a bind or an outbind.
    Open,
    /// A bind awaits its response.
    Binding,
    Bound(BindKind),
    /// One end has asked to unbind.
    Unbinding,
    Closed,
}

/// Which way a PDU went, seen from this end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Sent,
    Received,
}

/// A request from the peer that awaits its answer. It is good once, on the session that issued it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ticket {
    pub(super) serial: u64,
    pub(super) at: u64,
    pub(super) command_id: u32,
    pub(super) sequence_number: u32,
}

/// How a request ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The peer's response, which may be a refusal or a `generic_nack`.
    Answered(PduBuf),
    /// The peer has certainly not taken it, so it is safe to send again.
    NotSent(NotSent),
    /// It went out, and the peer may or may not have acted on it.
    Unknown(Unknown),
}

impl Outcome {
    /// Whether the peer answered, and did not refuse.
    pub fn is_accepted(&self) -> bool {
        matches!(self, Self::Answered(response) if refusal(response.as_pdu()).is_none())
    }
}

/// The status with which a response refuses its request. A `generic_nack` refuses even if its status is 0.
pub fn refusal(response: Pdu) -> Option<u32> {
    match response.command_status() {
        status::ESME_ROK if response.command_id() == command::GENERIC_NACK => Some(status::ESME_RUNKNOWNERR),
        status::ESME_ROK => None,
        refused => Some(refused),
    }
}

/// Something that happened on a connection.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A PDU crossed the connection. Its password, if any, is not masked.
    Traffic { direction: Direction, at: u64, pdu: Vec<u8> },
    /// At the SMSC's end: answer with `accept_bind` or `refuse_bind`. Nothing more is read until then.
    BindRequested { kind: BindKind, credentials: Credentials, pdu: PduBuf },
    /// `peer` is the other end's `system_id`.
    Bound { kind: BindKind, peer: String },
    /// A request went out, for the first time or after throttling.
    Sent { token: Token, sequence_number: u32 },
    /// The peer asked for a pause, and the request will go out again after it.
    Throttled { token: Token, status: u32, attempt: u32, resend_at: u64 },
    /// Comes exactly once for each request.
    Finished { token: Token, outcome: Outcome },
    /// The response to a request that had already been given up.
    LateResponse { token: Token, response: PduBuf },
    /// A readable request that the state table allows. Answer it with `respond` or `acknowledge`.
    Request { ticket: Ticket, pdu: PduBuf },
    /// An `alert_notification`, which takes no response.
    Alert(PduBuf),
    /// Something odd that the session has dealt with.
    Notice(Notice),
    /// The last event. Write what `poll_transmit` still holds, then close the socket.
    Closed(CloseReason),
}

// Written out so that the bytes of a bind are masked.
impl fmt::Debug for Event {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Traffic { direction, at, pdu } => {
                write!(f, "Traffic({direction:?}, {at}, {:02x?})", pdu::masked(Pdu::new(pdu)))
            }
            Self::BindRequested { kind, credentials, .. } => {
                write!(f, "BindRequested({kind:?}, {credentials:?})")
            }
            Self::Bound { kind, peer } => write!(f, "Bound({kind:?}, {peer:?})"),
            Self::Sent { token, sequence_number } => write!(f, "Sent({token}, {sequence_number})"),
            Self::Throttled { token, status, attempt, resend_at } => {
                write!(f, "Throttled({token}, {status:#x}, {attempt}, {resend_at})")
            }
            Self::Finished { token, outcome } => write!(f, "Finished({token}, {outcome:?})"),
            Self::LateResponse { token, response } => write!(f, "LateResponse({token}, {response:?})"),
            Self::Request { ticket, pdu } => write!(f, "Request({ticket:?}, {pdu:?})"),
            Self::Alert(pdu) => write!(f, "Alert({pdu:?})"),
            Self::Notice(notice) => write!(f, "Notice({notice:?})"),
            Self::Closed(reason) => write!(f, "Closed({reason:?})"),
        }
    }
}
