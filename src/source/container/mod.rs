//! Opens compressed streams, tar and zip, which are recognised by their content.

mod compressed;
mod links;
mod lzw;
mod salvage;
mod tar;
mod zip;

use std::io::{self, Read};

use super::stream::Stream;
use super::{Reader, Window};
use crate::base::text;
use crate::finding::Fault;
use crate::finding::rule::Rule;
use compressed::Compression;

/// Enough for a gzip in a zip in a compressed tar; an archive that holds itself stops here.
const DEEPEST_NESTING: usize = 4;

/// Receives what containers hold.
pub trait Visitor {
    /// Reads bytes that are no container. `entry` names them inside an archive.
    fn leaf(&mut self, window: &mut dyn Window, entry: Option<&str>) -> io::Result<()>;

    fn fault(&mut self, entry: Option<&str>, fault: Fault) -> io::Result<()>;
}

enum Kind {
    Compressed(Compression),
    Tar,
    Zip,
}

fn kind_of(window: &mut dyn Window) -> io::Result<Option<Kind>> {
    let start = window.at(0, tar::BLOCK)?;
    Ok(match (Compression::of(start), start) {
        (Some(compression), _) => Some(Kind::Compressed(compression)),
        (_, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..]) => Some(Kind::Zip),
        _ => tar::is_header(start).then_some(Kind::Tar),
    })
}

pub fn is_compressed(start: &[u8]) -> bool {
    Compression::of(start).is_some()
}

pub fn is_container(window: &mut dyn Window) -> io::Result<bool> {
    Ok(kind_of(window)?.is_some())
}

/// Passes each leaf to the visitor. Damage in a container is a fault; an error ends the input.
pub fn visit(window: &mut dyn Window, visitor: &mut dyn Visitor) -> io::Result<()> {
    Nested { visitor, entry: None, depth: 0 }.open(window)
}

/// Where an unpacked stream broke off, and why.
type Break = (u64, String);

struct Nested<'a> {
    visitor: &'a mut dyn Visitor,
    entry: Option<&'a str>,
    depth: usize,
}

impl Nested<'_> {
    fn open(&mut self, window: &mut dyn Window) -> io::Result<()> {
        let compression = match kind_of(window)? {
            None => return self.visitor.leaf(window, self.entry),
            Some(_) if self.depth == DEEPEST_NESTING => {
                return self.fault(
                    0,
                    Rule::TooLarge,
                    &format!("containers are nested more than {DEEPEST_NESTING} deep"),
                );
            }
            Some(Kind::Tar) => return self.tar(window),
            Some(Kind::Zip) => return self.zip(window),
            Some(Kind::Compressed(compression)) => compression,
        };
        let unpacked = compression.decoder(Reader::new(window, 0))?;
        match self.unpack(unpacked, None)? {
            Some((offset, why)) if why.contains("memory") => {
                self.fault(offset, Rule::TooLarge, "unpacking it needs more than 256 MiB of memory")
            }
            Some((offset, why)) => self.damaged(window, offset, compression.name(), &why),
            None => window.verify(true),
        }
    }

    /// Goes one level down, into an entry if it has a name.
    fn descend(&mut self, window: &mut dyn Window, name: Option<&[u8]>) -> io::Result<()> {
        let joined = name.map(|name| match self.entry {
            Some(outer) => format!("{outer}/{}", text::from_bytes(name)),
            None => text::from_bytes(name),
        });
        let entry = joined.as_deref().or(self.entry);
        Nested { visitor: &mut *self.visitor, entry, depth: self.depth + 1 }.open(window)
    }

    fn unpack(&mut self, reader: impl Read, name: Option<&[u8]>) -> io::Result<Option<Break>> {
        let mut stream = Stream::new(salvage::Salvage::new(reader));
        self.descend(&mut stream, name)?;
        Ok(stream.failure().map(|why| (stream.size().unwrap_or(0), why.to_owned())))
    }

    fn fault(&mut self, offset: u64, rule: Rule, detail: &str) -> io::Result<()> {
        self.visitor.fault(self.entry, Fault::new(offset, rule, detail))
    }

    fn damaged(
        &mut self,
        window: &mut dyn Window,
        offset: u64,
        kind: &str,
        why: &str,
    ) -> io::Result<()> {
        window.verify(true)?;
        self.fault(offset, Rule::BadContainer, &format!("the {kind} data is damaged or cut: {why}"))
    }
}
