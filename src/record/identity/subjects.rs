//! The parts of an identity that recur from record to record, by which their text is remembered.

use std::hash::{Hash, Hasher};

use crate::grib::Mars;
use crate::record::memo::Word;
use crate::record::{Body, Record};
use crate::tables::templates::Block;

#[derive(Clone, Copy)]
pub struct Maker<'a> {
    pub centre: u16,
    pub subcentre: u16,
    pub table_version: u8,
    pub local_table_version: Option<u8>,
    pub process: Option<u8>,
    pub mars: Option<Mars<'a>>,
}

/// Small numbers, each of which may be missing, as one word.
#[inline(always)]
fn packed<const N: usize>(numbers: [Option<u16>; N]) -> u64 {
    const { assert!(N <= 3) };
    numbers.iter().fold(0, |word, number| word << 17 | number.map_or(0, |n| u64::from(n) + 1))
}

impl Hash for Maker<'_> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { centre, subcentre, table_version, local_table_version, process, mars } = *self;
        let small = [Some(table_version), local_table_version, process].map(|n| n.map(u16::from));
        (packed([Some(centre), Some(subcentre)]), packed(small)).hash(state);
        if let Some(Mars { class, kind, stream, experiment }) = mars {
            state.write_u64(packed([class, kind, stream].map(Some)));
            state.write(experiment);
        }
    }
}

/// A parameter's numbers and names.
#[derive(Clone, Copy)]
pub struct Naming {
    pub discipline: Option<u8>,
    pub category: Option<u8>,
    pub number: Option<u8>,
    pub name: Word,
    pub units: Word,
    pub abbrev: Word,
    pub short_name: Word,
    pub id: Option<u32>,
}

impl Hash for Naming {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { discipline, category, number, name, units, abbrev, short_name, id } = *self;
        let code = packed([discipline, category, number].map(|part| part.map(u16::from)));
        (code, id.map_or(u64::MAX, u64::from), name, units, abbrev, short_name).hash(state);
    }
}

/// A record, for its qualifier, the details of its source and those of its index line.
///
/// It hashes every octet that these are made from, and so must serve for nothing else.
#[derive(Clone, Copy)]
pub struct Marks<'a>(pub &'a Record<'a>);

impl Hash for Marks<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let ((centre, subcentre), stated) = (self.0.centres(), self.0.stated_time());
        if stated.has_no_year() {
            state.write(&[0, stated.month, stated.day, stated.hour, stated.minute]);
        }
        match self.0.body {
            Body::Grib1(field) => {
                let is_probability = matches!(field.product.number, 191 | 192);
                (1, packed([centre, subcentre, is_probability.into()].map(Some))).hash(state);
                state.write(field.product.local);
            }
            Body::Grib2(field) => {
                let (origin, product) = (&field.identification, field.product);
                (2, packed([centre, subcentre, product.template].map(Some))).hash(state);
                state.write(&[
                    origin.table_version,
                    origin.production_status,
                    origin.time_significance,
                ]);
                // Only these are read, and others may hold the time of writing.
                for local in [field.project(), field.local()] {
                    state.write(local.map_or(&[], |_| field.local_octets()));
                }
                for &block in product.layout.unwrap_or_default() {
                    match (block, product.block(block).unwrap_or_default()) {
                        (
                            Block::Parameter | Block::ForecastTime | Block::Surfaces | Block::Rest,
                            _,
                        ) => {}
                        (Block::Interval, octets) if octets.len() <= 24 => {}
                        (Block::Interval, octets) => state.write(&octets[12..]),
                        (_, octets) => state.write(octets),
                    }
                }
            }
            Body::Bufr(_) => {}
        }
    }
}

impl<'a> Record<'a> {
    #[inline]
    pub fn maker(&self) -> Maker<'a> {
        let (centre, subcentre) = self.centres();
        let (table_version, local_table_version) = match self.body {
            Body::Grib1(field) => (field.product.table_version, None),
            Body::Grib2(field) => {
                (field.identification.table_version, Some(field.identification.local_table_version))
            }
            Body::Bufr(report) => {
                (report.header.table_version, Some(report.header.local_table_version))
            }
        };
        let (process, mars) = (self.process(), self.mars());
        Maker { centre, subcentre, table_version, local_table_version, process, mars }
    }

    #[inline]
    pub fn naming(&self) -> Option<Naming> {
        let (discipline, category, number) = match self.body {
            Body::Grib1(field) => (None, None, Some(field.product.number)),
            Body::Grib2(field) => {
                let code = field.product.parameter();
                (Some(field.discipline), code.map(|code| code[0]), code.map(|code| code[1]))
            }
            Body::Bufr(_) => return None,
        };
        let (parameter, concept) = (self.parameter(), self.concept());
        Some(Naming {
            discipline,
            category,
            number,
            name: Word(parameter.name),
            units: Word(parameter.units),
            abbrev: Word(parameter.abbrev),
            short_name: Word(concept.and_then(|concept| concept.word())),
            id: concept.and_then(|concept| concept.id()),
        })
    }

    /// `None` for the common field that plainly has no qualifier and no details.
    #[inline]
    pub fn marks(&self) -> Option<Marks<'_>> {
        let is_plain = match self.body {
            Body::Grib1(field) => field.product.local.is_empty(),
            Body::Grib2(field) => {
                let (origin, product) = (&field.identification, field.product);
                matches!(product.template, 0 | 8)
                    && matches!(product.process(), Some([0..=2 | 4, 0 | 255, _]))
                    && product.block(Block::Interval).is_none_or(|octets| octets.len() <= 24)
                    && (origin.production_status, field.head(2).len()) == (0, 0)
                    && origin.time_significance <= 1
            }
            Body::Bufr(_) => return None,
        };
        (!is_plain || self.stated_time().has_no_year()).then_some(Marks(self))
    }
}
