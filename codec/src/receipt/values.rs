//! The states and dates in a receipt's text.

use crate::pdu::MessageState;
use crate::pdu::time::DateTime;

/// Words that providers use beside the specification's names and abbreviations.
const OTHER_WORDS: [(&str, MessageState); 6] = [
    ("UNDELIVERED", MessageState::Undeliverable),
    ("UNDELIVRD", MessageState::Undeliverable),
    ("FAILED", MessageState::Undeliverable),
    ("BUFFERED", MessageState::Enroute),
    ("BUFFRED", MessageState::Enroute),
    ("EN_ROUTE", MessageState::Enroute),
];

pub(super) fn state_from_word(word: &str) -> Option<MessageState> {
    let is = |name: &str| name.eq_ignore_ascii_case(word);
    MessageState::ALL
        .into_iter()
        .find(|state| is(state.name()) || is(state.abbreviation()))
        .or_else(|| OTHER_WORDS.iter().find(|(name, _)| is(name)).map(|&(_, state)| state))
}

/// Providers write zeros for a date that they do not have.
pub(super) fn is_blank_date(written: &[u8]) -> bool {
    written.iter().all(|&byte| byte == b'0') || written.eq_ignore_ascii_case(b"null")
}

pub(super) fn date(written: &[u8]) -> Option<DateTime> {
    let is_smpp_time = written.len() == 16 && matches!(written.last(), Some(b'+' | b'-'));
    let written = if is_smpp_time { written.get(..12)? } else { written };
    if !written.iter().all(|byte| byte.is_ascii_digit() || b"-/:. TZ".contains(byte)) {
        return None;
    }
    let digits: Vec<u8> =
        written.iter().filter(|byte| byte.is_ascii_digit()).map(|byte| byte - b'0').collect();
    let (pairs, []) = digits.as_chunks::<2>() else { return None };
    let pairs: Vec<u8> = pairs.iter().map(|[tens, ones]| tens * 10 + ones).collect();
    match pairs[..] {
        [year, month, day, hour, minute] => build(20, year, [month, day, hour, minute, 0]),
        // With seconds, or with a century. Since 2013 only one reading has a real month.
        [a, b, c, d, e, f] => build(20, a, [b, c, d, e, f]).or_else(|| build(a, b, [c, d, e, f, 0])),
        [century, year, month, day, hour, minute, second] => {
            build(century, year, [month, day, hour, minute, second])
        }
        _ => None,
    }
}

fn build(century: u8, year: u8, [month, day, hour, minute, second]: [u8; 5]) -> Option<DateTime> {
    let year = u16::from(century) * 100 + u16::from(year);
    Some(DateTime { year, month, day, hour, minute, second })
        .filter(|date| matches!(century, 19 | 20) && date.is_valid())
}

/// `YYMMDDhhmm`, as in the specification's example.
pub(super) fn short_date(date: DateTime) -> String {
    date.iso().chars().filter(char::is_ascii_digit).skip(2).take(10).collect()
}
