//! A value as a program prints it.

use super::super::literal;
use super::super::notation::Notation;
use super::super::words::Words;

/// How far a string or a list of bytes is followed over the next lines.
const REACH: usize = 2048;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// `NULL`, `None` and the like.
    Null,
    /// Without quotes.
    Bare,
    /// In quotes or brackets: the octets themselves, or the text that a library made of them.
    Quoted,
    /// The text that a library decoded.
    Decoded,
    /// The very octets.
    Octets,
    /// The first of the octets; the log left out the rest.
    Cut,
    /// Nothing follows the name. The value may be on the next lines.
    Below,
    /// An object or a list, whose parts may follow.
    Nested,
}

#[derive(Clone)]
pub(super) struct Value {
    pub form: Form,
    pub bytes: Vec<u8>,
}

impl Form {
    pub(super) fn of(self, bytes: &[u8]) -> Value {
        Value { form: self, bytes: bytes.to_vec() }
    }
}

impl Value {
    pub(super) fn bare(text: &[u8]) -> Self {
        match text.trim_ascii() {
            b"" | b"NULL" | b"null" | b"None" | b"none" | b"nil" | b"<nil>" | b"undef" | b"undefined"
            | b"(null)" | b"<null>" => Form::Null.of(&[]),
            // A word processor has been at its quotes.
            text @ ([b'b', 0xE2, 0x80, 0x98..=0x9D, ..] | [0xE2, 0x80, 0x98..=0x9D, ..]) => {
                Form::Cut.of(text)
            }
            text => Form::Bare.of(text),
        }
    }

    pub(super) fn number(number: u32) -> Self {
        Form::Bare.of(number.to_string().as_bytes())
    }

    /// Hex digits, which may end in an ellipsis. `None` for anything else.
    pub(super) fn hex(text: &[u8]) -> Option<Self> {
        let text = text.trim_ascii();
        let digits = text.strip_suffix(b"...").or(text.strip_suffix("…".as_bytes())).unwrap_or(text);
        let count = digits.iter().filter(|byte| byte.is_ascii_hexdigit()).count();
        let form = if digits.len() < text.len() { Form::Cut } else { Form::Octets };
        let is_hex = digits.iter().all(|byte| byte.is_ascii_hexdigit() || matches!(byte, b' ' | b':' | b'-'));
        (is_hex && (count % 2 == 0 || form == Form::Cut)).then(|| Self { form, bytes: hex(digits) })
    }

    /// Its bytes, if they are all there.
    pub(super) fn whole(&self) -> Option<&[u8]> {
        (!matches!(self.form, Form::Nested | Form::Cut)).then_some(&self.bytes)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.whole() == Some(&[])
    }

    /// Whether someone hid it, or part of it: `4477009*****`, `44xxxxxxxxxx`, `<redacted>`.
    pub(super) fn is_masked(&self) -> bool {
        let text = &self.bytes[..];
        let is_mask = |byte: &u8| b"*xX#".contains(byte);
        let has_run = text.windows(3).any(|run| run.iter().all(is_mask));
        let is_placeholder = matches!(text, [b'<', name @ .., b'>'] if !name.contains(&b'>'));
        (has_run && text.iter().all(|byte| is_mask(byte) || byte.is_ascii_digit() || b"+ -".contains(byte)))
            || (text.starts_with(b"**") && text.ends_with(b"**"))
            || is_placeholder
            || ["redacted", "masked", "hidden", "filtered"]
                .iter()
                .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
    }
}

pub(in super::super) fn hex(text: &[u8]) -> Vec<u8> {
    Notation::Hex.sample(text, Words::new(text, 0..text.len()), text.len())
}

/// A string or a list of bytes at `start`, and where it ends, which may be on a later line.
pub(super) fn literal(text: &[u8], start: usize, line_end: usize) -> Option<(Value, usize)> {
    let rest = &text[start..line_end];
    let wrappers = ["bytearray(", "Some(", "[]byte", "[]uint8", "b", "u", ""];
    let (wrapper, inner) =
        wrappers.iter().find_map(|wrapper| Some((wrapper, rest.strip_prefix(wrapper.as_bytes())?)))?;
    let at = line_end - inner.len();
    match inner {
        [b'b', b'"' | b'\'', ..] => Some(string(text, at + 1, line_end, true)),
        [b'"' | b'\'' | b'`', ..] => Some(string(text, at, line_end, *wrapper == "b")),
        _ if rest.starts_with(b"string(") => counted_string(text, start, line_end),
        _ => byte_lists(&text[..text.len().min(line_end + REACH)], at),
    }
}

