use smpp_workbench::pdu::{Sender, Version, status};
use workbench::conversation::compare;

use super::*;

fn bind(command_id: u32) -> Vec<PduBuf> {
    answered(
        PduBuf::new(command_id).with("system_id", "demo").unwrap().with("password", "secret").unwrap(),
        0,
    )
}

fn part(index: u8, total: u8, text: &[u8]) -> PduBuf {
    let pdu = message(command::SUBMIT_SM, &[&[5, 0, 3, 42, total, index], text].concat());
    numbered(pdu.with("esm_class", 0x40u8).unwrap(), index.into())
}

#[test]
fn the_summary_leads_with_refusals() {
    let exchanges: Vec<_> = (1..=40)
        .map(|number| {
            if number % 13 == 0 {
                answered(submit(number), status::ESME_RTHROTTLED)
            } else {
                accepted(submit(number), &format!("id{number}"))
            }
        })
        .collect();
    let conversation = of(&exchanges);
    let text = summary(&conversation);
    assert!(
        text.starts_with("3 of 40 submits refused with ESME_RTHROTTLED")
            && text.contains("37 of 40 submits accepted."),
        "{text}"
    );
    assert_eq!(conversation.filter(&conversation.summary()[0].filter), [24, 25, 50, 51, 76, 77]);
    assert_eq!(problems(&conversation), []);
}

#[test]
fn responses_pair_by_command_and_number_in_any_order() {
    let [first, second] = [1, 2].map(|number| accepted(submit(number), "a"));
    let deliver = answered(message(command::DELIVER_SM, b"Hi"), 0);
    let nack = numbered(PduBuf::new(command::GENERIC_NACK), 9);
    let order = [&first[0], &second[0], &deliver[0], &submit(9), &second[1], &deliver[1], &nack, &first[1]];
    let conversation = of(&[order.map(PduBuf::clone).to_vec()]);
    assert_eq!([0, 1, 2, 3].map(|index| conversation.partner(index)), [7, 4, 5, 6].map(Some));
}

#[test]
fn latency_is_as_fine_as_the_log() {
    assert_eq!(paste("cloudhopper-log.txt").line(1).latency, "21 ms");
    let kannel = paste("kannel-listing.txt");
    assert_eq!((&*kannel.line(1).latency, kannel.sender(2)), ("under 1 s", Some(Sender::Smsc)));
    assert_eq!(paste("plain-hex.txt").latency(1), None);
}

#[test]
fn a_request_without_a_response() {
    let conversation = of(&[vec![submit(1)], accepted(submit(2), "a"), vec![submit(3)]]);
    assert_eq!(problems(&conversation), [(0, "unanswered".into())]);
    assert!(summary(&conversation).contains("1 request never answered."));
    assert_eq!(conversation.filter("answer-not-shown"), [3]);
    assert_eq!(of(&[vec![submit(1)]]).findings(0), []);
}

#[test]
fn the_state_table_is_followed() {
    let refused = || answered(submit(5), status::ESME_RINVBNDSTS);
    let unbind = || answered(PduBuf::new(command::UNBIND), 0);
    let wrong = |index| vec![(index, "wrong-state".to_owned())];
    assert_eq!(problems(&of(&[bind(command::BIND_RECEIVER), refused()])), wrong(2));
    assert_eq!(problems(&of(&[refused(), bind(command::BIND_TRANSCEIVER)])), wrong(0));
    assert_eq!(problems(&of(&[bind(command::BIND_TRANSCEIVER), unbind(), refused()])), wrong(4));
    let failed = answered(
        PduBuf::new(command::BIND_TRANSMITTER).with("system_id", "demo").unwrap(),
        status::ESME_RINVPASWD,
    );
    assert_eq!(problems(&of(&[failed, refused()])), wrong(2));
}

#[test]
fn a_receiver_may_send_data_sm_unless_both_ends_speak_version_5() {
    for (version, announced, is_wrong) in
        [(Version::V50, 0x50u8, true), (Version::V50, 0x34, false), (Version::V34, 0x50, false)]
    {
        let mut pdus = bind(command::BIND_RECEIVER);
        pdus[1].set("sc_interface_version", announced).unwrap();
        pdus.extend(accepted(numbered(PduBuf::new(command::DATA_SM), 2), "a"));
        let lines = pdus.iter().zip(["sent", "received"].iter().cycle());
        let log: String =
            lines.map(|(pdu, way)| format!("{way}: {}\n", hex::encode(pdu.as_bytes()))).collect();
        let conversation = Conversation::new(import::read_text(&log), Options::for_version(version));
        assert_eq!(problems(&conversation), Vec::from_iter(is_wrong.then(|| (2, "wrong-state".to_owned()))));
    }
}

