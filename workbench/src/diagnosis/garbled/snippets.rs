//! Cuts out of a ticket each piece that may be a message, and tells from the words before it which side it is from.

use std::ops::Range;

use super::ticket::Ticket;
use super::words::{self, FILLER, SEEN, SENT};

/// A longer line is cut, and a longer paragraph is no message.
const LONGEST: usize = 2048;

const QUOTES: &[(char, char)] =
    &[('"', '"'), ('\'', '\''), ('`', '`'), ('“', '”'), ('„', '“'), ('‘', '’'), ('«', '»'), ('「', '」')];

const BRACKETS: &[(char, char)] = &[('[', ']'), ('(', ')'), ('<', '>')];

const ARROWS: [&str; 5] = ["=>", "-->", "->", "→", " vs "];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Sent,
    Seen,
    Unknown,
}

/// How its ends were found, the surest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Bounds {
    Quotes,
    /// From a label's colon to the end of the line.
    Label,
    /// Between words such as "sent" and "shows".
    Words,
    Line,
    Brackets,
    /// Several lines.
    Paragraph,
    /// The words that are not plain ASCII.
    Guess,
}

pub(super) struct Snippet {
    pub place: Range<usize>,
    pub side: Side,
    pub bounds: Bounds,
}

struct Cutter<'a> {
    ticket: &'a Ticket<'a>,
    snippets: Vec<Snippet>,
}

/// In the order of their lines.
pub(super) fn cut(ticket: &Ticket) -> Vec<Snippet> {
    let mut cutter = Cutter { ticket, snippets: Vec::new() };
    let (mut start, mut announced) = (0, Side::Unknown);
    for whole in ticket.text.split_inclusive('\n') {
        let line = start
            ..start
                + whole[..whole.floor_char_boundary(LONGEST)].trim_end_matches([' ', '\t', '\r', '\n']).len();
        start += whole.len();
        if line.is_empty() || whole.trim_start_matches('`').trim().is_empty() {
            continue;
        }
        let cues = cutter.cues(line.clone());
        cutter.line(line.clone(), &cues, announced);
        // A label on a line of its own announces the next line.
        let is_label = ticket.text[line.clone()].ends_with([':', '：'])
            || cues.last().is_some_and(|(cue, _)| cutter.without_fillers(cue.end..line.end).is_empty());
        announced = cues.last().filter(|_| is_label).map_or(Side::Unknown, |&(_, side)| side);
    }
    // Garbling may begin or end a text with a space, and put empty lines into it.
    if ticket.text.len() <= LONGEST {
        let whole = ticket.text.strip_suffix('\n').unwrap_or(ticket.text);
        let is_new = cutter.snippets.iter().all(|snippet| snippet.place != (0..whole.len()));
        let snippet = Snippet { place: 0..whole.len(), side: Side::Unknown, bounds: Bounds::Paragraph };
        cutter.snippets.extend(is_new.then_some(snippet));
    }
    cutter.snippets
}

