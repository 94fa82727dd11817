use smpp_workbench::pdu::MessageState::{self, Delivered, Enroute};
use smpp_workbench::pdu::PduBuf;
use smpp_workbench::pdu::command::*;
use smpp_workbench::pdu::status::*;
use workbench::practice::{self, Answer, Binds, Provider, Reach, SWITCHES, Setting, Switches};

use crate::lab::*;

#[test]
fn the_manual_lists_every_number_and_none_is_used_twice() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/training.md")).unwrap();
    let mut seen = std::collections::HashSet::new();
    for choice in practice::numbers() {
        let number = choice.number().unwrap();
        assert!(manual.contains(&format!("| {number} | {}", choice.label)), "{number} {}", choice.label);
        assert!(seen.insert(number));
    }
    assert!(SWITCHES.iter().all(|switch| Switches::default().has(switch.choices[0].setting)));
}

#[test]
fn each_refusal_and_outcome_comes_by_number_and_by_switch() {
    for choice in practice::numbers() {
        for by_switch in [false, true] {
            let (mut lab, esme) = Lab::with_transceiver();
            let mut to = format!("+{}", choice.number().unwrap());
            if by_switch {
                lab.switch(choice.setting);
                to = PHONE.into();
            }
            match choice.setting {
                Setting::Answer(Answer::Refuse(status)) => assert_eq!(lab.status(esme, submit(&to)), status),
                Setting::Outcome(state) => {
                    lab.accepted(esme, submit(&to));
                    lab.wait(2_000);
                    let expected: &[MessageState] =
                        if state == Enroute { &[Enroute, Delivered] } else { &[state] };
                    assert_eq!(lab.states(esme), expected);
                    assert_eq!(lab.screen().len(), usize::from(state == Enroute));
                }
                _ => {}
            }
        }
    }
}

#[test]
fn a_refused_bind_closes_the_connection() {
    let mut lab = Lab::new();
    lab.switch(Setting::Binds(Binds::Refuse(ESME_RINVPASWD)));
    let (esme, status) = lab.try_bind(BIND_TRANSCEIVER, "student");
    assert_eq!(status, ESME_RINVPASWD);
    assert!(lab.closed.contains(&esme));
}

#[test]
fn throttling_lets_a_later_retry_through() {
    let (mut lab, esme) = Lab::with_transceiver();
    for pause in [500, 10_000] {
        assert_eq!([(); 2].map(|()| lab.status(esme, submit("447700900910"))), [ESME_RTHROTTLED; 2]);
        lab.wait(pause);
        assert_eq!([(); 2].map(|()| lab.status(esme, submit("447700900910"))), [ESME_ROK; 2]);
        lab.wait(5_000);
    }
}

#[test]
fn responses_come_late_or_in_reverse() {
    let (mut lab, esme) = Lab::with_transceiver();
    let late = lab.write(esme, submit("447700900911"));
    let [a, b, c] = [(); 3].map(|()| lab.write(esme, submit("447700900912")));
    lab.wait(5_000);
    let responses = lab.take(esme).into_iter().filter(|pdu| pdu.as_pdu().command_id() == SUBMIT_SM_RESP);
    assert_eq!(responses.map(|pdu| pdu.as_pdu().sequence_number()).collect::<Vec<_>>(), [c, b, a, late]);
}

#[test]
fn numbers_change_what_comes_back_and_its_order() {
    let cases: [(&str, &[u32], bool); 8] = [
        ("447700900913", &[DELIVER_SM], false),
        ("447700900915", &[], true),
        ("447700900916", &[SUBMIT_SM_RESP, UNBIND], true),
        ("447700900930", &[SUBMIT_SM_RESP], false),
        ("447700900932", &[SUBMIT_SM_RESP, DELIVER_SM, DELIVER_SM], false),
        ("447700900950", &[DELIVER_SM, SUBMIT_SM_RESP], false),
        ("447700900951", &[SUBMIT_SM_RESP, DELIVER_SM, DELIVER_SM], false),
        ("447700900952", &[SUBMIT_SM_RESP], false),
    ];
    for (to, expected, closes) in cases {
        let (mut lab, esme) = Lab::with_transceiver();
        lab.write(esme, submit(to));
        lab.wait(2_000);
        assert_eq!((lab.commands(esme), lab.closed.contains(&esme)), (expected.to_vec(), closes), "{to}");
    }
}

