//! Cuts one direction's bytes into PDUs. It follows `command_length` while that leads from header to
//! header, and looks for the next header where it does not.

use std::ops::Range;

use super::unknown::Unknown;
use super::{Direction, Entry, Import, Time, counted, rules};
use crate::pdu::{HEADER_LENGTH, Pdu, command};

/// No length past this makes a header an anchor. A full `message_payload` fits twice.
const LONGEST: usize = 0x2_0000;

/// Where in the input the bytes from `position` on came from.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub position: usize,
    pub offset: usize,
    /// How far the input had got when these bytes, and all before them, had arrived.
    pub order: usize,
    pub time: Option<Time>,
}

/// What is known about a stream beside its bytes.
#[derive(Default)]
pub(super) struct Origin {
    pub marks: Vec<Mark>,
    /// Whether a byte of the stream is a byte of the input, so that offsets advance within a mark.
    pub binary: bool,
    pub connection: usize,
    pub direction: Option<Direction>,
    /// Who cut off the end, if the input says so: "the log".
    pub cut_by: Option<&'static str>,
    /// The position of an odd hex digit.
    pub doubtful_from: Option<usize>,
}

impl Origin {
    pub(super) fn raw() -> Self {
        Self {
            marks: vec![Mark { position: 0, offset: 0, order: 0, time: None }],
            binary: true,
            ..Self::default()
        }
    }

    fn mark(&self, position: usize) -> Mark {
        let passed = self.marks.partition_point(|mark| mark.position <= position);
        self.marks[..passed].last().copied().unwrap_or(Mark { position, offset: 0, order: 0, time: None })
    }

    fn offset(&self, position: usize) -> usize {
        let mark = self.mark(position);
        mark.offset + if self.binary { position - mark.position } else { 0 }
    }

    fn place(&self, position: usize) -> Range<usize> {
        let offset = self.offset(position);
        offset..offset + 1
    }
}

fn word(bytes: &[u8], index: usize) -> Option<u32> {
    bytes.get(index * 4..)?.first_chunk().map(|&word| u32::from_be_bytes(word))
}

pub(super) fn declared_length(bytes: &[u8]) -> Option<usize> {
    word(bytes, 0).map(|length| length as usize)
}

fn has_sane_length(bytes: &[u8]) -> bool {
    declared_length(bytes).is_some_and(|length| (HEADER_LENGTH..=LONGEST).contains(&length))
}

fn has_known_command(bytes: &[u8]) -> bool {
    word(bytes, 1).and_then(command::by_id).is_some()
}

/// A sane length and a known command: all that the first eight bytes can say.
pub(super) fn opens_header(bytes: &[u8]) -> bool {
    has_sane_length(bytes) && has_known_command(bytes)
}

/// A whole header that is hardly there by chance.
pub(super) fn is_anchor(bytes: &[u8]) -> bool {
    let (Some(id), Some(status)) = (word(bytes, 1), word(bytes, 2)) else { return false };
    bytes.len() >= HEADER_LENGTH && opens_header(bytes) && (status == 0 || command::is_response(id))
}

/// Whether bytes that are offered as a PDU's start can be one, with one fault in the header at most.
pub(super) fn starts_like_pdu(bytes: &[u8]) -> bool {
    let fits = |length| bytes.get(length..).is_some_and(|rest| rest.is_empty() || opens_header(rest));
    let has_wrong_length = bytes.len() >= HEADER_LENGTH
        && has_known_command(bytes)
        && (word(bytes, 2) == Some(0) || word(bytes, 1).is_some_and(command::is_response));
    opens_header(bytes)
        || has_wrong_length
        || (has_sane_length(bytes) && declared_length(bytes).is_some_and(fits))
}

/// Whether a PDU stands anywhere in bytes that may well be something else.
#[inline(never)]
pub(super) fn has_pdu(bytes: &[u8]) -> bool {
    let mut from = 0;
    while let Some(start) = next_anchor(bytes, from) {
        let rest = &bytes[start..];
        let whole = declared_length(rest).and_then(|length| rest.split_at_checked(length));
        if whole.is_some_and(|(pdu, after)| opens_header(after) || Pdu::new(pdu).is_well_formed()) {
            return true;
        }
        // Passing over what was checked keeps the search linear.
        from = start + whole.map_or(1, |(pdu, _)| pdu.len());
    }
    false
}

fn next_anchor(bytes: &[u8], from: usize) -> Option<usize> {
    let rest = bytes.get(from..)?;
    memchr::memchr_iter(0, rest).find(|&start| is_anchor(&rest[start..])).map(|start| from + start)
}

/// Follows the lengths in a growing buffer, to tell whether its last PDU is complete.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain {
    last: usize,
    next: usize,
}

impl Chain {
    fn advance(&mut self, bytes: &[u8]) {
        while let Some(length) =
            bytes.get(self.next..).filter(|rest| has_sane_length(rest)).and_then(declared_length)
        {
            self.last = self.next;
            self.next += length;
        }
    }

