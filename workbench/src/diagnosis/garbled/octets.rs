//! The octets of a message that a ticket gives without their PDU.

use smpp_workbench::import::LooseOctets;
use smpp_workbench::text::udh::Udh;
use smpp_workbench::text::{self, DefaultAlphabet, Garbling, Mistake};
use smpp_workbench::{Severity, hex};

use super::causes::{self, GARBLED_OCTETS};
use super::ticket::{DESCRIPTION_BYTES, Ticket};
use super::words;
use crate::diagnosis::{Cause, Party};

const MOST_EXAMINED: usize = 20;

/// Fewer random octets, as in a token, unpack to words now and then.
const FEWEST_UNNAMED: usize = 18;

const DATA_CODING: &str = "data_coding|datacoding|coding |dcs ";

const PACKED: &str = "which is garbled by a peer that expects one GSM character in each octet";

const ASK_FOR_THE_CODING: &str =
    "The data_coding that they were sent with, and what the provider expects for it, would settle it.";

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
        !may_be_id
            && ((ticket.is_bare_text && (is_named || !has_words))
                || (ticket.is_about_sms && (is_named || ticket.complains || ticket.is_short)))
    };
    if !ticket.import.is_empty() {
        return None;
    }
    let all =
        ticket.import.loose_octets().iter().filter(|loose| !loose.name.to_ascii_lowercase().ends_with("id"));
    let unnamed = || {
        all.clone()
            .filter(|loose| ticket.is_short && loose.octets.len() >= FEWEST_UNNAMED)
            .take(MOST_EXAMINED)
    };
    (all.clone().filter(is_message).take(MOST_EXAMINED).find_map(|loose| examine(ticket, loose, true)))
        .or_else(|| unnamed().find_map(|loose| examine(ticket, loose, false)))
        .or_else(|| beside_their_text(ticket))
}

/// Octets that are too few to judge alone, and unpack to words that the ticket has too.
fn beside_their_text(ticket: &Ticket) -> Option<Cause> {
    let head = &ticket.text[..ticket.text.floor_char_boundary(DESCRIPTION_BYTES)];
    let words: Vec<&str> =
        head.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_hex = |word: &str| {
        word.len().is_multiple_of(2)
            && word.trim_start_matches("0x").bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    let runs = words.chunk_by(|a, b| is_hex(a) && is_hex(b)).filter(|run| is_hex(run[0]));
    runs.filter_map(|run| Some((run[0], hex::decode(&run.concat().replace("0x", "")).ok()?)))
        .filter(|(_, octets)| octets.len() >= 4)
        .take(MOST_EXAMINED)
        .find_map(|(first, octets)| {
            let octets = without_length(&octets);
            let has_udh = Udh::detect(octets).is_some();
            let meant = text::read(octets, 0, has_udh, DefaultAlphabet::Gsm7Packed).text?;
            let meant = meant.trim_end_matches(['@', '\r']);
            if meant.chars().filter(|c| c.is_alphabetic()).count() < 4 || !head.contains(meant) {
                return None;
            }
            let (outcome, mistake) = if has_udh {
                ("which must start at a septet, so fill bits after the UDH shift it", Mistake::FillBits)
            } else {
                (PACKED, Mistake::Packing)
            };
            let offset = head.find(first)?;
            let mut finding =
                GARBLED_OCTETS.at(offset..offset, format!("The octets are text in packed GSM, {outcome}."));
            finding.intended = Some(meant.into());
            let cause = Cause::certain(
                finding,
                "they unpack to words of the ticket",
                causes::party(mistake),
                mistake.remedy(),
            );
            Some(cause.settled_by(ASK_FOR_THE_CODING))
        })
}

/// A note that the octets of a message fit the data_coding 8 beside them, in code that builds a PDU.
pub(super) fn sound_ucs2(ticket: &Ticket) -> Option<Cause> {
    if !ticket.is_short
        || !ticket.is_code
        || !ticket.import.is_empty()
        || number_after(ticket, DATA_CODING) != Some(8)
    {
        return None;
    }
    let [loose] = ticket.import.loose_octets() else { return None };
    let unlabelled = Garbling::of_user_data(&loose.octets, 0, false, DefaultAlphabet::Gsm7)?;
    if unlabelled.mistake != Mistake::Ucs2NotLabelled || !unlabelled.is_exact {
        return None;
    }
    let message = "The octets are sound UCS-2 and fit data_coding 8, so a text that looks wrong is changed or misread later.";
    let mut finding = GARBLED_OCTETS.at(loose.offset..loose.offset, message);
    (finding.severity, finding.intended) = (Severity::Note, unlabelled.intended);
    let remedy =
        "Check that the library does not encode them again, and that the receiver reads them as UTF-16BE.";
    Some(
        Cause::certain(finding, "the bytes read back exactly", Party::Either, remedy)
            .settled_by(causes::ASK_FOR_THE_PDU),
    )
}

/// Where nothing says that the octets are a message, they must show it themselves.
fn examine(ticket: &Ticket, loose: &LooseOctets, is_message: bool) -> Option<Cause> {
    let finding = |message: String| GARBLED_OCTETS.at(loose.offset..loose.offset, message);
    let octets = without_length(&loose.octets);
    let data_coding = number_after(ticket, DATA_CODING);
    let has_udh = number_after(ticket, "esm_class|esmclass")
        .map_or(Udh::detect(octets).is_some(), |bits| bits & 0x40 != 0);
    let garbling = Garbling::of_user_data(octets, data_coding.unwrap_or(0), has_udh, DefaultAlphabet::Gsm7);
    let is_unusual = garbling
        .as_ref()
        .is_some_and(|garbling| matches!(garbling.mistake, Mistake::Packing | Mistake::FillBits));
    let speaks_for_itself = |garbling: &Garbling| {
        garbling.is_certain
            && (is_unusual
                || (ticket.is_bare_text
                    && garbling.mistake == Mistake::Ucs2NotLabelled
                    && ticket.text.contains('?')))
    };
    if !is_message && !garbling.as_ref().is_some_and(speaks_for_itself) {
        return None;
    }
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
    } else if garbling.mistake == Mistake::FillBits && has_udh {
        "without the fill bits that must follow the UDH"
    } else if garbling.mistake == Mistake::FillBits {
        "after a fill bit, which is garbled unless its UDH stands before it"
    } else if is_unusual && has_udh {
        "with fill bits after the UDH, which is garbled by a peer that does not unpack it or skip them"
    } else {
        PACKED
    };
    let cause =
        causes::cause(finding(format!("The octets are text in {written}, {outcome}.")), garbling, evidence);
    Some(cause.settled_by(ASK_FOR_THE_CODING))
}

/// A modem's user data starts with its length, in octets or septets.
fn without_length(octets: &[u8]) -> &[u8] {
    match octets {
        [length, rest @ ..] if usize::from(*length) >= rest.len() && Udh::detect(rest).is_some() => rest,
        _ => octets,
    }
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
