//! The state file of `check --state`: each file's facts, and which findings were reported.
//!
//! One run holds the file's lock from start to end. Facts are committed as they come, since they
//! are only a cache. A finding is marked as reported in the last transaction, after it was
//! printed, so a killed run may repeat a finding but never swallows one.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::{Connection, ErrorCode, OptionalExtension, Params, params};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::facts::{Facts, Layout, Seal};
use super::migration;
use super::sample::{self, Sample};
use super::scope::Reported;
use crate::base::{text, unix};
use crate::source::{Input, Location, naming};

/// `grbn`, which tells this file from another program's database.
const APPLICATION_ID: i32 = 0x6772_626e;
/// The version of the tables. Every later release opens every earlier version.
const VERSION: i32 = 2;
/// Part of each file's fingerprint: raise it when `Facts` or a rule changes its meaning.
pub const FACTS_VERSION: u32 = 2;
const LONGEST_WAIT: Duration = Duration::from_secs(600);
const COMMIT_INTERVAL: Duration = Duration::from_secs(1);
/// The place of a file's stations among the samples of its parts.
const STATIONS: i64 = -1;

/// `reported`, `whole` and the seals are memory that must last; all else is a cache. Every run
/// reads `files` whole, so the bulk is in `details`.
const TABLES: &str = "
    CREATE TABLE files (path TEXT PRIMARY KEY, fingerprint INTEGER NOT NULL, facts TEXT NOT NULL, seal TEXT);
    CREATE TABLE details (path TEXT, part INTEGER, data BLOB NOT NULL, PRIMARY KEY (path, part));
    CREATE TABLE descriptions (hash INTEGER PRIMARY KEY, line TEXT NOT NULL);
    CREATE TABLE layouts (hash INTEGER PRIMARY KEY, data BLOB NOT NULL);
    CREATE TABLE verdicts (hash INTEGER PRIMARY KEY, findings TEXT NOT NULL);
    CREATE TABLE whole (feed TEXT, cycle INTEGER, PRIMARY KEY (feed, cycle)) WITHOUT ROWID;
    CREATE TABLE reported (scope TEXT PRIMARY KEY, path TEXT NOT NULL) WITHOUT ROWID;";

type Outcome<T = ()> = Result<T, String>;

pub struct State {
    connection: Connection,
    name: String,
    /// The file's device and inode. A scratch state has none.
    identity: Option<(u64, u64)>,
    committed: Instant,
}

/// What the state holds of a file.
pub struct Known {
    pub fingerprint: u64,
    /// `None` if another release wrote them in a form of its own.
    pub facts: Option<Facts>,
    pub seal: Option<Seal>,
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

fn json(value: &impl Serialize) -> Outcome<String> {
    serde_json::to_string(value).map_err(|error| error.to_string())
}

fn compressed(bytes: &[u8]) -> Outcome<Vec<u8>> {
    zstd::bulk::compress(bytes, 1).map_err(|error| error.to_string())
}

impl State {
    /// Opens or creates the file, and waits for any run that has it open.
    pub fn open(path: &Path) -> Outcome<Self> {
        let name = text::from_path(path);
        let open = || {
            // A leading `./` keeps names such as `:memory:` and `file:a` from meaning more.
            let connection = Connection::open(Path::new(".").join(path))?;
            connection.busy_timeout(LONGEST_WAIT)?;
            // The mode keeps the lock across commits. Set while waiting, it would deadlock.
            connection.execute_batch("BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE;")?;
            let number = |query| connection.query_row(query, [], |row| row.get::<_, i32>(0));
            match [number("PRAGMA application_id")?, number("PRAGMA user_version")?] {
                [0, 0] if number("SELECT count(*) FROM sqlite_master")? == 0 => {
                    connection.execute_batch(TABLES)?
                }
                [APPLICATION_ID, 1] => migration::from_version_1(&connection, TABLES)?,
                marks => return Ok((connection, marks)),
            }
            connection.execute_batch(&format!(
                "PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION};"
            ))?;
            Ok((connection, [APPLICATION_ID, VERSION]))
        };
        match open().map_err(|error| explain(&name, &error))? {
            (connection, [APPLICATION_ID, VERSION]) => {
                Ok(Self { connection, name, identity: identity(path), committed: Instant::now() })
            }
            (_, [APPLICATION_ID, other]) => Err(format!(
                "{name}: this release reads state versions 1 to {VERSION}, not {other}"
            )),
            _ => Err(format!("{name}: this is another program's database, not a state file")),
        }
    }

    /// A state for one run. SQLite keeps it in memory while it is small, and then in a nameless
    /// temporary file, so a run without `--state` takes the same paths and as little memory.
    pub fn scratch() -> Outcome<Self> {
        let name = "the temporary file (see TMPDIR)".to_owned();
        let setup =
            format!("PRAGMA journal_mode = OFF; PRAGMA cache_size = -16000; BEGIN; {TABLES}");
        let connection = Connection::open("")
            .and_then(|connection| connection.execute_batch(&setup).map(|()| connection))
            .map_err(|error| explain(&name, &error))?;
        Ok(Self { connection, name, identity: None, committed: Instant::now() })
    }

