//! The few sentences that say what happened.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::outline::duration;
use super::{Conversation, is_refusal, rules};
use crate::wording::counted;
use smpp_workbench::pdu::{BindState, MessageState, Sender, command, status};
use smpp_workbench::receipt::IdRule;
use smpp_workbench::{Finding, Severity};

/// Past this many statuses for one kind of request, the rarer ones are counted together.
const MOST_STATUSES: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    pub severity: Severity,
    pub text: String,
    /// The filter that lists the PDUs that it is about; empty if there is none.
    pub filter: String,
}

#[derive(Default)]
struct Requests {
    count: usize,
    accepted: usize,
    refused: BTreeMap<u32, usize>,
    /// For each status, how many of the refused have an error of their own, and the code of the first.
    faulty: BTreeMap<u32, (usize, Cow<'static, str>)>,
}

impl Requests {
    /// A fault in the request is a likelier cause than what its status usually means.
    fn advice(&self, code: u32, refused: usize) -> String {
        let advice = status::advice(code);
        let Some((count, fault)) = self.faulty.get(&code) else { return advice.to_owned() };
        let subject = match (count, refused) {
            (_, 1) => "It has an error of its own,".to_owned(),
            (1, _) => "One of them has an error of its own,".to_owned(),
            _ => format!("{count} of them have errors of their own, such as"),
        };
        format!("{subject} {fault}: fix that first. If refusals go on: {advice}")
    }
}

/// The code of an error in a PDU's own bytes. One about the conversation may only follow from the refusal.
#[inline(never)]
fn own_error(conversation: &Conversation, index: usize) -> Option<Cow<'static, str>> {
    conversation.worst(index).filter(|&worst| worst == Severity::Error)?;
    let mut errors =
        conversation.findings(index).into_iter().filter(Finding::is_error).map(|error| error.code);
    errors.find(|code| !rules::RULES.iter().any(|(rule, _)| rule.code == *code))
}

#[derive(Default)]
pub struct Tally {
    /// By what a user calls them: "submit", "bind".
    requests: BTreeMap<&'static str, Requests>,
    /// For each code, how many PDUs have it, and the first of them.
    findings: BTreeMap<(Severity, Cow<'static, str>), (usize, usize)>,
    latencies: Vec<u64>,
    coarse_times: bool,
}

impl Tally {
    #[inline(never)]
    pub fn add_findings(&mut self, index: usize, findings: &[Finding]) {
        if findings.is_empty() {
            return;
        }
        let kinds: BTreeSet<_> =
            findings.iter().map(|finding| (finding.severity, finding.code.clone())).collect();
        kinds.into_iter().for_each(|kind| self.findings.entry(kind).or_insert((0, index)).0 += 1);
    }

    /// An exchange counts once: at its response, or at its request if that stands alone.
    #[inline(never)]
    pub fn add_exchange(&mut self, conversation: &Conversation, index: usize) {
        let (pdu, partner) = (conversation.pdu(index), conversation.partner(index));
        if !pdu.is_response() && partner.is_some() {
            return;
        }
        let request = partner.map(|request| conversation.pdu(request).command_id());
        let id = request.or(command::request_of(pdu.command_id())).unwrap_or(pdu.command_id());
        let from_esme = (conversation.sender(index) == Some(Sender::Smsc)) == pdu.is_response();
        let noun = match id {
            command::SUBMIT_SM | command::SUBMIT_MULTI => "submit",
            command::DATA_SM if from_esme => "submit",
            command::GENERIC_NACK => "request",
            _ if BindState::after(id).is_some() => "bind",
            _ => command::by_id(id).map_or("unknown command", |command| command.name),
        };
        let requests = self.requests.entry(noun).or_default();
        requests.count += 1;
        match pdu.command_status() {
            _ if !pdu.is_response() => {}
            _ if !is_refusal(pdu) => requests.accepted += 1,
            code => {
                *requests.refused.entry(code).or_default() += 1;
                if let Some(fault) = partner.and_then(|request| own_error(conversation, request)) {
                    requests.faulty.entry(code).or_insert((0, fault)).0 += 1;
                }
            }
        }
        if let Some(latency) = conversation.latency(index) {
            self.latencies.push(latency);
            self.coarse_times |=
                conversation.entry(index).and_then(|entry| entry.time).is_some_and(|time| !time.precise);
        }
    }
}

fn say(severity: Severity, text: String, filter: &str) -> Statement {
    Statement { severity, text, filter: filter.to_owned() }
}

/// Command names take no plural.
fn of_all(count: usize, all: usize, noun: &str) -> String {
    if noun.contains('_') {
        format!("{count} of {all} {noun}")
    } else {
        format!("{count} of {}", counted(all, noun))
    }
}

impl Conversation {
    /// What happened, the gravest first. It quotes no number, text or password.
    pub fn summary(&self) -> Vec<Statement> {
        let mut statements = Vec::new();
        self.state_responses(&mut statements);
        self.state_receipts(&mut statements);
        self.state_findings(&mut statements);
        let mut latencies = self.tally.latencies.clone();
        latencies.sort_by_cached_key(|&micros| micros);
        if let Some(&slowest) = latencies.last() {
            let time = |micros| duration(micros, !self.tally.coarse_times);
            let text = match latencies[latencies.len() / 2] {
                median if time(median) == time(slowest) => format!("Responses took {}.", time(median)),
                median => format!(
                    "Responses took {} at the median, and {} at the slowest.",
                    time(median),
                    time(slowest)
                ),
            };
            statements.push(say(Severity::Note, text, ""));
        }
        statements.sort_by_cached_key(|statement| statement.severity as u64);
        statements
    }

