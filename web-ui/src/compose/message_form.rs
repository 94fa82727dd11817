//! From, To and Message, each with what becomes of it.

use std::ops::Range;
use std::rc::Rc;

use crate::kit::browser::focus;
use crate::kit::{FindingList, TextField, use_profiles};
use smpp_workbench::Finding;
use smpp_workbench::pdu::key;
use smpp_workbench::text::Class;
use yew::prelude::*;

use super::WorkProps;
use super::all_fields::overrides;
use super::costs::Costs;
use super::counter::counter;
use super::intended::intended;
use super::message_box::{MESSAGE_ID, MessageBox};
use super::phone::Phone;
use super::state::{Action, use_on};

const FROM: &[&str] = &[key::SOURCE_ADDR.name(), key::SOURCE_ADDR_TON.name(), key::SOURCE_ADDR_NPI.name()];
const TO: &[&str] = &[key::DESTINATION_ADDR.name(), key::DEST_ADDR_TON.name(), key::DEST_ADDR_NPI.name()];
const MESSAGE: &[&str] =
    &[key::SHORT_MESSAGE.name(), key::MESSAGE_PAYLOAD.name(), key::SM_LENGTH.name(), key::DATA_CODING.name()];

#[derive(Properties, PartialEq)]
pub struct MessageFormProps {
    pub(super) of: WorkProps,
    pub lit: Option<Range<usize>>,
    pub on_point: Callback<Option<usize>>,
}

#[component]
pub fn MessageForm(props: &MessageFormProps) -> Html {
    let WorkProps { work, built, dispatch, .. } = &props.of;
    let profile = use_profiles().current;
    let on_from = use_on(dispatch, |typed| Action::edit(move |draft| draft.from = typed));
    let on_to = use_on(dispatch, |typed| Action::edit(move |draft| draft.to = typed));
    let on_text = use_on(dispatch, |typed| Action::edit(move |draft| draft.text = typed));
    let on_fix = use_on(dispatch, Action::Fix);
    let on_replace = use_on(dispatch, |text| {
        focus(MESSAGE_ID);
        Action::ReplaceText(text)
    });
    let on_intended = use_on(dispatch, |text| {
        focus(MESSAGE_ID);
        Action::UseIntended(text)
    });
    let (draft, Some(composed)) = (&work.draft, &built.composed) else { return Html::default() };

    let about = |fields: &[&str]| -> Rc<[Finding]> {
        let is_about =
            |finding: &&Finding| finding.field.as_deref().is_some_and(|field| fields.contains(&field));
        built.findings.iter().filter(is_about).cloned().collect()
    };
    let list = |findings: Rc<[Finding]>| {
        html! { <FindingList {findings} on_fix={on_fix.clone()} /> }
    };
    let address = |label: &'static str, typed: &str, hint: &str, fields, on_input: Callback<String>| {
        let invalid = about(fields).iter().any(Finding::is_error);
        html! { <TextField {label} value={typed.to_owned()} hint={hint.to_owned()} {invalid} {on_input} /> }
    };

    let text = AttrValue::from(draft.text.clone());
    let findings = about(MESSAGE);
    let segments = composed.count.iter().flat_map(|count| &count.segments);
    html! {
        <>
            <div class="addresses">
                {address("From", &draft.from, &composed.from.hint, FROM, on_from)}
                {address("To", &draft.to, &composed.to.hint, TO, on_to)}
                {list(about(&[FROM, TO].concat()))}
            </div>
            <MessageBox
                text={&text}
                explanation={&built.explanation}
                boundaries={segments.skip(1).map(|segment| segment.range.start).collect::<Vec<_>>()}
                lit={props.lit.clone()}
                invalid={findings.iter().any(Finding::is_error)}
                on_input={on_text}
                on_point={&props.on_point}
            />
            {counter(composed.count.as_ref())}
            <div id="short_message-notes" class="stack">
                {list(findings.clone())}
                {intended(&findings, &text, &on_intended)}
                <Costs {text} options={draft.options} explanation={&built.explanation} {on_replace} />
            </div>
            <Phone {built} alphabet={draft.options.default_alphabet} flash={draft.options.class == Some(Class::Flash)} />
            {overrides(draft, &profile, dispatch)}
        </>
    }
}
