//! Tells `status` that a write has failed. Nothing can be written down then, so the sign is a lock on an empty file.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::lock::is_locked;
use super::{private_file, with_suffix};

pub const SUFFIX: &str = "-alarm";

pub struct Alarm(File);

impl Alarm {
    pub fn new(database: &Path) -> io::Result<Self> {
        private_file(&path(database)?).map(Self)
    }

    /// It is called after each failed write, which makes up for a call that meets the short lock of `status`.
    pub fn raise(&self) {
        let _ = self.0.try_lock();
    }

    pub fn clear(&self) {
        let _ = self.0.unlock();
    }
}

pub fn has_write_failed(database: &Path) -> bool {
    path(database).is_ok_and(|path| is_locked(&path))
}

fn path(database: &Path) -> io::Result<PathBuf> {
    Ok(with_suffix(&database.canonicalize()?, SUFFIX))
}
