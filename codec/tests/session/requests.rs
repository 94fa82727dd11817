//! The window, the spacing, sequence numbers, throttling, and each request's one outcome.

use smpp_workbench::pdu::{PduBuf, command::*, status::*};
use smpp_workbench::session::*;

use crate::util::*;

fn numbers(pdus: &[PduBuf]) -> Vec<u32> {
    pdus.iter().map(|pdu| pdu.as_pdu().sequence_number()).collect()
}

#[test]
fn the_window_holds_and_responses_match_in_any_order() {
    let mut end = bound(|config| config.window = 3);
    (0..5).for_each(|token| end.submit(token));
    let sent = end.written();
    assert_eq!((sent.len(), end.session.queued(), end.session.room()), (3, 2, 0));
    for index in [2, 0] {
        let response = accepted(&sent[index], &index.to_string());
        end.feed(&response);
        assert_eq!(end.outcomes(), [(index as Token, Outcome::Answered(response))]);
        assert_eq!(end.written().len(), 1);
    }
}

#[test]
fn a_response_of_another_command_answers_nothing() {
    let mut end = bound(|_| {});
    end.submit(1);
    end.events();
    end.feed(&numbered(ENQUIRE_LINK_RESP, 2));
    assert_eq!(
        end.events(),
        [Event::Notice(Notice::StrayResponse { command_id: ENQUIRE_LINK_RESP, sequence_number: 2 })]
    );
}

#[test]
fn the_spacing_applies_to_every_pdu_and_responses_go_first() {
    let mut end = bound(|config| config.spacing_ms = 4);
    end.submit(1);
    end.submit(2);
    end.feed(&numbered(ENQUIRE_LINK, 9));
    for expected in [ENQUIRE_LINK_RESP, SUBMIT_SM, SUBMIT_SM] {
        end.wait(3);
        assert!(end.written().is_empty());
        end.wait(1);
        assert_eq!(commands(&end.written()), [expected]);
    }
}

#[test]
fn sequence_numbers_wrap_and_skip_those_in_use() {
    let mut end = bound(|_| {});
    end.submit(0);
    end.session.set_next_sequence_number(0x7FFF_FFFF);
    (1..4).for_each(|token| end.submit(token));
    assert_eq!(numbers(&end.written()), [2, 0x7FFF_FFFF, 1, 3]);
}

#[test]
fn a_full_queue_refuses_at_once() {
    let mut end = bound(|config| (config.window, config.max_queue) = (1, 1));
    (0..3).for_each(|token| end.submit(token));
    assert_eq!(end.outcomes(), [(2, Outcome::NotSent(NotSent::QueueFull))]);
}

#[test]
fn only_the_throttled_request_is_resent_and_only_so_often() {
    let mut end = bound(|config| config.throttle_retries = 2);
    end.submit(1);
    end.session.request(2, submit().with("short_message", "two").unwrap(), START);
    let sent = end.written();
    end.feed(&accepted(&sent[0], "a"));
    end.events();
    let mut attempt = sent[1].clone();
    for (status, pause) in [(ESME_RTHROTTLED, 1000), (ESME_RMSGQFUL, 2000)] {
        end.feed(&answer(&attempt, status));
        end.wait(pause - 1);
        assert!(end.written().is_empty() && end.outcomes().is_empty());
        end.wait(1);
        attempt = only(end.written());
        assert_eq!(attempt.as_bytes()[16..], sent[1].as_bytes()[16..]);
    }
    let refusal = answer(&attempt, ESME_RTHROTTLED);
    end.feed(&refusal);
    assert_eq!(end.outcomes(), [(2, Outcome::Answered(refusal))]);
}

#[test]
fn throttled_requests_go_again_in_their_first_order_and_ahead_of_new_ones() {
    let mut end = bound(|_| {});
    (0..3).for_each(|token| end.submit(token));
    end.written().iter().rev().for_each(|request| end.feed(&answer(request, ESME_RTHROTTLED)));
    end.submit(3);
    end.events();
    end.wait(1000);
    let sent: Vec<_> = (0..4).map(|token| Event::Sent { token, sequence_number: 5 + token as u32 }).collect();
    assert_eq!(end.events(), sent);
}

#[test]
fn an_unanswered_request_is_unknown_is_not_resent_and_its_late_response_is_reported() {
    let mut end = bound(|_| {});
    end.submit(1);
    let request = only(end.written());
    end.wait(14_999);
    assert!(end.outcomes().is_empty());
    end.wait(1);
    assert_eq!(end.outcomes(), [(1, Outcome::Unknown(Unknown::TimedOut { waited_ms: 15_000 }))]);
    end.wait(5000);
    assert!(end.written().is_empty());
    let response = accepted(&request, "late");
    end.feed(&response);
    assert_eq!(end.events(), [Event::LateResponse { token: 1, response }]);
}

