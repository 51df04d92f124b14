//! One object: what identifies its content, and the requests that read it.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;
use std::{fmt, thread};

use bytes::{Buf, Bytes};
use futures_util::stream::{self, BoxStream, StreamExt};
use object_store::{GetOptions, GetResult, ObjectMeta};
use reqwest::header::{ETAG, LAST_MODIFIED};
use xxhash_rust::xxh3::xxh3_64;

use super::client::{Address, Client};
use super::connection::{RETRIES, pause};
use super::failure;
use crate::source::naming::public_url;
use crate::source::{Input, Location};

/// What tells one content of an object from another.
#[derive(Clone, Default)]
pub struct Stamp {
    pub size: u64,
    tag: Option<String>,
    modified: Option<i64>,
}

impl Stamp {
    pub fn of(meta: &ObjectMeta) -> Self {
        let modified = Some(meta.last_modified.timestamp()).filter(|&seconds| seconds != 0);
        Self::new(meta.size, meta.e_tag.as_deref(), modified)
    }

    fn new(size: u64, tag: Option<&str>, modified: Option<i64>) -> Self {
        // Listings and replies disagree on quoting the ETag.
        let tag = tag.map(|tag| tag.trim_start_matches("W/").trim_matches('"').to_owned());
        Self { size, tag, modified }
    }

    fn expect(&self, now: &Self) -> io::Result<()> {
        let is_same = match (&self.tag, &now.tag) {
            (Some(before), Some(now)) => before == now,
            _ => self.modified == now.modified,
        };
        if is_same && self.size == now.size { Ok(()) } else { Err(failure::changed()) }
    }
}

pub struct Object {
    pub client: Arc<Client>,
    pub address: Address,
    /// As the user gave it, so it may be secret.
    pub url: String,
    pub stamp: Stamp,
    pub serves_ranges: bool,
    /// Whether it was the only URL, which leaves all requests to it.
    pub is_alone: bool,
}

impl fmt::Debug for Object {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&public_url(&self.url))
    }
}

type Chunks = BoxStream<'static, io::Result<Bytes>>;

impl Address {
    async fn get(&self, range: Option<Range<u64>>) -> io::Result<GetResult> {
        let options = GetOptions { range: range.map(Into::into), ..GetOptions::default() };
        self.store.get_opts(&self.key, options).await.map_err(failure::of_store)
    }

    /// The whole content. A web server is asked directly, since it may state no length.
    pub async fn download(&self, client: &Client) -> io::Result<(Stamp, Chunks)> {
        let Some(url) = &self.web else {
            let reply = self.get(None).await?;
            return Ok((
                Stamp::of(&reply.meta),
                reply.into_stream().map(|chunk| chunk.map_err(failure::of_store)).boxed(),
            ));
        };
        let mut attempt = 0;
        let reply = loop {
            let error = match client.http.get(url.clone()).send().await {
                Ok(reply) if reply.status().is_success() => break reply,
                Ok(reply) if !reply.status().is_server_error() && reply.status() != 429 => {
                    return Err(failure::of_status(reply.status()));
                }
                Ok(reply) => failure::of_status(reply.status()),
                Err(error) => failure::of_transport(&error),
            };
            if attempt == RETRIES {
                return Err(error);
            }
            tokio::time::sleep(pause(attempt)).await;
            attempt += 1;
        };
        let header = |name| reply.headers().get(name)?.to_str().ok();
        let modified =
            header(LAST_MODIFIED).and_then(|date| chrono::DateTime::parse_from_rfc2822(date).ok());
        let stamp = Stamp::new(
            reply.content_length().unwrap_or(0),
            header(ETAG),
            modified.map(|date| date.timestamp()),
        );
        let chunks = stream::try_unfold(reply, |mut reply| async {
            let chunk = reply.chunk().await.map_err(|error| failure::of_transport(&error))?;
            Ok(chunk.map(|chunk| (chunk, reply)))
        });
        Ok((stamp, chunks.boxed()))
    }
}

impl Object {
    /// Asks for the first byte, not the head, since a signed URL allows only GET.
    pub async fn look_up(client: Arc<Client>, url: String) -> io::Result<Self> {
        let address = client.address(&url)?;
        let (stamp, serves_ranges) = match address.get(Some(0..1)).await {
            Ok(reply) => {
                let stamp = Stamp::of(&reply.meta);
                // Reading the byte lets the connection be used again.
                let _ = reply.bytes().await;
                (stamp, true)
            }
            Err(error) if error.kind() == io::ErrorKind::Unsupported => {
                (address.download(&client).await?.0, false)
            }
            Err(error) => return Err(error),
        };
        Ok(Self { client, address, url, stamp, serves_ranges, is_alone: false })
    }

