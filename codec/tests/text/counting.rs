use serde::Deserialize;
use smpp_workbench::hex;
use smpp_workbench::text::{self, *};

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn sizes(text: &str, options: &Options) -> Vec<usize> {
    count(text, options).unwrap().segments.iter().map(|segment| segment.units).collect()
}

fn user_data(text: &str, options: &Options) -> Vec<String> {
    split(text, options, 0x012A).unwrap().parts.iter().map(|part| hex::encode(&part.user_data)).collect()
}

#[test]
fn the_worked_cases() {
    #[derive(Deserialize)]
    struct Case {
        runs: Vec<(String, usize)>,
        #[serde(default)]
        options: Options,
        encoding: Encoding,
        segments: Vec<usize>,
    }
    let cases: Vec<Case> = serde_json::from_str(include_str!("../cases/counts.json")).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let text: String = case.runs.iter().map(|(run, times)| run.repeat(*times)).collect();
        assert_eq!(count(&text, &case.options).unwrap().encoding, case.encoding, "{text}");
        assert_eq!(sizes(&text, &case.options), case.segments, "{text}");
    }
}

#[test]
fn characters_are_graphemes() {
    for (text, characters, units) in
        [("", 0, 0), ("a\r\nb", 3, 4), ("e\u{301}", 1, 2), ("👨‍👩‍👧", 1, 8), ("🇬🇧€", 2, 5)]
    {
        let count = count(text, &Options::default()).unwrap();
        assert_eq!((count.characters, count.units, count.segments.len()), (characters, units, 1), "{text}");
    }
}

#[test]
fn remaining_is_the_room_in_the_last_segment() {
    for (text, remaining) in
        [(String::new(), 160), ("a".repeat(160), 0), ("a".repeat(161), 145), ("’".repeat(96), 38)]
    {
        assert_eq!(count(&text, &Options::default()).unwrap().remaining, remaining);
    }
}

#[test]
fn each_header_takes_its_room() {
    let turkish = Some(Language::Turkish);
    for (options, single, part) in [
        (options(|o| o.single_shift = turkish), 155, 149),
        (options(|o| o.locking_shift = turkish), 155, 149),
        (options(|o| (o.locking_shift, o.single_shift) = (turkish, turkish)), 152, 146),
        (options(|o| (o.single_shift, o.concat) = (turkish, ConcatMode::Udh16)), 155, 148),
        (options(|o| o.concat = ConcatMode::Sar), 160, 153),
        (options(|o| o.encoding = Encoding::Latin1), 140, 134),
        (options(|o| o.encoding = Encoding::Ascii), 140, 134),
        (options(|o| (o.single_size, o.part_size) = (Some(157), Some(150))), 157, 150),
        (options(|o| o.single_size = Some(100)), 100, 93),
        (options(|o| (o.single_size, o.part_size) = (Some(100), Some(150))), 100, 100),
        (options(|o| o.single_size = Some(254)), 254, 153),
    ] {
        assert_eq!(sizes(&"a".repeat(single), &options), [single]);
        assert_eq!(sizes(&"a".repeat(single + 1), &options), [part, single + 1 - part]);
    }
}

#[test]
fn national_tables_are_used_only_on_request_and_where_they_fit() {
    let turkish = options(|o| o.single_shift = Some(Language::Turkish));
    assert_eq!(user_data("ş", &Options::default()), ["015f"]);
    assert_eq!(user_data("ş", &turkish), ["032401011b73"]);
    assert_eq!(user_data("şЖ", &turkish), ["015f0416"]);
    assert_eq!(user_data("è", &options(|o| o.locking_shift = Some(Language::Turkish))), ["04"]);
    assert_eq!(
        count("a", &options(|o| o.locking_shift = Some(Language::Spanish))),
        Err(Error::NoLockingTable)
    );
    let converted = turkish.with_default_alphabet(DefaultAlphabet::Latin1);
    assert!(matches!(count("ş", &converted), Err(Error::TablesNeedGsm { .. })));
}

#[test]
fn a_latin_default_alphabet_is_sent_as_latin_and_counted_as_gsm() {
    let latin = Options::default().with_default_alphabet(DefaultAlphabet::Latin1);
    assert_eq!(user_data("@é[", &latin), ["40e95b"]);
    assert_eq!(sizes("@é[", &latin), [4]);
    assert_eq!(count("€", &latin).unwrap().encoding, Encoding::Ucs2);
    assert_eq!(user_data("€", &latin.with_default_alphabet(DefaultAlphabet::Latin9)), ["a4"]);
}

