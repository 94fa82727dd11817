//! The Learn tab. It is a wasm module of its own, so that it costs the first load nothing.
//!
//! `view` and `bench` draw; the other modules hold the data and the logic, and are tested natively.

mod bench;
mod faults;
mod lab;
mod lessons;
mod reference;
mod route;
mod sample;
mod verdict;
mod view;

fn main() {
    web_ui_kit::browser::report_panics();
    if let Some(root) = gloo::utils::document().get_element_by_id("learn-root") {
        yew::Renderer::<view::App>::with_root(root).render();
    }
}
