//! Decodes and encodes one 189-octet `submit_sm`, beside `rusmpp` and `rusmppz`.
#![allow(clippy::unwrap_used)]

use std::hint::black_box;
use std::time::Instant;

use bytes::BytesMut;
use smpp_workbench::pdu::{Kind, Pdu, PduBuf, Value, command, encode};

const BATCH: usize = 500;
const ROUNDS: usize = 2000;

fn sample() -> Vec<u8> {
    let mut pdu = PduBuf::new(command::SUBMIT_SM);
    let text = "Your parcel arrives tomorrow. ".repeat(5);
    for (name, text) in
        [("source_addr", "Demo"), ("destination_addr", "447700900123"), ("short_message", &text[..140])]
    {
        pdu.set(name, text).unwrap();
    }
    for (name, value) in
        [("source_addr_ton", 5u8), ("dest_addr_ton", 1), ("dest_addr_npi", 1), ("registered_delivery", 1)]
    {
        pdu.set(name, value).unwrap();
    }
    assert_eq!(pdu.as_bytes().len(), 189);
    pdu.into_bytes()
}

fn nanoseconds_each(mut work: impl FnMut()) -> f64 {
    let start = Instant::now();
    (0..BATCH).for_each(|_| work());
    start.elapsed().as_nanos() as f64 / BATCH as f64
}

/// The two take turns, so that a busy moment hits both, and the medians are compared.
fn compare(
    work: &str,
    peer: &str,
    budget: f64,
    mut ours: impl FnMut() -> f64,
    mut theirs: impl FnMut() -> f64,
) {
    let (mut our_times, mut their_times): (Vec<f64>, Vec<f64>) =
        (0..ROUNDS).map(|_| (ours(), theirs())).unzip();
    let median = |times: &mut [f64]| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1;
    let (ours, theirs) = (median(&mut our_times), median(&mut their_times));
    let (ratio, result) = (theirs / ours, if theirs / ours >= budget { "met" } else { "MISSED" });
    println!("{work} | {ours:.0} ns | {peer} {theirs:.0} ns | {ratio:.2}× its rate | {budget}× | {result}");
}

/// Touches every field's offset, value and fault, so that none can be optimised away.
#[inline(never)]
fn read_every_field(bytes: &[u8]) -> usize {
    Pdu::new(bytes).fields().fold(0, |sum, field| {
        let value = match field.value {
            Value::Int(value) => value as usize,
            Value::Text(octets) | Value::Octets(octets) => octets.len(),
        };
        sum + field.offset + value + usize::from(field.fault.is_some())
    })
}

fn decoding(bytes: &[u8]) {
    use rusmpp::decode::DecodeWithLength;
    let body = &bytes[4..];
    let (command, _) = rusmpp::Command::decode(&mut BytesMut::from(body), body.len()).unwrap();
    assert!(
        matches!(command.pdu(), Some(rusmpp::Pdu::SubmitSm(submit)) if submit.short_message().len() == 140)
    );
    assert!(Pdu::new(bytes).is_well_formed() && Pdu::new(bytes).fields().count() == 22);

    let stream = body.repeat(BATCH);
    compare(
        "Decode a 189-byte submit_sm",
        "rusmpp",
        3.0,
        || nanoseconds_each(|| _ = black_box(read_every_field(black_box(bytes)))),
        || {
            // It consumes its input, which is filled before the clock starts.
            let mut input = BytesMut::from(&stream[..]);
            nanoseconds_each(|| _ = black_box(rusmpp::Command::decode(&mut input, body.len()).unwrap()))
        },
    );
}

fn encoding(bytes: &[u8]) {
    use rusmppz::decode::DecodeWithLength;
    use rusmppz::encode::{Encode, Length};
    let pdu = Pdu::new(bytes);
    let header = pdu.header();
    let values: Vec<Value> = pdu
        .fields()
        .skip(4)
        .filter(|field| field.spec.kind != Kind::MessageLength)
        .map(|field| field.value)
        .collect();
    let (command, _) = rusmppz::Command::<4>::decode(&bytes[4..], bytes.len() - 4).unwrap();

    let (mut ours, mut theirs) = (Vec::with_capacity(256), [0; 256]);
    let write_ours = |out: &mut Vec<u8>| {
        out.clear();
        encode(out, black_box(header), black_box(&values), black_box(&[])).unwrap();
    };
    let write_theirs = |out: &mut [u8; 256]| {
        let command = black_box(&command);
        out[..4].copy_from_slice(&(command.length() as u32 + 4).to_be_bytes());
        command.encode(&mut out[4..]);
    };
    compare(
        "Encode it",
        "rusmppz",
        1.0,
        || nanoseconds_each(|| write_ours(black_box(&mut ours))),
        || nanoseconds_each(|| write_theirs(black_box(&mut theirs))),
    );
    assert_eq!((&ours[..], &theirs[..189]), (bytes, bytes));
}

fn main() {
    let bytes = sample();
    decoding(&bytes);
    encoding(&bytes);
}
