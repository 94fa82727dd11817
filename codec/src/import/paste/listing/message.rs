//! The octets of a printed message, which a log shows as they are, in hex, or as the text that they stand for.

use super::value::{Form, Value};
use super::{Listing, names};
use crate::pdu::mandatory;
use crate::text::Charset;
use crate::text::coding::{Alphabet, Coding, UCS2};
use crate::text::gsm::Tables;
use crate::text::udh::Udh;

pub(super) struct Message {
    pub octets: Vec<u8>,
    /// False if some are missing, or only stand in for a text that its coding cannot hold.
    pub is_exact: bool,
    /// The coding in which they read as they were shown.
    pub data_coding: u32,
}

pub(super) fn read(listing: &Listing, value: &Value) -> Message {
    let listed_coding = listing.number(&mandatory::DATA_CODING);
    let length =
        listing.number(&mandatory::SM_LENGTH).map(|length| length as usize).filter(|&length| length > 0);
    let udh = listing.get(names::UDH).filter(|udh| !udh.is_empty());
    let mut octets =
        udh.filter(|udh| udh.form == Form::Octets).map(|udh| with_length(&udh.bytes)).unwrap_or_default();
    let mut is_exact = udh.is_none_or(|udh| udh.form == Form::Octets) && value.whole().is_some();

    // Wireshark cuts the octets short, and gives the text beside them.
    let decoded =
        listing.get(names::MESSAGE).filter(|text| value.form == Form::Cut && text.form == Form::Decoded);
    if let Some(whole) = decoded.and_then(|text| encode(str::from_utf8(&text.bytes).ok()?, listed_coding?)) {
        let udh = Udh::detect(&value.bytes).map_or(&[][..], Udh::bytes);
        let whole = [udh, &whole].concat();
        if whole.starts_with(&value.bytes) {
            return Message { octets: whole, is_exact: true, data_coding: listed_coding.unwrap_or(0) };
        }
    }

    let shown = &value.bytes[..];
    let is_shown = matches!(value.form, Form::Bare | Form::Quoted);
    let hex = Value::hex(shown).filter(|hex| {
        let is_binary = matches!(listed_coding, Some(4 | 8)) || Udh::detect(&hex.bytes).is_some();
        is_shown
            && length.map_or(value.form == Form::Bare && is_binary && shown.len() >= 12, |it| {
                it == hex.bytes.len()
            })
    });
    let is_decoded = value.form == Form::Decoded
        || (is_shown
            && length != Some(shown.len())
            && (!shown.is_ascii() || listed_coding == Some(UCS2.into())));
    // Raw octets that were printed as if they were text keep some controls, and lose others for good.
    let is_raw = is_shown && shown.iter().any(|&byte| byte < b' ' && !byte.is_ascii_whitespace());
    let text = str::from_utf8(shown).ok().filter(|_| is_decoded && !is_raw);
    is_exact &=
        !is_shown || !str::from_utf8(shown).is_ok_and(|text| text.contains(char::REPLACEMENT_CHARACTER));
    let mut data_coding = listed_coding.unwrap_or(0);
    match (hex, text) {
        (Some(hex), _) => octets.extend(hex.bytes),
        (_, Some(text)) => {
            if listed_coding.is_none() && encode(text, 0).is_none() {
                data_coding = UCS2.into();
            }
            let encoded = encode(text, data_coding);
            is_exact &= encoded.is_some();
            octets.extend(encoded.as_deref().unwrap_or(shown));
        }
        _ => {
            let text = &shown[Udh::detect(shown).map_or(0, |udh| udh.bytes().len())..];
            if listed_coding.is_none()
                && text.len().is_multiple_of(2)
                && text.len() > 2
                && text.iter().step_by(2).all(|&high| high < 9)
            {
                data_coding = UCS2.into();
            }
            octets.extend(shown);
        }
    }
    Message { octets, is_exact, data_coding }
}

/// Some libraries show a UDH with its length, and some show only its elements.
fn with_length(udh: &[u8]) -> Vec<u8> {
    let has_length = Udh::detect(udh).is_some_and(|found| found.bytes().len() == udh.len());
    if has_length { udh.to_vec() } else { [&[udh.len() as u8], udh].concat() }
}

fn encode(text: &str, data_coding: u32) -> Option<Vec<u8>> {
    match Coding::of(u8::try_from(data_coding).ok()?).alphabet {
        Alphabet::SmscDefault | Alphabet::Gsm7 | Alphabet::Text(Charset::Ascii) => {
            Tables::DEFAULT.encode(text).ok()
        }
        Alphabet::Text(Charset::Ucs2) => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        Alphabet::Text(Charset::Latin1) => {
            text.chars().map(|character| u8::try_from(character).ok()).collect()
        }
        Alphabet::Text(_) if !text.is_ascii() => None,
        // Binary data is shown as it is.
        _ => Some(text.as_bytes().to_vec()),
    }
}
