//! Whose a receipt is, where the answer depends on what the gateway has stored.

use smpp_workbench::pdu::MessageState::{Deleted, Delivered, Enroute, Undeliverable};
use smpp_workbench::pdu::{MessageState, PduBuf, command, key, status};
use smpp_workbench::session::Outcome;

use super::rig::{ALICE, BOB, Rig, config, receipt, submit, submit_part};

const A: &str = "447700900001";
const B: &str = "447700900002";
const C: &str = "447700900003";

fn report(phone: &str, id: &str, state: MessageState) -> PduBuf {
    receipt(phone, "Shop", &format!("id:{id} stat:{} err:000", state.abbreviation()))
}

/// Sends a message that the provider accepts under `id`.
fn accepted(rig: &mut Rig, client: usize, phone: &str, id: &str) -> i64 {
    let own_id = rig.send(client, submit("Shop", phone, b"Hello"));
    let request = rig.take_request();
    rig.accept(&request, id);
    own_id
}

/// Drops the connection with one submit in flight, and accepts it under `id` when it comes again.
fn lose_response(rig: &mut Rig, id: &str) {
    rig.take_request();
    rig.drop_provider();
    rig.bind_provider();
    rig.advance(1000);
    let again = rig.take_request();
    rig.accept(&again, id);
}

#[test]
fn addresses_count_once_a_receipt_has_named_the_right_phone_and_after_a_restart() {
    let mut rig = Rig::new(config(""));
    let ids = ["1", "2", "3"].map(|id| accepted(&mut rig, ALICE, A, id));
    rig.deliver(report(C, "1", Delivered));
    rig.deliver(report(A, "2", Delivered));
    rig.restart();
    rig.bind_provider();
    rig.deliver(report(C, "3", Delivered));
    rig.deliver(report("", "3", Undeliverable));
    assert_eq!(rig.receipts(ALICE), [(ids[0], Delivered), (ids[1], Delivered), (ids[2], Undeliverable)]);
}

#[test]
fn before_that_the_phone_of_another_pending_message_counts() {
    let mut rig = Rig::new(config(""));
    accepted(&mut rig, ALICE, A, "16");
    accepted(&mut rig, BOB, B, "10");
    // The provider writes its ids in decimal in receipts, and `receipt_ids` does not say so.
    rig.deliver(report(B, "16", Delivered));
    assert!(rig.deliveries.is_empty());
}

/// Alice's message is taken as id 2 with no response, the provider counts from 1 again, and Bob's gets id 2.
fn restart_with_one_phone(sender: &str, text: &[u8]) -> (Rig, i64) {
    let mut rig = Rig::new(config(""));
    accepted(&mut rig, ALICE, B, "1");
    rig.send(ALICE, submit(sender, A, text));
    lose_response(&mut rig, "1");
    let bobs = accepted(&mut rig, BOB, A, "2");
    (rig, bobs)
}

#[test]
fn on_a_shared_phone_the_sender_or_the_quoted_text_tells_a_lost_submits_receipt() {
    for (sender, text) in [("Bank", "Hello"), ("Shop", "Your code is 1234")] {
        let (mut rig, bobs) = restart_with_one_phone(sender, text.as_bytes());
        rig.deliver(receipt(A, sender, &format!("id:2 stat:DELIVRD err:000 text:{text}")));
        rig.deliver(receipt(A, "Shop", "id:2 stat:UNDELIV err:001 text:Hello"));
        assert_eq!(rig.receipts(BOB), [(bobs, Undeliverable)]);
    }
}

#[test]
fn a_receipt_that_fits_another_clients_lost_submit_equally_is_kept_for_an_hour() {
    let (mut rig, bobs) = restart_with_one_phone("Shop", b"Hello");
    rig.deliver(report(A, "2", Delivered));
    assert!(rig.deliveries.is_empty());
    rig.advance(60 * 60_000);
    rig.deliver(report(A, "2", Undeliverable));
    assert_eq!(rig.receipts(BOB), [(bobs, Undeliverable)]);
}

#[test]
fn a_late_response_frees_the_receipt_that_its_lost_submit_held_back() {
    let mut rig = Rig::new(config(""));
    accepted(&mut rig, ALICE, B, "1");
    rig.send(ALICE, submit("Shop", A, b"Hello"));
    let late = rig.take_request();
    accepted(&mut rig, ALICE, C, "1");
    let bobs = accepted(&mut rig, BOB, A, "2");
    rig.advance(30_000);
    rig.time_out(late.token);
    rig.advance(30_000);
    let again = rig.take_request();
    rig.respond(again.token, again.response(status::ESME_RTHROTTLED));
    rig.deliver(report(A, "2", Delivered));
    assert!(rig.deliveries.is_empty());
    rig.accept(&late, "3");
    assert_eq!(rig.receipts(BOB), [(bobs, Delivered)]);
}

#[test]
fn a_lost_submit_holds_nothing_back_while_ids_are_unique() {
    let mut rig = Rig::new(config(""));
    let bobs = accepted(&mut rig, BOB, A, "1");
    rig.send(ALICE, submit("Shop", A, b"Hello"));
    lose_response(&mut rig, "3");
    rig.deliver(report(A, "1", Delivered));
    assert_eq!(rig.receipts(BOB), [(bobs, Delivered)]);
}

