//! A cause in running text: for the summary, and as a reply to the customer.

use super::{Cause, Certainty, Party};

const GREETING: &str = "Hello,\n\nThank you for your report.";
const CLOSING: &str = "Kind regards\n";

impl Party {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sender => "the sender",
            Self::Provider => "the provider",
            Self::Network => "whoever runs the network between sender and provider",
            Self::Either => "the sender or the provider",
            Self::Nobody => "nobody",
        }
    }
}

impl Cause {
    /// `certain, since the bytes read back exactly`.
    pub fn sureness(&self) -> String {
        format!("{}, since {}", if self.doubt().is_some() { "likely" } else { "certain" }, self.evidence)
    }

    /// What would settle it, if it is only likely.
    pub fn doubt(&self) -> Option<&str> {
        match &self.certainty {
            Certainty::Certain => None,
            Certainty::Likely(sentence) => Some(sentence),
        }
    }

    fn next_step(&self) -> String {
        match self.party {
            Party::Nobody => self.remedy.clone(),
            party => format!("Who fixes it: {}. {}", party.name(), self.remedy),
        }
    }

    pub fn paragraph(&self) -> String {
        let sureness = format!("This cause is {}.", self.sureness());
        spaced(&[&self.finding.message, &sureness, &self.next_step(), self.doubt().unwrap_or_default()])
    }

    /// Like the masked report, it holds no number, text or password.
    pub fn reply(&self) -> String {
        let lead =
            if self.doubt().is_some() { "This is the likely cause." } else { "This is what we found." };
        let party = match self.party {
            Party::Sender => "The change is needed in the sending application.",
            Party::Provider => "The provider needs to look into this.",
            Party::Network => "This is for whoever runs the network between the two systems.",
            Party::Either | Party::Nobody => "",
        };
        let step = spaced(&[party, &self.remedy, self.doubt().unwrap_or_default()]);
        format!("{GREETING} {lead}\n\n{}\n\n{step}\n\n{CLOSING}", self.finding.message)
    }
}

/// The reply where there is nothing to go on.
pub fn request_for_details(details: &str) -> String {
    let details = details.replacen("Ask for", "Please send us", 1);
    format!("{GREETING} We need a little more to find the cause.\n\n{details}\n\n{CLOSING}")
}

fn spaced(sentences: &[&str]) -> String {
    sentences.iter().copied().filter(|sentence| !sentence.is_empty()).collect::<Vec<_>>().join(" ")
}
