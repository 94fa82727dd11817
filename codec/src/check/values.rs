//! The value of each field, against its row in the tables and against its neighbours.

use super::{Report, rules};
use crate::finding::Edit;
use crate::pdu::time::{DateTime, Time};
use crate::pdu::values::{ESM_INTERMEDIATE, ESM_MODE, ESM_RECEIPT, ESM_TYPE, RECEIPT_REQUEST, name_of};
use crate::pdu::{BitField, Field, Kind, Value, Values, Version, command, key, tlv};
use crate::text::coding::{self, Coding, DefinedBy};

#[inline(never)]
pub(super) fn check(report: &mut Report) {
    for field in report.fields.clone().iter().filter(|field| field.fault.is_none()) {
        match field.value {
            Value::Int(value) => check_integer(report, field, value),
            Value::Text(text) if field.spec.kind == Kind::Time => check_time(report, field, text),
            Value::Text(text) => check_ascii(report, field, text),
            Value::Octets(_) => {}
        }
    }
    check_validity(report);
    check_schedule(report);
    check_unused_fields(report);
    check_esm_class(report);
}

fn check_integer(report: &mut Report, field: &Field, value: u32) {
    let name = field.spec.name;
    match field.spec.values {
        // The receipt's checks cover this TLV.
        Values::Codes(_) if field.tag.is_some() && field.is(key::MESSAGE_STATE) => {}
        // A refusal that has a body leaves it NULL.
        Values::Codes(_) if value == 0 && report.pdu.is_response() && report.pdu.command_status() != 0 => {}
        Values::Codes(codes) => match name_of(codes, value) {
            Some(meaning) => check_version(report, field, meaning),
            None => {
                let message =
                    format!("{name} is {value}, which SMPP reserves. Use one of the defined values.");
                report.on(rules::RESERVED_VALUE, field, message);
            }
        },
        Values::Bits(bit_fields) => check_bits(report, field, bit_fields, value),
        Values::Range(least, most) if !(least..=most).contains(&value) => {
            report.on(
                rules::RESERVED_VALUE,
                field,
                format!("{name} runs from {least} to {most}, and this is {value}."),
            );
        }
        Values::InterfaceVersion => check_interface_version(report, field, value),
        Values::DataCoding => check_data_coding(report, field, value as u8),
        _ => {}
    }
}

/// The tables mark a value that 5.0 added in its name.
fn check_version(report: &mut Report, field: &Field, meaning: &str) {
    if let Some(meaning) =
        meaning.strip_suffix(" (SMPP 5.0)").filter(|_| report.options.version < Version::V50)
    {
        let message =
            format!("This {} means \"{meaning}\" in SMPP 5.0, and SMPP 3.4 reserves it.", field.spec.name);
        report.on(rules::NEEDS_VERSION_5, field, message);
    }
}

fn check_bits(report: &mut Report, field: &Field, bit_fields: &[BitField], value: u32) {
    let mut reserved = value;
    for bits in bit_fields {
        if let Some(meaning) = name_of(bits.codes, value & bits.mask) {
            reserved &= !bits.mask;
            check_version(report, field, meaning);
        }
    }
    if reserved != 0 {
        let name = field.spec.name;
        let message = format!(
            "{name} is 0x{value:02X}, and SMPP gives its bits 0x{reserved:02X} no meaning. Clear them."
        );
        report.on(rules::RESERVED_VALUE, field, message).fix_int(field, value & !reserved);
    }
}

/// If a version was written in decimal, the value that was meant and the sentence that says so.
pub(super) fn version_in_decimal(name: &str, value: u32) -> Option<(u32, String)> {
    let meant = [(33, 0x33), (34, 0x34), (50, 0x50)].into_iter().find(|&(decimal, _)| decimal == value)?.1;
    let message = format!(
        "{name} is decimal {value} (0x{value:02X}), which a peer takes for a version older than 3.4. \
         The version is written in hex: 0x{meant:02X}, which is {meant}."
    );
    Some((meant, message))
}

