//! Pieces of sentences.

/// `"1 PDU"`, `"2 PDUs"`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `"2 of 5 submits"`. Command names take no plural.
pub(crate) fn of_all(count: usize, all: usize, noun: &str) -> String {
    if noun.contains('_') {
        format!("{count} of {all} {noun}")
    } else {
        format!("{count} of {}", counted(all, noun))
    }
}
