//! PDUs as libraries print them. The files are their real output; the strings here follow their source.

use smpp_workbench::check::Options;
use smpp_workbench::pdu::{Pdu, Value, command};

use super::*;

fn printed(name: &str) -> Vec<u8> {
    std::fs::read(format!("{CASES}/printed/{name}")).unwrap()
}

fn wire() -> Vec<Vec<u8>> {
    String::from_utf8(printed("wire.hex")).unwrap().lines().map(|line| hex::decode(line).unwrap()).collect()
}

/// Asserts that each field has the value that crossed the wire, or is marked as unknown. Returns how many of the
/// PDUs are whole.
#[track_caller]
fn assert_true_or_unknown(name: &str, import: &Import, sent: &[Vec<u8>]) -> usize {
    assert_eq!(import.len(), sent.len(), "{name}");
    let mut whole = 0;
    for (entry, sent) in import.entries().iter().zip(sent) {
        let (pdu, sent) = (import.pdu(entry), Pdu::new(sent));
        let mut is_whole = true;
        for field in sent.fields().skip(1).filter(|field| !field.spec.kind.is_derived()) {
            let is_true = pdu.field(&field.name()).is_some_and(|found| found.raw == field.raw);
            let unknown = if field.tag.is_some() { "TLVs" } else { field.spec.name };
            assert!(is_true || import.is_unknown(entry, unknown), "{name}: {} of {sent:?}", field.name());
            is_whole &= is_true;
        }
        whole += usize::from(is_whole);
        let (findings, _) = import.check(entry, &Options::default());
        assert!(findings.iter().all(|finding| finding.severity == Severity::Note), "{name}: {findings:?}");
    }
    whole
}

#[test]
fn the_real_output_of_libraries_is_true_to_the_wire() {
    let wire = wire();
    // ruby-smpp keeps bytes of its own making, which leave the TLVs out.
    let without_tlvs = wire[6][..wire[6].len() - 16].to_vec();
    for (name, sent, whole) in [
        ("smpp-pdu.txt", &wire[..10], 10),
        ("smpplib.txt", &wire[..10], 10),
        ("net-smpp.txt", &wire[..10], 10),
        ("php-print_r.txt", &wire[6..7], 1),
        ("php-var_dump.txt", &wire[6..7], 1),
        ("ruby.txt", &[wire[3].clone(), without_tlvs], 2),
        ("logica.txt", &wire, 10),
    ] {
        assert_eq!(assert_true_or_unknown(name, &import::read(&printed(name)), sent), whole, "{name}");
    }
}

#[test]
fn wireshark_gives_all_but_the_end_of_a_long_message() {
    // It shows an absolute time in UTC.
    let sent = wire().iter().map(|pdu| hex::encode(pdu)).collect::<Vec<_>>().join(" ");
    let sent = sent.replace(&hex::encode(b"261222063609104+"), &hex::encode(b"261222053609100+"));
    let sent: Vec<Vec<u8>> = sent.split(' ').map(|pdu| hex::decode(pdu).unwrap()).collect();
    let import = import::read(&printed("tshark.txt"));
    assert_eq!(assert_true_or_unknown("tshark", &import, &sent), 13);
    assert!(import.is_unknown(&import.entries()[6], "short_message"));
    assert_eq!(codes(&import), ["rebuilt-incomplete", "rebuilt"]);
}

#[test]
fn node_is_read_in_colour_as_json_and_wrapped_at_any_width() {
    let expected = pdus(&import::read(&printed("node.txt")));
    assert_eq!(expected.len(), 14);
    for index in [0, 1, 3, 4, 5, 6, 7, 8, 9] {
        assert_eq!(expected[index], hex::encode(&wire()[index]));
    }
    assert!(expected[10].contains("1401000431313031") && expected[10].contains(&hex::encode(b"one\nline")));
    assert_eq!(pdus(&import::read(&printed("node-pretty.txt"))), expected[..10]);
    assert_eq!(pdus(&import::read(&printed("node-colour.txt"))), expected[..10]);
    let json = String::from_utf8(printed("node-json.txt")).unwrap();
    let ascii: Vec<&str> = json.lines().filter(|line| line.is_ascii()).collect();
    let expected = pdus(&import::read_text(&ascii.join("\n")));
    assert_eq!(expected.len(), 9);
    for width in 60..140 {
        let rows: Vec<&[u8]> = ascii.iter().flat_map(|line| line.as_bytes().chunks(width)).collect();
        assert_eq!(pdus(&import::read(&rows.join(&b'\n'))), expected, "at {width}");
    }
}

