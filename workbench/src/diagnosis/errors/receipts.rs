//! Why a receipt could not be read, or not be matched to its message.

use std::ops::Range;

use smpp_workbench::receipt::{IdRule, Receipt};

use super::kind::say;
use super::phrase::{self, has};
use super::place::{Place, SMPP_WORDS};
use super::rules;
use crate::diagnosis::{Cause, Certainty, Party};

/// The keys of the specification's example, in its order.
const KEYS: [&str; 8] = ["id", "sub", "dlvrd", "submit date", "done date", "stat", "err", "text"];

/// How far back the response that gave a receipt's id is looked for.
const ID_REACH: usize = 32 * 1024;

pub(super) const READ_BY_KEY: &str = "Take the id and the state from the receipted_message_id and message_state TLVs, \
    or read the text key by key, with every key optional.";

pub(super) fn layout_sentence(departure: &str) -> String {
    format!("The receipt {departure}, which SMPP allows and the library's parser does not.")
}

/// How the first unusual receipt in the text departs from the specification's example, and where it stands.
pub(super) fn first_departure(text: &[u8]) -> Option<(String, Range<usize>)> {
    let mut end = 0;
    text.split_inclusive(|&byte| byte == b'\n').find_map(|line| {
        end += line.len();
        let start = Receipt::find(line)?.range.start;
        Some((departure(line.get(start..)?)?, end - line.len() + start..end))
    })
}

/// Names what the receipt beside a parser's error has or lacks.
pub(super) fn layout(place: &Place, cause: &mut Cause) -> Option<()> {
    if has(place.line(), "is not a delivery receipt") {
        let message = "The application read an ordinary incoming message as a receipt.";
        say(cause, message, "Read a deliver_sm as a receipt only if its esm_class has the bit 0x04.");
        cause.certainty = Certainty::Certain;
        return Some(());
    }
    let shown = first_departure(&place.text[place.around(2000)]).map(|(departure, _)| departure);
    if shown.is_some() {
        cause.certainty = Certainty::Certain;
    }
    // Cloudhopper names the key in brackets.
    let named = || {
        let key = KEYS.iter().find(|key| phrase::has_exactly(place.line(), &format!("[{key}]")))?;
        Some(format!("has no {key}: key, or a value there in another form"))
    };
    if let Some(departure) = shown.or_else(named) {
        cause.finding.message = layout_sentence(&departure);
    }
    Some(())
}

/// Jasmin logs a receipt that it could not parse as an incoming message.
pub(super) fn taken_for_a_message(place: &Place, cause: &mut Cause) -> Option<()> {
    if let Some((departure, _)) = first_departure(place.line()) {
        cause.finding.message =
            format!("The gateway took a receipt for an incoming message: it {departure}.");
    }
    Some(())
}

/// The first way in which a receipt's text departs from the specification's example.
fn departure(text: &[u8]) -> Option<String> {
    let start_of = |key: &str| {
        let key = format!("{key}:");
        text.windows(key.len())
            .position(|window| window.eq_ignore_ascii_case(key.as_bytes()))
            .map(|at| at + key.len())
    };
    let starts = KEYS.map(start_of);
    let value = |index: usize| {
        let rest = &text[starts[index].unwrap_or(text.len())..];
        &rest[..rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len())]
    };
    let is_digits = |index: usize| value(index).iter().all(u8::is_ascii_digit);
    let missing: Vec<&str> =
        (0..7).filter(|&index| starts[index].is_none()).map(|index| KEYS[index]).collect();
    let is_state = |word: &[u8]| {
        word.len() == 7 && has(word, "delivrd|expired|deleted|undeliv|acceptd|unknown|rejectd|enroute")
    };
    Some(match () {
        () if !missing.is_empty() => format!("has no {}: key", missing.join(": or ")),
        () if !starts[..7].is_sorted() => "has its keys in another order".to_owned(),
        () if !is_state(value(5)) => {
            "has a word after stat: that is none of the usual seven-letter ones".to_owned()
        }
        () if !is_digits(3) || !is_digits(4) || !matches!(value(4).len(), 10 | 12) => {
            "has dates in another form than YYMMDDhhmm".to_owned()
        }
        () if !is_digits(6) || value(6).len() != 3 => "has an err: code that is not three digits".to_owned(),
        () if value(1).len() != 3 || value(2).len() != 3 => {
            "has a sub: or dlvrd: count that is not three digits".to_owned()
        }
        () if starts[7].is_none() => "has no text: key".to_owned(),
        () if value(4).len() == 12 => "has dates with seconds".to_owned(),
        () => return None,
    })
}

fn ids_in(text: &[u8]) -> Vec<&str> {
    let is_id = |word: &&[u8]| (5..=24).contains(&word.len()) && word.iter().all(u8::is_ascii_hexdigit);
    phrase::words(text).filter(is_id).filter_map(|word| str::from_utf8(word).ok()).collect()
}

