//! Garbled text: what happened to it between the sender and the phone, and what was meant.
//!
//! A text is written in one coding and read in another. `pairings` lists the wrong pairs, `search` undoes each, and
//! `plausibility` says which result someone would have written. docs/garbled.md has the error rates.

mod characters;
mod codings;
mod forward;
mod garbling;
mod header;
mod losses;
mod mistake;
mod pairings;
mod plausibility;
mod restoring;
mod search;
mod user_data;
mod zeros;

pub use garbling::Garbling;
pub use mistake::Mistake;
