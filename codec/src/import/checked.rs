//! The checks of an imported PDU, which blame nothing on a field that the input does not give.

use super::found::{Entry, Import};
use super::rules;
use super::unknown::{TLVS, Unknown};
use crate::Finding;
use crate::check::{Options, check_with_receipt};
use crate::pdu::{Pdu, key, mandatory};
use crate::receipt::Receipt;

/// A finding, and a field that its check reads beside the one that it names.
const ALSO_READS: &[(&str, &str)] = &[
    ("udh-without-udhi", key::ESM_CLASS.name()),
    ("udhi-without-udh", key::SHORT_MESSAGE.name()),
    ("needs-splitting", key::ESM_CLASS.name()),
    ("empty-message", key::SM_DEFAULT_MSG_ID.name()),
    ("empty-message", TLVS),
    ("receipt-no-id", key::SHORT_MESSAGE.name()),
    ("receipt-no-id", TLVS),
    ("receipt-no-state", key::SHORT_MESSAGE.name()),
    ("receipt-no-state", TLVS),
    ("tlv-missing", TLVS),
    ("bad-sar", TLVS),
    ("body-in-refusal", key::COMMAND_STATUS.name()),
    ("missing-body", key::COMMAND_STATUS.name()),
];

impl Import {
    /// The fields of a rebuilt PDU that its source leaves out, masks, or prints in a way that was not understood.
    /// Their values in [`Import::pdu`] only keep the place. `"TLVs"` comes last if some of those may be missing.
    pub fn unknown_fields(&self, entry: &Entry) -> Vec<&'static str> {
        entry.unknown.names(self.pdu(entry).command()).collect()
    }

    /// Whether the input does not give this field of the PDU, as [`Import::unknown_fields`] would say.
    pub fn is_unknown(&self, entry: &Entry, field: &str) -> bool {
        entry.unknown != Unknown::default()
            && entry.unknown.names(self.pdu(entry).command()).any(|name| name == field)
    }

    /// Whether a finding about this PDU rests on a field that the input does not give.
    pub fn blames_unknown(&self, entry: &Entry, finding: &Finding) -> bool {
        let pdu = self.pdu(entry);
        entry.unknown != Unknown::default()
            && entry.unknown.names(pdu.command()).any(|name| rests_on(pdu, finding, name))
    }

    /// How the PDU was read and what [`check`](crate::check::check) finds in it, less the findings that
    /// [blame an unknown field](Import::blames_unknown); and its receipt, if it is one.
    pub fn check(&self, entry: &Entry, options: &Options) -> (Vec<Finding>, Option<Receipt>) {
        let (mut findings, receipt) = check_with_receipt(self.pdu(entry), options);
        findings.retain(|finding| !self.blames_unknown(entry, finding));
        findings.extend(entry.findings());
        if entry.unknown != Unknown::default() {
            let fields = self.unknown_fields(entry).join(", ");
            let message = format!(
                "Not given by the input: {fields}. What is shown there only keeps the place, and is not checked."
            );
            findings.push(rules::UNKNOWN_FIELDS.at(0..0, message));
        }
        (findings, receipt)
    }
}

fn rests_on(pdu: Pdu, finding: &Finding, unknown: &str) -> bool {
    let field = finding.field.as_deref().unwrap_or_default();
    let is_about_text = || {
        pdu.user_data().is_some_and(|data| data.spec.name == field)
            && !finding.code.starts_with("receipt")
            && !finding.code.contains("udh")
    };
    let is_about_recipient = || field == key::DESTINATION_ADDR.name() || field.starts_with("dest_addr_");
    field == unknown
        || (unknown == TLVS && field == mandatory::UNPARSED.name)
        || ALSO_READS.iter().any(|&(code, read)| code == finding.code && read == unknown)
        || (unknown == key::DATA_CODING.name() && is_about_text())
        || (unknown == key::SHORT_MESSAGE.name()
            && field == key::DATA_CODING.name()
            && finding.code != "reserved-value")
        || (unknown == key::NUMBER_OF_DESTS.name() && is_about_recipient())
}