#[test]
fn silence_covers_keep_alives_but_only_on_that_connection() {
    let (mut lab, esme) = Lab::with_transceiver();
    let other = lab.bind(BIND_TRANSCEIVER, "other");
    lab.write(esme, submit("447700900914"));
    lab.write(esme, PduBuf::new(ENQUIRE_LINK));
    lab.wait(600_000);
    assert_eq!((lab.commands(esme), lab.closed.len()), (vec![], 0));
    lab.accepted(other, submit(PHONE));
}

#[test]
fn an_id_changes_its_base_between_response_and_receipt() {
    for (to, response_radix, receipt_radix) in [("447700900940", 16, 10), ("447700900941", 10, 16)] {
        let (mut lab, esme) = Lab::with_transceiver();
        let id = lab.accepted(esme, submit(to));
        lab.wait(2_000);
        let in_receipt = lab.receipts(esme)[0].id.clone().unwrap();
        assert_eq!(
            u64::from_str_radix(&id, response_radix).unwrap(),
            u64::from_str_radix(&in_receipt, receipt_radix).unwrap()
        );
        assert_eq!(lab.state(esme, &id), Delivered);
    }
}

#[test]
fn a_receipt_is_text_or_tlvs_on_request() {
    for (to, has_text, has_tlvs) in
        [(PHONE, true, true), ("447700900953", true, false), ("447700900954", false, true)]
    {
        let (mut lab, esme) = Lab::with_transceiver();
        lab.accepted(esme, submit(to));
        lab.wait(2_000);
        let receipt = lab.take(esme).remove(0);
        let receipt = receipt.as_pdu();
        assert_eq!(
            (receipt.int("sm_length") > Some(0), receipt.field("receipted_message_id").is_some()),
            (has_text, has_tlvs)
        );
    }
}

#[test]
fn an_outbind_brings_the_receipt_to_a_connection_that_waits() {
    let (mut lab, esme) = Lab::with_transceiver();
    lab.accepted(esme, submit("447700900955"));
    lab.wait(2_000);
    assert_eq!((lab.closed.contains(&esme), lab.calls), (true, 1));
    let stranger = lab.bind(BIND_TRANSCEIVER, "other");
    let listener = lab.smsc.open(lab.now);
    lab.wait(1_000);
    assert_eq!((lab.commands(listener), lab.commands(stranger)), (vec![OUTBIND], vec![]));
    assert_eq!(lab.status(listener, bind_pdu(BIND_RECEIVER, "student")), ESME_ROK);
    assert_eq!(lab.states(listener), [Delivered]);
}

#[test]
fn every8d_takes_one_transmitter_and_reports_by_query() {
    let mut lab = Lab::new();
    lab.switch(Setting::Provider(Provider::Every8d));
    assert_eq!(lab.try_bind(BIND_TRANSCEIVER, "student").1, ESME_RINVCMDID);
    let esme = lab.bind(BIND_TRANSMITTER, "student");
    assert_eq!(lab.try_bind(BIND_TRANSMITTER, "student").1, ESME_RALYBND);
    assert_eq!(lab.status(esme, submit(PHONE)), ESME_RINVSRCADR);
    assert_eq!(lab.status(esme, about(REPLACE_SM, "1")), ESME_RINVCMDID);

    let plain = PduBuf::new(SUBMIT_SM).with("destination_addr", "447700900922").unwrap();
    assert_eq!(lab.status(esme, plain.clone().with("data_coding", 3u32).unwrap()), ESME_RSUBMITFAIL);
    let id = lab.accepted(esme, plain.with("short_message", "Hello").unwrap());
    lab.wait(2_000);
    let answer = lab.ask(esme, PduBuf::new(QUERY_SM).with("message_id", id.as_str()).unwrap());
    assert_eq!(["message_state", "error_code"].map(|name| answer.as_pdu().int(name)), [Some(3), Some(8)]);
}

