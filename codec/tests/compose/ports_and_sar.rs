//! SAR and port TLVs never stand beside a UDH, and leave room for the one that the SMSC makes of them.

use smpp_workbench::compose::{Draft, Override};
use smpp_workbench::message::Content;
use smpp_workbench::pdu::{key, tlv};
use smpp_workbench::profile::Options;
use smpp_workbench::text::{ConcatMode, DefaultAlphabet, Encoding, Language};

use crate::{composed, draft, flagged};

fn with_ports(mut draft: Draft) -> Draft {
    draft.overrides.push(Override::field(key::DESTINATION_PORT, 2948u16));
    draft.overrides.push(Override::field(key::SOURCE_PORT, 9200u16));
    draft
}

fn binary(octets: usize, concat: ConcatMode) -> Draft {
    let mut draft = with_ports(draft(&"ff".repeat(octets)));
    draft.options = draft.options.with_encoding(Encoding::Binary).with_concat(concat);
    draft
}

fn codes(draft: &Draft) -> Vec<String> {
    composed(draft).all_findings().into_iter().map(|finding| finding.code.into()).collect()
}

#[test]
fn ports_take_their_room_in_each_part() {
    let lengths = |draft: Draft| -> Vec<usize> {
        composed(&draft)
            .parts
            .iter()
            .map(|part| part.pdu.as_pdu().get(key::SHORT_MESSAGE).unwrap().len())
            .collect()
    };
    assert_eq!(lengths(binary(133, ConcatMode::Udh8)), [133]);
    assert_eq!(lengths(binary(134, ConcatMode::Sar)), [128, 6]);
    assert_eq!(lengths(binary(134, ConcatMode::Udh8)), [12 + 128, 12 + 6]);
    assert_eq!(lengths(binary(134, ConcatMode::Udh16)), [13 + 127, 13 + 7]);
    assert_eq!(lengths(with_ports(draft(&"a".repeat(152)))), [152]);
    assert_eq!(lengths(with_ports(draft(&"a".repeat(153)))), [12 + 146, 12 + 7]);

    let first = composed(&binary(134, ConcatMode::Udh8)).parts.remove(0).pdu;
    let udh = b"\x0b\x00\x03\x2a\x02\x01\x05\x04\x0b\x84\x23\xf0";
    assert!(first.as_pdu().get(key::SHORT_MESSAGE).unwrap().starts_with(udh));
    assert_eq!(codes(&binary(134, ConcatMode::Udh8)), ["moved-to-udh"]);
    assert!(codes(&binary(134, ConcatMode::Sar)).is_empty());
}

#[test]
fn each_part_has_its_ports_and_number_in_one_place() {
    let ways = ConcatMode::ALL
        .iter()
        .flat_map(|&concat| [None, Some(Language::Turkish)].map(|table| (concat, table)));
    for (concat, table) in ways {
        for alphabet in [DefaultAlphabet::Gsm7, DefaultAlphabet::Gsm7Packed] {
            for (length, has_ports) in
                (140..162).chain([400]).flat_map(|length| [(length, false), (length, true)])
            {
                let mut draft = draft(&"a".repeat(length));
                draft.options = draft.options.with_concat(concat).with_default_alphabet(alphabet);
                draft.options.single_shift = table;
                let draft = if has_ports { with_ports(draft) } else { draft };
                assert!(codes(&draft).iter().all(|code| code == "moved-to-udh"), "{draft:?}");

                let mut options = Options::default();
                options.default_alphabet = Some(alphabet);
                let (parts, mut text) = (composed(&draft).parts, String::new());
                for (index, part) in (1..).zip(&parts) {
                    let pdu = part.pdu.as_pdu();
                    let content = Content::of(pdu, &options).unwrap();
                    let in_tlvs = pdu.get(key::DESTINATION_PORT).zip(pdu.get(key::SOURCE_PORT));
                    let in_udh =
                        content.udh.and_then(|udh| udh.ports()).map(|(to, from)| (to.into(), from.into()));
                    assert_eq!(in_tlvs.xor(in_udh), has_ports.then_some((2948, 9200)));
                    assert_eq!(content.concat.map(|concat| concat.index), (parts.len() > 1).then_some(index));
                    text += &content.text.unwrap();
                }
                assert_eq!(text, draft.text);
            }
        }
    }
}

#[test]
fn a_national_table_numbers_the_parts_in_the_udh_and_says_so() {
    let mut draft = draft(&"ğ".repeat(200));
    draft.options.concat = ConcatMode::Sar;
    draft.options.locking_shift = Some(Language::Turkish);
    assert_eq!(codes(&draft), ["moved-to-udh"]);
    assert!(composed(&draft).parts.iter().all(|part| part.pdu.as_pdu().tlv(tlv::SAR_MSG_REF_NUM).is_none()));
}

#[test]
fn what_is_written_by_hand_stays_and_is_flagged() {
    let mut raw_tlv = draft(&"a".repeat(200));
    raw_tlv.overrides.push(Override::Tlv(tlv::DESTINATION_PORT, vec![0x0B, 0x84]));
    let mut own_udh = binary(0, ConcatMode::Udh8);
    own_udh.text = format!("0500032a0201{}", "ff".repeat(134));
    own_udh.overrides.push(Override::field(key::ESM_CLASS, 0x40u8));
    for draft in [raw_tlv, own_udh] {
        assert_eq!(flagged(&composed(&draft)), ["udh-and-ports"]);
        assert_eq!(composed(&draft).parts[0].pdu.as_pdu().get(key::DESTINATION_PORT), Some(2948));
    }
}
