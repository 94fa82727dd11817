//! The Compose tab: the form on the left, its bytes on the right, and what was sent below.
//!
//! `state` holds the `work`, and the codec turns that into `built`. The other modules draw those two.

mod all_fields;
mod built;
mod copy_as_code;
mod costs;
mod counter;
mod edits;
mod fixes;
mod follow;
mod history;
mod inspector;
mod intended;
mod message_box;
mod message_form;
mod panels;
mod persistence;
mod phone;
mod pinned;
mod pinned_notice;
mod profiles;
mod saved;
mod send_bar;
mod state;
mod text_file;
mod text_options;
mod undo;
mod work;

use std::rc::Rc;

use crate::kit::browser::{focus, random_u32};
use crate::kit::{Button, Notice, Settings, use_profiles};
use yew::prelude::*;

use self::built::Built;
use self::inspector::{INSPECTOR_ID, Inspector};
use self::message_box::MESSAGE_ID;
use self::message_form::MessageForm;
use self::panels::Panels;
use self::persistence::Persistence;
use self::pinned_notice::PinnedNotice;
use self::send_bar::SendBar;
use self::state::{Action, Dispatch, State, on};
use self::work::Work;
use crate::connection::{Messages, Traffic};

pub use self::persistence::ToOpen;

/// What most of the tab's components are drawn from.
#[derive(Clone, Properties, PartialEq)]
struct WorkProps {
    work: Rc<Work>,
    built: Rc<Built>,
    /// The part on show.
    part: usize,
    undo: undo::UndoState,
    dispatch: Dispatch,
}

#[derive(Properties, PartialEq)]
pub struct ComposeTabProps {
    /// The last thing that another tab asked to open.
    pub to_open: Option<ToOpen>,
}

#[component]
pub fn ComposeTab(ComposeTabProps { to_open }: &ComposeTabProps) -> Html {
    let profile = use_profiles().current;
    let state = use_reducer(move || {
        let first_work = || {
            let mut work = Work::default();
            work.draft.adopt(&profile);
            work
        };
        State::new(persistence::stored_work().unwrap_or_else(first_work), random_u32() as u16)
    });
    let dispatch = state.dispatcher();
    let settings = pinned::use_pinned_settings(&state.work.pinned, &dispatch);
    let options = settings.options.clone();
    let built = use_memo((state.work.clone(), state.reference, options), |(work, reference, options)| {
        Built::new(work, *reference, options, crate::kit::browser::now_ms())
    });
    let props = WorkProps {
        work: state.work.clone(),
        built: built.clone(),
        part: built.part_near(state.part).0,
        undo: state.undo_state(),
        dispatch: dispatch.clone(),
    };

    // A character and its bytes light each other.
    let pointed_character = use_state_eq(|| None);
    let pointed_byte = use_state_eq(|| None);
    let bytes_of_character =
        built.composed.as_ref().zip(*pointed_character).and_then(|(composed, at)| composed.bytes_of(at));
    let character_of_byte = built
        .composed
        .as_ref()
        .zip(*pointed_byte)
        .and_then(|(composed, at)| composed.text_at(props.part, at));
    let on_character = use_callback(pointed_character.setter(), |at, setter| setter.set(at));
    let on_byte = use_callback(pointed_byte.setter(), |at, setter| setter.set(at));
    use_effect_with(bytes_of_character.as_ref().map(|(part, _)| *part), {
        let dispatch = dispatch.clone();
        move |part| part.iter().for_each(|&part| dispatch.dispatch(Action::ShowPart(part)))
    });

    let on_open = use_callback(dispatch.clone(), |(bytes, caption): (Rc<[u8]>, String), dispatch| {
        dispatch.dispatch(Action::Visit(Some((bytes, caption.into()))));
    });
    let on_go = use_callback((), |(), ()| focus(INSPECTOR_ID));
    // The notice takes its buttons with it, so the focus needs somewhere to go.
    let answer = |action: fn() -> Action| {
        on(&dispatch, move |()| {
            focus(MESSAGE_ID);
            action()
        })
    };

    let tab = html! {
        <div class="compose">
            <div class="card stack composer">
                <Persistence work={&state.work} from_link={state.from_link} to_open={to_open.clone()} dispatch={&dispatch} />
                if state.work.pdu.is_some() {
                    <div class="row">
                        <h2>{if state.work.later_parts.is_empty() { "One PDU" } else { "A long message" }}{", byte for byte"}</h2>
                        <Button label="Back to the message" class="small push" onclick={answer(|| Action::ChooseCommand(None))} />
                    </div>
                    {all_fields::parts_notice(&props)}
                } else {
                    <MessageForm of={props.clone()} lit={character_of_byte} on_point={on_character} />
                }
                // Below the fields, so that they stay where they are.
                if let Some(undo) = &state.undo {
                    <Notice kind="note">
                        <p role="status">{undo.sentence}</p>
                        <Button label="Undo" class="small" onclick={answer(|| Action::Undo)} />
                        <Button label="Keep" class="small quiet" onclick={answer(|| Action::Keep)} />
                    </Notice>
                }
                <PinnedNotice of={props.clone()} from_link={state.from_link} />
                <SendBar of={props.clone()} refusal={state.refusal.clone()} />
                <Panels ..props.clone() />
            </div>
            <Inspector of={props} visiting={state.visiting.clone()} highlight={bytes_of_character.map(|(_, bytes)| bytes)} on_cursor={on_byte} />
            <Messages />
            <Traffic {on_open} {on_go} is_open={state.visiting.is_some()} />
        </div>
    };
    html! { <ContextProvider<Rc<Settings>> context={settings}>{tab}</ContextProvider<Rc<Settings>>> }
}
