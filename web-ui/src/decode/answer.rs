//! One cause: what went wrong, how sure that is, who fixes it, and the ways on from there.

use smpp_workbench::Severity;
use web_ui_worker::{Answer, Term};
use yew::prelude::*;

use super::Action;
use crate::kit::{Button, CopyButton, ToCompose};

pub const ANSWER_ID: &str = "decode-answer";

/// `show` lists all the PDUs that the cause concerns, and takes the place of the button for one.
pub fn view(answer: &Answer, severity: Severity, show: Option<Html>, send: &Callback<Action>) -> Html {
    let (reply, corrected, intended) =
        (answer.reply.clone(), answer.corrected.clone(), answer.intended.clone());
    let can_compose = corrected.is_some() || intended.is_some();
    let compose = send.reform(move |()| {
        let text = || ToCompose::Text(intended.clone().unwrap_or_default());
        Action::Compose(corrected.clone().map_or_else(text, ToCompose::Pdu))
    });
    let show_bytes = || {
        let index = answer.pdu?;
        Some(
            html! { <Button label="Show the bytes" onclick={send.reform(move |()| Action::ShowBytes(index))} /> },
        )
    };
    let text = |text: &Term| html! { <div><dt>{&text.name}</dt><dd dir="auto">{&text.text}</dd></div> };
    let step = |step: &Term| html! { <p><b>{&step.name}</b>{" "}{&step.text}</p> };
    html! {
        <div id={ANSWER_ID} tabindex="-1" class={classes!("answer", severity.name())}>
            <p class="muted small">{&answer.caption}</p>
            <h2>{&answer.sentence}</h2>
            if !answer.texts.is_empty() {
                <dl>{for answer.texts.iter().map(text)}</dl>
            }
            {for answer.steps.iter().map(step)}
            <div class="row">
                <CopyButton label="Copy a reply" class="primary" text={move |()| reply.clone()} />
                if can_compose {
                    <Button label="Send it the right way" onclick={compose} />
                }
                {show.or_else(show_bytes).unwrap_or_default()}
            </div>
        </div>
    }
}
