//! A garbled text that a ticket quotes, with or without the text that was meant.

use std::borrow::Cow;

use smpp_workbench::text::{Garbling, Mistake};

use super::causes;
use super::snippets::{self, Bounds, Side, Snippet};
use super::ticket::Ticket;
use crate::diagnosis::Cause;

/// How many pairs of texts are compared.
const MOST_PAIRS: usize = 40;

/// How many snippets before or after a text its counterpart may stand.
const REACH: usize = 16;

/// How many bits more a snippet must gain, to be taken over one whose ends are surer.
const SURER_BOUNDS_BITS: u32 = 6;

pub(super) fn read(ticket: &Ticket) -> Option<Cause> {
    let snippets = snippets::cut(ticket);
    let alone = best_alone(ticket, &snippets);
    let (snippet, garbling, is_compared) = match (best_pair(ticket, &snippets), alone) {
        (Some((_, pair)), Some((snippet, alone)))
            if alone.is_certain && !pair.is_certain && alone.mistake != pair.mistake =>
        {
            (snippet, alone, false)
        }
        (Some((snippet, pair)), _) => (snippet, pair, true),
        (None, alone) => alone.map(|(snippet, alone)| (snippet, alone, false))?,
    };
    Some(causes::of_quote(snippet.place.clone(), garbling, is_compared))
}

fn best_alone<'a>(ticket: &Ticket, snippets: &'a [Snippet]) -> Option<(&'a Snippet, Garbling)> {
    let found = snippets.iter().filter_map(|snippet| Some((snippet, alone(ticket, snippet)?)));
    let rank = |(snippet, garbling): &(&Snippet, Garbling)| {
        let sureness = (Bounds::Guess as u32 - snippet.bounds as u32) * SURER_BOUNDS_BITS;
        (garbling.intended.is_some(), garbling.margin.saturating_add(sureness), garbling.seen.len())
    };
    let (snippet, best) =
        found.reduce(|best, other| if rank(&other) > rank(&best) { other } else { best })?;
    // Words such as "sent" and "shows" may be the message's own, so the whole line is given if it reads back as well.
    let is_around =
        |wider: &&Snippet| wider.place.start < snippet.place.start || wider.place.end > snippet.place.end;
    let is_cut_at_words = snippet.bounds == Bounds::Words && snippet.side != Side::Seen;
    let wider =
        snippets.iter().filter(|wider| is_cut_at_words && wider.bounds == Bounds::Line).filter(is_around);
    let wider = wider
        .filter(|wider| wider.place.contains(&snippet.place.start))
        .find_map(|wider| Some((wider, alone(ticket, wider)?)));
    Some(
        wider
            .filter(|(_, wider)| wider.mistake == best.mistake && wider.margin >= best.margin)
            .unwrap_or((snippet, best)),
    )
}

fn alone(ticket: &Ticket, snippet: &Snippet) -> Option<Garbling> {
    let text = unescaped(&ticket.text[snippet.place.clone()]);
    let is_called_seen = snippet.side == Side::Seen && snippet.bounds <= Bounds::Words;
    let is_in_context = ticket.is_about_sms || ticket.is_bare_text;
    let is_suspect = is_called_seen
        && is_in_context
        && (ticket.complains || (ticket.is_short && snippet.bounds < Bounds::Words));
    let garbling = if is_suspect { Garbling::of_suspect(&text) } else { Garbling::of_text(&text) }?;
    let has_controls = text.contains(|character: char| character < ' ' && !character.is_whitespace());
    // A log prints the octets of sound messages like this, and code is full of signs.
    let may_be_log_or_code = text.is_ascii() || has_controls || garbling.intended.is_none();
    let is_believed = match garbling.mistake {
        Mistake::HexDigits => {
            is_called_seen && garbling.is_certain && ticket.is_short && ticket.import.is_empty()
        }
        _ if has_controls && !ticket.import.is_empty() => false,
        _ if may_be_log_or_code => {
            (ticket.is_bare_text
                && (snippet.bounds < Bounds::Guess || garbling.is_certain || !text.is_ascii()))
                || (ticket.is_about_sms
                    && (is_called_seen || ticket.complains)
                    && (ticket.is_short || ticket.complains))
                || (ticket.is_about_sms
                    && garbling.mistake == Mistake::LostCharacters
                    && text.contains("??? ??"))
        }
        _ => true,
    };
    is_believed.then_some(garbling)
}

fn best_pair<'a>(ticket: &Ticket, snippets: &'a [Snippet]) -> Option<(&'a Snippet, Garbling)> {
    let text = |snippet: &Snippet| unescaped(&ticket.text[snippet.place.clone()]);
    let is_plain =
        |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b" .,:-".contains(&byte));
    let mut pairs = Vec::new();
    for (index, seen) in snippets.iter().enumerate().filter(|(_, seen)| seen.side != Side::Sent) {
        for sent in &snippets[index.saturating_sub(REACH)..snippets.len().min(index + REACH)] {
            let is_before = sent.place.end <= seen.place.start;
            let is_labelled = (sent.side, seen.side) == (Side::Sent, Side::Seen)
                && (is_before || seen.place.end <= sent.place.start);
            // In a language whose labels are not known, the text that was meant comes first.
            let is_alike =
                is_before && sent.bounds == seen.bounds && sent.bounds != Bounds::Guess && ticket.is_short;
            if (is_labelled || is_alike) && sent.bounds.max(seen.bounds) < Bounds::Guess {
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
            _ => is_in_context || (garbling.is_certain && !seen.is_ascii()),
        };
        // One plain character for another fits several mistakes.
        garbling.is_certain &= !(is_single && seen.is_ascii());
        is_believed.then_some((snippet, garbling))
    });
    let rank = |(_, garbling): &(&Snippet, Garbling)| (garbling.is_certain, garbling.codings.is_some());
    found.reduce(|best, other| if rank(&other) > rank(&best) { other } else { best })
}

/// With escapes such as `\u00c3` undone. `\xc3` stands for an octet, and is left to the reader of those.
fn unescaped(text: &str) -> Cow<'_, str> {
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