    #[inline(never)]
    fn state_responses(&self, statements: &mut Vec<Statement>) {
        let mut kinds: Vec<_> = self.tally.requests.iter().collect();
        kinds.sort_by_cached_key(|(noun, _)| {
            ["bind", "submit"].iter().position(|first| first == *noun).unwrap_or(2) as u64
        });
        for (noun, requests) in kinds {
            let mut refused: Vec<(u32, usize)> =
                requests.refused.iter().map(|(&code, &count)| (code, count)).collect();
            refused.sort_by_cached_key(|&(_, count)| u64::MAX - count as u64);
            let rest: usize = refused.iter().skip(MOST_STATUSES).map(|(_, count)| count).sum();
            for &(code, count) in refused.iter().take(MOST_STATUSES) {
                let share = of_all(count, requests.count, noun);
                statements.push(match code {
                    0 => say(Severity::Error, format!("{share} refused with generic_nack."), "generic_nack"),
                    _ => say(
                        Severity::Error,
                        format!(
                            "{share} refused with {}. {}",
                            status::explain(code),
                            requests.advice(code, count)
                        ),
                        &status_word(code),
                    ),
                });
            }
            if rest > 0 {
                statements.push(say(
                    Severity::Error,
                    format!("{} refused with other statuses.", of_all(rest, requests.count, noun)),
                    "refused",
                ));
            }
            if requests.accepted > 0 && matches!(*noun, "submit" | "bind") {
                statements.push(say(
                    Severity::Note,
                    format!("{} accepted.", of_all(requests.accepted, requests.count, noun)),
                    noun,
                ));
            }
        }
    }

    #[inline(never)]
    fn state_receipts(&self, statements: &mut Vec<Statement>) {
        let ties = &self.receipts.all;
        for state in MessageState::ALL.map(Some).into_iter().chain([None]) {
            let count = ties.iter().filter(|tie| tie.report.state == state).count();
            let has_failed = ties.iter().any(|tie| tie.report.state == state && tie.report.is_final())
                && state != Some(MessageState::Delivered);
            if count > 0 {
                let says = state.map_or("no known state".to_owned(), |state| {
                    format!("{}: {}", state.name(), state.meaning())
                });
                let text = format!(
                    "{} {} {says}.",
                    of_all(count, ties.len(), "receipt"),
                    if count == 1 { "says" } else { "say" }
                );
                statements.push(say(
                    if has_failed { Severity::Warning } else { Severity::Note },
                    text,
                    state.map_or("receipt", MessageState::name),
                ));
            }
        }
        for rule in IdRule::ALL {
            let count = ties.iter().filter(|tie| tie.rule == Some(rule) && !tie.submits().is_empty()).count();
            if count > 0 {
                let text = format!(
                    "{} tied to a submit, by the id rule \"{}\".",
                    of_all(count, ties.len(), "receipt"),
                    rule.name()
                );
                statements.push(say(Severity::Note, text, "receipt"));
            }
        }
    }

    #[inline(never)]
    fn state_findings(&self, statements: &mut Vec<Statement>) {
        for ((severity, code), &(count, first)) in &self.tally.findings {
            let text = if *code == rules::UNANSWERED.code {
                format!("{} never answered.", counted(count, "request"))
            } else if *code == rules::ENDS_EARLY.code {
                format!("{} still unanswered where the input ends.", counted(count, "request"))
            } else if *severity == Severity::Note || self.import.len() == 1 {
                continue;
            } else if *code == rules::MISSING_PART.code {
                let messages: BTreeSet<u32> = (first..self.import.len())
                    .filter(|&index| self.missing_parts(index).is_some())
                    .filter_map(|index| self.facts[index].long_message)
                    .collect();
                format!("{} with a part missing or refused.", counted(messages.len(), "long message"))
            } else {
                let mut known = crate::catalogue::CATALOGUE.iter().flat_map(|(_, rules)| *rules);
                let rule = known.find(|(rule, _)| rule.code == code).map_or("", |(_, summary)| summary);
                format!("{} with the {} {code}. {rule}", counted(count, "PDU"), severity.name())
            };
            statements.push(say(*severity, text, code));
        }
    }
}

/// The word by which the filter knows a status.
pub fn status_word(code: u32) -> String {
    status::by_code(code).map_or_else(|| format!("0x{code:08X}"), |status| status.name.to_owned())
}
