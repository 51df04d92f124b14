//! Lists a bucket's keys page by page, each with the indexes that lie beside it.
//!
//! Keys come sorted, so an object waits until the listing has passed the names of its indexes.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::io;
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use serde::Deserialize;

use super::address::{Address, Place};
use super::body::{self, Body};
use super::bucket::{Dialect, Store, encoded};
use super::object::ListedIndexes;
use super::pages::LARGEST_PAGE;
use super::reply::Stamp;
use crate::source::naming;

/// Past this many, an object goes on without knowing its indexes.
const MOST_WAITING: usize = 20_000;

/// A page of either dialect.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Page {
    contents: Vec<Listed>,
    blobs: Blobs,
    encoding_type: String,
    is_truncated: bool,
    next_continuation_token: String,
    next_marker: String,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Listed {
    key: String,
    #[serde(alias = "Content-Length")]
    size: Option<u64>,
    #[serde(alias = "Etag")]
    e_tag: Option<String>,
    #[serde(alias = "Last-Modified")]
    last_modified: Option<String>,
    resource_type: String,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Blobs {
    blob: Vec<Blob>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Blob {
    name: BlobName,
    properties: Listed,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct BlobName {
    #[serde(rename = "@Encoded")]
    is_encoded: bool,
    #[serde(rename = "$text")]
    text: String,
}

impl Page {
    /// Its keys and their stamps, without the markers of folders.
    fn into_keys(self) -> impl Iterator<Item = (String, Stamp)> {
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let is_encoded = self.encoding_type == "url";
        let objects = self.contents.into_iter().map(move |listed| match is_encoded {
            true => (decoded(&listed.key.replace('+', " ")), listed),
            false => (listed.key.clone(), listed),
        });
        let blobs = self.blobs.blob.into_iter().map(move |Blob { name, properties }| {
            (if name.is_encoded { decoded(&name.text) } else { name.text }, properties)
        });
        objects.chain(blobs).filter_map(|(key, listed)| {
            let is_marker = listed.size == Some(0)
                && (key.ends_with('/') || key.ends_with("_$folder$"))
                || listed.resource_type == "directory";
            let stamp =
                Stamp::new(listed.size, listed.e_tag.as_deref(), listed.last_modified.as_deref());
            (!is_marker).then_some((key, stamp))
        })
    }
}

pub struct Entry {
    pub key: String,
    pub stamp: Stamp,
    pub indexes: Option<ListedIndexes>,
}

pub struct Keys {
    address: Address,
    store: Arc<dyn Store>,
    prefix: String,
    /// What to ask for the next page with, while there is one.
    token: Option<String>,
    failure: Option<io::Error>,
    last: String,
    /// Whether keys come in order and without a failure, so that an absent one is known to be.
    is_orderly: bool,
    waiting: VecDeque<(String, Stamp)>,
    indexes: BTreeMap<String, Stamp>,
    /// Empty objects among the waiting that no key lies under. The others mark folders.
    empty: HashSet<String>,
}

fn stem(key: &str) -> &str {
    &key[..key.len() - naming::format_ending(key)]
}

impl Keys {
    pub fn new(address: Address, store: Arc<dyn Store>, prefix: String) -> Self {
        let (failure, last, waiting, indexes, empty) = Default::default();
        let token = Some(String::new());
        Self {
            address,
            store,
            prefix,
            token,
            failure,
            last,
            is_orderly: true,
            waiting,
            indexes,
            empty,
        }
    }

    fn read_page(&mut self, token: &str) -> io::Result<()> {
        // Encoding lets a key hold characters that XML cannot.
        let (question, continuation) = match self.store.dialect() {
            Dialect::S3 => ("list-type=2&encoding-type=url", "continuation-token"),
            Dialect::Azure => ("restype=container&comp=list", "marker"),
        };
        let values = [("prefix", self.prefix.as_str()), (continuation, token)];
        let query = values.iter().filter(|(_, value)| !value.is_empty()).fold(
            question.to_owned(),
            |query, (name, value)| {
                format!("{query}&{name}={}", encoded(value).to_string().replace('/', "%2F"))
            },
        );
        let address = self.address.at(Place::Query(self.store.clone(), query));
        let body = Body::new(&address, &Stamp::default(), 0, None);
        let text = body::read_limited(body, LARGEST_PAGE, "a page of the listing")?;
        let mut page: Page = quick_xml::de::from_str(&String::from_utf8_lossy(&text))
            .map_err(|_| io::Error::other("the server's answer is not a listing"))?;
        let next = std::mem::take(match self.store.dialect() {
            Dialect::S3 => &mut page.next_continuation_token,
            Dialect::Azure => &mut page.next_marker,
        });
        let is_stuck = if next.is_empty() { page.is_truncated } else { next == token };
        page.into_keys().for_each(|(key, stamp)| self.add(key, stamp));
        if is_stuck {
            return Err(io::Error::other("the listing breaks off, and does not say how to go on"));
        }
        self.token = Some(next).filter(|next| !next.is_empty());
        Ok(())
    }

    fn add(&mut self, key: String, stamp: Stamp) {
        self.is_orderly &= key > self.last;
        self.last.clone_from(&key);
        for (at, _) in key.match_indices('/') {
            self.empty.remove(&key[..at]);
        }
        if naming::is_never_data(key.as_bytes()) {
            self.indexes.insert(key.clone(), stamp.clone());
        }
        if stamp.size == Some(0) {
            self.empty.insert(key.clone());
        }
        self.waiting.push_back((key, stamp));
    }

    /// Whether the listing has passed every name that starts with this key's stem and `.` or `/`.
    fn has_passed(&self, key: &str) -> bool {
        self.token.is_none() || self.last >= format!("{}0", stem(key))
    }
}

impl Iterator for Keys {
    type Item = io::Result<Entry>;

    fn next(&mut self) -> Option<io::Result<Entry>> {
        loop {
            while self.waiting.len() < MOST_WAITING
                && self.waiting.front().is_none_or(|(key, _)| !self.has_passed(key))
                && let Some(token) = self.token.take()
            {
                self.failure = self.read_page(&token).err();
                self.is_orderly &= self.failure.is_none();
            }
            let Some((key, stamp)) = self.waiting.pop_front() else {
                return self.failure.take().map(Err);
            };
            self.indexes.remove(&key);
            if stamp.size == Some(0) && !self.empty.remove(&key) {
                continue;
            }
            let is_known =
                self.is_orderly && self.has_passed(&key) && stem(&key).starts_with(&self.prefix);
            let listed = naming::index_names(&key).filter_map(|name| {
                Some((name[stem(&key).len()..].to_owned(), Some(self.indexes.get(&name)?.clone())))
            });
            let indexes = is_known.then(|| listed.collect());
            return Some(Ok(Entry { key, stamp, indexes }));
        }
    }
}