#[inline(never)]
fn check_interface_version(report: &mut Report, field: &Field, value: u32) {
    let name = field.spec.name;
    if let Some((meant, message)) = version_in_decimal(name, value) {
        report.on(rules::VERSION_IN_DECIMAL, field, message).fix_int(field, meant);
    } else if value < 0x34 {
        let message = format!(
            "{name} 0x{value:02X} announces SMPP 3.3 or older, so the peer will send no TLVs. SMPP 3.4 is 0x34."
        );
        report.on(rules::OLD_VERSION, field, message).fix_int(field, 0x34);
    } else if !matches!(value, 0x34 | 0x50) {
        let message =
            format!("{name} 0x{value:02X} is no version of SMPP. Use 0x34 for 3.4, or 0x50 for 5.0.");
        report.on(rules::RESERVED_VALUE, field, message).fix_int(field, 0x34);
    }
}

#[inline(never)]
fn check_data_coding(report: &mut Report, field: &Field, value: u8) {
    match Coding::of(value).defined_by {
        DefinedBy::Smpp => {}
        // The values in which the scheme of section 5 agrees with our reading of the text.
        _ if matches!(value, 0x0F | 0x40 | 0x44 | 0x48)
            && (report.pdu.command_id() == command::BROADCAST_SM || report.is_ussd()) =>
        {
            let message = format!(
                "SMPP reserves data_coding 0x{value:02X}. USSD and cell broadcast take it from 3GPP TS 23.038, section 5."
            );
            report.on(rules::CODING_FROM_3GPP, field, message);
        }
        DefinedBy::ThreeGpp => {
            let message = format!(
                "SMPP reserves data_coding 0x{value:02X}, so it is read as 3GPP TS 23.038 defines it ({}). Most providers do the same.",
                coding::describe(value)
            );
            report.on(rules::CODING_FROM_3GPP, field, message);
        }
        DefinedBy::Nobody => {
            let message =
                format!("data_coding 0x{value:02X} is reserved. Use 0 for GSM 7-bit, or 8 for UCS-2.");
            report.on(rules::RESERVED_VALUE, field, message);
        }
    }
}

fn check_ascii(report: &mut Report, field: &Field, text: &[u8]) {
    let is_prose = field.tag == Some(tlv::ADDITIONAL_STATUS_INFO_TEXT);
    let is_allowed = |octet: &u8| (b' '..=b'~').contains(octet) || (is_prose && octet.is_ascii_whitespace());
    let Some(at) = text.iter().position(|octet| !is_allowed(octet)) else { return };
    let name = field.spec.name;
    let message = format!(
        "{name} must be printable ASCII, and it holds another character. Peers read that differently; type it again."
    );
    // The exact position would give away something of a password.
    let range = if field.is(key::PASSWORD) {
        field.range()
    } else {
        field.value_offset() + at..field.value_offset() + at + 1
    };
    report.within(rules::NOT_ASCII, field, range, message);
}

#[inline(never)]
fn check_time(report: &mut Report, field: &Field, text: &[u8]) {
    const SMPP_LAST_ZONE: i8 = 48;
    if text.is_empty() || (report.pdu.is_response() && DateTime::from_local_time(text).is_some()) {
        return;
    }
    let name = field.spec.name;
    match Time::parse(text) {
        Err(error) => {
            let message = format!(
                "{name} must be empty or read YYMMDDhhmmsstnnp, and {error}. One day from now is 000001000000000R."
            );
            report.on(rules::BAD_TIME, field, message);
        }
        Ok(time @ Time::Absolute { quarter_hours, .. }) if quarter_hours > SMPP_LAST_ZONE => {
            let message = format!(
                "{name} is in a real zone, but SMPP's zones end at UTC+12. If the SMSC refuses it, write the time in UTC."
            );
            let edit = Edit::SetBytes(name.into(), Time::utc(time.resolve(0)).to_string().into());
            report.on(rules::FAR_ZONE, field, message).fix("Write it in UTC".to_owned(), vec![edit]);
        }
        Ok(_) => {}
    }
}

#[inline(never)]
fn check_validity(report: &mut Report) {
    let Some(field) = report.field(key::VALIDITY_PERIOD) else { return };
    let Some(validity) = field.value.octets().and_then(|text| Time::parse(text).ok()) else { return };
    let (rule, message) = match report.options.now_ms {
        // It tells of a message that was submitted earlier.
        _ if report.pdu.command_id() == command::DELIVER_SM => return,
        _ if validity.is_zero_period() => (
            rules::VALIDITY_ZERO,
            "validity_period is zero. Some SMSCs take that as their default, some try once, and some refuse it. Give a duration, or leave it empty.".to_owned(),
        ),
        Some(now_ms) if validity.resolve(now_ms) <= now_ms => (
            rules::VALIDITY_PAST,
            format!(
                "validity_period ended at {}, so an SMSC refuses the message or lets it expire. Make it later, and check its zone.",
                validity.describe()
            ),
        ),
        _ => return,
    };
    let clear = Edit::SetBytes(key::VALIDITY_PERIOD.into(), Vec::new());
    report.on(rule, &field, message).fix("Clear validity_period".to_owned(), vec![clear]);
}

