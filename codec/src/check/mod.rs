//! The rules of the specification, and of a provider's profile.
//!
//! ```
//! use smpp_workbench::check::{Options, check};
//! use smpp_workbench::pdu::{PduBuf, command, key};
//!
//! let bind = PduBuf::new(command::BIND_TRANSCEIVER).with_field(key::INTERFACE_VERSION, 34u8)?;
//! let findings = check(bind.as_pdu(), &Options::default());
//! assert_eq!((&*findings[0].code, findings[0].offset), ("version-in-decimal", 19));
//! # Ok::<(), smpp_workbench::pdu::EditError>(())
//! ```
//!
//! A sentence here never quotes a password, an address or a message, so that it is safe in a ticket.

mod address;
mod garbled;
mod header;
mod layout;
mod message;
mod report;
mod rules;
mod tlvs;
mod values;
mod wide_integers;

use report::Report;
pub use rules::RULES;

use crate::Finding;
use crate::pdu::{HEADER_LENGTH, Pdu, secret_range};
#[doc(no_inline)]
pub use crate::profile::Options;
use crate::profile::Profile;
use crate::receipt::{Examined, Receipt};

/// Everything that is wrong with one PDU, the gravest first. A valid PDU gets notes at most.
pub fn check(pdu: Pdu, options: &Options) -> Vec<Finding> {
    check_with_receipt(pdu, options).0
}

/// What [`check`] and [`Receipt::read`] give, for the price of reading the receipt once.
pub fn check_with_receipt(pdu: Pdu, options: &Options) -> (Vec<Finding>, Option<Receipt>) {
    let Examined { receipt, findings: receipt_findings } = Examined::of(pdu, options.version);
    let mut report = Report::new(pdu, options);
    header::check(&mut report);
    // Once the integers have the wrong width, all that follows them is misread, and not worth reporting.
    if pdu.command().is_some() && pdu.bytes().len() >= HEADER_LENGTH && !wide_integers::check(&mut report) {
        // In a malformed bind any value may be a piece of the password.
        let is_secret = secret_range(pdu).is_some_and(|secret| secret.start <= HEADER_LENGTH);
        layout::check(&mut report, is_secret);
        if !is_secret {
            check_values(&mut report, receipt.is_some(), receipt_findings);
        }
    }
    (report.finish(), receipt)
}

fn check_values(report: &mut Report, is_receipt: bool, receipt_findings: Vec<Finding>) {
    values::check(report);
    address::check(report);
    tlvs::check(report);
    message::check(report, is_receipt);
    report.extend(receipt_findings);
    if let Some(profile) = &report.options.profile {
        check_profile(report, profile);
    }
}

#[inline(never)]
fn check_profile(report: &mut Report, profile: &Profile) {
    report.extend(profile.check_at(report.pdu, report.options.now_ms));
}
