//! What the page and its worker say to each other.
//!
//! The worker keeps what Decode has opened. The page gets only what is on show, with its words ready.
//!
//! Requests are JSON, which the page writes for drafts and profiles anyway. Replies are in postcard's binary format,
//! whose reader is far smaller. That format names no fields, so a reply's types must not skip any.

use serde::{Deserialize, Serialize};
use smpp_workbench::compose::Draft;
use smpp_workbench::pdu::Version;
use smpp_workbench::pdu::tlv::Custom;
use smpp_workbench::profile::{Options, Profile};
use smpp_workbench::text::DefaultAlphabet;
use smpp_workbench::{Finding, Severity};

/// The most rows in one [`List`].
pub const LIST_ROWS: usize = 60;
/// A [`List`] starts this many rows above the position that was asked for.
pub const LIST_ROWS_ABOVE: usize = 20;

/// From the page. A PDU's *index* is its place in the input, and its *position* that in the filtered list.
#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Reads the file or string that is posted beside this request.
    Open(Box<Settings>),
    Filter(String),
    /// Asks for the rows around this position.
    Scroll(usize),
    SelectPosition(usize),
    /// Also selects a PDU that the filter hides.
    SelectIndex(usize),
    /// Starts to compare others with the selected PDU, or stops.
    TogglePin,
    Report {
        purpose: ReportPurpose,
        mask_numbers: bool,
        mask_text: bool,
    },
    /// Is answered with [`Reply::Code`], or with the obstacle as [`Reply::Failed`].
    WriteCode(Box<CodeRequest>),
    /// Filters a session's traffic, whose PDUs are numbered from the first ever. Those that the worker lacks are
    /// posted beside this request, packed.
    FilterTraffic {
        settings: Box<Settings>,
        first_kept: usize,
    },
}

/// The parts of one request, to be written as a program.
#[derive(Clone, Serialize, Deserialize)]
pub struct CodeRequest {
    /// The reply repeats it.
    pub number: usize,
    pub library: String,
    pub parts: Vec<Vec<u8>>,
    /// What the parts were composed from, unless they were edited byte for byte.
    pub draft: Option<Draft>,
    pub version: Version,
    pub default_alphabet: Option<DefaultAlphabet>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Settings {
    /// `None` takes it from a bind in the input, or else from the profile.
    pub version: Option<Version>,
    pub profile: Option<Profile>,
    pub custom_tlvs: Vec<Custom>,
    /// The filter to start with.
    pub query: String,
    /// The index to select. `None` selects the first PDU with an error.
    pub selected: Option<usize>,
}

impl Settings {
    /// `announced` is the version that a bind in the input names.
    pub fn options(&self, announced: Option<Version>) -> Options {
        let mut options = self.profile.clone().map(Options::for_profile).unwrap_or_default();
        options.version = self.version.or(announced).unwrap_or(options.version);
        options.custom_tlvs.clone_from(&self.custom_tlvs);
        options
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum ReportPurpose {
    Copy,
    Save,
}

/// From the worker.
#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// How much of the input has been read, in percent.
    Progress(u8),
    /// Why the input was not opened, or no code was written.
    Failed(String),
    Opened(Box<Overview>, List, Option<Detail>),
    /// The parts of the view that changed.
    Changed(Option<List>, Option<Detail>),
    Report(ReportPurpose, String),
    /// A program, and how its bytes differ from the request's.
    Code {
        number: usize,
        code: String,
        difference: Option<String>,
    },
    /// The numbers of the PDUs that pass [`Request::FilterTraffic`].
    Traffic(Vec<usize>),
}

impl Reply {
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_extend(self, Vec::new()).unwrap_or_default()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }
}

/// A [`Finding`] skips a field that is empty, so it goes as JSON inside a reply.
mod as_json {
    use serde::{Deserialize, Deserializer, Serializer, de, ser};
    use smpp_workbench::Finding;

    pub fn serialize<S: Serializer>(findings: &[Finding], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&serde_json::to_string(findings).map_err(ser::Error::custom)?)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Finding>, D::Error> {
        serde_json::from_str(<&str>::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Overview {
    pub pdu_count: usize,
    pub version: Version,
    /// What was found, in which form, and what was skipped.
    pub status: String,
    pub statements: Vec<Statement>,
    /// Where there is nothing to go on, what to ask the customer for.
    pub question: Option<Answer>,
    /// Those that concern the input rather than one PDU.
    #[serde(with = "as_json")]
    pub findings: Vec<Finding>,
    pub receipts: Vec<LooseReceipt>,
}

/// One sentence of the summary.
#[derive(Serialize, Deserialize)]
pub struct Statement {
    pub severity: Severity,
    pub text: String,
    /// The query that shows the PDUs that it is about.
    pub filter: String,
    /// For a cause.
    pub answer: Option<Answer>,
}

/// A cause, as its card shows it.
#[derive(Default, Serialize, Deserialize)]
pub struct Answer {
    /// How sure it is, and why.
    pub caption: String,
    pub sentence: String,
    /// A garbled text as it was meant, and as it was seen.
    pub texts: Vec<Term>,
    /// Who fixes it and how, and what would settle it.
    pub steps: Vec<Term>,
    pub reply: String,
    /// What to open in the composer: a corrected PDU, or else a text.
    pub corrected: Option<Vec<u8>>,
    pub intended: Option<String>,
    /// The index of a PDU that shows it.
    pub pdu: Option<usize>,
}

/// A receipt's text that stood in the input without its PDU.
#[derive(Serialize, Deserialize)]
pub struct LooseReceipt {
    pub title: String,
    pub terms: Vec<Term>,
}

/// An entry of a description list.
#[derive(Serialize, Deserialize)]
pub struct Term {
    pub name: String,
    pub text: String,
}

/// Some rows of the filtered list.
#[derive(Serialize, Deserialize)]
pub struct List {
    /// How many PDUs pass the filter.
    pub count: usize,
    /// The position of `rows[0]`.
    pub first: usize,
    pub rows: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    pub index: usize,
    pub time: String,
    /// `None` if the sender is not known.
    pub is_from_esme: Option<bool>,
    pub is_response: bool,
    pub is_refusal: bool,
    pub command: String,
    pub summary: String,
    pub latency: String,
    /// That of its gravest finding.
    pub severity: Option<Severity>,
}

/// The selected PDU.
#[derive(Serialize, Deserialize)]
pub struct Detail {
    pub index: usize,
    /// `None` if the filter hides it.
    pub position: Option<usize>,
    pub bytes: Vec<u8>,
    /// The fields whose bytes only keep a place.
    pub unknown: Vec<String>,
    /// What "Copy JSON" copies.
    pub json: String,
    pub caption: String,
    #[serde(with = "as_json")]
    pub findings: Vec<Finding>,
    pub related: Vec<RelatedPdu>,
    pub terms: Vec<Term>,
    /// The index of the PDU that it is compared with.
    pub pinned: Option<usize>,
    pub comparison: Vec<ComparedField>,
}

#[derive(Serialize, Deserialize)]
pub struct RelatedPdu {
    pub index: usize,
    pub label: String,
}

#[derive(Serialize, Deserialize)]
pub struct ComparedField {
    pub name: String,
    pub differs: bool,
    /// In the pinned PDU, then in the selected one: the value, and its meaning where the two meanings differ.
    pub sides: [Term; 2],
}
