//! The profile file. Each value is checked as it is read, so that a fault is reported with its line.

use std::fmt;

use serde::de::{self, Deserializer, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use super::{FieldRule, Profile, plain_cause};
use crate::finding::{Edit, Severity};
use crate::pdu::{Kind, PduBuf, Value, Version, command, key, status, tlv};
use crate::receipt::IdRule;

/// A longer profile file is refused.
pub const MAX_FILE_BYTES: usize = 1 << 20;
/// It rises with each release that adds keys. A new key's default is the behaviour without it, so an older file needs
/// no migration.
const FORMAT: u32 = 2;

/// Why a profile file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("Line {line}: {message}")]
#[non_exhaustive]
pub struct ProfileError {
    /// Counted from 1.
    pub line: usize,
    /// What was expected there, as a sentence.
    pub message: String,
}

impl Profile {
    /// Reads a profile file.
    pub fn from_json(text: &str) -> Result<Self, ProfileError> {
        let refuse = |message: &str| Err(ProfileError { line: 1, message: message.to_owned() });
        if text.len() > MAX_FILE_BYTES {
            return refuse("A profile holds at most 1 MB, and this file is larger.");
        }
        let text = text.trim_start_matches('\u{FEFF}');
        if !text.trim_start().starts_with('{') {
            return refuse("A profile is a JSON object, and begins with {.");
        }
        let mut profile: Self = serde_json::from_str(text)
            .map_err(|error| ProfileError { line: error.line().max(1), message: plain_cause(&error) })?;
        if profile.format == Format::MISSING {
            return refuse("Expected \"format\": 2. Is this a profile?");
        }
        if profile.name.trim().is_empty() {
            return refuse("The profile needs a \"name\".");
        }
        if profile.title.is_empty() {
            profile.title.clone_from(&profile.name);
        }
        Ok(profile)
    }

    /// The profile as a file, with every key written out.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Format(u32);

impl Format {
    pub(super) const MISSING: Self = Self(0);
}

impl Serialize for Format {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(FORMAT)
    }
}

impl<'de> Deserialize<'de> for Format {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        checked(deserializer, |setting| match setting {
            Setting::Int(1..=FORMAT) => Ok(Self(FORMAT)),
            other @ Setting::Int(_) => Err(format!(
                "this version reads formats 1 to {FORMAT}, and the profile has format {other}; it may be newer"
            )),
            other => Err(format!("expected the number {FORMAT}, and found {other}")),
        })
    }
}

/// Serde's own reader says only "expected value" of a version without its quotes.
pub(super) fn version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Version, D::Error> {
    checked(deserializer, |setting| {
        let found = if let Setting::Text(name) = &setting { Version::from_name(name) } else { None };
        found.ok_or_else(|| format!("expected \"3.4\" or \"5.0\", and found {setting}"))
    })
}

pub(super) fn positive<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u32>, D::Error> {
    checked(deserializer, |setting| match setting {
        Setting::Null => Ok(None),
        Setting::Int(number @ 1..) => Ok(Some(number)),
        other => Err(format!("expected null or a number from 1, and found {other}")),
    })
}

/// A `command_status` other than 0, by its name or number.
pub(super) fn read_error_status<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    checked(deserializer, |setting| {
        let code = match &setting {
            Setting::Int(code) => Some(*code),
            Setting::Text(name) => status::by_name(name).map(|status| status.code),
            Setting::Null => None,
        };
        code.filter(|&code| code != status::ESME_ROK).ok_or_else(|| {
            format!("expected an error's name or number, such as \"ESME_RSYSERR\" or 8, and found {setting}")
        })
    })
}

pub(super) fn write_status<S: Serializer>(code: &u32, serializer: S) -> Result<S::Ok, S::Error> {
    status::by_code(*code)
        .map_or(Setting::Int(*code), |it| Setting::Text(it.name.into()))
        .serialize(serializer)
}

/// A value for a field. JSON's `null` is SMPP's NULL: zero, or empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Setting {
    Null,
    Int(u32),
    Text(String),
}

impl Setting {
    pub(super) fn is(&self, value: Value) -> bool {
        match (self, value) {
            (Self::Null, value) => value.int() == Some(0) || value.octets() == Some(&[]),
            (Self::Int(wanted), value) => value.int() == Some(*wanted),
            (Self::Text(wanted), value) => value.octets() == Some(wanted.as_bytes()),
        }
    }

    pub(super) fn is_null(&self) -> bool {
        self.is(Value::Int(0)) || self.is(Value::Text(&[]))
    }

    pub(super) fn edit(&self, field: &str) -> Edit {
        let mut specs = command::ALL.iter().flat_map(|command| command.body.iter().copied()).chain(tlv::ALL);
        let name = field.to_owned().into();
        match self {
            Self::Null if specs.any(|spec| spec.name == field && spec.kind == Kind::Int) => {
                Edit::SetInt(name, 0)
            }
            Self::Null => Edit::SetBytes(name, Vec::new()),
            Self::Int(number) => Edit::SetInt(name, *number),
            Self::Text(text) => Edit::SetBytes(name, text.clone().into_bytes()),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("NULL"),
            Self::Int(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "\"{text}\""),
        }
    }
}

