//! A draft's PDUs: the addresses, the provider's defaults, the text, and last the user's overrides.

use super::address::MAX_WRITTEN_OCTETS;
use super::checks::{checked, refusal, unwritable};
use super::{Address, Composed, Draft, Override};
use crate::check;
use crate::pdu::values::ESM_UDHI;
use crate::pdu::{EditError, MAX_PDU_LENGTH, MAX_SEQUENCE_NUMBER, Pdu, PduBuf, Value, command, mandatory};
use crate::profile::{AddressForm, Profile};
use crate::text::coding::Coding;
use crate::text::{self, Split};

/// The names of an address's three fields.
pub(super) struct AddressFields {
    ton: &'static str,
    npi: &'static str,
    pub address: &'static str,
}

pub(super) const SOURCE: AddressFields =
    AddressFields { ton: "source_addr_ton", npi: "source_addr_npi", address: "source_addr" };
pub(super) const DESTINATION: AddressFields =
    AddressFields { ton: "dest_addr_ton", npi: "dest_addr_npi", address: "destination_addr" };

/// Builds and checks a draft's PDUs, with the defaults of the profile in `options`.
///
/// Give each long message a new `reference`. The parts are numbered from 1; a session numbers them anew.
pub fn compose(draft: &Draft, reference: u16, options: &check::Options) -> Composed {
    let profile = options.profile.as_deref();
    let mut composed = Composed {
        from: Address::parse(&draft.from, AddressForm::Digits),
        to: Address::parse(&draft.to, address_form(profile)),
        count: None,
        parts: Vec::new(),
        findings: Vec::new(),
    };
    let envelope = envelope(draft, profile);
    if let Ok(envelope) = &envelope {
        composed.from = SOURCE.read(envelope.as_pdu());
        composed.to = DESTINATION.read(envelope.as_pdu()).for_recipient(&draft.to);
    }
    match text::split(&draft.text, &draft.options, reference) {
        Ok(split) => {
            match envelope.and_then(|envelope| fill(&envelope, draft, &split)) {
                Ok(pdus) => composed.parts = checked(pdus, draft, &split, options),
                Err(error) => composed.findings.push(unwritable(&error)),
            }
            composed.count = Some(split.count);
        }
        Err(error) => {
            composed.findings.push(refusal(&error));
            composed.count = text::count(&draft.text, &draft.options).ok();
        }
    }
    composed
}

/// None if they cannot be written.
pub(super) fn unchecked_parts(draft: &Draft) -> Vec<PduBuf> {
    let split = text::split(&draft.text, &draft.options, 0).ok();
    split.and_then(|split| fill(&envelope(draft, None).ok()?, draft, &split).ok()).unwrap_or_default()
}

fn address_form(profile: Option<&Profile>) -> AddressForm {
    profile.map_or(AddressForm::Digits, |profile| profile.address_form)
}

impl AddressFields {
    fn write(&self, pdu: &mut PduBuf, address: &Address) -> Result<(), EditError> {
        if address.wire.len() > MAX_WRITTEN_OCTETS {
            let max = usize::from(mandatory::DESTINATION_ADDR.max) - 1;
            return Err(EditError::TooLong { field: self.address, length: address.wire.len(), max });
        }
        pdu.set(self.ton, address.ton)?;
        pdu.set(self.npi, address.npi)?;
        pdu.set(self.address, &address.wire)
    }

    pub fn read(&self, pdu: Pdu) -> Address {
        let octet = |name| pdu.int(name).unwrap_or(0) as u8;
        Address::new(pdu.string(self.address).unwrap_or_default().into(), octet(self.ton), octet(self.npi))
    }
}

/// A `submit_sm` with all that does not depend on the text.
fn envelope(draft: &Draft, profile: Option<&Profile>) -> Result<PduBuf, EditError> {
    let mut pdu = PduBuf::new(command::SUBMIT_SM);
    SOURCE.write(&mut pdu, &Address::parse(&draft.from, AddressForm::Digits))?;
    DESTINATION.write(&mut pdu, &Address::parse(&draft.to, address_form(profile)))?;
    if let Some(profile) = profile {
        profile.apply_defaults(&mut pdu);
    }
    pdu.set("registered_delivery", u8::from(draft.receipt))?;
    for value in draft.overrides.iter().filter(|value| is_for_address(value)) {
        apply(&mut pdu, value, draft)?;
    }
    Ok(pdu)
}

fn is_for_address(value: &Override) -> bool {
    let (Override::Int(name, _) | Override::Bytes(name, _)) = value else { return false };
    [SOURCE, DESTINATION]
        .iter()
        .any(|fields| [fields.ton, fields.npi, fields.address].contains(&name.as_str()))
}

fn apply(pdu: &mut PduBuf, value: &Override, draft: &Draft) -> Result<(), EditError> {
    let is_retyped = |typed: &str, octets| Value::Text(octets).string().as_deref() != Some(typed);
    match value {
        Override::Int(name, value) => pdu.set(name, *value),
        Override::Bytes(name, octets) if name == SOURCE.address && is_retyped(&draft.from, octets) => Ok(()),
        Override::Bytes(name, octets) if name == DESTINATION.address && is_retyped(&draft.to, octets) => {
            Ok(())
        }
        Override::Bytes(name, octets) => pdu.set(name, octets),
        Override::Tlv(tag, octets) => pdu.push_tlv(*tag, octets),
        Override::RemoveTlv(tag) => {
            pdu.remove_tlv(*tag);
            Ok(())
        }
    }
}

/// A copy of the envelope for each part of the text.
fn fill(envelope: &PduBuf, draft: &Draft, split: &Split) -> Result<Vec<PduBuf>, EditError> {
    let mut pdus = Vec::with_capacity(split.parts.len());
    for (index, part) in (0..).zip(&split.parts) {
        let mut pdu = envelope.clone();
        pdu.set("data_coding", split.data_coding)?;
        pdu.set(if split.count.in_payload { "message_payload" } else { "short_message" }, &part.user_data)?;
        if let Some(sar) = part.sar {
            pdu.set("sar_msg_ref_num", sar.reference)?;
            pdu.set("sar_total_segments", sar.total)?;
            pdu.set("sar_segment_seqnum", sar.index)?;
        }
        // No data_coding has both a class and a Latin, Cyrillic or Hebrew set, so this TLV says it.
        if let Some(class) = draft.options.class.filter(|_| Coding::of(split.data_coding).class.is_none()) {
            pdu.set("dest_addr_subunit", class.number() + 1)?;
        }
        for value in draft.overrides.iter().filter(|value| !is_for_address(value)) {
            apply(&mut pdu, value, draft)?;
        }
        if part.has_udh() {
            pdu.set("esm_class", pdu.as_pdu().int("esm_class").unwrap_or(0) | ESM_UDHI)?;
        }
        pdu.set_sequence_number(counted_on(pdu.as_pdu().sequence_number(), index));
        let length = pdu.as_bytes().len();
        if length > MAX_PDU_LENGTH {
            return Err(EditError::TooLong { field: "submit_sm", length, max: MAX_PDU_LENGTH });
        }
        pdus.push(pdu);
    }
    Ok(pdus)
}

/// After the largest sequence number comes 1. One that was set beyond the range stays beyond it.
fn counted_on(first: u32, steps: u32) -> u32 {
    match first.wrapping_add(steps) {
        number if first <= MAX_SEQUENCE_NUMBER && number > MAX_SEQUENCE_NUMBER => {
            number - MAX_SEQUENCE_NUMBER
        }
        number => number,
    }
}
