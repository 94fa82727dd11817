//! What the PDUs of an import say together: which answers which, what became of each message, and what
//! broke the session's rules.
//!
//! ```
//! use smpp_workbench::{check::Options, import};
//! use workbench::conversation::Conversation;
//!
//! let import = import::read_text("00000010000000150000000000000007 00000010800000150000000000000007");
//! let conversation = Conversation::new(import, Options::default());
//! assert_eq!(conversation.partner(0), Some(1));
//! ```

// `#[inline(never)]` here, in `import` and in `check` keeps functions small. A browser optimises WebAssembly
// one function at a time while it runs, and a huge one holds up all the others.

mod causes;
mod compare;
mod filter;
mod findings;
mod joining;
mod live;
mod outline;
mod pairing;
mod receipts;
mod report;
mod rules;
mod states;
mod summary;
mod tally;
mod ties;

pub use compare::{Difference, compare};
pub use live::{LiveTraffic, pack};
pub use outline::{Line, Relation};
pub use report::Masking;
pub(crate) use rules::RULES;
pub use summary::Statement;

use smpp_workbench::check::Options;
use smpp_workbench::import::{Entry, Import};
use smpp_workbench::pdu::{Pdu, Sender, command, key};
use smpp_workbench::receipt::Receipt;
use smpp_workbench::text::Concat;
use smpp_workbench::{Finding, Severity, message};

use crate::diagnosis::{NO_PDU, Ticket};

/// Fewer digits than this are no subscriber's number, and turn up by chance in ids and dates.
const SHORTEST_NUMBER: usize = 7;

/// What is known about one PDU from the others. Its sentences are made when they are asked for.
#[derive(Clone, Default)]
struct Facts {
    /// The response to a request, or the request of a response.
    partner: Option<u32>,
    sender: Option<Sender>,
    /// An index into the long messages.
    long_message: Option<u32>,
    /// An index into the receipts: a receipt's own, or the one that stands for a submit.
    receipt: Option<u32>,
    state_violation: Option<states::StateViolation>,
    /// Whether an earlier request with this sequence number was still waiting.
    reuses_sequence: bool,
    worst: Option<Severity>,
}

impl Facts {
    fn note(&mut self, findings: &[Finding]) {
        self.worst = findings.iter().map(|finding| finding.severity).chain(self.worst).min();
    }
}

/// What a PDU says without the others.
struct SinglePdu {
    findings: Vec<Finding>,
    concat: Option<Concat>,
    receipt: Option<Receipt>,
}

impl SinglePdu {
    #[inline(never)]
    fn read(import: &Import, entry: &Entry, options: &Options) -> Self {
        let pdu = import.pdu(entry);
        let (findings, receipt) = import.check(entry, options);
        let concat = if pdu.is_response() { None } else { message::concat(pdu) };
        Self { findings, concat, receipt }
    }
}

/// An import, analysed. PDUs are known by their index in it.
pub struct Conversation {
    import: Import,
    options: Options,
    facts: Vec<Facts>,
    /// For each connection, the index of its last response.
    last_responses: Vec<Option<usize>>,
    long_messages: Vec<joining::LongMessage>,
    receipts: ties::Ties,
    tally: tally::Tally,
    ticket: Ticket,
}

impl Conversation {
    pub fn new(import: Import, options: Options) -> Self {
        Self::with_progress(import, options, &mut |_| {})
    }

