//! Where work comes from and goes to: storage, links and the other tabs.

use std::rc::Rc;

use crate::kit::link::{self, Link, LinkError};
use crate::kit::storage::Slot;
use crate::kit::{Button, Notice, ToCompose, use_profiles, use_settings};
use smpp_workbench::compose::Draft;
use smpp_workbench::profile::{Profile, plain_cause};
use yew::prelude::*;

use super::WorkProps;
use super::pinned::{Pinned, PinnedProfile};
use super::state::{Action, Dispatch, Refusal};
use super::work::Work;

const DRAFT: Slot = Slot::new("draft", 2);
/// This tab's draft, once another tab's has taken its place in [`DRAFT`].
const OWN_DRAFT: Slot = Slot::of_this_tab("own-draft", 2);

pub fn stored_work() -> Option<Work> {
    OWN_DRAFT.load().ok().flatten().or_else(|| DRAFT.load().ok()?)
}

/// The work with all that decides its bytes, and with neither a password nor the message that waits behind a PDU.
pub(super) fn pinned_copy(of: &WorkProps, profile: &Rc<Profile>) -> Work {
    let reference = Some(of.built.reference).filter(|_| of.work.pdu.is_none() && of.built.parts.len() > 1);
    let mut work = of.work.masked();
    work.pinned = Pinned { profile: Some(PinnedProfile(profile.clone())), reference };
    if work.pdu.is_some() {
        work.draft = Draft::default();
    }
    work
}

/// A PDU that came with no message behind it leaves the user's own there.
pub fn opened_over(mut work: Work, current: &Work) -> Work {
    if work.pdu.is_some() && work.draft == Draft::default() {
        work.draft = current.draft.clone();
    }
    work
}

pub(super) fn link_to(of: &WorkProps, profile: &Rc<Profile>) -> Link {
    Link::Work(serde_json::to_string(&pinned_copy(of, profile)).unwrap_or_default())
}

/// One request to open something. A second request for the same is not equal to it, and opens it again.
#[derive(Clone)]
pub struct ToOpen(pub Rc<ToCompose>);

impl PartialEq for ToOpen {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Properties, PartialEq)]
pub struct PersistenceProps {
    pub work: Rc<Work>,
    pub from_link: bool,
    pub to_open: Option<ToOpen>,
    pub dispatch: Dispatch,
}

/// Draws nothing, unless the draft cannot be stored.
#[component]
pub fn Persistence(props: &PersistenceProps) -> Html {
    let options = use_settings().chosen_options.clone();
    let problem = use_state_eq(|| None);

    let set_problem = problem.setter();
    let last_stored = use_mut_ref(|| None::<Work>);
    use_effect_with((props.work.clone(), props.from_link), {
        let last_stored = last_stored.clone();
        move |(work, from_link)| {
            if !from_link {
                let work = work.masked();
                set_problem.set(DRAFT.save(&work).err());
                if matches!(OWN_DRAFT.load::<Work>(), Ok(Some(_))) && OWN_DRAFT.save(&work).is_err() {
                    OWN_DRAFT.clear();
                }
                last_stored.replace(Some(work));
            }
        }
    });
    use_memo((), move |()| {
        DRAFT.on_change_elsewhere(move || {
            let last_stored = last_stored.borrow();
            if let (Some(own), Ok(Some(theirs))) = (&*last_stored, DRAFT.load::<Work>())
                && *own != theirs
            {
                // If this fails too, the draft still lasts until a reload.
                let _ = OWN_DRAFT.save(own);
            }
        })
    });

    // Once the work is no longer the link's, a reload must bring back the work and not the link.
    let was_from_link = use_mut_ref(|| false);
    use_effect_with(props.from_link, move |&from_link| {
        if was_from_link.replace(from_link)
            && !from_link
            && link::current().is_ok_and(|link| link.holds_work())
        {
            link::replace(&Link::Compose);
        }
    });

    let (dispatch, link_options) = (props.dispatch.clone(), options.clone());
    let current = props.work.clone();
    let previous = use_mut_ref(|| Ok(Link::Compose));
    let link = link::use_link();
    use_effect_with(link, move |link| {
        let was_data = previous.replace(link.clone()).is_ok_and(|link| link.holds_work());
        dispatch.dispatch(match link {
            Ok(Link::Pdu(bytes)) => {
                Action::OpenPdu { bytes: bytes.clone(), options: link_options, from_link: true }
            }
            Ok(Link::Draft(json)) => match serde_json::from_str(json) {
                Ok(draft) => Action::Open { work: Work { draft, ..Work::default() }, from_link: true },
                Err(_) => Action::Refuse(Some(Refusal::Other(LinkError::Damaged.to_string().into()))),
            },
            Ok(Link::Work(json)) => match serde_json::from_str(json) {
                Ok(work) => Action::Open { work: opened_over(work, &current), from_link: true },
                Err(error) => {
                    let sentence =
                        ["This link is damaged or newer, so nothing was opened: ", &plain_cause(&error)];
                    Action::Refuse(Some(Refusal::Other(sentence.concat().into())))
                }
            },
            Ok(Link::Compose) if was_data => Action::LeaveLink,
            _ => return,
        });
    });

    let profile = use_profiles().chosen;
    let (dispatch, current, chosen) = (props.dispatch.clone(), props.work.clone(), profile.clone());
    use_effect_with(props.to_open.clone(), move |to_open| {
        if let Some(ToOpen(what)) = to_open {
            dispatch.dispatch(match &**what {
                ToCompose::Pdu(bytes) => Action::OpenPdu { bytes: bytes.clone(), options, from_link: false },
                ToCompose::Text(text) => {
                    let mut draft = Draft::new(&current.draft.from, &current.draft.to, text);
                    draft.receipt = current.draft.receipt;
                    draft.adopt(&chosen);
                    Action::Open { work: Work { draft, ..Work::default() }, from_link: false }
                }
            });
            gloo::utils::window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    });

    let dispatch = props.dispatch.clone();
    let is_pinned = props.work.pinned.profile.is_some();
    let last_profile = use_mut_ref(|| profile.clone());
    use_effect_with(profile, move |profile| {
        let (last, profile) = (last_profile.replace(profile.clone()), profile.clone());
        if last != profile && !is_pinned {
            dispatch.dispatch(Action::ChangeProfile { from: last, to: profile });
        }
    });

    let Some(error) = *problem else { return Html::default() };
    let work = props.work.clone();
    let discard = move |()| {
        DRAFT.clear();
        problem.set(DRAFT.save(&work.masked()).err());
    };
    html! {
        <Notice kind="warning">
            <p>{"The draft is not being kept. "}{error.to_string()}</p>
            if error.is_unreadable() {
                <Button label="Discard the old one" onclick={discard} />
            }
        </Notice>
    }
}
