//! Responses that come late or never, and connections that end.

use std::collections::BTreeSet;

use smpp_workbench::pdu::MessageState::{Delivered, Unknown};
use smpp_workbench::pdu::{key, status};

use super::rig::{ALICE, Request, Rig, config, config_of, receipt, submit};

const PHONE: &str = "447700900001";
const RESPONSE_TIME: u64 = 30_000;

fn send(rig: &mut Rig, count: usize) -> Vec<i64> {
    (0..count).map(|number| rig.send(ALICE, submit("Shop", PHONE, number.to_string().as_bytes()))).collect()
}

/// Lets all requests so far time out, and waits until they count as lost.
fn lose_all(rig: &mut Rig) -> Vec<Request> {
    let requests = std::mem::take(&mut rig.requests);
    rig.advance(RESPONSE_TIME);
    requests.iter().for_each(|request| rig.time_out(request.token));
    rig.run();
    rig.advance(RESPONSE_TIME);
    requests
}

fn possible_duplicates(rig: &Rig) -> u64 {
    rig.store().count("SELECT count(*) FROM events WHERE kind = 'doubt'", []).unwrap()
}

fn delivered(rig: &mut Rig, id: &str) {
    rig.deliver(receipt(PHONE, "Shop", &format!("id:{id} stat:DELIVRD err:000")));
}

#[test]
fn late_responses_count_while_the_resends_are_queued() {
    let mut rig = Rig::new(config(""));
    let ids = send(&mut rig, 3);
    let requests = lose_all(&mut rig);
    assert_eq!(possible_duplicates(&rig), 3);
    delivered(&mut rig, "a");
    // The provider wakes, and takes its time over each.
    for (request, id) in requests.iter().zip(["a", "b", "c"]) {
        rig.accept(request, id);
        rig.advance(20_000);
    }
    delivered(&mut rig, "c");
    assert_eq!((rig.requests.len(), possible_duplicates(&rig)), (0, 0));
    assert_eq!(rig.receipts(ALICE), [(ids[0], Delivered), (ids[2], Delivered)]);
    assert!(rig.trace(ids[1]).contains("came late"));
    assert_eq!(rig.store().waiting().unwrap(), []);
}

#[test]
fn a_late_response_ends_the_resending_of_a_message_that_has_gone_out_again() {
    for second_status in [status::ESME_ROK, status::ESME_RTHROTTLED, status::ESME_RINVDSTADR] {
        let mut rig = Rig::new(config(""));
        let id = send(&mut rig, 1)[0];
        let first = lose_all(&mut rig).remove(0);
        let second = rig.take_request();
        rig.accept(&first, "a");
        rig.respond(second.token, second.response(second_status));
        rig.advance(60_000);
        delivered(&mut rig, "a");
        assert_eq!((rig.requests.len(), possible_duplicates(&rig)), (0, 1));
        assert_eq!(rig.receipts(ALICE), [(id, Delivered)]);
        assert_eq!(rig.trace(id).contains("Sent twice"), second_status == status::ESME_ROK);
    }
}

#[test]
fn a_response_after_the_message_was_given_up_lets_its_receipt_through() {
    let mut rig = Rig::new(config(""));
    let id = send(&mut rig, 1)[0];
    let mut requests = Vec::new();
    for _ in 0..5 {
        requests.extend(lose_all(&mut rig));
        rig.advance(10_000);
    }
    rig.accept(&requests[4], "a");
    delivered(&mut rig, "a");
    assert_eq!(rig.receipts(ALICE), [(id, Unknown), (id, Delivered)]);
}

#[test]
fn a_silent_provider_keeps_only_what_it_may_have_sent() {
    let mut rig = Rig::new(config_of(&[("cheap", "window = 2"), ("dear", "")]));
    let ids = send(&mut rig, 5);
    let unanswered = lose_all(&mut rig);
    for request in std::mem::take(&mut rig.requests) {
        assert_eq!(request.provider, "dear");
        rig.accept(&request, &request.token.to_string());
    }
    assert_eq!(rig.store().waiting().unwrap(), [("alice".to_owned(), 2)]);
    assert!(rig.trace(ids[0]).contains("It stays with cheap"));
    assert!(rig.trace(ids[4]).contains("cheap answers no message"));

    // A refusal, however late, shows that nothing was sent.
    rig.respond(unanswered[1].token, unanswered[1].response(status::ESME_RTHROTTLED));
    rig.drop_provider();
    rig.run();
    assert_eq!(rig.take_request().pdu.as_pdu().get(key::SHORT_MESSAGE).unwrap(), b"1");
    assert_eq!(possible_duplicates(&rig), 1);
}

