//! Zip. A sound file is read by its directory. A pipe, a cut file or several zips end to end
//! have no directory that covers them, and are read by each entry's own header.

use std::io::{self, BufRead, Read};

use ::zip::ZipArchive;
use ::zip::result::ZipError;
use deflate64::Deflate64Decoder;
use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;

use super::{Break, Nested};
use crate::base::text;
use crate::finding::rule::Rule;
use crate::source::{Reader, Window};

const ENTRY: &[u8] = b"PK\x03\x04";
const LISTING: &[u8] = b"PK\x01\x02";
const END: &[u8] = b"PK\x05\x06";
const DESCRIPTOR: &[u8] = b"PK\x07\x08";

fn little(octets: &[u8]) -> u64 {
    octets.iter().rev().fold(0, |total, &octet| total << 8 | u64::from(octet))
}

/// Whether the directory is this zip's own, and the crate lists all of it: it drops repeated names.
fn has_whole_directory(window: &mut dyn Window) -> io::Result<bool> {
    let Some(archive) =
        ZipArchive::new(Reader::new(window, 0)).ok().filter(|archive| archive.offset() == 0)
    else {
        return Ok(false);
    };
    let (mut position, kept, mut listed) = (archive.central_directory_start(), archive.len(), 0);
    while let Some(listing) =
        window.at(position, 46)?.get(..46).filter(|bytes| bytes.starts_with(LISTING))
    {
        position += 46 + listing[28..34].chunks(2).map(little).sum::<u64>();
        listed += 1;
    }
    Ok(listed == kept)
}

/// What an entry's own header says. A writer that streams gives the size and checksum afterwards.
struct Header {
    name: Vec<u8>,
    method: u64,
    is_encrypted: bool,
    stated: Option<(u64, u32)>,
}

fn header(reader: &mut impl Read) -> io::Result<Header> {
    let mut fixed = [0; 30];
    reader.read_exact(&mut fixed)?;
    let [mut name, mut extra] = [26, 28].map(|at| vec![0; little(&fixed[at..at + 2]) as usize]);
    reader.read_exact(&mut name).and_then(|()| reader.read_exact(&mut extra))?;
    let size = match (little(&fixed[18..22]), &extra[..]) {
        (0xffff_ffff, [1, 0, _, _, sizes @ ..]) if sizes.len() >= 16 => little(&sizes[8..16]),
        (size, _) => size,
    };
    let stated = (fixed[6] & 8 == 0).then_some((size, little(&fixed[14..18]) as u32));
    Ok(Header { name, method: little(&fixed[8..10]), is_encrypted: fixed[6] & 1 != 0, stated })
}

/// The start of the next entry, and whether a directory's end lay on the way.
fn next_entry(window: &mut dyn Window, mut position: u64) -> io::Result<(Option<u64>, bool)> {
    let mut is_closed = false;
    loop {
        window.advance(position, 0);
        let bytes = window.at(position, ENTRY.len())?;
        let found = memchr::memmem::find(bytes, ENTRY);
        is_closed |= memchr::memmem::find(&bytes[..found.unwrap_or(bytes.len())], END).is_some();
        if found.is_some() || bytes.len() < ENTRY.len() {
            return Ok((found.map(|at| position + at as u64), is_closed));
        }
        position += (bytes.len() - (ENTRY.len() - 1)) as u64;
    }
}

fn in_entry(name: &[u8], (offset, why): Break) -> Break {
    (offset, format!("{}: {why}", text::from_bytes(name)))
}

impl Nested<'_> {
    pub(super) fn zip(&mut self, window: &mut dyn Window) -> io::Result<()> {
        if window.reach().is_some() || !has_whole_directory(window)? {
            return self.zip_by_headers(window);
        }
        let (mut archive, mut breaks) = (ZipArchive::new(Reader::new(window, 0))?, Vec::new());
        for index in 0..archive.len() {
            match archive.by_index(index) {
                Ok(entry) if entry.is_file() => {
                    let name = entry.name_raw().to_vec();
                    breaks.extend(
                        self.unpack(entry, Some(&name))?.map(|found| in_entry(&name, found)),
                    );
                }
                Ok(_) => {}
                Err(error @ (ZipError::Io(_) | ZipError::InvalidArchive(_))) => {
                    breaks.push((0, error.to_string()))
                }
                Err(error) => {
                    self.fault(0, Rule::Unreadable, &format!("entry {}: {error}", index + 1))?
                }
            }
        }
        breaks.iter().try_for_each(|(offset, why)| self.damaged(window, *offset, "zip", why))
    }

    fn zip_by_headers(&mut self, window: &mut dyn Window) -> io::Result<()> {
        let (mut position, mut has_broken) = (0, false);
        loop {
            let start = match next_entry(window, position)? {
                (Some(start), _) => start,
                (None, is_closed) if is_closed || has_broken => return Ok(()),
                (None, _) => {
                    return self.damaged(window, position, "zip", "its directory is missing");
                }
            };
            let mut reader = Reader::new(window, start);
            let broken = match header(&mut reader) {
                Ok(header) => self
                    .zip_entry(&header, start, &mut reader)?
                    .map(|found| in_entry(&header.name, found)),
                Err(_) => Some((start, "it ends inside an entry's header".into())),
            };
            (position, has_broken) = (reader.position(), broken.is_some());
            broken.map_or(Ok(()), |(offset, why)| self.damaged(window, offset, "zip", &why))?;
        }
    }

    fn zip_entry(
        &mut self,
        header: &Header,
        start: u64,
        reader: &mut impl BufRead,
    ) -> io::Result<Option<Break>> {
        let mut packed = reader.take(header.stated.map_or(u64::MAX, |(size, _)| size));
        let unpacked: Box<dyn Read> = match (header.method, header.stated, header.is_encrypted) {
            _ if header.name.ends_with(b"/") => return Ok(None),
            (0, Some(_), false) => Box::new(&mut packed),
            (8, _, false) => Box::new(DeflateDecoder::new(&mut packed)),
            (9, _, false) => Box::new(Deflate64Decoder::with_buffer(&mut packed)),
            _ => {
                let detail = format!(
                    "{} cannot be read without the zip's directory",
                    text::from_bytes(&header.name)
                );
                return self.fault(start, Rule::Unreadable, &detail).map(|()| None);
            }
        };
        let mut summed = CrcReader::new(unpacked);
        if let broken @ Some(_) = self.unpack(&mut summed, Some(&header.name))? {
            return Ok(broken);
        }
        // An entry that holds no messages was left unread, and the next one starts after it.
        let drained = io::copy(&mut summed, &mut io::sink());
        let (sum, length) = (summed.crc().sum(), summed.crc().amount());
        drop(summed);
        let mut after = [0; 8];
        let stated = header.stated.map(|(_, sum)| sum).or_else(|| {
            packed.read_exact(&mut after).ok()?;
            Some(little(&after.strip_prefix(DESCRIPTOR).unwrap_or(&after)[..4]) as u32)
        });
        Ok((drained.is_err() || stated != Some(sum))
            .then(|| (length.into(), "its checksum is wrong or missing".into())))
    }
}
