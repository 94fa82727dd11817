//! What became of one message, for the place where it was sent, in the words of its row in Messages.

use std::rc::Rc;

use smpp_workbench::client::{Status, Tone};
use web_sys::Element;
use yew::prelude::*;

use super::message_row::status_pill;
use super::{bring_into_view, button, span};
use crate::connection::browser::LocalTime;
use crate::connection::history::{History, Record};
use crate::connection::hooks::{use_commands, use_watched};
use crate::connection::session::AccountSession;

#[derive(Properties, PartialEq)]
pub struct OutcomeProps {
    /// The message, in any of its states.
    pub of: Rc<Record>,
    /// Whether the form beside it now holds another message, whose outcome this must not be taken for.
    #[prop_or_default]
    pub is_edited: bool,
}

#[component]
pub fn Outcome(props: &OutcomeProps) -> Html {
    let (history, session) = (use_watched::<History>(), use_watched::<AccountSession>());
    let (commands, node) = (use_commands(), use_node_ref());
    let record = history.read().records().latest(&props.of.message).cloned();
    let (id, status) = (props.of.message.id, record.as_ref().map(|record| record.message.status()));

    use_effect_with((id, node.clone()), |(_, node)| bring_into_view(node));
    // A cause of failure makes it taller. A user who has scrolled away is left there.
    use_effect_with((status, node.clone()), |(_, node)| {
        let height = gloo::utils::document_element().client_height().into();
        let top = node.cast::<Element>().map(|outcome| outcome.get_bounding_client_rect().top());
        if top.is_some_and(|top| (0.0..height).contains(&top)) {
            bring_into_view(node);
        }
    });

    let Some((record, status)) = record.zip(status) else { return Html::default() };
    let message = &record.message;
    let is_waiting = matches!(status, Status::Queued | Status::Throttled);
    let to = if message.to.is_empty() { String::new() } else { format!(" to {}", message.to) };
    let earlier = if props.is_edited { "Before your edit, " } else { "" };
    let mut cause = if status.tone() == Tone::Good { String::new() } else { message.explanation() };
    if (is_waiting || status == Status::NotSent)
        && let Some(problem) = session.read().problem()
    {
        cause = format!("{cause} {problem}");
    }
    // If it has left meanwhile, the state beside the button says so.
    let withdraw =
        commands.callback(move |engine, ()| drop(engine.follow_up(|client, now| client.try_cancel(id, now))));
    html! {
        // Messages reads each change aloud, so this would be heard twice.
        <div class="row outcome" role="status" aria-label="Last result" aria-live="off" ref={node}>
            {span("hint when", &format!("{earlier}{}{to}", LocalTime::at(message.at).seconds()))}
            if is_waiting {
                {button("Withdraw", "small", withdraw)}
            }
            {status_pill(message)}
            if !cause.is_empty() {
                {span("hint cause", &cause)}
            }
        </div>
    }
}
