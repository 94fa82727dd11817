//! Hex with one field to a line, and its name or its meaning beside it. A line may be starred out.

use std::ops::Range;

use super::collect::Collector;
use super::context::Context;
use super::lines::{Line, Lines};
use super::listing::hex;
use super::piece::Piece;
use crate::import::stream;
use crate::import::unknown::Unknown;
use crate::pdu::{HEADER_LENGTH, Kind, Pdu, key};

const FORM: &str = "hex with one field to a line";

const LONGEST_FIRST_LINE: usize = 160;
const MOST_LINES: usize = 80;

/// Rules and headings may stand between the fields.
const MOST_OTHER_LINES: usize = 3;

/// Where a line's hex stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    First,
    AfterName,
    Last,
}

struct Reading<'a> {
    bytes: Vec<u8>,
    lines: Vec<usize>,
    masked: Vec<&'static str>,
    end: usize,
    below: Lines<'a>,
}

/// Reads the PDU whose `command_length` is on this line, and passes over its lines. Returns whether there is one.
pub(super) fn read<'a>(
    text: &'a [u8],
    line: Line,
    below: &mut Lines<'a>,
    context: &dyn Fn(usize) -> Context<'a>,
    collector: &mut Collector<'a, '_>,
) -> bool {
    let content = line.of(text);
    if content.len() > LONGEST_FIRST_LINE || !names_length(content) {
        return false;
    }
    let opens_header = |&column: &Column| {
        // A value in decimal may follow a word, and read as one more octet. A row of a dump has several more.
        let word = |line: Line| {
            Some(hex(cell(line.of(text), column, 6)?)).filter(|word| (4..6).contains(&word.len()))
        };
        let word = |line: Line| word(line).map(|word| word[..4].to_vec());
        let header = word(line).and_then(|length| Some([length, word(below.clone().next()?)?].concat()));
        header.is_some_and(|header| stream::opens_header(&header))
    };
    let Some(column) = [Column::First, Column::AfterName, Column::Last].into_iter().find(opens_header) else {
        return false;
    };
    // A string's NUL may have been starred out with it, or have a line of its own.
    let readings = [true, false].map(|adds_nul| Reading::of(text, line, below.clone(), column, adds_nul));
    let is_sound = |reading: &Reading| {
        Pdu::new(&with_true_length(&reading.bytes)).is_well_formed()
            || stream::declared_length(&reading.bytes) == Some(reading.bytes.len())
    };
    let index = readings.iter().position(is_sound).or((column == Column::First).then_some(0));
    let Some(reading) = index.and_then(|index| readings.into_iter().nth(index)) else { return false };
    *below = reading.below;
    let context = context(line.start);
    if reading.masked.is_empty() {
        let mut piece = Piece::new(FORM, context, b"");
        piece.add_row(0, line.start..reading.end, line.number, context.time);
        (piece.bytes, piece.lines) = (reading.bytes, reading.lines);
        collector.take(piece);
        return true;
    }
    let bytes = with_true_length(&reading.bytes);
    let Some(command) = Pdu::new(&bytes).command() else { return true };
    let mut unknown = Unknown::default();
    for field in reading.masked.iter().chain(&[key::COMMAND_LENGTH.name()]) {
        unknown.insert(command, field);
    }
    unknown.insert_from_fault(Pdu::new(&bytes));
    collector.take_partial(&bytes, unknown, FORM, line.start, context, &reading.lines);
    collector.import.report_masked(command.name, &reading.masked, line.start);
    true
}

fn names_length(line: &[u8]) -> bool {
    memchr::memchr2_iter(b'l', b'L', line).any(|at| matches!(line[at + 1..], [b'e' | b'E', b'n' | b'N', ..]))
}

fn with_true_length(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes.get(4..).unwrap_or_default()].concat()
}

