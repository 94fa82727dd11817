//! Answers the texts of bench/garbled/measure.py, one line of JSON for each.
//!
//! `{"ticket": "…"}` is read as a paste. `{"hex": "…", "data_coding": 0, "udhi": false, "alphabet": "gsm7"}` is put in
//! a submit_sm and checked; `alphabet` may be left out.

use std::error::Error;
use std::io::{self, BufRead, BufWriter, Write};

use serde_json::{Value, json};
use smpp_workbench::check::{Options, check};
use smpp_workbench::pdu::{PduBuf, command, key};
use smpp_workbench::{Finding, hex, import};
use workbench::diagnosis::{garbled, read_ticket};

fn main() -> Result<(), Box<dyn Error>> {
    let mut out = BufWriter::new(io::stdout().lock());
    for line in io::stdin().lock().lines() {
        let case: Value = serde_json::from_str(&line?)?;
        let finding = match case["ticket"].as_str() {
            Some(text) => in_ticket(text),
            None => in_pdu(&case)?,
        };
        let answer = finding
            .map(|found| json!({ "code": found.code, "message": found.message, "intended": found.intended }));
        writeln!(out, "{}", json!(answer))?;
    }
    Ok(out.flush()?)
}

fn in_ticket(text: &str) -> Option<Finding> {
    let mut findings = read_ticket(text, &import::read_text(text)).into_iter().map(|cause| cause.finding);
    findings.find(|finding| garbled::RULES.iter().any(|(rule, _)| rule.code == finding.code))
}

fn in_pdu(case: &Value) -> Result<Option<Finding>, Box<dyn Error>> {
    let mut options = Options::default();
    options.default_alphabet = serde_json::from_value(case["alphabet"].clone())?;
    let pdu = PduBuf::new(command::SUBMIT_SM)
        .with_field(key::ESM_CLASS, if case["udhi"] == true { 0x40u8 } else { 0 })?
        .with_field(key::DATA_CODING, u8::try_from(case["data_coding"].as_u64().unwrap_or(0))?)?
        .with_field(key::MESSAGE_PAYLOAD, &hex::decode(case["hex"].as_str().unwrap_or_default())?[..])?;
    Ok(check(pdu.as_pdu(), &options).into_iter().find(garbled::explains))
}
