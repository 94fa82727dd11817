//! What the specifications allow is forwarded by a relay, and shown in Decode without a complaint.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

#[path = "../../codec/tests/pdu/specifications"]
#[allow(dead_code, reason = "The codec's tests read the rest.")]
mod valid {
    mod deck;
    pub mod generate;
    mod tables;
}

use smpp_workbench::check::Options;
use smpp_workbench::message::{DeliveryTimes, TimesError};
use smpp_workbench::pdu::{Pdu, PduBuf, Version, command, key};
use smpp_workbench::profile::Profile;
use smpp_workbench::{Severity, hex, import};
use valid::generate::samples;
use workbench::conversation::Conversation;
use workbench::{explain, relay};

#[test]
fn a_relay_forwards_every_valid_submit_unchanged() {
    for sample in samples(2).iter().filter(|sample| sample.command == "submit_sm") {
        let pdu = Pdu::new(&sample.bytes);
        assert_eq!(relay::check_forwardable(pdu), Ok(()));
        assert!(matches!(DeliveryTimes::of(pdu, 0), Ok(_) | Err(TimesError::Expired)));
        assert_eq!(relay::adapt(Profile::generic(), &[pdu], 0).unwrap().pdu.as_bytes(), sample.bytes);
    }
}

#[test]
fn decode_finds_a_valid_pdu_whole_and_sound() {
    for sample in samples(3).iter().filter(|sample| sample.bytes.len() < 2000).step_by(7) {
        let paste = hex::encode(&sample.bytes);
        let options = Options::for_version(sample.version.either(Version::V34, Version::V50));
        let conversation = Conversation::new(import::read_text(&paste), options.clone());
        assert_eq!(
            (conversation.import().len(), conversation.pdu(0).bytes()),
            (1, &sample.bytes[..]),
            "{paste}"
        );
        // One part of a long message comes without the others.
        let mut findings = conversation.findings(0);
        findings.retain(|finding| finding.severity != Severity::Note && finding.code != "missing-part");
        assert_eq!(findings, [], "{paste}");
        let rows = explain::rows(conversation.pdu(0), &options);
        assert!(rows.iter().all(|row| !row.meaning.ends_with("reserved")), "{paste}");
    }
}

#[test]
fn the_rarer_forms_are_explained() {
    let meaning = |pdu: PduBuf, name: &str| {
        explain::rows(pdu.as_pdu(), &Options::default())
            .into_iter()
            .find(|row| row.name == name)
            .unwrap()
            .meaning
    };
    let timed = PduBuf::new(command::SUBMIT_SM).with("ms_validity", &[4u8, 2, 0, 3][..]).unwrap();
    assert_eq!(meaning(timed, "ms_validity"), "kept: for a stated time (SMPP 5.0), unit: hours, count: 3");
    let dated = PduBuf::new(command::QUERY_SM_RESP).with_field(key::FINAL_DATE, "261221103100").unwrap();
    assert_eq!(meaning(dated, "final_date"), "2026-12-21 10:31:00, in the SMSC's own zone");
}