    /// Whether the bytes end within a PDU.
    pub(super) fn is_pending(&mut self, bytes: &[u8]) -> bool {
        self.advance(bytes);
        bytes.get(self.next..).is_none_or(|rest| matches!(rest, [0] | [0, 0] | [0, 0, _]))
    }

    /// Whether the bytes end with the last byte of a PDU.
    pub(super) fn is_complete(&mut self, bytes: &[u8]) -> bool {
        self.advance(bytes);
        !bytes.is_empty() && self.next == bytes.len()
    }

    pub(super) fn last_pdu<'a>(&self, bytes: &'a [u8]) -> Pdu<'a> {
        Pdu::new(bytes.get(self.last..self.next).unwrap_or_default())
    }
}

#[inline(never)]
pub(super) fn split(bytes: &[u8], origin: &Origin, import: &mut Import) {
    let mut start = 0;
    while start < bytes.len() {
        let rest = &bytes[start..];
        let length = if starts_like_pdu(rest) { pdu_length(rest) } else { 0 };
        if length == 0 {
            let end = next_anchor(bytes, start + 1).unwrap_or(bytes.len());
            report_stray(bytes, start..end, origin, import);
            start = end;
            continue;
        }
        add(&rest[..length], start, length == rest.len(), origin, import);
        start += length;
    }
}

/// How many of the bytes belong to the PDU that opens them.
fn pdu_length(bytes: &[u8]) -> usize {
    let declared = declared_length(bytes).unwrap_or_default();
    let after = bytes.get(declared..).filter(|_| declared >= HEADER_LENGTH);
    if after.is_some_and(|after| after.is_empty() || starts_like_pdu(after)) {
        return declared;
    }
    let available =
        next_anchor(&bytes[..bytes.len().min(LONGEST + HEADER_LENGTH)], HEADER_LENGTH).unwrap_or(bytes.len());
    let Some(after) = after.filter(|_| declared <= available) else { return available.min(LONGEST) };
    if available > LONGEST {
        return declared;
    }
    // Either the length is too small or something foreign follows. The fields tell which.
    let is_cut_header = available == bytes.len() && after.len() < 8 && after.starts_with(&[0, 0]);
    let mut corrected = bytes[..available].to_vec();
    corrected[..4].copy_from_slice(&(available as u32).to_be_bytes());
    let is_longer = Pdu::new(&corrected).is_well_formed() || !Pdu::new(&bytes[..declared]).is_well_formed();
    if is_longer && !is_cut_header { available } else { declared }
}

#[inline(never)]
fn add(pdu: &[u8], start: usize, ends_stream: bool, origin: &Origin, import: &mut Import) {
    let declared = declared_length(pdu).unwrap_or_default();
    let missing = if has_sane_length(pdu) { declared.saturating_sub(pdu.len()) } else { 0 };
    let name = command::name(word(pdu, 1).unwrap_or_default());
    let doubtful = origin.doubtful_from.is_some_and(|position| position <= start + pdu.len());
    if missing > 0 && !doubtful {
        let (present, lost) = (pdu.len(), counted(missing, "byte"));
        let message = match origin.cut_by.filter(|_| ends_stream) {
            Some(cutter) => format!(
                "This {name} is incomplete: {cutter} cut off {lost} of its {declared}. The fields in the first \
                 {present} are shown."
            ),
            None => format!(
                "This {name} is cut off: its command_length is {declared} and only {present} bytes are here, {lost} \
                 short. Copy the whole dump; if this is all that was sent, the length is wrong."
            ),
        };
        import.report(rules::CUT_OFF.at(origin.place(start), message));
    }
    if pdu.len() < HEADER_LENGTH {
        return;
    }
    let last = origin.mark(start + pdu.len() - 1);
    let entry = Entry {
        offset: origin.offset(start),
        time: last.time,
        connection: origin.connection,
        direction: origin.direction,
        rebuilt: false,
        missing: missing as u32,
        doubtful,
        unknown: Unknown::default(),
        order: last.order,
        bytes: 0..0,
    };
    import.add(pdu, entry);
}

#[inline(never)]
fn report_stray(bytes: &[u8], stray: Range<usize>, origin: &Origin, import: &mut Import) {
    let (place, count) = (origin.place(stray.start), counted(stray.len(), "byte"));
    let at_end = stray.end == bytes.len();
    let finding = if at_end && stray.len() < HEADER_LENGTH && bytes[stray.clone()].starts_with(&[0, 0]) {
        rules::CUT_OFF.at(
            place,
            format!("A PDU is cut off after {count}; its header alone takes 16. Copy the whole dump."),
        )
    } else if stray.start == 0 {
        let message = format!(
            "Skipped {count} with no PDU header: the data starts in the middle of a PDU, or with something that \
             is not SMPP."
        );
        rules::SKIPPED.at(place, message)
    } else {
        let message = format!(
            "Skipped {count} after the end of a PDU, where the next header should stand. Either that PDU's \
             command_length is too small, or these bytes are not SMPP."
        );
        rules::SKIPPED.at(place, message)
    };
    import.report(finding);
}