/// Each PDU as its command and the fields that are known and are not 0 or empty.
fn known(text: &str) -> Vec<String> {
    let import = import::read_text(text);
    let describe = |entry| {
        let pdu = import.pdu(entry);
        let fields = pdu.fields().skip(2).filter(|field| !field.spec.kind.is_derived());
        let values =
            fields.filter(|field| !import.is_unknown(entry, field.spec.name)).filter_map(|field| match field
                .value
            {
                Value::Int(0) | Value::Text([]) | Value::Octets([]) => None,
                Value::Int(number) => Some(format!(" {number}")),
                Value::Text(bytes) | Value::Octets(bytes) => Some(format!(" '{}'", bytes.escape_ascii())),
            });
        command::name(pdu.command_id()).to_owned() + &values.collect::<String>()
    };
    import.entries().iter().map(describe).collect()
}

#[test]
fn other_libraries_and_logs() {
    let cases = std::fs::read_to_string(format!("{CASES}/printed/forms.txt")).unwrap();
    for case in cases.split("\n# ") {
        let (expected, input): (Vec<&str>, Vec<&str>) =
            case.lines().skip(1).partition(|line| line.starts_with("=> "));
        let expected: Vec<&str> = expected.iter().map(|line| &line[3..]).collect();
        assert_eq!(known(&input.join("\n")), expected, "{case}");
    }
}

#[test]
fn a_status_with_an_unknown_name_is_quoted_and_is_no_success() {
    let response = |status| {
        import::read_text(&format!("command: submit_sm_resp, sequence_number: 4, command_status: {status}"))
    };
    let import = response("ESME_RINVTLVVAL");
    assert_eq!(import.pdu(&import.entries()[0]).command_status(), 0xC4);
    let import = response("ESME_RTHROTTLED from north");
    assert_eq!(import.pdu(&import.entries()[0]).command_status(), 0x58);
    let import = response("ESME_RNOCREDIT");
    let entry = &import.entries()[0];
    assert!(
        import.is_unknown(entry, "command_status") && import.findings()[0].message.contains("ESME_RNOCREDIT")
    );
    assert_eq!(import.pdu(entry).command_status(), u32::MAX);
}

#[test]
fn masked_bytes_keep_their_place() {
    for (name, mask) in [("spaced-hex.txt", "xx xx xx"), ("hexdump-c.txt", "** ** **")] {
        let import = import::read_text(&paste(name).replace("34 34 37", mask));
        let entry = &import.entries()[0];
        assert_eq!(
            (codes(&import), import.unknown_fields(entry)),
            (vec!["masked-fields"], vec!["destination_addr"])
        );
        assert_eq!(import.pdu(entry).octets("short_message"), Pdu::new(&pair()[0]).octets("short_message"));
        assert!(
            import.check(entry, &Options::default()).0.iter().all(|finding| finding.code == "unknown-fields")
        );
    }
}

#[test]
fn a_mask_may_be_shorter_or_longer_than_what_it_hides() {
    for mask in ["xx xx", "xx xx xx xx xx"] {
        let import = import::read_text(&paste("spaced-hex.txt").replace("34 34 37", mask));
        let entry = &import.entries()[0];
        assert_eq!(codes(&import), ["masked-fields"]);
        assert_eq!(import.unknown_fields(entry), ["command_length", "destination_addr"]);
        assert_eq!(import.pdu(entry).octets("short_message"), Pdu::new(&pair()[0]).octets("short_message"));
    }
}