#[test]
fn tyntec_wants_a_plus_and_leaves_a_receipts_addresses_unswapped() {
    let (mut lab, esme) = Lab::with_transceiver();
    lab.switch(Setting::Provider(Provider::Tyntec));
    assert_eq!(lab.status(esme, submit(PHONE)), ESME_RINVDSTADR);
    lab.accepted(esme, submit("+447700900927"));
    lab.wait(2_000);
    let receipts = lab.take(esme);
    assert_eq!(text(&receipts[1], "destination_addr"), "+447700900927");
    for (receipt, expected) in receipts.iter().zip(["stat:ENROUTE err:012", "stat:DELIVRD err:001"]) {
        let written = String::from_utf8_lossy(receipt.as_pdu().octets("short_message").unwrap()).into_owned();
        assert!(written.contains(expected), "{written}");
    }
}

#[test]
fn every8d_answers_only_the_statuses_in_its_list() {
    const LISTED: [u32; 18] =
        [0, 1, 2, 3, 4, 5, 8, 0x0A, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F, 0x11, 0x45, 0x67, 0xC0, 0xFF];
    for to in [PHONE, "447700900960"] {
        let mut lab = Lab::new();
        if to == PHONE {
            lab.switch(Setting::Provider(Provider::Every8d));
        }
        let esme = lab.bind(BIND_TRANSMITTER, "student");
        let plain =
            PduBuf::new(SUBMIT_SM).with("destination_addr", to).unwrap().with("short_message", "Hi").unwrap();
        for (name, value, expected) in [
            ("message_payload", "both", ESME_RINVOPTPARSTREAM),
            ("schedule_delivery_time", "soon", ESME_RSUBMITFAIL),
            ("validity_period", "never", ESME_RSUBMITFAIL),
        ] {
            assert_eq!(lab.status(esme, plain.clone().with(name, value).unwrap()), expected, "{name}");
        }
        assert_eq!(lab.status(esme, plain.clone().with("dest_addr_ton", 9u32).unwrap()), ESME_RINVDSTADR);

        let numbers = plain.as_pdu().fields().skip(4).filter(|field| field.value.int().is_some());
        for (field, value) in numbers.flat_map(|field| [1u32, 2, 9, 0x40, 0xFF].map(|value| (field, value))) {
            let Ok(changed) = plain.clone().with(field.spec.name, value) else { continue };
            assert!(LISTED.contains(&lab.status(esme, changed)), "{} {value}", field.spec.name);
        }
        for answer in [Answer::Refuse(ESME_RTHROTTLED), Answer::Refuse(ESME_RMSGQFUL), Answer::Throttle] {
            lab.switch(Setting::Answer(answer));
            assert_eq!(lab.status(esme, plain.clone()), ESME_RSYSERR);
        }
    }
}

#[test]
fn tyntec_takes_a_longer_validity_and_lets_the_message_expire_after_48_hours() {
    let (mut lab, esme) = Lab::with_transceiver();
    lab.switch(Setting::Provider(Provider::Tyntec));
    lab.switch(Setting::Reach(Reach::Off));
    let flash = submit("+447700900123").with("data_coding", 0xF0u8).unwrap();
    let id = lab.accepted(esme, flash.with("validity_period", "000007000000000R").unwrap());
    lab.wait(48 * 3_600_000 - 60_000);
    assert_eq!(lab.state(esme, &id), MessageState::Enroute);
    lab.wait(120_000);
    assert_eq!(lab.state(esme, &id), MessageState::Expired);
}
