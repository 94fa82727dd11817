//! A PDU in words: a row for each field, and one line for the whole.

mod meaning;
mod rows;
mod sending;
mod summary;

pub(crate) use meaning::parts;
pub use meaning::{bits, integer};
pub use rows::{Row, mark_unknown, rows};
pub use sending::{Sending, current_notes};
pub use summary::summary;