/// Breaks lines at spaces, as a mail program does.
fn mailed(text: &str, width: usize) -> String {
    let mut mailed = String::new();
    for mut line in text.lines() {
        while let Some(at) = line.get(..=width).and_then(|front| front.rfind(' ')).filter(|&at| at > 0) {
            mailed += &format!("{}\n", &line[..at]);
            line = &line[at + 1..];
        }
        mailed += &format!("{line}\n");
    }
    mailed
}

#[test]
fn logs_survive_being_copied_and_mailed() {
    let jasmin = std::fs::read_to_string(format!("{CASES}/reports/gateway-message-log.txt")).unwrap();
    assert_eq!(known(&jasmin.replace("] [", "]\n[")), known(&jasmin));
    assert_eq!(known(&jasmin.replace('\'', "’")), known(&jasmin));
    let tree = std::fs::read_to_string(format!("{CASES}/reports/wireshark-field-tree.txt")).unwrap();
    assert_eq!(known(&tree.replace("Short Message Peer", "[-] Short Message Peer")), known(&tree));
    let kannel = paste("kannel-listing.txt");
    for width in [64, 72, 76, 78] {
        assert_eq!(
            pdus(&import::read_text(&mailed(&kannel, width))),
            pdus(&import::read_text(&kannel)),
            "{width}"
        );
    }
}

#[test]
fn receipts_under_a_program_s_own_names() {
    for line in [
        "DLR [cid:north] [smpp-msgid:5520918] [status:UNDELIV] [submit date:2604121657] [done date:2604121657] \
         [sub/dlvrd messages:ND/ND] [err:006] [content:'']",
        "Exchange[Headers: {CamelSmppDelivered=0, CamelSmppError=006, CamelSmppId=5520918, \
         CamelSmppMessageType=DeliveryReceipt, CamelSmppStatus=UNDELIV}, BodyType: String, Body: Hi]",
    ] {
        let import = import::read_text(line);
        let [loose] = import.receipts() else { panic!("{line}") };
        let read =
            [&loose.receipt.id, &loose.receipt.stat, &loose.receipt.err].map(|it| it.as_deref().unwrap());
        assert_eq!((read, import.len()), (["5520918", "UNDELIV", "006"], 0));
    }
}

#[test]
fn a_printed_pdu_may_be_cut_or_damaged_anywhere() {
    let mut random = fastrand::Rng::with_seed(15);
    for file in std::fs::read_dir(format!("{CASES}/printed")).unwrap() {
        let whole = std::fs::read(file.unwrap().path()).unwrap();
        for _ in 0..40 {
            let start = random.usize(..whole.len());
            let mut part = whole[start..whole.len().min(start + random.usize(..1500))].to_vec();
            for _ in 0..random.usize(..4).min(part.len()) {
                let at = random.usize(..part.len());
                part[at] = *random.choice(b"[](){}<>:='\"\\\n 0").unwrap();
            }
            let import = import::read(&part);
            assert!(!import.is_empty() || !import.receipts().is_empty() || !import.findings().is_empty());
        }
    }
}

fn states(text: &str) -> Vec<(String, &'static str, Option<String>)> {
    let import = import::read_text(text);
    let receipts = import.receipts().iter().map(|loose| loose.receipt.clone());
    receipts.map(|receipt| (receipt.id.unwrap(), receipt.state.unwrap().name(), receipt.err)).collect()
}