    pub fn lasts(&self) -> bool {
        self.identity.is_some()
    }

    /// Whether an input is the state file itself, or its journal.
    pub fn is(&self, input: &Input) -> bool {
        let (Location::File(path), true) = (&input.location, self.lasts()) else { return false };
        // Asking the system about every file would double the time of an unchanged run.
        if !input.size.is_multiple_of(512) && !input.name.ends_with("-journal") {
            return false;
        }
        let journal_of = input
            .name
            .ends_with("-journal")
            .then(|| naming::with_ending(path, "-journal".len(), ""));
        identity(journal_of.as_ref().unwrap_or(path)) == self.identity
    }

    fn execute(&self, statement: &str, parameters: impl Params) -> Outcome {
        let done =
            self.connection.prepare_cached(statement).and_then(|mut it| it.execute(parameters));
        done.map(drop).map_err(|error| explain(&self.name, &error))
    }

    fn rows<T, All: FromIterator<T>>(
        &self,
        query: &str,
        parameters: impl Params,
        read: impl FnMut(&rusqlite::Row<'_>) -> rusqlite::Result<T>,
    ) -> Outcome<All> {
        let rows = self.connection.prepare_cached(query);
        rows.and_then(|mut query| query.query_map(parameters, read)?.collect())
            .map_err(|error| explain(&self.name, &error))
    }

    fn cell<T: rusqlite::types::FromSql>(
        &self,
        query: &str,
        key: impl Params,
    ) -> Outcome<Option<T>> {
        let cell = self.connection.prepare_cached(query);
        cell.and_then(|mut query| query.query_row(key, |row| row.get(0)).optional())
            .map_err(|error| explain(&self.name, &error))
    }

    fn damage(&self) -> String {
        format!("{}: an entry is damaged; delete the state file", self.name)
    }

    fn expanded(&self, data: Option<Vec<u8>>) -> Outcome<Vec<u8>> {
        data.and_then(|data| zstd::decode_all(&data[..]).ok()).ok_or_else(|| self.damage())
    }

    fn parsed<T: DeserializeOwned>(&self, text: &[u8]) -> Outcome<T> {
        serde_json::from_slice(text).map_err(|_| self.damage())
    }

    pub fn files(&self) -> Outcome<HashMap<String, Known>> {
        self.rows("SELECT path, fingerprint, facts, seal FROM files", [], |row| {
            let text = |column| row.get_ref_unwrap(column).as_str().unwrap_or_default();
            let (facts, seal) = (serde_json::from_str(text(2)), serde_json::from_str(text(3)));
            let fingerprint = row.get::<_, i64>(1)? as u64;
            Ok((row.get(0)?, Known { fingerprint, facts: facts.ok(), seal: seal.ok() }))
        })
    }

    pub fn forget(&self, path: &str) -> Outcome {
        self.execute("DELETE FROM files WHERE path = ?", [path])?;
        self.execute("DELETE FROM details WHERE path = ?", [path])
    }

    /// Completes a file's entry, after its descriptions, layouts and details.
    pub fn remember(
        &mut self,
        path: &str,
        fingerprint: u64,
        facts: &Facts,
        seal: Option<&Seal>,
    ) -> Outcome {
        if !self.lasts() {
            return Ok(());
        }
        let row = params![path, fingerprint as i64, json(facts)?, seal.map(json).transpose()?];
        self.execute("REPLACE INTO files VALUES (?, ?, ?, ?)", row)?;
        if self.committed.elapsed() > COMMIT_INTERVAL {
            let commit = self.connection.execute_batch("COMMIT; BEGIN");
            commit.map_err(|error| explain(&self.name, &error))?;
            self.committed = Instant::now();
        }
        Ok(())
    }

    pub fn put_description(&self, hash: u64, line: &str) -> Outcome {
        self.execute("INSERT OR IGNORE INTO descriptions VALUES (?, ?)", params![hash as i64, line])
    }

    pub fn description(&self, hash: u64) -> Outcome<String> {
        self.cell("SELECT line FROM descriptions WHERE hash = ?", [hash as i64])?
            .ok_or_else(|| self.damage())
    }

    pub fn put_layout(&self, hash: u64, layout: &Layout) -> Outcome {
        let data = compressed(json(layout)?.as_bytes())?;
        self.execute("INSERT OR IGNORE INTO layouts VALUES (?, ?)", params![hash as i64, data])
    }

    pub fn layout(&self, hash: u64) -> Outcome<Layout> {
        let data = self.cell("SELECT data FROM layouts WHERE hash = ?", [hash as i64])?;
        self.parsed(&self.expanded(data)?)
    }

    fn put_detail(&self, path: &str, part: i64, bytes: &[u8]) -> Outcome {
        self.execute(
            "REPLACE INTO details VALUES (?, ?, ?)",
            params![path, part, compressed(bytes)?],
        )
    }

    fn detail(&self, path: &str, part: i64) -> Outcome<Option<Vec<u8>>> {
        let query = "SELECT data FROM details WHERE path = ? AND part = ?";
        self.cell(query, params![path, part])?.map(|data| self.expanded(Some(data))).transpose()
    }

    pub fn put_samples(&self, path: &str, part: usize, samples: &[Sample]) -> Outcome {
        self.put_detail(path, part as i64, &sample::pack(samples))
    }

    /// In the order of the part's layout. There are none if its values were not read.
    pub fn samples(&self, path: &str, part: usize) -> Outcome<Vec<Sample>> {
        Ok(sample::unpack(&self.detail(path, part as i64)?.unwrap_or_default()))
    }

    pub fn put_stations(&self, path: &str, stations: &[BTreeSet<String>]) -> Outcome {
        self.put_detail(path, STATIONS, json(&stations)?.as_bytes())
    }

    /// In the order of the file's `reports`. There are none if no report names a station.
    pub fn stations(&self, path: &str) -> Outcome<Vec<Vec<String>>> {
        self.detail(path, STATIONS)?.map_or(Ok(Vec::new()), |text| self.parsed(&text))
    }

    /// What judging a cycle's details gave, by a hash of all that went into it.
    pub fn verdict<T: DeserializeOwned>(&self, hash: u64) -> Outcome<Option<T>> {
        let text: Option<String> =
            self.cell("SELECT findings FROM verdicts WHERE hash = ?", [hash as i64])?;
        Ok(text.and_then(|text| serde_json::from_str(&text).ok()))
    }

    pub fn put_verdict(&self, hash: u64, findings: &impl Serialize) -> Outcome {
        self.execute("REPLACE INTO verdicts VALUES (?, ?)", params![hash as i64, json(findings)?])
    }

    /// The cycles of a feed that earlier runs saw whole.
    pub fn whole_cycles(&self, feed: &str) -> Outcome<BTreeSet<i64>> {
        self.rows("SELECT cycle FROM whole WHERE feed = ?", [feed], |row| row.get(0))
    }

    pub fn set_whole(&self, feed: &str, cycle: i64, is_whole: bool) -> Outcome {
        match is_whole {
            true => self.execute("REPLACE INTO whole VALUES (?, ?)", params![feed, cycle]),
            false => {
                self.execute("DELETE FROM whole WHERE feed = ? AND cycle = ?", params![feed, cycle])
            }
        }
    }

    pub fn reported(&self) -> Outcome<Reported> {
        let rows: Vec<(String, String)> =
            self.rows("SELECT scope, path FROM reported", [], |row| {
                Ok((row.get(0)?, row.get(1)?))
            })?;
        let mut reported = Reported::default();
        for (scope, path) in rows {
            reported.add(self.parsed(scope.as_bytes())?, path);
        }
        Ok(reported)
    }

    /// Drops the rows of a table of hashes that are no longer in use.
    fn keep_only(&self, table: &str, is_used: impl Fn(u64) -> bool) -> Outcome {
        let hashes: Vec<i64> =
            self.rows(&format!("SELECT hash FROM {table}"), [], |row| row.get(0))?;
        let delete = format!("DELETE FROM {table} WHERE hash = ?");
        let mut unused = hashes.into_iter().filter(|&hash| !is_used(hash as u64));
        unused.try_for_each(|hash| self.execute(&delete, [hash]))
    }

    pub fn keep_verdicts(&self, used: &HashSet<u64>) -> Outcome {
        self.keep_only("verdicts", |hash| used.contains(&hash))
    }

    /// `is_used` knows the hashes of the layouts and descriptions of every remembered file.
    pub fn keep_shared(&self, is_used: impl Fn(u64) -> bool) -> Outcome {
        self.keep_only("layouts", &is_used)?;
        self.keep_only("descriptions", &is_used)
    }

    /// Ends the run, and stores which findings now count as reported.
    pub fn close(self, before: &Reported, now: &Reported) -> Outcome {
        for (scope, _) in before.iter().filter(|(scope, _)| !now.has(scope)) {
            self.execute("DELETE FROM reported WHERE scope = ?", [json(scope)?])?;
        }
        for (scope, path) in now.iter().filter(|(scope, _)| !before.has(scope)) {
            self.execute("REPLACE INTO reported VALUES (?, ?)", [&json(scope)?, path])?;
        }
        // Leaving the exclusive mode lets the commit remove the journal.
        let commit = self.connection.execute_batch("PRAGMA locking_mode = NORMAL; COMMIT");
        commit.map_err(|error| explain(&self.name, &error))
    }
}
