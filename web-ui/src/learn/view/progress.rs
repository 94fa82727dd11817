//! Which tasks have been solved in this browser.

use std::rc::Rc;

use crate::kit::storage::{Slot, StorageError};
use crate::kit::{Button, Notice};
use yew::prelude::*;

/// A list such as `["lesson/header", "fault/utf8"]`.
const STORED: Slot = Slot::new("learn-progress", 1);

#[derive(Clone, PartialEq)]
struct Solved {
    ids: Rc<[String]>,
    /// The ticks that were cleared. They can be put back until a reload.
    cleared: Vec<String>,
    problem: Option<StorageError>,
}

#[derive(Clone, PartialEq)]
pub struct Progress(UseStateHandle<Solved>);

#[hook]
pub fn use_progress() -> Progress {
    Progress(use_state(|| {
        let stored = STORED.load::<Vec<String>>();
        Solved {
            problem: stored.as_ref().err().copied(),
            ids: stored.ok().flatten().unwrap_or_default().into(),
            cleared: Vec::new(),
        }
    }))
}

impl Progress {
    pub fn has(&self, kind: &str, id: &str) -> bool {
        self.0.ids.contains(&format!("{kind}/{id}"))
    }

    pub fn add(&self, kind: &str, id: &str) {
        let mut ids = self.latest_ids();
        ids.push(format!("{kind}/{id}"));
        self.store(ids, self.0.cleared.clone());
    }

    fn clear(&self, kind: &str) {
        let (mut cleared, kept): (Vec<_>, _) =
            self.latest_ids().into_iter().partition(|id| id.starts_with(kind));
        cleared.extend(self.0.cleared.iter().cloned());
        self.store(kept, cleared);
    }

    fn restore(&self, kind: &str) {
        let (mut ids, cleared): (Vec<_>, _) =
            self.0.cleared.iter().cloned().partition(|id| id.starts_with(kind));
        ids.extend(self.latest_ids());
        self.store(ids, cleared);
    }

    /// With what another tab has solved meanwhile.
    fn latest_ids(&self) -> Vec<String> {
        let mut ids = STORED.load::<Vec<String>>().ok().flatten().unwrap_or_default();
        ids.extend(self.0.ids.iter().cloned());
        ids
    }

    fn store(&self, solved: Vec<String>, cleared: Vec<String>) {
        let mut ids = Vec::new();
        for id in solved {
            if let Err(place) = ids.binary_search(&id) {
                ids.insert(place, id);
            }
        }
        self.0.set(Solved { problem: STORED.save(&ids).err(), ids: ids.into(), cleared });
    }

    /// A page that lists tasks of one kind: each with its id, title and link.
    pub fn contents(
        &self,
        kind: &'static str,
        heading: &str,
        lead: &str,
        tasks: &[(&str, &str, String)],
    ) -> Html {
        let solved = tasks.iter().filter(|(id, ..)| self.has(kind, id)).count();
        let tile = |(index, (id, title, href)): (usize, &(&str, &str, String))| {
            html! {
                <li><a href={href.clone()}>
                    <b class="muted num">{ index + 1 }</b>{ " " }<span>{ title }</span>
                    if self.has(kind, id) { <span class="pill ok push" role="img" aria-label="solved">{"✓"}</span> }
                </a></li>
            }
        };
        let progress = self.clone();
        let can_restore = self.0.cleared.iter().any(|id| id.starts_with(kind));
        // One button for both, so that the keyboard's focus stays on it.
        let (label, change): (_, fn(&Self, &str)) = match solved {
            0 => ("Put the ticks back", Self::restore),
            _ => ("Clear the ticks", Self::clear),
        };
        html! {
            <section class="card stack">
                <div class="row">
                    <h2 class="learn-title">{ heading }</h2>
                    <span class="muted push">{ format!("{solved} of {} solved", tasks.len()) }</span>
                    if solved > 0 || can_restore { <Button {label} class="quiet small" once=true onclick={move |()| change(&progress, kind)} /> }
                </div>
                <p>{ lead }</p>
                <ol class="learn-tiles">{ for tasks.iter().enumerate().map(tile) }</ol>
                if let Some(problem) = self.0.problem { <Notice kind="warning"><p>{ problem.to_string() }</p></Notice> }
            </section>
        }
    }
}
