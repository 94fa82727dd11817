//! What an import found, and where.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::net::SocketAddr;
use std::ops::Range;

use super::unknown::Unknown;
use super::{PDU_LIMIT, counted, rules};
use crate::Finding;
use crate::pdu::{Pdu, Version, key};
use crate::receipt::Receipt;

/// Findings of one kind past this many are only counted.
const FINDINGS_PER_CODE: usize = 25;

/// How many runs of bytes outside PDUs are kept, and how much of each.
const MOST_LOOSE_RUNS: usize = 256;
const SHORTEST_LOOSE_RUN: usize = 3;
const LONGEST_LOOSE_RUN: usize = 4096;

/// How far apart a log prints the bytes of a PDU and the list of its fields, in PDUs.
const TWIN_DISTANCE: usize = 4;

pub(super) const BODY_FORM: &str = "body of a PDU";

/// When a PDU was logged or captured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Time {
    /// Since the Unix epoch, or since midnight where the log gives no date. A log's zone is kept.
    pub micros: u64,
    /// False where the log gives whole seconds.
    pub precise: bool,
}

/// Which way a PDU went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From the first of a captured connection's ends, or from the program that wrote the log.
    Forward,
    /// The other way.
    Back,
}

/// A TCP connection in a capture, or a link that a log names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connection {
    /// Empty where the input gives none.
    pub name: String,
    /// Whether it is known to be one TCP connection. A log may mix several under one name.
    pub captured: bool,
    /// Whether the capture holds its opening.
    pub from_start: bool,
    /// The address that sends [`Direction::Forward`], then the other.
    pub ends: Option<[SocketAddr; 2]>,
}

/// One PDU's place in the input. [`Import::pdu`] gives its bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Where it starts in the input; in text, where the row of its first byte does.
    pub offset: usize,
    /// `None` where the input gives none.
    pub time: Option<Time>,
    /// An index into [`Import::connections`].
    pub connection: usize,
    /// `None` where the input does not tell.
    pub direction: Option<Direction>,
    /// Whether it was built from a list of fields and not read from bytes.
    pub rebuilt: bool,
    /// How many of the octets that `command_length` promises are not in the input.
    pub missing: u32,
    /// Whether its dump lacks a hex digit, so that values may be shifted.
    pub(super) doubtful: bool,
    pub(super) unknown: Unknown,
    /// The position in the input at which it was complete. Entries are sorted by this.
    pub(super) order: usize,
    pub(super) bytes: Range<usize>,
}

impl Entry {
    /// What to know about how this PDU was read, beside what the checks find in its bytes.
    pub fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        if self.doubtful {
            let message = "The dump of this PDU has an odd number of hex digits, so the values after the slip \
                           may be wrong. Copy it again from its source.";
            findings.push(rules::ODD_DIGIT.at(0..0, message));
        }
        if self.rebuilt {
            let message = "This PDU was rebuilt from the fields that the log lists. Its lengths, its NULs and \
                           the order of its TLVs may differ from what crossed the wire.";
            findings.push(rules::REBUILT.at(0..0, message));
        }
        findings
    }
}

/// A receipt's text that stands outside any PDU.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LooseReceipt {
    /// What it says.
    pub receipt: Receipt,
    /// Where it starts in the input.
    pub offset: usize,
}

/// Bytes that a text spells out, in any notation, and that are no PDU: perhaps a message or a UDH by itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LooseOctets {
    /// At least 3, and at most the first 4,096.
    pub octets: Vec<u8>,
    /// Where they start in the input.
    pub offset: usize,
    /// The word before them as it is written, such as `short_message`; empty if there is none.
    pub name: String,
}

/// Everything that one input holds.
#[derive(Clone, Debug, Default)]
pub struct Import {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    connections: Vec<Connection>,
    receipts: Vec<LooseReceipt>,
    loose_octets: Vec<LooseOctets>,
    findings: Vec<Finding>,
    counts: Vec<(Cow<'static, str>, usize)>,
    forms: Vec<&'static str>,
    skipped: Vec<String>,
    overflowed: bool,
}

impl Import {
    /// Adds a PDU that a program saw cross a connection, whole and in order, at this time in Unix milliseconds.
    /// Connections are numbered from 0 as they first appear; any higher number starts the next one.
    pub fn push_captured(&mut self, pdu: Pdu, connection: usize, direction: Direction, unix_ms: u64) {
        let connection = connection.min(self.connections.len());
        if connection == self.connections.len() {
            self.add_connection(Connection { captured: true, ..Connection::default() });
        }
        let entry = Entry {
            offset: self.bytes.len(),
            time: Some(Time { micros: unix_ms.saturating_mul(1000), precise: true }),
            connection,
            direction: Some(direction),
            rebuilt: false,
            missing: 0,
            doubtful: false,
            unknown: Unknown::default(),
            order: self.bytes.len(),
            bytes: 0..0,
        };
        self.add(pdu.bytes(), entry);
    }

