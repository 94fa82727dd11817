//! Whether the octets of the body are where the layout puts them.

use super::report::octets;
use super::{Report, rules};
use crate::pdu::{BindState, Fault, Field, HEADER_LENGTH, Kind, Version, command, key};

#[inline(never)]
pub(super) fn check(report: &mut Report, is_secret: bool) {
    let fields = report.fields.clone();
    for (previous, field) in fields.iter().zip(fields.iter().skip(1)) {
        match field.fault {
            _ if field.tag.is_some() && is_secret => stray(report, previous, field),
            _ if field.tag.is_some() => {}
            Some(Fault::Stray) => stray(report, previous, field),
            Some(Fault::Unterminated) => {
                let message = format!(
                    "{} must end in a NUL (00), and the PDU ends first. Add the NUL, or check command_length.",
                    field.spec.name
                );
                report.on(rules::MISSING_NUL, field, message);
            }
            Some(Fault::CutShort) => cut_short(report, previous, field),
            _ => check_text_length(report, field),
        }
    }
    check_end(report);
}

fn check_text_length(report: &mut Report, field: &Field) {
    let (name, limit) = (field.spec.name, usize::from(field.spec.max).saturating_sub(1));
    let length = field.raw.len().saturating_sub(1);
    if field.spec.kind != Kind::Text || length <= limit || limit == 0 {
        return;
    }
    let (rule, outcome) = if field.is(key::SOURCE_ADDR) || field.is(key::DESTINATION_ADDR) {
        (rules::ADDRESS_TOO_LONG, "Shorten it.")
    } else {
        (rules::FIELD_TOO_LONG, "Some peers take it whole, and others refuse it or cut it short.")
    };
    report.on(
        rule,
        field,
        format!("{name} holds up to {limit} characters, and this has {length}. {outcome}"),
    );
}

#[inline(never)]
fn cut_short(report: &mut Report, previous: &Field, field: &Field) {
    let present = field.raw.len();
    if field.spec.kind != Kind::Message {
        let message = format!(
            "{} takes {}, and the PDU ends after {present}.",
            field.spec.name,
            octets(field.spec.max.into())
        );
        report.on(rules::FIELD_CUT_SHORT, field, message);
        return;
    }
    let claimed = previous.value.int().unwrap_or(0);
    let cause =
        if is_cut_off(report) { "The rest is missing." } else { "It must count the octets that are sent." };
    let message = format!(
        "sm_length says {claimed}, and the PDU ends after {} of the message. {cause}",
        octets(present)
    );
    report.within(rules::WRONG_SM_LENGTH, previous, previous.offset..field.range().end, message);
}

fn is_cut_off(report: &Report) -> bool {
    report.pdu.header().command_length as usize > report.pdu.bytes().len()
}

fn stray(report: &mut Report, previous: &Field, field: &Field) {
    let (count, after) = (field.raw.len(), previous.spec.name);
    let after_message = previous.spec.kind == Kind::Message;
    if field.raw.iter().all(|&octet| octet == 0) {
        let what =
            if count == 1 { "A spare NUL follows".to_owned() } else { format!("{count} spare NULs follow") };
        let cause = if after_message { "The message is no C string and needs none. " } else { "" };
        let message =
            format!("{what} {after}. {cause}A strict peer reads that as a broken TLV, so remove it.");
        report.on(rules::SPARE_NUL, field, message);
    } else if previous.spec.kind == Kind::DestinationFlag {
        let message = "dest_flag must be 1 for an address or 2 for a list, so what follows cannot be read. \
                       Check it, and number_of_dests.";
        report.within(rules::STRAY_OCTETS, previous, previous.offset..field.range().end, message);
    } else if after_message && !is_cut_off(report) {
        let (claimed, whole) = (previous.raw.len(), previous.raw.len() + count);
        let cause = match whole {
            256.. => "It cannot count past 255: split the message, or use message_payload.",
            _ => "It must count octets, not characters, and the UDH too.",
        };
        let message = format!(
            "sm_length says {claimed}, and what follows the message is no TLV, so it is probably {whole} octets long. {cause}"
        );
        report.on(rules::WRONG_SM_LENGTH, field, message);
    } else {
        let message = format!(
            "No field accounts for the {} after {after}. Look for a spare NUL or a wrong length before this place.",
            octets(count)
        );
        report.on(rules::STRAY_OCTETS, field, message);
    }
}

fn check_end(report: &mut Report) {
    let pdu = report.pdu;
    let (length, name) = (pdu.bytes().len(), command::name(pdu.command_id()));
    let last = report.fields.last().map_or(0..0, |field| field.range());
    let has_no_body = length == HEADER_LENGTH && !is_cut_off(report);
    let body_matters_little = pdu.command_id() == command::DELIVER_SM_RESP
        || (pdu.is_response() && BindState::after(pdu.command_id()).is_some());
    match report.missing {
        Some(_) if has_no_body && pdu.is_bare_refusal() => {}
        Some(missing) if has_no_body && body_matters_little => {
            let message =
                format!("{name} must have a {}, if only an empty one. Add a NUL (00).", missing.name);
            report.at(rules::MISSING_BODY, 0..4, message);
        }
        Some(missing) => {
            let cause = if is_cut_off(report) {
                "The rest is missing."
            } else {
                "A field or a NUL was left out before this place."
            };
            report.at(
                rules::MISSING_FIELD,
                last,
                format!("This {name} ends before its {}. {cause}", missing.name),
            );
        }
        None => {}
    }
    // SMPP 5.0 has no such rule, and gives the reason for a refusal in TLVs.
    let should_be_bare = report.options.version == Version::V34
        && (pdu.command_id() == command::SUBMIT_SM_RESP || BindState::after(pdu.command_id()).is_some());
    if pdu.is_response() && pdu.command_status() != 0 && length > HEADER_LENGTH && should_be_bare {
        let message = "This refusal has a body, which SMPP 3.4 leaves out. Most clients ignore it; an id in it stands for no message.";
        report.at(rules::BODY_IN_REFUSAL, HEADER_LENGTH..length, message);
    }
}
