//! Why a text takes as many segments as it does.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::lookalikes::{Lookalikes, changed_part};
use crate::text::encoder::Encoder;
use crate::text::names::{self, Named};
use crate::text::{self, Count, Encoding, Error, Options};

const MAX_COSTS: usize = 8;
/// With more than this, and most of the text, it is the language that needs UCS-2, not a stray character.
const MANY_CHARACTERS: usize = 10;

/// What is special about a character. The gravest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MarkKind {
    /// The chosen alphabet lacks it.
    Missing,
    ForcesUcs2,
    /// An escape pair or a surrogate pair.
    TwoUnits,
    /// It is sent, and cannot be seen.
    Invisible,
}

/// A place in the text to point out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mark {
    /// The bytes of the whole grapheme, so that marking it does not break it apart.
    pub range: Range<usize>,
    pub character: char,
    pub kind: MarkKind,
}

/// What one character does to the count, wherever it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    pub character: char,
    pub kind: MarkKind,
    pub occurrences: usize,
    pub sentence: String,
    /// Whether the text would take fewer segments without the characters of its kind.
    pub adds_segments: bool,
    /// What [`replace_lookalikes`](super::replace_lookalikes) would put there. Empty means removal.
    pub replacement: Option<String>,
}

/// The characters of a text that deserve a word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// In the order of the text.
    pub marks: Vec<Mark>,
    /// The gravest first, and eight at most.
    pub costs: Vec<Cost>,
    /// Set for a text in another script, whose letters are then not marked one by one.
    pub summary: Option<String>,
}

/// Marks the characters that cost extra, and says what they cost.
///
/// ```
/// use smpp_workbench::{compose::explain, text::Options};
///
/// let text = format!("It’s {}", "a".repeat(150));
/// assert_eq!(
///     explain(&text, &Options::default()).costs[0].sentence,
///     "’ (right single quotation mark) is not in the GSM alphabet. It makes this 3 segments instead of 1."
/// );
/// ```
pub fn explain(text: &str, options: &Options) -> Explanation {
    let count = match text::count(text, options) {
        Ok(count) if count.encoding != Encoding::Binary => Some(count),
        Err(Error::MissingCharacter { .. }) => None,
        _ => return Explanation::default(),
    };
    let explainer = Explainer::new(text, options, count);
    let mut marks = explainer.marks(explainer.lacking_kind());
    let forcing = Effect::of(MarkKind::ForcesUcs2, &marks, &explainer);
    let summary = explainer.summary(&marks, &forcing);
    if summary.is_some() {
        marks = explainer.marks(None);
    }
    let two_units = Effect::of(MarkKind::TwoUnits, &marks, &explainer);
    let mut costs: Vec<Cost> = Vec::new();
    for kind in [MarkKind::Missing, MarkKind::ForcesUcs2, MarkKind::TwoUnits, MarkKind::Invisible] {
        let effect = if kind == MarkKind::TwoUnits { &two_units } else { &forcing };
        for mark in marks.iter().filter(|mark| mark.kind == kind) {
            if let Some(cost) = costs.iter_mut().find(|cost| cost.character == mark.character) {
                cost.occurrences += 1;
            } else if costs.len() < MAX_COSTS {
                costs.push(explainer.cost(mark, effect));
            }
        }
    }
    Explanation { marks, costs, summary }
}

/// What all the characters of one kind do together.
#[derive(Default)]
struct Effect {
    /// The segments with them, and the fewer without.
    segments: Option<(usize, usize)>,
    is_of_several_characters: bool,
}

impl Effect {
    fn of(kind: MarkKind, marks: &[Mark], explainer: &Explainer) -> Self {
        let of_kind = || marks.iter().filter(|mark| mark.kind == kind);
        let (Some(first), Some(count)) = (of_kind().next(), &explainer.count) else {
            return Self::default();
        };
        let (mut plain, mut end) = (String::new(), 0);
        for mark in of_kind() {
            let lookalike = (kind == MarkKind::ForcesUcs2).then(|| explainer.lookalike(mark)).flatten();
            plain.extend([&explainer.text[end..mark.range.start], lookalike.as_deref().unwrap_or("x")]);
            end = mark.range.end;
        }
        plain.push_str(&explainer.text[end..]);
        let without = text::count(&plain, explainer.options).map_or(count.sms_count, |plain| plain.sms_count);
        Self {
            segments: (without < count.sms_count).then_some((count.sms_count, without)),
            is_of_several_characters: of_kind().any(|mark| mark.character != first.character),
        }
    }

