//! Finds and reads the files in a folder of tables.

use std::ffi::OsStr;
use std::fmt::Display;
use std::fs;
use std::path::Path;

use walkdir::{DirEntry, WalkDir};

use super::text_file;

/// Deep enough for `share/eccodes/definitions/bufr/tables/0/local/1/98/0/element.table`.
const DEEPEST: usize = 12;
/// The WMO's whole BUFR table D is 2 MB.
const LARGEST_FILE: u64 = 64 << 20;

/// Gives `take` each file, a folder's own after those of its subfolders, and names it in an error.
pub fn each(
    folder: &Path,
    mut take: impl FnMut(&Path) -> Result<(), String>,
) -> Result<(), String> {
    let about = |path: &Path, cause: &dyn Display| format!("{}: {cause}", path.display());
    // Resolved, because the names of the folders above a table may say whose it is.
    let root = fs::canonicalize(folder).map_err(|error| about(folder, &error))?;
    let order = |found: &DirEntry| (found.file_type().is_file(), found.file_name().to_owned());
    let walk = WalkDir::new(&root).max_depth(DEEPEST).follow_links(true).sort_by_key(order);
    // The WMO keeps drafts in `notes` that have a table's columns.
    let is_wanted = |name: &OsStr| name != "notes" && !name.as_encoded_bytes().starts_with(b".");
    for found in walk.into_iter().filter_entry(|it| it.depth() == 0 || is_wanted(it.file_name())) {
        let found = found.map_err(|error| about(folder, &error))?;
        if found.file_type().is_file() {
            take(found.path()).map_err(|cause| about(found.path(), &cause))?;
        }
    }
    Ok(())
}

/// Tables are older than Unicode, so a file that is none of its forms is read as Latin-1.
pub fn read(path: &Path) -> Result<String, String> {
    if fs::metadata(path).is_ok_and(|metadata| metadata.len() > LARGEST_FILE) {
        return Err("too large to be a table".into());
    }
    let bytes = fs::read(path).map_err(|error| error.to_string())?;
    match text_file::decode(&bytes) {
        Err(_) if !bytes.contains(&0) => {
            let letter = |&byte: &u8| match byte {
                0x80..0xa0 => char::REPLACEMENT_CHARACTER,
                _ => byte.into(),
            };
            text_file::decode(bytes.iter().map(letter).collect::<String>().as_bytes())
        }
        outcome => outcome,
    }
}
