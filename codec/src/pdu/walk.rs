//! Steps through a layout and the lists inside it, for the decoder and the encoder alike.

use super::mandatory::{DESTINATION, DESTINATION_ADDRESS, DESTINATION_LIST, FAILURE};
use super::{FieldSpec, Kind};

type Layout = &'static [&'static FieldSpec];

#[derive(Clone)]
pub(super) struct Walk {
    current: Layout,
    /// The layout of one item of the list that is being read, and how many are still to come.
    item: Layout,
    items_left: u8,
    /// What follows `current` and the list.
    rest: Layout,
}

impl Walk {
    #[inline]
    pub(super) fn new(first: Layout, rest: Layout) -> Self {
        Self { current: first, item: &[], items_left: 0, rest }
    }

    #[inline]
    pub(super) fn peek(&mut self) -> Option<&'static FieldSpec> {
        if self.current.is_empty() {
            self.current = match self.items_left.checked_sub(1) {
                Some(left) => {
                    self.items_left = left;
                    self.item
                }
                None => std::mem::take(&mut self.rest),
            };
        }
        self.current.first().copied()
    }

    /// The next fields, as far as they stand in one layout.
    #[inline]
    pub(super) fn upcoming(&mut self) -> Layout {
        self.peek();
        self.current
    }

    #[inline]
    pub(super) fn advance(&mut self) {
        self.skip(1);
    }

    /// Passes this many of the [upcoming](Self::upcoming) fields.
    #[inline]
    pub(super) fn skip(&mut self, count: usize) {
        self.current = self.current.get(count..).unwrap_or_default();
    }

    /// Follows the count or flag that was just passed. False if its value leaves the rest unknown.
    #[inline]
    pub(super) fn branch(&mut self, kind: Kind, value: u8) -> bool {
        match (kind, value) {
            (Kind::DestinationCount | Kind::FailureCount, _) => {
                self.item = if kind == Kind::FailureCount { FAILURE } else { DESTINATION };
                self.items_left = value;
                self.rest = std::mem::take(&mut self.current);
            }
            (Kind::DestinationFlag, 1) => self.current = DESTINATION_ADDRESS,
            (Kind::DestinationFlag, 2) => self.current = DESTINATION_LIST,
            (Kind::DestinationFlag, _) => return false,
            _ => {}
        }
        true
    }
}
