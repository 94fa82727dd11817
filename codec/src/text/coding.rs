//! What a `data_coding` value means.
//!
//! SMPP defines 0 to 14 itself, and takes the groups 0xC0, 0xD0 and 0xF0 from 3GPP TS 23.038. It
//! reserves the rest, which is read here as TS 23.038 defines it, as providers do.

use super::{Charset, Class, DefaultAlphabet};

/// The `data_coding` of UCS-2 with no class.
pub const UCS2: u8 = 0x08;

/// What the octets of a message are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alphabet {
    /// Whatever the SMSC has chosen: see [`DefaultAlphabet`].
    SmscDefault,
    /// The GSM alphabet, packed or not as is the SMSC's habit.
    Gsm7,
    /// Text in a set that the value names.
    Text(Charset),
    /// 8-bit data.
    Binary,
    /// The pictogram encoding, which is not read here.
    Pictogram,
}

/// Who gives a value its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinedBy {
    /// SMPP defines it.
    Smpp,
    /// SMPP reserves it, and 3GPP TS 23.038 defines it.
    ThreeGpp,
    /// Both reserve it. A phone reads it as GSM 7-bit.
    Nobody,
}

/// A message that switches one of the phone's "message waiting" signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiting {
    /// `"voicemail"`, `"fax"`, `"e-mail"` or `"other message"`.
    pub kind: &'static str,
    /// Whether the sign goes on, or off.
    pub active: bool,
    /// Whether the phone keeps the text.
    pub store: bool,
}

/// A `data_coding` value, taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coding {
    /// What the octets are.
    pub alphabet: Alphabet,
    /// Where the phone puts the message.
    pub class: Option<Class>,
    /// The sign that it switches.
    pub waiting: Option<Waiting>,
    /// By 3GPP TS 23.042, which is not undone here.
    pub compressed: bool,
    /// Whether the phone is to delete the message once it is read.
    pub delete_after_reading: bool,
    /// Which specification gives it this meaning.
    pub defined_by: DefinedBy,
}

impl Coding {
    /// Takes any value apart.
    pub fn of(value: u8) -> Self {
        let plain = |alphabet, defined_by| Self {
            alphabet,
            class: None,
            waiting: None,
            compressed: false,
            delete_after_reading: false,
            defined_by,
        };
        if let Some(alphabet) = smpp_alphabet(value) {
            return plain(alphabet, DefinedBy::Smpp);
        }
        let bit = |mask: u8| value & mask != 0;
        let low_bits = usize::from(value & 0x03);
        let class = Class::ALL.get(low_bits).copied();
        let ucs2 = Alphabet::Text(Charset::Ucs2);
        match value >> 4 {
            0x0..=0x7 => {
                let general = match value & 0x0C {
                    0x00 => plain(Alphabet::Gsm7, DefinedBy::ThreeGpp),
                    0x04 => plain(Alphabet::Binary, DefinedBy::ThreeGpp),
                    0x08 => plain(ucs2, DefinedBy::ThreeGpp),
                    _ => plain(Alphabet::Gsm7, DefinedBy::Nobody),
                };
                let class = class.filter(|_| bit(0x10));
                Self { class, compressed: bit(0x20), delete_after_reading: bit(0x40), ..general }
            }
            group @ 0xC..=0xE => {
                let kind = ["voicemail", "fax", "e-mail", "other message"][low_bits];
                let waiting = Some(Waiting { kind, active: bit(0x08), store: group != 0xC });
                match group {
                    0xE => Self { waiting, ..plain(ucs2, DefinedBy::ThreeGpp) },
                    _ => Self { waiting, ..plain(Alphabet::Gsm7, DefinedBy::Smpp) },
                }
            }
            0xF if bit(0x04) => Self { class, ..plain(Alphabet::Binary, DefinedBy::Smpp) },
            0xF => Self { class, ..plain(Alphabet::Gsm7, DefinedBy::Smpp) },
            _ => plain(Alphabet::Gsm7, DefinedBy::Nobody),
        }
    }

    /// The set to read the text in. `None` if the octets are not text, or are compressed.
    pub fn charset(self, default: DefaultAlphabet) -> Option<Charset> {
        match self.alphabet {
            _ if self.compressed => None,
            Alphabet::SmscDefault => Some(default.charset()),
            Alphabet::Gsm7 => Some(default.gsm_charset()),
            Alphabet::Text(charset) => Some(charset),
            Alphabet::Binary | Alphabet::Pictogram => None,
        }
    }
}

fn smpp_alphabet(value: u8) -> Option<Alphabet> {
    Some(match value {
        0x00 => Alphabet::SmscDefault,
        0x01 => Alphabet::Text(Charset::Ascii),
        0x02 | 0x04 => Alphabet::Binary,
        0x03 => Alphabet::Text(Charset::Latin1),
        0x05 => Alphabet::Text(Charset::Jis),
        0x06 => Alphabet::Text(Charset::Cyrillic),
        0x07 => Alphabet::Text(Charset::Hebrew),
        UCS2 => Alphabet::Text(Charset::Ucs2),
        0x09 => Alphabet::Pictogram,
        0x0A => Alphabet::Text(Charset::Iso2022Jp),
        0x0D => Alphabet::Text(Charset::ExtendedJis),
        0x0E => Alphabet::Text(Charset::Korean),
        _ => return None,
    })
}

/// The meaning in words.
///
/// ```
/// use smpp_workbench::text::coding::describe;
///
/// assert_eq!(describe(0x08), "UCS-2: two octets a character");
/// assert_eq!(describe(0xF6), "8-bit binary data; class 2: stored on the SIM");
/// ```
pub fn describe(value: u8) -> String {
    let coding = Coding::of(value);
    let mut words = String::from(match coding.alphabet {
        _ if value == 0x0F => "GSM 7-bit: usual in USSD, and reserved in an SMS",
        _ if coding.defined_by == DefinedBy::Nobody => "reserved: a phone reads it as GSM 7-bit",
        Alphabet::SmscDefault => "the SMSC's default alphabet, usually GSM 7-bit",
        Alphabet::Gsm7 => Charset::Gsm7.label(),
        Alphabet::Text(Charset::Ucs2) => "UCS-2: two octets a character",
        Alphabet::Text(charset) => charset.label(),
        Alphabet::Binary => "8-bit binary data",
        Alphabet::Pictogram => "pictograms",
    });
    if let Some(class) = coding.class {
        words.extend(["; ", class.label()]);
    }
    if let Some(Waiting { kind, active, store }) = coding.waiting {
        let state = if active { "on" } else { "off" };
        let text = if store { "is stored" } else { "may be discarded" };
        words.extend(["; turns the ", kind, " sign ", state, ", and the text ", text]);
    }
    if coding.compressed {
        words.push_str("; compressed");
    }
    if coding.delete_after_reading {
        words.push_str("; deleted once read");
    }
    words
}
