//! Where SMPP 3.4, SMPP 5.0 and real peers differ.

use smpp_workbench::check::{Options, check};
use smpp_workbench::message::DeliveryTimes;
use smpp_workbench::pdu::Version::{self, V34, V50};
use smpp_workbench::pdu::{PduBuf, Value, command, key, status, tlv};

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
