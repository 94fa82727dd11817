//! Names what an input is, when it is not SMPP.

use std::ops::Range;

use super::{counted, rules};
use crate::Finding;

/// First bytes, what they open, and what to do about it.
const FILE_KINDS: &[(&[u8], &str, &str)] = &[
    (b"\x1F\x8B", "a gzip archive", "Unpack it and open the file inside."),
    (b"PK\x03\x04", "a ZIP archive or an Office document", "Unpack it, or copy the text out of it."),
    (b"7z\xBC\xAF", "a 7-Zip archive", "Unpack it and open the file inside."),
    (b"BZh9", "a bzip2 archive", "Unpack it and open the file inside."),
    (b"Rar!\x1A", "a RAR archive", "Unpack it and open the file inside."),
    (b"\xFD7zXZ", "an xz archive", "Unpack it and open the file inside."),
    (b"\x28\xB5\x2F\xFD", "a Zstandard archive", "Unpack it and open the file inside."),
    (b"\xD0\xCF\x11\xE0", "an Office document or an Outlook message", "Copy the text out of it."),
    (b"%PDF-", "a PDF document", "Copy the text out of it."),
    (b"\x89PNG", "a picture", "Ask for the log or the capture itself."),
    (b"\xFF\xD8\xFF", "a picture", "Ask for the log or the capture itself."),
    (b"GMBU", "a Network Monitor capture", "Save it as pcapng in Wireshark."),
    (b"snoop\0", "a snoop capture", "Save it as pcapng in Wireshark."),
    (b"GET /", "HTTP, not SMPP", "Check the port: this one belongs to a web service."),
    (b"POST /", "HTTP, not SMPP", "Check the port: this one belongs to a web service."),
    (b"HTTP/1.", "HTTP, not SMPP", "Check the port: this one belongs to a web service."),
];

/// Words that show a text to describe PDUs without enough to rebuild them, and what to say about it.
const DESCRIPTIONS: &[(&[u8], &str)] = &[
    (
        b"Short Message Peer to Peer",
        "This is Wireshark's heading for a PDU, without its fields or its bytes. Open the capture itself, or expand \
         the PDU and copy all its fields.",
    ),
    (
        b"_addr_ton",
        "This names some fields of a PDU, and not its command, so no PDU can be rebuilt. If it is from a log, \
         copy the list from its start, with type_name or command_id.",
    ),
    (
        b"Content-Transfer-Encoding: base64",
        "This is a saved e-mail, and its text or its attachments are encoded. Open it in a mail program, then copy \
         the text or save the attachment.",
    ),
];

/// How programs show a NUL when they make raw bytes printable. None of these ways can be undone with certainty.
const PRINTED_NULS: &[(&str, &str)] =
    &[("^@", "cat -v or an editor"), ("nul ", "od -a"), ("#000", "syslog"), ("[0x0]", "a wire log")];

/// The most characters that any of them takes for a byte.
const WIDEST_PRINTED_BYTE: usize = 6;

/// Names a header that was made printable: two NULs, the length's last bytes, and the NULs of the command.
pub(super) fn printed_bytes(text: &[u8]) -> Option<Finding> {
    PRINTED_NULS.iter().find_map(|(nul, program)| {
        let pair = nul.repeat(2);
        let opens_header = |&at: &usize| {
            let rest = &text[at + pair.len()..];
            let has_pair_at = |start: usize| rest.get(start..).is_some_and(|rest| rest.starts_with(pair.as_bytes()));
            let length = if rest.starts_with(nul.as_bytes()) { nul.len() } else { 0 };
            !rest[length..].starts_with(nul.as_bytes()) && (length + 1..=3 * WIDEST_PRINTED_BYTE).any(has_pair_at)
        };
        let at = memchr::memmem::find_iter(text, &pair).find(opens_header)?;
        let message = format!(
            "These are raw bytes as {program} shows them, with {} for each NUL. That loses or confuses some bytes, \
             so no PDU is read from it. Open the original file here, or ask for a hex dump, as from xxd or od -tx1.",
            nul.trim_end()
        );
        Some(rules::NO_PDU.at(at..at + pair.len(), message))
    })
}

