//! `tshark` finds each of our fields at the same octets, with the same value.

use std::io::Write;
use std::process::{Command, Stdio};

use smpp_workbench::hex;
use smpp_workbench::pdu::{Field, Kind, Pdu, Value, tlv};

use crate::generate::{Sample, samples};

/// Ethernet, IPv4 and TCP, as `text2pcap` writes them.
const HEADERS: usize = 54;

#[derive(Debug)]
pub struct Dissected {
    pub name: String,
    pub start: usize,
    end: usize,
    shown: String,
}

fn run(program: &str, arguments: &[&str], input: Vec<u8>) -> Vec<u8> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child =
        command.spawn().unwrap_or_else(|_| panic!("{program} is missing; scripts/setup installs it"));
    let mut stdin = child.stdin.take().unwrap();
    std::thread::spawn(move || stdin.write_all(&input));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{program} failed");
    output.stdout
}

/// One packet for each PDU.
pub fn dissect(pdus: &[Vec<u8>]) -> Vec<Vec<Dissected>> {
    let dump: String = pdus.iter().map(|pdu| format!("000000 {}\n", hex::spaced(pdu))).collect();
    let capture = run("text2pcap", &["-q", "-T", "40000,2775", "-", "-"], dump.into_bytes());
    let pdml = run("tshark", &["-n", "-r", "-", "-d", "tcp.port==2775,smpp", "-T", "pdml"], capture);
    let field = |line: &str| {
        let attribute =
            |name: &str| line.split_once(&format!(" {name}=\""))?.1.split('"').next().map(str::to_owned);
        let start = attribute("pos")?.parse::<usize>().ok()?.checked_sub(HEADERS)?;
        let name = attribute("name")?.strip_prefix("smpp.")?.to_lowercase();
        Some(Dissected {
            name,
            start,
            end: start + attribute("size")?.parse::<usize>().ok()?,
            shown: attribute("show")?,
        })
    };
    String::from_utf8_lossy(&pdml)
        .split("<packet>")
        .skip(1)
        .map(|packet| packet.lines().filter_map(field).collect())
        .collect()
}

/// How the names of Wireshark's fields start, where that differs from the specification.
fn wireshark_name(name: &str) -> &str {
    match name {
        "esm_class" => "esm.",
        "registered_delivery" => "regdel.",
        "short_message" => "message",
        "ms_msg_wait_facilities" => "msg_wait.",
        "callback_num_pres_ind" => "callback_num.",
        "network_error_code" => "network_error.",
        "its_session_info" => "its_session.",
        "billing_identification" => "billing_id",
        "dest_addr_np_information" => "dest_addr_np_info",
        "broadcast_content_type_info" => "broadcast_content_type.info",
        _ => name,
    }
}

fn agrees(ours: &Field, theirs: &[Dissected]) -> bool {
    let inside =
        theirs.iter().filter(|field| field.start >= ours.value_offset() && field.end <= ours.range().end);
    let pieces: Vec<_> =
        inside.filter(|field| field.name.starts_with(wireshark_name(ours.spec.name))).collect();
    let extent = pieces.iter().map(|piece| piece.start).min().zip(pieces.iter().map(|piece| piece.end).max());
    let whole = pieces.iter().find(|piece| piece.name == ours.spec.name);
    let same_value = whole.is_none_or(|whole| match ours.value {
        Value::Int(value) => {
            whole
                .shown
                .strip_prefix("0x")
                .map_or(whole.shown.parse(), |digits| u32::from_str_radix(digits, 16))
                == Ok(value)
        }
        Value::Text(text) if ours.spec.kind == Kind::Text => whole.shown.as_bytes() == text,
        _ => true,
    });
    extent == Some((ours.value_offset(), ours.range().end)) && same_value
}

#[test]
fn tshark_agrees_on_every_field_of_every_command() {
    // Wireshark reads one octet of these two and loses its place. npm's `smpp` takes two, as we write them.
    let readable =
        |sample: Sample| sample.without(tlv::BROADCAST_REP_NUM).without(tlv::SOURCE_TELEMATICS_ID).bytes;
    let pdus: Vec<Vec<u8>> = samples(7, 12).into_iter().map(readable).collect();
    let dissected = dissect(&pdus);
    assert_eq!(dissected.len(), pdus.len());
    let (mut compared, mut differing) = (0, std::collections::BTreeMap::new());
    for (bytes, theirs) in pdus.iter().zip(&dissected) {
        let pdu = Pdu::new(bytes);
        for ours in pdu.fields() {
            // Wireshark has no field for an empty value, a request's status, or the counters of a list.
            let is_empty = ours.value.octets().is_some_and(<[u8]>::is_empty);
            let is_counter = ours.spec.kind.is_derived() && ours.spec.kind != Kind::MessageLength;
            if is_empty || is_counter || (ours.spec.name == "command_status" && !pdu.is_response()) {
                continue;
            }
            compared += 1;
            if !agrees(&ours, theirs) {
                let near: Vec<_> =
                    theirs.iter().filter(|field| ours.range().contains(&field.start)).collect();
                differing.entry(ours.spec.name).or_insert(format!("{pdu:?} {ours:?} {near:?}"));
            }
        }
    }
    assert!(differing.is_empty(), "{differing:#?}");
    assert!(compared > 3000, "{compared}");
}
