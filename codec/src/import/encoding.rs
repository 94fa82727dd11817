//! Tells captures, raw bytes and text apart. Text is read as bytes, so UTF-8 and the Windows code
//! pages need no decoding; UTF-16 does.

use std::borrow::Cow;

use super::{capture, stream};

const SAMPLE: usize = 4096;

pub(super) enum Kind {
    Capture,
    Raw,
    Text,
    Utf16 { big_endian: bool },
}

pub(super) fn detect(input: &[u8]) -> Kind {
    let sample = &input[..input.len().min(SAMPLE)];
    match sample {
        _ if capture::is_capture(sample) => Kind::Capture,
        _ if stream::starts_like_pdu(input) => Kind::Raw,
        [0xFF, 0xFE, ..] => Kind::Utf16 { big_endian: false },
        [0xFE, 0xFF, ..] => Kind::Utf16 { big_endian: true },
        _ if is_mostly_ascii(sample, u16::from_le_bytes) => Kind::Utf16 { big_endian: false },
        _ if is_mostly_ascii(sample, u16::from_be_bytes) => Kind::Utf16 { big_endian: true },
        _ if is_text(sample) => Kind::Text,
        // A log that was rotated or cut off while it was open has a long run of NULs.
        _ if is_text_but_for_nuls(input) => Kind::Text,
        _ => Kind::Raw,
    }
}

/// A log may hold the odd control character, where it prints a message as it came.
fn is_text(sample: &[u8]) -> bool {
    let is_control = |byte: &&u8| **byte < 0x20 && !matches!(byte, b'\t'..=b'\r' | 0x1A | 0x1B);
    sample.iter().filter(is_control).count() * 25 <= sample.len()
}

fn is_text_but_for_nuls(input: &[u8]) -> bool {
    let sample: Vec<u8> = input.iter().copied().filter(|&byte| byte != 0).take(SAMPLE).collect();
    sample.contains(&b'\n') && is_text(&sample) && !stream::has_pdu(input)
}

fn is_mostly_ascii(sample: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let (pairs, _) = sample.as_chunks::<2>();
    let ascii = pairs.iter().filter(|&&pair| matches!(unit(pair), 9..=13 | 0x20..=0x7E)).count();
    pairs.len() >= 4 && ascii * 10 >= pairs.len() * 7 && !stream::has_pdu(sample)
}

pub(super) fn blank_invalid(input: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(input) {
        return text.into();
    }
    let mut text = String::with_capacity(input.len());
    for chunk in input.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| ' '));
    }
    text.into()
}

/// UTF-16 as UTF-8, with the way back to the input's offsets.
pub(super) struct Utf16 {
    text: String,
    /// Positions in the text and in the input, after each character that is not ASCII.
    checkpoints: Vec<(u32, u32)>,
    input_length: usize,
}

impl Utf16 {
    pub(super) fn decode(input: &[u8], big_endian: bool) -> Self {
        let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let units = input.as_chunks::<2>().0.iter().map(|&pair| unit(pair));
        let mut text = String::with_capacity(input.len() / 2);
        let mut checkpoints = Vec::new();
        let mut position = 0;
        for character in char::decode_utf16(units).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)) {
            text.push(character);
            position += character.len_utf16() * 2;
            if !character.is_ascii() {
                checkpoints.push((text.len() as u32, position as u32));
            }
        }
        Self { text, checkpoints, input_length: input.len() }
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        self.text.as_bytes()
    }

    pub(super) fn into_text(self) -> String {
        self.text
    }

    pub(super) fn input_offset(&self, offset: usize) -> usize {
        let passed = self.checkpoints.partition_point(|&(text, _)| text as usize <= offset);
        let (text, input) = self.checkpoints[..passed].last().copied().unwrap_or_default();
        (input as usize + (offset - text as usize) * 2).min(self.input_length)
    }
}
