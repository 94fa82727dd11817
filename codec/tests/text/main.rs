#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod counting;
mod garbled;
mod properties;
mod reading;
mod strategies;
mod tables;
