use smpp_workbench::hex;
use smpp_workbench::pdu::MessageState::{self, Delivered, Enroute, Undeliverable};
use smpp_workbench::pdu::{Pdu, PduBuf, Version, command};
use smpp_workbench::receipt::{self, Form, Receipt};

use crate::{codes, submit, ucs2};

fn deliver(text: impl AsRef<[u8]>) -> PduBuf {
    PduBuf::new(command::DELIVER_SM)
        .with("esm_class", 4u8)
        .unwrap()
        .with("short_message", text.as_ref())
        .unwrap()
}

fn read(pdu: &PduBuf) -> Receipt {
    Receipt::read(pdu.as_pdu(), Version::V34).unwrap()
}

#[test]
fn the_worked_cases() {
    let cases: Vec<serde_json::Value> = serde_json::from_str(include_str!("../cases/pdus.json")).unwrap();
    let with_receipt: Vec<_> = cases.iter().filter(|case| case["expect"].get("receipt").is_some()).collect();
    assert!(with_receipt.len() >= 12);
    for case in with_receipt {
        let bytes = hex::decode(case["hex"].as_str().unwrap()).unwrap();
        let receipt = Receipt::read(Pdu::new(&bytes), Version::V34);
        assert_eq!(receipt.is_none(), case["expect"]["receipt"].is_null(), "{}", case["what"]);
        let Some(it) = receipt else { continue };
        let found = serde_json::json!({
            "id": it.id, "state": it.state, "err": it.err, "done_date": it.done_date.map(|date| date.iso()),
        });
        for (key, expected) in case["expect"]["receipt"].as_object().unwrap() {
            assert_eq!(&found[key], expected, "{}", case["what"]);
        }
    }
}

#[test]
fn keys_come_in_any_case_order_and_spelling() {
    for (text, quoted) in [
        ("ID:42 STAT:undeliv ERR:5 TEXT:hi there", Some("hi there")),
        ("err:5 stat:UNDELIVERABLE id:42", None),
        ("id: 42, sub:, dlvrd: stat: FAILED; err: 5\0", None),
        ("id=42&status=5&error=5", None),
        ("text:hi there id:42 stat:UNDELIV err:5", Some("hi there")),
        ("text:my id:7 stat:DELIVRD id:42 stat:UNDELIV err:5", Some("my id:7 stat:DELIVRD")),
        ("id:42 text:hi stat:UNDELIV err:5", Some("hi")),
        ("id:42 stat:UNDELIV text:hi err:5 done date:2612211031", Some("hi")),
        ("id:42 stat:UNDELIV err:5 text:see id:7 err:9", Some("see id:7 err:9")),
    ] {
        let it = read(&deliver(text));
        let found = (it.id.as_deref(), it.state, it.err.as_deref(), it.text.as_deref());
        assert_eq!(found, (Some("42"), Some(Undeliverable), Some("5"), quoted), "{text}");
    }
}

#[test]
fn a_missing_key_is_not_taken_from_the_quoted_message() {
    assert_eq!(read(&deliver("id:42 stat:DELIVRD text:code err:7")).err, None);
    assert_eq!(read(&deliver("id:42 err:0 text:id:7 stat:DELIVRD")).state, None);
    assert_eq!(
        read(&deliver("id:42 stat:DELIVRD text:due done date:soon")).text.unwrap(),
        "due done date:soon"
    );
}

#[test]
fn dates() {
    for (written, expected) in [
        ("2612211031", Some("2026-12-21T10:31:00")),
        ("261221103109", Some("2026-12-21T10:31:09")),
        ("202612211031", Some("2026-12-21T10:31:00")),
        ("20261221103109", Some("2026-12-21T10:31:09")),
        ("261221103109000+", Some("2026-12-21T10:31:09")),
        ("2026-12-21 10:31:09", Some("2026-12-21T10:31:09")),
        ("2602301031", None),
        ("26122110311", None),
    ] {
        let pdu = deliver(format!("id:1 done_date:{written} stat:DELIVRD"));
        assert_eq!(read(&pdu).done_date.map(|date| date.iso()).as_deref(), expected, "{written}");
        let findings = receipt::check(pdu.as_pdu(), Version::V34);
        let marked: Vec<_> = findings.iter().map(|it| &pdu.as_bytes()[it.offset..][..it.length]).collect();
        assert_eq!(marked, Vec::from_iter(expected.is_none().then_some(written.as_bytes())));
    }
}

