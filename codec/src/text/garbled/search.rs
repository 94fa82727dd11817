//! Undoes each wrong pairing, and keeps the one that gives the likeliest text.

use super::codings::{Coding, GSM, LATIN_1, PACKED, UCS2, UCS2_SWAPPED, UTF8};
use super::pairings::{FORWARD_ONLY, PAIRINGS, Writer};
use super::plausibility::{Score, score};
use super::{Garbling, Mistake, header, losses, restoring, zeros};
use crate::text::{Charset, gsm};

/// Beyond this margin a pairing is certain.
const CERTAIN_BITS: u32 = 12;

/// A text of up to this many bytes has too few characters to show that it is sound.
const SHORT_TEXT: usize = 18;

/// How often one text is undone.
const MOST_STEPS: usize = 3;

impl Garbling {
    /// Examines a text as it is shown. `None` if it is sound, or if no pairing explains it.
    pub fn of_text(seen: &str) -> Option<Self> {
        is_worth_a_search(seen).then(|| examine(seen, false)).flatten()
    }

    /// As [`of_text`](Self::of_text), for a text that someone has complained of. Half the evidence is enough then.
    pub fn of_suspect(seen: &str) -> Option<Self> {
        examine(seen, true)
    }
}

fn examine(seen: &str, is_suspect: bool) -> Option<Garbling> {
    let found = search_text(seen, is_suspect);
    // A text with none of its top bits is not the packed one, though it may come near.
    let is_packed = |found: &Garbling| found.codings == Some((PACKED.name(), GSM.name()));
    if found.as_ref().is_none_or(|found| found.intended.is_none() || is_packed(found))
        && losses::is_gsm_noise(seen)
    {
        return Some(Garbling {
            codings: Some((PACKED.name(), GSM.name())),
            intended: restoring::packed_without_top_bits(seen),
            margin: score(seen).bits / 4,
            ..Garbling::new(Mistake::Packing, seen)
        });
    }
    found.map(undo_further)
}

/// The screen that nearly every sound text stops at.
pub(super) fn is_worth_a_search(text: &str) -> bool {
    let is_plain = |byte| matches!(byte, b' '..=b';' | b'=' | b'A'..=b'Z' | b'_' | b'a'..=b'z' | b'\n');
    // A question, a link or an address has one of these, and a name in brackets two.
    let mut others = text.bytes().filter(|&byte| !is_plain(byte));
    let first_others = [others.next(), others.next(), others.next()];
    if matches!(first_others, [None | Some(b'?' | b'@'), None, _] | [Some(b'['), Some(b']'), None])
        && !text.contains("?e")
    {
        return text.starts_with("050003")
            || (text.len() >= 8 && text.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b' '));
    }
    (text.len() <= SHORT_TEXT && !text.is_ascii())
        || score(text).is_odd
        || (text.contains('?') && losses::has_lost(text, false))
}

pub(super) fn search_text(seen: &str, is_suspect: bool) -> Option<Garbling> {
    if let Some(garbling) = header::shown_as_text(seen) {
        return Some(garbling);
    }
    if let Some(intended) = restoring::arabic_between_surrogates(seen) {
        return Some(Garbling {
            margin: 2 * CERTAIN_BITS,
            ..Garbling::of_pairing(UTF8, UCS2, intended, seen)
        });
    }
    let mut search = Search::new(seen, is_suspect);
    for &(read, writers) in PAIRINGS {
        if let Some(octets) = read.write(seen) {
            writers.iter().for_each(|&writer| search.undo_shown(writer, read, &octets));
        }
    }
    search
        .best
        .or_else(|| zeros::shown_as_text(seen, is_suspect))
        .or_else(|| losses::has_lost(seen, is_suspect).then(|| Garbling::new(Mistake::LostCharacters, seen)))
}

/// What was recovered may be garbled still.
pub(super) fn undo_further(mut garbling: Garbling) -> Garbling {
    for _ in 1..MOST_STEPS {
        let intended = garbling.intended.as_deref().filter(|intended| is_worth_a_search(intended));
        let Some(next) = intended.and_then(|intended| search_text(intended, false)) else { break };
        if next.intended.is_none() {
            break;
        }
        garbling.is_twice |= next.mistake == garbling.mistake;
        garbling.is_exact &= next.is_exact;
        garbling.intended = next.intended;
    }
    garbling
}