    /// The PDUs, in the order in which they were sent.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The PDU of one of this import's entries.
    pub fn pdu(&self, entry: &Entry) -> Pdu<'_> {
        Pdu::new(self.bytes.get(entry.bytes.clone()).unwrap_or_default())
    }

    /// The number of PDUs.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it holds no PDU.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The connections that the entries refer to.
    pub fn connections(&self) -> &[Connection] {
        &self.connections
    }

    /// The receipts that stand as text outside any PDU.
    pub fn receipts(&self) -> &[LooseReceipt] {
        &self.receipts
    }

    /// The first 256 runs of bytes that are no PDU. An id or a hash that looks like hex is among them.
    pub fn loose_octets(&self) -> &[LooseOctets] {
        &self.loose_octets
    }

    /// Findings about the input itself. Their offsets count from its first byte.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The forms that were recognised, such as `"pcapng capture"`.
    pub fn forms(&self) -> &[&'static str] {
        &self.forms
    }

    /// What was passed over, such as `"12 lines with no PDU data"`.
    pub fn skipped(&self) -> &[String] {
        &self.skipped
    }

    /// The version that the first bind asks for, unless its response offers less.
    pub fn version(&self) -> Option<Version> {
        let mut announced = self
            .entries
            .iter()
            .map(|entry| self.pdu(entry))
            .filter(|pdu| pdu.command().is_some_and(|command| command.name.starts_with("bind_")))
            .filter_map(|pdu| pdu.get(key::INTERFACE_VERSION).or_else(|| pdu.get(key::SC_INTERFACE_VERSION)));
        let first = announced.next()?;
        let agreed = announced.next().map_or(first, |second| first.min(second));
        Some(Version::from_interface_version(agreed))
    }

    pub(super) fn add(&mut self, pdu: &[u8], mut entry: Entry) {
        if self.entries.len() >= PDU_LIMIT {
            self.overflowed = true;
            return;
        }
        entry.bytes = self.bytes.len()..self.bytes.len() + pdu.len();
        self.bytes.extend_from_slice(pdu);
        self.entries.push(entry);
    }

    pub(super) fn add_connection(&mut self, connection: Connection) -> usize {
        self.connections.push(connection);
        self.connections.len() - 1
    }

    pub(super) fn add_receipt(&mut self, receipt: Receipt, offset: usize) {
        self.receipts.push(LooseReceipt { receipt, offset });
    }

    pub(super) fn takes_loose_octets(&self) -> bool {
        self.loose_octets.len() < MOST_LOOSE_RUNS
    }

    pub(super) fn add_loose_octets(&mut self, octets: &[u8], offset: usize, name: String) {
        let octets = octets[..octets.len().min(LONGEST_LOOSE_RUN)].to_vec();
        // A string of escapes also reads as a run of numbers.
        let is_new = self.loose_octets.iter().rev().take(2).all(|last| last.octets != octets);
        if is_new && octets.len() >= SHORTEST_LOOSE_RUN && self.takes_loose_octets() {
            self.loose_octets.push(LooseOctets { octets, offset, name });
        }
    }

    pub(super) fn report(&mut self, finding: Finding) {
        match self.counts.iter_mut().find(|(code, _)| *code == finding.code) {
            Some((_, count)) => {
                *count += 1;
                if *count > FINDINGS_PER_CODE {
                    return;
                }
            }
            None => self.counts.push((finding.code.clone(), 1)),
        }
        self.findings.push(finding);
    }

    pub(super) fn report_masked(&mut self, command: &str, fields: &[&str], offset: usize) {
        if !fields.is_empty() {
            let message = format!(
                "In this {command}, someone masked {}, so what stood there is missing and is not checked. If the \
                 rest shows no fault, ask for the PDU with nothing masked.",
                fields.join(" and ")
            );
            self.report(rules::MASKED.at(offset..offset + 1, message));
        }
    }

    /// The bytes of the entry with this index and what is unknown of them, to change.
    pub(super) fn revise(&mut self, index: usize) -> (&mut [u8], &mut Unknown) {
        let entry = &mut self.entries[index];
        (&mut self.bytes[entry.bytes.clone()], &mut entry.unknown)
    }

    /// Withdraws what was said of the entry with this index being cut off.
    pub(super) fn take_as_whole(&mut self, index: usize) {
        let entry = &mut self.entries[index];
        entry.missing = 0;
        self.findings.retain(|finding| finding.code != rules::CUT_OFF.code || finding.offset != entry.offset);
    }

    pub(super) fn recognise(&mut self, form: &'static str) {
        if !self.forms.contains(&form) {
            self.forms.push(form);
        }
    }

    pub(super) fn skip(&mut self, count: usize, noun: &str, rest: &str) {
        if count > 0 {
            self.skipped.push(format!("{} {rest}", counted(count, noun)));
        }
    }

