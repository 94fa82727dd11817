//! How many segments a text takes, and where they end.

use std::ops::Range;

use unicode_segmentation::UnicodeSegmentation;

use super::encoder::{Encoder, Missing};
use super::gsm::{self, Tables};
use super::{ConcatMode, Encoding, Error, MAX_PAYLOAD_OCTETS, MAX_TEXT_BYTES, Options, SMS_OCTETS, udh};
use crate::hex;

/// The size of a text as it will be sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// The one chosen; never [`Encoding::Auto`].
    pub encoding: Encoding,
    /// The national tables in use.
    pub tables: Tables,
    /// Graphemes, which are what a reader calls characters. For binary data, octets.
    pub characters: usize,
    /// Septets, octets or UTF-16 code units, by encoding.
    pub units: usize,
    /// The units that a segment of this message can hold.
    pub capacity: usize,
    /// The units left in the last segment.
    pub remaining: usize,
    /// One for each PDU. An empty text has one too.
    pub segments: Vec<Segment>,
    /// The SMS that reach the phone, and are billed. This is more than `segments` when the SMSC is left
    /// to split a `message_payload`.
    pub sms_count: usize,
    /// Whether the text goes in `message_payload`.
    pub in_payload: bool,
}

impl Count {
    /// The encoder that was chosen. `options` are those that the text was counted with.
    pub fn encoder(&self, options: &Options) -> Encoder {
        Encoder::new(self.encoding, options).with_tables(self.tables)
    }

    /// Counts the room in `message_payload` from a provider's own limit.
    pub(crate) fn limit_payload(&mut self, most_octets: usize, options: &Options) {
        if self.in_payload {
            let encoder = self.encoder(options);
            let room = most_octets.min(MAX_PAYLOAD_OCTETS).saturating_sub(udh_octets(encoder, 0));
            self.capacity = units_in(room, encoder, false);
            self.remaining = self.capacity.saturating_sub(self.units);
        }
    }
}

/// The share of the text that goes in one PDU.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// Its bytes in the text as typed.
    pub range: Range<usize>,
    /// Septets, octets or UTF-16 code units, as in [`Count::units`].
    pub units: usize,
}

/// Chooses the encoding and finds the segments. None splits an escape pair or a surrogate pair.
///
/// It goes on counting past 255 segments, which [`split`](super::split) refuses.
pub fn count(text: &str, options: &Options) -> Result<Count, Error> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(Error::TextTooLong { bytes: text.len() });
    }
    if let Some(size) = [options.single_size, options.part_size].into_iter().flatten().find(|&size| size < 2)
    {
        return Err(Error::SegmentTooSmall { size });
    }
    let (encoder, units) = choose_encoder(text, options)?;
    let whole = || vec![Segment { range: 0..text.len(), units }];
    let port_octets = options.ports.map_or(0, |_| udh::PORTS_16_OCTETS);
    let single =
        Capacity::new(encoder, port_octets, writes_udh(encoder, options, false), options.single_size);
    let (mut capacity, mut segments) = (single.units, whole());
    if !single.holds(units, encoder.is_packed() && ends_with_cr(text, encoder)) {
        // With SAR TLVs or a payload the SMSC adds the UDH, and needs the same room for it.
        let element_octets =
            port_octets + udh::CONCAT_8_OCTETS + usize::from(options.concat == ConcatMode::Udh16);
        // The SMSC packs the parts of a payload after a UDH of its own.
        let has_udh = writes_udh(encoder, options, true) || options.concat == ConcatMode::Payload;
        let mut part = Capacity::new(encoder, element_octets, has_udh, options.part_size);
        if options.single_size.is_some() {
            // A part cannot hold more than a lone segment, and by default loses as much to its UDH as ever.
            let header_units = sms_units(encoder, port_octets) - sms_units(encoder, element_octets);
            let taken = if options.part_size.is_some() { 0 } else { header_units };
            part.units = part.units.min(single.units.saturating_sub(taken)).max(2);
        }
        (capacity, segments) = (part.units, divide(text, encoder, part));
    }
    let sms_count = segments.len();
    let in_payload = options.concat == ConcatMode::Payload && sms_count > 1;
    if in_payload {
        (capacity, segments) =
            (units_in(MAX_PAYLOAD_OCTETS - udh_octets(encoder, 0), encoder, false), whole());
    }
    let Encoder { encoding, tables, .. } = encoder;
    let characters = if encoding == Encoding::Binary { units } else { graphemes(text) };
    let remaining = capacity.saturating_sub(segments.last().map_or(0, |last| last.units));
    Ok(Count { encoding, tables, characters, units, capacity, remaining, segments, sms_count, in_payload })
}