/// Node prints a long text as a sum of strings, one to a line.
fn string(text: &[u8], mut opening: usize, mut line_end: usize, is_bytes: bool) -> (Value, usize) {
    let mut value = Form::Quoted.of(&[]);
    loop {
        let (start, quote) = (opening + 1, text[opening]);
        let ends_value = |&length: &usize| {
            matches!(
                text.get(start + length + 1),
                None | Some(b',' | b'\n' | b'\r' | b' ' | b'}' | b']' | b')')
            ) && !matches!(text[..start + length], [.., b':' | b'>', b' '] | [.., b'='] | [.., b' ', b' '])
        };
        let length = literal::closing(&text[start..line_end], quote).or_else(|| {
            literal::closing(&text[start..text.len().min(line_end + REACH)], quote).filter(ends_value)
        });
        let content = &text[start..length.map_or(line_end, |length| start + length)];
        value.bytes.extend(literal::unescape(content, false));
        if is_bytes || content.windows(2).any(|pair| matches!(pair, [b'\\', b'x' | b'0'..=b'7'])) {
            value.form = Form::Octets;
        } else if memchr::memmem::find(content, br"\u").is_some() {
            value.bytes.truncate(value.bytes.len() - literal::unescape(content, false).len());
            value.bytes.extend(with_unicode_escapes(content));
        }
        let end = start + content.len() + usize::from(length.is_some());
        if length.is_none() || text[end..].starts_with(b"...") {
            value.form = Form::Cut;
        }
        let next = text[end..].strip_prefix(b" +").map(<[u8]>::trim_ascii_start);
        let Some(next @ [b'"' | b'\'' | b'`', ..]) = next else { return (value, end) };
        opening = text.len() - next.len();
        if opening >= line_end {
            line_end = opening + memchr::memchr(b'\n', next).unwrap_or(next.len());
        }
    }
}

/// In a text, `\u00e9` is a character and not an octet, and two such escapes may be one character.
fn with_unicode_escapes(mut content: &[u8]) -> Vec<u8> {
    let mut units = Vec::new();
    while !content.is_empty() {
        let escape = content.strip_prefix(b"\\").and_then(literal::escape);
        let length = match escape {
            Some((unit, length)) => {
                units.push(unit as u16);
                length + 1
            }
            None => {
                let length = 1 + memchr::memchr(b'\\', &content[1..]).unwrap_or(content.len() - 1);
                units.extend(String::from_utf8_lossy(&content[..length]).encode_utf16());
                length
            }
        };
        content = &content[length..];
    }
    String::from_utf16_lossy(&units).into_bytes()
}

/// PHP's `string(5) "Hello"`. Where the count is off, the paste lost or changed some bytes.
fn counted_string(text: &[u8], start: usize, line_end: usize) -> Option<(Value, usize)> {
    let line = &text[start..line_end];
    let quote = memchr::memchr(b'"', &line[..line.len().min(16)])?;
    let count: usize =
        str::from_utf8(line.get("string(".len()..quote.checked_sub(2)?)?).ok()?.parse().ok()?;
    let content = &text[start + quote + 1..];
    match content.get(count) {
        Some(b'"') => Some((Form::Octets.of(&content[..count]), start + quote + count + 2)),
        _ => {
            let shown = &line[quote + 1..];
            Some((Form::Quoted.of(shown.strip_suffix(b"\"").unwrap_or(shown)), line_end))
        }
    }
}

/// One list of bytes, or a list of Node's buffers as one value.
fn byte_lists(text: &[u8], start: usize) -> Option<(Value, usize)> {
    if let Some(found) = byte_list(text, start) {
        return Some(found);
    }
    let (mut value, mut end) = byte_list(text, start + 1).filter(|_| text[start] == b'[')?;
    while let Some((more, next)) = (text.get(end) == Some(&b',')).then(|| byte_list(text, end + 1)).flatten()
    {
        value.bytes.extend(more.bytes);
        end = next;
    }
    Some((value, end))
}

fn byte_list(text: &[u8], from: usize) -> Option<(Value, usize)> {
    const LISTS: &[(&str, &str)] = &[("<Buffer", ">"), ("<<", ">>"), ("[", "]"), ("{", "}")];
    let rest = text.get(from..)?.trim_ascii_start();
    // JSON's way to write one of Node's buffers.
    let front = &rest[..rest.len().min(128)];
    if rest.starts_with(b"{")
        && let Some(list) = memchr::memchr(b'[', front)
        && front[..list].iter().filter(|byte| !byte.is_ascii_whitespace()).eq(br#"{"type":"Buffer","data":"#)
    {
        let (value, end) = byte_list(text, text.len() - rest.len() + list)?;
        return Some((value, text.len() - text[end..].trim_ascii_start().strip_prefix(b"}")?.len()));
    }
    let (data, closing) = LISTS
        .iter()
        .find_map(|(opening, closing)| Some((rest.strip_prefix(opening.as_bytes())?, closing)))?;
    let is_listed =
        |byte: &&u8| byte.is_ascii_hexdigit() || byte.is_ascii_whitespace() || b",-x".contains(byte);
    let (list, after) = data.split_at(data.iter().take_while(is_listed).count());
    let notation = if *closing == ">" { Notation::Hex } else { Notation::Bytes(10) };
    let words = Words::new(list, 0..list.len());
    let bytes = notation.sample(list, words.clone(), list.len());
    let end = text.len() - after.len();
    match after {
        _ if bytes.len() != words.count() => None,
        [b'.', b'.', b'.', ..] => Some((Value { form: Form::Cut, bytes }, end)),
        _ => after
            .starts_with(closing.as_bytes())
            .then(|| (Value { form: Form::Octets, bytes }, end + closing.len())),
    }
}
