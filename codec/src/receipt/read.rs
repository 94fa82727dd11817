//! Reads a receipt from a PDU, from its text alone, or from a line of a log.

use std::ops::Range;

use super::scan::{Key, Pair, Pairs, next_pair};
use super::{IdRule, Receipt, rules, values};
use crate::finding::{Finding, Rule};
use crate::pdu::time::DateTime;
use crate::pdu::values::{ESM_INTERMEDIATE, ESM_RECEIPT, ESM_TYPE};
use crate::pdu::{Field, MessageState, Pdu, Value, Version, command, key};
use crate::text::coding::UCS2;

/// The underscore's place in the GSM alphabet. The other characters of a receipt are where ASCII has them.
const GSM_UNDERSCORE: u8 = 0x11;

/// A receipt's text inside a longer line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// What it says.
    pub receipt: Receipt,
    /// Its bytes in the line. The findings' offsets count from the line's start too.
    pub range: Range<usize>,
    /// What is wrong with it.
    pub findings: Vec<Finding>,
}

impl Receipt {
    /// The receipt in a `deliver_sm` or `data_sm` whose `esm_class` marks it as one. TLVs win over the text.
    pub fn read(pdu: Pdu, version: Version) -> Option<Self> {
        Examined::of(pdu, version).receipt
    }

    /// Reads a receipt's text. `None` if too few of a receipt's keys are there.
    pub fn parse(text: &str) -> Option<Self> {
        Self::find(text.as_bytes()).map(|found| found.receipt)
    }

    /// Looks for a receipt's text in one line of a log.
    pub fn find(line: &[u8]) -> Option<Found> {
        let start = start_in_line(line)?;
        let text = ReceiptText::new(without_log_suffix(line, start), start, false);
        let span = text.pairs.span()?;
        let mut findings = Vec::new();
        let mut receipt = text.receipt(&mut findings);
        if !text.looks_like_receipt(&receipt) {
            return None;
        }
        let range = text.input_range(span);
        finish(&mut receipt, &text, range.clone(), &mut findings);
        Some(Found { receipt, range, findings })
    }
}

/// What is wrong with the receipt in this PDU, if it holds one.
pub fn check(pdu: Pdu, version: Version) -> Vec<Finding> {
    Examined::of(pdu, version).findings
}

/// A PDU's receipt and what is wrong with it, from one reading of its text.
pub(crate) struct Examined {
    pub receipt: Option<Receipt>,
    pub findings: Vec<Finding>,
}

impl Examined {
    pub(crate) fn of(pdu: Pdu, version: Version) -> Self {
        let mut findings = Vec::new();
        Self { receipt: read_pdu(pdu, version, &mut findings), findings }
    }
}

/// A log's own `id=7` or `status=0` may come first. A receipt's pairs stand side by side and are written
/// alike, so take the first such run that has a state or a date.
fn start_in_line(line: &[u8]) -> Option<usize> {
    let (mut previous, mut run_start, mut run_has_id) = (None::<Pair>, 0, false);
    loop {
        let pair = next_pair(line, previous.as_ref().map_or(0, |previous| previous.value.end))?;
        let continues = previous.is_some_and(|previous| continues_run(line, &previous, &pair));
        if !continues || (pair.key == Key::Id && run_has_id) {
            (run_start, run_has_id) = (pair.start, false);
        }
        run_has_id |= pair.key == Key::Id;
        let marks_receipt = match pair.key {
            Key::Stat => {
                let is_usual_key = line.get(pair.start + "stat".len()) == Some(&b':');
                is_usual_key || values::state_from_word(&lossy(line.get(pair.value.clone())?)).is_some()
            }
            key => matches!(key, Key::SubmitDate | Key::DoneDate),
        };
        if marks_receipt {
            return Some(run_start);
        }
        previous = Some(pair);
    }
}

fn continues_run(line: &[u8], previous: &Pair, pair: &Pair) -> bool {
    let gap = line.get(previous.value.end..pair.start).unwrap_or_default();
    let is_other_pair = |word: &[u8]| !word.iter().any(u8::is_ascii_alphanumeric) || word.contains(&b':');
    // A "text:" with a pair straight after it is the log's name for the whole receipt.
    let has_words = gap.iter().any(u8::is_ascii_alphanumeric);
    previous.separator == pair.separator
        && if previous.key == Key::Text {
            has_words
        } else {
            gap.split(|&byte| byte == b' ').all(is_other_pair)
        }
}

/// The line from `start`, less the closing quote or bracket, and what follows it, if a log opened one.
fn without_log_suffix(line: &[u8], start: usize) -> &[u8] {
    let (before, rest) = line.split_at_checked(start).unwrap_or_default();
    let closing = match before.last() {
        Some(&quote @ (b'"' | b'\'')) => Some(quote),
        Some(b'[') => Some(b']'),
        Some(b'(') => Some(b')'),
        _ => None,
    };
    let end = rest.iter().position(|&byte| Some(byte) == closing).unwrap_or(rest.len());
    rest.get(..end).unwrap_or(rest).trim_ascii_end()
}

