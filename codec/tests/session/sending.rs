//! A message's way from the queue to the SMSC's response.

use smpp_workbench::pdu::{Destination, PduBuf, command::*, status::*};
use smpp_workbench::session::{Status, *};

use crate::util::*;

#[test]
fn a_long_message_is_delivered_only_when_all_its_parts_are() {
    let mut host = Host::bound();
    let text = "驗".repeat(100);
    let (id, submits) = host.send(&text);
    let message = host.message(id);
    assert_eq!((message.status(), message.text, message.to.as_str()), (Status::Sent, text, PHONE));
    host.feed(&accepted(&submits[1], "b"));
    assert_eq!(host.status(id), Status::Sent);
    host.feed(&accepted(&submits[0], "a"));
    host.deliver(&receipt("b", "DELIVRD"));
    assert_eq!(host.status(id), Status::Accepted);
    assert_says(host.message(id).explanation(), "Part 1 of 2");
    host.deliver(&receipt("a", "DELIVRD"));
    assert_eq!(host.status(id), Status::Delivered);
}

#[test]
fn a_refusal_is_explained_and_a_resend_takes_only_the_refused_part() {
    let mut host = Host::bound();
    let (id, submits) = host.send(&"a".repeat(200));
    host.feed(&accepted(&submits[0], "a"));
    host.feed(&answer(&submits[1], ESME_RINVDSTADR));
    assert_eq!(host.status(id), Status::PartlyFailed);
    assert_says(
        host.message(id).explanation(),
        "Part 2 of 2: The SMSC refused it with 0x0000000B ESME_RINVDSTADR",
    );

    host.act(|client, now| client.resend(id, now)).unwrap();
    let again = only(host.written());
    assert_eq!(again.as_bytes()[16..], submits[1].as_bytes()[16..]);
    host.feed(&accepted(&again, "b"));
    assert_eq!(host.status(id), Status::Accepted);
    assert!(host.act(|client, now| client.resend(id, now)).is_err());
}

#[test]
fn throttling_shows_and_survives_a_reconnect() {
    let mut host = Host::bound();
    let (id, submits) = host.send("Hello");
    host.feed(&answer(&submits[0], ESME_RTHROTTLED));
    assert_eq!(host.status(id), Status::Throttled);
    assert_says(host.message(id).explanation(), "retry 1 of 4");
    host.cut(host.links[0]);
    host.wait(1000);
    host.let_in();
    assert_eq!(commands(&host.written()), [SUBMIT_SM]);
}

#[test]
fn a_late_response_settles_an_unknown_outcome_and_claims_the_receipt_that_came_meanwhile() {
    let mut host = Host::bound();
    let (id, submits) = host.send("Hello");
    host.wait(20_000);
    assert_eq!(host.message(id).status().label(), "Outcome unknown");
    host.deliver(&receipt("a1", "DELIVRD"));
    host.feed(&accepted(&submits[0], "a1"));
    assert_eq!((host.status(id), host.store.len()), (Status::Delivered, 1));
}

#[test]
fn a_resend_never_hides_that_the_first_attempt_may_have_been_taken() {
    let mut host = Host::bound();
    let (id, first) = host.send("Hello");
    host.wait(15_000);
    host.act(|client, now| client.resend(id, now)).unwrap();
    let second = only(host.written());
    host.feed(&answer(&second, ESME_RSYSERR));
    assert_eq!(host.status(id), Status::OutcomeUnknown);

    host.act(|client, now| client.resend(id, now)).unwrap();
    let third = only(host.written());
    host.feed(&accepted(&third, "c"));
    host.feed(&accepted(&first[0], "a"));
    assert_says(&host.message(id).notes[0], "may get this twice");
    assert_eq!(host.message(id).parts[0].message_id.as_deref(), Some("c"));
}

#[test]
fn a_message_that_does_not_fit_in_the_queue_goes_not_at_all() {
    let mut host = Host::new(|config| (config.session.window, config.session.max_queue) = (1, 2));
    host = host.bind(BindMode::Transmitter);
    host.send(&"a".repeat(200));
    let (id, _) = host.send(&"b".repeat(200));
    assert_eq!(host.status(id), Status::NotSent);
    assert_says(host.message(id).explanation(), "Too many");
}

