use etherparse::{IpHeaders, PacketBuilder};
use smpp_workbench::import::Direction;

use super::*;

const ETHERNET: u32 = 1;

#[derive(Clone)]
struct Segment {
    from_client: bool,
    sequence: u32,
    payload: Vec<u8>,
    syn: bool,
}

fn sent(sequence: u32, payload: &[u8]) -> Segment {
    Segment { from_client: true, sequence, payload: payload.to_vec(), syn: false }
}

fn answered(sequence: u32, payload: &[u8]) -> Segment {
    Segment { from_client: false, ..sent(sequence, payload) }
}

fn exchange() -> Vec<Segment> {
    vec![sent(100, &pair()[0]), answered(900, &pair()[1])]
}

fn ip_packet(segment: &Segment, version_6: bool) -> Vec<u8> {
    let (from, to) = if segment.from_client { (2, 1) } else { (1, 2) };
    let port = |host| if host == 1 { 9123 } else { 40000 };
    let ip: etherparse::PacketBuilderStep<IpHeaders> = match version_6 {
        true => PacketBuilder::ipv6([from; 16], [to; 16], 64),
        false => PacketBuilder::ipv4([192, 0, 2, from], [192, 0, 2, to], 64),
    };
    let tcp = ip.tcp(port(from), port(to), segment.sequence, 1000);
    let mut packet = Vec::new();
    if segment.syn { tcp.syn() } else { tcp.ack(1) }.write(&mut packet, &segment.payload).unwrap();
    packet
}

fn ethernet(segment: &Segment) -> Vec<u8> {
    [&[2; 12][..], &[8, 0], &ip_packet(segment, false)].concat()
}

/// The packets are 5 ms apart.
fn pcap_of(link_type: u32, frames: impl Iterator<Item = Vec<u8>>, word: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let version = if word(1)[0] == 1 { 0x0004_0002 } else { 0x0002_0004 };
    let mut file = [0xA1B2_C3D4, version, 0, 0, 65535, link_type].map(word).concat();
    for (index, frame) in frames.enumerate() {
        file.extend(
            [1_800_000_000, index as u32 * 5000, frame.len() as u32, frame.len() as u32].map(word).concat(),
        );
        file.extend(frame);
    }
    file
}

fn pcap(segments: &[Segment]) -> Vec<u8> {
    pcap_of(ETHERNET, segments.iter().map(ethernet), u32::to_le_bytes)
}

/// The sample exchange with each IP packet replaced by the frames that `wrap` makes of it.
pub fn wrapped(wrap: impl Fn(Vec<u8>) -> Vec<Vec<u8>>) -> Vec<u8> {
    pcap_of(ETHERNET, exchange().iter().flat_map(|segment| wrap(ip_packet(segment, false))), u32::to_le_bytes)
}

pub fn sample() -> Vec<u8> {
    pcap(&exchange())
}

#[test]
fn every_link_type_and_both_ip_versions() {
    for version_6 in [false, true] {
        let ether_type: &[u8] = if version_6 { &[0x86, 0xDD] } else { &[8, 0] };
        let heads = [
            (ETHERNET, [&[2; 12], ether_type].concat()),
            (ETHERNET, [&[2; 12], &[0x81, 0, 0, 7][..], ether_type].concat()),
            (ETHERNET, [&[2; 12], &[0x88, 0xA8, 0, 7, 0x81, 0, 0, 8][..], ether_type].concat()),
            (113, [&[0; 14], ether_type].concat()),
            (276, [ether_type, &[0; 18]].concat()),
            (0, vec![2, 0, 0, 0]),
            (108, vec![0, 0, 0, 2]),
            (101, vec![]),
        ];
        for (link_type, head) in heads {
            // Ethernet pads short frames, and some captures keep the checksum.
            let frame = |segment: &Segment| [&head[..], &ip_packet(segment, version_6), &[0; 4]].concat();
            for word in [u32::to_le_bytes, u32::to_be_bytes] {
                assert_reads(pcap_of(link_type, exchange().iter().map(frame), word), &pair());
            }
        }
    }
}

#[test]
fn offsets_times_and_directions() {
    let file = sample();
    let import = assert_reads(&file, &pair());
    let [submit, response] = import.entries() else { panic!() };
    assert!(file[response.offset..].starts_with(&pair()[1]));
    assert_eq!(response.time.unwrap().micros - submit.time.unwrap().micros, 5000);
    assert_eq!((submit.direction, response.direction), (Some(Direction::Forward), Some(Direction::Back)));
    assert_eq!(import.connections()[0].name, "192.0.2.2:40000 to 192.0.2.1:9123");
}

