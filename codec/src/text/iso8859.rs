//! The alphabets of one octet to a character.
//!
//! They are not left to `TextDecoder` or encoding_rs: those read "Latin-1" as Windows-1252, and the
//! first cannot encode.

use super::Charset;

/// Octets `first..=last` stand for the code points from `point` on.
struct Run {
    first: u8,
    last: u8,
    point: u16,
}

const fn run(first: u8, last: u8, point: u16) -> Run {
    Run { first, last, point }
}

const ASCII: &[Run] = &[run(0x00, 0x7F, 0x0000)];
const LATIN_1: &[Run] = &[run(0x00, 0xFF, 0x0000)];
const LATIN_9: &[Run] = &[
    run(0x00, 0xA3, 0x0000),
    run(0xA4, 0xA4, 0x20AC),
    run(0xA5, 0xA5, 0x00A5),
    run(0xA6, 0xA6, 0x0160),
    run(0xA7, 0xA7, 0x00A7),
    run(0xA8, 0xA8, 0x0161),
    run(0xA9, 0xB3, 0x00A9),
    run(0xB4, 0xB4, 0x017D),
    run(0xB5, 0xB7, 0x00B5),
    run(0xB8, 0xB8, 0x017E),
    run(0xB9, 0xBB, 0x00B9),
    run(0xBC, 0xBD, 0x0152),
    run(0xBE, 0xBE, 0x0178),
    run(0xBF, 0xFF, 0x00BF),
];
const CYRILLIC: &[Run] = &[
    run(0x00, 0xA0, 0x0000),
    run(0xA1, 0xAC, 0x0401),
    run(0xAD, 0xAD, 0x00AD),
    run(0xAE, 0xEF, 0x040E),
    run(0xF0, 0xF0, 0x2116),
    run(0xF1, 0xFC, 0x0451),
    run(0xFD, 0xFD, 0x00A7),
    run(0xFE, 0xFF, 0x045E),
];
const HEBREW: &[Run] = &[
    run(0x00, 0xA0, 0x0000),
    run(0xA2, 0xA9, 0x00A2),
    run(0xAA, 0xAA, 0x00D7),
    run(0xAB, 0xB9, 0x00AB),
    run(0xBA, 0xBA, 0x00F7),
    run(0xBB, 0xBE, 0x00BB),
    run(0xDF, 0xDF, 0x2017),
    run(0xE0, 0xFA, 0x05D0),
    run(0xFD, 0xFE, 0x200E),
];

fn runs(charset: Charset) -> &'static [Run] {
    match charset {
        Charset::Ascii => ASCII,
        Charset::Latin1 => LATIN_1,
        Charset::Latin9 => LATIN_9,
        Charset::Cyrillic => CYRILLIC,
        Charset::Hebrew => HEBREW,
        _ => &[],
    }
}

pub(super) fn decode(charset: Charset, octet: u8) -> Option<char> {
    let run = runs(charset).iter().find(|run| (run.first..=run.last).contains(&octet))?;
    char::from_u32(u32::from(run.point) + u32::from(octet - run.first))
}

pub(super) fn encode(charset: Charset, character: char) -> Option<u8> {
    runs(charset).iter().find_map(|run| {
        let step = u32::from(character).checked_sub(run.point.into())?;
        (step <= u32::from(run.last - run.first)).then(|| run.first + step as u8)
    })
}
