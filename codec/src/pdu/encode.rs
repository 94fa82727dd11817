//! The encoder: from values to octets, by the same layouts as the decoder.

use super::walk::Walk;
use super::{FieldSpec, Header, Kind, Value, command};

/// The fields of `submit_sm` and `deliver_sm`, less `sm_length`.
pub(super) const MESSAGE_VALUES: usize = 17;

/// A value that cannot be written at all. One that is merely off-spec is written, and the checks report it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EditError {
    /// The name is neither a field of the command nor a TLV.
    #[error("{command} has no field called {name}.")]
    NoSuchField {
        /// The command's name.
        command: &'static str,
        /// The name that was asked for.
        name: String,
    },
    /// A number was given for a text, or the reverse.
    #[error("{field} takes {expected}.")]
    WrongType {
        /// The field's name.
        field: &'static str,
        /// What it takes, in words.
        expected: &'static str,
    },
    /// The number does not fit the field's width.
    #[error("{field} holds numbers up to {max}, not {value}.")]
    TooLarge {
        /// The field's name.
        field: &'static str,
        /// The number that was given.
        value: u32,
        /// The largest that fits.
        max: u32,
    },
    /// The value has more octets than can be written.
    #[error("{field} holds up to {max} octets, not {length}.")]
    TooLong {
        /// The field's name.
        field: &'static str,
        /// The octets that were given.
        length: usize,
        /// The most that it holds.
        max: usize,
    },
    /// A C string has a NUL inside it.
    #[error("{field} cannot hold a NUL, which would end it early.")]
    ContainsNul {
        /// The field's name.
        field: &'static str,
    },
    /// The field is a length or a count, which is worked out from other fields.
    #[error("{field} follows from other fields. Change those, or edit the hex.")]
    Derived {
        /// The field's name.
        field: &'static str,
    },
    /// [`encode`] was given more or fewer values than the layout has.
    #[error("The values do not fit the layout of {command}.")]
    WrongCount {
        /// The command's name.
        command: &'static str,
    },
}

/// Appends one PDU to `out`, and leaves `out` as it was on an error.
///
/// `body` holds the mandatory fields' values in wire order. `command_length` and `sm_length` are worked out,
/// so the header's is ignored and `body` leaves the other out.
///
/// ```
/// use smpp_workbench::pdu::{Header, command, encode};
///
/// let header = Header { command_id: command::SUBMIT_SM_RESP, sequence_number: 7, ..Header::default() };
/// let mut out = Vec::new();
/// encode(&mut out, header, &["42".into()], &[])?;
/// assert_eq!(out, b"\0\0\0\x13\x80\0\0\x04\0\0\0\0\0\0\0\x0742\0");
/// # Ok::<(), smpp_workbench::pdu::EditError>(())
/// ```
#[inline]
pub fn encode(
    out: &mut Vec<u8>,
    header: Header,
    body: &[Value],
    tlvs: &[(u16, &[u8])],
) -> Result<(), EditError> {
    let start = out.len();
    out.extend_from_slice(&header.to_bytes());
    let written = write_body(out, header.command_id, body)
        .and_then(|()| tlvs.iter().try_for_each(|&(tag, value)| write_tlv(out, tag, value)));
    match written {
        Ok(()) => update_length(out.get_mut(start..).unwrap_or_default()),
        Err(_) => out.truncate(start),
    }
    written
}

#[inline]
fn write_body(out: &mut Vec<u8>, command_id: u32, body: &[Value]) -> Result<(), EditError> {
    if let (command::SUBMIT_SM | command::DELIVER_SM, Ok(body)) = (command_id, body.try_into()) {
        return write_message_body(out, body);
    }
    let wrong_count = || EditError::WrongCount { command: command::name(command_id) };
    let mut walk = Walk::new(command::by_id(command_id).map_or(&[], |command| command.body), &[]);
    let mut values = body.iter();
    while let Some(spec) = walk.peek() {
        walk.advance();
        if spec.kind == Kind::MessageLength {
            continue;
        }
        let &value = values.next().ok_or_else(wrong_count)?;
        write_value(out, spec, value)?;
        if let Value::Int(value) = value
            && !walk.branch(spec.kind, value as u8)
        {
            return Err(wrong_count());
        }
    }
    values.next().map_or(Ok(()), |_| Err(wrong_count()))
}

