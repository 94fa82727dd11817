//! The practice SMSC's switches and its phone.

use std::rc::Rc;

use workbench::practice::{Choice, SWITCHES, Sms, Switch, Switches};
use yew::prelude::*;

use crate::kit::{Button, Select, TextField, ignore_held_enter};

#[derive(PartialEq, Properties)]
pub struct SwitchBoardProps {
    pub switches: Switches,
    pub on_change: Callback<Switches>,
}

#[component]
pub fn SwitchBoard(props: &SwitchBoardProps) -> Html {
    let switches = props.switches;
    let select = |switch: &'static Switch| {
        let chosen = switch.choices.iter().find(|choice| switches.has(choice.setting));
        let number = chosen.and_then(Choice::number);
        let hint = number.map(|number| ["For one message alone, use ", &number].concat()).unwrap_or_default();
        let options: Vec<_> =
            switch.choices.iter().map(|choice| (choice.label.into(), choice.label.into())).collect();
        let on_change = props.on_change.reform(move |label: String| {
            let choice = switch.choices.iter().find(|choice| choice.label == label);
            choice.map_or(switches, |choice| switches.with(choice.setting))
        });
        html! { <Select label={switch.label} value={chosen.map_or("", |choice| choice.label)} {options} {hint} {on_change} /> }
    };
    html! { <div class="form-grid">{ for SWITCHES.iter().map(select) }</div> }
}

#[derive(PartialEq, Properties)]
pub struct PhoneProps {
    pub texts: Rc<[Sms]>,
    /// Gets the id of the text that is answered, and the answer.
    pub on_reply: Callback<(u64, String)>,
}

#[component]
pub fn Phone(props: &PhoneProps) -> Html {
    let draft = use_state_eq(String::new);
    let latest = props.texts.iter().rfind(|sms| !sms.outgoing).map(|sms| sms.id);
    let problem = latest.and_then(|_| Sms::check_reply(&draft).err()).map(|error| error.to_string());
    let ready = latest.filter(|_| !draft.is_empty() && problem.is_none());
    let (on_reply, text, setter) = (props.on_reply.clone(), (*draft).clone(), draft.setter());
    let reply = Callback::from(move |()| {
        if let Some(id) = ready {
            on_reply.emit((id, text.clone()));
            setter.set(String::new());
        }
    });
    let onsubmit = reply.reform(|event: SubmitEvent| event.prevent_default());
    let setter = draft.setter();
    html! {
        <section class="phone" aria-label="Phone">
            // The screen lays out bottom up, which keeps the newest text in view.
            <div class="phone-screen" role="log" aria-label="Texts on the phone" tabindex="0">
                <div>{ for props.texts.iter().map(bubble) }</div>
                <p class="muted" hidden={latest.is_some()}>{"Nothing has arrived on the phone yet."}</p>
            </div>
            <form {onsubmit} onkeydown={ignore_held_enter}>
                <TextField label="Your answer" value={(*draft).clone()} on_input={move |text| setter.set(text)}
                    invalid={problem.is_some()} hint={problem.unwrap_or_default()} />
                <Button label="Reply" once=true onclick={reply} disabled={ready.is_none()} />
            </form>
        </section>
    }
}

fn bubble(sms: &Sms) -> Html {
    html! {
        <p class={classes!("phone-text", sms.outgoing.then_some("outgoing"))}>
            <small>{ [&sms.from, " → ", &sms.to].concat() }</small>
            <span dir="auto">{ &sms.text }</span>
        </p>
    }
}
