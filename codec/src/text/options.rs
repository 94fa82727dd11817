//! How a text is to be sent.

use serde::{Deserialize, Serialize};

use super::choice::choices;
use super::{Charset, Language};

choices! {
    /// An alphabet that a message can be sent in.
    #[derive(Default)]
    pub enum Encoding {
        #[default]
        Auto = "auto" "Automatic",
        Gsm7 = "gsm7" "GSM 7-bit",
        Ucs2 = "ucs2" "UCS-2",
        Ascii = "ascii" "ASCII",
        Latin1 = "latin1" "Latin-1",
        Latin9 = "iso-8859-15" "ISO 8859-15",
        Cyrillic = "iso-8859-5" "ISO 8859-5 (Cyrillic)",
        Hebrew = "iso-8859-8" "ISO 8859-8 (Hebrew)",
        Binary = "binary" "Binary, typed as hex",
    }
}

impl Encoding {
    /// What [`Count::units`](super::Count::units) counts, in the plural.
    pub fn unit_name(self) -> &'static str {
        match self {
            Self::Auto | Self::Gsm7 => "septets",
            Self::Ucs2 => "UTF-16 units",
            _ => "octets",
        }
    }
}

choices! {
    /// What `data_coding` 0 means to an SMSC. SMPP leaves that to the provider.
    ///
    /// An SMSC that expects ASCII or a Latin set converts it to GSM 7-bit for the phone. Such text is
    /// therefore counted in septets, and holds only the characters that both alphabets have.
    #[derive(Default)]
    pub enum DefaultAlphabet {
        #[default]
        Gsm7 = "gsm7" "GSM 7-bit, unpacked",
        Gsm7Packed = "gsm7-packed" "GSM 7-bit, packed",
        Latin1 = "latin1" "Latin-1",
        Latin9 = "iso-8859-15" "ISO 8859-15",
        Ascii = "ascii" "ASCII",
    }
}

impl DefaultAlphabet {
    /// The set to read `data_coding` 0 in.
    pub fn charset(self) -> Charset {
        match self {
            Self::Gsm7 => Charset::Gsm7,
            Self::Gsm7Packed => Charset::Gsm7Packed,
            Self::Latin1 => Charset::Latin1,
            Self::Latin9 => Charset::Latin9,
            Self::Ascii => Charset::Ascii,
        }
    }

    /// The form of a text whose `data_coding` names the GSM alphabet outright.
    pub(crate) fn gsm_charset(self) -> Charset {
        if self == Self::Gsm7Packed { Charset::Gsm7Packed } else { Charset::Gsm7 }
    }
}

choices! {
    /// How a text that needs more than one SMS is sent.
    #[derive(Default)]
    pub enum ConcatMode {
        #[default]
        Udh8 = "udh8" "UDH, 8-bit reference",
        Udh16 = "udh16" "UDH, 16-bit reference",
        Sar = "sar" "SAR TLVs",
        Payload = "payload" "message_payload",
    }
}

choices! {
    /// Where the phone puts a message.
    pub enum Class {
        Flash = "flash" "class 0: flash, shown at once and not stored",
        Phone = "phone" "class 1: stored in the phone",
        Sim = "sim" "class 2: stored on the SIM",
        Terminal = "terminal" "class 3: passed to attached equipment",
    }
}

impl Class {
    /// 0 to 3.
    pub fn number(self) -> u8 {
        self as u8
    }
}

choices! {
    /// What each line break is sent as.
    #[derive(Default)]
    pub enum LineEnding {
        #[default]
        AsTyped = "as-typed" "As typed",
        Lf = "lf" "LF",
        CrLf = "crlf" "CR LF",
        Cr = "cr" "CR",
    }
}

/// The default sends GSM 7-bit where it can and UCS-2 otherwise, split with an 8-bit UDH.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// The alphabet.
    pub encoding: Encoding,
    /// How a text that needs several SMS is sent.
    pub concat: ConcatMode,
    /// What `data_coding` 0 means to the SMSC.
    pub default_alphabet: DefaultAlphabet,
    /// A national table in place of the GSM alphabet. It takes three octets of UDH in every part.
    pub locking_shift: Option<Language>,
    /// A national table in place of the extension table. It takes three octets of UDH in every part.
    pub single_shift: Option<Language>,
    /// Where the phone is to put the message.
    pub class: Option<Class>,
    /// What each line break is sent as.
    pub line_ending: LineEnding,
    /// The units that a message of one segment may hold, for a carrier with a limit of its own.
    pub single_size: Option<u16>,
    /// The units in each part of a long message; at most `single_size`.
    pub part_size: Option<u16>,
    /// The destination port and the source port, which take room in every part. They follow from a draft's TLVs.
    #[serde(skip)]
    pub(crate) ports: Option<[u16; 2]>,
}

impl Options {
    /// The same options with this alphabet.
    #[must_use]
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// The same options with this way to send a long text.
    #[must_use]
    pub fn with_concat(self, concat: ConcatMode) -> Self {
        Self { concat, ..self }
    }

    /// The same options with this meaning of `data_coding` 0.
    #[must_use]
    pub fn with_default_alphabet(self, default_alphabet: DefaultAlphabet) -> Self {
        Self { default_alphabet, ..self }
    }
}
