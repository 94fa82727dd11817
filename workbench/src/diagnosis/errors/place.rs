//! What stands around a wording: its line, its stack trace, and whether they speak of SMPP and of which command.

use std::ops::Range;

use smpp_workbench::pdu::command;

use super::phrase::{self, has, has_exactly};

/// The most that is read of a line to either side of a wording.
const LINE_REACH: usize = 400;
/// The most that is read of a stack trace, or of the lines around.
const REACH: usize = 1600;

/// Words that show the subject to be SMPP.
pub(super) const SMPP_WORDS: &str = "smpp-|jsmpp|opensmpp|gosmpp|ksmppd|smsc-|esme|pdu|pdus|sms|kannel|bearerbox|\
    jasmin|cloudhopper|inetlab|jamaa-|logica|submit sm|deliver sm|enquire link|generic nack|bind transceiver|\
    bind transmitter|bind receiver|transceiver|short message|command status|command length|\
    socket transport|bind resp-|submit resp-|msisdn|2775|2776|3550|dlr|delivery receipt|user message reference|\
    message payload|esm class|smppccm|jcli|on routable";

/// Words that show it to be something else that such programs talk to.
const OTHER_WORDS: &str = "jdbc|sql|mysql-|mariadb|postgres-|psycopg-|sqlite-|oracle|database|hikari|mongo-|redis|\
    txredis-|ioredis|jedis|memcache-|amqp-|txamqp|rabbit-|kafka|activemq|zookeeper|elasticsearch|ldap|smtp-|imap|ftp|\
    sshd|snmp-|nginx|to upstream|from upstream|curl|urllib-|axios|okhttp-|http client|http connection|http status|\
    http error|http 1|\
    http response|http request|docker|git|npm err|pip|modem|serial|modbus|bluetooth|cms error|3306|5432|5672|6379|\
    27017";

/// What a runtime says around any error. A paste with little else is a question about that error.
const RUNTIME_WORDS: &str = "error|err|errno|exception|code|status|fatal|warning|failed|uncaught|unhandled|caused|by|\
    java|javax|net|io|nio|lang|sun|security|system|socket|sockets|tcp|ssl|tls|connect|connection|read|write|dial|recv|\
    send|syscall|getaddrinfo|lookup|address|port|host|remote|peer|the|a|an|to|of|in|on|is|was|it|i|we|am|are|get|got|\
    getting|what|why|does|do|this|that|mean|means|meaning|how|fix|help|please|hi|hello|thanks|when|with|from|keep|\
    sending|message|bind|binding|submit|provider|operator|throw|er|event|events|node|hex|decimal|no|not|could|be|\
    made|because|target|machine|an|existing|win|os|unable|find|valid|path|requested|validator|certpath|building";

/// Each request, and how libraries, their stack traces and their users name it. A longer name comes first.
const REQUESTS: &[(u32, &str)] = &[
    (command::SUBMIT_MULTI, "submit multi-"),
    (command::SUBMIT_SM, "submit sm|submit short message|submit long msg|send sms"),
    (command::DELIVER_SM, "deliver sm|deliver short message"),
    (command::DATA_SM, "data sm|data short message"),
    (command::QUERY_SM, "query sm|query short message|query status"),
    (command::CANCEL_SM, "cancel sm|cancel short message"),
    (command::REPLACE_SM, "replace sm|replace short message"),
    (command::ENQUIRE_LINK, "enquire link|enquirelink"),
    (command::UNBIND, "unbind"),
    (ANY_BIND, "bind|binding|login"),
    (command::SUBMIT_SM, "submit|submitting|send message|sending sms|sending message-"),
];

/// Stands for all three binds, which sentences call "the bind".
pub(super) const ANY_BIND: u32 = command::BIND_TRANSCEIVER;

/// How closely a wording is tied to SMPP.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tie {
    /// Its own line or stack trace speaks of SMPP.
    Direct,
    /// A line nearby does.
    Nearby,
    /// Nothing does, but it was pasted by itself.
    Alone,
}

