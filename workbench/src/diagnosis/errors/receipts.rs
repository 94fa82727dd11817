//! Why a receipt could not be read, or not be matched to its message.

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

/// Names what the receipt beside a parser's error has or lacks.
pub(super) fn layout(place: &Place, cause: &mut Cause) -> Option<()> {
    if has(place.line(), "is not a delivery receipt") {
        let message = "The application read an ordinary incoming message as a receipt.";
        say(cause, message, "Read a deliver_sm as a receipt only if its esm_class has the bit 0x04.");
        cause.certainty = Certainty::Certain;
        return Some(());
    }
    let mut lines = place.text[place.around(2000)].split(|&byte| byte == b'\n');
    let receipt = lines.find_map(|line| Receipt::find(line).and_then(|found| line.get(found.range.start..)));
    let shown = receipt.and_then(departure);
    if shown.is_some() {
        cause.certainty = Certainty::Certain;
    }
    // Cloudhopper names the key in brackets.
    let named = || {
        let key = KEYS.iter().find(|key| phrase::has_exactly(place.line(), &format!("[{key}]")))?;
        Some(format!("has no {key}: key, or a value there in another form"))
    };
    if let Some(departure) = shown.or_else(named) {
        cause.finding.message =
            format!("The receipt {departure}, which SMPP allows and the library's parser does not.");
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

/// The first id of a receipt that is a response's id in the other base.
fn related<'a>(responses: &[&'a str], receipts: &[&'a str]) -> Option<(&'a str, &'a str, IdRule)> {
    let keys: Vec<Option<String>> = responses.iter().map(|id| IdRule::Exact.response_key(id)).collect();
    receipts.iter().find_map(|&receipt| {
        [IdRule::HexToDecimal, IdRule::DecimalToHex].into_iter().find_map(|rule| {
            // A small number is the same in both bases, or matches by chance.
            let key = rule.receipt_key(receipt).filter(|key| key.len() >= 4);
            let index = keys.iter().position(|response| key.is_some() && *response == key)?;
            Some((responses[index], receipt, rule))
        })
    })
}

fn tell_bases(cause: &mut Cause, (response, receipt, rule): (&str, &str, IdRule)) {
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
    receipts.extend(ids_in(own));
    receipts.truncate(16);
    let earlier = &place.text[place.around(ID_REACH).start..place.line_range.start];
    if let Some(pair) = related(&ids_in(earlier), &receipts) {
        tell_bases(cause, pair);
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
