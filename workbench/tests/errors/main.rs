//! The reader of errors and codes in a ticket.

mod libraries;
mod restraint;
mod statuses;
mod tickets;
mod wordings;

use smpp_workbench::import;
use workbench::diagnosis::{Cause, errors};

fn causes(text: &str) -> Vec<Cause> {
    errors::read(text, &import::read_text(text))
}

/// Each text's first cause must hold the words, in its code or its sentence. Reports every miss at once.
#[track_caller]
fn assert_answers(cases: &[(&str, &str)]) {
    let miss = |&(text, words): &(&str, &str)| {
        let first = causes(text).into_iter().next();
        let answer = first.map(|cause| format!("{}: {}", cause.finding.code, cause.finding.message));
        (!answer.as_ref().is_some_and(|answer| answer.contains(words)))
            .then(|| format!("{text}\n  wanted: {words}\n  got: {answer:?}"))
    };
    let misses: Vec<String> = cases.iter().filter_map(miss).collect();
    assert!(misses.is_empty(), "{}", misses.join("\n\n"));
}
