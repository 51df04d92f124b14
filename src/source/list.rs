//! Turns what the user named into inputs, in the order of the output.

use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, BufReader, Read};
use std::iter;
use std::path::{Path, PathBuf};

use walkdir::{Metadata, WalkDir};
use xxhash_rust::xxh3::xxh3_64;

use super::listed::{Listed, Listing, unreadable};
use super::{Access, Input, Location, Shard, naming, pattern};
use crate::base::{text, text_file, unix};
use crate::finding::Finding;

/// No path or signed URL is longer; a list with such a line is not a list.
const LONGEST_NAME: u64 = 64 << 10;
/// A UTF-16 list is decoded in memory.
const LARGEST_UTF16_LIST: u64 = 256 << 20;

const URLS_AT_ONCE: usize = 256;

/// What the user asked to read.
#[derive(Default)]
pub struct Request {
    pub names: Vec<OsString>,
    /// A file of further names, and what to call it.
    pub list: Option<(String, Box<dyn Read + Send>)>,
    pub shard: Option<Shard>,
    pub access: Access,
    /// Is told the name of a list that turns out to hold no names.
    pub on_empty_list: Option<fn(&str)>,
    #[cfg(feature = "remote")]
    pub stores: super::remote::Stores,
}

impl Request {
    /// A request for each of the names, all over the same connections.
    pub fn each(self) -> Vec<Self> {
        let one = |name: &OsString| Self {
            names: vec![name.clone()],
            list: None,
            #[cfg(feature = "remote")]
            stores: self.stores.clone(),
            ..self
        };
        self.names.iter().map(one).collect()
    }

    /// Lists lazily, so that a walk of millions of files holds one directory at a time. A URL may
    /// hold its first bytes until it is read, and may not know its size or version.
    pub fn inputs(self) -> impl Iterator<Item = Listed> + Send {
        self.listing(false)
    }

    /// Lists for a caller that decides by sizes and versions which inputs to read.
    pub fn stamped_inputs(self) -> impl Iterator<Item = Listed> + Send {
        self.listing(true)
    }

    fn listing(mut self, wants_stamps: bool) -> impl Iterator<Item = Listed> + Send {
        let given = std::mem::take(&mut self.names).into_iter().map(Ok);
        let on_empty = self.on_empty_list;
        let listed = self.list.take().into_iter().flat_map(move |(name, file)| {
            let mut lines = names_in(file).peekable();
            if let (None, Some(tell)) = (lines.peek(), on_empty) {
                tell(&name);
            }
            lines.map(move |line| line.map_err(|error| unreadable(&name, &error)))
        });
        let mut names = given.chain(listed).peekable();
        let is_url = |name: &Result<OsString, Finding>| name.as_deref().is_ok_and(is_url);
        iter::from_fn(move || {
            Some(match names.next()? {
                first if is_url(&first) => {
                    // Each URL takes a round trip to look up, so several go at once.
                    let more = iter::from_fn(|| names.next_if(is_url)).take(URLS_AT_ONCE - 1);
                    let urls = iter::once(first).chain(more).flatten();
                    let urls = urls.map(|url| url.to_string_lossy().into_owned());
                    self.expand_urls(urls.collect(), wants_stamps)
                }
                Ok(name) => expand(&name, self.shard, true),
                Err(finding) => Box::new(iter::once(Err(finding))),
            })
        })
        .flatten()
    }

    #[cfg(feature = "remote")]
    fn expand_urls(&self, urls: Vec<String>, wants_stamps: bool) -> Listing<'static> {
        self.stores.list(self.access, urls, self.shard, wants_stamps)
    }

    #[cfg(not(feature = "remote"))]
    fn expand_urls(&self, urls: Vec<String>, _: bool) -> Listing<'static> {
        let error = lacks_remote();
        Box::new(
            urls.into_iter().map(move |url| Err(unreadable(&naming::public_url(&url), &error))),
        )
    }
}

fn expand(name: &OsStr, shard: Option<Shard>, may_be_pattern: bool) -> Listing<'static> {
    let taken = move |name: &[u8]| shard.is_none_or(|shard| shard.takes(name));
    let path = PathBuf::from(name);
    let input = match walkdir::metadata(&path) {
        _ if name == "-" => pipe(Location::Stdin, "-".into()),
        Ok(metadata) if metadata.is_dir() => return walk(path, taken),
        Ok(metadata) if metadata.is_file() => regular(path, &metadata, true),
        Ok(_) => pipe(Location::Pipe(path.clone()), text::from_path(&path)),
        Err(error) => {
            let finding = match naming::scheme(name.as_encoded_bytes()) {
                Some(scheme) => {
                    unreadable(&naming::public_url(&name.to_string_lossy()), &unsupported(&scheme))
                }
                None if may_be_pattern && error.kind() == io::ErrorKind::NotFound => {
                    if let Some(matches) = pattern::matches(name) {
                        return Box::new(matches.into_iter().flat_map(move |found| match found {
                            Ok(path) => expand(path.as_os_str(), shard, false),
                            Err(finding) => Box::new(iter::once(Err(finding))),
                        }));
                    }
                    unreadable(&text::from_path(&path), &error)
                }
                None => unreadable(&text::from_path(&path), &error),
            };
            // It may be a folder that every shard has a share of, so every shard reports it.
            return Box::new(iter::once(Err(finding)));
        }
    };
    Box::new(taken(name.as_encoded_bytes()).then_some(Ok(input)).into_iter())
}

