use smpp_workbench::Severity;
use smpp_workbench::pdu::{PduBuf, command, key, status};
use smpp_workbench::profile::Profile;
use smpp_workbench::receipt::IdRule;

use crate::{codes, submit, ucs2};

/// Format 1 with every key. It must stay readable.
const SAMPLE: &str = r#"{
  "format": 1, "name": "acme", "title": "Acme", "notes": "A sample.", "version": "5.0",
  "default_alphabet": "latin1", "long_messages": "sar", "address_form": "00",
  "operations": ["bind_transceiver", "submit_sm", "unbind"],
  "rules": [
    { "commands": ["submit_sm"], "fields": ["service_type"], "one_of": ["OTP", null] },
    { "commands": ["submit_sm"], "fields": ["priority_flag"], "default": 2 }
  ],
  "allowed_tlvs": ["sar_msg_ref_num", "tlv_0x1400"],
  "max_short_message": 160, "max_payload": 1000, "max_pdu": 2000, "max_validity_hours": 24,
  "window": 5, "spacing_ms": 20, "max_connections": 2,
  "receipts": true, "id_rule": "hex to decimal", "unswapped_receipts": false,
  "errors": [{ "codes": ["0a"], "meaning": "still trying", "intermediate": true }],
  "tlvs": [{ "tag": 5204, "name": "price", "kind": "integer" }]
}"#;

fn profile(name: &str) -> &'static Profile {
    Profile::builtin(name).unwrap()
}

/// Presses the first fix until no finding is left, and gives the findings' fields.
fn fix_all(profile: &Profile, pdu: &mut PduBuf) -> Vec<String> {
    let mut fields = Vec::new();
    while let Some(finding) = profile.check(pdu.as_pdu()).into_iter().next() {
        assert!(finding.offset + finding.length <= pdu.as_bytes().len() && fields.len() < 30);
        finding.fix.expect(&finding.message).edits.iter().for_each(|edit| pdu.apply(edit).unwrap());
        fields.push(finding.field.unwrap().into_owned());
    }
    fields
}

#[test]
fn every_file_in_the_folder_is_built_in_under_its_name() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/profile/providers")).unwrap();
    for path in files.map(|file| file.unwrap().path()) {
        let read = Profile::from_json(&std::fs::read_to_string(&path).unwrap()).unwrap();
        assert_eq!(
            Some(&read),
            Profile::builtin(&path.file_stem().unwrap().to_str().unwrap().to_uppercase())
        );
    }
    assert_eq!(Profile::generic().name, "generic");
}

#[test]
fn format_1_is_read_and_an_export_reads_back() {
    let acme = Profile::from_json(&format!("\u{FEFF}{SAMPLE}")).unwrap();
    assert_eq!((acme.id_rule, acme.window, acme.tlvs[0].tag), (Some(IdRule::HexToDecimal), Some(5), 0x1454));
    for profile in Profile::builtins().iter().chain([&acme]) {
        assert_eq!(&Profile::from_json(&profile.to_json()).unwrap(), profile);
    }
}

#[test]
fn a_profile_exported_by_release_42cb35b_opens_whole() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/42cb35b/profile.json");
    let file = std::fs::read_to_string(path).unwrap();
    let acme = Profile::from_json(&file).unwrap();

    // A later format may add keys, but each of these must come back as it was, and none was left at its default.
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    let (written, plain) = (json(&acme.to_json()), json(&Profile::default().to_json()));
    for (name, value) in json(&file).as_object().unwrap().iter().filter(|(name, _)| *name != "format") {
        assert_eq!(&written[name], value, "{name}");
        assert_ne!(&plain[name], value, "{name}");
    }

    let mut pdu =
        submit(b"Hi").with_field(key::SERVICE_TYPE, "CMT").unwrap().with_field(key::SET_DPF, 1u8).unwrap();
    assert_eq!(codes(&acme.check(pdu.as_pdu())), ["profile-field", "profile-address", "profile-tlv"]);
    acme.apply_defaults(&mut pdu);
    assert_eq!(pdu.as_pdu().get(key::SERVICE_TYPE).unwrap(), "OTP");
    assert_eq!(pdu.as_pdu().get(key::PRIORITY_FLAG), Some(2));
    assert!(acme.is_intermediate("27") && !acme.allows(command::CANCEL_SM));
}

