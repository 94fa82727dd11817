//! The cause of a garbled text, from a PDU or from a ticket that quotes or describes it.

mod causes;
mod escapes;
mod octets;
mod quoted;
mod snippets;
mod symptoms;
mod ticket;
mod words;

use smpp_workbench::Finding;
use smpp_workbench::check::{Options, check};
use smpp_workbench::import::Import;
use smpp_workbench::pdu::values::ESM_UDHI;
use smpp_workbench::pdu::{Pdu, key};
use smpp_workbench::text::Garbling;

pub use causes::RULES;
use ticket::Ticket;

use super::Cause;

/// The findings of `check` that tell of a garbled text.
const EXPLAINED: &[&str] = &[
    "udh-without-udhi",
    "utf8-mislabelled",
    "ucs2-little-endian",
    "text-misread",
    "garbled-text",
    "hex-as-text",
    "lost-characters",
    "invalid-text",
    "ambiguous-alphabet",
];

/// An input of up to this size may be one garbled message, however many lines the garbling gave it.
const ONE_MESSAGE_BYTES: usize = 512;

/// Whether [`of_pdu`] may have a cause for a PDU with this finding.
pub fn explains(finding: &Finding) -> bool {
    EXPLAINED.contains(&&*finding.code)
}

/// Its finding is the one that `check` gives, with the cause as its message.
pub fn of_pdu(pdu: Pdu, options: &Options) -> Option<Cause> {
    let data_coding = u8::try_from(pdu.get(key::DATA_CODING)?).ok()?;
    let has_udh = pdu.get(key::ESM_CLASS).unwrap_or(0) & ESM_UDHI != 0;
    let default = options.default_alphabet.unwrap_or_default();
    let garbling = Garbling::of_user_data(pdu.user_data()?.value.octets()?, data_coding, has_udh, default)?;
    let finding = check(pdu, options).into_iter().find(explains)?;
    Some(causes::of_finding(finding, garbling))
}

/// One cause at most: a text that the ticket shows counts for more than its octets, and those for more than words.
pub(super) fn read(text: &str, import: &Import) -> Vec<Cause> {
    let ticket = Ticket::new(text, import);
    if !ticket.is_about_sms && !ticket.is_short && text.len() > ONE_MESSAGE_BYTES {
        return Vec::new();
    }
    Vec::from_iter(
        quoted::read(&ticket)
            .or_else(|| octets::read(&ticket))
            .or_else(|| symptoms::read(&ticket))
            .or_else(|| octets::sound_ucs2(&ticket)),
    )
}
