//! Turns URLs into objects. A URL that names no object is a folder or a prefix, or else a pattern.

use std::collections::HashSet;
use std::io::{self, Read};
use std::iter;
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use url::Url;
use xxhash_rust::xxh3::xxh3_64;

use super::address::{Address, Place};
use super::at_once::at_once;
use super::body::{self, Body};
use super::client::Client;
use super::object::{ListedIndexes, Object};
use super::pages;
use super::prefix::{Entry, Keys};
use super::reply::Stamp;
use super::scope::Scope;
use super::start::Start;
use crate::source::Shard;
use crate::source::listed::{Listing, no_match, unreadable};
use crate::source::naming::{self, public_url};

/// Links can form a loop that never repeats a URL.
const DEEPEST_FOLDER: usize = 16;
/// What the first request asks for, so that a small object needs no second.
const FIRST_RANGE: u64 = 256 << 10;
/// Each holds its first range until it is read.
const LOOKED_UP_AHEAD: usize = 64;

/// A URL that the user gave or a page links to.
struct Link {
    url: String,
    address: io::Result<Address>,
    /// Its name below the root; `None` for the user's own.
    below: Option<String>,
    indexes: Option<ListedIndexes>,
}

/// What asking for a link showed.
enum Seen {
    Folder,
    /// It is left for whoever reads it to ask.
    Unasked,
    Start(Box<Start>),
}

#[derive(Clone)]
struct Walk {
    client: Arc<Client>,
    scope: Scope,
    /// Whether every object needs its size and version before it is read.
    wants_stamps: bool,
    depth: usize,
    /// A hash of the names on the page that led here.
    came_from: Option<u64>,
}

pub fn of_urls(
    client: Arc<Client>,
    urls: Vec<String>,
    shard: Option<Shard>,
    wants_stamps: bool,
) -> Listing<'static> {
    let link =
        |url: String| Link { address: client.address(&url), url, below: None, indexes: None };
    let links = urls.into_iter().map(link).collect();
    Walk { client, scope: Scope::whole(shard), wants_stamps, depth: 0, came_from: None }
        .look_up(links)
}

fn is_folder(url: &str) -> bool {
    let public = public_url(url);
    public.ends_with('/') || public.matches('/').count() == 2
}

/// Where the first part with a wildcard starts, in a URL's path.
fn pattern_start(url: &str) -> Option<usize> {
    let path = url.match_indices('/').nth(2)?.0;
    let wildcard = path + url[path..].find(naming::WILDCARDS)?;
    Some(url[..wildcard].rfind('/')? + 1)
}

fn failed(url: &str, error: &io::Error) -> Listing<'static> {
    Box::new(iter::once(Err(unreadable(&public_url(url), error))))
}

impl Walk {
    fn takes(&self, link: &Link) -> bool {
        match (&link.below, self.scope.shard) {
            (Some(below), _) => self.scope.takes(below),
            (None, shard) => {
                shard.is_none_or(|shard| shard.takes(public_url(&link.url).as_bytes()))
            }
        }
    }

