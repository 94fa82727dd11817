//! One input for each kind of help request, and the PDUs and receipts that it holds.

use serde_json::Value as Json;
use smpp_workbench::check::Options;
use smpp_workbench::message::Content;
use smpp_workbench::pdu::{Pdu, command};

use super::*;

fn report(name: &str) -> Import {
    import::read(&std::fs::read(format!("{CASES}/reports/{name}")).unwrap())
}

fn list(json: &Json) -> &[Json] {
    json.as_array().map_or(&[], Vec::as_slice)
}

fn is_as_expected(pdu: Pdu, expected: &Json) -> bool {
    let has_field = |(name, value): (&String, &Json)| match value.as_str() {
        Some(text) => pdu.string(name).as_deref() == Some(text),
        None => pdu.int(name).map(u64::from) == value.as_u64(),
    };
    let text = Content::of(pdu, &Options::default()).and_then(|content| content.text);
    expected["command"] == command::name(pdu.command_id())
        && expected["fields"].as_object().unwrap().iter().all(has_field)
        && expected["text"].as_str().is_none_or(|expected| text.as_deref() == Some(expected))
}

#[test]
fn each_report_gives_its_pdus_and_receipts_and_no_false_finding() {
    let cases = std::fs::read_to_string(format!("{CASES}/reports/expected.json")).unwrap();
    for case in list(&serde_json::from_str(&cases).unwrap()) {
        let name = case["file"].as_str().unwrap();
        let import = report(name);
        let mut found = import.entries().iter().map(|entry| import.pdu(entry));
        for expected in list(&case["pdus"]) {
            assert!(found.any(|pdu| is_as_expected(pdu, expected)), "{name} lacks {expected}");
        }
        assert_eq!(import.is_empty(), list(&case["pdus"]).is_empty(), "{name}");

        let receipts = import.receipts().iter().map(|loose| &loose.receipt);
        let receipts: Vec<Json> = receipts
            .map(|it| serde_json::json!({ "id": it.id, "state": it.state.map(|state| state.name()), "err": it.err }))
            .collect();
        assert_eq!(receipts, list(&case["receipts"]), "{name}");

        let checked = import.entries().iter().flat_map(|entry| import.check(entry, &Options::default()).0);
        for finding in checked.chain(import.findings().iter().cloned()) {
            assert!(
                !list(&case["forbidden_codes"]).contains(&finding.code.as_ref().into()),
                "{name}: {finding:?}"
            );
        }
    }
}

#[test]
fn what_a_report_lacks_is_said() {
    assert_eq!(codes(&report("annotated-hex-masked.txt")), ["masked-fields"]);
    assert_eq!(codes(&report("body-without-header.txt")), ["body-without-header"]);
    for name in
        ["node-object-broken-text.txt", "listing-with-enum-names.txt", "listing-wrapped-in-a-name.txt"]
    {
        assert_eq!(codes(&report(name)), ["rebuilt"], "{name}");
    }
}