#[test]
fn submit_multi_names_its_failed_destinations_and_needs_a_receipt_for_each_of_the_rest() {
    let to = |address: &str| Destination::Address { ton: 1, npi: 1, address: address.into() };
    for failures in [vec![], vec![(to("447700900003"), ESME_RINVDSTADR)]] {
        let mut host = Host::bound();
        let mut multi = PduBuf::new(SUBMIT_MULTI);
        let recipients = ["447700900001", "447700900002", "447700900003"];
        multi
            .set_destinations(&recipients[..2 + failures.len()].iter().map(|r| to(r)).collect::<Vec<_>>())
            .unwrap();
        let id = host.act(|client, now| client.send(vec![multi], now));
        let mut response = accepted(&only(host.written()), "m");
        response.set_failures(&failures).unwrap();
        host.feed(&response);
        for _ in 0..2 {
            host.deliver(&receipt_from(recipients[0], "m", "DELIVRD", "000"));
        }
        assert_ne!(host.status(id), Status::Delivered);
        host.deliver(&receipt_from(recipients[1], "m", "DELIVRD", "000"));
        if failures.is_empty() {
            assert_eq!(host.status(id), Status::Delivered);
        } else {
            assert_eq!(host.status(id), Status::PartlyFailed);
            assert_says(host.message(id).explanation(), "2 of 3 recipients");
            assert_says(host.message(id).explanation(), "447700900003 was refused with 0x0000000B");
        }
    }
}

#[test]
fn data_sm_carries_messages_and_receipts() {
    let mut host = Host::bound();
    let data_sm = PduBuf::new(DATA_SM).with("message_payload", "Hello").unwrap();
    let id = host.act(|client, now| client.send(vec![data_sm], now));
    let request = only(host.written());
    host.feed(&accepted(&request, "d1"));
    let receipt =
        PduBuf::new(DATA_SM).with("esm_class", 4u8).unwrap().with("receipted_message_id", "d1").unwrap();
    assert_eq!(host.deliver(&receipt.with("message_state", 2u8).unwrap()), ESME_ROK);
    assert_eq!((host.status(id), host.message(id).text.as_str()), (Status::Delivered, "Hello"));
}

#[test]
fn any_other_request_can_be_sent_and_its_password_is_not_kept() {
    let mut host = Host::bound();
    let bind = PduBuf::new(BIND_RECEIVER).with("password", "hunter2").unwrap();
    host.raw.clear();
    let id = host.act(|client, now| client.send_raw(vec![bind.as_bytes().to_vec()], now));
    assert_eq!(host.raw, bind.as_bytes());
    host.feed(&answer(&bind, ESME_RALYBND));
    assert_eq!((host.status(id), host.message(id).can_resend()), (Status::Refused, false));
    assert!(!host.store[&id].contains(&smpp_workbench::hex::encode(b"hunter2")));

    let id = host.act(|client, now| client.send(vec![PduBuf::new(ENQUIRE_LINK)], now));
    let enquiry = host.written().pop().unwrap();
    host.feed(&answer(&enquiry, 0));
    assert_eq!(host.status(id), Status::Done);
}

#[test]
fn an_accepted_message_says_whether_a_receipt_can_come() {
    for (mode, registered_delivery, message_id, outlook) in [
        (BindMode::Transceiver, 1u8, "a1", "No receipt has come yet"),
        (BindMode::Transceiver, 0, "a1", "No receipt was asked for"),
        (BindMode::Transceiver, 1, "", "no id"),
        (BindMode::Transmitter, 1, "a1", "do not come to a transmitter"),
    ] {
        let mut host = Host::new(|_| {}).bind(mode);
        let pdu = submit().with("registered_delivery", registered_delivery).unwrap();
        let id = host.act(|client, now| client.send(vec![pdu], now));
        let request = only(host.written());
        host.feed(&accepted(&request, message_id));
        assert_says(host.message(id).explanation(), outlook);
    }
}

#[test]
fn an_smsc_that_throttles_and_drops_is_not_asked_for_ever() {
    let mut host = Host::bound();
    let (id, mut submits) = host.send("Hello");
    let mut attempts = 0;
    while let Some(request) = submits.pop() {
        attempts += 1;
        assert!(attempts <= 5);
        host.feed(&answer(&request, ESME_RTHROTTLED));
        host.cut(host.links[0]);
        host.wait(host.client.status().retry_at.unwrap() - host.now);
        host.let_in();
        submits = host.written();
    }
    assert_eq!(host.status(id), Status::NotSent);
}
