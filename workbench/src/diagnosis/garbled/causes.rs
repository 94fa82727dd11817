//! A garbling as the answer to a ticket.

use std::ops::Range;

use smpp_workbench::text::{Garbling, Mistake};
use smpp_workbench::{Finding, Severity};

use crate::diagnosis::{Cause, Party};

smpp_workbench::rules! {
    GARBLED_QUOTE = Warning "garbled-quote" "A ticket quotes a garbled text.";
    GARBLED_OCTETS = Warning "garbled-octets" "A ticket holds the octets of a message, in a coding that is easily misread.";
    GARBLED_SYMPTOM = Warning "garbled-symptom" "A ticket describes a garbled text in words.";
}

pub(super) const ASK_FOR_THE_PDU: &str =
    "The hex of the submit_sm, with the text that was meant, would settle it.";

pub(super) fn party(mistake: Mistake) -> Party {
    match mistake {
        Mistake::Alphabet
        | Mistake::Packing
        | Mistake::LostEscape
        | Mistake::LookAlikes
        | Mistake::CutAtZero
        | Mistake::Padding => Party::Either,
        _ => Party::Sender,
    }
}

/// `is_compared` says that the ticket gave the intended text too.
pub(super) fn of_quote(place: Range<usize>, mut garbling: Garbling, is_compared: bool) -> Cause {
    // With their top bits guessed, many texts spell valid UTF-8.
    garbling.is_certain &= garbling.is_exact || garbling.codings != Some(("UTF-8", "GSM"));
    let evidence = match (is_compared, garbling.is_certain) {
        (true, true) => "this mistake turns the text that was sent into the one that was seen",
        (true, false) => "this mistake would explain how the two texts differ",
        (false, _) => evidence(&garbling),
    };
    let is_not_utf8 = garbling.mistake == Mistake::LostCharacters && has_refused_accents(&garbling.seen);
    let mut cause = cause(GARBLED_QUOTE.at(place, garbling.to_string()), garbling, evidence);
    if is_not_utf8 {
        cause.finding.message = "The text has one octet a letter, as in Latin-1, and was read as UTF-8, which shows a mark for each accented letter.".into();
        cause.party = Party::Either;
        cause.remedy = "Read the octets by their data_coding, not as UTF-8. The marks do not tell which letters were meant.".into();
        return cause.settled_by(ASK_FOR_THE_PDU);
    }
    cause
}

/// A coder writes "?" for a letter that it lacks. U+FFFD inside Latin words is from a decoder that refused an octet.
fn has_refused_accents(seen: &str) -> bool {
    let marks = seen.matches(char::REPLACEMENT_CHARACTER).count();
    let is_inside = |after: &str| after.starts_with(|next: char| next.is_ascii_lowercase());
    seen.chars().filter(|character| !character.is_ascii()).count() == marks
        && seen.bytes().filter(u8::is_ascii_alphabetic).count() > marks
        && seen.split(char::REPLACEMENT_CHARACTER).skip(1).any(is_inside)
}

/// UCS-2 that is read one octet late looks like little-endian.
pub(super) fn shifted(mut cause: Cause) -> Cause {
    cause.finding.message = "A later part of the UCS-2 text is read one octet off: the text was split in the middle of a character, or it is little-endian with a byte order mark in the first part alone.".into();
    cause.remedy =
        "Write the text as UTF-16BE, and split it after an even number of octets, at most 134.".into();
    cause.settled_by(ASK_FOR_THE_PDU)
}

pub(super) fn of_finding(mut finding: Finding, garbling: Garbling) -> Cause {
    let depends_on_smsc = finding.severity == Severity::Note;
    finding.message = match garbling.codings {
        Some((written, _)) if depends_on_smsc => format!(
            "The text is {written} under data_coding 0, and is garbled if the SMSC reads that as unpacked GSM, as most do."
        ),
        _ if finding.code == "garbled-text" => {
            garbling.to_string().replacen("The text", "Before it reached this PDU, the text", 1)
        }
        _ => garbling.to_string(),
    };
    let is_garbled_before = finding.code == "garbled-text" && garbling.mistake != Mistake::Udh;
    let evidence = evidence(&garbling);
    let mut cause = cause(finding, garbling, evidence);
    if depends_on_smsc {
        return cause.settled_by("The provider can say which alphabet data_coding 0 stands for.");
    }
    if is_garbled_before {
        cause.party = Party::Sender;
        cause.remedy = "Look at what hands the text to the SMPP client, such as a form, a file or a database, and make both use one coding.".into();
    }
    if cause.certainty != crate::diagnosis::Certainty::Certain {
        cause = cause.settled_by("The text that was meant would settle it.");
    }
    cause
}

pub(super) fn evidence(garbling: &Garbling) -> &'static str {
    match (garbling.mistake, &garbling.intended) {
        (Mistake::Udh, _) => "the first characters spell a UDH",
        (Mistake::LostCharacters, _) => "marks stand where letters would",
        (_, None) => "the text is a random mix of GSM's characters",
        (Mistake::Packing, _) if !garbling.is_exact => {
            "the text reads back once the bits that were not shown are guessed"
        }
        _ if garbling.is_exact => "the bytes read back exactly",
        _ => "the bytes read back, but for a character that is lost or guessed",
    }
}

pub(super) fn cause(mut finding: Finding, garbling: Garbling, evidence: &str) -> Cause {
    let mut remedy = garbling.mistake.remedy().to_owned();
    if garbling.intended.is_none() {
        remedy.push_str(" What was meant cannot be recovered from this text.");
    }
    finding.intended = garbling.intended;
    let mut cause = Cause::certain(finding, evidence, party(garbling.mistake), remedy);
    cause.seen = Some(garbling.seen);
    if garbling.is_certain { cause } else { cause.settled_by(ASK_FOR_THE_PDU) }
}
