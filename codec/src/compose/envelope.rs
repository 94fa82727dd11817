//! Writes a draft's `submit_sm`s: the addresses, the provider's defaults, the text, and last the user's overrides.
//!
//! Each part is encoded in one pass. Only a profile's rules and the overrides, which go by name, are edits.

use super::address_fields::{DESTINATION, SOURCE};
use super::{Address, Draft, Override};
use crate::pdu::key::{self, Int, Octets};
use crate::pdu::values::ESM_UDHI;
use crate::pdu::{
    EditError, Header, MAX_PDU_LENGTH, MAX_SEQUENCE_NUMBER, MessageValues, Pdu, PduBuf, Slot, Value, command,
    encode, tlv,
};
use crate::profile::Profile;
use crate::text::coding::Coding;
use crate::text::{Part, Split};

const ESM_CLASS: Slot<Int> = Slot::of(key::ESM_CLASS);
const REGISTERED_DELIVERY: Slot<Int> = Slot::of(key::REGISTERED_DELIVERY);
const DATA_CODING: Slot<Int> = Slot::of(key::DATA_CODING);
const SHORT_MESSAGE: Slot<Octets> = Slot::of(key::SHORT_MESSAGE);

/// Room for all but the user data of a usual part, so that its buffer is allocated once.
const USUAL_OVERHEAD_OCTETS: usize = 96;

/// All of a draft's `submit_sm` that does not depend on the text.
pub struct Envelope<'a> {
    draft: &'a Draft,
    from: &'a Address,
    to: &'a Address,
    /// Set if a profile has rules for `submit_sm`, or an address field is overridden. Its values replace
    /// those above.
    edited: Option<PduBuf>,
}

impl<'a> Envelope<'a> {
    /// `from` and `to` are the draft's addresses, parsed.
    pub fn new(
        draft: &'a Draft,
        from: &'a Address,
        to: &'a Address,
        profile: Option<&Profile>,
    ) -> Result<Self, EditError> {
        SOURCE.check_length(from)?;
        DESTINATION.check_length(to)?;
        let mut envelope = Self { draft, from, to, edited: None };
        let profile = profile.filter(|profile| profile.has_rules_for(command::SUBMIT_SM));
        if profile.is_some() || draft.overrides.iter().any(is_for_address) {
            envelope.edited = Some(envelope.edit(profile)?);
        }
        Ok(envelope)
    }

    /// The sender and the recipient as they are sent.
    pub(super) fn addresses(&self) -> (Address, Address) {
        match &self.edited {
            Some(edited) => (SOURCE.read(edited.as_pdu()), DESTINATION.read(edited.as_pdu())),
            None => (self.from.clone(), self.to.clone()),
        }
    }

    /// One PDU for each part of the text.
    pub fn fill(&self, split: &Split) -> Result<Vec<PduBuf>, EditError> {
        let mut pdus = Vec::with_capacity(split.parts.len());
        for (index, part) in (0..).zip(&split.parts) {
            let mut pdu = self.encode_part(split, part)?;
            if !self.draft.overrides.is_empty() {
                self.override_part(&mut pdu, part)?;
            }
            pdu.set_sequence_number(nth_sequence_number(pdu.as_pdu().sequence_number(), index));
            let length = pdu.as_bytes().len();
            if length > MAX_PDU_LENGTH {
                return Err(EditError::TooLong { field: "submit_sm", length, max: MAX_PDU_LENGTH });
            }
            pdus.push(pdu);
        }
        Ok(pdus)
    }

    fn edit(&self, profile: Option<&Profile>) -> Result<PduBuf, EditError> {
        let mut pdu = encode_submit(&self.values(), &[], 0)?;
        if let Some(profile) = profile {
            profile.apply_defaults(&mut pdu);
            // The user's choice stands. If the provider does not take it, the checks say so.
            pdu.set_field(key::REGISTERED_DELIVERY, u8::from(self.draft.receipt))?;
        }
        for value in self.draft.overrides.iter().filter(|value| is_for_address(value)) {
            apply(&mut pdu, value, self.draft)?;
        }
        Ok(pdu)
    }

