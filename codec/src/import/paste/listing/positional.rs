//! Forms in which a value is known by its place: a header as four numbers, an address as three.

use memchr::memmem::{find, rfind};

use super::names;
use super::value::{Form, Value};
use super::{Consumed, Listing, Reader, Style, numbers, parts_of_address};
use crate::import::paste::lines::{Line, Lines};
use crate::pdu::{command, key, mandatory};

type ReadBody = fn(&mut Listing, &[u8]);

/// What stands before a header, how its four words are written (`x` for bare hex, `w` for `0x` and eight digits),
/// and how the body is read.
const FORMS: &[(&str, &[u8; 4], ReadBody)] = &[
    (": 0x0000", b"wwww", cloudhopper),
    ("(pdu: ", b"dxxd", logica),
    // jSMPP
    ("PDUHeader(", b"dxxd", |_, _| {}),
    // ruby-smpp
    (") len=", b"dxdd", |_, _| {}),
    // gosmpp, with %v
    ("&{{{", b"dddd", |_, _| {}),
];

/// The part of a body that may run over several lines, what follows it, and what a line break in it stands for. A
/// message may have breaks of its own; in hex they are a terminal's.
const LONG_PARTS: [(&[u8], &[u8], &[u8]); 2] = [(b"(body:", b"(opts:", b""), (b"(sm: ", b"opt: ", b"\n")];

/// A PDU may be wrapped over this many lines.
const MOST_LINES: usize = 40;

/// The four words of a header fit in this many characters.
const LONGEST_HEADER: usize = 100;

/// Reads the PDUs that start in this line, if it has one of the forms.
pub(super) fn read(reader: &mut Reader, line: Line, below: &Lines) -> Option<Consumed> {
    let content = line.of(reader.text);
    memchr::memchr2(b'(', b'{', content)?;
    FORMS.iter().find_map(|&(mark, bases, read_body)| {
        let is_mark = |&at: &usize| content[at..].starts_with(mark.as_bytes());
        let first = memchr::memchr_iter(mark.as_bytes()[0], content).find(is_mark)?;
        let starts = memchr::memmem::find_iter(&content[first..], mark.as_bytes()).map(|at| first + at);
        let header_at =
            |at: usize| Some((at, header(content, at + mark.trim_end_matches("0x0000").len(), bases)?));
        let mut headers = starts.filter_map(header_at).peekable();
        let mut end = None;
        while let Some((at, (words, body_start))) = headers.next() {
            let mut listing = reader.start(line.start + at, Style::Whole);
            listing.lines.push(line.number);
            for (spec, word) in mandatory::HEADER.iter().zip(words) {
                listing.set(spec.name, Value::number(word));
            }
            let next = headers.peek().map(|(next, _)| *next);
            let mut body =
                content.get(body_start..next.unwrap_or(content.len())).unwrap_or_default().to_vec();
            let wrapped = next.is_none().then(|| unwrap(&mut body, &mut listing, reader.text, below));
            end = Some(wrapped.flatten().unwrap_or(line.end));
            read_body(&mut listing, &body);
            reader.finish(&listing);
        }
        reader.resume = end?;
        // A header in hex would be read once more, as a dump.
        Some(if bases[0] == b'w' { Consumed::Everything } else { Consumed::Fields })
    })
}

/// Adds the next lines to a body that does not end on its own. Returns where it then ends.
fn unwrap(body: &mut Vec<u8>, listing: &mut Listing, text: &[u8], below: &Lines) -> Option<usize> {
    let (part, last_part, line_break) =
        LONG_PARTS.into_iter().find(|(part, ..)| find(body, part).is_some())?;
    let (mut longer, mut lines) = (body.clone(), Vec::new());
    let mut has_last_part = find(body, last_part).is_some();
    // The list of TLVs may be wrapped too. The brackets of a message count for nothing.
    let tlvs = &body[rfind(body, last_part).unwrap_or(0)..];
    let count = |bracket| memchr::memchr_iter(bracket, tlvs).count();
    let is_whole = has_last_part && count(b')') >= count(b'(');
    for next in below.clone().take(if is_whole { 0 } else { MOST_LINES }) {
        let from = longer.len().saturating_sub(last_part.len());
        longer.extend([line_break, next.of(text)].concat());
        lines.push(next.number);
        has_last_part |= find(&longer[from..], last_part).is_some();
        if find(next.of(text), part).is_some() {
            return None;
        }
        if has_last_part && longer.ends_with(b")") {
            *body = longer;
            listing.lines.append(&mut lines);
            return Some(next.end);
        }
    }
    None
}

