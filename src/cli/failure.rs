//! Why a command could not run, and output whose errors say where they happened.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::base::text;
use crate::output::destination::Destination;
use crate::{frame, source};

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

/// Refuses to put a report in the place of data, as `-o *.grib2` would.
pub fn spare_messages(path: &Path) -> Result<(), Failure> {
    let (mut start, name) = (Vec::new(), text::from_path(path));
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(128).read_to_end(&mut start));
    }
    let is_packed = source::container::is_container(&mut start.as_slice()).unwrap_or(false);
    match frame::first_start(&start).is_some() || is_packed && source::naming::says_messages(&name)
    {
        true => Err(format!("the output would overwrite {name}, which holds messages").into()),
        false => Ok(()),
    }
}

/// Opens a file that will hold no messages, or standard output for no path.
pub fn open(path: Option<&Path>) -> Result<Destination, Failure> {
    path.map(spare_messages).transpose()?;
    open_for_messages(path)
}

pub fn open_for_messages(path: Option<&Path>) -> Result<Destination, Failure> {
    let name = || path.map_or("standard output".into(), text::from_path);
    Destination::open(path).map_err(|error| Failure::writing(&name(), &error))
}

/// Writes the last of an output, and completes it.
pub fn finish(
    mut out: Destination,
    write: impl FnOnce(&mut Destination) -> io::Result<()>,
) -> Result<(), Failure> {
    let name = out.name.clone();
    if out.keeps_earlier() {
        let name = text::Printable(&name);
        super::say(format_args!("nothing came of the inputs, so {name} is left as it was"));
    }
    write(&mut out).and_then(|()| out.finish()).map_err(|error| Failure::writing(&name, &error))
}
