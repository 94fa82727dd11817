//! The page's main module: the shell, the Compose and Decode tabs, and the connection.

mod compose;
mod connection;
mod decode;
mod shell;

fn main() {
    web_ui_kit::browser::report_panics();
    if let Some(root) = gloo::utils::document().get_element_by_id("page") {
        yew::Renderer::<shell::App>::with_root(root).render();
    }
}
