//! Of all that a text says, keeps each kind once and puts the root cause first.

use std::ops::Range;

use smpp_workbench::finding::Rule;
use smpp_workbench::pdu::status::{ESME_RINVOPTPARAMVAL, ESME_RINVOPTPARSTREAM};

use super::kind::{Kind, Stage};
use super::{libraries, rules, voice};
use crate::diagnosis::{Cause, Certainty};

/// More causes than this help nobody.
const MOST_CAUSES: usize = 8;
/// So many statuses outside a log's lines are a list of codes, and no report.
const STATUSES_OF_A_LIST: usize = 7;
/// Errors this close together are of one incident.
const INCIDENT_BYTES: usize = 4000;

pub(super) struct Candidate {
    pub cause: Cause,
    pub kind: Option<&'static Kind>,
    pub stage: Stage,
    pub source: Source,
    pub line: Range<usize>,
}

/// What a cause was read from, the most telling first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    /// A library puts a status's description before its own complaint about a PDU.
    Complaint,
    /// A library calls a status that it does not know "Unknown Error".
    Number,
    Words,
    VagueWords,
}

impl Candidate {
    fn is_of(&self, kind: &Kind) -> bool {
        self.kind.is_some_and(|own| std::ptr::eq(own, kind))
    }

    fn is(&self, rule: Rule) -> bool {
        self.cause.finding.code == rule.code
    }

    fn is_like(&self, other: &Self) -> bool {
        match self.kind {
            Some(kind) => other.is_of(kind),
            None => {
                other.kind.is_none() && self.cause.status == other.cause.status && self.has_code_of(other)
            }
        }
    }

    fn has_code_of(&self, other: &Self) -> bool {
        self.cause.finding.code == other.cause.finding.code
    }

    fn is_near(&self, other: &Self) -> bool {
        self.line.start.abs_diff(other.line.start) < INCIDENT_BYTES
    }

    fn order(&self) -> (Stage, usize) {
        (self.stage, self.cause.finding.offset)
    }

    /// Of several that are alike, the one with the fullest sentence and the longest wording is shown.
    fn weakness(&self) -> (bool, Source, usize) {
        let finding = &self.cause.finding;
        (self.cause.certainty != Certainty::Certain, self.source, !(finding.message.len() + finding.length))
    }

    /// Whether `other` makes it needless or wrong.
    fn gives_way_to(&self, other: &Self) -> bool {
        // A failed handshake's stack traces are long.
        if !self.is_near(other) && !self.is(rules::TLS) || self.is_like(other) {
            return false;
        }
        let same_line = other.line.start < self.line.end && self.line.start < other.line.end;
        match self.source {
            Source::VagueWords => {
                other.source < self.source
                    && (same_line || other.stage < Stage::Aside || other.line.start < self.line.start)
            }
            // smpp.pdu heads its complaint about a TLV with the status that it will answer.
            Source::Words if other.is(rules::TLV) && self.cause.status.is_some_and(is_about_tlvs) => true,
            Source::Words => same_line && other.source < self.source && other.stage < Stage::Closing,
            // The system's errors and TLVs have numbers too.
            Source::Number => same_line && (other.stage == Stage::Connecting || other.is(rules::TLV)),
            Source::Complaint if other.source == Source::VagueWords || other.order() >= self.order() => false,
            // Kannel finds no NUL in a refusal that has no body.
            Source::Complaint if self.stage == Stage::Aside && self.is(rules::UNREADABLE) => true,
            // Wrappers repeat an error in more general words: "Unable to connect: Connection refused".
            Source::Complaint => {
                self.has_code_of(other) && (same_line || !self.is(rules::VALUE))
                    || self.is(rules::OUT_OF_STEP) && other.is(rules::OTHER_PROTOCOL)
                    || self.is(rules::UNREACHABLE) && self.stage >= Stage::Closing
                    || self.is(rules::UNREACHABLE) && other.is(rules::TLS)
            }
        }
    }
}

fn is_about_tlvs(status: u32) -> bool {
    (ESME_RINVOPTPARSTREAM..=ESME_RINVOPTPARAMVAL).contains(&status)
}

fn is_list_of_codes(candidates: &[Candidate], text: &[u8]) -> bool {
    let mut statuses = Vec::new();
    for candidate in candidates.iter().filter(|candidate| !voice::is_stamped(&text[candidate.line.clone()])) {
        if let Some(code) = candidate.cause.status.filter(|code| !statuses.contains(code)) {
            statuses.push(code);
        }
    }
    statuses.len() >= STATUSES_OF_A_LIST
}

pub(super) fn causes(mut candidates: Vec<Candidate>, text: &[u8]) -> Vec<Cause> {
    if is_list_of_codes(&candidates, text) {
        return Vec::new();
    }
    // A request cannot be answered on a connection that has just closed.
    if let Some(closed) =
        candidates.iter().find(|candidate| candidate.is(rules::CLOSED)).map(|closed| closed.line.end)
    {
        let is_after =
            |candidate: &&mut Candidate| (closed..closed + INCIDENT_BYTES).contains(&candidate.line.start);
        for late in candidates.iter_mut().filter(is_after).filter(|late| late.is(rules::NO_RESPONSE)) {
            late.stage = Stage::Down;
        }
    }
    let mut left: Vec<&Candidate> = candidates
        .iter()
        .filter(|candidate| !candidates.iter().any(|other| candidate.gives_way_to(other)))
        .collect();

    let mut causes = Vec::new();
    let mut root: Option<&Candidate> = None;
    while causes.len() < MOST_CAUSES
        && let Some(&first) = left.iter().min_by_key(|candidate| candidate.order())
    {
        let alike = left.iter().filter(|candidate| candidate.is_like(first));
        let best = alike.min_by_key(|candidate| candidate.weakness());
        let mut cause = best.unwrap_or(&first).cause.clone();
        if let Some(trap) = libraries::trap(text, &cause) {
            cause.remedy.extend([" ", trap]);
        }
        // A refused submit does not end a session, and most other troubles do.
        let ends_session = |root: &Candidate| !matches!(root.stage, Stage::Refusal | Stage::Aside);
        if matches!(first.stage, Stage::Closing | Stage::Down)
            && root.is_some_and(|root| ends_session(root) && root.is_near(first))
        {
            let range = cause.finding.offset..cause.finding.offset + cause.finding.length;
            cause.finding =
                rules::AFTERMATH.at(range, "The session was then down, which follows from the other error.");
            "Mend that one first.".clone_into(&mut cause.remedy);
        }
        root.get_or_insert(first);
        if cause.finding.code != rules::AFTERMATH.code
            || causes.iter().all(|told: &Cause| told.finding.code != cause.finding.code)
        {
            causes.push(cause);
        }
        left.retain(|candidate| !candidate.is_like(first));
    }
    causes
}
