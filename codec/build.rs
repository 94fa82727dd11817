//! Lists the built-in provider profiles, so that adding a provider is adding one file.

use std::path::PathBuf;
use std::{env, fs, io};

const FOLDER: &str = "src/profile/providers";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut names = Vec::new();
    for entry in fs::read_dir(FOLDER)? {
        let file = entry?.file_name();
        names.extend(file.to_string_lossy().strip_suffix(".json").map(str::to_owned));
    }
    // Menus list them in this order, and the first is the default.
    names.sort_by_key(|name| (!name.starts_with("generic"), name.clone()));
    let include =
        |name| format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{FOLDER}/{name}.json\")),");
    let list: String = names.iter().map(include).collect();
    let out = env::var_os("OUT_DIR").map(PathBuf::from).ok_or(io::ErrorKind::NotFound)?;
    fs::write(out.join("providers.rs"), format!("&[{list}]"))
}
