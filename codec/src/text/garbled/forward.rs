//! Explains a text as seen by the one that was intended: runs each pairing forward, and compares.

use super::codings::{Coding, GSM, LATIN_1, UCS2, UTF8};
use super::losses::is_box;
use super::pairings::PAIRINGS;
use super::{Garbling, Mistake};
use crate::text::gsm::{Code, Tables};

/// Characters of each text that are compared. It bounds the time, and keeps a count in an octet.
const COMPARED: usize = 200;

impl Garbling {
    /// Finds what turns one text into the other. `None` if they are the same, or have nothing to do with each other.
    pub fn between(intended: &str, seen: &str) -> Option<Self> {
        if intended == seen {
            return None;
        }
        let mut garbling = match by_pairing(intended, seen) {
            Some(exact) if exact.is_certain => exact,
            near => by_end(intended, seen).or(near).or_else(|| by_difference(intended, seen))?,
        };
        garbling.intended = Some(intended.into());
        garbling.is_exact = true;
        Some(garbling)
    }
}

/// What survives being shown, copied and pasted.
fn legible(text: &str) -> Vec<char> {
    let is_lost =
        |character: char| character.is_control() || character.is_whitespace() || is_stand_in(character);
    text.chars().filter(|&character| !is_lost(character)).take(COMPARED).collect()
}

fn is_stand_in(character: char) -> bool {
    character == '?' || is_box(character)
}

fn by_pairing(intended: &str, seen: &str) -> Option<Garbling> {
    let (meant, shown) = (legible(intended), legible(seen));
    let mut most_in_common = in_common(&meant, &shown);
    let mut best = None;
    for &(read, writers) in PAIRINGS {
        for &(written, _) in writers.iter().filter(|&&(written, _)| written != read) {
            // Without its top bit "á" is "a", which a peer that drops accents gives too.
            if written != UTF8
                && !intended.is_ascii()
                && matches!(read, Coding::GsmWithoutTopBit | Coding::AsciiWithoutTopBit)
                && intended.chars().all(|letter| letter.is_ascii() || matches!(letter, 'á' | 'Á'))
            {
                continue;
            }
            let garble = |text: &str| read.read(&written.write(text)?);
            let once = garble(intended);
            let twice = once.as_deref().filter(|_| written == UTF8 && !intended.is_ascii()).and_then(garble);
            for (result, is_twice) in [(once, false), (twice, true)] {
                let result = result.map(|result| legible(&result)).unwrap_or_default();
                // Many pairings drop characters. Only one that also makes new ones can be told by them.
                let mut rest = meant.iter();
                if result.iter().all(|character| rest.any(|other| other == character)) {
                    continue;
                }
                let is_same = result == shown
                    || (read == Coding::HexDigits
                        && result.iter().copied().eq(shown.iter().map(char::to_ascii_lowercase)));
                let found = || Garbling {
                    is_twice,
                    is_certain: is_same,
                    ..Garbling::of_pairing(written, read, intended.into(), seen)
                };
                if is_same {
                    return Some(found());
                }
                // A ticket may quote only the start of a text, or more than the text.
                let (shorter, longer) = (result.len().min(shown.len()), result.len().max(shown.len()));
                let needed = (most_in_common + 1).max(4).max(shorter * 3 / 4).max(longer / 3);
                let may_fit = result.iter().filter(|character| shown.contains(character)).count() >= needed;
                let common = if may_fit { in_common(&result, &shown) } else { 0 };
                if common >= needed {
                    (most_in_common, best) = (common, Some(found()));
                }
            }
        }
    }
    best
}

/// For the mistakes that change where a text ends.
fn by_end(intended: &str, seen: &str) -> Option<Garbling> {
    if intended.split_once('@').is_some_and(|(before, after)| before.trim_end() == seen && !after.is_empty())
    {
        return Some(Garbling::new(Mistake::CutAtZero, seen));
    }
    (seen.trim_end_matches('@') == intended).then(|| Garbling::new(Mistake::Padding, seen))
}

