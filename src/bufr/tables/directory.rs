//! Finds the table files under a `--bufr-tables` directory, and which messages each is for.

use std::collections::BTreeMap;
use std::path::Path;

use super::entries::Entries;
use super::{formats, opera};
use crate::base::table_files;
use crate::tables::bufr::Owner;

/// Which messages a table is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scope {
    /// Those that name this owner and version, as the path does in ecCodes' layout.
    Version(Owner, u8),
    Unstated,
}

pub(super) struct Added {
    pub scope: Scope,
    pub entries: Entries,
}

type Format = fn(&str, &mut Entries) -> Result<usize, String>;

pub(super) fn load(directory: &Path) -> Result<Vec<Added>, String> {
    let mut tables: BTreeMap<Scope, Entries> = BTreeMap::new();
    let mut entry_count = 0;
    // Later files win.
    table_files::each(directory, |path| {
        if let Some(format) = format_of(path) {
            let entries = tables.entry(scope_of(path).unwrap_or(Scope::Unstated)).or_default();
            entry_count += format(&table_files::read(path)?, entries)?;
        }
        Ok(())
    })?;
    if entry_count == 0 {
        let cause = "no BUFR tables here; expected ecCodes' element.table and sequence.def, \
                     WMO's CSV files of tables B and D, or OPERA's localtabb_CENTRE_VERSION.csv";
        return Err(format!("{}: {cause}", directory.display()));
    }
    Ok(tables.into_iter().map(|(scope, entries)| Added { scope, entries }).collect())
}

fn format_of(path: &Path) -> Option<Format> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    let names_b_or_d = name.contains("tableb") || name.contains("tabled");
    // WMO ships these beside tables B and D.
    let is_other_table = name.starts_with("crex_")
        || ["tablea", "tablec", "codeflag"].iter().any(|other| name.contains(other));
    match name.rsplit_once('.')? {
        ("element", "table") => Some(formats::eccodes_elements),
        ("sequence", "def") => Some(formats::eccodes_sequences),
        (_, "csv") if name.starts_with("localtabb") => Some(opera::elements),
        (_, "csv") if name.starts_with("localtabd") => Some(opera::sequences),
        _ if is_other_table => None,
        (_, "csv" | "tsv" | "txt") if names_b_or_d => Some(formats::wmo_csv),
        (_, "csv") => Some(formats::wmo_csv_if_any),
        _ => None,
    }
}

/// Reads the name of one of OPERA's files, or the folders `MASTER/wmo/VERSION` or
/// `MASTER/local/[MASTER_VERSION-]VERSION/CENTRE/SUBCENTRE`.
fn scope_of(file: &Path) -> Option<Scope> {
    let name = file.file_name()?.to_string_lossy().to_ascii_lowercase();
    if let Some((owner, version)) = opera::owner_and_version(&name) {
        return Some(Scope::Version(owner, version));
    }
    let folders: Vec<_> = file.parent()?.iter().map(|name| name.to_str().unwrap_or("")).collect();
    let master = |name: &str| name.parse().unwrap_or(0);
    match folders[..] {
        [.., master_table, "wmo", version] => {
            let owner = Owner::Wmo { master_table: master(master_table) };
            Some(Scope::Version(owner, version.parse().ok()?))
        }
        // ecCodes ships a few subcentres' tables inside the folder of subcentre 0.
        [.., master_table, "local", versions, centre, subcentre]
        | [.., master_table, "local", versions, centre, "0", subcentre] => {
            let (master_version, version) = match versions.split_once('-') {
                Some((master_version, version)) => (Some(master_version.parse().ok()?), version),
                None => (None, versions),
            };
            let owner = Owner::Centre {
                master_table: master(master_table),
                centre: centre.parse().ok()?,
                subcentre: subcentre.parse().ok()?,
                master_version,
            };
            Some(Scope::Version(owner, version.parse().ok()?))
        }
        _ => None,
    }
}