fn read_pdu(pdu: Pdu, version: Version, findings: &mut Vec<Finding>) -> Option<Receipt> {
    if !matches!(pdu.command_id(), command::DELIVER_SM | command::DATA_SM) {
        return None;
    }
    let esm_class = pdu.find(key::ESM_CLASS)?;
    let message_type = esm_class.value.int()? & ESM_TYPE;
    let text = ReceiptText::of(pdu);
    if message_type == 0 || message_type & !(ESM_RECEIPT | ESM_INTERMEDIATE) != 0 {
        if message_type == 0 && text.looks_like_receipt(&text.receipt(&mut Vec::new())) {
            let message = "The text reads like a delivery receipt, but esm_class marks an ordinary message, \
                           so clients treat it as one. A receipt has 0x04 here.";
            findings.push(on_field(rules::UNMARKED, &esm_class, message));
        }
        return None;
    }

    let mut receipt = text.receipt(findings);
    if pdu.get(key::DATA_CODING) == Some(UCS2.into()) && !text.wide && text.pairs.span().is_some() {
        let message = "data_coding says UCS-2, but the receipt is written in ASCII and was read so. \
                       The SMSC probably copied data_coding from the message.";
        findings.extend(pdu.find(key::DATA_CODING).map(|field| on_field(rules::NOT_UCS2, &field, message)));
    }
    take_id(pdu, &mut receipt, findings);
    take_state(pdu, version, &mut receipt, findings);
    take_error(pdu, &mut receipt, findings);
    receipt.intermediate = message_type & ESM_INTERMEDIATE != 0;
    let whole = if text.raw.is_empty() { esm_class.range() } else { text.input_range(0..text.narrow.len()) };
    finish(&mut receipt, &text, whole, findings);
    Some(receipt)
}

fn take_id(pdu: Pdu, receipt: &mut Receipt, findings: &mut Vec<Finding>) -> Option<()> {
    let field = pdu.find(key::RECEIPTED_MESSAGE_ID)?;
    let id = lossy(tlv_value(&field).split(|&byte| byte == 0).next().filter(|id| !id.is_empty())?);
    let written = receipt.id.replace(id.clone())?;
    let (rule, cause) = match IdRule::ALL.into_iter().find(|rule| rule.matches(&id, &written)) {
        Some(IdRule::Exact) => return None,
        Some(_) => (rules::ID_BASES, "the same number in another base"),
        None => (rules::IDS_DISAGREE, "another id"),
    };
    let message =
        format!("receipted_message_id is {id}, and the text has {written}, {cause}. The TLV was used.");
    findings.push(on_field(rule, &field, message));
    None
}

fn take_state(pdu: Pdu, version: Version, receipt: &mut Receipt, findings: &mut Vec<Finding>) -> Option<()> {
    let field = pdu.find(key::MESSAGE_STATE)?;
    // Some SMSCs send this one octet as four.
    let code = *tlv_value(&field).last()?;
    let Some(state) = MessageState::from_code_in(code, version) else {
        let message = format!(
            "message_state is {code}, and SMPP 3.4 has states 1 to 8 (5.0 adds 0 and 9). It was ignored in \
             favour of the receipt's text."
        );
        findings.push(on_field(rules::STATE_UNDEFINED, &field, message));
        return None;
    };
    let written = receipt.state.replace(state).filter(|&written| written != state)?;
    let message = format!(
        "message_state says {}, and the text says {}. The TLV was used; ask the provider which is right.",
        state.name(),
        written.name()
    );
    findings.push(on_field(rules::STATES_DISAGREE, &field, message));
    None
}

fn take_error(pdu: Pdu, receipt: &mut Receipt, findings: &mut Vec<Finding>) -> Option<()> {
    let field = pdu.find(key::NETWORK_ERROR_CODE)?;
    let code = match *tlv_value(&field) {
        // No network type is an ASCII digit: this SMSC has copied the text's three digits.
        ref digits @ [b'0'..=b'9', _, _] => lossy(digits),
        [_network, high, low] => format!("{:03}", u16::from_be_bytes([high, low])),
        _ => return None,
    };
    // "No network error" says nothing against a code of the SMSC's own.
    let agrees =
        |written: &String| code == "000" || IdRule::ALL.iter().any(|rule| rule.matches(&code, written));
    if receipt.err.as_ref().is_some_and(agrees) {
        return None;
    }
    let written = receipt.err.replace(code.clone())?;
    let message = format!("network_error_code is {code}, and the text has err:{written}. The TLV was used.");
    findings.push(on_field(rules::ERRORS_DISAGREE, &field, message));
    None
}

/// The checks that need both the text and the TLVs.
fn finish(receipt: &mut Receipt, text: &ReceiptText, whole: Range<usize>, findings: &mut Vec<Finding>) {
    receipt.intermediate |= receipt.state.is_some_and(|state| !state.is_final());
    if receipt.id.is_none() {
        let message = "The receipt has no id, so it cannot be tied to a message. Expected \"id:\" in its text, \
                       or receipted_message_id.";
        findings.push(rules::NO_ID.at(whole.clone(), message));
    }
    if receipt.state.is_none() {
        let found = receipt.stat.as_ref().map_or_else(|| "none".to_owned(), |stat| format!("\"{stat}\""));
        let message = format!(
            "Expected a state such as DELIVRD or UNDELIV, and found {found}. Ask the provider how it reports \
             the outcome."
        );
        let stat = text.pairs.value(Key::Stat).map(|range| text.input_range(range));
        findings.push(rules::NO_STATE.at(stat.unwrap_or(whole), message));
    }
}

