//! The worked cases: PDUs as other people's software writes them.

use serde_json::{Value as Json, json};
use smpp_workbench::check::{Options, check};
use smpp_workbench::content::Content;
use smpp_workbench::pdu::{Pdu, PduBuf, Value, command};
use smpp_workbench::{Severity, hex};

fn observed(pdu: Pdu) -> Json {
    let options = Options::default();
    let content = Content::of(pdu, &options);
    let fields = pdu.fields().map(|field| {
        let value = match field.value {
            Value::Int(value) => json!(value),
            Value::Text(_) => json!(field.value.string()),
            Value::Octets(octets) => json!(hex::encode(octets)),
        };
        (field.name().into_owned(), value)
    });
    json!({
        "command": command::name(pdu.command_id()),
        "command_status": pdu.command_status(),
        "sequence_number": pdu.sequence_number(),
        "fields": fields.collect::<serde_json::Map<_, _>>(),
        "flagged": check(pdu, &options).iter().any(|finding| finding.severity != Severity::Note),
        "text": content.as_ref().and_then(|content| content.text.clone()),
        "concat": content.as_ref().and_then(|content| content.concat).map(|concat| {
            json!({ "reference": concat.reference, "total": concat.total, "index": concat.index })
        }),
        "receipt": content.and_then(|content| content.receipt).map(|receipt| json!({
            "id": receipt.id,
            "state": receipt.state,
            "err": receipt.err,
            "done_date": receipt.done_date.map(|date| date.iso()),
        })),
    })
}

fn assert_contains(found: &Json, expected: &Json, path: &str) {
    match expected.as_object() {
        Some(members) => members
            .iter()
            .for_each(|(key, value)| assert_contains(&found[key], value, &format!("{path}: {key}"))),
        None => assert_eq!(found, expected, "{path}"),
    }
}

#[test]
fn every_worked_case_decodes_as_expected() {
    let cases: Vec<Json> = serde_json::from_str(include_str!("../cases/pdus.json")).unwrap();
    assert!(cases.len() > 30);
    for case in cases {
        let bytes = hex::decode(case["hex"].as_str().unwrap()).unwrap();
        assert_contains(&observed(Pdu::new(&bytes)), &case["expect"], case["what"].as_str().unwrap());
    }
}

#[test]
fn the_specifications_bind_encodes_exactly() {
    let mut bind = PduBuf::new(command::BIND_TRANSMITTER);
    for (name, text) in [("system_id", "SMPP3TEST"), ("password", "secret08"), ("system_type", "SUBMIT1")] {
        bind.set(name, text).unwrap();
    }
    for (name, value) in [("interface_version", 0u8), ("addr_ton", 1), ("addr_npi", 1)] {
        bind.set(name, value).unwrap();
    }
    let expected =
        "0000002f000000020000000000000001534d50503354455354007365637265743038005355424d4954310000010100";
    assert_eq!(hex::encode(bind.as_bytes()), expected);
    let offsets: Vec<usize> = bind.as_pdu().fields().map(|field| field.offset).collect();
    assert_eq!(offsets, [0, 4, 8, 12, 16, 26, 35, 43, 44, 45, 46]);
}