/// The four words at `start`, and where they end.
fn header(line: &[u8], start: usize, bases: &[u8; 4]) -> Option<([u32; 4], usize)> {
    let (mut words, mut count, mut end) = ([0; 4], 0, start);
    let text = &line[start..line.len().min(start + LONGEST_HEADER)];
    for word in text.chunk_by(|a, b| names::is_in_word(*a) == names::is_in_word(*b)) {
        end += word.len();
        if !names::is_in_word(word[0]) || line.get(end) == Some(&b'=') {
            continue;
        }
        let prefix: &[u8] = match bases[count] {
            b'w' if word.len() != 10 => return None,
            b'x' => b"0x",
            _ => b"",
        };
        words[count] = numbers::read(mandatory::HEADER[count], &Form::Bare.of(&[prefix, word].concat()))?;
        count += 1;
        if count == words.len() {
            // The words of a dump go on in the same way.
            let is_closed =
                bases[0] != b'w' || line[end..].starts_with(b")") || line[end..].starts_with(b" result");
            return command::by_id(words[1]).filter(|_| is_closed).map(|_| (words, end));
        }
    }
    None
}

/// An address as its TON, its NPI and its digits. Returns whether the field is an address and the text is such.
pub(super) fn address(listing: &mut Listing, field: &'static str, text: &[u8]) -> bool {
    let mut parts = text.splitn(3, |&byte| byte == b' ');
    let mut number = || parts.next().and_then(numbers::plain);
    let (Some([ton_field, npi_field]), Some(ton), Some(npi)) = (parts_of_address(field), number(), number())
    else {
        return false;
    };
    let digits = parts.next().unwrap_or_default();
    let digits = digits.strip_prefix(b"[").map_or(digits, |inner| inner.strip_suffix(b"]").unwrap_or(inner));
    listing.set(ton_field, Value::number(ton));
    listing.set(npi_field, Value::number(npi));
    listing.set(field, if digits == b"null" { Form::Null.of(&[]) } else { Form::Quoted.of(digits) });
    true
}

/// `) (body: (serviceType [] sourceAddr [0x05 0x00 [Shop]] …)) (opts: (source_port: 0x020A 0x0002 [0B84]))`
fn cloudhopper(listing: &mut Listing, text: &[u8]) {
    let options = rfind(text, b"(opts:");
    let Some(mut rest) =
        find(text, b"(body:").and_then(|body| text.get(body + 6..options.unwrap_or(text.len())))
    else {
        return;
    };
    while let Some(open) = memchr::memchr2(b'[', b'(', rest) {
        let written = rest[..open].trim_ascii_end().rsplit(|byte| !byte.is_ascii_alphabetic()).next();
        rest = &rest[open + 1..];
        let Some(name) = written.and_then(|written| names::field(&names::fold(written))) else { continue };
        let end = memchr::memchr(b']', rest);
        let content = &rest[..end.unwrap_or(rest.len())];
        rest = &rest[content.len()..];
        match name.field {
            names::MESSAGE => {
                let value = Value::hex(&[content, if end.is_none() { b"..." } else { b"" }].concat());
                listing.set(key::SHORT_MESSAGE.name(), value.unwrap_or_else(|| Form::Quoted.of(content)));
            }
            field if end.is_none() => listing.set(field, Form::Cut.of(&[])),
            field if address(listing, field, content) => {}
            field => listing.set(field, Form::Quoted.of(content)),
        }
    }
    listing.may_lack_tlvs = options.is_none();
    for tlv in text[options.unwrap_or(text.len())..].split(|&byte| byte == b'(').skip(2) {
        let tag = find(tlv, b"0x").and_then(|at| numbers::plain(tlv.get(at..at + 6)?));
        let value = tlv
            .split(|byte| b"[]".contains(byte))
            .nth(1)
            .filter(|_| tlv.contains(&b']'))
            .and_then(Value::hex);
        if let Some(tag) = tag {
            listing.add_tlv(tag, value.unwrap_or(Form::Nested.of(&[])));
        }
    }
}

