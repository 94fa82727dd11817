//! Builds the page from source, as `cargo install` needs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::Result;

const SOURCES: [&str; 6] =
    ["codec/src", "workbench/src", "web-ui", "docs", "Cargo.lock", "scripts/build-site"];

/// Cargo sets these for the native build. They would break or misdirect a build for WebAssembly.
const NATIVE_SETTINGS: [&str; 5] = [
    "CARGO_ENCODED_RUSTFLAGS",
    "RUSTFLAGS",
    "RUSTC_WORKSPACE_WRAPPER",
    "CARGO_BUILD_TARGET",
    "CARGO_BUILD_BUILD_DIR",
];

pub fn workspace() -> Result<PathBuf> {
    let package = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    Ok(package.parent().ok_or("ws-bridge must be built inside its workspace")?.to_owned())
}

/// Returns the folder that holds the built page.
pub fn build(out: &Path, debug: bool) -> Result<PathBuf> {
    let root = workspace()?;
    for source in SOURCES {
        println!("cargo::rerun-if-changed={}", root.join(source).display());
    }
    println!("cargo::rerun-if-env-changed=PATH");
    require_tools(&root)?;

    let site = out.join("site");
    let mut command = Command::new("bash");
    command.arg(root.join("scripts/build-site")).arg(&site).args(debug.then_some("--debug"));
    command.current_dir(&root).env("CARGO_TARGET_DIR", target_folder(out, &root)?).stdout(std::io::stderr());
    for name in NATIVE_SETTINGS {
        command.env_remove(name);
    }
    let status =
        command.status().map_err(|error| format!("cannot run bash, which builds the page: {error}"))?;
    if !status.success() {
        return Err("scripts/build-site could not build the page; its output is above".into());
    }
    Ok(site)
}

/// Never the outer build's own, which is locked. Where the user keeps builds, this one is kept too.
fn target_folder(out: &Path, root: &Path) -> Result<PathBuf> {
    let kept = env::var_os("CARGO_TARGET_DIR").map(PathBuf::from).filter(|folder| folder.is_absolute());
    let folder = kept.as_deref().unwrap_or(out).join("embedded-page");
    // Cargo takes the files of its git checkouts for unchanging, and would reuse another revision's build.
    let (stamp, sources) = (folder.join("built-from"), root.as_os_str().as_encoded_bytes());
    if folder.exists() && fs::read(&stamp).ok().as_deref() != Some(sources) {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    fs::write(stamp, sources)?;
    Ok(folder)
}

/// Names every missing tool at once, so that one round of installing is enough.
fn require_tools(root: &Path) -> Result<()> {
    let bindgen = locked_version(root, "wasm-bindgen")?;
    let mut commands = Vec::new();
    if !has_wasm_target() {
        commands.push("rustup target add wasm32-unknown-unknown".to_owned());
    }
    let installed = output_of("wasm-bindgen", &["--version"]).unwrap_or_default();
    if !installed.split_whitespace().any(|word| word == bindgen) {
        commands.push(format!("cargo install wasm-bindgen-cli@{bindgen}"));
    }
    if commands.is_empty() {
        return Ok(());
    }
    let commands = commands.join("\n    ");
    Err(format!("a tool that builds ws-bridge's page is missing. Run this, then try again:\n    {commands}")
        .into())
}

fn has_wasm_target() -> bool {
    let rustc = env::var("RUSTC").unwrap_or_else(|_| "rustc".to_owned());
    output_of(&rustc, &["--print", "target-libdir", "--target", "wasm32-unknown-unknown"])
        .is_some_and(|folder| Path::new(folder.trim()).is_dir())
}

fn locked_version(root: &Path, package: &str) -> Result<String> {
    let lock = fs::read_to_string(root.join("Cargo.lock"))?;
    let name = format!("name = \"{package}\"");
    let line = lock.lines().skip_while(|line| *line != name).nth(1);
    let version = line.and_then(|line| line.split('"').nth(1));
    Ok(version.ok_or_else(|| format!("Cargo.lock does not list {package}"))?.to_owned())
}

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into_owned())
}
