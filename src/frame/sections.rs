//! Checks one message's length, end mark and sections, without touching its data.

use std::io;
use std::ops::Range;

use super::{Format, Frames, Stored};
use crate::base::text;
use crate::finding::rule::Rule;
use crate::source::Window;

const END_MARK: &[u8; 4] = b"7777";
/// Limits on one message, far above what any centre writes.
const MOST_SECTIONS: usize = 1 << 18;
const MOST_HEAD_BYTES: usize = 32 << 20;

/// For GRIB2 sections 0 to 7: the least length, how much is kept, and which sections may follow.
const GRIB2_SECTIONS: [(u64, u64, Range<u8>); 8] = [
    (16, 16, 1..2),
    (21, 32, 2..4),
    (5, 256, 3..4),
    // A reduced grid lists its rows at the end. O8000 has 16,000 of them.
    (14, 1 << 17, 4..5),
    (9, 8192, 5..6),
    (11, 64, 6..7),
    (6, 6, 7..8),
    (5, 5, 2..5),
];

pub enum Outcome {
    Whole { length: u64, edition: u8 },
    Damaged { length: u64, rule: Rule, detail: String, resume: u64 },
}

enum Failure {
    Io(io::Error),
    Damage(Rule, String),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

fn bad_section<T>(detail: String) -> Result<T, Failure> {
    Err(Failure::Damage(Rule::BadSection, detail))
}

#[cold]
fn misfit(number: u8, place: u64, length: u64, least: u64, room: u64) -> String {
    let bound =
        if length < least { format!("needs {least}") } else { format!("has room for {room}") };
    format!("section {number} at byte {place} states {length} bytes, but {bound}")
}

pub fn read(
    window: &mut dyn Window,
    start: u64,
    format: Format,
    frames: &mut Frames,
) -> io::Result<Outcome> {
    let first = (frames.sections.len(), frames.heads.len());
    let mut walk = Walk { window, frames, first, start, length: 0, checked: 4 };
    let edition = match format {
        Format::Grib1 => walk.grib1().map(|()| 1),
        Format::Grib2 => walk.grib2().map(|()| 2),
        Format::Bufr => walk.bufr(),
    };
    let length = walk.length;
    match edition {
        Ok(edition) => Ok(Outcome::Whole { length, edition }),
        Err(Failure::Io(error)) => Err(error),
        Err(Failure::Damage(rule, detail)) => {
            Ok(Outcome::Damaged { length, rule, detail, resume: start + walk.checked })
        }
    }
}

/// A walk through one message. Positions count from its start.
struct Walk<'a> {
    window: &'a mut dyn Window,
    frames: &'a mut Frames,
    /// How many sections and head bytes earlier messages had stored.
    first: (usize, usize),
    start: u64,
    length: u64,
    /// Sections up to here were sound, so a search after damage need not see them again.
    checked: u64,
}

