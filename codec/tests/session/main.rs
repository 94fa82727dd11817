//! Sessions and the client on a virtual clock.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod actions;
mod binding;
mod connections;
mod incoming;
mod receipts;
mod requests;
mod sending;
mod simulation;
mod smsc;
mod storage;
mod timers;
mod util;
