//! Numbers as logs write them, with what their spelling tells of their base.

use std::ops::Range;

use super::phrase;

#[derive(Clone, Debug)]
pub(super) struct Number {
    pub range: Range<usize>,
    /// Its value if it is decimal. A negative one wraps, as Java's `int` does.
    pub decimal: Option<u32>,
    /// Its value if it is hexadecimal.
    pub hex: Option<u32>,
    /// Whether it has zeros in front, as programs write hex and seldom decimal.
    pub padded: bool,
}

impl Number {
    /// The number that starts here. A part of a time, a date, an address or a word is none.
    #[inline(never)]
    pub fn at(text: &[u8], start: usize) -> Option<Self> {
        let rest = text.get(start..)?;
        let sign = usize::from(rest.starts_with(b"-"));
        let length = rest[sign..].iter().take(20).take_while(|byte| byte.is_ascii_alphanumeric()).count();
        let end = start + sign + length;
        if matches!(text[end..], [b'.' | b':' | b'-', b'0'..=b'9', ..] | [b'%' | b'_', ..]) {
            return None;
        }
        let word = &rest[sign..sign + length];
        let (digits, marked) = match word {
            [b'0', b'x' | b'X', digits @ ..] => (digits, true),
            [b'0'..=b'9', .., b'h' | b'H'] => (&word[..length - 1], true),
            [b'0'..=b'9', .., b'L'] => (&word[..length - 1], false),
            [b'0'..=b'9', ..] => (word, false),
            _ => return None,
        };
        let value = |radix| u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
        let decimal = value(10).filter(|_| !marked).map(|n| if sign == 1 { n.wrapping_neg() } else { n });
        let hex = value(16).filter(|_| sign == 0);
        let padded = digits.len() >= 4 && digits[0] == b'0';
        decimal.or(hex).map(|_| Self { range: start..end, decimal, hex, padded })
    }

    /// The number that a name is given, as in `status: 88`, `"status" => [0x58]` and `status code is 88`.
    #[inline(never)]
    pub fn given(text: &[u8], mut at: usize) -> Option<Self> {
        for _ in 0..3 {
            let rest = text.get(at..)?.iter().take(24);
            at += rest.take_while(|byte| b" \t:=>\"'([{<#/*`\\".contains(byte)).count();
            if text[at..].starts_with(b"- ") {
                at += 2;
            } else if text.get(at)?.is_ascii_alphabetic() {
                at = phrase::next(text, at, "is|was|of|as|code|number|no|value|int|id")?;
            } else {
                return Self::at(text, at);
            }
        }
        None
    }

    /// Every number in the text.
    pub fn all(text: &[u8]) -> Vec<Self> {
        let joins = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-".contains(byte);
        let ends_time = |at: usize| matches!(text[..at], [.., b'0'..=b'9', b':' | b',']);
        let starts = (0..text.len()).filter(|&at| !text[..at].last().is_some_and(joins) && !ends_time(at));
        starts.filter_map(|at| Self::at(text, at)).collect()
    }

    /// Its value by its spelling alone.
    pub fn value(&self) -> u32 {
        let (first, second) = if self.padded { (self.hex, self.decimal) } else { (self.decimal, self.hex) };
        first.or(second).unwrap_or(0)
    }

    /// Whether its spelling shows that it is hexadecimal.
    pub fn looks_hex(&self) -> bool {
        self.hex.is_some() && (self.decimal.is_none() || self.padded)
    }
}