    pub fn into_input(self, named: bool) -> Input {
        let Stamp { size, tag, modified } = self.stamp.clone();
        let mark = tag.or(modified.map(|seconds| seconds.to_string()));
        Input {
            name: public_url(&self.url),
            location: Location::Object(Arc::new(self)),
            named,
            size,
            changed: modified,
            version: mark.map(|mark| xxh3_64(format!("{size} {mark}").as_bytes())),
        }
    }

    /// A hash of the query that says what is asked for. A signature changes with every run.
    pub fn query_mark(&self) -> String {
        let signs = |name: &str| {
            let name = name.to_lowercase();
            ["x-amz-", "x-goog-"].iter().any(|prefix| name.starts_with(prefix))
                || ["signature", "expires", "sig", "se", "st"].contains(&name.as_str())
        };
        let pairs = self
            .address
            .web
            .iter()
            .flat_map(|url| url.query_pairs())
            .filter(|(name, _)| !signs(name));
        let asked: String = pairs.map(|(name, value)| format!("{name}={value}&")).collect();
        if asked.is_empty() { asked } else { format!("?{:016x}", xxh3_64(asked.as_bytes())) }
    }

    pub fn sibling(&self, dropped: usize, ending: &str) -> io::Result<Option<Input>> {
        // A signature holds for one name only.
        if self.address.web.as_ref().is_some_and(|url| url.query().is_some()) {
            return Ok(None);
        }
        let stem = self.url.get(..self.url.len().saturating_sub(dropped)).unwrap_or_default();
        let found = Self::look_up(self.client.clone(), format!("{stem}{ending}"));
        match self.client.runtime.block_on(found) {
            Ok(object) => Ok(Some(object.into_input(true))),
            Err(error) => match error.kind() {
                io::ErrorKind::NotFound | io::ErrorKind::PermissionDenied => Ok(None),
                _ => Err(error),
            },
        }
    }

    pub fn read_range(&self, range: Range<u64>) -> io::Result<Bytes> {
        let mut attempt = 0;
        loop {
            let reply = self.client.runtime.block_on(self.address.get(Some(range.clone())))?;
            self.stamp.expect(&Stamp::of(&reply.meta))?;
            // The store retries a request, but not every reply that breaks off.
            match self.client.runtime.block_on(reply.bytes()) {
                Ok(bytes) if bytes.len() as u64 == range.end - range.start => return Ok(bytes),
                Ok(_) if attempt == RETRIES => {
                    return Err(io::Error::other("the server sent too few bytes"));
                }
                Err(error) if attempt == RETRIES => return Err(failure::of_store(error)),
                _ => thread::sleep(pause(attempt)),
            }
            attempt += 1;
        }
    }

    pub fn body(self: &Arc<Self>) -> Body {
        Body {
            object: self.clone(),
            chunks: None,
            chunk: Bytes::new(),
            received: 0,
            delivered: 0,
            attempt: 0,
        }
    }
}

/// An object from first byte to last. After a dropped connection it starts again, and skips what
/// it has delivered, since its server may serve no ranges.
pub struct Body {
    object: Arc<Object>,
    chunks: Option<Chunks>,
    chunk: Bytes,
    /// Bytes of this connection, and bytes handed on from all connections.
    received: u64,
    delivered: u64,
    attempt: usize,
}

impl Read for Body {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Object { client, address, stamp, .. } = &*self.object;
        while self.chunk.is_empty() {
            let Some(chunks) = &mut self.chunks else {
                let (now, chunks) = client.runtime.block_on(address.download(client))?;
                // Content that is made on demand is new each time, which matters only on a retry.
                if self.delivered > 0 || stamp.tag.is_some() {
                    stamp.expect(&now)?;
                }
                (self.chunks, self.received) = (Some(chunks), 0);
                continue;
            };
            match client.runtime.block_on(chunks.next()) {
                None => {
                    self.chunks = Some(stream::empty().boxed());
                    return Ok(0);
                }
                Some(Ok(chunk)) => {
                    let known =
                        self.delivered.saturating_sub(self.received).min(chunk.len() as u64);
                    self.received += chunk.len() as u64;
                    self.chunk = chunk.slice(known as usize..);
                }
                Some(Err(error)) if self.attempt == RETRIES => return Err(error),
                Some(Err(_)) => {
                    thread::sleep(pause(self.attempt));
                    (self.chunks, self.attempt) = (None, self.attempt + 1);
                }
            }
        }
        let count = buffer.len().min(self.chunk.len());
        self.chunk.copy_to_slice(&mut buffer[..count]);
        (self.delivered, self.attempt) = (self.delivered + count as u64, 0);
        Ok(count)
    }
}
