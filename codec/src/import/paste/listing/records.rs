//! Gateways' logs with one record to a line, as `[name:value] [name:value]`: Kannel's PDUs and its access log, and
//! Jasmin's messages.

use memchr::memmem;

use super::names;
use super::value::{self, Form, Value};
use super::{Listing, Reader, Style, numbers};
use crate::import::Direction;
use crate::import::paste::lines::{Line, Lines};
use crate::import::paste::literal;
use crate::pdu::{command, key, tlv};
use crate::receipt::Receipt;

/// The words before a record's first bracket, its command, and whether it tells of the response too.
const MESSAGES: &[(&str, u32, bool)] = &[
    ("SMS-MT ", command::SUBMIT_SM, true),
    ("SMS-MO ", command::DELIVER_SM, false),
    ("Sent SMS ", command::SUBMIT_SM, true),
    ("Send SMS ", command::SUBMIT_SM, false),
    ("Receive SMS ", command::DELIVER_SM, false),
];

/// The first names in the brackets of those records.
const FIRST_NAMES: &[&str] = &["[cid:", "[uid:", "[SMSC:", "[type_name:"];

const MOST_LINES: usize = 12;

/// Returns whether the line is a record, and has been read.
pub(super) fn read(reader: &mut Reader, line: Line, below: &Lines) -> bool {
    let content = line.of(reader.text);
    let opens = |&at: &usize| FIRST_NAMES.iter().any(|name| content[at..].starts_with(name.as_bytes()));
    let Some(at) = memchr::memchr_iter(b'[', content).take(8).find(opens) else { return false };
    let (lead, mut end) = (&content[..at], line.end);
    let mut listing = reader.start(line.start + at, Style::Whole);
    listing.lines.push(line.number);
    // A mail program breaks the line between two cells.
    let goes_on = |next: &Line| {
        let name = next.of(reader.text).strip_prefix(b"[").and_then(cell_name);
        name.is_some()
            && !FIRST_NAMES.iter().any(|first| memmem::find(next.of(reader.text), first.as_bytes()).is_some())
    };
    for next in below.clone().take(MOST_LINES).take_while(goes_on) {
        listing.lines.push(next.number);
        end = next.end;
    }
    let record = &reader.text[line.start + at..end];
    if record.starts_with(b"[type_name:") {
        cells(record).for_each(|(written, content)| kannel_field(&mut listing, written, content));
        listing.style = Style::Kannel;
        reader.resume = end;
        reader.finish(&listing);
        return true;
    }
    if lead.ends_with(b"DLR ") && record.starts_with(b"[cid:") {
        return jasmin_receipt(reader, record, line);
    }
    let Some(&(_, id, has_response)) = MESSAGES.iter().find(|(words, ..)| lead.ends_with(words.as_bytes()))
    else {
        return false;
    };
    let mut response = reader.start(line.start + at + 1, Style::Record);
    listing.style = Style::Record;
    for (written, content) in cells(record) {
        message_field(&mut listing, &mut response, written, content);
    }
    let message = listing.get(key::SHORT_MESSAGE.name());
    // A receipt is read as the text that it is.
    if listing.get(key::DESTINATION_ADDR.name()).or(response.get(key::MESSAGE_ID.name())).is_none()
        || (id == command::DELIVER_SM
            && message.is_some_and(|message| Receipt::find(&message.bytes).is_some()))
    {
        return false;
    }
    reader.resume = end;
    let is_sent = id == command::SUBMIT_SM;
    listing.class = command::by_id(id);
    listing.context.direction = Some(if is_sent { Direction::Forward } else { Direction::Back });
    reader.finish(&listing);
    let has_id = response.get(key::MESSAGE_ID.name()).is_some_and(|id| !id.is_empty());
    if has_response && (has_id || response.get(key::COMMAND_STATUS.name()).is_some()) {
        response.class = command::by_id(command::SUBMIT_SM_RESP);
        (response.lines, response.context) = (listing.lines, listing.context);
        // The line's time is that of both, which is no measure of the answer's delay.
        (response.context.direction, response.context.time) = (Some(Direction::Back), None);
        reader.finish(&response);
    }
    true
}

/// Each name and its content. A message may hold brackets, so a cell ends only where the next one starts.
fn cells(mut rest: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let inner = rest.strip_prefix(b"[")?;
        let written = cell_name(inner)?;
        let content = &inner[written.len() + 1..];
        let quoted = value::literal(content, 0, content.len())
            .filter(|_| matches!(content, [b'b' | b'u' | b'\'' | b'"', ..]));
        let from = quoted.filter(|(_, end)| content.get(*end) == Some(&b']')).map_or(0, |(_, end)| end);
        let after = |end: usize| {
            // Markdown sets a cell in bold with stars.
            let rest = &content[end + 1..];
            &rest[rest.iter().take_while(|&&byte| byte.is_ascii_whitespace() || byte == b'*').count()..]
        };
        let mut ends = memchr::memchr_iter(b']', &content[from..]).map(|at| from + at);
        let end = ends.find(|&end| after(end).strip_prefix(b"[").and_then(cell_name).is_some());
        let end = end.or_else(|| memchr::memrchr(b']', content))?;
        rest = after(end);
        Some((written, &content[..end]))
    })
}

