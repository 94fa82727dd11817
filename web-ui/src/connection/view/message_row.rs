//! One message: its state, its parts' ids, and what can still be done with it.

use std::rc::Rc;

use smpp_workbench::client::{ActionError, Client, Message, MessageId, MessageKind, Part, Status, Tone};
use web_sys::HtmlElement;
use workbench::explain::{Sending, current_notes};
use yew::prelude::*;

use super::replace::ReplaceForm;
use super::{button, setting, span};
use crate::connection::browser::LocalTime;
use crate::connection::history::Record;
use crate::connection::hooks::use_commands;
use crate::kit::Notice;
use crate::kit::browser::now_ms;

const OTHER_TAB: &str = "If another tab is bound to this account, the message may be in that tab.";

#[derive(Properties, PartialEq)]
pub struct MessageRowProps {
    pub record: Rc<Record>,
    /// Whether its account is bound now.
    pub is_bound: bool,
    /// Whether it belongs to another SMSC than the chosen one.
    pub is_of_other_smsc: bool,
}

type Operation = fn(&mut Client, MessageId, u64) -> Result<(), ActionError>;

#[component]
pub fn MessageRow(props: &MessageRowProps) -> Html {
    let message = &props.record.message;
    let status = message.status();

    let time = LocalTime::at(message.at);
    let date = if time.date() == LocalTime::at(now_ms()).date() { "" } else { time.date() };
    let party = match message.kind {
        MessageKind::Outgoing => message.to.clone(),
        _ => format!("from {}", message.from),
    };
    let mut lines = part_lines(message);
    if status.tone() != Tone::Good {
        lines.push(message.explanation());
    }
    // Any other state's explanation mentions a later report by itself.
    let disputes = if status.tone() == Tone::Good { later_reports(message) } else { Vec::new() };
    if status == Status::Unmatched {
        lines.push(OTHER_TAB.to_owned());
    }
    let notes = current_notes(message, &lines.concat());
    lines.extend(notes.into_iter().map(str::to_owned));

    html! {
        <li class="message">
            {span("when", &[time.seconds(), "\n", date].concat())}
            <span class="party">
                <bdi>{party}</bdi>
                if props.is_of_other_smsc {
                    {span("hint", &props.record.smsc)}
                }
            </span>
            <p class="text" dir="auto">{&message.text}</p>
            {status_pill(message)}
            <div class="detail">
                {span("hint", lines.join("\n").trim())}
                {for disputes.iter().map(|dispute| span("hint dispute", dispute))}
                <Actions record={&props.record} is_bound={props.is_bound} />
            </div>
            {span("hint how", &how_it_went(&props.record))}
        </li>
    }
}

pub fn status_pill(message: &Message) -> Html {
    let status = message.status();
    let (tone, sign) = match status.tone() {
        Tone::Good => ("ok", "✓ "),
        Tone::Bad => ("bad", "✕ "),
        Tone::Unsure => ("warn", "? "),
        _ => ("info", ""),
    };
    html! {
        <span class={classes!("pill", tone)}>
            <span aria-hidden="true">{sign}</span>
            {span("", status.label())}
            {delivery_time(message)}
        </span>
    }
}

/// The account, how the message was written, and when it was answered.
fn how_it_went(record: &Record) -> String {
    let sending = Sending::of(&record.message);
    let time = |at| LocalTime::at(at).seconds().to_owned();
    let mut phrases = sending.phrases();
    if !record.system_id.is_empty() {
        phrases.insert(0, format!("Account {}", record.system_id));
    }
    let response = sending.response_at.zip(sending.response_ms);
    phrases.extend(response.map(|(at, ms)| format!("response {} ({ms} ms)", time(at))));
    phrases.extend(sending.receipt_at.map(|at| format!("receipt {}", time(at))));
    phrases.join(" · ")
}