/// The encoder, and the units that the text takes with it.
fn choose_encoder(text: &str, options: &Options) -> Result<(Encoder, usize), Error> {
    let measure = |encoder: Encoder| {
        let units = encoder.pieces(text).try_fold(0, |units, piece| Ok(units + piece?.code.units()));
        units.map(|units| (encoder, units))
    };
    let asked = Encoder::new(options.encoding, options);
    let has_tables = asked.tables != Tables::DEFAULT;
    if asked.tables.locking.is_some_and(|language| !language.has_locking_table()) {
        return Err(Error::NoLockingTable);
    } else if has_tables && asked.is_converted() {
        return Err(Error::TablesNeedGsm { alphabet: options.default_alphabet.label() });
    } else if asked.encoding == Encoding::Binary {
        hex::decode(text)?;
    }
    let mut measured: Result<_, Missing> = measure(asked);
    if options.encoding == Encoding::Auto {
        if has_tables {
            let without_tables = Options { locking_shift: None, single_shift: None, ..*options };
            measured = measured.or_else(|_| measure(Encoder::new(Encoding::Gsm7, &without_tables)));
        }
        measured = measured.or_else(|_| measure(Encoder::new(Encoding::Ucs2, options)));
    }
    measured.map_err(|Missing { character, offset }| Error::MissingCharacter {
        character,
        position: graphemes(&text[..offset + character.len_utf8()]),
        offset,
        alphabet: asked.alphabet_without(character),
    })
}

/// The space for text in one segment.
#[derive(Clone, Copy)]
struct Capacity {
    units: usize,
    /// The octets of UDH before the text, if it is packed.
    packed_after: Option<usize>,
}

impl Capacity {
    /// The elements take room over the air even where the PDU has no UDH.
    fn new(encoder: Encoder, element_octets: usize, has_udh: bool, size: Option<u16>) -> Self {
        let units = size.map_or_else(|| sms_units(encoder, element_octets), usize::from);
        let udh_octets = if has_udh { udh_octets(encoder, element_octets) } else { 0 };
        Self { units, packed_after: encoder.is_packed().then_some(udh_octets) }
    }

    /// Packing doubles a final CR that ends on an octet, and the second one needs room too.
    fn holds(self, units: usize, ends_with_cr: bool) -> bool {
        let doubled = ends_with_cr && self.packed_after.is_some_and(|udh| gsm::ends_on_octet(units, udh));
        units + usize::from(doubled) <= self.units
    }
}

/// Whether the PDUs have a UDH. If so, it holds all that could be TLVs too (SMPP 3.4, section 5.2.12).
pub(super) fn writes_udh(encoder: Encoder, options: &Options, has_parts: bool) -> bool {
    encoder.tables != Tables::DEFAULT
        || (has_parts && matches!(options.concat, ConcatMode::Udh8 | ConcatMode::Udh16))
}

/// The units that one SMS holds beside these elements and the encoder's own.
fn sms_units(encoder: Encoder, element_octets: usize) -> usize {
    units_in(SMS_OCTETS - udh_octets(encoder, element_octets), encoder, true)
}

fn udh_octets(encoder: Encoder, element_octets: usize) -> usize {
    let shifts = [encoder.tables.locking, encoder.tables.single].into_iter().flatten().count();
    match element_octets + shifts * 3 {
        0 => 0,
        elements => elements + 1,
    }
}

/// Over the air, GSM 7-bit is always packed.
fn units_in(octets: usize, encoder: Encoder, over_the_air: bool) -> usize {
    match encoder.encoding {
        Encoding::Gsm7 if over_the_air || encoder.is_packed() => octets * 8 / 7,
        Encoding::Ucs2 => octets / 2,
        _ => octets,
    }
}

fn ends_with_cr(text: &str, encoder: Encoder) -> bool {
    encoder.pieces(text).flatten().last().is_some_and(|piece| piece.code.octets() == b"\r")
}

fn divide(text: &str, encoder: Encoder, capacity: Capacity) -> Vec<Segment> {
    let mut segments = Vec::new();
    let (mut start, mut units) = (0, 0);
    for piece in encoder.pieces(text).flatten() {
        let is_cr = capacity.packed_after.is_some() && piece.code.octets() == b"\r";
        if units > 0 && !capacity.holds(units + piece.code.units(), is_cr) {
            segments.push(Segment { range: start..piece.range.start, units });
            (start, units) = (piece.range.start, 0);
        }
        units += piece.code.units();
    }
    segments.push(Segment { range: start..text.len(), units });
    segments
}

/// Segmentation is slow, and most texts have no character that joins its neighbour, CR LF apart.
fn graphemes(text: &str) -> usize {
    let (mut count, mut previous) = (0, '\0');
    for character in text.chars() {
        if !stands_alone(character) {
            return text.graphemes(true).count();
        }
        count += usize::from((previous, character) != ('\r', '\n'));
        previous = character;
    }
    count
}

/// Latin, Greek, Cyrillic, punctuation, currency signs and the common Han characters.
fn stands_alone(character: char) -> bool {
    matches!(u32::from(character), 0..=0x2FF | 0x370..=0x482 | 0x2010..=0x2027 | 0x20A0..=0x20C0 | 0x4E00..=0x9FFF)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcut_counts_as_segmentation_does() {
        for character in ('\0'..='\u{FFFF}').filter(|&character| stands_alone(character)) {
            let text = String::from_iter(['a', character, character, 'a', '\r', character, '\n']);
            assert_eq!(graphemes(&text), text.graphemes(true).count(), "{character:?}");
        }
    }
}
