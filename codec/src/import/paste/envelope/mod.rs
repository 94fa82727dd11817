//! What happens to a dump on its way to us: a mail program encodes it, a log collector escapes it, a terminal
//! wraps it. Signs of these can be part of a message too, so an envelope is taken off only if more comes out whole.

mod escapes;
mod layout;
mod masks;

use std::ops::Range;

use crate::Severity;
use crate::import::{Import, Progress, stream};

/// An envelope is judged by this much of the input's start.
const SAMPLE: usize = 64 * 1024;

/// Gives the text without one kind of envelope, or `None` if there is no sign of it.
type Opener = fn(&[u8]) -> Option<Rewrite>;

/// From the outermost to the innermost. A fixed width comes last, since almost any text has signs of one.
const ENVELOPES: &[(&str, Opener)] = &[
    ("text with NULs", escapes::nuls),
    ("terminal colours", escapes::colours),
    ("quoted-printable e-mail", escapes::quoted_printable),
    ("HTML", escapes::html),
    ("text from a word processor", escapes::typography),
    ("numbered or labelled lines", layout::margins),
    ("text in JSON strings", escapes::json),
    ("syslog escapes", escapes::syslog),
    ("URL escapes", escapes::url),
    ("dump of characters", layout::character_dump),
    (masks::NAME, masks::open),
    ("lines broken at a fixed width", layout::fixed_width),
    ("lines broken at a fixed width", layout::greatest_width),
];

/// Reads a text, without the envelopes that it turns out to have.
pub(crate) fn read(input: &[u8], import: &mut Import, report: &mut dyn FnMut(u8)) {
    let mut layers: Vec<Rewrite> = Vec::new();
    let mut best = None;
    for (name, open) in ENVELOPES {
        let text = layers.last().map_or(input, |layer| &layer.text);
        let sample = &text[..text.len().min(SAMPLE)];
        let Some(opened) = open(sample) else { continue };
        if Outcome::of(&opened.text).beats(best.get_or_insert_with(|| Outcome::of(sample)), opened.signs)
            && let Some(opened) = open(text)
        {
            // Of an outer layer, only the way back is still needed.
            if let Some(outer) = layers.last_mut() {
                outer.text = Vec::new();
            }
            layers.push(opened);
            import.recognise(name);
            best = None;
        }
    }
    let text = layers.last().map_or(input, |layer| &layer.text);
    super::scan(text, import, &mut Progress::new(text.len(), report));
    if import.forms().contains(&masks::NAME) {
        masks::mark(import);
    }
    for layer in layers.iter().rev() {
        import.map_offsets(|offset| layer.source_offset(offset));
    }
}

/// How well a text reads.
struct Outcome {
    pdus: usize,
    /// The PDUs that are as long as they say.
    whole: usize,
    complaints: usize,
    /// The fields that the PDUs lack, and the octets that they have.
    unknown: usize,
    octets: usize,
}

impl Outcome {
    fn of(text: &[u8]) -> Self {
        let mut import = Import::default();
        super::scan(text, &mut import, &mut Progress::new(text.len(), &mut |_| {}));
        let pdus = import.entries().iter().map(|entry| import.pdu(entry).bytes());
        Self {
            pdus: import.len(),
            unknown: import.entries().iter().map(|entry| import.unknown_fields(entry).len()).sum(),
            octets: pdus.clone().map(<[u8]>::len).sum(),
            whole: pdus.filter(|pdu| stream::declared_length(pdu) == Some(pdu.len())).count(),
            complaints: import.findings().iter().filter(|finding| finding.severity != Severity::Note).count(),
        }
    }

    /// Fewer complaints count for nothing if the PDU that they were about is gone.
    fn beats(&self, other: &Self, signs: Signs) -> bool {
        if signs == Signs::Faint && other.pdus > 0 && self.complaints >= other.complaints {
            return false;
        }
        let finds_the_same = self.pdus > 0 && (self.pdus, self.whole) == (other.pdus, other.whole);
        self.whole.saturating_sub(other.whole) > self.complaints.saturating_sub(other.complaints)
            || (other.pdus == 0 && self.pdus > 0)
            || (finds_the_same && (self.complaints, self.unknown) < (other.complaints, other.unknown))
            || (finds_the_same
                && signs == Signs::Evident
                && self.complaints <= other.complaints
                && self.octets > other.octets)
    }
}

/// How much the signs of an envelope say by themselves.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Signs {
    /// Sound values have them too, so only a fault that goes away speaks for it.
    Faint,
    Plain,
    /// They can hardly be anything else, so longer values are truer ones.
    Evident,
}

/// A changed text, with the way back to its source's offsets.
struct Rewrite {
    text: Vec<u8>,
    /// Positions in the text and in the source, after each change.
    checkpoints: Vec<(u32, u32)>,
    source_length: usize,
    signs: Signs,
}

impl Rewrite {
    fn source_offset(&self, offset: usize) -> usize {
        let passed = self.checkpoints.partition_point(|&(text, _)| text as usize <= offset);
        let (text, source) = self.checkpoints[..passed].last().copied().unwrap_or_default();
        let limit = self.checkpoints.get(passed).map_or(self.source_length, |&(_, next)| next as usize);
        (source as usize + (offset - text as usize)).min(limit)
    }
}

/// Makes a [`Rewrite`] from changes that come in order.
struct Editor<'a> {
    source: &'a [u8],
    copied: usize,
    rewrite: Rewrite,
}

impl<'a> Editor<'a> {
    fn new(source: &'a [u8]) -> Self {
        let rewrite = Rewrite {
            text: Vec::new(),
            checkpoints: Vec::new(),
            source_length: source.len(),
            signs: Signs::Plain,
        };
        Self { source, copied: 0, rewrite }
    }

    /// A change that overlaps the one before it is passed over.
    fn replace(&mut self, range: Range<usize>, with: &[u8]) {
        let Some(kept) = self.source.get(self.copied..range.start) else { return };
        self.rewrite.text.extend_from_slice(kept);
        self.rewrite.text.extend_from_slice(with);
        self.copied = range.end;
        self.rewrite.checkpoints.push((self.rewrite.text.len() as u32, range.end as u32));
    }

    /// `None` if nothing was changed.
    fn finish(mut self) -> Option<Rewrite> {
        self.rewrite.checkpoints.first()?;
        self.rewrite.text.extend_from_slice(self.source.get(self.copied..)?);
        Some(self.rewrite)
    }
}

/// Where each line is, without its ending and with its white space.
fn lines(text: &[u8]) -> impl Iterator<Item = Range<usize>> + Clone {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text).chain([text.len()]).map(move |end| {
        let line = start..end - usize::from(text[start..end].ends_with(b"\r"));
        start = end + 1;
        line
    })
}
