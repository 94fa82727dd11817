#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod addresses;
mod drafts;
mod fixes;
mod one_pass;
mod parts;
mod ports_and_sar;
#[path = "../text/strategies.rs"]
mod strategies;

use smpp_workbench::compose::{Composed, Draft, compose};
use smpp_workbench::{Severity, check};

fn draft(text: &str) -> Draft {
    Draft::new("Demo", "+44 7700 900123", text)
}

fn composed(draft: &Draft) -> Composed {
    compose(draft, 42, &check::Options::default())
}

/// The codes of the errors and warnings.
fn flagged(composed: &Composed) -> Vec<String> {
    let findings = composed.all_findings().into_iter();
    findings.filter(|finding| finding.severity != Severity::Note).map(|finding| finding.code.into()).collect()
}
