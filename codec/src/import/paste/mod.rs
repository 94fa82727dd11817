//! Text: dumps, arrays, literals, base64 and lists of fields, among any other lines.
//!
//! Each way of writing bytes has a file here that turns it into a [`Piece`]; [`Collector`] then finds the PDUs
//! in the pieces. To add one, write its `find` and `read`, and call them from [`Scanner::read_encoded`].
//! What can happen to any of them on the way, such as HTML or wrapped lines, is undone first, in [`envelope`].

mod annotated;
mod base64;
mod block;
mod body;
mod collect;
mod context;
mod dump;
mod envelope;
mod lines;
mod listing;
mod literal;
mod loose;
mod notation;
mod piece;
mod receipt_objects;
mod receipts;
mod run;
mod words;

use std::ops::Range;

use super::{Import, Progress, diagnose, stream};
use block::Block;
use collect::Collector;
use context::Context;
pub(super) use envelope::read;
use lines::{Line, Lines};
use piece::Piece;
use run::Run;
use words::Words;

/// A line such as "Sending PDU:" speaks for data that starts within this many lines of it.
const HEADING_REACH: usize = 6;

/// How far before a list of fields its line is searched for cues.
const LONGEST_LEAD: usize = 240;

fn scan(text: &[u8], import: &mut Import, progress: &mut Progress) {
    let mut scanner = Scanner {
        text,
        lines: Lines::new(text),
        collector: Collector::new(text, import),
        listings: listing::Listings::default(),
        block: None,
        headings: Vec::new(),
        repeats_left: dump::SPARE_REPEATS,
    };
    while let Some(line) = scanner.lines.next() {
        scanner.read_line(line);
        progress.reach(line.end);
    }
    scanner.close_block();
    scanner.listings.close_all(&mut scanner.collector);
    scanner.collector.finish(Lines::new(text).count());
}

struct Scanner<'a, 'i> {
    text: &'a [u8],
    lines: Lines<'a>,
    collector: Collector<'a, 'i>,
    listings: listing::Listings<'a>,
    block: Option<Block<'a>>,
    /// The last few lines without data.
    headings: Vec<Line>,
    repeats_left: usize,
}

