//! One PDU as a hex dump, a field table and findings, each of which lights the others.

mod field_table;
mod hex_dump;
mod model;
mod readings;

use std::ops::Range;
use std::rc::Rc;

use smpp_workbench::check::{self, Options};
use smpp_workbench::finding::Fix;
use smpp_workbench::pdu::{self, Pdu, command};
use smpp_workbench::{Finding, Severity, hex};
use wasm_bindgen::JsCast;
use web_sys::Element;
use workbench::explain;
use yew::prelude::*;

use self::field_table::FieldTable;
use self::hex_dump::HexDump;
use self::model::{Model, span};
use self::readings::Readings;
use crate::kit::link::Link;
use crate::kit::{
    Button, CopyButton, FindingList, OpenInComposer, use_options, use_shown, use_stable_callback,
};

#[derive(Properties, PartialEq)]
pub struct PduViewProps {
    pub bytes: Rc<[u8]>,
    /// Stands beside the command's name.
    #[prop_or_default]
    pub head: Html,
    /// In place of the view's own check.
    #[prop_or_default]
    pub findings: Option<Rc<[Finding]>>,
    /// The fields that the PDU's source does not give.
    #[prop_or_default]
    pub unknown: Vec<String>,
    /// In place of the shell's.
    #[prop_or_default]
    pub options: Option<Rc<Options>>,
    /// Shows a password from the start, as lessons do with their made-up ones.
    #[prop_or_default]
    pub reveal: bool,
    /// What is lit while the user points at nothing here.
    #[prop_or_default]
    pub highlight: Option<Range<usize>>,
    /// Gets the bytes of the field or finding that the user points at.
    #[prop_or_default]
    pub on_point: Callback<Option<Range<usize>>>,
    /// Gets the one byte that the user points at.
    #[prop_or_default]
    pub on_cursor: Callback<Option<usize>>,
    #[prop_or_default]
    pub on_fix: Option<Callback<Fix>>,
    /// Whether the PDU comes from elsewhere, so that it is worth showing its text and offering to open it.
    #[prop_or(true)]
    pub openable: bool,
    /// For teaching the layout: neither the text nor the main fields are brought to the front.
    #[prop_or_default]
    pub in_wire_order: bool,
}

#[derive(Clone, PartialEq)]
enum Pointed {
    Byte(usize),
    Field(Range<usize>),
    Finding(Range<usize>),
}

impl Pointed {
    fn bytes(&self, model: &Model) -> Option<Range<usize>> {
        match self {
            Self::Byte(offset) => model.rows.get(model.row_at(*offset)?).map(span),
            Self::Field(bytes) | Self::Finding(bytes) => Some(bytes.clone()),
        }
    }

    fn byte(&self) -> Option<usize> {
        if let Self::Byte(offset) = self { Some(*offset) } else { None }
    }
}

