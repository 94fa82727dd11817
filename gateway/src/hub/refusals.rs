//! What a refused `submit_sm` says about its provider.
//!
//! SMPP has no status for "no credit". Providers use `ESME_RSUBMITFAIL`, `ESME_RUNKNOWNERR` or a code of their own
//! for it, and others use the same ones for a phone that has opted out, which no other route may be used to reach.

use smpp_workbench::pdu::{Pdu, command, status};
use smpp_workbench::session;

use crate::config::Provider;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    /// "Not now". The message is sent again.
    Load,
    /// The message is at fault, and no other provider is asked.
    Message,
    /// The provider or the account is at fault.
    Provider,
    /// Either. What the provider does with other messages tells which.
    Unclear,
}

/// Whether a refusal means "not now" rather than "not this message".
pub fn is_temporary(status: u32) -> bool {
    matches!(status, status::ESME_RTHROTTLED | status::ESME_RMSGQFUL | status::ESME_RINVBNDSTS)
}

/// The status with which this response refuses a message, and what that is about.
pub fn read(provider: &Provider, response: Pdu) -> Option<(u32, Blame)> {
    let code = session::refusal(response)?;
    let listed = provider.failover_statuses.as_ref().map(|codes| codes.contains(&code));
    let names_no_cause = status::by_code(code).is_none()
        || matches!(code, status::ESME_RSUBMITFAIL | status::ESME_RUNKNOWNERR | status::ESME_RQUERYFAIL);
    let blame = match code {
        _ if is_temporary(code) => Blame::Load,
        // It may have been meant for another PDU, so the provider may have the message.
        _ if response.command_id() == command::GENERIC_NACK => Blame::Message,
        _ if listed == Some(true) => Blame::Provider,
        status::ESME_RSYSERR
        | status::ESME_RINVCMDID
        | status::ESME_RBINDFAIL
        | status::ESME_RINVPASWD
        | status::ESME_RINVSYSID
        | status::ESME_RPROHIBITED
        | status::ESME_RSERTYPUNAVAIL => Blame::Provider,
        _ if names_no_cause && listed.is_none() => Blame::Unclear,
        _ => Blame::Message,
    };
    Some((code, blame))
}