#[test]
fn a_contradicting_report_is_traced_once_and_changes_nothing() {
    let mut rig = Rig::new(config(""));
    let id = accepted(&mut rig, ALICE, A, "1");
    for state in [Delivered, Undeliverable, Undeliverable, Enroute] {
        rig.deliver(report(A, "1", state));
    }
    assert_eq!(rig.receipts(ALICE), [(id, Delivered)]);
    let trace = rig.trace(id);
    assert!(trace.contains("Ended as DELIVERED"), "{trace}");
    assert_eq!(trace.matches("later reports UNDELIVERABLE, err 000. DELIVERED stands").count(), 1, "{trace}");
}

fn ask(rig: &mut Rig, command_id: u32, id: i64, answer: impl Fn(PduBuf) -> PduBuf) -> PduBuf {
    rig.request_from_client(
        ALICE,
        PduBuf::new(command_id).with_field(key::MESSAGE_ID, &id.to_string()).unwrap(),
    );
    rig.run();
    let request = rig.take_request();
    rig.finish(request.token, Outcome::Answered(answer(request.response(status::ESME_ROK))));
    rig.run();
    rig.client_responses.pop().unwrap().1
}

#[test]
fn a_receipt_corrects_a_cancel_that_came_too_late_and_does_not_repeat_one_that_worked() {
    for (state, told) in [(Delivered, &[Deleted, Delivered][..]), (Deleted, &[Deleted])] {
        let mut rig = Rig::new(config(""));
        let id = accepted(&mut rig, ALICE, A, "1");
        ask(&mut rig, command::CANCEL_SM, id, |response| response);
        rig.deliver(report(A, "1", state));
        rig.deliver(report(A, "1", Undeliverable));
        assert_eq!(rig.receipts(ALICE), told.iter().map(|&state| (id, state)).collect::<Vec<_>>());
    }
}

#[test]
fn a_clients_query_is_answered_with_what_the_providers_answer_means() {
    // Code 4 means "scheduled" to this provider, and SMPP 3.4 has no state 0.
    for (state, error_code, meant) in [(5u8, 4u8, Enroute), (0, 0, Enroute), (5, 3, Undeliverable)] {
        let mut rig = Rig::new(config("profile = 'every8d'"));
        let id = accepted(&mut rig, ALICE, A, "1");
        let response = ask(&mut rig, command::QUERY_SM, id, |response| {
            response
                .with_field(key::MESSAGE_STATE, state)
                .unwrap()
                .with_field(key::ERROR_CODE, error_code)
                .unwrap()
        });
        assert_eq!(response.as_pdu().get(key::MESSAGE_STATE), Some(meant.code().into()));
    }
}

#[test]
fn a_joined_message_keeps_its_first_final_state_in_every_part() {
    let folder = tempfile::TempDir::new().unwrap();
    let profile = folder.path().join("whole.json");
    std::fs::write(&profile, r#"{ "format": 1, "name": "whole", "long_messages": "payload" }"#).unwrap();
    let mut rig = Rig::new(config(&format!("profile = '{}'", profile.display())));
    let ids = [1, 2].map(|index| rig.send(ALICE, submit_part("Shop", A, [7, 2, index], b"text")));
    let joined = rig.take_request();
    rig.accept(&joined, "1");
    rig.deliver(report(A, "1", Delivered));
    rig.deliver(report(A, "1", Undeliverable));
    assert_eq!(rig.receipts(ALICE), ids.map(|id| (id, Delivered)));
}

#[test]
fn a_failure_among_the_receipts_of_parts_with_one_id_reaches_the_client() {
    let mut rig = Rig::new(config(""));
    let [first, last] = [1, 2].map(|index| {
        let id = rig.send(ALICE, submit_part("Shop", A, [7, 2, index], b"text"));
        let request = rig.take_request();
        rig.accept(&request, "1");
        id
    });
    rig.deliver(report(A, "1", Delivered));
    rig.deliver(report(A, "1", Undeliverable));
    assert_eq!(rig.receipts(ALICE), [(first, Delivered), (last, Delivered), (last, Undeliverable)]);
}

#[test]
fn neither_of_two_messages_that_got_one_id_while_both_were_in_flight_is_polled() {
    let mut rig = Rig::new(config("profile = 'every8d'"));
    let ids = [ALICE, BOB].map(|client| rig.send(client, submit("Shop", A, b"Hello")));
    // The responses come in reverse, so the last to get the id is not the last to be answered.
    for request in std::mem::take(&mut rig.requests).iter().rev() {
        rig.accept(request, "1");
    }
    rig.advance(5000);
    assert!(rig.requests.is_empty());
    assert_eq!([ALICE, BOB].map(|client| rig.receipts(client)), ids.map(|id| [(id, MessageState::Unknown)]));
}

#[test]
fn a_receipt_waits_for_another_clients_earlier_submit_to_the_same_phone() {
    let mut rig = Rig::new(config(""));
    let alices = rig.send(ALICE, submit("Bank", A, b"Hello"));
    let slow = rig.take_request();
    accepted(&mut rig, BOB, A, "1");
    // The receipt and the response that explains it come in one batch.
    rig.deliver_from_provider(receipt(A, "Bank", "id:1 stat:DELIVRD err:000"));
    rig.accept(&slow, "1");
    assert_eq!([rig.receipts(ALICE), rig.receipts(BOB)], [vec![(alices, Delivered)], vec![]]);
}
