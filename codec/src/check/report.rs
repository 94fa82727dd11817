//! Collects the findings of one PDU.

use std::ops::Range;
use std::rc::Rc;

use super::{Options, rules};
use crate::finding::{Edit, Fix, Rule};
use crate::pdu::key::{self, Int, Key};
use crate::pdu::{Field, FieldSpec, Pdu, Value, tlv};
use crate::{Finding, Severity};

/// Of each severity. Thousands of broken TLVs fit in one PDU, and nobody reads past the first few.
const MOST_FINDINGS: usize = 50;

/// A `submit_sm` with a few TLVs.
const USUAL_FIELDS: usize = 28;

pub(super) struct Report<'a> {
    pub pdu: Pdu<'a>,
    pub options: &'a Options,
    /// Decoded once, for all the checks.
    pub fields: Rc<Vec<Field<'a>>>,
    /// The first mandatory field that the PDU lacks.
    pub missing: Option<&'static FieldSpec>,
    by_severity: [Vec<Finding>; 3],
    left_out: usize,
    last: Option<Severity>,
}

impl<'a> Report<'a> {
    pub(super) fn new(pdu: Pdu<'a>, options: &'a Options) -> Self {
        let (mut decoder, mut fields) = (pdu.fields(), Vec::with_capacity(USUAL_FIELDS));
        for field in &mut decoder {
            fields.push(field);
        }
        let (fields, missing) = (Rc::new(fields), decoder.expected());
        Self { pdu, options, fields, missing, by_severity: Default::default(), left_out: 0, last: None }
    }

    pub(super) fn field<T>(&self, key: Key<T>) -> Option<Field<'a>> {
        self.field_named(key.name())
    }

    pub(super) fn field_named(&self, name: &str) -> Option<Field<'a>> {
        self.fields.iter().find(|field| field.spec.is_named(name)).copied()
    }

    /// The first TLV that has one of these tags.
    pub(super) fn first_tlv(&self, tags: &[u16]) -> Option<Field<'a>> {
        self.fields.iter().find(|field| field.tag.is_some_and(|tag| tags.contains(&tag))).copied()
    }

    pub(super) fn int(&self, key: Key<Int>) -> Option<(Field<'a>, u32)> {
        self.field(key).and_then(|field| Some((field, field.value.int()?)))
    }

    /// Whether the PDU is a step of a USSD dialogue, whose addresses, codings and lengths are not those of an SMS.
    #[inline(never)]
    pub(super) fn is_ussd(&self) -> bool {
        const BEARER_USSD: u32 = 4;
        self.fields.iter().any(|field| match (field.tag, field.value) {
            (Some(tlv::USSD_SERVICE_OP), _) => true,
            (Some(tlv::DEST_BEARER_TYPE | tlv::SOURCE_BEARER_TYPE), Value::Int(BEARER_USSD)) => true,
            (None, Value::Text(b"USSD")) => field.is(key::SERVICE_TYPE),
            (None, Value::Text([b'*' | b'#', .., b'#'])) => {
                field.is(key::SOURCE_ADDR) || field.is(key::DESTINATION_ADDR)
            }
            _ => false,
        })
    }

    fn push(&mut self, finding: Finding) -> &mut Self {
        let list = &mut self.by_severity[finding.severity as usize];
        self.last = (list.len() < MOST_FINDINGS).then_some(finding.severity);
        match self.last {
            Some(_) => list.push(finding),
            None => self.left_out += 1,
        }
        self
    }

    pub(super) fn extend(&mut self, findings: Vec<Finding>) {
        for finding in findings {
            self.push(finding);
        }
    }

    /// Reports octets that are no one field's.
    pub(super) fn at(&mut self, rule: Rule, range: Range<usize>, message: impl Into<String>) -> &mut Self {
        self.push(rule.at(range, message))
    }

    pub(super) fn on(&mut self, rule: Rule, field: &Field, message: impl Into<String>) -> &mut Self {
        self.within(rule, field, field.range(), message)
    }

    pub(super) fn within(
        &mut self,
        rule: Rule,
        field: &Field,
        range: Range<usize>,
        message: impl Into<String>,
    ) -> &mut Self {
        self.push(rule.at(range, message).on(field.name()))
    }

    fn just_reported(&mut self) -> Option<&mut Finding> {
        self.by_severity[self.last? as usize].last_mut()
    }

    /// Gives the finding that was just reported the text that was meant.
    pub(super) fn intended(&mut self, text: Option<String>) -> &mut Self {
        if let Some(finding) = self.just_reported() {
            finding.intended = text;
        }
        self
    }

    /// Offers a repair for the finding that was just reported.
    pub(super) fn fix(&mut self, label: String, edits: Vec<Edit>) {
        if let Some(finding) = self.just_reported() {
            finding.fix = Some(Fix { label, edits });
        }
    }

    pub(super) fn fix_int(&mut self, field: &Field, value: u32) {
        let name = field.spec.name;
        let shown = if value < 10 { value.to_string() } else { format!("0x{value:02X}") };
        self.fix(format!("Set {name} to {shown}"), vec![Edit::SetInt(name.into(), value)]);
    }

    pub(super) fn finish(self) -> Vec<Finding> {
        let [mut findings, mut warnings, mut notes] = self.by_severity;
        findings.append(&mut warnings);
        findings.append(&mut notes);
        if self.left_out > 0 {
            let message = format!("{} more findings on this PDU are left out.", self.left_out);
            findings.push(rules::MORE_FINDINGS.at(0..0, message));
        }
        findings
    }
}

/// `1 octet`, `2 octets`.
pub(super) fn octets(count: usize) -> String {
    format!("{count} octet{}", if count == 1 { "" } else { "s" })
}
