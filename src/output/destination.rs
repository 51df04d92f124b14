//! Where output goes. A file is written beside its target and renamed, so a reader sees the old
//! file or the whole new one.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use crate::base::{text, unix};
use crate::source::{Input, Location, naming};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub struct Destination {
    writer: BufWriter<File>,
    /// What errors call it.
    pub name: String,
    /// The file being written and the name it will take. Dropping it removes the partial file.
    pending: Option<(tempfile::TempPath, PathBuf)>,
    replaced: Option<fs::Metadata>,
}

/// The file whose place an output will take.
pub struct Replaced(fs::Metadata);

impl Replaced {
    pub fn is(&self, input: &Input) -> bool {
        let found = match &input.location {
            Location::File(path) if input.size == self.0.len() => fs::metadata(path),
            Location::Stdin => fs::metadata("/dev/stdin"),
            _ => return false,
        };
        found.is_ok_and(|found| unix::file_identity(&found) == unix::file_identity(&self.0))
    }
}

/// The path at the end of a chain of links, whether or not a file is there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(unix::too_many_links())
}

impl Destination {
    /// Standard output for no path, or for `-`.
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let direct = |file, name| Self {
            writer: BufWriter::with_capacity(64 << 10, file),
            name,
            pending: None,
            replaced: None,
        };
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            return Ok(direct(unix::standard_output()?, "standard output".into()));
        };
        let (name, replaced) = (text::from_path(path), fs::metadata(path).ok());
        if replaced.as_ref().is_some_and(|old| !old.is_file())
            || path.starts_with("/dev/fd")
            || path == Path::new("/dev/stdout")
        {
            return Ok(direct(File::options().append(true).open(path)?, name));
        }
        // Renaming onto a link would replace the link, not the file that it stands for.
        let target = behind_links(path)?;
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let (file, partial) = tempfile::Builder::new()
            .prefix(naming::PARTIAL_PREFIX)
            .make_in(folder, create)?
            .into_parts();
        if let Some(old) = &replaced {
            unix::copy_permissions(old, &file)?;
        }
        Ok(Self { pending: Some((partial, target)), replaced, ..direct(file, name) })
    }

    pub fn is_terminal(&self) -> bool {
        self.writer.get_ref().is_terminal()
    }

    /// Whether colour is wanted, by the terminal, NO_COLOR and CLICOLOR_FORCE.
    pub fn has_colour(&self) -> bool {
        self.pending.is_none()
            && anstream::AutoStream::choice(self.writer.get_ref()) != anstream::ColorChoice::Never
    }

    pub fn replaced(&self) -> Option<Replaced> {
        self.replaced.clone().map(Replaced)
    }

    /// Completes the output. Without this, the target stays as it was.
    pub fn finish(mut self) -> io::Result<()> {
        self.writer.flush()?;
        if let Some((partial, target)) = self.pending {
            // Network file systems report a full disk only now.
            self.writer.get_ref().sync_data()?;
            partial.persist(target)?;
        }
        Ok(())
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
