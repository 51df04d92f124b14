//! Remembers formatted text by the header octets that decide it.
//!
//! An archive repeats its parameters, levels and grids in every file, and its times within a
//! file, while no two records have all of them alike. So each of these topics has its own key.

use rustc_hash::FxHashMap;

use super::{Body, Column, Group, Record, Report};
use crate::grib::Bitmap;
use crate::tables::templates::Block;

/// About 8 MB. A full memo starts afresh, which costs one miss for each thing still in use.
const MOST_ENTRIES: usize = 16_384;

/// Columns that the same octets decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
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
            Group::Place => Self::Place,
            Group::Origin | Group::Parameter => Self::Identity,
            Group::Time => Self::Time,
            Group::Level | Group::Translated => Self::Level,
            Group::Grid => Self::Grid,
            Group::BufrHeader if column.name != "subsets" && !column.name.starts_with("rdb_") => {
                Self::BufrKind
            }
            Group::BufrHeader | Group::BufrData => Self::Bufr,
        }
    }
}

#[derive(Default)]
pub struct Memo {
    texts: FxHashMap<Box<[u8]>, Box<str>>,
    key: Key,
    last_time: (Vec<u8>, String),
    last_grid: (Vec<u8>, String),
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
        self.key.0.clear();
        self.key.add([user, record.place.frame.format as u8]);
        if self.key.of(topic, record).is_none() {
            return write(out);
        }
        // A time or a grid is nearly always that of the record before, which spares the hashing.
        let slot = match topic {
            Topic::Time => Some(&mut self.last_time),
            Topic::Grid => Some(&mut self.last_grid),
            _ => None,
        };
        if let Some((key, text)) = slot.as_deref()
            && *key == self.key.0
        {
            return out.push_str(text);
        }
        let start = out.len();
        match self.texts.get(self.key.0.as_slice()) {
            Some(text) => out.push_str(text),
            None => {
                write(out);
                if self.texts.len() == MOST_ENTRIES {
                    self.texts.clear();
                }
                self.texts.insert(self.key.0.as_slice().into(), out[start..].into());
            }
        }
        if let Some((key, text)) = slot {
            key.clone_from(&self.key.0);
            out[start..].clone_into(text);
        }
    }
}

#[derive(Default)]
struct Key(Vec<u8>);

impl Key {
    #[inline(always)]
    fn add<const N: usize>(&mut self, octets: [u8; N]) {
        self.0.extend_from_slice(&octets);
    }

    /// Adds octets of any length. A part that is too long to be worth a key gives `None`.
    #[inline(always)]
    fn part(&mut self, octets: &[u8]) -> Option<()> {
        self.0.push(u8::try_from(octets.len()).ok()?);
        self.0.extend_from_slice(octets);
        Some(())
    }

    /// A word from the tables, which its address identifies.
    #[inline(always)]
    fn word(&mut self, word: Option<&'static str>) {
        self.add(
            word.map_or(0, |word| word.as_ptr() as u64 ^ (word.len() as u64) << 56).to_le_bytes(),
        );
    }

    fn of(&mut self, topic: Topic, record: &Record<'_>) -> Option<()> {
        let (centre, subcentre) = record.centres();
        self.add((u32::from(centre) << 16 | u32::from(subcentre)).to_le_bytes());
        match (topic, record.body) {
            (Topic::Identity, Body::Bufr(Report { header, .. })) => {
                self.add([header.table_version, header.local_table_version]);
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
            (Topic::Place | Topic::BufrKind | Topic::Bufr, _) | (_, Body::Bufr(_)) => return None,
            (Topic::Identity, Body::Grib1(field)) => {
                let product = &field.product;
                self.add([
                    product.table_version,
                    product.process,
                    product.number,
                    product.time_range,
                ]);
                self.add(product.level);
                self.part(product.local)?;
            }
            (Topic::Identity, Body::Grib2(field)) => {
                let (origin, product) = (&field.identification, &field.product);
                let versions =
                    [origin.table_version, origin.local_table_version, origin.production_status];
                self.add([
                    field.discipline,
                    origin.time_significance,
                    versions[0],
                    versions[1],
                    versions[2],
                ]);
                self.add(product.template.to_le_bytes());
                self.add([product.is_cut.into(), product.block(Block::Interval).is_some().into()]);
                // The labels of ECMWF's archive, and the grid's template and number.
                self.part(
                    field.mars().map_or(&[], |_| &field.head(2)[..field.head(2).len().min(19)]),
                )?;
                self.part(field.head(3).get(12..19).unwrap_or(&field.head(3)[12..]))?;
                product.timeless_octets().into_iter().try_for_each(|octets| self.part(octets))?;
            }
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
