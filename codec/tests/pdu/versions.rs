//! Where SMPP 3.4, SMPP 5.0 and real peers differ.

use smpp_workbench::check::{Options, check};
use smpp_workbench::message::DeliveryTimes;
use smpp_workbench::pdu::Version::{self, V34, V50};
use smpp_workbench::pdu::{BindState, PduBuf, Sender, Value, command, key, status, tlv};

fn submit() -> PduBuf {
    let pdu = PduBuf::new(command::SUBMIT_SM).with_field(key::DESTINATION_ADDR, "447700900123").unwrap();
    pdu.with_field(key::SHORT_MESSAGE, "Hi").unwrap()
}

/// The codes of all findings, notes included.
fn codes(pdu: &PduBuf, version: Version) -> Vec<String> {
    check(pdu.as_pdu(), &Options::for_version(version))
        .into_iter()
        .map(|finding| finding.code.into())
        .collect()
}

const NONE: [&str; 0] = [];

#[test]
fn the_names_of_both_versions_are_found() {
    let names = "ESME_RINVTLVSTREAM ESME_RTLVNOTALLWD ESME_RINVTLVLEN ESME_RMISSINGTLV ESME_RINVTLVVAL";
    for (code, name) in (0xC0..).zip(names.split(' ')) {
        assert_eq!(status::by_name(name).map(|status| status.code), Some(code));
    }
    for (name, tag) in [
        ("dest_port", 0x020B),
        ("alert_on_msg_delivery", 0x130C),
        ("failed_broadcast_area_identifier", 0x0606),
    ] {
        assert_eq!(tlv::tag_of(name), Some(tag));
    }
    assert_eq!(command::by_name("submit_sm_multi").map(|command| command.id), Some(0x21));
    let set_twice = submit().with("destination_port", 1u8).unwrap().with("dest_port", 2u8).unwrap();
    assert_eq!(set_twice, submit().with_field(key::DESTINATION_PORT, 2u8).unwrap());
}

#[test]
fn ms_validity_has_four_octets_in_version_5() {
    let timed = submit().with("ms_validity", &[4u8, 2, 0, 3][..]).unwrap();
    assert!(
        timed.as_bytes().ends_with(b"\x12\x04\x00\x04\x04\x02\x00\x03") && timed.as_pdu().is_well_formed()
    );
    assert_eq!(timed.as_pdu().find(key::MS_VALIDITY).unwrap().value, Value::Octets(&[4, 2, 0, 3]));
    assert_eq!(codes(&timed, V50), NONE);
    assert_eq!(codes(&timed, V34), ["needs-version-5"]);
    assert_eq!(codes(&submit().with("ms_validity", &[4u8, 2][..]).unwrap(), V50), ["tlv-wrong-size"]);
    assert!(timed.with_field(key::MS_VALIDITY, 3u8).unwrap().as_bytes().ends_with(b"Hi\x12\x04\x00\x01\x03"));
    assert!(submit().with("set_dpf", &[1u8][..]).is_err());
}

#[test]
fn only_a_response_may_give_a_local_time() {
    let state = PduBuf::new(command::QUERY_SM_RESP).with_field(key::MESSAGE_STATE, 2u8).unwrap();
    let dated = |date: &str| state.clone().with_field(key::FINAL_DATE, date).unwrap();
    assert_eq!(codes(&dated("261221103100"), V34), NONE);
    assert_eq!(codes(&dated("261321103100"), V34), ["bad-time"]);
    assert_eq!(codes(&dated("2612211031"), V34), ["bad-time"]);
    assert_eq!(codes(&submit().with_field(key::VALIDITY_PERIOD, "261221103100").unwrap(), V34), ["bad-time"]);
}

