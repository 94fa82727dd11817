//! Turns changes to a PDU into changes to the draft that it was composed from.

use super::build::unchecked_parts;
use super::{Draft, Override};
use crate::hex;
use crate::pdu::values::ESM_UDHI;
use crate::pdu::{Edit, Pdu, PduBuf, Value, key, tlv};
use crate::text::coding::Coding;
use crate::text::{self, ConcatMode, Encoder, Encoding, LineEnding};

const DATA_CODING: &str = key::DATA_CODING.name();
const DESTINATION_ADDR: &str = key::DESTINATION_ADDR.name();
const ESM_CLASS: &str = key::ESM_CLASS.name();
const MESSAGE_PAYLOAD: &str = key::MESSAGE_PAYLOAD.name();
const REGISTERED_DELIVERY: &str = key::REGISTERED_DELIVERY.name();
const SHORT_MESSAGE: &str = key::SHORT_MESSAGE.name();
const SOURCE_ADDR: &str = key::SOURCE_ADDR.name();

impl Draft {
    /// Applies a fix that was worked out for one part to the whole draft. Returns false, and changes nothing, if no
    /// draft would give the result.
    pub fn apply_fix(&mut self, edits: &[Edit]) -> bool {
        if let [Edit::SetBytes(from, left), Edit::SetBytes(to, octets)] = edits
            && (from.as_ref(), to.as_ref(), left.is_empty()) == (SHORT_MESSAGE, MESSAGE_PAYLOAD, true)
        {
            return self.move_to_payload(octets);
        }
        // A fix of these two fields also carries one part's rewritten octets. Skip those: composing rewrites all parts.
        let rewrites = edits
            .iter()
            .any(|edit| matches!(edit, Edit::SetInt(name, _) if name == DATA_CODING || name == ESM_CLASS));
        let is_user_data = |edit: &Edit| match edit {
            Edit::SetBytes(name, _) => name == SHORT_MESSAGE || name == MESSAGE_PAYLOAD,
            _ => *edit == Edit::RemoveTlv(tlv::MESSAGE_PAYLOAD),
        };
        let mut fixed = self.clone();
        let applied =
            edits.iter().filter(|edit| !(rewrites && is_user_data(edit))).all(|edit| fixed.apply(edit));
        if applied {
            *self = fixed;
        }
        applied
    }

    /// Applies an edit in a form; for a finding's fix, see [`apply_fix`](Self::apply_fix). Where the draft has
    /// a choice of its own for that field, the choice changes, so that the two cannot disagree.
    ///
    /// Returns false, and changes nothing, for user data that no text of this draft would give.
    pub fn apply(&mut self, edit: &Edit) -> bool {
        match edit {
            Edit::SetInt(name, value) => self.set_int(name, *value),
            Edit::SetBytes(name, octets) => match name.as_ref() {
                SHORT_MESSAGE | MESSAGE_PAYLOAD => return self.set_user_data(name, octets),
                _ => self.set_bytes(name, octets),
            },
            Edit::RemoveTlv(tag) => self.remove_tlv(*tag),
        }
        true
    }

    /// The draft that composes to exactly this PDU, its sequence number apart. There is none for one part
    /// of a long message, for a malformed PDU, or for another command than `submit_sm`.
    pub fn from_pdu(pdu: Pdu) -> Option<Self> {
        let mut draft = Self::default();
        let mut wanted = PduBuf::from_bytes(pdu.bytes().to_vec());
        wanted.set_sequence_number(1);
        draft.set_data_coding(u8::try_from(pdu.get(key::DATA_CODING)?).ok()?);
        let user_data = pdu.user_data()?;
        if user_data.tag.is_some() {
            draft.options.concat = ConcatMode::Payload;
        }
        draft.text = draft.text_of(user_data.value.octets()?, pdu.get(key::ESM_CLASS)? & ESM_UDHI != 0)?;
        for name in [SOURCE_ADDR, DESTINATION_ADDR] {
            draft.set_bytes(name, pdu.octets(name)?);
        }
        let plain = draft.only_part()?;
        for field in wanted.as_pdu().fields().filter(|field| !field.spec.kind.is_derived()).skip(4) {
            match (field.tag, field.value) {
                _ if field.spec.name == user_data.spec.name => {}
                (Some(tag), _) => draft.overrides.push(Override::Tlv(tag, field.raw.get(4..)?.to_vec())),
                _ if plain.as_pdu().field(field.spec.name)?.raw == field.raw => {}
                (None, Value::Int(value)) => draft.set_int(field.spec.name, value),
                (None, value) => draft.set_bytes(field.spec.name, value.octets()?),
            }
        }
        (draft.only_part()? == wanted).then_some(draft)
    }

