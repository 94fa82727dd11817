//! Prints the manual for Help: one JSON object with the HTML of each Markdown file in a folder, by the file's name.
//!
//! In one file the pages compress better, and a browser needs no Markdown parser.

mod render;

use std::collections::BTreeMap;
use std::error::Error;
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = env::args_os().nth(1).ok_or("usage: web-ui-manual FOLDER >manual.json")?;
    let mut pages = BTreeMap::new();
    for file in fs::read_dir(folder)? {
        let file = file?;
        let name = file.file_name().to_string_lossy().into_owned();
        if name.ends_with(".md") {
            pages.insert(name, render::render(&fs::read_to_string(file.path())?));
        }
    }
    Ok(serde_json::to_writer(io::stdout().lock(), &pages)?)
}
