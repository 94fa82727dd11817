//! A Markdown report that is safe to paste in a ticket.

mod mask;

use mask::{MASKED, Masker};

use super::{Conversation, is_refusal};
use crate::explain;
use crate::wording::counted;
use smpp_workbench::message::Content;
use smpp_workbench::pdu::{Pdu, Sender};
use smpp_workbench::{Finding, Severity, hex};

/// The first line names the format, for whatever reads a report back.
const FORMAT: &str = "<!-- smpp-workbench report, version 1 -->";

const MOST_LISTED: usize = 200;
const MOST_DETAILED: usize = 30;

/// What a report hides besides passwords, which it always does. The default hides both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Masking {
    /// Telephone numbers and senders' names.
    pub numbers: bool,
    /// What messages say.
    pub text: bool,
}

impl Default for Masking {
    fn default() -> Self {
        Self { numbers: true, text: true }
    }
}

/// Keeps a peer's text from becoming markup, a link or another cell.
fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    let mut previous = ' ';
    for character in text.chars() {
        let opens_emphasis = character == '_' && !previous.is_alphanumeric();
        safe.extend((opens_emphasis || "\\|`*<>[]&~".contains(character)).then_some('\\'));
        safe.push(if character.is_control() { ' ' } else { character });
        previous = character;
    }
    safe
}

struct Writer<'a> {
    conversation: &'a Conversation,
    masker: Masker<'a>,
    out: String,
}

impl Conversation {
    /// Reports on the whole input in its summary, and lists the PDUs with these indexes.
    pub fn report(&self, indexes: &[usize], masking: Masking) -> String {
        let listed = self.most_telling(indexes, MOST_LISTED);
        let related = listed.iter().flat_map(|&index| {
            let submits = self.messages_of_receipt(index).iter().copied();
            submits.chain([index]).chain(self.partner(index))
        });
        let masker = Masker::new(masking, &self.options, &mut related.map(|index| self.pdu(index)));
        let mut writer = Writer { conversation: self, masker, out: String::new() };
        writer.introduce(masking);
        writer.list(&listed, indexes.len());
        self.most_telling(&listed, MOST_DETAILED).into_iter().for_each(|index| writer.detail(index));
        writer.out
    }

    /// A finding's message as the masked report would give it.
    pub(super) fn masked_finding(&self, index: usize, finding: &Finding) -> String {
        let (pdu, masker) = (self.pdu(index), self.masker_of_exchange(index));
        masker.finding(pdu, &masker.hidden(pdu), finding)
    }

    /// A provider's reason for a refusal may repeat the number.
    pub(super) fn masked_reason(&self, response: usize, reason: &str) -> String {
        self.masker_of_exchange(response)
            .free_text(self.partner(response).map(|request| self.pdu(request)), reason)
    }

    fn masker_of_exchange(&self, index: usize) -> Masker<'_> {
        let exchange = [index].into_iter().chain(self.partner(index));
        Masker::new(Masking::default(), &self.options, &mut exchange.map(|index| self.pdu(index)))
    }

    /// Where there are too many, the exchanges with a refusal or a finding come first.
    fn most_telling(&self, indexes: &[usize], most: usize) -> Vec<usize> {
        let is_wrong = |index: usize| {
            self.facts[index].worst.is_some_and(|worst| worst != Severity::Note)
                || is_refusal(self.pdu(index))
        };
        let known = indexes.iter().copied().filter(|&index| index < self.import.len());
        let (mut telling, rest): (Vec<usize>, Vec<usize>) =
            known.partition(|&index| is_wrong(index) || self.partner(index).is_some_and(is_wrong));
        telling.extend(rest.into_iter().take(most));
        telling.truncate(most);
        telling.sort_by_cached_key(|&index| index as u64);
        telling
    }
}

