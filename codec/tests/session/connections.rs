//! A client's connections: pairs, outbinds and reconnecting.

use smpp_workbench::pdu::{PduBuf, command::*, status::*};
use smpp_workbench::session::{Status, *};

use crate::util::*;

fn refuse_bind(host: &mut Host, link: Link, status: u32) {
    host.act(|client, now| client.handle_connected(link, now));
    let bind = only(host.written_on(link));
    host.feed_on(link, &answer(&bind, status));
}

#[test]
fn a_first_failure_is_reported_and_not_retried() {
    let mut host = Host::new(|_| {});
    host.act(|client, now| client.bind(BindMode::Transceiver, account(), now)).unwrap();
    let (id, _) = host.send("Hello");
    let link = host.links[0];
    host.act(|client, now| client.handle_closed(link, "The port is closed.", now));
    assert_eq!(host.client.status().problem(), Some("The port is closed."));
    assert_eq!((host.client.status().is_idle(), host.client.poll_timeout()), (true, None));
    assert_eq!(host.status(id), Status::NotSent);
}

#[test]
fn a_socket_that_never_opens_times_out() {
    let mut host = Host::new(|_| {});
    host.act(|client, now| client.bind(BindMode::Transmitter, account(), now)).unwrap();
    host.wait(15_000);
    assert!(host.links.is_empty());
    assert_says(host.client.status().problem().unwrap(), "did not open in time");
}

#[test]
fn a_drop_is_retried_with_growing_delays_and_the_queue_waits() {
    let mut host = Host::bound();
    let (in_flight, _) = host.send("one");
    let first = host.links[0];
    host.cut(first);
    let (queued, _) = host.send("two");
    assert_eq!(host.client.status().to_string(), "Reconnecting…");
    for delay in [1000, 2000, 4000] {
        assert_eq!(host.client.status().retry_at, Some(host.now + delay));
        host.wait(delay);
        host.cut(host.links[0]);
    }
    host.wait(8000);
    host.let_in();
    // News of the old socket changes nothing.
    host.cut(first);
    assert_eq!((host.client.status().is_bound(), host.client.status().problem()), (true, None));
    assert_eq!(only(host.written()).as_pdu().octets("short_message"), Some(&b"two"[..]));
    assert_eq!([host.status(in_flight), host.status(queued)], [Status::OutcomeUnknown, Status::Sent]);
}

#[test]
fn reconnecting_outlasts_a_lingering_bind_but_stops_at_refused_credentials() {
    let mut host = Host::bound();
    host.cut(host.links[0]);
    for (delay, status) in [(1000, ESME_RALYBND), (2000, ESME_RINVPASWD)] {
        host.wait(delay);
        let link = host.links[0];
        refuse_bind(&mut host, link, status);
        assert_eq!(host.client.status().refusal, Some(status));
    }
    assert_eq!((host.client.status().is_idle(), host.client.poll_timeout()), (true, None));
}

#[test]
fn a_message_does_not_wait_for_ever_for_the_link() {
    let mut host = Host::bound();
    host.cut(host.links[0]);
    let (id, _) = host.send("Hello");
    host.wait(119_999);
    assert_eq!(host.status(id), Status::Queued);
    host.wait(1);
    assert_eq!(host.status(id), Status::NotSent);
}

#[test]
fn unbinding_stops_the_retries() {
    let mut host = Host::bound();
    host.cut(host.links[0]);
    host.act(Client::unbind);
    let status = host.client.status();
    assert_eq!((status.is_idle(), status.problem(), host.client.poll_timeout()), (true, None, None));
}

#[test]
fn a_pair_sends_on_one_connection_and_takes_receipts_on_the_other() {
    let mut host = Host::new(|_| {}).bind(BindMode::Pair);
    assert_eq!(host.client.status().to_string(), "Bound as transmitter and receiver");
    let id = host.send_as("a1");
    let receiver = host.links[1];
    host.feed_on(receiver, &receipt("a1", "DELIVRD"));
    assert_eq!(commands(&host.written_on(receiver)), [DELIVER_SM_RESP]);
    assert_eq!(host.status(id), Status::Delivered);
    host.act(Client::unbind_now);
    assert_eq!(commands(&host.written()), [UNBIND, UNBIND]);
}

#[test]
fn half_a_pair_is_not_left_bound() {
    let mut host = Host::new(|_| {});
    host.act(|client, now| client.bind(BindMode::Pair, account(), now)).unwrap();
    let (transmitter, receiver) = (host.links[0], host.links[1]);
    refuse_bind(&mut host, transmitter, ESME_ROK);
    refuse_bind(&mut host, receiver, ESME_RALYBND);
    let unbind = only(host.written());
    host.feed(&answer(&unbind, 0));
    assert!(host.links.is_empty());
    assert_says(host.client.status().problem().unwrap(), "ESME_RALYBND");
}

#[test]
fn an_outbind_listener_waits_without_limit_and_survives_a_wrong_caller() {
    let mut host = Host::new(|_| {});
    let mode = BindMode::Outbind(Credentials::new("smsc", "open"));
    host.act(|client, now| client.bind(mode, account(), now)).unwrap();
    let outbind = |password| {
        PduBuf::new(OUTBIND).with("system_id", "smsc").unwrap().with("password", password).unwrap()
    };
    host.let_in();
    host.wait(3_600_000);
    host.feed(&outbind("wrong"));
    assert!(host.links.is_empty() && host.written().is_empty());

    host.wait(0);
    host.let_in();
    assert_eq!(host.client.status().state, ClientState::Listening);
    assert_says(host.client.status().problem().unwrap(), "wrong system ID or password");
    host.feed(&outbind("open"));
    let bind = only(host.written());
    host.feed(&answer(&bind, 0));
    assert_eq!(host.client.status().to_string(), "Bound as receiver");
}

#[test]
fn a_freeze_is_reported_once_for_a_pair() {
    let mut host = Host::new(|_| {}).bind(BindMode::Pair);
    host.now += 90_000;
    host.act(Client::handle_timeout);
    assert_eq!(commands(&host.written()), [ENQUIRE_LINK, ENQUIRE_LINK]);
    assert_eq!(host.notices.len(), 1);
    assert_says(&host.notices[0], "90 s");
}