    fn only_part(&self) -> Option<PduBuf> {
        let mut parts = unchecked_parts(self)?;
        parts.pop().filter(|_| parts.is_empty())
    }

    /// Moves the whole text, if `octets` are the `short_message` of one of its parts.
    fn move_to_payload(&mut self, octets: &[u8]) -> bool {
        let Ok(split) = text::split(&self.text, &self.text_options(), 0) else { return false };
        // The UDH holds a reference, which differs from one message to the next.
        let is_part =
            |part: &text::Part| part.user_data.get(part.udh_length..) == octets.get(part.udh_length..);
        if !split.parts.iter().any(is_part) {
            return false;
        }
        self.options.concat = ConcatMode::Payload;
        self.reset(MESSAGE_PAYLOAD);
        if split.count.sms_count == 1 {
            self.overrides.push(Override::InPayload);
        }
        true
    }

    /// Sets `data_coding`, and leaves alone the choices that the new value has no say in.
    fn edit_data_coding(&mut self, value: u8) {
        let data_coding =
            |options: &text::Options| text::split(&self.text, options, 0).ok().map(|split| split.data_coding);
        let class_in_tlv = self
            .options
            .class
            .filter(|_| data_coding(&self.options).is_some_and(|old| Coding::of(old).class.is_none()));
        let mut edited = self.clone();
        edited.set_data_coding(value);
        let may_be_automatic = match self.options.encoding {
            Encoding::Auto => true,
            Encoding::Gsm7 => false,
            _ => edited.options.encoding == Encoding::Gsm7,
        };
        if may_be_automatic && data_coding(&edited.options.with_encoding(Encoding::Auto)) == Some(value) {
            edited.options.encoding = Encoding::Auto;
        }
        if let Some(class) = class_in_tlv
            && !self.overrides.iter().any(|value| value.tag() == Some(tlv::DEST_ADDR_SUBUNIT))
        {
            edited.overrides.insert(0, Override::field(key::DEST_ADDR_SUBUNIT, class.number() + 1));
        }
        *self = edited;
    }

    fn set_int(&mut self, name: &str, value: u32) {
        self.override_in_place(name, |draft| draft.push_int(name, value));
    }

    /// Lets `push` add an override where the last one of that name stood, so that TLVs keep their order.
    fn override_in_place(&mut self, name: &str, push: impl FnOnce(&mut Self)) {
        let place = self.overrides.iter().position(|value| value.concerns(name));
        self.reset(name);
        let others = self.overrides.len();
        push(self);
        if let Some(after) =
            place.filter(|_| self.overrides.len() == others + 1).and_then(|at| self.overrides.get_mut(at..))
            && after.last().is_some_and(|value| value.concerns(name))
        {
            after.rotate_right(1);
        }
    }

    fn push_int(&mut self, name: &str, mut value: u32) {
        match (name, u8::try_from(value)) {
            (DATA_CODING, Ok(value)) => return self.edit_data_coding(value),
            (REGISTERED_DELIVERY, Ok(0 | 1)) => return self.receipt = value == 1,
            (ESM_CLASS, _) if self.has_udh() && value & ESM_UDHI == 0 => {
                // The one way to send this text without a UDH.
                self.options.concat = ConcatMode::Payload;
                (self.options.locking_shift, self.options.single_shift) = (None, None);
            }
            (ESM_CLASS, _) if self.has_udh() => value &= !ESM_UDHI,
            _ => {}
        }
        self.overrides.push(Override::Int(name.into(), value));
    }

