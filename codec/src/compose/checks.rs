//! The findings that need the draft, beside those that any PDU gets.

use std::cell::OnceCell;

use super::address::{TON_ALPHANUMERIC, TON_UNKNOWN};
use super::address_fields::{AddressFields, DESTINATION, SOURCE};
use super::composed::spans;
use super::rules::*;
use super::{Draft, Part};
use crate::check;
use crate::finding::{Edit, Finding, Rule};
use crate::pdu::key::Key;
use crate::pdu::{EditError, Pdu, PduBuf, key};
use crate::text::coding::{self, Coding};
use crate::text::names::Named;
use crate::text::{self, Charset, ConcatMode, Encoding, Error, Garbling, Split};

/// The findings of `check` that may be about the text as it was typed.
const GARBLED_AS_TYPED: [&str; 4] = ["garbled-text", "hex-as-text", "text-misread", "utf8-mislabelled"];

pub(super) fn checked(
    pdus: Vec<PduBuf>,
    draft: &Draft,
    split: &Split,
    options: &check::Options,
) -> Vec<Part> {
    let encoder = split.count.encoder(&draft.options);
    let mut options = options.clone();
    options.default_alphabet = Some(draft.options.default_alphabet);
    let parts = pdus.into_iter().zip(&split.parts).zip(&split.count.segments);
    let typed_garbling = OnceCell::new();
    parts
        .map(|((pdu, part), segment)| {
            let view = pdu.as_pdu();
            let mut findings = check::check(view, &options);
            findings.retain_mut(|finding| {
                if !GARBLED_AS_TYPED.contains(&&*finding.code) {
                    return true;
                }
                // One part's text is not the message's, and mending its octets would not mend what was typed.
                let examine = || split.charset.and_then(|_| Garbling::of_text(&draft.text));
                let garbling = typed_garbling.get_or_init(examine);
                finding.intended = garbling.as_ref().and_then(|garbling| garbling.intended.clone());
                finding.fix = None;
                // The general check can only guess at the coding that a text is written in.
                garbling.is_some() || split.charset.is_none() || finding.code != "text-misread"
            });
            let own = [
                non_ascii_character(view, &SOURCE),
                non_ascii_character(view, &DESTINATION),
                recipient_finding(view, draft),
                label_finding(view, draft, split, part),
                second_header(view, draft, part),
                moved_to_udh(view, draft, split, part),
            ];
            for finding in own.into_iter().flatten() {
                // The general check sees the same character, but as octets, and cannot name it.
                findings.retain(|general| general.code != "not-ascii" || general.field != finding.field);
                // The draft's own finding on the label says more.
                findings.retain(|general| general.code != "text-misread" || finding.code != MISLABELLED.code);
                findings
                    .insert(findings.partition_point(|other| other.severity <= finding.severity), finding);
            }
            let spans = spans(&draft.text, segment.range.clone(), encoder, part.udh_length);
            Part { pdu, findings, spans }
        })
        .collect()
}

fn on_field<T: Copy>(rule: Rule, pdu: Pdu, key: Key<T>, message: impl Into<String>) -> Finding {
    rule.at(pdu.find(key).map_or(0..0, |field| field.range()), message).on(key)
}

fn non_ascii_character(pdu: Pdu, fields: &AddressFields) -> Option<Finding> {
    let address = pdu.get(fields.address)?;
    let (position, character) = (1..).zip(address.chars()).find(|&(_, c)| !matches!(c, ' '..='~'))?;
    let message = format!(
        "{} at position {position} cannot be sent in an address, which SMPP limits to ASCII. Replace it.",
        Named(character)
    );
    Some(on_field(ADDRESS_CHARACTER, pdu, fields.address, message))
}