/// Most pairings give noise, and the first octets show that as well as all of them do.
fn is_hopeless(written: Coding, octets: &[u8]) -> bool {
    const SAMPLE: usize = 24;
    // These change a few characters, which may stand anywhere.
    if matches!(written, GSM | LATIN_1 | UTF8) || octets.len() < SAMPLE * 2 {
        return false;
    }
    written.read(&octets[..SAMPLE]).is_some_and(|start| score(&start).bits as usize > SAMPLE * 9)
}

pub(super) struct Search<'a> {
    seen: &'a str,
    seen_score: Score,
    is_suspect: bool,
    is_test_pattern: bool,
    pub best: Option<Garbling>,
}

impl<'a> Search<'a> {
    pub(super) fn new(seen: &'a str, is_suspect: bool) -> Self {
        Self {
            seen,
            seen_score: score(seen),
            is_suspect,
            is_test_pattern: losses::is_test_pattern(seen),
            best: None,
        }
    }

    /// Tries a pairing on the very octets that were sent. Returns whether it is the best so far.
    pub(super) fn undo(&mut self, (written, needed): Writer, read: Coding, octets: &[u8]) -> bool {
        if self.is_test_pattern || written == read || needed == FORWARD_ONLY || is_hopeless(written, octets) {
            return false;
        }
        let intended = written.read(octets);
        let Some(mut intended) = intended.filter(|intended| intended != self.seen) else { return false };
        if intended.starts_with('\u{FEFF}') {
            intended.remove(0);
        }
        let Some(margin) = self.margin((written, needed), read, octets, &intended) else { return false };
        if self.best.as_ref().is_some_and(|best| best.margin >= margin) {
            return false;
        }
        let mut garbling = Garbling { margin, ..Garbling::of_pairing(written, read, intended, self.seen) };
        garbling.is_exact &= !matches!(written, Coding::LowOctets(_)) && read != Coding::GsmWithoutTopBit;
        // Code pages are told apart by little more than how often their letters occur.
        garbling.is_certain =
            margin >= CERTAIN_BITS && !matches!(written, Coding::Page(_) | Coding::LowOctets(_));
        self.best = Some(garbling);
        true
    }

    /// The bits that a pairing gains beyond those that it needs.
    fn margin(&self, (written, needed): Writer, read: Coding, octets: &[u8], intended: &str) -> Option<u32> {
        let bits = score(intended).bits;
        let random_bits = u32::try_from(octets.len() * 8).ok()?;
        let mut needed = u32::from(needed) >> u32::from(self.is_suspect);
        let is_beyond_ascii =
            |character: char| !character.is_ascii() && character != char::REPLACEMENT_CHARACTER;
        // Binary data is unlikely in every coding, so a text must also be likelier than random octets.
        let most_bits = match (written, read) {
            // A few like characters read as a few like signs or digits.
            (_, UCS2 | UCS2_SWAPPED) if intended.bytes().all(|byte| byte < b'0') => return None,
            (_, Coding::Packed(_)) if intended.len() < 8 && intended.bytes().all(|byte| byte < b'A') => {
                return None;
            }
            (UTF8, _) if !octets.is_ascii() && str::from_utf8(octets).is_ok() => u32::MAX,
            // A word in a code page is a run of high octets.
            (Coding::Page(_) | Coding::Set(Charset::Cyrillic), _)
                if !octets.windows(2).any(|pair| pair[0].min(pair[1]) >= 0x80) =>
            {
                return None;
            }
            // Chance seldom gives valid UTF-8.
            (Coding::Page(_), _) if octets.len() > 8 && str::from_utf8(octets).is_ok() => return None,
            (UTF8 | Coding::Page(_), _) if !octets.is_ascii() && !intended.contains(is_beyond_ascii) => {
                return None;
            }
            // GSM has letters where Latin-1 has control codes, so a text with such a letter was GSM all along.
            (LATIN_1 | UTF8 | Coding::Windows1252, GSM | Coding::GsmWithoutTopBit)
                if intended.contains(|c: char| c < ' ' && !c.is_whitespace()) =>
            {
                return None;
            }
            (UTF8, _) if !octets.is_ascii() => {
                needed += 8;
                random_bits
            }
            (GSM | LATIN_1, GSM | LATIN_1) => random_bits + 8,
            // Any bits unpack to characters.
            (Coding::Packed(_), _) => (random_bits - random_bits / 16).saturating_sub(4),
            _ => random_bits - random_bits / 8 + 10,
        };
        let seen_bits = match read {
            // A one-time code or an id is as likely as any other of its length.
            Coding::HexDigits if self.seen.bytes().all(|byte| byte <= b'9') => random_bits / 6 * 5,
            Coding::HexDigits => random_bits,
            // Common Chinese characters make up words, which the score knows nothing of.
            UCS2 | UCS2_SWAPPED if !self.seen_score.is_odd => self.seen_score.bits / 4 * 3,
            _ => self.seen_score.bits,
        };
        seen_bits.checked_sub(bits.saturating_add(needed)).filter(|_| bits <= most_bits)
    }

