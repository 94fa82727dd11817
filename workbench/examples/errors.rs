//! Prints the errors that Decode reads in each file, one to a line: `cargo run --example errors -- FILE…`.
//! Over files that report no SMPP error, each line is a false alarm.

use smpp_workbench::import;
use workbench::diagnosis::{Cause, Certainty, errors};

fn main() -> std::io::Result<()> {
    for path in std::env::args().skip(1) {
        let bytes = std::fs::read(&path)?;
        let text = String::from_utf8_lossy(&bytes);
        for Cause { finding, certainty, evidence, .. } in errors::read(&text, &import::read_text(&text)) {
            let line = text.as_bytes()[..finding.offset].split(|&byte| byte == b'\n').count();
            let sure = if certainty == Certainty::Certain { "certain" } else { "likely" };
            println!("{path}:{line}: {}: {} ({sure}, since {evidence})", finding.code, finding.message);
        }
    }
    Ok(())
}
