//! The parts of the page's view, with their words ready to show.

use smpp_workbench::message::Content;
use smpp_workbench::pdu::Sender;
use smpp_workbench::receipt::Receipt;
use smpp_workbench::{Finding, Severity};
use web_ui_worker::{
    Answer, ComparedField, Detail, LooseReceipt, Overview, RelatedPdu, Row, Statement, Term,
};
use workbench::conversation::{Conversation, Difference, compare};
use workbench::diagnosis::{Cause, Party, request_for_details};

/// The report lists more.
const MOST_LOOSE_RECEIPTS: usize = 20;

pub fn overview(conversation: &Conversation) -> Overview {
    let (import, ticket) = (conversation.import(), conversation.ticket());
    let statements = conversation.summary().into_iter().map(|statement| Statement {
        severity: statement.severity,
        text: statement
            .cause
            .as_ref()
            .map_or(statement.text, |cause| format!("{} {}", cause.finding.message, cause.remedy)),
        filter: statement.filter,
        answer: statement.cause.map(answer),
    });
    let receipts = import.receipts().iter().enumerate().take(MOST_LOOSE_RECEIPTS).map(|(index, loose)| {
        let mut terms = receipt_terms(conversation, &loose.receipt);
        terms
            .extend(conversation.submits_of_loose_receipt(index).map(|submits| term("Its submit", &submits)));
        LooseReceipt { title: loose.receipt.describe(), terms }
    });
    Overview {
        pdu_count: import.len(),
        version: conversation.options().version,
        status: status(conversation),
        statements: statements.collect(),
        question: ticket.question.as_deref().map(question),
        // A lone PDU shows the input's findings with its own.
        findings: conversation.input_findings().filter(|_| import.len() != 1).cloned().collect(),
        receipts: receipts.collect(),
    }
}

fn answer(cause: Cause) -> Answer {
    let kind = if cause.finding.severity == Severity::Note { "Worth knowing" } else { "Cause" };
    let texts = [("Meant", &cause.finding.intended), ("Seen", &cause.seen)];
    let fix = match cause.party {
        Party::Nobody => term("", &cause.remedy),
        party => term("Who fixes it:", &format!("{}. {}", party.name(), cause.remedy)),
    };
    Answer {
        caption: format!("{kind} · {}", cause.sureness()),
        texts: texts.into_iter().filter_map(|(name, text)| Some(term(name, text.as_ref()?))).collect(),
        steps: [fix].into_iter().chain(cause.doubt().map(|doubt| term("To be sure:", doubt))).collect(),
        reply: cause.reply(),
        sentence: cause.finding.message,
        corrected: cause.corrected,
        intended: cause.finding.intended,
        pdu: cause.pdu,
    }
}

fn question(details: &str) -> Answer {
    Answer {
        caption: "No cause".to_owned(),
        sentence: "There is not enough here to name a cause.".to_owned(),
        steps: vec![term("", details)],
        reply: request_for_details(details),
        ..Answer::default()
    }
}

fn status(conversation: &Conversation) -> String {
    let import = conversation.import();
    let counted = |count: usize, noun: &str| {
        (count > 0).then(|| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }))
    };
    let found: Vec<String> =
        [counted(import.len(), "PDU"), counted(import.receipts().len(), "loose receipt")]
            .into_iter()
            .flatten()
            .collect();
    let mut status = if found.is_empty() { "No PDU".to_owned() } else { found.join(" and ") };
    if !import.forms().is_empty() {
        status += &format!(", read as {}", import.forms().join(", "));
    }
    if !import.skipped().is_empty() {
        status += &format!(". Skipped {}", import.skipped().join(", "));
    }
    if import.receipts().len() > MOST_LOOSE_RECEIPTS {
        status += &format!(". The first {MOST_LOOSE_RECEIPTS} receipts are shown");
    }
    status + "."
}

pub fn row(conversation: &Conversation, index: usize) -> Row {
    let line = conversation.line(index);
    Row {
        index,
        time: line.time,
        is_from_esme: line.sender.map(|sender| sender == Sender::Esme),
        is_response: conversation.pdu(index).is_response(),
        is_refusal: line.is_refusal,
        command: line.command.to_owned(),
        summary: line.summary,
        latency: line.latency,
        severity: line.worst,
    }
}

pub fn detail(
    conversation: &Conversation,
    index: usize,
    position: Option<usize>,
    pinned: Option<usize>,
) -> Detail {
    let pdu = conversation.pdu(index);
    let related = conversation
        .relations(index)
        .into_iter()
        .map(|relation| RelatedPdu { index: relation.index, label: relation.label });
    let receipt = Content::of(pdu, conversation.options()).and_then(|content| content.receipt);
    let mut terms = receipt.map(|receipt| receipt_terms(conversation, &receipt)).unwrap_or_default();
    terms.extend(conversation.joined_text(index).map(|text| term("All parts", &text)));
    let other = pinned.filter(|&pinned| pinned != index);
    let differences =
        other.map(|other| compare(conversation.pdu(other), pdu, conversation.options())).unwrap_or_default();
    Detail {
        index,
        position,
        bytes: pdu.bytes().to_vec(),
        unknown: conversation.unknown_fields(index).into_iter().map(String::from).collect(),
        json: conversation.to_json(index),
        caption: conversation.caption(index),
        findings: findings(conversation, index),
        related: related.collect(),
        terms,
        pinned,
        comparison: differences.iter().map(compared_field).collect(),
    }
}

/// A lone PDU has no summary above it, so it takes the input's findings too.
fn findings(conversation: &Conversation, index: usize) -> Vec<Finding> {
    let mut findings = conversation.findings(index);
    if conversation.import().len() == 1 {
        let mut of_input = conversation.import().findings().to_vec();
        of_input.iter_mut().for_each(|finding| (finding.offset, finding.length) = (0, 0));
        findings.retain(|finding| of_input.iter().all(|other| other.code != finding.code));
        findings.splice(..0, of_input);
        findings.sort_by_cached_key(|finding| finding.severity as u64);
    }
    findings
}

fn term(name: &str, text: &str) -> Term {
    Term { name: name.to_owned(), text: text.to_owned() }
}

fn receipt_terms(conversation: &Conversation, receipt: &Receipt) -> Vec<Term> {
    conversation.receipt_details(receipt).iter().map(|(name, text)| term(name, text)).collect()
}

fn compared_field(difference: &Difference) -> ComparedField {
    let meanings = difference.sides.each_ref().map(|side| side.as_ref().map(|(_, meaning)| meaning));
    let side = |side: &Option<(String, String)>| match side {
        None => term("absent", ""),
        Some((value, meaning)) => term(value, if meanings[0] == meanings[1] { "" } else { meaning }),
    };
    ComparedField {
        name: difference.name.to_string(),
        differs: difference.differs,
        sides: difference.sides.each_ref().map(side),
    }
}
