//! One object, and the choice of how to read it.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, mem};

use bytes::Bytes;
use xxhash_rust::xxh3::xxh3_64;

use super::address::{Address, Place};
use super::at_once::at_once;
use super::body::{self, Body};
use super::patience::Patience;
use super::ranges::{self, Ranges};
use super::reply::Stamp;
use super::start::Start;
use crate::source::naming::{self, public_url};
use crate::source::stream::{LONGEST_BUFFERED, Stream};
use crate::source::{Input, Location, Window, container};

const LARGEST_INDEX: u64 = 64 << 20;

/// The indexes that a listing shows beside an object, each by what follows the stem of the
/// object's name, and with its stamp if the listing gives one.
pub type ListedIndexes = Vec<(String, Option<Stamp>)>;

pub struct Object {
    pub(super) address: Address,
    /// As the user gave it, so it may be secret.
    pub url: String,
    /// As it was listed or looked up.
    pub(super) stamp: Stamp,
    /// Whether it was the only URL, which leaves all requests to it.
    pub is_alone: bool,
    /// `None` if only asking can tell.
    pub(super) indexes: Option<ListedIndexes>,
    held: Mutex<Held>,
}

/// What was fetched ahead of reading it.
#[derive(Default)]
struct Held {
    start: Option<Arc<Start>>,
    index: Option<Result<Option<Bytes>, String>>,
}

impl fmt::Debug for Object {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&public_url(&self.url))
    }
}

/// A store answers 403 for a missing object to anyone who may not list the bucket.
fn unless_absent<T>(found: io::Result<T>) -> io::Result<Option<T>> {
    use io::ErrorKind::{NotFound, PermissionDenied};
    match found {
        Err(error) if matches!(error.kind(), NotFound | PermissionDenied) => Ok(None),
        found => found.map(Some),
    }
}

/// Whether the first message comes near what a stream can hold.
fn has_giant_messages(start: &[u8]) -> bool {
    let length =
        start.strip_prefix(b"GRIB").and_then(|rest| rest.get(4..12).filter(|_| rest[3] == 2));
    length.is_some_and(|length| length > &(LONGEST_BUFFERED / 8).to_be_bytes()[..])
}

impl Object {
    pub(super) fn new(address: Address, url: String, stamp: Stamp) -> Self {
        Self { address, url, stamp, is_alone: false, indexes: None, held: Mutex::default() }
    }

    pub(super) fn started(address: Address, url: String, start: Start) -> Self {
        let object = Self::new(address, url, start.stamp.clone());
        object.held().start = Some(Arc::new(start));
        object
    }

    pub(super) fn into_input(self, named: bool) -> Input {
        Input {
            name: public_url(&self.url),
            named,
            size: self.stamp.size.unwrap_or(0),
            changed: self.stamp.modified,
            version: self.stamp.version(),
            location: Location::Object(Arc::new(self)),
        }
    }

    fn held(&self) -> MutexGuard<'_, Held> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Frees what was fetched ahead, since an input may be kept long after it was read.
    pub fn release(&self) {
        mem::take(&mut *self.held());
    }

    fn is_small(&self) -> bool {
        self.stamp.size.is_some_and(|size| size <= ranges::LONGEST)
    }

    fn says_compressed(&self) -> bool {
        naming::says_compressed(&public_url(&self.url))
    }

    fn start(&self) -> io::Result<Arc<Start>> {
        if let Some(start) = &self.held().start {
            return Ok(start.clone());
        }
        let length = self.stamp.size.filter(|_| self.is_small()).unwrap_or(ranges::HOP);
        let start = Start::fetch(&self.address, length)?;
        // Without ranges and without a tag, it may be made anew for each request.
        if !start.is_transcoded && (start.serves_ranges || self.stamp.tag.is_some()) {
            self.stamp.expect(&start.stamp)?;
        }
        Ok(self.held().start.insert(Arc::new(start)).clone())
    }

    /// Its size, if it can be read at any offset and is not compressed.
    pub fn ranged_size(&self) -> io::Result<Option<u64>> {
        if self.says_compressed() {
            return Ok(None);
        }
        let start = self.start()?;
        Ok(start
            .stamp
            .size
            .filter(|_| start.serves_ranges && !container::is_compressed(&start.bytes)))
    }

    /// A window for an object that has a `ranged_size`.
    pub fn ranges(&self, stride: u64) -> impl Window {
        let start = self.held().start.clone();
        let (stamp, head) = start.map_or((self.stamp.clone(), Bytes::new()), |start| {
            (start.stamp.clone(), start.bytes.clone())
        });
        Ranges::new(&self.address, stamp, head, stride)
    }

    /// These ranges, several at a time.
    pub fn read_ranges(&self, ranges: &[Range<u64>]) -> io::Result<Vec<Bytes>> {
        let start = self.start()?;
        let most = if self.is_alone { self.address.transport.access.requests } else { 1 };
        let read = |range: &Range<u64>| match range.end <= start.bytes.len() as u64 {
            true => Ok(start.bytes.slice(range.start as usize..range.end as usize)),
            false => body::read_range(&self.address, &start.stamp, range.clone()).map(Bytes::from),
        };
        at_once(ranges, most, read).into_iter().collect()
    }