    pub(super) fn map_offsets(&mut self, map: impl Fn(usize) -> usize) {
        self.entries.iter_mut().for_each(|entry| entry.offset = map(entry.offset));
        self.receipts.iter_mut().for_each(|receipt| receipt.offset = map(receipt.offset));
        self.loose_octets.iter_mut().for_each(|loose| loose.offset = map(loose.offset));
        for finding in &mut self.findings {
            let (start, end) = (map(finding.offset), map(finding.offset + finding.length));
            (finding.offset, finding.length) = (start, end.saturating_sub(start));
        }
    }

    #[inline(never)]
    pub(super) fn finish(&mut self) {
        self.entries.sort_by_cached_key(|entry| entry.order as u64);
        self.drop_rebuilt_twins();
        self.put_oldest_first();
        self.receipts.sort_by_cached_key(|receipt| receipt.offset as u64);
        self.findings.sort_by_cached_key(|finding| finding.offset as u64);
        if self.connections.is_empty() {
            self.connections.push(Connection::default());
        }
        if let Some(first) = self.entries.iter().find(|entry| entry.rebuilt) {
            let rebuilt = self.entries.iter().filter(|entry| entry.rebuilt).count();
            let message =
                format!("The log lists fields, not bytes: {} rebuilt from them.", counted(rebuilt, "PDU"));
            self.findings.push(rules::REBUILT.at(first.offset..first.offset, message));
        }
        for (code, count) in self.counts.iter().filter(|(_, count)| *count > FINDINGS_PER_CODE) {
            let message = format!("{} more of the kind {code} are not listed.", count - FINDINGS_PER_CODE);
            self.findings.push(rules::MORE_FINDINGS.at(0..0, message));
        }
        if self.overflowed {
            let message = format!(
                "Only {PDU_LIMIT} PDUs were read, which is the limit. Split the file to see the rest."
            );
            self.findings.insert(0, rules::TOO_LARGE.at(0..0, message));
        }
    }

    /// Log viewers export the newest line first, which would put each response before its request.
    fn put_oldest_first(&mut self) {
        let micros = |entry: &Entry| entry.time.map(|time| time.micros);
        let steps = self.entries.windows(2).map(|pair| Some(micros(&pair[0])?.cmp(&micros(&pair[1])?)));
        // One step back may be midnight, or two threads.
        let runs_backwards = steps.clone().all(|step| step.is_some_and(Ordering::is_ge))
            && steps.filter(|&step| step == Some(Ordering::Greater)).count() > 1;
        if runs_backwards && !self.connections.iter().any(|connection| connection.captured) {
            self.entries.sort_by_cached_key(|entry| u64::MAX - entry.order as u64);
            self.recognise("log with the newest line first");
        }
    }

    /// Many logs print a PDU twice, as bytes and as fields. The bytes are the better witness.
    fn drop_rebuilt_twins(&mut self) {
        let is_copy = |entry: &Entry| entry.rebuilt || entry.unknown.lacks_sequence_number();
        let is_twin = |copy: &Entry, other: &Entry| {
            let (copied, original) = (self.pdu(copy).bytes(), self.pdu(other).bytes());
            match (copy.rebuilt, copy.unknown.lacks_sequence_number()) {
                (true, false) => !is_copy(other) && copied.get(4..16) == original.get(4..16),
                (true, true) => {
                    let subject = |pdu| {
                        Pdu::new(pdu)
                            .get(key::DESTINATION_ADDR)
                            .or_else(|| Pdu::new(pdu).get(key::MESSAGE_ID))
                    };
                    !is_copy(other)
                        && copied.get(4..12) == original.get(4..12)
                        && subject(copied) == subject(original)
                }
                // A body without its header.
                (false, _) => (other.rebuilt || !is_copy(other)) && copied.get(16..) == original.get(16..),
            }
        };
        // Wireshark prints all the PDUs of a packet before its bytes.
        let distance =
            if self.forms.contains(&"dump of network packets") { 8 * TWIN_DISTANCE } else { TWIN_DISTANCE };
        let mut twins = vec![false; self.entries.len()];
        for (index, entry) in self.entries.iter().enumerate().filter(|(_, entry)| is_copy(entry)) {
            let mut near = self.entries.iter().skip(index.saturating_sub(distance)).take(2 * distance + 1);
            twins[index] = near.any(|other| other.missing == 0 && is_twin(entry, other));
        }
        self.skip(
            twins.iter().filter(|&&twin| twin).count(),
            "field listing",
            "whose bytes are in the log too",
        );
        let dropped: Vec<usize> = self
            .entries
            .iter()
            .zip(&twins)
            .filter(|(_, twin)| **twin)
            .map(|(entry, _)| entry.offset)
            .collect();
        self.findings.retain(|finding| {
            ![rules::REBUILT_DIFFERS, rules::MASKED, rules::NO_HEADER]
                .iter()
                .any(|rule| rule.code == finding.code)
                || dropped.binary_search(&finding.offset).is_err()
        });
        let mut twins = twins.into_iter();
        self.entries.retain(|_| twins.next() != Some(true));
        let has_body = self.findings.iter().any(|finding| finding.code == rules::NO_HEADER.code);
        self.forms.retain(|form| has_body || *form != BODY_FORM);
    }
}