pub(super) struct Place<'a> {
    pub text: &'a [u8],
    pub range: Range<usize>,
    pub line_range: Range<usize>,
    /// The line with its stack trace.
    record_range: Range<usize>,
}

fn line_start(text: &[u8], at: usize) -> usize {
    let from = at.saturating_sub(LINE_REACH);
    memchr::memrchr(b'\n', &text[from..at]).map_or(from, |newline| from + newline + 1)
}

fn line_end(text: &[u8], at: usize) -> usize {
    let to = text.len().min(at + LINE_REACH);
    memchr::memchr(b'\n', &text[at..to]).map_or(to, |newline| at + newline)
}

/// Whether a line belongs to the stack trace under an error.
pub(super) fn is_frame(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    let line = line.strip_prefix(b">").unwrap_or(line).trim_ascii_start();
    matches!(line, [b'#', b'0'..=b'9', ..] | [b'a', b't', b' ', ..] | [b'.', b'.', b'.', b' ', ..])
        || line.starts_with(b"from ") && has_exactly(line, ":in ")
        || line.starts_with(b"Stack trace")
        || line.starts_with(b"Caused by")
        || line.starts_with(b"Emitted 'error' event")
}

impl<'a> Place<'a> {
    pub fn new(text: &'a [u8], range: Range<usize>) -> Self {
        let line_range = line_start(text, range.start)..line_end(text, range.end);
        let Range { mut start, mut end } = line_range;
        while end < text.len() && end < range.end + REACH {
            let next_end = line_end(text, end + 1);
            if !is_frame(&text[end + 1..next_end]) {
                break;
            }
            end = next_end;
        }
        // Python's trace stands above its error, with a line of source under each frame.
        let (mut at, mut lines_past_frame) = (start, 0);
        while at > 0 && at + REACH > range.start && lines_past_frame < 3 {
            let above = line_start(text, at - 1);
            lines_past_frame += 1;
            if has_exactly(&text[above..at], "File \"") {
                (start, lines_past_frame) = (above, 0);
            } else if !text[above].is_ascii_whitespace() && text[above] != b'>' {
                break;
            }
            at = above;
        }
        Self { text, range, line_range, record_range: start..end }
    }

