//! The decoder: an iterator that gives every octet to exactly one field, and goes on past a fault.

use super::mandatory::{HEADER, UNKNOWN_TLV, UNPARSED};
use super::walk::Walk;
use super::{Command, Fault, Field, FieldSpec, Kind, Value, tlv};

/// A PDU's fields in wire order. It allocates nothing.
#[derive(Clone)]
pub struct Fields<'a> {
    rest: &'a [u8],
    offset: usize,
    walk: Walk,
    message_length: usize,
    /// False after an unknown command or `dest_flag`: what follows has no known layout.
    knows_layout: bool,
}

impl<'a> Fields<'a> {
    #[inline]
    pub(super) fn new(bytes: &'a [u8], command: Option<&'static Command>) -> Self {
        let walk = Walk::new(HEADER, command.map_or(&[], |command| command.body));
        Self { rest: bytes, offset: 0, walk, message_length: 0, knows_layout: command.is_some() }
    }

    /// The mandatory field that comes next. Once the iterator has ended, that is the first one missing.
    pub fn expected(&mut self) -> Option<&'static FieldSpec> {
        self.walk.peek()
    }

    /// The next field of this name.
    pub(super) fn first_named(mut self, name: &str) -> Option<Field<'a>> {
        loop {
            self.skip_plain_fields_before(name);
            let field = self.next()?;
            if field.spec.is_named(name) {
                return Some(field);
            }
        }
    }

    /// Passes whole integers and C strings without decoding them. They are most of a PDU, and change no layout.
    fn skip_plain_fields_before(&mut self, name: &str) {
        let (mut rest, mut skipped) = (self.rest, 0);
        for spec in self.walk.upcoming() {
            let length = match spec.kind {
                _ if spec.is_named(name) => None,
                Kind::Int => Some(spec.max.into()),
                Kind::Text | Kind::Time => before_nul(rest).map(|text| text.len() + 1),
                _ => None,
            };
            let Some(after) = length.and_then(|length| rest.get(length..)) else { break };
            (rest, skipped) = (after, skipped + 1);
        }
        self.walk.skip(skipped);
        self.offset += self.rest.len() - rest.len();
        self.rest = rest;
    }

    #[inline(always)]
    fn take(&mut self, spec: &'static FieldSpec, length: usize, value: Value<'a>) -> Field<'a> {
        let (raw, rest, fault) = match self.rest.split_at_checked(length) {
            Some((raw, rest)) => (raw, rest, None),
            None => (self.rest, &[][..], Some(Fault::CutShort)),
        };
        let offset = self.offset;
        self.rest = rest;
        self.offset += raw.len();
        Field { spec, offset, raw, value, tag: None, fault }
    }

    #[inline(always)]
    fn mandatory(&mut self, spec: &'static FieldSpec) -> Option<Field<'a>> {
        let rest = self.rest;
        // Most fields are one octet, so that case comes first.
        if let (Kind::Int, 1, Some(&octet)) = (spec.kind, spec.max, rest.first()) {
            self.walk.advance();
            return Some(self.take(spec, 1, octet.into()));
        }
        if spec.kind == Kind::Message {
            self.walk.advance();
            let message = rest.get(..self.message_length).unwrap_or(rest);
            return Some(self.take(spec, self.message_length, Value::Octets(message)));
        }
        let &first = rest.first()?;
        self.walk.advance();
        Some(match spec.kind {
            Kind::Int => {
                let value =
                    rest.first_chunk().map_or(Value::Octets(rest), |&word| u32::from_be_bytes(word).into());
                self.take(spec, 4, value)
            }
            Kind::Text | Kind::Time => match before_nul(rest) {
                Some(text) => self.take(spec, text.len() + 1, Value::Text(text)),
                None => Field {
                    fault: Some(Fault::Unterminated),
                    ..self.take(spec, rest.len(), Value::Text(rest))
                },
            },
            kind => {
                self.message_length = first.into();
                if !self.walk.branch(kind, first) {
                    self.walk = Walk::new(&[], &[]);
                    self.knows_layout = false;
                }
                self.take(spec, 1, first.into())
            }
        })
    }

    #[inline(always)]
    fn optional(&mut self) -> Field<'a> {
        let rest = self.rest;
        let Some((tag, length, after)) = tlv_head(rest).filter(|_| self.knows_layout) else {
            return self.unparsed(rest.len());
        };
        let spec = match tlv::by_tag(tag) {
            Some(spec) => spec,
            None => match stray_length(rest, tag, length <= after.len()) {
                Some(length) => return self.unparsed(length),
                None => &UNKNOWN_TLV,
            },
        };
        let (value, fault) = typed(spec, after.get(..length).unwrap_or(after));
        let field = self.take(spec, 4 + length, value);
        Field { tag: Some(tag), fault: field.fault.or(fault), ..field }
    }

    #[inline(always)]
    fn unparsed(&mut self, length: usize) -> Field<'a> {
        let value = Value::Octets(self.rest.get(..length).unwrap_or(self.rest));
        Field { fault: Some(Fault::Stray), ..self.take(&UNPARSED, length, value) }
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Field<'a>;

    // Inlined, the caller pays only for the parts of a field that it reads. The page prefers the smaller code.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn next(&mut self) -> Option<Field<'a>> {
        match self.walk.peek() {
            Some(spec) => self.mandatory(spec),
            None if self.rest.is_empty() => None,
            None => Some(self.optional()),
        }
    }
}

