//! The SMPP libraries: how to tell them in a ticket, and how each shows its PDUs.

use super::phrase::{has, has_exactly};
use crate::diagnosis::Cause;

struct Library {
    name: &'static str,
    /// Words that its logs, its stack traces and its users have.
    marks: &'static str,
    /// How to turn on its PDU log, as a clause that follows "In NAME,".
    pdu_log: &'static str,
}

const fn library(name: &'static str, marks: &'static str, pdu_log: &'static str) -> Library {
    Library { name, marks, pdu_log }
}

/// A library's default that SMSCs object to: the library, words of the causes that it explains, and what to do.
const TRAPS: &[(&str, &str, &str)] = &[
    (
        "php-smpp",
        "no connection",
        "php-smpp gives up connecting after 100 ms unless setSendTimeout is given more.",
    ),
    (
        "node-smpp",
        "refused the bind|answer the bind|answering the bind|bind failed",
        "node-smpp asks for SMPP 5.0 unless interface_version is set to 0x34, and some SMSCs refuse that.",
    ),
    (
        "php-smpp",
        "refused the bind|answer the bind|answering the bind|bind failed",
        "php-smpp sends system_type WWW unless SmppClient::$system_type is set, and some SMSCs refuse that.",
    ),
    (
        "php-smpp",
        "rinvmsglen|rinvcmdlen|rinvoptparstream|answer the submit",
        "php-smpp puts a NUL after the message, which many SMSCs reject: set \
         SmppClient::$sms_null_terminate_octetstrings to false.",
    ),
];

const JASMIN_ITSELF: &str =
    "Port 2775 on this machine is Jasmin's own SMPP server: a connector needs the provider's host and port.";

/// The commonest come first.
static LIBRARIES: [Library; 12] = [
    library(
        "jSMPP",
        "jsmpp|camel smpp|camel component smpp|negative response",
        "set the logger org.jsmpp to TRACE",
    ),
    library("Kannel", "kannel|bearerbox|smsbox", "set log-level = 0 in the core and smsc groups"),
    library("smpplib", "smpplib", "call logging.basicConfig(level=logging.DEBUG)"),
    library(
        "node-smpp",
        "node smpp|node modules smpp|require smpp|pdu command out|pdu command in|nodejs|node js",
        "pass debug: true to smpp.connect, or before 0.6 log the session's pdu and send events",
    ),
    library(
        "Cloudhopper",
        "cloudhopper|ch smpp",
        "call getLoggingOptions().setLogBytes(true) on the session's configuration",
    ),
    library("Jasmin", "jasmin|jcli|smppccm", "set the connector's loglevel to 10 with smppccm"),
    library("smpp.twisted", "smpp twisted", "set the logger smpp.twisted.protocol to DEBUG"),
    library(
        "php-smpp",
        "php smpp|smppclient class php|socket transport exception",
        "set $smpp->debug = true",
    ),
    library("OpenSMPP", "opensmpp|logica|org smpp", "pass a FileDebug to SmppObject.setDebug"),
    library("Net::SMPP", "net smpp pm|perl", "set $Net::SMPP::trace = 1"),
    library("ruby-smpp", "ruby", "set the level of Smpp::Base.logger to DEBUG"),
    library(
        "smppex",
        "elixir|smppex session|smppex esme|smppex mc|smppex pdu|use smppex|using smppex",
        "log the PDUs in handle_pdu, handle_resp and handle_send_pdu_result",
    ),
];

/// Questions that a ticket's subject adds.
const TOPICS: &[(&str, &str)] = &[
    (
        "dlr|dlrs|receipt-|delivery report-",
        "The kind of bind and the value of registered_delivery matter too.",
    ),
    (
        "garbled|garbage|encoding|unicode|arabic|emoji-|characters",
        "The text as it was meant, and as the phone shows it, matters too.",
    ),
    (
        "disconnect-|drops|dropped|dropping|reconnect-",
        "How long a session lasts, and how often enquire_link is sent, matters too.",
    ),
];

/// A library names itself soon, so a large log is read only at its start.
fn opening(text: &[u8]) -> &[u8] {
    &text[..text.len().min(64 * 1024)]
}

fn recognise(text: &[u8]) -> Option<&'static Library> {
    LIBRARIES.iter().find(|library| has(opening(text), library.marks))
}

pub(super) fn trap(text: &[u8], cause: &Cause) -> Option<&'static str> {
    if has(cause.finding.message.as_bytes(), "the bind")
        && has_exactly(opening(text), "made to localhost:2775|made to 127.0.0.1:2775")
    {
        return Some(JASMIN_ITSELF);
    }
    let mut traps =
        TRAPS.iter().filter(|(_, explains, _)| has(cause.finding.message.as_bytes(), explains)).peekable();
    let library = traps.peek().and_then(|_| recognise(text))?;
    traps.find(|(name, ..)| *name == library.name).map(|&(.., trap)| trap)
}

/// With nothing to go on: what to ask the customer for, and how their library turns on its PDU log. Past its
/// first two words it suits the customer too.
pub fn what_to_ask(text: &str) -> String {
    let text = text.as_bytes();
    let mut words =
        "Ask for the exact error, the time with its zone, and the PDUs from the bind to the failure, as \
        a log \
        or a packet capture (tcpdump -w smpp.pcap port PORT)."
            .to_owned();
    if let Some((_, question)) = TOPICS.iter().find(|(marks, _)| has(opening(text), marks)) {
        words.extend([" ", question]);
    }
    for library in recognise(text).map_or(&LIBRARIES[..5], std::slice::from_ref) {
        words.extend([" In ", library.name, ", ", library.pdu_log, "."]);
    }
    words + " Such a log holds the password, which should be taken out first."
}
