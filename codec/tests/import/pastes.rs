use smpp_workbench::import::Direction;
use smpp_workbench::pdu::PduBuf;

use super::*;

const WHOLE: &[&str] = &[
    "base64.txt",
    "c-array.txt",
    "cloudhopper-log.txt",
    "hexdump-c.txt",
    "java-signed.txt",
    "kannel-octets.txt",
    "node-json.txt",
    "plain-hex.txt",
    "python-bytes.txt",
    "smpplib-log.txt",
    "smppsim-log.txt",
    "spaced-hex.txt",
    "tcpdump.txt",
    "wireshark-frame.txt",
    "xxd.txt",
];

fn each_paste(change: impl Fn(&str) -> String) {
    for name in WHOLE {
        assert_reads(change(&paste(name)), &pair());
    }
}

fn joined(separator: &str, write: impl Fn(u8) -> String) -> String {
    pair().concat().into_iter().map(write).collect::<Vec<_>>().join(separator)
}

fn wrapped(text: &str, width: usize) -> String {
    let rows = text.lines().flat_map(|line| line.as_bytes().chunks(width));
    rows.map(|row| format!("{}\n", str::from_utf8(row).unwrap())).collect()
}

#[test]
fn every_paste_gives_the_same_two_pdus() {
    each_paste(str::to_owned);
}

#[test]
fn line_ends_and_blank_lines_do_not_matter() {
    for end in ["\r\n", "\r", "\n\n", "  \n", "\r\r\n"] {
        each_paste(|text| text.replace('\n', end));
    }
}

#[test]
fn an_email_around_a_paste_does_not_matter() {
    let quoted =
        |text: &str, mark: &str| text.lines().map(|line| format!("{mark}{line}\n")).collect::<String>();
    for mark in ["", "> ", ">> ", "> > ", "    ", "\t"] {
        each_paste(|text| {
            let body = quoted(text, mark);
            format!(
                "Hi Abe,\nticket 20261221, call 07700900123\n{body}be quick, a feed is dead\n\nEd\n07700 900456\n"
            )
        });
    }
    each_paste(|text| format!("```\n{text}\n```"));
}

#[test]
fn a_web_page_may_change_the_spaces() {
    each_paste(|text| {
        text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
    });
    for name in ["spaced-hex.txt", "c-array.txt", "java-signed.txt"] {
        assert_reads(paste(name).replace(' ', "\u{a0}"), &pair());
    }
}

#[test]
fn lines_may_be_wrapped_anywhere() {
    for name in ["plain-hex.txt", "base64.txt", "smpplib-log.txt"] {
        for width in [64, 71, 72, 76, 77] {
            assert_reads(wrapped(&paste(name), width), &pair());
        }
    }
    for width in [2, 8, 9, 16, 32] {
        assert_reads(wrapped(&paste("plain-hex.txt"), width), &pair());
    }
    assert_reads(wrapped(&paste("spaced-hex.txt"), 48), &pair());
    assert_reads(wrapped(&paste("python-bytes.txt"), 63), &pair());
}

#[test]
fn a_mail_program_may_push_a_text_column_to_the_next_line() {
    let reflow = |line: &str, width: usize| match line.get(..width).and_then(|start| start.rfind(' ')) {
        Some(space) => format!("> {}\n> {}\n", &line[..space], line[space..].trim_start()),
        None => format!("> {line}\n"),
    };
    for (name, width) in [("kannel-octets.txt", 76), ("hexdump-c.txt", 72), ("wireshark-frame.txt", 66)] {
        assert_reads(paste(name).lines().map(|line| reflow(line, width)).collect::<String>(), &pair());
    }
}

#[test]
fn other_lines_may_stand_between_the_parts_of_a_pdu() {
    for name in ["kannel-octets.txt", "hexdump-c.txt", "wireshark-frame.txt"] {
        assert_reads(paste(name).replace('\n', "\nINFO job 42 is done\n"), &pair());
    }
    let labelled =
        pair().map(|pdu| format!("Header: {}\nBody: {}\n", hex::encode(&pdu[..16]), hex::encode(&pdu[16..])));
    assert_reads(labelled.concat(), &pair());
}

#[test]
fn any_separator_prefix_and_case() {
    for separator in ["", " ", ":", "-", ",", ", ", ".", "|", " | ", ";", "\t", "_", "\n", ",\n  "] {
        assert_reads(joined(separator, |byte| format!("{byte:02x}")), &pair());
        assert_reads(joined(separator, |byte| format!("{byte:02X}")), &pair());
    }
    for (before, after) in [
        ("0x", ""),
        ("0X", ""),
        ("$", ""),
        ("#", ""),
        ("&H", ""),
        ("", "h"),
        ("(byte) 0x", ""),
        ("'", "'"),
        ("0x", "u8"),
        ("16#", ""),
        ("0x", ".toByte()"),
    ] {
        assert_reads(joined(", ", |byte| format!("{before}{byte:02X}{after}")), &pair());
    }
    for (before, after) in [("\\x", ""), ("%", ""), ("[", "]"), ("<", ">"), ("0x", "")] {
        assert_reads(joined("", |byte| format!("{before}{byte:02x}{after}")), &pair());
    }
    assert_reads(format!("0x{}", joined("", |byte| format!("{byte:02x}"))), &pair());
}