impl<'a> Reading<'a> {
    fn of(text: &'a [u8], first: Line, mut below: Lines<'a>, column: Column, adds_nul: bool) -> Self {
        let mut reading = Self {
            bytes: Vec::new(),
            lines: Vec::new(),
            masked: Vec::new(),
            end: first.end,
            below: below.clone(),
        };
        let (mut next, mut other_lines) = (Some(first), 0);
        while let Some(line) =
            next.filter(|_| reading.lines.len() < MOST_LINES && other_lines <= MOST_OTHER_LINES)
        {
            let content = line.of(text);
            let in_header = reading.bytes.len() < HEADER_LENGTH;
            let octets = cell(content, column, if in_header { 4 } else { usize::MAX }).map(hex);
            let is_next_pdu =
                !in_header && matches!(octets.as_deref(), Some([0, 0, _, _, ..])) && names_length(content);
            if is_next_pdu {
                break;
            }
            let is_text = column == Column::First && reading.take_text(content, adds_nul);
            if is_text || octets.is_some() {
                reading.bytes.extend(octets.filter(|_| !is_text).unwrap_or_default());
                reading.lines.push(line.number);
                (reading.end, reading.below, other_lines) = (line.end, below.clone(), 0);
            } else {
                other_lines += 1;
            }
            let is_complete = reading.masked.is_empty() && Pdu::new(&reading.bytes).is_well_formed();
            next = if is_complete { None } else { below.next() };
        }
        reading
    }

    /// Takes a line that gives its field as stars or as text, in the place of hex.
    fn take_text(&mut self, line: &[u8], adds_nul: bool) -> bool {
        let quoted = matches!(line[0], b'\'' | b'"')
            .then(|| line[1..].split(|&byte| byte == line[0]).next())
            .flatten();
        let front = &line
            [..line.iter().take_while(|&&byte| byte.is_ascii_hexdigit() || b" *xX".contains(&byte)).count()];
        let is_masked = quoted.unwrap_or(front).windows(2).any(|pair| matches!(pair, b"**" | b"xx" | b"XX"));
        let has_name = line.iter().any(|byte| byte.is_ascii_alphabetic() && !b"xX".contains(byte));
        if !(is_masked && has_name) && quoted.is_none() {
            return false;
        }
        let pdu = Pdu::new(&self.bytes);
        let mut fields = pdu.fields();
        let last = fields.by_ref().last();
        let message = last.filter(|last| last.spec.kind == Kind::Message && last.fault.is_some());
        let Some(spec) = message.map(|message| message.spec).or(fields.expected()) else { return false };
        let stand_in = match (spec.kind, quoted.filter(|_| !is_masked)) {
            (kind, Some(_)) if kind.is_integer() => return false,
            (Kind::Message, Some(text)) => text.to_vec(),
            (Kind::Message, None) => {
                let present = message.map_or(0, |message| message.raw.len());
                vec![b'*'; (pdu.get(key::SM_LENGTH).unwrap_or(0) as usize).saturating_sub(present)]
            }
            (Kind::Text | Kind::Time, text) => {
                [text.unwrap_or(b"***"), &[0][..usize::from(adds_nul)]].concat()
            }
            _ => vec![0; spec.max.into()],
        };
        self.masked.extend(is_masked.then_some(spec.name));
        self.bytes.extend(stand_in);
        true
    }
}

/// The hex in a line's column, up to `most` octets: words of whole octets with single spaces between them.
fn cell(line: &[u8], column: Column, most: usize) -> Option<&[u8]> {
    let line = match column {
        Column::AfterName => line[memchr::memchr2(b':', b'=', line)? + 1..].trim_ascii_start(),
        _ => line,
    };
    let line = line.strip_prefix(b"(").or(line.strip_prefix(b"| ")).unwrap_or(line);
    let digits = |word: &[u8]| {
        let word = word.strip_prefix(b"0x").unwrap_or(word);
        (!word.is_empty() && word.len().is_multiple_of(2) && word.iter().all(u8::is_ascii_hexdigit))
            .then_some(word.len())
    };
    let mut span: Option<Range<usize>> = None;
    let (mut count, mut end) = (0, 0);
    for word in line.split(|byte| b" \t,)".contains(byte)) {
        let start = end;
        end += word.len() + 1;
        match digits(word) {
            Some(length) if count / 2 < most => {
                count += length;
                span = Some(span.map_or(start, |span| span.start)..end - 1);
                if line.get(end - 1) != Some(&b' ') && column != Column::Last {
                    break;
                }
            }
            _ if column == Column::Last => (span, count) = (None, 0),
            _ => break,
        }
    }
    // "be careful" is a sentence.
    line.get(span?).filter(|cell| cell.iter().any(|byte| !byte.is_ascii_lowercase()) || cell == b"ff")
}
