use smpp_workbench::import::Direction;
use smpp_workbench::pdu::command;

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
