//! Providers that are renamed or removed while they have work under way.

use smpp_workbench::pdu::MessageState::{Delivered, Unknown};
use smpp_workbench::pdu::key;

use super::rig::{ALICE, Rig, config_of, receipt, submit, submit_part};
use crate::config::Config;
use crate::report::warnings_in;

const PHONE: &str = "447700900001";
const ELSEWHERE: &str = "address = '127.0.0.1:9'";

fn part(rig: &mut Rig, index: u8) -> i64 {
    rig.send(ALICE, submit_part("Shop", PHONE, [7, 3, index], b"text"))
}

fn delivered(rig: &mut Rig, id: &str) {
    rig.deliver(receipt(PHONE, "Shop", &format!("id:{id} stat:DELIVRD err:000")));
}

fn warnings(rig: &Rig, config: &Config) -> String {
    warnings_in(rig.store(), config, rig.now).unwrap().join("\n")
}

/// The provider, reference and index of each part that has gone out.
fn sent_parts(rig: &Rig) -> Vec<(&'static str, u8, u8)> {
    let sent = rig.requests.iter().map(|it| (it.provider, it.pdu.as_pdu().get(key::SHORT_MESSAGE).unwrap()));
    let mut parts: Vec<_> = sent.map(|(provider, text)| (provider, text[3], text[5])).collect();
    parts.sort_unstable();
    parts
}

/// "old" has accepted a message as "m", and two parts of three as "1" and "2". The first part has had its receipt.
fn under_way() -> (Rig, [i64; 3], u8) {
    let mut rig = Rig::new(config_of(&[("old", ""), ("other", "")]));
    let ids = [part(&mut rig, 1), part(&mut rig, 2), rig.send(ALICE, submit("Shop", PHONE, b"Hello!"))];
    let reference = rig.requests[0].pdu.as_pdu().get(key::SHORT_MESSAGE).unwrap()[3];
    for (request, id) in std::mem::take(&mut rig.requests).iter().zip(["1", "2", "m"]) {
        rig.accept(request, id);
    }
    delivered(&mut rig, "1");
    rig.deliveries.clear();
    (rig, ids, reference)
}

#[test]
fn a_renamed_provider_keeps_its_receipts_and_its_long_messages() {
    let stated = format!("{ELSEWHERE}\nrenamed_from = 'old'");
    // It is known by its account, also if it takes another's name, or else by `renamed_from`.
    let renamings: [&[(&str, &str)]; 4] = [
        &[("new", ""), ("other", "")],
        &[("other", ""), ("old", "")],
        &[("other", "")],
        &[("new", &stated), ("other", "")],
    ];
    for providers in renamings {
        for is_queued in [false, true] {
            let (mut rig, ids, reference) = under_way();
            let config = config_of(providers);
            let warned = warnings(&rig, config);
            assert!(!warned.contains("is gone"), "{warned}");
            assert_eq!(warned.contains("that \"old\" had"), providers[0].1.is_empty(), "{warned}");
            rig.drop_provider();
            if is_queued {
                part(&mut rig, 3);
            }
            rig.reconfigure(config);
            if !is_queued {
                part(&mut rig, 3);
            }
            assert_eq!(sent_parts(&rig), [(providers[0].0, reference, 3)]);
            let third = rig.take_request();
            rig.accept(&third, "3");
            delivered(&mut rig, "m");
            assert_eq!(rig.receipts(ALICE), [(ids[2], Delivered)]);
            assert_eq!(warnings(&rig, config), "");
        }
    }
}

#[test]
fn a_name_that_passes_to_another_account_does_not_bring_its_ids_along() {
    let (mut rig, ids, _) = under_way();
    rig.reconfigure(config_of(&[("old", "address = '127.0.0.1:2'")]));
    delivered(&mut rig, "m");
    assert_eq!(rig.receipts(ALICE), [(ids[2], Unknown)]);
}

#[test]
fn a_removed_providers_long_message_goes_again_whole_and_its_receipts_end_as_unknown() {
    for is_queued in [false, true] {
        let (mut rig, ids, _) = under_way();
        let config = config_of(&[("other", "address = '127.0.0.1:2'")]);
        let warned = warnings(&rig, config);
        assert!(warned.contains("\"old\" is gone") && warned.contains("go again whole: 1."), "{warned}");
        rig.drop_provider();
        let third = is_queued.then(|| part(&mut rig, 3));
        rig.reconfigure(config);
        let third = third.unwrap_or_else(|| part(&mut rig, 3));
        rig.advance(1000);
        let sent = sent_parts(&rig);
        assert_eq!(sent, [1, 2, 3].map(|index| ("other", sent[0].1, index)));

        for request in std::mem::take(&mut rig.requests) {
            rig.accept(&request, &request.token.to_string());
            if request.pdu.as_pdu().get(key::REGISTERED_DELIVERY) == Some(1) {
                delivered(&mut rig, &request.token.to_string());
            }
        }
        assert_eq!(rig.receipts(ALICE), [(ids[2], Unknown), (ids[1], Delivered), (third, Delivered)]);
        assert!(rig.trace(ids[0]).contains("Possible duplicate: old took this part"));
        assert_eq!(warnings(&rig, config), "");
    }
}

#[test]
fn a_rename_that_is_stated_too_late_still_brings_the_receipts() {
    let (mut rig, ids, _) = under_way();
    rig.reconfigure(config_of(&[("new", ELSEWHERE)]));
    delivered(&mut rig, "m");
    rig.reconfigure(config_of(&[("new", &format!("{ELSEWHERE}\nrenamed_from = 'old'"))]));
    assert_eq!(rig.receipts(ALICE), [(ids[2], Unknown), (ids[2], Delivered)]);
}

#[test]
fn check_warns_of_what_a_removed_provider_has_not_answered() {
    let mut rig = Rig::new(config_of(&[("old", "")]));
    let config = config_of(&[("other", ELSEWHERE)]);
    rig.send(ALICE, submit("Shop", PHONE, b"Hello"));
    assert!(warnings(&rig, config).contains("may arrive twice: 1."));
    rig.drop_provider();
    rig.send(ALICE, submit("Shop", PHONE, b"Never sent"));
    assert!(warnings(&rig, config).contains("may arrive twice: 1."));
}
