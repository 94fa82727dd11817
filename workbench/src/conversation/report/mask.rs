//! Decides which octets and words stay out of a report.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Masking;
use crate::conversation::SHORTEST_NUMBER;
use smpp_workbench::Finding;
use smpp_workbench::check::Options;
use smpp_workbench::message::Content;
use smpp_workbench::pdu::time::Time;
use smpp_workbench::pdu::{Field, HEADER_LENGTH, Kind, Pdu, Value, key, secret_range};

pub const MASKED: &str = "(masked)";

const ADDRESSES: &[&str] = &[
    key::SOURCE_ADDR.name(),
    key::DESTINATION_ADDR.name(),
    key::ESME_ADDR.name(),
    key::ADDRESS_RANGE.name(),
    key::DL_NAME.name(),
];
const OTHER_NUMBERS: &[&str] = &[
    key::CALLBACK_NUM.name(),
    key::CALLBACK_NUM_ATAG.name(),
    key::SOURCE_SUBADDRESS.name(),
    key::DEST_SUBADDRESS.name(),
    key::DEST_ADDR_NP_INFORMATION.name(),
    key::BILLING_IDENTIFICATION.name(),
];

/// What a receipt's text may keep. Providers add pairs of their own, which often hold the numbers.
const RECEIPT_WORDS: &[&str] = &[
    "id",
    "sub",
    "dlvrd",
    "submit",
    "done",
    "date",
    "submitdate",
    "donedate",
    "submit_date",
    "done_date",
    "stat",
    "err",
];

/// A longer header may be text that was taken for one.
const LONGEST_UDH: usize = 16;

pub struct Masker<'a> {
    masking: Masking,
    options: &'a Options,
    /// The last digits of each number in the report's PDUs: ids and texts repeat numbers, in any national form.
    endings: BTreeSet<&'a [u8]>,
}