    /// Lends its bytes to `read`. `wants_all` says that little of them will be skipped.
    pub fn read<T>(
        &self,
        wants_all: bool,
        read: impl FnOnce(&mut dyn Window) -> T,
    ) -> io::Result<T> {
        if !self.says_compressed() {
            let start = self.start()?;
            if start.is_whole {
                return Ok(read(&mut &start.bytes[..]));
            }
            let streams = wants_all
                && !container::is_container(&mut &start.bytes[..])?
                && !has_giant_messages(&start.bytes);
            if !streams && self.ranged_size()?.is_some() {
                return Ok(read(&mut self.ranges(0)));
            }
        }
        Ok(read(&mut Stream::new(self.reader()?)))
    }

    /// Its bytes from first to last.
    pub fn reader(&self) -> io::Result<Box<dyn Read>> {
        if let Some(start) = &self.held().start {
            return Ok(start.reader(&self.address));
        }
        Ok(Box::new(Body::new(&self.address, &self.stamp, 0, None).opened()?))
    }

    /// A hash of the query that says what is asked for. A signature changes with every run.
    pub fn query_mark(&self) -> String {
        let Place::Web { url, .. } = &self.address.place else { return String::new() };
        let signs = |name: &str| {
            let name = name.to_lowercase();
            ["x-amz-", "x-goog-"].iter().any(|prefix| name.starts_with(prefix))
                || ["signature", "expires", "sig", "se", "st"].contains(&name.as_str())
        };
        let pairs = url.query_pairs().filter(|(name, _)| !signs(name));
        let asked: String = pairs.map(|(name, value)| format!("{name}={value}&")).collect();
        if asked.is_empty() { asked } else { format!("?{:016x}", xxh3_64(asked.as_bytes())) }
    }

    /// The object with another ending, unless it is known without a request that there is none.
    fn beside(&self, dropped: usize, ending: &str) -> Option<Self> {
        let renamed =
            |name: &str| Some(format!("{}{ending}", name.get(..name.len().checked_sub(dropped)?)?));
        let place = match self.address.place.clone() {
            Place::Key(store, key) => Place::Key(store, renamed(&key)?),
            Place::Web { mut url, given, netrc } if url.query().is_none() => {
                url.set_path(&renamed(url.path())?);
                Place::Web { url, given, netrc }
            }
            // A signature holds for one name only.
            _ => return None,
        };
        let own = public_url(&self.url);
        let name = renamed(&own)?;
        let tail = name.get(own.len() - naming::format_ending(&own)..).unwrap_or_default();
        let stamp = match &self.indexes {
            Some(listed) if naming::index_names(&own).any(|index| index == name) => {
                listed.iter().find(|(listed, _)| listed == tail)?.1.clone()
            }
            _ => None,
        };
        Some(Self::new(self.address.at(place), name, stamp.unwrap_or_default()))
    }

    pub fn sibling(&self, dropped: usize, ending: &str) -> io::Result<Option<Input>> {
        let Some(mut sibling) = self.beside(dropped, ending) else { return Ok(None) };
        if sibling.stamp.size.is_none() {
            // Some servers answer for any missing name with a page.
            match unless_absent(Start::fetch(&sibling.address, 1))? {
                Some(start) if !start.is_page => sibling.stamp = start.stamp,
                _ => return Ok(None),
            }
        }
        Ok(Some(sibling.into_input(true)))
    }

    /// The text of the index beside it, if there is one and it could save requests.
    pub fn index(&self) -> io::Result<Option<Bytes>> {
        let Held { start, index } = &mut *self.held();
        let is_cheap =
            start.as_ref().map_or(self.is_small(), |start| start.is_whole || !start.serves_ranges);
        let fetch =
            || if is_cheap || self.says_compressed() { Ok(None) } else { self.fetch_index() };
        index.get_or_insert_with(fetch).clone().map_err(io::Error::other)
    }

    fn fetch_index(&self) -> Result<Option<Bytes>, String> {
        let name = public_url(&self.url);
        let mut endings = [(0, ".idx"), (naming::format_ending(&name), ".index")];
        // ECMWF's names start with a time to the second.
        let file = name.rsplit('/').next().unwrap_or_default();
        if file.bytes().take_while(u8::is_ascii_digit).count() == 14 {
            endings.reverse();
        }
        for index in
            endings.into_iter().filter_map(|(dropped, ending)| self.beside(dropped, ending))
        {
            let file = index.url.rsplit('/').next().unwrap_or_default();
            let failed = |error| format!("{file}: {error}");
            let reply =
                unless_absent(index.address.get(None, &mut Patience::default())).map_err(failed)?;
            let Some(reply) = reply.filter(|reply| !reply.is_page && reply.offset == 0) else {
                continue;
            };
            return match body::read_limited(
                Body::of_reply(&index.address, reply, None),
                LARGEST_INDEX,
                "it",
            ) {
                Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Ok(None),
                text => text.map(|text| Some(text.into())).map_err(failed),
            };
        }
        Ok(None)
    }
}
