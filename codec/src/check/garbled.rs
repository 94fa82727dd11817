//! A text that the phone will not show as it was meant.

use super::{Report, rules};
use crate::finding::{Edit, Rule};
use crate::message::content::UserData;
use crate::pdu::{command, key};
use crate::text::coding::{Coding, UCS2};
use crate::text::{Charset, Garbling, Mistake, Reading, SMS_OCTETS};

/// `reading` is the likeliest one. Returns whether it reported the text.
#[inline(never)]
pub(super) fn check(report: &mut Report, data: &UserData, reading: &Reading) -> bool {
    if reading.charset != Some(Charset::Utf8) && !Garbling::may_be_in(reading) {
        return false;
    }
    let Some(garbling) = data.garbling(report.options) else { return false };
    let Some(rule) = rule(report, data, reading, &garbling) else { return false };
    let message = match garbling.codings {
        _ if rule == rules::UCS2_LITTLE_ENDIAN => format!(
            "The text is little-endian UCS-2, and SMS is big-endian, so a phone shows other characters. {}",
            garbling.mistake.remedy()
        ),
        Some((written, read)) if garbling.is_mislabelled && garbling.mistake != Mistake::FillBits => format!(
            "The text is {written}, and with data_coding {} it is read as {read}, so a phone shows other characters. {}",
            data.data_coding,
            garbling.mistake.remedy()
        ),
        _ if rule == rules::GARBLED_TEXT => {
            format!(
                "This text was garbled before it was put in the message. {garbling} Mend it where it comes from."
            )
        }
        _ if rule == rules::LOST_CHARACTERS => {
            format!("{garbling} They cannot be recovered from this message.")
        }
        _ => format!("{garbling} {}", garbling.mistake.remedy()),
    };
    report.on(rule, &data.field, message).intended(garbling.intended.clone());
    if rule != rules::AMBIGUOUS_ALPHABET {
        offer_fix(report, data, reading, &garbling);
    }
    true
}

fn rule(report: &Report, data: &UserData, reading: &Reading, garbling: &Garbling) -> Option<Rule> {
    let is_left_to_smsc = data.data_coding == 0 && report.options.default_alphabet.is_none();
    Some(match garbling.mistake {
        // A person may well answer with nothing but question marks.
        Mistake::LostCharacters
            if report.pdu.command_id() == command::DELIVER_SM
                && garbling.seen.bytes().all(|byte| byte == b'?') =>
        {
            return None;
        }
        Mistake::LostCharacters => rules::LOST_CHARACTERS,
        Mistake::HexDigits => rules::HEX_AS_TEXT,
        _ if !garbling.is_mislabelled => rules::GARBLED_TEXT,
        // The check of the UDH reports it.
        Mistake::Udh => return None,
        Mistake::Utf8 => rules::UTF8_MISLABELLED,
        Mistake::ByteOrder => rules::UCS2_LITTLE_ENDIAN,
        Mistake::Alphabet | Mistake::Packing if is_left_to_smsc && reading.charset == Some(Charset::Gsm7) => {
            rules::AMBIGUOUS_ALPHABET
        }
        // The likeliest reading has dealt with it.
        Mistake::Alphabet | Mistake::Packing if reading.text == garbling.intended => return None,
        Mistake::Alphabet if reading.invalid_at.is_some() => rules::INVALID_TEXT,
        _ => rules::TEXT_MISREAD,
    })
}

/// Changes the label if one fits the octets, and otherwise writes the text anew.
fn offer_fix(report: &mut Report, data: &UserData, reading: &Reading, garbling: &Garbling) {
    let Some(label_field) = report.field(key::DATA_CODING) else { return };
    let (udh, body) = data.octets.split_at(reading.body_start.min(data.octets.len()));
    let default = report.options.default_alphabet.unwrap_or_default();
    let written = |label: u8| garbling.rewritten(Coding::of(label).charset(default)?, udh.len());
    // Another label would drop the message's class.
    let other_labels: &[u8] = if data.data_coding < 0x10 { &[0, 3, UCS2] } else { &[] };
    if let Some(&label) = other_labels.iter().find(|&&label| written(label).as_deref() == Some(body)) {
        return report.fix_int(&label_field, label.into());
    }
    for &label in [data.data_coding].iter().chain(other_labels.last()) {
        let fits = |text: &Vec<u8>| {
            let is_no_longer = label == data.data_coding && text.len() <= body.len();
            is_no_longer || data.field.tag.is_some() || udh.len() + text.len() <= SMS_OCTETS
        };
        if let Some(text) = written(label).filter(fits) {
            let mut edits = vec![Edit::SetBytes(data.field.spec.name.into(), [udh, &text].concat())];
            if label != data.data_coding {
                edits.push(Edit::SetInt(key::DATA_CODING.into(), label.into()));
            }
            return report.fix("Write the text that was meant".to_owned(), edits);
        }
    }
}
