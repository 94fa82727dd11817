//! Tells an error that happened from one that is only mentioned: in source code, a manual, a setting or a message.

use std::ops::Range;

use super::number::Number;
use super::phrase::{self, has, has_exactly};
use super::place::{Place, is_frame};

/// Up to this size a paste is taken for one question, and its prose for part of that question.
pub(super) const TICKET_BYTES: usize = 1500;

const CODE_STARTS: &str = "if |if(|elif |else|} |case |when |catch|except |rescue |throw |raise |return |import |\
    using |use |package |const |let |var |def |defp |fn |func |function |class |public |private |protected |static |\
    pub |\
    final |assert|expect(|self.|this.|@|//|/*|* @|#define|#include|<?|$";
const CODE_MARKS: &str = "==|!=|%s|%d|%0|${|#{|:=|&&|\" +|' +|(\"|= \"|= '|\" => |\"; |();";

/// How people say that something happened to them.
const SPEAKERS: &str = "i am|i m|i get|i got|i have|i receive-|i tr-|i see|i keep|i send|i use|we are|we get|we got|\
    we keep|we see|we receive-|my|getting|facing";

/// The names under which logs show a message's own text.
const MESSAGE_KEYS: &str = "short message|message payload|content|text|body|msgdata";

/// Whether a line starts as a log's does, with a time of day.
pub(super) fn is_stamped(line: &[u8]) -> bool {
    let is_time =
        |bytes: &[u8]| matches!(bytes, [b'0'..=b'9', b':', b'0'..=b'5', _, b':', b'0'..=b'5', b'0'..=b'9']);
    line[..line.len().min(48)].windows(7).any(is_time)
}

fn starts_as_code(line: &[u8]) -> bool {
    // "when I bind" and "if we send" start sentences too.
    let is_sentence = || {
        phrase::words(line).count() > 8
            && !has_exactly(line, "=|;|{")
            && line[0].is_ascii_alphabetic()
            && has(line, "i am|i get|i use|i send|i try|i run|i have|we send|we get|we use|we try|my")
    };
    CODE_STARTS.split('|').any(|start| line.starts_with(start.as_bytes())) && !is_sentence()
}

fn is_code(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let ends_as_code = matches!(
        line,
        [.., b';']
            | [.., b' ', b'\\']
            | [.., b'{', b' ', b'}']
            | [.., b')', b' ', b'{']
            | [.., b')', b'{' | b':']
            | [b'}']
    );
    !is_stamped(line)
        && !is_frame(line)
        && (starts_as_code(line) || ends_as_code || has_exactly(line, CODE_MARKS))
}

/// Too weak a sign for one line, since people write `status = 88` too.
fn is_like_code(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let has_shape = has_exactly(line, " = | -> |()")
        || matches!(line, [b'{' | b'e', .., b'}' | b'd'] | [.., b')', b','] | [.., b' ', b'd', b'o']);
    is_code(line) || has_shape && !is_stamped(line) && !is_frame(line) && !has_exactly(line, " = 0x0000")
}

/// Whether at least one line in five of the text around is code.
fn is_in_source_file(place: &Place) -> bool {
    let (mut all, mut code, mut under_frame) = (0, 0, false);
    for line in place.text[place.around(3000)].split(|&byte| byte == b'\n').filter(|line| line.len() > 1) {
        all += 1;
        code += usize::from(!under_frame && is_like_code(line));
        under_frame = has_exactly(line, "File \"");
    }
    code >= 2 && code * 5 >= all
}

/// `NAME = 0x58`, `NAME: 0x58,` or `timeout=30`.
fn is_given_a_value(place: &Place) -> bool {
    let after = place.after();
    let after = after.strip_prefix(b"\"").or(after.strip_prefix(b"'")).unwrap_or(after).trim_ascii_start();
    match after {
        // Kannel writes "command_status: 88 = 0x00000058".
        _ if place.words().iter().any(u8::is_ascii_digit) => false,
        // Net::SMPP writes "(ESME_RTHROTTLED=0x00000058)".
        [b'=', ..] => !place.before().ends_with(b"("),
        [b':', value @ ..] if !place.words().contains(&b' ') => {
            let value = value.trim_ascii_start();
            let number = Number::at(value, 0);
            number.is_some_and(|number| {
                matches!(value[number.range.end..].trim_ascii(), [] | [b',' | b'}', ..])
            }) || phrase::from(value, 0, "false").is_some()
        }
        _ => false,
    }
}

/// "Response timeout" is an error, and also the name of a setting.
fn names_a_timer(place: &Place) -> bool {
    let (words, before) = (place.words(), place.before());
    let is_identifier = words[0].is_ascii_lowercase() && !words.contains(&b' ') && !before.ends_with(b":");
    phrase::until(words, words.len(), "timeout").or(phrase::until(words, words.len(), "timer")).is_some()
        && (is_identifier
            || Number::given(place.text, place.range.end).is_some()
                && !has(place.line(), "error|exception|fail-")
            || has(&before[before.len().saturating_sub(24)..], "set|setting|using|configured|increas-"))
}

fn is_in_a_message(place: &Place) -> bool {
    let before = place.before();
    let is_open = |key: Range<usize>| match &before[key.end..] {
        [b':' | b'=', value @ ..] | [b'"' | b'\'', b':', value @ ..] => {
            let quotes = value.iter().filter(|byte| b"\"'".contains(byte)).count();
            !has(&before[..key.start], "error|exception|failed")
                && (quotes % 2 == 1 && !has_exactly(value, "\",|',")
                    || quotes == 0 && !has(value, "error|exception|failed"))
        }
        _ => false,
    };
    // Kannel's access log shows a refusal in the message's place.
    phrase::nearest(before, MESSAGE_KEYS, before.len()).is_some_and(is_open)
        || has_exactly(before, "[msg:|  data: ") && !has_exactly(place.line(), "NACK/")
}

