#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod lab;
mod limits;
mod operations;
mod routing;
mod steering;
mod versions;
