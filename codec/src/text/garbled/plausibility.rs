//! How unlikely it is that someone wrote a text, in any language.

use super::characters::{EAST_ASIAN, GREEK, Kind, LATIN, classify};

/// A character this rare in its place makes a text worth a search.
const ODD_BITS: u32 = 14;

#[derive(Clone, Copy)]
pub(super) struct Score {
    /// Each bit more is half as likely.
    pub bits: u32,
    /// Whether anything in the text is out of the ordinary.
    pub is_odd: bool,
}

/// What came before a character.
struct Context {
    /// The last character first.
    characters: [char; 2],
    kinds: [Kind; 2],
    /// One bit for each script that was used.
    scripts: u64,
    accents_in_a_row: u32,
    open_brackets: u32,
    has_at_sign: bool,
    bars: u32,
}

pub(super) fn score(text: &str) -> Score {
    // A part of a long message may begin or end inside a character.
    let whole = text.trim_matches(char::REPLACEMENT_CHARACTER);
    let cut_bits = u32::try_from((text.len() - whole.len()) * 4).unwrap_or(u32::MAX);
    let mut score = Score { bits: cut_bits, is_odd: cut_bits > 24 };
    let mut context = Context {
        characters: [' '; 2],
        kinds: [Kind::Space; 2],
        scripts: 1 << LATIN,
        accents_in_a_row: 0,
        open_brackets: 0,
        has_at_sign: false,
        bars: 0,
    };
    for character in whole.chars() {
        let (kind, bits) = classify(character);
        let (usual, odd) = context.surprise(character, kind);
        let closes = matches!(character, ']' | '}' | '>') && context.open_brackets > 0;
        context.bars += u32::from(character == '|');
        // A bar that parts two fields parts more.
        let is_expected = closes || (character == '|' && context.bars > 1);
        // As in a masked password or a ruled line.
        let is_expected = is_expected
            || (matches!(character, '*' | '-' | '=' | '#' | '.') && context.characters == [character; 2]);
        let is_doubled = kind == Kind::Lower(EAST_ASIAN) && character == context.characters[0] && bits <= 12;
        let bits = if is_expected { 0 } else { u32::from(if is_doubled { 5 } else { bits }) + usual + odd };
        score.bits = score.bits.saturating_add(bits);
        score.is_odd |= odd > 0 || bits >= ODD_BITS + usual;
        context.open_brackets -= u32::from(closes);
        context.open_brackets += u32::from(matches!(character, '[' | '{' | '<'));
        context.characters = [character, context.characters[0]];
        context.kinds = [kind, context.kinds[0]];
    }
    // Words take about 5 bits a character, and a random mix of GSM's characters 9.
    let is_within_gsm = context.scripts & !(1 << LATIN | 1 << GREEK) == 0;
    score.is_odd |= is_within_gsm && score.bits as usize > whole.chars().count() * 7 + 4;
    score.bits -= 3 * u32::from(whole.ends_with(['.', '!', '?']));
    score
}

impl Context {
    /// The bits that a character costs beyond its own, for standing here: those that sound texts often pay, and
    /// those that they seldom do.
    fn surprise(&mut self, character: char, kind: Kind) -> (u32, u32) {
        let ([last, second_last], [last_kind, second_last_kind]) = (self.characters, self.kinds);
        let is_accented = !character.is_ascii() && matches!(kind, Kind::Lower(LATIN) | Kind::Upper(LATIN));
        self.accents_in_a_row = if is_accented { self.accents_in_a_row + 1 } else { 0 };
        let (Kind::Lower(script) | Kind::Upper(script)) = kind else {
            return self.surprise_of_other(character, kind);
        };
        let (mut usual, mut odd) = (0, if self.accents_in_a_row > 2 { 4 } else { 0 });
        if self.scripts >> script & 1 == 0 {
            usual += 8;
            odd += if self.scripts == 1 << LATIN { 0 } else { 6 };
            self.scripts |= 1 << script;
        }
        let is_upper = kind == Kind::Upper(script);
        let splits_word = is_spaced_letter(second_last_kind) && script != EAST_ASIAN;
        match last_kind {
            // GSM writes Greek in capitals, with Latin ones for those that look alike.
            Kind::Upper(other) if is_upper && other.min(script) == LATIN && other.max(script) == GREEK => {
                usual += 1
            }
            Kind::Lower(other) | Kind::Upper(other) if other != script => {
                if other.min(script) == LATIN && other.max(script) == EAST_ASIAN {
                    usual += 3;
                } else {
                    odd += 7;
                }
            }
            // UTF-8 in Windows-1252, whose second octet may be a letter too.
            _ if matches!(last, 'Â'..='Å') && "ŒœŠšŸŽžƒ".contains(character) => odd += 7,
            _ if last == '§' => odd += 6,
            Kind::Lower(_) if is_upper && character.is_ascii() && last.is_ascii() => usual += 6,
            Kind::Lower(_) if is_upper => odd += 7,
            Kind::Upper(_) if !is_upper && second_last_kind == last_kind => usual += 5,
            Kind::Lower(_) | Kind::Upper(_) => {
                let are_alike = is_vowel(character) == is_vowel(last);
                usual += u32::from(character.is_ascii() && last.is_ascii() && are_alike);
            }
            Kind::Digit if script != EAST_ASIAN => usual += 3,
            Kind::Sign if splits_word => odd += 5,
            // In GSM's place for "Ü", "ä", "ö", "ñ" and "ü".
            Kind::Sign if matches!(last, '^' | '|' | '}' | '~') && script == LATIN => odd += 1,
            Kind::Punctuation if splits_word || (last == '?' && second_last.is_ascii_digit()) => usual += 3,
            _ => usual += if is_upper { 2 } else { 0 },
        }
        (usual, odd)
    }

    fn surprise_of_other(&mut self, character: char, kind: Kind) -> (u32, u32) {
        let ([last, _], [last_kind, second_last_kind]) = (self.characters, self.kinds);
        let follows_word = is_spaced_letter(last_kind) || last_kind == Kind::Digit;
        let follows_stray_capital = matches!((second_last_kind, last_kind), (Kind::Lower(_), Kind::Upper(_)));
        let is_second_at_sign = character == '@' && std::mem::replace(&mut self.has_at_sign, true);
        match (character, kind) {
            ('¡' | '¿' | '§', _) if follows_word => (0, 8),
            // How UTF-8 looks in a code page: a letter for the first octet, and signs for the others.
            ('\u{80}'.., Kind::Sign | Kind::Space | Kind::Joiner) if matches!(last, 'Â'..='ß' | 'â') => {
                (0, 5)
            }
            (_, Kind::Space) if last == 'Ã' => (0, 6),
            (_, Kind::Punctuation | Kind::Sign) if follows_stray_capital => (0, 2),
            ('<' | '>' | '{'..='~', _) if follows_word => (0, 1),
            ('(' | '<' | '>', _) if last == '?' => (0, 1),
            _ if is_second_at_sign => (0, 2),
            (_, Kind::Digit) if is_spaced_letter(last_kind) => (3, 0),
            _ => (0, 0),
        }
    }
}

/// A letter of a script that puts spaces between words.
fn is_spaced_letter(kind: Kind) -> bool {
    matches!(kind, Kind::Lower(script) | Kind::Upper(script) if script != EAST_ASIAN)
}

fn is_vowel(character: char) -> bool {
    matches!(character.to_ascii_lowercase(), 'a' | 'e' | 'i' | 'o' | 'u' | 'y')
}