#[test]
fn a_drop_tells_what_was_in_flight_from_what_never_went() {
    let mut end = bound(|config| config.window = 1);
    end.submit(1);
    end.submit(2);
    end.session.handle_closed("", START);
    end.submit(3);
    let not_sent = Outcome::NotSent(NotSent::Closed);
    assert_eq!(
        end.outcomes(),
        [(1, Outcome::Unknown(Unknown::Closed)), (2, not_sent.clone()), (3, not_sent)]
    );
}

#[test]
fn a_generic_nack_fails_the_request_that_it_names() {
    let mut end = bound(|_| {});
    end.submit(1);
    end.submit(2);
    end.feed(&nack(3, ESME_RINVCMDLEN));
    assert_eq!(end.outcomes(), [(2, Outcome::Answered(nack(3, ESME_RINVCMDLEN)))]);
}

#[test]
fn a_generic_nack_with_number_0_fails_a_request_only_if_no_other_can_be_meant() {
    let nameless = nack(0, ESME_RINVCMDLEN);
    let unclear = |candidates| [Event::Notice(Notice::UnclearNack { status: ESME_RINVCMDLEN, candidates })];
    let mut end = bound(|_| {});
    for token in 1..3 {
        end.submit(token);
        end.feed(&nameless);
        assert_eq!(end.outcomes(), [(token, Outcome::Answered(nameless.clone()))]);
    }

    end.submit(3);
    end.submit(4);
    end.events();
    end.feed(&nameless);
    assert_eq!(end.events(), unclear(2));

    // Those that timed out can still be meant.
    end.wait(15_000);
    end.submit(5);
    end.events();
    end.feed(&nameless);
    assert_eq!(end.events(), unclear(3));
}

#[test]
fn raw_bytes_go_out_as_they_are() {
    let mut end = bound_as(BindKind::Receiver, config(|_| {}));
    let mut broken = numbered(SUBMIT_SM, 77).into_bytes();
    broken[3] = 200;
    for bytes in [broken, vec![1, 2, 3]] {
        end.session.send_raw(1, bytes.clone(), START);
        assert_eq!(end.session.poll_transmit(), Some(bytes));
        end.feed(&nack(0, ESME_RINVCMDLEN));
        assert_eq!(end.outcomes(), [(1, Outcome::Answered(nack(0, ESME_RINVCMDLEN)))]);
    }
}

#[test]
fn raw_requests_that_share_a_number_take_turns() {
    let mut end = bound(|_| {});
    (1..3).for_each(|token| end.session.send_raw(token, submit().into_bytes(), START));
    for token in 1..3 {
        let response = accepted(&only(end.written()), "a");
        end.feed(&response);
        assert_eq!(end.outcomes(), [(token, Outcome::Answered(response))]);
    }
}

#[test]
fn a_delivery_is_acknowledged_only_when_the_caller_says_so_and_only_once() {
    let mut end = bound(|config| config.max_unanswered = 2);
    end.feed(&numbered(DELIVER_SM, 1));
    end.feed(&numbered(DATA_SM, 2));
    let (first, second) = (end.ticket(), end.ticket());
    assert!(end.written().is_empty());
    end.feed(&numbered(DELIVER_SM, 3));
    end.session.acknowledge(second, ESME_ROK, START);
    end.session.acknowledge(first, ESME_RX_T_APPN, START);
    end.session.acknowledge(first, ESME_ROK, START);
    let expected =
        [(DELIVER_SM_RESP, ESME_RX_T_APPN, 3), (DATA_SM_RESP, 0, 2), (DELIVER_SM_RESP, ESME_RX_T_APPN, 1)];
    assert_eq!(headers(&end.written()), expected);
}

#[test]
fn every_pdu_in_either_direction_is_traffic() {
    let mut end = bound(|config| config.traffic = true);
    end.wait(7);
    end.feed(&numbered(ENQUIRE_LINK, 9));
    let traffic =
        |direction, id| Event::Traffic { direction, at: START + 7, pdu: numbered(id, 9).into_bytes() };
    assert_eq!(
        end.events(),
        [traffic(Direction::Received, ENQUIRE_LINK), traffic(Direction::Sent, ENQUIRE_LINK_RESP)]
    );
}

#[test]
fn the_spacing_can_count_from_when_the_bytes_really_left() {
    let mut end = bound(|config| config.spacing_ms = 4);
    end.submit(1);
    end.now += 3;
    end.session.handle_written(end.now);
    assert_eq!(end.session.poll_timeout(), Some(START + 7));
}
