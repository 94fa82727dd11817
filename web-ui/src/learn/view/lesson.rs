//! The list of lessons, and one step of one.

use crate::kit::{Button, Disclosure, TextField};
use smpp_workbench::pdu::Pdu;
use yew::prelude::*;

use super::exhibit::{self, Work};
use super::kept::{KeptWork, use_kept_work};
use super::progress::Progress;
use super::prose::{feedback, prose};
use crate::learn::lessons::{self, Check, Lesson, Task};
use crate::learn::route::Route;
use crate::learn::verdict::Verdict;

pub fn contents(progress: &Progress) -> Html {
    let tasks: Vec<_> = lessons::ALL
        .iter()
        .map(|lesson| (lesson.id, lesson.title, Route::Lesson(lesson, 0).href()))
        .collect();
    let lead =
        "Each lesson takes about four minutes and ends in a task. No account is needed, and no SMS is sent.";
    progress.contents("lesson", "SMPP in an hour", lead, &tasks)
}

#[derive(PartialEq, Properties)]
pub struct LessonProps {
    pub lesson: &'static Lesson,
    pub step: usize,
    pub progress: Progress,
}

#[component]
pub fn LessonView(props: &LessonProps) -> Html {
    let LessonProps { lesson, step, .. } = *props;
    let restarts = use_state(|| 0);
    let kept = use_context::<KeptWork>().unwrap_or_default();
    let task = lesson.steps.len();
    let number = lessons::ALL.iter().position(|other| *other == lesson).unwrap_or(0) + 1;
    let (next, next_label) = match lessons::after(lesson) {
        _ if step < task => (Route::Lesson(lesson, step + 1), "Next"),
        Some(following) => (Route::Lesson(following, 0), "Next lesson"),
        None => (Route::Faults, "Find the faults"),
    };
    let chip = |index: usize| {
        let label = match index {
            _ if index < task => (index + 1).to_string(),
            _ if props.progress.has("lesson", lesson.id) => "Task ✓".into(),
            _ => "Task".into(),
        };
        html! { <a class="chip" href={Route::Lesson(lesson, index).href()} aria-current={(index == step).then_some("step")}>{ label }</a> }
    };
    let key = format!("{}/{step}/{}", lesson.id, *restarts);
    let restart = move |()| {
        kept.forget(&Route::Lesson(lesson, step));
        restarts.set(*restarts + 1);
    };
    html! {
        <section class="card lesson">
            <div class="card-head">
                <h2>{ format!("{number}. {}", lesson.title) }</h2>
                <Button label="Start again" class="quiet small" onclick={restart} />
                <nav class="row" aria-label="Steps">{ for (0..=task).map(chip) }</nav>
                <a class="button" href={next.href()}>{ next_label }</a>
            </div>
            { for [html! { <StepView {key} {lesson} {step} progress={props.progress.clone()} /> }] }
        </section>
    }
}

#[component]
fn StepView(props: &LessonProps) -> Html {
    let lesson = props.lesson;
    let (step, task) = (lesson.steps.get(props.step), &lesson.task);
    let exhibit = step.map_or(task.exhibit, |step| step.exhibit);
    let start = || Work::start(exhibit);
    let (work, set_work) = use_kept_work(&Route::Lesson(lesson, props.step), &start);
    let answer = use_state(String::new);
    let verdict = use_state(|| None::<Verdict>);

    let check = {
        let (work, answer, verdict, progress) =
            (work.clone(), answer.clone(), verdict.setter(), props.progress.clone());
        Callback::from(move |()| {
            let judged = judge(task, &work, answer.trim());
            if judged.is_ok() {
                progress.add("lesson", lesson.id);
            }
            verdict.set(Some(judged));
        })
    };
    let on_change = {
        let (answer, verdict) = (answer.clone(), verdict.clone());
        Callback::from(move |changed: Work| {
            // A scene moves on by itself, so its verdict stays for as long as it is true.
            let holds = |old: &Verdict| {
                matches!(changed, Work::Scene(_)) && *old == judge(task, &changed, answer.trim())
            };
            if verdict.as_ref().is_some_and(|old| !holds(old)) {
                verdict.set(None);
            }
            set_work.emit(changed);
        })
    };
    let on_answer = {
        let (answer, verdict) = (answer.setter(), verdict.setter());
        move |typed| {
            answer.set(typed);
            verdict.set(None);
        }
    };
    html! {
        <div class="lesson-body">
            <div class="lesson-text stack">
                if let Some(step) = step {
                    <h3 class="learn-title">{ step.heading }</h3>
                    { for step.paragraphs.iter().map(|text| html! { <p>{ prose(text) }</p> }) }
                } else {
                    <h3 class="learn-title">{"Your turn"}</h3>
                    <p>{ prose(task.question) }</p>
                    <form class="row lesson-answer" onsubmit={check.reform(|event: SubmitEvent| event.prevent_default())}>
                        if let Check::Answer { label, .. } = task.check {
                            <TextField {label} value={(*answer).clone()} on_input={on_answer} />
                        }
                        <Button label="Check" class="primary" onclick={check} />
                    </form>
                    { feedback(verdict.as_ref(), task.moral) }
                    <Disclosure label="Hint"><p>{ prose(task.hint) }</p></Disclosure>
                }
            </div>
            <div class="lesson-exhibit">{ exhibit::show(exhibit, work, step.is_none(), on_change) }</div>
        </div>
    }
}

fn judge(task: &Task, work: &Work, answer: &str) -> Verdict {
    match (&task.check, work) {
        (_, Work::Pdu(bytes)) => task.judge_pdu(Pdu::new(bytes)),
        (Check::Text { check, .. }, Work::Text(text)) => check(text),
        (Check::Scene { check, .. }, Work::Scene(player)) => check(&player.borrow().lab),
        (Check::Answer { .. }, _) if answer.is_empty() => Err("Type your answer first.".into()),
        (Check::Answer { check, .. }, Work::Scene(player)) => check(&player.borrow().lab, answer),
        _ => Err(lessons::MISMATCH.into()),
    }
}
