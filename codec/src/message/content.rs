//! What a PDU carries: a text, a part of a long message, or a receipt.

use crate::pdu::key::{Int, Key};
use crate::pdu::values::ESM_UDHI;
use crate::pdu::{Field, Pdu, command, key};
use crate::profile::Options;
use crate::receipt::Receipt;
use crate::text::coding::UCS2;
use crate::text::udh::Udh;
use crate::text::{self, Charset, Concat, Garbling, Mistake, Reading};

/// The message in a PDU.
///
/// ```
/// use smpp_workbench::{message::Content, pdu::{PduBuf, command, key}, profile::Options};
///
/// let pdu = PduBuf::new(command::DELIVER_SM).with_field(key::SHORT_MESSAGE, &b"Hi\x00"[..])?;
/// let content = Content::of(pdu.as_pdu(), &Options::default()).unwrap();
/// assert_eq!(content.text.as_deref(), Some("Hi@"));
/// # Ok::<(), smpp_workbench::pdu::EditError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Content<'a> {
    /// Without the UDH. `None` for binary data.
    pub text: Option<String>,
    /// The set that `text` was read in.
    pub charset: Option<Charset>,
    /// The user data header.
    pub udh: Option<Udh<'a>>,
    /// From the UDH, or else from the SAR TLVs.
    pub concat: Option<Concat>,
    /// The receipt that the PDU carries.
    pub receipt: Option<Receipt>,
    /// The octets after the UDH.
    pub body: &'a [u8],
}

impl<'a> Content<'a> {
    /// `None` if the PDU has neither a message nor a receipt.
    pub fn of(pdu: Pdu<'a>, options: &Options) -> Option<Self> {
        let receipt = Receipt::read(pdu, options.version);
        let Some(data) = UserData::of(pdu) else {
            return receipt.is_some().then_some(Self {
                text: None,
                charset: None,
                udh: None,
                concat: None,
                receipt,
                body: &[],
            });
        };
        Some(Self::read(pdu, data, receipt, options))
    }

    /// The text of a `replace_sm`. It has no `data_coding`, so it is read as the `original` submit is.
    pub fn of_replacement(replace: Pdu<'a>, original: Pdu, options: &Options) -> Option<Self> {
        let data = UserData::with(replace, &|key| original.get(key))?;
        Some(Self::read(replace, data, None, options))
    }

    fn read(pdu: Pdu<'a>, data: UserData<'a>, receipt: Option<Receipt>, options: &Options) -> Self {
        let Reading { udh, body_start, charset, text, .. } = data.read(options, receipt.is_some());
        let concat = udh.and_then(Udh::concat).or_else(|| sar(pdu));
        Self { text, charset, udh, concat, receipt, body: data.octets.get(body_start..).unwrap_or_default() }
    }
}

/// The texts that the message may stand for, the one that [`Content::of`] gives first.
pub fn readings<'a>(pdu: Pdu<'a>, options: &Options) -> Vec<Reading<'a>> {
    let Some(data) = UserData::of(pdu) else { return Vec::new() };
    let first = data.read(options, Receipt::read(pdu, options.version).is_some());
    let mut others = text::readings(data.octets, data.data_coding, data.has_udh);
    if data.garbling(options).is_some_and(|garbling| garbling.mistake == Mistake::ByteOrder) {
        others.push(text::read_as(data.octets, Some(Charset::Ucs2LittleEndian), data.has_udh));
    }
    others.retain(|other| other.text != first.text);
    others.insert(0, first);
    others
}

/// A PDU's place in a long message, by its UDH or else its SAR TLVs. `None` for numbers that a phone would ignore.
pub fn concat(pdu: Pdu) -> Option<Concat> {
    let has_udh = pdu.get(key::ESM_CLASS).unwrap_or(0) & ESM_UDHI != 0;
    let octets = has_udh.then(|| pdu.user_data()?.value.octets()).flatten();
    let udh = octets.map(Udh::parse).filter(|udh| !udh.is_absent());
    udh.and_then(Udh::concat).or_else(|| sar(pdu)).filter(|concat| concat.is_valid())
}

fn sar(pdu: Pdu) -> Option<Concat> {
    Some(Concat {
        reference: pdu.get(key::SAR_MSG_REF_NUM)?.try_into().ok()?,
        total: pdu.get(key::SAR_TOTAL_SEGMENTS)?.try_into().ok()?,
        index: pdu.get(key::SAR_SEGMENT_SEQNUM)?.try_into().ok()?,
    })
}

/// A message's octets, with the two fields that say how to read them.
#[derive(Clone, Copy)]
pub(crate) struct UserData<'a> {
    pub field: Field<'a>,
    pub octets: &'a [u8],
    pub data_coding: u8,
    pub has_udh: bool,
}

impl<'a> UserData<'a> {
    pub(crate) fn of(pdu: Pdu<'a>) -> Option<Self> {
        Self::with(pdu, &|key| pdu.get(key))
    }

    /// `int` looks a field up, for a caller that has decoded them already.
    pub(crate) fn with(pdu: Pdu<'a>, int: &dyn Fn(Key<Int>) -> Option<u32>) -> Option<Self> {
        let field = pdu.user_data()?;
        let octets = field.value.octets()?;
        let likely_coding =
            || if pdu.command_id() == command::REPLACE_SM && looks_like_ucs2(octets) { UCS2 } else { 0 };
        Some(Self {
            field,
            octets,
            data_coding: int(key::DATA_CODING).map_or_else(likely_coding, |value| value as u8),
            has_udh: int(key::ESM_CLASS).unwrap_or(0) & ESM_UDHI != 0,
        })
    }

    pub(crate) fn read(&self, options: &Options, is_receipt: bool) -> Reading<'a> {
        let reading = match options.default_alphabet {
            Some(alphabet) => text::read(self.octets, self.data_coding, self.has_udh, alphabet),
            None => text::read_likely(self.octets, self.data_coding, self.has_udh),
        };
        // Some SMSCs copy the message's data_coding into a receipt that they write in ASCII.
        let starts_in_ascii = self
            .octets
            .first_chunk::<4>()
            .is_some_and(|start| start.iter().all(|c| (b' '..=b'~').contains(c)));
        if is_receipt && starts_in_ascii && matches!(reading.charset, None | Some(Charset::Ucs2)) {
            return text::read_as(self.octets, Some(Charset::Latin1), false);
        }
        reading
    }

    /// An SMSC whose default alphabet is not known is taken to use GSM.
    pub(crate) fn garbling(&self, options: &Options) -> Option<Garbling> {
        let default = options.default_alphabet.unwrap_or_default();
        Garbling::of_user_data(self.octets, self.data_coding, self.has_udh, default)
    }
}

/// In UCS-2, most characters of an alphabet start with an octet that is rare in any other text.
fn looks_like_ucs2(octets: &[u8]) -> bool {
    let (units, []) = octets.as_chunks::<2>() else { return false };
    let is_alphabetic = |&&[high, _]: &&[u8; 2]| high <= 0x0E || (0xD8..=0xDF).contains(&high);
    units.len() > 1 && units.iter().filter(is_alphabetic).count() * 4 > units.len() * 3
}
