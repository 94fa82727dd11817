//! Choosing a provider profile, and copying, editing, exporting and importing one as its file.

use serde::{Deserialize, Serialize};
use smpp_workbench::profile::{MAX_FILE_BYTES, Profile};
use yew::prelude::*;

use super::text_file::import_button;
use crate::decode::CustomTlvEditor;
use crate::kit::storage::{Slot, Stored, ask_to_persist, use_stored};
use crate::kit::{Button, Disclosure, Notice, Profiles, Select, TextField, browser, use_profiles};

/// Stored, so that it is still there after a visit to another section, or a reload.
const EDITOR: Slot = Slot::of_this_tab("profile-editor", 1);

#[derive(Clone, Serialize, Deserialize)]
struct Editor {
    file: String,
    /// The file as the editor was opened with it.
    original: String,
    /// Whether saving adds a profile, and leaves the original alone.
    is_copy: bool,
}

impl Editor {
    fn edited_profile(&self) -> Option<Profile> {
        Profile::from_json(&self.original).ok().filter(|_| !self.is_copy)
    }
}

/// Why a profile was not stored.
#[derive(Clone, PartialEq)]
enum Obstacle {
    Fault(String),
    /// It would take the place of a profile that the user did not set out to change.
    WouldReplace(Box<Profile>),
}

#[derive(Clone)]
struct Panel {
    profiles: Profiles,
    editor: Stored<Option<Editor>>,
    obstacle: UseStateHandle<Option<Obstacle>>,
}

impl Panel {
    fn set_editor(&self, editor: Option<Editor>) {
        self.editor.set.emit(editor);
        self.obstacle.set(None);
    }

    fn edit(&self, profile: &Profile, is_copy: bool) {
        self.set_editor(Some(Editor { file: profile.to_json(), original: profile.to_json(), is_copy }));
    }

    fn cancel(&self) {
        let is_changed = self.editor.value.iter().any(|editor| editor.file != editor.original);
        if !is_changed || confirm("Discard your changes to the profile?") {
            self.set_editor(None);
        }
    }

    fn edited_profile(&self) -> Option<Profile> {
        Option::as_ref(&self.editor.value)?.edited_profile()
    }

    fn offer(&self, file: Result<String, String>) {
        let accepted = file.map_err(Obstacle::Fault);
        match accepted.and_then(|file| accept(&file, self.edited_profile().as_ref(), &self.profiles)) {
            Ok(profile) => self.store(profile),
            Err(obstacle) => self.obstacle.set(Some(obstacle)),
        }
    }

    fn store(&self, profile: Profile) {
        // If another tab has changed the original meanwhile, a new name leaves that one alone.
        let edited = self.edited_profile().filter(|edited| is_listed(edited, &self.profiles));
        let name = profile.name.clone();
        if Profile::builtin(&name).is_none() {
            self.profiles.save.emit((profile, edited.map(|edited| edited.name)));
            ask_to_persist();
        }
        self.profiles.choose.emit(name);
        self.set_editor(None);
    }

    fn delete(&self) {
        let chosen = &self.profiles.chosen;
        if confirm(&format!("Delete the profile {}? Export it first to keep a copy.", chosen.title)) {
            self.profiles.delete.emit(chosen.name.clone());
        }
    }

    fn export(&self) {
        let chosen = &self.profiles.chosen;
        browser::download(&[&chosen.name, ".json"].concat(), "application/json", chosen.to_json().as_bytes());
    }

    fn callback<T: 'static>(&self, act: impl Fn(&Self, T) + 'static) -> Callback<T> {
        let panel = self.clone();
        Callback::from(move |value| act(&panel, value))
    }

    fn button(&self, label: &'static str, act: fn(&Self)) -> Html {
        html! { <Button {label} once=true onclick={self.callback(move |panel, ()| act(panel))} /> }
    }
}

#[component]
pub fn ProfilePanel() -> Html {
    let (profiles, editor, obstacle) = (use_profiles(), use_stored(EDITOR), use_state_eq(|| None));
    let panel = Panel { profiles, editor, obstacle };
    html! {
        <>
            {Option::as_ref(&panel.editor.value).map_or_else(|| chooser(&panel), |editor| editor_form(&panel, editor))}
            // An absent child would shift its siblings, and the editor would be made anew without the focus.
            {panel.obstacle.as_ref().map(|obstacle| obstacle_notice(&panel, obstacle)).unwrap_or_default()}
            if let Some(problem) = panel.profiles.problem {
                <Notice kind="warning"><p>{"Your own profiles: "}{problem.to_string()}</p></Notice>
            }
        </>
    }
}

