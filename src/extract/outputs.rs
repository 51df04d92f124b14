//! Any number of output files behind a few descriptors. None appears until all are whole.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::{fs, io};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::{text, unix};
use crate::output::destination::Destination;
use crate::source::{Input, Location};

/// Leaves room for the inputs of every worker under a limit of 256.
const MOST_OPEN: usize = 64;

/// An error, and the name of the output that it befell.
pub type Failed = (String, io::Error);

/// Folders that were made for the outputs. Those that stay empty go again.
#[derive(Default)]
struct Made(Vec<PathBuf>);

impl Drop for Made {
    fn drop(&mut self) {
        self.0.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
    }
}

pub struct Outputs {
    folder: PathBuf,
    // Dropped before `made`, so that their partial files are gone by then.
    files: IndexMap<Box<[u8]>, Destination, FxBuildHasher>,
    made: Made,
    open: VecDeque<usize>,
    inputs: FxHashSet<(u64, u64)>,
}

fn path_of(name: &[u8]) -> PathBuf {
    // A value of `-` is no wish for standard output.
    unix::name_of(if name == b"-" { b"./-" } else { name }.to_vec()).into()
}

impl Outputs {
    /// No output will lie outside this folder.
    pub fn within(folder: PathBuf) -> Self {
        let (files, made, open, inputs) = Default::default();
        Self { folder, files, made, open, inputs }
    }

    /// Notes an input, which no output may replace.
    pub fn spare(&mut self, input: &Input) {
        let found = match &input.location {
            Location::File(path) => fs::metadata(path),
            Location::Stdin => fs::metadata("/dev/stdin"),
            _ => return,
        };
        self.inputs.extend(found.map(|found| unix::file_identity(&found)));
    }

    /// The number of the output with this name, which is started if it is new.
    pub fn number(&mut self, name: &[u8]) -> Result<usize, Failed> {
        if let Some(number) = self.files.get_index_of(name) {
            return Ok(number);
        }
        let path = path_of(name);
        let mut file = self.start(&path).map_err(|error| (text::from_path(&path), error))?;
        file.rest().map_err(|error| (file.name.clone(), error))?;
        Ok(self.files.insert_full(name.into(), file).0)
    }

    fn start(&mut self, path: &Path) -> io::Result<Destination> {
        let folder = self.folder.clone();
        self.make(&folder)?;
        // A value may spell the name of a link that someone left there.
        let present = path.ancestors().find(|part| part.symlink_metadata().is_ok());
        let root = folder.canonicalize()?;
        if present
            .is_some_and(|part| !part.canonicalize().is_ok_and(|real| real.starts_with(&root)))
        {
            let folder = text::from_path(&folder);
            return Err(io::Error::other(format!("a link there leads out of the folder {folder}")));
        }
        path.parent().map(|parent| self.make(parent)).transpose()?;
        Destination::open(Some(path))
    }

    fn make(&mut self, folder: &Path) -> io::Result<()> {
        let absent =
            folder.ancestors().take_while(|part| !part.as_os_str().is_empty() && !part.exists());
        for part in absent.collect::<Vec<_>>().into_iter().rev() {
            fs::create_dir_all(part)?;
            self.made.0.push(part.to_owned());
        }
        Ok(())
    }

    /// An output that may be written to.
    pub fn get(&mut self, number: usize) -> Result<&mut Destination, Failed> {
        if !self.open.contains(&number) {
            if self.open.len() == MOST_OPEN
                && let Some(oldest) = self.open.pop_front()
            {
                let file = &mut self.files[oldest];
                file.rest().map_err(|error| (file.name.clone(), error))?;
            }
            self.open.push_back(number);
        }
        Ok(&mut self.files[number])
    }

    pub fn finish(mut self) -> Result<(), Failed> {
        for name in self.files.keys() {
            let path = path_of(name);
            if fs::metadata(&path).is_ok_and(|old| self.inputs.contains(&unix::file_identity(&old)))
            {
                let refusal = "the output would overwrite an input, so none was written";
                return Err((text::from_path(&path), io::Error::other(refusal)));
            }
        }
        Destination::finish_all(self.files.drain(..).map(|(_, file)| file).collect())
    }
}