fn cell_name(cell: &[u8]) -> Option<&[u8]> {
    let length =
        cell.iter().take(48).position(|&byte| !names::is_in_word(byte) && !b" -/".contains(&byte))?;
    (cell[length] == b':' && cell[0].is_ascii_alphabetic()).then(|| &cell[..length])
}

/// Kannel puts a length before a value.
fn counted(content: &[u8]) -> Option<(usize, &[u8])> {
    let colon = memchr::memchr(b':', content)?;
    Some((numbers::plain(&content[..colon])? as usize, &content[colon + 1..]))
}

/// `[source_addr:4:Shop]`, `[esm_class:0:0x00000004]`, `[short_message:8:Hi+there]`
fn kannel_field(listing: &mut Listing, written: &[u8], content: &[u8]) {
    let name = String::from_utf8_lossy(written);
    let field = names::field(&names::fold(written)).map(|name| name.field);
    let Some(field) = field.or_else(|| Some(tlv::by_name(&name)?.name)) else {
        return listing.leave_out(&name);
    };
    let value = match counted(content) {
        Some((0, number)) => Value::bare(number),
        Some((length, plain)) if length == plain.len() && !plain.contains(&b'+') => Form::Octets.of(plain),
        Some((length, encoded)) => {
            let spaced: Vec<u8> =
                encoded.iter().map(|&byte| if byte == b'+' { b' ' } else { byte }).collect();
            let is_text =
                field == key::SHORT_MESSAGE.name() || encoded.len() != length || !encoded.starts_with(b"+");
            let value = Form::Octets.of(&literal::unescape(if is_text { &spaced } else { encoded }, true));
            let is_cut = value.bytes.len() < length && !value.is_masked();
            if is_cut { Form::Cut.of(&value.bytes) } else { value }
        }
        None => Form::Nested.of(&[]),
    };
    listing.set(field, value);
}

fn message_field<'a>(listing: &mut Listing<'a>, response: &mut Listing, written: &[u8], content: &'a [u8]) {
    let mut value =
        value::literal(content, 0, content.len()).map_or_else(|| Value::bare(content), |(value, _)| value);
    let field = match (written, names::field(&names::fold(written))) {
        (b"cid" | b"SMSC", _) => return listing.context.link = Some(content),
        (b"flags", _) => return kannel_flags(listing, content),
        (b"msg" | b"udh", Some(name)) => {
            let Some((length, shown)) = counted(content) else { return };
            let octets = Value::hex(shown).filter(|octets| octets.bytes.len() == length);
            value = octets.unwrap_or_else(|| Form::Decoded.of(shown));
            name.field
        }
        // The gateway's own id, and its own levels of receipts.
        (b"msgid", _) => return,
        (b"dlr", _) if !content.ends_with(b"REQUESTED") && !content.ends_with(b"FAILURE") => return,
        (b"validity", _) if !value.is_empty() => return,
        (b"tlvs", _) => return listing.may_lack_tlvs = !value.is_empty(),
        (_, Some(name)) => name.field,
        _ => return,
    };
    match field {
        names::MESSAGE => listing.set(key::SHORT_MESSAGE.name(), value),
        _ if field == key::COMMAND_STATUS.name() => {
            response.set(field, Value::bare(content.strip_prefix(b"ERROR/").unwrap_or(content)));
        }
        _ if field == key::MESSAGE_ID.name() => response.set(field, value),
        _ => listing.set(field, value),
    }
}

/// The class, the coding, the waiting indicator, compression, and the mask of reports that were asked for.
fn kannel_flags(listing: &mut Listing, content: &[u8]) {
    const SUCCESS: u32 = 1;
    const FAILURE: u32 = 2;
    let mut flags =
        content.split(|&byte| byte == b':').map(|flag| numbers::plain(flag).filter(|_| flag != b"-1"));
    if let (Some(None), Some(Some(coding @ 1..=2))) = (flags.next(), flags.next()) {
        listing.set(key::DATA_CODING.name(), Value::number(coding * 4));
    }
    if let Some(mask) = flags.nth(2).map(Option::unwrap_or_default) {
        let asked = if mask & SUCCESS != 0 { SUCCESS } else { mask & FAILURE };
        listing.set(key::REGISTERED_DELIVERY.name(), Value::number(asked));
    }
}

/// `[smpp-msgid:41D09E77] [status:DELIVRD] [submit date:…] [done date:…] [err:000]`
fn jasmin_receipt(reader: &mut Reader, record: &[u8], line: Line) -> bool {
    let mut text = Vec::new();
    for (written, content) in cells(record).filter(|(_, content)| *content != b"ND") {
        let key: &[u8] = match written {
            b"smpp-msgid" => b"id",
            b"status" => b"stat",
            b"submit date" | b"done date" | b"err" => written,
            _ => continue,
        };
        let value = value::literal(content, 0, content.len()).map(|(value, _)| value.bytes);
        text.extend([key, b":", value.as_deref().unwrap_or(content), b" "].concat());
    }
    reader.collector.receipts.take_rebuilt(&text, line.number, line.start)
}
