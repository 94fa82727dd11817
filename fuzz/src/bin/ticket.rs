//! A help request: errors, codes, garbled text and printed PDUs among prose.
#![no_main]

use smpp_workbench::check::Options;
use smpp_workbench::import;
use workbench::conversation::Conversation;
use workbench::diagnosis::Ticket;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    let import = import::read_text(&text);
    let ticket = Ticket::read(text.as_bytes(), &import);
    for cause in &ticket.causes {
        let finding = &cause.finding;
        assert!(finding.offset + finding.length <= text.len(), "{finding:?} points outside the text");
        assert!(!finding.message.is_empty() && !cause.evidence.is_empty(), "{finding:?} says too little");
        cause.reply();
    }
    Conversation::new(import, Options::default()).with_ticket(ticket).summary();
});
