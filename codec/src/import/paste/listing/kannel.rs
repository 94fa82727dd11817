//! The dumps that Kannel puts under the names of long fields.

use memchr::memmem::find;

use super::value::{self, Form};
use super::{Dump, Listing, Style, numbers, thread};
use crate::import::paste::lines::Line;
use crate::import::paste::run::Run;

const ROW: usize = 16;

/// Takes a line of an "Octet string" dump. Returns whether it is one.
pub(super) fn read_dump(listing: &mut Listing, text: &[u8], line: Line) -> bool {
    let content = line.of(text);
    let last = listing.fields.last_mut().map(|listed| &mut listed.value);
    let Some(dump) = &mut listing.dump else {
        let last = last.filter(|last| last.form == Form::Below);
        // Under a stray pair, the dump is a whole PDU's.
        let opens =
            (listing.style == Style::Kannel || last.is_some()) && find(content, b"Octet string at").is_some();
        if opens {
            let is_of_last = last.map(|last| last.form = Form::Cut).is_some();
            (listing.dump, listing.waits_for) = (Some(Dump { is_of_last, length: None, row_end: 0 }), None);
        }
        return opens;
    };
    let last = last.filter(|_| dump.is_of_last);
    let held = last.as_ref().map_or(0, |last| last.bytes.len());
    // A mail program may break a row, and the rest then has no prefix.
    let is_rest_of_row = held < dump.row_end && thread(content) != listing.thread;
    let data = find(content, b"data:").filter(|_| !is_rest_of_row).map(|at| at + "data: ".len());
    if data.is_some() {
        dump.row_end = dump.length.unwrap_or(usize::MAX).min(held + ROW);
    }
    match (data.or(is_rest_of_row.then_some(0)), last) {
        (Some(at), Some(last)) => {
            let run = Run::at(text, (line.start + at).min(line.end), line.end);
            let mut bytes = run.map(|run| value::hex(&text[run.span])).unwrap_or_default();
            bytes.truncate(if is_rest_of_row { dump.row_end - held } else { bytes.len() });
            dump.row_end *= usize::from(!is_rest_of_row || !bytes.is_empty());
            last.bytes.extend(bytes);
        }
        (Some(_), None) => {}
        (None, last)
            if content.ends_with(b"Octet string dump")
                || (content.ends_with(b"dump ends.") && find(content, b"PDU").is_none()) =>
        {
            if let Some(last) = last.filter(|_| dump.length.is_none_or(|length| length <= held)) {
                last.form = Form::Octets;
            }
            listing.dump = None;
        }
        // The dump was cut off, and the listing ends or another starts.
        _ if find(content, b"SMPP PDU").is_some() => {
            listing.dump = None;
            return false;
        }
        // One such line is a text column that was pushed down.
        _ if thread(content) != listing.thread => {
            listing.idle_lines += 1;
            listing.dump.take_if(|_| listing.idle_lines > 1);
            return listing.dump.is_some();
        }
        _ => {
            let length = find(content, b"len:").and_then(|at| numbers::plain(content[at + 4..].trim_ascii()));
            dump.length = dump.length.or(length.map(|length| length as usize));
        }
    }
    listing.idle_lines = 0;
    true
}
