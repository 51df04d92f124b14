//! Chooses each descriptor's entry among the compiled-in tables, the user's, and a file's own.

mod directory;
pub(super) mod entries;
mod formats;
mod opera;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use self::directory::{Added, Scope};
use self::entries::{Entries, Entry};
use super::descriptor::Family;
use super::{DecodeError, Descriptor, ErrorKind, Header};
use crate::tables::bufr::{Owner, Table};

/// Tables B and D. The default is those compiled in; a clone is cheap.
#[derive(Clone, Default)]
pub(crate) struct Tables {
    /// Differs between tables that differ, so that compiled descriptor lists never mix.
    identity: u64,
    added: Arc<Vec<Added>>,
    carried: Option<Arc<Carried>>,
}

/// What a file's category 11 messages have defined so far.
struct Carried {
    centre: u16,
    entries: Entries,
}

impl Carried {
    /// Whether a message is in these tables' terms, even where they differ from WMO's. Another
    /// centre's message may merely have been joined to the file.
    fn governs(&self, header: &Header<'_>) -> bool {
        let is_own = |it: Descriptor| it.is_local() && self.entries.sequence(it).is_some();
        header.centre == self.centre || header.descriptors().any(is_own)
    }
}

fn new_identity() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Tables {
    /// Adds the tables found under these directories, in ecCodes' layout or WMO's CSV.
    ///
    /// Where directories disagree, the first one wins.
    pub fn with_directories(directories: &[PathBuf]) -> Result<Self, String> {
        let mut added = Vec::new();
        for path in directories {
            added.extend(directory::load(path)?);
        }
        Ok(Self { identity: new_identity(), added: Arc::new(added), carried: None })
    }

    /// What the file's own table A calls a message: NCEP's `ADPSFC` or `NC002001`.
    pub fn ncep_type(&self, header: &Header<'_>) -> Option<&str> {
        let carried = self.carried.as_deref().filter(|carried| carried.governs(header))?;
        let found = carried.entries.message_type(header.data_category, header.local_subcategory);
        found.filter(|_| !header.holds_tables()).map(|mnemonic| &**mnemonic)
    }

    /// What this centre's category 11 messages have defined so far.
    pub(super) fn carried_entries(&self, centre: u16) -> Entries {
        let before = self.carried.as_deref().filter(|carried| carried.centre == centre);
        before.map(|carried| carried.entries.clone()).unwrap_or_default()
    }

    pub(super) fn without_carried(&self) -> Self {
        Self { carried: None, ..self.clone() }
    }

    pub(super) fn carrying(&self, centre: u16, entries: Entries) -> Self {
        let carried = Some(Arc::new(Carried { centre, entries }));
        Self { identity: new_identity(), carried, added: self.added.clone() }
    }

    pub(super) fn identity(&self) -> u64 {
        self.identity
    }

    /// The tables that one message names, in the order in which they are asked.
    pub(super) fn lookup<'a>(&'a self, header: &'a Header<'a>) -> Lookup<'a> {
        let Header { master_table, centre, table_version, local_table_version, .. } = *header;
        let wmo = Table::of(Owner::Wmo { master_table });
        let newest = wmo.map(Table::newest_version);
        let added = |scope| {
            let matching = self.added.iter().filter(move |added| added.scope == scope);
            matching.map(|added| Source::Loaded(&added.entries))
        };
        let unversioned = self.added.iter().filter(|added| added.scope == Scope::Unstated);
        let carried = self.carried.as_deref();

        let mut sources = Vec::new();
        sources
            .extend(carried.filter(|it| it.governs(header)).map(|it| Source::Loaded(&it.entries)));
        sources.extend(unversioned.map(|added| Source::LocalPart(&added.entries)));
        for master_version in [Some(table_version), None] {
            for subcentre in [header.subcentre, 0] {
                let owner = Owner::Centre { master_table, centre, subcentre, master_version };
                sources.extend(added(Scope::Version(owner, local_table_version)));
                sources
                    .extend(Table::of(owner).map(|it| Source::Compiled(it, local_table_version)));
            }
        }
        if centre == u16::MAX {
            // OPERA's own origin, which edition 2 states in one number and edition 3 in two.
            let (centre, subcentre, master_version) = (255, 255, None);
            let owner = Owner::Centre { master_table, centre, subcentre, master_version };
            sources.extend(added(Scope::Version(owner, local_table_version)));
        }
        // A version newer than those compiled in takes the user's nearest, then their unversioned.
        let oldest = table_version.min(newest.map_or(0, |newest| newest.saturating_add(1)));
        for version in (oldest..=table_version).rev() {
            sources.extend(added(Scope::Version(Owner::Wmo { master_table }, version)));
        }
        if newest < Some(table_version) {
            sources.extend(added(Scope::Unstated));
        }
        sources.extend(wmo.map(|it| Source::Compiled(it, table_version.min(it.newest_version()))));
        sources.extend(added(Scope::Unstated));
        sources.extend(carried.map(|it| Source::Loaded(&it.entries)));
        Lookup { header, sources, wmo }
    }
}

