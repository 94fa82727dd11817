//! Tells which field a value was too long for, by its name or by its limit.

use smpp_workbench::pdu::{FieldSpec, mandatory};

use super::kind::say;
use super::number::Number;
use super::phrase::{self, has};
use super::place::Place;
use crate::diagnosis::{Cause, Certainty};

pub(super) const MESSAGE_TOO_LONG: &str =
    "The message is too long for short_message, which holds 254 octets, and for one SMS, which holds 140.";
pub(super) const SPLIT: &str =
    "Split it into parts with a UDH, or put it in the message_payload TLV and leave short_message empty.";

/// The fields that a string may be too long for, with their other names. Of two with one limit, the likelier is first.
static STRINGS: [(&FieldSpec, &str, &str); 8] = [
    (&mandatory::PASSWORD, "password", "Ask the provider for an SMPP password of up to 8 characters."),
    (&mandatory::SYSTEM_ID, "system id", "Use the SMPP system ID, which is often not the website's login."),
    (&mandatory::SYSTEM_TYPE, "system type", "Leave it empty unless the provider names one."),
    (&mandatory::SERVICE_TYPE, "service type", "Leave it empty unless the provider names one."),
    (
        &mandatory::DESTINATION_ADDR,
        "dest addr|destination addr",
        "Give one number to each submit, and check the sender too.",
    ),
    (&mandatory::SOURCE_ADDR, "source addr", "A sender's name holds 11 characters, and a number 15 digits."),
    (&mandatory::ADDRESS_RANGE, "address range", "Leave it empty unless the provider names one."),
    (&mandatory::MESSAGE_ID, "message id", "Use the id from submit_sm_resp as it is."),
];

/// Node has the same words for a number of any width.
pub(super) fn number_too_large(place: &Place, cause: &mut Cause) -> Option<()> {
    if phrase::has_exactly(place.record(), "UInt32") {
        let message = "A number in the PDU's header is missing, negative or too large, so the PDU could not be written.";
        say(cause, message, "Check the sequence_number and command_status that the program sets.");
        cause.certainty = Certainty::Likely("The call that builds the PDU would settle it.".to_owned());
    }
    Some(())
}

pub(super) fn string_too_long(place: &Place, cause: &mut Cause) -> Option<()> {
    let after = place.after();
    let stated =
        phrase::nearest(after, "should be|max|equal to", 0).and_then(|cue| Number::given(after, cue.end));
    let numbers = Number::all(after);
    // gosmpp writes "(25 > 21)".
    let limit =
        stated.as_ref().or(if has(place.words(), "exceed limit") { numbers.last() } else { numbers.first() });
    let limit = limit.map(Number::value);
    if matches!(limit, Some(254 | 255)) {
        say(cause, MESSAGE_TOO_LONG, SPLIT);
        return Some(());
    }
    // Some libraries count the NUL, and some do not.
    let fits = |field: &FieldSpec| {
        limit.is_none_or(|limit| (0..=1).contains(&u32::from(field.max).wrapping_sub(limit)))
    };
    let names_it = if limit.is_some() { place.record() } else { place.line() };
    let named = STRINGS.iter().find(|(field, names, _)| fits(field) && has(names_it, names));
    match named.or_else(|| STRINGS.iter().find(|(field, ..)| limit.is_some() && fits(field))) {
        Some((field, _, remedy)) => {
            let is_address = named.is_none() && field.max == mandatory::SOURCE_ADDR.max;
            let name = if is_address { "source_addr or destination_addr" } else { field.name };
            let message = format!(
                "The value given as {name} is too long: that field holds {} characters.",
                field.max - 1
            );
            say(cause, &message, remedy);
            if named.is_none() {
                cause.evidence += ", and no other field has that limit";
            }
        }
        None => {
            cause.certainty =
                Certainty::Likely("The values that the program passes would show which.".to_owned())
        }
    }
    Some(())
}
