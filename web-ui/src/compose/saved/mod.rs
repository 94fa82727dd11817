//! Messages and PDUs kept under a name.

mod file;
mod list;

use serde::{Deserialize, Serialize};
use yew::prelude::*;

use self::list::{List, MOST_SAVED};
use super::WorkProps;
use super::persistence::{opened_over, pinned_copy};
use super::state::{Action, on};
use super::text_file::import_button;
use super::work::Work;
use crate::kit::storage::{Slot, Stored, ask_to_persist, use_stored};
use crate::kit::{Button, Notice, TextField, browser, use_profiles, use_unapplied};

const SAVED: Slot = Slot::new("saved", 2);
const REMOVED: Slot = Slot::of_this_tab("removed-drafts", 1);
const MOST_REMOVED: usize = 20;

/// A draft that was deleted or saved over. It keeps its row, so that no other Delete moves under the pointer.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Removed {
    name: String,
    work: Work,
    row: usize,
    was_replaced: bool,
}

#[derive(Clone)]
struct Drafts {
    saved: Stored<List>,
    removed: Stored<Vec<Removed>>,
    /// What the last import or restoring did, or why it did nothing.
    outcome: UseStateHandle<Option<Result<String, String>>>,
}

impl Drafts {
    fn save(&self, name: String, work: Work) {
        let replaced = self.saved.update(|list| {
            let replaced = list::remove(list, &name).filter(|old| *old != work);
            list.insert(0, (name.clone(), work));
            replaced
        });
        self.removed.update(|removed| removed.iter_mut().for_each(|removed| removed.row += 1));
        self.keep_removed(replaced.map(|work| Removed { name, work, row: 1, was_replaced: true }));
        ask_to_persist();
    }

    fn delete(&self, name: &str, row: usize) {
        let deleted = self.saved.update(|list| list::remove(list, name));
        self.keep_removed(deleted.map(|work| Removed {
            name: name.to_owned(),
            work,
            row,
            was_replaced: false,
        }));
    }

    fn keep_removed(&self, removed: Option<Removed>) {
        self.outcome.set(None);
        self.removed.update(|all| {
            all.extend(removed);
            all.drain(..all.len().saturating_sub(MOST_REMOVED));
        });
    }

    fn restore(&self, removed: &Removed, index: usize) {
        let Removed { name, work, .. } = removed;
        let outcome = self.saved.update(|list| match list.len() {
            MOST_SAVED.. => Err(format!("{MOST_SAVED} are saved, which is the most.")),
            _ => Ok(list::add(list, index, name, work.clone())),
        });
        if outcome.is_ok() {
            self.removed.update(|all| all.retain(|other| other != removed));
        }
        let say = |given: String| (given != *name).then(|| format!("Restored as “{given}”."));
        self.outcome.set(outcome.map(|given| given.and_then(say)).transpose());
    }

    fn import(&self, text: Result<String, String>) {
        let imported = text.and_then(|text| file::read(&text));
        let outcome = imported.and_then(|imported| self.saved.update(|list| list::import(list, imported)));
        if outcome.is_ok() {
            ask_to_persist();
        }
        self.outcome.set(Some(outcome));
    }
}

#[component]
pub(super) fn SavedPanel(props: &WorkProps) -> Html {
    let (saved, removed, outcome) = (use_stored::<List>(SAVED), use_stored(REMOVED), use_state_eq(|| None));
    let drafts = Drafts { saved: saved.clone(), removed, outcome };
    let profile = use_profiles().current;
    let typed = use_state_eq(String::new);
    let name = typed.trim().to_owned();
    let exists = saved.value.iter().any(|(other, _)| *other == name);
    let is_full = !exists && saved.value.len() >= MOST_SAVED;
    let unapplied = use_unapplied().reason;
    let disabled = name.is_empty() || is_full || unapplied.is_some();

    let save = {
        let (drafts, of, typed) = (drafts.clone(), props.clone(), typed.setter());
        move |()| {
            typed.set(String::new());
            drafts.save(name.clone(), pinned_copy(&of, &profile));
        }
    };
    let list = saved.value.clone();
    let export =
        move |()| browser::download("smpp-drafts.json", "application/json", file::write(&list).as_bytes());
    let importer = drafts.clone();
    let rows = rows(&drafts, props);
    let value = (*typed).clone();

    html! {
        <>
            <div class="row bottom">
                <TextField label="Name" {value} on_input={move |name| typed.set(name)} />
                <Button label={if exists { "Save over it" } else { "Save this draft" }} {disabled} onclick={save} />
            </div>
            <p class="hint" hidden={unapplied.is_none()}>{"To save, first correct or discard the value that is not applied."}</p>
            <p class="hint" hidden={!is_full}>{format!("{MOST_SAVED} are saved, which is the most. Delete one first.")}</p>
            <p class="hint" hidden={!rows.is_empty()}>{"Nothing is saved yet. What you save stays in this browser."}</p>
            <table class="saved" hidden={rows.is_empty()}><tbody>{for rows}</tbody></table>
            <div class="row">
                <Button label="Export drafts" disabled={saved.value.is_empty()} onclick={export} />
                {import_button("Import drafts", file::MAX_FILE_BYTES, Callback::from(move |text| importer.import(text)))}
            </div>
            {match &*drafts.outcome {
                Some(Ok(sentence)) => html! { <Notice kind="ok"><p role="status">{sentence}</p></Notice> },
                Some(Err(sentence)) => html! { <Notice kind="error"><p>{sentence}{" Nothing was changed."}</p></Notice> },
                None => Html::default(),
            }}
            if let Some(problem) = saved.problem {
                <Notice kind="warning">
                    <p>{problem.to_string()}</p>
                    if problem.is_unreadable() {
                        <Button label="Discard the old list" once=true onclick={saved.discard} />
                    }
                </Notice>
            }
        </>
    }
}

/// The saved drafts, with the removed ones in their places.
fn rows(drafts: &Drafts, of: &WorkProps) -> Vec<Html> {
    let mut removed: Vec<&Removed> = drafts.removed.value.iter().collect();
    let (mut rows, mut index) = (Vec::new(), 0);
    loop {
        let (drafts_now, row) = (drafts.clone(), rows.len());
        let saved = drafts.saved.value.get(index).cloned();
        let due = removed.iter().position(|removed| removed.row <= row || saved.is_none());
        let (name, label, onclick) = if let Some(gone) = due.map(|at| removed.remove(at).clone()) {
            let what = if gone.was_replaced { "Saved over: " } else { "Deleted: " };
            let name = html! { <span class="muted">{what}{&gone.name}</span> };
            (name, "Restore", Callback::from(move |()| drafts_now.restore(&gone, index)))
        } else if let Some((name, work)) = saved {
            index += 1;
            let profile =
                work.pinned.profile.as_ref().map_or("any profile", |pinned| &pinned.0.name).to_owned();
            let current = of.work.clone();
            let open = on(&of.dispatch, move |()| Action::Open {
                work: opened_over(work.clone(), &current),
                from_link: false,
            });
            let cell = html! {
                <><Button label={name.clone()} class="link" once=true onclick={open} />{" "}<span class="muted small">{profile}</span></>
            };
            (cell, "Delete", Callback::from(move |()| drafts_now.delete(&name, row)))
        } else {
            return rows;
        };
        rows.push(html! { <tr><td>{name}</td><td><Button {label} class="small quiet" once=true {onclick} /></td></tr> });
    }
}
