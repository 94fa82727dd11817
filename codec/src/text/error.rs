//! Why a text cannot be sent as asked.

use super::names::Named;
use super::split::MAX_SHORT_MESSAGE_OCTETS;
use super::{MAX_PARTS, MAX_PAYLOAD_OCTETS, MAX_TEXT_BYTES};
use crate::hex::HexError;

/// Each one displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// `position` counts graphemes from 1; `offset` is the character's first byte in the text.
    #[error(
        "{} at position {position} is not in {alphabet}. Remove it, or choose UCS-2, which has every \
         character.",
        Named(*character)
    )]
    MissingCharacter { character: char, position: usize, offset: usize, alphabet: &'static str },
    #[error(transparent)]
    Hex(#[from] HexError),
    #[error(
        "The text is too long: it has {bytes} bytes, and the limit for counting is {MAX_TEXT_BYTES}. A \
         message has at most {MAX_PARTS} parts, about 39,000 characters. Shorten it."
    )]
    TextTooLong { bytes: usize },
    #[error(
        "The text is too long: it needs {parts} parts, and a message has at most {MAX_PARTS}. Shorten it, or \
         send it as several messages."
    )]
    TooManyParts { parts: usize },
    #[error(
        "The text is too long: it takes {octets} octets, and message_payload holds at most \
         {MAX_PAYLOAD_OCTETS}. Shorten it, or send it as several messages."
    )]
    PayloadTooLong { octets: usize },
    #[error("A segment size of {size} is too small. Use 2 or more, as one character can take two units.")]
    SegmentTooSmall { size: u16 },
    #[error(
        "With this segment size a part takes {octets} octets, and short_message holds at most \
         {MAX_SHORT_MESSAGE_OCTETS}. Lower the size, or send the text in message_payload."
    )]
    SegmentTooLarge { octets: usize },
    #[error("Spanish has no locking shift table. Choose it as the single shift table.")]
    NoLockingTable,
    #[error(
        "National tables need the GSM alphabet, and data_coding 0 is set to mean {alphabet}. Switch the \
         tables off, or change what data_coding 0 means."
    )]
    TablesNeedGsm { alphabet: &'static str },
}
