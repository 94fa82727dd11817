//! Listings of named values, flat or nested, on one line or on many, and in any order.

use super::names::{self, Name};
use super::pairs::{self, Expected, Pair};
use super::value::{Form, Value};
use super::{Listed, Listing, Reader, Style, USER_DATA, numbers, positional, recipients};
use crate::import::paste::lines::Line;
use crate::import::stream;
use crate::pdu::{Kind, command, key, mandatory, tlv};

/// How far before a listing's first field the name of its class is sought.
const LONGEST_HEADING: usize = 160;

/// The names with which an ordered listing starts.
const OPENERS: [&str; 3] = [names::COMMAND, key::COMMAND_ID.name(), key::COMMAND_LENGTH.name()];

/// What stands before an object in a program's source, and not in its output.
const SIGNS_OF_CODE: &[&str] = &["({", "new ", "const ", "let ", "var ", "def ", " := ", "return "];

/// Reads the pairs of a line from `from` on. Returns whether it had any of the listing's.
pub(super) fn read<'a>(reader: &mut Reader<'a, '_, '_>, line: Line, mut from: usize) -> bool {
    let text = reader.text;
    let mut has_fields = false;
    if let Some(listing) = &mut reader.open
        && let Some(field) = listing.waits_for.take()
        && let Some(end) = read_value_below(listing, field, text, line)
    {
        (from, has_fields) = (end, true);
    }
    let first_word = line.start + line.of(text).iter().take_while(|byte| !names::is_in_word(**byte)).count();
    let mut is_quiet = first_word == line.end;
    while let Some(pair) = pairs::next(text, from, line.end).or_else(|| pairs::table_row(text, from, line)) {
        let leads_line = pair.start <= first_word;
        is_quiet |= leads_line;
        if let Some(listing) = &mut reader.open {
            listing.pass_over(&text[from..pair.start.max(from)]);
        }
        from = pair.value_start;
        let Some(name) = pair.name else {
            // JavaScript and Perl may print a TLV that goes by its tag before all the fields.
            let is_first = reader.open.as_ref().is_none_or(|listing| listing.was_closed);
            if is_first
                && numbers::plain(pair.written)
                    .and_then(|tag| tag.try_into().ok())
                    .is_some_and(tlv::is_vendor)
            {
                reader.close();
                reader.open = Some(Listing { is_indented: true, ..reader.start(pair.start, Style::Pairs) });
            }
            let is_adjacent = has_fields || leads_line || text[..pair.start].ends_with(b"  ");
            if let Some(listing) =
                reader.open.as_mut().filter(|listing| is_adjacent && listing.idle_lines == 0)
                && let Some(end) = read_other(listing, &pair, text, line)
            {
                (from, has_fields) = (end, true);
            }
            continue;
        };
        if reader
            .open
            .as_ref()
            .is_some_and(|listing| starts_another(listing, name, &pair, text, line, has_fields))
        {
            reader
                .open
                .iter_mut()
                .for_each(|listing| listing.lines.extend(has_fields.then_some(line.number)));
            reader.close();
        }
        if reader.open.is_none() {
            open(reader, name, &pair, leads_line);
        }
        // After a line of something else, a pair of the same name may be anybody's.
        let belongs = |listing: &&mut Listing| {
            has_fields || leads_line || listing.style == Style::Kannel || listing.idle_lines == 0
        };
        if let Some(listing) = reader.open.as_mut().filter(belongs) {
            from = read_field(listing, name, &pair, text, line);
            has_fields = true;
        }
    }
    reader.resume = from;
    let Some(listing) = &mut reader.open else { return has_fields };
    let rest = text.get(from..line.end).unwrap_or_default();
    listing.pass_over(rest);
    listing.is_code |= has_fields
        && (rest == b";" || rest.trim_ascii_start().starts_with(b"//") || rest.starts_with(b", //"));
    listing.idle_lines = if has_fields { 0 } else { listing.idle_lines + usize::from(!is_quiet) };
    // Only its closing bracket tells where an object ends whose fields come in any order.
    let is_one_line = listing.lines.is_empty() && listing.fields.len() > mandatory::HEADER.len() + 1;
    listing.has_ended = listing.depth < 0 && (!listing.is_ordered || is_one_line) && listing.has_command();
    has_fields
}