    fn set_bytes(&mut self, name: &str, octets: &[u8]) {
        let typed = || Value::Text(octets).string().unwrap_or_default().into_owned();
        match name {
            SOURCE_ADDR => self.from = typed(),
            DESTINATION_ADDR => self.to = typed(),
            _ => {}
        }
        self.override_in_place(name, |draft| {
            draft.overrides.push(Override::Bytes(name.into(), octets.to_vec()))
        });
    }

    fn remove_tlv(&mut self, tag: u16) {
        let was_overridden = self.overrides.iter().any(|value| value.tag() == Some(tag));
        self.overrides.retain(|value| value.tag() != Some(tag));
        match (tag, self.options.concat) {
            _ if was_overridden => {}
            (tlv::SAR_MSG_REF_NUM | tlv::SAR_TOTAL_SEGMENTS | tlv::SAR_SEGMENT_SEQNUM, concat) => {
                self.options.concat = if concat == ConcatMode::Sar { ConcatMode::Udh8 } else { concat };
            }
            (tlv::MESSAGE_PAYLOAD, ConcatMode::Payload) => self.options.concat = ConcatMode::Udh8,
            (tlv::DEST_ADDR_SUBUNIT, _) if self.options.class.is_some() => self.options.class = None,
            _ => self.overrides.push(Override::RemoveTlv(tag)),
        }
    }

    fn set_user_data(&mut self, name: &str, octets: &[u8]) -> bool {
        let holds = |part: &PduBuf, name| part.as_pdu().octets(name).unwrap_or_default() == octets;
        let parts = unchecked_parts(self).unwrap_or_default();
        if parts.first().is_some_and(|part| holds(part, name)) {
            return true;
        }
        if parts.len() > 1 {
            // One part's octets cannot stand for the whole text, but moving them can.
            return name == MESSAGE_PAYLOAD && self.move_to_payload(octets);
        }
        let Some(text) = self.text_of(octets, self.has_udh()) else { return false };
        let encoding = self.encoder().encoding();
        let mut edited = Self { text, ..self.clone() };
        // A shorter text may no longer need its alphabet, or message_payload. Both are to stay.
        if edited.encoder().encoding() != encoding {
            edited.options.encoding = encoding;
        }
        let has_payload = |part: &PduBuf| part.as_pdu().tlv(tlv::MESSAGE_PAYLOAD).is_some();
        if name == MESSAGE_PAYLOAD
            && parts.iter().any(has_payload)
            && !edited.only_part().as_ref().is_some_and(has_payload)
        {
            edited.overrides.push(Override::InPayload);
        }
        let is_exact = edited.only_part().is_some_and(|part| holds(&part, name));
        if is_exact {
            *self = edited;
        }
        is_exact
    }

    /// What would be typed to give this user data.
    fn text_of(&self, user_data: &[u8], has_udh: bool) -> Option<String> {
        let Some(charset) = self.encoder().charset else { return Some(hex::spaced(user_data)) };
        let text = text::read_as(user_data, Some(charset), has_udh).text?;
        Some(match self.options.line_ending {
            LineEnding::CrLf => text.replace("\r\n", "\n"),
            LineEnding::Cr => text.replace('\r', "\n"),
            LineEnding::AsTyped | LineEnding::Lf => text,
        })
    }

    /// The one that the text is written with.
    fn encoder(&self) -> Encoder {
        text::count(&self.text, &self.options).map_or_else(
            |_| Encoder::new(self.options.encoding, &self.options),
            |count| count.encoder(&self.options),
        )
    }

    fn has_udh(&self) -> bool {
        text::split(&self.text, &self.text_options(), 0)
            .is_ok_and(|split| split.parts.iter().any(text::Part::has_udh))
    }
}
