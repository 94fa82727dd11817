//! pcap and pcapng.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|input: &[u8]| -> Corpus {
    // Without a capture's first bytes, the time would go to the paste reader.
    if !matches!(input, [0x0A, 0x0D, 0x0D, 0x0A, ..] | [0xA1, 0xB2, ..] | [_, _, 0xB2, 0xA1, ..]) {
        return Corpus::Reject;
    }
    smpp_workbench_fuzz::open(input);
    Corpus::Keep
});
