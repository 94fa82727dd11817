//! A text as the user data of its PDUs.

use super::count::writes_udh;
use super::limits::{MAX_PAYLOAD_OCTETS, MAX_SHORT_MESSAGE_OCTETS};
use super::{Charset, Concat, ConcatMode, Count, Error, Options, gsm, udh};

/// A text, encoded and split.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Split {
    /// Its size, and where its segments end.
    pub count: Count,
    /// The value that labels every part.
    pub data_coding: u8,
    /// What the octets are in. `None` for binary data.
    pub charset: Option<Charset>,
    /// One for each of `count.segments`.
    pub parts: Vec<Part>,
}

/// The user data of one PDU.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// For `short_message`, or for `message_payload` if [`Count::in_payload`] says so.
    pub user_data: Vec<u8>,
    /// How many of those octets are the UDH.
    pub udh_length: usize,
    /// For the SAR TLVs, if that is how the parts are numbered.
    pub sar: Option<Concat>,
}

impl Part {
    /// Whether `esm_class` needs its UDHI bit.
    pub fn has_udh(&self) -> bool {
        self.udh_length > 0
    }
}

/// Encodes and splits a text. Give each long message a new `reference`; an 8-bit UDH takes its low octet.
///
/// SMPP forbids SAR TLVs beside a UDH, so with a national table the parts are numbered in an 8-bit UDH.
pub fn split(text: &str, options: &Options, reference: u16) -> Result<Split, Error> {
    let count = super::count(text, options)?;
    let encoder = count.encoder(options);
    let total = u8::try_from(count.segments.len())
        .map_err(|_| Error::TooManyParts { parts: count.segments.len() })?;
    let has_udh = writes_udh(encoder, options, total > 1);
    let mut parts = Vec::with_capacity(total.into());
    for (index, segment) in (1..=total).zip(&count.segments) {
        let concat = (total > 1).then_some(Concat { reference, total, index });
        let (mut user_data, sar) = if has_udh {
            (udh::build(concat, options.concat == ConcatMode::Udh16, encoder.tables, options.ports), None)
        } else {
            (Vec::new(), concat)
        };
        let udh_length = user_data.len();
        let mut body = Vec::with_capacity(segment.units * 2);
        for piece in encoder.pieces(&text[segment.range.clone()]).flatten() {
            body.extend_from_slice(piece.code.octets());
        }
        user_data.extend(if encoder.is_packed() { gsm::pack(&body, udh_length) } else { body });
        let octets = user_data.len();
        if count.in_payload && octets > MAX_PAYLOAD_OCTETS {
            return Err(Error::PayloadTooLong { octets });
        } else if !count.in_payload && octets > MAX_SHORT_MESSAGE_OCTETS {
            return Err(Error::SegmentTooLarge { octets });
        }
        parts.push(Part { user_data, udh_length, sar });
    }
    Ok(Split { count, data_coding: encoder.data_coding(options), charset: encoder.charset, parts })
}
