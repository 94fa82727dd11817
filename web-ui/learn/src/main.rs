//! The Learn tab. It is a wasm module of its own, so that it costs the first load nothing.
//!
//! `view` and `bench` draw; the other modules hold the data and the logic, and are tested natively.

mod bench;
mod faults;
mod lab;
mod lessons;
mod reference;
mod route;
mod sample;
mod verdict;
mod view;

use yew::prelude::*;

/// Far more than the roots and portals that the page ever makes.
const PAGES_ROOT_IDS: usize = 256;

#[component]
fn Nothing() -> Html {
    Html::default()
}

/// Yew routes an event by a root's id, and each wasm module counts its roots from 1. Under the page's id,
/// a click in Learn would also run whichever of the page's listeners has the same number: Bind, or Send.
fn skip_the_pages_root_ids() {
    let Ok(detached) = gloo::utils::document().create_element("div") else { return };
    for _ in 0..PAGES_ROOT_IDS {
        yew::Renderer::<Nothing>::with_root(detached.clone()).render().destroy();
    }
}

fn main() {
    web_ui_kit::browser::report_panics();
    skip_the_pages_root_ids();
    if let Some(root) = gloo::utils::document().get_element_by_id("learn-root") {
        yew::Renderer::<view::App>::with_root(root).render();
    }
}
