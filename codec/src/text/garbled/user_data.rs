//! Garbling in a PDU, where the octets and their label are both known.

use super::codings::{Coding, PACKED, PACKED_WITH_FILL};
use super::search::{Search, is_worth_a_search, search_text, undo_further};
use super::{Garbling, Mistake, header, pairings};
use crate::text::udh::Udh;
use crate::text::{self, Charset, DefaultAlphabet, Reading, gsm};

impl Garbling {
    /// Examines a `short_message` or a `message_payload`, as [`read`](text::read) reads it. Binary data gets `None`.
    pub fn of_user_data(
        user_data: &[u8],
        data_coding: u8,
        has_udh: bool,
        default: DefaultAlphabet,
    ) -> Option<Self> {
        let reading = text::read(user_data, data_coding, has_udh, default);
        let seen = reading.text.as_deref()?;
        if !has_udh && Udh::detect(user_data).is_some() {
            let intended = text::read(user_data, data_coding, true, default);
            return Some(undo_further(Self {
                is_exact: intended.invalid_at.is_none(),
                intended: intended.text,
                is_certain: true,
                is_mislabelled: true,
                ..Self::new(Mistake::Udh, seen)
            }));
        }
        if !Self::may_be_in(&reading) {
            return None;
        }
        let body = user_data.get(reading.body_start..)?;
        let read = Coding::of(reading.charset?, reading.body_start);
        let own_packing = Coding::of(Charset::Gsm7Packed, reading.body_start);
        let has_fill = gsm::fill_bits(reading.body_start) > 0;
        let mut search = Search::new(seen, false);
        // Hex digits happen to read as rare characters in other codings.
        let is_hex = seen.bytes().all(|byte| byte.is_ascii_hexdigit());
        let in_hex = is_hex.then(|| search_text(seen, false)).flatten();
        if let Some(garbling) = in_hex.filter(|garbling| garbling.mistake == Mistake::HexDigits) {
            return Some(undo_further(garbling));
        }
        for &(written, needed) in pairings::writers(read) {
            let written = if written == PACKED_WITH_FILL && has_fill { own_packing } else { written };
            // Text with the wrong fill bits is garbled even for a reader that unpacks it.
            let misses_fill = written == if has_fill { PACKED } else { PACKED_WITH_FILL };
            search.undo((written, needed), if misses_fill { own_packing } else { read }, body);
        }
        let mislabelled = search.best.map(|garbling| Self { is_mislabelled: true, ..garbling });
        // U+FFFD for an invalid octet is not a character that the sender lost.
        let garbled_before = || reading.invalid_at.is_none().then(|| search_text(seen, false)).flatten();
        header::shown_as_text(seen).or(mislabelled).or_else(garbled_before).map(undo_further)
    }

    /// A quick look, which is false for nearly every sound text.
    pub(crate) fn may_be_in(reading: &Reading) -> bool {
        // What goes to an application's port or to the SIM is data, whatever its label.
        let is_data = |udh: Udh| udh.ports().is_some() || udh.elements().any(|element| element.id >= 0x70);
        // Packed letters that are read one bit late are largely digits, which the screen would pass.
        let has_many_digits = |text: &str| {
            reading.charset == Some(Charset::Gsm7Packed)
                && text.bytes().filter(u8::is_ascii_digit).count() * 5 > text.len()
        };
        reading.text.as_deref().is_some_and(|text| is_worth_a_search(text) || has_many_digits(text))
            && !reading.udh.is_some_and(is_data)
    }

    /// The intended text in a set, to follow a UDH of `udh_octets`. `None` unless all of it is known, and fits the set.
    pub(crate) fn rewritten(&self, charset: Charset, udh_octets: usize) -> Option<Vec<u8>> {
        Coding::of(charset, udh_octets).write(self.intended.as_deref().filter(|_| self.is_exact)?)
    }
}
