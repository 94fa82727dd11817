//! Parts of the page whose code a release fetches on first use.
//!
//! scripts/lib/split-wasm.js moves whatever is reached only through `split_point` into a second file.
//! A build that was not split has all of its code from the start.

use std::rc::Rc;

use yew::prelude::*;

use crate::Notice;
use crate::browser::{has_deferred_code, load_deferred_code};

/// Draws `view` once its code is there.
pub fn deferred(view: impl Fn() -> Html + 'static) -> Html {
    html! { <Deferred view={Rc::new(view) as Rc<dyn View>} /> }
}

trait View {
    /// The build finds this by its name. It is called through a vtable, whose slot the second file fills.
    fn split_point(&self) -> Html;
}

impl<F: Fn() -> Html> View for F {
    fn split_point(&self) -> Html {
        self()
    }
}

#[derive(Properties)]
struct DeferredProps {
    view: Rc<dyn View>,
}

impl PartialEq for DeferredProps {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.view, &other.view)
    }
}

#[component]
fn Deferred(props: &DeferredProps) -> Html {
    let loaded = use_state_eq(|| has_deferred_code().then_some(true));
    let setter = loaded.setter();
    use_effect_with((), move |()| {
        wasm_bindgen_futures::spawn_local(async move { setter.set(Some(load_deferred_code().await)) });
    });
    match *loaded {
        Some(true) => props.view.split_point(),
        Some(false) => html! {
            <Notice kind="error">
                <p>{"This part could not load. The server may be out of reach, or hold a newer release. Reload the page."}</p>
            </Notice>
        },
        None => html! { <p class="empty">{"Loading…"}</p> },
    }
}
