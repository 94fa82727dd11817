//! Decides what each piece is: the start of a stream, the rest of one, a network frame, a single field,
//! or nothing of interest.

use std::collections::HashMap;

use super::body;
use super::context::Context;
use super::loose;
use super::notation::Notation;
use super::piece::Piece;
use super::receipts::Receipts;
use crate::Finding;
use crate::import::capture::{packet, tcp::Flows};
use crate::import::found::BODY_FORM;
use crate::import::stream::{self, Chain, Mark, Origin};
use crate::import::unknown::Unknown;
use crate::import::{Connection, Direction, Entry, Import, diagnose, rules};
use crate::receipt::Receipt;

const LISTING: &str = "list of fields";

/// A longer row of numbers that starts with a header is a PDU.
const MOST_COUNTERS: usize = 32;

/// The bytes of one direction of one link, for as long as its last PDU is incomplete.
struct Lane<'a> {
    bytes: Vec<u8>,
    origin: Origin,
    chain: Chain,
    form: &'static str,
    label: &'a [u8],
}

impl Lane<'_> {
    fn split(&self, import: &mut Import) {
        import.recognise(self.form);
        stream::split(&self.bytes, &self.origin, import);
    }

    /// A log's own "queues: 0 0 0 25 0 0 0 4" spells the start of a header, and never a whole PDU.
    fn may_be_counters(&self) -> bool {
        self.form == Notation::DECIMAL
            && self.bytes.len() <= MOST_COUNTERS
            && self.origin.cut_by.is_none()
            && !stream::has_pdu(&self.bytes)
            && !Chain::default().is_complete(&self.bytes)
    }
}

pub(super) struct Collector<'a, 'i> {
    text: &'a [u8],
    pub import: &'i mut Import,
    lanes: HashMap<(usize, Option<Direction>), Lane<'a>>,
    /// The lanes that [may be counters](Lane::may_be_counters).
    counters: Vec<Lane<'a>>,
    links: HashMap<&'a [u8], usize>,
    flows: Flows<'static>,
    pub receipts: Receipts,
    /// By line number: whether it gave bytes or fields to a PDU.
    used: Vec<bool>,
    /// The longest piece that was nothing, in case there is nothing else.
    longest_stray: Option<Piece<'a>>,
    /// How many dumps of several rows held no PDU.
    stray_dumps: usize,
    /// What a piece was instead of SMPP.
    pub cause: Option<Finding>,
    /// The form of the last piece, if it left a PDU incomplete.
    pub pending_form: Option<&'static str>,
}

impl<'a, 'i> Collector<'a, 'i> {
    pub(super) fn new(text: &'a [u8], import: &'i mut Import) -> Self {
        Self {
            text,
            import,
            lanes: HashMap::new(),
            counters: Vec::new(),
            links: HashMap::new(),
            flows: Flows::new(false),
            receipts: Receipts::default(),
            used: Vec::new(),
            longest_stray: None,
            stray_dumps: 0,
            cause: None,
            pending_form: None,
        }
    }

    pub(super) fn take(&mut self, mut piece: Piece<'a>) {
        if piece.bytes.is_empty() {
            return;
        }
        if !stream::opens_header(&piece.bytes) {
            if self.join(&mut piece) || self.take_frame(&piece) {
                return;
            }
            if !stream::starts_like_pdu(&piece.bytes)
                && !stream::has_pdu(&piece.bytes)
                && !opens_split_header(&piece)
            {
                return self.take_stray(piece);
            }
        }
        let key = (self.connection(piece.context.link), piece.context.direction);
        let origin = Origin { connection: key.0, direction: key.1, ..Origin::default() };
        let lane =
            Lane { bytes: Vec::new(), origin, chain: Chain::default(), form: piece.form, label: piece.label };
        if let Some(earlier) = self.lanes.insert(key, lane) {
            self.close(earlier);
        }
        self.append(key, &mut piece);
    }

    /// A log prints what each read returned, so a PDU may come in several pieces, with other lines between.
    fn join(&mut self, piece: &mut Piece<'a>) -> bool {
        let Some(&connection) = self.links.get(piece.context.link.unwrap_or_default()) else { return false };
        let key = (connection, piece.context.direction);
        let Some(lane) = self.lanes.get_mut(&key) else { return false };
        let is_alike = lane.form == piece.form && (piece.label == lane.label || piece.label.is_empty());
        let is_alike = is_alike && (!piece.label.is_empty() || stands_alone(self.text, piece));
        if piece.follows_gap {
            return false;
        }
        let (length, mut chain) = (lane.bytes.len(), lane.chain);
        lane.bytes.extend_from_slice(&piece.bytes);
        let completes = chain.is_complete(&lane.bytes);
        // Under another label, as in "Header:" and "Body:", it has to complete the PDU to the byte.
        let is_body = || length == 16 && completes && chain.last_pdu(&lane.bytes).is_well_formed();
        let fits = if is_alike { completes || chain.is_pending(&lane.bytes) } else { is_body() };
        lane.bytes.truncate(length);
        if fits {
            self.append(key, piece);
        }
        fits
    }

