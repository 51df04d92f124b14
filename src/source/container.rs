//! Opens compressed streams, tar and zip, which are recognised by their content.

use std::io::{self, BufRead, Read};

use super::stream::Stream;
use super::window::Part;
use super::{Reader, Window, describe};
use crate::finding::Fault;
use crate::rule::Rule;
use crate::text;

/// Enough for a gzip in a zip in a compressed tar; an archive that holds itself stops here.
pub const DEEPEST_NESTING: usize = 4;
const MOST_XZ_MEMORY: u64 = 256 << 20;
/// An entry's header with its long name and extended attributes.
const LONGEST_TAR_HEADER: u64 = 1 << 20;
const TAR_BLOCK: u64 = 512;

/// Receives what containers hold.
pub trait Visitor {
    /// Reads bytes that are no container. `entry` names them inside an archive.
    fn leaf(&mut self, window: &mut dyn Window, entry: Option<&str>) -> io::Result<()>;

    fn fault(&mut self, entry: Option<&str>, fault: Fault) -> io::Result<()>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    Tar,
    Zip,
}

fn kind_of(window: &mut dyn Window) -> io::Result<Option<Kind>> {
    Ok(match window.at(0, 8)? {
        [0x1f, 0x8b, 8, ..] => Some(Kind::Gzip),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Some(Kind::Bzip2),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Kind::Xz),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Kind::Zstd),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Kind::Zip),
        _ => is_tar_header(window.at(0, TAR_BLOCK as usize)?).then_some(Kind::Tar),
    })
}

/// Old tars have no magic word, so the checksum decides.
fn is_tar_header(bytes: &[u8]) -> bool {
    bytes.get(..TAR_BLOCK as usize).is_some_and(|block| {
        let header = tar::Header::from_byte_slice(block);
        let is_octal = block[148..156].iter().all(|byte| b"01234567 \0".contains(byte));
        is_octal && {
            let mut summed = header.clone();
            summed.set_cksum();
            header.cksum().ok() == summed.cksum().ok()
        }
    })
}

pub fn is_container(window: &mut dyn Window) -> io::Result<bool> {
    Ok(kind_of(window)?.is_some())
}

/// Passes each leaf to the visitor. Damage in a container is a fault; an error ends the input.
pub fn visit(window: &mut dyn Window, visitor: &mut dyn Visitor) -> io::Result<()> {
    Nested { visitor, entry: None, depth: 0 }.open(window)
}

struct Nested<'a> {
    visitor: &'a mut dyn Visitor,
    entry: Option<&'a str>,
    depth: usize,
}

