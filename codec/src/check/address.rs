//! Addresses, against their types of number.

use super::{Report, rules};
use crate::finding::Edit;
use crate::pdu::values::{
    MAX_NAME_CHARACTERS, TON, TON_ALPHANUMERIC, TON_INTERNATIONAL, TON_NATIONAL, TON_NETWORK, TON_UNKNOWN,
    name_of,
};
use crate::pdu::{Field, command};

/// By E.164.
const LONGEST_NUMBER: usize = 15;
/// Fewer digits are a short code, which some providers do want as a name.
const SHORTEST_NUMBER: usize = 8;

#[inline(never)]
pub(super) fn check(report: &mut Report) {
    let is_message = matches!(
        report.pdu.command_id(),
        command::SUBMIT_SM | command::SUBMIT_MULTI | command::DATA_SM | command::DELIVER_SM
    );
    if !is_message {
        return;
    }
    for window in report.fields.clone().windows(3) {
        if let [ton, npi, address] = window
            && matches!(address.spec.name, "source_addr" | "destination_addr")
            && address.fault.is_none()
        {
            check_address(report, ton, npi, address);
        }
    }
    if let Some((field, 0)) = report.int("number_of_dests") {
        report.on(rules::NO_DESTINATION, &field, "The list of recipients is empty. Add at least one.");
    }
}

fn check_address(report: &mut Report, ton_field: &Field, npi_field: &Field, field: &Field) {
    let (Some(ton), Some(npi), Some(address)) =
        (ton_field.value.int(), npi_field.value.int(), field.value.octets())
    else {
        return;
    };
    let name = field.spec.name;
    if address.is_empty() {
        if name == "destination_addr"
            && matches!(report.pdu.command_id(), command::SUBMIT_SM | command::SUBMIT_MULTI)
        {
            report.on(
                rules::NO_DESTINATION,
                field,
                "There is no recipient. Give a number with its country code.",
            );
        }
        return;
    }
    // A report for a ticket masks an address with asterisks.
    if address.iter().all(|&octet| octet == b'*') {
        return;
    }
    let unprefixed = address.strip_prefix(b"+").or_else(|| address.strip_prefix(b"00"));
    let digits = unprefixed.unwrap_or(address);
    let is_number = digits.iter().all(u8::is_ascii_digit);
    let has_letters = address.iter().any(u8::is_ascii_alphabetic);
    let is_dialled = !matches!(ton, TON_UNKNOWN | TON_NETWORK | TON_ALPHANUMERIC) && !matches!(npi, 14 | 18);

    let contradiction = match ton {
        TON_ALPHANUMERIC if is_number && digits.len() >= SHORTEST_NUMBER => {
            Some(("is a phone number. As a name it cannot be called or answered", Some(TON_INTERNATIONAL)))
        }
        _ if !is_dialled => None,
        _ if has_letters => Some((
            "has letters. A name takes TON 5",
            Some(TON_ALPHANUMERIC).filter(|_| name == "source_addr"),
        )),
        _ if !is_number => Some(("has spaces or punctuation. Send the digits alone", None)),
        TON_INTERNATIONAL if digits.first() == Some(&b'0') => {
            Some(("starts with 0, which no country code does. Put the country code in its place", None))
        }
        TON_NATIONAL if address.first() == Some(&b'+') => {
            Some(("starts with +. An international number takes TON 1", Some(TON_INTERNATIONAL)))
        }
        _ => None,
    };
    if let Some((what, better_ton)) = contradiction {
        let message = format!(
            "{} is {ton} ({}), and {name} {what}.",
            ton_field.spec.name,
            name_of(TON, ton).unwrap_or("reserved")
        );
        report.on(rules::TON_MISMATCH, field, message);
        // An edit goes by name, so it cannot pick one of submit_multi's recipients.
        if let Some(ton) =
            better_ton.filter(|_| report.field(name).is_some_and(|first| first.offset == field.offset))
        {
            let npi = u32::from(ton == TON_INTERNATIONAL);
            let edits = vec![
                Edit::SetInt(ton_field.spec.name.into(), ton),
                Edit::SetInt(npi_field.spec.name.into(), npi),
            ];
            report.fix(format!("Use TON {ton} and NPI {npi}"), edits);
        }
    } else if ton == TON_INTERNATIONAL && digits.len() > LONGEST_NUMBER && is_number {
        let message = format!(
            "An international number has up to {LONGEST_NUMBER} digits, and {name} has {}. Check it for a doubled country code.",
            digits.len()
        );
        report.on(rules::NUMBER_TOO_LONG, field, message);
    } else if ton == TON_INTERNATIONAL
        && unprefixed.is_some()
        && report
            .options
            .profile
            .as_ref()
            .is_none_or(|profile| profile.address_form == crate::profile::AddressForm::Digits)
    {
        let message = format!(
            "{name} starts with + or 00, although TON 1 already says that it is international. Some providers want that, and others refuse it."
        );
        report.on(rules::NUMBER_PREFIX, field, message);
    }

    let is_name = ton == TON_ALPHANUMERIC || (has_letters && !address.contains(&b'@'));
    if !is_name || name != "source_addr" {
        return;
    }
    let characters = field.value.string().map_or(0, |text| text.chars().count());
    if characters > MAX_NAME_CHARACTERS {
        let message = format!(
            "A sender's name holds up to {MAX_NAME_CHARACTERS} characters, and this has {characters}. Networks cut it short or refuse it, so shorten it."
        );
        report.on(rules::NAME_TOO_LONG, field, message);
    }
}
