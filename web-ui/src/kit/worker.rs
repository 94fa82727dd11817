//! The page's end of the worker.

use gloo::events::EventListener;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, WorkerOptions, WorkerType};
use web_ui_worker::{Reply, Request};
use yew::Callback;

use crate::kit::browser::asset_url;

pub const NOT_LOADED: &str = "The decoder could not load. Check the connection, then try again.";

/// Dropping it ends the worker, whatever that is doing.
pub struct Worker {
    worker: web_sys::Worker,
    _listeners: [EventListener; 2],
}

impl Worker {
    pub fn start(on_reply: Callback<Reply>) -> Option<Self> {
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        let worker = web_sys::Worker::new_with_options(&asset_url("worker.js"), &options).ok()?;
        let listen = |name: &'static str| {
            let on_reply = on_reply.clone();
            EventListener::new(&worker, name, move |event| on_reply.emit(reply_in(event)))
        };
        Some(Self { _listeners: [listen("message"), listen("error")], worker })
    }

    /// `input` is the file, string or bytes that go with the request.
    pub fn ask(&self, request: &Request, input: &JsValue) {
        let json = serde_json::to_string(request).unwrap_or_default();
        // All three can always be posted.
        let _ = self.worker.post_message(&Array::of2(&json.into(), input));
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

/// An `error` event means that web-ui/static/worker.js did not load. It posts 0 if its wasm did not, and a
/// sentence in place of a reply if that failed.
fn reply_in(event: &Event) -> Reply {
    let data = event.dyn_ref::<MessageEvent>().map(MessageEvent::data).unwrap_or_default();
    let reply = data.dyn_ref::<Uint8Array>().and_then(|bytes| Reply::from_bytes(&bytes.to_vec()));
    reply.unwrap_or_else(|| Reply::Failed(data.as_string().unwrap_or_else(|| NOT_LOADED.to_owned())))
}
