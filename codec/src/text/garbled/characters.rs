//! What kind of character each one is, and how rare it is in messages.
//!
//! Rarity is in bits: each bit more is half as likely.

/// Letters of different scripts seldom touch. Most scripts are numbered by their block of 128 code points.
pub(super) type Script = u8;

pub(super) const LATIN: Script = 0;
pub(super) const GREEK: Script = 7;
/// Chinese, Japanese and Korean, which mix with each other and with Latin letters.
pub(super) const EAST_ASIAN: Script = 63;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Space,
    Digit,
    Lower(Script),
    Upper(Script),
    /// Also found inside a word, as an apostrophe is.
    Joiner,
    Punctuation,
    /// Not found inside a word.
    Sign,
    /// A control code, or a code point that nobody types.
    Junk,
}

use Kind::{Digit, Joiner, Junk, Lower, Punctuation, Sign, Space, Upper};

/// From "a" to "z".
const ASCII_LETTER_BITS: &[u8; 26] = b"46553665486554459444566968";

/// Each row holds from its code point to the next row's. Letters with a capital are listed as `Lower`.
const BLOCKS: &[(u16, Kind, u8)] = &[
    (0x0080, Junk, 20),
    (0x00A0, Sign, 14),
    (0x00C0, Lower(LATIN), 9),
    (0x0180, Lower(LATIN), 16),
    (0x02B0, Sign, 16),
    (0x0300, Joiner, 14),
    (0x0370, Lower(GREEK), 16),
    (0x0386, Lower(GREEK), 6),
    (0x03CF, Lower(GREEK), 16),
    (0x0400, Lower(8), 9),
    (0x0410, Lower(8), 6),
    (0x0450, Lower(8), 8),
    (0x0460, Lower(8), 16),
    (0x0490, Lower(8), 10),
    (0x0500, Lower(8), 16),
    (0x0531, Lower(10), 6),
    (0x0590, Lower(11), 10),
    (0x05D0, Lower(11), 5),
    (0x05EB, Lower(11), 12),
    (0x0600, Lower(12), 12),
    (0x0621, Lower(12), 6),
    (0x063B, Lower(12), 16),
    (0x0640, Lower(12), 6),
    (0x064B, Lower(12), 9),
    (0x0700, Lower(14), 14),
    (0x0780, Lower(15), 6),
    (0x07B2, Lower(16), 16),
    (0x0F00, Lower(30), 6),
    (0x1000, Lower(32), 6),
    (0x10A0, Lower(33), 14),
    (0x10D0, Lower(33), 5),
    (0x1100, Lower(34), 16),
    (0x1200, Lower(36), 8),
    (0x1380, Lower(39), 16),
    (0x1780, Lower(47), 6),
    (0x1800, Lower(48), 18),
    (0x1E00, Lower(LATIN), 13),
    (0x1EA0, Lower(LATIN), 9),
    (0x1F00, Lower(GREEK), 14),
    (0x2000, Sign, 16),
    (0x200B, Joiner, 9),
    (0x2015, Sign, 16),
    (0x2600, Punctuation, 13),
    (0x27C0, Sign, 20),
    (0x3000, Punctuation, 11),
    (0x3020, Sign, 20),
    (0x3041, Lower(EAST_ASIAN), 7),
    (0x3100, Lower(EAST_ASIAN), 20),
    (0x3131, Lower(EAST_ASIAN), 13),
    (0x3164, Lower(EAST_ASIAN), 23),
    (0xA000, Junk, 22),
    (0xF900, Lower(EAST_ASIAN), 22),
    (0xFB00, Lower(12), 14),
    (0xFE00, Joiner, 12),
    (0xFE10, Sign, 18),
    (0xFE70, Lower(12), 10),
    (0xFEFD, Sign, 16),
    (0xFF01, Punctuation, 10),
    (0xFF66, Lower(EAST_ASIAN), 10),
    (0xFFA0, Junk, 20),
];

