//! A PDU, borrowed.

use std::borrow::Cow;
use std::fmt;

use super::header::word;
use super::mandatory::SHORT_MESSAGE;
use super::{Command, Fault, Field, Fields, HEADER_LENGTH, Header, Kind, command, tlv};

/// A view of the octets of one PDU, however broken. Fields are decoded when they are asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Pdu<'a> {
    bytes: &'a [u8],
}

// The body may hold a password, so only the header is shown.
impl fmt::Debug for Pdu<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} #{}, {} octets",
            command::name(self.command_id()),
            self.sequence_number(),
            self.bytes.len()
        )
    }
}

impl<'a> Pdu<'a> {
    /// Takes all of `bytes` as the PDU, whatever `command_length` says.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes }
    }

    /// All of its octets.
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// Words that are missing read as 0.
    #[inline]
    pub fn header(self) -> Header {
        Header::read_padded(self.bytes)
    }

    /// The header's `command_id`, or 0 if the octets end before it.
    #[inline]
    pub fn command_id(self) -> u32 {
        word(self.bytes, 1)
    }

    /// The header's `command_status`, or 0 if the octets end before it.
    #[inline]
    pub fn command_status(self) -> u32 {
        word(self.bytes, 2)
    }

    /// The header's `sequence_number`, or 0 if the octets end before it.
    #[inline]
    pub fn sequence_number(self) -> u32 {
        word(self.bytes, 3)
    }

    /// Its row in the command table, if it is a standard command.
    #[inline]
    pub fn command(self) -> Option<&'static Command> {
        command::by_id(self.command_id())
    }

    /// Whether its `command_id` has the response bit.
    pub fn is_response(self) -> bool {
        command::is_response(self.command_id())
    }

    /// Every field in wire order, the header's first.
    #[inline]
    pub fn fields(self) -> Fields<'a> {
        Fields::new(self.bytes, self.command())
    }

    /// The first mandatory field or TLV of this name.
    pub fn field(self, name: &str) -> Option<Field<'a>> {
        if name.starts_with("tlv_0x") {
            return self.tlv(tlv::tag_of(name)?);
        }
        self.field_by_table_name(name).or_else(|| self.tlv(tlv::tag_of_other_name(name)?))
    }

    pub(super) fn field_by_table_name(self, name: &str) -> Option<Field<'a>> {
        self.fields().first_named(name)
    }

    /// The first TLV with this tag.
    pub fn tlv(self, tag: u16) -> Option<Field<'a>> {
        self.fields().find(|field| field.tag == Some(tag))
    }

    /// The number in the field of this name. Where the name is fixed, [`get`](Self::get) is safer.
    pub fn int(self, name: &str) -> Option<u32> {
        self.field(name)?.value.int()
    }

    /// Octets, or a C string without its NUL.
    pub fn octets(self, name: &str) -> Option<&'a [u8]> {
        self.field(name)?.value.octets()
    }

    /// The text in the field of this name, as [`Value::string`](super::Value::string) reads it.
    pub fn string(self, name: &str) -> Option<Cow<'a, str>> {
        self.field(name)?.value.string()
    }

    /// The field that holds the message: `short_message`, or `message_payload` where that is empty or absent.
    pub fn user_data(self) -> Option<Field<'a>> {
        match self.field_by_table_name(SHORT_MESSAGE.name) {
            Some(message) if !message.raw.is_empty() => Some(message),
            empty => self.tlv(tlv::MESSAGE_PAYLOAD).or(empty),
        }
    }

    /// Whether this is a response that reports an error and, as it may, has no body.
    pub fn is_bare_refusal(self) -> bool {
        self.is_response() && self.command_status() != 0 && self.bytes.len() == HEADER_LENGTH
    }

    /// Whether the command is known and all its mandatory fields are whole. Faults in the TLVs, and spare
    /// octets, do not count: enough is there to act on.
    pub fn has_mandatory_fields(self) -> bool {
        let mut fields = self.fields();
        let whole = fields.by_ref().all(|field| {
            let lost_list = field.spec.kind == Kind::DestinationFlag && !matches!(field.raw, [1 | 2]);
            !lost_list && (field.tag.is_some() || matches!(field.fault, None | Some(Fault::Stray)))
        });
        self.command().is_some() && whole && (fields.expected().is_none() || self.is_bare_refusal())
    }

    /// Whether every octet is where the layout and `command_length` say. The values may still be wrong.
    pub fn is_well_formed(self) -> bool {
        self.header().command_length as usize == self.bytes.len()
            && self.has_mandatory_fields()
            && self.fields().all(|field| field.fault.is_none())
    }
}
