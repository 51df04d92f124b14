//! GRIB2 product templates as data: each is a list of blocks, and each block a list of pieces.
//!
//! A new template that reuses blocks is one line in `data/grib2_templates.tsv`.

use super::codes::{ECMWF, JMA};

include!(concat!(env!("OUT_DIR"), "/templates.rs"));

/// A stretch of octets in a block.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Fixed(u8),
    /// One octet that says how many items the next `Repeat` has.
    Count,
    /// Items of this many octets each.
    Repeat(u8),
    /// Whatever is left of the template.
    Rest,
}

macro_rules! blocks {
    ($($(#[$about:meta])* $block:ident = [$($piece:expr),*],)*) => {
        /// A group of octets that several templates share.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Block { $($(#[$about])* $block),* }

        impl Block {
            pub const ALL: &[Block] = &[$(Block::$block),*];

            pub fn pieces(self) -> &'static [Piece] {
                use Piece::{Count, Fixed, Repeat};
                match self { $(Self::$block => &[$($piece),*]),* }
            }
        }
    };
}

blocks! {
    /// Category and number.
    Parameter = [Fixed(2)],
    /// The kind of generating process, and the background and forecast processes.
    Process = [Fixed(3)],
    /// Data cut-off, unit and forecast time.
    ForecastTime = [Fixed(8)],
    /// Type, scale factor and scaled value, twice.
    Surfaces = [Fixed(12)],
    /// The end of the interval, the count of missing values, and the time ranges.
    Interval = [Fixed(7), Count, Fixed(4), Repeat(12)],
    /// The count of missing values and one time range, with no end stated.
    Range = [Fixed(16)],
    Member = [Fixed(3)],
    LargeMember = [Fixed(9)],
    UntypedMember = [Fixed(2)],
    Derived = [Fixed(2)],
    LargeDerived = [Fixed(5)],
    RectangularCluster = [Fixed(32)],
    CircularCluster = [Fixed(28)],
    Probability = [Fixed(13)],
    ProbabilityLargeEnsemble = [Fixed(18)],
    Percentile = [Fixed(1)],
    Quantile = [Fixed(4)],
    Categorical = [Count, Repeat(12)],
    Chemical = [Fixed(2)],
    Aerosol = [Fixed(2)],
    AerosolSize = [Fixed(11)],
    Optical = [Fixed(11)],
    Source = [Fixed(1)],
    Distribution = [Fixed(6), Count, Repeat(5)],
    Radionuclides = [Fixed(22)],
    Partition = [Fixed(1), Count, Repeat(2), Fixed(2)],
    Tile = [Fixed(6)],
    GeneralisedTile = [Fixed(5), Count, Repeat(1), Fixed(18)],
    PostProcessing = [Fixed(5)],
    Reforecast = [Fixed(7)],
    ReferencePeriod = [Fixed(2), Count, Repeat(5), Fixed(11), Count, Repeat(6)],
    RandomPatterns = [Fixed(18)],
    FocalStatistics = [Fixed(1), Count, Repeat(4), Fixed(16)],
    SpatialProcessing = [Fixed(3)],
    VerificationScores = [Fixed(6), Count, Repeat(5), Fixed(7), Count, Repeat(11), Fixed(2)],
    LocalTime = [Fixed(1), Count, Repeat(18)],
    LocalTimeStatistic = [Fixed(7)],
    Wave = [Fixed(8)],
    WavePeriodRange = [Fixed(11)],
    /// The kind of generating process, and the observing process.
    Observation = [Fixed(2)],
    /// A statistic over one horizontal dimension.
    Section = [Fixed(13)],
    Quality = [Fixed(1)],
    Satellite = [Count, Repeat(11)],
    SatelliteExtended = [Count, Repeat(19)],
    Rest = [Piece::Rest],
}

/// The blocks of a template. Numbers from 32768 belong to a centre.
pub fn blocks(template: u16, centre: u16, subcentre: u16) -> Option<&'static [Block]> {
    let owner = match centre {
        _ if template < 32768 => 0,
        35 => JMA,
        _ if subcentre == ECMWF => ECMWF,
        _ => centre,
    };
    // The commonest templates come first, without gaps, and need no search.
    let at = match TEMPLATES.get(usize::from(template)) {
        Some(row) if row.0 == [owner, template] => template.into(),
        _ => TEMPLATES.binary_search_by_key(&[owner, template], |row| row.0).ok()?,
    };
    let (_, start, end) = TEMPLATES[at];
    Some(&BLOCKS[start.into()..end.into()])
}
