//! Tells what the TLV or the command is that a library does not know.

use smpp_workbench::pdu::{command, tlv};

use super::kind::{HEX, say};
use super::number::Number;
use super::phrase::{self, has};
use super::place::Place;
use super::{length, rules};
use crate::diagnosis::{Cause, Certainty, Party};

pub(super) fn unknown_tlv(place: &Place, cause: &mut Cause) -> Option<()> {
    let numbers = Number::all(place.after());
    let Some(number) = numbers.iter().find(|number| number.looks_hex()).or(numbers.last()) else {
        let names = place.after().split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_');
        if let Some(known) = names.filter_map(|name| tlv::by_name(str::from_utf8(name).ok()?)).next() {
            cause.finding.message = format!(
                "The library does not expect the TLV {} in this PDU, and should skip it.",
                known.name
            );
        }
        return Some(());
    };
    // smpplib calls a TLV's tag a command code.
    let called_command = has(place.words(), "command code");
    let is_command = called_command
        && !has(place.record(), "optional")
        && (has(place.record(), "command name") || !(0x100..=0xFFFF).contains(&number.value()));
    let tag = match u16::try_from(number.value()) {
        Ok(tag) if !is_command => tag,
        _ if !called_command => return Some(()),
        _ => {
            cause.finding.code = rules::UNREADABLE.code.into();
            let message = "A PDU has a command_id that SMPP does not define: the stream is out of step, or the port is \
                not plain SMPP.";
            say(cause, message, length::RESYNCHRONISE);
            cause.certainty = Certainty::Likely(length::FIRST_BYTES.to_owned());
            return unknown_command(place, cause);
        }
    };
    let what = match tlv::by_tag(tag) {
        Some(known) => {
            format!("the standard TLV {}, which the library does not expect here and should skip", known.name)
        }
        None if tlv::is_vendor(tag) => {
            "a provider's own TLV, which the library does not know and should skip".to_owned()
        }
        None => {
            cause.party = Party::Either;
            cause.certainty = Certainty::Likely(HEX.to_owned());
            "no TLV of SMPP: it is a provider's own, or sm_length is wrong and other octets were read as a TLV".to_owned()
        }
    };
    let not_command = if called_command { "not a command but " } else { "" };
    cause.finding.message = format!("0x{tag:04X} is {not_command}the tag of {what}.");
    Some(())
}

/// Each end numbers its own requests, so one of the SMSC's may have the number that the client waits for.
pub(super) fn not_the_response(place: &Place, cause: &mut Cause) -> Option<()> {
    let is_request = |name| phrase::next(place.text, place.range.end, name);
    if is_request("deliver sm|enquire link")
        .is_some_and(|end| phrase::next(place.text, end, "resp").is_none())
    {
        let message = "The library took a request of the SMSC for the response that it was waiting for.";
        let remedy = "Update the library: it must match a response by its command as well as its sequence_number. \
            Until then, bind a transmitter and a receiver apart.";
        say(cause, message, remedy);
        cause.party = Party::Sender;
    }
    (!has(place.record(), "esme r-|negative|error 0x-|with command status")).then_some(())
}

pub(super) fn unknown_command(place: &Place, cause: &mut Cause) -> Option<()> {
    let Some(id) = Number::all(place.after()).first().map(Number::value) else { return Some(()) };
    if let Some(known) = command::by_id(id) {
        let message = format!(
            "The other end sent {}, a standard command that the library does not handle.",
            known.name
        );
        say(
            cause,
            &message,
            "Handle it in the application, update the library, or ask the provider not to send it.",
        );
    } else if let Some(other) = length::other_protocol(id, "command_id", place) {
        *cause = other;
    }
    Some(())
}