#[test]
fn numbers_without_padding_are_read_in_the_base_that_fits() {
    assert_reads(joined(" ", |byte| format!("{byte:x}")), &pair());
    assert_reads(joined(", ", |byte| format!("{byte:#x}")), &pair());
    assert_reads(joined(" ", |byte| format!("{:x}", i32::from(byte as i8))), &pair());
    assert_reads(format!("[{}]", joined(" ", |byte| byte.to_string())), &pair());
    assert_reads(format!("<<{}>>", joined(",", |byte| byte.to_string())), &pair());
    assert_reads(
        format!("{{\n  \"data\": [\n    {}\n  ]\n}}", joined(",\n    ", |byte| byte.to_string())),
        &pair(),
    );
    let enquire_link = [hex::decode("00000010000000150000000000000001").unwrap()];
    assert_reads("0 0 0 10 0 0 0 15 0 0 0 0 0 0 0 1", &enquire_link);
    assert_reads("0 0 0 16 0 0 0 21 0 0 0 0 0 0 0 1", &enquire_link);
}

#[test]
fn string_literals_of_other_languages() {
    let escaped = |write: fn(u8) -> String| {
        joined("", |byte| if byte.is_ascii_alphabetic() { char::from(byte).into() } else { write(byte) })
    };
    assert_reads(format!("{{\"pdu\":\"{}\"}}", escaped(|byte| format!("\\u{byte:04x}"))), &pair());
    assert_reads(format!("char pdu[] = \"{}\";", escaped(|byte| format!("\\{byte:03o}"))), &pair());
    assert_reads(format!("GET /?pdu={}", escaped(|byte| format!("%{byte:02X}"))), &pair());
    assert_reads(format!("\"b'{}'\"", escaped(|byte| format!("\\\\x{byte:02x}"))), &pair());
    assert_reads(paste("python-bytes.txt").replace("Demo", "Demo'\n b'"), &pair());
}

#[test]
fn pdus_in_one_sentence_and_in_annotated_lines() {
    let [submit, response] = pair().map(|pdu| hex::encode(&pdu));
    assert_reads(format!("We sent {submit} and got {response}, a bad sign"), &pair());
    assert_reads(format!("10:00:00,{submit},80\n10:00:01,{response},25\n"), &pair());
    let annotated = "00000019 - 25 (command_length)\n80000004 - submit_sm_resp\n00000000 - OK\n0000000A - 10\n\
                     61 62 31 32 63 64 33 34 00 // message_id\n";
    assert_reads(annotated, &pair()[1..]);
}

#[test]
fn the_cells_after_a_faulty_pdu_are_not_part_of_it() {
    let faulty = hex::decode("00000013 00000004 00000000 00000001 000500").unwrap();
    for row in [";51;0", ",0,19", " | 2026-12-21"] {
        assert_reads(format!("out,{}{row}", hex::encode(&faulty)), std::slice::from_ref(&faulty));
    }
}

#[test]
fn a_row_of_decimal_bytes_may_have_two_digits_in_each() {
    let submit = PduBuf::new(4)
        .with("short_message", "1234567890123456789 text, 1234567890123 more")
        .unwrap()
        .into_bytes();
    for width in 8..24 {
        let rows: Vec<String> =
            submit.chunks(width).map(|row| format!("{row:?}").replace(['[', ']'], "")).collect();
        assert_reads(format!("<<{}>>", rows.join(",\n  ")), std::slice::from_ref(&submit));
    }
}

