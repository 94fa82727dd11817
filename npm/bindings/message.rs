//! `count` and `compose`.

use serde::Serialize;
use serde_json::Value;
use smpp_workbench::compose::{self, Composed, Draft, Override};
use smpp_workbench::pdu::{FieldSpec, Kind, MAX_SEQUENCE_NUMBER, command, key, tlv};
use smpp_workbench::profile::Options;
use smpp_workbench::text::coding::Coding;
use smpp_workbench::text::{self, Class, ConcatMode, DefaultAlphabet, Encoding, Language, LineEnding};
use smpp_workbench::{Finding, hex};
use wasm_bindgen::prelude::*;

use super::arguments::{Arguments, integer, must_be, type_error};
use super::output::{findings_error, to_json};

/// What a message has beside the options of `count` and the fields of `submit_sm`.
const MESSAGE_PROPERTIES: [&str; 5] = ["from", "to", "text", "reference", key::SEQUENCE_NUMBER.name()];

/// The fields that `from`, `to` and `text` fill.
const FILLED_FIELDS: [(&str, &str); 4] = [
    (key::SOURCE_ADDR.name(), "from"),
    (key::DESTINATION_ADDR.name(), "to"),
    (key::SHORT_MESSAGE.name(), "text"),
    (key::MESSAGE_PAYLOAD.name(), "text"),
];

#[derive(Serialize)]
struct CountObject {
    encoding: Encoding,
    characters: usize,
    units: usize,
    remaining: usize,
    /// Each one's length in the caller's string, which counts UTF-16 code units, and its units.
    segments: Vec<(usize, usize)>,
}

#[wasm_bindgen]
pub fn count(text: &str, options: Option<String>) -> Result<String, JsValue> {
    let mut draft = Draft::default();
    if let Some(options) = options {
        let mut options = Arguments::parse("options", &options)?;
        take_options(&mut options, &mut draft)?;
        // A whole message may stand in for its options. Its ports take room.
        for name in [key::SOURCE_PORT.name(), key::DESTINATION_PORT.name(), "dest_port"] {
            let port = options.integer::<u16>(name, 0, 0xFFFF)?;
            draft.overrides.extend(port.map(|port| Override::Int(name.into(), port.into())));
        }
        options.refuse_rest("count", |name| MESSAGE_PROPERTIES.contains(&name) || is_field(name))?;
    }
    let count = text::count(text, &draft.text_options()).map_err(|error| {
        let argument = if matches!(error, text::Error::TablesNeedGsm { .. }) { "options" } else { "text" };
        findings_error(&[(&error).into()], |_| Some(argument.into()))
    })?;
    let text::Count { encoding, characters, units, remaining, segments, .. } = count;
    let segments = segments.into_iter().map(|it| (text[it.range].encode_utf16().count(), it.units)).collect();
    Ok(to_json(&CountObject { encoding, characters, units, remaining, segments }))
}

#[wasm_bindgen(js_name = compose)]
pub fn compose_pdus(message: &str, random_reference: u16) -> Result<Vec<js_sys::Uint8Array>, JsValue> {
    let composed = compose_message(Arguments::parse("message", message)?, random_reference)?;
    Ok(composed.parts.iter().map(|part| part.pdu.as_bytes().into()).collect())
}

/// Throws if the message has a property that it should not, or if a check finds an error.
pub(super) fn compose_message(mut message: Arguments, random_reference: u16) -> Result<Composed, JsValue> {
    let given: Vec<String> = message.names().map(Into::into).collect();
    let mut draft = Draft::default();
    let check_options = take_options(&mut message, &mut draft)?;
    let widest = if draft.options.concat == ConcatMode::Udh8 { 0xFF } else { 0xFFFF };
    let reference = message.integer("reference", 0, widest)?.unwrap_or(random_reference);
    if let Some(first) = message.integer(key::SEQUENCE_NUMBER.name(), 1, MAX_SEQUENCE_NUMBER.into())? {
        draft.overrides.push(Override::Int(key::SEQUENCE_NUMBER.name().into(), first));
    }
    draft.from = take_address(&mut message, "from", key::SOURCE_ADDR.name(), &mut draft.overrides)?;
    draft.to = take_address(&mut message, "to", key::DESTINATION_ADDR.name(), &mut draft.overrides)?;
    draft.text = take_text(&mut message)?;
    take_data_coding(&mut message, &mut draft)?;
    for (name, value) in message.take_rest() {
        draft.overrides.push(field_override(&message.label(&name), name, &value)?);
    }
    let composed = compose::compose(&draft, reference, &check_options);
    if composed.has_errors() {
        let cause = |finding: &Finding| property_behind(finding, &given).map(|name| message.label(name));
        return Err(findings_error(&composed.all_findings(), cause));
    }
    Ok(composed)
}

/// Which of the `given` properties filled the field that a finding is about.
fn property_behind<'a>(finding: &'a Finding, given: &[String]) -> Option<&'a str> {
    let field = finding.field.as_deref().filter(|_| finding.code != "text-options")?;
    let filler = FILLED_FIELDS.iter().find(|(name, _)| *name == field).map_or(field, |(_, filler)| filler);
    [field, filler].into_iter().find(|&name| given.iter().any(|property| property == name))
}

