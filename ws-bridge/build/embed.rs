//! Compresses the page's files and writes the table that `src/http/site.rs` includes.

use std::fmt::Write as _;
use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::io::Write as _;
use std::path::{Path, PathBuf};

use crate::Result;

pub fn write_table(site: Option<&Path>, out: &Path, debug: bool) -> Result<()> {
    let mut rows = String::new();
    if let Some(site) = site {
        if !site.join("index.html").is_file() {
            return Err(format!("{} holds no index.html; scripts/build-site makes it", site.display()).into());
        }
        for (index, file) in files_under(site)?.iter().enumerate() {
            let parts: Vec<_> = file.strip_prefix(site)?.iter().map(|part| part.to_string_lossy()).collect();
            let plain = fs::read(file)?;
            let mut hasher = DefaultHasher::new();
            hasher.write(&plain);
            // Weak, because it stands for all three encodings.
            let etag = format!("W/\"{:016x}\"", hasher.finish());

            write!(rows, "Asset {{ path: {:?}, etag: {etag:?}, ", parts.join("/"))?;
            for (field, bytes) in
                [("brotli", brotli(&plain, debug)?), ("gzip", gzip(&plain, debug)?), ("plain", plain)]
            {
                let copy = out.join(format!("{index}.{field}"));
                fs::write(&copy, bytes)?;
                write!(rows, "{field}: include_bytes!({copy:?}), ")?;
            }
            rows.push_str("},\n");
        }
    }
    Ok(fs::write(out.join("assets.rs"), format!("&[\n{rows}]\n"))?)
}

fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_name().to_string_lossy().starts_with('.') {
            continue;
        }
        let path = entry.path();
        if path.is_dir() {
            files.extend(files_under(&path)?);
        } else {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

fn brotli(mut plain: &[u8], quick: bool) -> Result<Vec<u8>> {
    let settings =
        brotli::enc::BrotliEncoderParams { quality: if quick { 1 } else { 11 }, ..Default::default() };
    let mut compressed = Vec::new();
    brotli::BrotliCompress(&mut plain, &mut compressed, &settings)?;
    Ok(compressed)
}

fn gzip(plain: &[u8], quick: bool) -> Result<Vec<u8>> {
    let level = if quick { flate2::Compression::fast() } else { flate2::Compression::best() };
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), level);
    encoder.write_all(plain)?;
    Ok(encoder.finish()?)
}