#[test]
fn a_bad_file_names_its_line() {
    for (good, bad, cause) in [
        ("\"format\": 1", "\"format\": 3", "may be newer"),
        ("\"format\": 1", "\"format\": \"1\"", "the number 2"),
        ("\"5.0\"", "5.0", "a string"),
        ("\"5.0\"", "\"5\"", "\"3.4\" or \"5.0\""),
        ("\"sar\"", "\"zip\"", "udh8"),
        ("\"unbind\"", "\"unbnd\"", "unbnd"),
        ("\"service_type\"", "\"password\"", "a field such as"),
        ("[\"priority_flag\"]", "[\"system_type\"]", "system_type"),
        ("\"default\": 2", "\"default\": 300", "priority_flag"),
        ("\"default\": 2", "\"default\": 2, \"one_of\": [1]", "missing from one_of"),
        ("\"default\": 2", "\"default\": 2, \"severity\": \"note\"", "\"error\" or \"warning\""),
        ("\"window\": 5", "\"retry_status\": 0", "an error's name or number"),
        ("\"window\": 5", "\"retry_status\": \"ESME_ROK\"", "an error's name or number"),
        ("\"window\": 5", "\"retry_status\": \"0x08\"", "found \"0x08\""),
        ("\"window\": 5", "\"window\": 0", "from 1"),
        ("\"window\"", "\"widow\"", "widow"),
        ("\"hex to decimal\"", "\"hex\"", "hex to decimal"),
        (
            "\"max_pdu\": 2000",
            "\"max_pdu\": -1",
            "expected a whole number from 0 to 4294967295, and found -1.",
        ),
        ("\"max_pdu\": 2000", "\"max_pdu\": \"2 KB\"", "4294967295, and found \"2 KB\"."),
        ("\"window\": 5", "\"tlvs\": [{\"tag\": \"0x1454\"}]", "from 0 to 65535, and found \"0x1454\"."),
        ("\"window\": 5", "\"tlvs\": [{\"tag\": 5204}]", "the key \"name\" is missing"),
        ("\"window\": 5", "\"tlvs\": {}", "expected a list in square brackets, and found braces."),
        ("\"window\": 5", "\"tlvs\": [5]", "expected keys and values in braces, and found 5."),
        ("\"window\": 5", "\"receipts\": 1.5", "expected true or false, and found 1.5."),
        ("\"window\"", "“window”", "straight double quotes"),
        ("\"max_pdu\": 2000,", "\"max_pdu\": 2000", "expected"),
    ] {
        let error = Profile::from_json(&SAMPLE.replacen(good, bad, 1)).unwrap_err();
        assert_eq!(error.line, SAMPLE[..SAMPLE.find(good).unwrap()].split('\n').count(), "{error}");
        assert!(error.message.contains(cause), "{error}");
    }
    for text in ["", "[]", "{}", "{\"format\": 1}", &" ".repeat(2 << 20)] {
        assert_eq!(Profile::from_json(text).unwrap_err().line, 1);
    }
}

#[test]
fn every8d_has_a_fix_for_each_rule() {
    let every8d = profile("every8d");
    let mut pdu = submit(b"\x05\x00\x03\x01\x02\x01caf\xe9").with("source_addr", "Demo").unwrap();
    for (name, value) in
        [("esm_class", 0x40u8), ("registered_delivery", 1), ("data_coding", 3), ("set_dpf", 1)]
    {
        pdu.set(name, value).unwrap();
    }
    assert_eq!(Profile::generic().check(pdu.as_pdu()), []);
    let fixed = fix_all(every8d, &mut pdu);
    assert_eq!(fixed, ["source_addr", "esm_class", "registered_delivery", "data_coding", "set_dpf"]);
    assert_eq!(pdu, submit(b"caf\x05"));

    let mut bind = PduBuf::new(command::BIND_TRANSCEIVER).with("system_type", "VMA").unwrap();
    assert_eq!(fix_all(every8d, &mut bind), ["command_id", "system_type"]);
    assert_eq!(codes(&every8d.check(PduBuf::new(command::REPLACE_SM).as_pdu())), ["profile-operation"]);
    assert_eq!(every8d.check(PduBuf::new(command::DELIVER_SM).as_pdu()), []);
}

#[test]
fn every8d_limits_the_message() {
    let every8d = profile("every8d");
    let payload = |pdu: &PduBuf| pdu.as_pdu().octets("message_payload").unwrap().to_vec();
    assert_eq!(every8d.check(submit(&[b'a'; 254]).as_pdu()), []);
    let mut both = submit(b"one ").with("message_payload", &b"two"[..]).unwrap();
    fix_all(every8d, &mut both);
    assert_eq!(payload(&both), b"one two");

    let text = ucs2(&format!("a{}", "😀".repeat(16_128)));
    let mut long = submit(b"").with("data_coding", 8u8).unwrap().with("message_payload", &text).unwrap();
    fix_all(every8d, &mut long);
    assert_eq!(payload(&long), text[..63 * 1024 - 2]);
}