    fn append(&mut self, key: (usize, Option<Direction>), piece: &mut Piece) {
        self.mark_used(&piece.lines);
        self.report_defects(piece);
        let Some(lane) = self.lanes.get_mut(&key) else { return };
        let start = lane.bytes.len();
        lane.origin
            .marks
            .extend(piece.marks.iter().map(|mark| Mark { position: start + mark.position, ..*mark }));
        lane.origin.doubtful_from = piece.odd_digit.as_ref().map(|defect| start + defect.position);
        lane.origin.cut_by = piece.elided.then_some("the log");
        lane.bytes.append(&mut piece.bytes);
        let is_pending = lane.chain.is_pending(&lane.bytes);
        let can_go_on = is_pending && !piece.elided && piece.stray.is_none() && piece.odd_digit.is_none();
        self.pending_form = can_go_on.then_some(lane.form);
        if piece.elided && !is_pending {
            let message = "The log cut off what followed this PDU. More PDUs may be missing.";
            self.import.report(rules::CUT_OFF.at(piece.span.clone(), message));
        }
        if !can_go_on && let Some(lane) = self.lanes.remove(&key) {
            self.close(lane);
        }
    }

    fn close(&mut self, lane: Lane<'a>) {
        if lane.may_be_counters() { self.counters.push(lane) } else { lane.split(self.import) }
    }

    /// Among PDUs that are all written in another form, counters are what they seem.
    fn judge_counters(&mut self) {
        let lanes = std::mem::take(&mut self.counters);
        if self.import.is_empty() || self.import.forms().contains(&Notation::DECIMAL) {
            lanes.iter().for_each(|lane| lane.split(self.import));
        } else {
            self.import.skip(lanes.len(), "row", "of decimal numbers that only start like a PDU");
        }
    }

    fn report_defects(&mut self, piece: &Piece) {
        if let Some(defect) = &piece.odd_digit {
            let message = format!(
                "There is an odd number of hex digits on line {}, and each byte takes two. One is missing or spare, \
                 so the values after it may be wrong. Copy the dump again from its source.",
                defect.line
            );
            self.import.report(rules::ODD_DIGIT.at(defect.place.clone(), message));
        }
        if let Some(defect) = &piece.stray {
            let stray = String::from_utf8_lossy(
                &self.text[defect.place.start..defect.place.end.min(defect.place.start + 4)],
            );
            let message = format!(
                "\"{stray}\" on line {} is not a byte in {}, and the dump was read only up to it. If it is a \
                 typing slip, correct it; if it masks something, put 2a in the place of each masked byte.",
                defect.line, piece.form
            );
            self.import.report(rules::NOT_HEX.at(defect.place.clone(), message));
        }
    }

    fn take_frame(&mut self, piece: &Piece) -> bool {
        let Some(packet) = packet::guess(&piece.bytes) else { return false };
        let time = piece.marks.first().and_then(|mark| mark.time);
        self.flows.add(&packet.head, packet.payload.to_vec().into(), piece.span.start, time);
        self.import.recognise("dump of network packets");
        self.mark_used(&piece.lines);
        self.report_defects(piece);
        true
    }

    fn take_stray(&mut self, piece: Piece<'a>) {
        if let Some(whole) = body::complete(&piece.bytes).filter(|_| piece.odd_digit.is_none()) {
            self.take_partial(
                &whole.pdu,
                whole.unknown,
                BODY_FORM,
                piece.span.start,
                piece.context,
                &piece.lines,
            );
            return self.import.report(rules::NO_HEADER.at(piece.span, whole.message));
        }
        self.stray_dumps += usize::from(
            piece.lines.len() > 1 && piece.bytes.len() > 16 && piece.bytes.len() >= 8 * piece.lines.len(),
        );
        loose::keep_piece(self.text, &piece, self.import);
        let is_broken_pdu =
            piece.bytes.starts_with(&[0, 0]) && piece.span.len() >= 31 && piece.odd_digit.is_some();
        if is_broken_pdu || (piece.bytes.starts_with(&[0]) && piece.stray.is_some()) {
            self.report_defects(&piece);
        } else if let Some(found) = Receipt::find(&piece.bytes) {
            self.receipts.take_dump(found, &piece);
        } else if let Some(cause) = diagnose::foreign(&piece.bytes, piece.span.clone()) {
            self.cause.get_or_insert(cause);
        } else if self.longest_stray.as_ref().is_none_or(|longest| longest.bytes.len() < piece.bytes.len()) {
            self.longest_stray = Some(piece);
        }
    }

    pub(super) fn take_rebuilt(
        &mut self,
        pdu: &[u8],
        unknown: Unknown,
        offset: usize,
        context: Context<'a>,
        lines: &[usize],
    ) {
        self.take_partial(pdu, unknown, LISTING, offset, context, lines);
    }

