//! What a `command_status` means for the request that it answers, and who must act.

use smpp_workbench::pdu::status::{self, *};
use smpp_workbench::pdu::{BindState, command};

use super::place::ANY_BIND;
use super::rules;
use crate::diagnosis::{Cause, Party};

pub(super) fn is_bind(request: u32) -> bool {
    BindState::after(request).is_some_and(|state| state != BindState::Open)
}

/// The statuses that only a bind gets.
pub(super) fn answers_bind(code: u32) -> bool {
    matches!(code, ESME_RALYBND | ESME_RBINDFAIL | ESME_RINVPASWD | ESME_RINVSYSID | ESME_RINVSYSTYP)
}

/// Whether a request of this kind can get this standard status.
pub(super) fn fits(code: u32, request: Option<u32>) -> bool {
    let only_for = match code {
        ESME_RCANCELFAIL => Some(command::CANCEL_SM),
        ESME_RREPLACEFAIL => Some(command::REPLACE_SM),
        ESME_RQUERYFAIL => Some(command::QUERY_SM),
        _ => None,
    };
    status::by_code(code).is_some()
        && request.is_none_or(|request| match only_for {
            Some(only) => request == only,
            None => {
                answers_bind(code) == is_bind(request)
                    || code <= ESME_RSYSERR
                    || (ESME_RINVOPTPARSTREAM..=ESME_RUNKNOWNERR).contains(&code)
            }
        })
}

pub(super) fn request_name(request: Option<u32>) -> String {
    match request.and_then(command::by_id) {
        Some(known) if is_bind(known.id) => "the bind".to_owned(),
        Some(known) => format!("the {}", known.name),
        None => "a request".to_owned(),
    }
}

/// The end that answers this request, as a sentence's subject.
pub(super) fn answerer(request: Option<u32>) -> &'static str {
    if request == Some(command::DELIVER_SM) { "The application" } else { "The SMSC" }
}

/// The cause of a refusal. Its finding points at no bytes.
pub fn of_status(status: u32, request_command_id: Option<u32>) -> Cause {
    let known = status::by_code(status);
    let request = request_command_id.or(match status {
        _ if answers_bind(status) => Some(ANY_BIND),
        ESME_RX_T_APPN | ESME_RX_P_APPN | ESME_RX_R_APPN => Some(command::DELIVER_SM),
        _ => None,
    });
    let (name, meaning) = match known {
        Some(known) => (format!("{} (0x{status:02X})", known.name), known.meaning),
        None if status::is_vendor(status) => {
            (format!("0x{status:02X} ({status})"), "the provider's own, vendor-specific code")
        }
        None => (
            format!("0x{status:02X} ({status})"),
            "SMPP does not define it, so it is the provider's own code",
        ),
    };
    let (party, remedy) = remedy(status, request);
    let evidence = format!("command_status is 0x{status:08X}");
    let finding = match status {
        ESME_ROK => rules::EXPLAINED
            .at(0..0, "Status 0 is ESME_ROK: the request was accepted, which is not yet delivered."),
        _ => {
            let message =
                format!("{} refused {} with {name}: {meaning}.", answerer(request), request_name(request));
            rules::STATUS.at(0..0, message)
        }
    };
    let mut cause = Cause::certain(finding.on("command_status"), evidence, party, remedy);
    cause.status = Some(status);
    cause
}

/// The codec's advice, but where the request changes what the status means.
fn remedy(code: u32, request: Option<u32>) -> (Party, &'static str) {
    let advice = status::advice(code);
    let to_bind = request.is_some_and(is_bind);
    let is_known = status::by_code(code).is_some();
    match code {
        ESME_ROK => (Party::Nobody, "Only a receipt tells whether a message reached the phone."),
        _ if request == Some(command::DELIVER_SM) => {
            (Party::Sender, "Read the application's log, and have it answer each deliver_sm with status 0.")
        }
        _ if answers_bind(code) && !to_bind => (
            Party::Either,
            "This status is meant for a bind. Here it most likely means that the session was not bound, or that the \
             account may not use this command.",
        ),
        ESME_RINVCMDID if to_bind => (
            Party::Sender,
            "The SMSC does not offer this kind of bind. Bind as a transmitter and a receiver, with \
                interface_version 0x34.",
        ),
        ESME_RINVCMDLEN | ESME_RINVPARLEN | ESME_RINVOPTPARSTREAM if to_bind => (
            Party::Sender,
            "Look for a value that is too long: a password holds 8 characters, a system_id 15 and a system_type 12.",
        ),
        ESME_RINVBNDSTS if to_bind => (
            Party::Either,
            "Bind only once on each connection, and ask the provider which kinds of bind the account may use.",
        ),
        ESME_RSYSERR | ESME_RUNKNOWNERR if to_bind => (
            Party::Provider,
            "Check the credentials and that interface_version is 0x34, then give the provider the time and this IP \
                address.",
        ),
        _ if !is_known && to_bind => (
            Party::Either,
            "Look it up in the provider's list of error codes. At a bind it is often the IP address, too many \
             connections or a blocked account.",
        ),
        _ if !is_known => (
            Party::Either,
            "Look it up in the provider's list of error codes. It is often no credit, or a sender, text or destination \
             that the account may not use.",
        ),
        ESME_RSYSERR | ESME_RUNKNOWNERR | ESME_RSERTYPUNAVAIL => (Party::Provider, advice),
        ESME_RBINDFAIL
        | ESME_RSUBMITFAIL
        | ESME_RMSGQFUL
        | ESME_RINVCMDID
        | ESME_RPROHIBITED
        | ESME_RDELIVERYFAILURE => (Party::Either, advice),
        _ => (Party::Sender, advice),
    }
}
