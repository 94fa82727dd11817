//! Eight septets in seven octets (3GPP TS 23.038, section 6.1.2).
//!
//! SMPP gives a length in octets, so seven spare bits would read as one more character, "@". The
//! padding rule of section 6.1.2.3.1 settles that with a CR.

const CR: u8 = 0x0D;

/// The zero bits that follow a UDH of `udh_octets`, so that the text starts on a septet boundary.
pub fn fill_bits(udh_octets: usize) -> usize {
    (7 - udh_octets % 7) % 7
}

/// Whether the last of `septets` ends exactly where an octet ends.
pub(crate) fn ends_on_octet(septets: usize, udh_octets: usize) -> bool {
    (fill_bits(udh_octets) + septets * 7).is_multiple_of(8)
}

/// Whether the bits after the last whole septet are 0, as they are in packed text.
pub(crate) fn has_clear_spare_bits(octets: &[u8], udh_octets: usize) -> bool {
    let spare = (octets.len() * 8).saturating_sub(fill_bits(udh_octets)) % 7;
    octets.last().is_none_or(|last| last.leading_zeros() as usize >= spare)
}

/// Packs the septets that follow a UDH of `udh_octets`, which is 0 when there is none.
///
/// Seven spare bits are filled with a CR, which [`unpack`] drops. A real CR in that place is doubled.
///
/// ```
/// use smpp_workbench::{hex, text::gsm};
///
/// assert_eq!(hex::encode(&gsm::pack(b"hellohello", 0)), "e8329bfd4697d9ec37");
/// ```
pub fn pack(septets: &[u8], udh_octets: usize) -> Vec<u8> {
    let padded = ends_on_octet(septets.len() + 1, udh_octets)
        || (septets.last() == Some(&CR) && ends_on_octet(septets.len(), udh_octets));
    let mut octets = Vec::with_capacity(septets.len() + 1);
    let (mut pending, mut bits) = (0u16, fill_bits(udh_octets));
    for septet in septets.iter().copied().chain(padded.then_some(CR)) {
        pending |= u16::from(septet & 0x7F) << bits;
        bits += 7;
        if bits >= 8 {
            octets.push(pending as u8);
            pending >>= 8;
            bits -= 8;
        }
    }
    if bits > 0 {
        octets.push(pending as u8);
    }
    octets
}

/// The septets in the `octets` that follow a UDH of `udh_octets`, without fill bits and padding.
pub fn unpack(octets: &[u8], udh_octets: usize) -> Vec<u8> {
    let fill = fill_bits(udh_octets);
    let octet = |index: usize| octets.get(index).copied().unwrap_or(0);
    let count = (octets.len() * 8).saturating_sub(fill) / 7;
    let mut septets: Vec<u8> = (0..count)
        .map(|index| fill + index * 7)
        .map(|bit| (u16::from_le_bytes([octet(bit / 8), octet(bit / 8 + 1)]) >> (bit % 8)) as u8 & 0x7F)
        .collect();
    let padded = septets.ends_with(&[CR]) && ends_on_octet(count, udh_octets);
    let doubled = septets.ends_with(&[CR, CR]) && ends_on_octet(count - 1, udh_octets);
    if padded || doubled {
        septets.pop();
    }
    septets
}
