//! The sections under Send that most messages never need. One is open at a time.

use crate::kit::{Button, CopyButton, use_profiles, use_stable_callback, use_unapplied, words};
use yew::prelude::*;

use super::WorkProps;
use super::all_fields::AllFields;
use super::copy_as_code::copy_as_code;
use super::persistence::link_to;
use super::profiles::ProfilePanel;
use super::saved::SavedPanel;
use super::state::{Action, Dispatch, on};
use super::text_options::text_options;
use super::undo::{UndoButtons, UndoState};

#[derive(Clone, Copy, PartialEq)]
enum Panel {
    AllFields,
    Encoding,
    Provider,
    Saved,
}

impl Panel {
    /// A PDU that is edited byte for byte has no text to encode.
    fn applies(self, is_pdu: bool) -> bool {
        !is_pdu || self != Self::Encoding
    }
}

#[component]
pub(super) fn Panels(props: &WorkProps) -> Html {
    let work = &props.work;
    let chosen = use_state_eq(|| None);
    // A lone PDU has no other form than this one.
    let setter = chosen.setter();
    use_effect_with(work.pdu.is_some(), move |&is_pdu| {
        if is_pdu {
            setter.set(Some(Panel::AllFields));
        }
    });
    let is_pdu = work.pdu.is_some();
    let open = chosen.filter(|panel| panel.applies(is_pdu));
    let on_choose = use_callback(chosen.setter(), |panel, chosen| chosen.set(panel));
    let (of, profile) = (props.clone(), use_profiles().current);
    let link = use_stable_callback(Callback::from(move |()| link_to(&of, &profile).url()));
    html! {
        <>
            <Toggles undo={props.undo} dispatch={&props.dispatch} {is_pdu} {open} {on_choose} {link} />
            if let Some(panel) = open {
                <div class="panel stack">{content(panel, props)}</div>
            }
        </>
    }
}

#[derive(Properties, PartialEq)]
struct TogglesProps {
    undo: UndoState,
    dispatch: Dispatch,
    is_pdu: bool,
    open: Option<Panel>,
    on_choose: Callback<Option<Panel>>,
    /// Makes the link to the work.
    link: Callback<(), String>,
}

/// A component of its own, so that typing does not redraw it.
#[component]
fn Toggles(props: &TogglesProps) -> Html {
    let profile = use_profiles().chosen;
    let is_held_back = use_unapplied().reason.is_some();
    let toggle = |(panel, label): (Panel, String)| {
        let is_open = props.open == Some(panel);
        let meaning = (panel == Panel::Provider).then_some(words::PROFILE.meaning);
        let onclick = props.on_choose.reform(move |_| (!is_open).then_some(panel));
        html! { <button type="button" class="toggle" aria-expanded={is_open.to_string()} aria-description={meaning} {onclick}>{label}</button> }
    };
    let toggles = [
        (Panel::AllFields, "All fields".to_owned()),
        (Panel::Encoding, "Encoding".to_owned()),
        (Panel::Provider, ["Provider: ", &profile.name].concat()),
        (Panel::Saved, "Saved".to_owned()),
    ];
    html! {
        <div class="row panel-toggles">
            {for toggles.into_iter().filter(|(panel, _)| panel.applies(props.is_pdu)).map(toggle)}
            <UndoButtons state={props.undo} dispatch={&props.dispatch} />
            <span class="push">
                if is_held_back {
                    <Button label="Copy link" class="small quiet" disabled=true onclick={Callback::noop()} />
                } else {
                    <CopyButton label="Copy link" class="small quiet" text={&props.link} />
                }
            </span>
        </div>
    }
}

fn content(panel: Panel, props: &WorkProps) -> Html {
    let WorkProps { work, dispatch, .. } = props;
    match panel {
        Panel::AllFields => html! { <>{copy_as_code(props)}<AllFields ..props.clone() /></> },
        Panel::Encoding => {
            let on_change = on(dispatch, |options| Action::edit(move |draft| draft.options = options));
            text_options(work.draft.options, &on_change)
        }
        Panel::Provider => html! { <ProfilePanel /> },
        Panel::Saved => html! { <SavedPanel ..props.clone() /> },
    }
}
