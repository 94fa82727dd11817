//! `backup`: one consistent copy of the database, made beside a running gateway or without one.

use std::fs::File;
use std::path::Path;

use rusqlite::{Connection, OpenFlags};

use crate::Failure;
use crate::store::{APPLICATION_ID, OWN_SUFFIXES, with_suffix};

/// The original goes on giving out ids. A gateway that starts from the copy skips this many, or a client would
/// take a new message's receipt for that of an old one.
const SKIPPED_IDS: i64 = 10_000_000;

pub fn backup(database: &Path, file: &Path) -> Result<String, Failure> {
    copy(database, file)
        .map_err(|error| format!("cannot back up {} to {}: {error}", database.display(), file.display()))?;
    Ok(format!("Backed up {} to {}.\n", database.display(), file.display()))
}

fn copy(database: &Path, file: &Path) -> Result<(), Failure> {
    if !database.exists() {
        return Err("the database does not exist, so the gateway has not run yet".into());
    }
    if is_own_file(database, file) {
        return Err("the database uses that name for a file of its own; name another".into());
    }
    // SQLite would apply a log that an earlier database of this name has left.
    for taken in ["", "-wal", "-journal"].map(|suffix| with_suffix(file, suffix)) {
        if taken.symlink_metadata().is_ok() {
            return Err(format!("{} exists already; name a new file", taken.display()).into());
        }
    }
    // Any format will do, so that a database can be saved before a new release migrates it.
    let original = Connection::open_with_flags(database, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    if original.query_row("PRAGMA application_id", [], |row| row.get::<_, i64>(0))?
        != i64::from(APPLICATION_ID)
    {
        return Err("the database belongs to another program".into());
    }

    let file = std::path::absolute(file)?;
    let folder = file.parent().filter(|folder| folder.is_dir()).ok_or("its folder does not exist")?;
    // Only its owner can read it from the start, and it is deleted on any failure.
    let partial = tempfile::Builder::new().prefix("backup-").suffix(".partial").tempfile_in(folder)?;
    // This reads one snapshot. SQLite's backup interface starts again whenever the gateway writes between its steps.
    original.execute("VACUUM INTO ?", [partial.path().to_str().ok_or("its path is not UTF-8")?])?;
    drop(original);
    let sql = "UPDATE sqlite_sequence SET seq = seq + ? WHERE name = 'messages'";
    Connection::open(partial.path())?.execute(sql, [SKIPPED_IDS])?;

    partial.as_file().sync_all()?;
    partial.persist_noclobber(&file).map_err(|failure| failure.error)?;
    if cfg!(unix) {
        // The name must outlast a power cut too.
        File::open(folder)?.sync_all()?;
    }
    Ok(())
}

/// Such a file need not exist now. SQLite would later delete the copy, or take it for its log.
fn is_own_file(database: &Path, file: &Path) -> bool {
    // Some file systems ignore case.
    let place = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some((path.parent()?.canonicalize().ok()?, path.file_name()?.to_ascii_lowercase()))
    };
    let Some(wanted) = place(file) else { return false };
    let mut names = database.canonicalize().into_iter().chain([database.to_owned()]);
    names.any(|name| {
        OWN_SUFFIXES.iter().any(|suffix| place(&with_suffix(&name, suffix)).as_ref() == Some(&wanted))
    })
}
