//! The message itself: where it stands, its UDH, its alphabet and its size.

use super::{Report, garbled, rules};
use crate::finding::Edit;
use crate::message::content::UserData;
use crate::pdu::values::ESM_UDHI;
use crate::pdu::{Kind, Version, command, key, tlv};
use crate::text::udh::{self, Udh};
use crate::text::{Charset, Reading, SMS_OCTETS};

const PORT_TLVS: [u16; 2] = [tlv::SOURCE_PORT, tlv::DESTINATION_PORT];

#[inline(never)]
pub(super) fn check(report: &mut Report, is_receipt: bool) {
    let Some(data) = UserData::with(report.pdu, &|key| Some(report.int(key)?.1)) else {
        return;
    };
    check_place(report, &data);
    if is_receipt {
        return;
    }
    let reading = data.read(report.options, false);
    check_udh(report, &data, &reading);
    // replace_sm has no data_coding: its text is in that of the message that it replaces.
    if data.field.fault.is_none() && report.field(key::DATA_CODING).is_some() {
        check_alphabet(report, &data, &reading);
        check_size(report, &data, &reading);
    }
}

fn check_place(report: &mut Report, data: &UserData) {
    if data.field.spec.kind != Kind::Message {
        return;
    }
    if let Some(payload) = report.field(key::MESSAGE_PAYLOAD) {
        let message = "The message goes in short_message or in message_payload, and both are used. Keep one.";
        let edits = vec![Edit::RemoveTlv(tlv::MESSAGE_PAYLOAD)];
        report.on(rules::TWO_MESSAGES, &payload, message).fix("Remove message_payload".to_owned(), edits);
    }
    if data.octets.len() > usize::from(data.field.spec.max) && report.options.version == Version::V34 {
        let message =
            "In SMPP 3.4 short_message holds up to 254 octets, and this has 255. Use message_payload.";
        report.on(rules::FIELD_TOO_LONG, &data.field, message);
    }
}

fn check_udh(report: &mut Report, data: &UserData, reading: &Reading) {
    // replace_sm and broadcast_sm have no esm_class to tell of a UDH.
    let Some((esm_field, esm_class)) = report.int(key::ESM_CLASS) else { return };
    let start = data.field.value_offset();
    match reading.udh {
        Some(udh) => {
            for (range, fault) in udh.faults() {
                report.within(
                    rules::BAD_UDH,
                    &data.field,
                    start + range.start..start + range.end,
                    fault.to_string(),
                );
            }
            check_tlvs_beside_udh(report);
        }
        None if data.has_udh => {
            let message = "esm_class has the UDHI bit (0x40), and the message does not start with a UDH. A phone takes the start of the text for one. Clear the bit.";
            report
                .on(rules::UDHI_WITHOUT_UDH, &esm_field, message)
                .fix_int(&esm_field, esm_class & !ESM_UDHI);
        }
        None => {
            if let Some(udh) = Udh::detect(data.octets) {
                let message = format!(
                    "The message starts with a UDH ({}), and esm_class lacks the UDHI bit (0x40). A phone shows it as stray characters. Set the bit.",
                    udh.describe()
                );
                let range = start..start + udh.bytes().len();
                let intended = data.garbling(report.options).and_then(|garbling| garbling.intended);
                report
                    .within(rules::UDH_WITHOUT_UDHI, &data.field, range, message)
                    .intended(intended)
                    .fix_int(&esm_field, esm_class | ESM_UDHI);
            }
        }
    }
}

/// An SMSC turns these TLVs into a UDH, so they cannot go with one (SMPP 3.4, section 5.2.12).
fn check_tlvs_beside_udh(report: &mut Report) {
    if let Some(sar) = report.first_tlv(&[tlv::SAR_MSG_REF_NUM]) {
        let message = "SMPP forbids the SAR TLVs beside a UDH: an SMSC may ignore them, or add a second UDH. Number the part in the UDH alone.";
        report.on(rules::UDH_AND_SAR, &sar, message);
    }
    if let Some(port) = report.first_tlv(&PORT_TLVS) {
        let message = "SMPP forbids port TLVs beside a UDH: an SMSC may ignore them, or add a second UDH. Put the ports in the UDH, or send a long message with SAR TLVs.";
        report.on(rules::UDH_AND_PORTS, &port, message);
    }
}

