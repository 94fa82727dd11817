//! What stands around the tabs: the header, routing and presenter mode.

mod app;
mod learn;
mod presenter;
mod tabs;

pub use app::App;
