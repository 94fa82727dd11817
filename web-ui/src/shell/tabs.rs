use crate::kit::link::Link;
use crate::kit::{Shown, browser, words};
use web_sys::HtmlElement;
use yew::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    Compose,
    Decode,
    Learn,
}

impl Tab {
    const ALL: [Self; 3] = [Self::Compose, Self::Decode, Self::Learn];

    pub fn of(link: &Link) -> Self {
        match link {
            Link::Compose | Link::Pdu(_) | Link::Draft(_) | Link::Work(_) => Self::Compose,
            Link::Decode => Self::Decode,
            Link::Learn(_) => Self::Learn,
        }
    }

    fn word(self) -> words::Word {
        match self {
            Self::Compose => words::COMPOSE,
            Self::Decode => words::DECODE,
            Self::Learn => words::LEARN,
        }
    }

    fn name(self) -> &'static str {
        self.word().name
    }

    pub fn id(self) -> String {
        ["tab-", self.name()].concat()
    }

    fn panel_id(self) -> String {
        ["panel-", self.name()].concat()
    }

    fn after_key(self, key: &str) -> Option<Self> {
        let count = Self::ALL.len();
        let index = match key {
            "ArrowRight" => self as usize + 1,
            "ArrowLeft" => self as usize + count - 1,
            "Home" => 0,
            "End" => count - 1,
            _ => return None,
        };
        Self::ALL.get(index % count).copied()
    }
}

pub fn tab_list(current: Tab, on_choose: &Callback<Tab>) -> Html {
    gloo::utils::document().set_title(&[current.name(), " · SMPP Workbench"].concat());

    let choose = on_choose.clone();
    let onkeydown = move |event: KeyboardEvent| {
        // Alt with an arrow is the browser's Back and Forward.
        if let Some(tab) = current.after_key(&event.key()).filter(|_| !event.alt_key()) {
            event.prevent_default();
            choose.emit(tab);
            browser::focus(&tab.id());
        }
    };
    let button = |tab: Tab| {
        let on_choose = on_choose.clone();
        let onclick = move |event: MouseEvent| {
            // Whoever points at Learn wants the arrow keys for its fields, and not for the tabs.
            if tab == Tab::Learn && event.detail() > 0 {
                let _ = event.target_unchecked_into::<HtmlElement>().blur();
            }
            if tab != current {
                on_choose.emit(tab);
            }
        };
        html! {
            <button
                role="tab"
                id={tab.id()}
                aria-description={tab.word().meaning}
                aria-controls={tab.panel_id()}
                aria-selected={if tab == current { "true" } else { "false" }}
                tabindex={if tab == current { "0" } else { "-1" }}
                {onclick}
            >
                {tab.name()}
            </button>
        }
    };
    html! { <div class="tabs" role="tablist" {onkeydown}>{for Tab::ALL.map(button)}</div> }
}

#[derive(Properties, PartialEq)]
pub struct TabPanelProps {
    pub tab: Tab,
    pub current: Tab,
    pub children: Html,
}

/// Mounts its children on the first visit and keeps them, so that a tab is found as it was left.
#[component]
pub fn TabPanel(props: &TabPanelProps) -> Html {
    let shown = props.tab == props.current;
    // The other tabs open PDUs in the composer, so it listens from the start.
    let mounted = use_mut_ref(|| props.tab == Tab::Compose);
    *mounted.borrow_mut() |= shown;
    html! {
        <div class="tab-panel" role="tabpanel" id={props.tab.panel_id()} aria-labelledby={props.tab.id()} hidden={!shown}>
            if *mounted.borrow() {
                <ContextProvider<Shown> context={Shown(shown)}>{props.children.clone()}</ContextProvider<Shown>>
            }
        </div>
    }
}
