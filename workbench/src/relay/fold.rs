//! Rewrites a delivery for a client of SMPP 3.3, which has neither TLVs nor `data_sm`.

use smpp_workbench::message;
use smpp_workbench::pdu::values::ESM_UDHI;
use smpp_workbench::pdu::{EditError, Group, Pdu, PduBuf, Version, command, key, tlv};
use smpp_workbench::receipt::Receipt;
use smpp_workbench::text::coding::Coding;
use smpp_workbench::text::udh::{CONCAT_8, CONCAT_16, Udh};
use smpp_workbench::text::{Charset, Concat, DefaultAlphabet, MAX_PARTS, gsm};

use super::user_data;
use crate::dialect::Dialect;

/// The most that SMPP 3.3 has in `short_message`.
const MAX_OCTETS: usize = 160;
const PORTS_16: u8 = 0x05;
/// The UDH's length, and a concatenation element with a 16-bit reference.
const CONCAT_OCTETS: usize = 7;
/// Room for text that each part has, even beside a UDH that leaves none.
const LEAST_ROOM: usize = 16;

/// The `deliver_sm` that say without TLVs what `delivery` says. The payload goes into `short_message`, and ports
/// and SAR numbers into a UDH. What is then too long is sent in parts, with this `reference`.
pub fn fold_tlvs(delivery: Pdu, reference: u16) -> Result<Vec<PduBuf>, EditError> {
    let mut envelope = as_deliver_sm(delivery)?;
    if Receipt::read(delivery, Version::V50).is_some() {
        return Ok(vec![Dialect::V33.delivery(envelope)]);
    }
    envelope = Dialect::V33.delivery(envelope);
    let (udh, body) = user_data::split(delivery);
    let ports = ports_element(delivery).filter(|_| Udh::parse(udh).ports().is_none());
    let sar = message::concat(delivery).filter(|_| Udh::parse(udh).concat().is_none());
    let is_in_payload = delivery.user_data().is_some_and(|field| field.tag.is_some());
    if ports.is_none() && sar.is_none() && !is_in_payload {
        return Ok(vec![envelope]);
    }
    let ports = ports.unwrap_or_default();
    let with_udh = |elements: &[u8], body: &[u8]| {
        let (udhi, length) =
            if elements.is_empty() { (0, &[][..]) } else { (ESM_UDHI, &[elements.len() as u8][..]) };
        let esm_class = (delivery.get(key::ESM_CLASS).unwrap_or(0) & !ESM_UDHI) | udhi;
        let pdu = envelope.clone().with_field(key::ESM_CLASS, esm_class)?;
        pdu.with_field(key::SHORT_MESSAGE, &[length, elements, body].concat())
    };

    let elements =
        [udh.get(1..).unwrap_or_default(), &ports, &sar.map(concat_element).unwrap_or_default()].concat();
    let length = usize::from(!elements.is_empty()) + elements.len() + body.len();
    // A part cannot be cut again without losing its place, so it may be as long as later versions allow.
    let is_part = message::concat(delivery).is_some();
    if length <= MAX_OCTETS || is_part {
        match with_udh(&elements, body) {
            Ok(whole) => return Ok(vec![whole]),
            Err(_) if is_part => {}
            Err(error) => return Err(error),
        }
    }

    let others = Udh::parse(udh).elements().filter(|element| element.concat().is_none());
    let others: Vec<u8> = others.flat_map(|element| element.raw).chain(&ports).copied().collect();
    let room = MAX_OCTETS.saturating_sub(CONCAT_OCTETS + others.len()).max(LEAST_ROOM);
    let data_coding = delivery.get(key::DATA_CODING).unwrap_or(0) as u8;
    let pieces = cut(body, room, Coding::of(data_coding).charset(DefaultAlphabet::Gsm7));
    let mut parts = Vec::new();
    // Past the most parts that a message can have, another message begins.
    for (count, pieces) in (0..).zip(pieces.chunks(MAX_PARTS)) {
        let (reference, total) = (reference.wrapping_add(count << 8), pieces.len() as u8);
        for (index, piece) in (1..=total).zip(pieces) {
            parts.push(with_udh(
                &[&concat_element(Concat { reference, total, index }), &others[..]].concat(),
                piece,
            )?);
        }
    }
    Ok(parts)
}

/// A `data_sm` has some of the fields of a `deliver_sm`, under the same names.
fn as_deliver_sm(delivery: Pdu) -> Result<PduBuf, EditError> {
    if delivery.command_id() != command::DATA_SM {
        return Ok(PduBuf::from_bytes(delivery.bytes().to_vec()));
    }
    let mut pdu = PduBuf::new(command::DELIVER_SM);
    for field in delivery.fields().filter(|field| field.spec.group != Group::Header && !field.is_unparsed()) {
        match field.tag {
            None => pdu.set(field.spec.name, field.value)?,
            Some(
                tag @ (tlv::MESSAGE_PAYLOAD
                | tlv::RECEIPTED_MESSAGE_ID
                | tlv::MESSAGE_STATE
                | tlv::NETWORK_ERROR_CODE),
            ) => pdu.push_tlv(tag, field.raw.get(4..).unwrap_or_default())?,
            Some(_) => {}
        }
    }
    Ok(pdu)
}

fn ports_element(pdu: Pdu) -> Option<Vec<u8>> {
    let (destination, source) = (pdu.get(key::DESTINATION_PORT), pdu.get(key::SOURCE_PORT));
    destination.or(source)?;
    let [destination, source] = [destination, source].map(|port| (port.unwrap_or(0) as u16).to_be_bytes());
    Some([[PORTS_16, 4], destination, source].concat())
}

fn concat_element(Concat { reference, total, index }: Concat) -> Vec<u8> {
    match reference.to_be_bytes() {
        [0, low] => vec![CONCAT_8, 3, low, total, index],
        [high, low] => vec![CONCAT_16, 4, high, low, total, index],
    }
}

/// Pieces of at most `room` octets, with no character of GSM or UCS-2 cut in two.
fn cut(mut body: &[u8], room: usize, charset: Option<Charset>) -> Vec<&[u8]> {
    let room = if charset == Some(Charset::Ucs2) { room & !1 } else { room };
    let mut pieces = Vec::new();
    while body.len() > room {
        let spare = match (charset, &body[..room]) {
            (Some(Charset::Gsm7), [.., gsm::ESCAPE]) => 1,
            (Some(Charset::Ucs2), [.., 0xD8..=0xDB, _]) => 2,
            _ => 0,
        };
        let (piece, rest) = body.split_at(room - spare);
        pieces.push(piece);
        body = rest;
    }
    pieces.push(body);
    pieces
}
