//! `name: value`, `name=value` and `name => value` in a line, whatever stands around them.

use super::names::{self, Name, is_in_word};
use super::value::{self, Form, Value};
use crate::import::paste::lines::Line;
use crate::pdu::key;

/// No field has a longer name.
const LONGEST_NAME: usize = 48;

/// A name such as "Source address TON" has at most this many words.
const MOST_WORDS: usize = 4;

/// How far a bare message of PHP's is followed over the next lines.
const LONGEST_MESSAGE: usize = 1024;

/// Fields that libraries print as a list of flags.
const FLAGS: [&str; 2] = [key::ESM_CLASS.name(), key::REGISTERED_DELIVERY.name()];

/// Positions count from the start of the text.
pub(super) struct Pair<'a> {
    pub start: usize,
    pub written: &'a [u8],
    pub name: Option<Name>,
    pub value_start: usize,
    pub has_arrow: bool,
    /// `[name] => value`, from PHP, where a value has no quotes and takes the rest of its line.
    pub is_print_r: bool,
}

/// What a value is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    /// A number or a time, which may be printed as an object.
    Number,
    /// An address or an id, whose object is entered.
    String,
    /// Free text, with commas and colons of its own.
    Message,
}

/// The next pair in `text[from..end]`.
pub(super) fn next(text: &[u8], from: usize, end: usize) -> Option<Pair<'_>> {
    let text = &text[..end];
    memchr::memchr2_iter(b':', b'=', text.get(from..)?).find_map(|at| at_separator(text, from, from + at))
}

/// A line that is nothing but a field's name and one value, as in a table.
pub(super) fn table_row(text: &[u8], from: usize, line: Line) -> Option<Pair<'_>> {
    let content =
        Some(line.of(text)).filter(|content| from == line.start && content.len() < 2 * LONGEST_NAME)?;
    let mut cells = content.split(|byte| b" \t|".contains(byte)).filter(|cell| !cell.is_empty());
    let written =
        cells.next().filter(|name| name.contains(&b'_') && name.iter().all(|&byte| is_in_word(byte)))?;
    let value = cells.next().filter(|_| cells.next().is_none())?;
    let value_start = from + memchr::memmem::rfind(content, value)?;
    let name = Some(names::field(&names::fold(written))?);
    Some(Pair { start: from, written, name, value_start, has_arrow: false, is_print_r: false })
}

fn at_separator(text: &[u8], from: usize, separator: usize) -> Option<Pair<'_>> {
    let from = from.max(separator.saturating_sub(2 * LONGEST_NAME));
    let closes_name = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'.' | b'"' | b'\'' | b']' | b'#');
    let end = separator - text[from..separator].iter().rev().take_while(closes_name).count();
    let length = text[from..end].iter().rev().take_while(|&&byte| is_in_word(byte) || byte == b'-').count();
    let (written, after) = (&text[end - length..end], &text[separator + 1..]);
    let mut has_arrow = text[separator] == b'=' && after.starts_with(b">");
    // A TLV may go by its tag.
    let is_tag = has_arrow || matches!(text[end], b'"' | b'\'');
    if !written.first().is_some_and(|first| !first.is_ascii_digit() || is_tag)
        || after.first() == Some(&text[separator])
    {
        return None;
    }
    let mut value_start = separator + 1 + usize::from(has_arrow);
    // PHP says who may see a property.
    if (after.starts_with(b"protected]") || (text[..end - length].ends_with(b"[") && text[separator] == b':'))
        && let front = &after[..after.len().min(LONGEST_NAME)]
        && let Some(arrow) = memchr::memmem::find(front, b"=>")
        && [&b"protected]"[..], b"private]"].iter().any(|it| front[..arrow].trim_ascii_end().ends_with(it))
    {
        (value_start, has_arrow) = (separator + arrow + 3, true);
    }
    let (start, name) =
        longest_name(text, from, end).map_or((end - length, None), |(at, name)| (at, Some(name)));
    let is_print_r = has_arrow && text[..end - length].ends_with(b"[");
    Some(Pair { start, written, name, value_start, has_arrow, is_print_r })
}

/// The field whose name ends at `end`, and where that starts.
fn longest_name(text: &[u8], from: usize, end: usize) -> Option<(usize, Name)> {
    let mut folded = [0; LONGEST_NAME];
    let (mut front, mut words, mut found) = (LONGEST_NAME, 0, None);
    for at in (from..end).rev() {
        if text[at].is_ascii_alphanumeric() {
            let Some(next) = front.checked_sub(1) else { break };
            (front, folded[next]) = (next, text[at].to_ascii_lowercase());
        }
        let before = &text[from..at];
        if text[at] == b' ' || before.last().is_some_and(|&byte| is_in_word(byte) || byte == b'-') {
            continue;
        }
        found = names::field(&folded[front..]).map(|name| (at, name)).or(found);
        words += 1;
        if words == MOST_WORDS || !matches!(before, [.., letter, b' '] if letter.is_ascii_alphabetic()) {
            break;
        }
    }
    found
}