#[test]
fn tyntec_has_a_fix_for_each_rule() {
    let tyntec = profile("tyntec");
    let mut pdu = submit(b"Hi").with("validity_period", "000002000001000R").unwrap();
    assert_eq!(
        fix_all(tyntec, &mut pdu),
        ["dest_addr_ton", "dest_addr_npi", "destination_addr", "validity_period"]
    );
    assert_eq!(pdu.as_pdu().string("destination_addr").unwrap(), "+447700900123");
    assert_eq!(pdu.as_pdu().string("validity_period").unwrap(), "000002000000000R");

    pdu.set("validity_period", "261224103000000+").unwrap();
    assert_eq!(codes(&tyntec.check_at(pdu.as_pdu(), Some(1_797_849_000_000))), ["profile-validity"]);
    assert_eq!(tyntec.check_at(pdu.as_pdu(), Some(1_797_849_000_000 + 86_400_000)), []);
    assert!(tyntec.is_intermediate("12") && !tyntec.is_intermediate("013"));
    assert!(tyntec.error_meaning("020").unwrap().contains("expired"));
}

#[test]
fn defaults_leave_what_the_user_typed() {
    let typed = submit(b"Hi").with("source_addr", "Demo").unwrap().with("esm_class", 0x40u8).unwrap();
    let mut pdu = typed.clone().with("registered_delivery", 1u8).unwrap();
    profile("every8d").apply_defaults(&mut pdu);
    assert_eq!(pdu, typed);
    Profile::from_json(SAMPLE).unwrap().apply_defaults(&mut pdu);
    assert_eq!(pdu, typed.with("priority_flag", 2u8).unwrap());
}

#[test]
fn tyntec_warns_of_what_it_only_recommends() {
    let mut plain = submit(b"Hi").with_field(key::DESTINATION_ADDR, "+447700900123").unwrap();
    profile("tyntec").apply_defaults(&mut plain);
    let severities = |pdu: &PduBuf| -> Vec<_> {
        profile("tyntec").check(pdu.as_pdu()).iter().map(|finding| finding.severity).collect()
    };
    assert_eq!(severities(&plain), []);
    for (name, value) in [("data_coding", 0xF0u8), ("data_coding", 4), ("dest_addr_ton", 0)] {
        assert_eq!(severities(&plain.clone().with(name, value).unwrap()), [Severity::Warning], "{name}");
    }
    let three_days = plain.clone().with_field(key::VALIDITY_PERIOD, "000003000000000R").unwrap();
    assert_eq!(severities(&three_days), [Severity::Warning]);
    assert_eq!(
        severities(&plain.with_field(key::DESTINATION_ADDR, "07700900123").unwrap()),
        [Severity::Error]
    );
}

#[test]
fn format_1_keeps_its_errors_and_its_retry_status() {
    let acme = Profile::from_json(SAMPLE).unwrap();
    let pdu = submit(b"Hi").with_field(key::SERVICE_TYPE, "CMT").unwrap();
    let findings = acme.check(pdu.with_field(key::VALIDITY_PERIOD, "000003000000000R").unwrap().as_pdu());
    assert_eq!(codes(&findings), ["profile-field", "profile-address", "profile-validity"]);
    assert!(findings.iter().all(|finding| finding.is_error()));
    assert_eq!((acme.retry_status, acme.retention_hours), (status::ESME_RX_T_APPN, None));
}

#[test]
fn the_keys_of_format_2_are_read_and_written_back() {
    for (written, code) in [("\"ESME_RSYSERR\"", 8), ("20", 0x14), ("1025", 0x401)] {
        let file = format!(
            r#"{{"format": 2, "name": "acme", "retry_status": {written}, "retention_hours": 24, "max_validity_hours": 72,
            "rules": [{{"commands": ["submit_sm"], "fields": ["dest_port"], "one_of": [null], "severity": "warning"}}]}}"#
        );
        let acme = Profile::from_json(&file).unwrap();
        assert_eq!(acme.retry_status, code);
        assert_eq!(Profile::from_json(&acme.to_json()).unwrap(), acme);
        assert!(!acme.requires_empty(command::SUBMIT_SM, "destination_port"));
        let severity = |pdu: PduBuf| acme.check(pdu.as_pdu()).first().map(|finding| finding.severity);
        assert_eq!(severity(submit(b"Hi").with("destination_port", 9u8).unwrap()), Some(Severity::Warning));
        for (days, expected) in [(1, None), (2, Some(Severity::Warning)), (4, Some(Severity::Error))] {
            let validity = format!("00000{days}000000000R");
            assert_eq!(severity(submit(b"Hi").with("validity_period", &validity).unwrap()), expected);
        }
    }
}

#[test]
fn no_fix_makes_a_national_number_another_countrys() {
    for ton in 2..=6u8 {
        let pdu = submit(b"Hi").with_field(key::DESTINATION_ADDR, "7700900123").unwrap();
        let pdu =
            pdu.with_field(key::DEST_ADDR_TON, ton).unwrap().with_field(key::DEST_ADDR_NPI, 1u8).unwrap();
        let findings = profile("tyntec").check(pdu.as_pdu());
        assert_eq!(codes(&findings), ["profile-field", "profile-address"]);
        assert!(findings.iter().all(|finding| finding.fix.is_none()));
    }
}
