//! What the user has typed and chosen.

use serde::{Deserialize, Serialize};

use super::build::unchecked_parts;
use crate::finding::Edit;
use crate::hex;
use crate::pdu::values::ESM_UDHI;
use crate::pdu::{Pdu, PduBuf, Value, tlv};
use crate::profile::Profile;
use crate::text::coding::{Alphabet, Coding};
use crate::text::encoder::Encoder;
use crate::text::{self, Charset, ConcatMode, Encoding};

/// A message before it becomes PDUs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Draft {
    pub from: String,
    pub to: String,
    pub text: String,
    pub options: text::Options,
    /// Whether to ask for a delivery receipt.
    pub receipt: bool,
    /// Applied to every part, in order, after all else.
    pub overrides: Vec<Override>,
}

/// A value that takes the place of the one that composing would give.
///
/// One for `source_addr` or `destination_addr` means "exactly as typed", and holds only while `from` or
/// `to` equals it. `esm_class` keeps the UDHI bit that a part needs, and `sequence_number` counts up from
/// part to part.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Override {
    /// A field or TLV, by its name in the specification.
    Int(String, u32),
    /// A C string without its NUL, or plain octets.
    Bytes(String, Vec<u8>),
    /// Adds a TLV, even if one with this tag is there.
    Tlv(u16, Vec<u8>),
    RemoveTlv(u16),
}

impl Override {
    fn name(&self) -> Option<&str> {
        match self {
            Self::Int(name, _) | Self::Bytes(name, _) => Some(name),
            Self::Tlv(..) | Self::RemoveTlv(_) => None,
        }
    }

    fn tag(&self) -> Option<u16> {
        match self {
            Self::Int(name, _) | Self::Bytes(name, _) => tlv::tag_of(name),
            Self::Tlv(tag, _) | Self::RemoveTlv(tag) => Some(*tag),
        }
    }

    fn concerns(&self, name: &str) -> bool {
        self.name() == Some(name) || self.tag().is_some_and(|tag| tlv::tag_of(name) == Some(tag))
    }
}

impl Draft {
    pub fn new(from: impl Into<String>, to: impl Into<String>, text: impl Into<String>) -> Self {
        Self { from: from.into(), to: to.into(), text: text.into(), ..Self::default() }
    }

    /// Takes a provider's defaults for the choices that a draft holds.
    pub fn adopt(&mut self, profile: &Profile) {
        self.options.default_alphabet = profile.default_alphabet;
        self.options.concat = profile.long_messages;
        self.receipt &= profile.receipts;
    }

    /// Lets a field or TLV follow from the rest of the draft again.
    #[doc(hidden)]
    pub fn reset(&mut self, name: &str) {
        self.overrides.retain(|value| !value.concerns(name));
    }

    /// Sets `data_coding`, and the alphabet and class to match, so that the text is written as labelled.
    pub fn set_data_coding(&mut self, value: u8) {
        let coding = Coding::of(value);
        let is_latin9 = self.options.encoding == Encoding::Latin9;
        self.options.class = coding.class;
        self.options.encoding = match coding.alphabet {
            Alphabet::SmscDefault | Alphabet::Gsm7 => Encoding::Gsm7,
            Alphabet::Text(Charset::Ucs2) => Encoding::Ucs2,
            Alphabet::Text(Charset::Ascii) => Encoding::Ascii,
            Alphabet::Text(Charset::Latin1) if is_latin9 => Encoding::Latin9,
            Alphabet::Text(Charset::Latin1) => Encoding::Latin1,
            Alphabet::Text(Charset::Cyrillic) => Encoding::Cyrillic,
            Alphabet::Text(Charset::Hebrew) => Encoding::Hebrew,
            Alphabet::Binary | Alphabet::Pictogram => Encoding::Binary,
            Alphabet::Text(_) => self.options.encoding,
        };
        self.reset("data_coding");
        if Encoder::new(self.options.encoding, &self.options).data_coding(&self.options) != value {
            self.overrides.push(Override::Int("data_coding".into(), value.into()));
        }
    }

