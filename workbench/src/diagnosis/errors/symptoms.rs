//! A short ticket that shows the reason for its trouble without any error.

use smpp_workbench::import::Import;
use smpp_workbench::pdu::command;

use super::phrase::{self, has};
use super::{receipts, rules, voice};
use crate::diagnosis::{Cause, Party};

const RECEIPT_WORDS: &str = "dlr|dlrs|receipts|delivery report-|delivery receipt|delivery status";

pub(super) fn read(text: &[u8], import: &Import) -> Option<Cause> {
    if text.len() > 4 * voice::TICKET_BYTES {
        return None;
    }
    let says = |trouble: &str| {
        let mut sentences = text.split(|&byte| byte == b'\n').filter(|line| voice::is_speech(line));
        sentences.any(|line| has(line, RECEIPT_WORDS) && has(line, trouble))
    };
    if says("pars-|recogni-|identif-|regex-|pattern") && says("not|t|fail-|unable|cannot|only|error") {
        return unparsed(text, import);
    }
    if import.is_empty() && says("mo and not|mo instead|as mo|as a mo|as an mo") {
        return not_marked(text);
    }
    let misses_message = |line: &[u8]| {
        voice::is_speech(line)
            && !has(line, RECEIPT_WORDS)
            && has(line, "not received|not delivered|not arriv-|never arriv-|t arriv-|not reach-")
    };
    if text.split(|&byte| byte == b'\n').any(misses_message) && is_only_accepted(import) {
        let finding =
            rules::ACCEPTED.at(0..0, "The SMSC accepted the message, so it was held up or lost after that.");
        let remedy = "Give the provider the message_id of the response, and ask what became of it.";
        let cause = Cause::certain(finding, "the response has status 0", Party::Provider, remedy);
        return Some(cause.settled_by("A receipt would tell."));
    }
    // Where there are PDUs, they tell what was asked for.
    let are_missing =
        says("not receiv-|t receiv-|not get-|t get-|no dlr-|no receipts|no delivery|never|missing");
    let shows_none = import.is_empty() && import.receipts().is_empty();
    unbound_connector(text).or_else(|| (are_missing && shows_none).then(|| not_asked_for(text))?)
}

/// Whether a submit was accepted, and nothing tells of a refusal or of a message's fate.
fn is_only_accepted(import: &Import) -> bool {
    let mut has_response = false;
    for entry in import.entries() {
        let pdu = import.pdu(entry);
        let is_refusal =
            pdu.is_response() && (pdu.command_status() != 0 || import.is_unknown(entry, "command_status"));
        if is_refusal || pdu.command_id() == command::DELIVER_SM {
            return false;
        }
        has_response |= pdu.command_id() == command::SUBMIT_SM_RESP;
    }
    has_response && import.receipts().is_empty()
}

/// Jasmin's list of connectors gives each one's service and session.
fn unbound_connector(text: &[u8]) -> Option<Cause> {
    if !has(text, "total connectors") || has(text, "bound trx|bound tx|bound rx") {
        return None;
    }
    let mut words = phrase::words(text).skip_while(|word| *word != b"started");
    words.nth(1).filter(|word| has(word, "none|connecting|reconnecting|open|unbound"))?;
    let range = phrase::nearest(text, "started", 0)?;
    let finding =
        rules::NOT_BOUND.at(range, "Jasmin's connector is not bound to the SMSC, so messages only queue.");
    let remedy =
        "Give the connector the provider's host, port and account. Its own log tells why the bind fails.";
    let cause = Cause::certain(finding, "its session is not listed as BOUND", Party::Sender, remedy);
    Some(cause.settled_by("The list may be from before the bind, so look again."))
}

fn not_marked(text: &[u8]) -> Option<Cause> {
    let message =
        "The receipt is taken for an incoming message, because its esm_class does not mark it as a receipt.";
    let finding = rules::RECEIPT_LAYOUT.at(phrase::nearest(text, "mo", 0)?, message);
    let remedy = "Whoever sends the deliver_sm must set esm_class to 4.";
    let cause = Cause::certain(finding, "clients tell the two apart by that field", Party::Provider, remedy);
    Some(cause.settled_by("The hex of the deliver_sm would settle it."))
}

fn unparsed(text: &[u8], import: &Import) -> Option<Cause> {
    import.receipts().first()?;
    let (departure, range) = receipts::first_departure(text)?;
    let finding = rules::RECEIPT_LAYOUT.at(range, receipts::layout_sentence(&departure));
    let evidence = "the ticket says that receipts are not read, and shows one";
    let cause = Cause::certain(finding, evidence, Party::Sender, receipts::READ_BY_KEY);
    Some(cause.settled_by("The parser's own error would settle it."))
}

fn not_asked_for(text: &[u8]) -> Option<Cause> {
    let signs = "no smsc delivery receipt requested|no smsc delivery receipt|registered delivery 0|\
        registered delivery false|smsc delivery receipt default|dlr mask 0|register delivery notification false";
    let range = phrase::nearest(text, signs, 0)?;
    // 0x01 starts with a 0 too.
    if text.get(range.end).is_some_and(u8::is_ascii_alphanumeric) {
        return None;
    }
    let finding = rules::RECEIPT_NOT_ASKED.at(range, "No receipt comes, because the submit asks for none.");
    let remedy = "Set registered_delivery to 1. In Jasmin's HTTP API give dlr=yes, dlr-level=3 and a dlr-url, and in \
        Kannel a dlr-mask and a dlr-url.";
    let cause =
        Cause::certain(finding, "the text shows registered_delivery turned off", Party::Sender, remedy);
    Some(cause.settled_by("The submit_sm in the PDU log would settle it."))
}
