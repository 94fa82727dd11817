//! The ways in which text becomes octets and octets become text, the mistaken ones included.

use std::sync::OnceLock;

use crate::hex;
use crate::text::gsm::{self, ESCAPE, Tables};
use crate::text::{Charset, east_asian, iso8859};

/// Octets 0x80 to 0x9F, where Windows-1252 departs from Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

/// What follows an escape in the default extension table, as the basic table shows it.
const ESCAPED: &str = "e<>()=/¡Λ";

/// Sets that only the host has tables for, by a name that both people and `TextDecoder` know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CodePage {
    Central,
    Cyrillic,
    Arabic,
    Mac,
    Chinese,
    Korean,
}

const CODE_PAGE_NAMES: [&str; 6] =
    ["Windows-1250", "Windows-1251", "Windows-1256", "Macintosh", "GBK", "EUC-KR"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coding {
    Set(Charset),
    /// Packed GSM, with the fill bits that follow a UDH of this many octets.
    Packed(u8),
    Windows1252,
    Page(CodePage),
    /// GSM, read by a peer that drops the top bit of each octet.
    GsmWithoutTopBit,
    /// ASCII, read by such a peer.
    AsciiWithoutTopBit,
    /// GSM, read by a peer that does not know the escape.
    GsmWithoutEscape,
    /// UCS-2 cut down to one octet a character, as a cast does. It holds the octet that was cut off.
    LowOctets(u8),
    HexDigits,
}

pub(super) const GSM: Coding = Coding::Set(Charset::Gsm7);
pub(super) const LATIN_1: Coding = Coding::Set(Charset::Latin1);
pub(super) const UCS2: Coding = Coding::Set(Charset::Ucs2);
pub(super) const UCS2_SWAPPED: Coding = Coding::Set(Charset::Ucs2LittleEndian);
pub(super) const UTF8: Coding = Coding::Set(Charset::Utf8);
pub(super) const PACKED: Coding = Coding::Packed(0);
/// After the usual UDH of a long message.
pub(super) const PACKED_WITH_FILL: Coding = Coding::Packed(6);

impl Coding {
    pub(super) fn of(charset: Charset, udh_octets: usize) -> Self {
        if charset == Charset::Gsm7Packed { Self::Packed((udh_octets % 7) as u8) } else { Self::Set(charset) }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            GSM | Self::GsmWithoutTopBit | Self::GsmWithoutEscape => "GSM",
            Self::AsciiWithoutTopBit => "7-bit ASCII",
            Self::Set(charset) => charset.label(),
            Self::Packed(_) => "packed GSM",
            Self::Windows1252 => "Windows-1252",
            Self::Page(page) => CODE_PAGE_NAMES[page as usize],
            Self::LowOctets(_) => "UCS-2 cut to one octet a character",
            Self::HexDigits => "hex digits",
        }
    }

    /// With U+FFFD for what stands for no character. `None` if the host lacks the set.
    pub(super) fn read(self, octets: &[u8]) -> Option<String> {
        let each = |character: &dyn Fn(u8) -> Option<char>| {
            Some(
                octets.iter().map(|&octet| character(octet).unwrap_or(char::REPLACEMENT_CHARACTER)).collect(),
            )
        };
        match self {
            Self::Set(charset) => Some(charset.decode(octets)?.text),
            Self::Packed(udh_octets) => GSM.read(&gsm::unpack(octets, udh_octets.into())),
            Self::Windows1252 => each(&|octet| match octet {
                0x80..=0x9F => WINDOWS_1252.chars().nth(usize::from(octet - 0x80)),
                _ => Some(octet.into()),
            }),
            Self::Page(_) if octets.is_ascii() => None,
            Self::Page(_) => east_asian::decode_labelled(self.name(), octets),
            Self::GsmWithoutTopBit => each(&|octet| Tables::DEFAULT.basic(octet & 0x7F)),
            Self::AsciiWithoutTopBit => each(&|octet| Some((octet & 0x7F).into())),
            Self::GsmWithoutEscape => each(&|octet| Tables::DEFAULT.basic(octet)),
            Self::LowOctets(high) => each(&|octet| match octet {
                // Arabic has letters where ASCII has its punctuation, and Cyrillic only rare capitals.
                b',' | b'.' | b'!' if high == 0x04 => Some(octet.into()),
                b' ' | b'\n' | 0x60.. => Some(octet.into()),
                _ => char::from_u32(u32::from_be_bytes([0, 0, high, octet])),
            }),
            Self::HexDigits => Some(hex::encode(octets)),
        }
    }

    /// `None` if it lacks a character.
    pub(super) fn write(self, text: &str) -> Option<Vec<u8>> {
        let each = |octet: &dyn Fn(char) -> Option<u8>| text.chars().map(octet).collect();
        match self {
            GSM | Self::GsmWithoutTopBit => Tables::DEFAULT.encode(text).ok(),
            UCS2 => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            UCS2_SWAPPED => UCS2.write(text).map(|mut octets| {
                octets.as_chunks_mut::<2>().0.iter_mut().for_each(|unit| unit.swap(0, 1));
                octets
            }),
            UTF8 => Some(text.into()),
            Self::Set(charset) => each(&|character| iso8859::encode(charset, character)),
            Self::Packed(udh_octets) => Some(gsm::pack(&GSM.write(text)?, udh_octets.into())),
            Self::Windows1252 => {
                each(&|character| u8::try_from(character).ok().or_else(|| high(WINDOWS_1252, character)))
            }
            Self::Page(page) => {
                let upper_half = upper_half(page)?;
                each(&|character| {
                    if character.is_ascii() { Some(character as u8) } else { high(upper_half, character) }
                })
            }
            Self::AsciiWithoutTopBit => None,
            Self::GsmWithoutEscape => with_escapes(text),
            Self::LowOctets(_) => each(&|character| Some(character as u8)),
            Self::HexDigits => hex::decode(text).ok(),
        }
    }
}

/// The octet of a character in a list of those from 0x80 on.
fn high(list: &str, character: char) -> Option<u8> {
    Some(0x80 | list.chars().position(|listed| listed == character)? as u8)
}

/// The characters of octets 0x80 to 0xFF. `None` for a set with two octets a character.
fn upper_half(page: CodePage) -> Option<&'static str> {
    static HALVES: [OnceLock<Option<String>>; 4] = [const { OnceLock::new() }; 4];
    let read = || Coding::Page(page).read(&(0x80..=0xFF).collect::<Vec<u8>>());
    HALVES.get(page as usize)?.get_or_init(read).as_deref()
}

/// Takes a stand-in before a character of the extension table for the escape.
fn with_escapes(text: &str) -> Option<Vec<u8>> {
    let mut septets = Vec::new();
    for (at, character) in text.char_indices() {
        let (own, rest) = text[at..].split_at(character.len_utf8());
        let is_escape = matches!(character, '?' | '□' | char::REPLACEMENT_CHARACTER)
            && rest.starts_with(|next| ESCAPED.contains(next))
            // Before a word that starts with "e" it is a question mark.
            && !rest.strip_prefix('e').is_some_and(|word| word.starts_with(|next: char| next.is_ascii_alphabetic()));
        if is_escape { septets.push(ESCAPE) } else { septets.extend(GSM.write(own)?) }
    }
    Some(septets)
}
