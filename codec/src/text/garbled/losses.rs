//! Garbling that cannot be undone: question marks and boxes where characters were, and noise.

use super::plausibility::score;
use crate::text::gsm::Tables;

/// Whether the text is a random mix of GSM's characters. Packed text is, once the top bit of each octet is lost.
pub(super) fn is_gsm_noise(text: &str) -> bool {
    let count =
        |is_counted: &dyn Fn(char) -> bool| text.chars().filter(|&character| is_counted(character)).count();
    let length = count(&|_| true);
    let of_gsm_alone = count(&|character| !character.is_ascii() && Tables::DEFAULT.code(character).is_some());
    length >= 12
        && count(&|character| Tables::DEFAULT.code(character).is_none() && !is_box(character)) * 16 <= length
        && of_gsm_alone >= 3.max(length / 12)
        && count(&|character| character.is_ascii_lowercase()) > 0
        && score(text).bits as usize
            >= length * if count(&|character| matches!(character, 'Γ'..='Ω')) > 1 { 7 } else { 9 } + 16
        && !is_test_pattern(text)
}

/// Testers send the GSM alphabet itself, or fill a message with a few of its characters over and over. Nobody would
/// write that, and yet it is meant.
pub(super) fn is_test_pattern(text: &str) -> bool {
    const LONGEST_UNIT: usize = 4;
    const FEWEST_REPEATS: usize = 4;
    let repeats = |unit: usize| {
        text.chars().count() >= unit * FEWEST_REPEATS
            && text.chars().zip(text.chars().skip(unit)).all(|(a, b)| a == b)
    };
    let is_typable =
        || text.chars().take(LONGEST_UNIT).all(|character| Tables::DEFAULT.code(character).is_some());
    text.contains("ΦΓΛ") || (is_typable() && (1..=LONGEST_UNIT).any(repeats))
}

/// What a program or a phone shows for a character that it lacks, apart from a question mark.
pub(super) fn is_box(character: char) -> bool {
    matches!(character, char::REPLACEMENT_CHARACTER | '□' | '▯' | '⍰')
}

/// Whether the text has marks that are no punctuation. A text that someone has complained of needs fewer.
pub(super) fn has_lost(text: &str, is_suspect: bool) -> bool {
    let is_mark = |character| character == '?' || is_box(character);
    // Words of nothing but marks, with at most numbers between them.
    let (mut words_in_a_row, mut marks_in_a_row) = (0, 0);
    let mut inside_words = 0;
    for (index, word) in text.split_ascii_whitespace().enumerate() {
        let marks = word.chars().filter(|&character| is_mark(character)).count();
        let has_letters = word.contains(|character: char| character.is_ascii_alphabetic());
        // A link has its query, and an unknown date or time its pattern.
        if word.contains(['/', '=', '-', '*', '\\']) || word.contains("?:?") || (marks == 0 && has_letters) {
            (words_in_a_row, marks_in_a_row) = (0, 0);
            continue;
        }
        if word.contains(is_box) && (marks > 1 || has_letters || is_suspect) {
            return true;
        }
        if has_letters {
            (words_in_a_row, marks_in_a_row) = (0, 0);
            let is_inside = |(before, after): (&str, &str)| {
                before.ends_with(|last: char| last.is_ascii_alphabetic())
                    && after.trim_start_matches('?').starts_with(|next: char| next.is_ascii_lowercase())
            };
            inside_words += usize::from(word.split_once('?').is_some_and(is_inside));
        } else if marks > 0 && word.chars().all(|character| character.is_ascii() || is_box(character)) {
            words_in_a_row += 1;
            marks_in_a_row += marks;
        }
        let starts_text = index == 0 && word.starts_with("???");
        let has_run = marks_in_a_row >= 6
            && (words_in_a_row > 1 || starts_text)
            && marks_in_a_row >= words_in_a_row * 2;
        if has_run
            || inside_words > 1
            || (is_suspect && (inside_words > 0 || marks_in_a_row > 3 || starts_text))
        {
            return true;
        }
    }
    false
}