    fn look_up(self, mut links: Vec<Link>) -> Listing<'static> {
        let is_alone = self.depth == 0 && links.len() == 1;
        // Any other name may turn out to be a folder, which every shard must enter.
        links.retain(|link| {
            let name = public_url(&link.url);
            let is_file =
                naming::is_web(&name) && naming::says_file(&name) && pattern_start(&name).is_none();
            !is_file || self.takes(link)
        });
        let (mut links, ahead) = (links.into_iter(), LOOKED_UP_AHEAD.max(self.client.requests()));
        let batches = iter::from_fn(move || {
            let batch: Vec<_> = links.by_ref().take(ahead).collect();
            let seen = at_once(&batch, self.client.requests(), |link| self.see(link, is_alone));
            let walk = self.clone();
            (!batch.is_empty()).then(|| {
                batch.into_iter().zip(seen).flat_map(move |(link, seen)| {
                    let url = link.url.clone();
                    walk.expand(link, seen, is_alone).unwrap_or_else(|error| failed(&url, &error))
                })
            })
        });
        Box::new(batches.flatten())
    }

    fn see(&self, link: &Link, is_alone: bool) -> io::Result<Seen> {
        let name = public_url(&link.url);
        let is_read = self.takes(link) && !self.wants_stamps;
        match &link.address {
            Ok(_) if is_folder(&name) => Ok(Seen::Folder),
            Ok(_)
                if is_read && naming::says_compressed(&name) && pattern_start(&name).is_none() =>
            {
                Ok(Seen::Unasked)
            }
            Ok(address) => {
                let start = Start::fetch(address, if is_read { FIRST_RANGE } else { 1 })?;
                // Many connections that wait for their turn would look like an attack.
                if !is_alone {
                    start.hang_up();
                }
                Ok(Seen::Start(Box::new(start)))
            }
            Err(_) => Ok(Seen::Unasked),
        }
    }

    fn expand(
        &self,
        link: Link,
        seen: io::Result<Seen>,
        is_alone: bool,
    ) -> io::Result<Listing<'static>> {
        let is_taken = self.takes(&link);
        let Link { url, address, below, indexes } = link;
        let (address, is_web) = (address?, naming::is_web(&url));
        let listing = match seen {
            Ok(Seen::Folder) if is_web => self.page(&address, below.as_deref()),
            Ok(Seen::Folder) => self.prefix(&url, &address),
            Err(error) if !is_web && error.kind() == io::ErrorKind::NotFound => {
                self.prefix(&url, &address)
            }
            Err(error) => Err(error),
            Ok(seen) => {
                if let Seen::Start(start) = &seen
                    && let Some(listing) =
                        self.page_without_slash(&address, start, below.as_deref())?
                {
                    return Ok(listing);
                }
                let mut object = match seen {
                    Seen::Start(start) if self.wants_stamps => {
                        Object::new(address, url, start.stamp)
                    }
                    Seen::Start(start) => Object::started(address, url, *start),
                    _ => Object::new(address, url, Stamp::default()),
                };
                (object.is_alone, object.indexes) = (is_alone, indexes);
                return Ok(Box::new(
                    is_taken.then(|| Ok(object.into_input(below.is_none()))).into_iter(),
                ));
            }
        };
        let public = public_url(&url);
        match (listing, pattern_start(&public).filter(|_| below.is_none())) {
            (Err(error), Some(at)) if error.kind() == io::ErrorKind::NotFound => {
                self.matches(&public, at, &address)
            }
            (listing, _) => listing,
        }
    }

    /// What matches the pattern that starts at byte `at` of a URL.
    fn matches(&self, url: &str, at: usize, address: &Address) -> io::Result<Listing<'static>> {
        let (root, pattern) = url.split_at(at);
        let scope = Scope::matching(self.scope.shard, pattern)?;
        let walk = Self { scope: scope.clone(), ..self.clone() };
        let listing = match address.place.clone() {
            Place::Web { given, netrc, .. } => {
                let url = Url::parse(root).map_err(io::Error::other)?;
                walk.page(&address.at(Place::Web { url, given, netrc }), None)?
            }
            _ => {
                walk.keys(
                    url,
                    root,
                    pattern.split(naming::WILDCARDS).next().unwrap_or_default(),
                    address,
                )
                .1
            }
        };
        let url = url.to_owned();
        let unmatched =
            iter::once_with(move || (!scope.has_matched()).then(|| Err(no_match(&url))));
        Ok(Box::new(listing.chain(unmatched.flatten())))
    }

    fn prefix(&self, url: &str, address: &Address) -> io::Result<Listing<'static>> {
        let root = format!("{}/", url.strip_suffix('/').unwrap_or(url));
        match self.keys(url, &root, "", address) {
            (true, listing) => Ok(listing),
            (false, _) => Err(io::Error::new(
                io::ErrorKind::NotFound,
                "no object has this name or lies under it",
            )),
        }
    }

    /// The objects whose URLs start with `root` and then `start`, and whether the store has any.
    fn keys(
        &self,
        given: &str,
        root: &str,
        start: &str,
        address: &Address,
    ) -> (bool, Listing<'static>) {
        let Place::Key(store, _) = address.place.clone() else {
            return (false, Box::new(iter::empty()));
        };
        let folder = root.splitn(4, '/').nth(3).unwrap_or_default().to_owned();
        let mut keys =
            Keys::new(address.clone(), store.clone(), format!("{folder}{start}")).peekable();
        let has_any = keys.peek().is_some();
        let (given, root, address, scope) =
            (public_url(given), root.to_owned(), address.clone(), self.scope.clone());
        let listing = keys.filter_map(move |entry| {
            let Entry { key, stamp, indexes } = match entry {
                Ok(entry) => entry,
                Err(error) => return Some(Err(unreadable(&given, &error))),
            };
            let below = key
                .strip_prefix(&folder)
                .filter(|below| scope.admits(below) && scope.takes(below))?;
            let url = format!("{root}{below}");
            let is_worth_reading = stamp.size != Some(0) || naming::says_messages(&url);
            let mut object = Object::new(address.at(Place::Key(store.clone(), key)), url, stamp);
            object.indexes = indexes;
            is_worth_reading.then(|| Ok(object.into_input(false)))
        });
        (has_any, Box::new(listing))
    }

    fn page(&self, address: &Address, below: Option<&str>) -> io::Result<Listing<'static>> {
        let links = self.links(address, Body::new(address, &Stamp::default(), 0, None), below)?;
        match links {
            None if below.is_none() => {
                Err(io::Error::other("the page lists no files; give their URLs with --files-from"))
            }
            links => Ok(self.enter(links.unwrap_or_default())),
        }
    }

    /// The folder that a name without a slash turned out to be, if it did.
    fn page_without_slash(
        &self,
        address: &Address,
        start: &Start,
        below: Option<&str>,
    ) -> io::Result<Option<Listing<'static>>> {
        let Place::Web { url, .. } = &address.place else { return Ok(None) };
        let moved_to = address.moved_to().unwrap_or_else(|| url.clone());
        let is_same_name = pages::name_of(&moved_to) == pages::name_of(url);
        let is_folder = moved_to.path().ends_with('/');
        let is_markup = start
            .bytes
            .trim_ascii_start()
            .first()
            .is_none_or(|&first| first == b'<' || first == 0xef);
        if !(is_folder || is_same_name && start.is_page && is_markup) {
            return Ok(None);
        }
        let says_data = |link: &Link| link.url.ends_with('/') || naming::says_messages(&link.url);
        Ok(match self.links(address, start.reader(address), below)? {
            None if is_folder && is_same_name && below.is_some() => Some(Box::new(iter::empty())),
            // A page under another name, such as one to log in, may stand in the place of a file.
            Some(links)
                if is_same_name
                    || !naming::says_file(url.path()) && links.iter().any(says_data) =>
            {
                Some(self.enter(links))
            }
            _ => None,
        })
    }

    /// The links of a page that are within the scope, or `None` if it has none into its folder.
    fn links(
        &self,
        address: &Address,
        page: impl Read,
        below: Option<&str>,
    ) -> io::Result<Option<Vec<Link>>> {
        let Place::Web { url, given, netrc } = &address.place else { return Ok(None) };
        if self.depth == DEEPEST_FOLDER {
            return Err(io::Error::other(format!(
                "folders are nested more than {DEEPEST_FOLDER} deep"
            )));
        }
        let page = body::read_limited(page, pages::LARGEST_PAGE, "the index page")?;
        let children = pages::children(&page, &address.moved_to().unwrap_or_else(|| url.clone()))?;
        let paths: HashSet<&str> = children.iter().map(Url::path).collect();
        let links = children.iter().filter_map(|child| {
            let path = child.path().trim_end_matches('/');
            let name = path.rsplit('/').next()?;
            let below = below.map_or_else(|| name.to_owned(), |folder| format!("{folder}/{name}"));
            if !self.scope.admits(&percent_decode_str(&below).decode_utf8_lossy()) {
                return None;
            }
            let stem = path.len() - naming::format_ending(path);
            let listed = naming::index_names(path).filter(|name| paths.contains(name.as_str()));
            let place =
                Place::Web { url: child.clone(), given: given.clone(), netrc: netrc.clone() };
            Some(Link {
                url: child.to_string(),
                address: Ok(address.at(place)),
                below: Some(below),
                indexes: Some(listed.map(|name| (name[stem..].to_owned(), None)).collect()),
            })
        });
        Ok((!children.is_empty()).then(|| links.collect()))
    }

    fn enter(&self, links: Vec<Link>) -> Listing<'static> {
        let names: String =
            links.iter().filter_map(|link| link.below.as_ref()?.rsplit('/').next()).collect();
        let came_from = Some(xxh3_64(names.as_bytes()));
        // A server that gives one page for every path would be walked for ever.
        if let (true, [first, _, ..]) = (came_from == self.came_from && self.depth > 2, &links[..])
        {
            return failed(
                &first.url,
                &io::Error::other("its folder only repeats the one above it"),
            );
        }
        Self { depth: self.depth + 1, came_from, ..self.clone() }.look_up(links)
    }
}
