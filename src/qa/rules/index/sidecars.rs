//! Finds the indexes that lie beside the inputs, under the names that NCEP, ECMWF and others use.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::Path;

use rayon::prelude::*;

use crate::source::{self, Input, Listed, Location, naming};

const ENDINGS: [&str; 3] = [".idx", ".index", ".inv"];

pub struct Sidecar {
    pub name: String,
    /// Or why it could not be looked up.
    pub input: Result<Input, String>,
    /// False under a name that other kinds of file also have.
    pub is_surely_one: bool,
}

/// The kinds of line that an input's indexes hold.
#[derive(Clone, Copy)]
pub struct Formats {
    pub has_inventory: bool,
    pub has_mars: bool,
}

impl Formats {
    pub fn of(sidecars: &[Sidecar]) -> Self {
        let is_mars = |sidecar: &Sidecar| sidecar.name.ends_with(".index");
        Self {
            has_inventory: !sidecars.iter().all(is_mars),
            has_mars: sidecars.iter().any(is_mars),
        }
    }
}

fn stem(input: &Input) -> &str {
    &input.name[..input.name.len() - naming::format_ending(&input.name)]
}

/// The names in a folder that an index might have. `None` if it cannot be listed.
fn index_names(folder: &Path) -> Option<HashSet<OsString>> {
    let names = fs::read_dir(Path::new(".").join(folder)).ok()?.flatten().map(|it| it.file_name());
    let is_index =
        |name: &OsString| ENDINGS.iter().any(|it| name.as_encoded_bytes().ends_with(it.as_bytes()));
    Some(names.filter(is_index).collect())
}

/// The sidecars of each input. `requests` is how many objects may be asked about at once.
pub fn find(listing: &[Listed], requests: usize) -> Vec<Vec<Sidecar>> {
    // Listing each folder once more costs far less than trying six names for every file.
    let (mut folders, mut stems) = (HashMap::new(), HashMap::new());
    for input in listing.iter().flatten() {
        *stems.entry(stem(input)).or_insert(0) += 1;
        if let (Location::File(path), false) = (&input.location, input.named) {
            path.parent().inspect(|&folder| {
                _ = folders.entry(folder).or_insert_with(|| index_names(folder))
            });
        }
    }
    let of_input = |input: &Input| {
        let path = if let Location::File(path) = &input.location { Some(path) } else { None };
        let known = path.and_then(|path| folders.get(path.parent()?)?.as_ref());
        if known.is_some_and(HashSet::is_empty) {
            return Vec::new();
        }
        // `a.idx` may be that of `a.grib1` or of `a.grib2`.
        let format = Some(naming::format_ending(&input.name))
            .filter(|&it| it > 0 && stems[stem(input)] == 1);
        let (mut sidecars, format_ending) = (Vec::new(), naming::format_ending(&input.name));
        for (dropped, ending) in
            [0].into_iter().chain(format).flat_map(|it| ENDINGS.map(|ending| (it, ending)))
        {
            let name = path.map(|path| naming::with_ending(path, dropped, ending));
            let is_absent = known.zip(name.as_ref().and_then(|it| it.file_name()));
            // Each name of an object takes a request, so the first answer is enough.
            if is_absent.is_some_and(|(known, name)| !known.contains(name))
                || path.is_none() && input.named && !sidecars.is_empty()
            {
                continue;
            }
            let Some(found) = input.sibling(dropped, ending).transpose() else { continue };
            sidecars.push(Sidecar {
                name: format!("{}{ending}", &input.name[..input.name.len() - dropped]),
                input: found.map_err(|error| source::describe(&error)),
                is_surely_one: (dropped, ending) == (0, ".idx")
                    || (dropped, ending) == (format_ending, ".index"),
            });
        }
        sidecars
    };
    let of = |listed: &Listed| listed.as_ref().map(of_input).unwrap_or_default();
    let is_remote = listing.iter().flatten().any(Input::is_remote);
    match is_remote.then(|| rayon::ThreadPoolBuilder::new().num_threads(requests).build()) {
        Some(Ok(pool)) => pool.install(|| listing.par_iter().map(of).collect()),
        _ => listing.iter().map(of).collect(),
    }
}
