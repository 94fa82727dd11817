//! The Learn tab's screens.

mod exhibit;
mod fault;
mod kept;
mod layout;
mod lesson;
mod live;
mod parts;
mod progress;
mod prose;
mod reference;
mod scene;
mod septets;
mod tables;

use std::rc::Rc;

use crate::kit::link::{self, Link};
use crate::kit::{CopyButton, Notice, Settings, Shown, use_shown};
use yew::prelude::*;

use self::kept::KeptWork;
use crate::learn::route::Route;

/// Each screen that the bar names, with the first word of its paths.
const SCREENS: [(&str, &str); 5] =
    [("Lessons", ""), ("Faults", "fault"), ("Layouts", "layout"), ("Live", "live"), ("Reference", "ref")];

#[derive(Properties, PartialEq)]
pub struct LearnTabProps {
    /// The place on show, as in [`Link::Learn`].
    pub path: AttrValue,
}

#[component]
pub fn LearnTab(LearnTabProps { path }: &LearnTabProps) -> Html {
    let shown = use_shown();
    let route = Route::parse(path);
    let progress = progress::use_progress();
    let standard = use_memo((), |()| Settings::default());
    let live = use_memo((), |()| live::new_player());
    let kept = (*use_memo((), |()| KeptWork::default())).clone();

    // Layouts opens at the command that it was left at.
    let last_layout = use_mut_ref(|| "layout".to_owned());
    if let Some(layout @ Route::Layout(_)) = &route {
        last_layout.replace(layout.path());
    }

    // Looking something up leaves the screen behind it as it was, half-done task and all.
    let look_up = route.clone().filter(Route::is_in_reference);
    let last_screen = use_mut_ref(|| Some(Route::Lessons));
    if look_up.is_none() {
        last_screen.replace(route.clone());
    }
    use_effect_with(path.split('?').next().map(String::from), |_| {
        gloo::utils::window().scroll_to_with_x_and_y(0.0, 0.0)
    });

    let screen = match last_screen.borrow().clone() {
        Some(Route::Lessons) => lesson::contents(&progress),
        Some(Route::Lesson(lesson, step)) => html! { <lesson::LessonView {lesson} {step} {progress} /> },
        Some(Route::Faults) => fault::contents(&progress),
        Some(Route::Fault(fault)) => html! { <fault::FaultView key={fault.id} {fault} {progress} /> },
        Some(Route::Layout(command)) => html! { <layout::LayoutView {command} /> },
        Some(Route::Live) => html! { <live::LiveView player={(*live).clone()} /> },
        _ => html! {
            <Notice kind="error">
                <p>{"This link is damaged, or was made by a newer release, so nothing was opened. Choose a place above."}</p>
            </Notice>
        },
    };
    let current =
        route.map(|_| path.split(['/', '?']).next().filter(|word| *word != "lesson").unwrap_or_default());
    let tab = |(name, word): (&'static str, &str)| {
        let href = if word == "layout" { link::learn(&last_layout.borrow()) } else { link::learn(word) };
        html! { <a class="chip" {href} aria-current={(current == Some(word)).then_some("page")}>{ name }</a> }
    };
    let here = Link::Learn(path.to_string());
    let page = html! {
        <div class="learn">
            <div class="row">
                <nav class="row" aria-label="Parts of the course">{ for SCREENS.map(tab) }</nav>
                <span class="push"><CopyButton label="Copy this page's link" class="quiet small" text={move |()| here.url()} /></span>
            </div>
            <div hidden={look_up.is_some()}>
                <ContextProvider<Shown> context={Shown(shown && look_up.is_none())}>
                    <ContextProvider<KeptWork> context={kept}>{ screen }</ContextProvider<KeptWork>>
                </ContextProvider<Shown>>
            </div>
            if let Some(route) = look_up { { reference::view(&route) } }
        </div>
    };
    // The lessons teach the standard, so the profile chosen in Compose must not change their findings.
    html! { <ContextProvider<Rc<Settings>> context={standard}>{ page }</ContextProvider<Rc<Settings>>> }
}
