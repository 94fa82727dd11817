//! Components and browser helpers that more than one tab uses.

pub mod browser;
mod context;
mod controls;
mod difference;
mod field_editor;
mod findings;
mod group;
mod hash;
pub mod link;
mod parsed_field;
mod pdu_view;
pub mod practice;
pub mod sequence;
mod stable_callback;
pub mod storage;
mod unapplied;
mod virtual_list;
pub mod words;
pub mod worker;

pub use context::{
    CustomTlvs, OpenInComposer, Profiles, Settings, Shown, ToCompose, use_custom_tlvs, use_options,
    use_profiles, use_settings, use_shown,
};
pub use controls::{
    Button, Checkbox, CopyButton, Disclosure, Notice, Select, TextField, ignore_held_enter,
    ignore_repeated_click,
};
pub use difference::difference;
pub use field_editor::{Change, FieldEditor};
pub use findings::FindingList;
pub use group::group_class;
pub use hash::fnv1a;
pub use parsed_field::{Applied, ParsedField, parse_number};
pub use pdu_view::PduView;
pub use stable_callback::use_stable_callback;
pub use unapplied::{UnappliedScope, use_unapplied};
pub use virtual_list::VirtualList;
