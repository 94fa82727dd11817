//! Every finding code, for the reference and for docs/findings.md.

use smpp_workbench::finding::Rule;
use smpp_workbench::{check, compose, import, profile, receipt};

/// Every rule with its one-line summary, by area.
pub const CATALOGUE: &[(&str, &[(Rule, &str)])] = &[
    ("PDUs", check::RULES),
    ("Receipts", receipt::RULES),
    ("Provider profiles", profile::RULES),
    ("Composing", compose::RULES),
    ("Pastes and files", import::RULES),
    ("Garbled text in tickets", crate::diagnosis::garbled::RULES),
    ("Conversations", crate::conversation::RULES),
    ("Errors in a ticket", crate::diagnosis::errors::RULES),
];