fn starts_another(
    listing: &Listing,
    name: Name,
    pair: &Pair,
    text: &[u8],
    line: Line,
    has_fields: bool,
) -> bool {
    let is_repeated =
        listing.fields.iter().any(|listed| listed.name == name.field && listed.is_common == name.is_common);
    if OPENERS.contains(&name.field) && !name.is_common {
        let is_inside =
            has_fields || (listing.idle_lines == 0 && (listing.is_ordered || listing.is_indented));
        let is_log_s_own = |listed: &Listed| listed.is_common && listed.value.form != Form::Octets;
        return is_repeated
            || !is_inside
            || (listing.tlvs.is_empty() && listing.fields.iter().all(is_log_s_own));
    }
    if has_fields || listing.style == Style::Kannel {
        return false;
    }
    let class =
        names::last_command(&text[line.start.max(pair.start.saturating_sub(LONGEST_HEADING))..pair.start]);
    let may_repeat =
        name.is_common || recipients::FIELDS.contains(&name.field) || name.field == names::IGNORED;
    (is_repeated && !may_repeat)
        || (class.is_some() && (is_repeated || !listing.is_indented && !listing.is_ordered))
}

/// Opens a listing at this pair, if it can be the first of one.
fn open<'a>(reader: &mut Reader<'a, '_, '_>, name: Name, pair: &Pair, leads_line: bool) {
    let is_header = [key::COMMAND_STATUS.name(), key::SEQUENCE_NUMBER.name()].contains(&name.field);
    let text = reader.text;
    let may_be_first = !name.is_common
        || pair.has_arrow
        || (name.field == names::BODY && text[..pair.start].ends_with(b"{"));
    if !may_be_first && !is_header {
        return;
    }
    let lead = &text[pair.start.saturating_sub(LONGEST_HEADING)..pair.start];
    // A class is named on the line of its first field, or where that has a line of its own, just above.
    let lines_above = if leads_line { 2 } else { 0 };
    let heading = &lead[memchr::memrchr_iter(b'\n', lead).nth(lines_above).unwrap_or(0)..];
    let is_ordered = OPENERS.contains(&name.field) && !name.is_common;
    let class = if is_ordered { None } else { names::last_command(heading) };
    if !may_be_first && class.is_none() {
        return;
    }
    let is_called = |(_, at): (_, usize)| {
        heading[..at].ends_with(b"= ")
            || (matches!(heading[..at], [.., b'.' | b'>']) && heading[at..].contains(&b'('))
    };
    let has_sign = |sign: &&str| memchr::memmem::find(heading, sign.as_bytes()).is_some();
    let style = if pair.written == b"type_name" { Style::Kannel } else { Style::Pairs };
    reader.open = Some(Listing {
        class: class.map(|(class, _)| class),
        is_code: (heading.ends_with(b"(") && has_sign(&" = "))
            || (!is_ordered && (class.is_some_and(is_called) || SIGNS_OF_CODE.iter().any(has_sign))),
        is_ordered,
        is_indented: leads_line,
        ..reader.start(pair.start, style)
    });
}

