use proptest::collection::vec;
use proptest::prelude::*;
use smpp_workbench::hex;
use smpp_workbench::text::udh::Udh;
use smpp_workbench::text::*;

use crate::strategies::{seeded, text_and_options, with_line_endings};

/// What a part takes over the air, where GSM 7-bit is packed and SAR TLVs have become a UDH.
fn bits_over_the_air(part: &Part, units: usize, encoding: Encoding) -> usize {
    let udh = if part.sar.is_some() { part.udh_length.max(1) + 5 } else { part.udh_length };
    match encoding {
        Encoding::Gsm7 => (udh * 8).next_multiple_of(7) + units * 7,
        Encoding::Ucs2 => udh * 8 + units * 16,
        _ => udh * 8 + units * 8,
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_part_fits_and_the_parts_join_to_the_text((text, options) in text_and_options(), reference: u16) {
        let split = split(&text, &options, reference).unwrap();
        let total = split.parts.len();
        let mut end = 0;
        for (index, (part, segment)) in split.parts.iter().zip(&split.count.segments).enumerate() {
            prop_assert_eq!(segment.range.start, end);
            end = segment.range.end;
            if !split.count.in_payload {
                prop_assert!(bits_over_the_air(part, segment.units, split.count.encoding) <= 140 * 8);
                prop_assert!(split.charset != Some(Charset::Gsm7Packed) || part.user_data.len() <= 140);
                prop_assert!(index + 1 == total || segment.units + 2 >= split.count.capacity);
            }

            // ISO 8859-15 alone has no data_coding to be read by.
            let reading = match split.count.encoding {
                Encoding::Latin9 => read_as(&part.user_data, split.charset, part.has_udh()),
                _ => read(&part.user_data, split.data_coding, part.has_udh(), options.default_alphabet),
            };
            prop_assert_eq!((reading.body_start, reading.invalid_at), (part.udh_length, None));
            let typed = &text[segment.range.clone()];
            if let Some(arrived) = reading.text {
                let sent = with_line_endings(typed, options.line_ending);
                // TS 23.038 packs a final CR CR on an octet boundary as it packs one CR, and equates the two.
                let is_one_cr_short = split.charset == Some(Charset::Gsm7Packed)
                    && sent.ends_with("\r\r")
                    && (part.udh_length * 8).div_ceil(7).wrapping_add(segment.units) % 8 == 1;
                prop_assert_eq!(arrived, &sent[..sent.len() - usize::from(is_one_cr_short)]);
            } else {
                prop_assert_eq!(&part.user_data[part.udh_length..], hex::decode(typed).unwrap());
            }

            prop_assert!(!(part.has_udh() && part.sar.is_some()));
            let is_wide = options.concat == ConcatMode::Udh16 || part.sar.is_some();
            let reference = if is_wide { reference } else { reference & 0xFF };
            let place = (total > 1).then_some(Concat { reference, total: total as u8, index: index as u8 + 1 });
            prop_assert_eq!(part.sar.or(reading.udh.and_then(Udh::concat)), place);
        }
        prop_assert_eq!(end, text.len());
        prop_assert_eq!(split.count.segments.iter().map(|segment| segment.units).sum::<usize>(), split.count.units);
    }

    #[test]
    fn any_text_can_be_sent_by_default(text in any::<String>()) {
        let split = split(&text, &Options::default(), 0).unwrap();
        let parts = split.parts.iter().map(|part| read_likely(&part.user_data, split.data_coding, part.has_udh()));
        prop_assert_eq!(parts.map(|reading| reading.text.unwrap()).collect::<String>(), text);
    }

    #[test]
    fn any_octets_can_be_read(
        octets in vec(prop_oneof![0..9u8, any::<u8>()], 0..40),
        data_coding in prop_oneof![0..16u8, any::<u8>()],
        has_udh: bool,
    ) {
        let all = readings(&octets, data_coding, has_udh);
        prop_assert_eq!(&all[0], &read_likely(&octets, data_coding, has_udh));
        for reading in all {
            prop_assert!(reading.body_start <= octets.len());
            prop_assert!(reading.invalid_at.is_none_or(|offset| offset < octets.len()));
        }
        let udh = Udh::parse(&octets);
        let elements: Vec<u8> = udh.elements().flat_map(|element| element.raw).copied().collect();
        prop_assert_eq!(elements, udh.bytes().get(1..).unwrap_or_default());
        prop_assert!(udh.faults().all(|(range, _)| range.end <= octets.len()));
        prop_assert_eq!(udh.describe().is_empty(), udh.bytes().len() < 2);
    }
}