/// For the mistakes that drop or replace characters.
fn by_difference(intended: &str, seen: &str) -> Option<Garbling> {
    let found = |mistake| Some(Garbling::new(mistake, seen));
    let visible = |text: &str| text.chars().filter(|c| !c.is_whitespace()).take(COMPARED).collect::<Vec<_>>();
    let meant = visible(intended);
    let (lost, added) = difference(&meant, &visible(seen));
    let code = |character| Tables::DEFAULT.code(character);
    let is_same_everywhere =
        |&character: &char| character.is_ascii() && code(character) == Some(Code::Basic(character as u8));
    let has_rest = lost.len() < meant.len();
    if lost.is_empty() || lost.iter().any(is_same_everywhere) || (added.is_empty() && !has_rest) {
        return None;
    }
    // Arabic in UTF-8 reads as halves of surrogate pairs. An alphabet that lacks a letter gives a question mark.
    if added.iter().copied().all(is_box)
        && UCS2.read(intended.as_bytes()).is_some_and(|text| legible(&text).is_empty())
    {
        return Some(Garbling::of_pairing(UTF8, UCS2, intended.into(), seen));
    }
    let are_marks = added
        .iter()
        .all(|&character| is_stand_in(character) || character.is_control() || "¿_.*".contains(character));
    let utf8_octets: usize = lost.iter().map(|character| character.len_utf8()).sum();
    if are_marks && added.len() > lost.len() && added.len() == utf8_octets {
        let codings = Some((UTF8.name(), "ASCII or GSM, with a mark for each octet"));
        return Some(Garbling { codings, ..Garbling::new(Mistake::Utf8, seen) });
    }
    let is_close = added.len() <= lost.len() * 2 && (lost.len() * 2 <= meant.len() || lost.len() == 1);
    let are_plain =
        added.iter().all(|&character| code(character).is_some()) && !lost.iter().any(char::is_ascii);
    if !are_marks && !is_close {
        None
    } else if lost.iter().all(|&character| matches!(code(character), Some(Code::Extended(_)))) {
        found(Mistake::LostEscape)
    } else if !are_marks && are_plain {
        found(Mistake::LookAlikes)
    } else if GSM.write(&String::from_iter(&lost)).is_some() {
        let octets = GSM.write(intended).and_then(|octets| LATIN_1.read(&octets));
        let fits =
            octets.is_some_and(|text| legible(&text) == legible(seen) && seen.contains(char::is_control));
        Some(Garbling {
            codings: fits.then_some((GSM.name(), "ASCII")),
            ..Garbling::new(Mistake::Alphabet, seen)
        })
    } else {
        are_marks.then(|| Garbling {
            // A box may as well be a font's, or stand for an octet that is invalid.
            is_certain: added.contains(&'?'),
            ..Garbling::new(Mistake::LostCharacters, seen)
        })
    }
}

/// For each two starts, the length of the longest sequence that the rests of both texts share.
fn shared_lengths(one: &[char], other: &[char]) -> Vec<Vec<u8>> {
    let mut lengths = vec![vec![0; other.len() + 1]; one.len() + 1];
    for (row, character) in one.iter().enumerate().rev() {
        for (column, other) in other.iter().enumerate().rev() {
            lengths[row][column] = if character == other {
                lengths[row + 1][column + 1] + 1
            } else {
                lengths[row + 1][column].max(lengths[row][column + 1])
            };
        }
    }
    lengths
}

fn in_common(one: &[char], other: &[char]) -> usize {
    shared_lengths(one, other)[0][0].into()
}

/// The characters that only the first text has, and those that only the second has.
fn difference(one: &[char], other: &[char]) -> (Vec<char>, Vec<char>) {
    let lengths = shared_lengths(one, other);
    let (mut row, mut column, mut lost, mut added) = (0, 0, Vec::new(), Vec::new());
    while row < one.len() && column < other.len() {
        if one[row] == other[column] {
            (row, column) = (row + 1, column + 1);
        } else if lengths[row + 1][column] >= lengths[row][column + 1] {
            lost.push(one[row]);
            row += 1;
        } else {
            added.push(other[column]);
            column += 1;
        }
    }
    lost.extend(&one[row..]);
    added.extend(&other[column..]);
    (lost, added)
}
