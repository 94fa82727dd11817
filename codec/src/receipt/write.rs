//! Makes receipts, and edits those that are passed on.

use super::read::ReceiptText;
use super::scan::Key;
use super::{Receipt, values};
use crate::pdu::time::DateTime;
use crate::pdu::values::{ESM_INTERMEDIATE, ESM_RECEIPT, INTERMEDIATE_REQUEST, RECEIPT_REQUEST};
use crate::pdu::{EditError, MessageState, Pdu, PduBuf, command, key};

/// The specification quotes this many characters of the message.
const QUOTED_CHARACTERS: usize = 20;
const ADDRESS_FIELDS: [(&str, &str); 3] = [
    (key::SOURCE_ADDR_TON.name(), key::DEST_ADDR_TON.name()),
    (key::SOURCE_ADDR_NPI.name(), key::DEST_ADDR_NPI.name()),
    (key::SOURCE_ADDR.name(), key::DESTINATION_ADDR.name()),
];

/// Where a receipt carries its facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// In `short_message`.
    Text,
    /// In `receipted_message_id`, `message_state` and `network_error_code`.
    Tlvs,
    /// In the text, with the id and the state repeated in TLVs.
    Both,
}

impl Receipt {
    /// A receipt with no error. The times are milliseconds since the Unix epoch, and are written in UTC.
    pub fn new(id: impl Into<String>, state: MessageState, submit_ms: u64, done_ms: u64) -> Self {
        Self {
            id: Some(id.into()),
            state: Some(state),
            stat: Some(state.abbreviation().to_owned()),
            err: Some("000".to_owned()),
            submit_date: Some(DateTime::from_unix_ms(submit_ms)),
            done_date: Some(DateTime::from_unix_ms(done_ms)),
            submitted: Some(1),
            delivered: Some(u32::from(state == MessageState::Delivered)),
            text: None,
            intermediate: !state.is_final(),
        }
    }

    /// The usual text, in the usual order. What is not known is left out.
    ///
    /// Of `text` it quotes the start, as far as ASCII and the GSM alphabet agree on the characters.
    pub fn to_text(&self) -> String {
        let count = |count: u32| format!("{count:03}");
        let pairs = [
            ("id:", self.id.clone()),
            ("sub:", self.submitted.map(count)),
            ("dlvrd:", self.delivered.map(count)),
            ("submit date:", self.submit_date.map(values::short_date)),
            ("done date:", self.done_date.map(values::short_date)),
            ("stat:", self.state.map(|state| state.abbreviation().to_owned()).or_else(|| self.stat.clone())),
            ("err:", self.err.clone()),
        ];
        let mut text = String::new();
        for (key, value) in pairs {
            if let Some(value) = value {
                text.extend([key, &value, " "]);
            }
        }
        text += "text:";
        let is_common = |c: &char| matches!(c, ' '..='#' | '%'..='?' | 'A'..='Z' | 'a'..='z');
        text.extend(
            self.text.iter().flat_map(|text| text.chars()).take_while(is_common).take(QUOTED_CHARACTERS),
        );
        text
    }

    /// The `deliver_sm` that reports on `submit`, from its destination to its source.
    pub fn deliver_sm(&self, submit: Pdu, form: Form) -> Result<PduBuf, EditError> {
        let mut pdu = PduBuf::new(command::DELIVER_SM);
        copy_swapped(submit, &mut pdu)?;
        // The specification sends ACCEPTD as a receipt, though a delivery may follow it.
        let is_notification = self.intermediate && self.state != Some(MessageState::Accepted);
        pdu.set_field(key::ESM_CLASS, if is_notification { ESM_INTERMEDIATE } else { ESM_RECEIPT })?;
        if form != Form::Tlvs {
            pdu.set_field(key::SHORT_MESSAGE, self.to_text().as_bytes())?;
        }
        if form != Form::Text {
            if let Some(id) = &self.id {
                pdu.set_field(key::RECEIPTED_MESSAGE_ID, id.as_str())?;
            }
            if let Some(state) = self.state {
                pdu.set_field(key::MESSAGE_STATE, u32::from(state.code()))?;
            }
        }
        if form == Form::Tlvs
            && let Some(code @ 1..) = self.err.as_ref().and_then(|err| err.parse::<u16>().ok())
        {
            const GSM_NETWORK: u8 = 3;
            let [high, low] = code.to_be_bytes();
            pdu.set_field(key::NETWORK_ERROR_CODE, &[GSM_NETWORK, high, low][..])?;
        }
        Ok(pdu)
    }
}

/// Whether a message sent with this `registered_delivery` asked to hear of this state.
pub fn is_wanted(registered_delivery: u32, state: MessageState) -> bool {
    match registered_delivery & RECEIPT_REQUEST {
        _ if !state.is_final() => registered_delivery & INTERMEDIATE_REQUEST != 0,
        1 => true,
        2 => state != MessageState::Delivered,
        3 => state == MessageState::Delivered,
        _ => false,
    }
}

/// The same receipt about `id`, in its text and in its TLV. Every other byte stays.
pub fn rewrite_id(receipt: Pdu, id: &str) -> Result<PduBuf, EditError> {
    let mut rewritten = PduBuf::from_bytes(receipt.bytes().to_vec());
    let written = ReceiptText::of(receipt);
    if let (Some(field), Some(old)) = (receipt.user_data(), written.pairs.value(Key::Id)) {
        let new: Vec<u8> = match written.wide {
            true => id.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            false => id.into(),
        };
        let mut text = written.raw.to_vec();
        text.splice(written.widen(old), new);
        rewritten.set(field.spec.name, &text[..])?;
    }
    if receipt.find(key::RECEIPTED_MESSAGE_ID).is_some() {
        rewritten.set_field(key::RECEIPTED_MESSAGE_ID, id)?;
    }
    Ok(rewritten)
}

/// Exchanges source and destination, for a provider whose receipts keep them as they were submitted.
pub fn swap_addresses(pdu: &mut PduBuf) -> Result<(), EditError> {
    let before = pdu.clone();
    copy_swapped(before.as_pdu(), pdu)
}

fn copy_swapped(from: Pdu, to: &mut PduBuf) -> Result<(), EditError> {
    for (source, destination) in ADDRESS_FIELDS {
        for (read, write) in [(source, destination), (destination, source)] {
            if let Some(field) = from.field(read) {
                to.set(write, field.value)?;
            }
        }
    }
    Ok(())
}
