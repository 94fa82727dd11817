use etherparse::{IpFragOffset, IpNumber, Ipv4Header};

use super::captures::wrapped;
use super::*;

fn frame(ether_type: u16, payload: &[u8]) -> Vec<u8> {
    [&[2; 12], &ether_type.to_be_bytes()[..], payload].concat()
}

fn outer(protocol: IpNumber, parts: &[&[u8]]) -> Vec<Vec<u8>> {
    let payload = parts.concat();
    let header =
        Ipv4Header::new(payload.len() as u16, 64, protocol, [198, 51, 100, 1], [198, 51, 100, 2]).unwrap();
    vec![frame(0x0800, &[&header.to_bytes()[..], &payload].concat())]
}

fn vxlan(packet: &[u8]) -> Vec<Vec<u8>> {
    let inner = frame(0x0800, packet);
    let udp = [50_000, 4789, 16 + inner.len() as u16, 0].map(u16::to_be_bytes).concat();
    outer(IpNumber::UDP, &[&udp, &[8, 0, 0, 0, 0, 0, 7, 0], &inner])
}

pub fn opened() -> Vec<Vec<u8>> {
    let bridged = |head: &[u8]| wrapped(|packet| outer(IpNumber::GRE, &[head, &frame(0x0800, &packet)]));
    vec![
        wrapped(|packet| outer(IpNumber::IPV4, &[&packet])),
        wrapped(|packet| outer(IpNumber::GRE, &[&[0, 0, 8, 0], &packet])),
        wrapped(|packet| outer(IpNumber::GRE, &[&[0x30, 0, 8, 0], &[0; 8], &packet])),
        bridged(&[0, 0, 0x65, 0x58]),
        bridged(&[0, 0, 0x88, 0xBE]),
        bridged(&[0x10, 0, 0x88, 0xBE, 0, 0, 0, 1, 0x10, 0, 0, 1, 0, 0, 0, 0]),
        wrapped(|packet| vxlan(&packet)),
    ]
}

pub fn fragmented() -> Vec<u8> {
    wrapped(|packet| {
        let (header, payload) = Ipv4Header::from_slice(&packet).unwrap();
        let fragment = |offset: u16, part: &[u8]| {
            let mut header = Ipv4Header {
                dont_fragment: false,
                more_fragments: offset == 0,
                fragment_offset: IpFragOffset::try_new(offset / 8).unwrap(),
                ..header.clone()
            };
            header.set_payload_len(part.len()).unwrap();
            frame(0x0800, &[&header.to_bytes()[..], part].concat())
        };
        vec![fragment(0, &payload[..32]), fragment(32, &payload[32..])]
    })
}

pub fn mpls() -> Vec<u8> {
    wrapped(|packet| vec![frame(0x8847, &[&[0, 1, 1, 64], &packet[..]].concat())])
}

#[test]
fn the_common_tunnels_are_opened() {
    for file in opened() {
        let import = assert_reads(&file, &pair());
        assert_eq!(import.connections()[0].name, "192.0.2.2:40000 to 192.0.2.1:9123");
        assert!(file[import.entries()[1].offset..].starts_with(&pair()[1]));
    }
}

#[test]
fn what_is_not_opened_is_named() {
    for (file, words) in [(fragmented(), "4 IP fragments"), (mpls(), "2 packets in MPLS tunnels")] {
        let import = import::read(&file);
        let finding = import.findings().iter().find(|finding| finding.code == "capture-unread").unwrap();
        assert!(finding.message.starts_with(words), "{}", finding.message);
    }
    let ipsec = wrapped(|packet| outer(IpNumber::ENCAPSULATING_SECURITY_PAYLOAD, &[&packet]));
    assert_eq!(import::read(&ipsec).skipped(), ["2 IPsec packets (encrypted)"]);
}
