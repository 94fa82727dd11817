#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod analysis;
mod causes;
mod passwords;
mod report;

use smpp_workbench::check::Options;
use smpp_workbench::pdu::{PduBuf, command};
use smpp_workbench::{Severity, hex, import};
use workbench::conversation::Conversation;

const NUMBER: &str = "447700900123";

fn numbered(mut pdu: PduBuf, sequence_number: u32) -> PduBuf {
    pdu.set_sequence_number(sequence_number);
    pdu
}

fn message(command_id: u32, text: &[u8]) -> PduBuf {
    let mut pdu = PduBuf::new(command_id);
    for (ton, npi, address, digits) in [
        ("source_addr_ton", "source_addr_npi", "source_addr", "447700900999"),
        ("dest_addr_ton", "dest_addr_npi", "destination_addr", NUMBER),
    ] {
        pdu = pdu.with(ton, 1u8).unwrap().with(npi, 1u8).unwrap().with(address, digits).unwrap();
    }
    pdu.with("short_message", text).unwrap()
}

fn submit(sequence_number: u32) -> PduBuf {
    numbered(message(command::SUBMIT_SM, b"Hello"), sequence_number)
}

fn answered(request: PduBuf, status: u32) -> Vec<PduBuf> {
    let response = PduBuf::response(request.as_pdu(), status);
    vec![request, response]
}

fn accepted(request: PduBuf, id: &str) -> Vec<PduBuf> {
    let response = PduBuf::response(request.as_pdu(), 0).with("message_id", id).unwrap();
    vec![request, response]
}

fn receipt(id: &str, rest: &str) -> PduBuf {
    message(command::DELIVER_SM, format!("id:{id} {rest}").as_bytes()).with("esm_class", 4u8).unwrap()
}

fn of_text(text: &str) -> Conversation {
    Conversation::new(import::read_text(text), Options::default())
}

fn of(pdus: &[Vec<PduBuf>]) -> Conversation {
    of_text(&pdus.iter().flatten().map(|pdu| hex::encode(pdu.as_bytes()) + "\n").collect::<String>())
}

fn paste(name: &str) -> Conversation {
    of_text(
        &std::fs::read_to_string(format!(
            "{}/../codec/tests/cases/pastes/{name}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap(),
    )
}

/// Each error and warning, with its PDU's index.
fn problems(conversation: &Conversation) -> Vec<(usize, String)> {
    let findings = (0..conversation.import().len())
        .flat_map(|index| conversation.findings(index).into_iter().map(move |finding| (index, finding)));
    findings
        .filter(|(_, finding)| finding.severity != Severity::Note)
        .map(|(index, finding)| (index, finding.code.into()))
        .collect()
}

fn summary(conversation: &Conversation) -> String {
    conversation.summary().into_iter().map(|statement| statement.text + "\n").collect()
}
