use smpp_workbench::hex;
use smpp_workbench::pdu::Pdu;
use smpp_workbench::text::coding::{Coding, DefinedBy, describe};
use smpp_workbench::text::gsm::{self, Tables};
use smpp_workbench::text::udh::{Fault, Udh};
use smpp_workbench::text::*;

fn bytes(digits: &str) -> Vec<u8> {
    hex::decode(digits).unwrap()
}

#[test]
fn the_texts_of_the_worked_pdus() {
    let cases: Vec<serde_json::Value> = serde_json::from_str(include_str!("../cases/pdus.json")).unwrap();
    let with_text: Vec<_> = cases.iter().filter(|case| case["expect"]["text"].is_string()).collect();
    assert!(!with_text.is_empty());
    for case in with_text {
        let bytes = bytes(case["hex"].as_str().unwrap());
        let pdu = Pdu::new(&bytes);
        let (data_coding, has_udh) =
            (pdu.int("data_coding").unwrap() as u8, pdu.int("esm_class").unwrap() & 0x40 != 0);
        let reading = read_likely(pdu.user_data().unwrap().value.octets().unwrap(), data_coding, has_udh);
        assert_eq!(reading.text.as_deref(), case["expect"]["text"].as_str(), "{}", case["what"]);
        assert_eq!(serde_json::json!(reading.udh.and_then(Udh::concat)), case["expect"]["concat"]);
    }
}

#[test]
fn every_data_coding_with_a_character_set_is_read() {
    for (data_coding, octets, text) in [
        (0x00, "001b6511", Some("@€_")),
        (0x01, "405f", Some("@_")),
        (0x03, "e980", Some("é\u{80}")),
        (0x05, "82b182f182c982bf82cd", Some("こんにちは")),
        (0x05, "a4b3a4f3a4cba4c1a4cf", Some("こんにちは")),
        (0x05, "24332473244b2441244f", Some("こんにちは")),
        (0x05, "4869", Some("Hi")),
        (0x06, "bfe0d8", Some("При")),
        (0x07, "f9ece5ed", Some("שלום")),
        (0x08, "d83dde000041", Some("😀A")),
        (0x0A, "1b244224331b2842", Some("こ")),
        (0x0D, "8fb0a1a4b3", Some("丂こ")),
        (0x0E, "bec8b3e7", Some("안녕")),
        (0xC8, "00", Some("@")),
        (0xE0, "0416", Some("Ж")),
        (0xF1, "00", Some("@")),
        (0x02, "41", None),
        (0x09, "41", None),
        (0x20, "41", None),
        (0xF5, "41", None),
    ] {
        let octets = bytes(octets);
        let reading = read(&octets, data_coding, false, DefaultAlphabet::Gsm7);
        assert_eq!((reading.text.as_deref(), reading.invalid_at), (text, None), "{data_coding:#x}");
    }
}

#[test]
fn octets_that_are_no_character_are_pointed_out() {
    for (data_coding, octets, offset) in
        [(0, "41e9", 1), (0, "411b", 1), (1, "80", 0), (8, "004100", 2), (8, "0041d83d", 2)]
    {
        let octets = bytes(octets);
        let reading = read(&octets, data_coding, false, DefaultAlphabet::Gsm7);
        assert_eq!(reading.invalid_at, Some(offset));
        assert!(reading.text.unwrap().ends_with('\u{FFFD}'));
    }
}

#[test]
fn the_likely_reading_comes_first() {
    let likely = |octets: &[u8]| readings(octets, 0, false)[0].text.clone().unwrap();
    for text in
        ["Your code is 482913", "hello", "STOP", "Merci, à demain", "Grüße aus Köln", "£5 off at café"]
    {
        let septets = Tables::DEFAULT.encode(text).unwrap();
        let latin1: Vec<u8> = text.chars().map(|character| character as u8).collect();
        for octets in [&septets, &gsm::pack(&septets, 0), &latin1, &text.as_bytes().to_vec()] {
            assert_eq!(likely(octets), text, "{}", hex::encode(octets));
        }
    }
    assert_eq!(likely("Привет".as_bytes()), "Привет");
    assert_eq!(likely(b"Write to help@example.com"), "Write to help@example.com");
    assert_eq!(likely(b"\xE9"), "é");
    assert_eq!(likely(b"@Hola!"), "¡Hola!");
    assert_eq!(readings(&bytes("0416"), 8, false).len(), 1);
}

