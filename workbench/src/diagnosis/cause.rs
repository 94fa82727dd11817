//! An answer to a ticket: what went wrong, how sure that is, and who must do what.

use serde::{Deserialize, Serialize};
use smpp_workbench::Finding;

/// Its sentences quote no phone number, message text or password, so that they can go into a reply as they are.
/// A message's text stands only in `seen` and in the finding's `intended`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cause {
    /// Its message is the cause in one sentence. Its offsets count from the input's first byte.
    pub finding: Finding,
    /// What shows it, as a clause that follows "since": "the bytes read back exactly".
    pub evidence: String,
    pub certainty: Certainty,
    pub party: Party,
    /// What that party should do, in a sentence or two.
    pub remedy: String,
    /// A garbled text as the phone shows it.
    pub seen: Option<String>,
    /// The message with its fault put right, to be opened in the composer.
    pub corrected: Option<Vec<u8>>,
    /// The index of a PDU that shows it.
    pub pdu: Option<usize>,
    /// The command_status that it explains, so that one refusal is not explained twice.
    pub status: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Certainty {
    /// The evidence admits no other cause.
    Certain,
    /// With what would settle it, as a sentence: "The hex of the submit_sm would settle it."
    Likely(String),
}

/// Who must fix it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Party {
    /// Whoever runs the application that binds.
    Sender,
    Provider,
    /// Whoever runs the network between the two.
    Network,
    /// The two must agree, or the input does not tell which.
    Either,
    /// Nothing is wrong.
    Nobody,
}

impl Cause {
    pub fn certain(
        finding: Finding,
        evidence: impl Into<String>,
        party: Party,
        remedy: impl Into<String>,
    ) -> Self {
        let (evidence, remedy) = (evidence.into(), remedy.into());
        Self {
            finding,
            evidence,
            certainty: Certainty::Certain,
            party,
            remedy,
            seen: None,
            corrected: None,
            pdu: None,
            status: None,
        }
    }

    /// Makes it only likely.
    pub fn settled_by(mut self, sentence: impl Into<String>) -> Self {
        self.certainty = Certainty::Likely(sentence.into());
        self
    }
}