/// " in 1.2 s", when the receipt that says so came within ten minutes.
fn delivery_time(message: &Message) -> String {
    match Sending::of(message).receipt_ms {
        Some(ms @ ..600_000) if message.status() == Status::Delivered => {
            format!(" in {}.{} s", ms / 1000, ms % 1000 / 100)
        }
        _ => String::new(),
    }
}

/// A sentence for each part whose final state a later report contradicts.
fn later_reports(message: &Message) -> Vec<String> {
    let sentence = |(index, part): (usize, &Part)| {
        let report = part.contradiction()?;
        let about = if message.parts.len() > 1 { format!(" for part {}", index + 1) } else { String::new() };
        let time = LocalTime::at(report.at);
        Some(format!("A later report{about} disagrees, at {}. {}", time.seconds(), report.explanation()))
    };
    message.parts.iter().enumerate().filter_map(sentence).collect()
}

/// Each part's id, and its own state where the parts differ.
fn part_lines(message: &Message) -> Vec<String> {
    if message.kind != MessageKind::Outgoing {
        return Vec::new();
    }
    let id = |part: &Part| part.message_id.as_ref().map(|id| format!("id {id}"));
    if let [only] = &message.parts[..] {
        return id(only).into_iter().collect();
    }
    let all_alike = message.parts.iter().all(|part| part.status() == message.status());
    let line = |(index, part): (usize, &Part)| {
        let state = match part.status() {
            _ if all_alike => None,
            // "Delivered" is kept for a whole message.
            status if status.tone() == Tone::Good => Some("arrived".to_owned()),
            status => Some(status.label().to_ascii_lowercase()),
        };
        let pieces: Vec<_> =
            [Some(format!("Part {}", index + 1)), id(part), state].into_iter().flatten().collect();
        pieces.join(" · ")
    };
    message.parts.iter().enumerate().map(line).collect()
}

#[derive(Properties, PartialEq)]
struct ActionsProps {
    record: Rc<Record>,
    is_bound: bool,
}

#[component]
fn Actions(props: &ActionsProps) -> Html {
    let (commands, node) = (use_commands(), use_node_ref());
    let is_replacing = use_state_eq(|| false);
    // A refusal holds only while the message stands as it did then.
    let refusal = use_state(|| None::<(Status, String)>);
    let (message, is_bound) = (&props.record.message, props.is_bound);
    let (id, status) = (message.id, message.status());

    let run = |operation: Operation| {
        let refuse = refusal.setter();
        commands.callback(move |engine, ()| {
            let result = engine.follow_up(|client, now| operation(client, id, now));
            refuse.set(result.err().map(|error| (status, error.to_string())));
        })
    };
    let (set_replacing, place) = (is_replacing.setter(), node.clone());
    let on_close = Callback::from(move |()| {
        // The form takes the focus with it.
        place.cast::<HtmlElement>().and_then(|place| place.focus().ok());
        set_replacing.set(false);
    });
    let is_waiting =
        message.parts.iter().any(|part| matches!(part.status(), Status::Queued | Status::Throttled));
    let offers = [
        (is_bound && message.can_query(), "Query", run(Client::try_query)),
        (is_waiting || (is_bound && message.can_cancel()), "Cancel", run(Client::try_cancel)),
        (is_bound && message.can_replace(), "Replace", setting(&is_replacing, true)),
        (is_bound && message.can_resend(), "Submit again", run(Client::try_resend)),
    ];
    let buttons = offers
        .into_iter()
        .filter(|(possible, ..)| *possible)
        .map(|(_, label, onclick)| button(label, "link", onclick));
    html! {
        <div class="row actions" tabindex="-1" ref={node}>
            if *is_replacing {
                <ReplaceForm {id} text={message.text.clone()} {on_close} />
            } else {
                {for buttons}
                if let Some((_, sentence)) = refusal.as_ref().filter(|(then, _)| *then == status) {
                    <Notice kind="error"><p>{sentence}</p></Notice>
                }
            }
        </div>
    }
}
