//! A code or a value that is pasted by itself is a question: what does it mean?

use std::ops::Range;

use smpp_workbench::hex;
use smpp_workbench::pdu::time::Time;
use smpp_workbench::pdu::{FieldSpec, Values, command, mandatory, status, tlv};
use smpp_workbench::text::udh::Udh;

use super::number::Number;
use super::phrase::{self, has};
use super::place::Place;
use super::{length, rules, status_words, voice};
use crate::diagnosis::{Cause, Certainty, Party};
use crate::explain;

/// A longer paste is about more than one value.
const MOST_BYTES: usize = 400;

/// Fields that are asked about, by their names here and elsewhere.
static FIELDS: [(&FieldSpec, &str); 9] = [
    (&mandatory::DATA_CODING, "data coding scheme|data coding|dcs"),
    (&mandatory::ESM_CLASS, "esm class"),
    (&mandatory::REGISTERED_DELIVERY, "registered delivery"),
    (&mandatory::MESSAGE_STATE, "message state"),
    (&mandatory::INTERFACE_VERSION, "interface version"),
    (&mandatory::COMMAND_ID, "command id"),
    (&mandatory::SOURCE_ADDR_TON, "source addr ton"),
    (&mandatory::DEST_ADDR_TON, "dest addr ton"),
    (&mandatory::PRIORITY_FLAG, "priority flag"),
];

const NETWORK_ERROR_CODE: &str = "network_error_code";

/// The errors of GSM's MAP (3GPP TS 29.002) that a short message meets.
const GSM_ERRORS: &[(u32, &str)] = &[
    (1, "unknown subscriber"),
    (5, "unidentified subscriber"),
    (6, "absent subscriber: the phone is off or out of reach"),
    (9, "illegal subscriber"),
    (11, "teleservice not provisioned: the number cannot take SMS"),
    (12, "illegal equipment"),
    (13, "call barred"),
    (21, "facility not supported"),
    (27, "absent subscriber: the phone is off or out of reach"),
    (31, "subscriber busy"),
    (32, "delivery failure, often a full memory"),
    (33, "message waiting list full"),
    (34, "system failure"),
    (35, "data missing"),
    (36, "unexpected data value"),
];

pub(super) fn read(text: &[u8]) -> Vec<Cause> {
    if text.len() > MOST_BYTES {
        let shows_buffer = text.len() <= voice::TICKET_BYTES && phrase::has_exactly(text, "<Buffer");
        return shows_buffer.then(|| udh(text)).flatten().into_iter().collect();
    }
    let mut causes: Vec<Cause> =
        FIELDS.iter().filter_map(|&(spec, names)| field(text, spec, names)).collect();
    causes.extend(network_error(text));
    causes.extend(time(text));
    causes.extend(udh(text));
    if causes.is_empty() {
        causes.extend(code(text));
    }
    causes
}

#[inline(never)]
fn explained(range: Range<usize>, message: String, evidence: &str) -> Cause {
    let remedy = "To see whether it fits the message, paste the whole PDU.";
    Cause::certain(rules::EXPLAINED.at(range, message), evidence, Party::Nobody, remedy)
}

fn is_asked(text: &[u8], range: Range<usize>) -> bool {
    voice::is_reported(&Place::new(text, range))
}

fn field(text: &[u8], spec: &'static FieldSpec, names: &str) -> Option<Cause> {
    let name = phrase::nearest(text, names, 0)?;
    let number = Number::given(text, name.end)?;
    let range = name.start..number.range.end;
    // People write version 0x34 as 34.
    let value = if spec.values == Values::InterfaceVersion && matches!(number.value(), 33 | 34 | 50) {
        number.hex?
    } else {
        number.value()
    };
    let fits = spec.max > 1 || value <= 0xFF;
    let meaning = explain::integer(spec, value).filter(|_| fits && is_asked(text, range.clone()))?;
    let message = format!("{} {value} (0x{value:02X}) means: {}.", spec.name, meaning.trim_end_matches('.'));
    Some(explained(range, message, "SMPP defines that field's values"))
}

/// The octets that start here, as hex digits with or without `0x`, `\x`, `%` and separators.
fn octets_at(text: &[u8], start: usize) -> (Vec<u8>, usize) {
    let (mut digits, mut end) = (String::new(), start);
    for word in phrase::words(&text[start..]) {
        let hex = word.strip_prefix(b"0x").or(word.strip_prefix(b"x")).unwrap_or(word);
        if digits.is_empty() && matches!(word, b"b" | b"Buffer" | b"hex" | b"is") {
            continue;
        }
        if hex.len() % 2 == 1 || !hex.iter().all(u8::is_ascii_hexdigit) {
            break;
        }
        digits.extend(hex.iter().copied().map(char::from));
        end = word.as_ptr().addr() - text.as_ptr().addr() + word.len();
    }
    (hex::decode(&digits).unwrap_or_default(), end)
}

