//! The selected PDU: its place among the others, its bytes, and how it differs from a pinned one.

use std::rc::Rc;

use crate::kit::{Button, CopyButton, Disclosure, PduView};
use smpp_workbench::check::Options;
use web_ui_worker::{Detail, Overview, RelatedPdu, Request, Term};
use yew::prelude::*;

use super::Action;

pub const DETAIL_ID: &str = "decode-detail";

pub fn view(detail: &Rc<Detail>, overview: &Overview, options: &Options, send: &Callback<Action>) -> Html {
    let bytes: Rc<[u8]> = detail.bytes.as_slice().into();
    let findings: Rc<[_]> = detail.findings.as_slice().into();
    let mut options = options.clone();
    options.version = overview.version;
    let relation = |related: &RelatedPdu| {
        let index = related.index;
        html! { <Button label={related.label.clone()} class="link" onclick={send.reform(move |()| Action::Ask(Request::SelectIndex(index)))} /> }
    };
    let copied = detail.clone();
    html! {
        <div id={DETAIL_ID} tabindex="-1" class="card stack decode-detail">
            <div class="row">
                <p class="muted small">{&detail.caption}</p>
                if overview.pdu_count > 1 {
                    <Button
                        label={if detail.pinned.is_some() { "Stop comparing" } else { "Compare" }}
                        class="small"
                        onclick={send.reform(|()| Action::Ask(Request::TogglePin))}
                    />
                }
                <CopyButton label="Copy JSON" class="small" text={move |()| copied.json.clone()} />
            </div>
            <div class="row relations">{for detail.related.iter().map(relation)}</div>
            if let Some(pinned) = detail.pinned {
                {comparison(detail, pinned)}
            }
            {terms(&detail.terms)}
            <PduView unknown={detail.unknown.clone()} {bytes} {findings} options={Rc::new(options)} />
        </div>
    }
}

pub fn terms(terms: &[Term]) -> Html {
    html! { <dl class="terms">{for terms.iter().map(|term| html! { <div><dt>{&term.name}</dt><dd dir="auto">{&term.text}</dd></div> })}</dl> }
}

fn comparison(detail: &Detail, pinned: usize) -> Html {
    let heading = |index: usize| html! { <th scope="col">{format!("PDU {}", index + 1)}</th> };
    let side = |side: &Term| html! { <td><span class="mono">{&side.name}</span><span class="hint">{&side.text}</span></td> };
    let table = |differs: bool| {
        let fields = detail.comparison.iter().filter(|field| field.differs == differs);
        html! {
            <table>
                <thead><tr><th scope="col">{if differs { "Differs" } else { "Same" }}</th>{heading(pinned)}{heading(detail.index)}</tr></thead>
                <tbody>
                    {for fields.map(|field| html! { <tr><th scope="row" class="mono">{&field.name}</th>{for field.sides.iter().map(side)}</tr> })}
                </tbody>
            </table>
        }
    };
    let body = match detail.comparison.iter().position(|field| field.differs) {
        _ if pinned == detail.index => html! { "Now choose another PDU in the list." },
        None => html! { "The two PDUs are the same." },
        Some(_) => {
            html! { <>{table(true)}<Disclosure label="What is the same">{table(false)}</Disclosure></> }
        }
    };
    html! { <section class="comparison" aria-label="Comparison">{body}</section> }
}
