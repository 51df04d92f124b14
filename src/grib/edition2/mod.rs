//! GRIB edition 2 (WMO FM 92-XIV): from the heads of a message's sections to its fields.

mod data;
mod details;
mod grid;
mod local;
mod names;
mod product;
mod steps;
mod wording;

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_u16, u8};

pub use details::{Limits, scaled};
pub use product::Product;
pub use steps::{Interval, TimeRange, statistic_word};
pub use wording::Detail;

use super::{Grid, Packing, Parsed};
use crate::base::time::Stated;
use crate::frame::Section;

/// Section 1.
#[derive(Clone, Copy, Debug)]
pub struct Identification {
    pub centre: u16,
    pub subcentre: u16,
    pub table_version: u8,
    pub local_table_version: u8,
    /// Code table 1.2: whether the reference time is an analysis, a start or an observation.
    pub time_significance: u8,
    pub reference_time: Stated,
    pub production_status: u8,
    /// Code table 1.4: analysis, forecast, control or perturbed.
    pub data_type: u8,
}

pub fn date(input: &[u8]) -> Parsed<'_, Stated> {
    let (rest, (year, month, day, hour, minute, second)) =
        (be_u16, u8, u8, u8, u8, u8).parse(input)?;
    Ok((rest, Stated { year: year.into(), month, day, hour, minute, second }))
}

fn identification(section: &[u8]) -> Parsed<'_, Identification> {
    let (rest, (_, centre, subcentre, table_version, local_table_version)) =
        (take(5_usize), be_u16, be_u16, u8, u8).parse(section)?;
    let (rest, (time_significance, reference_time, production_status)) =
        (u8, date, u8).parse(rest)?;
    let identification = Identification {
        centre,
        subcentre,
        table_version,
        local_table_version,
        time_significance,
        reference_time,
        production_status,
        data_type: rest.first().copied().unwrap_or(255),
    };
    Ok((rest, identification))
}

pub struct Field<'a> {
    pub discipline: u8,
    pub identification: Identification,
    pub product: &'a Product<'a>,
    /// The sections in force, by number. Section 6 is the one that holds the bitmap.
    pub sections: &'a [Section<'a>; 8],
}

/// Calls `each` with the fields of a message whose sections framing has checked.
///
/// A message may repeat sections 2-7, 3-7 or 4-7; what is not repeated stays in force
/// (regulation 92.1.3).
pub fn each_field<'a, E>(
    sections: impl Iterator<Item = Section<'a>>,
    mut each: impl FnMut(&Field<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let (mut current, mut last_bitmap) = ([Section::ABSENT; 8], None);
    for mut section in sections {
        match (section.number, section.head.get(5)) {
            (6, Some(&data::EARLIER_BITMAP)) => section = last_bitmap.unwrap_or(section),
            (6, Some(..data::EARLIER_BITMAP)) => last_bitmap = Some(section),
            _ => {}
        }
        current[usize::from(section.number % 8)] = section;
        if section.number == 7
            && let Some(&discipline) = current[0].head.get(6)
            && let Ok((_, identification)) = identification(current[1].head)
            && let Ok((_, product)) = &product::parse(current[4], &identification)
        {
            each(&Field { discipline, identification, product, sections: &current })?;
        }
    }
    Ok(())
}

impl<'a> Field<'a> {
    /// The head of a section; empty if the message has none.
    pub fn head(&self, number: usize) -> &'a [u8] {
        self.sections[number].head
    }

    /// The discipline, category and number.
    pub fn code(&self) -> Option<[u8; 3]> {
        self.product.parameter().map(|[category, number]| [self.discipline, category, number])
    }

    pub fn grid(&self) -> Grid {
        let parsed = grid::parse(self.head(3), self.identification.centre);
        parsed.map(|(_, grid)| grid).unwrap_or_default()
    }

    pub fn packing(&self) -> Packing {
        let [.., bitmap, data] = *self.sections;
        data::packing(self.head(5), bitmap, data).map(|(_, packing)| packing).unwrap_or_default()
    }
}
