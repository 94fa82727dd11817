//! The decoder, the encoder and the checks: worked cases, properties, and two other implementations.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod cases;
mod editing;
mod generate;
mod mistakes;
mod properties;
mod rusmpp_peer;
mod specifications;
mod tshark_peer;
mod versions;