#[test]
fn packing_follows_the_padding_rule_and_fills_after_a_udh() {
    let packed = Options::default().with_default_alphabet(DefaultAlphabet::Gsm7Packed);
    assert_eq!(user_data("1234567", &packed), ["31d98c56b3dd1a"]);
    assert_eq!(user_data("12345678", &packed), ["31d98c56b3dd70"]);
    assert_eq!(user_data("1234567\r", &packed), ["31d98c56b3dd1a0d"]);
    let parts = user_data(&"a".repeat(161), &packed);
    assert!(parts[0].starts_with("0500032a0201c2e170381c"), "{}", parts[0]);
    assert_eq!(parts[0].len(), 280);
    // The second CR would be septet 161.
    assert_eq!(sizes(&format!("{}\r", "a".repeat(159)), &packed), [153, 7]);
    assert_eq!(sizes(&format!("{}\r{}", "a".repeat(152), "a".repeat(9)), &packed), [152, 10]);
}

#[test]
fn line_breaks_are_counted_as_they_will_be_sent() {
    for (ending, sent) in [
        (LineEnding::AsTyped, "610a620d0a630d"),
        (LineEnding::Lf, "610a620a630a"),
        (LineEnding::CrLf, "610d0a620d0a630d0a"),
        (LineEnding::Cr, "610d620d630d"),
    ] {
        let options = options(|o| o.line_ending = ending);
        assert_eq!(user_data("a\nb\r\nc\r", &options), [sent]);
        assert_eq!(sizes("a\nb\r\nc\r", &options), [sent.len() / 2]);
    }
}

#[test]
fn classes_choose_their_data_coding() {
    for (text, encoding, class, data_coding) in [
        ("a", Encoding::Auto, Class::Flash, 0xF0),
        ("Ж", Encoding::Auto, Class::Flash, 0x18),
        ("00", Encoding::Binary, Class::Sim, 0xF6),
    ] {
        let options = options(|o| (o.encoding, o.class) = (encoding, Some(class)));
        assert_eq!(split(text, &options, 0).unwrap().data_coding, data_coding);
        assert_eq!(coding::Coding::of(data_coding).class, Some(class));
    }
}

#[test]
fn binary_is_typed_as_hex() {
    let binary = Options::default().with_encoding(Encoding::Binary);
    assert_eq!(user_data("00 fF\n1b", &binary), ["00ff1b"]);
    assert_eq!(sizes(&"ab ".repeat(141), &binary), [134, 7]);
    assert!(count("abc", &binary).unwrap_err().to_string().contains("3 hex digits"));
    assert!(count("0g", &binary).unwrap_err().to_string().contains("position 2"));
}

#[test]
fn a_payload_is_one_pdu_and_several_sms() {
    let payload = Options::default().with_concat(ConcatMode::Payload);
    let long = count(&"a".repeat(400), &payload).unwrap();
    assert_eq!((long.segments.len(), long.sms_count, long.in_payload), (1, 3, true));
    assert!(!count("short", &payload).unwrap().in_payload);
}

#[test]
fn a_missing_character_is_named_with_its_position() {
    let gsm = Options::default().with_encoding(Encoding::Gsm7);
    let message = count("é\r\n\u{A0}", &gsm).unwrap_err().to_string();
    assert!(
        message.starts_with("NO-BREAK SPACE (U+00A0) at position 3 is not in the GSM alphabet."),
        "{message}"
    );
    for lacking in ["\u{1B}", "\0", "`"] {
        assert!(count(lacking, &gsm).is_err());
    }
    assert!(count("€", &gsm.with_encoding(Encoding::Latin1)).is_err());
}

#[test]
fn limits_are_refused_with_the_numbers() {
    let (udh, payload) = (Options::default(), Options::default().with_concat(ConcatMode::Payload));
    assert_eq!(split(&"a".repeat(153 * 255), &udh, 0).unwrap().parts.len(), 255);
    assert_eq!(split(&"a".repeat(153 * 255 + 1), &udh, 0), Err(Error::TooManyParts { parts: 256 }));
    assert!(split(&"a".repeat(65_535), &payload, 0).is_ok());
    assert_eq!(split(&"a".repeat(65_536), &payload, 0), Err(Error::PayloadTooLong { octets: 65_536 }));
    assert_eq!(text::count(&"a".repeat(1 << 20), &udh), Err(Error::TextTooLong { bytes: 1 << 20 }));
    assert_eq!(count("a", &options(|o| o.part_size = Some(0))), Err(Error::SegmentTooSmall { size: 0 }));
    let wide = options(|o| o.single_size = Some(300));
    assert_eq!(split(&"a".repeat(255), &wide, 0), Err(Error::SegmentTooLarge { octets: 255 }));
}
