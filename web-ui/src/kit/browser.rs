//! Small doors to the browser: the loader, the clipboard, files, the clock and form events.

use gloo::timers::callback::Timeout;
use gloo::utils::{document, window};
use js_sys::{Array, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, Event, File, HtmlAnchorElement, HtmlElement, HtmlInputElement, Url};

// Defined in web-ui/static/loader.js.
#[wasm_bindgen(js_namespace = workbenchLoader)]
extern "C" {
    /// The URL of one of this release's files.
    #[wasm_bindgen(js_name = assetUrl)]
    pub fn asset_url(name: &str) -> String;

    fn crashed(detail: &str);
}

/// As `str::to_lowercase`, whose tables are too large for the first load. The browser has its own.
pub fn lowercase(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else if cfg!(target_arch = "wasm32") {
        js_sys::JsString::from(text).to_lower_case().into()
    } else {
        text.to_lowercase()
    }
}

/// Makes a panic show a notice. Call it before Yew's `render`, which would set a hook of its own.
///
/// The notice gives the place alone: a panic's message may quote a user's data.
pub fn report_panics() {
    yew::set_custom_panic_hook(Box::new(|panic| {
        crashed(&panic.location().map(ToString::to_string).unwrap_or_default());
    }));
}

/// Puts text on the clipboard, and says whether that worked.
pub fn copy_then(text: String, done: impl FnOnce(bool) + 'static) {
    let clipboard = window().navigator().clipboard();
    // Browsers offer the clipboard API only to HTTPS and loopback pages.
    let written = (!clipboard.is_undefined()).then(|| JsFuture::from(clipboard.write_text(&text)));
    wasm_bindgen_futures::spawn_local(async move {
        let copied = match written {
            Some(written) => written.await.is_ok(),
            None => false,
        };
        done(copied || copy_by_command(text));
    });
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = document, js_name = execCommand)]
    fn exec_command(command: &str, show_ui: bool, value: &str) -> bool;
}

fn copy_by_command(text: String) -> bool {
    let options = gloo::events::EventListenerOptions::enable_prevent_default();
    let _supply = gloo::events::EventListener::new_with_options(&document(), "copy", options, move |event| {
        if let Some(data) = event.unchecked_ref::<web_sys::ClipboardEvent>().clipboard_data() {
            let _ = data.set_data("text/plain", &text);
            event.prevent_default();
        }
    });
    exec_command("copy", false, "")
}

/// Offers bytes as a file to save.
pub fn download(name: &str, mime: &str, bytes: &[u8]) {
    let options = BlobPropertyBag::new();
    options.set_type(mime);
    let parts = Array::of1(&Uint8Array::from(bytes));
    let url = Blob::new_with_u8_array_sequence_and_options(&parts, &options)
        .and_then(|blob| Url::create_object_url_with_blob(&blob));
    let (Ok(url), Ok(anchor)) = (url, document().create_element("a")) else { return };
    let anchor: HtmlAnchorElement = anchor.unchecked_into();
    anchor.set_href(&url);
    anchor.set_download(name);
    anchor.click();
    // The browser reads the blob some time after the click.
    Timeout::new(60_000, move || drop(Url::revoke_object_url(&url))).forget();
}

/// The file chosen in a file input. The input is emptied, so that the same file can be chosen again.
pub fn take_file(event: &Event) -> Option<File> {
    let input: HtmlInputElement = event.target()?.unchecked_into();
    let file = input.files()?.get(0);
    input.set_value("");
    file
}

pub async fn read_file(file: File) -> Result<Vec<u8>, String> {
    match JsFuture::from(file.array_buffer()).await {
        Ok(buffer) => Ok(Uint8Array::new(&buffer).to_vec()),
        Err(_) => {
            Err(format!("The browser could not read {}. It may have been moved or changed.", file.name()))
        }
    }
}

/// Milliseconds since the Unix epoch.
pub fn now_ms() -> u64 {
    js_sys::Date::now() as u64
}

/// Not for secrets.
pub fn random_u32() -> u32 {
    (js_sys::Math::random() * f64::from(u32::MAX)) as u32
}

fn target_property(event: &Event, name: &str) -> JsValue {
    event.target().and_then(|target| Reflect::get(&target, &name.into()).ok()).unwrap_or_default()
}

/// The value of the input, select or text area that an event came from.
pub fn value_of(event: &Event) -> String {
    target_property(event, "value").as_string().unwrap_or_default()
}

pub fn checked_of(event: &Event) -> bool {
    target_property(event, "checked").is_truthy()
}

/// Scrolls the page to the element with this id, unless enough of it shows to see it change.
pub fn bring_into_view(id: &str) {
    const ENOUGH_PX: f64 = 200.0;
    let Some(element) = document().get_element_by_id(id) else { return };
    let window_height = f64::from(gloo::utils::document_element().client_height());
    let place = element.get_bounding_client_rect();
    if place.bottom().min(window_height) - place.top().max(0.0) < ENOUGH_PX.min(place.height()) {
        element.scroll_into_view();
    }
}

/// Moves the focus to the element with this id, which also brings it into view.
pub fn focus(id: &str) {
    if let Some(element) = document().get_element_by_id(id) {
        let _ = element.unchecked_into::<HtmlElement>().focus();
    }
}