#[component]
pub fn PduView(props: &PduViewProps) -> Html {
    let shell_options = use_options();
    let OpenInComposer(open_in_composer) = use_context().unwrap_or_default();
    let options = props.options.clone().unwrap_or(shell_options);
    // Revealing one PDU's password does not reveal the next one's.
    let revealed_bytes = use_state_eq(|| None::<Rc<[u8]>>);
    let revealed = props.reveal || revealed_bytes.as_ref() == Some(&props.bytes);
    let model = use_memo(
        (props.bytes.clone(), props.findings.clone(), options.clone(), revealed, props.unknown.clone()),
        |(bytes, findings, options, revealed, unknown)| {
            let pdu = Pdu::new(bytes);
            let masked = pdu::secret_range(pdu).filter(|_| !revealed).unwrap_or_default();
            let mut rows = explain::rows(pdu, options);
            explain::mark_unknown(&mut rows, unknown);
            Model {
                bytes: if masked.is_empty() { bytes.clone() } else { pdu::masked(pdu).into() },
                rows,
                findings: findings.clone().unwrap_or_else(|| check::check(pdu, options).into()),
                masked,
            }
        },
    );

    let pointed = use_state_eq(|| None::<Pointed>);
    let lit = pointed.as_ref().and_then(|pointed| pointed.bytes(&model));
    let cursor = pointed.as_ref().and_then(Pointed::byte);
    let last_told = use_mut_ref(|| (None, None));
    use_effect_with((lit.clone(), cursor), {
        let (on_point, on_cursor) = (props.on_point.clone(), props.on_cursor.clone());
        move |now| {
            let before = last_told.replace(now.clone());
            if before.0 != now.0 {
                on_point.emit(now.0.clone());
            }
            if before.1 != now.1 {
                on_cursor.emit(now.1);
            }
        }
    });
    let shown_bytes = model.bytes.clone();
    let hex_to_copy = use_stable_callback(Callback::from(move |()| hex::encode(&shown_bytes)));
    let on_finding =
        use_callback(pointed.setter(), |bytes: Option<_>, pointed| pointed.set(bytes.map(Pointed::Finding)));
    // The fixed names must each belong to one element, whatever other tabs hold.
    if !use_shown() {
        return Html::default();
    }

    let lit = lit.or_else(|| props.highlight.clone());
    let setter = pointed.setter();
    let point = Callback::from(move |pointed| setter.set(pointed));
    let pdu = Pdu::new(&props.bytes);
    let bytes = props.bytes.clone();
    let reveal = {
        let bytes = bytes.clone();
        move |()| revealed_bytes.set((!revealed).then(|| bytes.clone()))
    };
    let open = {
        let bytes = bytes.clone();
        move |()| open_in_composer.emit(crate::kit::ToCompose::Pdu(bytes.to_vec()))
    };

    let readings =
        |here: bool| html! { if here && props.openable { <Readings bytes={&bytes} options={&options} /> } };
    let (readings_first, readings_last) = (readings(!props.in_wire_order), readings(props.in_wire_order));

    html! {
        <div class="pdu-view">
            <div class="pdu-head row">
                if !bytes.is_empty() {
                    <span class="mono">{command::name(pdu.command_id())}</span>
                }
                {props.head.clone()}
                <span class="muted small push">{verdict(&model, &options)}</span>
                if !props.reveal && pdu::secret_range(pdu).is_some() {
                    <Button label={if revealed { "Mask" } else { "Reveal" }} onclick={reveal} />
                }
                if !bytes.is_empty() {
                    <CopyButton label="Copy hex" text={hex_to_copy} />
                }
            </div>
            {readings_first}
            <div class="pdu-body">
                <div class="pdu-bytes">
                    <HexDump model={&model} lit={lit.clone()} {cursor} on_cursor={point.reform(|at: Option<_>| at.map(Pointed::Byte))} />
                    <div class="pdu-notes">
                        <p class="pdu-readout hint" aria-live="polite">{cursor.map(|offset| readout(&model, offset))}</p>
                        <section aria-label="Findings">
                            if model.findings.is_empty() {
                                <p class="hint">{"No findings"}</p>
                            }
                            <FindingList
                                findings={&model.findings}
                                on_fix={props.on_fix.clone()}
                                on_point={on_finding}
                            />
                        </section>
                    </div>
                </div>
                <FieldTable
                    model={&model}
                    in_wire_order={props.in_wire_order}
                    {lit}
                    follow={!matches!(*pointed, Some(Pointed::Field(_)))}
                    on_point={point.reform(|bytes: Option<_>| bytes.map(Pointed::Field))}
                />
            </div>
            {readings_last}
            if props.openable {
                <div class="row">
                    <Button label="Open in composer" class="small" onclick={open} />
                    <CopyButton label="Copy link" class="small" text={move |()| Link::Pdu(bytes.to_vec()).url()} />
                </div>
            }
        </div>
    }
}

fn verdict(model: &Model, options: &Options) -> String {
    let count = |severity| model.findings.iter().filter(|finding| finding.severity == severity).count();
    let plural = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let state = match (count(Severity::Error), count(Severity::Warning)) {
        _ if model.bytes.is_empty() => return "Nothing can be built yet".to_owned(),
        (0, 0) => ["valid for SMPP ", options.version.name()].concat(),
        (0, warnings) => plural(warnings, "warning"),
        (errors, _) => plural(errors, "error"),
    };
    format!("{} · {state}", plural(model.bytes.len(), "octet"))
}

/// Names the field of a byte, for those who cannot see its row light up.
fn readout(model: &Model, offset: usize) -> String {
    match model.row_at(offset).and_then(|row| model.rows.get(row)) {
        Some(row) => format!("Offset {offset} · {}: {}", row.name, row.meaning),
        None => format!("Offset {offset}"),
    }
}

/// The `data-index` of the element that an event came from, or of the nearest one around it.
fn pointed_index(event: &Event) -> Option<usize> {
    let element = event.target()?.dyn_into::<Element>().ok()?.closest("[data-index]").ok()??;
    element.get_attribute("data-index")?.parse().ok()
}

/// Scrolls a box, and never the page, by as little as shows these pixels of its content.
fn scroll_to_show(scroller: &Element, pixels: Range<i32>) {
    let top = scroller.scroll_top();
    let wanted = top.max(pixels.end - scroller.client_height()).min(pixels.start);
    if wanted != top {
        scroller.set_scroll_top(wanted);
    }
}
