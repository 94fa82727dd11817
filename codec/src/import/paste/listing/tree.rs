//! Wireshark's field tree: one label and one value to a line, and the bits of a field on lines of their own.

use memchr::memmem::find;

use super::names;
use super::value::{Form, Value};
use super::{Listing, Reader, Style, numbers};
use crate::import::paste::lines::Line;
use crate::pdu::{Kind, key, tlv};

const TITLE: &[u8] = b"Short Message Peer to Peer";

/// What it shows for an empty string.
const DEFAULTS: [&[u8]; 3] = [b"(Default)", b"Immediate delivery", b"SMSC default validity period"];

/// What it has decoded of a PDU, or the next packet, follows lines that start so.
const ENDS: [&[u8]; 4] = [b"GSM Short Message", b"Frame ", b"Internet Protocol", b"Transmission Control"];

/// Returns whether the line belongs to a tree.
pub(super) fn read(reader: &mut Reader, line: Line) -> bool {
    let content = line.of(reader.text);
    let is_open = reader.open.as_ref().is_some_and(|listing| listing.style == Style::Tree);
    // The sign of an open branch may stand before it.
    let is_title = (0..8).any(|at| content.get(at..).is_some_and(|rest| rest.starts_with(TITLE)));
    // A paste may start below the title.
    let is_operation = content.starts_with(b"Operation")
        && numbers::in_brackets(content).is_some_and(|id| id.len() == 10)
        && reader.open.as_ref().is_none_or(|listing| !is_open || listing.has_command());
    if is_title || is_operation {
        reader.close();
        reader.open = Some(reader.start(line.start, Style::Tree));
    } else if !is_open {
        return false;
    } else if ENDS.iter().any(|end| content.starts_with(end)) {
        reader.close();
        return false;
    }
    let Some(listing) = &mut reader.open else { return false };
    let is_field = is_title || content == b"Optional parameters" || field(listing, content).is_some();
    listing.idle_lines = if is_field || bits(content).is_some() { 0 } else { listing.idle_lines + 1 };
    is_field
}

/// `..00 01.. = ` is 4. Also gives the rest of the line.
fn bits(line: &[u8]) -> Option<(u32, &[u8])> {
    let (pattern, rest) = line.split_at_checked(9)?;
    let is_pattern = pattern[4] == b' ' && pattern.iter().all(|byte| b".01 ".contains(byte));
    let digits = pattern.iter().filter(|&&byte| byte != b' ');
    let value = digits.fold(0, |value, &digit| value << 1 | u32::from(digit == b'1'));
    Some((value, rest.strip_prefix(b" = ").filter(|_| is_pattern)?))
}

fn field(listing: &mut Listing, line: &[u8]) -> Option<()> {
    let (bits, line) = bits(line).map_or((None, line), |(bits, rest)| (Some(bits), rest));
    let colon = memchr::memchr(b':', line)?;
    let label = names::fold(line[..colon].strip_suffix(b" [truncated]").unwrap_or(&line[..colon]));
    let shown = line[colon + 1..].strip_prefix(b" ").unwrap_or(&line[colon + 1..]);
    let is_cut = find(&line[..colon], b"[truncated]").is_some();
    match &label[..] {
        b"optionalparameter" => {
            let tag = shown.split(|byte| b"()".contains(byte)).nth(1).and_then(numbers::plain)?;
            listing.add_tlv(tag, Form::Below.of(&[]));
            listing.scope = Some(names::TLVS);
            return Some(());
        }
        // In older versions, this is the label of the bytes.
        b"message" if listing.scope.is_none() && listing.get(key::SHORT_MESSAGE.name()).is_none() => {
            listing.set(key::SHORT_MESSAGE.name(), octets(shown, is_cut));
            return Some(());
        }
        // The text of either place for a message, which is whole where the bytes are cut off.
        b"message" | b"truncatedmessage" => {
            let text = crate::import::paste::literal::unescape(shown, false);
            listing.set(names::MESSAGE, if is_cut { Form::Cut } else { Form::Decoded }.of(&text));
            return Some(());
        }
        b"tag" | b"length" if listing.scope.is_some() => return Some(()),
        _ if listing.scope.is_some() => return tlv_part(listing, shown, bits),
        _ => {}
    }
    let field = match &label[..] {
        // Both esm_class and registered_delivery have one.
        b"messagetype" => listing.fields.last()?.name,
        b"operation" => key::COMMAND_ID.name(),
        b"status" => key::ERROR_STATUS_CODE.name(),
        b"address" => key::ADDRESS_RANGE.name(),
        _ => names::field(&label)?.field,
    };
    let value = match bits {
        Some(bits) => {
            let earlier = listing.fields.pop_if(|last| last.name == field);
            Value::number(
                bits | earlier.and_then(|earlier| numbers::plain(&earlier.value.bytes)).unwrap_or(0),
            )
        }
        None if DEFAULTS.contains(&shown) => Form::Null.of(&[]),
        None if super::USER_DATA.contains(&field) => octets(shown, is_cut),
        None => Form::Quoted.of(shown),
    };
    listing.set(field, value);
    Some(())
}

fn octets(shown: &[u8], is_cut: bool) -> Value {
    let value = Value::hex(shown).unwrap_or_else(|| Form::Quoted.of(shown));
    if is_cut { Form::Cut.of(&value.bytes) } else { value }
}

/// A TLV's value is one line, or one for each of its parts.
fn tlv_part(listing: &mut Listing, shown: &[u8], bits: Option<u32>) -> Option<()> {
    let (tag, value) = listing.tlvs.last_mut()?;
    let number = numbers::in_brackets(shown).or(Some(shown).filter(|shown| shown.starts_with(b"0x")));
    match (tlv::by_tag(*tag).map_or(Kind::Octets, |spec| spec.kind), number, bits) {
        (Kind::Int, _, Some(bits)) => {
            *value = Value::number(bits | numbers::plain(&value.bytes).unwrap_or(0))
        }
        (_, _, Some(_)) => value.form = Form::Nested,
        (Kind::Octets, Some(number), _) if value.form != Form::Nested => {
            let width = if number.starts_with(b"0x") { (number.len() / 2 - 1).clamp(1, 4) } else { 1 };
            value.bytes.extend(&numbers::plain(number)?.to_be_bytes()[4 - width..]);
            value.form = Form::Octets;
        }
        _ if value.form != Form::Below => return None,
        (Kind::Octets, ..) => *value = octets(shown, false),
        _ => *value = Form::Quoted.of(shown),
    }
    Some(())
}
