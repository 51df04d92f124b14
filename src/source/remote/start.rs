//! The first request for an object. It brings the size, and shows whether ranges are served.

use std::io::{self, Cursor, Read};
use std::sync::{Mutex, PoisonError};

use bytes::Bytes;

use super::address::Address;
use super::body::Body;
use super::patience::Patience;
use super::reply::Stamp;

pub struct Start {
    pub stamp: Stamp,
    pub bytes: Bytes,
    pub is_whole: bool,
    pub serves_ranges: bool,
    pub is_transcoded: bool,
    pub is_page: bool,
    /// The connection on which a server without ranges is still sending.
    rest: Mutex<Option<Body>>,
}

impl Start {
    /// Asks for the first bytes, not the head, since a signed URL allows only GET.
    pub fn fetch(address: &Address, length: u64) -> io::Result<Self> {
        let patience = &mut Patience::default();
        let reply = match address.get(Some((0, Some(length.max(1)))), patience) {
            Ok(reply) if !reply.is_partial || reply.offset == 0 && reply.stamp.size.is_some() => {
                reply
            }
            Err(error) if error.kind() != io::ErrorKind::Unsupported => return Err(error),
            // It is empty, or the server's ranges are of no use.
            _ => address.get(None, patience)?,
        };
        if reply.offset > 0 {
            return Err(io::Error::other("the server sent another part than was asked for"));
        }
        let (stamp, serves_ranges) = (reply.stamp.clone(), reply.is_partial);
        let (is_transcoded, is_page) = (reply.is_transcoded, reply.is_page);
        let end = stamp.size.filter(|_| serves_ranges).map(|size| size.min(length));
        let (mut body, mut bytes) = (Body::of_reply(address, reply, end), Vec::new());
        let count = body.by_ref().take(length + 1).read_to_end(&mut bytes)? as u64;
        let is_whole = if serves_ranges { stamp.size == Some(count) } else { count <= length };
        let rest = Mutex::new((!is_whole && !serves_ranges).then_some(body));
        Ok(Self {
            stamp,
            bytes: bytes.into(),
            is_whole,
            serves_ranges,
            is_transcoded,
            is_page,
            rest,
        })
    }

    /// Takes the open connection, if there is one.
    pub fn hang_up(&self) -> Option<Body> {
        self.rest.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// The object from first byte to last.
    pub fn reader(&self, address: &Address) -> Box<dyn Read> {
        let (head, length) = (Cursor::new(self.bytes.clone()), self.bytes.len() as u64);
        match self.hang_up() {
            _ if self.is_whole => Box::new(head),
            Some(rest) => Box::new(head.chain(rest)),
            None if self.serves_ranges => {
                Box::new(head.chain(Body::new(address, &self.stamp, length, self.stamp.size)))
            }
            None => Box::new(Body::new(address, &self.stamp, 0, None)),
        }
    }
}
