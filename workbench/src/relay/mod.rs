//! What a store-and-forward relay must read in a message, and change when it passes one on.

mod adapt;
mod address;
mod fold;
mod incoming;
mod meaning;
mod refusal;
mod user_data;

pub use adapt::{Adapted, adapt, joins_parts};
pub use address::{Address, bare_number};
pub use fold::fold_tlvs;
pub use incoming::for_clients;
pub use refusal::Refusal;
use smpp_workbench::pdu::time::{Period, Time};
use smpp_workbench::pdu::values::ESM_UDHI;
use smpp_workbench::pdu::{EditError, Fault, Pdu, PduBuf, key, status};
use smpp_workbench::text;
use smpp_workbench::text::udh::{CONCAT_8, Udh};

fn udh(pdu: Pdu<'_>) -> Option<Udh<'_>> {
    pdu.get(key::ESM_CLASS).filter(|esm_class| esm_class & ESM_UDHI != 0)?;
    text::read_as(pdu.user_data()?.value.octets()?, None, true).udh
}

/// Gives a part another reference, wherever it carries one. An 8-bit UDH takes the low octet.
pub fn set_reference(pdu: &mut PduBuf, reference: u16) -> Result<(), EditError> {
    let view = pdu.as_pdu();
    if let (Some(udh), Some(field)) = (udh(view), view.user_data()) {
        let mut data = field.value.octets().unwrap_or_default().to_vec();
        let wide = reference.to_be_bytes();
        for element in udh.elements().filter(|element| element.concat().is_some()) {
            let new = if element.id == CONCAT_8 { &wide[1..] } else { &wide[..] };
            let after_id_and_length = data.iter_mut().skip(element.offset + 2);
            after_id_and_length.zip(new).for_each(|(old, new)| *old = *new);
        }
        pdu.set(field.spec.name, &data)?;
    }
    if pdu.as_pdu().find(key::SAR_MSG_REF_NUM).is_some() {
        pdu.set_field(key::SAR_MSG_REF_NUM, reference)?;
    }
    Ok(())
}

/// Refuses a `submit_sm` whose structure is damaged, or whose mandatory fields are too long.
pub fn check_forwardable(submit: Pdu) -> Result<(), Refusal> {
    for field in submit.fields() {
        let is_too_long = field.tag.is_none() && field.raw.len() > usize::from(field.spec.max);
        let (status, fault) = match field.fault {
            Some(Fault::WrongSize) => (status::ESME_RINVPARLEN, "has the wrong length"),
            // Many clients end the PDU with a spare NUL, and SMSCs have come to take it.
            Some(Fault::Stray) if field.raw == [0] => continue,
            Some(Fault::Unterminated) if field.tag.is_some() => continue,
            Some(_) => (status::ESME_RINVOPTPARSTREAM, "does not fit the PDU's length"),
            None if is_too_long && field.is(key::SOURCE_ADDR) => (status::ESME_RINVSRCADR, "is too long"),
            None if is_too_long && field.is(key::DESTINATION_ADDR) => {
                (status::ESME_RINVDSTADR, "is too long")
            }
            None if is_too_long && field.is(key::SERVICE_TYPE) => (status::ESME_RINVSERTYP, "is too long"),
            None => continue,
        };
        return Err(Refusal::new(status, format!("The field {} {fault}.", field.name())));
    }
    Ok(())
}

/// Clears `replace_if_present_flag`, and gives a sentence if it was set. The next SMSC sees one account, so it
/// would replace any sender's message.
pub fn forbid_replacing(pdu: &mut PduBuf) -> Result<Option<String>, EditError> {
    if pdu.as_pdu().get(key::REPLACE_IF_PRESENT_FLAG).unwrap_or(0) == 0 {
        return Ok(None);
    }
    pdu.set_field(key::REPLACE_IF_PRESENT_FLAG, 0u8)?;
    Ok(Some(
        "Clear replace_if_present_flag: on a shared account it could replace another client's message."
            .into(),
    ))
}

/// Takes the time spent in a queue off the relative times, which the next SMSC counts from its own now.
/// Gives a sentence for each change.
pub fn deduct_wait(pdu: &mut PduBuf, waited_seconds: u64) -> Result<Vec<String>, EditError> {
    let mut changes = Vec::new();
    for field in [key::SCHEDULE_DELIVERY_TIME, key::VALIDITY_PERIOD] {
        let Some(Ok(Time::Relative(period))) = pdu.as_pdu().get_octets(field).map(Time::parse) else {
            continue;
        };
        let seconds = period.as_seconds().saturating_sub(waited_seconds).max(1);
        let left = Period::from_seconds(seconds);
        if period.as_seconds() > 0 && left.as_seconds() == seconds {
            pdu.set_field(field, &Time::Relative(left).to_string())?;
            let name = field.name();
            changes.push(format!("Shorten {name} to {}, for the time spent in the queue.", left.describe()));
        }
    }
    if let Some(seconds @ 1..) = pdu.as_pdu().get(key::QOS_TIME_TO_LIVE) {
        let left = u64::from(seconds).saturating_sub(waited_seconds).max(1) as u32;
        pdu.set_field(key::QOS_TIME_TO_LIVE, left)?;
        changes.push(format!("Shorten qos_time_to_live to {left} seconds, for the time spent in the queue."));
    }
    Ok(changes)
}
