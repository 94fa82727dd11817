//! What the page's tabs, the bridge and the gateway do with SMPP. Like the codec, it has no I/O, clock or
//! randomness. It is not published, so its names may change in any release.

pub mod catalogue;
pub mod conversation;
pub mod cost;
pub mod diagnosis;
pub mod dialect;
pub mod explain;
pub mod export;
pub mod json;
pub mod practice;
pub mod relay;
pub mod snippets;
mod wording;
