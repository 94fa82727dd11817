//! Storing before acknowledging, reloads, the stored format, and the bound on memory.

use smpp_workbench::pdu::status::*;
use smpp_workbench::profile::Profile;
use smpp_workbench::receipt::IdRule;
use smpp_workbench::session::{Status, *};

use crate::util::*;

#[test]
fn a_delivery_that_cannot_be_stored_is_refused_and_its_retry_shows_once() {
    let mut host = Host::bound();
    let id = host.send_as("a1");
    for pdu in [receipt("a1", "DELIVRD"), receipt("foreign", "DELIVRD"), deliver(PHONE, 0, b"STOP")] {
        for (store_works, expected) in [(false, ESME_RX_T_APPN), (false, ESME_RX_T_APPN), (true, ESME_ROK)] {
            host.store_works = store_works;
            assert_eq!(host.deliver(&pdu), expected);
        }
    }
    assert_eq!((host.status(id), host.store.len()), (Status::Delivered, 3));
    assert!(host.client.message(id + 3).is_none());
}

#[test]
fn a_profile_names_the_status_that_has_its_provider_deliver_again() {
    let profile =
        Profile::from_json(r#"{"format": 2, "name": "acme", "retry_status": "ESME_RSYSERR"}"#).unwrap();
    let mut host =
        Host::new(|config| *config = ClientConfig::for_profile(&profile)).bind(BindMode::Transceiver);
    host.store_works = false;
    assert_eq!(host.deliver(&receipt("a1", "DELIVRD")), ESME_RSYSERR);

    let mut overloaded = bound(|config| {
        *config = Config::for_profile(&profile);
        config.max_unanswered = 1;
    });
    overloaded.feed(&receipt("a1", "DELIVRD"));
    overloaded.feed(&receipt("a2", "DELIVRD"));
    assert_eq!(only(overloaded.written()).as_pdu().command_status(), ESME_RSYSERR);
}

#[test]
fn a_receipt_finds_its_message_after_a_reload() {
    let mut host = Host::bound();
    let (accepted, (in_flight, _)) = (host.send_as("a1"), host.send("Two"));
    let mut host = host.reload();
    assert!(host.written().is_empty());
    host.deliver(&receipt("a1", "DELIVRD"));
    assert_eq!([host.status(accepted), host.status(in_flight)], [Status::Delivered, Status::OutcomeUnknown]);
    assert!(![accepted, in_flight].contains(&host.send("Three").0));
}

#[test]
fn the_id_rule_outlives_a_reload() {
    let mut host = Host::bound();
    host.send_as("f");
    host.deliver(&receipt("15", "DELIVRD"));
    let (right, wrong) = (host.send_as("10"), host.send_as("16"));
    let mut host = host.reload();
    host.deliver(&receipt("16", "DELIVRD"));
    assert_eq!(host.client.id_rule(), Some(IdRule::HexToDecimal));
    assert_eq!([host.status(right), host.status(wrong)], [Status::Delivered, Status::Accepted]);
}

#[test]
fn version_1_is_read_and_a_newer_or_damaged_record_is_reported() {
    let sample = include_str!("../cases/message-v1.json").trim();
    let message = Message::from_json(sample).unwrap();
    assert_eq!((message.status(), message.text.as_str()), (Status::Delivered, "Hello"));
    assert_eq!(message.parts[0].message_id.as_deref(), Some("a1"));

    for newer in [sample.replace("\"version\":1", "\"version\":2"), "{\"version\":10,\"other\":[]}".into()] {
        assert_says(Message::from_json(&newer).unwrap_err(), "newer version");
    }
    for damaged in [&sample[..sample.len() / 2], "", "[]", "{\"version\":1}"] {
        assert_says(Message::from_json(damaged).unwrap_err(), "damaged");
    }
}

#[test]
fn a_flood_of_foreign_receipts_neither_grows_the_memory_nor_pushes_out_a_pending_message() {
    let mut host = Host::new(|config| config.max_messages = 50).bind(BindMode::Transceiver);
    let id = host.send_as("mine");
    for n in 0..1000 {
        host.deliver(&receipt(&format!("other{n}"), "DELIVRD"));
    }
    assert!(host.store.keys().filter(|&&id| host.client.message(id).is_some()).count() <= 50);
    host.deliver(&receipt("mine", "DELIVRD"));
    assert_eq!(host.status(id), Status::Delivered);
    assert_eq!(host.notices.len(), 1);
    assert_says(&host.notices[0], "another system");
}

#[test]
fn a_full_history_keeps_a_receipt_that_overtook_its_response() {
    let mut host = Host::new(|config| config.max_messages = 2).bind(BindMode::Transceiver);
    host.send_as("a1");
    host.send_as("a2");
    let (id, submits) = host.send("Three");
    host.deliver(&receipt("a3", "DELIVRD"));
    host.feed(&accepted(&submits[0], "a3"));
    assert_eq!(host.status(id), Status::Delivered);
}

#[test]
fn a_part_is_announced_as_sent_before_its_bytes_are_handed_over() {
    let mut host = Host::new(|config| config.session.window = 1).bind(BindMode::Transceiver);
    let ((_, first), (second, _)) = (host.send("One"), host.send("Two"));
    host.client.handle_bytes(host.links[0], accepted(&first[0], "a1").as_bytes(), host.now);
    let events: Vec<_> = std::iter::from_fn(|| host.client.poll_event()).collect();
    let changed = events.iter().position(|event| *event == ClientEvent::Changed(second)).unwrap();
    assert!(changed < events.iter().position(|event| matches!(event, ClientEvent::Transmit(..))).unwrap());
}

#[test]
fn a_queued_message_counts_as_not_sent_only_if_its_record_cannot_lag() {
    let mut host = Host::new(|config| config.session.window = 1).bind(BindMode::Transceiver);
    let (_, (queued, _)) = (host.send("One"), host.send("Two"));
    let older_record = host.store[&queued].replace(",\"announces_sends_first\":true", "");
    let mut messages =
        [host.message(queued), host.message(queued), Message::from_json(&older_record).unwrap()];
    assert!(messages[0].interrupt() && messages[1].interrupt_in_doubt() && messages[2].interrupt());
    assert_eq!(
        messages.map(|it| it.status()),
        [Status::NotSent, Status::OutcomeUnknown, Status::OutcomeUnknown]
    );
}

#[test]
fn endless_intermediate_receipts_do_not_grow_a_message() {
    let mut host = Host::bound();
    let id = host.send_as("a1");
    host.deliver(&receipt("a1", "DELIVRD"));
    for n in 0..100 {
        host.deliver(&receipt_from(PHONE, "a1", "ENROUTE", &n.to_string()));
    }
    assert_eq!((host.status(id), host.message(id).parts[0].reports.len()), (Status::Delivered, 16));
}

#[test]
fn forgetting_spares_what_is_under_way() {
    let mut host = Host::bound();
    let (old, (new, _)) = (host.send_as("a1"), host.send("Two"));
    host.act(|client, _| client.forget_all());
    assert_eq!([old, new].map(|id| host.client.message(id).is_some()), [false, true]);
}