/// Nearly all traffic has this layout. Unrolled, its table rows are looked up at compile time.
#[inline(always)]
fn write_message_body(out: &mut Vec<u8>, body: &[Value; MESSAGE_VALUES]) -> Result<(), EditError> {
    macro_rules! write_rows {
        ($($row:literal)+) => { $(write_value(out, command::MESSAGE[$row], body[$row])?;)+ };
    }
    write_rows!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
    write_value(out, command::MESSAGE[17], body[16])
}

/// Writes one value. A `short_message` is preceded by its `sm_length`.
#[inline(always)]
pub(super) fn write_value(out: &mut Vec<u8>, spec: &FieldSpec, value: Value) -> Result<(), EditError> {
    let field = spec.name;
    match (spec.kind, value) {
        (Kind::Text | Kind::Time, Value::Text(bytes) | Value::Octets(bytes)) => {
            if !bytes.is_empty() {
                if has_nul(bytes) {
                    return Err(EditError::ContainsNul { field });
                }
                out.extend_from_slice(bytes);
            }
            out.push(0);
        }
        (Kind::Message, Value::Text(bytes) | Value::Octets(bytes)) => {
            let length = bytes.len();
            out.push(u8::try_from(length).map_err(|_| EditError::TooLong { field, length, max: 255 })?);
            out.extend_from_slice(bytes);
        }
        (Kind::Octets, Value::Text(bytes) | Value::Octets(bytes)) => out.extend_from_slice(bytes),
        (Kind::Text | Kind::Time | Kind::Message | Kind::Octets, Value::Int(_)) => {
            return Err(EditError::WrongType { field, expected: "text or octets, not a number" });
        }
        (_, Value::Int(value)) => {
            let too_large = |max| EditError::TooLarge { field, value, max };
            match spec.max {
                1 => out.push(u8::try_from(value).map_err(|_| too_large(0xFF))?),
                2 => out.extend(u16::try_from(value).map_err(|_| too_large(0xFFFF))?.to_be_bytes()),
                _ => out.extend(value.to_be_bytes()),
            }
        }
        (_, Value::Octets(bytes)) if spec.is_integer_of_several_sizes() => out.extend_from_slice(bytes),
        _ => return Err(EditError::WrongType { field, expected: "a number" }),
    }
    Ok(())
}

/// Most texts are a few octets long, and a call to memchr costs more than looking at four at a time.
#[inline(always)]
fn has_nul(text: &[u8]) -> bool {
    let in_word = |word: &[u8; 4]| {
        let word = u32::from_ne_bytes(*word);
        word.wrapping_sub(0x0101_0101) & !word & 0x8080_8080 != 0
    };
    match text.last_chunk() {
        Some(last) => in_word(last) || text.as_chunks().0.iter().any(in_word),
        None => text.contains(&0),
    }
}

#[inline]
pub(super) fn write_tlv(out: &mut Vec<u8>, tag: u16, value: &[u8]) -> Result<(), EditError> {
    let length = u16::try_from(value.len()).map_err(|_| EditError::TooLong {
        field: super::tlv::by_tag(tag).map_or("A TLV", |spec| spec.name),
        length: value.len(),
        max: u16::MAX.into(),
    })?;
    out.extend((u32::from(tag) << 16 | u32::from(length)).to_be_bytes());
    out.extend_from_slice(value);
    Ok(())
}

#[inline]
pub(super) fn update_length(pdu: &mut [u8]) {
    let length = u32::try_from(pdu.len()).unwrap_or(u32::MAX);
    if let Some(word) = pdu.first_chunk_mut() {
        *word = length.to_be_bytes();
    }
}
