//! Turns a client's request into the form that a provider takes, without changing what it means.

use smpp_workbench::pdu::values::{ESM_UDHI, RECEIPT_REQUEST};
use smpp_workbench::pdu::{Edit, EditError, Pdu, PduBuf, key, status, tlv};
use smpp_workbench::profile::Profile;
use smpp_workbench::text::coding::{Coding, UCS2};
use smpp_workbench::text::gsm::{self, Tables};
use smpp_workbench::text::{self, Charset, ConcatMode, DefaultAlphabet, udh};
use smpp_workbench::{Finding, message};

use super::{Refusal, meaning, user_data};

// The codes of the profile's findings that need a status or a treatment of their own.
const BAD_FIELD: &str = "profile-field";
const BAD_MESSAGE_LENGTH: &str = "profile-message-length";
const BAD_OPERATION: &str = "profile-operation";
const BAD_TLV: &str = "profile-tlv";

const SAR_TLVS: [u16; 3] = [tlv::SAR_MSG_REF_NUM, tlv::SAR_TOTAL_SEGMENTS, tlv::SAR_SEGMENT_SEQNUM];
/// The status that SMPP 3.4 has for a bad value in each field.
const FIELD_STATUSES: [(&str, u32); 5] = [
    (key::DEST_ADDR_TON.name(), status::ESME_RINVDSTADR),
    (key::DESTINATION_ADDR.name(), status::ESME_RINVDSTADR),
    (key::SOURCE_ADDR.name(), status::ESME_RINVSRCADR),
    (key::ESM_CLASS.name(), status::ESME_RINVESMCLASS),
    (key::VALIDITY_PERIOD.name(), status::ESME_RINVEXPIRY),
];

/// A request that the provider will take.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adapted {
    pub pdu: PduBuf,
    /// One sentence for each change. None quotes the message.
    pub changes: Vec<String>,
}

impl Adapted {
    fn edit(&mut self, edits: &[Edit], change: String) -> Result<(), EditError> {
        edits.iter().try_for_each(|edit| self.pdu.apply(edit))?;
        self.changes.push(change);
        Ok(())
    }
}

/// Whether the parts of a long message must reach this provider as one PDU.
pub fn joins_parts(profile: &Profile) -> bool {
    profile.long_messages == ConcatMode::Payload
}

/// Adapts one request. `data_coding` 0 in it is taken to be GSM, and GSM text to be unpacked.
///
/// If the provider [joins parts](joins_parts), pass them together and in order. A single part
/// can be passed to learn whether it could be joined.
pub fn adapt(profile: &Profile, parts: &[Pdu], now_ms: u64) -> Result<Adapted, Refusal> {
    let first =
        *parts.first().ok_or_else(|| Refusal::new(status::ESME_RINVMSGLEN, "There is no message."))?;
    let mut adapted = Adapted { pdu: PduBuf::from_bytes(first.bytes().to_vec()), changes: Vec::new() };
    if joins_parts(profile) && message::concat(first).is_some() {
        join(profile, parts, &mut adapted)?;
    }
    adapt_alphabet(profile, &mut adapted)?;
    let findings = profile.check_at(adapted.pdu.as_pdu(), Some(now_ms));
    if findings.is_empty() {
        return Ok(adapted);
    }
    let unfixed = adapted.pdu.clone();
    for finding in findings {
        match fixed(&adapted, &finding, unfixed.as_pdu(), now_ms) {
            Ok(fixed) => adapted = fixed,
            Err(refusal) if finding.is_error() => return Err(refusal),
            // The provider only advises against it, so it goes as it is.
            Err(_) => {}
        }
    }
    // One change may undo another, or lead past a limit.
    match profile.check_at(adapted.pdu.as_pdu(), Some(now_ms)).iter().find(|finding| finding.is_error()) {
        Some(finding) => Err(refusal(finding)),
        None => Ok(adapted),
    }
}

/// With the finding's fix, if the message then still means what `unfixed` does.
fn fixed(adapted: &Adapted, finding: &Finding, unfixed: Pdu, now_ms: u64) -> Result<Adapted, Refusal> {
    let fix = finding.fix.as_ref().filter(|fix| keeps_text(finding, &fix.edits));
    let fix = fix.ok_or_else(|| refusal(finding))?;
    let mut fixed = adapted.clone();
    fixed.edit(&fix.edits, format!("{}: {}", fix.label, finding.message))?;
    meaning::check_kept(unfixed, fixed.pdu.as_pdu(), now_ms).map_err(|Refusal { status, reason }| {
        Refusal::new(status, format!("{} {reason}", finding.message).trim_end())
    })?;
    Ok(fixed)
}