/// Without `encoding`, a data_coding chooses the alphabet. With it, composing checks one against the other.
fn take_data_coding(message: &mut Arguments, draft: &mut Draft) -> Result<(), JsValue> {
    let Some(data_coding) = message.integer(key::DATA_CODING.name(), 0, 0xFF)? else { return Ok(()) };
    if draft.options.class.is_some_and(|class| Coding::of(data_coding).class != Some(class)) {
        return Err(type_error(
            "message.class is not the class of message.data_coding. Give only one of them.",
        ));
    }
    match draft.options.encoding {
        Encoding::Auto => draft.set_data_coding(data_coding),
        _ => draft.overrides.push(Override::Int(key::DATA_CODING.name().into(), data_coding.into())),
    }
    Ok(())
}

/// Sets the draft's text options: the profile's, and over them the caller's.
fn take_options(arguments: &mut Arguments, draft: &mut Draft) -> Result<Options, JsValue> {
    let (check_options, _) = arguments.profile_and_version()?;
    if let Some(profile) = &check_options.profile {
        draft.adopt(profile);
    }
    let defaults = draft.options;
    let locking: Vec<_> =
        Language::ALL.iter().copied().filter(|language| language.has_locking_table()).collect();
    let options = &mut draft.options;
    options.encoding = arguments.choice("encoding", Encoding::ALL, Encoding::name)?.unwrap_or_default();
    options.concat =
        arguments.choice("concat", ConcatMode::ALL, ConcatMode::name)?.unwrap_or(defaults.concat);
    options.default_alphabet = arguments
        .choice("default_alphabet", DefaultAlphabet::ALL, DefaultAlphabet::name)?
        .unwrap_or(defaults.default_alphabet);
    options.locking_shift = arguments.choice("locking_shift", &locking, Language::name)?;
    options.single_shift = arguments.choice("single_shift", Language::ALL, Language::name)?;
    options.class = arguments.choice("class", Class::ALL, Class::name)?;
    options.line_ending =
        arguments.choice("line_ending", LineEnding::ALL, LineEnding::name)?.unwrap_or_default();
    options.single_size = arguments.integer("single_size", 2, 0xFFFF)?;
    options.part_size = arguments.integer("part_size", 2, 0xFFFF)?;
    Ok(check_options)
}

/// The address as typed. The field itself, if given, wins and is sent exactly as it is.
fn take_address(
    message: &mut Arguments,
    typed: &str,
    field: &str,
    overrides: &mut Vec<Override>,
) -> Result<String, JsValue> {
    let typed_address = message.string(typed)?;
    if let Some(exact) = message.string(field)? {
        overrides.push(Override::Bytes(field.into(), exact.clone().into_bytes()));
        return Ok(exact);
    }
    typed_address.ok_or_else(|| missing(message, typed))
}

fn take_text(message: &mut Arguments) -> Result<String, JsValue> {
    match message.string("text")? {
        Some(text) if !text.is_empty() && message.has(key::SHORT_MESSAGE.name()) => {
            Err(type_error("message.short_message would replace message.text. Give only one of them."))
        }
        Some(text) => Ok(text),
        None if message.has(key::SHORT_MESSAGE.name()) || message.has(key::MESSAGE_PAYLOAD.name()) => {
            Ok(String::new())
        }
        None => Err(missing(message, "text")),
    }
}

fn missing(message: &Arguments, name: &str) -> JsValue {
    type_error(&format!("{} must be a string, and is missing.", message.label(name)))
}

fn spec_of(name: &str) -> Option<&'static FieldSpec> {
    let body = command::by_id(command::SUBMIT_SM).map_or(&[][..], |command| command.body);
    body.iter().copied().find(|spec| spec.name == name).or_else(|| tlv::by_name(name))
}

fn is_field(name: &str) -> bool {
    spec_of(name).is_some() || tlv::tag_of(name).is_some()
}

/// Values are of the types that `decode` gives, and octets may also be bytes.
fn field_override(label: &str, name: String, value: &Value) -> Result<Override, JsValue> {
    match (spec_of(&name), tlv::tag_of(&name)) {
        (Some(spec), _) if spec.kind.is_derived() => {
            Err(type_error(&format!("{label} follows from the message, and cannot be set.")))
        }
        (Some(spec), _) if spec.is_integer_of_several_sizes() && (value.is_string() || value.is_array()) => {
            Ok(Override::Bytes(name, octets(label, value)?))
        }
        (Some(spec), _) if spec.kind == Kind::Int => {
            Ok(Override::Int(name, integer(label, value, 0, (1 << (8 * u32::from(spec.max.min(4)))) - 1)?))
        }
        (Some(spec), _) if matches!(spec.kind, Kind::Text | Kind::Time) => {
            let text = value.as_str().ok_or_else(|| must_be(label, "a string", value))?;
            Ok(Override::Bytes(name, text.into()))
        }
        (Some(_), _) => Ok(Override::Bytes(name, octets(label, value)?)),
        (None, Some(tag)) => Ok(Override::Tlv(tag, octets(label, value)?)),
        (None, None) => {
            Err(type_error(&format!("{label} is neither an option nor a field or TLV of submit_sm.")))
        }
    }
}

fn octets(label: &str, value: &Value) -> Result<Vec<u8>, JsValue> {
    let octets = match value {
        Value::String(digits) => hex::decode(digits).ok(),
        Value::Array(bytes) => bytes.iter().map(|byte| u8::try_from(byte.as_u64()?).ok()).collect(),
        _ => None,
    };
    octets.ok_or_else(|| must_be(label, "a Uint8Array or a string of hex digits", value))
}
