//! Turns URLs into objects. A URL that names no object is a prefix, and is listed page by page.

use std::sync::Arc;
use std::{io, iter};

use futures_util::{StreamExt, stream};

use super::client::{Address, Client};
use super::object::{Object, Stamp};
use super::{failure, pages};
use crate::source::Shard;
use crate::source::listed::{Listing, unreadable};
use crate::source::naming::{self, public_url};

/// Links can form a loop that never repeats a URL.
const DEEPEST_FOLDER: usize = 16;

/// Which of the objects under a root belong to this run.
#[derive(Clone)]
struct Scope {
    client: Arc<Client>,
    shard: Option<Shard>,
    /// How much of a listed URL is the root that the user named; 0 for the user's own URLs.
    root_length: usize,
    depth: usize,
}

pub fn of_urls(client: &Arc<Client>, urls: Vec<String>, shard: Option<Shard>) -> Listing<'static> {
    Scope { client: client.clone(), shard, root_length: 0, depth: 0 }.look_up(urls)
}

fn is_folder(url: &str) -> bool {
    let public = public_url(url);
    public.ends_with('/') || public.matches('/').count() == 2
}

impl Scope {
    fn takes(&self, url: &str) -> bool {
        let public = public_url(url);
        let name = public.rsplit('/').next().unwrap_or_default();
        let below = public.get(self.root_length..).unwrap_or_default();
        (self.depth == 0 || !naming::is_never_data(name.as_bytes()))
            && self.shard.is_none_or(|shard| shard.takes(below.as_bytes()))
    }

    fn look_up(self, mut urls: Vec<String>) -> Listing<'static> {
        // On a web server only a slash makes a folder, so another shard's files need no request.
        let is_web = |url: &str| url.to_lowercase().starts_with("http");
        let is_alone = self.depth == 0 && urls.len() == 1;
        urls.retain(|url| is_folder(url) || !is_web(url) || self.takes(url));
        let requests =
            urls.iter().cloned().map(|url| {
                let client = self.client.clone();
                async move {
                    if is_folder(&url) { None } else { Some(Object::look_up(client, url).await) }
                }
            });
        let found = stream::iter(requests).buffered(self.client.requests).collect::<Vec<_>>();
        let found = self.client.runtime.block_on(found);
        Box::new(urls.into_iter().zip(found).flat_map(move |(url, found)| {
            let listing: io::Result<Listing<'static>> = match found {
                Some(Ok(object)) => {
                    let input = Object { is_alone, ..object }.into_input(self.depth == 0);
                    Ok(Box::new(self.takes(&url).then_some(Ok(input)).into_iter()))
                }
                Some(Err(error)) if is_web(&url) || error.kind() != io::ErrorKind::NotFound => {
                    Err(error)
                }
                _ => self.folder(&url),
            };
            listing.unwrap_or_else(|error| {
                Box::new(iter::once(Err(unreadable(&public_url(&url), &error))))
            })
        }))
    }

    fn folder(&self, url: &str) -> io::Result<Listing<'static>> {
        let address = self.client.address(url)?;
        let root = address.web.as_ref().map_or(url, |web| web.as_str());
        let root_length = match self.depth {
            0 => public_url(root).trim_end_matches('/').len() + 1,
            _ => self.root_length,
        };
        let inner = Self { root_length, depth: self.depth + 1, ..self.clone() };
        match &address.web {
            None => Ok(inner.prefix(url, address)),
            Some(_) if self.depth == DEEPEST_FOLDER => {
                Err(io::Error::other(format!("folders are nested more than {DEEPEST_FOLDER} deep")))
            }
            Some(web) => match pages::links(&self.client, &address, web)? {
                links if links.is_empty() && self.depth == 0 => Err(io::Error::other(
                    "the page lists no files; give their URLs with --files-from",
                )),
                links => Ok(inner.look_up(links)),
            },
        }
    }

    fn prefix(self, url: &str, address: Address) -> Listing<'static> {
        let (url, mut count) = (url.to_owned(), 0);
        let bucket = url.splitn(4, '/').take(3).collect::<Vec<_>>().join("/");
        let mut listed = Some(address.store.list(Some(&address.key)));
        let listing = iter::from_fn(move || {
            let error = match self.client.runtime.block_on(listed.as_mut()?.next()) {
                Some(Ok(meta)) => {
                    count += 1;
                    let (client, stamp) = (self.client.clone(), Stamp::of(&meta));
                    let url = format!("{bucket}/{}", meta.location);
                    let address = Address { key: meta.location, ..address.clone() };
                    // An empty object has no range to ask for, and is often only a folder's marker.
                    let serves_ranges = stamp.size > 0;
                    let is_taken =
                        self.takes(&url) && (serves_ranges || naming::says_messages(&url));
                    let object =
                        Object { client, address, url, stamp, serves_ranges, is_alone: false };
                    return Some(is_taken.then(|| Ok(object.into_input(false))));
                }
                Some(Err(error)) => failure::of_store(error),
                None if count == 0 => io::Error::other("no object has this name or lies under it"),
                None => return None,
            };
            listed = None;
            Some(Some(Err(unreadable(&public_url(&url), &error))))
        });
        Box::new(listing.flatten())
    }
}
