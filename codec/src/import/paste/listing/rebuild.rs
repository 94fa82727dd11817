//! From a list of fields to the PDU's bytes.

use super::pairs::{self, Value};
use super::{Listing, USER_DATA, recipients};
use crate::import::paste::collect::Collector;
use crate::import::rules;
use crate::import::unknown::Unknown;
use crate::pdu::{Command, FieldSpec, Header, PduBuf, command, key, status, tlv};
use crate::text::coding::UCS2;

/// Without a sequence number, fewer fields than this are a sentence about a PDU.
const FEWEST_FIELDS: usize = 3;

const TIMES: [&str; 3] =
    [key::SCHEDULE_DELIVERY_TIME.name(), key::VALIDITY_PERIOD.name(), key::FINAL_DATE.name()];

pub(super) fn finish<'a>(listing: &Listing<'a>, collector: &mut Collector<'a, '_>) {
    let Some(command) = command_of(listing) else { return };
    let mut doubts = Vec::new();
    let mut unknown = Unknown::default();
    let Some(pdu) = build(listing, command, &mut doubts, &mut unknown) else { return };
    collector.take_rebuilt(pdu.as_bytes(), unknown, listing.offset, listing.context, &listing.lines);
    if !doubts.is_empty() {
        let line = listing.lines.first().copied().unwrap_or_default();
        let message =
            format!("The {} rebuilt from line {line} is not exact: {}.", command.name, doubts.join("; "));
        collector.import.report(rules::REBUILT_DIFFERS.at(listing.offset..listing.offset + 1, message));
    }
}

/// `submit_sm`, `SubmitSm` and `CommandId.submit_sm` are one name.
fn command_of(listing: &Listing) -> Option<&'static Command> {
    [key::COMMAND_ID.name(), "command"].into_iter().filter_map(|name| listing.get(name)).find_map(|value| {
        let name = pairs::fold(value.last_part()?);
        let by_name = || command::ALL.iter().find(|command| pairs::fold(command.name.as_bytes()) == name);
        value.int().and_then(command::by_id).or_else(by_name)
    })
}

