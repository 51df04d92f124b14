//! Finds the table files under a `--grib-tables` folder, and whose each is.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::definitions::{self, Concepts};
use super::{Contents, Rows, wgrib};
use crate::base::table_files;
use crate::tables::codes::centre_named;

const EXPECTED: &str = "no GRIB tables here; expected ecCodes' localConcepts/CENTRE/shortName.def \
                        or 2.CENTRE.TABLE.table, wgrib2's gribtable, or wgrib's gribtab";

pub fn load(folder: &Path, contents: &mut Contents) -> Result<(), String> {
    let count = |rows: &Rows| rows.values().map(Vec::len).sum::<usize>() as u64;
    let total = |it: &Contents| count(&it.concepts) + count(&it.parameters) + it.rows_left_out;
    let before = total(contents);
    let mut concepts: BTreeMap<PathBuf, Concepts> = BTreeMap::new();
    let mut code_tables = Rows::new();
    table_files::each(folder, |path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        if let Some(file) = definitions::FILES.iter().position(|&known| known == name) {
            let Some(centre) = centre_of(path) else { return Ok(()) };
            let concepts = concepts.entry(path.with_file_name("")).or_default();
            concepts.read(&table_files::read(path)?, centre, file)
        } else if let Some((centre, table)) = centre_and_table(&name) {
            definitions::code_table(&table_files::read(path)?, centre, table, &mut code_tables)
        } else if let Some(format) = wgrib_format(path, &name) {
            format(&table_files::read(path)?, &mut contents.parameters)
        } else {
            Ok(())
        }
    })?;
    concepts.into_values().for_each(|concepts| concepts.finish(contents));
    for (code, rows) in code_tables {
        contents.concepts.entry(code).or_default().extend(rows);
    }
    match total(contents) > before {
        true => Ok(()),
        false => Err(format!("{}: {EXPECTED}", folder.display())),
    }
}

/// The folder's name. A number is a centre only where ecCodes has one, as it may be a year.
fn centre_of(file: &Path) -> Option<u16> {
    let mut folders = file.iter().rev().skip(1).map(|name| name.to_string_lossy());
    let (name, above) = (folders.next()?, folders.next().unwrap_or_default());
    let is_in_place = above.eq_ignore_ascii_case("localConcepts");
    centre_named(&name).filter(|_| is_in_place || name.parse::<u16>().is_err())
}

fn centre_and_table(name: &str) -> Option<(u16, u8)> {
    let (centre, table) = name.strip_prefix("2.")?.strip_suffix(".table")?.split_once('.')?;
    // Centre 0 is the WMO, whose table is built in.
    Some((centre.parse().ok().filter(|&centre| centre != 0)?, table.parse().ok()?))
}

fn wgrib_format(path: &Path, name: &str) -> Option<wgrib::Format> {
    // Thousands of ecCodes' other files may lie here, and so may data.
    let is_other = name.ends_with(".def") || fs::metadata(path).ok()?.len() > 8 << 20;
    let by_content = || wgrib::format_of(&table_files::read(path).ok()?);
    // With a table's name, a bad first row is an error and no reason to pass the file over.
    let by_name = || match name.split('.').collect::<Vec<_>>()[..] {
        ["gribtable" | "grib2table"] | ["gribtable" | "grib2table", "txt" | "dat"] => {
            Some(wgrib::gribtable as wgrib::Format)
        }
        ["gribtab"] => Some(wgrib::gribtab as wgrib::Format),
        _ => None,
    };
    if is_other { None } else { by_content().or_else(by_name) }
}