fn network_error(text: &[u8]) -> Option<Cause> {
    let name = phrase::nearest(text, "network error code|network error|0x0423", 0)?;
    let (octets, end) = octets_at(text, name.end);
    let [network, high, low] = octets[..] else { return None };
    let Values::Subfields(parts) = tlv::by_name(NETWORK_ERROR_CODE)?.values else { return None };
    let words = explain::parts(parts, &octets)?;
    let error = u32::from(u16::from_be_bytes([high, low]));
    let mut cause = explained(
        name.start..end,
        format!("{NETWORK_ERROR_CODE} gives {words}."),
        "SMPP defines its three octets",
    );
    "Look the error up in the provider's list.".clone_into(&mut cause.remedy);
    if let Some((_, meaning)) = GSM_ERRORS.iter().find(|&&(code, _)| network == 3 && code == error) {
        cause.finding.message =
            format!("{NETWORK_ERROR_CODE} gives {words}, which, if it is GSM's own code, means {meaning}.");
        cause = cause.settled_by("The provider's list of error codes would settle it.");
    }
    Some(cause)
}

fn time(text: &[u8]) -> Option<Cause> {
    let name =
        phrase::nearest(text, "validity period|schedule delivery time|scheduled delivery time|final date", 0);
    let start = (0..text.len())
        .find(|&at| text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count() >= 10)?;
    let digits = text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let end = start + digits + usize::from(matches!(text.get(start + digits), Some(b'+' | b'-' | b'R')));
    let is_named = name.is_some_and(|name| name.end <= start && start - name.end <= 6);
    let is_shaped =
        digits == 15 && end > start + digits && !text.get(end).is_some_and(u8::is_ascii_alphanumeric);
    if !(is_named || is_shaped && Place::new(text, start..end).tie(false).is_some())
        || !is_asked(text, start..end)
    {
        return None;
    }
    Some(match Time::parse(&text[start..end]) {
        Ok(time) => explained(
            start..end,
            format!("This SMPP time means {}.", time.describe()),
            "it has the form YYMMDDhhmmsstnnp",
        ),
        Err(error) => {
            let finding = rules::VALUE.at(start..end, format!("This is not a valid SMPP time: {error}."));
            let remedy = "Write YYMMDDhhmmss, a tenth of a second, two digits of quarter hours from UTC, and +, - \
                or R.";
            Cause::certain(finding, "SMPP has one form for times", Party::Sender, remedy)
        }
    })
}

fn udh(text: &[u8]) -> Option<Cause> {
    let name = phrase::nearest(text, "udh|udhs|user data header", 0);
    let buffer = name.as_ref().and_then(|name| phrase::nearest(text, "buffer", name.end));
    let (mut octets, end) = octets_at(text, buffer.as_ref().or(name.as_ref()).map_or(0, |cue| cue.end));
    // node-smpp shows each element by itself, without the header's length.
    if buffer.is_some() && octets.get(1).is_some_and(|&length| usize::from(length) + 2 == octets.len()) {
        octets.insert(0, u8::try_from(octets.len()).ok()?);
    }
    let header = Udh::detect(&octets).filter(|_| name.is_some() || text[end..].trim_ascii().len() <= 1)?;
    let message = format!("The octets start with a user data header (UDH): {}.", header.describe());
    let mut cause = explained(name.map_or(0, |name| name.start)..end, message, "its lengths add up");
    "It works only if esm_class has the UDHI bit, 0x40.".clone_into(&mut cause.remedy);
    Some(cause)
}

/// A number with no word that says what it is: by itself, or as a header's eight hex digits in a sentence on SMPP.
fn code(text: &[u8]) -> Option<Cause> {
    let numbers = Number::all(text);
    numbers.iter().find_map(|number| {
        let place = Place::new(text, number.range.clone());
        let is_whole = phrase::words(text).count() == 1;
        let is_hex = number.looks_hex();
        let is_asked_about =
            is_hex && numbers.len() == 1 && has(text, "what|mean-|get|getting|got|receiv-|return-");
        if !(is_whole || is_asked_about && place.tie(false).is_some() && voice::is_reported(&place)) {
            return None;
        }
        let value = number.value();
        let other = [Some(value), number.hex]
            .into_iter()
            .flatten()
            .find_map(|n| length::other_protocol(n, "length", &place));
        if other.is_some() {
            // Digits alone may be a phone number or an id.
            return other
                .map(|cause| cause.settled_by("That holds if a library gave the number as a PDU's length."));
        }
        let as_command = [Some(value), number.hex]
            .into_iter()
            .flatten()
            .filter(|&id| command::is_response(id))
            .find_map(command::by_id);
        if let Some(known) = as_command {
            let message = format!("0x{:08X} is the command_id of {}, not an error.", known.id, known.name);
            return Some(explained(number.range.clone(), message, "SMPP defines that command"));
        }
        let mut cause = status_words::of_number(number, place.request());
        let code = cause.status?;
        if status::by_code(code).is_none()
            && !(status::is_vendor(code) && code == value)
            && !(number.padded && code <= 0xFFF)
        {
            return None;
        }
        (cause.finding.offset, cause.finding.length) = (number.range.start, number.range.len());
        cause.evidence = "a code by itself is most often a command_status".to_owned();
        if cause.certainty == Certainty::Certain {
            cause = cause.settled_by(status_words::IF_A_STATUS);
        }
        Some(cause)
    })
}
