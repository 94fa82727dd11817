//! An absurd PDU length is the first four octets of something else.

use std::ops::Range;

use smpp_workbench::pdu::command;

use super::number::Number;
use super::place::Place;
use super::rules;
use crate::diagnosis::{Cause, Party};

/// Words that a length follows. Some readers fail only when they ask for that much memory.
pub(super) const CUES: &str = "length|too large|too big|too long|too small|size exception|size|to allocate|\
    could not read|exceeds|expected|range error";

pub(super) const RESYNCHRONISE: &str = "If it happens at the bind, check the port and whether it needs TLS. If later, \
    check the length of the PDU before, and let only one thread read and one write.";
pub(super) const FIRST_BYTES: &str = "A packet capture of the connection would settle it.";

const WRONG_PORT: &str =
    "Use the host and port that the provider gives for SMPP, with no HTTP proxy in between.";
const WRONG_CALLER: &str = "Point that client at another port. A scanner or a health check is harmless.";

/// First octets, what they show, and what to do. Three are enough, and leave room for a reader that subtracts the
/// header from the length before it complains.
const OPENINGS: &[(&[u8], &str, &str)] = &[
    (b"HTT", "a web server answered in HTTP, so the host or port is not the SMPP one", WRONG_PORT),
    (
        b"<ht|<HT|<!D|<!d|<?x|<he",
        "a web server answered with a page, so the host or port is not the SMPP one",
        WRONG_PORT,
    ),
    (b"SSH", "an SSH server answered, so the port is not the SMPP one", WRONG_PORT),
    (b"220|421|554", "a mail (SMTP) or FTP server answered, so the port is not the SMPP one", WRONG_PORT),
    (b"\xFF\xFD|\xFF\xFB", "a Telnet console answered, so the port is not the SMPP one", WRONG_PORT),
    (b"GET|POS|HEA|PUT|OPT|CON|PRI", "an HTTP client called the SMPP port", WRONG_CALLER),
    (b"\x03\x00\x00", "a Remote Desktop client, most likely a scanner, called the SMPP port", WRONG_CALLER),
    (b"AMQ", "an AMQP client, such as one of RabbitMQ, called the SMPP port", WRONG_CALLER),
    (b"*1\r|*2\r|*3\r", "a Redis client called the SMPP port", WRONG_CALLER),
    (
        b"PRO",
        "a load balancer sends the PROXY protocol before SMPP",
        "Turn the PROXY protocol off for this port.",
    ),
    (
        b"\x15\x03",
        "a TLS alert came back, so the port needs TLS and the client spoke without it",
        "Turn TLS on, or use the provider's plain port.",
    ),
    (
        b"\x16\x03|\x17\x03",
        "the other end speaks TLS, and this end does not",
        "Turn TLS on at both ends, or at neither.",
    ),
];

/// No PDU is longer than this, and a length from here up has a first octet that is not 0.
const ABSURD: u32 = 1 << 24;

/// The number that comes soon after a cue, if no PDU is that long.
pub(super) fn absurd_after(text: &[u8], cue: Range<usize>) -> Option<(Range<usize>, u32)> {
    let mut gap = text[cue.end..].iter().take(24);
    let start = cue.end + gap.position(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'\n' | b','))?;
    let number = Number::at(text, start)?;
    (number.value() >= ABSURD).then(|| (number.range.clone(), number.value()))
}

/// The cause, if the number's octets open another protocol.
pub(super) fn other_protocol(value: u32, field: &str, place: &Place) -> Option<Cause> {
    let octets = value.to_be_bytes();
    let opens = |starts: &[u8]| starts.split(|&byte| byte == b'|').any(|start| octets.starts_with(start));
    let (_, what, remedy) = OPENINGS.iter().find(|(starts, ..)| opens(starts))?;
    let message = format!("The {field} {value} is the start of another protocol: {what}.");
    let finding = rules::OTHER_PROTOCOL.at(place.range.clone(), message);
    Some(Cause::certain(finding, octets_clause(octets), Party::Sender, *remedy))
}

fn is_text(octets: &[u8]) -> bool {
    octets.iter().all(|octet| matches!(octet, b' '..=b'~' | b'\r' | b'\n'))
}

fn octets_clause(octets: [u8; 4]) -> String {
    let hex = smpp_workbench::hex::spaced(&octets);
    if is_text(&octets) {
        format!("its octets, {hex}, spell “{}”", octets.escape_ascii())
    } else {
        format!("its octets are {hex}")
    }
}

pub(super) fn cause(length: u32, place: &Place) -> Option<Cause> {
    if let Some(cause) = other_protocol(length, "length", place) {
        return Some(cause);
    }
    // A file or a heap may be this large, and a PDU may not.
    if !super::phrase::has(place.line(), "pdu|command length|frame length|negative array") {
        return None;
    }
    let octets = length.to_be_bytes();
    let what = match command::by_id(length) {
        Some(known) => format!("the command_id of {}: the reader is four octets out of step", known.name),
        None if is_text(&octets) => "text: the stream is out of step, or the port is not SMPP".to_owned(),
        None if length.swap_bytes() < 0x400 => {
            "in the wrong byte order, or the stream is out of step".to_owned()
        }
        None => {
            "impossible for a PDU: the reader has lost its place in the stream, or the other end does not \
            speak plain SMPP"
                .to_owned()
        }
    };
    let finding = rules::OUT_OF_STEP.at(place.range.clone(), format!("The length {length} is {what}."));
    Some(Cause::certain(finding, octets_clause(octets), Party::Either, RESYNCHRONISE).settled_by(FIRST_BYTES))
}
