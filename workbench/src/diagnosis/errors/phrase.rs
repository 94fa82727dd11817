//! Matches a phrase in any spelling: "connection refused" is also `ConnectionRefused` and `connection_refused`.
//!
//! In a phrase, a space or `_` stands for a short gap or none, and a last `-` lets the word go on.
//! A list of phrases is one string, divided by `|` or `/`.

use std::ops::Range;

const WIDEST_GAP: usize = 3;

/// Whether a word starts or ends here, camelCase included.
fn is_edge(text: &[u8], at: usize) -> bool {
    let (Some(before), Some(after)) = (text.get(at.wrapping_sub(1)), text.get(at)) else { return true };
    let starts_capitalised = text.get(at + 1).is_some_and(u8::is_ascii_lowercase);
    !before.is_ascii_alphabetic()
        || !after.is_ascii_alphabetic()
        || after.is_ascii_uppercase() && (before.is_ascii_lowercase() || starts_capitalised)
}

/// A full stop before a space ends a sentence, and no phrase goes on past it.
fn is_gap(text: &[u8], at: usize) -> bool {
    text.get(at).is_some_and(|byte| byte.is_ascii() && !byte.is_ascii_alphanumeric())
        && !matches!(text[at..], [b'.' | b',', b' ' | b'\n' | b'\r', ..])
}

/// Where the phrase ends, if it starts at `start`.
#[inline(never)]
pub(super) fn from(text: &[u8], start: usize, phrase: &str) -> Option<usize> {
    let mut at = start;
    for wanted in phrase.bytes() {
        match wanted {
            b' ' | b'_' => at += (at..at + WIDEST_GAP).take_while(|&at| is_gap(text, at)).count(),
            b'-' => return is_edge(text, start).then_some(at),
            _ if text.get(at)?.eq_ignore_ascii_case(&wanted) => at += 1,
            _ => return None,
        }
    }
    (is_edge(text, start) && is_edge(text, at)).then_some(at)
}

/// Where the phrase starts, if it ends at `end`.
#[inline(never)]
pub(super) fn until(text: &[u8], end: usize, phrase: &str) -> Option<usize> {
    let mut at = end;
    for wanted in phrase.bytes().rev() {
        match wanted {
            b' ' | b'_' => at -= (0..at).rev().take(WIDEST_GAP).take_while(|&at| is_gap(text, at)).count(),
            b'-' => {}
            _ if text.get(at.checked_sub(1)?)?.eq_ignore_ascii_case(&wanted) => at -= 1,
            _ => return None,
        }
    }
    (is_edge(text, at) && (phrase.ends_with('-') || is_edge(text, end))).then_some(at)
}

/// The phrases of a list.
pub(super) fn each(phrases: &str) -> impl Iterator<Item = &str> {
    phrases.split(['|', '/']).filter(|phrase| !phrase.is_empty())
}

/// The occurrence of any of the phrases that is nearest to `to`.
#[inline(never)]
pub(super) fn nearest(text: &[u8], phrases: &str, to: usize) -> Option<Range<usize>> {
    let mut best: Option<Range<usize>> = None;
    for phrase in each(phrases) {
        let first = phrase.as_bytes()[0];
        for start in memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), text) {
            if best.as_ref().is_none_or(|best| start.abs_diff(to) < best.start.abs_diff(to))
                && let Some(end) = from(text, start, phrase)
            {
                best = Some(start..end);
            }
        }
    }
    best
}

pub(super) fn has(text: &[u8], phrases: &str) -> bool {
    nearest(text, phrases, 0).is_some()
}

/// The end of the phrase that comes next after `at`, past a gap.
#[inline(never)]
pub(super) fn next(text: &[u8], at: usize, phrases: &str) -> Option<usize> {
    let start = at + (at..at + WIDEST_GAP).take_while(|&at| is_gap(text, at) && text[at] != b'\n').count();
    each(phrases).find_map(|phrase| from(text, start, phrase))
}

/// The start of the phrase that comes last before `at`, past a gap.
#[inline(never)]
pub(super) fn previous(text: &[u8], at: usize, phrases: &str) -> Option<usize> {
    let gap = (0..at).rev().take(WIDEST_GAP).take_while(|&at| is_gap(text, at) && text[at] != b'\n').count();
    each(phrases).find_map(|phrase| until(text, at - gap, phrase))
}

/// The runs of ASCII letters and digits.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}

/// Whether the text holds one of these strings, divided by `|`, exactly as it is written.
#[inline(never)]
pub(super) fn has_exactly(text: &[u8], strings: &str) -> bool {
    strings.split('|').any(|string| {
        let string = string.as_bytes();
        string
            .first()
            .is_some_and(|&first| memchr::memchr_iter(first, text).any(|at| text[at..].starts_with(string)))
    })
}
