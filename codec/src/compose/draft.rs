//! What the user has typed and chosen.

use serde::{Deserialize, Serialize};

use crate::pdu::key::{self, Fits, Key};
use crate::pdu::values::ESM_UDHI;
use crate::pdu::{Value, tlv};
use crate::profile::Profile;
use crate::text::coding::{Alphabet, Coding};
use crate::text::{self, Charset, Encoder, Encoding};

/// A message before it becomes PDUs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Draft {
    /// The sender as typed: a number, a short code or a name.
    pub from: String,
    /// The recipient as typed, in any usual notation.
    pub to: String,
    /// The message, or hex digits if the encoding is binary.
    pub text: String,
    /// How the text is encoded and split.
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
///
/// A `destination_port` that is set by name takes its room in every part. Where the text needs a UDH, both ports go
/// there, since SMPP forbids their TLVs beside one. [`Tlv`](Self::Tlv) is always written as it is.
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
    /// Removes every TLV with this tag.
    RemoveTlv(u16),
    /// Moves the user data to `message_payload`, even where `short_message` would hold it.
    InPayload,
}

impl Override {
    /// Sets a field or TLV by its typed key.
    ///
    /// ```
    /// use smpp_workbench::compose::{Draft, Override};
    /// use smpp_workbench::pdu::key;
    ///
    /// let mut draft = Draft::new("Parcels", "+44 7700 900123", "Your code is 4711");
    /// draft.overrides.push(Override::field(key::VALIDITY_PERIOD, "000000000500000R"));
    /// ```
    pub fn field<'v, T>(key: Key<T>, value: impl Fits<'v, T>) -> Self {
        match value.into() {
            Value::Int(number) => Self::Int(key.name().into(), number),
            Value::Text(octets) | Value::Octets(octets) => Self::Bytes(key.name().into(), octets.to_vec()),
        }
    }

    pub(super) fn name(&self) -> Option<&str> {
        match self {
            Self::Int(name, _) | Self::Bytes(name, _) => Some(name),
            Self::Tlv(..) | Self::RemoveTlv(_) | Self::InPayload => None,
        }
    }

    pub(super) fn tag(&self) -> Option<u16> {
        match self {
            Self::Int(name, _) | Self::Bytes(name, _) => tlv::tag_of(name),
            Self::Tlv(tag, _) | Self::RemoveTlv(tag) => Some(*tag),
            Self::InPayload => Some(tlv::MESSAGE_PAYLOAD),
        }
    }

    pub(super) fn is_named_port(&self) -> bool {
        matches!(self, Self::Int(..)) && matches!(self.tag(), Some(tlv::SOURCE_PORT | tlv::DESTINATION_PORT))
    }

    pub(super) fn concerns(&self, name: &str) -> bool {
        self.name() == Some(name) || self.tag().is_some_and(|tag| tlv::tag_of(name) == Some(tag))
    }
}

impl Draft {
    /// A draft with the default options, which asks for no receipt.
    pub fn new(from: impl Into<String>, to: impl Into<String>, text: impl Into<String>) -> Self {
        Self { from: from.into(), to: to.into(), text: text.into(), ..Self::default() }
    }

    /// `options`, with the room that the draft's ports take. Count or split the text with these.
    pub fn text_options(&self) -> text::Options {
        text::Options { ports: self.named_ports(), ..self.options }
    }

    /// The destination port, and the source port or else 0. `None` if the user writes the user data or its UDH.
    fn named_ports(&self) -> Option<[u16; 2]> {
        let port = |tag| match self.overrides.iter().rfind(|value| value.tag() == Some(tag)) {
            Some(Override::Int(_, port)) => Some(u16::try_from(*port).ok()),
            other => other.map(|_| None),
        };
        let ports = [port(tlv::DESTINATION_PORT)??, port(tlv::SOURCE_PORT).unwrap_or(Some(0))?];
        let is_user_data = |value: &Override| {
            value
                .name()
                .is_some_and(|name| name == key::SHORT_MESSAGE.name() || name == key::MESSAGE_PAYLOAD.name())
        };
        (!self.has_own_udh() && !self.overrides.iter().any(is_user_data)).then_some(ports)
    }

    /// Whether the user says that the binary data starts with a UDH.
    pub(super) fn has_own_udh(&self) -> bool {
        let sets_udhi = |value: &Override| matches!(value, Override::Int(name, bits) if name == key::ESM_CLASS.name() && bits & ESM_UDHI != 0);
        self.options.encoding == Encoding::Binary && self.overrides.iter().any(sets_udhi)
    }

    /// Takes a provider's defaults for the choices that a draft holds.
    pub fn adopt(&mut self, profile: &Profile) {
        self.options.default_alphabet = profile.default_alphabet;
        self.options.concat = profile.long_messages;
        self.receipt &= profile.receipts;
    }

    /// Removes the overrides of a field or TLV, so that it follows from the rest of the draft again.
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
        self.reset(key::DATA_CODING.name());
        if Encoder::new(self.options.encoding, &self.options).data_coding(&self.options) != value {
            self.overrides.push(Override::field(key::DATA_CODING, value));
        }
    }
}