/// The first id of a receipt that is a response's id in the other base, or in the other case.
fn related<'a>(responses: &[&'a str], receipts: &[&'a str]) -> Option<(&'a str, &'a str, IdRule)> {
    let keys: Vec<Option<String>> = responses.iter().map(|id| IdRule::Exact.response_key(id)).collect();
    receipts.iter().find_map(|&receipt| {
        let in_other_case = |id: &&&str| **id != receipt && id.eq_ignore_ascii_case(receipt);
        if let Some(response) = responses.iter().find(in_other_case) {
            return Some((*response, receipt, IdRule::Exact));
        }
        [IdRule::HexToDecimal, IdRule::DecimalToHex].into_iter().find_map(|rule| {
            // A small number is the same in both bases, or matches by chance.
            let key = rule.receipt_key(receipt).filter(|key| key.len() >= 4);
            let index = keys.iter().position(|response| key.is_some() && *response == key)?;
            Some((responses[index], receipt, rule))
        })
    })
}

fn tell_bases(cause: &mut Cause, (response, receipt, rule): (&str, &str, IdRule)) {
    if rule == IdRule::Exact {
        let message = "The receipt writes the id in another case of letters than the submit's response, so the two \
            do not match as text.";
        say(cause, message, "Compare ids without regard to case.");
        cause.evidence = format!("one has {response} and the other {receipt}");
        cause.certainty = Certainty::Likely("The program's own comparison would settle it.".to_owned());
        return;
    }
    let (first, second, hex, decimal, setting) = match rule {
        IdRule::HexToDecimal => ("hex", "decimal", response, receipt, 1),
        _ => ("decimal", "hex", receipt, response, 2),
    };
    let message = format!(
        "The receipt gives in {second} the id that the submit's response gave in {first}, so the two do not match \
            as text."
    );
    let remedy = format!(
        "Convert one before comparing them. Set Kannel's msg-id-type, or Jasmin's dlr_msgid, to {setting}."
    );
    say(cause, &message, &remedy);
    cause.evidence = format!("{hex} in hex is {decimal} in decimal");
    cause.certainty = Certainty::Certain;
}

/// Looks above an unmatched receipt for its id in the other base.
pub(super) fn unmatched_id(place: &Place, cause: &mut Cause) -> Option<()> {
    // Kannel names the id on the lines around its warning.
    let own = &place.text
        [place.line_range.start - place.above(1).len()..place.line_range.end + place.below(1).len()];
    let mut receipts = ids_in(place.after());
    let named = receipts.first().copied();
    receipts.extend(ids_in(own));
    receipts.truncate(16);
    let earlier = &place.text[place.around(ID_REACH).start..place.line_range.start];
    let gives_it = |line: &&[u8]| {
        phrase::has_exactly(line, "SMS-MT| message_id: ")
            && named.is_some_and(|id| ids_in(line).contains(&id))
    };
    if let Some(response) = earlier.rsplit(|&byte| byte == b'\n').find(gives_it) {
        let message = if has(response, "no smsc delivery receipt") {
            "The gateway did not remember this message, because it was sent without asking for a receipt."
        } else {
            "The receipt's id is the one that the response gave, so the gateway did not keep it, or not yet."
        };
        let remedy = "Ask for the receipt through the gateway itself, with a dlr-url or registered_delivery. Then check \
            its store of pending receipts and their expiry. The base of the ids needs no change.";
        say(cause, message, remedy);
        cause.certainty =
            Certainty::Likely("The gateway's debug log of that submit would settle it.".to_owned());
    } else if let Some(pair) = related(&ids_in(earlier), &receipts) {
        tell_bases(cause, pair);
    } else if has(&place.text[place.around(800)], "long sms|long message-|multipart|concatenat-|than 160") {
        let message =
            "The receipt is for another part of a long message, and the gateway remembers only one part.";
        say(
            cause,
            message,
            "Go by the receipt that it does match. The warnings about the other parts do no harm.",
        );
        cause.party = Party::Nobody;
    }
    Some(())
}

/// For a ticket that quotes both ids and no error.
pub(super) fn ids_in_two_bases(text: &[u8]) -> Option<Cause> {
    if !has(text, "receipt-|dlr|dlrs|deliver sm|delivery report-|dlvrd")
        || !has(text, "id|ids")
        || !has(text, SMPP_WORDS)
    {
        return None;
    }
    let about_ids =
        text.split(|&byte| byte == b'\n').filter(|line| !has(line, "command id|sequence|length|0x-"));
    let ids: Vec<&str> = about_ids.flat_map(ids_in).take(64).collect();
    // The response comes first.
    let pair = (1..ids.len()).find_map(|index| related(&ids[..index], &ids[index..=index]))?;
    let at = memchr::memmem::rfind(text, pair.1.as_bytes())?;
    let mut cause = Cause::certain(rules::RECEIPT_ID.at(at..at + pair.1.len(), ""), "", Party::Sender, "");
    tell_bases(&mut cause, pair);
    Some(cause)
}
