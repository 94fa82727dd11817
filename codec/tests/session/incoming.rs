//! Messages from phones, and alerts.

use smpp_workbench::pdu::{PduBuf, command::*};
use smpp_workbench::session::*;

use crate::util::*;

fn part(from: &str, [reference, total, index]: [u8; 3], body: &[u8]) -> PduBuf {
    deliver(from, 0x40, &[&[5, 0, 3, reference, total, index], body].concat())
}

fn texts(host: &Host) -> Vec<(String, Status)> {
    host.all(MessageKind::Incoming).iter().map(|message| (message.text.clone(), message.status())).collect()
}

#[test]
fn parts_join_in_any_order_and_senders_are_kept_apart() {
    let mut host = Host::bound();
    host.deliver(&part(PHONE, [1, 3, 3], b"three"));
    host.deliver(&part("447700900999", [1, 3, 2], b"other"));
    host.deliver(&part(PHONE, [1, 3, 1], b"one "));
    host.deliver(&part(PHONE, [1, 3, 1], b"one "));
    let other = ("[…]other[…]".to_owned(), Status::Incomplete);
    assert_eq!(texts(&host), [("one […]three".into(), Status::Incomplete), other.clone()]);
    host.deliver(&part(PHONE, [1, 3, 2], b"two "));
    assert_eq!(texts(&host), [("one two three".into(), Status::Received), other]);
}

#[test]
fn a_character_cut_between_parts_is_made_whole() {
    let mut host = Host::bound();
    for (index, half) in [(1, [0xD8, 0x3D]), (2, [0xDE, 0x00])] {
        host.deliver(&part(PHONE, [9, 2, index], &half).with("data_coding", 8u8).unwrap());
    }
    assert_eq!(texts(&host), [("😀".into(), Status::Received)]);
}

#[test]
fn sar_parts_join_across_a_reload() {
    let sar = |index: u8, body: &[u8]| {
        let pdu = deliver(PHONE, 0, body).with("sar_msg_ref_num", 300u32).unwrap();
        pdu.with("sar_total_segments", 2u8).unwrap().with("sar_segment_seqnum", index).unwrap()
    };
    let mut host = Host::bound();
    host.deliver(&sar(1, b"Hello, "));
    let mut host = host.reload();
    host.deliver(&sar(2, b"world"));
    assert_eq!(texts(&host), [("Hello, world".into(), Status::Received)]);
}

#[test]
fn the_same_text_twice_is_two_messages_and_so_is_a_reference_used_again() {
    let mut host = Host::bound();
    for _ in 0..2 {
        host.deliver(&deliver(PHONE, 0, b"YES"));
        host.deliver(&part(PHONE, [1, 2, 1], b"a"));
        host.deliver(&part(PHONE, [1, 2, 2], b"b"));
    }
    assert_eq!(texts(&host).iter().map(|(text, _)| text).collect::<Vec<_>>(), ["YES", "ab", "YES", "ab"]);
}

#[test]
fn binary_is_shown_as_hex() {
    let mut host = Host::bound();
    host.deliver(&deliver(PHONE, 0, &[0xCA, 0xFE]).with("data_coding", 4u8).unwrap());
    assert_eq!(texts(&host)[0].0.to_lowercase(), "ca fe");
}

#[test]
fn an_alert_is_shown_and_not_answered() {
    let mut host = Host::bound();
    host.feed(&PduBuf::new(ALERT_NOTIFICATION).with("source_addr", PHONE).unwrap());
    assert!(host.written().is_empty());
    let alert = host.all(MessageKind::Alert).remove(0);
    assert_eq!(alert.from, PHONE);
    assert_says(alert.explanation(), "can be reached again");
}
