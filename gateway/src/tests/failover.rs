//! Which refusals send a message to the next route, and how a provider gets its messages back.

use smpp_workbench::pdu::MessageState::Rejected;
use smpp_workbench::pdu::{PduBuf, command, key, status};

use super::rig::{ALICE, Request, Rig, config, config_of, submit, submit_part};

const NO_CREDIT: u32 = 0x401;

fn two_routes(cheap_keys: &str) -> Rig {
    Rig::new(config_of(&[("cheap", cheap_keys), ("dear", "")]))
}

fn send(rig: &mut Rig, phones: std::ops::Range<u32>) -> Vec<i64> {
    phones.map(|it| rig.send(ALICE, submit("Shop", &format!("447700900{it:03}"), b"Hello"))).collect()
}

/// Answers every request so far with the status that `answer` gives, and names the providers that had them.
fn answer_all(rig: &mut Rig, answer: impl Fn(&Request) -> u32) -> Vec<&'static str> {
    let requests = std::mem::take(&mut rig.requests);
    for request in &requests {
        let response = match answer(request) {
            status::ESME_ROK => request.acceptance(&request.token.to_string()),
            code => request.response(code),
        };
        rig.respond(request.token, response);
    }
    rig.advance(10);
    requests.iter().map(|request| request.provider).collect()
}

fn cheap_answers(code: u32) -> impl Fn(&Request) -> u32 {
    move |request| if request.provider == "cheap" { code } else { status::ESME_ROK }
}

#[test]
fn a_provider_without_credit_gets_only_probes_until_it_accepts_one() {
    let mut rig = two_routes("");
    let ids = send(&mut rig, 0..15);
    assert_eq!(answer_all(&mut rig, cheap_answers(NO_CREDIT)), ["cheap"; 10]);
    assert_eq!(answer_all(&mut rig, |_| 0), ["dear"; 10]);
    assert_eq!(answer_all(&mut rig, |_| 0), ["dear"; 5]);
    assert!(rig.trace(ids[0]).contains("nothing was sent, so this one is queued for the next route"));
    assert!(rig.trace(ids[14]).contains("cheap refuses every message, with 0x00000401"));

    for (wait, code) in [(2000, NO_CREDIT), (4000, status::ESME_ROK)] {
        rig.advance(wait);
        let probe = send(&mut rig, 20..23)[0];
        assert_eq!(answer_all(&mut rig, cheap_answers(code)), ["cheap", "dear", "dear"]);
        assert!(rig.trace(probe).contains("Sent to cheap as a probe"));
        answer_all(&mut rig, |_| 0);
    }
    let later = send(&mut rig, 30..33)[0];
    assert_eq!(answer_all(&mut rig, |_| 0), ["cheap"]);
    assert_eq!(answer_all(&mut rig, |_| 0), ["cheap"; 2]);
    assert!(!rig.trace(later).contains("refuses"));
    assert_eq!(rig.receipts(ALICE), []);
}

/// Both providers have refused five phones in a row.
fn both_set_aside() -> Rig {
    let mut rig = two_routes("");
    send(&mut rig, 0..5);
    assert_eq!(answer_all(&mut rig, |_| NO_CREDIT), ["cheap"; 5]);
    assert_eq!(answer_all(&mut rig, |_| NO_CREDIT), ["dear"; 5]);
    assert_eq!(rig.receipts(ALICE).len(), 5);
    rig
}

#[test]
fn a_message_tries_a_route_that_is_set_aside_before_its_refusal_stands() {
    for (dear_answers, rejected) in [(status::ESME_ROK, 0), (NO_CREDIT, 3)] {
        let mut rig = both_set_aside();
        send(&mut rig, 10..13);
        assert_eq!(answer_all(&mut rig, |_| NO_CREDIT), ["cheap"; 3]);
        assert_eq!(answer_all(&mut rig, |_| dear_answers), ["dear"; 3]);
        assert_eq!((rig.requests.len(), rig.receipts(ALICE).len()), (0, 5 + rejected));
    }
}