fn addresses(pdu: Pdu<'_>) -> impl Iterator<Item = Field<'_>> {
    pdu.fields().filter(|field| ADDRESSES.contains(&field.spec.name))
}

impl<'a> Masker<'a> {
    pub fn new(masking: Masking, options: &'a Options, pdus: &mut dyn Iterator<Item = Pdu<'a>>) -> Self {
        let numbers =
            pdus.filter(|_| masking.numbers).flat_map(addresses).filter_map(|field| field.value.octets());
        let endings = numbers
            .filter_map(|number| number.last_chunk::<SHORTEST_NUMBER>())
            .map(|ending| &ending[..])
            .collect();
        Self { masking, options, endings }
    }

    /// For each octet, whether it is hidden.
    pub fn hidden(&self, pdu: Pdu) -> Vec<bool> {
        let Masking { numbers, text } = self.masking;
        let bytes = pdu.bytes();
        let mut hidden = vec![false; bytes.len()];
        let mut hide = |range: Range<usize>| hidden.get_mut(range).unwrap_or_default().fill(true);
        let is_shifted = (numbers || text) && is_shifted(pdu);
        for field in pdu.fields().filter(|field| field.offset >= HEADER_LENGTH) {
            let terminator = usize::from(matches!(field.value, Value::Text(_)) && field.raw.ends_with(&[0]));
            let value = field.value_offset()..field.range().end - terminator;
            let is_number = ADDRESSES.contains(&field.spec.name) || OTHER_NUMBERS.contains(&field.spec.name);
            let is_message = field.spec.group == smpp_workbench::pdu::Group::Message;
            let may_be_either = field.is_unknown_tlv() || field.is(key::ADDITIONAL_STATUS_INFO_TEXT);
            let is_doubtful = is_shifted && field.tag.is_none() && !is_message && !field.is(key::MESSAGE_ID);
            // Octets that belong to no field may be anything, another PDU's password too.
            if field.is_unparsed() && field.raw.len() > 1 && field.raw.iter().any(|&byte| byte != 0) {
                hide(field.range());
            } else if is_message {
                self.message_parts(pdu, &field).into_iter().for_each(&mut hide);
            } else if (is_number && numbers) || (may_be_either && (numbers || text)) {
                hide(value);
            } else if is_doubtful {
                value
                    .filter(|&at| bytes[at].is_ascii_alphanumeric() || !field.spec.kind.is_integer())
                    .for_each(|at| hide(at..at + 1));
            }
        }
        secret_range(pdu).into_iter().for_each(&mut hide);
        self.numbers_in(bytes).into_iter().for_each(&mut hide);
        // The same digits in UCS-2.
        let narrow: Vec<(usize, u8)> =
            bytes.iter().copied().enumerate().filter(|&(_, byte)| byte != 0).collect();
        for run in self.numbers_in(&narrow.iter().map(|&(_, byte)| byte).collect::<Vec<u8>>()) {
            narrow[run].iter().for_each(|&(at, _)| hide(at..at + 1));
        }
        hidden
    }

    fn message_parts(&self, pdu: Pdu, field: &Field) -> Vec<Range<usize>> {
        let (start, end) = (field.value_offset(), field.range().end);
        let content = Content::of(pdu, self.options).filter(|_| pdu.user_data() == Some(*field));
        if content.as_ref().is_some_and(|content| content.receipt.is_some()) {
            let parts = self.receipt_parts(field.value.octets().unwrap_or_default());
            return parts.into_iter().map(|part| start + part.start..start + part.end).collect();
        }
        let udh = content.and_then(|content| content.udh).filter(|udh| udh.faults().next().is_none());
        let kept = udh.map(|udh| udh.bytes().len()).filter(|&length| length <= LONGEST_UDH).unwrap_or(0);
        self.masking.text.then_some(start + kept..end).into_iter().collect()
    }

    fn receipt_parts(&self, receipt: &[u8]) -> Vec<Range<usize>> {
        let (mut parts, mut at) = (Vec::new(), 0);
        for word in receipt.split(|&byte| byte == b' ') {
            let key = word.split(|&byte| byte == b':').next().unwrap_or_default();
            if key.eq_ignore_ascii_case(b"text") && word.len() > key.len() {
                parts.extend(self.masking.text.then_some(at + key.len() + 1..receipt.len()));
                break;
            }
            let is_plain = word.iter().all(u8::is_ascii_graphic)
                && word.iter().filter(|&&byte| byte == b':').count() < 2;
            let is_standard =
                is_plain && RECEIPT_WORDS.iter().any(|known| key.eq_ignore_ascii_case(known.as_bytes()));
            parts.extend(
                (!is_standard && (self.masking.text || self.masking.numbers)).then_some(at..at + word.len()),
            );
            at += word.len() + 1;
        }
        parts
    }

    /// Runs of digits that hold the end of a known number.
    fn numbers_in(&self, bytes: &[u8]) -> Vec<Range<usize>> {
        let mut at = 0;
        let runs = bytes.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).filter_map(|run| {
            at += run.len();
            let is_number = run[0].is_ascii_digit()
                && run.windows(SHORTEST_NUMBER).any(|digits| self.endings.contains(digits));
            is_number.then_some(at - run.len()..at)
        });
        runs.collect()
    }

    /// Takes the known numbers out of a sentence.
    pub fn sentence(&self, sentence: &str) -> String {
        let mut masked = sentence.to_owned();
        self.numbers_in(sentence.as_bytes())
            .into_iter()
            .rev()
            .for_each(|run| masked.replace_range(run, MASKED));
        masked
    }

    /// A peer's own words, without any long number and without what the request that they answer holds.
    pub fn free_text(&self, request: Option<Pdu>, text: &str) -> String {
        let mut masked: String = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        let content = request.and_then(|request| Content::of(request, self.options)?.text);
        let password = request.and_then(|request| request.get(key::PASSWORD));
        let names = request.into_iter().flat_map(addresses).filter_map(|field| field.value.string());
        for private in
            names.chain(password).chain(content.map(Into::into)).filter(|private| private.len() > 2)
        {
            masked = masked.replace(&*private, MASKED);
        }
        let runs = masked.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let is_number = |run: &[u8]| run.len() >= SHORTEST_NUMBER && run.iter().all(u8::is_ascii_digit);
        runs.map(|run| if is_number(run) { MASKED.into() } else { String::from_utf8_lossy(run) }).collect()
    }

    /// A finding's message, without the values that it quotes from the `hidden` octets.
    pub fn finding(&self, pdu: Pdu, hidden: &[bool], finding: &Finding) -> String {
        let message = self.sentence_about(pdu, &finding.message);
        let quotes_value = hidden.iter().skip(finding.offset).take(finding.length).any(|&hidden| hidden)
            && !crate::conversation::RULES.iter().any(|(rule, _)| rule.code == finding.code);
        if quotes_value { unquoted(&message) } else { message }
    }

    /// As [`sentence`](Self::sentence), and takes out this PDU's names and short codes too.
    pub fn sentence_about(&self, pdu: Pdu, sentence: &str) -> String {
        let mut masked = sentence.to_owned();
        let names = addresses(pdu).filter(|_| self.masking.numbers).filter_map(|field| field.value.string());
        for name in names.filter(|name| !name.is_empty()) {
            for lead in ["to ", "from ", "it is "] {
                masked = masked.replace(&format!("{lead}{name}"), &format!("{lead}{MASKED}"));
            }
        }
        self.sentence(&masked)
    }
}

/// A sentence without what it quotes.
pub fn unquoted(sentence: &str) -> String {
    match sentence.find('"').zip(sentence.rfind('"')).filter(|(first, last)| first < last) {
        Some((first, last)) => [&sentence[..first], MASKED, &sentence[last + 1..]].concat(),
        None => sentence.to_owned(),
    }
}

/// Whether a lost or spare octet may have moved a number or the text into other fields.
fn is_shifted(pdu: Pdu) -> bool {
    let is_overfull = |field: Field| match (field.spec.kind, field.value) {
        (Kind::Time, Value::Text(time @ [_, ..])) => Time::parse(time).is_err(),
        (_, Value::Text(text)) if field.is(key::SERVICE_TYPE) => {
            text.len() > 5 || !text.iter().all(u8::is_ascii_graphic)
        }
        (_, Value::Int(value)) => field.spec.name.ends_with("_ton") && value > 6,
        _ => field.is_unparsed() && field.raw.len() > 1,
    };
    pdu.find(key::SOURCE_ADDR).is_some() && (!pdu.has_mandatory_fields() || pdu.fields().any(is_overfull))
}