#[inline(never)]
fn check_schedule(report: &mut Report) {
    let time =
        |key| report.field(key).and_then(|field| Some((field, Time::parse(field.value.octets()?).ok()?)));
    let (Some((_, due)), Some((field, expiry))) =
        (time(key::SCHEDULE_DELIVERY_TIME), time(key::VALIDITY_PERIOD))
    else {
        return;
    };
    // A relative time and an absolute one cannot be compared without a clock.
    let are_comparable = std::mem::discriminant(&due) == std::mem::discriminant(&expiry);
    if are_comparable && !expiry.is_zero_period() && expiry.resolve(0) < due.resolve(0) {
        let message = "validity_period ends before schedule_delivery_time, so the message is never delivered. Make it later.";
        report.on(rules::EXPIRES_BEFORE_SCHEDULE, &field, message);
    }
}

#[inline(never)]
fn check_unused_fields(report: &mut Report) {
    let id = report.pdu.command_id();
    let unused: &[&'static str] = match (id, report.options.version) {
        (command::DELIVER_SM, Version::V34) => &[
            key::SCHEDULE_DELIVERY_TIME.name(),
            key::VALIDITY_PERIOD.name(),
            key::REPLACE_IF_PRESENT_FLAG.name(),
            key::SM_DEFAULT_MSG_ID.name(),
        ],
        (command::DELIVER_SM_RESP, Version::V34) => &[key::MESSAGE_ID.name()],
        _ => return,
    };
    for &name in unused {
        let Some(field) = report.field_named(name).filter(|field| field.raw != [0]) else { continue };
        let edit = if field.spec.kind == Kind::Int {
            Edit::SetInt(name.into(), 0)
        } else {
            Edit::SetBytes(name.into(), Vec::new())
        };
        let message = format!(
            "In SMPP 3.4, {} does not use {name}, and it has a value here. Leave it NULL.",
            command::name(id)
        );
        report.on(rules::MUST_BE_EMPTY, &field, message).fix(format!("Clear {name}"), vec![edit]);
    }
}

#[inline(never)]
fn check_esm_class(report: &mut Report) {
    const DATAGRAM: u32 = 1;
    const TRANSACTION: u32 = 2;
    let Some((field, esm_class)) = report.int(key::ESM_CLASS) else { return };
    if !matches!(report.pdu.command_id(), command::SUBMIT_SM | command::SUBMIT_MULTI) {
        return;
    }
    let registered_delivery = report.int(key::REGISTERED_DELIVERY).map_or(0, |(_, value)| value);
    if matches!(esm_class & ESM_TYPE, ESM_RECEIPT | ESM_INTERMEDIATE) {
        let message = "esm_class marks this message as being a receipt, which only an SMSC sends. To ask for one, set registered_delivery to 1.";
        let edits = vec![
            Edit::SetInt(key::ESM_CLASS.into(), esm_class & !ESM_TYPE),
            Edit::SetInt(key::REGISTERED_DELIVERY.into(), registered_delivery & !RECEIPT_REQUEST | 1),
        ];
        report
            .on(rules::WRONG_MESSAGE_TYPE, &field, message)
            .fix("Ask in registered_delivery".to_owned(), edits);
    }
    match esm_class & ESM_MODE {
        TRANSACTION if report.options.version == Version::V34 => {
            let message =
                "In SMPP 3.4 only data_sm supports transaction mode. Use that, or the default mode.";
            report.on(rules::MODE_CONFLICT, &field, message).fix_int(&field, esm_class & !ESM_MODE);
        }
        DATAGRAM if registered_delivery & RECEIPT_REQUEST != 0 => {
            let message =
                "registered_delivery asks for a receipt, and datagram mode gives none. Use the default mode.";
            report.on(rules::MODE_CONFLICT, &field, message).fix_int(&field, esm_class & !ESM_MODE);
        }
        _ => {}
    }
}
