//! A UDH that is shown as the first characters of a text.

use super::codings::{Coding, GSM, LATIN_1, PACKED, UCS2};
use super::{Garbling, Mistake};
use crate::text::udh::Udh;

/// More than the characters of any UDH that is looked for.
const HEAD: usize = 16;

pub(super) fn shown_as_text(seen: &str) -> Option<Garbling> {
    let found = |intended: String, is_exact| Garbling {
        intended: Some(intended).filter(|intended| !intended.is_empty()),
        is_exact,
        is_certain: is_exact,
        margin: if is_exact { 32 } else { 8 },
        ..Garbling::new(Mistake::Udh, seen)
    };
    let after = |characters: usize| seen.chars().skip(characters).collect::<String>();
    // A reference of 128 or more is no septet, and is shown as anything at all.
    let head = |read: Coding| -> Vec<u8> {
        let octet = |character: char| read.write(character.encode_utf8(&mut [0; 4]))?.last().copied();
        seen.chars().take(HEAD).map(|character| octet(character).unwrap_or(b'?')).collect()
    };
    let length = |octets: &[u8]| Some(Udh::detect(octets)?.bytes().len());
    let heads = [head(GSM), head(LATIN_1)];
    if let Some(length) = heads.iter().find_map(|head| length(head)) {
        return Some(found(after(length), true));
    }
    // The digits of a whole message are left to the search.
    let in_hex = [12, 14].into_iter().find(|&digits| {
        seen.get(..digits).and_then(|head| length(&Coding::HexDigits.write(head)?)) == Some(digits / 2)
    });
    if let Some(digits) = in_hex.filter(|_| seen.contains(|c: char| c > 'f')) {
        return Some(Garbling { mistake: Mistake::HexDigits, ..found(after(digits), false) });
    }
    let octets = UCS2.write(seen)?;
    if let Some(length) = length(&octets) {
        let intended = UCS2.read(&octets[length..])?;
        return Some(found(intended, length % 2 == 0));
    }
    if let Some(length) = PACKED.write(&GSM.read(&heads[0])?).and_then(|octets| length(&octets)) {
        return Some(found(after((length * 8).div_ceil(7)), true));
    }
    // Phones and people drop or change some of its characters. "05 00 03" and the small numbers remain.
    heads.iter().find_map(|head| {
        let (start, rest) = match &head[..] {
            [5, 3, rest @ ..] => (2, rest),
            [5, 0 | b' ' | b'?', 3, rest @ ..] => (3, rest),
            _ => return None,
        };
        let numbers = rest.iter().take(4).rposition(|&octet| octet < 10).map_or(0, |last| last + 1);
        Some(found(after(start + numbers), false))
    })
}
