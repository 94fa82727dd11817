//! Keeps the bytes that are no PDU, for those who can read a message or a UDH by itself.

use std::ops::Range;

use super::lines::Line;
use super::literal;
use super::piece::Piece;
use crate::import::Import;

/// How far before the bytes their name is sought.
const LONGEST_LEAD: usize = 80;

/// Words between a name and its bytes that only say how they are written.
const FILLERS: &[&str] =
    &["b", "x", "0x", "buffer", "bytearray", "byte", "bytes", "hex", "new", "is", "was", "in", "as", "of"];

pub(super) fn keep_piece(text: &[u8], piece: &Piece, import: &mut Import) {
    let written = &text[piece.span.clone()];
    // A phone number, a date or an id in decimal is hex by chance.
    let is_number =
        written.len() < 16 && !written.starts_with(b"0") && written.iter().all(u8::is_ascii_digit);
    if piece.odd_digit.is_none() && !is_number {
        keep(text, piece.span.clone(), &piece.bytes, import);
    }
}

/// The strings in a line that spell bytes as `\xNN`.
pub(super) fn keep_literals(text: &[u8], line: Line, import: &mut Import) {
    if !import.takes_loose_octets() || !super::contains(line.of(text), br"\x") {
        return;
    }
    let escapes = || memchr::memmem::find_iter(line.of(text), br"\x");
    let (mut from, mut quoted) = (line.start, 0);
    while let Some(at) = memchr::memchr2(b'\'', b'"', &text[from..line.end]) {
        let start = from + at + 1;
        let Some(length) = literal::closing(&text[start..line.end], text[start - 1]) else { break };
        let content = &text[start..start + length];
        if super::contains(content, br"\x") {
            keep(text, start..start + length, &literal::unescape(content, false), import);
            quoted += memchr::memmem::find_iter(content, br"\x").count();
        }
        from = start + length + 1;
    }
    // People leave the quotes out, or write a string that has one inside.
    if escapes().count() > quoted + 1
        && let Some((first, last)) = escapes().next().zip(escapes().last())
    {
        let last_word = line.of(text)[last..].iter().take_while(|byte| !b" \"'`".contains(byte)).count();
        let span = line.start + first..line.start + last + last_word;
        keep(text, span.clone(), &literal::unescape(&text[span], false), import);
    }
}

fn keep(text: &[u8], span: Range<usize>, octets: &[u8], import: &mut Import) {
    if import.takes_loose_octets() {
        import.add_loose_octets(octets, span.start, name_before(text, span.start));
    }
}

/// The last word before the bytes, on their line or before a colon that ends the line above.
fn name_before(text: &[u8], start: usize) -> String {
    let lead = &text[start.saturating_sub(LONGEST_LEAD)..start];
    let mut lines = lead.rsplit(|&byte| byte == b'\n');
    let own = lines.next().unwrap_or_default();
    let above = lines.next().filter(|above| matches!(above.trim_ascii_end().last(), Some(b':' | b'=')));
    let is_name = |word: &&[u8]| {
        word.first().is_some_and(u8::is_ascii_alphabetic)
            && !FILLERS.iter().any(|filler| word.eq_ignore_ascii_case(filler.as_bytes()))
    };
    let last_word =
        |line| <[u8]>::rsplit(line, |&byte| !byte.is_ascii_alphanumeric() && byte != b'_').find(is_name);
    String::from_utf8_lossy(last_word(own).or_else(|| last_word(above?)).unwrap_or_default()).into()
}