    /// As [`new`](Self::new), and now and then reports how far it is, in percent.
    #[inline(never)]
    pub fn with_progress(import: Import, options: Options, report: &mut dyn FnMut(u8)) -> Self {
        let mut facts = vec![Facts::default(); import.len()];
        let last_responses = pairing::pair(&import, &mut facts);
        let esme_directions = states::assign_senders(&import, &mut facts);
        states::follow(&import, options.version, &esme_directions, &mut facts);
        let step = import.len() / 80 + 1;
        let mut report_at = |done: usize| {
            if done.is_multiple_of(step) {
                report((20 + done / step) as u8);
            }
        };

        let mut joiner = joining::Joiner::default();
        let mut receipts = receipts::Collector::new(&import, &esme_directions, &options);
        let mut tally = tally::Tally::default();
        for (index, entry) in import.entries().iter().enumerate() {
            let SinglePdu { findings, concat, receipt } = SinglePdu::read(&import, entry, &options);
            if let Some(concat) = concat {
                joiner.add(&import, &mut facts, index, concat);
            }
            receipts.add(index, &facts[index], receipt);
            facts[index].note(&findings);
            tally.add_findings(index, &findings);
            report_at(index);
        }
        let receipts = receipts.finish(&mut facts);

        let long_messages = joiner.finish();
        let mut conversation = Self {
            import,
            options,
            facts,
            last_responses,
            long_messages,
            receipts,
            tally: Default::default(),
            ticket: Ticket::default(),
        };
        for index in 0..conversation.import.len() {
            let findings = conversation.findings_among_others(index);
            conversation.facts[index].note(&findings);
            tally.add_findings(index, &findings);
            tally.add_exchange(&conversation, index);
        }
        conversation.tally = tally;
        conversation
    }

    /// Adds what the text around the PDUs says, for the summary.
    pub fn with_ticket(self, ticket: Ticket) -> Self {
        Self { ticket, ..self }
    }

    pub fn ticket(&self) -> &Ticket {
        &self.ticket
    }

    /// Those about the input as a whole. That it holds no PDU does not matter once its text has given a cause.
    pub fn input_findings(&self) -> impl Iterator<Item = &Finding> {
        self.import
            .findings()
            .iter()
            .filter(|finding| finding.code != NO_PDU || self.ticket.causes.is_empty())
    }

    pub fn import(&self) -> &Import {
        &self.import
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The PDU with this index; an empty one past the end.
    pub fn pdu(&self, index: usize) -> Pdu<'_> {
        self.entry(index).map_or(Pdu::new(&[]), |entry| self.import.pdu(entry))
    }

    /// The response to a request, or the request of a response.
    pub fn partner(&self, index: usize) -> Option<usize> {
        self.facts.get(index)?.partner.map(|partner| partner as usize)
    }

    /// Who sent it, where the command or the direction tells.
    pub fn sender(&self, index: usize) -> Option<Sender> {
        self.facts.get(index)?.sender
    }

    /// The microseconds between a request and its response, for either of the two.
    pub fn latency(&self, index: usize) -> Option<u64> {
        let partner = self.partner(index)?;
        let (request, response) =
            if self.pdu(index).is_response() { (partner, index) } else { (index, partner) };
        self.entry(response)?.time?.micros.checked_sub(self.entry(request)?.time?.micros)
    }

    /// The severity of its gravest finding.
    pub fn worst(&self, index: usize) -> Option<Severity> {
        self.facts.get(index)?.worst
    }

    /// The fields of a rebuilt PDU that the input does not give.
    pub fn unknown_fields(&self, index: usize) -> Vec<&'static str> {
        self.entry(index).map(|entry| self.import.unknown_fields(entry)).unwrap_or_default()
    }

    /// The command of a request, or of the request that a response answers.
    fn request_id(&self, index: usize) -> u32 {
        let id = self.pdu(index).command_id();
        let request = self.partner(index).filter(|_| command::is_response(id));
        request.map(|request| self.pdu(request).command_id()).or(command::request_of(id)).unwrap_or(id)
    }

    fn entry(&self, index: usize) -> Option<&Entry> {
        self.import.entries().get(index)
    }
}

/// Whether the request with this index got a response with status 0.
fn was_accepted(import: &Import, facts: &[Facts], index: usize) -> bool {
    facts[index].partner.is_some_and(|response| accepts(import, response as usize))
}

/// A log may list a response without its status, and that is no acceptance.
fn accepts(import: &Import, response: usize) -> bool {
    let entry = &import.entries()[response];
    !is_refusal(import.pdu(entry)) && !import.is_unknown(entry, key::COMMAND_STATUS.name())
}

/// A `generic_nack` refuses, whatever its status.
fn is_refusal(pdu: Pdu) -> bool {
    pdu.is_response() && (pdu.command_status() != 0 || pdu.command_id() == command::GENERIC_NACK)
}
