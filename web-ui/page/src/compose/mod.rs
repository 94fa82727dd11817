//! The Compose tab.

use yew::prelude::*;

use crate::connection::{Messages, Traffic};

#[component]
pub fn ComposeTab() -> Html {
    html! {
        <div class="columns">
            <Messages /> <Traffic on_open={|_| ()} />
        </div>
    }
}
