//! An opened input, with the user's filter and selection.

use smpp_workbench::{Severity, import};
use web_ui_worker::{Detail, LIST_ROWS, LIST_ROWS_ABOVE, List, Reply, Request, Settings};
use workbench::conversation::{Conversation, Masking};
use workbench::diagnosis::Ticket;

use crate::view;

/// The share of the progress bar that reading takes. Analysis takes the rest.
const READING_PERCENT: u8 = 40;

pub struct Opened {
    conversation: Conversation,
    /// The indices of the PDUs that pass the filter.
    matches: Vec<usize>,
    selected: Option<usize>,
    /// The PDU that others are compared with.
    pinned: Option<usize>,
}

impl Opened {
    /// `progress` gets the percentage that is done.
    pub fn new(input: Vec<u8>, settings: Settings, progress: &mut dyn FnMut(u8)) -> Self {
        let share = |done: u8, of: u8| (u16::from(done) * u16::from(of) / 100) as u8;
        let import = import::read_with_progress(&input, &mut |done| progress(share(done, READING_PERCENT)));
        let ticket = Ticket::read(&input, &import);
        drop(input);

        let options = settings.options(import.version());
        let mut analysed = |done| progress(READING_PERCENT + share(done, 100 - READING_PERCENT));
        let conversation = Conversation::with_progress(import, options, &mut analysed).with_ticket(ticket);

        let matches = conversation.filter(&settings.query);
        let first_error =
            || matches.iter().copied().find(|&index| conversation.worst(index) == Some(Severity::Error));
        let selected = settings.selected.or_else(first_error).or(matches.first().copied());
        Self { conversation, matches, selected, pinned: None }
    }

    pub fn overview(&self) -> Reply {
        Reply::Opened(view::overview(&self.conversation).into(), self.list_at_selection(), self.detail())
    }

    /// `None` for a request that is not about this input.
    pub fn answer(&mut self, request: Request) -> Option<Reply> {
        Some(match request {
            Request::Open(_) | Request::FilterTraffic { .. } | Request::WriteCode(_) => return None,
            Request::Filter(query) => {
                self.matches = self.conversation.filter(&query);
                if self.position().is_none() {
                    self.selected = self.matches.first().copied().or(self.selected);
                }
                Reply::Changed(Some(self.list_at_selection()), self.detail())
            }
            Request::Scroll(position) => Reply::Changed(Some(self.list_at(position)), None),
            Request::SelectPosition(position) => {
                self.selected = self.matches.get(position).copied().or(self.selected);
                Reply::Changed(None, self.detail())
            }
            Request::SelectIndex(index) => {
                self.selected = Some(index);
                Reply::Changed(self.position().map(|position| self.list_at(position)), self.detail())
            }
            Request::TogglePin => {
                self.pinned = self.selected.filter(|_| self.pinned.is_none());
                Reply::Changed(None, self.detail())
            }
            Request::Report { purpose, mask_numbers, mask_text } => {
                let masking = Masking { numbers: mask_numbers, text: mask_text };
                Reply::Report(purpose, self.conversation.report(&self.matches, masking))
            }
        })
    }

    /// Where the selected PDU stands in the filtered list.
    fn position(&self) -> Option<usize> {
        self.matches.binary_search(&self.selected?).ok()
    }

    fn list_at_selection(&self) -> List {
        self.list_at(self.position().unwrap_or(0))
    }

    fn list_at(&self, position: usize) -> List {
        let count = self.matches.len();
        let first = position.saturating_sub(LIST_ROWS_ABOVE).min(count.saturating_sub(LIST_ROWS));
        let indices = self.matches[first..].iter().take(LIST_ROWS);
        List { count, first, rows: indices.map(|&index| view::row(&self.conversation, index)).collect() }
    }

    fn detail(&self) -> Option<Detail> {
        Some(view::detail(&self.conversation, self.selected?, self.position(), self.pinned))
    }
}
