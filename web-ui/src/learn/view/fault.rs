//! "Find the fault": the list, and one exercise.

use std::rc::Rc;

use crate::kit::Button;
use smpp_workbench::pdu::Pdu;
use yew::prelude::*;

use super::progress::Progress;
use super::prose::{feedback, prose};
use crate::learn::bench::Bench;
use crate::learn::faults::{self, Fault};
use crate::learn::route::Route;
use crate::learn::verdict::Verdict;

pub fn contents(progress: &Progress) -> Html {
    let tasks: Vec<_> =
        faults::ALL.iter().map(|fault| (fault.id, fault.title, Route::Fault(fault).href())).collect();
    let lead = "Each comes as a complaint and a PDU. Find the field in which the trouble starts.";
    progress.contents("fault", "Find the fault", lead, &tasks)
}

#[derive(PartialEq, Properties)]
pub struct FaultProps {
    pub fault: &'static Fault,
    pub progress: Progress,
}

#[component]
pub fn FaultView(props: &FaultProps) -> Html {
    let fault = props.fault;
    let pdus =
        use_memo((), |()| [fault.broken, fault.repaired].map(|sample| Rc::<[u8]>::from(sample.bytes())));
    let [broken, repaired] = (*pdus).clone();
    let chosen = use_state_eq(|| 0);
    let verdict = use_state(|| None::<Verdict>);
    let show_repair = use_state_eq(|| false);
    let solved = matches!(*verdict, Some(Ok(())));

    let field = Pdu::new(&broken).fields().nth(*chosen);
    let judged = field.map(|field| fault.judge(field));
    let label = format!("Blame {}", field.map(|field| field.name()).unwrap_or_default());
    let (setter, progress) = (verdict.setter(), props.progress.clone());
    let blame = move |()| {
        if judged == Some(Ok(())) {
            progress.add("fault", fault.id);
        }
        setter.set(judged.clone());
    };
    let forget_verdict = verdict.setter();
    let on_choose = move |index| {
        chosen.set(index);
        // "Not yet" was about the field chosen before.
        if !solved {
            forget_verdict.set(None);
        }
    };
    let next = faults::ALL.iter().skip_while(|other| other.id != fault.id).nth(1);
    let repairing = *show_repair;
    html! {
        <section class="card lesson">
            <div class="card-head">
                <h2>{"Find the fault"}</h2>
                <a class="button" href={next.map_or(Route::Faults, Route::Fault).href()}>{ if next.is_some() { "Next fault" } else { "All faults" } }</a>
            </div>
            <div class="lesson-body">
                <div class="lesson-text stack">
                    <h3 class="learn-title">{ fault.title }</h3>
                    <blockquote>{ prose(fault.symptom) }</blockquote>
                    <p hidden={solved}>{"Choose the field in which the trouble starts."}</p>
                    <div class="row">
                        if solved {
                            <Button label="Show it repaired" pressed={repairing} onclick={move |()| show_repair.set(!repairing)} />
                        } else {
                            <Button {label} class="primary" onclick={blame} />
                        }
                    </div>
                    { feedback(verdict.as_ref(), fault.cause) }
                </div>
                <div class="lesson-exhibit">
                    <Bench bytes={if repairing { repaired } else { broken.clone() }} quiet={!solved} {on_choose} />
                </div>
            </div>
        </section>
    }
}