    /// Tries a pairing on octets that were worked out from the text. Showing it may have lost some of their bits.
    fn undo_shown(&mut self, writer: Writer, read: Coding, octets: &[u8]) {
        // A third of GSM's characters are not ASCII, so noise without any is rare. Source code is not.
        let is_unlike_noise = matches!(read, Coding::Packed(_)) && self.seen.is_ascii();
        let writer = (writer.0, writer.1.saturating_add(if is_unlike_noise { 24 } else { 0 }));
        let is_best = match (writer.0, read) {
            (UTF8, Coding::GsmWithoutTopBit) => self.undo(writer, read, &restoring::with_top_bits(octets)),
            (UTF8, LATIN_1 | Coding::Windows1252 | Coding::Page(_)) => {
                self.undo(writer, read, &restoring::with_no_break_spaces(octets))
            }
            // A last octet that is left over is shown as U+FFFD.
            (_, UCS2 | UCS2_SWAPPED) if self.seen.ends_with(char::REPLACEMENT_CHARACTER) => {
                let is_best = self.undo(writer, read, &octets[..octets.len() - 2]);
                if let Some(intended) =
                    self.best.as_mut().and_then(|best| best.intended.as_mut()).filter(|_| is_best)
                {
                    intended.push(char::REPLACEMENT_CHARACTER);
                }
                return self.mark_inexact(is_best);
            }
            _ => self.undo(writer, read, octets),
        };
        if let (true, Coding::Packed(udh_octets)) = (is_best, read) {
            self.guess_unshown_bits(writer, read, octets, gsm::fill_bits(udh_octets.into()));
        }
    }

    /// A reader of packed text shows neither the fill bits nor those after its last whole septet.
    fn guess_unshown_bits(&mut self, writer: Writer, read: Coding, octets: &[u8], fill: usize) {
        let shown_of_last = (fill + GSM.write(self.seen).map_or(0, |septets| septets.len()) * 7) % 8;
        let is_packed = matches!(writer.0, Coding::Packed(_));
        if !is_packed && matches!(shown_of_last, 0 | 7) && fill == 0 {
            return;
        }
        for guess in 1..8u8 {
            let mut octets = octets.to_vec();
            if let [first, .., last] = &mut octets[..] {
                *first ^= guess & fill as u8;
                *last ^= if shown_of_last == 0 { 0 } else { guess >> 1 << shown_of_last };
            }
            self.undo(writer, read, &octets);
        }
        let intended = self.best.as_mut().and_then(|best| best.intended.as_mut());
        if let Some(intended) = intended.filter(|_| !is_packed && (1..5).contains(&shown_of_last)) {
            intended.pop();
            intended.push(char::REPLACEMENT_CHARACTER);
        }
        self.mark_inexact(true);
    }

    fn mark_inexact(&mut self, is_inexact: bool) {
        if let Some(best) = &mut self.best {
            best.is_exact &= !is_inexact;
        }
    }
}
