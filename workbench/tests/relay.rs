//! What a relay changes in a message that it passes on.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use smpp_workbench::message::{self, DeliveryTimes};
use smpp_workbench::pdu::{PduBuf, command, key, status};
use smpp_workbench::profile::Profile;
use smpp_workbench::text::{self, ConcatMode, DefaultAlphabet, Language, Options};
use workbench::relay;

fn submit(text: &[u8]) -> PduBuf {
    let pdu = PduBuf::new(command::SUBMIT_SM).with_field(key::DESTINATION_ADDR, "447700900123").unwrap();
    pdu.with_field(key::SHORT_MESSAGE, text).unwrap()
}

fn parts(text: &str, options: &Options) -> Vec<PduBuf> {
    let split = text::split(text, options, 0x1234).unwrap();
    let build = |part: &text::Part| {
        let mut pdu = submit(&part.user_data).with_field(key::DATA_CODING, split.data_coding).unwrap();
        pdu.set_field(key::ESM_CLASS, if part.has_udh() { 0x40u8 } else { 0 }).unwrap();
        if let Some(sar) = part.sar {
            pdu.set_field(key::SAR_MSG_REF_NUM, sar.reference).unwrap();
            pdu.set_field(key::SAR_TOTAL_SEGMENTS, sar.total).unwrap();
            pdu.set_field(key::SAR_SEGMENT_SEQNUM, sar.index).unwrap();
        }
        pdu
    };
    split.parts.iter().map(build).collect()
}

fn text_of(pdu: &PduBuf, default: DefaultAlphabet) -> String {
    let pdu = pdu.as_pdu();
    let (coding, has_udh) =
        (pdu.get(key::DATA_CODING).unwrap() as u8, pdu.get(key::ESM_CLASS).unwrap() & 0x40 != 0);
    text::read(pdu.user_data().unwrap().value.octets().unwrap(), coding, has_udh, default).text.unwrap()
}

#[test]
fn joined_parts_give_the_text_and_pass_the_check() {
    let every8d = Profile::builtin("every8d").unwrap();
    let mut turkish = Options::default();
    turkish.locking_shift = Language::from_name("turkish");
    for (text, options) in [("a€", Options::default()), ("驗😀", Options::default()), ("ğış", turkish)]
    {
        for mode in [ConcatMode::Udh8, ConcatMode::Udh16, ConcatMode::Sar] {
            let text = text.repeat(150);
            let parts = parts(&text, &options.with_concat(mode));
            let adapted =
                relay::adapt(every8d, &parts.iter().map(PduBuf::as_pdu).collect::<Vec<_>>(), 0).unwrap();
            assert_eq!(text_of(&adapted.pdu, DefaultAlphabet::Gsm7), text);
            assert_eq!(every8d.check(adapted.pdu.as_pdu()), []);
        }
    }
}

#[test]
fn what_a_provider_takes_is_not_touched() {
    let pdu = submit(b"\0H\0i").with_field(key::DATA_CODING, 8u8).unwrap();
    for name in ["generic", "every8d"] {
        let adapted = relay::adapt(Profile::builtin(name).unwrap(), &[pdu.as_pdu()], 0).unwrap();
        assert_eq!((&adapted.pdu, adapted.changes.len()), (&pdu, 0));
    }
}

#[test]
fn data_coding_0_is_rewritten_in_the_providers_alphabet() {
    for &alphabet in DefaultAlphabet::ALL {
        let mut profile = Profile::generic().clone();
        profile.default_alphabet = alphabet;
        for part in
            parts(&"me@example.org ".repeat(12), &Options::default()).iter().chain([&submit(b"\x10 1")])
        {
            let adapted = relay::adapt(&profile, &[part.as_pdu()], 0).unwrap();
            assert_eq!(text_of(&adapted.pdu, alphabet), text_of(part, DefaultAlphabet::Gsm7));
        }
    }
}

#[test]
fn a_part_that_would_outgrow_its_sms_is_refused() {
    let part = &parts(&"я".repeat(200), &Options::default().with_encoding(text::Encoding::Cyrillic))[0];
    let rule = r#"{"commands": ["submit_sm"], "fields": ["data_coding"], "one_of": [0, 8]}"#;
    let strict =
        Profile::from_json(&format!(r#"{{"format": 1, "name": "strict", "rules": [{rule}]}}"#)).unwrap();
    let refusal = relay::adapt(&strict, &[part.as_pdu()], 0).unwrap_err();
    assert!(refusal.reason.contains("data_coding 6"), "{refusal}");
}

#[test]
fn what_a_provider_only_advises_against_is_sent_as_it_is() {
    for data_coding in [0xF0u8, 0x10, 0x18, 0x04, 0xF5] {
        let pdu = submit(b"\0H\0i").with_field(key::DATA_CODING, data_coding).unwrap();
        let pdu = pdu.with_field(key::DEST_ADDR_TON, 1u8).unwrap();
        let sent = relay::adapt(Profile::builtin("tyntec").unwrap(), &[pdu.as_pdu()], 0).unwrap().pdu;
        assert_eq!(sent.as_pdu().get(key::DATA_CODING), Some(data_coding.into()));
        assert_eq!(sent.as_pdu().get(key::SHORT_MESSAGE), Some(&b"\0H\0i"[..]));
    }
}

#[test]
fn every_size_that_a_tlv_may_have_is_forwarded() {
    let with_validity = |value: &[u8]| submit(b"Hi").with("ms_validity", value).unwrap();
    for value in [&[3][..], &[4, 2, 0, 3]] {
        assert!(relay::check_forwardable(with_validity(value).as_pdu()).is_ok());
    }
    let refusal = relay::check_forwardable(with_validity(&[4, 2]).as_pdu()).unwrap_err();
    assert_eq!(refusal.status, status::ESME_RINVPARLEN);
}

#[test]
fn a_new_reference_changes_nothing_else() {
    for (mode, expected) in [(ConcatMode::Udh8, 0xCD), (ConcatMode::Udh16, 0xABCD), (ConcatMode::Sar, 0xABCD)]
    {
        let before = parts(&"a".repeat(200), &Options::default().with_concat(mode)).remove(1);
        let mut pdu = before.clone();
        relay::set_reference(&mut pdu, 0xABCD).unwrap();
        assert_eq!(
            message::concat(pdu.as_pdu()).map(|it| (it.reference, it.total, it.index)),
            Some((expected, 2, 2))
        );
        relay::set_reference(&mut pdu, 0x1234).unwrap();
        assert_eq!(pdu, before);
    }
}

#[test]
fn validity_counts_from_the_first_submit() {
    let scheduled = submit(b"Hi").with_field(key::SCHEDULE_DELIVERY_TIME, "000000000100000R").unwrap();
    let expiry = |pdu: &PduBuf| DeliveryTimes::of(pdu.as_pdu(), 5).map(|times| times.expiry_or(5, 1000));
    assert_eq!(expiry(&scheduled), Ok(61_005));
    let mut pdu = scheduled.with_field(key::VALIDITY_PERIOD, "000000010000000R").unwrap();
    assert_eq!(expiry(&pdu), Ok(3_600_005));
    assert_eq!(relay::deduct_wait(&mut pdu, 90).unwrap().len(), 2);
    assert_eq!(pdu.as_pdu().get(key::VALIDITY_PERIOD).unwrap(), "000000005830000R");

    pdu.set_field(key::VALIDITY_PERIOD, "tomorrow").unwrap();
    assert_eq!(expiry(&pdu).unwrap_err().status(), status::ESME_RINVEXPIRY);
}
