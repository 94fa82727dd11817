//! How an ESME's session begins and ends, and what it does with PDUs that are out of place.

use smpp_workbench::pdu::{FrameError, PduBuf, command::*, status::*};
use smpp_workbench::session::*;

use crate::util::*;

#[test]
fn binds_in_each_of_the_three_ways() {
    for (kind, id) in [
        (BindKind::Transmitter, BIND_TRANSMITTER),
        (BindKind::Receiver, BIND_RECEIVER),
        (BindKind::Transceiver, BIND_TRANSCEIVER),
    ] {
        let mut end = binding(kind, config(|_| {}));
        let bind = only(end.written());
        assert_eq!(headers(std::slice::from_ref(&bind)), [(id, 0, 1)]);
        assert_eq!(bind.as_pdu().string("password").unwrap(), "hunter2");
        assert_eq!(bind.as_pdu().int("interface_version"), Some(0x34));
        assert_eq!(end.session.state(), State::Binding);
        for byte in answer(&bind, 0).with("system_id", "smsc").unwrap().as_bytes() {
            end.session.handle_bytes(&[*byte], START);
        }
        assert_eq!(end.events(), [Event::Bound { kind, peer: "smsc".into() }]);
    }
}

#[test]
fn a_refused_bind_names_its_status_and_ends_what_was_queued() {
    let mut end = binding(BindKind::Transceiver, config(|_| {}));
    end.submit(1);
    let bind = only(end.written());
    end.feed(&answer(&bind, ESME_RINVPASWD));
    let reason = CloseReason::BindRefused(ESME_RINVPASWD);
    let dropped = Event::Finished { token: 1, outcome: Outcome::NotSent(NotSent::Closed) };
    assert_eq!(end.events(), [dropped, Event::Closed(reason.clone())]);
    assert_says(&reason, "0x0000000E ESME_RINVPASWD: the password was refused");
    assert!(!reason.may_reconnect());
    assert_says(CloseReason::BindRefused(ESME_RALYBND), "Another tab or a production system");
}

#[test]
fn a_generic_nack_refuses_a_bind_whatever_its_number_and_status() {
    for (number, status, expected) in [(1, ESME_RINVCMDID, ESME_RINVCMDID), (0, 0, ESME_RUNKNOWNERR)] {
        let mut end = binding(BindKind::Transceiver, config(|_| {}));
        end.feed(&nack(number, status));
        assert_eq!(end.close_reason(), CloseReason::BindRefused(expected));
    }
}

#[test]
fn every_way_to_close_has_its_own_sentence() {
    let reasons = [
        CloseReason::Unbound,
        CloseReason::PeerUnbound,
        CloseReason::BindRefused(ESME_RINVSYSID),
        CloseReason::BindRefused(0x401),
        CloseReason::BindTimeout { waited_ms: 15_000 },
        CloseReason::OutbindRefused { system_id: "x".into() },
        CloseReason::LinkDead { waited_ms: 500 },
        CloseReason::Inactive { waited_ms: 120_000 },
        CloseReason::NotSmpp(FrameError::Tls),
        CloseReason::Dropped { was_bound: true, cause: String::new() },
        CloseReason::Dropped { was_bound: false, cause: String::new() },
    ];
    let sentences: std::collections::BTreeSet<_> = reasons.iter().map(ToString::to_string).collect();
    assert_eq!(sentences.len(), reasons.len());
    assert!(sentences.iter().all(|text| text.ends_with('.') && !text.contains("..") && !text.contains("  ")));
}

#[test]
fn an_outbind_is_answered_with_a_receiver_bind_only_if_its_credentials_are_right() {
    for (password, is_right) in [("open", true), ("ope", false), ("opens", false), ("", false)] {
        let expected = Credentials::new("smsc", "open");
        let session = Session::await_outbind(config(|_| {}), &expected, &account(), START).unwrap();
        let mut end = End { session, now: START };
        assert!(end.written().is_empty());
        end.feed(
            &PduBuf::new(OUTBIND).with("system_id", "smsc").unwrap().with("password", password).unwrap(),
        );
        if is_right {
            assert_eq!(commands(&end.written()), [BIND_RECEIVER]);
        } else {
            assert!(end.written().is_empty());
            assert_eq!(end.close_reason(), CloseReason::OutbindRefused { system_id: "smsc".into() });
        }
    }
}

#[test]
fn the_state_table_holds_in_both_directions() {
    let mut receiver = bound_as(BindKind::Receiver, config(|_| {}));
    receiver.submit(1);
    let reason = NotSent::NotAllowed { command_id: SUBMIT_SM, kind: BindKind::Receiver };
    assert_eq!(receiver.outcomes(), [(1, Outcome::NotSent(reason))]);
    receiver.session.request(2, PduBuf::new(DATA_SM), START);
    assert_eq!(commands(&receiver.written()), [DATA_SM]);

    let mut transmitter = bound_as(BindKind::Transmitter, config(|_| {}));
    transmitter.feed(&numbered(DELIVER_SM, 9));
    transmitter.feed(&numbered(SUBMIT_SM, 10));
    let expected = [(DELIVER_SM_RESP, ESME_RINVBNDSTS, 9), (GENERIC_NACK, ESME_RINVCMDID, 10)];
    assert_eq!(headers(&transmitter.written()), expected);
}

