use smpp_workbench::import::Direction;
use smpp_workbench::pdu::{Destination, PduBuf, command};

use super::*;

fn wire() -> Vec<Vec<u8>> {
    paste("kannel-listing.hex").lines().map(|line| hex::decode(line).unwrap()).collect()
}

#[test]
fn kannel_is_rebuilt_to_what_crossed_the_wire() {
    let import = assert_reads(paste("kannel-listing.txt"), &wire());
    assert!(import.entries().iter().all(|entry| entry.rebuilt && entry.time.is_some()));
    assert_eq!(codes(&import), ["rebuilt"]);
    assert!(import.receipts().is_empty());
    let directions: Vec<_> = import.entries().iter().filter_map(|entry| entry.direction).collect();
    assert_eq!(directions, [Direction::Forward, Direction::Back, Direction::Back, Direction::Forward]);
    assert_eq!(import.connections()[import.entries()[3].connection].name, "carrier");
}

#[test]
fn kannel_quoted_or_without_its_prefixes() {
    let log = paste("kannel-listing.txt");
    assert_reads(log.lines().map(|line| format!("> {line}\r\n")).collect::<String>(), &wire());
    assert_reads(log.lines().map(|line| format!("{}\n", &line[38..])).collect::<String>(), &wire());
}

#[test]
fn kannel_threads_may_interleave() {
    let log = paste("kannel-listing.txt");
    let mixed: String = log.lines().map(|line| format!("{line}\n{}\n", line.replace("[6]", "[7]"))).collect();
    let doubled: Vec<Vec<u8>> = wire().into_iter().flat_map(|pdu| [pdu.clone(), pdu]).collect();
    assert_reads(mixed, &doubled);
}

#[test]
fn a_message_may_hold_the_words_of_a_listing() {
    for text in ["SMPP PDU dump ends.", "command_id: 4   ", "Octet string at:"] {
        let row = format!("{}   {text}", hex::spaced(text.as_bytes()));
        let log = paste("kannel-listing.txt");
        let start = log.find("69 64 3a").unwrap();
        let import = import::read_text(&log.replace(log[start..].lines().next().unwrap(), &row));
        assert!(
            import.pdu(&import.entries()[2]).octets("short_message").unwrap().starts_with(text.as_bytes())
        );
        assert_eq!(import.len(), 4);
    }
}

#[test]
fn what_cannot_be_rebuilt_is_named() {
    let log = paste("kannel-listing.txt");
    for (changed, named) in [
        (log.replace("  message_state: 5", "  vendor_price: 5"), "vendor_price"),
        (log.replace("esm_class: 4 = 0x00000004", "esm_class: RECEIPT"), "esm_class"),
        (log.replace("sm_length: 100", "sm_length: 120"), "120"),
        (log.lines().take(40).collect::<Vec<_>>().join("\n"), "short_message"),
    ] {
        let import = import::read_text(&changed);
        let finding =
            import.findings().iter().find(|finding| finding.code == "rebuilt-incomplete").expect(named);
        assert!(finding.message.contains(named), "{}", finding.message);
    }
}

#[test]
fn objects_and_pairs_of_other_programs() {
    for listing in [
        "PDU {\n  command_length: 25,\n  command_id: 2147483652,\n  command_status: 0,\n  sequence_number: 10,\n  \
         command: 'submit_sm_resp',\n  message_id: 'ab12cd34'\n}",
        r#"{"commandId":-2147483644,"commandStatus":0,"sequenceNumber":10,"messageId":"ab12cd34"}"#,
        "DEBUG received PDU [command: submit_sm_resp, seq_number: 10, command_status: ESME_ROK]\n\
         DEBUG dump: PDU [command: submit_sm_resp, sequence_number: 10, command_status: ESME_ROK\nmessage_id: 'ab12cd34'\n]",
        "command=submit_sm_resp sequence_number=10 message_id=ab12cd34",
        "received PDU: (submit_sm_resp: 0x00000019 0x80000004 0x00000000 0x0000000A result: \"OK\") \
         (body: (messageId [ab12cd34])) (opts: )",
    ] {
        assert!(assert_reads(listing, &pair()[1..]).entries()[0].rebuilt);
    }
}

