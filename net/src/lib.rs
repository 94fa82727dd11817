#![doc = include_str!("../README.md")]
#![warn(missing_docs, unreachable_pub)]

pub mod address;
mod client;
pub mod descriptors;
pub mod tls;
pub mod writer;

pub use client::{BindError, Builder, Client, Error, Inbox, Incoming, Outgoing};
/// The crate that has the types of messages, profiles and PDUs.
pub use smpp_workbench as codec;
#[doc(no_inline)]
pub use smpp_workbench::session::Credentials;
