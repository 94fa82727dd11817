#![doc = include_str!("../README.md")]

#[macro_use]
pub mod finding;

pub mod check;
pub mod compose;
pub mod content;
#[doc(hidden)]
pub mod conversation;
#[doc(hidden)]
pub mod explain;
#[doc(hidden)]
pub mod hex;
pub mod import;
#[cfg(all(feature = "js", target_arch = "wasm32"))]
mod js;
pub mod pdu;
#[doc(hidden)]
pub mod practice;
pub mod profile;
pub mod receipt;
pub mod session;
pub mod text;

pub use finding::{Finding, Severity};
