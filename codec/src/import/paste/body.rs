//! A PDU's body without its header, as libraries keep it and as people copy it.

use crate::import::stream;
use crate::import::unknown::Unknown;
use crate::pdu::values::{ESM_TYPE, name_of};
use crate::pdu::{Header, Kind, Pdu, Value, Values, command, key, mandatory};

/// A bind with a one-letter account is as long.
const SHORTEST: usize = 9;

pub(super) struct Completed {
    pub pdu: Vec<u8>,
    pub unknown: Unknown,
    pub message: String,
}

/// The PDU of which the bytes are all but the header, or all but its first word.
pub(super) fn complete(bytes: &[u8]) -> Option<Completed> {
    if bytes.len() < SHORTEST || !bytes.contains(&0) {
        return None;
    }
    let with_length = [&(bytes.len() as u32 + 4).to_be_bytes(), bytes].concat();
    let (pdu, words) =
        if stream::is_anchor(&with_length) && is_plausible(Pdu::new(&with_length)) && bytes.len() > 16 {
            (with_length, 1)
        } else {
            let with_header = |command_id| {
                let header =
                    Header { command_length: 16 + bytes.len() as u32, command_id, ..Header::default() };
                [&header.to_bytes()[..], bytes].concat()
            };
            let commands = [command::SUBMIT_SM, command::DELIVER_SM, command::BIND_TRANSCEIVER];
            let is_right_way = |pdu: Pdu| {
                (pdu.command_id() == command::DELIVER_SM)
                    == pdu.get(key::ESM_CLASS).is_some_and(|class| class & ESM_TYPE != 0)
            };
            (
                commands
                    .into_iter()
                    .map(with_header)
                    .find(|pdu| is_right_way(Pdu::new(pdu)) && is_plausible(Pdu::new(pdu)))?,
                4,
            )
        };
    let command = Pdu::new(&pdu).command()?;
    let mut unknown = Unknown::default();
    mandatory::HEADER.iter().take(words).for_each(|spec| unknown.insert(command, spec.name));
    let message = match (words, command.id) {
        (1, _) => "These bytes are a PDU without the first four of its header, its command_length.",
        (_, command::DELIVER_SM) => "These bytes are the body of a deliver_sm without its 16-byte header.",
        (_, command::SUBMIT_SM) => {
            "These bytes are the body of a message without its 16-byte header. It is shown as a submit_sm; a \
             deliver_sm has the same fields."
        }
        _ => {
            "These bytes are the body of a bind without its 16-byte header. It is shown as a bind_transceiver; the \
             other binds have the same fields."
        }
    };
    let message =
        [message, " If that is all that was sent, no peer can read it; a log often leaves the header out."];
    Some(Completed { pdu, unknown, message: message.concat() })
}

/// With no header to go by, every field has to be in its place and to hold what it usually does.
fn is_plausible(pdu: Pdu) -> bool {
    let is_usual = pdu.fields().all(|field| match (field.value, field.spec.values) {
        _ if field.tag.is_some() => true,
        (Value::Text(text), _) => {
            let is_needed = field.is(key::DESTINATION_ADDR) || field.is(key::SYSTEM_ID);
            let fits = field.spec.kind != Kind::Time || matches!(text.len(), 0 | 12..=17);
            fits && text.iter().all(|byte| (b' '..=b'~').contains(byte)) && !(is_needed && text.is_empty())
        }
        (Value::Int(value), Values::Codes(codes)) => name_of(codes, value).is_some(),
        (Value::Int(value), Values::InterfaceVersion) => matches!(value, 34 | 0x33 | 0x34 | 0x50),
        _ => true,
    });
    is_usual && pdu.is_well_formed()
}
