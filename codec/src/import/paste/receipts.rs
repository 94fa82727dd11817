//! Receipts that stand in a text by themselves, outside any PDU.

use std::collections::HashSet;
use std::ops::Range;

use super::lines::{Line, Lines};
use super::piece::Piece;
use super::receipt_objects;
use crate::import::{Import, rules};
use crate::pdu::Version;
use crate::receipt::{Found, Receipt};

/// The most that are taken from one input.
const LIMIT: usize = 1_000_000;

const KEYS: &[&[u8]] = &[b"sub:", b"dlvrd:", b"date:", b"stat:", b"err:", b"text:"];

/// A receipt, unless its line turns out to be part of a PDU's dump or listing.
struct Candidate {
    found: Found,
    line: usize,
    /// What the positions in `found` count from.
    offset: usize,
    /// The dump that holds it.
    dump: Option<Range<usize>>,
}

#[derive(Default)]
pub(super) struct Receipts {
    candidates: Vec<Candidate>,
    /// Where the last receipt's lines end.
    end: usize,
    overflowed: bool,
}

impl Receipts {
    pub(super) fn read_line(&mut self, text: &[u8], line: Line, below: Lines) {
        for (offset, rebuilt) in receipt_objects::in_line(text, line) {
            self.take_rebuilt(&rebuilt, line.number, offset);
        }
        if line.start < self.end || ![&b"id:"[..], b"stat:"].iter().any(|key| has_key(line.of(text), key)) {
            return;
        }
        let (joined, end) = unwrapped(text, line, below);
        for part in parts(&joined) {
            if let Some(found) = Receipt::find(&joined[part.clone()]) {
                self.add(Candidate { found, line: line.number, offset: line.start + part.start, dump: None });
                self.end = end;
            }
        }
    }

    /// Takes a receipt that was found in the bytes of this piece.
    pub(super) fn take_dump(&mut self, found: Found, piece: &Piece) {
        let line = piece.lines.first().copied().unwrap_or_default();
        // Its text column would be read as a second receipt.
        while self.candidates.pop_if(|candidate| candidate.line >= line).is_some() {}
        self.add(Candidate { found, line, offset: piece.span.start, dump: Some(piece.span.clone()) });
    }

    /// Takes a receipt's text that was put together from a log's own names for its parts. Returns whether it is one.
    pub(super) fn take_rebuilt(&mut self, text: &[u8], line: usize, offset: usize) -> bool {
        let Some(mut found) = Receipt::find(text) else { return false };
        // The layout is ours, so its faults are too.
        found.findings.clear();
        self.add(Candidate { found, line, offset, dump: None });
        true
    }

    fn add(&mut self, candidate: Candidate) {
        // A line may give one receipt twice, as it came and as it was understood.
        let repeats = self.candidates.last().is_some_and(|last| {
            last.line == candidate.line
                && (last.dump.is_some()
                    || identity(&last.found.receipt) == identity(&candidate.found.receipt))
        });
        if self.candidates.len() >= LIMIT {
            self.overflowed = true;
        } else if !repeats {
            self.candidates.push(candidate);
        }
    }

    /// Adds those that no PDU accounts for, and returns their lines. `used` tells which lines gave PDUs.
    pub(super) fn finish(mut self, used: &[bool], import: &mut Import) -> Vec<usize> {
        self.candidates.retain(|candidate| used.get(candidate.line) != Some(&true));
        if !self.candidates.is_empty() {
            // A log or a report often prints a receipt as text beside the PDU that carries it.
            let carried = carried(import);
            self.candidates.retain(|candidate| !carried.contains(&identity(&candidate.found.receipt)));
        }
        if self.overflowed {
            let message = format!(
                "Only the first {LIMIT} receipts outside PDUs were read, which is the limit. Split the file to see the rest."
            );
            import.report(rules::TOO_LARGE.at(0..0, message));
        }
        let lines = self.candidates.iter().map(|candidate| candidate.line).collect();
        self.candidates.into_iter().for_each(|candidate| candidate.add_to(import));
        lines
    }
}

