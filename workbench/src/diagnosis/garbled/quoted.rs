//! A garbled text that a ticket quotes, with or without the text that was meant.

use smpp_workbench::text::{Garbling, Mistake};

use super::causes;
use super::escapes::{self, unescaped};
use super::snippets::{self, Bounds, Side, Snippet};
use super::ticket::{DESCRIPTION_BYTES, Ticket};
use super::words;
use crate::diagnosis::Cause;

/// How many pairs of texts are compared.
const MOST_PAIRS: usize = 40;

/// How many snippets before or after a text its counterpart may stand.
const REACH: usize = 16;

/// A text that gains this many bits is garbled, whatever stands around it.
const BEYOND_DOUBT_BITS: u32 = 48;

const LATER_PART: &str = "second part|2nd part|other parts|later parts|next part|second segment|second sms";

pub(super) fn read(ticket: &Ticket) -> Option<Cause> {
    let snippets = snippets::cut(ticket);
    let alone = best_alone(ticket, &snippets);
    let (snippet, garbling, is_compared) = match (best_pair(ticket, &snippets), alone) {
        (Some((_, pair)), Some((snippet, alone))) if !pair.is_certain && outweighs(&alone, &pair) => {
            (snippet, alone, false)
        }
        (Some((snippet, pair)), _) => (snippet, pair, true),
        (None, Some((snippet, alone))) => (snippet, alone, false),
        (None, None) => return snippets.iter().find_map(|snippet| escapes::shown_as_text(ticket, snippet)),
    };
    let may_be_shifted = garbling.mistake == Mistake::ByteOrder && words::has(&ticket.lower, LATER_PART);
    let cause = causes::of_quote(snippet.place.clone(), garbling, is_compared);
    Some(if may_be_shifted { causes::shifted(cause) } else { cause })
}

/// Hex digits spell their own text, while the words beside them may only name its language.
fn outweighs(alone: &Garbling, pair: &Garbling) -> bool {
    if alone.mistake == pair.mistake { alone.mistake == Mistake::HexDigits } else { alone.is_certain }
}

/// JSON has no other way to hold octets than as digits.
fn is_json_value(ticket: &Ticket, snippet: &Snippet) -> bool {
    let before = ticket.text[..snippet.place.start].trim_end_matches(['"', ' ']);
    before.ends_with("\":")
}

fn best_alone<'a>(ticket: &Ticket, snippets: &'a [Snippet]) -> Option<(&'a Snippet, Garbling)> {
    let found = snippets.iter().filter_map(|snippet| Some((snippet, alone(ticket, snippet)?)));
    let rank = |(snippet, garbling): &(&Snippet, Garbling)| {
        let bits = garbling.margin.saturating_add(head_start(ticket, snippet));
        // With its label, a UDH also reads as a few letters of another alphabet.
        let is_udh = garbling.mistake == Mistake::Udh && garbling.is_certain;
        (garbling.intended.is_some(), is_udh, bits, garbling.seen.len())
    };
    found.reduce(|best, other| if rank(&other) > rank(&best) { other } else { best })
}

/// In bits, for a snippet that is likely to be the message and no more. Quotes, colons and words such as "sent"
/// may be the message's own, so with nothing else to go by the whole is taken.
fn head_start(ticket: &Ticket, snippet: &Snippet) -> u32 {
    match (snippet.bounds, snippet.side) {
        (Bounds::Quotes, Side::Seen) => 12,
        (Bounds::Label, Side::Seen) => 10,
        (Bounds::Words, Side::Seen) if ticket.has_prose => 8,
        (Bounds::Quotes, _) if ticket.has_prose => 8,
        (Bounds::Label, _) if ticket.has_prose => 6,
        (Bounds::Line, _) => 4,
        (Bounds::Paragraph, _) => 4 - u32::from(ticket.has_prose),
        _ => 0,
    }
}

fn alone(ticket: &Ticket, snippet: &Snippet) -> Option<Garbling> {
    let text = unescaped(&ticket.text[snippet.place.clone()]);
    // A password or a number that someone has masked.
    if text.is_ascii() && (text.contains("***") || text.contains("XXX") || text.contains("xxx")) {
        return None;
    }
    let is_called_seen = snippet.side == Side::Seen && snippet.bounds <= Bounds::Words;
    let has_lost_words = ticket.is_about_sms && text.contains("??? ??");
    let is_in_complaint = ticket.complains && snippet.place.start < DESCRIPTION_BYTES;
    if text.is_ascii() && !ticket.is_short && !is_in_complaint && !has_lost_words {
        return None;
    }
    let is_suspect = is_called_seen
        && (ticket.is_about_sms || ticket.is_bare_text)
        && (is_in_complaint || (ticket.is_short && snippet.bounds < Bounds::Words));
    let garbling = if is_suspect { Garbling::of_suspect(&text) } else { Garbling::of_text(&text) }?;
    let has_controls = text.contains(|character: char| character < ' ' && !character.is_whitespace());
    // A log prints the octets of sound messages like this, and code is full of signs.
    let may_be_log_or_code = text.is_ascii() || has_controls || garbling.intended.is_none();
    let is_beyond_doubt = garbling.margin >= BEYOND_DOUBT_BITS && garbling.intended.is_some();
    // Testers send the alphabet's own letters in a row.
    let is_alphabet = ["èéù", "ÆæßÉ", "ÄÖÑ", "äöñ", "áéí", "àèì", "äöü"].iter().any(|row| text.contains(row));
    let is_believed = match garbling.mistake {
        Mistake::CodePage | Mistake::Packing if is_alphabet => false,
        Mistake::HexDigits if is_json_value(ticket, snippet) => false,
        Mistake::HexDigits => {
            is_called_seen && (garbling.is_certain || garbling.codings.is_none()) && ticket.import.is_empty()
        }
        _ if has_controls && !ticket.import.is_empty() => false,
        Mistake::Packing if snippet.side == Side::Sent && garbling.intended.is_none() => false,
        _ if !may_be_log_or_code => true,
        _ if ticket.is_bare_text => snippet.bounds <= Bounds::Line || garbling.is_certain || !text.is_ascii(),
        _ if !ticket.is_about_sms => is_beyond_doubt,
        Mistake::LostCharacters => has_lost_words || is_called_seen || is_in_complaint,
        _ if is_in_complaint => is_called_seen || garbling.is_certain || !text.is_ascii(),
        _ => ticket.is_short && (is_called_seen || (is_beyond_doubt && !has_controls)),
    };
    is_believed.then_some(garbling)
}