    /// Applies a fix that was worked out for one part to the whole draft.
    #[doc(hidden)]
    pub fn apply_fix(&mut self, edits: &[Edit]) -> bool {
        // Such a fix brings that part's octets anew, but a draft rewrites all of its text by itself.
        let rewrites = edits.iter().any(
            |edit| matches!(edit, Edit::SetInt(name, _) if name == "data_coding" || name == "esm_class"),
        );
        let is_user_data = |edit: &Edit| match edit {
            Edit::SetBytes(name, _) => name == "short_message" || name == "message_payload",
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
    #[doc(hidden)]
    pub fn apply(&mut self, edit: &Edit) -> bool {
        match edit {
            Edit::SetInt(name, value) => self.set_int(name, *value),
            Edit::SetBytes(name, octets) => match name.as_ref() {
                "short_message" | "message_payload" => return self.set_user_data(name, octets),
                _ => self.set_bytes(name, octets),
            },
            Edit::RemoveTlv(tag) => self.remove_tlv(*tag),
        }
        true
    }

    /// The draft that composes to exactly this PDU, its sequence number apart. There is none for one part
    /// of a long message, for a malformed PDU, or for another command than `submit_sm`.
    #[doc(hidden)]
    pub fn from_pdu(pdu: Pdu) -> Option<Self> {
        let mut draft = Self::default();
        let mut wanted = PduBuf::from_bytes(pdu.bytes().to_vec());
        wanted.set_sequence_number(1);
        draft.set_data_coding(u8::try_from(pdu.int("data_coding")?).ok()?);
        let user_data = pdu.user_data()?;
        if user_data.tag.is_some() {
            draft.options.concat = ConcatMode::Payload;
        }
        draft.text = draft.text_of(user_data.value.octets()?, pdu.int("esm_class")? & ESM_UDHI != 0)?;
        for name in ["source_addr", "destination_addr"] {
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
        let mut parts = unchecked_parts(self);
        parts.pop().filter(|_| parts.is_empty())
    }

    fn set_int(&mut self, name: &str, mut value: u32) {
        self.reset(name);
        match (name, u8::try_from(value)) {
            ("data_coding", Ok(value)) => return self.set_data_coding(value),
            ("registered_delivery", Ok(0 | 1)) => return self.receipt = value == 1,
            ("esm_class", _) if self.has_udh() && value & ESM_UDHI == 0 => {
                // The one way to send this text without a UDH.
                self.options.concat = ConcatMode::Payload;
                (self.options.locking_shift, self.options.single_shift) = (None, None);
            }
            ("esm_class", _) if self.has_udh() => value &= !ESM_UDHI,
            _ => {}
        }
        self.overrides.push(Override::Int(name.into(), value));
    }

    fn set_bytes(&mut self, name: &str, octets: &[u8]) {
        let typed = || Value::Text(octets).string().unwrap_or_default().into_owned();
        match name {
            "source_addr" => self.from = typed(),
            "destination_addr" => self.to = typed(),
            _ => {}
        }
        self.reset(name);
        self.overrides.push(Override::Bytes(name.into(), octets.to_vec()));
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
        let parts = unchecked_parts(self);
        if parts.first().is_some_and(|part| holds(part, name)) {
            return true;
        }
        if parts.len() > 1 {
            // One part's octets cannot stand for the whole text, but moving them can.
            let is_move = name == "message_payload" && parts.iter().any(|part| holds(part, "short_message"));
            if is_move {
                self.options.concat = ConcatMode::Payload;
            }
            return is_move;
        }
        let Some(text) = self.text_of(octets, self.has_udh()) else { return false };
        let edited = Self { text, ..self.clone() };
        let is_exact = edited.only_part().is_some_and(|part| holds(&part, name));
        if is_exact {
            *self = edited;
        }
        is_exact
    }

    /// What would be typed to give this user data.
    fn text_of(&self, user_data: &[u8], has_udh: bool) -> Option<String> {
        match Encoder::new(self.options.encoding, &self.options).charset {
            None => Some(hex::spaced(user_data)),
            charset => text::read_as(user_data, charset, has_udh).text,
        }
    }

    fn has_udh(&self) -> bool {
        text::split(&self.text, &self.options, 0)
            .is_ok_and(|split| split.parts.iter().any(text::Part::has_udh))
    }
}
