//! A relay changes no message's meaning, towards a provider or towards a client.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use smpp_workbench::message::{self, Content, Piece};
use smpp_workbench::pdu::{MessageState, PduBuf, Value, Version, command, key, status};
use smpp_workbench::profile::{Options, Profile};
use smpp_workbench::receipt::Receipt;
use smpp_workbench::text::coding::Coding;
use smpp_workbench::text::{self, Charset, DefaultAlphabet, gsm};
use workbench::dialect::Dialect;
use workbench::relay;

type Fields<'a> = &'a [(&'a str, Value<'a>)];

fn pdu(command_id: u32, fields: Fields) -> PduBuf {
    let start = PduBuf::new(command_id).with_field(key::DESTINATION_ADDR, "447700900123").unwrap();
    fields.iter().fold(start, |pdu, &(name, value)| pdu.with(name, value).unwrap())
}

fn profile(keys: &str) -> Profile {
    Profile::from_json(&format!(r#"{{ "format": 1, "name": "p", "title": "P", {keys} }}"#)).unwrap()
}

fn demanding(field: &str, value: &str) -> Profile {
    profile(&format!(
        r#""rules": [{{ "commands": ["submit_sm"], "fields": ["{field}"], "one_of": [{value}] }}]"#
    ))
}

fn verdict(profile: &Profile, fields: Fields) -> u32 {
    let submit = pdu(command::SUBMIT_SM, fields);
    relay::adapt(profile, &[submit.as_pdu()], 0).map_or_else(|refusal| refusal.status, |_| status::ESME_ROK)
}

fn int(value: u32) -> Value<'static> {
    value.into()
}

#[test]
fn no_demand_moves_a_number_to_another_country() {
    let to = |ton, number: &'static str| [("dest_addr_ton", int(ton)), ("destination_addr", number.into())];
    let (plus, zeros) = (profile(r#""address_form": "plus""#), profile(r#""address_form": "00""#));
    let [unknown, international, national] = ["0", "1", "2"].map(|ton| demanding("dest_addr_ton", ton));
    for profile in [&plus, &zeros, &international] {
        for fields in [to(2, "4155550123"), to(0, "60123"), to(3, "601234567"), to(0, "07700900123")] {
            assert_eq!(verdict(profile, &fields), status::ESME_RINVDSTADR, "{fields:?}");
        }
        assert_eq!(verdict(profile, &to(0, "447700900123")), status::ESME_ROK);
    }
    assert_eq!(verdict(&national, &to(1, "447700900123")), status::ESME_RINVDSTADR);
    assert_eq!(verdict(&unknown, &to(2, "4155550123")), status::ESME_RINVDSTADR);
    for fields in [to(2, "07700900123"), to(3, "60123"), to(1, "447700900123")] {
        assert_eq!(verdict(&unknown, &fields), status::ESME_ROK, "{fields:?}");
    }

    let from = |ton| [("source_addr_ton", int(ton)), ("source_addr", "4155550123".into())];
    let verdicts = [2, 0].map(|ton| verdict(&demanding("source_addr_ton", "1"), &from(ton)));
    assert_eq!(verdicts, [status::ESME_RINVSRCADR, status::ESME_ROK]);
}

#[test]
fn what_changes_the_phones_handling_is_not_cleared() {
    let every8d = Profile::builtin("every8d").unwrap();
    let hello = ("short_message", Value::from("Hello"));
    let cases: [(Fields, u32); 9] = [
        (&[hello, ("protocol_id", int(0x40))], status::ESME_RSUBMITFAIL),
        (&[hello, ("esm_class", int(0x80))], status::ESME_RINVESMCLASS),
        (&[hello, ("esm_class", int(0x03))], status::ESME_ROK),
        (&[("sm_default_msg_id", int(7))], status::ESME_RINVDFTMSGID),
        (&[hello, ("sm_default_msg_id", int(7))], status::ESME_ROK),
        (&[hello, ("data_coding", int(0x40))], status::ESME_RSUBMITFAIL),
        (&[hello, ("ms_validity", int(3))], status::ESME_ROPTPARNOTALLWD),
        (&[hello, ("ms_validity", int(0))], status::ESME_ROK),
        (&[hello, ("user_message_reference", int(1))], status::ESME_ROK),
    ];
    for (fields, expected) in cases {
        assert_eq!(verdict(every8d, fields), expected, "{fields:?}");
    }
    let other_port = demanding("destination_port", "1");
    assert_eq!(verdict(&other_port, &[("destination_port", int(2948))]), status::ESME_ROPTPARNOTALLWD);

    // Parts with a national table are joined in UCS-2, which would drop their class.
    let turkish = ("short_message", Value::Octets(b"\x08\x00\x03\x01\x02\x01\x25\x01\x01a"));
    let part = |data_coding| [turkish, ("esm_class", int(0x40)), ("data_coding", int(data_coding))];
    let verdicts = [0x00, 0x10].map(|it| verdict(&profile(r#""long_messages": "payload""#), &part(it)));
    assert_eq!(verdicts, [status::ESME_ROK, status::ESME_RSUBMITFAIL]);
}

#[test]
fn a_message_keeps_its_times() {
    let in_three_days = ("schedule_delivery_time", Value::from("000003000000000R"));
    let for_four_days = ("validity_period", Value::from("000004000000000R"));
    assert_eq!(
        verdict(&demanding("schedule_delivery_time", "null"), &[in_three_days]),
        status::ESME_RINVSCHED
    );
    let two_days = profile(r#""max_validity_hours": 48"#);
    assert_eq!(verdict(&two_days, &[in_three_days, for_four_days]), status::ESME_RINVEXPIRY);
    assert_eq!(verdict(&two_days, &[for_four_days]), status::ESME_ROK);

    let mut waited = pdu(command::SUBMIT_SM, &[("qos_time_to_live", int(120))]);
    relay::deduct_wait(&mut waited, 90).unwrap();
    assert_eq!(waited.as_pdu().get(key::QOS_TIME_TO_LIVE), Some(30));
}

#[test]
fn every_gsm_coding_is_packed_and_unpacked_after_any_udh() {
    let packing = profile(r#""default_alphabet": "gsm7-packed""#);
    let headers = (0..7u8).map(|extra| [&[2 + extra, 0x80, extra][..], &[0; 7][..extra.into()]].concat());
    for udh in headers.chain([vec![], vec![3, 0x25, 1, 1]]) {
        for (data_coding, length) in (0..=255).flat_map(|it| [0, 1, 7, 8, 15].map(|length| (it, length))) {
            let octets = [&udh, &b"Pay \x1b\x65 5 \x00 no\x0dw"[..length]].concat();
            let esm_class = if udh.is_empty() { 0 } else { 0x40 };
            let fields = [
                ("data_coding", int(data_coding.into())),
                ("esm_class", int(esm_class)),
                ("short_message", Value::Octets(&octets)),
            ];
            let submit = pdu(command::SUBMIT_SM, &fields);
            let sent = relay::adapt(&packing, &[submit.as_pdu()], 0).unwrap().pdu;
            let packed = sent.as_pdu().get(key::SHORT_MESSAGE).unwrap();
            let shown = |octets, alphabet| text::read(octets, data_coding, !udh.is_empty(), alphabet).text;
            assert_eq!(shown(packed, DefaultAlphabet::Gsm7Packed), shown(&octets, DefaultAlphabet::Gsm7));
            if Coding::of(data_coding).charset(DefaultAlphabet::Gsm7) != Some(Charset::Gsm7) {
                assert_eq!(sent, submit);
            }

            let delivered = pdu(command::DELIVER_SM, &fields).with_field(key::SHORT_MESSAGE, packed).unwrap();
            let for_client = relay::for_clients(&packing, delivered.as_pdu()).unwrap_or(delivered);
            assert_eq!(for_client, pdu(command::DELIVER_SM, &fields), "{data_coding} {udh:?} {length}");
        }
    }
    assert_eq!(verdict(&packing, &[("short_message", "café".into())]), status::ESME_RSUBMITFAIL);
    let twice = [("short_message", "one".into()), ("message_payload", "two".into())];
    assert_eq!(verdict(&packing, &twice), status::ESME_RSUBMITFAIL);
}

#[test]
fn a_packing_providers_receipt_is_read_packed_or_not() {
    let packing = profile(r#""default_alphabet": "gsm7-packed""#);
    let text = Receipt::new("42", MessageState::Expired, 0, 0).to_text().into_bytes();
    let receipt =
        |octets| pdu(command::DELIVER_SM, &[("esm_class", int(4)), ("short_message", Value::Octets(octets))]);
    let packed = gsm::pack(&text, 0);
    assert_eq!(relay::for_clients(&packing, receipt(&packed).as_pdu()), Some(receipt(&text)));
    assert_eq!(relay::for_clients(&packing, receipt(&text).as_pdu()), None);
}

#[test]
fn an_incoming_text_in_the_providers_alphabet_reaches_clients_in_theirs() {
    let cases: [(&str, &[u8], u32, &[u8]); 4] = [
        ("latin1", b"a@b \xe9", 0, b"a\x00b \x05"),
        ("latin1", b"\xe7a", 8, b"\x00\xe7\x00a"),
        ("iso-8859-15", b"5\xa4", 0, b"5\x1b\x65"),
        ("ascii", b"a_$", 0, b"a\x11\x02"),
    ];
    for (alphabet, octets, data_coding, expected) in cases {
        let provider = profile(&format!(r#""default_alphabet": "{alphabet}""#));
        let incoming = pdu(command::DELIVER_SM, &[("short_message", Value::Octets(octets))]);
        let fields = [("short_message", Value::Octets(expected)), ("data_coding", int(data_coding))];
        assert_eq!(relay::for_clients(&provider, incoming.as_pdu()), Some(pdu(command::DELIVER_SM, &fields)));
    }
}

#[test]
fn a_payload_of_any_length_reaches_a_3_3_client_whole() {
    let mut options = Options::default();
    options.default_alphabet = Some(DefaultAlphabet::Gsm7);
    for (data_coding, unit, written) in [(0, &b"a\x1b\x65"[..], "a€"), (8, b"\x00a\xd8\x3d\xde\x00", "a😀")]
    {
        for count in [0, 1, 26, 27, 53, 54, 500, 65_535 / unit.len()] {
            let octets = unit.repeat(count);
            let fields = [("data_coding", int(data_coding)), ("message_payload", Value::Octets(&octets))];
            let incoming = pdu(command::DATA_SM, &fields).with_field(key::DESTINATION_PORT, 9204u16).unwrap();
            let parts = relay::fold_tlvs(incoming.as_pdu(), 7).unwrap();
            let mut shown = String::new();
            for part in parts.iter().map(PduBuf::as_pdu) {
                assert!(part.is_well_formed() && part.command_id() == command::DELIVER_SM);
                assert!(part.fields().all(|field| field.tag.is_none()) && part.int("sm_length") <= Some(160));
                let content = Content::of(part, &options).unwrap();
                assert_eq!(content.udh.unwrap().ports(), Some((9204, 0)));
                shown += &content.text.unwrap();
            }
            assert_eq!(shown, written.repeat(count));
            if count == 500 {
                let joined = message::join(parts.iter().map(PduBuf::as_pdu).collect::<Vec<_>>(), &options);
                assert!(matches!(&joined[..], [Piece::Text(text)] if *text == shown));
            }
        }
    }
}

#[test]
fn a_3_3_client_reads_in_a_receipts_text_what_its_tlvs_said() {
    let text = ("short_message", Value::from("id:42 stat:DELIVRD err:000 text:"));
    let receipt =
        |state| pdu(command::DELIVER_SM, &[("esm_class", int(4)), text, ("message_state", int(state))]);
    let agreeing = Dialect::V33.delivery(receipt(2));
    assert_eq!(agreeing, pdu(command::DELIVER_SM, &[("esm_class", int(4)), text]));
    let contradicted = Dialect::V33.delivery(receipt(5));
    let read = Receipt::read(contradicted.as_pdu(), Version::V34).unwrap();
    assert_eq!((read.id.as_deref(), read.stat.as_deref()), (Some("42"), Some("UNDELIV")));
}

#[test]
fn a_damaged_delivery_causes_no_panic_and_brings_a_3_3_client_no_tlv() {
    let providers = ["gsm7-packed", "latin1"].map(|it| profile(&format!(r#""default_alphabet": "{it}""#)));
    let payload = [&b"\x05\x00\x03\x01\x02\x01id:1 stat:DELIVRD "[..], &[0x1B; 300]].concat();
    let mut random = fastrand::Rng::with_seed(33);
    let mut folded = 0;
    for _ in 0..3000 {
        let fields = [
            ("esm_class", int(random.u32(..) & 0x44)),
            ("data_coding", int(random.u32(..) & 0x18)),
            ("source_port", int(1)),
            ("message_payload", Value::Octets(&payload[..random.usize(..payload.len())])),
        ];
        let mut octets =
            pdu([command::DELIVER_SM, command::DATA_SM][random.usize(..2)], &fields).into_bytes();
        for _ in 0..random.usize(..4) {
            let at = random.usize(16..octets.len().min(80));
            octets[at] = random.u8(..);
        }
        let delivery = PduBuf::from_bytes(octets);
        // The session refuses any other.
        if !delivery.as_pdu().has_mandatory_fields() {
            continue;
        }
        let rewritten =
            relay::for_clients(&providers[random.usize(..2)], delivery.as_pdu()).unwrap_or(delivery);
        for part in relay::fold_tlvs(rewritten.as_pdu(), 1).unwrap_or_default() {
            assert!(
                part.as_pdu().is_well_formed() && part.as_pdu().fields().all(|field| field.tag.is_none())
            );
            folded += 1;
        }
    }
    assert!(folded > 2000, "{folded}");
}