    #[inline]
    fn values(&self) -> MessageValues<'_> {
        if let Some(edited) = &self.edited {
            return MessageValues::read(edited.as_pdu());
        }
        let mut values = MessageValues::EMPTY;
        SOURCE.write(&mut values, self.from);
        DESTINATION.write(&mut values, self.to);
        values.set(REGISTERED_DELIVERY, u8::from(self.draft.receipt));
        values
    }

    fn encode_part(&self, split: &Split, part: &Part) -> Result<PduBuf, EditError> {
        let mut values = self.values();
        values.set(DATA_CODING, split.data_coding);
        if part.has_udh() {
            values.set(ESM_CLASS, values.get(ESM_CLASS).int().unwrap_or(0) | ESM_UDHI);
        }

        let sar = part.sar.map(|sar| (sar.reference.to_be_bytes(), [sar.total], [sar.index]));
        // No data_coding has both a class and a Latin, Cyrillic or Hebrew set, so a TLV says it.
        let class = self.draft.options.class.filter(|_| Coding::of(split.data_coding).class.is_none());
        let subunit = class.map(|class| [class.number() + 1]);
        let mut tlvs = self.edited.as_ref().map_or_else(Tlvs::default, |edited| Tlvs::of(edited.as_pdu()));
        if split.count.in_payload || self.draft.overrides.contains(&Override::InPayload) {
            tlvs.set(tlv::MESSAGE_PAYLOAD, &part.user_data);
        } else {
            values.set(SHORT_MESSAGE, &part.user_data);
        }
        if let Some((reference, total, index)) = &sar {
            tlvs.set(tlv::SAR_MSG_REF_NUM, reference);
            tlvs.set(tlv::SAR_TOTAL_SEGMENTS, total);
            tlvs.set(tlv::SAR_SEGMENT_SEQNUM, index);
        }
        if let Some(subunit) = &subunit {
            tlvs.set(tlv::DEST_ADDR_SUBUNIT, subunit);
        }
        encode_submit(&values, &tlvs.0, part.user_data.len())
    }

    fn override_part(&self, pdu: &mut PduBuf, part: &Part) -> Result<(), EditError> {
        let has_ports_in_udh = part.has_udh() && self.draft.text_options().ports.is_some();
        let is_written =
            |value: &Override| is_for_address(value) || (has_ports_in_udh && value.is_named_port());
        for value in self.draft.overrides.iter().filter(|value| !is_written(value)) {
            apply(pdu, value, self.draft)?;
        }
        if part.has_udh() {
            pdu.set_field(key::ESM_CLASS, pdu.as_pdu().get(key::ESM_CLASS).unwrap_or(0) | ESM_UDHI)?;
        }
        Ok(())
    }
}

fn encode_submit(
    values: &MessageValues,
    tlvs: &[(u16, &[u8])],
    user_data_octets: usize,
) -> Result<PduBuf, EditError> {
    let header = Header { command_id: command::SUBMIT_SM, sequence_number: 1, ..Header::default() };
    let mut bytes = Vec::with_capacity(USUAL_OVERHEAD_OCTETS + user_data_octets);
    encode(&mut bytes, header, values.as_slice(), tlvs)?;
    Ok(PduBuf::from_bytes(bytes))
}

/// Tags and values, in wire order.
#[derive(Default)]
struct Tlvs<'a>(Vec<(u16, &'a [u8])>);

impl<'a> Tlvs<'a> {
    fn of(pdu: Pdu<'a>) -> Self {
        Self(pdu.fields().filter_map(|field| Some((field.tag?, field.raw.get(4..)?))).collect())
    }

    fn set(&mut self, tag: u16, value: &'a [u8]) {
        match self.0.iter_mut().find(|(existing, _)| *existing == tag) {
            Some(tlv) => tlv.1 = value,
            None => self.0.push((tag, value)),
        }
    }
}

fn is_for_address(value: &Override) -> bool {
    value.name().is_some_and(|name| SOURCE.has(name) || DESTINATION.has(name))
}

fn apply(pdu: &mut PduBuf, value: &Override, draft: &Draft) -> Result<(), EditError> {
    // An address's override holds only while the draft still has that address.
    let is_outdated = |name: &str, octets| {
        [(SOURCE, &draft.from), (DESTINATION, &draft.to)].iter().any(|(fields, typed)| {
            name == fields.address.name() && Value::Text(octets).string().as_deref() != Some(typed)
        })
    };
    match value {
        Override::Int(name, value) => pdu.set(name, *value),
        Override::Bytes(name, octets) if is_outdated(name, octets) => Ok(()),
        Override::Bytes(name, octets) => pdu.set(name, octets),
        Override::Tlv(tag, octets) => pdu.push_tlv(*tag, octets),
        Override::RemoveTlv(tag) => {
            pdu.remove_tlv(*tag);
            Ok(())
        }
        // The part was encoded that way.
        Override::InPayload => Ok(()),
    }
}

/// After the largest sequence number comes 1. One that was set beyond the range stays beyond it.
fn nth_sequence_number(first: u32, steps: u32) -> u32 {
    match first.wrapping_add(steps) {
        number if first <= MAX_SEQUENCE_NUMBER && number > MAX_SEQUENCE_NUMBER => {
            number - MAX_SEQUENCE_NUMBER
        }
        number => number,
    }
}
