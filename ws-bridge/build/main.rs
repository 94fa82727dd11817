//! Finds or builds the page, and embeds it in the binary.

mod embed;
mod page;

use std::env;
use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    println!("cargo::rerun-if-env-changed=SMPP_WORKBENCH_SITE");
    println!("cargo::rerun-if-env-changed=SMPP_WORKBENCH_CHECKOUT");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let debug = env::var("PROFILE")? == "debug";

    let site = if let Some(site) = env::var_os("SMPP_WORKBENCH_SITE") {
        let site = page::workspace()?.join(site);
        println!("cargo::rerun-if-changed={}", site.display());
        Some(site)
    } else if debug && env::var_os("SMPP_WORKBENCH_CHECKOUT").is_some() {
        None
    } else {
        Some(page::build(&out, debug)?)
    };
    embed::write_table(site.as_deref(), &out, debug)
}
