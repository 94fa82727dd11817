//! Why a connection ended, as the close code and reason that the page turns into advice.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::net::SocketAddr;

use smpp_workbench_net::descriptors::Shortage;
use smpp_workbench_net::tls::Problem;
use tokio_tungstenite::tungstenite::protocol::CloseFrame;

use crate::tls::SETTING_NAMES;

/// A control frame holds 125 bytes, and the code takes two.
const MAX_REASON_LENGTH: usize = 123;

/// The values are the WebSocket close codes, which clients rely on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    ClosedByBrowser = 1000,
    Stopping = 1001,
    BadFrame = 1002,
    TextFrame = 1003,
    FrameTooLarge = 1009,
    Full = 1013,
    NameNotFound = 4000,
    Refused = 4001,
    TimedOut = 4002,
    Certificate = 4003,
    ClosedBySmsc = 4004,
    NotAllowed = 4005,
    Unreachable = 4006,
    TlsFailed = 4007,
    ListenerTaken = 4008,
    NoPong = 4009,
    Stalled = 4010,
}

impl Cause {
    fn label(self) -> &'static str {
        match self {
            Self::ClosedByBrowser => "closed by the browser",
            Self::Stopping => "bridge stopping",
            Self::BadFrame => "malformed frame",
            Self::TextFrame => "text frame",
            Self::FrameTooLarge => "frame too large",
            Self::Full => "bridge full",
            Self::NameNotFound => "name not found",
            Self::Refused => "refused",
            Self::TimedOut => "timed out",
            Self::Certificate => "certificate problem",
            Self::ClosedBySmsc => "closed by the SMSC",
            Self::NotAllowed => "not allowed",
            Self::Unreachable => "unreachable",
            Self::TlsFailed => "TLS failed",
            Self::ListenerTaken => "listener taken",
            Self::NoPong => "no answer to ping",
            Self::Stalled => "stalled",
        }
    }

    pub fn with(self, detail: impl Display) -> Ending {
        Ending { cause: self, reason: format!("{}: {detail}", self.label()) }
    }
}

pub struct Ending {
    pub cause: Cause,
    pub reason: String,
}

impl From<Cause> for Ending {
    fn from(cause: Cause) -> Self {
        Self { cause, reason: cause.label().to_owned() }
    }
}

impl From<Problem> for Ending {
    fn from(problem: Problem) -> Self {
        match problem {
            Problem::Certificate(detail) => Cause::Certificate.with(detail),
            Problem::Handshake(detail) => Cause::TlsFailed.with(detail),
        }
    }
}

impl From<Shortage> for Ending {
    fn from(shortage: Shortage) -> Self {
        Cause::Full.with(shortage)
    }
}

impl Ending {
    pub fn from_connect(error: &io::Error, address: SocketAddr) -> Self {
        if let Some(shortage) = Shortage::behind(error) {
            return shortage.into();
        }
        match error.kind() {
            ErrorKind::ConnectionRefused => {
                Cause::Refused.with(format!("nothing accepts connections at {address}"))
            }
            ErrorKind::TimedOut => Cause::TimedOut.with(format!("no answer from {address}")),
            _ => Cause::Unreachable.with(format!("{address}, {error}")),
        }
    }

    pub fn from_read(error: &io::Error) -> Self {
        Problem::from_read(error, SETTING_NAMES).map(Self::from).unwrap_or_else(|| match error.kind() {
            // Many SMSCs end TLS without its close_notify.
            ErrorKind::UnexpectedEof => Cause::ClosedBySmsc.into(),
            kind => Cause::ClosedBySmsc.with(kind),
        })
    }

    pub fn close_frame(&self) -> CloseFrame {
        let reason = &self.reason[..self.reason.floor_char_boundary(MAX_REASON_LENGTH)];
        CloseFrame { code: (self.cause as u16).into(), reason: reason.into() }
    }
}
