//! Bytes of a dump that someone hid with `xx` or `**`. Each becomes an asterisk, so that the others keep their places.

use super::{Editor, Rewrite, Signs, lines};
use crate::import::Import;
use crate::pdu::{Pdu, Value, key};

pub(super) const NAME: &str = "masked bytes";

/// More digits than a phone number has.
const SHORTEST_ROW: usize = 16;

/// Every way to end this many masks with a NUL is tried.
const MOST_MASKS: usize = 4;

pub(super) fn open(text: &[u8]) -> Option<Rewrite> {
    let mut editor = Editor::new(text);
    editor.rewrite.signs = Signs::Faint;
    let is_mask = |byte: &u8| matches!(byte, b'x' | b'X' | b'*' | b'?');
    for line in lines(text) {
        // How many hex digits and masks stand in a row before a position.
        let (mut in_row, mut at) = (0, line.start);
        for run in text[line].chunk_by(|a, b| is_mask(a) && is_mask(b)) {
            let is_digit = |byte: &u8| byte.is_ascii_hexdigit() || is_mask(byte);
            let is_spaced = || {
                matches!((&text[..at], &text[at + run.len()..]),
                (_, [b' ', a, b, b' ', c, d, ..]) | ([.., a, b, b' ', c, d, b' '], _) if [a, b, c, d].into_iter().all(is_digit))
            };
            if run.len() % 2 == 0 && (in_row >= SHORTEST_ROW || (run.len() == 2 && is_spaced())) {
                editor.replace(at..at + run.len(), &b"2a".repeat(run.len() / 2));
            }
            in_row = match run[0] {
                b' ' | b',' | b':' | b'-' => in_row,
                first if first.is_ascii_hexdigit() || is_mask(&first) => in_row + run.len(),
                _ => 0,
            };
            at += run.len();
        }
    }
    editor.finish()
}

/// Marks the fields that the masks fell on as unknown.
pub(super) fn mark(import: &mut Import) {
    for index in 0..import.len() {
        let offset = import.entries()[index].offset;
        let (bytes, unknown) = import.revise(index);
        let Some(command) = Pdu::new(bytes).command().filter(|_| bytes.contains(&b'*')) else { continue };
        // A mask need not be as long as what it hides.
        let (declared, length) = (Pdu::new(bytes).header().command_length, bytes.len() as u32);
        bytes[..4].copy_from_slice(&length.to_be_bytes());
        let is_resized =
            restore_nuls(bytes) && declared != length && bytes.windows(2).any(|pair| pair == b"**");
        if is_resized {
            unknown.insert(command, key::COMMAND_LENGTH.name());
        } else {
            bytes[..4].copy_from_slice(&declared.to_be_bytes());
        }
        let pdu = Pdu::new(bytes);
        let is_masked = |value: Value| match value {
            Value::Int(number) => number & 0xFF == u32::from(b'*'),
            Value::Text(text) | Value::Octets(text) => text.windows(2).any(|pair| pair == b"**"),
        };
        let mut masked: Vec<&str> = pdu
            .fields()
            .skip(4)
            .filter(|field| is_masked(field.value))
            .map(|field| field.spec.name)
            .collect();
        masked.retain(|field| unknown.names(Some(command)).all(|known| known != *field));
        masked.iter().for_each(|field| unknown.insert(command, field));
        if !masked.is_empty() {
            unknown.insert_from_fault(pdu);
        }
        import.report_masked(command.name, &masked, offset);
        if is_resized {
            import.take_as_whole(index);
        }
    }
}

/// A mask may cover the NUL that ends its string. Returns whether the PDU is then well formed.
fn restore_nuls(bytes: &mut [u8]) -> bool {
    let ends_mask = |&at: &usize| bytes[at - 1..=at] == *b"**" && bytes.get(at + 1) != Some(&b'*');
    let ends: Vec<usize> = (1..bytes.len()).filter(ends_mask).take(MOST_MASKS).collect();
    // The last choice has no NULs, like the first.
    for choice in 0..=1 << ends.len() {
        for (bit, &at) in ends.iter().enumerate() {
            bytes[at] = if choice >> bit & 1 == 1 { 0 } else { b'*' };
        }
        if Pdu::new(bytes).is_well_formed() {
            return true;
        }
    }
    false
}
