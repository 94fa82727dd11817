//! Each common mistake is recognised by name, and its sentence is kept in a snapshot.

use smpp_workbench::check::{Options, RULES, check};
use smpp_workbench::pdu::{Pdu, PduBuf, Value, command, tlv};
use smpp_workbench::{Finding, Severity, hex};

fn submit(edits: &[(&str, Value)]) -> Vec<u8> {
    let base = [
        ("dest_addr_ton", 1u8.into()),
        ("destination_addr", "447700900123".into()),
        ("short_message", "Hi".into()),
    ];
    edited(command::SUBMIT_SM, &[&base[..], edits].concat())
}

fn edited(command_id: u32, edits: &[(&str, Value)]) -> Vec<u8> {
    let pdu =
        edits.iter().fold(PduBuf::new(command_id), |pdu, &(name, value)| pdu.with(name, value).unwrap());
    pdu.into_bytes()
}

fn raw(digits: &str) -> Vec<u8> {
    hex::decode(digits).unwrap()
}

/// Appends octets, and counts them in `command_length`.
fn with_tail(pdu: Vec<u8>, tail: &str) -> Vec<u8> {
    let mut bytes = [pdu, raw(tail)].concat();
    let length = bytes.len() as u32;
    bytes[..4].copy_from_slice(&length.to_be_bytes());
    bytes
}

fn coded(data_coding: u8, esm_class: u8, message: &[u8]) -> Vec<u8> {
    submit(&[
        ("data_coding", data_coding.into()),
        ("esm_class", esm_class.into()),
        ("short_message", message.into()),
    ])
}

