//! Turns what a provider delivers into what clients read, for whom GSM text is unpacked and `data_coding` 0 is GSM.

use smpp_workbench::pdu::{Pdu, PduBuf, key};
use smpp_workbench::profile::Profile;
use smpp_workbench::receipt::Receipt;
use smpp_workbench::text::coding::Coding;
use smpp_workbench::text::{self, Charset, ConcatMode, DefaultAlphabet, Encoding, Options, gsm};

use super::user_data;

/// `None` if clients can read the delivery as it is, or if its octets are no text in the provider's alphabet.
pub fn for_clients(profile: &Profile, delivery: Pdu) -> Option<PduBuf> {
    let alphabet = profile.default_alphabet;
    if alphabet == DefaultAlphabet::Gsm7 {
        return None;
    }
    let data_coding = u8::try_from(delivery.get(key::DATA_CODING)?).ok()?;
    let is_receipt = Receipt::read(delivery, profile.version).is_some();
    let (udh, body) = user_data::split(delivery);
    let (data_coding, body) = if Coding::of(data_coding).charset(alphabet) == Some(Charset::Gsm7Packed) {
        let septets = gsm::unpack(body, udh.len());
        // An SMSC that packs messages may still write its receipts in plain ASCII.
        if is_receipt
            && (body.is_ascii() && Receipt::find(&septets).is_none() || Receipt::find(body).is_some())
        {
            return None;
        }
        (data_coding, septets)
    } else if data_coding == 0 && !is_receipt {
        let reading = user_data::read(delivery, alphabet).filter(|reading| reading.invalid_at.is_none())?;
        in_gsm_or_ucs2(&reading.text?)?
    } else {
        return None;
    };
    let mut rewritten = PduBuf::from_bytes(delivery.bytes().to_vec());
    user_data::replace(&mut rewritten, &[udh, &body].concat()).ok()?;
    rewritten.with_field(key::DATA_CODING, data_coding).ok()
}

fn in_gsm_or_ucs2(text: &str) -> Option<(u8, Vec<u8>)> {
    let whole = Options::default().with_concat(ConcatMode::Payload);
    [Encoding::Gsm7, Encoding::Ucs2].into_iter().find_map(|encoding| {
        let mut split = text::split(text, &whole.with_encoding(encoding), 0).ok()?;
        Some((split.data_coding, split.parts.pop()?.user_data))
    })
}