#[inline(always)]
fn before_nul(bytes: &[u8]) -> Option<&[u8]> {
    bytes.get(..bytes.iter().position(|&byte| byte == 0)?)
}

#[inline(always)]
fn tlv_head(bytes: &[u8]) -> Option<(u16, usize, &[u8])> {
    let (&[a, b, c, d], after) = bytes.split_first_chunk()?;
    Some((u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]).into(), after))
}

fn big_endian(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

#[inline(always)]
fn typed<'a>(spec: &FieldSpec, bytes: &'a [u8]) -> (Value<'a>, Option<Fault>) {
    let fits = (usize::from(spec.min)..=usize::from(spec.max)).contains(&bytes.len());
    let size_fault = (!fits).then_some(Fault::WrongSize);
    match spec.kind {
        Kind::Int if !fits && bytes.len() == 4 && spec.long_form().is_some() => (Value::Octets(bytes), None),
        Kind::Int if (1..=4).contains(&bytes.len()) => (big_endian(bytes).into(), size_fault),
        Kind::Text | Kind::Time => match before_nul(bytes) {
            Some(text) if text.len() + 1 < bytes.len() => (Value::Text(text), Some(Fault::WrongSize)),
            Some(text) => (Value::Text(text), None),
            None => (Value::Text(bytes), Some(Fault::Unterminated)),
        },
        _ => (Value::Octets(bytes), size_fault),
    }
}

/// How many octets to set aside, where what reads as an unknown tag is more likely padding or leftover text.
#[cold]
fn stray_length(rest: &[u8], tag: u16, fits: bool) -> Option<usize> {
    if fits && tag != 0 {
        return None;
    }
    let nuls = rest.iter().take_while(|&&byte| byte == 0).count();
    let standard_tlv_at = |skip: &usize| {
        let head = rest.get(*skip..).and_then(tlv_head);
        *skip > 0
            && head.is_some_and(|(tag, length, after)| tlv::by_tag(tag).is_some() && length <= after.len())
    };
    // The last NUL may be the first half of the next tag.
    if let Some(skip) = [nuls.saturating_sub(1), nuls].into_iter().find(standard_tlv_at) {
        return Some(skip);
    }
    if tag == 0 {
        return Some(nuls);
    }
    let is_text = rest.iter().take(4).all(|byte| (b' '..=b'~').contains(byte));
    (is_text || !tlv::is_vendor(tag)).then_some(rest.len())
}