#[test]
fn splits_retransmissions_and_reordering() {
    let submits: Vec<Vec<u8>> =
        (1..=20).map(|number| [&pair()[0][..15], &[number], &pair()[0][16..]].concat()).collect();
    let stream = submits.concat();
    for seed in 0..50 {
        let mut random = fastrand::Rng::with_seed(seed);
        // The sequence numbers wrap around within the stream.
        let part = |from: usize, to: usize| {
            sent((u32::MAX - 700).wrapping_add(from as u32), &stream[from..to.min(stream.len())])
        };
        let (mut segments, mut at) = (Vec::new(), 0);
        while at < stream.len() {
            let length = random.usize(1..200);
            segments.push(part(at, at + length));
            segments.extend(
                random.bool().then(|| part(at.saturating_sub(random.usize(..50)), at + random.usize(1..300))),
            );
            at += length;
        }
        random.shuffle(&mut segments);
        assert_reads(pcap(&segments), &submits);
    }
}

#[test]
fn a_retransmission_does_not_move_a_request_after_its_response() {
    let [submit, response] = pair();
    let both = [&submit[..], &submit[..]].concat();
    let file = pcap(&[sent(0, &submit), sent(80, &submit), answered(0, &response), sent(0, &both)]);
    assert_reads(file, &[submit.clone(), submit, response]);
}

#[test]
fn a_capture_may_start_mid_pdu_or_lack_packets() {
    let [submit, response] = pair();
    let import =
        import::read(&pcap(&[sent(0, &[&submit[30..], &submit[..]].concat()), answered(0, &response)]));
    assert_eq!(
        (pdus(&import), codes(&import)),
        (pair().map(|pdu| hex::encode(&pdu)).to_vec(), vec!["bytes-skipped"])
    );
    let import = import::read(&pcap(&[sent(0, &submit), sent(160, &submit)]));
    assert_eq!((import.len(), codes(&import)), (2, vec!["capture-gap"]));
}

#[test]
fn ports_may_be_used_again() {
    let opening = |sequence| Segment { syn: true, ..sent(sequence, &[]) };
    let submit = &pair()[0];
    let file = pcap(&[opening(9), opening(9), sent(10, submit), opening(5), sent(6, submit)]);
    let import = assert_reads(file, &[submit.clone(), submit.clone()]);
    assert_eq!(import.connections().len(), 2);
}

#[test]
fn captures_without_readable_smpp_say_why() {
    let only = |file: Vec<u8>| {
        import::read(&file)
            .findings()
            .iter()
            .map(|f| format!("{}: {}", f.code, f.message))
            .collect::<String>()
    };
    assert!(only(pcap(&[sent(0, b"\x16\x03\x01\x00\x05hello")])).starts_with("tls-traffic"));
    assert!(only(pcap(&[sent(0, b"GET / HTTP/1.1\r\n\r\n")])).contains("1 TCP connection with no SMPP"));
    assert!(only(pcap_of(127, exchange().iter().map(ethernet), u32::to_le_bytes)).contains("link type 127"));
    assert!(only(sample()[..200].to_vec()).starts_with("capture-damaged"));
    let snapped = exchange().into_iter().map(|segment| ethernet(&segment).into_iter().take(96).collect());
    assert!(only(pcap_of(ETHERNET, snapped, u32::to_le_bytes)).contains("packet size"));
}

/// A section with one interface, whose clock counts nanoseconds, and one packet.
fn section(segment: &Segment, nanos: u32, word: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let halves = |first: u32, second: u32| {
        word(if word(1)[0] == 1 { second << 16 | first } else { first << 16 | second })
    };
    let block = |kind: u32, mut body: Vec<u8>| {
        body.resize(body.len().next_multiple_of(4), 0);
        let length = word(body.len() as u32 + 12);
        [&word(kind)[..], &length, &body, &length].concat()
    };
    let frame = ethernet(segment);
    let length = frame.len() as u32;
    [
        block(0x0A0D_0D0A, [word(0x1A2B_3C4D), halves(1, 0), [0xFF; 4], [0xFF; 4]].concat()),
        block(1, [halves(ETHERNET, 0), word(65535), halves(9, 1), [9, 0, 0, 0], [0; 4]].concat()),
        block(6, [[0, 0, nanos, length, length].map(word).concat(), frame].concat()),
    ]
    .concat()
}

#[test]
fn sections_of_a_pcapng_may_differ_in_byte_order() {
    let orders = [u32::to_le_bytes, u32::to_be_bytes];
    for (first, second) in orders.into_iter().flat_map(|first| orders.map(|second| (first, second))) {
        let file = [section(&exchange()[0], 1000, first), section(&exchange()[1], 8000, second)].concat();
        let import = assert_reads(&file, &pair());
        assert_eq!(import.entries()[1].time.unwrap().micros, 8);
        let cut = import::read(&file[..file.len() - 10]);
        assert_eq!((cut.len(), codes(&cut)), (1, vec!["capture-damaged"]));
    }
}

#[test]
fn a_keep_alive_probe_is_not_data() {
    let submit = &pair()[0];
    assert_reads(
        pcap(&[sent(100, submit), sent(179, &[0]), sent(180, submit)]),
        &[submit.clone(), submit.clone()],
    );
}
