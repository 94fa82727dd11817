use super::*;

/// Asserts that the first finding has this code and these words.
#[track_caller]
fn assert_names(input: impl AsRef<[u8]>, code: &str, words: &str) -> Import {
    let import = import::read(input.as_ref());
    let finding = import.findings().first().unwrap_or_else(|| panic!("no finding; {:?}", pdus(&import)));
    assert!(finding.code == code && finding.message.contains(words), "{:#?}", import.findings());
    import
}

#[test]
fn text_without_a_pdu() {
    assert_names(
        "Hello, our messages fail since 10:30 on 2026-12-21. Call 07700 900123.",
        "no-pdu",
        "No SMPP PDU",
    );
    assert_names(" \n", "no-pdu", "empty");
    assert_names("deadbeef".repeat(8), "no-pdu", "32 bytes");
    assert_names(hex::spaced(b"Your code is 482913"), "no-pdu", "one field");
    assert_names(b"\x1f\x8b\x08\0\0\0\0\0\0\x03", "other-format", "gzip");
}

#[test]
fn what_only_looks_like_a_pdu_gives_none() {
    for text in [
        "id 00000020-0000-0004-0000-000000000001 done",
        "command: unbind, sequence: 3 failed",
        "If command_id = 4 then set source_addr: yours",
        "00000010: 0000 0001 0000 0000 0000 0000 0102 0304  ................",
        "ssh-rsa AAAAB3NzaC1yc2EAAAADAQABAAABAQC7",
    ] {
        assert_eq!(pdus(&import::read_text(text)), [""; 0], "{text}");
    }
}

#[test]
fn descriptions_that_lack_the_bytes_are_named() {
    assert_names("Short Message Peer to Peer, Command: Submit_sm, Seq: 36, Len: 188", "no-pdu", "Wireshark");
    assert_names("  source_addr_ton: 5 = 0x00000005\n  source_addr: \"Demo\"", "no-pdu", "not its command");
}

#[test]
fn an_odd_digit_is_named_wherever_it_is_lost() {
    let plain = hex::encode(&pair()[0]);
    for lost in 0..plain.len() {
        let text = format!("{}{}", &plain[..lost], &plain[lost + 1..]);
        let import = assert_names(&text, "odd-hex-digit", "odd number");
        assert!(import.entries().iter().all(|entry| entry.findings()[0].code == "odd-hex-digit"), "{text}");
    }
    let spaced = paste("spaced-hex.txt").replace("6d 6f", "6 6f");
    let import = assert_names(&spaced, "odd-hex-digit", "line 1");
    assert!(spaced[import.findings()[0].offset..].starts_with("6 6f"));
    assert_eq!(pdus(&import)[1], hex::encode(&pair()[1]));
}

#[test]
fn a_slip_on_one_line_leaves_the_next_pdu_whole() {
    let [submit, response] = pair().map(|pdu| hex::encode(&pdu));
    for kept in [100, 101, 110] {
        let import = import::read_text(&format!("{}\n{response}", &submit[..kept]));
        assert_eq!((pdus(&import).len(), &pdus(&import)[1]), (2, &response));
        assert!(import.findings()[0].is_error());
    }
}

#[test]
fn mistyped_digits_end_the_dump() {
    for (text, stray) in [
        (paste("spaced-hex.txt").replace("6d 6f", "6d 6g"), "6g"),
        (paste("plain-hex.txt").replace("6F000101", "6FO00101"), "O"),
        (paste("java-signed.txt").replace("109", "309"), "309"),
    ] {
        let import = import::read_text(&text);
        let finding =
            import.findings().iter().find(|finding| finding.code == "not-a-hex-digit").expect(&text);
        assert_eq!(&text[finding.offset..][..finding.length], stray);
        assert!(hex::encode(&pair()[0]).starts_with(&pdus(&import)[0]), "{text}");
    }
}

#[test]
fn a_cut_off_dump_gives_what_is_there() {
    let import =
        assert_names(paste("node-buffer-cut-short.txt"), "input-cut-off", "the log cut off 30 bytes");
    assert_eq!((pdus(&import), import.entries()[0].missing), (vec![hex::encode(&pair()[0][..50])], 30));
    let submit = &pair()[0];
    for kept in 4..submit.len() {
        let import = assert_names(hex::encode(&submit[..kept]), "input-cut-off", "cut off");
        assert_eq!(import.len(), usize::from(kept >= 16));
    }
    assert_names(hex::encode(&pair().concat()[..86]), "input-cut-off", "6 bytes");
}

#[test]
fn rows_that_are_missing_from_a_dump_are_not_closed_up() {
    let dump: String = paste("xxd.txt")
        .lines()
        .filter(|line| !line.starts_with("00000020"))
        .map(|line| format!("{line}\n"))
        .collect();
    let import = assert_names(dump, "input-cut-off", "only 32 bytes");
    assert_eq!(pdus(&import)[1], hex::encode(&pair()[1]));
}

#[test]
fn a_lone_pdu_with_a_wrong_header_comes_through() {
    let submit = &pair()[0];
    for length in [0, 5, 16, 40, 76, 79, 81, 200, 0x5000_0000, u32::MAX] {
        let pdu = [&length.to_be_bytes(), &submit[4..]].concat();
        assert_eq!(pdus(&import::read_text(&hex::encode(&pdu))), [hex::encode(&pdu)], "{length}");
        let then_more = import::read(&[pdu.clone(), pair()[1].clone()].concat());
        assert_eq!(pdus(&then_more), [hex::encode(&pdu), hex::encode(&pair()[1])], "{length}");
    }
    let unknown = hex::decode("00000012 00010203 00000000 00000001 abcd").unwrap();
    assert_reads(hex::encode(&unknown), std::slice::from_ref(&unknown));
    let between = [submit.clone(), unknown, pair()[1].clone()];
    assert_reads(between.concat(), &between);
}

#[test]
fn bytes_before_the_first_header_are_reported() {
    let import = assert_names(hex::spaced(&pair().concat()[60..]), "bytes-skipped", "20 bytes");
    assert_eq!(pdus(&import), [hex::encode(&pair()[1])]);
}

#[test]
fn a_modem_pdu_is_named() {
    let submit = "0011000C914477000910320000AA05C8329BFD06";
    assert_names(submit, "modem-pdu", "AT+CMGS");
    assert_names(format!("AT+CMGS=19\r\n> {submit}\x1a"), "modem-pdu", "AT+CMGS");
    assert_names("0791447700090000040C9144770009103200006221120113000005C8329BFD06", "modem-pdu", "modem");
}

#[test]
fn tls_is_named_in_a_paste_too() {
    assert_names(format!("16 03 01 00 20 01 00 00 1c 03 03{}", " 5a".repeat(26)), "tls-traffic", "encrypted");
}

#[test]
fn the_size_limit_is_stated() {
    assert_eq!(import::too_large(200 << 20), None);
    assert!(import::too_large((256 << 20) + 1).unwrap().message.contains("256 MB"));
    assert_names(vec![0; import::SIZE_LIMIT + 1], "input-too-large", "limit");
}

#[test]
fn a_star_cannot_make_gigabytes() {
    let import =
        import::read_text("00000000  00 00 00 10 00 00 00 15  00 00 00 00 00 00 00 01\n*\nfffffff0  00 00\n");
    assert_eq!(import.len(), 1);
}
