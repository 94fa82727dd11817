//! The field, the file picker, the drop target and the progress bar.

use crate::kit::browser::take_file;
use crate::kit::{Button, Disclosure, Notice, Select};
use js_sys::{JsString, Reflect};
use wasm_bindgen::prelude::*;
use web_sys::{ClipboardEvent, DataTransfer, File, HtmlTextAreaElement};
use yew::prelude::*;

use super::{Action, CustomTlvEditor, Decoder};

/// A longer paste goes straight to the worker: laying it out in the field would freeze the page.
const LONGEST_SHOWN: u32 = 200_000;

const EXAMPLE: &str = include_str!("example.log");

#[wasm_bindgen]
extern "C" {
    /// A `DataTransfer` whose text stays a JavaScript string, however long it is.
    type Transfer;

    #[wasm_bindgen(method, js_name = getData)]
    fn text(this: &Transfer, format: &str) -> JsString;
}

pub fn set_text(field: &NodeRef, text: &str) {
    if let Some(field) = field.cast::<HtmlTextAreaElement>() {
        field.set_value(text);
    }
}

/// What to do with the text that is in the field now.
pub fn typed(field: &NodeRef) -> Action {
    match field.get().and_then(|field| Reflect::get(&field, &"value".into()).ok()) {
        Some(text) if text.is_truthy() => Action::Open(text, None),
        _ => Action::Clear,
    }
}

fn open_file(file: File, remark: &str) -> Action {
    let name = file.name() + remark;
    Action::Open(file.into(), Some(name))
}

/// A file, or a text that is too long for the field.
fn transferred(transfer: &DataTransfer) -> Option<Action> {
    let text = transfer.unchecked_ref::<Transfer>().text("text/plain");
    match transfer.files().filter(|files| files.length() > 0) {
        _ if text.length() > LONGEST_SHOWN => {
            Some(Action::Open(text.into(), Some("A long text, not shown above".to_owned())))
        }
        // A word processor puts a picture of the text on the clipboard beside the text.
        Some(files) if text.length() == 0 || !files.get(0)?.type_().starts_with("image/") => {
            let others =
                if files.length() > 1 { " (only this file; open the others one by one)" } else { "" };
            Some(open_file(files.get(0)?, others))
        }
        _ => None,
    }
}

fn take_transfer(event: &Event, transfer: Option<DataTransfer>, send: &Callback<Action>) {
    if let Some(action) = transfer.as_ref().and_then(transferred) {
        event.prevent_default();
        send.emit(action);
    }
}

/// A file may be dropped anywhere on the tab.
pub fn with_drop_target(content: Html, send: &Callback<Action>) -> Html {
    let send = send.clone();
    let ondrop = move |event: DragEvent| take_transfer(&event, event.data_transfer(), &send);
    html! { <div class="decode stack" ondragover={|event: DragEvent| event.prevent_default()} {ondrop}>{content}</div> }
}

pub fn view(decoder: &Decoder, send: &Callback<Action>) -> Html {
    let onpaste = {
        let send = send.clone();
        move |event: Event| {
            take_transfer(&event, event.unchecked_ref::<ClipboardEvent>().clipboard_data(), &send)
        }
    };
    let onchange = {
        let send = send.clone();
        move |event: Event| take_file(&event).into_iter().for_each(|file| send.emit(open_file(file, "")))
    };
    let field = decoder.field.clone();
    let example = send.reform(move |()| {
        set_text(&field, EXAMPLE);
        typed(&field)
    });
    let (label, action) = match (decoder.percent, &decoder.input) {
        (_, None) => ("Try an example", example),
        (Some(_), _) if decoder.decoded.is_none() => ("Cancel", send.reform(|()| Action::Clear)),
        _ => ("Clear", send.reform(|()| Action::Clear)),
    };
    let state = match &decoder.decoded {
        Some(decoded) => decoded.overview.status.clone(),
        None if decoder.percent.is_some() => "Reading…".to_owned(),
        None if decoder.input.is_some() => String::new(),
        None => "Or drop a file here: a log, raw bytes, pcap or pcapng, up to 256 MB. Nothing leaves this computer.".to_owned(),
    };
    let versions = [("", "As a bind in the input says, or else the profile"), ("3.4", "3.4"), ("5.0", "5.0")];
    html! {
        <div class={classes!("card", "stack", "decode-input", decoder.input.is_none().then_some("waiting"))}>
            <div class="field">
                <label for="decode-paste">{"Paste"}</label>
                <textarea
                    id="decode-paste"
                    class="mono"
                    ref={&decoder.field}
                    wrap="off"
                    spellcheck="false"
                    autocomplete="off"
                    placeholder="The ticket as it was written: an error, a code, a garbled text, a log or hex. There is no format to choose."
                    oninput={send.reform(|_| Action::Type)}
                    {onpaste}
                />
            </div>
            <div class="row">
                <label class="button file-button">{"Open file"}<input type="file" {onchange} /></label>
                <Button {label} onclick={action} />
                <p class="muted" role="status">
                    if let Some(name) = &decoder.name {
                        <b>{name}</b>{" "}
                    }
                    {state}
                </p>
                <progress hidden={decoder.percent.is_none()} aria-label="Reading" max="100" value={decoder.percent.unwrap_or(0).to_string()} />
            </div>
            if let Some(failure) = &decoder.failure {
                <Notice kind="error"><p>{failure}</p></Notice>
            }
            <Disclosure label="Version and provider TLVs">
                <Select
                    label="SMPP version"
                    value={decoder.version.map_or("", |version| version.name())}
                    options={versions.map(|(value, text)| (value.into(), text.into())).to_vec()}
                    on_change={send.reform(Action::SetVersion)}
                />
                <CustomTlvEditor />
            </Disclosure>
        </div>
    }
}
