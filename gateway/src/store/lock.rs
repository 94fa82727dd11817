//! Keeps a second gateway off the database, by whatever name it comes.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, ErrorCode};

use super::{private_file, with_suffix};
use crate::Failure;

pub const SUFFIX: &str = "-lock";

/// Whether a gateway has this database open.
pub fn is_in_use(database: &Path) -> bool {
    lock_paths(database).is_ok_and(|paths| paths.iter().any(|path| is_locked(path)))
}

pub fn is_locked(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

/// One beside the real file. If the name is a symbolic link, one beside that too: older gateways lock only there.
fn lock_paths(database: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = vec![with_suffix(&database.canonicalize()?, SUFFIX)];
    if database.is_symlink() {
        paths.push(with_suffix(database, SUFFIX));
    }
    Ok(paths)
}

/// The database must exist, or a link to it could not be followed.
pub fn lock_names(database: &Path) -> Result<Vec<File>, Failure> {
    let (mut locks, mut locked) = (Vec::new(), Vec::new());
    for path in lock_paths(database)? {
        let (file, real) = (private_file(&path)?, path.canonicalize()?);
        // The lock file may have been linked along with the database.
        if !locked.contains(&real) {
            locks.push(lock(file)?);
            locked.push(real);
        }
    }
    Ok(locks)
}

fn lock(file: File) -> Result<File, Failure> {
    // `status` takes the lock for a moment, and a gateway that was just killed may still hold it.
    for _ in 0..40 {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(50)),
            Err(TryLockError::Error(error)) => return Err(error.into()),
        }
    }
    Err("another gateway is running on it".into())
}

/// A hard link does not lead to the file's other names, or to their lock files. But in WAL mode every connection holds
/// a shared lock on the file itself, so an exclusive one shows that there is no other. A running `backup` is such a
/// connection too, which is why a file with one name is spared this.
pub fn exclude_hard_links(database: &Path, db: &Connection) -> Result<(), Failure> {
    if !has_hard_links(database)? {
        return Ok(());
    }
    // The first read opens the log in the shared mode, without which the exclusive one could not be left.
    let alone = db.execute_batch(
        "SELECT count(*) FROM sqlite_schema; PRAGMA locking_mode = EXCLUSIVE; BEGIN IMMEDIATE; COMMIT;
         PRAGMA locking_mode = NORMAL; BEGIN IMMEDIATE; COMMIT;",
    );
    alone.map_err(|error| match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy) => {
            "it has a hard link and is open in another program, which may be another gateway".into()
        }
        _ => error.into(),
    })
}

#[cfg(unix)]
fn has_hard_links(file: &Path) -> std::io::Result<bool> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&file.metadata()?) > 1)
}

#[cfg(not(unix))]
fn has_hard_links(_: &Path) -> std::io::Result<bool> {
    Ok(false)
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;
    use crate::store::Store;

    fn names() -> (tempfile::TempDir, PathBuf, PathBuf) {
        let folder = tempfile::TempDir::new().unwrap();
        let (real, link) = (folder.path().join("real.db"), folder.path().join("link.db"));
        (folder, real, link)
    }

    #[track_caller]
    fn assert_refused(path: &Path) {
        let failure = Store::open(path).err().expect("a second gateway has opened it").to_string();
        assert!(failure.contains("another gateway"), "{failure}");
    }

    #[test]
    fn a_symbolic_link_shares_the_lock_even_before_the_database_exists() {
        for starts_by_link in [false, true] {
            let (_folder, real, link) = names();
            symlink(&real, &link).unwrap();
            let (first, second) = if starts_by_link { (&link, &real) } else { (&real, &link) };
            let running = Store::open(first).unwrap();
            assert!(is_in_use(second));
            assert_refused(second);
            drop(running);
            assert!(!is_in_use(second));
        }
    }

    #[test]
    fn an_older_gateway_that_locks_beside_the_link_is_respected() {
        let (_folder, real, link) = names();
        symlink(&real, &link).unwrap();
        let _older = lock(private_file(&with_suffix(&link, "-lock")).unwrap()).unwrap();
        assert_refused(&link);
    }

    #[test]
    fn a_database_with_a_hard_link_opens_only_once_and_can_still_be_read() {
        let (_folder, real, link) = names();
        drop(Store::open(&real).unwrap());
        std::fs::hard_link(&real, &link).unwrap();
        let _running = Store::open(&real).unwrap();
        Store::inspect(&real).unwrap();
        assert_refused(&link);
    }
}
