//! The Learn tab is a wasm module of its own, fetched on the first visit.

use web_ui_kit::{Button, Notice, browser};
use yew::prelude::*;

#[component]
pub fn LearnTab() -> Html {
    let started = use_state_eq(|| None);
    let setter = started.setter();
    use_effect_with((), move |()| {
        wasm_bindgen_futures::spawn_local(async move {
            setter.set(Some(browser::start_module("web-ui-learn").await));
        });
    });
    let progress = match *started {
        None => html! { <p class="empty">{"Loading the lessons…"}</p> },
        Some(true) => Html::default(),
        Some(false) => html! {
            <Notice kind="error">
                <p>{"The lessons could not load. The server may be out of reach, or hold a newer release than this page."}</p>
                <Button label="Reload" onclick={|()| drop(gloo::utils::window().location().reload())} />
            </Notice>
        },
    };
    html! { <>{progress}<div id="learn-root" /></> }
}
