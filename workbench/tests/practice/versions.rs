use smpp_workbench::pdu::MessageState::{Deleted, Delivered};
use smpp_workbench::pdu::command::*;
use smpp_workbench::pdu::status::*;
use smpp_workbench::pdu::{PduBuf, Version};
use smpp_workbench::receipt::{IdRule, Receipt};
use workbench::practice::{self, ConnectionId, Setting};

use crate::lab::*;

fn bound_as(version: u32) -> (Lab, ConnectionId, PduBuf) {
    let mut lab = Lab::new();
    let esme = lab.smsc.open(lab.now);
    let bind = bind_pdu(BIND_TRANSCEIVER, "student").with("interface_version", version).unwrap();
    let response = lab.ask(esme, bind);
    (lab, esme, response)
}

#[test]
fn no_steering_number_brings_a_3_3_client_a_tlv_or_a_long_id() {
    let mut receipts = 0;
    for (version, choice) in
        [0x00, 0x33].into_iter().flat_map(|it| practice::numbers().map(move |choice| (it, choice)))
    {
        let (mut lab, esme, bind_response) = bound_as(version);
        let to = format!("+{}", choice.number().unwrap());
        lab.write(esme, submit(&to));
        lab.write(esme, data_sm(&to, 2).with("set_dpf", 1u32).unwrap());
        lab.wait(20_000);
        for pdu in lab.take(esme).iter().chain([&bind_response]).map(PduBuf::as_pdu) {
            assert!(pdu.fields().all(|field| field.tag.is_none()), "{to}: {pdu:?}");
            assert!(pdu.octets("message_id").is_none_or(|id| id.len() <= 8), "{to}: {pdu:?}");
            if let Some(receipt) = Receipt::read(pdu, Version::V34) {
                assert!(receipt.id.unwrap().len() <= 8 && receipt.state.is_some(), "{to}");
                receipts += 1;
            }
        }
    }
    assert!(receipts > 40, "{receipts}");
}

#[test]
fn a_short_id_serves_in_receipts_and_in_every_follow_up() {
    for rule in IdRule::ALL {
        let (mut lab, esme, _) = bound_as(0x33);
        lab.switch(Setting::Ids(rule));
        let [kept, dropped] = [(); 2].map(|()| lab.accepted(esme, scheduled()));
        let replace = about(REPLACE_SM, &kept).with("short_message", "New").unwrap();
        assert_eq!(lab.status(esme, replace.with("registered_delivery", 1u32).unwrap()), ESME_ROK);
        assert_eq!(lab.status(esme, about(CANCEL_SM, &dropped)), ESME_ROK);
        lab.wait(61_000);
        assert_eq!([lab.state(esme, &dropped), lab.state(esme, &kept)], [Deleted, Delivered]);
        assert_eq!(lab.screen(), ["New"]);
        let ids: Vec<_> = lab.receipts(esme).into_iter().map(|receipt| receipt.id.unwrap()).collect();
        assert!(rule.matches(&dropped, &ids[0]) && rule.matches(&kept, &ids[1]), "{ids:?}");
    }
}
