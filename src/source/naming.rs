//! What a file's name says about it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::base::{text, unix};

/// Output is written under this prefix and then renamed; a walk never reads such a file.
pub const PARTIAL_PREFIX: &str = ".gribnote-";

/// What makes a name a pattern, if nothing has that very name.
pub const WILDCARDS: [char; 3] = ['*', '?', '['];

const INDEXES: [&str; 3] = ["idx", "index", "inv"];
const COMPRESSED: [&str; 5] = ["gz", "bz2", "xz", "zst", "z"];
const COMPRESSED_TARS: [&str; 5] = ["tgz", "tbz", "tbz2", "txz", "taz"];
const SCHEMES: [&str; 8] = ["s3", "gs", "gcs", "az", "abfs", "abfss", "http", "https"];
const COMPANIONS: [&str; 28] = [
    "c", "csv", "ctl", "def", "gbx9", "h", "html", "json", "jsonl", "log", "md", "md5", "nc",
    "ncx4", "parquet", "pdf", "png", "py", "rs", "sh", "sha1", "sha256", "sha512", "table", "toml",
    "tsv", "txt", "xml",
];

fn words(path: &str) -> Vec<String> {
    let name = path.rsplit('/').next().unwrap_or(path);
    let mut words: Vec<_> = name.split(['.', '_', '-']).map(str::to_ascii_lowercase).collect();
    words.pop_if(|last| COMPRESSED.contains(&last.as_str()));
    words
}

/// Whether a name promises messages: `a.grib2`, `gfs.t00z.pgrb2.0p25.f000`, but not `a.grib2.idx`.
pub fn says_messages(path: &str) -> bool {
    let words = words(path);
    let accompanies = |word: &str| INDEXES.contains(&word) || COMPANIONS.contains(&word);
    let promises = |word: &String| {
        ["grib", "grb", "bufr"].iter().any(|format| word.contains(format))
            || ["gb", "gb1", "gb2", "bfr"].contains(&word.as_str())
    };
    // macOS keeps the attributes of `a.grib` in `._a.grib`.
    let is_attributes = words.starts_with(&[String::new(), String::new()]);
    !is_attributes
        && !words.last().is_some_and(|last| accompanies(last))
        && words.iter().skip(1).any(promises)
}

fn ending(path: &str) -> Option<String> {
    Some(path.rsplit('/').next()?.rsplit_once('.')?.1.to_ascii_lowercase())
}

/// Whether a name promises one compressed stream, which can only be read from first to last.
pub fn says_compressed(path: &str) -> bool {
    ending(path)
        .is_some_and(|last| COMPRESSED.iter().chain(&COMPRESSED_TARS).any(|&known| known == last))
}

/// Whether a name is plainly a file's and not a folder's.
pub fn says_file(path: &str) -> bool {
    ending(path).is_some_and(|last| {
        INDEXES.iter().chain(&COMPANIONS).any(|&known| known == last)
            || says_compressed(path)
            || says_messages(path)
    })
}

/// Every name that an index of this file may have.
pub fn index_names(path: &str) -> impl Iterator<Item = String> {
    let stem =
        Some(&path[..path.len() - format_ending(path)]).filter(|stem| stem.len() < path.len());
    [path]
        .into_iter()
        .chain(stem)
        .flat_map(|start| INDEXES.map(|ending| format!("{start}.{ending}")))
}

/// Whether a file is an index or unfinished output, and so not worth opening in a walk.
pub fn is_never_data(name: &[u8]) -> bool {
    let is_index = |ending: &&str| {
        name.strip_suffix(ending.as_bytes()).is_some_and(|stem| stem.ends_with(b"."))
    };
    name.starts_with(PARTIAL_PREFIX.as_bytes()) || INDEXES.iter().any(is_index)
}

/// The scheme of anything that is written like a URL, in lower case.
pub fn scheme(name: &[u8]) -> Option<String> {
    let length =
        name.iter().position(|byte| !byte.is_ascii_alphanumeric() && !b"+-".contains(byte))?;
    (length > 1 && name[length..].starts_with(b"://"))
        .then(|| String::from_utf8_lossy(&name[..length]).to_lowercase())
}

pub fn is_known_scheme(scheme: &str) -> bool {
    SCHEMES.contains(&scheme)
}

pub fn is_web(url: &str) -> bool {
    let scheme = url.split_once("://").unwrap_or_default().0;
    scheme.eq_ignore_ascii_case("http") || scheme.eq_ignore_ascii_case("https")
}

/// A URL without the parts that may be secret: the user, the password and the query.
pub fn public_url(url: &str) -> String {
    let (scheme, rest) = url.split_once("://").unwrap_or_default();
    let kind = scheme.to_lowercase();
    // In a bucket these are parts of a key.
    let is_bucket = is_known_scheme(&kind) && !is_web(url);
    let rest = if is_bucket { rest } else { rest.split(['?', '#']).next().unwrap_or_default() };
    let authority = rest.split('/').next().unwrap_or_default();
    // Azure writes the container where others write a user.
    let is_container = ["az", "abfs", "abfss"].contains(&kind.as_str()) && !authority.contains(':');
    let host = authority.rfind('@').filter(|_| !is_container).map_or(0, |at| at + 1);
    format!("{scheme}://{}", &rest[host..])
}

/// The length of the ending that ECMWF's `.index` replaces: `.grib2` in `a.grib2`, else none.
pub fn format_ending(path: &str) -> usize {
    let endings = [".grib2", ".grib1", ".grib", ".grb2", ".grb", ".bufr"];
    endings.iter().find(|ending| path.ends_with(*ending)).map_or(0, |ending| ending.len())
}

/// `path` with `ending` in place of its last `dropped` bytes.
pub fn with_ending(path: &Path, dropped: usize, ending: &str) -> PathBuf {
    let bytes = path.as_os_str().as_encoded_bytes();
    let kept = &bytes[..bytes.len().saturating_sub(dropped)];
    unix::name_of([kept, ending.as_bytes()].concat()).into()
}

/// What a finding may call an input that the user named. No name stands for standard input.
pub fn public_name(name: Option<&OsStr>) -> String {
    let name = name.unwrap_or("-".as_ref());
    match scheme(name.as_encoded_bytes()) {
        Some(_) => public_url(&name.to_string_lossy()),
        None => text::from_path(name.as_ref()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_public_url_keeps_all_but_secrets() {
        for (url, public) in [
            ("https://me:pw@host/a?key=1#b", "https://host/a"),
            ("ftp://me:pw@host/a", "ftp://host/a"),
            ("s3://key:secret@bucket/a?b", "s3://bucket/a?b"),
            ("abfs://gfs@noaa.dfs.core.windows.net/a", "abfs://gfs@noaa.dfs.core.windows.net/a"),
        ] {
            assert_eq!(public_url(url), public);
        }
    }

    #[test]
    fn names_that_promise_messages() {
        for name in ["a/x.grib", "gfs.t00z.pgrb2.0p25.f000", "X.GRB2.bz2", "Z_grib2.bin", "o.bufr"]
        {
            assert!(says_messages(name), "{name}");
        }
        for name in ["x.grib2.idx", "grib/README", "x.grb.md5", "grib_notes", "read_grib.py"] {
            assert!(!says_messages(name), "{name}");
        }
    }
}
