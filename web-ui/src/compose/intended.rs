//! What a garbled text was meant to be, and the offer to use that.

use smpp_workbench::Finding;
use yew::prelude::*;

use crate::kit::{Button, Notice};

/// `on_use` gets the whole new text.
pub fn intended(findings: &[Finding], typed: &str, on_use: &Callback<String>) -> Html {
    // A finding with a fix has a button already.
    let texts = findings.iter().filter(|finding| finding.fix.is_none());
    let Some(text) = texts.filter_map(|finding| finding.intended.clone()).find(|text| text != typed) else {
        return Html::default();
    };
    html! {
        <Notice kind="note">
            <p>{"Meant: "}<bdi>{text.clone()}</bdi></p>
            <Button label="Use this text" onclick={on_use.reform(move |()| text.clone())} />
        </Notice>
    }
}