fn mistakes() -> Vec<(&'static str, Vec<u8>)> {
    let bind = |name, value| edited(command::BIND_TRANSCEIVER, &[(name, value)]);
    let header = |command: &str| raw(&format!("00000010 {command} 00000000 00000001"));
    let first_part = raw("0500032a0201");
    let huge_tlv = format!("1400ffff{}", "00".repeat(0xFFFF));
    vec![
        ("header-cut-short", raw("00000010 00000015")),
        ("wrong-command-length", raw("0000000c 00000015 00000000 00000001")),
        ("wrong-command-length", raw("10000000 00000015 00000000 00000001")),
        ("wrong-command-length", raw("ffffffff 00000015 00000000 00000001")),
        ("pdu-too-long", with_tail(submit(&[]), &huge_tlv.repeat(2))),
        ("unknown-command", header("00000099")),
        ("unknown-command", header("15000000")),
        ("needs-version-5", edited(command::QUERY_BROADCAST_SM, &[])),
        ("needs-version-5", submit(&[("registered_delivery", 3u8.into())])),
        ("status-in-request", raw("00000010 00000015 00000008 00000001")),
        ("refusal", raw("00000010 80000009 0000000e 00000001")),
        ("reserved-status", raw("00000010 80000004 00000022 00000001")),
        ("sequence-out-of-range", raw("00000010 00000015 00000000 00000000")),
        ("missing-field", header("80000004")),
        ("missing-field", with_tail(header("00000009"), "6400 7000")),
        ("missing-body", header("80000005")),
        ("body-in-refusal", raw("00000011 80000004 0000000b 00000001 00")),
        ("missing-nul", with_tail(header("80000004"), "3432")),
        ("field-cut-short", with_tail(header("80000021"), "00 01 0101 3100 0000")),
        ("wrong-sm-length", with_tail(submit(&[]), &hex::encode(b" there"))),
        ("wrong-sm-length", with_tail(submit(&[])[..46].to_vec(), "")),
        ("spare-nul", with_tail(submit(&[]), "00")),
        ("spare-nul", with_tail(submit(&[]), "00 0204 0002 0001")),
        ("spare-nul", with_tail(submit(&[]), "00 0005 0001 01")),
        ("stray-octets", with_tail(header("00000015"), "ff")),
        ("wide-integers", with_tail(header("00000009"), "6400 7000 00 00000034 00000001 00000001 00")),
        ("field-too-long", bind("password", "madeup-pw-12".into())),
        ("not-ascii", submit(&[("source_addr_ton", 5u8.into()), ("source_addr", "Café".into())])),
        ("reserved-value", submit(&[("source_addr_ton", 9u8.into())])),
        ("reserved-value", submit(&[("registered_delivery", 0x31u8.into())])),
        ("version-in-decimal", bind("interface_version", 34u8.into())),
        ("old-version", bind("interface_version", 0u8.into())),
        ("bad-time", submit(&[("validity_period", "2612211031".into())])),
        ("zone-beyond-utc-12", submit(&[("validity_period", "301221103100052+".into())])),
        ("validity-in-the-past", submit(&[("validity_period", "200101000000000+".into())])),
        ("validity-zero", submit(&[("validity_period", "000000000000000R".into())])),
        (
            "expires-before-schedule",
            submit(&[
                ("schedule_delivery_time", "000002000000000R".into()),
                ("validity_period", "000001000000000R".into()),
            ]),
        ),
        ("must-be-empty", edited(command::DELIVER_SM_RESP, &[("message_id", "42".into())])),
        ("wrong-message-type", submit(&[("esm_class", 4u8.into())])),
        ("mode-conflict", submit(&[("esm_class", 2u8.into())])),
        ("no-destination", submit(&[("destination_addr", "".into())])),
        ("address-too-long", submit(&[("source_addr", "447700900123447700900".into())])),
        (
            "name-too-long",
            submit(&[("source_addr_ton", 5u8.into()), ("source_addr", "ParcelsAndMore".into())]),
        ),
        ("ton-mismatch", submit(&[("source_addr_ton", 1u8.into()), ("source_addr", "Parcels".into())])),
        ("ton-mismatch", submit(&[("destination_addr", "07700900123".into())])),
        ("ton-mismatch", submit(&[("dest_addr_ton", 5u8.into())])),
        ("number-too-long", submit(&[("destination_addr", "4444447700900123".into())])),
        ("number-prefix", submit(&[("destination_addr", "+447700900123".into())])),
        ("tlv-overrun", with_tail(submit(&[]), "0204 0200 0001")),
        ("tlv-wrong-size", with_tail(submit(&[]), "0204 0001 01")),
        ("tlv-missing-nul", with_tail(edited(command::DATA_SM, &[]), "001e 0002 3432")),
        ("tlv-repeated", with_tail(submit(&[]), "0204 0002 0001 0204 0002 0002")),
        ("tlv-misplaced", submit(&[("sc_interface_version", 0x34u8.into())])),
        ("tlv-vendor", with_tail(submit(&[]), "1454 0001 01")),
        ("tlv-reserved", with_tail(submit(&[]), "0999 0001 01")),
        ("tlv-missing", edited(command::BROADCAST_SM, &[])),
        ("bad-sar", submit(&[("sar_msg_ref_num", 1u8.into())])),
        ("udh-and-ports", with_tail(coded(0, 0x40, b"\x03\x24\x01\x01Hi"), "020b 0002 0b84")),
        (
            "udh-and-sar",
            with_tail(coded(0, 0x40, b"\x03\x24\x01\x01Hi"), "020c00020001 020e000102 020f000101"),
        ),
        ("needs-splitting", with_tail(coded(4, 0, &[0xFF; 134]), "020b 0002 0b84")),
        ("ton-mismatch", submit(&[("destination_addr", "*123#".into())])),
        ("short-message-and-payload", submit(&[("message_payload", "Hi".into())])),
        ("empty-message", coded(0, 0, b"")),
        ("needs-splitting", coded(0, 0, &[b'a'; 161])),
        ("part-too-long", coded(0, 0x40, &[&first_part[..], &[b'a'; 154]].concat())),
        ("bad-udh", coded(0, 0x40, &raw("0500032a0203 4869"))),
        ("udh-without-udhi", coded(0, 0, &raw("0500032a0201 4869"))),
        ("udhi-without-udh", coded(0, 0x40, b"Hello")),
        (
            "udh-and-sar",
            with_tail(coded(0, 0x40, &raw("0500032a0201 4869")), "020c0002002a 020e000102 020f000101"),
        ),
        ("coding-from-3gpp", coded(0x18, 0, &raw("0048"))),
        ("ambiguous-alphabet", coded(0, 0, &raw("e8329bfd06"))),
        ("ucs2-odd-length", coded(8, 0, &raw("004800"))),
        ("ucs2-little-endian", coded(8, 0, &raw("48006900"))),
        ("ucs2-little-endian", coded(8, 0, &raw("1f044004380432043504420420002100"))),
        ("utf8-mislabelled", coded(0, 0, "Grüße".as_bytes())),
        ("utf8-mislabelled", coded(3, 0, "Grüße".as_bytes())),
        ("text-misread", coded(8, 0, b"Your code is 4821.")),
        ("garbled-text", coded(8, 0, &raw("0063 006c 00c3 00a9"))),
        ("hex-as-text", coded(0, 0, b"00480065006C006C006F")),
        ("lost-characters", coded(0, 0, b"??? ????? 4821")),
        ("invalid-text", coded(8, 0, &raw("0048d83d"))),
        ("more-pdu-findings", with_tail(submit(&[]), &"14540000".repeat(5000))),
    ]
}