impl Candidate {
    fn add_to(self, import: &mut Import) {
        let Self { found, offset, dump, .. } = self;
        for mut finding in found.findings {
            let start = offset + finding.offset;
            let place = dump.clone().unwrap_or(start..start + finding.length);
            (finding.offset, finding.length) = (place.start, place.len());
            import.report(finding);
        }
        if let Some(place) = dump {
            import.recognise("dump of one field");
            import.add_receipt(found.receipt, offset);
            let message =
                "This is the dump of one field, not of a whole PDU. It holds a delivery receipt's text.";
            import.report(rules::ONE_FIELD.at(place, message));
        } else {
            import.recognise("receipt text");
            import.add_receipt(found.receipt, offset + found.range.start);
        }
    }
}

/// A receipt may be wrapped, or have one key to a line. Returns it as one line, and where it ends.
fn unwrapped(text: &[u8], line: Line, below: Lines) -> (Vec<u8>, usize) {
    let (mut joined, mut end) = (line.of(text).to_vec(), line.end);
    for next in below.take(KEYS.len() + 1) {
        let keys = || KEYS.iter().filter(|key| has_key(next.of(text), key));
        let repeats_key =
            has_key(next.of(text), b"id:") || keys().any(|key| *key != b"date:" && has_key(&joined, key));
        if keys().next().is_none() || repeats_key || has_key(&joined, b"text:") {
            break;
        }
        joined.push(b' ');
        joined.extend_from_slice(next.of(text));
        end = next.end;
    }
    (joined, end)
}

/// Cuts a line before each further receipt, as in a JSON list or a log that lost its line ends.
///
/// The message that a receipt quotes may have an id and a state too, but has no room for a date as well.
fn parts(line: &[u8]) -> Vec<Range<usize>> {
    // The character before the key stays with it, since a quote there says where the receipt ends.
    let ids = keys_in(line, b"id:").filter_map(|id| id.checked_sub(1));
    let starts: Vec<usize> = ids.filter(|&at| !line[at].is_ascii_alphanumeric()).collect();
    let ends = starts.iter().copied().skip(1).chain([line.len()]);
    let first_state = keys_in(line, b"stat:").next().unwrap_or(line.len());
    let opens_receipt = |&(start, end): &(usize, usize)| {
        let part = &line[start..end];
        start > first_state
            && has_key(part, b"stat:")
            && (matches!(part[0], b'"' | b'\'') || has_key(part, b"date:"))
    };
    let cuts: Vec<usize> =
        starts.iter().copied().zip(ends).filter(opens_receipt).map(|(start, _)| start).collect();
    // A "status:" of the log's own may come before the receipt, which then starts at its id.
    let first_id = starts.iter().copied().rfind(|&start| start < first_state && first_state < line.len());
    let has_own_key =
        |&id: &usize| [&b"status:"[..], b"state:", b"error:"].iter().any(|key| has_key(&line[..id], key));
    let froms = std::iter::once(first_id.filter(has_own_key).unwrap_or(0)).chain(cuts.iter().copied());
    froms.zip(cuts.iter().copied().chain([line.len()])).map(|(from, to)| from..to).collect()
}

/// A receipt's id and the code of its state.
type Identity = (Option<String>, Option<u8>);

fn identity(receipt: &Receipt) -> Identity {
    (receipt.id.clone(), receipt.state.map(|state| state.code()))
}

fn carried(import: &Import) -> HashSet<Identity> {
    let receipts = import.entries().iter().filter_map(|entry| Receipt::read(import.pdu(entry), Version::V34));
    receipts.map(|receipt| identity(&receipt)).collect()
}

/// Where a key that ends with a colon stands in the text, in any case.
fn keys_in(text: &[u8], key: &[u8]) -> impl Iterator<Item = usize> {
    memchr::memchr_iter(b':', text).filter_map(move |colon| {
        (colon + 1).checked_sub(key.len()).filter(|&start| text[start..=colon].eq_ignore_ascii_case(key))
    })
}

fn has_key(text: &[u8], key: &[u8]) -> bool {
    keys_in(text, key).next().is_some()
}
