//! The Decode tab. It sends the input to the worker and shows what comes back.

mod answer;
mod custom_tlvs;
mod detail;
mod input;
mod list;
mod summary;

use std::rc::Rc;

use crate::kit::browser::{bring_into_view, copy_then, download, focus};
use crate::kit::{OpenInComposer, use_options, use_shown};
use gloo::timers::callback::Timeout;
use smpp_workbench::check::Options;
use smpp_workbench::pdu::Version;
use wasm_bindgen::JsValue;
use web_ui_worker::{Detail, List, Overview, Reply, ReportPurpose, Request, Settings};
use yew::prelude::*;

use crate::kit::worker::{self, Worker};
pub use custom_tlvs::CustomTlvEditor;

/// Typing is left to settle for this long.
const TYPING_PAUSE_MS: u32 = 150;

#[component]
pub fn DecodeTab() -> Html {
    let options = use_options();
    let shown = use_shown();
    let composer: OpenInComposer = use_context().unwrap_or_default();
    html! { <Decoder {options} {shown} {composer} /> }
}

#[derive(Properties, PartialEq)]
struct DecoderProps {
    options: Rc<Options>,
    shown: bool,
    composer: OpenInComposer,
}

enum Action {
    /// The text in the field has changed.
    Type,
    /// Reads a file or a string. One that the field does not show has a name.
    Open(JsValue, Option<String>),
    /// Also cancels.
    Clear,
    SetVersion(String),
    /// The text in the filter has changed.
    Filter(String),
    /// Filters the list, and takes the user to it.
    Show(String),
    /// Gives the statement with this index the answer's card.
    Explain(usize),
    /// Selects the PDU with this index, and takes the user to it.
    ShowBytes(usize),
    Compose(crate::kit::ToCompose),
    /// Passes a request on to the worker.
    Ask(Request),
    ShowDiagram(bool),
    MaskNumbers(bool),
    MaskText(bool),
    Report(ReportPurpose),
    Copied(bool),
    Reply(Box<Reply>),
}

/// What the worker made of the input.
struct Decoded {
    overview: Box<Overview>,
    /// The index of the statement that the user asked about.
    explained: Option<usize>,
    list: Rc<List>,
    detail: Option<Rc<Detail>>,
}

#[derive(Default)]
struct Decoder {
    worker: Option<Worker>,
    field: NodeRef,
    input: Option<JsValue>,
    name: Option<String>,
    /// Set while the worker reads.
    percent: Option<u8>,
    failure: Option<String>,
    decoded: Option<Decoded>,
    version: Option<Version>,
    query: String,
    diagram: bool,
    shows_numbers: bool,
    shows_text: bool,
    copied: Option<bool>,
    pause: Option<Timeout>,
}

impl Component for Decoder {
    type Message = Action;
    type Properties = DecoderProps;

    fn create(context: &Context<Self>) -> Self {
        // The worker's module loads while the user reaches for the clipboard.
        Self { worker: start_worker(context), ..Self::default() }
    }

    fn changed(&mut self, context: &Context<Self>, old: &DecoderProps) -> bool {
        if context.props().options != old.options {
            self.copied = None;
            self.reopen(context);
        }
        true
    }

    fn update(&mut self, context: &Context<Self>, action: Action) -> bool {
        // After any other action, the clipboard no longer holds the report of what is on show.
        if !matches!(action, Action::Reply(_) | Action::Ask(_)) {
            self.copied = None;
        }
        match action {
            Action::Type => {
                let (link, field) = (context.link().clone(), self.field.clone());
                self.pause =
                    Some(Timeout::new(TYPING_PAUSE_MS, move || link.send_message(input::typed(&field))));
                return false;
            }
            Action::Open(input, name) => {
                if name.is_some() {
                    input::set_text(&self.field, "");
                    self.decoded = None;
                }
                (self.input, self.name, self.query, self.pause) = (Some(input), name, String::new(), None);
                self.open(context, None);
            }
            Action::Clear => {
                input::set_text(&self.field, "");
                let field = self.field.clone();
                *self = Self { field, version: self.version, diagram: self.diagram, ..Self::default() };
            }
            Action::SetVersion(name) => {
                self.version = Version::from_name(&name);
                self.reopen(context);
            }
            Action::Filter(query) => {
                let (link, asked) = (context.link().clone(), query.clone());
                self.query = query;
                self.pause = Some(Timeout::new(TYPING_PAUSE_MS, move || {
                    link.send_message(Action::Ask(Request::Filter(asked)))
                }));
            }
            Action::Show(query) => {
                self.ask(&Request::Filter(query.clone()), &JsValue::UNDEFINED);
                (self.query, self.pause, self.copied) = (query, None, None);
                bring_into_view(list::LIST_ID);
                focus(list::LIST_ID);
            }
            Action::Explain(index) => {
                self.decoded.iter_mut().for_each(|decoded| decoded.explained = Some(index));
                focus(answer::ANSWER_ID);
            }
            Action::ShowBytes(index) => {
                self.ask(&Request::SelectIndex(index), &JsValue::UNDEFINED);
                bring_into_view(detail::DETAIL_ID);
                focus(detail::DETAIL_ID);
            }
            Action::Compose(what) => context.props().composer.0.emit(what),
            Action::Ask(request) => {
                self.ask(&request, &JsValue::UNDEFINED);
                return false;
            }
            Action::ShowDiagram(diagram) => self.diagram = diagram,
            Action::MaskNumbers(masked) => self.shows_numbers = !masked,
            Action::MaskText(masked) => self.shows_text = !masked,
            Action::Report(purpose) => {
                let (mask_numbers, mask_text) = (!self.shows_numbers, !self.shows_text);
                self.ask(&Request::Report { purpose, mask_numbers, mask_text }, &JsValue::UNDEFINED);
            }
            Action::Copied(copied) => self.copied = Some(copied),
            Action::Reply(reply) => self.receive(context, *reply),
        }
        true
    }

