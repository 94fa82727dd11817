//! One row of a layout table.

use serde::{Deserialize, Serialize};

use super::{Subfield, Values, values};

/// A version of the specification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Version {
    /// SMPP 3.4.
    #[default]
    #[serde(rename = "3.4")]
    V34,
    /// SMPP 5.0.
    #[serde(rename = "5.0")]
    V50,
}

impl Version {
    /// `"3.4"` or `"5.0"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::V34 => "3.4",
            Self::V50 => "5.0",
        }
    }

    /// The reverse of [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::V34, Self::V50].into_iter().find(|version| version.name() == name)
    }

    /// The value of `interface_version` in a bind.
    pub fn interface_version(self) -> u8 {
        match self {
            Self::V34 => 0x34,
            Self::V50 => 0x50,
        }
    }

    /// The rules that apply to a peer that announces `value`.
    pub fn from_interface_version(value: u32) -> Self {
        if value == 0x50 { Self::V50 } else { Self::V34 }
    }
}

/// How a value is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Unsigned and big-endian, `max` octets wide.
    Int,
    /// ASCII that ends in a NUL.
    Text,
    /// A text that is empty or holds `YYMMDDhhmmsstnnp`.
    Time,
    /// Plain octets, whose length a TLV gives.
    Octets,
    /// `sm_length`, which follows from the message.
    MessageLength,
    /// `short_message`.
    Message,
    /// `number_of_dests`; the destinations follow.
    DestinationCount,
    /// `dest_flag`, which chooses the form of one destination.
    DestinationFlag,
    /// `no_unsuccess`; the failed destinations follow.
    FailureCount,
}

impl Kind {
    /// Whether the value is a number.
    pub fn is_integer(self) -> bool {
        !matches!(self, Self::Text | Self::Time | Self::Octets | Self::Message)
    }

    /// Whether the value follows from other fields, so that a form does not ask for it.
    pub fn is_derived(self) -> bool {
        self.is_integer() && self != Self::Int
    }
}

/// Fields that share a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// The four words of the header.
    Header,
    /// Credentials and message ids.
    Identity,
    /// The sender's address.
    Source,
    /// The recipients' addresses.
    Destination,
    /// Flags, times and codes.
    Options,
    /// The user data header.
    Udh,
    /// The user data.
    Message,
    /// Any TLV but `message_payload`.
    Tlv,
    /// Octets that belong to no field.
    Unparsed,
}

impl Group {
    /// In the order of a legend.
    pub const ALL: [Self; 9] = [
        Self::Header,
        Self::Identity,
        Self::Source,
        Self::Destination,
        Self::Options,
        Self::Udh,
        Self::Message,
        Self::Tlv,
        Self::Unparsed,
    ];

    /// The variant's name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Header => "header",
            Self::Identity => "identity",
            Self::Source => "source",
            Self::Destination => "destination",
            Self::Options => "options",
            Self::Udh => "udh",
            Self::Message => "message",
            Self::Tlv => "tlv",
            Self::Unparsed => "unparsed",
        }
    }
}

/// What the specification says of one mandatory field or TLV.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldSpec {
    /// The specification's name, such as `esm_class`.
    pub name: &'static str,
    /// One line, in plain words.
    pub meaning: &'static str,
    /// The fewest octets in the value. A text's NUL counts.
    pub min: u16,
    /// The most octets in the value. A text's NUL counts.
    pub max: u16,
    /// Set for a TLV.
    pub tag: Option<u16>,
    /// The first version that has it.
    pub since: Version,
    /// How its value is written.
    pub kind: Kind,
    /// The fields that it is shown with.
    pub group: Group,
    /// What its value stands for.
    pub values: Values,
    /// Whether one PDU may hold this TLV more than once.
    pub repeats: bool,
    pub(super) has_long_form: bool,
}

/// The vocabulary of the tables.
impl FieldSpec {
    /// As `self.name == name`. Names of one length mostly differ at their end, so that is compared first.
    #[inline(always)]
    pub(crate) fn is_named(&self, name: &str) -> bool {
        self.name.len() == name.len()
            && self.name.as_bytes().last() == name.as_bytes().last()
            && self.name == name
    }

    pub(super) const fn new(kind: Kind, min: u16, max: u16) -> Self {
        Self {
            name: "",
            meaning: "",
            min,
            max,
            tag: None,
            since: Version::V34,
            kind,
            group: Group::Tlv,
            values: Values::Any,
            repeats: false,
            has_long_form: false,
        }
    }

    pub(super) const fn of(self, values: Values) -> Self {
        Self { values, ..self }
    }

    pub(super) const fn group(self, group: Group) -> Self {
        Self { group, ..self }
    }

    pub(super) const fn at_least(self, min: u16) -> Self {
        Self { min, ..self }
    }

    pub(super) const fn repeating(self) -> Self {
        Self { repeats: true, ..self }
    }

    pub(super) const fn or_long_form(self) -> Self {
        Self { has_long_form: true, ..self }
    }

    pub(super) const fn v5(self) -> Self {
        Self { since: Version::V50, ..self }
    }

    /// The parts of the four octets that SMPP 5.0 allows in place of this integer, which are read as
    /// [`Value::Octets`](super::Value::Octets). Only `ms_validity` has such a form.
    #[inline]
    pub fn long_form(&self) -> Option<&'static [Subfield]> {
        self.has_long_form.then_some(values::TIMED_PHONE_VALIDITY)
    }

    /// Whether this is an integer that has several sizes. A number is written in `max` octets, so such a TLV can
    /// also be set to plain octets.
    pub fn is_integer_of_several_sizes(&self) -> bool {
        self.kind == Kind::Int && (self.min < self.max || self.long_form().is_some())
    }

    /// The type and limit in the specification's terms: "C-octet string, up to 15 characters".
    pub fn type_name(&self) -> String {
        let Self { min, max, .. } = *self;
        let size = match (min, max) {
            _ if self.long_form().is_some() => "1 octet, or 4 in SMPP 5.0".to_owned(),
            (1, 1) => "1 octet".to_owned(),
            _ if min == max => format!("{max} octets"),
            _ => format!("{min} to {max} octets"),
        };
        match self.kind {
            Kind::Text => format!("C-octet string, up to {} characters", max.saturating_sub(1)),
            Kind::Time => "C-octet string, empty or 16 characters".to_owned(),
            Kind::Octets | Kind::Message => format!("octet string, {size}"),
            _ => format!("integer, {size}"),
        }
    }
}

pub(super) const fn int(width: u16) -> FieldSpec {
    FieldSpec::new(Kind::Int, width, width)
}

pub(super) const fn text(max: u16) -> FieldSpec {
    FieldSpec::new(Kind::Text, 1, max)
}

pub(super) const fn time() -> FieldSpec {
    FieldSpec::new(Kind::Time, 1, 17)
}

pub(super) const fn octets(min: u16, max: u16) -> FieldSpec {
    FieldSpec::new(Kind::Octets, min, max)
}
