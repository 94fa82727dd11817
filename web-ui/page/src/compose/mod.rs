//! The Compose tab.

use yew::prelude::*;

#[component]
pub fn ComposeTab() -> Html {
    html! {
        <div class="columns">
            // SLOT connection: <Messages /> <Traffic on_open={|_| ()} />
        </div>
    }
}
