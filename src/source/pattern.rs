//! Expands a quoted pattern as a shell would, for cron lines and lists too long for a command.
//!
//! The walk is our own because the `glob` crate's passes over names that are not UTF-8.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use glob::{MatchOptions, Pattern};

use super::listed::{no_match, unreadable};
use super::naming;
use crate::base::text;
use crate::finding::Finding;

enum Part<'a> {
    Literal(&'a OsStr),
    Pattern(Pattern),
    /// `**`, which follows no links.
    AnyFolders,
}

#[derive(Default)]
struct Found {
    paths: Vec<PathBuf>,
    failures: Vec<Finding>,
}

impl Found {
    fn entries(&mut self, folder: &Path) -> Vec<fs::DirEntry> {
        use io::ErrorKind::{NotADirectory, NotFound};
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        fs::read_dir(folder).and_then(Iterator::collect).unwrap_or_else(|error| {
            if !matches!(error.kind(), NotFound | NotADirectory) {
                self.failures.push(unreadable(&text::from_path(folder), &error));
            }
            Vec::new()
        })
    }

    fn search(&mut self, path: PathBuf, parts: &[Part<'_>]) {
        let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
        match parts {
            [] | [Part::AnyFolders] if path.as_os_str().is_empty() => self.paths.push(".".into()),
            [] | [Part::AnyFolders] => match fs::symlink_metadata(&path) {
                Err(error) if error.kind() != io::ErrorKind::PermissionDenied => {}
                _ => self.paths.push(path),
            },
            [Part::Literal(name), rest @ ..] => self.search(path.join(name), rest),
            [Part::Pattern(pattern), rest @ ..] => {
                for name in self.entries(&path).iter().map(fs::DirEntry::file_name) {
                    if pattern.matches_with(&name.to_string_lossy(), options) {
                        self.search(path.join(name), rest);
                    }
                }
            }
            [Part::AnyFolders, rest @ ..] => {
                for entry in self.entries(&path) {
                    let (name, is_folder) =
                        (entry.file_name(), entry.file_type().is_ok_and(|kind| kind.is_dir()));
                    if is_folder && !name.as_encoded_bytes().starts_with(b".") {
                        self.search(path.join(name), parts);
                    }
                }
                self.search(path, rest);
            }
        }
    }
}

/// The matching paths in order, without indexes. `None` if the name is no pattern.
pub fn matches(name: &OsStr) -> Option<Vec<Result<PathBuf, Finding>>> {
    let parts = Path::new(name).iter().map(|part| match part.to_string_lossy() {
        text if text == "**" => Some(Part::AnyFolders),
        text if text.contains(naming::WILDCARDS) => Pattern::new(&text).ok().map(Part::Pattern),
        _ => Some(Part::Literal(part)),
    });
    let mut parts: Vec<_> = parts.collect::<Option<_>>()?;
    if parts.iter().all(|part| matches!(part, Part::Literal(_))) {
        return None;
    }
    parts.dedup_by(|a, b| matches!((a, b), (Part::AnyFolders, Part::AnyFolders)));
    let mut found = Found::default();
    found.search(PathBuf::new(), &parts);
    let Found { mut paths, mut failures } = found;
    let wants_folders = name.as_encoded_bytes().ends_with(b"/");
    let is_index = |path: &Path| {
        path.file_name().is_some_and(|name| naming::is_never_data(name.as_encoded_bytes()))
    };
    paths.retain(|path| if wants_folders { path.is_dir() } else { !is_index(path) });
    paths.sort();
    // What lies in a folder that matches is read with that folder.
    paths.dedup_by(|path, kept| path.starts_with(kept));
    if paths.is_empty() && failures.is_empty() {
        failures.push(no_match(&text::from_path(name.as_ref())));
    }
    failures.sort_by(|a, b| a.path().cmp(b.path()));
    Some(failures.into_iter().map(Err).chain(paths.into_iter().map(Ok)).collect())
}
