//! The octets of a message that a ticket gives without their PDU.

use smpp_workbench::hex;
use smpp_workbench::import::LooseOctets;
use smpp_workbench::text::udh::Udh;
use smpp_workbench::text::{DefaultAlphabet, Garbling, Mistake};

use super::causes::{self, GARBLED_OCTETS};
use super::ticket::Ticket;
use super::words;
use crate::diagnosis::Cause;

const MOST_EXAMINED: usize = 20;

pub(super) fn read(ticket: &Ticket) -> Option<Cause> {
    // More letters than those of "0x" and "Buffer" make it prose with a number in it.
    let is_of_word =
        |character: &char| character.is_alphabetic() && !character.is_ascii_hexdigit() && *character != 'x';
    let has_words = ticket.text.chars().filter(is_of_word).count() > 4;
    let is_message = |loose: &&LooseOctets| {
        let name = loose.name.to_ascii_lowercase();
        let is_named =
            ["message", "msg", "text", "payload", "content"].iter().any(|word| name.contains(word));
        // A session's id and an address in memory have up to 8 octets.
        let may_be_id = loose.octets.len() <= 8 && !is_named && !ticket.complains && has_words;
        !name.ends_with("id")
            && !may_be_id
            && ((ticket.is_bare_text && (is_named || !has_words))
                || (ticket.is_about_sms && (is_named || ticket.complains || ticket.is_short)))
    };
    let examined = ticket.import.loose_octets().iter().filter(is_message).take(MOST_EXAMINED);
    examined.filter(|_| ticket.import.is_empty()).find_map(|loose| examine(ticket, loose))
}

fn examine(ticket: &Ticket, loose: &LooseOctets) -> Option<Cause> {
    let finding = |message: String| GARBLED_OCTETS.at(loose.offset..loose.offset, message);
    let data_coding = number_after(ticket, "data_coding|datacoding|coding |dcs ");
    let has_udh = number_after(ticket, "esm_class|esmclass")
        .map_or(Udh::detect(&loose.octets).is_some(), |bits| bits & 0x40 != 0);
    let garbling =
        Garbling::of_user_data(&loose.octets, data_coding.unwrap_or(0), has_udh, DefaultAlphabet::Gsm7);
    let is_unusual = garbling
        .as_ref()
        .is_some_and(|garbling| matches!(garbling.mistake, Mistake::Packing | Mistake::FillBits));
    // Digits with nothing around them may as well be what the phone shows.
    if !is_unusual && hex::decode(ticket.text).is_ok() && !ticket.text.trim().contains(char::is_whitespace) {
        let digits = Garbling::of_text(ticket.text.trim())?;
        let (written, _) = digits.codings?;
        let message = format!(
            "These hex digits spell a text in {written}: if a phone shows them, they were sent in place of its octets."
        );
        let evidence = causes::evidence(&digits);
        return Some(causes::cause(finding(message), digits, evidence).settled_by(causes::ASK_FOR_THE_PDU));
    }
    let mut garbling =
        garbling.filter(|garbling| garbling.is_certain || !loose.name.is_empty() || ticket.complains)?;
    // A row of like numbers reads as a text in some coding too.
    let mut letters: Vec<char> =
        garbling.intended.iter().flat_map(|text| text.chars()).filter(|c| c.is_alphabetic()).collect();
    letters.sort_unstable();
    letters.dedup();
    if letters.len() < 3 {
        return None;
    }
    let evidence = causes::evidence(&garbling);
    let Some((written, _)) =
        garbling.codings.filter(|_| data_coding.is_none() && garbling.mistake != Mistake::HexDigits)
    else {
        return Some(causes::cause(finding(garbling.to_string()), garbling, evidence));
    };
    let outcome = if written.starts_with("little-endian") {
        garbling.mistake = Mistake::ByteOrder;
        "and SMS is big-endian"
    } else if garbling.mistake == Mistake::Ucs2NotLabelled {
        "which is garbled under any data_coding but 8"
    } else {
        "which is garbled by a peer that expects one GSM character in each octet"
    };
    let cause =
        causes::cause(finding(format!("The octets are text in {written}, {outcome}.")), garbling, evidence);
    Some(cause.settled_by(
        "The data_coding that they were sent with, and what the provider expects for it, would settle it.",
    ))
}

/// The value that the ticket gives a field, if it gives it only one.
fn number_after(ticket: &Ticket, names: &str) -> Option<u8> {
    let mut values = words::ends(&ticket.lower, names).filter_map(|end| {
        let rest = ticket.lower[end..].trim_start_matches([' ', ':', '=', '"', '\'']);
        let rest = rest.strip_prefix("is ").unwrap_or(rest);
        let word = rest.split(|character: char| !character.is_ascii_alphanumeric()).next()?;
        word.strip_prefix("0x").map_or(word.parse(), |digits| u8::from_str_radix(digits, 16)).ok()
    });
    let first = values.next()?;
    values.all(|other| other == first).then_some(first)
}