#[test]
fn a_nul_in_rust_may_have_a_digit_after_it() {
    let response = hex::decode("00000013 80000004 00000000 00000031 313200").unwrap();
    assert_reads(r#"b"\0\0\0\x13\x80\0\0\x04\0\0\0\0\0\0\0112\0""#, &[response]);
}

#[test]
fn powershell_shows_nuls_as_spaces() {
    let shown = |&byte: &u8| match byte {
        0 => ' ',
        1..0x20 | 0x7F..0xA0 => '\u{fffd}',
        _ => char::from(byte),
    };
    let row = |(index, row): (usize, &[u8])| {
        format!("{:016X} {:47} {}\n", index * 16, hex::spaced(row), row.iter().map(shown).collect::<String>())
    };
    assert_reads(pair().concat().chunks(16).enumerate().map(row).collect::<String>(), &pair());
}

#[test]
fn a_length_in_front_of_each_row_is_not_data() {
    let rows = pair().map(|pdu| {
        pdu.chunks(16).map(|row| format!("10:00:00 INFO 20 {}\n", hex::spaced(row))).collect::<String>()
    });
    assert_reads(rows.concat(), &pair());
}

#[test]
fn text_in_any_encoding() {
    let text = format!("Grüße, voilà le dump\r\n{}", paste("kannel-octets.txt"));
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for text in [text.clone(), format!("\u{feff}{text}")] {
        assert_reads(&text, &pair());
        assert_reads(utf16(&text, u16::to_be_bytes), &pair());
        let input = utf16(&text, u16::to_le_bytes);
        let offset = assert_reads(&input, &pair()).entries()[0].offset;
        assert!(input[offset..].starts_with(&utf16("00 00 00 50", u16::to_le_bytes)));
    }
    assert_reads(text.chars().map(|character| character as u8).collect::<Vec<u8>>(), &pair());
    assert_reads(pair().concat(), &pair());
}

#[test]
fn times_and_directions_come_from_the_log() {
    let facts = |name| {
        let import = import::read_text(&paste(name));
        import
            .entries()
            .iter()
            .map(|entry| (entry.time.map(|time| time.micros / 1000), entry.direction))
            .collect::<Vec<_>>()
    };
    let (ten, sent, got) = (1_767_348_000_000, Some(Direction::Forward), Some(Direction::Back));
    assert_eq!(facts("cloudhopper-log.txt"), [(Some(ten), sent), (Some(ten + 21), got)]);
    assert_eq!(facts("smpplib-log.txt"), [(None, sent), (None, got)]);
    assert_eq!(facts("smppsim-log.txt"), [(Some(ten + 905), None); 2]);
    assert_eq!(facts("tcpdump.txt"), [(Some(36_000_000), sent), (Some(36_000_000), got)]);
}

#[test]
fn it_says_what_it_recognised_and_skipped() {
    let import = import::read_text(&paste("smppsim-log.txt"));
    assert_eq!(
        (import.forms(), import.skipped()),
        (&["hex"][..], &["2 lines with no PDU data".to_owned()][..])
    );
}

#[test]
fn each_worked_pdu_comes_through_whole() {
    let cases: serde_json::Value =
        serde_json::from_slice(&std::fs::read(format!("{CASES}/pdus.json")).unwrap()).unwrap();
    let all: Vec<Vec<u8>> = cases
        .as_array()
        .unwrap()
        .iter()
        .map(|case| hex::decode(case["hex"].as_str().unwrap()).unwrap())
        .collect();
    for pdu in &all {
        assert_reads(hex::encode(pdu), std::slice::from_ref(pdu));
        assert_reads(hex::spaced(pdu), std::slice::from_ref(pdu));
        assert_reads(pdu, std::slice::from_ref(pdu));
    }
    assert_reads(all.concat(), &all);
}

#[test]
fn a_receipt_alone_is_found() {
    let receipt =
        "id:42 sub:001 dlvrd:001 submit date:2612211030 done date:2612211031 stat:DELIVRD err:000 text:Hi";
    for text in [
        receipt.to_owned(),
        format!("2026-12-21 10:31:00 INFO got DLR: {receipt}\nnext line"),
        receipt.replace(" done", "\n> done"),
        hex::encode(receipt.as_bytes()),
    ] {
        let import = assert_reads(&text, &[]);
        let [loose] = import.receipts() else { panic!("{text}: {:?}", import.receipts()) };
        assert_eq!(
            (loose.receipt.id.as_deref(), loose.receipt.err.as_deref()),
            (Some("42"), Some("000")),
            "{text}"
        );
    }
    let three =
        import::read_text("id:10000001 stat:DELIVRD\nid:10000002 stat:UNDELIV\nid:10000003 stat:EXPIRED\n");
    assert_eq!(three.receipts().len(), 3);
}

#[test]
fn the_dump_of_one_field_is_named_and_its_receipt_shown() {
    let import = assert_reads(paste("kannel-one-field.txt"), &[]);
    assert!(codes(&import).contains(&"field-dump"));
    let [loose] = import.receipts() else { panic!("{:?}", import.receipts()) };
    assert_eq!(loose.receipt.stat.as_deref(), Some("DELIVRD"));
}

#[test]
fn bytes_that_are_no_pdu_are_kept_with_their_name() {
    let udh = [5, 0, 3, 0xA7, 2, 1];
    for (text, name) in [
        ("udh=050003A70201", "udh"),
        ("short_message:\n<Buffer 05 00 03 a7 02 01>", "short_message"),
        (r"got shortMessage b'\x05\x00\x03\xa7\x02\x01' from 447700900123", "shortMessage"),
        ("[5, 0, 3, -89, 2, 1]", ""),
    ] {
        let import = import::read_text(text);
        let found: Vec<_> = import.loose_octets().iter().map(|it| (&it.octets[..], &it.name[..])).collect();
        assert_eq!(found, [(&udh[..], name)], "{text}");
    }
}
