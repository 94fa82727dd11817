#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod bad_input;
mod captures;
mod envelopes;
mod listings;
mod logs;
mod pastes;
mod printed;
mod properties;
mod reports;
mod tools;
mod tunnels;

use smpp_workbench::import::{self, Import};
use smpp_workbench::{Severity, hex};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases");

fn paste(name: &str) -> String {
    std::fs::read_to_string(format!("{CASES}/pastes/{name}")).unwrap()
}

/// The submit_sm and its response that most of the pastes hold.
fn pair() -> [Vec<u8>; 2] {
    let bytes = hex::decode(&paste("plain-hex.txt")).unwrap();
    [bytes[..80].to_vec(), bytes[80..].to_vec()]
}

fn pdus(import: &Import) -> Vec<String> {
    import.entries().iter().map(|entry| hex::encode(import.pdu(entry).bytes())).collect()
}

fn codes(import: &Import) -> Vec<&str> {
    import.findings().iter().map(|finding| &*finding.code).collect()
}

/// Asserts that the input gives exactly these PDUs, with no error and no warning.
#[track_caller]
fn assert_reads(input: impl AsRef<[u8]>, expected: &[Vec<u8>]) -> Import {
    let import = import::read(input.as_ref());
    let shown = String::from_utf8_lossy(input.as_ref());
    let expected: Vec<String> = expected.iter().map(|pdu| hex::encode(pdu)).collect();
    assert_eq!(pdus(&import), expected, "in:\n{shown}\n{:#?}", import.findings());
    let complaints: Vec<_> =
        import.findings().iter().filter(|finding| finding.severity != Severity::Note).collect();
    assert!(complaints.is_empty(), "in:\n{shown}\n{complaints:#?}");
    import
}