#[test]
fn a_log_may_mix_sessions_and_start_anywhere() {
    let deliver = || answered(message(command::DELIVER_SM, b"Hi"), 0);
    let both =
        [bind(command::BIND_TRANSMITTER), bind(command::BIND_RECEIVER), accepted(submit(2), "a"), deliver()];
    assert_eq!(problems(&of(&both)), []);
    assert_eq!(
        problems(&of(&[accepted(submit(2), "a"), bind(command::BIND_RECEIVER), accepted(submit(3), "b")])),
        []
    );
}

#[test]
fn long_messages_are_joined_and_a_missing_part_is_named() {
    let conversation = of(&[vec![part(3, 3, b"three"), part(1, 3, b"one ")]]);
    assert_eq!(conversation.joined_text(0).unwrap(), "one [part 2 is missing]three");
    assert!(
        conversation.findings(1).iter().any(|finding| finding.message.contains("part 2 of 3 is missing"))
    );
    assert!(summary(&conversation).contains("1 long message with a part missing"));

    let throttled = || answered(part(2, 2, b"two"), status::ESME_RTHROTTLED);
    let refused = of(&[accepted(part(1, 2, b"one "), "a"), throttled()]);
    assert!(refused.findings(0)[0].message.contains("part 2 of 2 was refused"));
    let retried = of(&[accepted(part(1, 2, b"one "), "a"), throttled(), accepted(part(2, 2, b"two"), "b")]);
    assert_eq!((retried.joined_text(0).unwrap(), problems(&retried)), ("one two".into(), vec![]));
}

#[test]
fn a_reference_may_be_used_again_and_a_character_may_be_split() {
    let again = of(&[vec![part(1, 2, b"a"), part(2, 2, b"b"), part(1, 2, b"c"), part(2, 2, b"d")]]);
    assert_eq!([0, 3].map(|index| again.joined_text(index).unwrap()), ["ab", "cd"]);
    let halves = [part(1, 2, &[0, 0x48, 0xD8, 0x3D]), part(2, 2, &[0xDE, 0x00])]
        .map(|pdu| pdu.with("data_coding", 8u8).unwrap());
    assert_eq!(of(&[halves.to_vec()]).joined_text(1).unwrap(), "H😀");
}

#[test]
fn receipts_are_tied_by_each_id_rule() {
    let cases =
        std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../codec/tests/cases/receipt-ids.json")).unwrap();
    for case in serde_json::from_slice::<Vec<serde_json::Value>>(&cases).unwrap() {
        let (response, id) = (case["response"].as_str().unwrap(), case["receipt"].as_str().unwrap());
        let conversation = of(&[accepted(submit(1), response), vec![receipt(id, "stat:DELIVRD")]]);
        let expected: &[usize] = if case["match"].is_null() { &[] } else { &[0] };
        assert_eq!(conversation.messages_of_receipt(2), expected, "{case}");
        if let Some(rule) = case["match"].as_str().filter(|rule| rule.contains(" to ")) {
            assert!(summary(&conversation).contains(rule));
        }
    }
}

#[test]
fn an_ambiguous_receipt_is_shown_as_that() {
    let pdus =
        [accepted(submit(1), "10"), accepted(submit(2), "22"), answered(receipt("16", "stat:DELIVRD"), 0)];
    let conversation = of(&pdus);
    assert_eq!(
        (conversation.messages_of_receipt(4), problems(&conversation)),
        (&[0, 2][..], vec![(4, "receipt-ambiguous".into())])
    );
    // A second receipt that only one rule fits settles it.
    let settled = of(&[pdus.concat(), vec![receipt("34", "stat:EXPIRED")]]);
    assert_eq!([4, 6].map(|index| settled.messages_of_receipt(index).to_vec()), [[0], [2]]);
}

#[test]
fn filters() {
    let other = submit(8)
        .with("destination_addr", "447700900456")
        .unwrap()
        .with("short_message", &b"Parcel"[..])
        .unwrap();
    let conversation = of(&[
        bind(command::BIND_TRANSCEIVER),
        accepted(submit(7), "ab12"),
        accepted(other, "cd34"),
        answered(receipt("AB12", "stat:UNDELIV"), 0),
    ]);
    for (query, expected) in [
        ("", &[0, 1, 2, 3, 4, 5, 6, 7][..]),
        ("submit_sm_resp", &[3, 5]),
        ("+44 7700 900456", &[4, 5]),
        ("ab12", &[2, 3, 6, 7]),
        ("undeliv", &[2, 3, 6, 7]),
        ("PARCEL", &[4, 5]),
        ("submit -ab12", &[4, 5]),
        ("receipt", &[6]),
        ("secret", &[]),
    ] {
        assert_eq!(conversation.filter(query), expected, "{query}");
    }
}

