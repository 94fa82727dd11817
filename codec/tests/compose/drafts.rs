use smpp_workbench::check;
use smpp_workbench::compose::{Draft, Override, compose};
use smpp_workbench::finding::Edit;
use smpp_workbench::pdu::{PduBuf, command, tlv};
use smpp_workbench::profile::Profile;
use smpp_workbench::text::{Class, ConcatMode, DefaultAlphabet, Encoding, Language};

use crate::{composed, draft, flagged};

fn set(name: &'static str, value: u32) -> Edit {
    Edit::SetInt(name.into(), value)
}

#[test]
fn a_stored_draft_of_the_first_release_is_read() {
    let stored = r#"{"from":"Demo","to":"60123","text":"Hi","receipt":true,
        "options":{"encoding":"ucs2","concat":"sar","class":"flash","single_shift":null},
        "overrides":[{"int":["priority_flag",1]},{"bytes":["service_type",[65]]},{"tlv":[5204,[1]]}]}"#;
    let draft: Draft = serde_json::from_str(stored).unwrap();
    let composed = composed(&draft);
    let pdu = composed.parts[0].pdu.as_pdu();
    assert_eq!(["data_coding", "priority_flag"].map(|name| pdu.int(name)), [Some(0x18), Some(1)]);
    assert_eq!((pdu.octets("service_type"), pdu.octets("tlv_0x1454")), (Some(&b"A"[..]), Some(&[1][..])));
    assert_eq!(serde_json::from_str::<Draft>(&serde_json::to_string(&draft).unwrap()).unwrap(), draft);
}

#[test]
fn an_edit_changes_the_choice_behind_the_field() {
    let mut draft = draft("é");
    draft.apply(&set("data_coding", 0x18));
    draft.apply(&set("registered_delivery", 1));
    assert_eq!((draft.options.encoding, draft.options.class), (Encoding::Ucs2, Some(Class::Flash)));
    assert!(draft.receipt && draft.overrides.is_empty());
    assert!(draft.apply(&Edit::SetBytes("short_message".into(), vec![0x04, 0x16])));
    assert_eq!(draft.text, "Ж");
    assert!(!draft.apply(&Edit::SetBytes("short_message".into(), vec![0x04])));
    assert_eq!(draft.text, "Ж");
}

#[test]
fn a_mode_set_on_a_long_message_does_not_keep_the_udhi_bit() {
    let mut draft = draft(&"a".repeat(161));
    draft.apply(&set("esm_class", 0x43));
    assert_eq!(composed(&draft).parts[1].pdu.as_pdu().int("esm_class"), Some(0x43));
    draft.text = "short".into();
    assert_eq!(composed(&draft).parts[0].pdu.as_pdu().int("esm_class"), Some(0x03));
}

#[test]
fn a_label_that_cannot_be_written_is_an_error_with_a_fix() {
    let mut draft = draft("こんにちは");
    draft.apply(&set("data_coding", 5));
    let findings = composed(&draft).all_findings();
    let finding = findings.iter().find(|finding| finding.code == "text-mislabelled").unwrap();
    assert!(draft.apply_fix(&finding.fix.as_ref().unwrap().edits));
    assert!(flagged(&composed(&draft)).is_empty());
}

#[test]
fn a_providers_fixes_repair_a_draft_and_keep_its_text() {
    let changes: [fn(&mut Draft); 8] = [
        |_| {},
        |draft| draft.options.concat = ConcatMode::Sar,
        |draft| draft.options.concat = ConcatMode::Payload,
        |draft| draft.options.encoding = Encoding::Latin1,
        |draft| draft.options.encoding = Encoding::Cyrillic,
        |draft| draft.options.class = Some(Class::Flash),
        |draft| draft.options.single_shift = Some(Language::Turkish),
        |draft| draft.overrides.push(Override::Tlv(0x1454, vec![1])),
    ];
    for name in ["every8d", "tyntec"] {
        let rules = check::Options::for_profile(Profile::builtin(name).unwrap().clone());
        for (case, change) in changes.iter().enumerate() {
            for text in ["Hi `".to_owned(), "Hi".to_owned(), "abc ".repeat(37), "abc ".repeat(100)] {
                let mut draft = draft(&text);
                draft.receipt = true;
                change(&mut draft);
                for _ in 0..10 {
                    let findings = compose(&draft, 42, &rules).all_findings();
                    let Some(fix) = findings.iter().find_map(|finding| finding.fix.as_ref()) else { break };
                    assert!(draft.apply_fix(&fix.edits), "{name}, case {case}: {}", fix.label);
                }
                assert_eq!(flagged(&compose(&draft, 42, &rules)), [""; 0], "{name}, case {case}, {text}");
                assert_eq!(draft.text, text);
            }
        }
    }
}

#[test]
fn a_draft_adopts_a_providers_defaults() {
    let mut draft = draft("Hi");
    (draft.receipt, draft.options.default_alphabet) = (true, DefaultAlphabet::Latin1);
    draft.adopt(Profile::builtin("every8d").unwrap());
    assert_eq!((draft.receipt, draft.options.concat), (false, ConcatMode::Payload));
}

#[test]
fn a_pdu_opens_as_a_draft_only_if_nothing_is_lost() {
    let mut original = draft("Привет");
    original.apply(&Edit::SetBytes("destination_addr".into(), b"+447700900123".to_vec()));
    original.apply(&set("priority_flag", 2));
    original.overrides.push(Override::Tlv(tlv::USER_MESSAGE_REFERENCE, vec![0, 7]));
    let pdu = composed(&original).parts.remove(0).pdu;
    let opened = Draft::from_pdu(pdu.as_pdu()).unwrap();
    assert_eq!((opened.text.as_str(), &composed(&opened).parts[0].pdu), ("Привет", &pdu));

    let part = composed(&draft(&"a".repeat(161))).parts.remove(0).pdu;
    let stray = PduBuf::from_bytes([pdu.as_bytes(), &[0]].concat());
    for pdu in [part, stray, PduBuf::new(command::DELIVER_SM), PduBuf::new(command::UNBIND)] {
        assert_eq!(Draft::from_pdu(pdu.as_pdu()), None);
    }
}