    fn sentence(&self) -> Option<String> {
        let (with, without) = self.segments?;
        let subject = if self.is_of_several_characters { "With the others like it, it" } else { "It" };
        Some(format!("{subject} makes this {with} segments instead of {without}."))
    }
}

struct Explainer<'a> {
    text: &'a str,
    options: &'a Options,
    /// `None` if the chosen alphabet lacks a character.
    count: Option<Count>,
    /// The encoder that the text is sent with.
    used: Encoder,
    /// The encoder that was tried first.
    asked: Encoder,
    lookalikes: Lookalikes,
}

impl<'a> Explainer<'a> {
    fn new(text: &'a str, options: &'a Options, count: Option<Count>) -> Self {
        let asked = Encoder::new(options.encoding, options);
        let used = count.as_ref().map_or(asked, |count| Encoder::of(count, options));
        Self { text, options, count, used, asked, lookalikes: Lookalikes::new(text, options) }
    }

    /// What it means if the alphabet that was tried first lacks a character.
    fn lacking_kind(&self) -> Option<MarkKind> {
        match self.count {
            None => Some(MarkKind::Missing),
            Some(_) => (self.used.encoding != self.asked.encoding).then_some(MarkKind::ForcesUcs2),
        }
    }

    fn marks(&self, lacking: Option<MarkKind>) -> Vec<Mark> {
        let takes_two = |&character: &char| self.used.encode(character).is_some_and(|code| code.units() == 2);
        let is_hidden =
            |&character: &char| names::is_invisible(character) && !matches!(character, '\r' | '\n');
        let mark = |(start, grapheme): (usize, &str)| {
            let (character, kind) = lacking
                .and_then(|kind| Some((self.lookalikes.first_lacking(grapheme)?, kind)))
                .or_else(|| Some((grapheme.chars().find(takes_two)?, MarkKind::TwoUnits)))
                .or_else(|| Some((grapheme.chars().find(is_hidden)?, MarkKind::Invisible)))?;
            Some(Mark { range: start..start + grapheme.len(), character, kind })
        };
        self.text.grapheme_indices(true).filter_map(mark).collect()
    }

    fn lookalike(&self, mark: &Mark) -> Option<String> {
        self.lookalikes.of(&self.text[mark.range.clone()])
    }

    fn summary(&self, marks: &[Mark], effect: &Effect) -> Option<String> {
        let characters = self.count.as_ref()?.characters;
        let is_letter = |mark: &&Mark| mark.kind == MarkKind::ForcesUcs2 && mark.character.is_alphabetic();
        let letters = marks.iter().filter(is_letter).count();
        if letters <= MANY_CHARACTERS || letters * 2 <= characters {
            return None;
        }
        let cost = match effect.segments {
            Some((with, without)) => format!("That makes it {with} segments instead of {without}."),
            None => "A segment holds 70 characters instead of 160.".into(),
        };
        Some(format!("Most of this text is not in the GSM alphabet, so it goes as UCS-2. {cost}"))
    }

    fn cost(&self, mark: &Mark, effect: &Effect) -> Cost {
        let Mark { character, kind, .. } = *mark;
        let (name, alphabet) = (Named(character), self.asked.alphabet_without(character));
        let segments =
            effect.sentence().filter(|_| matches!(kind, MarkKind::ForcesUcs2 | MarkKind::TwoUnits));
        let sentence = match (kind, &segments) {
            (MarkKind::Missing, _) => {
                format!("{name} is not in {alphabet}, so the text cannot be sent in it.")
            }
            (MarkKind::ForcesUcs2, Some(segments)) => format!("{name} is not in {alphabet}. {segments}"),
            (MarkKind::ForcesUcs2, None) => {
                format!(
                    "{name} is not in {alphabet}. The text goes as UCS-2, with 70 characters to a segment."
                )
            }
            (MarkKind::TwoUnits, Some(segments)) => format!("{name} counts as two characters. {segments}"),
            (MarkKind::TwoUnits, None) => format!("{name} counts as two characters."),
            (MarkKind::Invisible, _) => format!("{name} cannot be seen, and is sent and counted."),
        };
        let replacement = matches!(kind, MarkKind::Missing | MarkKind::ForcesUcs2)
            .then(|| self.lookalike(mark))
            .flatten()
            .map(|plain| changed_part(&self.text[mark.range.clone()], &plain).into());
        Cost { character, kind, occurrences: 1, sentence, adds_segments: segments.is_some(), replacement }
    }
}
