//! Text in any encoding, and raw bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| smpp_workbench_fuzz::open(input));