enum Source<'a> {
    Loaded(&'a Entries),
    /// Only the entries in the range that WMO leaves to centres.
    LocalPart(&'a Entries),
    Compiled(Table, u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Provenance {
    /// A table that the message names, or that the user or the file supplied.
    Named,
    /// Other master versions, which all agree. Encoders often state too old a version.
    OtherVersion,
}

/// The tables that apply to one message.
pub(super) struct Lookup<'a> {
    header: &'a Header<'a>,
    sources: Vec<Source<'a>>,
    wmo: Option<Table>,
}

impl<'a> Lookup<'a> {
    pub fn element(&self, descriptor: Descriptor) -> Option<(Entry, Provenance)> {
        let compiled =
            |table: Table, version| table.element(descriptor.0, version).map(Entry::from);
        self.find(descriptor, |entries| entries.element(descriptor), compiled)
    }

    pub fn sequence(&self, descriptor: Descriptor) -> Option<(&'a [u16], Provenance)> {
        let compiled = |table: Table, version| table.sequence(descriptor.0, version);
        self.find(descriptor, |entries| entries.sequence(descriptor), compiled)
    }

    fn find<T>(
        &self,
        descriptor: Descriptor,
        loaded: impl Fn(&'a Entries) -> Option<T>,
        compiled: impl Fn(Table, Option<u8>) -> Option<T>,
    ) -> Option<(T, Provenance)> {
        let named = self.sources.iter().find_map(|source| match *source {
            Source::LocalPart(_) if !descriptor.is_local() => None,
            Source::Loaded(entries) | Source::LocalPart(entries) => loaded(entries),
            Source::Compiled(table, version) => compiled(table, Some(version)),
        });
        named.map(|entry| (entry, Provenance::Named)).or_else(|| {
            let wmo = self.wmo.filter(|_| !descriptor.is_local())?;
            Some((compiled(wmo, None)?, Provenance::OtherVersion))
        })
    }

    /// The error for a descriptor that these tables lack.
    pub fn unknown(&self, descriptor: Descriptor) -> DecodeError {
        let Header { master_table, centre, subcentre, table_version, local_table_version, .. } =
            *self.header;
        if !matches!(master_table, 0 | 10) && self.wmo.is_none() {
            let text = format!(
                "the message names master table {master_table}, and WMO has only 0 (meteorology) \
                 and 10 (oceanography); have its producer correct octet 4 of section 1"
            );
            return DecodeError::new(ErrorKind::Invalid, text);
        }
        let letter = if descriptor.family() == Family::Sequence { 'D' } else { 'B' };
        let table = if descriptor.is_local() {
            format!("local table {letter} version {local_table_version} of centre {centre}")
                + &if subcentre == 0 { String::new() } else { format!(", subcentre {subcentre}") }
        } else {
            format!("table {letter} version {table_version} of master table {master_table}")
        };
        let text = format!(
            "descriptor {descriptor} is not in {table}; get the sender's tables and name their \
             directory with --bufr-tables"
        );
        DecodeError::new(ErrorKind::UnknownDescriptor, text)
    }
}
