//! Remembers formatted text by the header octets that decide it.
//!
//! An archive repeats its parameters, levels and grids in every file, and its times within a
//! file, while no two records have all of them alike. So each of these topics has its own key.

use rustc_hash::FxHashMap;

use super::{Body, Column, Group, Origin, Record, Report};
use crate::frame::Heading;
use crate::grib::Bitmap;
use crate::tables::templates::Block;

/// About 8 MB. A full memo starts afresh, which costs one miss for each thing still in use.
const MOST_ENTRIES: usize = 16_384;
/// Five parts of up to 256 octets, and a few single ones.
const LONGEST_KEY: usize = 6 * 256;

/// Columns that the same octets decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    File,
    /// A message's format and its bulletin's heading.
    Wrapping,
    Place,
    Identity,
    Time,
    Level,
    Grid,
    /// What a feed's BUFR messages have in common.
    BufrKind,
    Bufr,
}

impl Topic {
    pub fn of(column: &Column) -> Self {
        match column.group {
            Group::Place => match column.name {
                "path" | "entry" => Self::File,
                "format" | "edition" | "heading" => Self::Wrapping,
                _ => Self::Place,
            },
            Group::Origin
            | Group::Parameter
            | Group::Bounds
            | Group::Values
            | Group::Geometry
            | Group::Details => Self::Place,
            Group::Keys => Self::Place,
            Group::Time => Self::Time,
            Group::Level | Group::Translated => Self::Level,
            Group::Grid => Self::Grid,
            Group::BufrHeader
                if [
                    "data_category",
                    "category_name",
                    "subcategory",
                    "local_subcategory",
                    "update",
                    "compressed",
                    "descriptors",
                ]
                .contains(&column.name) =>
            {
                Self::BufrKind
            }
            Group::BufrHeader | Group::BufrData => Self::Bufr,
        }
    }
}

#[derive(Default)]
pub struct Memo {
    texts: FxHashMap<Box<[u8]>, Box<str>>,
    key: KeyBuffer,
    /// The last key and text of the topics that nearly always stay as in the record before.
    last: [(Vec<u8>, String); 4],
}

impl Memo {
    /// Appends what `write` would, which must depend only on the topic. `user` tells apart the
    /// callers that write different text for one topic.
    #[inline]
    pub fn write(
        &mut self,
        user: u8,
        topic: Topic,
        record: &Record<'_>,
        out: &mut String,
        write: impl FnOnce(&mut String),
    ) {
        let Some(key) = self.key.build(user, topic, record) else { return write(out) };
        let steady = [Topic::File, Topic::Wrapping, Topic::Time, Topic::Grid];
        let last = steady.iter().position(|&each| each == topic).map(|at| &mut self.last[at]);
        if let Some((last_key, text)) = last.as_deref()
            && last_key == key
        {
            return out.push_str(text);
        }
        let start = out.len();
        match self.texts.get(key) {
            Some(text) => out.push_str(text),
            // These never come back, and would crowd out what does.
            None if matches!(topic, Topic::File | Topic::Wrapping) => write(out),
            None => {
                write(out);
                if self.texts.len() == MOST_ENTRIES {
                    self.texts.clear();
                }
                self.texts.insert(key.into(), out[start..].into());
            }
        }
        if let Some((last_key, text)) = last {
            key.clone_into(last_key);
            out[start..].clone_into(text);
        }
    }
}

struct KeyBuffer(Box<[u8; LONGEST_KEY]>);

impl Default for KeyBuffer {
    fn default() -> Self {
        Self(Box::new([0; LONGEST_KEY]))
    }
}

impl KeyBuffer {
    fn build(&mut self, user: u8, topic: Topic, record: &Record<'_>) -> Option<&[u8]> {
        let mut key = Key { octets: &mut self.0[..], length: 0 };
        key.add([user, record.place.frame.format as u8]);
        key.of(topic, record)?;
        Some(&key.octets[..key.length])
    }
}

struct Key<'a> {
    octets: &'a mut [u8],
    length: usize,
}

