//! Why a command could not run, and output whose errors say where they happened.

use std::io;
use std::path::Path;

use crate::output::destination::Destination;
use crate::{source, text};

pub enum Failure {
    /// Whoever read the output has seen enough.
    ClosedPipe,
    Because(String),
}

impl From<String> for Failure {
    fn from(reason: String) -> Self {
        Self::Because(reason)
    }
}

impl Failure {
    pub fn writing(name: &str, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Because(format!("cannot write {name}: {}", source::describe(error))),
        }
    }

    pub fn reading(path: &Path, error: &io::Error) -> Self {
        Self::Because(format!("cannot read {}: {}", text::from_path(path), source::describe(error)))
    }
}

/// Opens a file, or standard output for no path.
pub fn open(path: Option<&Path>) -> Result<Destination, Failure> {
    let name = || path.map_or("standard output".into(), text::from_path);
    Destination::open(path).map_err(|error| Failure::writing(&name(), &error))
}

/// Writes the last of an output, and completes it.
pub fn finish(
    mut out: Destination,
    write: impl FnOnce(&mut Destination) -> io::Result<()>,
) -> Result<(), Failure> {
    let name = out.name.clone();
    write(&mut out).and_then(|()| out.finish()).map_err(|error| Failure::writing(&name, &error))
}
