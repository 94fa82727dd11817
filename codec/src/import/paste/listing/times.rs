//! Times as libraries print them.

use super::value::{Form, Value};
use crate::pdu::time::Period;

const MONTHS: &[u8] = b"JanFebMarAprMayJunJulAugSepOctNovDec";

/// The time as SMPP writes it. `None` where the zone or the form is not known.
pub(super) fn wire_time(value: &Value) -> Option<Vec<u8>> {
    let text = value.whole()?;
    let has = |part: &str| memchr::memmem::find(text, part.as_bytes()).is_some();
    let digits = text.split(|byte| !byte.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let mut numbers: Vec<u64> = digits
        .take(7)
        .map(|digits| str::from_utf8(digits).ok()?.parse().ok())
        .collect::<Option<_>>()
        .unwrap_or_default();
    let tenths = text.iter().rposition(|&byte| byte == b'.').and_then(|dot| text.get(dot + 1));
    let tenths = tenths.copied().filter(u8::is_ascii_digit).unwrap_or(b'0');
    let zone = match numbers[..] {
        // A string that a client was given goes out as it is, right or wrong.
        _ if value.form == Form::Octets || !text.iter().any(|byte| b" :(".contains(byte)) => {
            return Some(text.to_vec());
        }
        [seconds, ..] if text.ends_with(b" seconds") => {
            let Period { years, months, days, hours, minutes, seconds } = Period::from_seconds(seconds);
            numbers = [years, months, days, hours, minutes, seconds].map(u64::from).into();
            b'R'
        }
        [_, _, _, _, _, _] if has("RelativeTime(") => b'R',
        // Python leaves out seconds that are 0.
        [_, _, _, _, _, ..] if has("datetime(") && !has("tzinfo") => b'+',
        [_, _, _, _, _, _, ..] if text.get(10) == Some(&b'T') && text.ends_with(b"Z") => b'+',
        [day, year, _, _, _, ..] if text.ends_with(b" UTC") => {
            let month = MONTHS.chunks(3).position(|month| text.starts_with(month))?;
            numbers.splice(..2, [year, month as u64 + 1, day]);
            b'+'
        }
        _ => return None,
    };
    numbers.resize(6, 0);
    let pairs =
        numbers.iter().flat_map(|number| [number / 10, *number]).map(|digit| b'0' + (digit % 10) as u8);
    Some(pairs.chain([if zone == b'R' { b'0' } else { tenths }, b'0', b'0', zone]).collect())
}
