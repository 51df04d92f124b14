//! A file that is being written beside its target. It is removed unless it is completed.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::base::unix;
use crate::source::naming;

/// Every partial file of this process. Files appear and go only while it is locked.
static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn unfinished() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the next partial file is to set up the handlers of signals.
static WANTS_HANDLERS: AtomicBool = AtomicBool::new(false);

/// For the program, never a library: no partial file is to outlast SIGINT, SIGTERM or SIGHUP.
/// It costs nothing until there is such a file.
pub fn tidy_up_on_signals() {
    WANTS_HANDLERS.store(true, Ordering::Relaxed);
}

/// Returns the lock, so that no other thread starts a file or reports one missing before the end.
fn remove_all() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    let unfinished = unfinished();
    unfinished.iter().for_each(|path| _ = fs::remove_file(path));
    unfinished
}

pub struct Partial {
    path: PathBuf,
    target: PathBuf,
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

impl Partial {
    pub fn beside(target: PathBuf) -> io::Result<(Self, File)> {
        if WANTS_HANDLERS.swap(false, Ordering::Relaxed) {
            // Without a thread to spare, the output is still worth writing.
            let _ = unix::before_termination(remove_all);
        }
        let mut unfinished = unfinished();
        let create = |path: &Path| File::options().write(true).create_new(true).open(path);
        let (file, path) = tempfile::Builder::new()
            .prefix(naming::PARTIAL_PREFIX)
            .make_in(folder_of(&target), create)?
            .keep()?;
        unfinished.insert(path.clone());
        Ok((Self { path, target }, file))
    }

    pub fn reopen(&self) -> io::Result<File> {
        let _unfinished = unfinished();
        File::options().append(true).open(&self.path)
    }

    /// Puts it in its target's place, and returns their folder.
    pub fn complete(self) -> io::Result<PathBuf> {
        // Ctrl-C also ends the program that feeds this one, which looks like the end of the input.
        unix::yield_to_termination();
        let mut unfinished = unfinished();
        fs::rename(&self.path, &self.target)?;
        unfinished.remove(&self.path);
        Ok(folder_of(&self.target).to_owned())
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        let mut unfinished = unfinished();
        if unfinished.remove(&self.path) {
            let _ = fs::remove_file(&self.path);
        }
    }
}