fn adapt_alphabet(profile: &Profile, adapted: &mut Adapted) -> Result<(), Refusal> {
    let pdu = adapted.pdu.as_pdu();
    let Some(old) = pdu.get(key::DATA_CODING) else { return Ok(()) };
    let coding = Coding::of(old as u8);
    let is_permitted = profile.permits(pdu.command_id(), key::DATA_CODING, old);
    let is_packed = coding.charset(profile.default_alphabet) == Some(Charset::Gsm7Packed);
    let means_another = coding.charset(profile.default_alphabet) != coding.charset(DefaultAlphabet::Gsm7);
    if is_permitted && !means_another {
        return Ok(());
    }
    let is_rewritable = !user_data::is_in_two_places(pdu);
    if is_permitted && is_packed && is_rewritable {
        return pack(profile, adapted);
    }
    let recoded =
        profile.recode(pdu, DefaultAlphabet::Gsm7).filter(|_| is_rewritable && is_plain_text(coding));
    if let Some((new, edits)) = recoded {
        let change = format!("Rewrite the text for {}, from data_coding {old} to {new}.", profile.title);
        return Ok(adapted.edit(&edits, change)?);
    }
    // A provider that only advises against this data_coding still takes it.
    let forbids =
        |finding: &Finding| finding.is_error() && finding.field.as_deref() == Some(key::DATA_CODING.name());
    let is_taken = !profile.check(pdu).iter().any(forbids);
    if is_taken && !means_another {
        Ok(())
    } else if is_taken && is_packed && is_rewritable {
        pack(profile, adapted)
    } else {
        let reason = format!(
            "{} does not take this message in data_coding {old}, and it cannot be rewritten without loss.",
            profile.title
        );
        Err(Refusal::new(status::ESME_RSUBMITFAIL, reason))
    }
}

/// Whether the `data_coding` says nothing but the alphabet, so that another can take its place.
fn is_plain_text(coding: Coding) -> bool {
    coding.class.is_none() && coding.waiting.is_none() && !coding.delete_after_reading
}

/// Packs the septets as they are, so it needs no table and keeps the `data_coding`.
fn pack(profile: &Profile, adapted: &mut Adapted) -> Result<(), Refusal> {
    let (udh, septets) = user_data::split(adapted.pdu.as_pdu());
    if septets.is_empty() {
        return Ok(());
    }
    if !septets.is_ascii() {
        let reason = format!(
            "{} takes GSM text packed, and this has an octet above 0x7F, so it is not unpacked GSM. Use data_coding 8.",
            profile.title
        );
        return Err(Refusal::new(status::ESME_RSUBMITFAIL, reason));
    }
    let packed = [udh, &gsm::pack(septets, udh.len())].concat();
    user_data::replace(&mut adapted.pdu, &packed)?;
    adapted.changes.push(format!("Pack the GSM text for {}.", profile.title));
    Ok(())
}