/// Whether the line is a program's own output, by its time, its level or an exception's name.
pub(super) fn is_logged(line: &[u8]) -> bool {
    if starts_as_code(line) || matches!(line, [b'"' | b'\'' | b'`' | b'|' | b'<', ..]) {
        return false;
    }
    // The rest of such a line may hold quotes and brackets, as code does.
    let head = &line[..line.iter().position(|byte| b"(\"'=`".contains(byte)).unwrap_or(line.len())];
    let is_bare_exception = !line.contains(&b' ') && has_exactly(line, "exceptions.|java.") && head == line;
    let marks = "Exception: |Error: |.error: |Fatal error|ERROR |ERROR:|ERROR]|WARN |WARN]|WARNING|CRITICAL|SEVERE|\
        FATAL|\
        DEBUG |DEBUG:|INFO |INFO:|[ERR_";
    is_stamped(line)
        || is_bare_exception
        || has_exactly(head, marks) && !matches!(line, [b'*' | b'#', b' ', ..] | [.., b';' | b','])
}

/// Without the marks that mail and Markdown put before a quoted line.
fn without_markup(mut line: &[u8]) -> &[u8] {
    while let [b'>', rest @ ..] | [b'*', b'*', rest @ ..] | [b'`', b'`', b'`', rest @ ..] = line.trim_ascii()
    {
        line = rest;
    }
    line.trim_ascii()
}

fn is_comment(line: &[u8]) -> bool {
    matches!(line.trim_ascii(), [b'#' | b';' | b'%', ..] | [b'*', b' ', ..] | [b'-', b'-', ..])
}

/// Whether the wording tells of something that happened.
pub(super) fn is_reported(place: &Place) -> bool {
    let line = without_markup(place.line());
    if is_in_a_message(place)
        || phrase::previous(place.text, place.range.start, "if|unless|no|without|on").is_some()
        || is_frame(line) && !line.starts_with(b"Caused")
        || is_given_a_value(place)
        || names_a_timer(place)
    {
        return false;
    }
    if is_logged(line) {
        return true;
    }
    if is_over(place) {
        return false;
    }
    let is_in_identifier = place.words()[0].is_ascii_lowercase()
        && (place.before().ends_with(b"_") && !place.before().ends_with(b"esme_")
            || matches!(place.after(), [b'_' | b'(', ..]));
    let is_in_comment = is_comment(line) && (is_comment(place.above(1)) || is_comment(place.below(1)));
    let is_table_row = line.starts_with(b"|") || line.ends_with(b"\",") || line.ends_with(b"',");
    if is_code(line) || is_in_identifier || is_in_comment || is_table_row {
        return false;
    }
    let is_marked_up = is_comment(line) || line.starts_with(b"- ") || has_exactly(line, "`|</|](");
    if is_in_source_file(place) {
        // A ticket often shows its code beside the error.
        return !is_comment(line)
            && place.text.len() < 16_000
            && (complains(line) || complains(place.above(6)) || complains(place.below(1)));
    }
    let is_sentence = phrase::words(line).count() > 7 && has(line, "the|a|an|is|are|and|or|that|of");
    place.text.len() <= TICKET_BYTES
        || complains(line)
        || complains(place.above(3))
        || !is_sentence && !is_marked_up && !is_in_prose(place)
}

/// Whether a person wrote the line, and no program.
pub(super) fn is_speech(line: &[u8]) -> bool {
    !is_code(line) && !is_comment(line) && !is_stamped(line) && phrase::words(line).count() > 3
}

/// Whether the text is a few lines in which someone asks about an error.
pub(super) fn is_short_question(text: &[u8]) -> bool {
    text.len() <= TICKET_BYTES / 2
        && has(text, "error|exception")
        && (complains(text) || text.trim_ascii().ends_with(b"?"))
}

/// "We no longer get …" and "… is fixed" tell of no present trouble.
fn is_over(place: &Place) -> bool {
    let denials = "longer see|longer seeing|longer get|longer getting|longer have|no more|used to get|used to see|\
        t get|t see|not get|not see|not getting|not seeing|never get|never see|never got|is not|isn t";
    let ends = "is fixed|was fixed|been fixed|now fixed|we fixed|i fixed|is solved|was solved|is resolved|\
        was resolved|been resolved|is gone|went away";
    // A status's name is found with and without its prefix.
    let start = ["esme", "error|status", "any|an|a|the"]
        .iter()
        .fold(place.range.start, |at, words| phrase::previous(place.text, at, words).unwrap_or(at));
    let rest = place.after().split(|byte| b".?!;".contains(byte)).next().unwrap_or_default();
    phrase::previous(place.text, start, denials).is_some()
        || has(rest, ends) && !has(rest, "how|not|until|if")
}

/// Whether someone says in this text that something happened to them.
fn complains(text: &[u8]) -> bool {
    let tells = |line: &[u8]| {
        has(line, SPEAKERS) && has(line, "get|getting|got|receiv-|see-|facing|error|fail-|problem|issue")
    };
    text.split(|&byte| byte == b'\n').filter(|line| is_speech(line)).any(tells)
}

/// Whether the lines above it are a manual's sentences.
fn is_in_prose(place: &Place) -> bool {
    let is_prose =
        |line: &[u8]| phrase::words(line).count() > 9 && has(line, "the") && !is_logged(line.trim_ascii());
    place.above(3).split(|&byte| byte == b'\n').any(is_prose)
}