    fn view(&self, context: &Context<Self>) -> Html {
        let send = context.link().callback(std::convert::identity);
        let decoded = self.decoded.as_ref().filter(|_| context.props().shown);
        let results = decoded.map(|decoded| self.results(decoded, &context.props().options, &send));
        // An absent child would shift its siblings, and the field would be made anew without its text.
        input::with_drop_target(html! { <>{input::view(self, &send)}{results.unwrap_or_default()}</> }, &send)
    }
}

impl Decoder {
    fn results(&self, decoded: &Decoded, options: &Options, send: &Callback<Action>) -> Html {
        let overview = &decoded.overview;
        let is_conversation = overview.pdu_count > 1;
        html! {
            <>
                {summary::view(overview, decoded.explained, send)}
                <div class="decoded">
                    if is_conversation {
                        {list::view(self, decoded, send)}
                    }
                    if let Some(detail) = &decoded.detail {
                        {detail::view(detail, overview, options, send)}
                    }
                    if overview.pdu_count > 0 || !overview.receipts.is_empty() {
                        {summary::export(self, send)}
                    }
                </div>
            </>
        }
    }

    fn ask(&self, request: &Request, input: &JsValue) {
        if let Some(worker) = &self.worker {
            worker.ask(request, input);
        }
    }

    /// Reads the same input again, under other settings.
    fn reopen(&mut self, context: &Context<Self>) {
        let selected =
            self.decoded.as_ref().and_then(|decoded| decoded.detail.as_ref()).map(|detail| detail.index);
        self.open(context, selected);
    }

    fn open(&mut self, context: &Context<Self>, selected: Option<usize>) {
        let Some(input) = self.input.clone() else { return };
        // A worker that is reading cannot be interrupted, only replaced.
        if self.percent.is_some() || self.worker.is_none() {
            self.worker = start_worker(context);
        }
        if self.worker.is_none() {
            return self.fail(worker::NOT_LOADED.to_owned());
        }
        let options = &context.props().options;
        let settings = Settings {
            version: self.version,
            profile: options.profile.as_deref().cloned(),
            custom_tlvs: options.custom_tlvs.clone(),
            query: self.query.clone(),
            selected,
        };
        (self.percent, self.failure, self.copied) = (Some(0), None, None);
        self.ask(&Request::Open(Box::new(settings)), &input);
    }

    fn receive(&mut self, context: &Context<Self>, reply: Reply) {
        match reply {
            Reply::Progress(percent) => self.percent = Some(percent),
            Reply::Failed(failure) => self.fail(failure),
            Reply::Opened(overview, list, detail) => {
                self.percent = None;
                self.decoded = Some(Decoded {
                    overview,
                    explained: None,
                    list: Rc::new(list),
                    detail: detail.map(Rc::new),
                });
            }
            Reply::Changed(list, detail) => {
                let Some(decoded) = &mut self.decoded else { return };
                decoded.list = list.map_or_else(|| decoded.list.clone(), Rc::new);
                decoded.detail = detail.map(Rc::new).or(decoded.detail.take());
            }
            Reply::Code { .. } | Reply::Traffic(_) => {}
            Reply::Report(ReportPurpose::Copy, report) => {
                let link = context.link().clone();
                copy_then(report, move |copied| link.send_message(Action::Copied(copied)));
            }
            Reply::Report(ReportPurpose::Save, report) => {
                download("smpp-report.md", "text/markdown", report.as_bytes());
            }
        }
    }

    fn fail(&mut self, failure: String) {
        (self.worker, self.percent, self.decoded, self.failure) = (None, None, None, Some(failure));
    }
}

fn start_worker(context: &Context<Decoder>) -> Option<Worker> {
    Worker::start(context.link().callback(|reply| Action::Reply(Box::new(reply))))
}