impl<'a> Scanner<'a, '_> {
    fn read_line(&mut self, line: Line) {
        let text = self.text;
        if self.block.as_ref().is_some_and(|block| block.is_interrupted_by(text, line, self.lines.clone()))
            && runs(text, line.start..line.end).all(|run| block::anchored(text, &run, line).is_none())
        {
            return;
        }
        let stamp = context::timestamp(line.of(text));
        if let Some(end) = self.block.as_mut().and_then(|block| block.extend(text, line, stamp.as_ref())) {
            self.read_anchored(line, end);
            return self.read_receipt(line);
        }
        self.close_block();
        let headings = &self.headings;
        let context =
            |at: usize| context_of(text, line, line.start.max(at.saturating_sub(LONGEST_LEAD))..at, headings);
        // In a large log most lines are of this kind, and need none of the readers of fields.
        let is_dump = self.listings.is_idle(line) && ends_in_pdu(line.of(text));
        if !is_dump && annotated::read(text, line, &mut self.lines, &context, &mut self.collector) {
            return self.headings.clear();
        }
        let listed = match is_dump {
            true => listing::Consumed::Nothing,
            false => self.listings.read(text, line, &self.lines, &context, &mut self.collector),
        };
        let has_data = match listed {
            listing::Consumed::Everything => true,
            listing::Consumed::Fields => {
                if !self.read_encoded(line) {
                    self.read_anchored(line, line.start);
                }
                self.read_receipt(line);
                true
            }
            listing::Consumed::Nothing => {
                let is_encoded = self.read_encoded(line);
                let has_numbers = !is_encoded && self.read_numbers(line, stamp.map(|(_, place)| place));
                // A row of escapes in a message reads as numbers too.
                if has_numbers && !is_dump {
                    loose::keep_literals(text, line, self.collector.import);
                }
                is_encoded || has_numbers
            }
        };
        if has_data {
            // Another thread's heading still waits for its own data.
            self.headings.retain(|heading| {
                listed != listing::Consumed::Nothing
                    && listing::thread(heading.of(text)) != listing::thread(line.of(text))
            });
        } else {
            self.read_prose(line);
        }
    }

    /// Literals and base64. Returns whether the line has any.
    fn read_encoded(&mut self, mut line: Line) -> bool {
        let (text, first) = (self.text, line.start);
        let mut from = line.start;
        // What was found last is kept until it is passed, so that a long line is searched only once.
        let mut next_literal = literal::find(text, from..line.end);
        let mut next_base64 = base64::find(text, from..line.end);
        loop {
            let goes_on = from == line.start && self.collector.pending_form == Some(literal::FORM);
            let literal = goes_on.then(|| literal::at_line_start(text, line)).flatten().or(next_literal);
            let literal = literal.filter(|&(start, _)| next_base64.is_none_or(|base64| start <= base64));
            let Some(start) = literal.map(|(start, _)| start).or(next_base64) else { return from != first };
            let context = context_of(text, line, from..start, &self.headings);
            let form = if literal.is_some() { literal::FORM } else { base64::FORM };
            let mut piece = Piece::new(form, context, b"");
            let searched_line = line.number;
            (line, from) = match literal {
                Some((_, style)) => literal::read(text, start, style, line, &mut self.lines, &mut piece),
                None => base64::read(text, start, line, &mut self.lines, &mut piece),
            };
            let is_passed =
                |start: Option<usize>| line.number != searched_line || start.is_some_and(|at| at < from);
            if literal.is_some() || is_passed(next_literal.map(|(start, _)| start)) {
                next_literal = literal::find(text, from..line.end);
            }
            if is_passed(next_base64) {
                next_base64 = base64::find(text, from..line.end);
            }
            self.collector.take(piece);
        }
    }

    /// Opens a block at each header in the rest of a line.
    fn read_anchored(&mut self, line: Line, from: usize) {
        let mut lead_start = from;
        for run in runs(self.text, from..line.end) {
            if let Some(run) =
                block::anchored(self.text, &run, line).filter(|run| run.span.start >= lead_start)
            {
                let end = run.span.end;
                self.open_block(line, lead_start, run);
                lead_start = end;
            }
        }
    }

    /// Returns whether the line has data for certain; a block that is opened on a guess does not count.
    fn read_numbers(&mut self, line: Line, stamp: Option<Range<usize>>) -> bool {
        let text = self.text;
        let stamp =
            stamp.map_or(line.start..line.start, |place| line.start + place.start..line.start + place.end);
        let mut longest: Option<Run> = None;
        let mut lead_start = line.start;
        for run in runs(text, line.start..stamp.start).chain(runs(text, stamp.end..line.end)) {
            // From its header on, a run may reach further than it did from the number before it.
            if run.span.start < lead_start {
                continue;
            }
            if let Some(run) = block::anchored(text, &run, line) {
                let end = run.span.end;
                self.open_block(line, lead_start, run);
                lead_start = end;
            } else if longest.as_ref().is_none_or(|longest| longest.digits < run.digits) {
                longest = Some(run);
            }
        }
        if self.block.is_some() {
            return true;
        }
        let data = longest.and_then(|run| Run::at(text, block::data_start(text, &run), line.end));
        let is_pending = self.collector.pending_form.is_some();
        let is_whole_line = |run: &Run| run.span.len() == line.end - line.start;
        let Some(run) = data.filter(|run| {
            let is_list = run.numbers >= 6 && text[..run.span.start].ends_with(b"[");
            run.digits >= 8 || is_list || text[run.span.start] == b'0' || is_pending || is_whole_line(run)
        }) else {
            return false;
        };
        let is_dump = run.numbers >= 8 && run.digits >= 16;
        self.open_block(line, line.start, run);
        is_dump
    }

    fn open_block(&mut self, line: Line, from: usize, run: Run) {
        self.close_block();
        let context = context_of(self.text, line, from..run.span.start, &self.headings);
        self.block = Some(Block::open(self.text, line, from, run, context));
    }

    fn close_block(&mut self) {
        let Some(block) = self.block.take() else { return };
        let taken = self.collector.import.len();
        dump::pieces(self.text, &block, &mut self.repeats_left, |piece| self.collector.take(piece));
        if self.collector.import.len() > taken || block.rows.len() > 1 {
            self.headings.clear();
        }
    }

    fn read_prose(&mut self, line: Line) {
        if self.headings.len() == HEADING_REACH {
            self.headings.remove(0);
        }
        self.headings.push(line);
        loose::keep_literals(self.text, line, self.collector.import);
        let content = line.of(self.text);
        if memchr::memchr(b'+', content).is_some()
            && [&b"+CMG"[..], b"+CMT:"].iter().any(|command| contains(content, command))
        {
            self.collector.cause.get_or_insert_with(|| diagnose::modem(line.start..line.end));
        }
        self.read_receipt(line);
    }

    fn read_receipt(&mut self, line: Line) {
        self.collector.receipts.read_line(self.text, line, self.lines.clone());
    }
}

/// What the words before some data say, and where they are silent, the lines above.
fn context_of<'a>(text: &'a [u8], line: Line, lead: Range<usize>, headings: &[Line]) -> Context<'a> {
    let thread = listing::thread(line.of(text));
    let above = headings.iter().rev().filter(|heading| heading.number + HEADING_REACH >= line.number);
    let above = above.map(|heading| heading.of(text)).filter(|heading| listing::thread(heading) == thread);
    let own = Context {
        time: context::timestamp(line.of(text)).map(|(time, _)| time),
        ..Context::read(&text[lead])
    };
    above.fold(own, |context, heading| context.or(Context::read(heading)))
}

/// Whether the line ends in plain hex that opens with a header.
fn ends_in_pdu(line: &[u8]) -> bool {
    let length = line.iter().rev().take_while(|&&byte| byte.is_ascii_hexdigit() || byte == b' ').count();
    let tail = &line[line.len() - length..];
    let start = tail.windows(3).take(16).position(|front| matches!(front, b"000" | b"00 "));
    let header = start.map(|start| &tail[start..length.min(start + 24)]);
    length >= 32 && header.is_some_and(|header| stream::opens_header(&listing::hex(header)))
}

/// The runs of numbers in part of a line.
fn runs(text: &[u8], range: Range<usize>) -> impl Iterator<Item = Run> {
    let mut words = Words::new(text, range.clone());
    std::iter::from_fn(move || {
        loop {
            let word = words.next()?;
            if let Some(run) = Run::at(text, word.start, range.end) {
                words = Words::new(text, run.span.end.max(word.end())..range.end);
                if !is_uuid(&text[run.span.clone()]) {
                    return Some(run);
                }
            }
        }
    })
}

/// Sixteen bytes in hex, but never a header.
fn is_uuid(text: &[u8]) -> bool {
    text.len() == 36 && text.split(|&byte| byte == b'-').map(<[u8]>::len).eq([8, 4, 4, 4, 12])
}

fn contains(text: &[u8], part: &[u8]) -> bool {
    memchr::memmem::find(text, part).is_some()
}
