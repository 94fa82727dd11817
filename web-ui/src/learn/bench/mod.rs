//! A PDU on the bench: its diagram, the chosen field opened up, and its hex dump, all linked.

mod bits;
mod diagram;
mod export;
mod inspector;
mod slide;

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use crate::kit::PduView;
use gloo::events::{EventListener, EventListenerOptions};
use smpp_workbench::Finding;
use smpp_workbench::pdu::{Group, Pdu};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use self::diagram::diagram;
use self::inspector::inspector;
use crate::learn::verdict::options_for;

pub use export::ExportButtons;

/// The three stretches of a PDU.
fn sections(pdu: Pdu) -> impl Iterator<Item = (&'static str, Range<usize>)> {
    let end = pdu.bytes().len();
    let body = pdu.fields().find(|field| field.spec.group != Group::Header).map_or(end, |field| field.offset);
    let tlvs = pdu.fields().find(|field| field.tag.is_some()).map_or(end, |field| field.offset);
    [("header", 0..body), ("body", body..tlvs), ("TLVs", tlvs..end)]
        .into_iter()
        .filter(|(_, range)| !range.is_empty())
}

#[derive(PartialEq, Properties)]
pub struct BenchProps {
    pub bytes: Rc<[u8]>,
    /// The field that is chosen at first.
    #[prop_or_default]
    pub focus: &'static str,
    /// Without it the PDU cannot be changed.
    #[prop_or_default]
    pub on_change: Option<Callback<Rc<[u8]>>>,
    /// Gets the index of the chosen field.
    #[prop_or_default]
    pub on_choose: Callback<usize>,
    /// Keeps the codec's findings back, where they would give an answer away.
    #[prop_or_default]
    pub quiet: bool,
}

#[component]
pub fn Bench(props: &BenchProps) -> Html {
    let pdu = Pdu::new(&props.bytes);
    let choice = use_state_eq(|| pdu.fields().position(|field| field.spec.name == props.focus).unwrap_or(0));
    let pointed = use_state_eq(|| None::<Range<usize>>);
    let node = use_node_ref();
    let options = use_memo(pdu.command_id(), |_| options_for(pdu));

    let last = pdu.fields().count().saturating_sub(1);
    let chosen = (*choice).min(last);
    let latest = use_mut_ref(|| chosen);
    let choose = {
        let (choice, latest, on_choose) = (choice.setter(), latest.clone(), props.on_choose.clone());
        Callback::from(move |index| {
            latest.replace(index);
            choice.set(index);
            on_choose.emit(index);
        })
    };
    use_arrow_keys(node.clone(), latest, last, choose.clone());

    // Pointing in the hex dump only lights a field. A click or Enter chooses it.
    let pointed_field = pointed.as_ref().and_then(|bytes| field_at(pdu, bytes.start));
    let onkeyup =
        choose.filter_reform(move |event: KeyboardEvent| pointed_field.filter(|_| event.key() == "Enter"));
    // A click can arrive before the pointer's move has been drawn, so an octet is asked for its own offset.
    let bytes = props.bytes.clone();
    let onclick = choose.filter_reform(move |event: MouseEvent| match clicked_octet(&event) {
        Some(offset) => field_at(Pdu::new(&bytes), offset),
        None => pointed_field,
    });
    let on_point = use_callback(pointed.setter(), |bytes, pointed| pointed.set(bytes));
    html! {
        <div class={classes!("bench", props.quiet.then_some("quiet"))} ref={node}>
            { diagram(pdu, chosen, pointed_field, &choose) }
            { inspector(&props.bytes, chosen, &choose, props.on_change.clone()) }
            <div class="bench-bytes" onclick={move |event| { onclick.emit(event); }} onkeyup={move |event| { onkeyup.emit(event); }}>
                <PduView
                    bytes={props.bytes.clone()}
                    reveal=true
                    in_wire_order=true
                    options={Some(options)}
                    findings={props.quiet.then(Rc::<[Finding]>::default)}
                    highlight={pdu.fields().nth(chosen).map(|field| field.range())}
                    {on_point}
                />
            </div>
        </div>
    }
}

/// The index of the field that holds an octet.
fn field_at(pdu: Pdu, offset: usize) -> Option<usize> {
    pdu.fields().position(|field| field.range().contains(&offset))
}

fn clicked_octet(event: &MouseEvent) -> Option<usize> {
    let cell = event.target()?.dyn_into::<Element>().ok()?.closest("[role=gridcell]").ok()??;
    cell.get_attribute("data-index")?.parse().ok()
}

/// ← and → step through the fields from anywhere, as a presenter's hand is seldom on the mouse.
#[hook]
fn use_arrow_keys(bench: NodeRef, latest: Rc<RefCell<usize>>, last: usize, choose: Callback<usize>) {
    // Keys can come faster than the page redraws, so they count from the latest choice and not the drawn one.
    use_effect_with(last, move |_| {
        let options = EventListenerOptions::enable_prevent_default();
        let listener =
            EventListener::new_with_options(&gloo::utils::document(), "keydown", options, move |event| {
                let Some(event) = event.dyn_ref::<KeyboardEvent>() else { return };
                let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
                let is = |selector| {
                    target.as_ref().is_some_and(|target| target.matches(selector).unwrap_or(false))
                };
                // A menu is not exempt: it would take → for "the next command". ↑ and ↓ still work it.
                let taken =
                    event.default_prevented() || event.alt_key() || event.meta_key() || is("input, textarea");
                let on_show =
                    bench.cast::<HtmlElement>().is_some_and(|bench| bench.offset_parent().is_some());
                let chosen = latest.borrow().min(last);
                let index = match event.key().as_str() {
                    _ if taken || !on_show => return,
                    "ArrowLeft" => chosen.saturating_sub(1),
                    "ArrowRight" => (chosen + 1).min(last),
                    "Home" if is("[role=slider]") => 0,
                    "End" if is("[role=slider]") => last,
                    _ => return,
                };
                event.prevent_default();
                choose.emit(index);
            });
        move || drop(listener)
    });
}