impl Key<'_> {
    #[inline(always)]
    fn add(&mut self, octets: impl AsRef<[u8]>) {
        let (start, octets) = (self.length, octets.as_ref());
        self.length += octets.len();
        self.octets[start..self.length].copy_from_slice(octets);
    }

    /// Adds octets of any length. A part that is too long to be worth a key gives `None`.
    #[inline(always)]
    fn part(&mut self, octets: &[u8]) -> Option<()> {
        self.add([u8::try_from(octets.len()).ok()?]);
        if !octets.is_empty() {
            self.add(octets);
        }
        Some(())
    }

    /// A word from the tables, which its address identifies.
    #[inline(always)]
    fn word(&mut self, word: Option<&'static str>) {
        self.add(
            word.map_or(0, |word| word.as_ptr() as u64 ^ (word.len() as u64) << 56).to_le_bytes(),
        );
    }

    #[inline(always)]
    fn of(&mut self, topic: Topic, record: &Record<'_>) -> Option<()> {
        let (centre, subcentre) = record.centres();
        self.add((u32::from(centre) << 16 | u32::from(subcentre)).to_le_bytes());
        match (topic, record.body) {
            (Topic::File, _) => {
                let Origin { path, entry } = record.place.origin;
                self.part(path.as_bytes())?;
                entry.map_or(Some(()), |entry| self.part(entry.as_bytes()))?;
            }
            (Topic::Wrapping, _) => {
                let frame = record.place.frame;
                self.add([frame.edition]);
                self.part(frame.heading.as_ref().map_or("", Heading::as_str).as_bytes())?;
            }
            (Topic::BufrKind, Body::Bufr(Report { header, .. })) => {
                self.add([
                    header.master_table,
                    header.data_category,
                    header.subcategory.unwrap_or(255),
                    header.local_subcategory,
                ]);
                self.add([header.update_sequence, header.compressed.into()]);
                self.part(header.descriptor_octets)?;
            }
            (Topic::Place | Topic::Identity | Topic::BufrKind | Topic::Bufr, _)
            | (_, Body::Bufr(_)) => return None,
            (Topic::Time, body) => {
                let time = record.stated_time();
                self.add([
                    (time.year >> 8) as u8,
                    time.year as u8,
                    time.month,
                    time.day,
                    time.hour,
                    time.minute,
                    time.second,
                ]);
                self.word(record.step_type());
                if let Body::Grib1(field) = body {
                    let product = &field.product;
                    self.add([product.time_unit, product.p1, product.p2, product.time_range]);
                    self.add(product.averaged.to_le_bytes());
                } else {
                    let product = &record.grib2()?.product;
                    self.add([
                        product.is_cut.into(),
                        (product.template >> 8) as u8,
                        product.template as u8,
                    ]);
                    self.part(product.block(Block::ForecastTime).unwrap_or_default())?;
                    self.part(
                        product.either(&[Block::Interval, Block::Range]).unwrap_or_default(),
                    )?;
                }
            }
            (Topic::Level, Body::Grib1(field)) => self.add(field.product.level),
            (Topic::Level, Body::Grib2(field)) => {
                self.add(field.product.surfaces()?);
                self.add(field.product.coordinate_values.to_le_bytes());
            }
            (Topic::Grid, Body::Grib2(field)) => {
                // The grid's size and template, the packing's template and bits, and the bitmap.
                let (grid, packing) = (field.head(3), field.head(5));
                let bits_at = if matches!(packing[9..11], [0, 4 | 200]) { 11 } else { 19 };
                self.add(*grid.get(6..)?.first_chunk::<32>()?);
                self.add([packing[9], packing[10], *packing.get(bits_at)?, field.head(6)[5]]);
            }
            (Topic::Grid, Body::Grib1(_)) => {
                let (grid, packing) = (record.grid(), record.packing()?);
                self.word(grid.name);
                self.word(packing.name);
                self.add(grid.points.unwrap_or(u64::MAX).to_le_bytes());
                self.add(grid.ni.unwrap_or(u32::MAX).to_le_bytes());
                self.add(grid.nj.unwrap_or(u32::MAX).to_le_bytes());
                self.add([
                    packing.bits.is_some().into(),
                    packing.bits.unwrap_or(0),
                    (packing.bitmap != Bitmap::Absent).into(),
                ]);
            }
        }
        Some(())
    }
}