/// `) (addr: 5 0 Shop)  (addr: 1 1 447700900123)  (sm: msg: Hello)  (opt: (short: (tlv: 516) 7)  ) )`
fn logica(listing: &mut Listing, text: &[u8]) {
    let Some(command) = listing.command() else { return };
    let text = text.strip_prefix(b"]").unwrap_or(text);
    let text = text.strip_prefix(b") ").unwrap_or_default();
    let options = rfind(text, b"(opt: ").or_else(|| rfind(text, b"(extraopt: ")).unwrap_or(text.len());
    let message = find(&text[..options], b"(sm: ").unwrap_or(options);
    let front = &text[..message];

    let plain =
        &front[..find(front, b"(addr").or_else(|| memchr::memrchr(b')', front)).unwrap_or(front.len())];
    let plain = plain.strip_suffix(b" ").unwrap_or(plain);
    let mut fields: Vec<&str> = match command.id {
        command::SUBMIT_SM | command::DELIVER_SM | command::DATA_SM | command::SUBMIT_MULTI => Vec::new(),
        command::SUBMIT_MULTI_RESP => return,
        _ => command.body.iter().map(|spec| spec.name).take_while(|name| !name.ends_with("_ton")).collect(),
    };
    if fields == [key::SYSTEM_ID.name()] && matches!(plain, [.., b' ', b'5' | b'8', b'0'..=b'2']) {
        fields.push(key::SC_INTERFACE_VERSION.name());
    }
    // The first value may have spaces in it.
    for (field, word) in fields.iter().rev().zip(plain.rsplitn(fields.len(), |&byte| byte == b' ')) {
        listing.set(field, if word == b"null" { Form::Null.of(&[]) } else { Form::Quoted.of(word) });
    }

    let mut addresses =
        command.body.iter().map(|spec| spec.name).filter(|name| parts_of_address(name).is_some());
    for at in memchr::memmem::find_iter(front, b"(addr").take(if command.id == command::SUBMIT_MULTI {
        1
    } else {
        2
    }) {
        let content = front[at..].splitn(2, |&byte| byte == b' ').nth(1).unwrap_or_default();
        let content = &content[..find(content, b") ").unwrap_or(content.len())];
        addresses.next().map(|field| address(listing, field, content));
    }

    let shown = without_added_fields(listing, &text[message..options]);
    if let Some(at) = find(shown, b"msg: ") {
        let content = &shown[at + 5..];
        let form = if shown.starts_with(b"(sm: enc: ") { Form::Decoded } else { Form::Quoted };
        let value = match content.trim_ascii_end().strip_suffix(b")") {
            Some(b"null") => Form::Null.of(&[]),
            Some(whole) if options < text.len() => form.of(whole),
            _ => Form::Cut.of(content),
        };
        listing.set(key::SHORT_MESSAGE.name(), value);
    }

    let tlvs = &text[options..];
    for at in memchr::memmem::find_iter(tlvs, b"(tlv: ") {
        let mut parts = tlvs[at + 6..].split(|&byte| byte == b')');
        let (Some(tag), Some(content)) = (parts.next().and_then(numbers::plain), parts.next()) else {
            return;
        };
        let hex = Value::hex(content).filter(|_| tlvs[..at].ends_with(b"(oct: "));
        listing.add_tlv(tag & 0xFFFF, hex.unwrap_or_else(|| Value::bare(content)));
    }
}

/// Some forks print more fields after the message, as in `(sm: msg: Hi)  (priority: 1) `. Takes them off its end.
fn without_added_fields<'t>(listing: &mut Listing, mut shown: &'t [u8]) -> &'t [u8] {
    while let Some(open) =
        memchr::memrchr(b'(', shown).filter(|&open| shown[..open].trim_ascii_end().ends_with(b")"))
        && let Some(group) = shown[open + 1..].trim_ascii_end().strip_suffix(b")")
        && let Some(colon) = find(group, b": ").filter(|_| !group.contains(&b')'))
        && let Some(name) = names::field(&names::fold(&group[..colon]))
    {
        listing.set(name.field, Form::Quoted.of(&group[colon + 2..]));
        shown = &shown[..open];
    }
    shown
}