#[test]
fn the_errata_allow_replace_on_a_transceiver_and_enquire_link_before_a_bind() {
    let mut end = bound(|_| {});
    end.session.request(1, PduBuf::new(REPLACE_SM), START);
    assert_eq!(commands(&end.written()), [REPLACE_SM]);

    let mut end = binding(BindKind::Transmitter, config(|_| {}));
    end.written();
    end.feed(&numbered(ENQUIRE_LINK, 5));
    assert_eq!(headers(&end.written()), [(ENQUIRE_LINK_RESP, 0, 5)]);
}

#[test]
fn an_unknown_or_malformed_request_gets_a_generic_nack_and_the_session_goes_on() {
    let mut end = bound(|_| {});
    end.feed(&numbered(0x99, 3));
    end.feed(&numbered(0xDEAD_BEEF, 4));
    let mut cut_short = numbered(DELIVER_SM, 5).into_bytes()[..20].to_vec();
    cut_short[3] = 20;
    end.feed(&PduBuf::from_bytes(cut_short));
    end.feed(&nack(77, ESME_RINVCMDID));
    end.feed(&numbered(SUBMIT_SM_RESP, 78));
    let expected = [
        (GENERIC_NACK, ESME_RINVCMDID, 3),
        (GENERIC_NACK, ESME_RINVCMDID, 4),
        (GENERIC_NACK, ESME_RINVCMDLEN, 5),
    ];
    assert_eq!(headers(&end.written()), expected);
    assert_eq!(end.events().iter().filter(|event| matches!(event, Event::Notice(_))).count(), 5);
    assert_eq!(end.session.state(), State::Bound(BindKind::Transceiver));
}

#[test]
fn a_peer_that_speaks_something_else_is_named() {
    for (bytes, word) in
        [(&b"HTTP/1.1 400"[..], "HTTP"), (&[0x15, 3, 3, 0, 2], "TLS"), (&[0, 0, 0, 3], "3 octets")]
    {
        let mut end = binding(BindKind::Transceiver, config(|_| {}));
        end.session.handle_bytes(bytes, START);
        assert_says(end.close_reason(), word);
    }
}

#[test]
fn unbind_waits_for_what_is_in_flight_and_drops_what_is_not() {
    let mut end = bound(|config| config.window = 1);
    end.submit(1);
    end.submit(2);
    let first = only(end.written());
    end.session.unbind(START);
    assert!(end.written().is_empty());
    assert_eq!(end.outcomes(), [(2, Outcome::NotSent(NotSent::Closed))]);
    end.feed(&accepted(&first, "a"));
    assert!(end.outcomes()[0].1.is_accepted());
    let unbind = only(end.written());
    end.feed(&answer(&unbind, 0));
    assert_eq!(end.close_reason(), CloseReason::Unbound);
    assert_eq!(end.session.poll_timeout(), None);
}

#[test]
fn unbind_ends_even_if_nothing_is_answered() {
    let mut end = bound(|_| {});
    end.submit(1);
    end.session.unbind(START);
    end.wait(10_000);
    assert_eq!(commands(&end.written()), [SUBMIT_SM, UNBIND]);
    assert_eq!(end.close_reason(), CloseReason::Unbound);
}

#[test]
fn unbind_now_writes_at_once_despite_the_spacing() {
    let mut end = bound(|config| config.spacing_ms = 500);
    end.session.unbind_now(START);
    assert_eq!(commands(&end.written()), [UNBIND]);
    assert_eq!(end.close_reason(), CloseReason::Unbound);
}

#[test]
fn the_peers_unbind_is_answered_after_its_earlier_deliveries() {
    let mut end = bound(|_| {});
    end.feed(&numbered(DELIVER_SM, 1));
    end.feed(&numbered(UNBIND, 2));
    let ticket = end.ticket();
    assert!(end.written().is_empty());
    end.session.acknowledge(ticket, ESME_ROK, START);
    assert_eq!(headers(&end.written()), [(DELIVER_SM_RESP, 0, 1), (UNBIND_RESP, 0, 2)]);
    assert_eq!(end.close_reason(), CloseReason::PeerUnbound);
}

#[test]
fn passwords_stay_out_of_debug_output() {
    let mut esme = binding(BindKind::Transceiver, Config::default());
    let mut smsc = End { session: SmscSession::accept(Config::default(), START), now: START };
    smsc.feed(&only(esme.written()));
    let mut client = Client::new(ClientConfig::default());
    client.bind(BindMode::Transceiver, account(), START).unwrap();
    client.handle_connected(Link(1), START);
    let client_events: Vec<_> = std::iter::from_fn(|| client.poll_event()).collect();

    let everything =
        (esme.events(), smsc.events(), &esme.session, &client, client_events, BindMode::Outbind(account()));
    let shown = format!("{everything:?}");
    assert_says(&shown, "Traffic");
    for form in ["hunter2", "68, 75, 6e", "68756e", "68 75 6e", "104, 117, 110"] {
        assert!(!shown.to_lowercase().contains(form), "{shown}");
    }
}
