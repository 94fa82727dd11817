//! A receipt that a program took apart and printed as an object: `'stat': b'UNDELIV'` or `[stat] => UNDELIV`.

use std::sync::LazyLock;

use memchr::memmem::{self, Finder};

use super::lines::Line;

/// How far from its state an object's other keys are sought.
const REACH: usize = 400;

static STATE: LazyLock<Finder> = LazyLock::new(|| Finder::new("stat"));

/// Where each object whose state is in the line has it, and the receipt's usual text.
pub(super) fn in_line(text: &[u8], line: Line) -> impl Iterator<Item = (usize, Vec<u8>)> {
    STATE.find_iter(line.of(text)).filter_map(move |at| {
        let at = line.start + at;
        let state = value(text, at, "stat").filter(|state| state.iter().all(u8::is_ascii_uppercase))?;
        let is_edge = |byte: &&u8| b"{}()".contains(byte);
        let before = text[..at].iter().rev().take(REACH).take_while(|byte| !is_edge(byte)).count();
        let after = text[at..].iter().take(REACH).take_while(|byte| !is_edge(byte)).count();
        let object = &text[at - before..at + after];
        let get = |key| memmem::find_iter(object, key).find_map(|at| value(object, at, key));
        let error = get("err").map(|error| [b" err:", error].concat()).unwrap_or_default();
        Some((at, [b"id:", get("id")?, b" stat:", state, &error].concat()))
    })
}

/// Of the key that starts at `at`, if that is in quotes or brackets.
fn value<'a>(text: &'a [u8], at: usize, key: &str) -> Option<&'a [u8]> {
    let (b'"' | b'\'' | b'[') = text[..at].last()? else { return None };
    let ([b'"' | b'\'' | b']', b':', rest @ ..] | [b'"' | b'\'' | b']', b' ', b'=', b'>', rest @ ..]) =
        &text[at + key.len()..]
    else {
        return None;
    };
    let rest = rest.strip_prefix(b" ").unwrap_or(rest);
    let ([b'b' | b'u', b'\'', rest @ ..] | [b'"' | b'\'', rest @ ..] | rest) = rest;
    let length = rest
        .iter()
        .take_while(|&&byte| byte.is_ascii_graphic() && !b"\"',}".contains(&byte))
        .take(REACH)
        .count();
    (length > 0).then(|| &rest[..length])
}
