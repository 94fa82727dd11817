//! The controls in the page's header: SMSC, credentials, the session's state, and Bind.

use web_ui_kit::Select;
use yew::prelude::*;

use super::field;
use crate::connection::engine::Engine;
use crate::connection::handle::use_connection;
use crate::connection::target;

#[component]
pub fn HeaderControls() -> Html {
    let connection = use_connection();
    let engine = connection.engine();
    let status = engine.client.status();
    let (is_idle, is_bound) = (status.is_idle(), status.is_bound());

    let on_change = connection.action(|engine, target: String| engine.choose(&target));
    let on_system_id = connection.action(|engine, text| engine.form.system_id = text);
    let on_password = connection.action(|engine, text| engine.form.password = text);
    let on_options = connection.action(|engine, _| engine.options_open = !engine.options_open);
    let onsubmit = connection.action(move |engine, event: SubmitEvent| {
        event.prevent_default();
        if is_idle { engine.bind() } else { engine.unbind() }
    });

    let (tone, sign) = match () {
        () if is_bound => ("ok", "sign-on"),
        () if !is_idle => ("warn", "sign-busy"),
        () => ("", "sign-off"),
    };
    let reach = if engine.is_practice() { "no real SMS is sent" } else { "real SMS may be sent" };
    html! {
        <form class="row account" {onsubmit}>
            <fieldset class="row" disabled={!is_idle}>
                <Select label="SMSC" value={engine.form.target.clone()} options={targets(&engine)} {on_change} />
                if !is_bound {
                    {field("System ID", "text", &engine.form.system_id, "", on_system_id)}
                    {field("Password", "password", &engine.form.password, "", on_password)}
                }
            </fieldset>
            <button type="button" class="toggle" aria-expanded={engine.options_open.to_string()} onclick={on_options}>
                {"Options"}
            </button>
            <span role="status" aria-label="Session" class={classes!("pill", tone, sign)}>
                {format!("{status} · {reach}")}
            </span>
            // One button for both, so that the keyboard's focus stays on it.
            <button type="submit" class={is_idle.then_some("primary")}>{if is_idle { "Bind" } else { "Unbind" }}</button>
        </form>
    }
}

fn targets(engine: &Engine) -> Vec<(AttrValue, AttrValue)> {
    let mut keys = engine.bridge.keys();
    // A saved connection may name a target that the bridge no longer lists.
    if !keys.contains(&engine.form.target) {
        keys.push(engine.form.target.clone());
    }
    keys.into_iter().map(|key| (key.clone().into(), target::label(&key).into())).collect()
}
