//! The state file of `check --state`: each file's facts, and which findings were reported.
//!
//! One run holds the file's lock from start to end. Facts are committed as they come, since they
//! are only a cache. A finding is marked as reported in the last transaction, after it was
//! printed, so a killed run may repeat a finding but never swallows one.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, OptionalExtension, params};

use super::facts::Facts;
use crate::base::{text, unix};
use crate::source::{Input, Location, naming};

/// `grbn`, which tells this file from another program's database.
const APPLICATION_ID: i32 = 0x6772_626e;
/// The version of the tables. Every later release opens every earlier version.
const VERSION: i32 = 1;
/// Part of each file's fingerprint: raise it when `Facts` or a rule changes its meaning.
pub const FACTS_VERSION: u32 = 1;
const LONGEST_WAIT: Duration = Duration::from_secs(600);
const COMMIT_INTERVAL: Duration = Duration::from_secs(1);

const TABLES: &str = "
    CREATE TABLE files (path TEXT PRIMARY KEY, fingerprint INTEGER NOT NULL, facts TEXT NOT NULL);
    CREATE TABLE reported (finding TEXT PRIMARY KEY, path TEXT NOT NULL) WITHOUT ROWID;";

pub struct State {
    connection: Connection,
    name: String,
    /// The file's device and inode.
    identity: Option<(u64, u64)>,
    committed: Instant,
}

fn identity(path: &Path) -> Option<(u64, u64)> {
    path.metadata().ok().as_ref().map(unix::file_identity)
}

fn explain(name: &str, error: &rusqlite::Error) -> String {
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy) => {
            format!("{name}: another run has held this state for ten minutes")
        }
        Some(ErrorCode::NotADatabase) => format!("{name}: this is not a state file"),
        _ => format!("{name}: {error}"),
    }
}

impl State {
    /// Opens or creates the file, and waits for any run that has it open.
    pub fn open(path: &Path) -> Result<Self, String> {
        let name = text::from_path(path);
        let open = || {
            // A leading `./` keeps names such as `:memory:` and `file:a` from meaning more.
            let connection = Connection::open(Path::new(".").join(path))?;
            connection.busy_timeout(LONGEST_WAIT)?;
            // The mode keeps the lock across commits. Set while waiting, it would deadlock.
            connection.execute_batch("BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE;")?;
            let number = |query| connection.query_row(query, [], |row| row.get::<_, i32>(0));
            let marks = [number("PRAGMA application_id")?, number("PRAGMA user_version")?];
            if marks == [0, 0] && number("SELECT count(*) FROM sqlite_master")? == 0 {
                let stamp = format!(
                    "PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION};"
                );
                connection.execute_batch(&(stamp + TABLES))?;
                return Ok((connection, [APPLICATION_ID, VERSION]));
            }
            Ok((connection, marks))
        };
        match open().map_err(|error| explain(&name, &error))? {
            (connection, [APPLICATION_ID, VERSION]) => {
                Ok(Self { connection, name, identity: identity(path), committed: Instant::now() })
            }
            (_, [APPLICATION_ID, other]) => {
                Err(format!("{name}: this release reads state version {VERSION}, not {other}"))
            }
            _ => Err(format!("{name}: this is another program's database, not a state file")),
        }
    }

    /// Whether an input is the state file itself, or its journal.
    pub fn is(&self, input: &Input) -> bool {
        let Location::File(path) = &input.location else { return false };
        let journal_of = input
            .name
            .ends_with("-journal")
            .then(|| naming::with_ending(path, "-journal".len(), ""));
        identity(journal_of.as_ref().unwrap_or(path))
            .is_some_and(|found| Some(found) == self.identity)
    }

    fn explained<T>(
        &self,
        work: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, String> {
        work(&self.connection).map_err(|error| explain(&self.name, &error))
    }

    /// Each remembered file's fingerprint.
    pub fn fingerprints(&self) -> Result<HashMap<String, u64>, String> {
        self.explained(|connection| {
            let mut query = connection.prepare("SELECT path, fingerprint FROM files")?;
            query.query_map([], |row| Ok((row.get(0)?, row.get::<_, i64>(1)? as u64)))?.collect()
        })
    }

    pub fn facts(&self, path: &str) -> Result<Facts, String> {
        let text: Option<String> = self.explained(|connection| {
            connection
                .prepare_cached("SELECT facts FROM files WHERE path = ?")?
                .query_row([path], |row| row.get(0))
                .optional()
        })?;
        let facts = text.and_then(|text| serde_json::from_str(&text).ok());
        facts.ok_or_else(|| {
            format!("{}: its entry for {path} is damaged; delete the state file", self.name)
        })
    }

    pub fn remember(&mut self, path: &str, fingerprint: u64, facts: &Facts) -> Result<(), String> {
        let text = serde_json::to_string(facts).map_err(|error| error.to_string())?;
        self.explained(|connection| {
            connection.prepare_cached("REPLACE INTO files VALUES (?, ?, ?)")?.execute(params![
                path,
                fingerprint as i64,
                text
            ])
        })?;
        if self.committed.elapsed() > COMMIT_INTERVAL {
            self.explained(|connection| connection.execute_batch("COMMIT; BEGIN"))?;
            self.committed = Instant::now();
        }
        Ok(())
    }

    /// The findings that earlier runs reported, each with its path.
    pub fn reported(&self) -> Result<HashMap<String, String>, String> {
        self.explained(|connection| {
            let mut query = connection.prepare("SELECT finding, path FROM reported")?;
            query.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
        })
    }

    /// Ends the run: forgets files that are gone, and stores which findings now count as reported.
    pub fn close(
        self,
        gone: &HashSet<String>,
        reported: &HashMap<String, String>,
    ) -> Result<(), String> {
        let before = self.reported()?;
        self.explained(|connection| {
            for path in gone {
                connection.prepare_cached("DELETE FROM files WHERE path = ?")?.execute([path])?;
            }
            for finding in before.keys().filter(|finding| !reported.contains_key(*finding)) {
                connection
                    .prepare_cached("DELETE FROM reported WHERE finding = ?")?
                    .execute([finding])?;
            }
            for (finding, path) in
                reported.iter().filter(|(finding, _)| !before.contains_key(*finding))
            {
                connection
                    .prepare_cached("INSERT INTO reported VALUES (?, ?)")?
                    .execute([finding, path])?;
            }
            // Leaving the exclusive mode lets the commit remove the journal.
            connection.execute_batch("PRAGMA locking_mode = NORMAL; COMMIT")
        })
    }
}
