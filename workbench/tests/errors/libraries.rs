//! What real libraries printed when they were made to fail.
//!
//! `logs/LIBRARY-FAULT.txt` is the output of jSMPP 3, Kannel 1.4.5 (its lines on SMPP, receipts and errors), npm `smpp`
//! 0.5.1, Net::SMPP, php-smpp, smpplib 2.2.4 or smpp.twisted3 0.8. The other end was the practice SMSC with a steering
//! number, or a server on loopback with that fault.

use std::path::Path;

use crate::causes;

/// The fault, and words of the first cause. A row for one library comes before the row for all: it is what that
/// library's output can tell.
const EXPECTED: &[(&str, &str)] = &[
    ("jsmpp-web-server", "did not answer the bind"),
    ("php-web-server", "not plain SMPP"),
    ("smpplib-web-server", "is not SMPP"),
    ("twisted-web-server", "not plain SMPP"),
    ("php-closed-at-bind", "did not answer the bind"),
    ("php-dropped", "did not answer the submit_sm"),
    ("php-refused", "No connection"),
    ("kannel-closed-at-bind", "connection was closed"),
    ("perl-closed-at-bind", "connection was closed"),
    ("smpplib-unanswered", "did not answer"),
    ("bad-number", "ESME_RINVDSTADR"),
    ("bad-time", "not a valid SMPP time"),
    ("closed-at-bind", "closed the connection without answering the bind"),
    ("dropped", "connection was closed"),
    ("id-bases", "gives in decimal the id"),
    ("long-password", "given as password is too long"),
    ("long-sender", "a name holds 11 characters"),
    ("password", "the bind with ESME_RINVPASWD"),
    ("receiver", "a receiver cannot send"),
    ("refused", "nothing listens"),
    ("silent-at-bind", "did not answer the bind"),
    ("throttled", "ESME_RTHROTTLED"),
    ("tls-name", "which name to expect"),
    ("tls-to-plain", "answers without it"),
    ("too-long", "too long for short_message"),
    ("unanswered", "did not answer the submit_sm"),
    ("unmatched", "matches no message"),
    ("untrusted", "does not trust"),
    ("web-server", "a web server answered"),
];

#[test]
fn each_failure_gets_its_cause_and_a_healthy_log_none() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/errors/logs");
    let (mut logs, mut misses) = (0, Vec::new());
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let first = causes(&std::fs::read_to_string(&path).unwrap()).into_iter().next();
        let answer = first.map(|cause| cause.finding.message);
        let is_right = match EXPECTED.iter().find(|(fault, _)| name.ends_with(fault)) {
            Some((_, words)) => answer.as_ref().is_some_and(|answer| answer.contains(words)),
            None => name.ends_with("healthy") && answer.is_none(),
        };
        logs += 1;
        if !is_right {
            misses.push(format!("{name}: {answer:?}"));
        }
    }
    assert!(logs > 70 && misses.is_empty(), "{misses:#?}");
}
