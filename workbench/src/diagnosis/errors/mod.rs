//! Reads the errors in a ticket: statuses, exceptions, lines of a log, and codes that stand alone.
//!
//! `scan` finds the tables' wordings in one pass. `voice` and `place` then drop those that are only mentioned or
//! belong to other software, and `rank` puts the root cause first.

mod bare;
mod complaints;
mod connection;
mod gateways;
mod kind;
mod length;
mod libraries;
mod limits;
mod number;
mod phrase;
mod place;
mod rank;
mod receipts;
mod rules;
mod scan;
mod status;
mod status_words;
mod symptoms;
mod tags;
mod voice;

pub use libraries::what_to_ask;
pub use rules::RULES;
pub use status::of_status;

use smpp_workbench::Severity;
use smpp_workbench::import::Import;
use smpp_workbench::pdu::status::{ESME_RBINDFAIL, ESME_RSUBMITFAIL};

use super::{Cause, Certainty};
use kind::Stage;
use number::Number;
use phrase::has;
use place::{Place, Tie};
use rank::{Candidate, Source};
use scan::{Hit, Meaning, Weight};

/// The causes that the text names, the root cause first.
pub fn read(text: &str, import: &Import) -> Vec<Cause> {
    let text = text.as_bytes();
    let hits = scan::hits(text);
    // A library's own cue knows its number's base, and "response" inside "Negative response" does not.
    let is_number = |hit: &Hit| matches!(hit.wording.meaning, Meaning::StatusNumber);
    let is_own_number = |hit: &&Hit| is_number(hit) && hit.wording.weight == Weight::Own;
    let own_ends: Vec<usize> = hits.iter().filter(is_own_number).map(|hit| hit.range.end).collect();
    let counts = |hit: &&Hit| !is_number(hit) || is_own_number(hit) || !own_ends.contains(&hit.range.end);
    let candidates = hits.iter().filter(counts).filter_map(|hit| weigh(text, hit)).collect();
    let mut causes = rank::causes(candidates, text);
    causes.iter_mut().for_each(|cause| doubt_hearsay(cause, text, import));
    if causes.is_empty() && import.is_empty() {
        causes = bare::read(text);
        if text.len() <= voice::TICKET_BYTES {
            causes.extend(receipts::ids_in_two_bases(text));
        }
    }
    if causes.iter().all(|cause| cause.finding.code == rules::EXPLAINED.code)
        && let Some(cause) = symptoms::read(text, import)
    {
        return vec![cause];
    }
    causes
}

/// A status that a sentence names, and that none of the pasted responses has, must not outrank what they show.
fn doubt_hearsay(cause: &mut Cause, text: &[u8], import: &Import) {
    let Some(status) = cause.status else { return };
    let line = Place::new(text, cause.finding.offset..cause.finding.offset + cause.finding.length).line();
    let mut responses =
        import.entries().iter().map(|entry| import.pdu(entry)).filter(|pdu| pdu.is_response()).peekable();
    if voice::is_speech(line)
        && !voice::is_logged(line)
        && responses.peek().is_some()
        && responses.all(|response| response.command_status() != status)
    {
        cause.finding.severity = Severity::Warning;
        let doubt = "No response in the log has that status, so a log of the failure itself would settle it.";
        cause.certainty = Certainty::Likely(doubt.to_owned());
    }
}

/// The cause that a wording stands for, if its place bears it out.
fn weigh(text: &[u8], hit: &Hit) -> Option<Candidate> {
    let wording = hit.wording;
    let place = Place::new(text, hit.range.clone());
    let has_needs = wording.needs.is_empty() || has(place.record(), wording.needs);
    if !has_needs || has(place.line(), wording.unless) || !voice::is_reported(&place) {
        return None;
    }
    // "The length is wrong" is someone's opinion, and no status.
    if matches!(wording.meaning, Meaning::Verdict)
        && has(place.words(), "is wrong|was wrong")
        && !has(place.line(), "error|exception|status|fail-|reject-|refus-")
    {
        return None;
    }
    // smpplib says this of its own state, after whatever made the bind fail.
    if has(place.line(), "command unbind failed") {
        return None;
    }
    let is_distinctive = match wording.meaning {
        Meaning::Verdict => status_words::is_distinctive(hit.value),
        Meaning::StatusNumber => {
            has(place.words(), "0x00000-") && (place.request().is_some() || has(place.words(), "nack"))
        }
        _ => false,
    };
    let is_vague = wording.weight == Weight::Vague;
    // Whoever asks here about a connection's error and names no software means the SMPP one.
    let is_asked_about = !is_vague
        && matches!(wording.meaning, Meaning::Trouble(kind) if kind.is_about_network())
        && voice::is_short_question(text);
    let tie = if wording.weight == Weight::Own {
        Tie::Direct
    } else {
        place.tie(is_distinctive || is_asked_about)?
    };
    // "System error 111" is the operating system's.
    let is_numbered = || Number::at(text, hit.range.end + 1).is_some();
    if is_vague && (tie == Tie::Nearby && text.len() > voice::TICKET_BYTES || is_numbered()) {
        return None;
    }
    let (mut cause, source, kind) = match wording.meaning {
        Meaning::Trouble(kind) => (kind.cause_at(&place)?, Source::Complaint, Some(kind)),
        Meaning::Length => (length::cause(hit.value, &place)?, Source::Complaint, None),
        Meaning::StatusNumber => (status_words::of_cue(&place, wording, tie)?, Source::Number, None),
        Meaning::Status(ESME_RBINDFAIL) if is_vague && !status_words::is_description(&place) => {
            (status_words::unexplained_bind(&place), Source::Words, None)
        }
        Meaning::Status(ESME_RSUBMITFAIL) if is_vague && !status_words::is_description(&place) => {
            return None;
        }
        _ => (status_words::of_words(hit.value, &place), Source::Words, None),
    };
    (cause.finding.offset, cause.finding.length) = (hit.range.start, hit.range.len());
    if cause.certainty == Certainty::Certain && tie != Tie::Direct {
        cause = cause.settled_by(
            "That holds if the error comes from the SMPP connection. The lines around it would tell.",
        );
    } else if cause.certainty == Certainty::Certain && is_vague {
        cause = cause.settled_by("The response's own command_status would settle it.");
    }
    let stage = match (kind, cause.status) {
        (Some(kind), _) => kind.stage,
        _ if source == Source::Complaint => Stage::Setup,
        (_, Some(code)) if status::answers_bind(code) || place.request().is_some_and(status::is_bind) => {
            Stage::Bind
        }
        _ => Stage::Refusal,
    };
    let source = if is_vague { Source::VagueWords } else { source };
    Some(Candidate { cause, kind, stage, source, line: place.line_range })
}
