//! What the shell tells the components below it.

use yew::prelude::*;

/// Whether the tab that holds a component is the one on show.
#[derive(Clone, Copy, PartialEq)]
pub struct Shown(pub bool);

#[hook]
pub fn use_shown() -> bool {
    use_context::<Shown>().is_none_or(|shown| shown.0)
}