    pub fn words(&self) -> &'a [u8] {
        &self.text[self.range.clone()]
    }

    pub fn line(&self) -> &'a [u8] {
        &self.text[self.line_range.clone()]
    }

    /// The line up to the wording.
    pub fn before(&self) -> &'a [u8] {
        &self.text[self.line_range.start..self.range.start]
    }

    /// The line after the wording.
    pub fn after(&self) -> &'a [u8] {
        &self.text[self.range.end..self.line_range.end]
    }

    pub fn record(&self) -> &'a [u8] {
        &self.text[self.record_range.clone()]
    }

    /// Up to this many lines above its own.
    pub fn above(&self, lines: usize) -> &'a [u8] {
        let end = self.line_range.start;
        &self.text[(0..lines).fold(end, |at, _| line_start(self.text, at.saturating_sub(1)))..end]
    }

    /// Up to this many lines below its own.
    pub fn below(&self, lines: usize) -> &'a [u8] {
        let start = self.line_range.end;
        &self.text[start..(0..lines).fold(start, |at, _| line_end(self.text, self.text.len().min(at + 1)))]
    }

    /// The text within `reach` bytes to either side.
    pub fn around(&self, reach: usize) -> Range<usize> {
        self.range.start.saturating_sub(reach)..self.text.len().min(self.range.end + reach)
    }

    /// The narrowest of the line, the stack trace and the lines around that names any subject decides. Words that
    /// are `distinctive` of SMPP need no more than a short paste.
    pub fn tie(&self, distinctive: bool) -> Option<Tie> {
        let scopes = [self.line_range.clone(), self.record_range.clone(), self.around(REACH)];
        for (scope, tie) in scopes.into_iter().zip([Tie::Direct, Tie::Direct, Tie::Nearby]) {
            let at = self.range.start - scope.start;
            let distance =
                |words| Some(phrase::nearest(&self.text[scope.clone()], words, at)?.start.abs_diff(at));
            match (distance(SMPP_WORDS), distance(OTHER_WORDS)) {
                (None, None) => {}
                (Some(_), None) => return Some(tie),
                // A gateway's own name stands in the trace of its database's error too.
                (Some(ours), Some(other)) if ours < other && tie == Tie::Nearby => return Some(tie),
                (Some(ours), Some(other)) if ours * 3 < other => return Some(Tie::Nearby),
                _ => return None,
            }
        }
        (distinctive && self.text.len() <= REACH / 2 || self.is_alone()).then_some(Tie::Alone)
    }

    /// Whether the paste holds little but the wording and what a runtime says around any error.
    pub fn is_alone(&self) -> bool {
        let is_strange = |word: &&[u8]| {
            word.len() > 1 && word.iter().all(u8::is_ascii_alphabetic) && !is_made_of_runtime_words(word)
        };
        let lines = [&self.text[..self.range.start], &self.text[self.range.end..]];
        let lines = lines.into_iter().flat_map(|side| side.split(|&byte| byte == b'\n'));
        let is_runtime_frame =
            |line: &&[u8]| is_frame(line) && has_exactly(line, " java.| sun.|node:|.js:|System.");
        self.text.len() <= REACH
            && lines.filter(|line| !is_runtime_frame(line)).flat_map(phrase::words).filter(is_strange).count()
                <= 1
    }

    /// The request that its line names, or else its stack trace or the listing that it stands in.
    pub fn request(&self) -> Option<u32> {
        let in_listing = has(self.words(), "command status");
        let listed = |lines: &'a [u8]| {
            let is_command = |line: &&[u8]| in_listing && has(line, "command|type name") && has(line, "resp");
            lines.split(|&byte| byte == b'\n').find(is_command).and_then(request_in)
        };
        let above = self.text[self.record_range.start..self.line_range.start].split(|&byte| byte == b'\n');
        request_in(self.line())
            .or_else(|| above.filter(|line| has_exactly(line, "File \"")).find_map(request_in))
            .or_else(|| request_in(&self.text[self.line_range.end..self.record_range.end]))
            .or_else(|| (has(self.line(), "nack") && self.follows_bind()).then_some(ANY_BIND))
            .or_else(|| listed(self.above(3)).or_else(|| listed(self.below(2))))
    }

    /// Whether the last that the log tells before this line is a bind that has no answer yet.
    pub fn follows_bind(&self) -> bool {
        let above = self.above(6);
        let bind = phrase::nearest(above, "bind|binding", above.len());
        bind.is_some() && !has(above, "resp|bound|succe-|ok|submit-|enquire-|deliver-|unbind")
    }

    /// The clause that quotes the wording. It holds no more of the user's text than the wording does.
    pub fn evidence(&self) -> String {
        let words: String = self.words().iter().map(|&byte| char::from(byte.max(b' '))).collect();
        format!("the text says “{words}”")
    }
}

fn is_made_of_runtime_words(word: &[u8]) -> bool {
    let mut at = 0;
    while let Some(end) = phrase::next(word, at, RUNTIME_WORDS) {
        at = end;
    }
    at == word.len()
}

#[inline(never)]
fn request_in(text: &[u8]) -> Option<u32> {
    let names_request = |&&(id, names): &&(u32, &str)| match phrase::nearest(text, names, 0) {
        // "Incorrect BIND Status" is the answer to another command.
        Some(name) if id == ANY_BIND => phrase::next(text, name.end, "status|state").is_none(),
        name => name.is_some(),
    };
    REQUESTS.iter().find(names_request).map(|&(id, _)| id)
}
