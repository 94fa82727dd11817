//! Tests of the hub in memory. Those that need processes and sockets are in `tests/node/` at the root.

mod changed_providers;
mod exchanges;
mod failover;
mod long_messages;
mod lost_responses;
mod receipts;
mod released_database;
mod rig;
mod simulation;
