//! What a server may send to a client, by the version that the client binds with. The gateway and the practice
//! SMSC both ask here.

use smpp_workbench::pdu::{HEADER_LENGTH, Header, Pdu, PduBuf, Version, command, key};
use smpp_workbench::receipt::Receipt;

pub(crate) const MAX_SHORT_MESSAGE: usize = 254;

/// The version of SMPP that a peer reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// Or older. It knows no TLV, and no id of more than 8 octets.
    V33,
    #[default]
    V34,
    /// It also takes TLVs in a refusal.
    V50,
}

impl From<Version> for Dialect {
    fn from(version: Version) -> Self {
        if version >= Version::V50 { Self::V50 } else { Self::V34 }
    }
}

impl Dialect {
    pub fn of_bind(bind: Pdu) -> Self {
        match bind.get(key::INTERFACE_VERSION).unwrap_or(0) {
            announced if announced < Version::V34.interface_version().into() => Self::V33,
            announced => Version::from_interface_version(announced).into(),
        }
    }

    /// Whether its message ids must fit in 8 octets.
    pub fn needs_short_ids(self) -> bool {
        self == Self::V33
    }

    /// The response as this peer can read it.
    pub fn response(self, response: PduBuf) -> PduBuf {
        let header = response.as_pdu().header();
        let may_have_body = match header.command_id {
            _ if header.command_status == 0 || self == Self::V50 => true,
            // SMPP 3.4 has the first explain a failed transaction, and peers expect the second's empty id.
            command::DATA_SM_RESP | command::DELIVER_SM_RESP => true,
            _ => false,
        };
        match self {
            _ if !may_have_body => with_body(header, &[]),
            Self::V33 => without_tlvs(response.as_pdu()),
            Self::V34 | Self::V50 => response,
        }
    }

    /// The delivery as this peer can read it. For 3.3, what a receipt says only in TLVs goes into its text.
    ///
    /// A message that is itself in TLVs must first pass [`fold_tlvs`](crate::relay::fold_tlvs).
    pub fn delivery(self, delivery: PduBuf) -> PduBuf {
        if self != Self::V33 {
            return delivery;
        }
        let mut plain = without_tlvs(delivery.as_pdu());
        let read = |pdu| Receipt::read(pdu, Version::V50);
        let facts = |receipt: Receipt| (receipt.id, receipt.state, receipt.err);
        if let Some(receipt) = read(delivery.as_pdu())
            && read(plain.as_pdu()).map(facts) != Some(facts(receipt.clone()))
        {
            // A text too long for short_message loses its end, where the quotation and then `err` stand.
            let text = receipt.to_text().into_bytes();
            let text = text.get(..MAX_SHORT_MESSAGE).unwrap_or(&text);
            let _ = plain.set_field(key::SHORT_MESSAGE, text);
            let _ = plain.set_field(key::DATA_CODING, 0u8);
        }
        plain
    }
}

fn without_tlvs(pdu: Pdu) -> PduBuf {
    let first_tlv = pdu.fields().find(|field| field.tag.is_some() || field.is_unparsed());
    let end = first_tlv.map_or(pdu.bytes().len(), |field| field.offset);
    with_body(pdu.header(), pdu.bytes().get(HEADER_LENGTH..end).unwrap_or_default())
}

fn with_body(header: Header, body: &[u8]) -> PduBuf {
    let header = Header { command_length: (HEADER_LENGTH + body.len()) as u32, ..header };
    PduBuf::from_bytes([&header.to_bytes(), body].concat())
}