fn findings(bytes: &[u8]) -> Vec<Finding> {
    let mut options = Options::default();
    options.now_ms = Some(1_800_000_000_000);
    check(Pdu::new(bytes), &options)
}

#[test]
fn each_mistake_is_named() {
    let mut sentences = String::new();
    for (code, bytes) in mistakes() {
        let all = findings(&bytes);
        let finding =
            all.iter().find(|finding| finding.code == code).unwrap_or_else(|| panic!("no {code} in {all:?}"));
        let strays = all.iter().filter(|other| other.code != code && other.severity != Severity::Note);
        let also: String = strays.map(|other| format!(" + {}", other.code)).collect();
        sentences +=
            &format!("{code} at {}+{}{also}\n  {}\n", finding.offset, finding.length, finding.message);
    }
    insta::assert_snapshot!(sentences);
}

#[test]
fn every_rule_has_a_mistake_here() {
    let tested: Vec<&str> = mistakes().into_iter().map(|(code, _)| code).collect();
    for (rule, _) in RULES {
        assert!(tested.contains(&rule.code), "{}", rule.code);
    }
}

#[test]
fn each_fix_removes_its_finding() {
    let mut fixed = 0;
    for (code, bytes) in mistakes() {
        let Some(fix) =
            findings(&bytes).into_iter().find(|finding| finding.code == code).and_then(|finding| finding.fix)
        else {
            continue;
        };
        let mut pdu = PduBuf::from_bytes(bytes);
        fix.edits.iter().for_each(|edit| pdu.apply(edit).unwrap());
        assert!(findings(pdu.as_bytes()).iter().all(|finding| finding.code != code), "{code}");
        fixed += 1;
    }
    assert!(fixed >= 12, "{fixed}");
}

#[test]
fn a_tlv_after_a_spare_nul_is_still_read() {
    let bytes = with_tail(submit(&[]), "00 0005 0001 01");
    assert_eq!(Pdu::new(&bytes).tlv(tlv::DEST_ADDR_SUBUNIT).unwrap().value, Value::Int(1));
}

#[test]
fn a_masked_address_is_no_fault() {
    assert_eq!(findings(&submit(&[("destination_addr", "************".into())])), []);
}

#[test]
fn big_endian_text_is_not_taken_for_little_endian() {
    for text in ["Hi", "一三上下", "一一一一", "一开", "Привет", "验证码 482913", "😀😀", "ĀȀ", "สวัสดี"]
    {
        let octets: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(findings(&coded(8, 0, &octets)), [], "{text}");
    }
}

#[test]
fn a_replacement_is_not_held_to_an_alphabet_that_it_cannot_name() {
    let ucs2 = raw("041f 0440 0438 0432 0435 0442 0020 d83d de00");
    let pdu = edited(command::REPLACE_SM, &[("message_id", "7".into()), ("short_message", (&ucs2).into())]);
    assert_eq!(findings(&pdu), []);
}
