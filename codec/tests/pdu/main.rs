//! The decoder, the encoder and the checks: worked cases, properties, and two other implementations.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod cases;
mod editing;
mod explaining;
mod findings_page;
mod generate;
mod mistakes;
mod properties;
mod rusmpp_peer;
mod tshark_peer;
