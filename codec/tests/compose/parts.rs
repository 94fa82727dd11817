use proptest::prelude::*;
use smpp_workbench::compose::Override;
use smpp_workbench::content::Content;
use smpp_workbench::text::{Class, ConcatMode, DefaultAlphabet, Encoding};
use smpp_workbench::{check, hex};

use crate::strategies::{seeded, text_and_options, with_line_endings};
use crate::{composed, draft, flagged};

#[test]
fn a_short_message_octet_by_octet() {
    let mut draft = draft("Hi@");
    draft.receipt = true;
    let expected = "00000034 00000004 00000000 00000001 00 0500 44656d6f00 0101 34343737303039303031323300 \
                    00 00 00 00 00 01 00 00 00 03 486900";
    assert_eq!(composed(&draft).parts[0].pdu.as_bytes(), hex::decode(expected).unwrap());
}

#[test]
fn a_class_goes_in_a_tlv_where_data_coding_cannot_say_it() {
    let mut draft = draft("é");
    (draft.options.class, draft.options.encoding) = (Some(Class::Flash), Encoding::Latin1);
    let composed = composed(&draft);
    let pdu = composed.parts[0].pdu.as_pdu();
    assert_eq!((pdu.int("data_coding"), pdu.int("dest_addr_subunit")), (Some(3), Some(1)));
}

#[test]
fn a_character_and_its_octets_find_each_other() {
    let composed_text = composed(&draft(&format!("{}😀é", "a".repeat(69))));
    let (part, octets) = composed_text.bytes_of(70).unwrap();
    assert_eq!(
        (part, &composed_text.parts[1].pdu.as_bytes()[octets.clone()]),
        (1, &[0xD8, 0x3D, 0xDE, 0x00][..])
    );
    assert_eq!(composed_text.text_at(1, octets.end - 1), Some(69..73));
    assert_eq!(composed_text.text_at(1, octets.start - 5), None);

    let mut packed = draft("abc");
    packed.options.default_alphabet = DefaultAlphabet::Gsm7Packed;
    assert_eq!(composed(&packed).bytes_of(1), Some((0, 49..51)));
}

#[test]
fn a_text_that_is_too_long_keeps_its_count() {
    let composed = composed(&draft(&"a".repeat(153 * 300)));
    assert_eq!(flagged(&composed), ["text-too-long"]);
    assert_eq!((composed.parts.len(), composed.count.unwrap().segments.len()), (0, 300));
}

#[test]
fn data_with_its_own_udh_is_not_split() {
    let mut draft = draft(&format!("0605040b8423f0{}", "00".repeat(200)));
    draft.options.encoding = Encoding::Binary;
    draft.overrides.push(Override::Int("esm_class".into(), 0x40));
    assert_eq!(flagged(&composed(&draft)), ["udh-twice"]);
    draft.options.concat = ConcatMode::Payload;
    assert!(flagged(&composed(&draft)).is_empty());
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_draft_gives_valid_pdus_that_join_to_its_text((text, options) in text_and_options()) {
        let mut draft = draft(&text);
        draft.options = options;
        let composed = composed(&draft);
        // Random characters may well look like a garbled text.
        let mut flagged = flagged(&composed);
        flagged.retain(|code| !["garbled-text", "lost-characters", "text-misread"].contains(&&**code));
        prop_assert_eq!(flagged, [""; 0]);
        // Binary data has no text, ISO 8859-15 no label, and packing can merge two CRs.
        let is_lossy = options.default_alphabet == DefaultAlphabet::Gsm7Packed && text.contains(['\r', '\n']);
        if !matches!(options.encoding, Encoding::Binary | Encoding::Latin9) && !is_lossy {
            let mut rules = check::Options::default();
            rules.default_alphabet = Some(options.default_alphabet);
            let texts = composed.parts.iter().map(|part| Content::of(part.pdu.as_pdu(), &rules)?.text);
            prop_assert_eq!(texts.flatten().collect::<String>(), with_line_endings(&text, options.line_ending));
        }
    }
}

#[test]
fn sequence_numbers_wrap_from_the_largest_to_1() {
    let mut draft = draft(&"a".repeat(400));
    draft.overrides.push(Override::Int("sequence_number".into(), 0x7FFF_FFFE));
    let numbers: Vec<_> =
        composed(&draft).parts.iter().map(|part| part.pdu.as_pdu().sequence_number()).collect();
    assert_eq!(numbers, [0x7FFF_FFFE, 0x7FFF_FFFF, 1]);
}
