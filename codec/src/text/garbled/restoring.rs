//! Puts back what showing or copying a text took from its octets.

use super::codings::{GSM, PACKED, UCS2};
use super::plausibility::score;

/// The octets of one SMS, and a few more. Each is tried against the whole text.
const MOST_GUESSED: usize = 160;

/// Copying turns a no-break space into a plain one, and in UTF-8 "à" ends in its octet.
pub(super) fn with_no_break_spaces(octets: &[u8]) -> Vec<u8> {
    let mut restored = Vec::with_capacity(octets.len());
    let mut missing = 0;
    for (at, &octet) in octets.iter().enumerate() {
        let is_no_break = octet == b' ' && missing > 0;
        restored.push(if is_no_break { 0xA0 } else { octet });
        // "à" is a word in French, and a browser shows its two spaces as one.
        if is_no_break
            && matches!(octets[..at], [0xC3] | [.., b' ', 0xC3])
            && octets.get(at + 1).is_some_and(|&next| next != b' ')
        {
            restored.push(b' ');
        }
        missing = match octet.leading_ones() {
            // No letter in use is D1 A0.
            length @ 2..=4 if octet != 0xD1 => length - 1,
            1 => missing.saturating_sub(1),
            _ if is_no_break => missing - 1,
            _ => 0,
        };
    }
    restored
}

/// Puts back the top bits of UTF-8, for the Latin, Greek, Cyrillic, Hebrew and Arabic letters.
pub(super) fn with_top_bits(septets: &[u8]) -> Vec<u8> {
    let mut octets = septets.to_vec();
    for at in 1..octets.len() {
        if let [0x43..=0x45 | 0x4E..=0x51 | 0x57..=0x5B, 0x00..=0x3F] = octets[at - 1..=at] {
            octets[at - 1] |= 0x80;
            octets[at] |= 0x80;
        }
    }
    octets
}

/// Arabic in UTF-8 that was shown as UCS-2. A letter that fills a unit is half a surrogate pair, and is lost.
pub(super) fn arabic_between_surrogates(seen: &str) -> Option<String> {
    let units = UCS2.write(seen.trim_end_matches(char::REPLACEMENT_CHARACTER))?;
    let mut octets = Vec::new();
    for unit in units.chunks(2) {
        octets.extend(if unit == [0xFF, 0xFD] { "\u{FFFD}".as_bytes() } else { unit });
    }
    let text = String::from_utf8_lossy(&octets);
    let count = |text: &str| text.matches(char::REPLACEMENT_CHARACTER).count();
    let letters = text.matches(|letter| matches!(letter, '\u{620}'..='\u{6D3}')).count();
    (letters > 1 && (1..=count(seen)).contains(&count(&text))).then(|| text.into())
}

/// Packed text that was shown as unpacked GSM. Nearly each character has lost a bit, and gets the likelier one.
pub(super) fn packed_without_top_bits(seen: &str) -> Option<String> {
    let mut octets = GSM.write(seen).filter(|octets| octets.len() <= MOST_GUESSED)?;
    let bits = |octets: &[u8]| PACKED.read(octets).map_or(u32::MAX, |text| score(&text).bits);
    let mut least = bits(&octets);
    // A letter's neighbours change on the first pass, so there is a second.
    for at in (0..octets.len()).chain(0..octets.len()) {
        octets[at] ^= 0x80;
        match bits(&octets) {
            fewer if fewer < least => least = fewer,
            _ => octets[at] ^= 0x80,
        }
    }
    // Random octets come to about 8 bits each.
    PACKED.read(&octets).filter(|_| least as usize <= octets.len() * 6)
}
