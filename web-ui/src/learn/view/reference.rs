//! The reference: a search box, the sections, and what was found.

use crate::kit::TextField;
use crate::kit::link::{self, Link};
use smpp_workbench::pdu::{status, tlv};
use yew::prelude::*;

use super::tables;
use crate::learn::reference::{self, ENTRIES, Entry, Section};
use crate::learn::route::Route;

pub fn view(route: &Route) -> Html {
    let (query, section) = match route {
        Route::Search(query) => (query.clone(), None),
        Route::Section(section) | Route::Entry(section, _) => (String::new(), Some(*section)),
        _ => Default::default(),
    };
    // A search is one entry in the history, however many keys it took.
    let navigate = if section.is_some() { link::go } else { link::replace };
    let on_input = move |typed| navigate(&Link::Learn(Route::Search(typed).path()));
    let chip = |other: Section| {
        html! { <a class="chip" href={Route::Section(other).href()} aria-current={(Some(other) == section).then_some("page")}>{ other.title() }</a> }
    };
    let (status, content) = match route {
        Route::Section(Section::StateTable) => (String::new(), tables::state_table()),
        Route::Section(Section::Alphabet) => (String::new(), tables::alphabet()),
        Route::Section(section) => (
            String::new(),
            list(&ENTRIES.iter().filter(|entry| entry.section == *section).collect::<Vec<_>>(), 0),
        ),
        Route::Entry(section, key) => match reference::find(*section, key) {
            found if found.is_empty() => (not_found(key), list(&reference::search(key), 0)),
            found => (String::new(), list(&found, found.len())),
        },
        _ if query.trim().is_empty() => {
            ("Type a name, a number or a few words, or choose a table.".into(), Html::default())
        }
        _ => match reference::search(&query) {
            found if found.is_empty() => (not_found(query.trim()), Html::default()),
            found => (format!("{} found", found.len()), list(&found, 1)),
        },
    };
    html! {
        <section class="card reference">
            <h2 class="visually-hidden">{"Reference"}</h2>
            <nav aria-label="Tables">{ for Section::all().map(chip) }</nav>
            <div class="stack">
                <TextField label="Search the reference" kind="search" value={query} placeholder="88, 0x58 or throttled" {on_input} />
                <p class="muted" role="status" aria-label="Result">{ status }</p>
                { content }
            </div>
        </section>
    }
}

fn not_found(query: &str) -> String {
    match reference::parse_number(query) {
        Some(code) if status::is_vendor(code) => {
            format!("SMPP leaves status {query} to providers. {}", status::advice(code))
        }
        Some(code) if u16::try_from(code).is_ok_and(tlv::is_vendor) => {
            format!("SMPP leaves the TLV tag {query} to providers. Ask yours what it holds.")
        }
        _ => format!("SMPP's tables have nothing called \"{query}\"."),
    }
}

/// The first `in_full` entries also show their values and links.
fn list(entries: &[&Entry], in_full: usize) -> Html {
    html! { <ul class="entries" aria-label="Entries">{ for entries.iter().enumerate().map(|(index, entry)| item(entry, index < in_full)) }</ul> }
}

fn item(entry: &Entry, in_full: bool) -> Html {
    let code = entry.code.map(|(code, digits)| format!("0x{code:0digits$X} · {code}"));
    let name = if entry.section == Section::Alphabet {
        tables::glyph(entry.name.chars().next())
    } else {
        entry.name.clone()
    };
    let value = |(value, meaning): &(String, String)| html! { <><dt><code>{ value }</code></dt><dd>{ meaning }</dd></> };
    let links = |(heading, links): &(&str, Vec<(String, Route)>)| {
        let link = |(label, route): &(String, Route)| html! { <a href={route.href()}>{ label }</a> };
        html! { if !links.is_empty() { <p class="entry-links"><span class="muted">{ heading }</span>{ for links.iter().map(link) }</p> } }
    };
    html! {
        <li>
            <div class="row">
                <a href={entry.route().href()}><code><b>{ name }</b></code></a>
                <code class="muted">{ code }</code>
                <span class="muted small push">{ entry.section.title() }</span>
            </div>
            <p>{ &entry.summary }</p>
            <p class="muted">{ &entry.detail }</p>
            if in_full {
                if !entry.values.is_empty() { <dl>{ for entry.values.iter().map(value) }</dl> }
                { for entry.links.iter().map(links) }
            }
        </li>
    }
}
