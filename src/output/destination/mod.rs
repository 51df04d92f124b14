//! Where output goes. A file is written beside its target and renamed, so a reader sees the old
//! file or the whole new one.

mod partial;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::base::{text, unix};
use crate::source::{Input, Location};
use partial::Partial;
pub use partial::tidy_up_on_signals;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
const BUFFERED: usize = 64 << 10;

pub struct Destination {
    /// What errors call it.
    pub name: String,
    /// `None` while a partial file rests.
    writer: Option<BufWriter<File>>,
    partial: Option<Partial>,
    replaced: Option<Replaced>,
}

/// The file whose place an output will take.
#[derive(Clone)]
pub struct Replaced {
    metadata: fs::Metadata,
    is_kept: Arc<AtomicBool>,
}

impl Replaced {
    pub fn is(&self, input: &Input) -> bool {
        let found = match &input.location {
            Location::File(path) if input.size == self.metadata.len() => fs::metadata(path),
            Location::Stdin => fs::metadata("/dev/stdin"),
            _ => return false,
        };
        found.is_ok_and(|found| unix::file_identity(&found) == unix::file_identity(&self.metadata))
    }

    /// Leaves the file as it is: what was written for its place is dropped at the finish.
    pub fn keep(&self) {
        self.is_kept.store(true, Ordering::Relaxed);
    }
}

/// What lies at the end of a chain of links.
enum Target {
    /// Whether or not a file is there yet.
    Path(PathBuf),
    /// Something that a process has open, such as a log, which must not be replaced.
    Descriptor(PathBuf),
}

fn behind_links(path: &Path) -> io::Result<Target> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if unix::lists_descriptors(partial::folder_of(&path)) {
            return Ok(Target::Descriptor(path));
        }
        let Ok(target) = fs::read_link(&path) else { return Ok(Target::Path(path)) };
        path.pop();
        path.push(target);
    }
    Err(unix::too_many_links())
}

impl Destination {
    /// Standard output for no path, or for `-`.
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let direct = |file, name| Self {
            writer: Some(BufWriter::with_capacity(BUFFERED, file)),
            name,
            partial: None,
            replaced: None,
        };
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            return Ok(direct(unix::standard_output()?, "standard output".into()));
        };
        let (name, old) = (text::from_path(path), fs::metadata(path).ok());
        // Renaming onto a link would replace the link, not the file that it stands for.
        let target = match behind_links(path)? {
            Target::Descriptor(path) => return Ok(direct(unix::open_descriptor(&path)?, name)),
            Target::Path(_) if old.as_ref().is_some_and(|old| !old.is_file()) => {
                return Ok(direct(File::options().append(true).open(path)?, name));
            }
            Target::Path(target) => target,
        };
        let (partial, file) = Partial::beside(target)?;
        if let Some(old) = &old {
            unix::guard_like(old, &file)?;
        }
        let replaced = old.map(|metadata| Replaced { metadata, is_kept: Arc::default() });
        Ok(Self { partial: Some(partial), replaced, ..direct(file, name) })
    }

    fn direct_file(&self) -> Option<&File> {
        self.writer.as_ref().filter(|_| self.partial.is_none()).map(BufWriter::get_ref)
    }

    pub fn is_terminal(&self) -> bool {
        self.direct_file().is_some_and(File::is_terminal)
    }

    /// Whether colour is wanted, by the terminal, NO_COLOR and CLICOLOR_FORCE.
    pub fn has_colour(&self) -> bool {
        self.direct_file()
            .is_some_and(|file| anstream::AutoStream::choice(file) != anstream::ColorChoice::Never)
    }

    pub fn replaced(&self) -> Option<Replaced> {
        self.replaced.clone()
    }

    /// Whether the earlier file will stay, and this output be dropped.
    pub fn keeps_earlier(&self) -> bool {
        self.replaced.as_ref().is_some_and(|old| old.is_kept.load(Ordering::Relaxed))
    }

    /// Gives up its descriptor and buffer until the next write. A pipe or device keeps them.
    pub fn rest(&mut self) -> io::Result<()> {
        self.flush()?;
        if self.partial.is_some() {
            self.writer = None;
        }
        Ok(())
    }

    fn writer(&mut self) -> io::Result<&mut BufWriter<File>> {
        if let (None, Some(partial)) = (&self.writer, &self.partial) {
            self.writer = Some(BufWriter::with_capacity(BUFFERED, partial.reopen()?));
        }
        self.writer.as_mut().ok_or_else(|| io::ErrorKind::NotConnected.into())
    }

    /// Completes the output. Without this, the target stays as it was.
    pub fn finish(self) -> io::Result<()> {
        Self::finish_all(vec![self]).map_err(|(_, error)| error)
    }

    /// Completes several outputs. None appears until all are on the disk. An error comes with
    /// its output's name.
    pub fn finish_all(mut outputs: Vec<Self>) -> Result<(), (String, io::Error)> {
        outputs.retain(|out| !out.keeps_earlier());
        for out in &mut outputs {
            out.settle().map_err(|error| (out.name.clone(), error))?;
        }
        let mut folders = BTreeMap::new();
        for Self { name, partial, .. } in outputs {
            match partial.map(Partial::complete).transpose() {
                Ok(folder) => folders.extend(folder.map(|folder| (folder, name))),
                Err(error) => return Err((name, error)),
            }
        }
        // Until its folder is on the disk, a power cut can undo a rename.
        folders.into_iter().try_for_each(|(folder, name)| {
            unix::sync_folder(&folder).map_err(|error| (name, error))
        })
    }

    fn settle(&mut self) -> io::Result<()> {
        self.flush()?;
        if self.partial.is_some() {
            let old = self.replaced();
            let file = self.writer()?.get_ref();
            old.map_or(Ok(()), |old| unix::copy_access(&old.metadata, file))?;
            // Network file systems report a full disk only now.
            file.sync_data()?;
        }
        self.rest()
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.as_mut().map_or(Ok(()), BufWriter::flush)
    }
}