impl Writer<'_> {
    fn line(&mut self, line: &str) {
        self.out.extend([line, "\n"]);
    }

    fn heading(&mut self, heading: &str) {
        self.out.extend(["\n", heading, "\n\n"]);
    }

    fn item(&mut self, sentence: &str) {
        self.line(&format!("- {}", escaped(&self.masker.sentence(sentence))));
    }

    fn table(&mut self, columns: &[&str]) {
        self.line(&format!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len())));
    }

    fn row(&mut self, cells: &[&str]) {
        let cells: Vec<String> = cells.iter().map(|cell| escaped(cell)).collect();
        self.line(&format!("| {} |", cells.join(" | ")));
    }

    fn finding(&mut self, finding: &Finding, message: &str, place: &str) {
        self.item(&format!("{} {}{place}: {message}", finding.severity.name(), finding.code));
    }

    fn introduce(&mut self, masking: Masking) {
        let (conversation, import) = (self.conversation, &self.conversation.import);
        self.line(FORMAT);
        self.line("# SMPP report\n");
        let profile =
            conversation.options.profile.as_ref().map(|profile| format!(" and the profile {}", profile.name));
        let version = conversation.options.version.name();
        self.item(&format!(
            "{}, checked against SMPP {version}{}.",
            counted(import.len(), "PDU"),
            profile.unwrap_or_default()
        ));
        for (label, items) in
            [("Read as", import.forms().join(", ")), ("Skipped", import.skipped().join(", "))]
        {
            if !items.is_empty() {
                self.item(&format!("{label}: {items}."));
            }
        }
        let masked = ["passwords"]
            .into_iter()
            .chain(masking.numbers.then_some("numbers"))
            .chain(masking.text.then_some("message text"));
        self.item(&format!(
            "Masked: {}. In the hex, each masked octet reads 2a.",
            super::findings::listed(masked)
        ));

        let summary = conversation.summary();
        if !summary.is_empty() || !import.findings().is_empty() {
            self.heading("## Summary");
        }
        summary.iter().for_each(|statement| self.item(&statement.text));
        conversation
            .input_findings()
            .for_each(|finding| self.finding(finding, &mask::unquoted(&finding.message), ""));
        if !import.receipts().is_empty() {
            self.heading("## Receipts outside any PDU");
        }
        import.receipts().iter().take(MOST_LISTED).for_each(|loose| self.item(&loose.receipt.describe()));
        if import.receipts().len() > MOST_LISTED {
            self.item(&format!("{} more are not listed.", import.receipts().len() - MOST_LISTED));
        }
    }

    fn list(&mut self, listed: &[usize], chosen: usize) {
        if listed.is_empty() {
            return;
        }
        self.heading("## PDUs");
        let all = self.conversation.import.len();
        let mut sentences = Vec::new();
        if chosen < all {
            sentences.push(format!("A filter chose {chosen} of the {all} PDUs."));
        }
        if listed.len() < chosen {
            sentences.push(format!("{} of {chosen} are listed.", listed.len()));
        }
        if listed.len() > MOST_DETAILED {
            sentences.push(format!("{MOST_DETAILED} are shown in full, those with problems first."));
        }
        if !sentences.is_empty() {
            self.line(&format!("{}\n", sentences.join(" ")));
        }
        self.table(&["PDU", "Time", "From", "Command", "Sequence", "Summary", "Latency"]);
        for &index in listed {
            let (pdu, line) = (self.conversation.pdu(index), self.conversation.line(index));
            let sender =
                line.sender.map_or("", |sender| if sender == Sender::Esme { "ESME" } else { "SMSC" });
            let (number, sequence) = ((index + 1).to_string(), pdu.sequence_number().to_string());
            let summary = self.masker.sentence_about(pdu, &line.summary);
            self.row(&[&number, &line.time, sender, line.command, &sequence, &summary, &line.latency]);
        }
    }

    fn detail(&mut self, index: usize) {
        let (conversation, pdu) = (self.conversation, self.conversation.pdu(index));
        let hidden = self.masker.hidden(pdu);
        let masked: Vec<u8> = pdu
            .bytes()
            .iter()
            .zip(&hidden)
            .map(|(&byte, &hidden)| if hidden { b'*' } else { byte })
            .collect();
        let is_hidden =
            |offset: usize, length: usize| hidden.iter().skip(offset).take(length).any(|&hidden| hidden);
        self.heading(&format!("### {}", conversation.line(index).command));
        self.line(&format!("{}\n", escaped(&conversation.caption(index))));

        let findings = conversation.findings(index);
        for finding in &findings {
            let place =
                if finding.length > 0 { format!(" at offset {}", finding.offset) } else { String::new() };
            self.finding(finding, &self.masker.finding(pdu, &hidden, finding), &place);
        }
        self.out.extend((!findings.is_empty()).then_some('\n'));

        self.table(&["Offset", "Field", "Value", "Meaning"]);
        let mut rows = explain::rows(pdu, &conversation.options);
        explain::mark_unknown(&mut rows, &conversation.unknown_fields(index));
        for mut row in rows {
            if is_hidden(row.offset, row.length) || row.secret {
                self.redact(&mut row, pdu, &masked);
            }
            self.row(&[
                &row.offset.to_string(),
                &row.name,
                &self.masker.sentence(&row.value),
                &self.masker.sentence(&row.meaning),
            ]);
        }
        self.line("\n```");
        masked
            .chunks(16)
            .enumerate()
            .for_each(|(row, bytes)| self.line(&format!("{:04x}  {}", row * 16, hex::spaced(bytes))));
        self.line("```");
    }

    fn redact(&self, row: &mut explain::Row, pdu: Pdu, masked: &[u8]) {
        let message = pdu.user_data().filter(|field| field.range().contains(&row.offset));
        let is_receipt = message.is_some()
            && Content::of(pdu, &self.conversation.options).is_some_and(|content| content.receipt.is_some());
        row.value = MASKED.to_owned();
        match message {
            Some(field) if is_receipt => {
                let text = String::from_utf8_lossy(
                    masked.get(field.value_offset()..field.range().end).unwrap_or_default(),
                );
                let parts = text.as_bytes().chunk_by(|a, b| (*a == b'*') == (*b == b'*'));
                row.value = parts
                    .map(|part| if part[0] == b'*' { MASKED.into() } else { String::from_utf8_lossy(part) })
                    .collect();
            }
            // The meaning of a message's row names only its character set.
            Some(_) if row.name != "udh" => {}
            _ => row.meaning = row.spec.meaning.to_owned(),
        }
    }
}
