//! Components and browser helpers that more than one tab uses.

pub mod browser;
mod context;
mod controls;
pub mod link;
pub mod storage;
mod virtual_list;

pub use context::{Shown, use_shown};
pub use controls::{Button, Checkbox, CopyButton, Disclosure, Notice, Select, TextField, use_id};
pub use virtual_list::VirtualList;
