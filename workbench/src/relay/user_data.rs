//! Reads and replaces a PDU's message, wherever the PDU keeps it.

use smpp_workbench::pdu::values::ESM_UDHI;
use smpp_workbench::pdu::{EditError, Pdu, PduBuf, key};
use smpp_workbench::text::{self, DefaultAlphabet, Reading};

use crate::dialect::MAX_SHORT_MESSAGE;

pub(super) fn octets(pdu: Pdu<'_>) -> &[u8] {
    pdu.user_data().and_then(|field| field.value.octets()).unwrap_or_default()
}

/// `default` is what `data_coding` 0 means to the PDU's sender.
pub(super) fn read(pdu: Pdu<'_>, default: DefaultAlphabet) -> Option<Reading<'_>> {
    let has_udh = pdu.get(key::ESM_CLASS)? & ESM_UDHI != 0;
    let data_coding = u8::try_from(pdu.get(key::DATA_CODING)?).ok()?;
    Some(text::read(pdu.user_data()?.value.octets()?, data_coding, has_udh, default))
}

/// The UDH, which may be empty, and what follows it.
pub(super) fn split(pdu: Pdu<'_>) -> (&[u8], &[u8]) {
    let has_udh = pdu.get(key::ESM_CLASS).unwrap_or(0) & ESM_UDHI != 0;
    let octets = octets(pdu);
    octets.split_at_checked(text::read_as(octets, None, has_udh).body_start).unwrap_or((octets, &[]))
}

/// Whether there are octets both in `short_message` and in `message_payload`, which SMPP forbids.
pub(super) fn is_in_two_places(pdu: Pdu) -> bool {
    [key::SHORT_MESSAGE, key::MESSAGE_PAYLOAD]
        .into_iter()
        .all(|field| pdu.get(field).is_some_and(|it| !it.is_empty()))
}

/// A message that outgrows `short_message` moves to `message_payload`.
pub(super) fn replace(pdu: &mut PduBuf, octets: &[u8]) -> Result<(), EditError> {
    let is_short_message = pdu.as_pdu().user_data().is_some_and(|field| field.tag.is_none());
    if is_short_message {
        let fits = octets.len() <= MAX_SHORT_MESSAGE;
        pdu.set_field(key::SHORT_MESSAGE, if fits { octets } else { &[] })?;
        if fits {
            return Ok(());
        }
    }
    pdu.set_field(key::MESSAGE_PAYLOAD, octets)
}
