//! Envelopes that write some characters in another way.

use std::ops::Range;

use memchr::memmem;

use super::super::contains;
use super::super::literal::{self, hex_value};
use super::{Editor, Rewrite, Signs, lines};

const LONGEST_TAG: usize = 400;

const ENTITIES: &[(&str, char)] =
    &[("nbsp", ' '), ("lt", '<'), ("gt", '>'), ("amp", '&'), ("quot", '"'), ("apos", '\'')];

/// The elements that stand on lines of their own.
const BLOCKS: &[&str] = &["br", "p", "div", "pre", "tr", "li"];

/// The hole in a rotated log, or lines that PowerShell appended in UTF-16.
pub(super) fn nuls(text: &[u8]) -> Option<Rewrite> {
    let mut editor = Editor::new(text);
    let mut from = 0;
    while let Some(start) = memchr::memchr(0, &text[from..]).map(|at| from + at) {
        from = start + text[start..].iter().take_while(|&&byte| byte == 0).count();
        editor.replace(start..from, b"");
    }
    editor.finish()
}

pub(super) fn colours(text: &[u8]) -> Option<Rewrite> {
    let mut editor = Editor::new(text);
    editor.rewrite.signs = Signs::Evident;
    for at in memmem::find_iter(text, b"\x1B[") {
        let length = text[at + 2..].iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b';').count();
        if matches!(text.get(at + 2 + length), Some(b'm' | b'K')) {
            editor.replace(at..at + 3 + length, b"");
        }
    }
    editor.finish()
}

pub(super) fn quoted_printable(text: &[u8]) -> Option<Rewrite> {
    memmem::find(text, b": quoted-printable")?;
    let mut editor = Editor::new(text);
    for at in memchr::memchr_iter(b'=', text) {
        match &text[at + 1..] {
            [b'\n', ..] => editor.replace(at..at + 2, b""),
            [b'\r', b'\n', ..] => editor.replace(at..at + 3, b""),
            rest => hex_value(rest, 2).into_iter().for_each(|byte| editor.replace(at..at + 3, &[byte as u8])),
        }
    }
    editor.finish()
}

pub(super) fn html(text: &[u8]) -> Option<Rewrite> {
    if !["</", "<br", "&nbsp;", "&gt;", "&quot;", "&#"].iter().any(|sign| contains(text, sign.as_bytes())) {
        return None;
    }
    let mut editor = Editor::new(text);
    for at in memchr::memchr2_iter(b'<', b'&', text) {
        let rest = &text[at + 1..text.len().min(at + LONGEST_TAG)];
        if text[at] == b'&' {
            if let Some((length, character)) = entity(rest) {
                editor.replace(at..at + length + 2, character.encode_utf8(&mut [0; 4]).as_bytes());
            }
        } else if let Some((length, name)) = tag(rest) {
            let is_block = BLOCKS.iter().any(|block| name.eq_ignore_ascii_case(block.as_bytes()));
            let gap: &[u8] = if name.eq_ignore_ascii_case(b"td") { b" " } else { b"" };
            editor.replace(at..at + length + 2, if is_block { b"\n" } else { gap });
        }
    }
    editor.finish()
}

/// The length of what stands between `&` and `;`, and its character.
fn entity(text: &[u8]) -> Option<(usize, char)> {
    let length = text.iter().take(9).position(|&byte| byte == b';')?;
    let name = str::from_utf8(&text[..length]).ok()?;
    let character = match (name.strip_prefix("#x"), name.strip_prefix('#')) {
        (Some(digits), _) => char::from_u32(u32::from_str_radix(digits, 16).ok()?)?,
        (_, Some(digits)) => char::from_u32(digits.parse().ok()?)?,
        _ => ENTITIES.iter().find(|(known, _)| *known == name)?.1,
    };
    Some((length, character))
}

