//! Objects in buckets and on web servers, read by byte ranges.
//!
//! Workers block on requests, and a small tokio runtime drives the sockets. Nothing here starts
//! until the first URL is met, so local scans do not pay for it.
//!
//! From the socket up: `transport` sends one request, `address` follows redirects and tries again,
//! `body` resumes a reply that broke off, `object` chooses what to ask for, and `listing` finds
//! the objects.

mod address;
mod at_once;
mod body;
mod bucket;
mod client;
mod cookies;
mod failure;
mod host;
mod listing;
mod login;
mod object;
mod pages;
mod patience;
mod prefix;
mod ranges;
mod reply;
mod scope;
mod start;
mod transport;
mod user_files;

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{io, mem, process};

pub use object::Object;

use super::listed::{Listing, unreadable};
use super::naming::public_url;
use super::{Access, Shard};
use client::Client;

/// The way to every server of a run. Its clones share their connections and their limits.
#[derive(Clone, Default)]
pub struct Stores(Arc<Started>);

/// The client, and the process that started it.
#[derive(Default)]
struct Started(Mutex<Option<(u32, Arc<Client>)>>);

impl Started {
    /// A forked child has its parent's runtime without the threads, so even dropping it would hang.
    fn own(&self) -> MutexGuard<'_, Option<(u32, Arc<Client>)>> {
        let mut started = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        mem::forget(started.take_if(|(starter, _)| *starter != process::id()));
        started
    }
}

impl Drop for Started {
    fn drop(&mut self) {
        drop(self.own());
    }
}

impl Stores {
    fn client(&self, access: Access) -> io::Result<Arc<Client>> {
        if let Some((_, client)) = &*self.0.own() {
            return Ok(client.clone());
        }
        let client = Arc::new(Client::new(access)?);
        Ok(self.0.own().get_or_insert((process::id(), client)).1.clone())
    }

    /// The objects that these URLs name, match or are prefixes of, in order.
    pub fn list(
        &self,
        access: Access,
        urls: Vec<String>,
        shard: Option<Shard>,
        wants_stamps: bool,
    ) -> Listing<'static> {
        match self.client(access) {
            Ok(client) => listing::of_urls(client, urls, shard, wants_stamps),
            Err(error) => Box::new(
                urls.into_iter().map(move |url| Err(unreadable(&public_url(&url), &error))),
            ),
        }
    }

    pub fn read_range(&self, url: &str, range: Range<u64>) -> io::Result<Vec<u8>> {
        let address = self.client(Access::default())?.address(url)?;
        body::read_range(&address, &reply::Stamp::default(), range)
    }
}
