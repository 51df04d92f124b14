//! Tar. An entry's data is shown in place, so large messages in it are still hopped.

use std::io::{self, Read};

use ::tar::{Archive, EntryType, Header};

use super::links::{Target, Targets};
use super::{Nested, is_container};
use crate::base::text;
use crate::finding::rule::Rule;
use crate::source::stream::Stream;
use crate::source::window::Part;
use crate::source::{Reader, Window, describe, naming};

pub const BLOCK: usize = 512;
/// An entry's header with its long name and extended attributes.
const LONGEST_HEADER: u64 = 1 << 20;

/// Old tars have no magic word, so the checksum decides.
pub fn is_header(bytes: &[u8]) -> bool {
    bytes.get(..BLOCK).is_some_and(|block| {
        let header = Header::from_byte_slice(block);
        block[148..156].iter().all(|byte| b"01234567 \0".contains(byte)) && {
            let mut summed = header.clone();
            summed.set_cksum();
            header.cksum().ok() == summed.cksum().ok()
        }
    })
}

enum Content {
    Data,
    /// A hard link, with the name of the earlier entry whose data it shares.
    Link(Vec<u8>),
    /// Data that cannot be read here, and why.
    Refused(&'static str),
    /// A folder, a symbolic link, a label and so on.
    Other,
}

struct Entry {
    name: Vec<u8>,
    content: Content,
    start: u64,
    length: u64,
}

/// GNU tar leaves the size of a volume's label blank, which the crate takes for damage.
fn is_blank_label(block: &[u8]) -> bool {
    block[156] == b'V'
        && block[124..136].iter().all(|byte| b" \0".contains(byte))
        && is_header(block)
}

/// The entry whose header starts here. Its data is left unread.
fn entry_at(window: &mut dyn Window, position: u64) -> io::Result<Entry> {
    let mut archive = Archive::new(Reader::peeking(window, position).take(LONGEST_HEADER));
    let mut entry = archive.entries()?.next().ok_or(io::ErrorKind::UnexpectedEof)??;
    let (mut name, kind) = (entry.path_bytes().into_owned(), entry.header().entry_type());
    let length = if kind.is_gnu_sparse() { entry.header().entry_size()? } else { entry.size() };
    let mut is_sparse = kind.is_gnu_sparse();
    // In the pax format a sparse file passes for a plain one, under a made-up name.
    if kind.is_file() {
        for attribute in entry.pax_extensions()?.into_iter().flatten().flatten() {
            is_sparse |= attribute.key_bytes().starts_with(b"GNU.sparse.");
            if attribute.key_bytes() == b"GNU.sparse.name" {
                name = attribute.value_bytes().to_vec();
            }
        }
    }
    let content = match kind {
        _ if is_sparse => Content::Refused("is stored sparse"),
        EntryType::Regular | EntryType::Continuous => Content::Data,
        // In the pax format a link may carry the data again.
        EntryType::Link if length > 0 => Content::Data,
        EntryType::Link => Content::Link(entry.link_name_bytes().unwrap_or_default().into_owned()),
        _ if kind.as_byte() == b'M' => Content::Refused("is continued from another volume"),
        _ => Content::Other,
    };
    drop(entry);
    Ok(Entry { name, content, start: archive.into_inner().into_inner().position(), length })
}

/// What the walk has just passed.
#[derive(PartialEq, Eq)]
enum Passed {
    Entry,
    Zeros,
    Damage,
}

impl Nested<'_> {
    pub(super) fn tar(&mut self, window: &mut dyn Window) -> io::Result<()> {
        let (mut position, mut passed) = (0, Passed::Entry);
        let mut targets = Targets::default();
        loop {
            window.advance(position, 0);
            let Some(block) = window.at(position, BLOCK)?.get(..BLOCK) else { break };
            // Reading on through the closing zeros finds appended archives and bad checksums.
            let is_zeros = block.iter().all(|&byte| byte == 0);
            if is_zeros || passed == Passed::Damage && !is_header(block) {
                passed = if passed == Passed::Damage { passed } else { Passed::Zeros };
                position += BLOCK as u64;
                continue;
            }
            if is_blank_label(block) {
                (position, passed) = (position + BLOCK as u64, Passed::Entry);
                continue;
            }
            let Entry { name, content, start, length } = match entry_at(window, position) {
                Ok(entry) => entry,
                Err(error) => {
                    self.damaged(window, position, "tar", &describe(&error))?;
                    (position, passed) = (position + BLOCK as u64, Passed::Damage);
                    continue;
                }
            };
            match content {
                Content::Data => {
                    let is_packed = |mut first: &[u8]| is_container(&mut first).unwrap_or(false);
                    targets.note(&name, window, [start, length], is_packed)?;
                    self.descend(&mut Part { whole: window, start, length }, Some(&name))?;
                }
                Content::Link(target) => {
                    self.hard_link(window, position, &name, &target, &targets)?
                }
                Content::Refused(why) => self.refuse(position, &name, why)?,
                Content::Other => {}
            }
            let end = start.saturating_add(length).checked_next_multiple_of(BLOCK as u64);
            (position, passed) = (end.unwrap_or(u64::MAX), Passed::Entry);
        }
        match passed {
            Passed::Entry => {
                let end = window.size().unwrap_or(position).min(position);
                self.damaged(window, end, "tar", "its closing blocks are missing")
            }
            Passed::Zeros | Passed::Damage => Ok(()),
        }
    }

    /// A link counts as the file that unpacking would make of it.
    fn hard_link(
        &mut self,
        whole: &mut dyn Window,
        position: u64,
        name: &[u8],
        target: &[u8],
        targets: &Targets,
    ) -> io::Result<()> {
        match targets.get(target) {
            Some(&Target::InPlace { start, length }) => {
                self.descend(&mut Part { whole, start, length }, Some(name))
            }
            Some(Target::Copied(bytes)) => {
                self.descend(&mut Stream::new(bytes.as_slice()), Some(name))
            }
            Some(Target::NoData) | None if !naming::says_messages(&text::from_bytes(name)) => {
                Ok(())
            }
            _ => {
                let why = format!(
                    "is a hard link to {}, which is out of reach",
                    text::from_bytes(target)
                );
                self.refuse(position, name, &why)
            }
        }
    }

    fn refuse(&mut self, position: u64, name: &[u8], why: &str) -> io::Result<()> {
        let detail = format!("{} {why}; unpack the tar to read it", text::from_bytes(name));
        self.fault(position, Rule::Unreadable, &detail)
    }
}
