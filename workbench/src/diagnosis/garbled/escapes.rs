//! The escapes of JSON, HTML and URLs: in a log they stand for a character, and on a phone they are a mistake.

use std::borrow::Cow;

use super::causes::{ASK_FOR_THE_PDU, GARBLED_QUOTE};
use super::snippets::{Bounds, Side, Snippet};
use super::ticket::Ticket;
use super::words::{self, PHONE};
use crate::diagnosis::{Cause, Party};

const ENTITIES: [(&str, char); 6] =
    [("amp;", '&'), ("lt;", '<'), ("gt;", '>'), ("quot;", '"'), ("apos;", '\''), ("nbsp;", ' ')];

/// With escapes such as `\u00c3` undone. `\xc3` stands for an octet, and is left to the reader of those, unless it is
/// a control code by itself.
pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    if text == "\\\\" {
        return "\\".into();
    }
    if let Some(code @ ..0x20) =
        text.strip_prefix("\\x").and_then(|digits| u8::from_str_radix(digits, 16).ok())
    {
        return char::from(code).to_string().into();
    }
    if !text.contains("\\u") {
        return text.into();
    }
    let mut pieces = text.split("\\u");
    let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
    for piece in pieces {
        match piece.get(..4).and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
            Some(unit) => units.extend([unit].into_iter().chain(piece[4..].encode_utf16())),
            None => units.extend("\\u".encode_utf16().chain(piece.encode_utf16())),
        }
    }
    String::from_utf16_lossy(&units).into()
}

/// For a text that the ticket says a phone shows.
pub(super) fn shown_as_text(ticket: &Ticket, snippet: &Snippet) -> Option<Cause> {
    let seen = &ticket.text[snippet.place.clone()];
    let is_called_seen = snippet.side == Side::Seen && snippet.bounds <= Bounds::Words && ticket.is_short;
    // In a link, a query or printed JSON they are in their place.
    if !is_called_seen
        || !seen.contains(['&', '%', '\\'])
        || seen.contains(['/', '='])
        || ticket.text.contains('{')
    {
        return None;
    }
    let undone = [
        ("HTML", without_entities(seen)),
        ("a URL", without_percents(seen)),
        ("JSON", unescaped(seen).into()),
    ];
    let (form, intended) = undone.into_iter().find(|(_, intended)| intended != seen)?;
    let is_on_phone =
        words::has(&ticket.lower, PHONE) || words::has(&ticket.lower, "handset|sms says|sms show|sms arriv");
    let message = format!("The text was escaped for {form}, and the escapes were sent as part of it.");
    let mut finding = GARBLED_QUOTE.at(snippet.place.clone(), message);
    finding.intended = Some(intended);
    let remedy = "Undo the escapes before the text is put in short_message, and look for a step that escapes it twice.";
    let cause = Cause::certain(finding, "it reads well once they are undone", Party::Sender, remedy);
    is_on_phone.then(|| Cause { seen: Some(seen.into()), ..cause.settled_by(ASK_FOR_THE_PDU) })
}

fn without_entities(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let named =
            ENTITIES.iter().find_map(|&(name, character)| Some((character, piece.strip_prefix(name)?)));
        let numbered = || {
            let (number, rest) = piece.strip_prefix('#')?.split_once(';')?;
            let point =
                number.strip_prefix('x').map_or(number.parse(), |digits| u32::from_str_radix(digits, 16));
            Some((char::from_u32(point.ok()?)?, rest))
        };
        let (character, rest) = named.or_else(numbered).unwrap_or(('&', piece));
        plain.push(character);
        plain.push_str(rest);
    }
    plain
}

/// The text as it is, unless it has no spaces and each "%" is an escape of UTF-8.
fn without_percents(text: &str) -> String {
    let undo = || {
        let mut pieces = text.split('%');
        let mut octets = pieces.next()?.as_bytes().to_vec();
        for piece in pieces {
            octets.push(u8::from_str_radix(piece.get(..2)?, 16).ok()?);
            octets.extend(piece[2..].bytes());
        }
        String::from_utf8(octets)
            .ok()
            .filter(|plain| !text.contains(' ') && !plain.contains(char::is_control))
    };
    undo().unwrap_or_else(|| text.into())
}