fn unsupported(scheme: &str) -> io::Error {
    let instead = match scheme {
        "file" => "give the path alone",
        _ => "use https://, s3://, gs:// or az://, or send the file to standard input",
    };
    io::Error::other(format!("{scheme}:// is not supported; {instead}"))
}

#[cfg(not(feature = "remote"))]
pub fn lacks_remote() -> io::Error {
    io::Error::other("this build lacks the feature `remote`, which reads URLs")
}

pub fn is_url(name: &OsStr) -> bool {
    naming::scheme(name.as_encoded_bytes()).is_some_and(|scheme| naming::is_known_scheme(&scheme))
}

fn walk(root: PathBuf, taken: impl Fn(&[u8]) -> bool + Send + 'static) -> Listing<'static> {
    let entries = WalkDir::new(&root).follow_links(true).sort_by_file_name();
    Box::new(entries.into_iter().filter_map(move |entry| {
        let failed = |path: &Path, error: &walkdir::Error| {
            // A link back to a parent leads only to files that are listed anyway.
            let (name, error) = (text::from_path(path), error.io_error()?);
            // Nor is a dangling link or a vanished file a loss, unless its name promises messages.
            let is_lost = error.kind() != io::ErrorKind::NotFound || naming::says_messages(&name);
            is_lost.then(|| Err(unreadable(&name, error)))
        };
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => return failed(error.path().unwrap_or(&root), &error),
        };
        let is_ignored = naming::is_never_data(entry.file_name().as_encoded_bytes());
        // The part below the root is the same on every node, wherever the archive is mounted.
        let below = || entry.relative_path().as_os_str();
        if !entry.file_type().is_file() || is_ignored || !taken(below().as_encoded_bytes()) {
            return None;
        }
        match entry.metadata() {
            Ok(metadata) => Some(Ok(regular(entry.into_path(), &metadata, false))),
            Err(error) => failed(entry.path(), &error),
        }
    }))
}

/// The regular file at this path, if there is one.
pub fn file(path: PathBuf) -> io::Result<Option<Input>> {
    use io::ErrorKind::{InvalidFilename, NotFound};
    match walkdir::metadata(&path) {
        Ok(metadata) => Ok(metadata.is_file().then(|| regular(path, &metadata, true))),
        Err(error) if matches!(error.kind(), NotFound | InvalidFilename) => Ok(None),
        Err(error) => Err(error),
    }
}

fn regular(path: PathBuf, metadata: &Metadata, named: bool) -> Input {
    // Transfers set the modification time to the source's, but cannot set the change time.
    let [modified, modified_nanos, changed, changed_nanos] = unix::file_times(metadata);
    let marks = [metadata.len() as i64, modified, modified_nanos, changed, changed_nanos];
    Input {
        name: text::from_path(&path),
        location: Location::File(path),
        named,
        size: metadata.len(),
        changed: Some(modified),
        version: Some(xxh3_64(marks.map(i64::to_le_bytes).as_flattened())),
    }
}

fn pipe(location: Location, name: String) -> Input {
    Input { location, name, named: true, size: 0, changed: None, version: None }
}

/// The names in a list: one a line, or parted by NULs as `find -print0` writes them.
fn names_in(file: Box<dyn Read + Send>) -> impl Iterator<Item = io::Result<OsString>> + Send {
    let mut list = Some(as_utf8(file));
    iter::from_fn(move || {
        let (mut reader, separator) = match list.take()? {
            Ok(opened) => opened,
            Err(error) => return Some(Err(error)),
        };
        let mut line = Vec::new();
        while line.trim_ascii().is_empty() {
            line.clear();
            match reader.by_ref().take(LONGEST_NAME).read_until(separator, &mut line) {
                Ok(0) => return None,
                Ok(length) if length as u64 == LONGEST_NAME => {
                    return Some(Err(io::Error::other("a line is too long to be a path")));
                }
                Ok(_) => _ = line.pop_if(|last| *last == separator),
                Err(error) => return Some(Err(error)),
            }
        }
        list = Some(Ok((reader, separator)));
        let exact = unix::name_of(line.clone());
        // Editors leave carriage returns and spaces, but a name may really have them.
        let untidy = separator == b'\n' && line.trim_ascii() != line && !Path::new(&exact).exists();
        Some(Ok(if untidy { unix::name_of(line.trim_ascii().to_vec()) } else { exact }))
    })
}

/// The list without its byte-order mark, and the byte that parts its names.
fn as_utf8(file: Box<dyn Read + Send>) -> io::Result<(Box<dyn BufRead + Send>, u8)> {
    let mut reader = BufReader::new(file);
    let start = reader.fill_buf()?;
    if matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, _, 0, _, 0, ..]) {
        let mut bytes = Vec::new();
        reader.take(LARGEST_UTF16_LIST).read_to_end(&mut bytes)?;
        let text = text_file::decode(&bytes).map_err(io::Error::other)?;
        return Ok((Box::new(io::Cursor::new(text)), b'\n'));
    }
    let separator = [0, b'\n', b'\r'].into_iter().find(|byte| start.contains(byte));
    if start.starts_with(b"\xef\xbb\xbf") {
        reader.consume(3);
    }
    Ok((Box::new(reader), separator.unwrap_or(b'\n')))
}
