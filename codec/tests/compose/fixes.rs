//! A fix does what its label says, and an edit changes one thing.

use smpp_workbench::check::Options;
use smpp_workbench::compose::{Draft, Override, compose};
use smpp_workbench::finding::{Edit, Fix};
use smpp_workbench::pdu::{PduBuf, key};
use smpp_workbench::profile::Profile;
use smpp_workbench::text::{Class, ConcatMode, Encoding};

use crate::{composed, draft, flagged};

fn provider(settings: &str) -> Options {
    let file = format!(r#"{{"format": 1, "name": "own", "title": "Own", {settings}}}"#);
    Options::for_profile(Profile::from_json(&file).unwrap())
}

fn allowing(field: &str, values: &str) -> Options {
    provider(&format!(
        r#""rules": [{{"commands": ["submit_sm"], "fields": ["{field}"], "one_of": {values}}}]"#
    ))
}

fn builtin(name: &str) -> Options {
    Options::for_profile(Profile::builtin(name).unwrap().clone())
}

fn first_fix(draft: &Draft, options: &Options) -> Option<Fix> {
    compose(draft, 42, options).all_findings().into_iter().find_map(|finding| finding.fix)
}

/// Presses the fix, and gives the first part.
fn press(draft: &mut Draft, options: &Options, label: &str) -> PduBuf {
    let fix = first_fix(draft, options).unwrap();
    assert_eq!(fix.label, label);
    assert!(draft.apply_fix(&fix.edits), "{label}");
    let mut composed = compose(draft, 42, options);
    assert_eq!(flagged(&composed), [""; 0]);
    composed.parts.remove(0).pdu
}

#[test]
fn a_text_of_any_length_moves_to_message_payload() {
    for length in [120, 400] {
        let mut draft = draft(&"a".repeat(length));
        let part = press(&mut draft, &provider(r#""max_short_message": 100"#), "Move it to message_payload");
        assert_eq!(part.as_pdu().get(key::MESSAGE_PAYLOAD), Some(draft.text.as_bytes()));
        assert_eq!(part.as_pdu().get(key::SM_LENGTH), Some(0));
    }
}

#[test]
fn chinese_is_cut_and_stays_in_its_alphabet_and_field() {
    for (text, kept) in [("驗".repeat(200), "驗".repeat(50)), ("a".repeat(199) + "驗", "a".repeat(50))] {
        let mut draft = draft(&text);
        draft.options.concat = ConcatMode::Payload;
        let part = press(&mut draft, &provider(r#""max_payload": 101"#), "Cut the text to 100 octets");
        assert_eq!(draft.text, kept);
        assert_eq!(part.as_pdu().get(key::MESSAGE_PAYLOAD).map(<[u8]>::len), Some(100));
    }
}

#[test]
fn a_class_is_kept_where_the_provider_allows_and_else_dropped_by_name() {
    let mut flash = draft("Hi");
    flash.options.class = Some(Class::Flash);
    let mut kept = flash.clone();
    press(&mut kept, &allowing("data_coding", "[0, 16]"), "Set data_coding to 16");
    assert_eq!(kept.options.class, Some(Class::Flash));

    let mut in_tlv = flash.clone();
    in_tlv.options.encoding = Encoding::Latin1;
    let part = press(&mut in_tlv, &allowing("data_coding", "[0]"), "Rewrite the text in data_coding 0");
    assert_eq!(part.as_pdu().get(key::DEST_ADDR_SUBUNIT), Some(1));

    press(&mut flash, &builtin("tyntec"), "Rewrite the text in data_coding 0, and drop the flash class");
    assert_eq!(flash.options.encoding, Encoding::Auto);
}

#[test]
fn binary_data_is_not_offered_the_label_of_a_text() {
    let mut binary = draft("01 02");
    binary.options.encoding = Encoding::Binary;
    assert_eq!(crate::flagged(&compose(&binary, 42, &builtin("tyntec"))), ["profile-field"]);
    assert_eq!(first_fix(&binary, &builtin("tyntec")), None);
}

#[test]
fn a_part_keeps_its_udh_bit_when_its_mode_is_mended() {
    let mut draft = draft(&"a".repeat(200));
    draft.overrides.push(Override::field(key::ESM_CLASS, 0u8));
    let part = press(&mut draft, &allowing("esm_class", "[3, 67]"), "Set esm_class to 67");
    assert_eq!(part.as_pdu().get(key::ESM_CLASS), Some(0x43));
}

#[test]
fn a_short_code_is_not_made_international() {
    let tyntec = builtin("tyntec");
    for to in ["12345", "+12345"] {
        let draft = Draft::new("Demo", to, "Hi");
        assert_eq!(first_fix(&draft, &tyntec), None);
        let hint = compose(&draft, 42, &tyntec).to.hint;
        assert_eq!(hint, format!("Sent as {to} · too short for an international number"));
    }
}

#[test]
fn a_validity_that_has_ended_or_is_zero_gets_a_finding() {
    let mut options = Options::default();
    // 2027-01-15 08:00:00 UTC.
    options.now_ms = Some(1_800_000_000_000);
    for (validity, expected) in [
        ("270115075959000+", &["validity-in-the-past"][..]),
        ("270115083000004+", &["validity-in-the-past"]),
        ("270115080001000+", &[]),
        ("000000000000000R", &["validity-zero"]),
        ("000000000001000R", &[]),
    ] {
        let mut draft = draft("Hi");
        draft.overrides.push(Override::field(key::VALIDITY_PERIOD, validity));
        let codes: Vec<_> =
            compose(&draft, 42, &options).all_findings().into_iter().map(|it| it.code).collect();
        assert_eq!(codes, expected, "{validity}");
    }
}

#[test]
fn the_room_in_message_payload_is_the_providers() {
    for (text, left) in [("a".repeat(200), 64_512 - 200), ("驗".repeat(200), 64_512 / 2 - 200)] {
        let mut draft = draft(&text);
        draft.options.concat = ConcatMode::Payload;
        assert_eq!(compose(&draft, 42, &builtin("every8d")).count.unwrap().remaining, left);
    }
}

#[test]
fn an_edited_tlv_keeps_its_place() {
    let mut draft = draft("Hi");
    draft.overrides = vec![Override::Tlv(0x1400, vec![1]), Override::Tlv(0x1401, vec![2])];
    assert!(draft.apply(&Edit::SetBytes("tlv_0x1400".into(), vec![3])));
    assert!(composed(&draft).parts[0].pdu.as_bytes().ends_with(&[0x14, 0, 0, 1, 3, 0x14, 1, 0, 1, 2]));
}
