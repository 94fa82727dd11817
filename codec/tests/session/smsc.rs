//! The SMSC's end of a connection.

use smpp_workbench::pdu::{
    PduBuf, Version,
    command::{ALL, *},
    status::*,
};
use smpp_workbench::session::*;

use crate::util::*;

fn open() -> End<Smsc> {
    let mut config = Config::smsc();
    config.window = 2;
    End { session: SmscSession::accept(config, START), now: START }
}

fn bound_by(bind: u32) -> End<Smsc> {
    let mut end = open();
    end.feed(&PduBuf::new(bind));
    end.session.accept_bind("smsc", START);
    end.written();
    end.events();
    end
}

#[test]
fn what_follows_a_bind_waits_for_the_verdict() {
    let bind = only(binding(BindKind::Transmitter, Config::default()).written());
    for accept in [true, false] {
        let mut end = open();
        end.session.handle_bytes(&[bind.as_bytes(), numbered(SUBMIT_SM, 2).as_bytes()].concat(), START);
        let requested =
            Event::BindRequested { kind: BindKind::Transmitter, credentials: account(), pdu: bind.clone() };
        assert_eq!(end.events(), [requested]);
        if accept {
            end.session.accept_bind("smsc", START);
            assert_eq!(only(end.written()).as_pdu().int("sc_interface_version"), Some(0x34));
            assert!(matches!(end.events()[..], [Event::Bound { .. }, Event::Request { .. }]));
        } else {
            end.session.refuse_bind(ESME_RINVPASWD, START);
            assert_eq!(headers(&end.written()), [(BIND_TRANSMITTER_RESP, ESME_RINVPASWD, 1)]);
            assert_eq!(end.events(), [Event::Closed(CloseReason::BindRefused(ESME_RINVPASWD))]);
        }
    }
}

#[test]
fn a_client_older_than_3_4_gets_no_tlv() {
    let mut end = open();
    end.feed(&PduBuf::new(BIND_RECEIVER).with("interface_version", 0x33u8).unwrap());
    end.session.accept_bind("smsc", START);
    assert_eq!(only(end.written()).as_pdu().int("sc_interface_version"), None);
}

#[test]
fn the_state_table_is_enforced() {
    for (mut end, request, expected) in [
        (open(), SUBMIT_SM, (SUBMIT_SM_RESP, ESME_RINVBNDSTS)),
        (open(), UNBIND, (UNBIND_RESP, ESME_RINVBNDSTS)),
        (open(), ENQUIRE_LINK, (ENQUIRE_LINK_RESP, ESME_ROK)),
        (bound_by(BIND_RECEIVER), QUERY_SM, (QUERY_SM_RESP, ESME_RINVBNDSTS)),
        (bound_by(BIND_RECEIVER), BIND_TRANSMITTER, (BIND_TRANSMITTER_RESP, ESME_RALYBND)),
        (bound_by(BIND_TRANSCEIVER), DELIVER_SM, (GENERIC_NACK, ESME_RINVCMDID)),
        (bound_by(BIND_TRANSCEIVER), OUTBIND, (GENERIC_NACK, ESME_RINVCMDID)),
    ] {
        end.feed(&numbered(request, 7));
        assert_eq!(headers(&end.written()), [(expected.0, expected.1, 7)]);
    }
}

#[test]
fn a_client_that_never_binds_is_closed_however_much_it_enquires() {
    let mut end = open();
    for _ in 0..3 {
        end.feed(&numbered(ENQUIRE_LINK, 1));
        end.wait(10_000);
    }
    assert_eq!(end.close_reason(), CloseReason::BindTimeout { waited_ms: 30_000 });
}

#[test]
fn deliveries_keep_to_the_window_and_an_alert_takes_no_room_in_it() {
    let mut end = bound_by(BIND_RECEIVER);
    end.session.request(0, PduBuf::new(ALERT_NOTIFICATION), START);
    (1..4).for_each(|token| end.session.request(token, PduBuf::new(DELIVER_SM), START));
    assert_eq!(commands(&end.written()), [ALERT_NOTIFICATION, DELIVER_SM, DELIVER_SM]);
    assert_eq!(end.outcomes(), [(0, Outcome::Unknown(Unknown::NoResponseDefined))]);
}

#[test]
fn an_outbind_leads_to_a_bound_receiver() {
    let called = Credentials::new("smsc", "open");
    let mut smsc = End { session: SmscSession::outbind(Config::smsc(), &called, START).unwrap(), now: START };
    let session = Session::await_outbind(Config::default(), &called, &account(), START).unwrap();
    let mut esme = End { session, now: START };
    esme.feed(&only(smsc.written()));
    smsc.feed(&only(esme.written()));
    smsc.session.accept_bind("smsc", START);
    esme.feed(&only(smsc.written()));
    assert_eq!([esme.session.state(), smsc.session.state()], [State::Bound(BindKind::Receiver); 2]);
}

#[test]
fn no_run_of_pdus_makes_either_end_panic_or_write_nonsense() {
    fn shake<Role>(mut end: End<Role>, rng: &mut fastrand::Rng) {
        for token in 0..30 {
            let mut bytes = numbered(ALL[rng.usize(..ALL.len())].id, rng.u32(0..5)).into_bytes();
            if rng.u8(..4) == 0 {
                let index = rng.usize(4..bytes.len());
                bytes[index] = rng.u8(..);
            }
            match rng.u8(..4) {
                0 => end.session.request(token, PduBuf::from_bytes(bytes), end.now),
                _ => end.session.handle_bytes(&bytes, end.now),
            }
            end.wait(rng.u64(..2000));
        }
        end.session.handle_closed("", end.now);
        assert!(end.written().iter().all(|pdu| pdu.as_bytes().len() >= 16));
        assert_eq!((end.session.in_flight(), end.session.queued(), end.session.poll_timeout()), (0, 0, None));
    }
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        shake(bound(|_| {}), &mut rng);
        shake(bound_by(BIND_TRANSCEIVER), &mut rng);
    }
}

#[test]
fn a_receiver_may_send_data_sm_unless_both_ends_speak_version_5() {
    for (ours, theirs, is_refused) in
        [(Version::V50, 0x50u8, true), (Version::V50, 0x34, false), (Version::V34, 0x50, false)]
    {
        let mut config = Config::smsc();
        config.version = ours;
        let mut end = End { session: SmscSession::accept(config, START), now: START };
        end.feed(&PduBuf::new(BIND_RECEIVER).with("interface_version", theirs).unwrap());
        end.session.accept_bind("smsc", START);
        end.written();
        end.feed(&numbered(DATA_SM, 2));
        assert_eq!(
            headers(&end.written()),
            Vec::from_iter(is_refused.then_some((DATA_SM_RESP, ESME_RINVBNDSTS, 2)))
        );
    }
}