impl Cutter<'_> {
    fn add(&mut self, place: Range<usize>, side: Side, bounds: Bounds) {
        let Some(text) = self.ticket.text.get(place.clone()) else { return };
        let start = place.end - text.trim_start_matches([' ', '\t']).len();
        let place = start..place.start + text.trim_end_matches([' ', '\t', '\r', '\n']).len();
        // What stands in quotes is added without them.
        let inside = &self.ticket.text[place.start..place.end.max(place.start)];
        let is_quoted = |&(open, close): &(char, char)| {
            inside
                .strip_prefix(open)
                .is_some_and(|rest| rest.find(close).is_some_and(|end| end + close.len_utf8() == rest.len()))
        };
        if place.start < place.end && (bounds == Bounds::Line || !QUOTES.iter().any(is_quoted)) {
            self.snippets.push(Snippet { place, side, bounds });
        }
    }

    /// The words and arrows of a line that tell a side.
    fn cues(&self, line: Range<usize>) -> Vec<(Range<usize>, Side)> {
        let text = &self.ticket.lower[line.clone()];
        let mut cues: Vec<(Range<usize>, Side)> = Vec::new();
        for (side, list) in [(Side::Sent, SENT), (Side::Seen, SEEN)] {
            for end in words::ends(text, list) {
                let is_inside = |character: char| character.is_alphabetic() && character < '\u{3000}';
                let start = text[..end].trim_end_matches(is_inside).len();
                let end = text.len() - text[end..].trim_start_matches(is_inside).len();
                cues.push((line.start + start..line.start + end, side));
            }
        }
        for (at, arrow) in ARROWS.iter().flat_map(|arrow| text.match_indices(arrow)) {
            // In code, an arrow leads to a method or a field.
            let member = text[at + arrow.len()..].trim_start_matches(|next: char| next.is_ascii_alphabetic());
            if arrow != "->" || !member.starts_with('(') {
                cues.push((line.start + at..line.start + at + arrow.len(), Side::Seen));
            }
        }
        cues.sort_by_key(|(cue, _)| cue.start);
        cues
    }

    fn line(&mut self, line: Range<usize>, cues: &[(Range<usize>, Side)], announced: Side) {
        let side_at = |at: usize| {
            let before = cues.partition_point(|(cue, _)| cue.end <= at);
            match (before.checked_sub(1), cues.first()) {
                (Some(last), _) => cues[last].1,
                // In "X shows as Y", X is what was sent.
                (None, Some((_, Side::Seen))) => Side::Sent,
                // In "X should be Y", X is what was seen.
                (None, Some((cue, _))) if self.ticket.lower[cue.clone()] == *"should" => Side::Seen,
                (None, _) => announced,
            }
        };
        let first = self.snippets.len();
        self.quotes(line.clone(), &side_at);
        // In "I send X, and Y arrives", Y is what was seen.
        if let ([_, .., last], [(_, Side::Sent), later @ ..]) = (&mut self.snippets[first..], cues)
            && later.iter().any(|(cue, side)| {
                *side == Side::Seen && (last.place.end..last.place.end + 8).contains(&cue.start)
            })
        {
            last.side = Side::Seen;
        }
        let text = &self.ticket.text[line.clone()];
        // A label may follow its text, in brackets.
        if let [.., (cue, side)] = cues
            && &self.ticket.text[cue.end..line.end] == ")"
            && self.ticket.text[line.start..cue.start].ends_with(" (")
        {
            self.add(line.start..cue.start - " (".len(), *side, Bounds::Label);
        }
        // A dash may part what was meant from what was seen.
        if let Some((meant, _)) = text.split_once(" - ").filter(|(meant, _)| !meant.is_ascii()) {
            let dash = line.start + meant.len();
            self.add(line.start..dash, Side::Unknown, Bounds::Line);
            self.add(dash + " - ".len()..line.end, Side::Unknown, Bounds::Line);
        }
        let colons = text.match_indices([':', '：', '=']).map(|(at, colon)| line.start + at + colon.len());
        let is_in_time = |&at: &usize| {
            self.ticket.text[at..].starts_with(|next: char| next.is_ascii_digit())
                && self.ticket.text[..at].trim_end_matches(':').ends_with(|last: char| last.is_ascii_digit())
        };
        let mut values: Vec<usize> = colons.filter(|at| !is_in_time(at)).collect();
        // The first colons follow a label, and in a log line the last ones do.
        values.drain(values.len().min(2)..values.len().saturating_sub(2).max(values.len().min(2)));
        for value in values {
            let has_cue = cues.first().is_some_and(|(cue, _)| cue.end <= value);
            let side = if has_cue { side_at(value) } else { Side::Unknown };
            self.add(value..line.end, side, Bounds::Label);
            self.paragraph(value, side);
        }
        let mut start = line.start;
        for end in cues
            .iter()
            .map(|(cue, _)| cue.clone())
            .chain(Some(line.end..line.end))
            .filter(|_| !cues.is_empty())
        {
            if start < end.start {
                let place = self.without_fillers(start..end.start);
                self.add(place, side_at(start), Bounds::Words);
            }
            start = end.end.max(start);
        }
        self.add(
            line.clone(),
            announced,
            if announced == Side::Unknown { Bounds::Line } else { Bounds::Label },
        );
        if announced != Side::Unknown {
            self.paragraph(line.start, announced);
        }
        self.foreign_words(line, &side_at);
    }

    fn quotes(&mut self, line: Range<usize>, side_at: &dyn Fn(usize) -> Side) {
        let text = &self.ticket.text[line.clone()];
        for &(open, close) in QUOTES.iter().chain(BRACKETS) {
            let mut start = None;
            for (at, mark) in text.match_indices([open, close]) {
                let end = at + mark.len();
                let touches = |character: char| character.is_ascii_alphanumeric() || character == '\\';
                match start {
                    Some(from) if mark.starts_with(close) && !text[end..].starts_with(touches) => {
                        self.add(
                            line.start + from..line.start + at,
                            side_at(line.start + from),
                            if BRACKETS.contains(&(open, close)) { Bounds::Brackets } else { Bounds::Quotes },
                        );
                        start = None;
                    }
                    // Python writes u'…' and b'…'.
                    None if mark.starts_with(open)
                        && !text[..at].trim_end_matches(['u', 'b']).ends_with(touches) =>
                    {
                        start = Some(end);
                    }
                    _ => {}
                }
            }
        }
    }

    /// Garbling may put line breaks into a text, so it is also taken up to the next empty line.
    fn paragraph(&mut self, start: usize, side: Side) {
        let rest = &self.ticket.text[start..];
        let rest = &rest[..rest.floor_char_boundary(LONGEST)];
        let paragraph = rest.split("\n\n").next().unwrap_or(rest).trim_end_matches(['\r', '\n']);
        if paragraph.contains('\n') && paragraph.len() < LONGEST / 2 && side == Side::Seen {
            self.add(start..start + paragraph.len(), side, Bounds::Paragraph);
        }
    }

    fn without_fillers(&self, mut place: Range<usize>) -> Range<usize> {
        let is_filler = |word: &str| words::starts_with(word, FILLER) == Some(word.len());
        loop {
            let text = &self.ticket.lower[place.clone()];
            let rest = text.trim_start_matches([' ', '\t', ':', '：', ',', '，']);
            let rest = rest
                .split_once(' ')
                .filter(|&(first, _)| is_filler(first.trim_end_matches(':')) || first == "-")
                .map_or(rest, |(_, rest)| rest);
            place.start = place.end - rest.len();
            let rest = rest.trim_end_matches([' ', '\t', ',', '，', '.', '。']);
            let rest =
                rest.rsplit_once(' ').filter(|&(_, last)| is_filler(last)).map_or(rest, |(rest, _)| rest);
            place.end = place.start + rest.len();
            if rest.len() == text.len() {
                return if is_filler(rest) { place.start..place.start } else { place };
            }
        }
    }

    /// Amid prose with no label: the words beyond ASCII, each run of them, and all from the first to the last.
    fn foreign_words(&mut self, line: Range<usize>, side_at: &dyn Fn(usize) -> Side) {
        let text = &self.ticket.text[line.clone()];
        let is_foreign = |word: &str| {
            word.contains(|character| !matches!(character, ' '..='~'))
                || word.contains("???")
                || word.trim_end_matches('?').contains("??")
                || word.matches('@').count() > 1
        };
        let (mut runs, mut words) = (Vec::<Range<usize>>::new(), Vec::new());
        let mut start = line.start;
        for word in text.split(' ') {
            match runs.last_mut() {
                _ if !is_foreign(word) => {}
                Some(run) if run.end + 1 == start => run.end = start + word.len(),
                _ => runs.push(start..start + word.len()),
            }
            // Its neighbours may have sound accents.
            words.extend(
                word.contains(|first| matches!(first, 'Â'..='Å' | 'Ð' | 'â'))
                    .then(|| start..start + word.len()),
            );
            start += word.len() + 1;
        }
        if let [first, .., last] = &runs[..] {
            runs.push(first.start..last.end);
        }
        runs.append(&mut words);
        // Prose in another script, with garbled Latin letters in it.
        let is_other_script = |character: char| {
            character.is_alphabetic() && character > '\u{2FF}' || "，。：".contains(character)
        };
        if text.contains(is_other_script) {
            let mut start = line.start;
            for piece in text.split_inclusive(is_other_script) {
                let latin = piece.trim_end_matches(is_other_script);
                runs.extend((!latin.is_ascii()).then(|| start..start + latin.len()));
                start += piece.len();
            }
        }
        for run in runs {
            let text = &self.ticket.text[run.clone()];
            let bare = text.trim_end_matches(['.', ',', '"', '\'', ')']);
            let start = run.start + bare.len() - bare.trim_start_matches(['"', '\'', '(']).len();
            self.add(start..run.start + bare.len(), side_at(run.start), Bounds::Guess);
        }
    }
}