fn texts(octets: &[u8], data_coding: u8) -> Vec<String> {
    readings(octets, data_coding, false).into_iter().filter_map(|reading| reading.text).collect()
}

#[test]
fn packed_text_that_is_also_valid_unpacked_is_offered() {
    for text in ["12", "42", "10", "0000"] {
        let packed = gsm::pack(text.as_bytes(), 0);
        assert!(packed.is_ascii());
        for data_coding in [0x00, 0xF0] {
            assert!(texts(&packed, data_coding).contains(&text.to_owned()), "{text}");
        }
    }
}

#[test]
fn gsm_text_that_is_labelled_ascii_is_offered() {
    assert_eq!(texts(b"5 \x1Be \x00 noon", 1), ["5 \x1Be \0 noon", "5 € @ noon"]);
    assert_eq!(texts(b"$5 @ noon\r\n", 1), ["$5 @ noon\r\n"]);
}

#[test]
fn data_coding_is_spelled_out() {
    assert_eq!(describe(0xC8), "GSM 7-bit; turns the voicemail sign on, and the text may be discarded");
    assert_eq!(describe(0xD1), "GSM 7-bit; turns the fax sign off, and the text is stored");
    assert_eq!(describe(0x18), "UCS-2: two octets a character; class 0: flash, shown at once and not stored");
    let defined_by = [0x08, 0x18, 0xE0, 0xF0, 0x0C, 0x80].map(|value| Coding::of(value).defined_by);
    let (smpp, gsm, nobody) = (DefinedBy::Smpp, DefinedBy::ThreeGpp, DefinedBy::Nobody);
    assert_eq!(defined_by, [smpp, gsm, gsm, smpp, nobody, nobody]);
}

#[test]
fn udh_elements_are_named_with_their_offsets() {
    let octets = bytes("0f 05040b8423f0 0804012a0201 250106");
    let udh = Udh::parse(&octets);
    assert_eq!(udh.elements().map(|element| element.range()).collect::<Vec<_>>(), [1..7, 7..13, 13..16]);
    assert_eq!(
        udh.describe(),
        "to port 2948 (WAP push), from port 9200; part 1 of 2, reference 298; Hindi locking shift table"
    );
    assert_eq!(udh.faults().next(), None);
}

#[test]
fn udh_faults_are_told_apart() {
    for (octets, fault) in [
        ("", Fault::Empty),
        ("0500032a", Fault::Overrun { claimed: 5, present: 3 }),
        ("0400032a0201", Fault::ElementOverrun { id: 0 }),
        ("060004012a0201", Fault::ElementLength { id: 0, expected: 3, found: 4 }),
        ("0500032a0200", Fault::PartNumber { index: 0, total: 2 }),
        ("0500032a0203", Fault::PartNumber { index: 3, total: 2 }),
        ("03250102", Fault::UnknownLanguage { id: 2 }),
    ] {
        assert_eq!(Udh::parse(&bytes(octets)).faults().map(|(_, fault)| fault).collect::<Vec<_>>(), [fault]);
    }
}

#[test]
fn a_wrong_udhi_bit_is_seen_through() {
    for text in ["Hello", &"Hello there. ".repeat(12)] {
        let reading = read(text.as_bytes(), 0, true, DefaultAlphabet::Gsm7);
        assert_eq!((reading.udh, reading.text.as_deref()), (None, Some(text)));
        assert_eq!(Udh::detect(text.as_bytes()), None);
    }
    assert!(Udh::detect(&bytes("0500032a02014869")).is_some());
    assert_eq!(Udh::detect(&bytes("041f04400438")), None);
}