/// The length of the UDH that the SMSC makes from the SAR and port TLVs.
fn udh_octets_from_tlvs(report: &Report) -> usize {
    let concat = report.first_tlv(&[tlv::SAR_MSG_REF_NUM]).map_or(0, |_| udh::CONCAT_8_OCTETS);
    let elements = concat + report.first_tlv(&PORT_TLVS).map_or(0, |_| udh::PORTS_16_OCTETS);
    elements + usize::from(elements > 0)
}

#[inline(never)]
fn check_alphabet(report: &mut Report, data: &UserData, reading: &Reading) {
    let (Some(charset), field) = (reading.charset, &data.field) else { return };
    let body = data.octets.get(reading.body_start..).unwrap_or_default();
    let is_odd_ucs2 = charset == Charset::Ucs2 && body.len() % 2 == 1;
    if is_odd_ucs2 {
        let message = format!(
            "UCS-2 takes two octets a character, and the text has {}. It was cut inside a character, or is not UCS-2: check data_coding.",
            body.len()
        );
        report.on(rules::UCS2_ODD, field, message);
    }
    if garbled::check(report, data, reading) || is_odd_ucs2 {
        return;
    }
    if let Some(at) = reading.invalid_at.map(|at| field.value_offset() + at) {
        let message = format!(
            "The octet at offset {at} stands for no character in {}. Check data_coding, and that no character is split between two parts.",
            charset.label()
        );
        report.within(rules::INVALID_TEXT, field, at..(at + 1).min(field.range().end), message);
    } else if data.data_coding == 0 && charset != Charset::Gsm7 && report.options.default_alphabet.is_none() {
        let message = format!(
            "data_coding 0 leaves the alphabet to the SMSC, and this text reads best as {}. Ask the provider which one it uses.",
            charset.label()
        );
        report.on(rules::AMBIGUOUS_ALPHABET, field, message).intended(reading.text.clone());
    }
}

fn check_size(report: &mut Report, data: &UserData, reading: &Reading) {
    if !matches!(report.pdu.command_id(), command::SUBMIT_SM | command::SUBMIT_MULTI) {
        return;
    }
    let added_udh = if reading.udh.is_some() { 0 } else { udh_octets_from_tlvs(report) };
    let room = SMS_OCTETS.saturating_sub(reading.body_start + added_udh);
    // An SMSC turns these alphabets into septets for the air.
    let is_seven_bit =
        matches!(reading.charset, Some(Charset::Gsm7 | Charset::Ascii | Charset::Latin1 | Charset::Latin9));
    let room = if is_seven_bit { room * 8 / 7 } else { room };
    let length = data.octets.len().saturating_sub(reading.body_start);
    if data.octets.is_empty() && report.int(key::SM_DEFAULT_MSG_ID).is_some_and(|(_, id)| id == 0) {
        report.on(rules::EMPTY_MESSAGE, &data.field, "The message is empty. Some providers refuse that.");
    } else if length > room && reading.udh.is_some_and(|udh| udh.concat().is_some()) {
        let message = format!(
            "After its UDH this part has room for {room} octets of text, and it has {length}. Split the message into smaller parts."
        );
        report.on(rules::PART_TOO_LONG, &data.field, message);
    } else if length > room && data.field.spec.kind == Kind::Message && !report.is_ussd() {
        let beside = if added_udh > 0 { " beside the UDH that the SMSC makes from the TLVs" } else { "" };
        let message = format!(
            "One SMS holds {room} octets of this text{beside}, and it has {length}. Some providers split it and bill each part; others refuse it."
        );
        report.on(rules::NEEDS_SPLITTING, &data.field, message);
    }
}
