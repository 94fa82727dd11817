//! Zero octets that are shown as something, or dropped: those of UCS-2, and those after a text.

use super::losses::is_box;
use super::{Garbling, Mistake};

pub(super) fn shown_as_text(seen: &str, is_suspect: bool) -> Option<Garbling> {
    let found =
        |mistake, intended: String| Garbling { intended: Some(intended), ..Garbling::new(mistake, seen) };
    let as_ucs2 = |intended| Garbling {
        codings: Some(("UCS-2", "Latin-1")),
        ..found(Mistake::Ucs2NotLabelled, intended)
    };
    // A byte order mark.
    if let Some(rest) = seen.strip_prefix("þÿ").or_else(|| seen.strip_prefix("ÿþ")) {
        return Some(as_ucs2(rest.into()));
    }
    // People space out a word for emphasis too.
    let is_stand_in =
        |character: char| is_box(character) || character == '?' || (is_suspect && character == ' ');
    let every_other = |first: usize| seen.chars().skip(first).step_by(2);
    for first in [0, 1] {
        if every_other(first).all(is_stand_in)
            && every_other(1 - first).filter(char::is_ascii_lowercase).count() > 3
        {
            return Some(as_ucs2(every_other(1 - first).collect()));
        }
    }
    let unpadded = seen.trim_end_matches('@');
    (is_suspect && unpadded.len() < seen.len() && unpadded.contains(' '))
        .then(|| found(Mistake::Padding, unpadded.into()))
}