fn join(profile: &Profile, parts: &[Pdu], adapted: &mut Adapted) -> Result<(), Refusal> {
    let refuse = |status, cause: &str| {
        Refusal::new(
            status,
            format!("{} takes a long message only in one piece, and {cause}.", profile.title),
        )
    };
    let data_coding = adapted.pdu.as_pdu().get(key::DATA_CODING);
    let (mut octets, mut text, mut is_uniform) = (Vec::new(), Some(String::new()), true);
    for &part in parts {
        let reading =
            user_data::read(part, DefaultAlphabet::Gsm7).filter(|_| !user_data::is_in_two_places(part));
        let reading = reading.ok_or_else(|| refuse(status::ESME_RINVMSGLEN, "a part is damaged"))?;
        let mut elements = reading.udh.iter().flat_map(|udh| udh.elements());
        let describes_text =
            |id| matches!(id, udh::CONCAT_8 | udh::CONCAT_16 | udh::SINGLE_SHIFT | udh::LOCKING_SHIFT);
        if let Some(element) = elements.find(|element| !describes_text(element.id)) {
            let cause = format!("joining would lose a UDH element ({})", element.name());
            return Err(refuse(status::ESME_RINVESMCLASS, &cause));
        }
        is_uniform &= part.get(key::DATA_CODING) == data_coding
            && reading.udh.is_none_or(|udh| udh.tables() == Tables::DEFAULT);
        octets.extend(user_data::octets(part).iter().skip(reading.body_start));
        let piece = reading.text.filter(|_| reading.invalid_at.is_none());
        text = text.zip(piece).map(|(text, piece)| text + &piece);
    }
    // Octets join even where a sender has cut a character in two. Parts that differ need a common alphabet.
    if !is_uniform {
        let coding = |part: &Pdu| Coding::of(part.get(key::DATA_CODING).unwrap_or(0) as u8);
        if !parts.iter().map(coding).all(is_plain_text) {
            return Err(refuse(
                status::ESME_RSUBMITFAIL,
                "joining would lose what its data_coding asks of the phone",
            ));
        }
        let text = text.ok_or_else(|| refuse(status::ESME_RSUBMITFAIL, "its parts differ in data_coding"))?;
        octets = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        adapted.edit(
            &[Edit::SetInt(key::DATA_CODING.into(), UCS2.into())],
            "Rewrite the parts in UCS-2.".to_owned(),
        )?;
    }
    if octets.len() > text::MAX_PAYLOAD_OCTETS {
        return Err(refuse(status::ESME_RINVMSGLEN, &format!("its {} octets do not fit", octets.len())));
    }
    let esm_class = adapted.pdu.as_pdu().get(key::ESM_CLASS).unwrap_or(0) & !ESM_UDHI;
    let mut edits = vec![
        Edit::SetBytes(key::SHORT_MESSAGE.into(), Vec::new()),
        Edit::SetBytes(key::MESSAGE_PAYLOAD.into(), octets),
        Edit::SetInt(key::ESM_CLASS.into(), esm_class),
    ];
    let asked = parts.iter().filter_map(|part| part.get(key::REGISTERED_DELIVERY)).fold(0, either_request);
    edits.push(Edit::SetInt(key::REGISTERED_DELIVERY.into(), asked));
    edits.extend(SAR_TLVS.map(Edit::RemoveTlv));
    Ok(adapted.edit(&edits, format!("Join {} parts into one message_payload.", parts.len()))?)
}

/// The `registered_delivery` that asks for all that either does. Its low two bits are a choice, not flags.
fn either_request(a: u32, b: u32) -> u32 {
    const ANY_OUTCOME: u32 = 1;
    let outcomes = match (a & RECEIPT_REQUEST, b & RECEIPT_REQUEST) {
        (0, only) | (only, 0) => only,
        (a, b) if a == b => a,
        _ => ANY_OUTCOME,
    };
    ((a | b) & !RECEIPT_REQUEST) | outcomes
}

/// A person may choose to cut a text, drop its UDH or relabel it. A relay may only move it to `message_payload`.
fn keeps_text(finding: &Finding, edits: &[Edit]) -> bool {
    let moves_text = finding.code == BAD_MESSAGE_LENGTH && edits.len() > 1;
    moves_text
        || edits.iter().all(|edit| match edit {
            Edit::RemoveTlv(tag) => *tag != tlv::MESSAGE_PAYLOAD,
            Edit::SetInt(name, _) => name != key::DATA_CODING.name(),
            Edit::SetBytes(name, _) => {
                name != key::SHORT_MESSAGE.name() && name != key::MESSAGE_PAYLOAD.name()
            }
        })
}

fn refusal(finding: &Finding) -> Refusal {
    let of_field = FIELD_STATUSES.iter().find(|(name, _)| finding.field.as_deref() == Some(name));
    let status = match &*finding.code {
        BAD_OPERATION => status::ESME_RINVCMDID,
        BAD_TLV => status::ESME_ROPTPARNOTALLWD,
        code if code == BAD_FIELD || of_field.is_some() => {
            of_field.map_or(status::ESME_RSUBMITFAIL, |&(_, status)| status)
        }
        _ => status::ESME_RINVMSGLEN,
    };
    Refusal::new(status, &finding.message)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_codes_are_those_of_the_profiles_rules() {
        for code in [BAD_FIELD, BAD_MESSAGE_LENGTH, BAD_OPERATION, BAD_TLV] {
            assert!(smpp_workbench::profile::RULES.iter().any(|(rule, _)| rule.code == code), "{code}");
        }
    }
}
