//! Edits keep the lengths true and touch nothing else.

use smpp_workbench::hex;
use smpp_workbench::pdu::time::{Time, TimeError};
use smpp_workbench::pdu::{Destination, EditError, Pdu, PduBuf, command, status, tlv};

#[test]
fn a_new_pdu_of_every_command_is_well_formed() {
    for command in command::ALL {
        assert!(PduBuf::new(command.id).as_pdu().is_well_formed(), "{}", command.name);
    }
}

#[test]
fn an_edit_keeps_unknown_tlvs_and_spare_octets() {
    let body = "000101343400050044000000000000000000000248691454000400000001ff";
    let mut pdu =
        PduBuf::from_bytes(hex::decode(&format!("0000002f000000050000000000000001{body}")).unwrap());
    pdu.set("short_message", "Hello").unwrap();
    let edited = body.replace("024869", "0548656c6c6f");
    assert_eq!(hex::encode(pdu.as_bytes()), format!("00000032000000050000000000000001{edited}"));
}

#[test]
fn tlvs_are_added_changed_and_removed_by_name() {
    let mut pdu = PduBuf::new(command::DELIVER_SM);
    let empty = pdu.clone();
    pdu.set("receipted_message_id", "42").unwrap();
    pdu.set("tlv_0x1454", &[1u8, 2][..]).unwrap();
    pdu.set("receipted_message_id", "7").unwrap();
    assert_eq!(hex::encode(&pdu.as_bytes()[33..]), "001e00023700145400020102");
    pdu.remove_tlv(tlv::RECEIPTED_MESSAGE_ID);
    pdu.remove_at(33);
    assert_eq!(pdu, empty);
}

#[test]
fn what_cannot_be_written_is_refused_and_changes_nothing() {
    let mut pdu = PduBuf::new(command::SUBMIT_SM);
    assert!(matches!(pdu.set("esm_class", 256u32), Err(EditError::TooLarge { max: 255, .. })));
    assert!(matches!(pdu.set("source_addr", "a\0b"), Err(EditError::ContainsNul { .. })));
    assert!(matches!(pdu.set("short_message", &[0u8; 256][..]), Err(EditError::TooLong { max: 255, .. })));
    assert!(matches!(pdu.set("message_payload", &vec![0u8; 65_536]), Err(EditError::TooLong { .. })));
    assert!(matches!(pdu.set("sm_length", 1u8), Err(EditError::Derived { .. })));
    assert!(matches!(pdu.set("password", "x"), Err(EditError::NoSuchField { .. })));
    assert_eq!(pdu, PduBuf::new(command::SUBMIT_SM));
}

#[test]
fn the_lists_of_submit_multi_are_replaced_whole() {
    let address = Destination::Address { ton: 1, npi: 1, address: "447700900123".into() };
    let both = [address.clone(), Destination::List("staff".into())];
    let mut multi = PduBuf::new(command::SUBMIT_MULTI).with("short_message", "Hi").unwrap();
    for list in [&both[..], &both[1..], &both[..1]] {
        multi.set_destinations(list).unwrap();
        assert_eq!(multi.as_pdu().destinations(), list);
        assert_eq!(multi.as_pdu().string("short_message").unwrap(), "Hi");
    }
    let mut response = PduBuf::response(multi.as_pdu(), status::ESME_ROK);
    let failures = [(address, status::ESME_RINVDSTADR)];
    response.set_failures(&failures).unwrap();
    assert_eq!(response.as_pdu().failures(), failures);
}

#[test]
fn a_refusal_has_no_body_and_an_unknown_request_gets_a_nack() {
    let response = |request: &str, status| {
        hex::encode(PduBuf::response(Pdu::new(&hex::decode(request).unwrap()), status).as_bytes())
    };
    assert_eq!(response("00000010000000040000000000000007", 0x58), "00000010800000040000005800000007");
    assert_eq!(response("00000010000000050000000000000007", 0x64), "0000001180000005000000640000000700");
    assert_eq!(response("00000010000000990000000000000007", 0x03), "00000010800000000000000300000007");
}

#[test]
fn both_time_formats_are_read_and_written() {
    let absolute = Time::parse(b"261221103100504+").unwrap();
    assert_eq!(absolute.describe(), "2026-12-21 10:31:00 UTC+01:00");
    // `date -u -d 2026-12-21T09:31:00 +%s`
    assert_eq!(absolute.resolve(0), 1_797_845_460_500);
    assert_eq!(absolute.to_string(), "261221103100504+");
    let relative = Time::parse(b"000002010000000R").unwrap();
    assert_eq!((relative.describe(), relative.resolve(5)), ("after 2 days 1 hour".to_owned(), 176_400_005));
    assert_eq!(Time::parse(b"260230103100000+"), Err(TimeError::NoSuchDate));
    assert_eq!(Time::parse(b"261221103100049-"), Err(TimeError::Zone));
}

#[test]
fn a_nul_is_found_at_any_place_in_a_text_and_nothing_else_is_taken_for_one() {
    let mut pdu = PduBuf::new(command::SUBMIT_SM);
    for length in 1..=13 {
        let text: Vec<u8> = [0x01, 0x80, 0xFF].into_iter().cycle().take(length).collect();
        assert_eq!(pdu.set("source_addr", &text), Ok(()));
        for at in 0..length {
            let with_nul = [&text[..at], &[0], &text[at + 1..]].concat();
            assert_eq!(
                pdu.set("source_addr", &with_nul),
                Err(EditError::ContainsNul { field: "source_addr" })
            );
        }
    }
}
