//! Finds every wording of the tables in one pass over the text.
//!
//! The last five letters and digits read are the key to the few wordings that end in them. Gaps do not count, so
//! one key serves every spelling of a phrase.

use std::ops::Range;
use std::sync::LazyLock;

use super::kind::Kind;
use super::{complaints, connection, gateways, length, phrase, status_words};

/// What a wording stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Trouble(&'static Kind),
    Status(u32),
    /// A word such as "invalid", which names a status together with the field beside it.
    Verdict,
    /// The start of a status's name, which may be misspelt or a provider's own.
    NamePrefix,
    /// A status follows as a number.
    StatusNumber,
    /// A PDU's length follows.
    Length,
}

/// How much a wording says by itself. The tables mark it with a first `!` or `?`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Weight {
    /// `!`: only SMPP software says this.
    Own,
    /// Other software says it too, so something near it must speak of SMPP.
    Common,
    /// `?`: it is said of many faults, so it also gives way to any better evidence.
    Vague,
}

/// One entry of a table: `phrase`, `phrase+needed/or this`, or `phrase~unless this`.
pub(super) struct Wording {
    pub phrase: &'static str,
    /// Phrases of which one must stand in its line or stack trace.
    pub needs: &'static str,
    /// Phrases of which none may stand in its line.
    pub unless: &'static str,
    pub weight: Weight,
    pub meaning: Meaning,
}

pub(super) struct Hit {
    pub wording: &'static Wording,
    pub range: Range<usize>,
    /// The status or the length that it gives.
    pub value: u32,
}

const KEY_LETTERS: usize = 5;
const SLOTS: usize = 1 << 14;

/// A log repeats itself, so only the first occurrences of a wording with one value are kept: this many, and as many
/// again that have "smpp" close by. That bounds the work after the pass.
const REPEATS: u8 = 24;
const MOST_HITS: usize = 4096;
/// How often one wording may cost a search of a table or of the text around it.
const MOST_SEARCHES: u16 = 20_000;

pub(super) struct Index {
    wordings: Vec<Wording>,
    /// For each slot, its first link. Link 0 ends a chain.
    heads: Vec<u16>,
    /// A wording, and the next link.
    links: Vec<(u16, u16)>,
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index { wordings: Vec::new(), heads: vec![0; SLOTS], links: vec![(0, 0)] };
    for kind in connection::KINDS.iter().chain(complaints::KINDS).chain(gateways::KINDS) {
        index.add_all(kind.wordings, Meaning::Trouble(kind));
    }
    index.add_all(length::CUES, Meaning::Length);
    status_words::add_to(&mut index);
    index
});

/// From 1 to 26 for a letter in either case, 27 for a digit, and 0 for a gap.
static SYMBOLS: [u8; 256] = {
    let mut symbols = [0; 256];
    let mut byte = 0u8;
    while byte < 128 {
        if byte.is_ascii_alphanumeric() {
            symbols[byte as usize] = if byte.is_ascii_digit() { 27 } else { byte & 31 };
        }
        byte += 1;
    }
    symbols
};

fn slot(key: u32) -> usize {
    let key = key << (32 - 5 * KEY_LETTERS);
    (key.wrapping_mul(0x9E37_79B1) ^ key.rotate_right(11).wrapping_mul(0x85EB_CA6B)) as usize >> 18
        & (SLOTS - 1)
}

impl Index {
    pub fn add_all(&mut self, entries: &'static str, meaning: Meaning) {
        for entry in entries.split('|') {
            match entry.split_at_checked(1) {
                Some(("!", rest)) => self.add(rest, Weight::Own, meaning),
                Some(("?", rest)) => self.add(rest, Weight::Vague, meaning),
                _ => self.add(entry, Weight::Common, meaning),
            }
        }
    }

    #[inline(never)]
    pub fn add(&mut self, entry: &'static str, weight: Weight, meaning: Meaning) {
        let (entry, unless) = entry.split_once('~').unwrap_or((entry, ""));
        let (phrase, needs) = entry.split_once('+').unwrap_or((entry, ""));
        let symbols = phrase.bytes().map(|byte| SYMBOLS[usize::from(byte)]).filter(|&symbol| symbol != 0);
        let (key, count) =
            symbols.fold((0u32, 0), |(key, count), symbol| (key << 5 | u32::from(symbol), count + 1));
        debug_assert!(count >= KEY_LETTERS - 1, "\"{phrase}\" is too short to be found");
        // A wording of four letters may follow any fifth.
        for before in 0..if count < KEY_LETTERS { 28 } else { 1 } {
            let head = &mut self.heads[slot(key | before << 20)];
            self.links.push((self.wordings.len() as u16, *head));
            *head = self.links.len() as u16 - 1;
        }
        self.wordings.push(Wording { phrase, needs, unless, weight, meaning });
    }
}

/// In the order in which they end.
pub(super) fn hits(text: &[u8]) -> Vec<Hit> {
    let index: &'static Index = &INDEX;
    let heads = &index.heads[..SLOTS];
    let mut found =
        Found { hits: Vec::new(), counts: vec![0; SLOTS], searches: vec![0; index.wordings.len()] };
    let mut key = 0u32;
    for (at, &byte) in text.iter().enumerate() {
        let symbol = u32::from(SYMBOLS[usize::from(byte)]);
        // No branch depends on where the gaps are: a processor cannot predict that.
        let is_symbol = u32::from(symbol != 0);
        key = key << (5 * is_symbol) | symbol;
        let head = u32::from(heads[slot(key)]) * is_symbol;
        if head != 0 {
            found.try_chain(index, head as u16, text, at + 1);
        }
    }
    found.hits
}

struct Found {
    hits: Vec<Hit>,
    /// By a hash of the wording and its value.
    counts: Vec<u8>,
    /// By wording.
    searches: Vec<u16>,
}

impl Found {
    #[inline(never)]
    fn try_chain(&mut self, index: &'static Index, mut link: u16, text: &[u8], end: usize) {
        while link != 0 && self.hits.len() < MOST_HITS {
            let (row, next) = index.links[usize::from(link)];
            link = next;
            let wording = &index.wordings[usize::from(row)];
            let Some(start) = phrase::until(text, end, wording.phrase) else { continue };
            let searches = &mut self.searches[usize::from(row)];
            let may_search = *searches < MOST_SEARCHES;
            let read = match wording.meaning {
                Meaning::Verdict | Meaning::NamePrefix if !may_search => None,
                Meaning::Trouble(_) => Some((start..end, 0)),
                Meaning::Status(code) => Some((start..end, code)),
                Meaning::Verdict => {
                    *searches += 1;
                    status_words::field_beside(text, start..end)
                }
                Meaning::NamePrefix => status_words::other_name(text, start..end).inspect(|_| *searches += 1),
                Meaning::StatusNumber => status_words::number_after(text, start..end, wording),
                Meaning::Length => length::absurd_after(text, start..end),
            };
            let Some((range, value)) = read else { continue };
            // Lengths and unknown statuses take any value, and share a count.
            let count = &mut self.counts[slot(u32::from(row) << 12 | value.min(0x500))];
            let mut is_close_to_smpp = || {
                *searches += 1;
                phrase::has(&text[start.saturating_sub(120)..text.len().min(end + 120)], "smpp-")
            };
            if *count < REPEATS || *count < 2 * REPEATS && may_search && is_close_to_smpp() {
                *count += 1;
                self.hits.push(Hit { wording, range, value });
            }
        }
    }
}
