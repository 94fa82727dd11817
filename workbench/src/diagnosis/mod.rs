//! Names the cause of a ticket from its free text: an error line, a code or a garbled message.

mod cause;
pub mod errors;
pub mod garbled;
mod reply;
mod ticket;

pub use cause::{Cause, Certainty, Party};
pub use errors::{of_status, what_to_ask};
pub use reply::request_for_details;
pub use ticket::{NO_PDU, Ticket};

use smpp_workbench::import::Import;

/// Each reader is linear in the text, and gives its causes with the most telling first. The import holds what was
/// read from the same text as PDUs and receipts.
const READERS: &[fn(&str, &Import) -> Vec<Cause>] = &[errors::read, garbled::read];

pub fn read_ticket(text: &str, import: &Import) -> Vec<Cause> {
    READERS.iter().flat_map(|read| read(text, import)).collect()
}
