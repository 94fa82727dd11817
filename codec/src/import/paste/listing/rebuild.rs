//! From a list of fields to the PDU's bytes.

use super::Listing;
use super::pairs::{self, Value};
use crate::import::paste::collect::Collector;
use crate::import::rules;
use crate::pdu::{Command, FieldSpec, Header, PduBuf, command, status, tlv};

const UCS2: u32 = 8;

pub fn finish<'a>(listing: &Listing<'a>, collector: &mut Collector<'a, '_>) {
    let Some(command) = command_of(listing) else { return };
    let mut doubts = Vec::new();
    let Some(pdu) = build(listing, command, &mut doubts) else { return };
    collector.take_rebuilt(pdu.as_bytes(), listing.offset, listing.context, &listing.lines);
    if !doubts.is_empty() {
        let line = listing.lines.first().copied().unwrap_or_default();
        let message =
            format!("The {} rebuilt from line {line} is not exact: {}.", command.name, doubts.join("; "));
        collector.import.report(rules::REBUILT_DIFFERS.at(listing.offset..listing.offset + 1, message));
    }
}

/// `submit_sm`, `SubmitSm` and `CommandId.submit_sm` are one name.
fn last_part(value: &Value) -> Option<&[u8]> {
    value.bytes()?.rsplit(|&byte| byte == b'.').next()
}

fn command_of(listing: &Listing) -> Option<&'static Command> {
    ["command_id", "command"].into_iter().filter_map(|name| listing.get(name)).find_map(|value| {
        let name = pairs::fold(last_part(value)?);
        let by_name = || command::ALL.iter().find(|command| pairs::fold(command.name.as_bytes()) == name);
        value.int().and_then(command::by_id).or_else(by_name)
    })
}

/// `None` for a line that only mentions a PDU.
fn build(listing: &Listing, command: &'static Command, doubts: &mut Vec<String>) -> Option<PduBuf> {
    let named_status =
        |value| status::by_name(str::from_utf8(last_part(value)?).ok()?).map(|status| status.code);
    let command_status =
        listing.get("command_status").map_or(Some(0), |value| value.int().or_else(|| named_status(value)));
    let sequence_number = listing.get("sequence_number").and_then(Value::int);
    let has_value =
        |spec: &&FieldSpec| listing.get(spec.name).is_some_and(|value| value.bytes() != Some(&[]));
    let lists_body = command.body.iter().any(|spec| listing.get(spec.name).is_some());
    let listed_length = listing.get("command_length").and_then(Value::int).filter(|&length| length > 0);
    let is_refusal =
        command.is_response() && command_status != Some(0) && !command.body.iter().any(has_value);
    let is_bare = listed_length.map_or(is_refusal || command.body.is_empty(), |length| length == 16);
    if !lists_body && !(sequence_number.is_some() && (is_bare || command.id == command::DELIVER_SM_RESP)) {
        return None;
    }

    let header = Header { command_length: 16, command_id: command.id, ..Header::default() };
    let mut pdu =
        if is_bare { PduBuf::from_bytes(header.to_bytes().to_vec()) } else { PduBuf::new(command.id) };
    pdu.set_command_status(command_status.unwrap_or(status::ESME_RUNKNOWNERR));
    pdu.set_sequence_number(sequence_number.unwrap_or(1));
    let mut unread: Vec<&str> = command_status.is_none().then_some("command_status").into_iter().collect();
    for (name, value) in &listing.fields {
        let (name, value) = match *name {
            "message" if matches!(listing.get("short_message"), Some(Value::Nested)) => {
                ("short_message", &encoded(listing, value))
            }
            "short_message" if matches!(value, Value::Nested) && listing.get("message").is_some() => continue,
            name => (name, value),
        };
        let spec = command.body.iter().copied().find(|spec| spec.name == name).or_else(|| tlv::by_name(name));
        let is_absent = |spec: &FieldSpec| (is_bare || spec.tag.is_some()) && matches!(value, Value::Null);
        if spec
            .filter(|spec| !is_absent(spec) && !is_bare)
            .is_some_and(|spec| set(&mut pdu, spec, value).is_none())
        {
            unread.push(name);
        }
    }
    for (tag, value) in &listing.raw_tlvs {
        unread.extend(pdu.push_tlv(*tag, value).err().map(|_| "a TLV"));
    }

    if !unread.is_empty() {
        doubts.push(format!("the value of {} could not be read, and a default stands in", unread.join(", ")));
    }
    if !listing.unknown.is_empty() {
        doubts.push(format!("{} is no standard field or TLV, and was left out", listing.unknown.join(", ")));
    }
    let length = pdu.as_bytes().len();
    let unlisted = command
        .body
        .iter()
        .filter(|spec| !is_bare && !spec.kind.is_derived() && listing.get(spec.name).is_none());
    let unlisted: Vec<&str> = sequence_number
        .is_none()
        .then_some("sequence_number")
        .into_iter()
        .chain(unlisted.map(|spec| spec.name))
        .collect();
    if !unlisted.is_empty() && command.id != command::DELIVER_SM_RESP {
        doubts.push(format!("the log does not list {}, so defaults stand in", unlisted.join(", ")));
    }
    if let Some(listed) = listed_length.filter(|&listed| listed as usize != length) {
        doubts.push(format!("the log gives {listed} as its length, and the listed fields make {length}"));
    }
    // Kannel lists an sm_length of 0 for what it sends, since it fills that in later.
    let sm_length = pdu.as_pdu().int("sm_length");
    if let Some(listed) = listing
        .get("sm_length")
        .and_then(Value::int)
        .filter(|&listed| listed > 0 && Some(listed) != sm_length)
    {
        doubts.push(format!(
            "the log gives {listed} as sm_length, and shows {} octets",
            sm_length.unwrap_or(0)
        ));
    }
    Some(pdu)
}

/// The octets of a message that the log shows decoded.
fn encoded(listing: &Listing, message: &Value) -> Value {
    let text = message.bytes().and_then(|bytes| str::from_utf8(bytes).ok());
    let octets = text.and_then(|text| match listing.get("data_coding").and_then(Value::int).unwrap_or(0) {
        UCS2 => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        0 | 1 => crate::text::gsm::Tables::DEFAULT.encode(text).ok(),
        _ => text.chars().map(|character| u8::try_from(character).ok()).collect(),
    });
    octets.map_or(Value::Nested, Value::Bytes)
}

fn set(pdu: &mut PduBuf, spec: &FieldSpec, value: &Value) -> Option<()> {
    match spec.kind {
        // The lists of submit_multi are not rebuilt.
        kind if kind.is_derived() => (spec.name == "sm_length" || value.int() == Some(0)).then_some(()),
        kind if kind.is_integer() => pdu.set(spec.name, value.int()?).ok(),
        _ => pdu.set(spec.name, value.bytes()?).ok(),
    }
}
