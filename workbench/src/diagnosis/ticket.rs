//! What the text of an input says beside its PDUs.

use smpp_workbench::import::{self, Import};

use super::{Cause, read_ticket, what_to_ask};

#[derive(Default)]
pub struct Ticket {
    /// Those that need no PDU.
    pub causes: Vec<Cause>,
    /// What to ask the customer for, where there is nothing to go on.
    pub question: Option<String>,
}

impl Ticket {
    /// `import` is what was read from the same input.
    pub fn read(input: &[u8], import: &Import) -> Self {
        let Some(text) = import::as_text(input) else { return Self::default() };
        let mut causes = read_ticket(&text, import);
        if text.len() != input.len() {
            // The text was UTF-16, so its offsets are not the input's.
            causes.iter_mut().for_each(|cause| (cause.finding.offset, cause.finding.length) = (0, 0));
        }
        let has_nothing = causes.is_empty() && import.is_empty() && import.receipts().is_empty();
        let is_named = import.findings().iter().any(|finding| finding.is_error() && finding.code != NO_PDU);
        Self { causes, question: (has_nothing && !is_named).then(|| what_to_ask(&text)) }
    }
}

/// The finding that says no more than that the input holds no PDU.
pub const NO_PDU: &str = "no-pdu";
