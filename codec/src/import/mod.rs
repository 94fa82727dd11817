//! Finds the PDUs in whatever a user was sent: a paste, a log, raw bytes or a capture.
//!
//! ```
//! let import = smpp_workbench::import::read_text("sent: 00 00 00 10 00 00 00 15 00 00 00 00 00 00 00 07");
//! let pdu = import.pdu(&import.entries()[0]);
//! assert_eq!(pdu.sequence_number(), 7);
//! ```

mod capture;
mod checked;
mod diagnose;
mod encoding;
mod found;
mod paste;
mod rules;
mod stream;
mod unknown;

use std::borrow::Cow;

use encoding::Kind;
pub use found::{Connection, Direction, Entry, Import, LooseOctets, LooseReceipt, Time};
pub use rules::RULES;

use crate::Finding;

/// The largest input that is read, in bytes.
pub const SIZE_LIMIT: usize = 256 * 1024 * 1024;

/// The most PDUs that are taken from one input.
pub const PDU_LIMIT: usize = 5_000_000;

/// The refusal of an input of this size, if it is past [`SIZE_LIMIT`].
pub fn too_large(size: u64) -> Option<Finding> {
    (size > SIZE_LIMIT as u64).then(|| {
        let message = format!(
            "This is {} MB, and the limit is {} MB. Cut out the part that matters: editcap splits a capture, \
             and split or a text editor a log.",
            size.div_ceil(1 << 20),
            SIZE_LIMIT >> 20
        );
        rules::TOO_LARGE.at(0..0, message)
    })
}

/// Reads the bytes of a file. Bad input gives findings; it never fails.
pub fn read(input: &[u8]) -> Import {
    read_with_progress(input, &mut |_| {})
}

/// Reads a paste. Offsets count its UTF-8 bytes.
pub fn read_text(text: &str) -> Import {
    // Some programs hold raw bytes in a string, one character to a byte.
    if text.starts_with("\0\0")
        && let Ok(bytes) = text.chars().map(u8::try_from).collect::<Result<Vec<u8>, _>>()
    {
        return read(&bytes);
    }
    read(text.as_bytes())
}

/// As [`read`], and now and then reports how far it is, in percent.
#[inline(never)]
pub fn read_with_progress(input: &[u8], report: &mut dyn FnMut(u8)) -> Import {
    let mut import = Import::default();
    if let Some(refusal) = too_large(input.len() as u64) {
        import.report(refusal);
        return import;
    }
    match encoding::detect(input) {
        Kind::Capture => capture::read(input, &mut import, &mut Progress::new(input.len(), report)),
        Kind::Raw => read_raw(input, &mut import),
        Kind::Text => {
            paste::read(input, &mut import, report);
            if import.is_empty() && stream::has_pdu(input) {
                import = Import::default();
                read_raw(input, &mut import);
            }
        }
        Kind::Utf16 { big_endian } => {
            let text = encoding::Utf16::decode(input, big_endian);
            import.recognise("UTF-16 text");
            paste::read(text.as_bytes(), &mut import, report);
            import.map_offsets(|offset| text.input_offset(offset));
        }
    }
    import.finish();
    import
}

/// The characters of an input that is text, and `None` for a capture or raw bytes. A byte that is not UTF-8
/// becomes a space, so offsets stay those of the input, unless that is UTF-16.
pub fn as_text(input: &[u8]) -> Option<Cow<'_, str>> {
    if input.len() > SIZE_LIMIT {
        return None;
    }
    match encoding::detect(input) {
        Kind::Capture => None,
        Kind::Utf16 { big_endian } => Some(encoding::Utf16::decode(input, big_endian).into_text().into()),
        // A short garbled text may be mostly control characters.
        Kind::Raw => str::from_utf8(input)
            .ok()
            .filter(|text| !text.starts_with("\0\0") && !stream::has_pdu(input))
            .map(Cow::from),
        Kind::Text => Some(encoding::blank_invalid(input)),
    }
}

fn read_raw(input: &[u8], import: &mut Import) {
    if stream::starts_like_pdu(input) || stream::has_pdu(input) {
        import.recognise("raw bytes");
        stream::split(input, &stream::Origin::raw(), import);
    } else {
        import.report(diagnose::file(input));
    }
}

/// Turns positions in the input into one report for each percent.
struct Progress<'a> {
    step: usize,
    next: usize,
    report: &'a mut dyn FnMut(u8),
}

impl<'a> Progress<'a> {
    fn new(total: usize, report: &'a mut dyn FnMut(u8)) -> Self {
        let step = total / 100 + 1;
        Self { step, next: step, report }
    }

    fn reach(&mut self, position: usize) {
        if position >= self.next {
            (self.report)((position / self.step).min(100) as u8);
            self.next = position + self.step;
        }
    }
}

/// `"1 line"`, `"2 lines"`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