/// A receipt's text and where it lies.
pub(super) struct ReceiptText<'a> {
    pub raw: &'a [u8],
    /// One byte for each character of `raw`.
    narrow: Vec<u8>,
    /// Whether `raw` is UCS-2.
    pub wide: bool,
    offset: usize,
    pub pairs: Pairs,
}

impl<'a> ReceiptText<'a> {
    pub(super) fn of(pdu: Pdu<'a>) -> Self {
        let Some(field) = pdu.user_data() else { return Self::new(&[], 0, false) };
        let raw = field.value.octets().unwrap_or_default();
        // Many SMSCs label an ASCII receipt as UCS-2, so the bytes decide.
        let wide = matches!(raw, [0, 1..=0x7F, 0, 1..=0x7F, ..]);
        Self::new(raw, field.value_offset(), wide)
    }

    fn new(raw: &'a [u8], offset: usize, wide: bool) -> Self {
        let narrow_one = |unit: &[u8]| match *unit {
            [GSM_UNDERSCORE] => b'_',
            [byte] | [0, byte] => byte,
            _ => b'?',
        };
        let narrow: Vec<u8> = raw.chunks_exact(1 + usize::from(wide)).map(narrow_one).collect();
        Self { pairs: Pairs::scan(&narrow), raw, narrow, wide, offset }
    }

    /// From characters to bytes of `raw`.
    pub(super) fn widen(&self, range: Range<usize>) -> Range<usize> {
        let width = 1 + usize::from(self.wide);
        range.start * width..range.end * width
    }

    fn input_range(&self, range: Range<usize>) -> Range<usize> {
        let range = self.widen(range);
        self.offset + range.start..self.offset + range.end
    }

    fn word(&self, key: Key) -> Option<String> {
        self.narrow.get(self.pairs.value(key)?).map(lossy)
    }

    fn receipt(&self, findings: &mut Vec<Finding>) -> Receipt {
        let stat = self.word(Key::Stat);
        let by_number =
            |word: &str| word.parse().ok().filter(|&code| code > 0).and_then(MessageState::from_code);
        Receipt {
            id: self.word(Key::Id),
            state: stat.as_deref().and_then(|word| values::state_from_word(word).or_else(|| by_number(word))),
            stat,
            err: self.word(Key::Err),
            submit_date: self.date(Key::SubmitDate, findings),
            done_date: self.date(Key::DoneDate, findings),
            submitted: self.word(Key::Submitted).and_then(|count| count.parse().ok()),
            delivered: self.word(Key::Delivered).and_then(|count| count.parse().ok()),
            text: self.quotation(),
            intermediate: false,
        }
    }

    /// Whether the text is a receipt on its own evidence, with no `esm_class` to say so.
    fn looks_like_receipt(&self, receipt: &Receipt) -> bool {
        let dated = self.pairs.has(Key::SubmitDate) || self.pairs.has(Key::DoneDate);
        let supporting = [receipt.id.is_some(), receipt.stat.is_some(), receipt.err.is_some(), dated];
        let needed = if receipt.state.is_some() || dated { 2 } else { 3 };
        supporting.into_iter().filter(|&present| present).count() >= needed
    }

    fn date(&self, key: Key, findings: &mut Vec<Finding>) -> Option<DateTime> {
        let range = self.pairs.value(key)?;
        let written = self.narrow.get(range.clone()).filter(|written| !values::is_blank_date(written))?;
        let date = values::date(written);
        if date.is_none() {
            let message = format!(
                "Expected a date as YYMMDDhhmm, perhaps with seconds or a century, and found \"{}\". It was left out.",
                lossy(written)
            );
            findings.push(rules::BAD_DATE.at(self.input_range(range), message));
        }
        date
    }

    fn quotation(&self) -> Option<String> {
        let raw = self.raw.get(self.widen(self.pairs.value(Key::Text)?))?;
        let text = if self.wide {
            let units = raw.as_chunks::<2>().0.iter().map(|&unit| u16::from_be_bytes(unit));
            char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        } else {
            lossy(raw)
        };
        Some(text.trim_start_matches(' ').trim_end_matches('\0').to_owned()).filter(|text| !text.is_empty())
    }
}

/// UTF-8 if it is that, or else Latin-1, which loses no byte.
fn lossy(bytes: &[u8]) -> String {
    Value::Text(bytes).string().unwrap_or_default().into_owned()
}

/// A TLV's bytes after its tag and length, whatever their type should be.
fn tlv_value<'a>(field: &Field<'a>) -> &'a [u8] {
    field.raw.get(4..).unwrap_or_default()
}

fn on_field(rule: Rule, field: &Field, message: impl Into<String>) -> Finding {
    rule.at(field.range(), message).on(field.spec.name)
}