fn best_pair<'a>(ticket: &Ticket, snippets: &'a [Snippet]) -> Option<(&'a Snippet, Garbling)> {
    let text = |snippet: &Snippet| {
        let text = unescaped(&ticket.text[snippet.place.clone()]);
        // People set what differs in Markdown's bold.
        if text.matches("**").count() == 2 { text.replace("**", "").into() } else { text }
    };
    let is_plain =
        |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b" .,:-".contains(&byte));
    let mut pairs = Vec::new();
    for (index, seen) in snippets.iter().enumerate().filter(|(_, seen)| seen.side != Side::Sent) {
        for sent in &snippets[index.saturating_sub(REACH)..snippets.len().min(index + REACH)] {
            let is_before = sent.place.end <= seen.place.start;
            let is_labelled = (sent.side, seen.side) == (Side::Sent, Side::Seen)
                && (is_before || seen.place.end <= sent.place.start);
            // In a language whose labels are not known, the text that was meant comes first.
            let is_alike = is_before
                && (sent.bounds == seen.bounds || sent.bounds.max(seen.bounds) == Bounds::Line)
                && ticket.is_short;
            // In "I send € and get ???", the odd words are the two texts.
            let are_odd_words = sent.bounds.min(seen.bounds) == Bounds::Guess
                && is_labelled
                && ticket.is_about_sms
                && ticket.is_short;
            if are_odd_words || (is_labelled || is_alike) && sent.bounds.max(seen.bounds) <= Bounds::Brackets
            {
                pairs.push((!is_labelled, sent.bounds.max(seen.bounds), sent, seen));
            }
        }
    }
    pairs.sort_by_key(|&(is_unlabelled, bounds, ..)| (is_unlabelled, bounds));
    let texts =
        pairs.into_iter().map(|(is_unlabelled, _, sent, seen)| (is_unlabelled, text(sent), text(seen), seen));
    let telling = texts.filter(|(_, sent, seen, _)| {
        sent != seen && !(is_plain(sent) && is_plain(seen) && seen.len() < sent.len() * 2)
    });
    let found = telling.take(MOST_PAIRS).filter_map(|(is_unlabelled, sent, seen, snippet)| {
        let mut garbling = Garbling::between(&sent, &seen)?;
        let is_single = sent.chars().count() < 3;
        let is_in_context = ticket.is_about_sms || (ticket.is_bare_text && !is_unlabelled);
        let is_believed = match garbling.mistake {
            Mistake::HexDigits => ticket.import.is_empty() && !is_unlabelled && !is_single,
            _ if is_unlabelled => {
                garbling.is_certain
                    && !is_single
                    && (is_in_context || ticket.is_bare_text || !seen.is_ascii())
            }
            // Code has single signs around words such as "seen" and "result".
            _ if is_single && sent.is_ascii() && seen.is_ascii() => {
                ticket.has_prose
                    && ticket.is_short
                    && (garbling.codings.is_some() || seen.len() == 1)
                    && !ticket.is_code
            }
            // A test runner also prints what it expected and what it received.
            _ if sent.is_ascii() && seen.is_ascii() => {
                ticket.is_about_sms || (is_in_context && garbling.mistake != Mistake::LostEscape)
            }
            // Prose has "sent" and "received" around all sorts of things.
            _ => {
                ticket.is_about_sms
                    || garbling.is_certain
                    || (is_in_context
                        && (is_single || snippet.bounds < Bounds::Words || garbling.codings.is_some()))
            }
        };
        // One plain character for another fits several mistakes.
        garbling.is_certain &= !(is_single && seen.is_ascii());
        is_believed.then_some((snippet, garbling))
    });
    let rank = |(_, garbling): &(&Snippet, Garbling)| {
        // Where the wording differs, a longer pair takes in prose.
        (
            garbling.is_certain,
            garbling.codings.is_some(),
            if garbling.is_certain { garbling.seen.len() } else { 0 },
        )
    };
    found.reduce(|best, other| if rank(&other) > rank(&best) { other } else { best })
}