#[test]
fn tlvs_win_and_each_disagreement_is_a_finding() {
    let text = deliver("id:255 stat:DELIVRD err:001");
    let check = |pdu: &PduBuf, version| receipt::check(pdu.as_pdu(), version);
    let pdu = text.clone().with("receipted_message_id", "77").unwrap().with("message_state", 5u8).unwrap();
    let pdu = pdu.with("network_error_code", &[3u8, 0, 27][..]).unwrap();
    let it = read(&pdu);
    assert_eq!((it.id.unwrap(), it.state, it.err.unwrap()), ("77".into(), Some(Undeliverable), "027".into()));
    let expected = ["receipt-ids-disagree", "receipt-states-disagree", "receipt-errors-disagree"];
    assert_eq!(codes(&check(&pdu, Version::V34)), expected);

    let rebased = text.clone().with("receipted_message_id", "FF").unwrap();
    assert_eq!(codes(&check(&rebased, Version::V34)), ["receipt-id-bases"]);
    let zero = text.with("message_state", 0u8).unwrap();
    assert_eq!(codes(&check(&zero, Version::V34)), ["receipt-state-undefined"]);
    assert_eq!(Receipt::read(zero.as_pdu(), Version::V50).unwrap().state, Some(MessageState::Scheduled));
}

#[test]
fn only_esm_class_makes_a_receipt() {
    let with_class = |class: u8| deliver("id:42 stat:DELIVRD").with("esm_class", class).unwrap();
    assert!(read(&with_class(0x20)).intermediate);
    assert!(read(&with_class(0x04)).is_final());
    assert_eq!(Receipt::read(with_class(0x08).as_pdu(), Version::V34), None);
    assert_eq!(codes(&receipt::check(with_class(0).as_pdu(), Version::V34)), ["receipt-unmarked"]);
}

#[test]
fn a_receipt_is_found_inside_a_log_line() {
    let text = "id:42 sub:001 stat:DELIVRD err:000 text:Don't wait";
    for line in [
        text.to_owned(),
        format!("2026-12-21 10:31:00 INFO id=7 status=0 got a receipt: {text}\r"),
        format!("{{\"id\":9,\"short_message\":\"{text}\",\"status\":0}}"),
        format!("DLR [{text}] from main"),
        format!("receipt text={text}"),
        format!("text: {text}"),
        format!("status=0 {text}"),
    ] {
        let found = Receipt::find(line.as_bytes()).unwrap();
        assert_eq!(&line[found.range], text, "{line}");
        assert_eq!((found.receipt.id.as_deref(), found.receipt.state), (Some("42"), Some(Delivered)));
    }
    for line in ["", "id:42", "request id=7 status=200 error=none", "status: unknown", "the state: accepted"]
    {
        assert_eq!(Receipt::parse(line), None, "{line}");
    }
}

#[test]
fn a_written_receipt_reads_back_without_findings() {
    let submit = submit(b"Hello").with("source_addr", "Demo").unwrap();
    for state in [Delivered, Undeliverable, Enroute] {
        for form in [Form::Text, Form::Tlvs, Form::Both] {
            let mut written = Receipt::new("a1", state, 1_797_849_000_000, 1_797_849_060_000);
            (written.err, written.text) = (Some("012".into()), Some("Hello".into()));
            let pdu = written.deliver_sm(submit.as_pdu(), form).unwrap();
            assert_eq!(pdu.as_pdu().string("destination_addr").unwrap(), "Demo");
            assert_eq!(receipt::check(pdu.as_pdu(), Version::V34), []);
            let it = read(&pdu);
            assert!(form == Form::Tlvs || it == written);
            assert_eq!(
                (it.id, it.state, it.err, it.intermediate),
                (written.id, Some(state), written.err, state == Enroute)
            );
        }
    }
}

#[test]
fn rewriting_changes_the_id_and_nothing_else() {
    let forms: [fn(&str) -> PduBuf; 4] = [
        |id| deliver(format!("Id:{id} stat:DELIVRD text:id:7")).with("receipted_message_id", id).unwrap(),
        |id| deliver(ucs2(&format!("id:{id} stat:DELIVRD text:驗"))).with("data_coding", 8u8).unwrap(),
        |id| deliver("").with("message_payload", format!("stat:DELIVRD id:{id}").as_bytes()).unwrap(),
        |id| deliver("").with("receipted_message_id", id).unwrap(),
    ];
    for form in forms {
        assert_eq!(receipt::rewrite_id(form("7").as_pdu(), "1797849000").unwrap(), form("1797849000"));
    }
}

#[test]
fn any_text_is_read_without_a_panic_and_findings_stay_inside_it() {
    let pieces = [
        "id:",
        "stat:",
        "text:",
        "done date:",
        "err=",
        "DELIVRD",
        "2612211031",
        " ",
        "\"",
        "[",
        "]",
        "é",
        "\0",
        "10:",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..5000 {
        let text: String = (0..random.usize(..12)).map(|_| random.choice(pieces).unwrap()).collect();
        if let Some(found) = Receipt::find(text.as_bytes()) {
            assert!(text.get(found.range).is_some(), "{text:?}");
        }
        for pdu in [deliver(&text), deliver("").with("message_payload", &ucs2(&text)).unwrap()] {
            for finding in receipt::check(pdu.as_pdu(), Version::V34) {
                assert!(finding.offset + finding.length <= pdu.as_bytes().len(), "{text:?}");
            }
            let rewritten = receipt::rewrite_id(pdu.as_pdu(), "new").unwrap();
            assert_eq!(read(&rewritten).id.as_deref(), read(&pdu).id.and(Some("new")), "{text:?}");
        }
    }
}
