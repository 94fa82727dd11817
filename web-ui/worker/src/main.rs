//! The page's worker: it reads pastes and files, and writes code. web-ui/static/worker.js starts it.

mod code;
mod opened;
mod view;

use std::cell::RefCell;

use js_sys::{Date, JsString, Uint8Array};
use smpp_workbench::import;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, FileReaderSync};
use web_ui_worker::{Reply, Request};
use workbench::conversation::LiveTraffic;

use self::opened::Opened;

/// Each report of progress makes the page draw itself again, which takes time from the reading.
const PROGRESS_INTERVAL_MS: f64 = 200.0;

thread_local!(static OPENED: RefCell<Option<Opened>> = const { RefCell::new(None) });
thread_local!(static TRAFFIC: RefCell<LiveTraffic> = RefCell::default());

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post_message(reply: Vec<u8>);

    /// Unlike web-sys's, it takes a string that was not first copied into this module's memory.
    type TextEncoder;

    #[wasm_bindgen(constructor)]
    fn new() -> TextEncoder;

    #[wasm_bindgen(method)]
    fn encode(this: &TextEncoder, text: &JsString) -> Vec<u8>;
}

fn main() {
    // All work starts in `handle`.
}

/// Answers one request. `input` is what was posted beside it.
///
/// It takes that by value: a borrowed one is cleared with `table.fill`, after which WebKitGTK 2.48 returns a wrong
/// result (WebKit bug 289916).
#[wasm_bindgen]
pub fn handle(request: &str, input: JsValue) -> Result<(), JsError> {
    let input = &input;
    let request = serde_json::from_str(request)?;
    let reply = OPENED.with_borrow_mut(|opened| match request {
        Request::Open(settings) => {
            // Frees the last input first, since two may not fit.
            *opened = None;
            Some(match read(input) {
                Ok(bytes) => {
                    opened.insert(Opened::new(bytes, *settings, &mut progress_reporter())).overview()
                }
                Err(sentence) => Reply::Failed(sentence),
            })
        }
        Request::WriteCode(request) => code::write(&request),
        Request::FilterTraffic { settings, first_kept } => TRAFFIC.with_borrow_mut(|traffic| {
            traffic.update(first_kept, &Uint8Array::new(input).to_vec());
            Some(Reply::Traffic(traffic.filter(&settings.query, settings.options(None))))
        }),
        request => opened.as_mut()?.answer(request),
    });
    if let Some(reply) = reply {
        post(&reply);
    }
    Ok(())
}

fn post(reply: &Reply) {
    post_message(reply.to_bytes());
}

/// An input that is too large is refused before a byte of it is read.
fn read(input: &JsValue) -> Result<Vec<u8>, String> {
    let check_size = |size: u64| import::too_large(size).map_or(Ok(()), |finding| Err(finding.message));
    if let Some(text) = input.dyn_ref::<JsString>() {
        check_size(text.length().into())?;
        return Ok(TextEncoder::new().encode(text));
    }
    let file: &Blob = input.unchecked_ref();
    check_size(file.size() as u64)?;
    match FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(file)) {
        Ok(buffer) => Ok(Uint8Array::new(&buffer).to_vec()),
        Err(_) => {
            Err("The browser could not read this file. It may be a folder, or have been moved.".to_owned())
        }
    }
}

fn progress_reporter() -> impl FnMut(u8) {
    let mut last_report = Date::now();
    move |percent| {
        if Date::now() - last_report >= PROGRESS_INTERVAL_MS {
            last_report = Date::now();
            post(&Reply::Progress(percent));
        }
    }
}