/// The length of what stands between `<` and `>`, and the element's name. Node's `<Buffer 00 …>` is no tag.
fn tag(text: &[u8]) -> Option<(usize, &[u8])> {
    let length = memchr::memchr2(b'>', b'<', text).filter(|&end| text[end] == b'>')?;
    let content = text[..length].strip_prefix(b"/").unwrap_or(&text[..length]);
    let (name, rest) = content.split_at(content.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
    let is_tag = matches!(rest.trim_ascii(), [] | b"/" | b":p") || rest.contains(&b'=');
    (!name.is_empty() && is_tag).then_some((length, name))
}

/// Curly quotes, dashes, spaces that do not break, and invisible marks where a long word may.
pub(super) fn typography(text: &[u8]) -> Option<Rewrite> {
    let mut editor = Editor::new(text);
    for at in memchr::memchr2_iter(0xC2, 0xE2, text) {
        let character = text[at..text.len().min(at + 3)].utf8_chunks().next()?.valid().chars().next();
        let Some(character) = character else { continue };
        let plain: &[u8] = match character {
            '\u{A0}' | '\u{2002}'..='\u{200A}' | '\u{202F}' => b" ",
            '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => b"",
            '‘' | '’' => b"'",
            '“' | '”' | '„' => b"\"",
            '\u{2010}'..='\u{2013}' | '\u{2212}' => b"-",
            _ => continue,
        };
        editor.replace(at..at + character.len_utf8(), plain);
    }
    editor.finish()
}

/// Structured logs hold a dump's lines, or a literal's backslashes, escaped in a string.
pub(super) fn json(text: &[u8]) -> Option<Rewrite> {
    memchr::memchr(b'\\', text)?;
    let mut editor = Editor::new(text);
    for line in lines(text) {
        let escaped = strings(text, line.clone()).filter(|string| text[string.clone()].contains(&b'\\'));
        for string in escaped {
            // Docker makes a record of each line, and the rest of the record would part a dump's rows.
            let is_record = text[line.clone()].starts_with(br#"{"log":""#) && string.start == line.start + 8;
            editor.replace(if is_record { line.start } else { string.start - 1 }..string.start, b"\n");
            for at in memchr::memchr_iter(b'\\', &text[string.clone()]).map(|at| string.start + at) {
                let Some((value, length)) = literal::escape(&text[at + 1..string.end]) else { continue };
                let character = char::from_u32(value).unwrap_or(char::REPLACEMENT_CHARACTER);
                // Raw bytes in a string are a literal, and are read as one.
                if !character.is_control() || character.is_ascii_whitespace() {
                    editor.replace(at..at + 1 + length, character.encode_utf8(&mut [0; 4]).as_bytes());
                }
            }
            editor.replace(string.end..if is_record { line.end } else { string.end + 1 }, b"\n");
        }
    }
    editor.finish()
}

/// Where the content of each string in double quotes is.
fn strings(text: &[u8], mut line: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = line.start + memchr::memchr(b'"', &text[line.clone()])? + 1;
        let end = start + literal::closing(&text[start..line.end], b'"')?;
        line.start = end + 1;
        Some(start..end)
    })
}

/// rsyslog keeps a message on one line, and writes its line ends as `#012`.
pub(super) fn syslog(text: &[u8]) -> Option<Rewrite> {
    memmem::find(text, b"#012")?;
    let mut editor = Editor::new(text);
    for line in lines(text) {
        let content = &text[line.clone()];
        let Some(first_end) = memmem::find(content, b"#012") else { continue };
        // The message's first line must start as its others do.
        if let Some(colon) = memmem::find(&content[..first_end], b": ") {
            editor.replace(line.start + colon + 1..line.start + colon + 2, b"\n");
        }
        for at in memchr::memchr_iter(b'#', content).map(|at| line.start + at) {
            match text.get(at + 1..at + 4) {
                Some(b"011") => editor.replace(at..at + 4, b"\t"),
                Some(b"012" | b"015") => editor.replace(at..at + 4, b"\n"),
                _ => {}
            }
        }
    }
    editor.finish()
}

/// The separators of hex and the signs of base64, in a query string.
pub(super) fn url(text: &[u8]) -> Option<Rewrite> {
    let mut editor = Editor::new(text);
    for at in memchr::memchr_iter(b'%', text) {
        let byte = hex_value(&text[at + 1..], 2).map(|byte| byte as u8);
        if let Some(byte @ (b' ' | b'+' | b'/' | b'=' | b':' | b',')) = byte {
            editor.replace(at..at + 3, &[byte]);
        }
    }
    editor.finish()
}
