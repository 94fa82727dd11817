//! Garbled texts, as seen and in PDUs. encoding_rs and the standard library garble them where they can.

use smpp_workbench::check::{Options, check};
use smpp_workbench::compose::{Draft, compose};
use smpp_workbench::pdu::{PduBuf, command, key};
use smpp_workbench::text::gsm::{self, Tables};
use smpp_workbench::text::{self, DefaultAlphabet, Garbling, Mistake};
use smpp_workbench::{Finding, hex, message::Content};

const ENGLISH: &str = "Your parcel is at the depot until Friday";
const FRENCH: &str = "Votre clé est prête à l'accueil";
const RUSSIAN: &str = "Ваш заказ готов, код 4821";
const CHINESE: &str = "您的包裹已经到达，请尽快领取";
const UDH: &[u8] = b"\x05\x00\x03\x2a\x02\x01";

const SOUND: &[&str] = &[
    ENGLISH,
    FRENCH,
    RUSSIAN,
    CHINESE,
    "好的",
    "慢慢",
    "最一开始",
    "承知しました",
    "네 알겠습니다",
    "رمز التحقق هو 4821",
    "आपका ऑर्डर तैयार है",
    "ΓEIA ΣOY, TO ΔEMA EINAI ETOIMO",
    "¡Hola! ¿Cómo estás? Mañana a las 9",
    "Grüße für März, siehe § 12",
    "IRMÃ “JOÃO” NÃO VEM",
    "Hyvää päivää, tilauksesi on lähetetty",
    "Mã xác thực của bạn là 4821",
    "Are you coming??? Call me ???",
    "[Bank] Pay £5.20 at https://example.org/p?id=a7Kq_9x&r=1",
    "temp|hum|volt|ok",
    "Hi {name}, see you at ~5 👍🏽",
    "4F7A21C9",
    "65666768",
    "deadbeefcafe0123456789abcdef0042",
];

