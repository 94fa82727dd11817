//! `decode`.

use serde::Serialize;
use smpp_workbench::import::{self, Import};
use smpp_workbench::text::DefaultAlphabet;
use wasm_bindgen::prelude::*;
use workbench::json::{FindingObject, PduObject, ReceiptObject};

use super::arguments::Arguments;
use super::output::to_json;

/// A large capture's PDUs would not fit in one string, so they are handed over in batches of about this
/// many octets.
const BATCH_OCTETS: usize = 64 * 1024;

/// What an input holds beside its PDUs.
#[derive(Serialize)]
struct InputObject {
    receipts: Vec<ReceiptObject>,
    findings: Vec<FindingObject>,
}

/// The refusal of an input of this size, so that one past the limit is not even copied.
#[wasm_bindgen(js_name = refuseSize)]
pub fn refuse_size(size: f64) -> Option<String> {
    let findings = FindingObject::list(vec![import::too_large(size as u64)?]);
    Some(to_json(&InputObject { receipts: Vec::new(), findings }))
}

#[wasm_bindgen(js_name = decodePaste)]
pub fn decode_paste(text: &str, options: &str, take_pdus: &js_sys::Function) -> Result<String, JsValue> {
    decode(|| import::read_text(text), options, take_pdus)
}

#[wasm_bindgen(js_name = decodeFile)]
pub fn decode_file(bytes: &[u8], options: &str, take_pdus: &js_sys::Function) -> Result<String, JsValue> {
    decode(|| import::read(bytes), options, take_pdus)
}

fn decode(
    read: impl FnOnce() -> Import,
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
            batch.push(PduObject::new(pdu, &options, FindingObject::list(findings)));
        }
        take_pdus.call1(&JsValue::UNDEFINED, &to_json(&batch).into())?;
    }
    Ok(to_json(&InputObject {
        receipts: import.receipts().iter().map(|loose| loose.receipt.clone().into()).collect(),
        findings: FindingObject::list(import.findings().to_vec()),
    }))
}