fn recipient_finding(pdu: Pdu, draft: &Draft) -> Option<Finding> {
    let to = DESTINATION.read(pdu);
    let (rule, message) = match (to.ton, to.wire.as_bytes()) {
        // SMPP allows it, so it stands where the TON was set on purpose.
        (TON_ALPHANUMERIC, _)
            if draft.overrides.iter().any(|value| value.concerns(key::DEST_ADDR_TON.name())) =>
        {
            return None;
        }
        (TON_ALPHANUMERIC, [_, ..]) => (
            DESTINATION_IS_NAME,
            "The recipient is not a number, and no phone can be reached by name. Look for a stray letter or sign.",
        ),
        (TON_UNKNOWN, [b'0', b'1'..=b'9', ..]) => (
            NO_COUNTRY_CODE,
            "The recipient has no country code, which most providers need. Put it in place of the leading 0.",
        ),
        _ => return None,
    };
    Some(on_field(rule, pdu, DESTINATION.address, message))
}

/// Whether a phone would read the part as it was typed.
fn label_finding(pdu: Pdu, draft: &Draft, split: &Split, part: &text::Part) -> Option<Finding> {
    let data_coding = u8::try_from(pdu.get(key::DATA_CODING)?).ok()?;
    if split.count.encoding == Encoding::Latin9 && data_coding == 3 {
        let message = "SMPP has no data_coding for ISO 8859-15, so the text is labelled Latin-1. Unless the \
                       provider expects that, € arrives as ¤.";
        return Some(on_field(LATIN_9, pdu, key::DATA_CODING, message));
    }
    let written = split.charset.filter(|_| data_coding != split.data_coding)?;
    let labelled = Coding::of(data_coding).charset(draft.options.default_alphabet);
    let read = |charset: Option<Charset>| text::read_as(&part.user_data, charset, part.has_udh()).text;
    (!part.user_data.is_empty() && read(labelled) != read(Some(written))).then(|| {
        let message = format!(
            "data_coding is set to 0x{data_coding:02X} ({}), but the text is written in {}. The phone would \
             show something else.",
            coding::describe(data_coding),
            written.label()
        );
        let edit = Edit::SetInt(key::DATA_CODING.into(), split.data_coding.into());
        on_field(MISLABELLED, pdu, key::DATA_CODING, message)
            .with_fix(format!("Set data_coding to 0x{:02X}", split.data_coding), vec![edit])
    })
}

fn second_header(pdu: Pdu, draft: &Draft, part: &text::Part) -> Option<Finding> {
    let message = "The data has a UDH of its own, which splitting would break. Send it in message_payload.";
    (draft.has_own_udh() && (part.has_udh() || part.sar.is_some()))
        .then(|| on_field(TWO_HEADERS, pdu, key::ESM_CLASS, message))
}

fn moved_to_udh(pdu: Pdu, draft: &Draft, split: &Split, part: &text::Part) -> Option<Finding> {
    let message = if !part.has_udh() {
        return None;
    } else if draft.options.concat == ConcatMode::Sar && split.parts.len() > 1 {
        "A national table needs a UDH, and SMPP forbids SAR and port TLVs beside one. What they would say is in the UDH."
    } else {
        draft.text_options().ports?;
        "The text needs a UDH, and SMPP forbids port TLVs beside one. The ports are in the UDH."
    };
    Some(on_field(MOVED_TO_UDH, pdu, key::ESM_CLASS, message))
}

/// The finding that [`compose`](super::compose) gives for a text that cannot be sent.
impl From<&Error> for Finding {
    fn from(error: &Error) -> Self {
        let rule = match error {
            Error::MissingCharacter { .. } => MISSING_CHARACTER,
            Error::Hex(_) => BAD_HEX,
            Error::TextTooLong { .. } | Error::TooManyParts { .. } | Error::PayloadTooLong { .. } => TOO_LONG,
            Error::SegmentTooSmall { .. }
            | Error::SegmentTooLarge { .. }
            | Error::NoLockingTable
            | Error::TablesNeedGsm { .. } => BAD_OPTIONS,
        };
        rule.at(0..0, error.to_string()).on(key::SHORT_MESSAGE)
    }
}

pub(super) fn unwritable(error: &EditError) -> Finding {
    let finding = UNWRITABLE.at(0..0, error.to_string());
    match *error {
        EditError::WrongType { field, .. }
        | EditError::TooLarge { field, .. }
        | EditError::TooLong { field, .. }
        | EditError::ContainsNul { field }
        | EditError::Derived { field } => finding.on(field),
        EditError::NoSuchField { .. } | EditError::WrongCount { .. } => finding,
    }
}
