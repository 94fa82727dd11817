use smpp_workbench::pdu::{PduBuf, command};

use super::*;

const SEEDS: u64 = 40;

#[test]
fn damaged_input_never_panics_and_never_goes_unexplained() {
    let pastes = std::fs::read_dir(format!("{CASES}/pastes")).unwrap();
    let mut samples: Vec<Vec<u8>> =
        pastes.map(|entry| std::fs::read(entry.unwrap().path()).unwrap()).collect();
    samples.extend([captures::sample(), pair().concat()]);
    samples.sort();
    let mut random = fastrand::Rng::with_seed(3);
    for sample in samples.iter().cycle().take(1500) {
        let mut input = sample.clone();
        for _ in 0..random.usize(1..6) {
            let at = random.usize(..=input.len());
            let end = input.len().min(at + random.usize(..20));
            let other = &samples[random.usize(..samples.len())];
            let graft = &other[random.usize(..other.len())..];
            let noise = [random.u8(..)];
            input.splice(
                at..end,
                if random.bool() { &noise } else { &graft[..graft.len().min(30)] }.iter().copied(),
            );
        }
        let import = import::read(&input);
        let shown = String::from_utf8_lossy(&input);
        assert!(import.len() + import.receipts().len() + import.findings().len() > 0, "{shown}");
        assert!(
            import.findings().iter().all(|finding| finding.offset + finding.length <= input.len()),
            "{shown}"
        );
    }
}

#[test]
fn progress_rises_to_the_end() {
    let mut reports = Vec::new();
    let import =
        import::read_with_progress(paste("smpplib-log.txt").repeat(200).as_bytes(), &mut |percent| {
            reports.push(percent)
        });
    assert_eq!(import.len(), 400);
    assert!(reports.is_sorted() && reports.len() > 50 && reports.last() > Some(&95), "{reports:?}");
}

/// PDUs whose text is made to look like hex, offsets, times and quotes.
fn awkward_pdus(random: &mut fastrand::Rng) -> Vec<Vec<u8>> {
    let alphabets: [&[u8]; 5] =
        [b"0", b"0 ", b"0123456789abcdef :", b"\0\0\0\x01\x04\x10 .|>*'\"\\", b"Hello, wor\xe9ld. 10:31"];
    let pdu = |_| {
        let alphabet = alphabets[random.usize(..alphabets.len())];
        let text: Vec<u8> =
            (0..random.usize(..60)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
        let mut pdu = match random.u8(..4) {
            0 => PduBuf::new(command::ENQUIRE_LINK),
            1 => {
                PduBuf::new(command::SUBMIT_SM_RESP).with("message_id", &*random.u32(..).to_string()).unwrap()
            }
            _ => PduBuf::new(command::SUBMIT_SM)
                .with("destination_addr", "447700900123")
                .unwrap()
                .with("short_message", &text)
                .unwrap(),
        };
        pdu.set_sequence_number(random.u32(1..) >> random.u32(..31));
        pdu.into_bytes()
    };
    (0..3).map(pdu).collect()
}

fn grouped(row: &[u8], group: usize, separator: &str) -> String {
    row.chunks(group).map(hex::encode).collect::<Vec<_>>().join(separator)
}

fn column(row: &[u8]) -> String {
    row.iter().map(|&byte| if (b' '..=b'~').contains(&byte) { char::from(byte) } else { '.' }).collect()
}

#[test]
fn what_a_pdu_holds_never_disturbs_its_dump() {
    let styles: [fn(usize, &[u8]) -> String; 11] = [
        |at, row| format!("{at:08x}: {:40} {}", grouped(row, 2, " "), column(row)),
        |at, row| {
            format!(
                "{at:08x}  {:49} |{}|",
                row.chunks(8).map(hex::spaced).collect::<Vec<_>>().join("  "),
                column(row)
            )
        },
        |at, row| format!("{at:04x}   {:47}   {}", hex::spaced(row), column(row)),
        |at, row| format!("|{at:08x}| {:47} |{:16}|", hex::spaced(row), column(row)),
        |at, row| format!("{at:04X} - {:47}   {}", hex::spaced(row).to_uppercase(), column(row)),
        |at, row| format!("Dec 21 10:31:07 gw smppd[411]: {at:04}: {}", grouped(row, 4, " ")),
        |_, row| {
            format!("2026-12-21 10:31:00 [1234] [6] DEBUG:   data: {:47}   {}", hex::spaced(row), column(row))
        },
        |_, row| format!("2026.12.21 10:31:00 905 INFO    20 {}:", grouped(row, 4, ":")),
        |_, row| format!("0x{}, /* {} */", grouped(row, 1, ", 0x"), column(row).replace('*', ".")),
        |_, row| grouped(row, 1, ":"),
        |_, row| grouped(row, 2, " "),
    ];
    for seed in 0..SEEDS {
        let pdus = awkward_pdus(&mut fastrand::Rng::with_seed(seed));
        for style in styles {
            let dump = |bytes: &[u8]| {
                bytes
                    .chunks(16)
                    .enumerate()
                    .map(|(row, bytes)| style(row * 16, bytes) + "\n")
                    .collect::<String>()
            };
            assert_reads(dump(&pdus.concat()), &pdus);
            assert_reads(pdus.iter().map(|pdu| dump(pdu)).collect::<String>(), &pdus);
        }
        let literal = |pdu: &Vec<u8>| format!("b'{}'\n", pdu.escape_ascii());
        assert_reads(pdus.iter().map(literal).collect::<String>(), &pdus);
        assert_reads(format!("{:?}", pdus.concat()), &pdus);
    }
}
