//! Finds inputs and gives access to their bytes. It knows nothing of what messages say.

mod access;
mod blocks;
pub mod container;
mod fetch;
mod list;
mod listed;
mod local;
pub mod naming;
mod pattern;
#[cfg(feature = "remote")]
pub mod remote;
mod shard;
mod stream;
mod window;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;

use crate::base::unix;

pub use access::{Access, DEFAULT_REQUESTS};
pub use fetch::Fetcher;
pub use list::{Request, is_url};
pub use listed::{Listed, may_hide};
pub use local::DENSE_BELOW;
pub use shard::Shard;
pub use window::{Reader, Window};

/// Files up to this size are read whole, which costs less than mapping them.
pub const SMALL_FILE: u64 = 128 << 10;

/// One file, pipe or object to read.
#[derive(Clone, Debug)]
pub struct Input {
    pub location: Location,
    /// What records and findings call it. It holds no secret.
    pub name: String,
    /// Whether the user named it, rather than a folder or prefix that holds it.
    pub named: bool,
    /// Its size when it was listed; 0 for a pipe.
    pub size: u64,
    /// When it last changed, in seconds since 1970.
    pub changed: Option<i64>,
    /// Differs whenever the content may differ. A pipe has none.
    pub version: Option<u64>,
}

#[derive(Clone, Debug)]
pub enum Location {
    File(PathBuf),
    /// A named pipe or a device, which can be read only once.
    Pipe(PathBuf),
    Stdin,
    #[cfg(feature = "internals")]
    Memory(Arc<[u8]>),
    #[cfg(feature = "remote")]
    Object(Arc<remote::Object>),
}

/// An input that several threads can read at once, each through its own window.
#[derive(Clone)]
pub enum Shared {
    File(Arc<File>, u64),
    #[cfg(feature = "remote")]
    Object(Arc<remote::Object>),
}

impl Shared {
    /// `stride` is the expected size of a message, or 0 if it is not known yet.
    pub fn window(&self, stride: u64) -> Box<dyn Window + '_> {
        match self {
            Self::File(file, size) => Box::new(local::FileWindow::new(file, *size, stride)),
            #[cfg(feature = "remote")]
            Self::Object(object) => Box::new(object.ranges(stride)),
        }
    }
}

impl Input {
    /// Opens it for reading at any offset, if it allows that.
    pub fn share(&self) -> io::Result<Option<Shared>> {
        Ok(match &self.location {
            Location::File(path) => {
                let file = File::open(path)?;
                let size = file.metadata()?.len();
                unix::expect_hops(&file);
                Some(Shared::File(Arc::new(file), size))
            }
            #[cfg(feature = "remote")]
            Location::Object(object) => {
                object.ranged_size()?.map(|_| Shared::Object(object.clone()))
            }
            _ => None,
        })
    }

    /// Tells it from every other input, also from a URL that differs only in its hidden query.
    pub fn key(&self) -> String {
        match &self.location {
            #[cfg(feature = "remote")]
            Location::Object(object) => format!("{}{}", self.name, object.query_mark()),
            _ => self.name.clone(),
        }
    }

    /// What opens it again. Unlike its name, a URL has its password and query here.
    pub fn address(&self) -> OsString {
        match &self.location {
            Location::File(path) | Location::Pipe(path) => path.into(),
            #[cfg(feature = "remote")]
            Location::Object(object) => object.url.as_str().into(),
            _ => self.name.as_str().into(),
        }
    }

    pub fn is_remote(&self) -> bool {
        match &self.location {
            #[cfg(feature = "remote")]
            Location::Object(_) => true,
            _ => false,
        }
    }

    /// Frees what was fetched ahead of reading it.
    pub fn release(&self) {
        #[cfg(feature = "remote")]
        if let Location::Object(object) = &self.location {
            object.release();
        }
    }

    /// Whether several threads should share it. Other objects make better use of round trips.
    pub fn suits_splitting(&self) -> bool {
        match &self.location {
            #[cfg(feature = "remote")]
            Location::Object(object) => object.is_alone,
            location => matches!(location, Location::File(_)),
        }
    }

    /// Opens it in the way that suits it, and lends its bytes to `read`.
    pub fn read<T>(&self, read: impl FnOnce(&mut dyn Window) -> T) -> io::Result<T> {
        self.read_for(false, read)
    }

    /// Like `read`. If little will be skipped, an object comes in one request and not in hops.
    #[cfg_attr(not(feature = "remote"), expect(unused_variables))]
    pub fn read_for<T>(
        &self,
        wants_all: bool,
        read: impl FnOnce(&mut dyn Window) -> T,
    ) -> io::Result<T> {
        if let Location::File(path) = &self.location
            && self.size <= SMALL_FILE
            && let Some(bytes) = local::read_small(path, self.size)?
        {
            return Ok(read(&mut bytes.as_slice()));
        }
        #[cfg(feature = "internals")]
        if let Location::Memory(bytes) = &self.location {
            return Ok(read(&mut &bytes[..]));
        }
        #[cfg(feature = "remote")]
        if let Location::Object(object) = &self.location {
            return object.read(wants_all, read);
        }
        if let Some(shared) = self.share()? {
            return Ok(read(&mut *shared.window(0)));
        }
        Ok(read(&mut stream::Stream::new(self.reader()?)))
    }

    /// Its bytes from first to last.
    pub fn reader(&self) -> io::Result<Box<dyn Read>> {
        Ok(match &self.location {
            Location::File(path) | Location::Pipe(path) => Box::new(File::open(path)?),
            Location::Stdin => Box::new(io::stdin().lock()),
            #[cfg(feature = "internals")]
            Location::Memory(bytes) => Box::new(io::Cursor::new(bytes.clone())),
            #[cfg(feature = "remote")]
            Location::Object(object) => object.reader()?,
        })
    }

    /// The file or object whose name is this one's with another ending, if there is one.
    ///
    /// `ending` takes the place of the last `dropped` bytes of the name.
    /// An error means that it is not known whether there is one.
    pub fn sibling(&self, dropped: usize, ending: &str) -> io::Result<Option<Input>> {
        match &self.location {
            Location::File(path) => list::file(naming::with_ending(path, dropped, ending)),
            #[cfg(feature = "remote")]
            Location::Object(object) => object.sibling(dropped, ending),
            _ => Ok(None),
        }
    }
}

/// A system error without its number: `Permission denied`.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
