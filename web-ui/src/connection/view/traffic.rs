//! The Traffic card: every PDU, newest first, as a list or as a sequence diagram.

use std::rc::Rc;

use smpp_workbench::message::Content;
use smpp_workbench::pdu::{Pdu, command, key};
use smpp_workbench::profile::Options;
use workbench::explain;
use workbench::export::pcap::{self, CapturedPdu};
use yew::prelude::*;

use super::traffic_filter::use_matches;
use super::{button, setting, span};
use crate::connection::browser::LocalTime;
use crate::connection::form::Form;
use crate::connection::history::History;
use crate::connection::hooks::{Watched, use_commands, use_watched};
use crate::connection::target::Route;
use crate::connection::transport::{TrafficLog, Transport};
use crate::kit::browser::{download, now_ms, value_of};
use crate::kit::practice::{Phone, SwitchBoard};
use crate::kit::sequence::{Arrow, Sequence};
use crate::kit::{Button, Checkbox, Disclosure, Notice, VirtualList};

const MAX_ARROWS: usize = 100;
const FILTER_HINT: &str = "It takes a command, number, id, status or finding; -word leaves out.";

#[derive(Properties, PartialEq)]
pub struct TrafficProps {
    /// Gets a chosen PDU, with its password unmasked, and a caption for it.
    pub on_open: Callback<(Rc<[u8]>, String)>,
    /// Whether that PDU is still on show.
    pub is_open: bool,
    /// The user wants to go to that PDU, and is not just passing it with the arrow keys.
    pub on_go: Callback<()>,
}

/// Which of the log's PDUs are listed. Rows are counted from the newest.
#[derive(Clone)]
struct Listed {
    keep_alives: bool,
    /// The numbers of those that pass the filter, if there is one.
    matches: Option<Rc<[usize]>>,
}

impl Listed {
    fn len(&self, log: &TrafficLog) -> usize {
        self.matches.as_ref().map_or_else(|| log.len(self.keep_alives), |matches| matches.len())
    }

    fn number_in(&self, log: &TrafficLog, row: usize) -> Option<usize> {
        match &self.matches {
            Some(matches) => matches.iter().rev().nth(row).copied(),
            None => log.row(row, self.keep_alives).map(|(number, _)| number),
        }
    }

    fn row_of(&self, log: &TrafficLog, number: usize) -> Option<usize> {
        match &self.matches {
            Some(matches) => Some(matches.len() - 1 - matches.binary_search(&number).ok()?),
            None => log.row_of(number, self.keep_alives),
        }
    }
}

#[component]
pub fn Traffic(props: &TrafficProps) -> Html {
    let (watched, form) = (use_watched::<TrafficLog>(), use_watched::<Form>());
    let history = use_watched::<History>();
    let show_keep_alives = use_state(|| false);
    let as_diagram = use_state(|| false);
    let chosen = use_state(|| None::<usize>);
    let (log, form, keep_alives) = (watched.read(), form.read(), *show_keep_alives);
    let options = form.provider.reading_options();
    let query = use_state(String::new);
    let (matches, failure) = match use_matches(&watched, &query, &options).transpose() {
        Ok(matches) => (matches, None),
        Err(sentence) => (None, Some(sentence)),
    };
    let matches =
        matches.map(|all| all.iter().copied().filter(|&number| log.lists(number, keep_alives)).collect());
    let listed = Listed { keep_alives, matches };
    let set_query = query.setter();
    let oninput = move |event: InputEvent| set_query.set(value_of(&event));
    let selected = chosen.filter(|_| props.is_open);

    let (opener, choose, on_open) = (watched.clone(), chosen.setter(), props.on_open.clone());
    let caption_options = options.clone();
    let open = Callback::from(move |number| {
        let Some(entry) = opener.read().get(number).cloned() else { return };
        let caption = caption(&entry, &history.read(), &caption_options);
        choose.set(Some(number));
        on_open.emit((entry.bytes, caption));
    });
    let exporter = watched.clone();
    let on_export = Callback::from(move |()| {
        download("smpp-traffic.pcap", "application/vnd.tcpdump.pcap", &pcap::file(exporter.read().entries()));
    });
    let set_keep_alives = show_keep_alives.setter();

    html! {
        <section class="card traffic" aria-label="Traffic">
            <div class="card-head">
                <h2>{"Traffic"}</h2>
                if log.len(true) > 0 {
                    <input type="search" aria-label="Filter" placeholder="Filter" title={FILTER_HINT} value={(*query).clone()} {oninput} />
                    <Checkbox label="Keep-alives" checked={keep_alives} on_change={move |on| set_keep_alives.set(on)} />
                    <Button label="Diagram" class="chip" pressed={*as_diagram} onclick={setting(&as_diagram, !*as_diagram)} />
                    {button("Export pcap", "small quiet", on_export)}
                }
            </div>
            if log.len(true) == 0 {
                <p class="empty">{"Every PDU shows here. Choose one to see its bytes."}</p>
            } else {
                if let Some(sentence) = failure {
                    <Notice kind="error"><p>{sentence}</p></Notice>
                }
                if listed.matches.as_ref().is_some_and(|matches| matches.is_empty()) {
                    <p class="empty">{"Nothing fits this filter. "}{FILTER_HINT}</p>
                } else if *as_diagram {
                    <div class="scroll">{diagram(&log, &options, &listed, selected, open, &props.on_go)}</div>
                } else {
                    {list(&watched, options, &listed, selected, open, &props.on_go)}
                }
                <div class="card-foot">{span("hint", &tally(&log, &listed, *as_diagram))}</div>
            }
            if form.account.route() == Route::Practice {
                <Disclosure label="Practice switches and phone"><PracticeControls /></Disclosure>
            }
        </section>
    }
}