fn chooser(panel: &Panel) -> Html {
    let Profiles { chosen, all, choose, .. } = &panel.profiles;
    let options: Vec<(AttrValue, AttrValue)> =
        all.iter().map(|profile| (profile.name.clone().into(), profile.title.clone().into())).collect();
    html! {
        <>
            <Select label="Provider profile" value={chosen.name.clone()} {options} hint={chosen.notes.clone()} on_change={choose} />
            <div class="row">
                {panel.button("Copy and edit", |panel| panel.edit(&copy(&panel.profiles), true))}
                if Profile::builtin(&chosen.name).is_none() {
                    {panel.button("Edit", |panel| panel.edit(&panel.profiles.chosen, false))}
                    {panel.button("Delete", Panel::delete)}
                }
                {panel.button("Export", Panel::export)}
                {import_button("Import", MAX_FILE_BYTES, panel.callback(Panel::offer))}
            </div>
            <Disclosure label="Name your provider's TLVs"><CustomTlvEditor /></Disclosure>
        </>
    }
}

fn editor_form(panel: &Panel, editor: &Editor) -> Html {
    let (before, file) = (editor.clone(), editor.file.clone());
    let on_input = panel.callback(move |panel, file| {
        panel.editor.set.emit(Some(Editor { file, ..before.clone() }));
        // A fault stays in view while it is mended. An offer to replace was for the text as it stood.
        if matches!(*panel.obstacle, Some(Obstacle::WouldReplace(_))) {
            panel.obstacle.set(None);
        }
    });
    let save = panel.callback(move |panel, ()| panel.offer(Ok(file.clone())));
    let invalid = matches!(*panel.obstacle, Some(Obstacle::Fault(_)));
    html! {
        <div class="stack profile-editor">
            <TextField label="Profile file" kind="textarea" value={editor.file.clone()} {invalid} {on_input} />
            <div class="row">
                <Button label="Save profile" once=true onclick={save} />
                <Button label="Cancel" class="quiet" once=true onclick={panel.callback(|panel, ()| panel.cancel())} />
            </div>
        </div>
    }
}

fn obstacle_notice(panel: &Panel, obstacle: &Obstacle) -> Html {
    match obstacle.clone() {
        Obstacle::Fault(sentence) => {
            html! { <Notice kind="error"><p>{sentence}{" Nothing was changed."}</p></Notice> }
        }
        Obstacle::WouldReplace(profile) => html! {
            <Notice kind="warning">
                <p role="alert">{format!("You have another profile called “{}”. Replace it with this one?", profile.name)}</p>
                <Button label="Replace it" class="small" once=true onclick={panel.callback(move |panel, ()| panel.store(Profile::clone(&profile)))} />
                <Button label="Keep the old one" class="small quiet" once=true onclick={panel.callback(|panel, ()| panel.obstacle.set(None))} />
            </Notice>
        },
    }
}

fn confirm(question: &str) -> bool {
    gloo::utils::window().confirm_with_message(question) == Ok(true)
}

fn is_listed(profile: &Profile, profiles: &Profiles) -> bool {
    profiles.all.iter().any(|listed| **listed == *profile)
}

fn is_taken(name: &str, profiles: &Profiles) -> bool {
    profiles.all.iter().any(|profile| profile.name == name)
}

fn copy(profiles: &Profiles) -> Profile {
    let mut copy = Profile::clone(&profiles.chosen);
    let name = |number: u32| format!("{}-copy-{number}", profiles.chosen.name);
    let number = (1..).find(|&number| !is_taken(&name(number), profiles)).unwrap_or_default();
    (copy.name, copy.title) = (name(number), format!("{} (copy {number})", copy.title));
    copy
}

/// Unasked, a profile takes the place of no other than the one that is being edited, as the editor found it.
fn accept(file: &str, edited: Option<&Profile>, profiles: &Profiles) -> Result<Profile, Obstacle> {
    let profile = Profile::from_json(file).map_err(|error| Obstacle::Fault(error.to_string()))?;
    let is_own_edit = edited.is_some_and(|edited| edited.name == profile.name && is_listed(edited, profiles));
    if is_own_edit || is_listed(&profile, profiles) {
        Ok(profile)
    } else if Profile::builtin(&profile.name).is_some() {
        Err(Obstacle::Fault(format!(
            "A built-in profile is called \"{}\". Change \"name\" in the file.",
            profile.name
        )))
    } else if is_taken(&profile.name, profiles) {
        Err(Obstacle::WouldReplace(profile.into()))
    } else {
        Ok(profile)
    }
}