#[test]
fn a_provider_that_stays_silent_is_seldom_given_a_message_that_has_another_route() {
    let mut rig = Rig::new(config_of(&[("cheap", "window = 2"), ("dear", "")]));
    let mut risked = BTreeSet::new();
    // A message every 30 s, for two hours.
    for number in 0..240 {
        rig.send(ALICE, submit("Shop", PHONE, number.to_string().as_bytes()));
        let requests = std::mem::take(&mut rig.requests);
        rig.now += RESPONSE_TIME;
        for request in requests {
            if request.provider == "dear" {
                rig.respond(request.token, request.acceptance(&request.token.to_string()));
            } else {
                risked.insert(request.pdu.as_pdu().get(key::SHORT_MESSAGE).unwrap().to_vec());
                rig.time_out(request.token);
            }
        }
    }
    assert!((3..=8).contains(&risked.len()), "{}", risked.len());
}

#[test]
fn a_poison_message_is_given_up_alone() {
    let mut rig = Rig::new(config(""));
    let ids = send(&mut rig, 30);
    let mut times_sent = [0; 30];
    for _ in 0..200 {
        let requests = std::mem::take(&mut rig.requests);
        let number = |it: &Request| -> usize {
            str::from_utf8(it.pdu.as_pdu().get(key::SHORT_MESSAGE).unwrap()).unwrap().parse().unwrap()
        };
        requests.iter().for_each(|request| times_sent[number(request)] += 1);
        if requests.iter().any(|request| number(request) == 3) {
            rig.drop_provider();
            rig.bind_provider();
        } else {
            requests.iter().for_each(|request| rig.respond(request.token, request.acceptance("1")));
        }
        rig.advance(200);
    }
    assert_eq!(rig.receipts(ALICE), [(ids[3], Unknown)]);
    assert_eq!((&times_sent[..10], &times_sent[10..]), (&[2, 2, 2, 5, 2, 2, 2, 2, 2, 2][..], &[1; 20][..]));
}

#[test]
fn the_queue_of_a_flapping_provider_waits() {
    let mut rig = Rig::new(config(""));
    let ids = send(&mut rig, 100);
    let mut sent = 0;
    for _ in 0..3600 {
        if !rig.requests.is_empty() {
            sent += std::mem::take(&mut rig.requests).len();
            rig.drop_provider();
            rig.bind_provider();
        }
        rig.advance(1000);
    }
    // One window, and then about one probe a minute.
    assert!((70..80).contains(&sent), "{sent}");
    assert_eq!(rig.receipts(ALICE), []);
    assert!(rig.trace(ids[99]).contains("main ends the connection when it is sent a message"));
}

#[test]
fn a_dropping_provider_is_seldom_given_a_message_that_has_another_route() {
    let mut rig = Rig::new(config_of(&[("cheap", ""), ("dear", "")]));
    let (recovers_at, mut seconds_at_cheap) = (800, Vec::new());
    for second in (0..1040).step_by(10) {
        send(&mut rig, 1);
        while let Some(request) = rig.requests.pop() {
            if request.provider == "cheap" {
                seconds_at_cheap.push(second);
            }
            if request.provider == "cheap" && second < recovers_at {
                rig.drop_provider();
                rig.run();
                rig.bind_provider();
            } else {
                rig.accept(&request, &request.token.to_string());
            }
        }
        rig.advance(10_000);
    }
    // Two drops set it aside. The probe at 1030 is the first that it answers.
    assert_eq!(seconds_at_cheap, [0, 10, 70, 190, 430, 730, 1030]);
    send(&mut rig, 1);
    assert_eq!((rig.take_request().provider, possible_duplicates(&rig)), ("cheap", 6));
}