#[test]
fn every_real_zone_is_read_and_those_beyond_smpp_can_be_rewritten() {
    let expiring = |time: &str| submit().with_field(key::VALIDITY_PERIOD, time).unwrap();
    let expiry = |pdu: &PduBuf| DeliveryTimes::of(pdu.as_pdu(), 0).map(|times| times.expiry);
    let utc = expiring("261220210000500+");
    for time in ["261221094500551+", "261221100000552+", "261221110000556+"] {
        let mut pdu = expiring(time);
        assert_eq!(expiry(&pdu), Ok(Some(1_797_800_400_500)));
        assert_eq!(codes(&pdu, V34), ["zone-beyond-utc-12"]);
        let fix = check(pdu.as_pdu(), &Options::default()).remove(0).fix.unwrap();
        fix.edits.iter().for_each(|edit| pdu.apply(edit).unwrap());
        assert_eq!(pdu, utc);
    }
    for time in ["261221100000057+", "261221100000049-", "261221100000099+"] {
        assert_eq!(codes(&expiring(time), V34), ["bad-time"]);
    }
}

#[test]
fn only_an_immediate_broadcast_may_lack_its_number_of_repeats() {
    let mut broadcast = PduBuf::new(command::BROADCAST_SM);
    for tag in
        [tlv::BROADCAST_AREA_IDENTIFIER, tlv::BROADCAST_CONTENT_TYPE, tlv::BROADCAST_FREQUENCY_INTERVAL]
    {
        broadcast.push_tlv(tag, &[0, 0, 1]).unwrap();
    }
    assert_eq!(codes(&broadcast, V50), ["tlv-missing"]);
    broadcast.set_field(key::PRIORITY_FLAG, 1u8).unwrap();
    assert_eq!(codes(&broadcast, V50), NONE);
    broadcast.remove_tlv(tlv::BROADCAST_CONTENT_TYPE);
    assert_eq!(codes(&broadcast, V50), ["tlv-missing"]);
}

#[test]
fn a_refusal_may_give_its_reason_in_version_5() {
    let refusal = PduBuf::response(submit().as_pdu(), status::ESME_RSUBMITFAIL);
    let explained = refusal.with_field(key::ADDITIONAL_STATUS_INFO_TEXT, "No credit.").unwrap();
    assert_eq!(codes(&explained, V50), ["refusal"]);
    assert_eq!(codes(&explained, V34), ["refusal", "body-in-refusal"]);
}

#[test]
fn version_5_narrows_only_the_states_of_data_sm() {
    let mut narrowed = Vec::new();
    for command in command::ALL {
        for (state, sender) in
            BindState::ALL.into_iter().flat_map(|it| [(it, Sender::Esme), (it, Sender::Smsc)])
        {
            assert_eq!(command.allowed_in(V34, state, sender), command.allowed(state, sender));
            if command.allowed_in(V50, state, sender) != command.allowed(state, sender) {
                narrowed.push((command.name, state, sender));
            }
        }
    }
    let expected = [
        ("data_sm", BindState::Transmitter, Sender::Smsc),
        ("data_sm", BindState::Receiver, Sender::Esme),
        ("data_sm_resp", BindState::Transmitter, Sender::Esme),
        ("data_sm_resp", BindState::Receiver, Sender::Smsc),
    ];
    assert_eq!(narrowed, expected);
}

#[test]
fn ussd_has_a_coding_that_an_sms_has_not() {
    let sms = submit().with_field(key::DATA_CODING, 0x0Fu8).unwrap();
    assert_eq!(codes(&sms, V34), ["reserved-value"]);
    for (name, value) in [
        ("ussd_service_op", Value::Int(2)),
        ("service_type", "USSD".into()),
        ("dest_bearer_type", Value::Int(4)),
        ("source_addr", "*123#".into()),
    ] {
        let menu = sms
            .clone()
            .with(name, value)
            .unwrap()
            .with_field(key::SHORT_MESSAGE, &"1".repeat(182)[..])
            .unwrap();
        assert_eq!(codes(&menu, V34), ["coding-from-3gpp"], "{name}");
    }
}
