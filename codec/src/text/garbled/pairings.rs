//! The wrong pairings of a coding that writes and one that reads.

use super::Mistake;
use super::codings::CodePage::{Arabic, Central, Chinese, Cyrillic, Korean, Mac};
use super::codings::Coding::{
    self, AsciiWithoutTopBit, GsmWithoutEscape, GsmWithoutTopBit, HexDigits, LowOctets, Packed, Page, Set,
    Windows1252,
};
use super::codings::{GSM, LATIN_1, PACKED, PACKED_WITH_FILL, UCS2, UCS2_SWAPPED, UTF8};
use crate::text::Charset;

/// A coding that writes, and the bits by which its text must be likelier than the one that was seen. A pairing that
/// is rare, or that sound texts fit by chance, needs more.
pub(super) type Writer = (Coding, u8);

/// For a pairing that loses too much to be undone. It is only run forward, from an intended text.
pub(super) const FORWARD_ONLY: u8 = u8::MAX;

const READ_AS_ONE_OCTET: &[Writer] = &[
    (UTF8, 8),
    (LATIN_1, 9),
    (GSM, 9),
    (Windows1252, 11),
    (UCS2, 14),
    (UCS2_SWAPPED, 15),
    (PACKED, 18),
    (PACKED_WITH_FILL, 22),
    (Page(Cyrillic), 16),
    (Page(Arabic), 24),
    (Set(Charset::Cyrillic), 25),
    (Page(Chinese), 24),
    (Page(Korean), 26),
    (LowOctets(0x04), 30),
    (LowOctets(0x06), 32),
];

const READ_AS_CODE_PAGE: &[Writer] = &[(UTF8, 16)];

/// Each coding that reads, with those that it is wrongly paired with. Of two that fit alike, the first is taken.
pub(super) const PAIRINGS: &[(Coding, &[Writer])] = &[
    (GsmWithoutEscape, &[(GSM, 9)]),
    (LATIN_1, READ_AS_ONE_OCTET),
    (Windows1252, READ_AS_ONE_OCTET),
    (GSM, READ_AS_ONE_OCTET),
    (
        UCS2,
        &[
            (UCS2_SWAPPED, 17),
            (UTF8, 18),
            (LATIN_1, 20),
            (GSM, 20),
            (PACKED, 26),
            (Page(Cyrillic), 30),
            (Page(Arabic), 32),
            (Page(Chinese), 32),
        ],
    ),
    (UCS2_SWAPPED, &[(UTF8, 20), (LATIN_1, 22)]),
    (PACKED, &[(GSM, 15), (LATIN_1, 18), (UTF8, 19), (PACKED_WITH_FILL, 17), (UCS2, 22)]),
    (PACKED_WITH_FILL, &[(PACKED, 16), (GSM, 19), (LATIN_1, 21), (UTF8, 22), (UCS2, 24)]),
    (GsmWithoutTopBit, &[(UTF8, 18), (LATIN_1, FORWARD_ONLY), (UCS2, FORWARD_ONLY), (PACKED, FORWARD_ONLY)]),
    (AsciiWithoutTopBit, &[(UTF8, FORWARD_ONLY), (LATIN_1, FORWARD_ONLY)]),
    (HexDigits, &[(UCS2, 16), (UTF8, 16), (GSM, 19), (LATIN_1, 19), (UCS2_SWAPPED, 22), (PACKED, 26)]),
    (Page(Cyrillic), READ_AS_CODE_PAGE),
    (Page(Arabic), READ_AS_CODE_PAGE),
    (Page(Central), READ_AS_CODE_PAGE),
    (Page(Mac), READ_AS_CODE_PAGE),
];

/// Those that the coding of a PDU's label is wrongly paired with.
pub(super) fn writers(read: Coding) -> &'static [Writer] {
    let read = if matches!(read, Packed(1..)) { PACKED_WITH_FILL } else { read };
    PAIRINGS.iter().find(|&&(reader, _)| reader == read).map_or(READ_AS_ONE_OCTET, |&(_, writers)| writers)
}

pub(super) fn mistake(written: Coding, read: Coding, is_ascii: bool) -> Mistake {
    match (written, read) {
        (_, HexDigits) => Mistake::HexDigits,
        (_, GsmWithoutEscape) => Mistake::LostEscape,
        (Packed(_), Packed(_)) => Mistake::FillBits,
        (UCS2_SWAPPED, UCS2) => Mistake::ByteOrder,
        (UCS2 | UCS2_SWAPPED | LowOctets(_), _) => Mistake::Ucs2NotLabelled,
        (UTF8, _) if !is_ascii => Mistake::Utf8,
        (_, UCS2 | UCS2_SWAPPED) => Mistake::LabelledUcs2,
        (Packed(_), _) | (_, Packed(_)) => Mistake::Packing,
        (Page(_) | Windows1252 | Set(Charset::Cyrillic), _) => Mistake::CodePage,
        _ => Mistake::Alphabet,
    }
}