    /// Takes a PDU of which the input does not give every byte.
    pub(super) fn take_partial(
        &mut self,
        pdu: &[u8],
        unknown: Unknown,
        form: &'static str,
        offset: usize,
        context: Context<'a>,
        lines: &[usize],
    ) {
        let entry = Entry {
            offset,
            time: context.time,
            connection: self.connection(context.link),
            direction: context.direction,
            rebuilt: form == LISTING,
            missing: 0,
            doubtful: false,
            unknown,
            order: offset,
            bytes: 0..0,
        };
        self.import.add(pdu, entry);
        self.import.recognise(form);
        self.mark_used(lines);
    }

    fn connection(&mut self, link: Option<&'a [u8]>) -> usize {
        let link = link.unwrap_or_default();
        let name = || Connection { name: String::from_utf8_lossy(link).into(), ..Connection::default() };
        *self.links.entry(link).or_insert_with(|| self.import.add_connection(name()))
    }

    fn mark_used(&mut self, lines: &[usize]) {
        for &line in lines {
            self.used.resize(self.used.len().max(line + 1), false);
            self.used[line] = true;
        }
    }

    /// `lines` is how many there were, without the blank ones.
    pub(super) fn finish(mut self, lines: usize) {
        let mut lanes: Vec<Lane> = self.lanes.drain().map(|(_, lane)| lane).collect();
        lanes.sort_by_cached_key(|lane| lane.origin.marks.first().map_or(0, |mark| mark.offset as u64 + 1));
        for lane in lanes {
            self.close(lane);
        }
        std::mem::replace(&mut self.flows, Flows::new(false)).finish(self.import);
        self.judge_counters();
        if self.import.is_empty()
            && let Some(cause) = diagnose::printed_bytes(self.text)
        {
            // What was made of its digits and its backslashes only misleads.
            *self.import = Import::default();
            self.import.report(cause);
        }
        let lines_of_receipts = std::mem::take(&mut self.receipts).finish(&self.used, self.import);
        self.mark_used(&lines_of_receipts);
        if !self.import.is_empty() {
            let unused = lines.saturating_sub(self.used.iter().filter(|&&used| used).count());
            self.import.skip(unused, "line", "with no PDU data");
            self.import.skip(self.stray_dumps, "dump", "of something other than a PDU");
        } else if self.import.receipts().is_empty() && !self.import.findings().iter().any(Finding::is_error) {
            self.explain_nothing();
        }
    }

    fn explain_nothing(&mut self) {
        let text = self.text;
        // A few digits in a sentence are no dump; the same digits by themselves are.
        // Nor is an id, which may have any number of them.
        let is_dump = |piece: &Piece| match piece.odd_digit {
            Some(_) if !piece.bytes.starts_with(&[0]) => piece.bytes.len() * 4 > text.trim_ascii().len(),
            _ => piece.bytes.len() >= 16 || piece.span.len() * 2 > text.trim_ascii().len(),
        };
        let finding = match (self.cause.take().or_else(|| diagnose::description(text)), self.longest_stray.take().filter(is_dump)) {
            (Some(cause), _) => cause,
            (_, Some(piece)) if piece.odd_digit.is_some() => return self.report_defects(&piece),
            (_, Some(piece)) if piece.bytes.iter().all(|byte| (b' '..=b'~').contains(byte)) => {
                let message = "No SMPP PDU was found: these bytes are plain text, as in the dump of one field and not \
                               of a whole PDU. Copy the dump from the PDU's first byte.";
                rules::NO_PDU.at(piece.span, message)
            }
            (_, Some(piece)) => diagnose::headless(&piece.bytes, piece.span),
            _ if text.trim_ascii().is_empty() => rules::NO_PDU.at(0..0, "The input is empty, so there is no PDU to decode."),
            _ => diagnose::foreign(text, 0..text.len()).unwrap_or_else(|| {
                let message = "No SMPP PDU was found in this text: it has no hex dump, byte array, base64 or list of a \
                               PDU's fields. Most SMPP software logs PDUs only at its debug level; ask for such a \
                               log, or for a packet capture.";
                rules::NO_PDU.at(0..text.len(), message)
            }),
        };
        self.import.report(finding);
    }
}

/// A read may return as little as the length, and leave the command for the next one.
fn opens_split_header(piece: &Piece) -> bool {
    piece.context.direction.is_some()
        && matches!(piece.bytes[..], [0, 0, _, _, ..] if piece.bytes.len() < 8 && stream::declared_length(&piece.bytes) >= Some(16))
        && [&b"bytes"[..], b"data"].contains(&piece.label)
}

/// Whether no words follow the piece on its line.
fn stands_alone(text: &[u8], piece: &Piece) -> bool {
    let rest = text[piece.span.end..].iter().take(80).take_while(|byte| !matches!(byte, b'\n' | b'\r'));
    piece.bytes.len() >= 8 || !rest.into_iter().any(u8::is_ascii_alphanumeric)
}
