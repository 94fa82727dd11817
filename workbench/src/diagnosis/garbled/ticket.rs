//! The part of a ticket that is searched, and what it is about.

use smpp_workbench::import::Import;

use super::words::{self, JUNK, MESSAGE, OTHER_MEDIUM, PHONE, SMS};

/// Of a longer input only this many bytes from the start are searched. Its PDUs are all checked.
const SEARCHED_BYTES: usize = 64 * 1024;

/// People describe their trouble before they paste a log, within this many bytes.
pub(super) const DESCRIPTION_BYTES: usize = 4096;

/// Up to this many lines, an input is taken to be about SMS because it was pasted here.
const SHORT_LINES: usize = 12;

/// What source code and stack traces have, and messages seldom do.
const CODE: &[&str] = &[
    ";\n",
    ");",
    " = ",
    "==",
    "{\n",
    "//",
    "/*",
    "</",
    "::",
    "&&",
    "||",
    "Exception",
    "Traceback",
    "Stack trace",
];

pub(super) struct Ticket<'a> {
    pub text: &'a str,
    /// The same in lower case, with the same offsets.
    pub lower: String,
    pub import: &'a Import,
    pub is_about_sms: bool,
    /// Whether it calls a text garbled.
    pub complains: bool,
    /// Whether it has words that a message seldom has, and a ticket about one does.
    pub has_prose: bool,
    pub is_short: bool,
    pub is_code: bool,
    /// Whether it may be a message and nothing else.
    pub is_bare_text: bool,
}

impl<'a> Ticket<'a> {
    pub(super) fn new(whole: &'a str, import: &'a Import) -> Self {
        let text = &whole[..whole.floor_char_boundary(SEARCHED_BYTES)];
        let lower = words::lower_case(text);
        let has = |list| words::has(&lower, list);
        let lines = text.lines().filter(|line| !line.trim().is_empty()).count();
        let without_links = text.replace("://", ":");
        let is_code = CODE.iter().any(|mark| without_links.contains(mark)) || text.trim_end().ends_with(';');
        let is_about_sms =
            !import.is_empty() || has(SMS) || (has(PHONE) && has(MESSAGE) && !has(OTHER_MEDIUM));
        let complains = words::has(&lower[..lower.floor_char_boundary(DESCRIPTION_BYTES)], JUNK);
        Self {
            is_about_sms,
            complains,
            is_code,
            has_prose: is_about_sms || complains || has(PHONE),
            is_short: lines <= SHORT_LINES && text.len() <= DESCRIPTION_BYTES,
            is_bare_text: lines <= 4 && text.len() <= 1024 && !is_code && import.is_empty(),
            text,
            lower,
            import,
        }
    }
}