pub(super) fn description(text: &[u8]) -> Option<Finding> {
    DESCRIPTIONS.iter().find_map(|(words, message)| {
        let at = memchr::memmem::find(text, words)?;
        Some(rules::NO_PDU.at(at..at + words.len(), *message))
    })
}

pub(super) fn is_tls(bytes: &[u8]) -> bool {
    matches!(bytes, [0x14..=0x17, 3, 0..=4, 0..=0x48, _, ..])
}

pub(super) fn tls(place: Range<usize>) -> Finding {
    let message = "This is TLS: the traffic is encrypted, and any SMPP inside it cannot be read. Use the \
                   application's own PDU log, or capture on the plain side of the TLS tunnel.";
    rules::TLS.at(place, message)
}

pub(super) fn modem(place: Range<usize>) -> Finding {
    let message = "This is a GSM modem's PDU (3GPP TS 23.040, as used with AT+CMGS and AT+CMGR), not SMPP. The \
                   two share only the word PDU: use a decoder for modem PDUs.";
    rules::MODEM_PDU.at(place, message)
}

/// The cause, for bytes that are recognisably something else.
pub(super) fn foreign(bytes: &[u8], place: Range<usize>) -> Option<Finding> {
    if is_tls(bytes) {
        return Some(tls(place));
    }
    if is_modem_pdu(bytes) {
        return Some(modem(place));
    }
    let (_, kind, advice) = FILE_KINDS.iter().find(|(magic, ..)| bytes.starts_with(magic))?;
    Some(rules::OTHER_FORMAT.at(place, format!("This is {kind}. {advice}")))
}

pub(super) fn file(bytes: &[u8]) -> Finding {
    foreign(bytes, 0..bytes.len()).unwrap_or_else(|| headless(bytes, 0..bytes.len()))
}

pub(super) fn headless(bytes: &[u8], place: Range<usize>) -> Finding {
    let count = counted(bytes.len(), "byte");
    if bytes.len() < 16 && bytes.starts_with(&[0, 0]) {
        let message =
            format!("The dump is cut off after {count}; a PDU's header alone takes 16. Copy all of it.");
        return rules::CUT_OFF.at(place, message);
    }
    let message = format!(
        "No SMPP PDU was found in {count}. A PDU starts with its length and its command, as in \
         00 00 00 10 00 00 00 15. This may be one field, the middle of a PDU, or another protocol."
    );
    rules::NO_PDU.at(place, message)
}

/// An SMS-SUBMIT or SMS-DELIVER whose lengths add up, with or without the SMSC's address before it.
fn is_modem_pdu(bytes: &[u8]) -> bool {
    let after_smsc = bytes
        .split_first()
        .filter(|(length, _)| **length <= 11)
        .and_then(|(&length, rest)| rest.get(length.into()..));
    after_smsc.and_then(tpdu_adds_up).or_else(|| tpdu_adds_up(bytes)).is_some()
}

fn tpdu_adds_up(tpdu: &[u8]) -> Option<()> {
    let (&first, rest) = tpdu.split_first()?;
    // Between the coding scheme and the user data stands a time stamp or a validity period.
    let (address, time_length) = match (first & 3, first >> 3 & 3) {
        (0, _) => (rest, 7),
        (1, 0) => (rest.get(1..)?, 0),
        (1, 2) => (rest.get(1..)?, 1),
        (1, _) => (rest.get(1..)?, 7),
        _ => return None,
    };
    let [digits @ 1..=20, 0x80..=0xFF, rest @ ..] = address else { return None };
    let (&length, data) = rest.get(usize::from(*digits).div_ceil(2) + 2 + time_length..)?.split_first()?;
    let length = usize::from(length);
    (data.len() == length || data.len() == (length * 7).div_ceil(8)).then_some(())
}
