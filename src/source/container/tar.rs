//! Tar. An entry's data is shown in place, so large messages in it are still hopped.

use std::io::{self, Read};

use ::tar::{Archive, EntryType, Header};

use super::Nested;
use crate::base::text;
use crate::finding::rule::Rule;
use crate::source::window::Part;
use crate::source::{Reader, Window, describe};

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

struct Entry {
    name: Vec<u8>,
    kind: EntryType,
    start: u64,
    length: u64,
}

/// The entry whose header starts here. Its data is left unread.
fn entry_at(window: &mut dyn Window, position: u64) -> io::Result<Entry> {
    let mut archive = Archive::new(Reader::peeking(window, position).take(LONGEST_HEADER));
    let entry = archive.entries()?.next().ok_or(io::ErrorKind::UnexpectedEof)??;
    let (name, kind) = (entry.path_bytes().into_owned(), entry.header().entry_type());
    let length = if kind.is_gnu_sparse() { entry.header().entry_size()? } else { entry.size() };
    drop(entry);
    Ok(Entry { name, kind, start: archive.into_inner().into_inner().position(), length })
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
            let Entry { name, kind, start, length } = match entry_at(window, position) {
                Ok(entry) => entry,
                Err(error) => {
                    self.damaged(window, position, "tar", &describe(&error))?;
                    (position, passed) = (position + BLOCK as u64, Passed::Damage);
                    continue;
                }
            };
            if kind.is_file() || kind.is_contiguous() {
                self.descend(&mut Part { whole: window, start, length }, Some(&name))?;
            } else if kind.is_gnu_sparse() {
                let detail = format!(
                    "{} is stored sparse; unpack the tar to read it",
                    text::from_bytes(&name)
                );
                self.fault(position, Rule::Unreadable, &detail)?;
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
}