impl Serialize for Setting {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Int(number) => serializer.serialize_u32(*number),
            Self::Text(text) => serializer.serialize_str(text),
        }
    }
}

impl<'de> Deserialize<'de> for Setting {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        checked(deserializer, Ok)
    }
}

/// Reads one plain value and converts it inside the visitor, where the parser still stands on its line.
fn checked<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    convert: fn(Setting) -> Result<T, String>,
) -> Result<T, D::Error> {
    let mut converted = None;
    deserializer
        .deserialize_any(Plain(&mut |setting| convert(setting).map(|value| converted = Some(value))))?;
    converted.ok_or_else(|| de::Error::custom("expected a value"))
}

/// Not generic, so that the page holds one copy of the parser for all of its uses.
struct Plain<'a>(&'a mut dyn FnMut(Setting) -> Result<(), String>);

impl Visitor<'_> for Plain<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number, a string or null")
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.0(Setting::Null).map_err(E::custom)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<(), E> {
        let number = u32::try_from(number).map_err(|_| "the number is too large".to_owned());
        number.and_then(|number| self.0(Setting::Int(number))).map_err(E::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.0(Setting::Text(text.to_owned())).map_err(E::custom)
    }
}

/// Implements serde for a type that is written as a name.
macro_rules! named {
    ($type:ty, $expected:literal, $read:expr, $write:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let write: fn(&Self) -> &str = $write;
                serializer.serialize_str(write(self))
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                checked(deserializer, |setting| {
                    let read: fn(&str) -> Option<Self> = $read;
                    let found = if let Setting::Text(name) = &setting { read(name) } else { None };
                    found.ok_or_else(|| format!("expected {}, and found {setting}", $expected))
                })
            }
        }
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct CommandName(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct FieldName(pub String);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct TlvName(pub String);

named!(
    CommandName,
    "a command such as \"submit_sm\"",
    |name| command::by_name(name).map(|command| Self(command.id)),
    |this| command::name(this.0)
);
named!(
    FieldName,
    "a field such as \"source_addr\" or \"tlv_0x1454\"",
    |name| {
        let mut specs = command::ALL.iter().flat_map(|command| command.body);
        let is_known = specs.any(|spec| spec.name == name) || tlv::tag_of(name).is_some();
        let name = tlv::by_name(name).map_or(name, |spec| spec.name);
        // A finding quotes the value that it objects to.
        (is_known && name != key::PASSWORD.name()).then(|| Self(name.to_owned()))
    },
    |this| &this.0
);
named!(
    TlvName,
    "a TLV such as \"message_payload\" or \"tlv_0x1454\"",
    |name| tlv::tag_of(name).map(|_| Self(name.to_owned())),
    |this| &this.0
);
named!(IdRule, "\"exact\", \"hex to decimal\" or \"decimal to hex\"", IdRule::from_name, |this| this.name());

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenRule {
    commands: Vec<CommandName>,
    fields: Vec<FieldName>,
    #[serde(default)]
    one_of: Vec<Setting>,
    #[serde(default, deserialize_with = "present")]
    default: Option<Setting>,
    #[serde(default, deserialize_with = "severity")]
    severity: Option<Severity>,
}

fn severity<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Severity>, D::Error> {
    checked(deserializer, |setting| match &setting {
        Setting::Text(name) if name == "error" => Ok(Some(Severity::Error)),
        Setting::Text(name) if name == "warning" => Ok(Some(Severity::Warning)),
        _ => Err(format!("expected \"error\" or \"warning\", and found {setting}")),
    })
}

/// Tells `"default": null` from no default.
fn present<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Setting>, D::Error> {
    checked(deserializer, |setting| Ok(Some(setting)))
}

impl<'de> Deserialize<'de> for FieldRule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Rule;

        impl<'de> Visitor<'de> for Rule {
            type Value = FieldRule;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a rule in braces")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<FieldRule, A::Error> {
                WrittenRule::deserialize(de::value::MapAccessDeserializer::new(map))?
                    .check()
                    .map_err(de::Error::custom)
            }
        }

        deserializer.deserialize_map(Rule)
    }
}

impl WrittenRule {
    /// Far more than a real rule has. Every value is tried on every field of every command.
    const MAX_TRIALS: usize = 4096;

    fn check(self) -> Result<FieldRule, String> {
        let Self { commands, fields, one_of, default, severity } = self;
        let values = one_of.len() + usize::from(default.is_some());
        match commands.len().saturating_mul(fields.len()).saturating_mul(values) {
            0 => return Err("a rule needs commands, fields, and one_of or default".to_owned()),
            1..=Self::MAX_TRIALS => {}
            _ => return Err("the rule that ends here is too large; split it".to_owned()),
        }
        if default.as_ref().is_some_and(|default| !one_of.is_empty() && !one_of.contains(default)) {
            return Err("in the rule that ends here, the default is missing from one_of".to_owned());
        }
        for command in &commands {
            let mut pdu = PduBuf::new(command.0);
            for field in &fields {
                for setting in one_of.iter().chain(&default) {
                    pdu.apply(&setting.edit(&field.0)).map_err(|error| {
                        format!("in the rule that ends here, {}", error.to_string().trim_end_matches('.'))
                    })?;
                }
            }
        }
        Ok(FieldRule { commands, fields, one_of, default, severity })
    }
}
