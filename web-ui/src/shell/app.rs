use std::rc::Rc;

use crate::kit::link::{self, Link};
use crate::kit::{Button, Notice, OpenInComposer, storage, words};
use yew::prelude::*;

use super::help::Help;
use super::presenter::PresenterSwitch;
use super::settings::SettingsProvider;
use super::tabs::{Tab, TabPanel, tab_list};
use super::tooltip::Tooltip;
use crate::compose::{ComposeTab, ToOpen};
use crate::connection::{ConnectionPanel, ConnectionProvider, HeaderControls};
use crate::decode::DecodeTab;
use crate::learn::LearnTab;

#[component]
pub fn App() -> Html {
    html! { <SettingsProvider><ConnectionProvider><Page /></ConnectionProvider></SettingsProvider> }
}

#[component]
fn Page() -> Html {
    let link = link::use_link();
    let current = link.as_ref().map_or(Tab::Compose, Tab::of);

    // The Learn tab opens where it was left.
    let learn_path = use_mut_ref(String::new);
    if let Ok(Link::Learn(path)) = &link {
        learn_path.replace(path.clone());
    }
    let path: AttrValue = learn_path.borrow().clone().into();
    let on_choose = move |tab| {
        link::go(&match tab {
            Tab::Compose => Link::Compose,
            Tab::Decode => Link::Decode,
            Tab::Learn => Link::Learn(learn_path.borrow().clone()),
        });
    };

    let is_first_visit = *use_memo((), |()| storage::is_empty());
    let to_open = use_state(|| None);
    let open_in_composer = use_callback(to_open.setter(), |what, to_open| {
        link::go(&Link::Compose);
        // The button that was pressed is about to be hidden, and the focus would be lost with it.
        crate::kit::browser::focus(&Tab::Compose.id());
        to_open.set(Some(ToOpen(Rc::new(what))));
    });

    html! {
        <ContextProvider<OpenInComposer> context={OpenInComposer(open_in_composer)}>
            <header class="masthead">
                <h1>{"SMPP Workbench"}</h1>
                {tab_list(current, &on_choose.into())}
                <div class="help-links">
                    <Help />
                    // Learn has this link in its own bar.
                    <a href={link::learn("ref")} class={(current == Tab::Learn).then_some("spare")} aria-description={words::REFERENCE.meaning}>
                        {words::REFERENCE.name}
                    </a>
                </div>
                <div class="row">
                    <HeaderControls />
                </div>
            </header>
            <main>
                <p class="purpose" hidden={!is_first_visit || current != Tab::Compose}>{words::PURPOSE}</p>
                if let Err(error) = link {
                    <Notice kind="error">
                        <p>{error.to_string()}</p>
                        <Button label="Dismiss" onclick={|()| link::replace(&Link::Compose)} />
                    </Notice>
                }
                <ConnectionPanel />
                <TabPanel tab={Tab::Compose} {current}>
                    <crate::kit::UnappliedScope><ComposeTab to_open={(*to_open).clone()} /></crate::kit::UnappliedScope>
                </TabPanel>
                <TabPanel tab={Tab::Decode} {current}>
                    <DecodeTab />
                </TabPanel>
                <TabPanel tab={Tab::Learn} {current}><LearnTab {path} /></TabPanel>
            </main>
            <footer class="row muted small">
                {concat!("SMPP Workbench ", env!("CARGO_PKG_VERSION"))}
                <PresenterSwitch />
            </footer>
            <Tooltip />
        </ContextProvider<OpenInComposer>>
    }
}
