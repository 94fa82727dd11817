//! `decode`.

use smpp_workbench::import::{self, Import};
use smpp_workbench::text::DefaultAlphabet;
use wasm_bindgen::prelude::*;
use workbench::conversation::Conversation;
use workbench::diagnosis::Ticket;
use workbench::json::{FindingObject, InputObject, PduObject};

use super::arguments::Arguments;
use super::output::to_json;

/// A large capture's PDUs would not fit in one string, so they are handed over in batches of about this
/// many octets.
const BATCH_OCTETS: usize = 64 * 1024;

/// The refusal of an input of this size, so that one past the limit is not even copied.
#[wasm_bindgen(js_name = refuseSize)]
pub fn refuse_size(size: f64) -> Option<String> {
    Some(to_json(&InputObject::refused(import::too_large(size as u64)?)))
}

#[wasm_bindgen(js_name = decodePaste)]
pub fn decode_paste(text: &str, options: &str, take_pdus: &js_sys::Function) -> Result<String, JsValue> {
    decode(text.as_bytes(), &|| import::read_text(text), options, take_pdus)
}

#[wasm_bindgen(js_name = decodeFile)]
pub fn decode_file(bytes: &[u8], options: &str, take_pdus: &js_sys::Function) -> Result<String, JsValue> {
    decode(bytes, &|| import::read(bytes), options, take_pdus)
}

fn decode(
    input: &[u8],
    read: &dyn Fn() -> Import,
    options: &str,
    take_pdus: &js_sys::Function,
) -> Result<String, JsValue> {
    let mut arguments = Arguments::parse("options", options)?;
    let (mut options, version) = arguments.profile_and_version()?;
    let alphabet = arguments.choice("default_alphabet", DefaultAlphabet::ALL, DefaultAlphabet::name)?;
    options.default_alphabet = alphabet.or(options.default_alphabet);
    arguments.refuse_rest("decode", |_| false)?;
    let import = read();
    options.version = version.or(import.version()).unwrap_or(options.version);

    let mut entries = import.entries().iter().peekable();
    while entries.peek().is_some() {
        let (mut batch, mut octets) = (Vec::new(), 0);
        while let Some(entry) = entries.next_if(|_| octets < BATCH_OCTETS) {
            let pdu = import.pdu(entry);
            octets += pdu.bytes().len();
            let (findings, _) = import.check(entry, &options);
            let object = PduObject::new(pdu, &options, FindingObject::list(findings));
            batch.push(object.with_unknown(import.unknown_fields(entry)));
        }
        take_pdus.call1(&JsValue::UNDEFINED, &to_json(&batch).into())?;
    }
    let ticket = Ticket::read(input, &import);
    Ok(to_json(&Conversation::new(import, options).with_ticket(ticket).input_object()))
}
