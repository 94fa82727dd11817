//! Help: the page's words, and the manual from docs/. web-ui/manual renders that when the site is built.

use gloo::utils::{document, window};
use js_sys::Reflect;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{Element, HtmlDialogElement, Response};
use yew::prelude::*;

use crate::kit::browser::asset_url;
use crate::kit::{Button, Notice, words};

/// Stands before each heading's id in the rendered manual.
const HEADING_ID_PREFIX: &str = "manual-";

/// The pages that concern this application, by title and file. Their links lead to the others.
const CONTENTS: [(&str, &str); 11] = [
    ("Overview", ""),
    ("Sending", "sending.md"),
    ("Composing", "composing.md"),
    ("Decoding", "decoding.md"),
    ("Errors", "errors.md"),
    ("Garbled text", "garbled.md"),
    ("Training", "training.md"),
    ("Receipts", "receipts.md"),
    ("Profiles", "profiles.md"),
    ("Finding codes", "findings.md"),
    ("Bridge", "bridge.md"),
];

#[component]
pub fn Help() -> Html {
    let is_open = use_state_eq(|| false);
    let dialog = use_node_ref();
    use_effect_with(*is_open, {
        let dialog = dialog.clone();
        move |_| dialog.cast::<HtmlDialogElement>().into_iter().for_each(|dialog| drop(dialog.show_modal()))
    });
    // Closing it through the browser gives the focus back.
    let close = {
        let dialog = dialog.clone();
        Callback::from(move |()| {
            dialog.cast::<HtmlDialogElement>().into_iter().for_each(|dialog| dialog.close())
        })
    };
    let (open, closed) = (is_open.setter(), is_open.setter());
    html! {
        <>
            <Button label="Help" class="link" onclick={move |()| open.set(true)} />
            if *is_open {
                <dialog ref={dialog} class="help" aria-label="Help" onclose={move |_| closed.set(false)}>
                    <Pages {close} />
                </dialog>
            }
        </>
    }
}

#[derive(Properties, PartialEq)]
struct PagesProps {
    close: Callback<()>,
}

#[component]
fn Pages(props: &PagesProps) -> Html {
    // A file and the id of a heading in it.
    let place = use_state_eq(|| (String::new(), String::new()));
    let (file, heading) = (*place).clone();
    let chip = |(label, target): (&'static str, &'static str)| {
        let place = place.setter();
        html! { <Button {label} class="chip" pressed={file == target} onclick={move |()| place.set((target.into(), String::new()))} /> }
    };
    let follow_link = {
        let place = place.clone();
        move |event: MouseEvent| {
            let link = event.target_unchecked_into::<Element>().closest("[data-to]").ok().flatten();
            let Some(to) = link.and_then(|link| link.get_attribute("data-to")) else { return };
            let (file, heading) = to.split_once('#').unwrap_or((&to, ""));
            place.set((if file.is_empty() { &place.0 } else { file }.into(), heading.into()));
        }
    };
    html! {
        <>
            <div class="row help-head">
                <nav class="row" aria-label="Pages of the manual">{for CONTENTS.map(chip)}</nav>
                <Button label="Close" class="small" onclick={&props.close} />
            </div>
            {for [html! {
                <article key={file.clone()} class="manual scroll" tabindex="0" onclick={follow_link}>
                    if file.is_empty() { {overview()} } else { <ManualPage file={file.clone()} {heading} /> }
                </article>
            }]}
        </>
    }
}

fn overview() -> Html {
    let row = |word: &words::Word| html! { <tr><th scope="row">{word.name}</th><td>{word.meaning}</td></tr> };
    html! {
        <>
            <h2>{"Overview"}</h2>
            <p>{words::PURPOSE}{" To try it, press Send in Compose: the practice SMSC sends no real SMS."}</p>
            <table><tbody>{for words::ALL.iter().map(row)}</tbody></table>
        </>
    }
}

#[derive(Properties, PartialEq)]
struct ManualPageProps {
    file: String,
    heading: String,
}

#[component]
fn ManualPage(props: &ManualPageProps) -> Html {
    // `Some(None)` if it failed.
    let rendered = use_state_eq(|| None::<Option<AttrValue>>);
    let setter = rendered.setter();
    use_effect_with(props.file.clone(), move |file| {
        let file = JsValue::from(file);
        spawn_local(async move { setter.set(Some(fetch_page(&file).await)) });
    });
    use_effect_with((props.heading.clone(), rendered.is_some()), |(heading, _)| {
        if let Some(heading) = document().get_element_by_id(&[HEADING_ID_PREFIX, heading].concat()) {
            heading.scroll_into_view();
        }
    });
    match (*rendered).clone() {
        None => html! { <p class="muted">{"Loading…"}</p> },
        Some(Some(html)) => Html::from_html_unchecked(html),
        Some(None) => html! {
            <Notice kind="error"><p>{"This page of the manual could not load. Check the connection, then open it again."}</p></Notice>
        },
    }
}

async fn fetch_page(file: &JsValue) -> Option<AttrValue> {
    let fetched = window().fetch_with_str(&asset_url("manual.json"));
    let response: Response = JsFuture::from(fetched).await.ok()?.unchecked_into();
    let pages = JsFuture::from(response.json().ok()?).await.ok()?;
    Some(Reflect::get(&pages, file).ok()?.as_string()?.into())
}
