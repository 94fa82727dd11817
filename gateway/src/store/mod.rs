//! The SQLite database: opening it, its migrations, and shorthands for statements.

mod alarm;
mod ids;
mod judgements;
mod lock;
mod message;
mod provider;
mod renames;

use std::fs::{File, OpenOptions};
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::functions::FunctionFlags;
use rusqlite::{Connection, OpenFlags, OptionalExtension, Params, Row};
use smpp_workbench::pdu::Pdu;

pub use alarm::has_write_failed;
pub use ids::client_id;
pub use lock::is_in_use;
pub(crate) use message::select_messages;
pub use message::{Message, Stage, phone_key};
pub use provider::ProviderHabits;
pub use renames::Rename;

use self::alarm::Alarm;
use crate::Failure;

pub type Result<T, E = rusqlite::Error> = std::result::Result<T, E>;

/// Append to this list; never edit an entry. `user_version` counts those that have run.
const MIGRATIONS: [&str; 6] = [
    include_str!("001.sql"),
    include_str!("002.sql"),
    include_str!("003.sql"),
    include_str!("004.sql"),
    include_str!("005.sql"),
    include_str!("006.sql"),
];
/// "SMPP", so that another program's database is not taken for ours.
pub const APPLICATION_ID: u32 = 0x534D_5050;
/// What SQLite and the gateway add to the database's name, for the files that they keep beside it.
pub const OWN_SUFFIXES: [&str; 5] = ["-journal", "-wal", "-shm", lock::SUFFIX, alarm::SUFFIX];

pub struct Store {
    db: Connection,
    /// Held while the gateway runs.
    _locks: Vec<File>,
    alarm: Option<Alarm>,
}

impl Store {
    /// Opens the database for the one gateway that may write to it, creating or migrating it.
    pub fn open(path: &Path) -> Result<Self, Failure> {
        let open = || -> Result<Self, Failure> {
            // It holds message texts. SQLite gives its other files the same permissions.
            private_file(path)?;
            let locks = lock::lock_names(path)?;
            // A disk too full for the alarm's file must not keep the gateway from starting.
            let store = Self { db: Connection::open(path)?, _locks: locks, alarm: Alarm::new(path).ok() };
            // Refuses another program's database before the pragmas change it.
            store.version()?;
            store.db.execute_batch(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
                 PRAGMA cache_size = -8192; PRAGMA wal_autocheckpoint = 4096;
                 PRAGMA journal_size_limit = 33554432;",
            )?;
            lock::exclude_hard_links(path, &store.db)?;
            store.prepare_for_writing()
        };
        open().map_err(|error| unusable(path, &error))
    }

    #[cfg(test)]
    pub fn in_memory() -> Result<Self, Failure> {
        Self { db: Connection::open_in_memory()?, _locks: Vec::new(), alarm: None }.prepare_for_writing()
    }

