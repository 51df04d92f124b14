//! Objects in buckets and on web servers, read by byte ranges.
//!
//! Workers block on requests, and a small tokio runtime drives the sockets. Nothing here starts
//! until the first URL is met, so local scans do not pay for it.

mod client;
mod connection;
mod credentials;
mod failure;
mod listing;
mod object;
mod pages;
mod ranges;

use std::io;
use std::sync::{Arc, OnceLock};

pub use object::Object;

use super::Shard;
use super::listed::{Listing, unreadable};
use super::naming::public_url;
use client::Client;

#[derive(Default)]
pub struct Stores {
    /// How many requests may be in flight.
    requests: usize,
    /// Whether the instance metadata service may be asked for credentials.
    may_ask_instance: bool,
    client: OnceLock<Result<Arc<Client>, String>>,
}

impl Stores {
    pub fn new(requests: usize, may_ask_instance: bool) -> Self {
        Self { requests, may_ask_instance, client: OnceLock::new() }
    }

    pub fn read_range(&self, url: &str, range: std::ops::Range<u64>) -> io::Result<Vec<u8>> {
        let client = Arc::new(Client::new(1, self.may_ask_instance)?);
        let object = client.runtime.block_on(Object::look_up(client.clone(), url.into()))?;
        Ok(object.read_range(range)?.into())
    }

    /// The objects that these URLs name or are prefixes of, in order.
    pub fn list(&self, urls: Vec<String>, shard: Option<Shard>) -> Listing<'static> {
        let start = || Client::new(self.requests.max(1), self.may_ask_instance).map(Arc::new);
        match self.client.get_or_init(|| start().map_err(|error| error.to_string())) {
            Ok(client) => listing::of_urls(client, urls, shard),
            Err(why) => {
                let error = io::Error::other(why.clone());
                Box::new(
                    urls.into_iter().map(move |url| Err(unreadable(&public_url(&url), &error))),
                )
            }
        }
    }
}