impl Walk<'_> {
    /// The unsigned number in `width` octets at `at`.
    #[inline(always)]
    fn number(&mut self, at: u64, width: usize) -> Result<u64, Failure> {
        match self.window.at(self.start + at, width)?.get(..width) {
            Some(octets) => {
                Ok(octets.iter().fold(0, |total, &octet| total << 8 | u64::from(octet)))
            }
            None => Err(self.truncated()),
        }
    }

    #[cold]
    fn truncated(&self) -> Failure {
        let left = self.window.size().unwrap_or(0).saturating_sub(self.start);
        let detail = match self.length {
            0 => format!("the input ends {} into a message", text::count(left, "byte")),
            length => format!(
                "the message states {}, but the input ends after {}",
                text::count(length, "byte"),
                text::thousands(left)
            ),
        };
        Failure::Damage(Rule::Truncated, detail)
    }

    /// Takes the message's length, and checks that the end mark stands there.
    fn close_at(&mut self, length: u64) -> Result<(), Failure> {
        self.length = length;
        let end = self.start.checked_add(length);
        if end.is_none_or(|end| self.window.size().is_some_and(|size| end > size)) {
            return Err(self.truncated());
        }
        if let Some(reach) = self.window.reach().filter(|&reach| length > reach) {
            let (stated, most) = (text::count(length, "byte"), reach >> 20);
            let detail =
                format!("the message states {stated}; in a stream the limit is {most} MiB");
            return Err(Failure::Damage(Rule::TooLarge, detail));
        }
        if length >= 12 {
            self.window.advance(self.start, length);
            if self.number(length - 4, 4)? == u64::from(u32::from_be_bytes(*END_MARK)) {
                return Ok(());
            }
        }
        let detail =
            format!("the message states {}, but has no 7777 there", text::count(length, "byte"));
        Err(Failure::Damage(Rule::BadEnd, detail))
    }

    /// Checks that a section of this length fits at `at`, and returns where the next one starts.
    #[inline(always)]
    fn fit(&mut self, number: u8, at: u64, length: u64, least: u64) -> Result<u64, Failure> {
        let room = (self.length - 4).saturating_sub(at);
        if !(least..=room).contains(&length) {
            return bad_section(misfit(number, self.start + at, length, least, room));
        }
        self.checked = at;
        Ok(at + length)
    }

    /// The length in the first three octets of a GRIB1 or BUFR section.
    fn short_length(&mut self, number: u8, at: u64) -> Result<u64, Failure> {
        if at + 3 > self.length - 4 {
            return bad_section(format!("the message ends before its section {number}"));
        }
        self.number(at, 3)
    }

    #[inline(always)]
    fn keep(&mut self, number: u8, at: u64, length: u64, most: u64) -> Result<(), Failure> {
        let (offset, want) = (self.start + at, length.min(most) as usize);
        let Some(head) = self.window.at(offset, want)?.get(..want) else {
            return Err(self.truncated());
        };
        let Frames { sections, heads, .. } = &mut *self.frames;
        sections.push(Stored { number, offset, length, head: heads.len()..heads.len() + want });
        heads.extend_from_slice(head);
        Ok(())
    }

    /// Keeps the sound GRIB2 sections from `at` on that one look at the window shows, which is
    /// nearly always all of them. Returns where it stopped.
    fn keep_in_view(&mut self, mut at: u64, previous: &mut usize) -> io::Result<u64> {
        let view = self.window.at(self.start + at, 5)?;
        let Frames { sections, heads, .. } = &mut *self.frames;
        let (start, end, stored) = (self.start, self.length - 4, heads.len());
        let (mut kept, mut last, mut checked) = (0, *previous, self.checked);
        for _ in 0..GRIB2_SECTIONS.len() {
            let Some(&[a, b, c, d, number @ ..8]) = view.get(kept..kept + 5) else { break };
            let length = u64::from(u32::from_be_bytes([a, b, c, d]));
            let (least, most, _) = GRIB2_SECTIONS[usize::from(number)];
            let is_sound =
                GRIB2_SECTIONS[last].2.contains(&number) && (least..=end - at).contains(&length);
            let head_end = kept + length.min(most) as usize;
            if !is_sound || head_end > view.len() {
                break;
            }
            let head = stored + kept..stored + head_end;
            sections.push(Stored { number, offset: start + at, length, head });
            (checked, last, at, kept) = (at, number.into(), at + length, head_end);
            if length > most {
                break;
            }
        }
        (self.checked, *previous) = (checked, last);
        // Up to the first section that is not kept whole, the heads lie end to end.
        heads.extend_from_slice(&view[..kept]);
        Ok(at)
    }

    fn expect_end(&self, at: u64) -> Result<(), Failure> {
        match self.length - 4 - at {
            0 => Ok(()),
            left => bad_section(format!(
                "the sections end {} before the 7777",
                text::count(left, "byte")
            )),
        }
    }

    fn grib2(&mut self) -> Result<(), Failure> {
        let length = self.number(8, 8)?;
        self.close_at(length)?;
        let (mut at, mut previous) = (self.fit(0, 0, 16, 16)?, 0);
        self.checked = 4;
        self.keep(0, 0, 16, 16)?;
        while at + 5 <= length - 4 {
            let Frames { sections, heads, .. } = &*self.frames;
            if sections.len() - self.first.0 > MOST_SECTIONS
                || heads.len() - self.first.1 > MOST_HEAD_BYTES
            {
                let detail = format!(
                    "the message has over {MOST_SECTIONS} sections, or over 32 MiB of headers"
                );
                return Err(Failure::Damage(Rule::TooLarge, detail));
            }
            let reached = self.keep_in_view(at, &mut previous)?;
            if reached > at {
                at = reached;
                continue;
            }
            let opening = self.number(at, 5)?;
            let (size, number) = (opening >> 8, opening as u8);
            if !GRIB2_SECTIONS[previous].2.contains(&number) {
                let place = self.start + at;
                return bad_section(format!(
                    "section {number} at byte {place} follows section {previous}"
                ));
            }
            previous = usize::from(number);
            let (least, most, _) = GRIB2_SECTIONS[previous];
            let next = self.fit(number, at, size, least)?;
            self.keep(number, at, size, most)?;
            at = next;
        }
        if previous != 7 {
            return bad_section(format!("the message ends after section {previous}, without data"));
        }
        self.expect_end(at)
    }

    /// Which of GRIB1's sections 1 to 3 are there.
    fn grib1_sections(&mut self) -> Result<impl Iterator<Item = u8> + use<>, Failure> {
        let flags = self.number(15, 1)?;
        let present = [(1, true), (2, flags & 0x80 != 0), (3, flags & 0x40 != 0)];
        Ok(present.into_iter().filter_map(|(number, present)| present.then_some(number)))
    }

    /// ECMWF fits messages of up to a gigabyte into 24 bits: it sets the top bit, counts in
    /// units of 120, and puts the excess where the data section's length should stand.
    fn grib1_large_length(&mut self, stated: u64) -> Result<Option<u64>, Failure> {
        let mut at = 8;
        for _ in self.grib1_sections()? {
            at += self.number(at, 3)?;
        }
        let excess = self.number(at, 3)?;
        Ok((excess < 120).then(|| ((stated & 0x7f_ffff) * 120 + 4).saturating_sub(excess)))
    }

    fn grib1(&mut self) -> Result<(), Failure> {
        let stated = self.number(4, 3)?;
        let large = if stated & 0x80_0000 != 0 { self.grib1_large_length(stated)? } else { None };
        self.close_at(large.unwrap_or(stated))?;
        self.short_length(1, 13)?;
        let mut at = 8;
        for number in self.grib1_sections()? {
            // The grid section is kept whole, since a reduced grid lists its rows at the end.
            let (least, most) = [(28, 512), (10, 1 << 16), (6, 6)][usize::from(number) - 1];
            let size = self.short_length(number, at)?;
            let next = self.fit(number, at, size, least)?;
            self.keep(number, at, size, most)?;
            at = next;
        }
        let size = if large.is_some() { self.length - 4 - at } else { self.short_length(4, at)? };
        let end = self.fit(4, at, size, 11)?;
        self.keep(4, at, size, 14)?;
        self.expect_end(end)
    }

    fn bufr(&mut self) -> Result<u8, Failure> {
        let opening = self.number(4, 4)?;
        let (length, edition) = (opening >> 8, opening as u8);
        self.close_at(length)?;
        let (least, flags_at) = if edition == 4 { (22, 17) } else { (17, 15) };
        let size = self.short_length(1, 8)?;
        let mut at = self.fit(1, 8, size, least)?;
        let has_local_section = self.number(flags_at, 1)? & 0x80 != 0;
        for (number, least) in
            [(2, 4), (3, 7), (4, 4)].into_iter().skip((!has_local_section).into())
        {
            let size = self.short_length(number, at)?;
            at = self.fit(number, at, size, least)?;
        }
        self.expect_end(at)?;
        let kept = if self.frames.keep_bufr_data { length } else { self.checked + 4 };
        self.keep(0, 0, length, kept)?;
        Ok(edition)
    }
}
