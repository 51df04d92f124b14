//! Finds and reads the files in which users keep their credentials.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::base::{text, text_file};
use crate::source::describe;

const LARGEST: u64 = 16 << 20;

/// An environment variable, unless it is empty.
pub fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn home() -> Option<PathBuf> {
    std::env::var_os("HOME").filter(|home| !home.is_empty()).map(PathBuf::from)
}

/// A path in which `~/` stands for the home folder.
pub fn path_of(text: &str) -> PathBuf {
    let in_home = text.strip_prefix("~/").and_then(|rest| Some(home()?.join(rest)));
    in_home.unwrap_or_else(|| text.into())
}

/// The text of the file that the variable names, or else of the usual one in the home folder.
/// A file that is not there, or not ours to read, is empty.
pub fn read(named_by: &str, usual: &str) -> io::Result<String> {
    use io::ErrorKind::{NotADirectory, NotFound, PermissionDenied};
    let named = variable(named_by).map(|name| path_of(&name));
    let Some(path) = named.or_else(|| Some(home()?.join(usual))) else { return Ok(String::new()) };
    match text_of(&path) {
        Err(error) if matches!(error.kind(), NotFound | NotADirectory | PermissionDenied) => {
            Ok(String::new())
        }
        read => read.map_err(|error| {
            io::Error::other(format!(
                "cannot read {}: {}",
                text::from_path(&path),
                describe(&error)
            ))
        }),
    }
}

fn text_of(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST).read_to_end(&mut bytes)?;
    // A comment in an old code page should not shut every server out.
    Ok(text_file::decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).into_owned()))
}
