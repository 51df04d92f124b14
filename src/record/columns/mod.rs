//! Every column, defined once. This list feeds the writers, `--columns`, `--where` and the docs.

mod bufr;
mod column;
mod geometry;
mod header;
mod identity;
pub mod keys;
mod run;
mod values;

pub use column::{Column, Group, Kind};
pub use run::{Need, Run};

/// Programs count on this order, so new columns go last.
const PARTS: &[&[Column]] = &[
    header::PLACE,
    identity::SOURCE_AND_PARAMETER,
    header::TIME_LEVEL_AND_GRID,
    bufr::HEADER_AND_STATIONS,
    geometry::BOUNDS,
    bufr::TIMES_AND_LEVELS,
    values::STATISTICS,
    geometry::SHAPE,
    identity::DETAILS,
    bufr::REPORTS,
];

const COUNT: usize = {
    let (mut count, mut part) = (0, 0);
    while part < PARTS.len() {
        count += PARTS[part].len();
        part += 1;
    }
    count
};

pub static COLUMNS: &[Column] = &{
    let (mut all, mut filled, mut part, mut at) = ([PARTS[0][0]; COUNT], 0, 0, 0);
    while filled < COUNT {
        if at == PARTS[part].len() {
            (part, at) = (part + 1, 0);
        } else {
            all[filled] = PARTS[part][at];
            (filled, at) = (filled + 1, at + 1);
        }
    }
    all
};

impl Column {
    /// A column of the record, or one of ecCodes' and MARS' keys.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        keys::column_named(name, COLUMNS)
    }
}