impl Nested<'_> {
    fn open(&mut self, window: &mut dyn Window) -> io::Result<()> {
        let Some(kind) = kind_of(window)? else {
            return self.visitor.leaf(window, self.entry);
        };
        if self.depth == DEEPEST_NESTING {
            let detail = format!("containers are nested more than {DEEPEST_NESTING} deep");
            return self.visitor.fault(self.entry, Fault::new(0, Rule::TooLarge, detail));
        }
        let mut packed = Reader::new(window, 0);
        let (name, unpacked): (&str, Box<dyn Read>) = match kind {
            Kind::Tar => return self.tar(window),
            Kind::Zip => return self.zip(window),
            Kind::Gzip => {
                ("gzip", Box::new(Members(Some(flate2::bufread::GzDecoder::new(packed)))))
            }
            Kind::Bzip2 => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(&mut packed))),
            Kind::Xz => {
                let flags = liblzma::stream::CONCATENATED;
                let state = liblzma::stream::Stream::new_stream_decoder(MOST_XZ_MEMORY, flags)?;
                ("xz", Box::new(liblzma::bufread::XzDecoder::new_stream(packed, state)))
            }
            Kind::Zstd => ("zstd", Box::new(zstd::Decoder::with_buffer(packed)?)),
        };
        match self.unpack(unpacked, None)? {
            Some((offset, why)) => self.damaged(window, offset, name, &why),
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

    /// Reads an unpacked stream, and returns where and why it broke off, if it did.
    fn unpack(
        &mut self,
        reader: impl Read,
        name: Option<&[u8]>,
    ) -> io::Result<Option<(u64, String)>> {
        let mut stream = Stream::new(reader);
        self.descend(&mut stream, name)?;
        Ok(stream.failure().map(|why| (stream.size().unwrap_or(0), why.to_owned())))
    }

    fn damaged(
        &mut self,
        window: &mut dyn Window,
        at: u64,
        kind: &str,
        why: &str,
    ) -> io::Result<()> {
        window.verify(true)?;
        let fault =
            Fault::new(at, Rule::BadContainer, format!("the {kind} data breaks off: {why}"));
        self.visitor.fault(self.entry, fault)
    }

    fn tar(&mut self, window: &mut dyn Window) -> io::Result<()> {
        let (mut position, mut closed) = (0, false);
        loop {
            window.advance(position, 0);
            let block = window.at(position, TAR_BLOCK as usize)?;
            match block.get(..TAR_BLOCK as usize) {
                // Reading on through the closing zeros finds appended archives and bad checksums.
                Some(block) if block.iter().all(|&byte| byte == 0) => {
                    (position, closed) = (position + TAR_BLOCK, true);
                    continue;
                }
                None if closed => return Ok(()),
                None => {
                    let end = window.size().unwrap_or(position).min(position);
                    return self.damaged(window, end, "tar", "its closing blocks are missing");
                }
                Some(_) => closed = false,
            }
            let entry = match tar_entry(window, position) {
                Ok(entry) => entry,
                Err(error) => return self.damaged(window, position, "tar", &describe(&error)),
            };
            let (start, length) = (entry.start, entry.length);
            if entry.kind.is_file() || entry.kind.is_contiguous() {
                self.descend(&mut Part { whole: window, start, length }, Some(&entry.name))?;
            } else if entry.kind.is_gnu_sparse() {
                let name = text::from_bytes(&entry.name);
                let detail = format!("{name} is stored sparse; unpack the tar to read it");
                self.visitor.fault(self.entry, Fault::new(position, Rule::Unreadable, detail))?;
            }
            let padded = start.saturating_add(length).checked_next_multiple_of(TAR_BLOCK);
            position = padded.unwrap_or(u64::MAX);
        }
    }

    fn zip(&mut self, window: &mut dyn Window) -> io::Result<()> {
        let listed = match window.reach() {
            None => zip::ZipArchive::new(Reader::new(window, 0)).ok(),
            Some(_) => None,
        };
        let mut failures = Vec::new();
        match listed {
            Some(mut archive) => {
                for index in 0..archive.len() {
                    failures.extend(self.zip_entry(archive.by_index(index))?);
                }
            }
            // A pipe or a cut file has no directory at hand, but each entry has its own header.
            None => {
                let mut reader = Reader::new(window, 0);
                while failures.is_empty()
                    && let Some(entry) =
                        zip::read::read_zipfile_from_stream(&mut reader).transpose()
                {
                    failures.extend(self.zip_entry(entry)?);
                }
                if failures.is_empty() && window.reach().is_none() {
                    failures.push((0, "its directory is missing".into()));
                }
            }
        }
        failures.iter().try_for_each(|(at, why)| self.damaged(window, *at, "zip", why))
    }

    /// Reads one entry, and returns where and why it failed, if it did.
    fn zip_entry<R: Read>(
        &mut self,
        entry: zip::result::ZipResult<zip::read::ZipFile<'_, R>>,
    ) -> io::Result<Option<(u64, String)>> {
        let mut entry = match entry {
            Ok(entry) if entry.is_file() => entry,
            Ok(_) => return Ok(None),
            Err(error) => return Ok(Some((0, error.to_string()))),
        };
        let name = entry.name_raw().to_vec();
        let failure = self.unpack(&mut entry, Some(&name))?;
        Ok(failure.map(|(at, error)| (at, format!("{}: {error}", text::from_bytes(&name)))))
    }
}

struct TarEntry {
    name: Vec<u8>,
    kind: tar::EntryType,
    start: u64,
    length: u64,
}

/// The entry whose header starts here. Its data is left unread, to be hopped through.
fn tar_entry(window: &mut dyn Window, position: u64) -> io::Result<TarEntry> {
    let mut archive = tar::Archive::new(Reader::peeking(window, position).take(LONGEST_TAR_HEADER));
    let entry = archive.entries()?.next().ok_or(io::ErrorKind::UnexpectedEof)??;
    let (name, kind) = (entry.path_bytes().into_owned(), entry.header().entry_type());
    let length = if kind.is_gnu_sparse() { entry.header().entry_size()? } else { entry.size() };
    drop(entry);
    Ok(TarEntry { name, kind, start: archive.into_inner().into_inner().position(), length })
}

/// Gzip members one after another. As in gzip itself, zeros may pad them.
struct Members<R>(Option<flate2::bufread::GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some(mut packed) = self.0.take().map(|member| member.into_inner()) else { break };
            while let zeros @ 1.. = packed.fill_buf()?.iter().take_while(|&&byte| byte == 0).count()
            {
                packed.consume(zeros);
            }
            if !packed.fill_buf()?.is_empty() {
                self.0 = Some(flate2::bufread::GzDecoder::new(packed));
            }
        }
        Ok(0)
    }
}
