//! The real output of other programs.

use std::process::Command;

use super::*;

/// Runs a shell command in which `$1` is a file with this content.
fn output(command: &str, content: &[u8]) -> Vec<u8> {
    let name = format!("{}/import-{}", env!("CARGO_TARGET_TMPDIR"), fastrand::u64(..));
    std::fs::write(&name, content).unwrap();
    let output = Command::new("sh").args(["-c", command, "sh", &name]).output().unwrap();
    std::fs::remove_file(name).unwrap();
    assert_ne!(output.status.code(), Some(127), "{command}: a program is missing; scripts/setup installs it");
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
fn dump_programs_and_languages() {
    // Its rows of zeros make hexdump and od print a star, and its text looks like hex.
    let payload = [&[0; 70][..], b"00 00 00 10 cafe 0123 4567 89ab \"it's\" \\ \xff\xfe"].concat();
    let long = smpp_workbench::pdu::PduBuf::new(4).with("short_message", &payload).unwrap().into_bytes();
    for expected in [pair().to_vec(), vec![long, pair()[1].clone()]] {
        for command in [
            "xxd $1",
            "xxd -p $1",
            "xxd -u -g1 $1",
            "xxd -g4 $1",
            "xxd -c8 $1",
            "xxd -c32 -g0 $1",
            "xxd -i $1",
            "xxd -a $1",
            "xxd -e $1",
            "hexdump -C $1",
            "hexdump $1",
            "hexdump -x $1",
            "hexdump -b $1",
            "hexdump -o $1",
            "hexdump -d $1",
            "od $1",
            "od -d $1",
            "od -Ad -tu2 $1",
            "od -An -v -tx1 -w1 $1",
            "od -tx4 $1",
            "od -tx8 $1",
            "od -x $1",
            "od -b $1",
            "od -tx1 $1",
            "od -Ax -tx1z $1",
            "od -An -v -tx1 $1",
            "od -Ad -tu1 $1",
            "od -An -v -td1 $1",
            "od -c $1",
            "od -Ax -c $1",
            "od -Ax -tx1 -c $1",
            "xxd -b $1",
            "xxd $1 | cat -n",
            "hexdump -C $1 | grep -Hn --label=smpp.log .",
            "xxd $1 | fold -w 61",
            "base64 $1",
            r#"python3 -c 'import sys; b = open(sys.argv[1], "rb").read(); print(b)' $1"#,
            r#"python3 -c 'import sys, pprint; pprint.pp(open(sys.argv[1], "rb").read())' $1"#,
            r#"python3 -c 'import sys; print(list(open(sys.argv[1], "rb").read()))' $1"#,
            r#"node -p 'util.inspect(new Uint8Array(fs.readFileSync(process.argv[1])), { maxArrayLength: null })' $1"#,
            r#"node -p 'JSON.stringify(fs.readFileSync(process.argv[1], "latin1"))' $1"#,
            r#"node -p 'fs.readFileSync(process.argv[1]).toString("base64url")' $1"#,
        ] {
            assert_reads(output(command, &expected.concat()), &expected);
        }
    }
}

#[test]
fn characters_under_a_row_of_hex_are_no_second_pdu() {
    let enquire_link = hex::decode("00000010 00000015 00000000 00000001").unwrap();
    assert_reads(output("od -Ax -tx1 -c $1", &enquire_link), &[enquire_link]);
}

#[test]
fn bytes_that_were_made_printable_are_named() {
    for (command, name) in [("cat -v $1", "cat -v"), ("cat -A $1", "cat -v"), ("od -a $1", "od -a")] {
        for pdu in pair() {
            let text = output(command, &pdu);
            let import = import::read(&text);
            assert_eq!((import.len(), codes(&import)), (0, vec!["no-pdu"]), "{command}");
            assert!(import.findings()[0].message.contains(name), "{:?}", import.findings());
        }
    }
}

#[test]
fn tshark_reads_the_same_tunnels_and_does_what_the_advice_says() {
    for file in tunnels::opened().into_iter().chain([tunnels::fragmented(), tunnels::mpls()]) {
        assert_reads(output("tshark -r $1 -T fields -e tcp.payload", &file), &pair());
    }
}

#[test]
fn node_says_where_it_stopped() {
    for command in [
        "node -p 'fs.readFileSync(process.argv[1])' $1",
        "node -p 'new Uint8Array(fs.readFileSync(process.argv[1]))' $1",
    ] {
        let text = output(command, &pair().concat());
        let import = import::read(&text);
        assert!(hex::encode(&pair().concat()).starts_with(&pdus(&import).concat()));
        assert!(import.findings()[0].message.contains("the log cut off"), "{:?}", import.findings());
    }
}

#[test]
fn capture_programs() {
    for command in [
        "tcpdump -nr - -x <$1",
        "tcpdump -nr - -X <$1",
        "tcpdump -nr - -XX -tttt -vv <$1",
        "tshark -r $1 -x",
        "tshark -r $1 -P -x",
        "tshark -r $1 -V -x",
        "tshark -r $1 -T fields -e tcp.payload",
        "tshark -r $1 -qz follow,tcp,hex,0",
        "tshark -r $1 -qz follow,tcp,raw,0",
        "editcap -F pcapng $1 -",
        "editcap -F nsecpcap $1 -",
        "editcap -F modpcap $1 -",
    ] {
        let text = output(command, &captures::sample());
        let import = assert_reads(text, &pair());
        if command.starts_with("editcap") {
            assert_eq!(import.entries()[1].time.unwrap().micros, 1_800_000_000_005_000, "{command}");
        }
    }
}