/// The value that starts at `from` in a line that ends at `end`, and where it ends.
pub(super) fn value(text: &[u8], from: usize, end: usize, field: &str, expected: Expected) -> (Value, usize) {
    let start = end - text[from..end].trim_ascii_start().len();
    let rest = &text[start..end];
    if rest.is_empty() {
        return (Form::Below.of(&[]), end);
    }
    if let Some((found, end)) = value::literal(text, start, end) {
        // "[5]" is a number in brackets, and "[88]" an address.
        let is_scalar = rest[0] == b'[' && found.bytes.len() == 1 && expected != Expected::Message;
        if !is_scalar {
            return (found, end);
        }
    }
    if let [b'[', inner @ ..] = rest
        && let Some(length) =
            inner.iter().position(|byte| b"[]{=:".contains(byte)).filter(|&at| inner[at] == b']')
    {
        return (Form::Quoted.of(&inner[..length]), start + length + 2);
    }
    if expected != Expected::Number && opens_object(rest) {
        return (Form::Nested.of(&[]), start);
    }
    let first = rest[..rest.len().min(16)].split(|byte| b",})".contains(byte)).next().unwrap_or_default();
    if first.len() <= "undefined".len() && Value::bare(first).form == Form::Null && !first.is_empty() {
        return (Form::Null.of(&[]), start + first.len());
    }
    let length = bare_length(&text[..end], start, field, expected);
    let bare = &rest[..length];
    let kept = bare.len() - bare.iter().rev().take_while(|byte| b" \t,|[@".contains(byte)).count();
    (Value::bare(&bare[..kept]), start + length)
}

/// A value of `print_r`'s: the rest of the line, and of a message the lines up to the next property.
pub(super) fn whole_line(text: &[u8], from: usize, mut end: usize, expected: Expected) -> (Value, usize) {
    let rest = text[from..end].trim_ascii_start();
    if rest.ends_with(b" Object") || rest == b"Array" {
        return (Form::Nested.of(&[]), end);
    }
    let start = end - rest.len();
    let below = &text[end..text.len().min(end + LONGEST_MESSAGE)];
    let ends_message = |&at: &usize| matches!(below[at..].trim_ascii_start(), [b'[' | b')', ..]);
    if expected == Expected::Message && !rest.is_empty() {
        end += memchr::memchr_iter(b'\n', below).find(ends_message).unwrap_or(0);
    }
    let form = if rest.is_empty() { Form::Below } else { Form::Quoted };
    (form.of(text[start..end].trim_ascii_end()), end)
}

/// `{`, `Address(`, `&pdu.Address{` or `[B@1b6d3586`, Java's way to say nothing about an array.
fn opens_object(text: &[u8]) -> bool {
    let class = text
        .iter()
        .take(LONGEST_NAME)
        .take_while(|&&byte| is_in_word(byte) || b"&.*%".contains(&byte))
        .count();
    match &text[class..] {
        [b'{' | b'[', ..] | [b' ', b'{', ..] => true,
        [b'(', inner @ ..] => {
            text.starts_with(b"object(") || text.starts_with(b"array(") || {
                inner.iter().find(|&&byte| !is_in_word(byte)).is_some_and(|byte| b"=:".contains(byte))
            }
        }
        [b'@', ..] => text[..class].iter().filter(|&&byte| byte == b'.').count() > 1,
        _ => false,
    }
}

/// A value without quotes runs to a comma, to a bracket that it did not open, or to the next pair.
fn bare_length(text: &[u8], start: usize, field: &str, expected: Expected) -> usize {
    let (is_message, mut depth, mut last_separator) = (expected == Expected::Message, 0usize, start);
    for (at, byte) in text.iter().enumerate().skip(start) {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b'<' if !is_message => depth += 1,
            b')' | b']' | b'}' if depth > 0 => depth -= 1,
            b'>' if depth > 0 && !is_message => depth -= 1,
            // A smiley does not end a message.
            b')' if is_message && at + 1 < text.len() => {}
            b')' | b']' | b'}' => return at - start,
            b',' | b'|' if FLAGS.contains(&field) => {}
            b'>' | b',' | b';' | b'|' | b'&' if depth == 0 && !is_message => return at - start,
            b':' | b'=' if depth == 0 || is_message => {
                let pair = at_separator(text, last_separator, at);
                let is_field =
                    |pair: &Pair| pair.name.is_some_and(|name| !name.is_common) || pair.written == b"TLV";
                if let Some(pair) = pair.filter(|pair| !is_message || is_field(pair)) {
                    let is_quoted = pair.start > start && matches!(text[pair.start - 1], b'"' | b'\'');
                    return pair.start - start - usize::from(is_quoted);
                }
                last_separator = at;
            }
            _ => {}
        }
    }
    text.len() - start
}