#[test]
fn a_message_waits_for_an_untried_route_that_is_down_or_for_the_first_to_work_again() {
    for comes_back in ["cheap", "dear"] {
        let mut rig = both_set_aside();
        rig.play("dear").drop_provider();
        send(&mut rig, 10..11);
        assert!(rig.requests.is_empty());
        rig.advance(2000);
        assert_eq!(answer_all(&mut rig, |_| NO_CREDIT), ["cheap"]);
        assert!(rig.requests.is_empty());
        if comes_back == "dear" {
            rig.bind_provider();
        }
        rig.advance(if comes_back == "dear" { 10 } else { 4000 });
        assert_eq!(answer_all(&mut rig, |_| 0), [comes_back]);
        assert_eq!(rig.receipts(ALICE).len(), 5);
    }
}

#[test]
fn an_unclear_refusal_stands_while_the_provider_accepts_other_messages() {
    let mut rig = two_routes("");
    let ids = send(&mut rig, 0..8);
    // Seven phones in a row have opted out, and the response that shows it comes last.
    let last = rig.requests.pop().unwrap();
    answer_all(&mut rig, |_| status::ESME_RSUBMITFAIL);
    rig.advance(5000);
    rig.accept(&last, "1");
    assert!(rig.requests.is_empty());
    assert_eq!(rig.receipts(ALICE), ids[..7].iter().map(|&id| (id, Rejected)).collect::<Vec<_>>());
    let trace = rig.trace(ids[0]);
    assert!(
        trace.contains("guesses that the refusal is about this one") && trace.contains("failover_statuses")
    );
}

#[test]
fn a_lone_refusal_moves_on_by_its_status_and_by_what_went_before() {
    let cases = [
        ("", false, status::ESME_RINVDSTADR, false),
        ("", false, status::ESME_RINVSRCADR, false),
        ("", false, NO_CREDIT, true),
        ("", true, NO_CREDIT, false),
        ("", true, status::ESME_RSYSERR, true),
        ("failover_statuses = [0x401]", true, NO_CREDIT, true),
        ("failover_statuses = [0x401]", false, 0x40A, false),
        ("failover_statuses = [0x401, 'ESME_RSUBMITFAIL']", true, status::ESME_RSUBMITFAIL, true),
        ("failover = false", false, status::ESME_RSYSERR, false),
    ];
    for case @ (keys, has_worked, code, moves_on) in cases {
        let mut rig = two_routes(keys);
        send(&mut rig, 0..u32::from(has_worked));
        answer_all(&mut rig, |_| 0);
        send(&mut rig, 1..2);
        answer_all(&mut rig, |_| code);
        rig.advance(2000);
        assert_eq!(answer_all(&mut rig, |_| 0), ["dear"][..usize::from(moves_on)], "{case:?}");
        assert_eq!(rig.receipts(ALICE).len(), usize::from(!moves_on), "{case:?}");
    }
}

#[test]
fn trace_tells_a_failover_in_order() {
    let mut rig = two_routes("");
    let id = send(&mut rig, 0..1)[0];
    answer_all(&mut rig, |_| status::ESME_RSYSERR);
    answer_all(&mut rig, |_| status::ESME_RINVDSTADR);
    let trace = rig.trace(id);
    let steps = ["Sent to cheap.", "Refused by cheap", "Sent to dear.", "Refused by dear"];
    assert!(steps.map(|step| trace.find(step).unwrap()).is_sorted(), "{trace}");
    assert_eq!(trace.matches("Sent to").count(), 2, "{trace}");
}

#[test]
fn a_generic_nack_is_no_proof_that_nothing_was_sent() {
    let mut rig = two_routes("");
    let id = send(&mut rig, 0..1)[0];
    let (request, mut nack) = (rig.take_request(), PduBuf::new(command::GENERIC_NACK));
    nack.set_command_status(status::ESME_RSYSERR);
    rig.respond(request.token, nack);
    rig.advance(5000);
    assert_eq!((rig.requests.len(), rig.receipts(ALICE)), (0, vec![(id, Rejected)]));
}