const CLOUDHOPPER: &str = "send PDU: (submit_sm: 0x00000050 0x00000004 0x00000000 0x0000000A) (body: (serviceType [] \
    sourceAddr [0x05 0x00 [Demo]] destAddr [0x01 0x01 [447700900123]] esmCls [0x00] regDlvry [0x00] dcs [0x00] \
    message [596F757220636F646520697320343832393133206162636465662030313233])) (opts: )\n";

#[test]
fn cloudhopper_is_rebuilt_with_its_tlvs() {
    assert_eq!(pdus(&import::read_text(CLOUDHOPPER)), [hex::encode(&pair()[0])]);
    let import =
        import::read_text(&CLOUDHOPPER.replace("(opts: ", "(opts: (source_port: 0x020A 0x0002 [0B84])"));
    let pdu = import.pdu(&import.entries()[0]);
    assert_eq!((pdu.command_id(), pdu.int("source_port")), (command::SUBMIT_SM, Some(2948)));
}

#[test]
fn bytes_win_over_a_listing_of_the_same_pdu() {
    let import = assert_reads(format!("{CLOUDHOPPER}{}", paste("cloudhopper-log.txt")), &pair());
    assert!(import.entries().iter().all(|entry| !entry.rebuilt));
}

#[test]
fn recipients_are_rebuilt() {
    let address = |address: &str| Destination::Address { ton: 1, npi: 1, address: address.into() };
    let mut submit = PduBuf::new(command::SUBMIT_MULTI);
    submit
        .set_destinations(&[
            address("447700900123"),
            Destination::List("staff".into()),
            address("447700900124"),
        ])
        .unwrap();
    let listing = "command: 'submit_multi', sequence_number: 1, service_type: '',\ndest_address: [\n\
        { dest_addr_ton: 1, dest_addr_npi: 1, destination_addr: '447700900123' },\n{ dl_name: 'staff' },\n\
        { destination_addr: '447700900124', dest_addr_ton: 1, dest_addr_npi: 1 }\n]";
    assert_eq!(pdus(&import::read_text(listing)), [hex::encode(submit.as_bytes())]);
    let short = import::read_text(&listing.replace("dest_address", "number_of_dests: 4, dest_address"));
    assert!(short.findings()[0].message.contains("the recipients"));

    let mut response = PduBuf::new(command::SUBMIT_MULTI_RESP).with("message_id", "ab").unwrap();
    response.set_failures(&[(address("447700900123"), 11)]).unwrap();
    let listing = r#"{"command":"submit_multi_resp","sequence_number":1,"message_id":"ab","unsuccess_sme":[
        {"dest_addr_ton":1,"dest_addr_npi":1,"destination_addr":"447700900123","error_status_code":11}]}"#;
    assert_reads(listing, &[response.into_bytes()]);
}

#[test]
fn node_shows_values_decoded() {
    for (pairs, field, octets) in [
        (
            "short_message: { udh: [ <Buffer 00 03 01 02 01> ], message: 'a' }",
            "short_message",
            &b"\x05\0\x03\x01\x02\x01a"[..],
        ),
        (
            "short_message: { message: '' }, message_payload: { message: `it's \"a\"` }",
            "message_payload",
            b"it's \"a\"",
        ),
        (
            r#""data_coding":4,"short_message":{"message":{"type":"Buffer","data":[1,200]}}"#,
            "short_message",
            &[1, 200],
        ),
        ("validity_period: 2026-12-22T06:36:09.129Z", "validity_period", b"261222063609100+"),
    ] {
        let import = import::read_text(&format!("command: 'submit_sm', sequence_number: 1, {pairs}"));
        assert_eq!(import.pdu(&import.entries()[0]).octets(field), Some(octets), "{pairs}");
    }
}

#[test]
fn a_field_that_is_not_listed_is_unknown_and_never_blamed() {
    let listing = "command: 'submit_sm', source_addr_ton: 1, source_addr: 'Shop', short_message: 'Hi'";
    let import = import::read_text(listing);
    let entry = &import.entries()[0];
    assert!(import.is_unknown(entry, "destination_addr") && !import.is_unknown(entry, "source_addr"));
    assert!(import.unknown_fields(entry).contains(&"sequence_number"));
    let (findings, _) = import.check(entry, &Default::default());
    let codes: Vec<&str> = findings.iter().map(|finding| &*finding.code).collect();
    assert_eq!(codes, ["ton-mismatch", "rebuilt", "unknown-fields"]);
}
