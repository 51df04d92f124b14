//! An object's bytes from some offset on, however many requests that takes.
//!
//! After a break it asks for the rest. If the server starts again from the first byte instead,
//! what was delivered already is skipped.

use std::io::{self, Read};
use std::ops::Range;

use bytes::{Buf, Bytes};

use super::address::Address;
use super::failure;
use super::patience::{Patience, Setback};
use super::reply::{Reply, Stamp};

pub struct Body {
    address: Address,
    /// What every reply must agree with.
    stamp: Stamp,
    position: u64,
    end: Option<u64>,
    reply: Option<Reply>,
    /// The position at which the present reply was asked for.
    asked_at: u64,
    chunk: Bytes,
    patience: Patience,
}

impl Body {
    /// It asks for nothing until it is read.
    pub fn new(address: &Address, stamp: &Stamp, position: u64, end: Option<u64>) -> Self {
        let (address, stamp) = (address.clone(), stamp.clone());
        let (reply, chunk, patience) = Default::default();
        Self { address, stamp, position, end, reply, asked_at: position, chunk, patience }
    }

    /// Goes on with a reply that starts at the first byte.
    pub fn of_reply(address: &Address, reply: Reply, end: Option<u64>) -> Self {
        let mut body = Self::new(address, &reply.stamp, 0, end);
        body.reply = Some(reply);
        body
    }

    /// Sends the first request now, so that a refusal is not taken for an empty object.
    pub fn opened(mut self) -> io::Result<Self> {
        self.reply = Some(self.ask()?);
        Ok(self)
    }

    fn ask(&mut self) -> io::Result<Reply> {
        let wanted = (self.position > 0 || self.end.is_some()).then_some((self.position, self.end));
        let reply = match self.address.get(wanted, &mut self.patience) {
            Ok(reply) if reply.offset <= self.position => reply,
            Err(error) if wanted.is_none() || error.kind() != io::ErrorKind::Unsupported => {
                return Err(error);
            }
            _ => self.address.get(None, &mut self.patience)?,
        };
        if reply.offset > self.position {
            return Err(io::Error::other("the server sent another part than was asked for"));
        }
        // Content that is made on demand is new each time, which matters only once some was read.
        if self.position > 0 || self.stamp.tag.is_some() && !reply.is_transcoded {
            self.stamp.expect(&reply.stamp)?;
        }
        self.stamp = Stamp {
            size: reply.stamp.size.or(self.stamp.size.filter(|_| reply.is_partial)),
            ..reply.stamp.clone()
        };
        self.asked_at = self.position;
        Ok(reply)
    }

    /// Takes the next chunk off the connection, which may hold nothing new.
    fn receive(&mut self) -> io::Result<()> {
        let mut reply = self.reply.take().map_or_else(|| self.ask(), Ok)?;
        let transport = &self.address.transport;
        let error = match transport.runtime.block_on(async { reply.response.chunk().await }) {
            Ok(Some(chunk)) => {
                let known = self.position.saturating_sub(reply.offset).min(chunk.len() as u64);
                reply.offset += chunk.len() as u64;
                (self.chunk, self.reply) = (chunk.slice(known as usize..), Some(reply));
                return Ok(());
            }
            Ok(None) if reply.offset < self.position && !reply.is_partial => {
                return Err(failure::changed());
            }
            Ok(None)
                if self.stamp.size.map_or(self.end.is_none() || !reply.is_partial, |size| {
                    self.position >= size
                }) =>
            {
                self.end = Some(self.position);
                return Ok(());
            }
            // Some servers limit the length of a range.
            Ok(None) if self.position > self.asked_at => return Ok(()),
            Ok(None) => io::Error::other("the server sent too few bytes"),
            Err(error) => failure::of_transport(&error),
        };
        self.patience
            .bear(Setback::Passing { error, host: reply.host, asked: None }, &transport.access)
    }
}

impl Read for Body {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let left = self.end.map_or(u64::MAX, |end| end.saturating_sub(self.position));
            if left == 0 || !self.chunk.is_empty() {
                let count = left.min(buffer.len().min(self.chunk.len()) as u64) as usize;
                self.chunk.copy_to_slice(&mut buffer[..count]);
                (self.position, self.patience) =
                    (self.position + count as u64, Patience::default());
                return Ok(count);
            }
            self.receive()?;
        }
    }
}

/// Exactly these bytes.
pub fn read_range(address: &Address, stamp: &Stamp, range: Range<u64>) -> io::Result<Vec<u8>> {
    let length = range.end.saturating_sub(range.start);
    let mut bytes = Vec::with_capacity(length.min(64 << 20) as usize);
    Body::new(address, stamp, range.start, Some(range.end)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == length { Ok(bytes) } else { Err(failure::changed()) }
}

/// The whole of a listing or an index. `what` is for the error, if it has more than `most` bytes.
pub fn read_limited(body: impl Read, most: u64, what: &str) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match body.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        true => Err(io::Error::new(
            io::ErrorKind::FileTooLarge,
            format!("{what} is larger than {} MiB", most >> 20),
        )),
        false => Ok(bytes),
    }
}
