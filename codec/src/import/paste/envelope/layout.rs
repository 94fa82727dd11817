//! Envelopes that change how lines are laid out.

use std::collections::HashMap;
use std::ops::Range;

use memchr::memmem;

use super::super::literal;
use super::{Editor, Rewrite, SAMPLE, Signs, lines};
use crate::hex;

/// The widths at which terminals and mail programs break lines.
const WIDTHS: Range<usize> = 32..1024;

/// `od -c` and `hexdump -c` give each byte this many columns, and each row this many bytes.
const CELL: usize = 4;
const ROW: usize = 16;

/// A terminal breaks a line anywhere, even within a number. Its width is the commonest length of a line.
pub(super) fn fixed_width(text: &[u8]) -> Option<Rewrite> {
    let (width, count) = widths(text).into_iter().max_by_key(|&(width, count)| (count, width))?;
    unwrap(text, width, count)
}

/// In a short paste few lines may be broken, and then the width is that of the longest.
pub(super) fn greatest_width(text: &[u8]) -> Option<Rewrite> {
    let (width, count) = widths(Some(text).filter(|text| text.len() < SAMPLE)?).into_iter().max()?;
    unwrap(text, width, count)
}

/// How many lines have each length.
fn widths(text: &[u8]) -> HashMap<usize, usize> {
    let sample = &text[..text.len().min(SAMPLE)];
    let mut counts = HashMap::new();
    for line in lines(sample.trim_ascii_end()).filter(|line| WIDTHS.contains(&line.len())) {
        *counts.entry(line.len()).or_default() += 1;
    }
    counts
}

fn unwrap(text: &[u8], width: usize, count: usize) -> Option<Rewrite> {
    let sample = &text[..text.len().min(SAMPLE)];
    let mut editor = Editor::new(text);
    if (count > 1 || width == 80) && lines(sample).all(|line| line.len() <= width) {
        editor.rewrite.signs = Signs::Evident;
    }
    for (line, next) in lines(text).zip(lines(text).skip(1)) {
        if line.len() == width && (1..=width).contains(&next.len()) {
            let is_quote = |byte: &&u8| matches!(byte, b'>' | b' ');
            let quote = text[line.clone()].iter().take_while(is_quote).count();
            let is_quoted =
                text[line.start] == b'>' && text[next.clone()].starts_with(&text[line.start..][..quote]);
            editor.replace(line.end..next.start + if is_quoted { quote } else { 0 }, b"");
        }
    }
    editor.finish()
}

/// What `cat -n`, `grep -n` and `docker compose logs` put before each line.
pub(super) fn margins(text: &[u8]) -> Option<Rewrite> {
    let mut editor = Editor::new(text);
    let margins = lines(text).map(|line| (line.start, margin(&text[line])));
    let mut above: Option<Margin> = None;
    for ((start, margin), (_, below)) in margins.clone().zip(margins.skip(1).chain([(0, None)])) {
        // One line alone may start with a number of its own.
        if let Some(margin) = margin
            && (above.is_some_and(|above| above.precedes(margin))
                || below.is_some_and(|below| margin.precedes(below)))
        {
            editor.replace(start..start + margin.width, b"");
        }
        above = margin;
    }
    editor.finish()
}

#[derive(Clone, Copy)]
struct Margin {
    width: usize,
    line_number: Option<u32>,
}

impl Margin {
    fn precedes(self, next: Self) -> bool {
        self.line_number.map(|number| number.saturating_add(1)) == next.line_number
    }
}

fn margin(line: &[u8]) -> Option<Margin> {
    let front = &line[..line.len().min(80)];
    let indent = front.iter().take_while(|&&byte| byte == b' ').count();
    let is_named = front.get(indent).is_some_and(|&byte| byte.is_ascii_lowercase() || b"./".contains(&byte));
    let word = front.iter().take_while(|&&byte| byte != b' ').count();
    let after = front[word..].trim_ascii_start();
    if is_named && after.starts_with(b"|") && matches!(after.get(1), None | Some(b' ')) {
        return Some(Margin { width: front.len() - after.len() + 1, line_number: None });
    }
    let numbered = |start: usize| {
        let digits = front[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let number = str::from_utf8(&front[start..start + digits]).ok()?.parse().ok()?;
        (front[start] != b'0' && matches!(front.get(start + digits), Some(b'\t' | b':' | b'-')))
            .then_some(Margin { width: start + digits + 1, line_number: Some(number) })
    };
    match is_named {
        true => memchr::memchr2_iter(b':', b'-', &front[..word]).find_map(|at| numbered(at + 1)),
        false => numbered(indent),
    }
}

/// Writes the rows of `od -c` and `hexdump -c` in hex.
pub(super) fn character_dump(text: &[u8]) -> Option<Rewrite> {
    memmem::find(text, br"  \0  \0")?;
    let mut editor = Editor::new(text);
    let mut follows_numbers = false;
    for (line, next) in lines(text).zip(lines(text).skip(1).chain(std::iter::once(0..0))) {
        let (start, offset) = row_start(&text[line.clone()]);
        let cells = text[line.clone()][start..].trim_ascii_end();
        // With -tx1 too, each row stands twice, and only the first has an offset.
        if follows_numbers && offset.is_empty() && text[line.clone()].starts_with(b"      ") {
            editor.replace(line, b"");
            continue;
        }
        let bytes: Option<Vec<u8>> = cells.chunks(CELL).map(character).collect();
        follows_numbers = bytes.is_none() && !offset.is_empty();
        let Some(mut bytes) = bytes.filter(|bytes| !bytes.is_empty()) else { continue };
        // Spaces at a row's end may be padding, or may have been trimmed. The next offset tells how many are data.
        let next_offset = row_start(&text[next]).1;
        let distance = |radix| value(next_offset, radix)?.checked_sub(value(offset, radix)?);
        let length =
            [8, 16].into_iter().filter_map(distance).find(|length| (bytes.len()..=ROW).contains(length));
        bytes.resize(length.unwrap_or(bytes.len()), b' ');
        editor.replace(line.start + start..line.end, format!("  {}", hex::spaced(&bytes)).as_bytes());
    }
    editor.finish()
}

/// Where a row's cells start, and its offset, which may be empty.
fn row_start(line: &[u8]) -> (usize, &[u8]) {
    let margin = line.iter().take_while(|byte| matches!(byte, b' ' | b'>')).count();
    let digits = line[margin..].iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
    if digits >= 6 { (margin + digits, &line[margin..margin + digits]) } else { (0, &[]) }
}

fn value(digits: &[u8], radix: u32) -> Option<usize> {
    usize::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()
}

fn character(cell: &[u8]) -> Option<u8> {
    match cell {
        [b' ', b' ', b' ', character] => Some(*character),
        [b' ', b' ', b'\\', letter] => literal::escape(&[*letter])?.0.try_into().ok(),
        [b' ', digits @ ..] if digits.len() == 3 => value(digits, 8)?.try_into().ok(),
        _ => None,
    }
}
