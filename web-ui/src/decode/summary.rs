//! The causes and totals, and the report.

use std::rc::Rc;

use crate::kit::{Button, Checkbox, FindingList};
use smpp_workbench::Severity;
use web_ui_worker::{LooseReceipt, Overview, ReportPurpose, Statement};
use yew::prelude::*;

use super::{Action, Decoder, answer, detail};

/// The first cause gets the answer's card, unless the user has asked about another.
pub fn view(overview: &Overview, explained: Option<usize>, send: &Callback<Action>) -> Html {
    let findings: Rc<[_]> = overview.findings.as_slice().into();
    let statements = &overview.statements;
    let lead = explained.or_else(|| statements.iter().position(|statement| statement.answer.is_some()));
    let show = |statement: &Statement, class: &'static str| {
        let filter = statement.filter.clone();
        let is_problem = statement.severity != Severity::Note;
        (is_problem && overview.pdu_count > 1 && !filter.is_empty()).then(|| {
            html! { <Button label="Show" {class} onclick={send.reform(move |()| Action::Show(filter.clone()))} /> }
        })
    };
    let card = match lead.and_then(|lead| statements.get(lead)) {
        Some(lead) => {
            lead.answer.as_ref().map(|answer| answer::view(answer, lead.severity, show(lead, ""), send))
        }
        None => overview.question.as_ref().map(|question| answer::view(question, Severity::Note, None, send)),
    };
    // The totals of one PDU or one receipt say nothing new.
    let has_totals = overview.pdu_count + overview.receipts.len() > 1;
    let others = statements
        .iter()
        .enumerate()
        .filter(|&(index, other)| Some(index) != lead && (has_totals || other.answer.is_some()));
    let others = others.map(|(index, statement)| {
        let is_notice = statement.severity != Severity::Note || statement.answer.is_some();
        html! {
            <li class={classes!(is_notice.then_some("notice"), statement.severity.name())}>
                <p>{&statement.text}</p>
                if statement.answer.is_some() {
                    <Button label="Explain" class="link" once=true onclick={send.reform(move |()| Action::Explain(index))} />
                }
                {show(statement, "link").unwrap_or_default()}
            </li>
        }
    });
    let others: Vec<Html> = others.collect();
    let receipt = |receipt: &LooseReceipt| html! { <div class="receipt"><h3>{&receipt.title}</h3>{detail::terms(&receipt.terms)}</div> };
    let has_findings = !findings.is_empty() || !overview.receipts.is_empty();
    if card.is_none() && others.is_empty() && !has_findings {
        return Html::default();
    }
    html! {
        <section class="card stack decode-summary" aria-label="Summary">
            {card.unwrap_or_default()}
            if !others.is_empty() {
                <ul class="statements">{for others}</ul>
            }
            if has_findings {
                // With a PDU on show, the name Findings is that PDU's.
                <section class="stack" aria-label={(overview.pdu_count == 0).then_some("Findings")}>
                    <FindingList {findings} />
                    {for overview.receipts.iter().map(receipt)}
                </section>
            }
        </section>
    }
}

pub fn export(decoder: &Decoder, send: &Callback<Action>) -> Html {
    let hint = match decoder.copied {
        Some(true) => "Copied.",
        Some(false) => "The browser refused to copy. Export the report instead.",
        None if decoder.query.is_empty() => "Markdown for a ticket. Passwords are always masked.",
        None => "Markdown for a ticket, with the PDUs that the filter shows. Passwords are always masked.",
    };
    html! {
        <div class="card row decode-export">
            <Button label="Export report" class="primary" onclick={send.reform(|()| Action::Report(ReportPurpose::Save))} />
            <Button label="Copy for a ticket" onclick={send.reform(|()| Action::Report(ReportPurpose::Copy))} />
            <Checkbox label="Mask numbers" checked={!decoder.shows_numbers} on_change={send.reform(Action::MaskNumbers)} />
            <Checkbox label="Mask text" checked={!decoder.shows_text} on_change={send.reform(Action::MaskText)} />
            <p class="hint" aria-live="polite">{hint}</p>
        </div>
    }
}
