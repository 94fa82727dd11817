//! A PDU as JSON, for the npm package's `decode` and for Decode's "Copy JSON". npm/src/types.ts declares these
//! shapes, and they are released: add to them, but change nothing.

use std::borrow::Cow;

use serde::Serialize;
use smpp_workbench::message::Content;
use smpp_workbench::pdu::time::DateTime;
use smpp_workbench::pdu::{self, Field, MessageState, Pdu, Value, command};
use smpp_workbench::profile::Options;
use smpp_workbench::receipt::Receipt;
use smpp_workbench::text::Concat;
use smpp_workbench::{Finding, Severity, hex};

use crate::conversation::Conversation;
use crate::diagnosis::NO_PDU;

/// A PDU with its findings, each written as an `F`. Nothing is masked.
#[derive(Serialize)]
pub struct PduObject<'a, F = FindingObject> {
    command: &'static str,
    command_status: u32,
    sequence_number: u32,
    hex: String,
    fields: Vec<FieldObject<'a>>,
    text: Option<String>,
    receipt: Option<ReceiptObject>,
    concat: Option<Concat>,
    findings: Vec<F>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unknown: Vec<&'static str>,
}

impl<'a, F> PduObject<'a, F> {
    pub fn new(pdu: Pdu<'a>, options: &Options, findings: Vec<F>) -> Self {
        let (text, receipt, concat) = match Content::of(pdu, options) {
            Some(content) => (content.text, content.receipt.map(ReceiptObject::from), content.concat),
            None => (None, None, None),
        };
        Self {
            command: command::name(pdu.command_id()),
            command_status: pdu.command_status(),
            sequence_number: pdu.sequence_number(),
            hex: hex::encode(pdu.bytes()),
            fields: pdu.fields().map(FieldObject::from).collect(),
            text,
            receipt,
            concat,
            findings,
            unknown: Vec::new(),
        }
    }

    /// Names the fields whose values only keep a place.
    pub fn with_unknown(self, unknown: Vec<&'static str>) -> Self {
        Self { unknown, ..self }
    }
}

#[derive(Serialize)]
struct FieldObject<'a> {
    name: Cow<'static, str>,
    offset: usize,
    length: usize,
    value: FieldValue<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum FieldValue<'a> {
    Number(u32),
    String(Cow<'a, str>),
}

impl<'a> From<Field<'a>> for FieldObject<'a> {
    fn from(field: Field<'a>) -> Self {
        let value = match field.value {
            Value::Int(number) => FieldValue::Number(number),
            Value::Text(_) => FieldValue::String(field.value.string().unwrap_or_default()),
            Value::Octets(octets) => FieldValue::String(hex::encode(octets).into()),
        };
        Self { name: field.name(), offset: field.offset, length: field.raw.len(), value }
    }
}

#[derive(Serialize)]
pub struct ReceiptObject {
    id: Option<String>,
    state: Option<&'static str>,
    err: Option<String>,
    submit_date: Option<String>,
    done_date: Option<String>,
}

impl From<Receipt> for ReceiptObject {
    fn from(receipt: Receipt) -> Self {
        Self {
            id: receipt.id,
            state: receipt.state.map(MessageState::name),
            err: receipt.err,
            submit_date: receipt.submit_date.map(DateTime::iso),
            done_date: receipt.done_date.map(DateTime::iso),
        }
    }
}

/// A finding as the npm package gives it, which is without its `field`.
#[derive(Serialize)]
pub struct FindingObject {
    severity: Severity,
    code: Cow<'static, str>,
    offset: usize,
    length: usize,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    intended: Option<String>,
}

impl FindingObject {
    pub fn list(findings: Vec<Finding>) -> Vec<Self> {
        let object = |Finding { severity, code, offset, length, message, intended, .. }| Self {
            severity,
            code,
            offset,
            length,
            message,
            intended,
        };
        findings.into_iter().map(object).collect()
    }
}

#[derive(Serialize)]
struct StatementObject {
    severity: Severity,
    message: String,
    first: Option<String>,
    last: Option<String>,
}

/// What an input holds beside its PDUs.
#[derive(Default, Serialize)]
pub struct InputObject {
    receipts: Vec<ReceiptObject>,
    findings: Vec<FindingObject>,
    summary: Vec<StatementObject>,
}

impl InputObject {
    /// For an input that was not read at all.
    pub fn refused(refusal: Finding) -> Self {
        let summary = vec![StatementObject::timeless(refusal.severity, refusal.message.clone())];
        Self { findings: FindingObject::list(vec![refusal]), summary, ..Self::default() }
    }
}

impl StatementObject {
    fn timeless(severity: Severity, message: String) -> Self {
        Self { severity, message, first: None, last: None }
    }
}

impl Conversation {
    pub fn input_object(&self) -> InputObject {
        let (import, ticket) = (self.import(), self.ticket());
        let causes = ticket.causes.iter().map(|cause| {
            let mut finding = cause.finding.clone();
            finding.message = cause.paragraph();
            finding
        });
        let statements = self.summary().into_iter().map(|statement| StatementObject {
            first: statement.span.and_then(|(first, _)| self.iso_time(first)),
            last: statement.span.and_then(|(_, last)| self.iso_time(last)),
            ..StatementObject::timeless(statement.severity, statement.text)
        });
        let mut summary: Vec<_> = statements.collect();
        let of_input =
            import.findings().iter().filter(|finding| ![NO_PDU, "rebuilt"].contains(&&*finding.code));
        summary.extend(
            of_input.map(|finding| StatementObject::timeless(finding.severity, finding.message.clone())),
        );
        summary.extend(
            ticket.question.clone().map(|question| StatementObject::timeless(Severity::Note, question)),
        );
        summary.sort_by_cached_key(|statement| statement.severity as u64);
        InputObject {
            receipts: import.receipts().iter().map(|loose| loose.receipt.clone().into()).collect(),
            findings: FindingObject::list(causes.chain(import.findings().iter().cloned()).collect()),
            summary,
        }
    }

    /// One PDU, indented for the clipboard. Its password is masked, and its findings keep their `field`.
    pub fn to_json(&self, index: usize) -> String {
        let bytes = pdu::masked(self.pdu(index));
        let object = PduObject::new(Pdu::new(&bytes), self.options(), self.findings(index))
            .with_unknown(self.unknown_fields(index));
        serde_json::to_string_pretty(&object).unwrap_or_default()
    }
}
