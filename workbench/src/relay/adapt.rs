//! Turns a client's request into the form that a provider takes, without changing what the phone shows.

use smpp_workbench::pdu::values::{ESM_UDHI, RECEIPT_REQUEST};
use smpp_workbench::pdu::{Edit, EditError, Pdu, PduBuf, key, status, tlv};
use smpp_workbench::profile::Profile;
use smpp_workbench::text::coding::{Coding, UCS2};
use smpp_workbench::text::gsm::Tables;
use smpp_workbench::text::{self, ConcatMode, DefaultAlphabet, Reading, udh};
use smpp_workbench::{Finding, message};

use super::Refusal;

// The codes of the profile's findings that need a status or a treatment of their own.
const BAD_ADDRESS: &str = "profile-address";
const BAD_FIELD: &str = "profile-field";
const BAD_MESSAGE_LENGTH: &str = "profile-message-length";
const BAD_OPERATION: &str = "profile-operation";
const BAD_TLV: &str = "profile-tlv";

const SAR_TLVS: [u16; 3] = [tlv::SAR_MSG_REF_NUM, tlv::SAR_TOTAL_SEGMENTS, tlv::SAR_SEGMENT_SEQNUM];
/// Without one of these the phone would do something else with the message.
const ESSENTIAL_TLVS: [u16; 6] = [
    tlv::MESSAGE_PAYLOAD,
    tlv::SOURCE_PORT,
    tlv::DESTINATION_PORT,
    tlv::DEST_ADDR_SUBUNIT,
    tlv::MS_MSG_WAIT_FACILITIES,
    tlv::USSD_SERVICE_OP,
];
/// The status that SMPP 3.4 has for a bad value in each field.
const FIELD_STATUSES: [(&str, u32); 4] = [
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

/// Adapts one request. `data_coding` 0 in it is taken to be unpacked GSM.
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
    for finding in profile.check_at(adapted.pdu.as_pdu(), Some(now_ms)) {
        let fix = finding.fix.as_ref().filter(|fix| keeps_message(&finding, &fix.edits));
        match fix {
            Some(fix) => adapted.edit(&fix.edits, format!("{}: {}", fix.label, finding.message))?,
            None if finding.is_error() => return Err(refusal(&finding)),
            None => {}
        }
    }
    if !adapted.changes.is_empty() {
        // One change may undo another, or lead past a limit.
        if let Some(finding) =
            profile.check_at(adapted.pdu.as_pdu(), Some(now_ms)).iter().find(|it| it.is_error())
        {
            return Err(refusal(finding));
        }
    }
    Ok(adapted)
}

fn adapt_alphabet(profile: &Profile, adapted: &mut Adapted) -> Result<(), Refusal> {
    let pdu = adapted.pdu.as_pdu();
    let Some(old) = pdu.get(key::DATA_CODING) else { return Ok(()) };
    let means_another = old == 0 && profile.default_alphabet != DefaultAlphabet::Gsm7;
    if !means_another && profile.permits(pdu.command_id(), key::DATA_CODING, old) {
        return Ok(());
    }
    let coding = Coding::of(old as u8);
    let is_plain_text = coding.class.is_none() && coding.waiting.is_none();
    let recoded = profile.recode(pdu, DefaultAlphabet::Gsm7).filter(|_| is_plain_text);
    let is_refused =
        |finding: &Finding| finding.is_error() && finding.field.as_deref() == Some(key::DATA_CODING.name());
    if recoded.is_none() && !means_another && !profile.check(pdu).iter().any(is_refused) {
        return Ok(());
    }
    let (new, edits) = recoded.ok_or_else(|| {
        let reason = format!(
            "{} does not take this message in data_coding {old}, and it cannot be rewritten without loss.",
            profile.title
        );
        Refusal::new(status::ESME_RSUBMITFAIL, reason)
    })?;
    Ok(adapted
        .edit(&edits, format!("Rewrite the text for {}, from data_coding {old} to {new}.", profile.title))?)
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
        let reading = read(part).ok_or_else(|| refuse(status::ESME_RINVMSGLEN, "a part is damaged"))?;
        let mut elements = reading.udh.iter().flat_map(|udh| udh.elements());
        let describes_text =
            |id| matches!(id, udh::CONCAT_8 | udh::CONCAT_16 | udh::SINGLE_SHIFT | udh::LOCKING_SHIFT);
        if let Some(element) = elements.find(|element| !describes_text(element.id)) {
            let cause = format!("joining would lose a UDH element ({})", element.name());
            return Err(refuse(status::ESME_RINVESMCLASS, &cause));
        }
        is_uniform &= part.get(key::DATA_CODING) == data_coding
            && reading.udh.is_none_or(|udh| udh.tables() == Tables::DEFAULT);
        let user_data = part.user_data().and_then(|field| field.value.octets()).unwrap_or_default();
        octets.extend(user_data.iter().skip(reading.body_start));
        let piece = reading.text.filter(|_| reading.invalid_at.is_none());
        text = text.zip(piece).map(|(text, piece)| text + &piece);
    }
    // Octets join even where a sender has cut a character in two. Parts that differ need a common alphabet.
    if !is_uniform {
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

/// A client's `data_coding` 0 is taken to be unpacked GSM.
fn read(pdu: Pdu<'_>) -> Option<Reading<'_>> {
    let has_udh = pdu.get(key::ESM_CLASS)? & ESM_UDHI != 0;
    let data_coding = u8::try_from(pdu.get(key::DATA_CODING)?).ok()?;
    Some(text::read(pdu.user_data()?.value.octets()?, data_coding, has_udh, DefaultAlphabet::Gsm7))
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

/// A person may choose to cut a text, drop its UDH or send it elsewhere. A relay may not.
fn keeps_message(finding: &Finding, edits: &[Edit]) -> bool {
    let moves_text = finding.code == BAD_MESSAGE_LENGTH && edits.len() > 1;
    moves_text
        || edits.iter().all(|edit| match edit {
            Edit::RemoveTlv(tag) => !ESSENTIAL_TLVS.contains(tag) && !SAR_TLVS.contains(tag),
            Edit::SetInt(name, _) => name != key::COMMAND_ID.name(),
            Edit::SetBytes(name, _) if name == key::DESTINATION_ADDR.name() => finding.code == BAD_ADDRESS,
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
        for code in [BAD_ADDRESS, BAD_FIELD, BAD_MESSAGE_LENGTH, BAD_OPERATION, BAD_TLV] {
            assert!(smpp_workbench::profile::RULES.iter().any(|(rule, _)| rule.code == code), "{code}");
        }
    }
}
