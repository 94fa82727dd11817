//! Send, and what became of the message, or why it was not sent.

use std::cell::Cell;
use std::rc::Rc;

use crate::kit::{Button, Checkbox, Notice, use_unapplied};
use smpp_workbench::pdu::values::RECEIPT_REQUEST;
use smpp_workbench::pdu::{Pdu, PduBuf, key};
use yew::prelude::*;

use super::WorkProps;
use super::state::{Action, Refusal, on};
use crate::connection::{Outcome, Record, use_sender};

#[derive(Properties, PartialEq)]
pub struct SendBarProps {
    pub(super) of: WorkProps,
    pub refusal: Option<Refusal>,
}

#[component]
pub fn SendBar(props: &SendBarProps) -> Html {
    let WorkProps { work, built, dispatch, .. } = &props.of;
    let sender = use_sender();
    let (smsc, practice) = (sender.smsc(), sender.is_practice());
    let last_sent = use_state(|| None);
    let sent_work = use_mut_ref(|| work.clone());
    let unapplied = use_unapplied();
    // The reason shows only once Send has been pressed, and goes when it no longer holds.
    let was_held_back = use_state_eq(|| false);
    if unapplied.reason.is_none() {
        was_held_back.set(false);
    }
    let first_error = built.findings.iter().find(|finding| finding.is_error());

    use_effect_with(work.draft.options.default_alphabet, {
        let sender = sender.clone();
        move |&alphabet| sender.set_alphabet(alphabet)
    });
    // "Not bound" is no longer true once the user has bound.
    use_effect_with(sender.can_send(), {
        let dispatch = dispatch.clone();
        let is_waiting = matches!(props.refusal, Some(Refusal::Other(_)));
        move |&can_send| {
            if can_send && is_waiting {
                dispatch.dispatch(Action::Refuse(None));
            }
        }
    });

    let send = |anyway: bool| {
        let (built, sender, last_sent) = (built.clone(), sender.clone(), last_sent.setter());
        let (is_held_back, was_held_back) = (unapplied.reason.is_some(), was_held_back.setter());
        let (work, sent_work) = (work.clone(), sent_work.clone());
        on(dispatch, move |()| {
            sent_work.replace(work.clone());
            // An earlier message's Delivered must not stand under a press that sent nothing.
            last_sent.set(None);
            if is_held_back {
                was_held_back.set(true);
                return Action::Refuse(None);
            }
            if built.parts.is_empty() || (built.has_errors() && !anyway) {
                return Action::Refuse(Some(Refusal::HasErrors));
            }
            let parts = built.parts.iter().map(|part| PduBuf::from_bytes(part.to_vec())).collect();
            match sender.send(parts, keep_first(&last_sent)) {
                Ok(()) => Action::Sent,
                Err(error) => Action::Refuse(Some(Refusal::Other(error.to_string().into()))),
            }
        })
    };
    let refusal = props.refusal.as_ref().map(|refusal| match refusal {
        Refusal::HasErrors => html! {
            <Notice kind="error">
                <p><b>{"Not sent. "}</b>{first_error.map_or("There are no octets.", |error| &error.message)}</p>
                if !built.parts.is_empty() {
                    <Button label="Send anyway" once=true onclick={send(true)} />
                }
            </Notice>
        },
        Refusal::Other(sentence) => html! { <Notice kind="error"><p>{sentence}</p></Notice> },
    });

    let held_back = unapplied.reason.as_ref().filter(|_| *was_held_back).map(|reason| {
        html! {
            <Notice kind="error">
                <p><b>{"Not sent. "}</b>{reason}</p>
                <Button label="Discard it" once=true onclick={&unapplied.discard} />
            </Notice>
        }
    });
    let is_edited = sent_work.borrow().draft != work.draft || sent_work.borrow().pdu != work.pdu;
    let outcome = || last_sent.as_ref().map(|record| html! { <Outcome of={record} {is_edited} /> });

    html! {
        <>
            <div class="row send-bar">
                <span class="hint">
                    if smsc.is_empty() {
                        {"Type the SMSC's address at the top of the page."}
                    } else {
                        {"Goes to "}<b>{smsc}</b>{if practice { ", with no real SMS" } else { ", as a real SMS" }}
                    }
                </span>
                if work.pdu.is_none() {
                    <Checkbox
                        label="Ask for a receipt"
                        checked={asks_for_receipt(&props.of)}
                        on_change={on(dispatch, |receipt| Action::edit(move |draft| {
                            draft.reset(key::REGISTERED_DELIVERY.name());
                            draft.receipt = receipt;
                        }))}
                    />
                }
                <Button label="Send" class="primary" once=true onclick={send(false)} />
            </div>
            // An absent child would shift its siblings, and Send would be made anew without the focus.
            {held_back.or(refusal).or_else(outcome).unwrap_or_default()}
        </>
    }
}

/// A callback for one message, that keeps only its first state: a later one could take the place of a newer message.
fn keep_first(last_sent: &UseStateSetter<Option<Rc<Record>>>) -> Callback<Rc<Record>> {
    let setter = Cell::new(Some(last_sent.clone()));
    Callback::from(move |record| {
        if let Some(setter) = setter.take() {
            setter.set(Some(record));
        }
    })
}

/// By the PDU where there is one, since "All fields" can set `registered_delivery` too.
fn asks_for_receipt(of: &WorkProps) -> bool {
    let request = of.built.parts.first().and_then(|part| Pdu::new(part).get(key::REGISTERED_DELIVERY));
    request.map_or(of.work.draft.receipt, |request| request & RECEIPT_REQUEST != 0)
}
