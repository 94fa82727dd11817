//! The text in a `short_message` or a `message_payload`.

use super::coding::{Alphabet, Coding};
use super::gsm::{self, Tables};
use super::udh::Udh;
use super::{Charset, DefaultAlphabet};

/// As odd as a text made of rare signs alone.
const SPARE_BITS_ODDNESS: u64 = 4000;

/// User data, read in one character set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading<'a> {
    /// `None` also when the UDHI bit is set and the data plainly has no header.
    pub udh: Option<Udh<'a>>,
    /// Where the octets after the UDH start.
    pub body_start: usize,
    /// `None` for binary data.
    pub charset: Option<Charset>,
    /// Without the UDH, and with U+FFFD wherever the octets stood for no character.
    pub text: Option<String>,
    /// The first such octet, counted from the start of the user data.
    pub invalid_at: Option<usize>,
}

/// Reads user data as its `data_coding` says. `has_udh` is the UDHI bit of `esm_class`.
pub fn read(user_data: &[u8], data_coding: u8, has_udh: bool, default: DefaultAlphabet) -> Reading<'_> {
    read_as(user_data, Coding::of(data_coding).charset(default), has_udh)
}

/// Reads user data in a given set, or as binary data.
pub fn read_as(user_data: &[u8], charset: Option<Charset>, has_udh: bool) -> Reading<'_> {
    let udh = has_udh.then(|| Udh::parse(user_data)).filter(|udh| !udh.is_absent());
    let body_start = udh.map_or(0, |udh| udh.bytes().len());
    let body = user_data.get(body_start..).unwrap_or_default();
    let tables = udh.map_or(Tables::DEFAULT, Udh::tables);
    let decoded = charset.and_then(|charset| charset.decode_after_udh(body, body_start, tables));
    let invalid_at = decoded.as_ref().and_then(|decoded| Some(body_start + decoded.invalid_at?));
    Reading { udh, body_start, charset, text: decoded.map(|decoded| decoded.text), invalid_at }
}

/// The first of [`readings`], for when the SMSC's default alphabet is not known.
pub fn read_likely(user_data: &[u8], data_coding: u8, has_udh: bool) -> Reading<'_> {
    let plain = read(user_data, data_coding, has_udh, DefaultAlphabet::Gsm7);
    let body = user_data.get(plain.body_start..).unwrap_or_default();
    if plain.charset != Some(Charset::Gsm7) || is_plainly_gsm(body) {
        return plain;
    }
    readings(user_data, data_coding, has_udh).into_iter().next().unwrap_or(plain)
}

/// The different texts that user data may stand for, the likely one first.
///
/// `data_coding` 0 may be unpacked GSM, packed GSM, Latin-1 or, by mistake, UTF-8. A value that names
/// the GSM alphabet may be packed or not. Some libraries label GSM text as ASCII, so ASCII with control
/// codes is also read as GSM. Any other has one reading.
///
/// ```
/// use smpp_workbench::text::{Charset, readings};
///
/// let packed = [0xE8, 0x32, 0x9B, 0xFD, 0x06];
/// let likely = &readings(&packed, 0, false)[0];
/// assert_eq!((likely.charset, likely.text.as_deref()), (Some(Charset::Gsm7Packed), Some("hello")));
/// ```
pub fn readings(user_data: &[u8], data_coding: u8, has_udh: bool) -> Vec<Reading<'_>> {
    let plain = read(user_data, data_coding, has_udh, DefaultAlphabet::Gsm7);
    let body = user_data.get(plain.body_start..).unwrap_or_default();
    let others: &[Charset] = match Coding::of(data_coding).alphabet {
        Alphabet::Text(Charset::Ascii) if body.is_ascii() && has_gsm_only_octet(body) => &[Charset::Gsm7],
        _ if plain.charset != Some(Charset::Gsm7) => &[],
        Alphabet::SmscDefault => &[Charset::Latin1, Charset::Utf8, Charset::Gsm7Packed],
        _ => &[Charset::Utf8, Charset::Gsm7Packed],
    };
    let mut ranked = vec![(if is_plainly_gsm(body) { 0 } else { oddness(&plain).max(1) }, plain)];
    for &charset in others {
        let reading = read_as(user_data, Some(charset), has_udh);
        let is_new = ranked.iter().all(|(_, other)| other.text != reading.text);
        if is_new && (charset != Charset::Utf8 || (!body.is_ascii() && reading.invalid_at.is_none())) {
            let is_possible =
                charset != Charset::Gsm7Packed || gsm::has_clear_spare_bits(body, reading.body_start);
            let oddness = oddness(&reading) + if is_possible { 0 } else { SPARE_BITS_ODDNESS };
            ranked.insert(ranked.partition_point(|&(other, _)| other <= oddness), (oddness, reading));
        }
    }
    ranked.into_iter().map(|(_, reading)| reading).collect()
}

/// Octets below 0x80 are taken as unpacked GSM, unless they spell an e-mail address in ASCII: its "@"
/// would be a "¡".
fn is_plainly_gsm(body: &[u8]) -> bool {
    let is_word =
        |part: &[u8]| part.len() >= 2 && part.iter().all(|&c| c.is_ascii_alphanumeric() || c == b'-');
    let is_address = |word: &[u8]| {
        let mut sides = word.split(|&octet| octet == b'@');
        let (user, mut domain) = (sides.next(), sides.next().unwrap_or_default().split(|&c| c == b'.'));
        user.is_some_and(|user| user.len() >= 2 && user.iter().all(u8::is_ascii_graphic))
            && domain.next().is_some_and(is_word)
            && domain
                .next()
                .is_some_and(|label| label.len() >= 2 && label[..2].iter().all(u8::is_ascii_lowercase))
    };
    body.is_ascii()
        && (!body.contains(&b'@')
            || has_gsm_only_octet(body)
            || !body.split(u8::is_ascii_whitespace).any(is_address))
}

/// A letter or sign in the GSM alphabet, and a control code that no text has in ASCII.
fn has_gsm_only_octet(body: &[u8]) -> bool {
    body.iter().any(|&octet| octet < 0x20 && !octet.is_ascii_whitespace())
}

/// How unlike a written message a reading is, per character.
fn oddness(reading: &Reading) -> u64 {
    // Chance rarely gives valid UTF-8, and a sender that names national tables means their letters.
    let any_script = reading.charset == Some(Charset::Utf8)
        || (reading.charset != Some(Charset::Latin1)
            && reading.udh.is_some_and(|udh| udh.tables() != Tables::DEFAULT));
    let (mut total, mut characters, mut previous) = (0, 0, ' ');
    for character in reading.text.as_deref().unwrap_or_default().chars() {
        total += match character {
            'A'..='Z' if previous.is_ascii_lowercase() => 2,
            '0'..='9' if previous.is_ascii_alphabetic() => 1,
            'a'..='z' | 'A'..='Z' if previous.is_ascii_digit() => 1,
            'a'..='z' | 'A'..='Z' | '0'..='9' | ' ' | '\n' | '\r' | '.' | ',' | ':' | '!' | '?' | '\'' => 0,
            '!'..='~' | '£' | '€' => 1,
            char::REPLACEMENT_CHARACTER | '\0'..='\u{9F}' => 12,
            _ if any_script => 0,
            'À'..='ÿ' if previous.is_ascii() => 1,
            _ => 4,
        };
        characters += 1;
        previous = character;
    }
    total * 1000 / characters.max(1)
}
