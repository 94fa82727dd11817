//! The card that shows bytes: those of the work, or of a PDU chosen in Traffic.

use std::ops::Range;
use std::rc::Rc;

use crate::kit::{Button, Disclosure, Notice, ParsedField, PduView, Select, use_options};
use smpp_workbench::check::Options;
use smpp_workbench::hex;
use smpp_workbench::pdu::{self, Pdu};
use smpp_workbench::text::DefaultAlphabet;
use yew::prelude::*;

use super::WorkProps;
use super::state::{Action, Dispatch, on, use_on};

pub const INSPECTOR_ID: &str = "inspector";
/// With more parts than this, a menu takes the place of the buttons.
const MOST_PART_BUTTONS: usize = 4;

#[derive(Properties, PartialEq)]
pub struct InspectorProps {
    pub(super) of: WorkProps,
    pub visiting: Option<(Rc<[u8]>, AttrValue)>,
    pub highlight: Option<Range<usize>>,
    pub on_cursor: Callback<Option<usize>>,
}

#[component]
pub fn Inspector(props: &InspectorProps) -> Html {
    let WorkProps { work, built, part, dispatch, .. } = &props.of;
    let options = use_options();
    let options = use_memo((options, work.draft.options.default_alphabet), |(options, alphabet)| {
        let mut options = Options::clone(options);
        // Plain GSM is also what stands when nobody has chosen, so it leaves the reading to the bytes.
        options.default_alphabet = Some(*alphabet).filter(|&alphabet| alphabet != DefaultAlphabet::Gsm7);
        options
    });
    let on_fix = use_on(dispatch, Action::Fix);
    let (_, bytes) = built.part_near(*part);
    html! {
        <div class="card inspector">
            <div id={INSPECTOR_ID} class="stack" tabindex="-1">
                if let Some((bytes, caption)) = &props.visiting {
                    <Notice kind="note">
                        <p>{caption}</p>
                        <Button label="Back to the draft" class="small" onclick={on(dispatch, |()| Action::Visit(None))} />
                    </Notice>
                    <PduView {bytes} {options} />
                } else {
                    <PduView
                        bytes={&bytes}
                        {options}
                        head={part_picker(built.parts.len(), *part, dispatch)}
                        findings={built.findings_of(*part)}
                        highlight={props.highlight.clone()}
                        on_cursor={&props.on_cursor}
                        {on_fix}
                        openable=false
                    />
                    <Disclosure label="Edit hex"><HexEditor {bytes} {dispatch} /></Disclosure>
                }
            </div>
        </div>
    }
}

fn part_picker(parts: usize, current: usize, dispatch: &Dispatch) -> Html {
    let picker = match parts {
        0 | 1 => return Html::default(),
        2..=MOST_PART_BUTTONS => (0..parts)
            .map(|part| {
                let onclick = on(dispatch, move |()| Action::ShowPart(part));
                html! { <Button label={format!("Part {}", part + 1)} class="chip" pressed={part == current} {onclick} /> }
            })
            .collect(),
        _ => {
            let option = |part: usize| (part.to_string().into(), format!("{} of {parts}", part + 1).into());
            let options: Vec<(AttrValue, AttrValue)> = (0..parts).map(option).collect();
            let on_change = on(dispatch, |part: String| Action::ShowPart(part.parse().unwrap_or_default()));
            html! { <Select label="Part" value={current.to_string()} {options} {on_change} /> }
        }
    };
    html! { <div class="parts">{picker}</div> }
}

#[derive(Properties, PartialEq)]
struct HexEditorProps {
    bytes: Rc<[u8]>,
    dispatch: Dispatch,
}

#[component]
fn HexEditor(props: &HexEditorProps) -> Html {
    let options = use_options();
    let revealed = use_state_eq(|| false);
    if !*revealed && pdu::secret_range(Pdu::new(&props.bytes)).is_some() {
        return html! {
            <Notice kind="note">
                <p>{"The hex holds a password."}</p>
                <Button label="Show it and edit" class="small" onclick={move |()| revealed.set(true)} />
            </Notice>
        };
    }
    let dispatch = props.dispatch.clone();
    let apply = move |digits: String| {
        let bytes = hex::decode(&digits).map_err(|error| error.to_string())?;
        if bytes.len() > pdu::MAX_PDU_LENGTH {
            return Err(format!(
                "That is {} octets, and a PDU may have {}.",
                bytes.len(),
                pdu::MAX_PDU_LENGTH
            ));
        }
        // The box must not vanish under the hands of someone who types a bind into it.
        if pdu::secret_range(Pdu::new(&bytes)).is_some() {
            revealed.set(true);
        }
        dispatch.dispatch(Action::SetHex(bytes, options.clone()));
        Ok(())
    };
    let value = props.bytes.chunks(16).map(hex::spaced).collect::<Vec<_>>().join("\n");
    html! { <ParsedField label="Hex" kind="textarea" {value} {apply} hint="The form follows. Lengths stay as you type them." /> }
}