/// The characters that differ from their block.
const EXCEPTIONS: &[(&str, Kind, u8)] = &[
    ("оеаинтсрвлкαοιετνσالمنيورتی", Lower(LATIN), 4),
    ("éáíóäüöàèçñåøãіکəșțơư", Lower(LATIN), 7),
    ("ÂÃÐÞþ", Lower(LATIN), 11),
    ("Ñ", Lower(LATIN), 13),
    ("\u{A0}\u{202F}", Space, 9),
    ("’·\u{FE0F}", Joiner, 8),
    ("、。，：،", Punctuation, 6),
    ("£€«»‹›¡¿°–—‘“”„…•№₹؟", Sign, 10),
    ("×÷", Sign, 14),
    ("¤¦¨¬¯¸", Sign, 19),
];

/// One bit for each code point from U+4E00: whether it is in daily use. bench/garbled/common_han.py writes it.
static COMMON_HAN: &[u8] = include_bytes!("common_han.bin");

/// A Hangul syllable is a first consonant, a vowel and a last consonant or none. Each digit is one less than the bits.
const HANGUL_BITS: [&[u8]; 3] =
    [b"3733734837238556553", b"238933463586536965263", b"0499399739999999449663799889"];

pub(super) fn classify(character: char) -> (Kind, u8) {
    let point = u32::from(character);
    let digit = |digits: &[u8], index: u32| digits.get(index as usize).map_or(9, |digit| digit - b'0');
    match character {
        'a'..='z' => (Lower(LATIN), digit(ASCII_LETTER_BITS, point - 0x61)),
        'A'..='Z' => (Upper(LATIN), digit(ASCII_LETTER_BITS, point - 0x41)),
        '0'..='9' => (Digit, 4),
        ' ' => (Space, 2),
        '\n' => (Space, 7),
        '\r' | '\t' => (Space, 9),
        '.' => (Joiner, 5),
        '\'' | '-' | '/' | ':' | '_' => (Joiner, 7),
        ',' | '!' | '?' => (Punctuation, 6),
        '|' => (Sign, 8),
        '<' | '>' | '['..='`' | '{'..='~' => (Sign, 10),
        '"'..='@' => (Punctuation, 8),
        '\0'..='\u{7F}' => (Junk, 20),
        '\u{4E00}'..='\u{9FFF}' => {
            let index = point as usize - 0x4E00;
            let is_common = COMMON_HAN.get(index / 8).is_some_and(|bits| bits >> (index % 8) & 1 == 1);
            (Lower(EAST_ASIAN), if is_common { 12 } else { 21 })
        }
        '\u{AC00}'..='\u{D7A3}' => {
            let ([first, vowel, last], index) = (HANGUL_BITS, point - 0xAC00);
            let bits = digit(first, index / 588) + digit(vowel, index / 28 % 21) + digit(last, index % 28);
            (Lower(EAST_ASIAN), bits + 2)
        }
        // The scripts of India, Sri Lanka, Thailand and Laos.
        '\u{900}'..='\u{EFF}' => (Lower((point >> 7) as Script), 6),
        '\u{1F000}'..='\u{1FAFF}' | '\u{E0020}'..='\u{E007F}' => (Punctuation, 12),
        '\u{10000}'.. => (Sign, 24),
        _ => classify_by_block(character),
    }
}

fn classify_by_block(character: char) -> (Kind, u8) {
    let row = BLOCKS.partition_point(|&(first, ..)| u32::from(first) <= u32::from(character));
    let (_, mut kind, mut bits) = BLOCKS[row.saturating_sub(1)];
    if let Some(&(_, own_kind, own_bits)) = EXCEPTIONS.iter().find(|(listed, ..)| listed.contains(character))
    {
        bits = own_bits;
        // A letter keeps the script of its block.
        if own_kind != Lower(LATIN) {
            kind = own_kind;
        }
    }
    match kind {
        Lower(script) if is_capital(character) => (Upper(script), bits),
        _ => (kind, bits),
    }
}

/// Of the Latin, Greek and Cyrillic letters. `char::is_uppercase` would add its tables to the page.
fn is_capital(character: char) -> bool {
    let is_even = u32::from(character) % 2 == 0;
    match character {
        'À'..='Þ' | 'Ά'..='Ϋ' | 'Ѐ'..='Я' | 'Ÿ' => true,
        'Ā'..='ķ' | 'Ŋ'..='ŷ' => is_even,
        'Ĺ'..='ň' | 'Ź'..='ž' => !is_even,
        _ => false,
    }
}