#[test]
fn a_receipt_that_was_taken_apart_is_read() {
    for text in [
        "{\n  'err': b'027',\n  'id': b'7F3A',\n  'stat': b'EXPIRED',\n  'sub': b'001'\n}",
        r#"{"id":"7F3A","sub":"001","stat":"EXPIRED","err":"027"}"#,
        "Array\n(\n    [id] => 7F3A\n    [stat] => EXPIRED\n    [err] => 027\n)",
    ] {
        assert_eq!(states(text), [("7F3A".into(), "EXPIRED", Some("027".into()))], "{text}");
    }
    let two = states(r#"[{"id":"A1","stat":"DELIVRD"},{"stat":"UNDELIV","id":"B2"}]"#);
    assert_eq!(two, [("A1".into(), "DELIVERED", None), ("B2".into(), "UNDELIVERABLE", None)]);
    assert_eq!(states(r#"{"id":"7","stat":"ok"} {"id":"8","stat":"CPU"} {"stat":"DELIVRD"}"#), []);
}

#[test]
fn a_receipt_below_a_printed_response_is_kept() {
    let text = "PDU {\n command_length: 19,\n command_id: 2147483652,\n command_status: 0,\n sequence_number: 2,\n \
        message_id: 'A1'\n}\n{\n message: 'id:B2 sub:001 dlvrd:000 stat:REJECTD err:011 text:'\n}";
    assert_eq!(states(text), [("B2".into(), "REJECTED", Some("011".into()))]);
}

#[test]
fn a_listing_in_bare_hex_is_not_read_as_decimal() {
    let text = "command_length = 00000030\ncommand_id = 00000004\ncommand_status = 00000000\nsequence_number = 00000012\n\
        dest_addr_ton = 01\ndest_addr = 343437373030393030313233\nesm_class = 40\ndata_coding = 10";
    let import = import::read_text(text);
    let pdu = import.pdu(&import.entries()[0]);
    assert_eq!(pdu.sequence_number(), 0x12);
    assert_eq!(pdu.field("destination_addr").unwrap().raw, b"447700900123\0");
    assert_eq!(pdu.field("esm_class").unwrap().raw, [0x40]);
    assert_eq!(pdu.field("data_coding").unwrap().raw, [0x10]);
}

#[test]
fn a_record_may_be_cut_short_or_have_a_cell_in_bold() {
    let import = import::read_text(
        "INFO 7 SMS-MT [cid:main] [smpp-msgid:A1] **[status:ERROR/ESME_RTHROTTLED]** [prio:0]",
    );
    assert_eq!(import.pdu(&import.entries()[1]).command_status(), 0x58);
}

#[test]
fn an_id_in_a_log_is_no_dump_with_a_digit_missing() {
    let line = "callid=7c41be05d9a3f162-30815@host: the message was handed to the next hop in time\n";
    assert_eq!(codes(&import::read_text(&line.repeat(3))), ["no-pdu"]);
}

#[test]
fn fields_after_a_logica_message_are_not_its_text() {
    let read = |rest: &str| {
        import::read_text(&format!(
            "(submit: (pdu: 0 4 0 9) (addr: 5 0 Shop)  (addr: 1 1 447700900123)  (sm: msg: {rest} (opt: ) ) "
        ))
    };
    let import =
        read("Open late)  (regDelivery: 1) (validTime: ) (schedTime: 000000010000000R) (priority: 1)");
    let field = |name| import.pdu(&import.entries()[0]).field(name).unwrap().raw;
    assert_eq!(field("short_message"), b"Open late");
    assert_eq!(field("registered_delivery"), [1]);
    assert_eq!(field("schedule_delivery_time"), b"000000010000000R\0");

    let import = read("Job (a) (priority: 1)) ");
    assert_eq!(
        import.pdu(&import.entries()[0]).field("short_message").unwrap().raw,
        b"Job (a) (priority: 1)"
    );
}

#[test]
fn a_listed_length_shows_that_sm_length_overflowed() {
    let says = |length: u32, rest: &str, words: &str| {
        let tree = format!(
            "Short Message Peer to Peer\n Length: {length}\n Operation: Submit_sm (0x00000004)\n Sequence #: 9\n Originator address: Shop\n Recipient address: 447700900123\n{rest}"
        );
        import::read_text(&tree).findings().iter().any(|finding| finding.message.contains(words))
    };
    assert!(says(49 + 300, " Message length: 44", "has overflowed:"));
    assert!(says(49 + 300, "", "has overflowed unless"));
    assert!(!says(49 + 300, " Message length: 45", "overflowed"));
    assert!(!says(49 + 200, "", "overflowed"));
}
