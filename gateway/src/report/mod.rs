//! The commands that only read the database. Neither shows a password or a message's text.

mod condition;
mod status;
mod trace;
mod warnings;

use smpp_workbench::pdu::time::DateTime;

pub use condition::{Condition, RefusalCount, SetAside};
pub use status::{Bind, Binds, status};
#[cfg(test)]
pub use trace::trace_in;
pub use trace::{sent_to, trace};
pub use warnings::warnings;
#[cfg(test)]
pub use warnings::warnings_in;

fn time(ms: u64) -> String {
    format!("{}.{:03}Z", DateTime::from_unix_ms(ms).iso(), ms % 1000)
}

/// Ids and addresses come from peers, and must not steer the operator's terminal.
fn printable(lines: &[String]) -> String {
    let mut text = String::new();
    for line in lines {
        for c in line.chars() {
            if c.is_control() { text.extend(c.escape_default()) } else { text.push(c) }
        }
        text.push('\n');
    }
    text
}
