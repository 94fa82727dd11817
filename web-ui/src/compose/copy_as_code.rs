//! The request as a program for the library that the user chooses. It is seldom needed, so the worker writes it.

use wasm_bindgen::JsValue;
use web_ui_worker::{CodeRequest, Reply, Request};
use workbench::snippets::Library;
use yew::prelude::*;

use super::WorkProps;
use crate::kit::worker::{NOT_LOADED, Worker};
use crate::kit::{CopyButton, Disclosure, Notice, Select, use_options, use_unapplied};

/// More lines than this are copied but not drawn, since they are drawn again at each key.
const SHOWN_LINES: usize = 120;

pub(super) fn copy_as_code(props: &WorkProps) -> Html {
    html! { <Disclosure label="Copy as code"><Code ..props.clone() /></Disclosure> }
}

#[component]
fn Code(props: &WorkProps) -> Html {
    let options = use_options();
    let unapplied = use_unapplied();
    let chosen = use_state_eq(|| Library::Smpplib);
    let library = *chosen;
    let on_change = move |name: String| {
        chosen.set(Library::ALL.into_iter().find(|library| library.name() == name).unwrap_or(library));
    };
    let choice = |library: Library| {
        (library.name().into(), format!("{} ({})", library.name(), library.language()).into())
    };

    // Each reply has its request's number, so that no code is offered for an earlier state of the form.
    let reply = use_state(|| None);
    let set_reply = reply.setter();
    let worker = use_memo((), |()| Worker::start(Callback::from(move |reply| set_reply.set(Some(reply)))));
    let requests_made = use_mut_ref(|| 0);
    let latest = *use_memo((library, props.built.clone(), options.clone()), |_| {
        *requests_made.borrow_mut() += 1;
        let number = *requests_made.borrow();
        let request = CodeRequest {
            number,
            library: library.name().into(),
            parts: props.built.parts.iter().map(|part| part.to_vec()).collect(),
            draft: props.built.composed.is_some().then(|| props.work.draft.clone()),
            version: options.version,
            default_alphabet: options.default_alphabet,
        };
        worker
            .iter()
            .for_each(|worker| worker.ask(&Request::WriteCode(Box::new(request.clone())), &JsValue::NULL));
        number
    });
    let (written, is_current) = match (&unapplied.reason, &*reply) {
        (Some(reason), _) => (Err(reason.to_string()), true),
        (_, Some(Reply::Code { number, code, difference })) => {
            (Ok((code.clone(), difference.clone())), *number == latest)
        }
        (_, Some(Reply::Failed(reason))) => (Err(reason.clone()), true),
        _ if worker.is_none() => (Err(NOT_LOADED.into()), true),
        _ => (Ok((String::new(), None)), false),
    };
    let (button, result) = match written {
        Ok((code, _)) if code.is_empty() => (Html::default(), html! { <p class="muted">{"Loading…"}</p> }),
        Ok((code, difference)) => {
            let mut shown: String = code.split_inclusive('\n').take(SHOWN_LINES).collect();
            if shown.len() < code.len() {
                shown += "… Copy code takes the rest too.";
            }
            let result = html! {
                <>
                    if let Some(difference) = difference {
                        <Notice kind="note"><p>{difference}</p></Notice>
                    }
                    <pre class="code" role="region" aria-label="Code" tabindex="0">{shown}</pre>
                </>
            };
            (
                html! { if is_current { <CopyButton label="Copy code" text={move |()| code.clone()} /> } },
                result,
            )
        }
        Err(reason) => (Html::default(), html! { <Notice kind="warning"><p>{reason}</p></Notice> }),
    };
    html! {
        <>
            <div class="row bottom">
                <Select label="Library" value={library.name()} options={Vec::from(Library::ALL.map(choice))} {on_change} />
                {button}
            </div>
            {result}
        </>
    }
}
