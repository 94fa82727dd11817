//! Components that more than one tab shows.
