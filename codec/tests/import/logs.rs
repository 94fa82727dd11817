//! Logs as they reach a support desk: rotated, exported, flattened, and full of other numbers.

use super::*;

fn log() -> String {
    let [submit, response] = pair().map(|pdu| hex::encode(&pdu));
    format!("10:00:00 sent {submit}\n10:00:02 got {response}\n")
}

fn receipt_ids(text: &str) -> Vec<String> {
    import::read_text(text).receipts().iter().map(|loose| loose.receipt.id.clone().unwrap()).collect()
}

#[test]
fn counters_that_spell_a_header_are_no_pdu() {
    for counters in [
        "queues: 0 0 0 25 0 0 0 4 0 0 0 0",
        "histogram [0, 0, 1, 7, 0, 0, 0, 2, 0, 0, 0, 0, 3, 9, 12, 1, 4]",
        "histogram [0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3, 9, 12, 1, 4]",
    ] {
        let import = assert_reads(log().replacen('\n', &format!("\n10:00:01 {counters}\n"), 1), &pair());
        assert_eq!(import.forms(), ["hex"]);
        assert!(import.skipped().concat().contains("1 row of decimal numbers"), "{:?}", import.skipped());
    }
}

#[test]
fn a_short_decimal_dump_is_cut_off_where_it_is_alone_or_among_its_kind() {
    let [submit, response] = pair();
    for text in [format!("{:?}", &submit[..20]), format!("sent {:?}\ngot {response:?}", &submit[..20])] {
        assert_eq!(codes(&import::read_text(&text)), ["input-cut-off"], "{text}");
    }
}

#[test]
fn nuls_do_not_make_a_log_binary() {
    let log = log();
    let (first, second) = log.split_at(log.find("10:00:02").unwrap());
    let appended: Vec<u8> = second.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [
        [&[0; 5000][..], log.as_bytes()].concat(),
        [&[0; 100_000][..], log.as_bytes()].concat(),
        [log.as_bytes(), &[0; 3000]].concat(),
        [first.as_bytes(), &appended].concat(),
    ] {
        assert_reads(file, &pair());
    }
}

#[test]
fn a_log_with_the_newest_line_first_is_turned_round() {
    let sent: Vec<Vec<u8>> =
        (1..=4).map(|number| [&pair()[1][..15], &[number], &pair()[1][16..]].concat()).collect();
    let with_times = |times: [&str; 4], pdus: [usize; 4]| -> String {
        times
            .iter()
            .zip(pdus)
            .map(|(time, pdu)| format!("{time} got {}\n", hex::encode(&sent[pdu])))
            .collect()
    };
    assert_reads(with_times(["10:00:09", "10:00:05", "10:00:05", "10:00:01"], [3, 2, 1, 0]), &sent);
    assert_reads(with_times(["23:59:59", "23:59:59", "00:00:00", "00:00:00"], [0, 1, 2, 3]), &sent);
}

#[test]
fn a_line_may_hold_several_receipts() {
    let list = r#"[{"dlr":"id:1 stat:DELIVRD text:Hi"},{"dlr":"id:2 stat:UNDELIV text:"},{"dlr":"id:3 stat:EXPIRED"}]"#;
    assert_eq!(receipt_ids(list), ["1", "2", "3"]);
    assert!(list[import::read_text(list).receipts()[1].offset..].starts_with("id:2"));
    let line = |id| format!("10:31:00 dlr id:{id} done date:2612211031 stat:DELIVRD err:000 text:Hi ");
    assert_eq!(receipt_ids(&[1, 2, 3].map(line).concat()), ["1", "2", "3"]);
    assert_eq!(receipt_ids(&[1, 1].map(line).concat()), ["1"]);
    assert_eq!(receipt_ids("id:1 stat:DELIVRD text:id:2 stat:UNDELIV"), ["1"]);
}

#[test]
fn a_long_dump_that_starts_within_a_pdu_is_read_to_its_end() {
    let bytes = [&pair()[0][60..], &pair().concat().repeat(11_000)].concat();
    let rows = bytes
        .chunks(16)
        .enumerate()
        .map(|(row, bytes)| format!("{:08x}  {}\n", row * 16, hex::spaced(bytes)));
    let import = import::read_text(&rows.collect::<String>());
    assert_eq!((import.len(), codes(&import)), (22_000, vec!["bytes-skipped"]));
}

#[test]
fn a_long_column_of_bytes_is_read_to_its_end() {
    let sent = vec![pair().to_vec(); 700].concat();
    let import = import::read_text(&hex::spaced(&sent.concat()).replace(' ', "\n"));
    assert_eq!((import.len(), codes(&import)), (sent.len(), vec![]));
}

#[test]
fn raw_bytes_in_a_syslog_and_an_encoded_mail_are_named() {
    let escape = |&byte: &u8| if byte < b' ' { format!("#{byte:03o}") } else { char::from(byte).to_string() };
    let syslog = format!("Dec 21 10:00:00 host app: {}", pair()[0].iter().map(escape).collect::<String>());
    for (text, words) in
        [(&*syslog, "syslog"), ("Content-Transfer-Encoding: base64\n\nc2VudCAwMDAw\n", "e-mail")]
    {
        let import = import::read_text(text);
        assert!(import.findings()[0].message.contains(words), "{:?}", import.findings());
    }
    assert_eq!(codes(&import::read_text(&format!("{}id:1 stat:DELIVRD", "^@".repeat(41)))), [""; 0]);
}

#[test]
fn base64_and_literals_on_one_line_are_read_in_their_order() {
    let [ping, pong] =
        ["00", "80"].map(|high| hex::decode(&format!("00000010{high}0000150000000000000001")).unwrap());
    let base64 = "AAAAEAAAABUAAAAAAAAAAQ==";
    let literal: String = pong.iter().map(|byte| format!("\\x{byte:02x}")).collect();
    assert_reads(format!("sent {base64} got b'{literal}'"), &[ping.clone(), pong.clone()]);
    assert_reads(format!("got b'{literal}' sent {base64}"), &[pong, ping]);
}