/// `None` for a line that only mentions a PDU.
fn build(
    listing: &Listing,
    command: &'static Command,
    doubts: &mut Vec<String>,
    unknown: &mut Unknown,
) -> Option<PduBuf> {
    let command_status = listing.get(key::COMMAND_STATUS.name()).map_or(Some(0), Value::status);
    let sequence_number = listing.get(key::SEQUENCE_NUMBER.name()).and_then(Value::int);
    let has_value =
        |spec: &&FieldSpec| listing.get(spec.name).is_some_and(|value| value.bytes() != Some(&[]));
    let listed_fields = command.body.iter().filter(|spec| listing.get(spec.name).is_some()).count();
    let listed_length =
        listing.get(key::COMMAND_LENGTH.name()).and_then(Value::int).filter(|&length| length > 0);
    let is_refusal =
        command.is_response() && command_status != Some(0) && !command.body.iter().any(has_value);
    let is_bare = listed_length.map_or(is_refusal || command.body.is_empty(), |length| length == 16);
    let lists_body = listed_fields
        >= if sequence_number.is_some() { 1 } else { command.body.len().clamp(1, FEWEST_FIELDS) };
    let lists_header = sequence_number.is_some()
        && (listed_length.is_some() || listing.get(key::COMMAND_STATUS.name()).is_some());
    if !lists_body && !(lists_header && (is_bare || command.id == command::DELIVER_SM_RESP)) {
        return None;
    }

    let header = Header { command_length: 16, command_id: command.id, ..Header::default() };
    let mut pdu =
        if is_bare { PduBuf::from_bytes(header.to_bytes().to_vec()) } else { PduBuf::new(command.id) };
    pdu.set_command_status(command_status.unwrap_or(status::ESME_RUNKNOWNERR));
    pdu.set_sequence_number(sequence_number.unwrap_or(1));
    let mut unread: Vec<&str> =
        command_status.is_none().then_some(key::COMMAND_STATUS.name()).into_iter().collect();
    for (index, &(name, ref value)) in listing.fields.iter().enumerate() {
        let value = match value {
            Value::Nested if USER_DATA.contains(&name) => {
                &encoded(listing, &listing.fields[index + 1..]).map_or(Value::Nested, Value::Bytes)
            }
            _ if TIMES.contains(&name) => {
                &value.bytes().and_then(wire_time).map_or_else(|| value.clone(), Value::Bytes)
            }
            _ => value,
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
    if matches!(command.id, command::SUBMIT_MULTI | command::SUBMIT_MULTI_RESP) && !is_bare {
        let count = recipients::set(&mut pdu, &listing.recipients);
        let listed = listing
            .get(key::NUMBER_OF_DESTS.name())
            .or(listing.get(key::NO_UNSUCCESS.name()))
            .and_then(Value::int);
        let is_complete = |count| match listed {
            Some(listed) => listed as usize == count,
            None => count > 0 || command.is_response(),
        };
        unread.extend((!count.is_some_and(is_complete)).then_some("the recipients"));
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
        .then_some(key::SEQUENCE_NUMBER.name())
        .into_iter()
        .chain(unlisted.map(|spec| spec.name))
        .collect();
    unread.iter().chain(&unlisted).for_each(|name| unknown.insert(command, name));
    if !unlisted.is_empty() && command.id != command::DELIVER_SM_RESP {
        doubts.push(format!("the log does not list {}, so defaults stand in", unlisted.join(", ")));
    }
    if let Some(listed) = listed_length.filter(|&listed| listed as usize != length) {
        doubts.push(format!("the log gives {listed} as its length, and the listed fields make {length}"));
    }
    // Kannel lists an sm_length of 0 for what it sends, since it fills that in later.
    let sm_length = pdu.as_pdu().get(key::SM_LENGTH);
    if let Some(listed) = listing
        .get(key::SM_LENGTH.name())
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

/// The octets of a message that the log shows decoded, in the pairs that follow its field's name.
fn encoded(listing: &Listing, following: &[(&str, Value)]) -> Option<Vec<u8>> {
    let (mut octets, message) = match following {
        [("udh", Value::Bytes(udh)), ("message", message), ..] => {
            ([&[u8::try_from(udh.len()).ok()?], &udh[..]].concat(), message.bytes()?)
        }
        [("message", message), ..] => (Vec::new(), message.bytes()?),
        _ => return None,
    };
    let data_coding = listing.get(key::DATA_CODING.name()).and_then(Value::int).unwrap_or(0);
    let text = || str::from_utf8(message).ok();
    octets.extend(match u8::try_from(data_coding).ok()? {
        UCS2 => text()?.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        0 | 1 => crate::text::gsm::Tables::DEFAULT.encode(text()?).ok()?,
        // Binary data is shown as it is.
        2 | 4 => message.to_vec(),
        _ => text()?.chars().map(|character| u8::try_from(character).ok()).collect::<Option<_>>()?,
    });
    Some(octets)
}

/// JavaScript shows a time as `2026-12-22T06:36:09.129Z`.
fn wire_time(shown: &[u8]) -> Option<Vec<u8>> {
    let digits: Vec<u8> = shown.iter().copied().filter(u8::is_ascii_digit).collect();
    let is_iso = shown.len() == 24 && digits.len() == 17 && shown[10] == b'T' && shown.ends_with(b"Z");
    is_iso.then(|| [&digits[2..15], b"00+"].concat())
}

fn set(pdu: &mut PduBuf, spec: &FieldSpec, value: &Value) -> Option<()> {
    match spec.kind {
        kind if kind.is_derived() => Some(()),
        kind if kind.is_integer() => pdu.set(spec.name, value.int()?).ok(),
        _ => pdu.set(spec.name, value.bytes()?).ok(),
    }
}