#[test]
fn a_long_message_that_every_provider_refuses_tries_each_once() {
    let mut rig = two_routes("");
    let ids =
        [1, 2].map(|index| rig.send(ALICE, submit_part("Shop", "447700900001", [7, 2, index], b"text")));
    assert_eq!(answer_all(&mut rig, |_| status::ESME_RSYSERR), ["cheap"; 2]);
    assert_eq!(answer_all(&mut rig, |_| status::ESME_RSYSERR), ["dear"; 2]);
    assert_eq!((rig.requests.len(), rig.receipts(ALICE)), (0, ids.map(|id| (id, Rejected)).to_vec()));
    assert!(rig.trace(ids[0]).contains("No other route is left"));
}

#[test]
fn a_refused_part_does_not_leave_a_part_that_is_accepted() {
    let mut rig = two_routes("");
    let ids =
        [1, 2].map(|index| rig.send(ALICE, submit_part("Shop", "447700900001", [7, 2, index], b"text")));
    let second = rig.requests.pop().unwrap();
    answer_all(&mut rig, |_| status::ESME_RSYSERR);
    rig.advance(5000);
    rig.accept(&second, "1");
    assert_eq!((rig.requests.len(), rig.receipts(ALICE)), (0, vec![(ids[0], Rejected)]));
    assert!(rig.trace(ids[0]).contains("cannot change its route"));
}

#[test]
fn lasting_throttling_moves_the_queue_unless_failover_is_off() {
    for (keys, taker) in [("", "dear"), ("failover = false", "cheap")] {
        let mut rig = two_routes(keys);
        send(&mut rig, 0..30);
        for pause in [500, 1000, 2000, 4000] {
            assert!(answer_all(&mut rig, |_| status::ESME_RTHROTTLED).iter().all(|&name| name == "cheap"));
            rig.advance(pause);
        }
        assert_eq!(rig.requests[0].provider, taker);
    }
}

#[test]
fn a_message_that_was_put_off_is_not_kept_as_the_probe() {
    let mut rig = two_routes("");
    send(&mut rig, 0..1);
    for pause in [500, 1000, 2000, 4000] {
        assert_eq!(answer_all(&mut rig, |_| status::ESME_RTHROTTLED), ["cheap"]);
        rig.advance(pause);
    }
    assert_eq!(rig.take_request().provider, "dear");
}

#[test]
fn a_receipt_that_cannot_be_stored_gets_the_profiles_status() {
    let folder = tempfile::TempDir::new().unwrap();
    let profile = folder.path().join("retry.json");
    std::fs::write(&profile, r#"{ "format": 2, "name": "retry", "retry_status": "ESME_RSYSERR" }"#).unwrap();
    let keys = format!("profile = '{}'", profile.display());
    for (keys, wanted) in [("", status::ESME_RX_T_APPN), (&keys, status::ESME_RSYSERR)] {
        let mut rig = Rig::new(config(keys));
        rig.store().run("PRAGMA query_only = ON", []).unwrap();
        rig.deliver_from_provider(super::rig::receipt("447700900001", "Shop", "id:1 stat:DELIVRD"));
        assert_eq!(rig.fail_batch()[0].as_pdu().command_status(), wanted);
    }
}

#[test]
fn a_refused_message_is_adapted_anew_for_the_next_route() {
    let mut rig = Rig::new(config_of(&[("cheap", "profile = 'every8d'"), ("dear", "")]));
    for (index, text) in [(1, b"head"), (2, b"tail")] {
        rig.send(ALICE, submit_part("Shop", "447700900001", [7, 2, index], text));
    }
    assert_eq!(answer_all(&mut rig, |_| status::ESME_RSYSERR), ["cheap"]);
    let sent: Vec<_> =
        rig.requests.iter().map(|it| it.pdu.as_pdu().get(key::SHORT_MESSAGE).unwrap()).collect();
    assert_eq!([&sent[0][4..], &sent[1][4..]], [b"\x02\x01head", b"\x02\x02tail"]);
    assert_eq!(sent[0][3], sent[1][3]);
}