fn read_field(listing: &mut Listing, name: Name, pair: &Pair, text: &[u8], line: Line) -> usize {
    let mut name = listing.resolve(name);
    // Camel prints the message after its headers.
    if name.field == names::BODY && pair.written == b"Body" {
        name.field = key::SHORT_MESSAGE.name();
    }
    let expected = expected(name.field);
    let (mut value, end) = match pair.is_print_r {
        true => pairs::whole_line(text, pair.value_start, line.end, expected),
        false => pairs::value(text, pair.value_start, line.end, name.field, expected),
    };
    match value.form {
        // These are a whole PDU's bytes, which the readers of dumps take.
        Form::Octets if name.is_common && stream::opens_header(&value.bytes) => return end.min(line.end),
        Form::Below if !pair.is_print_r => listing.waits_for = Some(name),
        Form::Quoted if listing.style == Style::Kannel => {
            value.form = Form::Octets;
            // Kannel escapes line breaks, so this one stands where a mail program found a space.
            if end > line.end {
                value.bytes.retain(|&byte| byte != b'\r');
                value.bytes.iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b' ');
            }
        }
        Form::Bare
            if value.bytes.starts_with(b"0x0") && positional::address(listing, name.field, &value.bytes) =>
        {
            return end;
        }
        _ => {}
    }
    listing.take(name, value);
    end
}

/// Node and PHP put a value under its name.
fn read_value_below(listing: &mut Listing, name: Name, text: &[u8], line: Line) -> Option<usize> {
    let starts = ["'", "\"", "`", "{", "[ ", "<Buffer", "int(", "string(", "object(", "array(", "NULL"];
    let content = line.of(text);
    let is_name = || {
        pairs::next(text, line.start, line.end)
            .is_some_and(|pair| pair.start == line.start + 1 && pair.name.is_some())
    };
    let is_kannel_s_number = listing.style == Style::Kannel
        && memchr::memmem::find(content, b" = 0x").is_some()
        && !content.contains(&b':');
    if !(is_kannel_s_number || starts.iter().any(|start| content.starts_with(start.as_bytes())))
        || (content[0] != b'{' && is_name())
    {
        return None;
    }
    let (value, end) = pairs::value(text, line.start, line.end, name.field, expected(name.field));
    listing.take(name, value);
    Some(end)
}

/// A TLV that goes by its tag, or a name that is not known. Returns where its value ends, if it is either.
fn read_other(listing: &mut Listing, pair: &Pair, text: &[u8], line: Line) -> Option<usize> {
    let (value, end) = match pair.written {
        // SMPPSim's TLV=5121/4/31313031.
        b"TLV" => {
            let (value, end) = pairs::value(text, pair.value_start, line.end, "", Expected::String);
            let mut parts = value.bytes.split(|&byte| byte == b'/');
            match (parts.next().and_then(numbers::plain), parts.nth(1).and_then(Value::hex)) {
                (Some(tag), Some(octets)) => listing.add_tlv(tag, octets),
                _ => listing.leave_out("TLV"),
            }
            return Some(end);
        }
        [b'0'..=b'9', ..] if !pair.is_print_r => {
            pairs::value(text, pair.value_start, line.end, "", Expected::String)
        }
        written if written.contains(&b'_') && !listing.was_closed => {
            pairs::value(text, pair.value_start, line.end, "", Expected::String)
        }
        _ => return None,
    };
    let written = str::from_utf8(pair.written).ok()?;
    match numbers::plain(pair.written).or_else(|| tlv::tag_of(written).map(u32::from)) {
        Some(_) if matches!(value.form, Form::Nested | Form::Below | Form::Null) => return None,
        Some(tag) => listing.add_tlv(tag, value),
        None if value.form == Form::Null || value.form == Form::Nested => return None,
        None => listing.leave_out(written),
    }
    Some(end)
}

fn expected(field: &str) -> Expected {
    let fields = command::ALL
        .iter()
        .flat_map(|command| command.body)
        .chain(mandatory::HEADER)
        .chain(mandatory::FAILURE);
    match fields.copied().find(|spec| spec.name == field).or_else(|| tlv::by_name(field)) {
        _ if USER_DATA.contains(&field) || [names::BODY, names::UDH].contains(&field) => Expected::Message,
        Some(spec) if spec.kind.is_integer() || spec.kind == Kind::Time => Expected::Number,
        None if [names::COMMAND, names::ID, names::TAG].contains(&field) => Expected::Number,
        _ => Expected::String,
    }
}
