//! Which parts the gateway sends as one long message, and how a client learns that one of them failed.

use smpp_workbench::pdu::MessageState::{Delivered, Expired, Rejected};
use smpp_workbench::pdu::{key, status};

use super::rig::{ALICE, Rig, config, receipt, submit, submit_part};

fn send_parts(rig: &mut Rig, parts: &[(u8, &str)]) {
    for &(index, text) in parts {
        rig.send(ALICE, submit_part("Shop", "447700900001", [7, 2, index], text.as_bytes()));
    }
}

/// An old message lacks part 1, and after `pause_ms` a new one has its reference.
fn reuse_reference(provider_keys: &str, pause_ms: u64) -> Rig {
    let mut rig = Rig::new(config(provider_keys));
    send_parts(&mut rig, &[(2, "OLD-tail")]);
    rig.advance(pause_ms);
    send_parts(&mut rig, &[(1, "NEW-head "), (2, "NEW-tail")]);
    rig.advance(2000);
    rig
}

#[test]
fn a_new_message_does_not_get_the_reference_of_an_incomplete_one() {
    for pause_ms in [0, 30_000, 200_000] {
        let rig = reuse_reference("", pause_ms);
        let sent = rig.requests.iter().map(|request| request.pdu.as_pdu().get(key::SHORT_MESSAGE).unwrap());
        let (references, texts): (Vec<_>, Vec<_>) =
            sent.map(|it| (it[3], str::from_utf8(&it[6..]).unwrap())).unzip();
        assert_eq!(texts, ["OLD-tail", "NEW-head ", "NEW-tail"]);
        assert!(references[0] != references[1] && references[1] == references[2], "{references:?}");
    }
}

#[test]
fn a_new_message_is_not_joined_to_an_incomplete_one() {
    for pause_ms in [0, 30_000, 200_000] {
        let joined = reuse_reference("profile = 'every8d'", pause_ms).take_request().pdu;
        assert_eq!(joined.as_pdu().get(key::MESSAGE_PAYLOAD).unwrap(), b"NEW-head NEW-tail");
    }
}

#[test]
fn parts_out_of_order_are_joined_after_a_second() {
    let mut rig = Rig::new(config("profile = 'every8d'"));
    send_parts(&mut rig, &[(2, "tail"), (1, "head ")]);
    rig.advance(1000);
    assert_eq!(rig.take_request().pdu.as_pdu().get(key::MESSAGE_PAYLOAD).unwrap(), b"head tail");
}

#[test]
fn the_next_message_does_not_overtake_parts_out_of_order() {
    let mut rig = Rig::new(config(""));
    send_parts(&mut rig, &[(2, "tail"), (1, "head")]);
    rig.send(ALICE, submit("Shop", "447700900001", b"next"));
    let sent = rig.requests.iter().map(|request| request.pdu.as_bytes().last_chunk::<4>().unwrap());
    assert_eq!(sent.collect::<Vec<_>>(), [b"tail", b"head", b"next"]);
}

fn send_part(rig: &mut Rig, index: u8, asks_for_receipt: bool) -> i64 {
    let part = submit_part("Shop", "447700900001", [7, 3, index], b"text");
    rig.send(ALICE, part.with_field(key::REGISTERED_DELIVERY, u8::from(asks_for_receipt)).unwrap())
}

fn accept_next(rig: &mut Rig, id: &str) {
    let request = rig.requests.remove(0);
    rig.accept(&request, id);
}

fn refuse_next(rig: &mut Rig) {
    let request = rig.requests.remove(0);
    rig.respond(request.token, request.response(status::ESME_RSUBMITFAIL));
    rig.advance(10);
}

fn delivered(rig: &mut Rig, id: &str) {
    rig.deliver(receipt("447700900001", "Shop", &format!("id:{id} stat:DELIVRD err:000")));
}

#[test]
fn the_only_part_with_a_receipt_reports_that_the_others_were_refused() {
    let mut rig = Rig::new(config(""));
    let ids = [1, 2, 3].map(|index| send_part(&mut rig, index, index == 1));
    accept_next(&mut rig, "1");
    refuse_next(&mut rig);
    refuse_next(&mut rig);
    rig.reconfigure(config(""));
    delivered(&mut rig, "1");
    assert_eq!(rig.receipts(ALICE), [(ids[0], Rejected)]);
    for trace in ids.map(|id| rig.trace(id)) {
        for (index, id) in [(2, ids[1]), (3, ids[2])] {
            assert!(
                trace.contains(&format!("Part {index}, with the id {id}, ended as REJECTED, err 069")),
                "{trace}"
            );
        }
    }
}

#[test]
fn a_last_part_reports_a_refusal_from_before_it_came() {
    let mut rig = Rig::new(config(""));
    send_part(&mut rig, 1, false);
    send_part(&mut rig, 2, false);
    accept_next(&mut rig, "1");
    refuse_next(&mut rig);
    let last = send_part(&mut rig, 3, true);
    accept_next(&mut rig, "3");
    delivered(&mut rig, "3");
    assert_eq!(rig.receipts(ALICE), [(last, Rejected)]);
}

#[test]
fn a_part_that_expires_corrects_the_delivered_of_another() {
    let mut rig = Rig::new(config(""));
    let first = send_part(&mut rig, 1, true);
    accept_next(&mut rig, "1");
    delivered(&mut rig, "1");
    rig.drop_provider();
    send_part(&mut rig, 2, false);
    assert!(rig.trace(first).contains("has yet to be accepted"));
    rig.advance(49 * 3_600_000);
    assert_eq!(rig.receipts(ALICE), [(first, Delivered), (first, Expired)]);
}

#[test]
fn joined_parts_that_are_refused_give_one_receipt() {
    for asking in [1, 3] {
        let mut rig = Rig::new(config("profile = 'every8d'"));
        let ids = [1, 2, 3].map(|index| send_part(&mut rig, index, index == asking));
        refuse_next(&mut rig);
        assert_eq!(rig.receipts(ALICE), [(ids[usize::from(asking) - 1], Rejected)]);
    }
}