#[test]
fn comparison_matches_fields_by_name() {
    let first = submit(1).with("source_port", 1u16).unwrap().with("destination_port", 2u16).unwrap();
    let second = submit(1)
        .with("destination_port", 2u16)
        .unwrap()
        .with("dest_addr_ton", 2u8)
        .unwrap()
        .with("sms_signal", 1u16)
        .unwrap();
    let differing = |first: &PduBuf, second: &PduBuf| {
        compare(first.as_pdu(), second.as_pdu(), &Options::default())
            .into_iter()
            .filter(|field| field.differs)
            .collect::<Vec<_>>()
    };
    let names: Vec<String> = differing(&first, &second).into_iter().map(|field| field.name).collect();
    assert_eq!(names, ["dest_addr_ton", "source_port", "sms_signal"]);

    let login = &bind(command::BIND_RECEIVER)[0];
    let [password] = &differing(login, &login.clone().with("password", "Secret").unwrap())[..] else {
        panic!()
    };
    assert_eq!(password.sides.clone().map(|side| side.unwrap().0), ["(masked)"; 2]);
}

#[test]
fn json_has_the_fields_and_no_password() {
    let json: serde_json::Value = serde_json::from_str(&paste("kannel-listing.txt").to_json(0)).unwrap();
    assert_eq!(
        (&json["command"], &json["fields"][5]["value"]),
        (&"bind_transceiver".into(), &"*******".into())
    );
    assert!(!json["hex"].as_str().unwrap().contains(&hex::encode(b"example")));
}

#[test]
fn a_capture_shows_who_sent_what() {
    let login = bind(command::BIND_TRANSCEIVER);
    let deliver = numbered(message(command::DELIVER_SM, b"Hi"), 9);
    let pdus =
        [(0, &login[0]), (1, &login[1]), (0, &deliver), (0, &submit(2)), (0, &submit(2)), (0, &login[0])];
    let mut sent = [0, 0];
    let packets = pdus.map(|(from, pdu): (u8, _)| {
        let ip = etherparse::PacketBuilder::ipv4([192, 0, 2, from], [192, 0, 2, 1 - from], 64);
        let mut packet = Vec::new();
        ip.tcp(2775, 2775, sent[usize::from(from)], 1000).write(&mut packet, pdu.as_bytes()).unwrap();
        sent[usize::from(from)] += pdu.as_bytes().len() as u32;
        hex::encode(&packet) + "\n"
    });
    let expected = [(2, "wrong-sender"), (4, "sequence-reused"), (5, "wrong-state")];
    assert_eq!(problems(&of_text(&packets.concat())), expected.map(|(index, code)| (index, code.to_owned())));
}

#[test]
fn an_error_in_a_refused_request_comes_before_the_advice() {
    let odd = submit(1).with("data_coding", 8u8).unwrap();
    let text = summary(&of(&[answered(odd, status::ESME_RSUBMITFAIL)]));
    assert!(text.find("has this fault (").unwrap() < text.find("If refusals go on").unwrap(), "{text}");
    assert!(!summary(&of(&[answered(submit(1), status::ESME_RSUBMITFAIL)])).contains("this fault"));
}

#[test]
fn a_number_is_found_as_a_ticket_writes_it() {
    let conversation =
        of(&[accepted(submit(1), "a1"), answered(numbered(PduBuf::new(command::UNBIND), 2), 0)]);
    for query in ["07700 900123", "07700900123", "00447700900123", "0044 7700 900123", "+44 7700 900123"] {
        assert_eq!(conversation.filter(query), [0, 1], "{query}");
    }
    assert_eq!(conversation.filter("07700 900124"), [0; 0]);
}

#[test]
fn a_generic_nack_refuses_whatever_its_status() {
    let conversation = of(&[vec![submit(1), numbered(PduBuf::new(command::GENERIC_NACK), 1)]]);
    assert_eq!(conversation.filter("refused"), [0, 1]);
}

#[test]
fn a_code_that_the_profile_calls_intermediate_is_no_failure() {
    let text = hex::encode(receipt("a1", "stat:UNDELIV err:012").as_bytes());
    for (name, expected) in [("generic", Severity::Warning), ("tyntec", Severity::Note)] {
        let options = Options::for_profile(smpp_workbench::profile::Profile::builtin(name).unwrap().clone());
        let summary = Conversation::new(import::read_text(&text), options).summary();
        let statement = summary.iter().find(|statement| statement.text.contains("UNDELIVERABLE")).unwrap();
        assert_eq!(statement.severity, expected, "{name}");
    }
}
