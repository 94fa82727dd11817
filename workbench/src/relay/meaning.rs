//! What a relay must leave as it is, whatever a provider demands. The text is guarded where it is rewritten.

use smpp_workbench::message::DeliveryTimes;
use smpp_workbench::pdu::values::{ESM_MODE, TON_INTERNATIONAL, TON_UNKNOWN};
use smpp_workbench::pdu::{Pdu, command, key, status, tlv};

use super::{Address, Refusal};

/// Without one of these the phone would do something else with the message.
const ESSENTIAL_TLVS: [u16; 13] = [
    tlv::SAR_MSG_REF_NUM,
    tlv::SAR_TOTAL_SEGMENTS,
    tlv::SAR_SEGMENT_SEQNUM,
    tlv::SOURCE_PORT,
    tlv::DESTINATION_PORT,
    tlv::DEST_SUBADDRESS,
    tlv::MS_MSG_WAIT_FACILITIES,
    tlv::NUMBER_OF_MESSAGES,
    tlv::CALLBACK_NUM,
    tlv::USER_RESPONSE_CODE,
    tlv::USSD_SERVICE_OP,
    tlv::ITS_REPLY_TYPE,
    tlv::ITS_SESSION_INFO,
];
/// The same, unless they hold 0, which is what their absence means.
const ESSENTIAL_UNLESS_ZERO: [u16; 5] = [
    tlv::DEST_ADDR_SUBUNIT,
    tlv::DEST_TELEMATICS_ID,
    tlv::PAYLOAD_TYPE,
    tlv::PRIVACY_INDICATOR,
    tlv::MS_VALIDITY,
];

/// Refuses a change from `before` to `after` by which the message would reach another phone, come at another
/// time or do something else there. The reason is to follow a sentence that gives the provider's demand.
pub(super) fn check_kept(before: Pdu, after: Pdu, now_ms: u64) -> Result<(), Refusal> {
    if before.command_id() != after.command_id() {
        return Err(Refusal::new(status::ESME_RINVCMDID, ""));
    }
    // A follow-up has only to name the message as the provider knows it.
    if matches!(before.command_id(), command::QUERY_SM | command::CANCEL_SM) {
        return Ok(());
    }
    check_destination(before, after)?;
    check_source(before, after)?;
    check_handling(before, after)?;
    check_schedule(before, after, now_ms)?;
    check_tlvs(before, after)
}

fn check_destination(before: Pdu, after: Pdu) -> Result<(), Refusal> {
    let (old, new) = (Address::destination(before), Address::destination(after));
    let reason = match old.international() {
        number @ Some(_) if number == new.international() => return Ok(()),
        Some(_) => "Changed so, the destination might be another phone's.".to_owned(),
        None if old == new => return Ok(()),
        None if old.written == new.written && new.ton == TON_UNKNOWN && new.international().is_none() => {
            return Ok(());
        }
        None => format!(
            "The destination is {}, and would be read as another country's. Give its country code, with + or TON 1.",
            old.local_kind()
        ),
    };
    Err(Refusal::new(status::ESME_RINVDSTADR, reason))
}

/// A provider may have its own sender put in. It may not have the client's relabelled, so that replies go astray.
fn check_source(before: Pdu, after: Pdu) -> Result<(), Refusal> {
    let (old, new) = (Address::source(before), Address::source(after));
    let is_relabelled = old.written == new.written && old.ton != new.ton && new.ton == TON_INTERNATIONAL;
    if is_relabelled && old.written.starts_with(|c: char| c.is_ascii_digit()) && old.international().is_none()
    {
        let reason = format!("The sender is {}, and would be read as another country's.", old.local_kind());
        return Err(Refusal::new(status::ESME_RINVSRCADR, reason));
    }
    Ok(())
}

fn check_handling(before: Pdu, after: Pdu) -> Result<(), Refusal> {
    let loses = |field| before.get(field).is_some_and(|old| old != 0 && after.get(field) != Some(old));
    let features = |pdu: Pdu| pdu.get(key::ESM_CLASS).map(|esm_class| esm_class & !ESM_MODE);
    let has_text = before.user_data().and_then(|field| field.value.octets()).is_some_and(|it| !it.is_empty());
    let (status, reason) = if features(before) != features(after) {
        (status::ESME_RINVESMCLASS, "The phone would take it for another kind of message.")
    } else if loses(key::PROTOCOL_ID) {
        (status::ESME_RSUBMITFAIL, "The phone would treat the message differently, and show a silent one.")
    } else if loses(key::SM_DEFAULT_MSG_ID) && !has_text {
        (status::ESME_RINVDFTMSGID, "The message would be empty.")
    } else {
        return Ok(());
    };
    Err(Refusal::new(status, reason))
}

fn check_schedule(before: Pdu, after: Pdu, now_ms: u64) -> Result<(), Refusal> {
    let (Ok(old), Ok(new)) = (DeliveryTimes::of(before, now_ms), DeliveryTimes::of(after, now_ms)) else {
        return Ok(());
    };
    let due = |times: DeliveryTimes| times.schedule.unwrap_or(0).max(now_ms);
    let expires_first = |times: DeliveryTimes| times.expiry.is_some_and(|expiry| expiry <= due(times));
    if due(old) != due(new) {
        Err(Refusal::new(status::ESME_RINVSCHED, "The message would arrive at another time."))
    } else if expires_first(new) && !expires_first(old) {
        Err(Refusal::new(status::ESME_RINVEXPIRY, "The message would expire before its scheduled time."))
    } else {
        Ok(())
    }
}

fn check_tlvs(before: Pdu, after: Pdu) -> Result<(), Refusal> {
    let is_set = |tag| before.tlv(tag).is_some_and(|field| field.raw.iter().skip(4).any(|&octet| octet != 0));
    let mut essential =
        ESSENTIAL_TLVS.into_iter().chain(ESSENTIAL_UNLESS_ZERO.into_iter().filter(|&tag| is_set(tag)));
    let is_lost =
        |tag| before.tlv(tag).is_some_and(|old| after.tlv(tag).is_none_or(|new| new.raw != old.raw));
    if essential.any(is_lost) {
        return Err(Refusal::new(status::ESME_ROPTPARNOTALLWD, "The phone needs it to handle the message."));
    }
    Ok(())
}
