//! What the shell tells the components below it.

use std::rc::Rc;

use smpp_workbench::check::Options;
use smpp_workbench::pdu::tlv::Custom;
use smpp_workbench::profile::Profile;
use yew::prelude::*;

use crate::kit::storage::StorageError;

/// Whether the tab that holds a component is the one on show.
#[derive(Clone, Copy, PartialEq)]
pub struct Shown(pub bool);

#[hook]
pub fn use_shown() -> bool {
    use_context::<Shown>().is_none_or(|shown| shown.0)
}

/// Goes to the Compose tab and opens something there. Unlike a link, it keeps that out of the browser's history.
#[derive(Clone, Default, PartialEq)]
pub struct OpenInComposer(pub Callback<ToCompose>);

pub enum ToCompose {
    Pdu(Vec<u8>),
    /// In a new draft, between the addresses of the present one.
    Text(String),
}

/// What PDUs are checked against.
#[derive(Clone, Default, PartialEq)]
pub struct Settings {
    /// Those of `profiles.current`.
    pub options: Rc<Options>,
    /// Those of `profiles.chosen`.
    pub chosen_options: Rc<Options>,
    pub profiles: Profiles,
    pub custom_tlvs: CustomTlvs,
}

#[derive(Clone, Default, PartialEq)]
pub struct Profiles {
    /// The chosen one, unless the draft in Compose brought its own.
    pub current: Rc<Profile>,
    /// The one that the user chose, which the connection goes by.
    pub chosen: Rc<Profile>,
    /// The built-in ones, then the user's own.
    pub all: Rc<[Rc<Profile>]>,
    /// By name.
    pub choose: Callback<String>,
    /// Stores a profile of the user's own, in place of any of its name and of the one that it was edited from.
    pub save: Callback<(Profile, Option<String>)>,
    /// By name.
    pub delete: Callback<String>,
    pub problem: Option<StorageError>,
    /// Each former name of a profile, and its name now.
    pub renamed: Rc<Vec<(String, String)>>,
}

impl Profiles {
    /// Also by a former name, which a saved connection or another tab may still hold.
    pub fn named(&self, name: &str) -> Option<&Rc<Profile>> {
        let find = |name: &str| self.all.iter().find(|profile| profile.name == name);
        find(name).or_else(|| find(&self.renamed.iter().rfind(|(former, _)| former == name)?.1))
    }
}

/// The TLVs that the user has named, under whichever profile.
#[derive(Clone, Default, PartialEq)]
pub struct CustomTlvs {
    pub list: Rc<[Custom]>,
    pub set: Callback<Vec<Custom>>,
    pub problem: Option<StorageError>,
}

#[hook]
pub fn use_settings() -> Rc<Settings> {
    use_context::<Rc<Settings>>().unwrap_or_default()
}

#[hook]
pub fn use_options() -> Rc<Options> {
    use_settings().options.clone()
}

#[hook]
pub fn use_profiles() -> Profiles {
    use_settings().profiles.clone()
}

#[hook]
pub fn use_custom_tlvs() -> CustomTlvs {
    use_settings().custom_tlvs.clone()
}
