//! The field table.

use super::meaning::{self, quoted, short_hex, text_or_hex};
use smpp_workbench::check::Options;
use smpp_workbench::message::Content;
use smpp_workbench::pdu::tlv::{Custom, CustomKind};
use smpp_workbench::pdu::{Field, FieldSpec, Group, Kind, Pdu, Value, Values, secret_range};

/// One line of the field table. The rows of a PDU cover each of its octets once.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The specification's name, the user's for their own TLV, or `udh`.
    pub name: String,
    pub offset: usize,
    pub length: usize,
    pub group: Group,
    pub value: String,
    pub meaning: String,
    /// Whether it may show some of a password. Pass a masked PDU to hide that.
    pub secret: bool,
    pub spec: &'static FieldSpec,
}

pub fn rows(pdu: Pdu, options: &Options) -> Vec<Row> {
    let secret = secret_range(pdu).unwrap_or(0..0);
    let message = pdu.user_data().zip(Content::of(pdu, options));
    let mut rows = Vec::new();
    for field in pdu.fields() {
        let row = Row {
            name: field.name().into_owned(),
            offset: field.offset,
            length: field.raw.len(),
            group: field.spec.group,
            value: value(&field),
            meaning: describe(&field, pdu, options).unwrap_or_else(|| field.spec.meaning.to_owned()),
            secret: field.offset < secret.end && secret.start < field.range().end,
            spec: field.spec,
        };
        match (&message, field.tag.filter(|_| field.is_unknown_tlv()).and_then(|tag| options.custom_tlv(tag)))
        {
            (Some((user_data, content)), _) if *user_data == field => {
                push_message(&mut rows, row, &field, content)
            }
            (_, Some(custom)) => rows.push(as_custom(row, &field, custom)),
            _ => rows.push(row),
        }
    }
    rows
}

fn value(field: &Field) -> String {
    match (field.value, field.spec.values) {
        (Value::Int(value), Values::Command | Values::Status) => format!("0x{value:08X}"),
        (Value::Int(value), Values::Bits(_) | Values::DataCoding | Values::InterfaceVersion) => {
            format!("0x{value:02X}")
        }
        (Value::Int(value), _) => value.to_string(),
        (Value::Text(_), _) => quoted(&field.value.string().unwrap_or_default()),
        (Value::Octets(octets), _) => short_hex(octets),
    }
}

fn describe(field: &Field, pdu: Pdu, options: &Options) -> Option<String> {
    let spec = field.spec;
    match (field.value, spec.values) {
        (Value::Int(0), Values::Status) if !pdu.is_response() => Some("always 0 in a request".to_owned()),
        (Value::Int(code), _) if spec.name == "error_code" => {
            Some(options.profile.as_ref()?.error_meaning(&code.to_string())?.to_owned())
        }
        (Value::Int(value), Values::Codes(_) | Values::Known(_) | Values::Seconds)
            if field.tag.is_some() && spec.name != "message_state" =>
        {
            Some(format!("{}: {}", spec.meaning, meaning::integer(spec, value)?))
        }
        (Value::Int(value), _) => meaning::integer(spec, value),
        (Value::Text(text), _) if spec.kind == Kind::Time => meaning::time(text, pdu.is_response()),
        (Value::Octets(octets), Values::Subfields(parts)) => meaning::parts(parts, octets),
        (Value::Octets(octets @ [_, _, _, _]), _) if spec.kind == Kind::Int => {
            meaning::parts(spec.long_form()?, octets)
        }
        (Value::Octets(octets @ [_, ..]), _) if field.is_unknown_tlv() => {
            let text = octets.strip_suffix(&[0]).unwrap_or(octets);
            let guess = match octets.len() {
                _ if text.len() > 1 && text.iter().all(|c| (b' '..=b'~').contains(c)) => {
                    format!("as text, {}", text_or_hex(text))
                }
                ..=4 => format!("as a number, {}", meaning::big_endian(octets)),
                _ => return None,
            };
            Some(format!("not a standard TLV; {guess}"))
        }
        _ => None,
    }
}

fn as_custom(row: Row, field: &Field, custom: &Custom) -> Row {
    let octets = field.value.octets().unwrap_or_default();
    let value = match custom.kind {
        CustomKind::Integer if (1..=8).contains(&octets.len()) => {
            octets.iter().fold(0u64, |value, &octet| value << 8 | u64::from(octet)).to_string()
        }
        CustomKind::Text => text_or_hex(octets.strip_suffix(&[0]).unwrap_or(octets)),
        _ => row.value,
    };
    Row {
        name: custom.name.clone(),
        value,
        meaning: format!("the provider's TLV 0x{:04X}", custom.tag),
        ..row
    }
}

/// A UDH gets a row of its own, between a TLV's tag and length and the text.
fn push_message(rows: &mut Vec<Row>, mut row: Row, field: &Field, content: &Content) {
    if let Some(udh) = content.udh.filter(|udh| !udh.bytes().is_empty()) {
        let (offset, length) = (field.value_offset(), udh.bytes().len());
        if field.tag.is_some() {
            let value = short_hex(field.raw.get(..4).unwrap_or_default());
            rows.push(Row {
                length: 4,
                group: Group::Tlv,
                value,
                meaning: "its tag and length".to_owned(),
                ..row.clone()
            });
        }
        let (value, meaning) = (short_hex(udh.bytes()), udh.describe());
        rows.push(Row {
            name: "udh".to_owned(),
            offset,
            length,
            group: Group::Udh,
            value,
            meaning,
            ..row.clone()
        });
        (row.offset, row.length) = (offset + length, content.body.len());
    }
    row.value = content.text.as_deref().map_or_else(|| short_hex(content.body), quoted);
    row.meaning = match (&content.receipt, content.charset) {
        (Some(receipt), _) => receipt.describe(),
        (None, Some(charset)) => format!("the text, in {}", charset.label()),
        (None, None) => "binary data".to_owned(),
    };
    rows.push(row);
}

/// The octets of a field that a log leaves out only keep its place, so their value is not shown.
pub fn mark_unknown(rows: &mut [Row], unknown: &[impl AsRef<str>]) {
    for row in rows.iter_mut().filter(|row| unknown.iter().any(|name| name.as_ref() == row.name)) {
        (row.value, row.meaning) = ("unknown".into(), "The input does not give this field.".into());
    }
}
