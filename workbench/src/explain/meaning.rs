//! What one value means.

use smpp_workbench::hex;
use smpp_workbench::pdu::time::{DateTime, Period, Time};
use smpp_workbench::pdu::values::name_of;
use smpp_workbench::pdu::{BitField, FieldSpec, Subfield, Values, command, status};
use smpp_workbench::text::coding;

/// The meaning of an integer in this field, where the tables give one.
pub fn integer(spec: &FieldSpec, value: u32) -> Option<String> {
    Some(match spec.values {
        Values::Codes(codes) => name_of(codes, value).unwrap_or("reserved").to_owned(),
        Values::Known(codes) => name_of(codes, value)?.to_owned(),
        Values::Bits(bit_fields) => bits(bit_fields, value),
        Values::Seconds if value < 100 * 86_400 => Period::from_seconds(value.into()).describe(),
        Values::Command => command::by_id(value).map_or_else(
            || "no SMPP command".to_owned(),
            |command| format!("{}: {}", command.name, command.meaning),
        ),
        Values::Status => status::explain(value),
        Values::DataCoding => coding::describe(u8::try_from(value).ok()?),
        Values::InterfaceVersion => match value {
            0..=0x33 => "SMPP 3.3 or older",
            0x34 => "SMPP 3.4",
            0x50 => "SMPP 5.0",
            _ => "no version of SMPP",
        }
        .to_owned(),
        _ => return None,
    })
}

/// Names the bits that are set or, where none is, what that means.
pub fn bits(bit_fields: &[BitField], value: u32) -> String {
    let shown = bit_fields
        .iter()
        .enumerate()
        .filter(|(index, bits)| value & bits.mask != 0 || (value == 0 && *index < 2));
    let names: Vec<&str> =
        shown.map(|(_, bits)| name_of(bits.codes, value & bits.mask).unwrap_or("reserved")).collect();
    if names.is_empty() { "reserved".to_owned() } else { names.join(", ") }
}

pub(super) fn time(text: &[u8], is_in_response: bool) -> Option<String> {
    match DateTime::from_local_time(text).filter(|_| is_in_response) {
        Some(local) => Some(local.iso().replace('T', " ") + ", in the SMSC's own zone"),
        None => Time::parse(text).ok().map(Time::describe),
    }
}

/// `source: GSM, error: 34`.
pub(crate) fn parts(parts: &[Subfield], mut octets: &[u8]) -> Option<String> {
    let mut words = Vec::new();
    for part in parts {
        let width = if part.width == 0 { octets.len() } else { part.width.into() };
        let (value, rest) = octets.split_at_checked(width)?;
        octets = rest;
        let shown = match (part.width, name_of(part.codes, big_endian(value))) {
            (0, _) => text_or_hex(value),
            (_, Some(name)) => name.to_owned(),
            (_, None) => big_endian(value).to_string(),
        };
        words.push(format!("{}: {shown}", part.name));
    }
    Some(words.join(", "))
}

pub(super) fn text_or_hex(octets: &[u8]) -> String {
    match str::from_utf8(octets) {
        Ok(text) if !text.contains(char::is_control) => quoted(text),
        _ => short_hex(octets),
    }
}

/// Control characters are shown by their pictures, so that they can be seen.
pub(super) fn quoted(text: &str) -> String {
    let visible =
        text.chars().map(|c| if c < ' ' { char::from_u32(0x2400 + u32::from(c)).unwrap_or(c) } else { c });
    ['"'].into_iter().chain(visible).chain(['"']).collect()
}

/// The dump beside the table has the rest.
pub(super) fn short_hex(octets: &[u8]) -> String {
    match octets.split_at_checked(16) {
        Some((start, rest)) if !rest.is_empty() => {
            format!("{} … ({} octets)", hex::spaced(start), octets.len())
        }
        _ => hex::spaced(octets),
    }
}

pub(super) fn big_endian(octets: &[u8]) -> u32 {
    octets.iter().fold(0, |value, &octet| value << 8 | u32::from(octet))
}
