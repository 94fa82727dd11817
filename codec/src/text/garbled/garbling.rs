//! What was found out about a garbled text.

use std::fmt;

use super::codings::{Coding, GSM, LATIN_1, UTF8};
use super::{Mistake, pairings};

/// How a text was garbled on its way to the phone. It displays as one sentence, which quotes none of the text.
///
/// ```
/// use smpp_workbench::text::{Garbling, Mistake};
///
/// let garbling = Garbling::of_text("Ihr SchlÃ¼ssel").unwrap();
/// assert_eq!((garbling.mistake, garbling.intended.as_deref()), (Mistake::Utf8, Some("Ihr Schlüssel")));
/// assert_eq!(garbling.to_string(), "The text was sent as UTF-8, and read as Latin-1.");
/// assert_eq!(Garbling::of_text("Ihr Schlüssel"), None);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Garbling {
    /// What went wrong.
    pub mistake: Mistake,
    /// The text as it is shown.
    pub seen: String,
    /// What was meant, with U+FFFD for each character that is lost. `None` if nothing can be recovered.
    pub intended: Option<String>,
    /// The names of the coding that the text was written in and of the one that it was read in, where they are known.
    pub codings: Option<(&'static str, &'static str)>,
    /// Whether `intended` is whole, with nothing lost or guessed.
    pub is_exact: bool,
    /// Whether chance is ruled out.
    pub is_certain: bool,
    /// By how many bits `intended` is likelier than `seen`, beyond those that the mistake must gain to be believed.
    pub margin: u32,
    pub(super) is_twice: bool,
    /// Whether the octets of a PDU are at odds with its label. If not, the text was garbled before it was put there.
    pub(crate) is_mislabelled: bool,
}

impl Garbling {
    /// One that is only likely, and recovers nothing.
    pub(super) fn new(mistake: Mistake, seen: &str) -> Self {
        Self {
            mistake,
            seen: seen.into(),
            intended: None,
            codings: None,
            is_exact: false,
            is_certain: false,
            margin: 0,
            is_twice: false,
            is_mislabelled: false,
        }
    }

    pub(super) fn of_pairing(written: Coding, read: Coding, intended: String, seen: &str) -> Self {
        let name = |coding: Coding, text: &str| match coding {
            LATIN_1 | UTF8 if text.is_ascii() => "ASCII",
            _ => coding.name(),
        };
        let read_name = if written == GSM { name(read, seen) } else { read.name() };
        Self {
            codings: Some((name(written, &intended), read_name)),
            is_exact: !intended.contains(char::REPLACEMENT_CHARACTER),
            intended: Some(intended.clone()),
            ..Self::new(pairings::mistake(written, read, intended.is_ascii()), seen)
        }
    }
}

impl fmt::Display for Garbling {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let pieces: &[&str] = match (self.mistake.sentence(), self.codings) {
            (Some(sentence), _) => &[sentence],
            (None, None) if self.mistake == Mistake::HexDigits => {
                &["The UDH was written as hex digits, which are sent as text."]
            }
            (None, None) => {
                &["The two sides disagree on whether the text is in GSM, or in ASCII or Latin-1."]
            }
            (None, Some((written, _))) if self.mistake == Mistake::HexDigits => &[
                "The text was written as ",
                written,
                ", and the hex digits of its octets were sent as the text.",
            ],
            (None, Some(_)) if self.mistake == Mistake::ByteOrder => {
                &["The text was sent as little-endian UCS-2, and read in the byte order of SMS, big-endian."]
            }
            (None, Some((written, read))) => {
                let read =
                    if self.mistake == Mistake::Packing && read == "GSM" { "unpacked GSM" } else { read };
                let written = if self.mistake == Mistake::Packing && written == "GSM" {
                    "unpacked GSM"
                } else {
                    written
                };
                &[
                    "The text was sent as ",
                    written,
                    ", and read as ",
                    read,
                    if self.is_twice { ", twice over." } else { "." },
                ]
            }
        };
        pieces.iter().try_for_each(|piece| out.write_str(piece))
    }
}
