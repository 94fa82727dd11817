//! A PDU as one line of a list, and its links to the others.

use super::ties::Tie;
use super::{Conversation, is_refusal};
use crate::explain;
use smpp_workbench::Severity;
use smpp_workbench::import::Time;
use smpp_workbench::pdu::time::DateTime;
use smpp_workbench::pdu::{MessageState, Sender, command, key};
use smpp_workbench::receipt::IdRule;

const MICROS_PER_DAY: u64 = 86_400_000_000;
/// An SMSC may report every retry.
const MOST_RECEIPTS: usize = 32;

#[non_exhaustive]
pub struct Line {
    /// The time of day; empty where the input has none.
    pub time: String,
    pub sender: Option<Sender>,
    pub command: &'static str,
    pub summary: String,
    /// On a response; empty where the input has no times.
    pub latency: String,
    pub is_refusal: bool,
    pub worst: Option<Severity>,
}

/// Another PDU that has to do with this one.
#[non_exhaustive]
pub struct Relation {
    pub index: usize,
    pub label: String,
}

fn time_of_day(time: Time) -> String {
    let (seconds, millis) = (time.micros / 1_000_000 % 86_400, time.micros / 1000 % 1000);
    let whole = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if time.precise { format!("{whole}.{millis:03}") } else { whole }
}

/// `precise` is false for the difference of two times in whole seconds.
pub(super) fn duration(micros: u64, precise: bool) -> String {
    match micros {
        0 if !precise => "under 1 s".to_owned(),
        _ if !precise => format!("about {} s", micros / 1_000_000),
        1..10_000 => format!("{}.{} ms", micros / 1000, micros / 100 % 10),
        ..1_000_000 => format!("{} ms", micros / 1000),
        _ => format!("{}.{} s", micros / 1_000_000, micros / 100_000 % 10),
    }
}

impl Conversation {
    pub fn line(&self, index: usize) -> Line {
        let (pdu, time) = (self.pdu(index), self.entry(index).and_then(|entry| entry.time));
        let latency = self.latency(index).zip(time).filter(|_| pdu.is_response());
        Line {
            time: time.map(time_of_day).unwrap_or_default(),
            sender: self.sender(index),
            command: command::name(pdu.command_id()),
            summary: match pdu.is_response()
                && self.unknown_fields(index).contains(&key::COMMAND_STATUS.name())
            {
                true => "status not in the input".to_owned(),
                false => explain::summary(pdu, &self.options),
            },
            latency: latency.map(|(micros, time)| duration(micros, time.precise)).unwrap_or_default(),
            is_refusal: is_refusal(pdu),
            worst: self.worst(index),
        }
    }

    /// In ISO 8601 with milliseconds: a capture's in UTC, and a log's as written, which may be without a date.
    pub fn iso_time(&self, index: usize) -> Option<String> {
        let entry = self.entry(index)?;
        let micros = entry.time?.micros;
        let date = DateTime::from_unix_ms(micros / 1000).iso();
        let zone = if self.import.connections()[entry.connection].captured { "Z" } else { "" };
        let time = format!("{date}.{:03}{zone}", micros / 1000 % 1000);
        let is_undated = micros < MICROS_PER_DAY && zone.is_empty();
        Some(if is_undated { time.split_once('T')?.1.to_owned() } else { time })
    }

    /// `PDU 3 · 2026-12-21 10:31:00.120 · SMSC to ESME · connection carrier`.
    pub fn caption(&self, index: usize) -> String {
        let mut parts = vec![format!("PDU {}", index + 1)];
        let Some(entry) = self.entry(index) else { return parts.concat() };
        let connection = &self.import.connections()[entry.connection];
        parts.extend(entry.time.map(|time| {
            let date = DateTime::from_unix_ms(time.micros / 1000);
            match time.micros < MICROS_PER_DAY {
                true => time_of_day(time),
                false => format!("{}-{:02}-{:02} {}", date.year, date.month, date.day, time_of_day(time)),
            }
        }));
        parts.extend(
            self.sender(index).map(|sender| {
                if sender == Sender::Esme { "ESME to SMSC" } else { "SMSC to ESME" }.to_owned()
            }),
        );
        parts.extend(
            Some(&connection.name).filter(|name| !name.is_empty()).map(|name| format!("connection {name}")),
        );
        parts.extend(entry.rebuilt.then(|| "rebuilt from a list of fields".to_owned()));
        parts.join(" · ")
    }

    pub fn relations(&self, index: usize) -> Vec<Relation> {
        let mut relations = Vec::new();
        let mut add = |index: usize, label: String| relations.push(Relation { index, label });
        match self.partner(index) {
            Some(request) if self.pdu(index).is_response() => add(request, "Its request".to_owned()),
            Some(response) => {
                let Line { summary, latency, .. } = self.line(response);
                let after = if latency.is_empty() { latency } else { format!(" ({latency})") };
                add(response, format!("Response: {summary}{after}"));
            }
            None => {}
        }
        let rule_of = |tie: &Tie| {
            let rule = tie.rule.filter(|&rule| rule != IdRule::Exact);
            rule.map(|rule| format!(" (id rule: {})", rule.name())).unwrap_or_default()
        };
        if let Some(tie) = self.own_tie(index) {
            let subject =
                if tie.submits().is_empty() { "Perhaps its submit (ambiguous)" } else { "Its submit" };
            tie.possible_submits()
                .iter()
                .for_each(|&submit| add(submit, format!("{subject}{}", rule_of(tie))));
        }
        for tie in self.receipts.of_submit(index).take(MOST_RECEIPTS) {
            let state = tie.report.state.map_or("no state", MessageState::name);
            let remark = if self.contradicted_by(tie).is_some() {
                " (later; the first final state stands)"
            } else {
                ""
            };
            tie.pdu
                .into_iter()
                .for_each(|receipt| add(receipt, format!("Receipt: {state}{}{remark}", rule_of(tie))));
        }
        for (number, part) in self.long_message(index).into_iter().flat_map(|message| message.slots()) {
            part.into_iter()
                .filter(|&part| part != index)
                .for_each(|part| add(part, format!("Part {number}")));
        }
        relations
    }

    /// The parts of a receipt, each with its name.
    pub fn receipt_details(&self, receipt: &smpp_workbench::receipt::Receipt) -> Vec<(&'static str, String)> {
        let meaning = |err: &String| self.options.profile.as_ref()?.error_meaning(err);
        let state = receipt
            .state
            .map(|state| format!("{}: {}", state.name(), state.meaning()))
            .or(receipt.stat.clone());
        let date = |date: Option<DateTime>| date.map(|date| date.iso().replace('T', " "));
        let details = [
            ("Id", receipt.id.clone()),
            ("State", state),
            (
                "Error code",
                receipt
                    .err
                    .as_ref()
                    .map(|err| meaning(err).map_or(err.clone(), |meaning| format!("{err}: {meaning}"))),
            ),
            ("Submitted", date(receipt.submit_date)),
            ("Done", date(receipt.done_date)),
        ];
        details.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }
}
