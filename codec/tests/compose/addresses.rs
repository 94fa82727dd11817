use smpp_workbench::compose::{Address, Draft};
use smpp_workbench::finding::Edit;
use smpp_workbench::profile::AddressForm;

use crate::{composed, draft, flagged};

#[test]
fn an_international_number_in_any_notation() {
    for typed in [
        "447700900123",
        "+44 7700 900123",
        " 0044 7700-900-123\t",
        "(+44) 7700.900.123",
        "+44 (0) 7700 900123",
        "0044(0)7700/900123",
        "tel:+44-7700-900123",
        "＋４４　７７００－９００１２３",
        "\u{202A}+44\u{A0}7700\u{2011}900123\u{202C}",
        "+٤٤٧٧٠٠٩٠٠١٢٣",
    ] {
        let address = Address::parse(typed, AddressForm::Digits);
        assert_eq!((address.wire.as_str(), address.ton, address.npi), ("447700900123", 1, 1), "{typed}");
    }
    assert_eq!(Address::parse("0044 7700 900123", AddressForm::Plus).wire, "+447700900123");
    assert_eq!(Address::parse("+44 7700 900123", AddressForm::DoubleZero).wire, "00447700900123");
}

#[test]
fn other_addresses_and_their_hints() {
    for (typed, ton, npi, hint) in [
        ("Parcels", 5, 0, "Alphanumeric · 7 of 11"),
        (" 1-800-Tea ", 5, 0, "Alphanumeric · 9 of 11"),
        ("+", 5, 0, "Alphanumeric · 1 of 11"),
        ("60 123", 3, 0, "Sent as 60123 · short code"),
        ("(07700) 900123", 0, 1, "Sent as 07700900123 · as dialled"),
        ("007", 0, 1, "Sent as 007 · type left to the SMSC"),
        (" ", 0, 0, "Empty"),
    ] {
        let address = Address::parse(typed, AddressForm::Plus);
        assert_eq!((address.ton, address.npi, address.hint.as_str()), (ton, npi, hint));
    }
}

#[test]
fn a_doubtful_address_is_flagged_and_left_whole() {
    for (from, to, code) in [
        ("TwelveLetter", "447700900123", "name-too-long"),
        ("Café", "447700900123", "address-character"),
        ("A\0B", "447700900123", "value-not-writable"),
        ("Demo", "4477009OO123", "destination-is-name"),
        ("Demo", "4444447700900123", "number-too-long"),
        ("Demo", "", "no-destination"),
    ] {
        let composed = composed(&Draft::new(from, to, "Hi"));
        assert_eq!(flagged(&composed), [code]);
        assert_eq!((composed.from.wire.as_str(), composed.to.wire.as_str()), (from, to));
    }
}

#[test]
fn a_paste_in_the_wrong_box_is_refused() {
    let composed = composed(&Draft::new("Demo", "4".repeat(1 << 20), "Hi"));
    assert_eq!(composed.findings[0].message, "destination_addr holds up to 20 octets, not 1048576.");
    assert_eq!((composed.parts.len(), composed.to.hint.as_str()), (0, "Too long for an address"));
}

#[test]
fn a_ton_that_contradicts_its_address_is_flagged_and_fixed() {
    let mut draft = draft("Hi");
    draft.apply(&Edit::SetInt("source_addr_ton".into(), 1));
    assert_eq!(flagged(&composed(&draft)), ["ton-mismatch"]);
    assert!(draft.apply_fix(&composed(&draft).all_findings()[0].fix.clone().unwrap().edits));
    assert!(flagged(&composed(&draft)).is_empty());
}

#[test]
fn an_exact_address_holds_until_it_is_retyped() {
    let mut draft = draft("Hi");
    draft.apply(&Edit::SetBytes("destination_addr".into(), b"+447700900124".to_vec()));
    assert_eq!(composed(&draft).to.wire, "+447700900124");
    draft.to = "+447700900125".into();
    assert_eq!(composed(&draft).to.wire, "447700900125");
}

#[test]
fn a_recipients_hint_tells_of_a_slip() {
    let hint = |to| composed(&Draft::new("Demo", to, "Hi")).to.hint;
    assert_eq!(
        hint("7700900123"),
        "Sent as 7700900123 · international, so it must start with the country code"
    );
    assert_eq!(hint("+44 7700 9OO123"), "Not a number");
}
