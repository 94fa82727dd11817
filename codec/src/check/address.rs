//! Addresses, against their types of number.

use super::{Report, rules};
use crate::finding::Edit;
use crate::pdu::values::{
    MAX_NAME_CHARACTERS, TON, TON_ALPHANUMERIC, TON_INTERNATIONAL, TON_NATIONAL, TON_NETWORK, TON_UNKNOWN,
    name_of,
};
use crate::pdu::{Field, command, key};
use crate::profile::AddressForm;

/// By E.164.
const LONGEST_NUMBER: usize = 15;
/// Fewer digits are a short code, which some providers do want as a name.
const SHORTEST_NUMBER: usize = 8;
/// The numbering plans whose addresses are no phone numbers.
const NPI_INTERNET: u32 = 14;
const NPI_WAP_CLIENT: u32 = 18;
/// Unknown, E.164 and national. The other plans have country codes and lengths of their own.
const TELEPHONE_NPIS: [u32; 3] = [0, 1, 8];
const TON_ABBREVIATED: u32 = 6;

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
            && (address.is(key::SOURCE_ADDR) || address.is(key::DESTINATION_ADDR))
            && address.fault.is_none()
        {
            check_address(report, ton, npi, address);
        }
    }
    if let Some((field, 0)) = report.int(key::NUMBER_OF_DESTS) {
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
        if field.is(key::DESTINATION_ADDR)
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
    if address.iter().all(|&octet| octet == b'*') || matches!(npi, NPI_INTERNET | NPI_WAP_CLIENT) {
        return;
    }
    let address = Address::new(*field, address, ton, npi);
    if !address.is_number
        && address.is_service_code()
        && (ton == TON_ABBREVIATED || report.int(key::USSD_SERVICE_OP).is_some())
    {
        return;
    }
    match address.contradiction() {
        Some((what, better_ton)) => {
            let ton_name = name_of(TON, ton).unwrap_or("reserved");
            let message = format!("{} is {ton} ({ton_name}), and {name} {what}.", ton_field.spec.name);
            report.on(rules::TON_MISMATCH, field, message);
            // An edit goes by name, so it cannot pick one of submit_multi's recipients.
            if let Some(ton) = better_ton
                .filter(|_| report.field_named(name).is_some_and(|first| first.offset == field.offset))
            {
                let npi = u32::from(ton == TON_INTERNATIONAL);
                let edits = vec![
                    Edit::SetInt(ton_field.spec.name.into(), ton),
                    Edit::SetInt(npi_field.spec.name.into(), npi),
                ];
                report.fix(format!("Use TON {ton} and NPI {npi}"), edits);
            }
        }
        None if address.is_e164() => address.check_international(report),
        None => {}
    }
    if field.is(key::SOURCE_ADDR) {
        address.check_name(report);
    }
}

struct Address<'a> {
    field: Field<'a>,
    text: &'a [u8],
    /// The text without a leading `+` or `00`.
    digits: &'a [u8],
    ton: u32,
    npi: u32,
    is_number: bool,
    has_letters: bool,
}

impl<'a> Address<'a> {
    fn new(field: Field<'a>, text: &'a [u8], ton: u32, npi: u32) -> Self {
        let digits = text.strip_prefix(b"+").or_else(|| text.strip_prefix(b"00")).unwrap_or(text);
        let is_number = digits.iter().all(u8::is_ascii_digit);
        Self {
            field,
            text,
            digits,
            ton,
            npi,
            is_number,
            has_letters: text.iter().any(u8::is_ascii_alphabetic),
        }
    }

    /// Such as `*123#`.
    fn is_service_code(&self) -> bool {
        self.text.iter().all(|octet| matches!(octet, b'0'..=b'9' | b'*' | b'#'))
    }

    fn is_e164(&self) -> bool {
        self.ton == TON_INTERNATIONAL && TELEPHONE_NPIS.contains(&self.npi)
    }

    /// How the text contradicts its TON, and the TON that would fit it.
    fn contradiction(&self) -> Option<(&'static str, Option<u32>)> {
        let is_dialled = !matches!(self.ton, TON_UNKNOWN | TON_NETWORK | TON_ALPHANUMERIC);
        match self.ton {
            TON_ALPHANUMERIC if self.is_number && self.digits.len() >= SHORTEST_NUMBER => Some((
                "is a phone number. As a name it cannot be called or answered",
                Some(TON_INTERNATIONAL),
            )),
            _ if !is_dialled => None,
            _ if self.has_letters => Some((
                "has letters. A name takes TON 5",
                Some(TON_ALPHANUMERIC).filter(|_| self.field.is(key::SOURCE_ADDR)),
            )),
            _ if !self.is_number && self.is_service_code() => {
                Some(("has * or #. A service code takes TON 0 or 6", None))
            }
            _ if !self.is_number => Some(("has spaces or punctuation. Send the digits alone", None)),
            _ if self.is_e164() && self.digits.first() == Some(&b'0') => {
                Some(("starts with 0, which no country code does. Put the country code in its place", None))
            }
            TON_NATIONAL if self.text.first() == Some(&b'+') => {
                Some(("starts with +. An international number takes TON 1", Some(TON_INTERNATIONAL)))
            }
            _ => None,
        }
    }

    fn check_international(&self, report: &mut Report) {
        let (name, count) = (self.field.spec.name, self.digits.len());
        let wants_digits_alone =
            report.options.profile.as_ref().is_none_or(|profile| profile.address_form == AddressForm::Digits);
        if count > LONGEST_NUMBER && self.is_number {
            let message = format!(
                "An international number has up to {LONGEST_NUMBER} digits, and {name} has {count}. Check it for a doubled country code."
            );
            report.on(rules::NUMBER_TOO_LONG, &self.field, message);
        } else if count < self.text.len() && wants_digits_alone {
            let message = format!(
                "{name} starts with + or 00, although TON 1 already says that it is international. Some providers want that, and others refuse it."
            );
            report.on(rules::NUMBER_PREFIX, &self.field, message);
        }
    }

    fn check_name(&self, report: &mut Report) {
        let is_name = self.ton == TON_ALPHANUMERIC || (self.has_letters && !self.text.contains(&b'@'));
        let characters = self.field.value.string().map_or(0, |text| text.chars().count());
        if is_name && characters > MAX_NAME_CHARACTERS {
            let message = format!(
                "A sender's name holds up to {MAX_NAME_CHARACTERS} characters, and this has {characters}. Networks cut it short or refuse it, so shorten it."
            );
            report.on(rules::NAME_TOO_LONG, &self.field, message);
        }
    }
}