/// When a PDU crossed. A `replace_sm` does not name its alphabet, so its text is read here as its message is.
fn caption(entry: &CapturedPdu, history: &History, options: &Options) -> String {
    let verb = if entry.from_esme { "Sent" } else { "Received" };
    let time = format!("{verb} at {}", LocalTime::at(entry.at).milliseconds());
    let replacement = || {
        let pdu = Some(Pdu::new(&entry.bytes)).filter(|pdu| pdu.command_id() == command::REPLACE_SM)?;
        let original = history.records().submit_with_id(&pdu.get(key::MESSAGE_ID)?, entry.at)?;
        let content = Content::of_replacement(pdu, original, options)?;
        let (alphabet, text) = (content.charset?.label(), content.text?);
        Some(format!("{time}. The message that it replaces is in {alphabet}, so it reads “{text}”."))
    };
    replacement().unwrap_or(time)
}

fn diagram(
    log: &TrafficLog,
    options: &Options,
    listed: &Listed,
    selected: Option<usize>,
    open: Callback<usize>,
    on_go: &Callback<()>,
) -> Html {
    let on_select = on_go.reform(move |number| open.emit(number));
    let arrows = arrows(log, options, listed);
    html! { <Sequence {arrows} {selected} {on_select} /> }
}

fn list(
    watched: &Watched<TrafficLog>,
    options: Options,
    listed: &Listed,
    selected: Option<usize>,
    open: Callback<usize>,
    on_go: &Callback<()>,
) -> Html {
    let log = &watched.read();
    // Rows are counted from the newest as of this drawing, whatever arrives before a click.
    let (newest, drawn) = (listed.number_in(log, 0).unwrap_or(0), listed.clone());
    let number_of = move |log: &TrafficLog, row| drawn.number_in(log, drawn.row_of(log, newest)? + row);
    let number_to_open = number_of.clone();

    let (reader, opener) = (watched.clone(), watched.clone());
    let row = Callback::from(move |row: usize| {
        let log = &reader.read();
        number_of(log, row).and_then(|number| cells(log, &options, number)).unwrap_or_default()
    });
    let on_select = Callback::from(move |row: usize| {
        let number = number_to_open(&opener.read(), row);
        number.into_iter().for_each(|number| open.emit(number));
    });
    let selected = selected.and_then(|number| listed.row_of(log, number));
    html! { <VirtualList label="PDUs, newest first" count={listed.len(log)} {row} {selected} {on_select} on_activate={on_go} /> }
}

fn cells(log: &TrafficLog, options: &Options, number: usize) -> Option<Html> {
    let entry = log.get(number)?;
    let pdu = Pdu::new(&entry.bytes);
    let (arrow, direction) = if entry.from_esme { ("→", "sent") } else { ("←", "received") };
    let latency = log.latency_ms(number).map(|ms| format!("{ms} ms")).unwrap_or_default();
    Some(html! {
        <>
            {span("when", LocalTime::at(entry.at).milliseconds())}
            <span role="img" aria-label={direction}>{arrow}</span>
            {span("mono command", command::name(pdu.command_id()))}
            {span("grow", &explain::summary(pdu, options))}
            {span("hint", &latency)}
        </>
    })
}

fn arrows(log: &TrafficLog, options: &Options, listed: &Listed) -> Rc<[Arrow]> {
    let latest = (0..MAX_ARROWS).rev().filter_map(|row| listed.number_in(log, row));
    latest
        .filter_map(|number| Some((number, log.get(number)?)))
        .map(|(number, entry)| {
            let time = LocalTime::at(entry.at).milliseconds().to_owned();
            Arrow::of_pdu(number, Pdu::new(&entry.bytes), options, entry.from_esme, time.into())
        })
        .collect()
}

fn tally(log: &TrafficLog, listed: &Listed, as_diagram: bool) -> String {
    let (all, shown) = (log.len(true), listed.len(log));
    let mut text = format!("PDUs: {all}");
    if listed.matches.is_some() {
        text += &format!(" · pass the filter: {shown}");
    }
    if log.len(listed.keep_alives) < all {
        text += &format!(" · keep-alives hidden: {}", all - log.len(false));
    }
    if log.dropped() > 0 {
        text += &format!(" · older ones no longer kept: {}", log.dropped());
    }
    if as_diagram && shown > MAX_ARROWS {
        text += &format!(" · the diagram shows the latest {MAX_ARROWS}");
    }
    text
}

#[component]
fn PracticeControls() -> Html {
    let transport = use_watched::<Transport>();
    let on_switches =
        transport.edit(|transport, switches| transport.practice.set_switches(switches, now_ms()));
    let on_reply = use_commands()
        .callback(|engine, (id, text): (u64, String)| engine.reply_from_practice_phone(id, &text));
    let practice = &transport.read().practice;
    html! {
        <div class="practice">
            <SwitchBoard switches={*practice.switches()} on_change={on_switches} />
            <Phone texts={Rc::from(practice.phone())} {on_reply} />
        </div>
    }
}
