//! A run of numbers within one line, and where it ends.

use std::ops::Range;

use super::words::{Gap, Word, Words};

/// `hexdump` pads each word to this many digits, and `od` with spaces.
pub(super) const DECIMAL_WORD: usize = 5;

/// No dump with a text column is wider than this many bytes.
const WIDEST_ROW: usize = 64;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum End {
    /// Only punctuation follows, so the next line may go on with it.
    Line,
    /// Words or a text column follow.
    Text,
    /// An ellipsis says that the rest was left out.
    Elided,
    /// Something that is no number stands in the place of one.
    Stray(Range<usize>),
}

#[derive(Clone)]
pub(super) struct Run {
    pub span: Range<usize>,
    pub numbers: usize,
    pub digits: usize,
    pub end: End,
}

impl Run {
    /// The run that starts with the word at `start`, if that is a number.
    pub(super) fn at(text: &[u8], start: usize, line_end: usize) -> Option<Self> {
        let mut words = Words::new(text, start..line_end);
        // "\0" is a character, as in the rows of od -c.
        let mut last =
            words.next().filter(|word| word.text != b"0" || !text[..word.start].ends_with(b"\\"))?;
        let Some(first) = last.number() else { return with_typo(last) };
        let mut run =
            Self { span: last.start..last.end(), numbers: 1, digits: first.digits.len(), end: End::Line };
        let mut is_regular = false;
        for word in words {
            let same_width = word.text.len() == last.text.len();
            let opens_frame = run.numbers > 1 && text[..word.start].ends_with(b" |");
            let number = word.number().filter(|_| {
                (word.gap.joins && !opens_frame) || is_dash_between_groups(text, &run, &word, line_end)
            });
            let is_set_apart = run.numbers > 1
                && word.gap.is_blank
                && !(is_padded_word(&last) && is_padded_word(&word))
                && (word.gap.width >= last.gap.width + 3
                    || (word.gap.width == last.gap.width + 2
                        && is_regular
                        && word.text.len() > last.text.len()));
            // A text column may look like more hex, so it is sought wherever the pattern changes or a row may be full.
            let may_be_column = !same_width || word.gap != last.gap || run.digits >= 16;
            let longer = number.map(|number| Self {
                span: run.span.start..word.end(),
                numbers: run.numbers + 1,
                digits: run.digits + number.digits.len(),
                end: End::Line,
            });
            // A last group may be aligned to the right, far from the others.
            match longer.filter(|longer| !is_set_apart || is_mirrored(text, longer, line_end)) {
                Some(longer) if !(may_be_column && is_mirrored(text, &run, line_end)) => {
                    (run, last, is_regular) = (longer, word, same_width);
                }
                _ => {
                    run.end = End::Text;
                    break;
                }
            }
        }
        if !is_mirrored(text, &run, line_end) {
            run.end = interruption(text, &run, &last, line_end).unwrap_or(run.end);
        }
        Some(run)
    }
}

/// A long word that is hex up to a slip of the keyboard.
fn with_typo(word: Word) -> Option<Run> {
    let digits = word.text.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
    let all_digits = word.text.iter().filter(|byte| byte.is_ascii_hexdigit()).count();
    let is_dump = word.text.starts_with(b"00")
        && (digits >= 16 || (word.text.len() >= 32 && all_digits + 2 >= word.text.len()));
    let stray = word.start + digits;
    let end = End::Stray(stray..stray + 1);
    is_dump.then_some(Run { span: word.start..stray - digits % 2, numbers: 1, digits, end })
}

/// `od -d` aligns its words to the right, so a small one stands far from the one before.
fn is_padded_word(word: &Word) -> bool {
    word.gap.width + word.text.len() == DECIMAL_WORD + 1 && word.text.iter().all(u8::is_ascii_digit)
}

/// Some dumps part the halves of a row with a dash, and some each four bytes. A dash before a remark is neither.
fn is_dash_between_groups(text: &[u8], run: &Run, word: &Word, line_end: usize) -> bool {
    let goes_on = || {
        Words::new(text, word.end()..line_end)
            .next()
            .is_none_or(|next| next.number().is_some() && next.text.len() == word.text.len())
    };
    let is_like_run = word.text.len() * run.numbers == run.digits;
    &text[run.span.end..word.start] == b" - "
        && ((run.numbers >= 8 && word.text.len() == 2)
            || (run.digits.is_multiple_of(8) && is_like_run && goes_on()))
}

/// Whether the rest of the line is the run's bytes over again, as text.
fn is_mirrored(text: &[u8], run: &Run, line_end: usize) -> bool {
    let (count, column) = (run.digits / 2, text[run.span.end..line_end].trim_ascii());
    if count > WIDEST_ROW || column.is_empty() || column.len() > 3 * WIDEST_ROW {
        return false;
    }
    // A frame adds a few characters, and the dots of some tools take up to three bytes each.
    let shown = column.iter().filter(|&&byte| byte != b' ').count();
    if shown > count * if column.is_ascii() { 1 } else { 3 } + 6 {
        return false;
    }
    let numbers = Words::new(text, run.span.clone()).filter_map(|word| word.number());
    let bytes = numbers
        .flat_map(|number| number.digits.as_chunks::<2>().0)
        .map(|&[high, low]| nibble(high) << 4 | nibble(low));
    // PowerShell shows a NUL as a space, and other controls as the replacement character.
    let hides_nuls = super::contains(column, "\u{FFFD}".as_bytes());
    letters(bytes.clone()) == letters(column.iter().copied())
        && shown >= bytes.filter(|&byte| byte != b' ' && !(hides_nuls && byte == 0)).count()
}

/// A digest of the letters and digits that ignores their order, which a dump in words changes.
fn letters(bytes: impl Iterator<Item = u8>) -> (u32, u32) {
    let letters = bytes.filter(u8::is_ascii_alphanumeric).map(u32::from);
    letters.fold((0, 0), |(sum, squares), letter| (sum + letter, squares + letter * letter))
}

pub(super) fn nibble(digit: u8) -> u8 {
    char::from(digit).to_digit(16).unwrap_or(0) as u8
}

/// An ellipsis, or a masked or mistyped number, right after the run.
fn interruption(text: &[u8], run: &Run, last: &Word, line_end: usize) -> Option<End> {
    let rest = &text[run.span.end..line_end];
    let lead = rest.iter().take_while(|byte| matches!(byte, b' ' | b',' | b':' | b'-')).count();
    let is_close = lead <= last.gap.width.max(1);
    let tail = &rest[lead..];
    if is_close
        && !tail.starts_with(b"....")
        && (tail.starts_with(b"...") || tail.starts_with("…".as_bytes()))
    {
        return Some(End::Elided);
    }
    let stray = &tail[..tail
        .iter()
        .take_while(|&&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'*' | b'?'))
        .count()];
    let place = run.span.end + lead..run.span.end + lead + stray.len();
    let is_mask = stray.len() >= 2 && stray.iter().all(|byte| matches!(byte, b'x' | b'X' | b'*' | b'?'));
    let is_in_step = |word: Word| {
        word.gap == Gap { joins: true, ..last.gap }
            && word.text.len() == stray.len()
            && word.number().is_some()
    };
    let is_typo = run.numbers > 1
        && stray.len() == last.text.len()
        && Words::new(text, place.end..line_end).next().is_some_and(is_in_step);
    (is_close && (is_mask || is_typo)).then_some(End::Stray(place))
}
