//! Which receipts count for which submits, and which of them stands.

use smpp_workbench::message::{Ambiguity, StateReport};
use smpp_workbench::pdu::MessageState;
use smpp_workbench::receipt::IdRule;

use super::{Conversation, Facts};

/// What a receipt is about. The numbers are submits, or their responses where the input lacks them.
pub enum Subject {
    /// One submit, or the parts of a message that share an id.
    Parts(Vec<usize>),
    /// One of those parts, whose outcome differs from the first receipt's.
    OnePart(Vec<usize>),
    Ambiguous(Vec<usize>, Ambiguity),
    /// These have its id, but it names another phone.
    OtherPhone(Vec<usize>),
    Unmatched,
}

/// One receipt.
pub struct Tie {
    /// `None` for a receipt that stands outside any PDU.
    pub pdu: Option<usize>,
    pub id: Option<String>,
    pub err: Option<String>,
    pub report: StateReport,
    pub subject: Subject,
    /// `None` where its provider gave out no id in the input.
    pub rule: Option<IdRule>,
}

impl Tie {
    pub fn has_failed(&self) -> bool {
        self.report.is_final() && self.report.state != Some(MessageState::Delivered)
    }

    /// The submits that it counts for.
    pub fn submits(&self) -> &[usize] {
        match &self.subject {
            Subject::Parts(submits) | Subject::OnePart(submits) => submits,
            _ => &[],
        }
    }

    /// The submits that it counts for, or may be about.
    pub fn possible_submits(&self) -> &[usize] {
        match &self.subject {
            Subject::Ambiguous(submits, _) => submits,
            _ => self.submits(),
        }
    }
}

#[derive(Default)]
pub struct Ties {
    /// Those in PDUs, then the loose ones in the import's order.
    pub all: Vec<Tie>,
    /// Each submit with each receipt that counts for it, sorted.
    by_submit: Vec<(u32, u32)>,
}

impl Ties {
    /// Takes the receipts in their order.
    pub fn add(&mut self, tie: Tie, facts: &mut [Facts]) {
        let at = self.all.len() as u32;
        for &submit in tie.submits() {
            let stands = self.standing(&facts[submit]).is_none_or(|standing| tie.report.displaces(standing));
            if stands || matches!(tie.subject, Subject::OnePart(_)) {
                facts[submit].receipt = Some(at);
            }
            self.by_submit.push((submit as u32, at));
        }
        if let Some(pdu) = tie.pdu {
            facts[pdu].receipt = Some(at);
        }
        self.all.push(tie);
    }

    pub fn sort(&mut self) {
        // The sort is stable, so each submit's receipts stay in their order.
        self.by_submit.sort_by_cached_key(|&(submit, _)| u64::from(submit));
    }

    pub fn standing(&self, submit: &Facts) -> Option<StateReport> {
        Some(self.all.get(submit.receipt? as usize)?.report)
    }

    /// The receipts that count for a submit, in their order.
    pub fn of_submit(&self, submit: usize) -> impl Iterator<Item = &Tie> {
        let first = self.by_submit.partition_point(|&(other, _)| (other as usize) < submit);
        let its = self.by_submit[first..].iter().take_while(move |&&(other, _)| other as usize == submit);
        its.map(|&(_, tie)| &self.all[tie as usize])
    }
}

impl Conversation {
    /// A receipt's own tie, or that of the receipt that stands for a submit.
    pub(super) fn tie(&self, index: usize) -> Option<&Tie> {
        self.receipts.all.get(self.facts.get(index)?.receipt? as usize)
    }

    /// The receipts that this rule tied to a submit.
    pub(super) fn tied_by(&self, rule: IdRule) -> impl DoubleEndedIterator<Item = &Tie> {
        self.receipts.all.iter().filter(move |tie| tie.rule == Some(rule) && !tie.submits().is_empty())
    }

    pub(super) fn own_tie(&self, index: usize) -> Option<&Tie> {
        self.tie(index).filter(|tie| tie.pdu == Some(index))
    }

    /// What the receipt that stands for this submit says.
    pub fn outcome(&self, submit: usize) -> Option<StateReport> {
        self.tie(submit).filter(|tie| tie.pdu != Some(submit)).map(|tie| tie.report)
    }

    /// The receipt that stands, if this one gives all its submits another final state.
    pub(super) fn contradicted_by(&self, tie: &Tie) -> Option<&Tie> {
        let mut standing = tie.submits().iter().filter_map(|&submit| self.tie(submit));
        let first = standing.clone().next()?;
        standing.all(|standing| tie.report.contradicts(standing.report)).then_some(first)
    }

    /// The submits that the receipt in this PDU counts for, or may be about.
    pub fn messages_of_receipt(&self, index: usize) -> &[usize] {
        self.own_tie(index).map_or(&[], Tie::possible_submits)
    }

    /// `PDU 1 and PDU 3` for the submits that the import's loose receipt with this index counts for, or
    /// `PDU 1 or PDU 3 (ambiguous)`.
    pub fn submits_of_loose_receipt(&self, index: usize) -> Option<String> {
        let tie = self.receipts.all.get(self.receipts.all.len() - self.import.receipts().len() + index)?;
        let names: Vec<_> = tie.possible_submits().iter().map(|index| format!("PDU {}", index + 1)).collect();
        match tie.subject {
            Subject::Ambiguous(..) => Some(names.join(" or ") + " (ambiguous)"),
            _ => Some(names.join(" and ")).filter(|names| !names.is_empty()),
        }
    }
}