fn ucs2(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

fn swapped(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn septets(text: &str) -> Vec<u8> {
    Tables::DEFAULT.encode(text).unwrap()
}

fn shown_as(label: &str, octets: &[u8]) -> String {
    encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().decode_without_bom_handling(octets).0.into()
}

fn shown_as_gsm(septets: &[u8]) -> String {
    septets.iter().map(|septet| Tables::DEFAULT.basic(septet & 0x7F).unwrap_or('?')).collect()
}

fn submit(data_coding: u8, has_udh: bool, user_data: &[u8]) -> PduBuf {
    let pdu = PduBuf::new(command::SUBMIT_SM).with_field(key::DESTINATION_ADDR, "447700900123").unwrap();
    let pdu = pdu.with_field(key::ESM_CLASS, u8::from(has_udh) << 6).unwrap();
    pdu.with_field(key::DATA_CODING, data_coding).unwrap().with_field(key::SHORT_MESSAGE, user_data).unwrap()
}

fn for_smsc(alphabet: Option<DefaultAlphabet>) -> Options {
    let mut options = Options::default();
    options.default_alphabet = alphabet;
    options
}

fn on_text(pdu: &PduBuf, options: &Options) -> Vec<Finding> {
    let is_on_text = |finding: &Finding| finding.field.as_deref() == Some("short_message");
    check(pdu.as_pdu(), options).into_iter().filter(is_on_text).collect()
}

#[test]
fn a_text_as_seen_is_recovered() {
    let windows = |text: &str| shown_as("windows-1252", text.as_bytes());
    let cases = [
        (Mistake::LabelledUcs2, ENGLISH, shown_as("utf-16be", ENGLISH.as_bytes())),
        (Mistake::LabelledUcs2, ENGLISH, shown_as("utf-16le", ENGLISH.as_bytes())),
        (Mistake::Utf8, CHINESE, shown_as("utf-16be", CHINESE.as_bytes())),
        (Mistake::Ucs2NotLabelled, ENGLISH, shown_as_gsm(&ucs2(ENGLISH))),
        (Mistake::Ucs2NotLabelled, RUSSIAN, shown_as_gsm(&ucs2(RUSSIAN))),
        (Mistake::Ucs2NotLabelled, CHINESE, shown_as("windows-1252", &ucs2(CHINESE))),
        (Mistake::ByteOrder, RUSSIAN, shown_as("utf-16be", &swapped(RUSSIAN))),
        (Mistake::Utf8, FRENCH, windows(FRENCH)),
        (Mistake::Utf8, FRENCH, windows(FRENCH).replace('\u{A0}', "")),
        (Mistake::Utf8, FRENCH, windows(&windows(FRENCH))),
        (Mistake::Utf8, RUSSIAN, shown_as("windows-1251", RUSSIAN.as_bytes())),
        (Mistake::Utf8, "заказ готов", shown_as_gsm("заказ готов".as_bytes())),
        (Mistake::CodePage, RUSSIAN, shown_as("latin1", &encoding_rs::WINDOWS_1251.encode(RUSSIAN).0)),
        (Mistake::Alphabet, "Mail help@example.org, $5", shown_as_gsm(b"Mail help@example.org, $5")),
        (Mistake::Alphabet, "Viel Glück für März", shown_as("latin1", &septets("Viel Glück für März"))),
        (Mistake::Packing, ENGLISH, shown_as("latin1", &gsm::pack(ENGLISH.as_bytes(), 0))),
        (Mistake::Packing, "Open till nine", shown_as_gsm(&gsm::unpack(b"Open till nine", 0))),
        (Mistake::Udh, ENGLISH, shown_as_gsm(&[UDH, ENGLISH.as_bytes()].concat())),
        (Mistake::Udh, RUSSIAN, shown_as("utf-16be", &[UDH, &ucs2(RUSSIAN)].concat())),
        (
            Mistake::Udh,
            ENGLISH,
            shown_as_gsm(&gsm::unpack(&[UDH, &gsm::pack(ENGLISH.as_bytes(), 6)].concat(), 0)),
        ),
        (Mistake::HexDigits, RUSSIAN, hex::encode(&ucs2(RUSSIAN))),
        (Mistake::LostEscape, "Fee 5€ [paid]", shown_as_gsm(&septets("Fee 5€ [paid]"))),
    ];
    for (mistake, intended, seen) in cases {
        let found = Garbling::of_text(&seen).map(|garbling| (garbling.mistake, garbling.intended));
        assert_eq!(found, Some((mistake, Some(intended.into()))), "{seen}");
    }
}

#[test]
fn what_is_lost_is_not_made_up() {
    let packed = shown_as_gsm(&gsm::pack(ENGLISH.as_bytes(), 0));
    for (mistake, seen) in [
        (Mistake::LostCharacters, "??? ????? 4821"),
        (Mistake::LostCharacters, "Gr□□e"),
        (Mistake::Packing, "Y7Δ§ ?Ωk ¿?Ξxè?ÆΘ ?ñ3Q?ßØ"),
    ] {
        let garbling = Garbling::of_text(seen).expect(seen);
        assert_eq!((garbling.mistake, garbling.intended, garbling.is_certain), (mistake, None, false));
    }
    let guessed = Garbling::of_text(&packed).unwrap();
    assert_eq!((guessed.mistake, guessed.is_exact, guessed.is_certain), (Mistake::Packing, false, false));
    assert!(guessed.intended.as_ref().is_some_and(|text| text.contains(" at the ")), "{guessed:?}");
    let cut = Garbling::of_text(&shown_as("utf-16be", b"Open till ten")).unwrap();
    assert_eq!((cut.intended.as_deref(), cut.is_exact), (Some("Open till te\u{FFFD}"), false));
}

#[test]
fn the_intended_text_explains_what_cannot_be_undone() {
    let cases = [
        ("Ваш код 4821", "??? ??? 4821", Some(Mistake::LostCharacters)),
        ("код", "??????", Some(Mistake::Utf8)),
        ("Fee 5€ [paid]", "Fee 5e <paid>", Some(Mistake::LostEscape)),
        ("Café ouvert", "Cafi ouvert", Some(Mistake::Alphabet)),
        ("Zażółć it", "Zazolc it", Some(Mistake::LookAlikes)),
        ("Mail help@example.org", "Mail help", Some(Mistake::CutAtZero)),
        ("See you", "See you@", Some(Mistake::Padding)),
        (ENGLISH, &shown_as_gsm(&gsm::unpack(&gsm::pack(ENGLISH.as_bytes(), 0), 6)), Some(Mistake::FillBits)),
        (ENGLISH, &shown_as_gsm(&gsm::pack(ENGLISH.as_bytes(), 0)), Some(Mistake::Packing)),
        (ENGLISH, "Your parcel is at the depot until Monday", None),
        (RUSSIAN, CHINESE, None),
    ];
    for (intended, seen, mistake) in cases {
        assert_eq!(Garbling::between(intended, seen).map(|garbling| garbling.mistake), mistake, "{seen}");
    }
}

#[test]
fn a_pdu_gets_its_finding_and_a_fix_that_gives_the_intended_text() {
    let (unpacked, packed) = (Some(DefaultAlphabet::Gsm7), Some(DefaultAlphabet::Gsm7Packed));
    let packed_english = gsm::pack(ENGLISH.as_bytes(), 0);
    let cases = [
        ("text-misread", ENGLISH, None, submit(8, false, ENGLISH.as_bytes())),
        ("text-misread", RUSSIAN, None, submit(0, false, &ucs2(RUSSIAN))),
        ("text-misread", ENGLISH, None, submit(3, true, &[UDH, &ucs2(ENGLISH)].concat())),
        ("text-misread", ENGLISH, unpacked, submit(0, false, &packed_english)),
        ("text-misread", ENGLISH, packed, submit(0, false, ENGLISH.as_bytes())),
        ("text-misread", ENGLISH, packed, submit(0, true, &[UDH, &packed_english].concat())),
        ("utf8-mislabelled", FRENCH, None, submit(3, false, FRENCH.as_bytes())),
        ("utf8-mislabelled", RUSSIAN, None, submit(0, false, RUSSIAN.as_bytes())),
        ("utf8-mislabelled", CHINESE, None, submit(8, false, CHINESE.as_bytes())),
        ("ucs2-little-endian", CHINESE, None, submit(8, false, &swapped(CHINESE))),
        ("ucs2-little-endian", ENGLISH, None, submit(8, false, &swapped(&format!("\u{FEFF}{ENGLISH}")))),
        ("garbled-text", FRENCH, None, submit(8, false, &ucs2(&shown_as("latin1", FRENCH.as_bytes())))),
        ("hex-as-text", "код 4821", None, submit(0, false, hex::encode(&ucs2("код 4821")).as_bytes())),
        ("udh-without-udhi", ENGLISH, None, submit(0, false, &[UDH, ENGLISH.as_bytes()].concat())),
    ];
    for (code, intended, alphabet, mut pdu) in cases {
        let options = for_smsc(alphabet);
        let [finding] = &on_text(&pdu, &options)[..] else { panic!("{code}: {:?}", on_text(&pdu, &options)) };
        assert_eq!((&*finding.code, finding.intended.as_deref()), (code, Some(intended)));
        finding.fix.as_ref().expect(code).edits.iter().for_each(|edit| pdu.apply(edit).unwrap());
        assert_eq!(Content::of(pdu.as_pdu(), &options).unwrap().text.as_deref(), Some(intended));
        assert_eq!(on_text(&pdu, &options), [], "{code}");
    }
}

#[test]
fn ascii_under_an_unknown_default_alphabet_is_only_a_note() {
    let pdu = submit(0, false, b"Ref AB_42, fee $5");
    let [finding] = &on_text(&pdu, &Options::default())[..] else { panic!() };
    assert_eq!(
        (&*finding.code, finding.intended.as_deref()),
        ("ambiguous-alphabet", Some("Ref AB_42, fee $5"))
    );
    assert_eq!(on_text(&pdu, &for_smsc(Some(DefaultAlphabet::Latin1))), []);
}

#[test]
fn sound_texts_are_left_alone_wherever_they_are_cut() {
    for whole in SOUND {
        assert_eq!(Garbling::of_text(whole), None);
        let cuts = whole.char_indices().map(|(at, _)| whole.split_at(at));
        for text in cuts.flat_map(<[&str; 2]>::from).filter(|text| !text.is_empty()) {
            let split = text::split(text, &text::Options::default(), 1).unwrap();
            let pdu = submit(split.data_coding, true, &[UDH, &split.parts[0].user_data].concat());
            let found = on_text(&pdu, &for_smsc(Some(DefaultAlphabet::Gsm7)));
            assert_eq!(found, [], "{text}");
        }
    }
}

#[test]
fn a_testers_filler_is_left_alone() {
    let alphabet =
        "@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?¡ABCXYZÄÖÑÜ§¿abcxyzäöñüà^{}\\[~]|€";
    let fillers =
        ["A", "ab", "a€", "€", "é", "ü", "@", "{}", "1"].map(|unit| [unit.repeat(10), unit.repeat(200)]);
    for text in fillers.into_iter().flatten().chain([alphabet.to_owned()]) {
        assert_eq!(Garbling::of_text(&text), None, "{text}");
        let split = text::split(&text, &text::Options::default(), 1).unwrap();
        for part in &split.parts {
            let pdu = submit(split.data_coding, split.parts.len() > 1, &part.user_data);
            assert_eq!(on_text(&pdu, &for_smsc(Some(DefaultAlphabet::Gsm7))), [], "{text}");
        }
    }
}

#[test]
fn codes_and_binary_data_are_not_taken_for_text() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..300 {
        let data: Vec<u8> = (0..random.usize(16..60)).map(|_| random.u8(..)).collect();
        for data_coding in [0, 3, 4, 8] {
            assert_eq!(
                Garbling::of_user_data(&data, data_coding, false, DefaultAlphabet::Gsm7)
                    .and_then(|found| found.intended),
                None
            );
        }
        for code in [hex::encode(&data[..random.usize(3..=16)]), random.u64(..).to_string()] {
            assert_eq!(on_text(&submit(0, false, code.as_bytes()), &Options::default()), [], "{code}");
        }
    }
}

#[test]
fn the_composer_warns_once_of_a_pasted_text_that_is_garbled() {
    let intended = [FRENCH; 4].join(". ");
    let mut draft = Draft::default();
    (draft.to, draft.text) = ("+447700900123".into(), shown_as("latin1", intended.as_bytes()));
    let composed = compose(&draft, 1, &Options::default());
    assert!(composed.parts.len() > 1);
    let [finding] = &composed.all_findings()[..] else { panic!("{:?}", composed.all_findings()) };
    assert_eq!((&*finding.code, finding.intended.as_ref()), ("garbled-text", Some(&intended)));
}