    fn prepare_for_writing(self) -> Result<Self, Failure> {
        self.db.set_prepared_statement_cache_capacity(128);
        // Otherwise a statement with `LIMIT ?` is compiled anew for each value.
        self.db.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_QPSG, true)?;
        self.db.create_scalar_function("phone_key", 1, FunctionFlags::SQLITE_UTF8, |call| {
            Ok(phone_key(Pdu::new(&call.get::<Vec<u8>>(0)?)))
        })?;
        for (done, migration) in MIGRATIONS.iter().enumerate().skip(self.version()?) {
            let marks =
                format!("PRAGMA user_version = {}; PRAGMA application_id = {APPLICATION_ID};", done + 1);
            self.db.execute_batch(&format!("BEGIN; {migration} {marks} COMMIT;"))?;
        }
        Ok(self)
    }

    /// Opens one consistent view of the database, beside a running gateway or without one.
    pub fn inspect(path: &Path) -> Result<Self, Failure> {
        let store = Self::inspect_any_format(path)?;
        if store.version()? < MIGRATIONS.len() {
            return Err(unusable(
                path,
                &"it is in an older format; run the gateway once to migrate it".into(),
            ));
        }
        Ok(store)
    }

    /// Like [`inspect`](Self::inspect), for queries that every earlier format can answer too.
    pub fn inspect_any_format(path: &Path) -> Result<Self, Failure> {
        let open = || -> Result<Self, Failure> {
            if !path.exists() {
                return Err("it does not exist, so the gateway has not run yet".into());
            }
            let store = Self {
                db: Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?,
                _locks: Vec::new(),
                alarm: None,
            };
            store.begin()?;
            store.version()?;
            Ok(store)
        };
        open().map_err(|error| unusable(path, &error))
    }

    fn version(&self) -> Result<usize, Failure> {
        let number = |sql| self.db.query_row(sql, [], |row| row.get::<_, i64>(0));
        let is_empty = number("SELECT count(*) FROM sqlite_schema")? == 0;
        let version = number("PRAGMA user_version")?;
        if !is_empty && number("PRAGMA application_id")? != i64::from(APPLICATION_ID) {
            return Err("it belongs to another program".into());
        }
        usize::try_from(version).ok().filter(|&version| version <= MIGRATIONS.len()).ok_or_else(|| {
            format!(
                "it has format {version}, and this version reads up to {}; use a newer gateway",
                MIGRATIONS.len()
            )
            .into()
        })
    }

    pub fn begin(&self) -> Result<()> {
        self.run("BEGIN", []).map(drop)
    }

    pub fn commit(&self) -> Result<()> {
        self.run("COMMIT", []).map(drop)
    }

    /// Undoes a failed transaction, and tries to free the log's space for the next one.
    pub fn abandon(&self) {
        // SQLite has often rolled back already, and on a full disk the checkpoint may fail too.
        let _ = self.db.execute_batch("ROLLBACK");
        let _ = self.db.execute_batch("PRAGMA wal_checkpoint(PASSIVE)");
        self.alarm.iter().for_each(Alarm::raise);
    }

    /// Ends what `status` shows after [`abandon`](Self::abandon).
    pub fn clear_alarm(&self) {
        self.alarm.iter().for_each(Alarm::clear);
    }

    /// Gives the number of rows changed.
    pub fn run(&self, sql: &str, params: impl Params) -> Result<usize> {
        self.db.prepare_cached(sql)?.execute(params)
    }

    /// Gives the new row's id.
    pub fn insert(&self, sql: &str, params: impl Params) -> Result<i64> {
        self.db.prepare_cached(sql)?.insert(params)
    }

    /// The rows of a query, as tuples or as [`Message`]s.
    pub fn rows<T>(&self, sql: &str, params: impl Params) -> Result<Vec<T>>
    where
        T: for<'a> TryFrom<&'a Row<'a>, Error = rusqlite::Error>,
    {
        self.db.prepare_cached(sql)?.query_map(params, |row| T::try_from(row))?.collect()
    }

    pub fn first<T>(&self, sql: &str, params: impl Params) -> Result<Option<T>>
    where
        T: for<'a> TryFrom<&'a Row<'a>, Error = rusqlite::Error>,
    {
        self.db.prepare_cached(sql)?.query_row(params, |row| T::try_from(row)).optional()
    }

    /// The first `most` ids of a query for which `wanted` is true. It is not called for later rows.
    pub fn first_ids_where(
        &self,
        sql: &str,
        params: impl Params,
        most: usize,
        mut wanted: impl FnMut(i64) -> bool,
    ) -> Result<Vec<i64>> {
        let mut statement = self.db.prepare_cached(sql)?;
        let ids = statement.query_map(params, |row| row.get(0))?;
        ids.filter(|id| id.as_ref().map_or(true, |&id| wanted(id))).take(most).collect()
    }

    pub fn count(&self, sql: &str, params: impl Params) -> Result<u64> {
        self.db.prepare_cached(sql)?.query_row(params, |row| row.get(0))
    }

    pub fn note(&self, name: &str) -> Result<Option<String>> {
        Ok(self.first("SELECT value FROM notes WHERE name = ?", [name])?.map(|(value,)| value))
    }

    pub fn set_note(&self, name: &str, value: &str) -> Result<()> {
        self.run("REPLACE INTO notes (name, value) VALUES (?, ?)", [name, value]).map(drop)
    }

    /// For each client, how many of its messages no provider has accepted yet.
    pub fn waiting(&self) -> Result<Vec<(String, u64)>> {
        self.rows(
            "SELECT client, sum(count) FROM (
                 SELECT client, count(*) AS count FROM messages WHERE state = 'queued' GROUP BY lane, client
                 UNION ALL SELECT client, 1 FROM messages INDEXED BY in_flight WHERE state = 'sending'
                 UNION ALL SELECT client, 1 FROM messages INDEXED BY parts WHERE long_id IS NOT NULL AND state = 'held'
             ) GROUP BY client",
            [],
        )
    }

    /// For each client, how many receipts and incoming messages it has yet to confirm.
    pub fn undelivered(&self) -> Result<Vec<(String, u64)>> {
        self.rows("SELECT client, count(*) FROM outbox GROUP BY client", [])
    }
}

fn unusable(path: &Path, error: &Failure) -> Failure {
    format!("cannot use the database {}: {error}", path.display()).into()
}

/// The name of a file that lies beside a database, such as its `-wal`.
pub fn with_suffix(database: &Path, suffix: &str) -> PathBuf {
    let mut path = database.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

fn private_file(path: &Path) -> std::io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.append(true).read(true).create(true).open(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_1_database_is_opened_durably_with_its_rows() {
        let folder = std::env::temp_dir().join(format!("gateway-store-{}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        let path = folder.join("gateway.db");
        let sample = "PRAGMA user_version = 1; PRAGMA application_id = 1397575760;
            INSERT INTO messages (id, client, client_sequence, link, pdu, received_at, expires_at, state, lane, turn)
            VALUES (7, 'support', 1, 1, x'00', 1000, 2000, 'queued', 'main', 1000);";
        Connection::open(&path).unwrap().execute_batch(&[MIGRATIONS[0], sample].concat()).unwrap();

        let store = Store::open(&path).unwrap();
        assert_eq!(store.message(7).unwrap().unwrap().lane, "main");
        assert_eq!(store.waiting().unwrap(), [("support".to_owned(), 1)]);
        // Killing the process cannot show this: the system still writes out what it was given.
        const FULL: u64 = 2;
        assert_eq!(store.count("PRAGMA synchronous", []).unwrap(), FULL);
        drop(store);
        std::fs::remove_dir_all(folder).unwrap();
    }
}
