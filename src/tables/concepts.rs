//! ecCodes' concepts: of all rows for a parameter, the one whose conditions fit a field best.

use std::cell::RefCell;

use super::decisions::{self, Tree};
use super::{Text, index, rows_from};

include!(concat!(env!("OUT_DIR"), "/concepts.rs"));

/// The value of a key whose octets are all ones.
pub const MISSING: i32 = i32::MAX;

macro_rules! keys {
    ($($(#[$about:meta])* $key:ident,)*) => {
        /// What a condition can ask of a field, under ecCodes' names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Key { $($(#[$about])* $key),* }

        impl Key {
            pub fn named(name: &str) -> Option<Self> {
                let name = name.replace('_', "");
                let all = [$((stringify!($key), Self::$key)),*];
                all.iter().find(|key| key.0.eq_ignore_ascii_case(&name)).map(|key| key.1)
            }
        }
    };
}

keys! {
    AerosolType,
    BackgroundProcess,
    BottomLevel,
    Centre,
    ConstituentType,
    DataTime,
    Discipline,
    ForecastTime,
    GeneratingProcessIdentifier,
    GridDefinitionTemplateNumber,
    IndicatorOfTypeOfLevel,
    IndicatorOfUnitForTimeRange,
    InstrumentType,
    IsAccumulation,
    IsAerosol,
    IsAerosolOptical,
    IsChemical,
    IsChemicalSrcsink,
    LengthOfTimeRange,
    Level,
    LocalElementNumber,
    LocalTablesVersion,
    MarsClass,
    MarsStream,
    MarsType,
    ModeNumber,
    NumberOfAdditionalParametersForReferencePeriod,
    NumberOfGridInReference,
    NumberOfGridUsed,
    NumberOfTimeRanges,
    ProbabilityType,
    ProductDefinitionTemplateNumber,
    ProductionStatusOfProcessedData,
    RandomFieldNumber,
    SatelliteNumber,
    SatelliteSeries,
    ScaleFactorOfFirstFixedSurface,
    ScaleFactorOfFirstSize,
    ScaleFactorOfFirstWavelength,
    ScaleFactorOfLowerLimit,
    ScaleFactorOfLowerWavePeriodLimit,
    ScaleFactorOfSecondFixedSurface,
    ScaleFactorOfSecondSize,
    ScaleFactorOfSecondWavelength,
    ScaleFactorOfUpperWavePeriodLimit,
    ScaledValueOfCentralWaveNumber,
    ScaledValueOfFirstFixedSurface,
    ScaledValueOfFirstSize,
    ScaledValueOfFirstWavelength,
    ScaledValueOfLowerLimit,
    ScaledValueOfLowerWavePeriodLimit,
    ScaledValueOfSecondFixedSurface,
    ScaledValueOfSecondSize,
    ScaledValueOfSecondWavelength,
    ScaledValueOfUpperWavePeriodLimit,
    SourceSinkChemicalPhysicalProcess,
    /// The statistics of two nested time ranges, the outer in the high octet.
    StatisticPair,
    SubCentre,
    TablesVersion,
    TimeRangeIndicator,
    TopLevel,
    TypeOfDistributionFunction,
    TypeOfFirstFixedSurface,
    TypeOfGeneratingProcess,
    TypeOfPostProcessing,
    TypeOfRelationToReferenceDataset,
    TypeOfSecondFixedSurface,
    TypeOfSizeInterval,
    TypeOfStatisticalProcessing,
    TypeOfWavePeriodInterval,
    TypeOfWavelengthInterval,
}

impl Key {
    /// Whether the fields of this edition answer to it.
    pub fn is_read_in(self, edition: u8) -> bool {
        use Key::*;
        match self {
            Centre | SubCentre | IsAccumulation => true,
            LocalElementNumber => false,
            BottomLevel | IndicatorOfTypeOfLevel | Level | TimeRangeIndicator | TopLevel => {
                edition == 1
            }
            _ => edition == 2,
        }
    }
}

/// The editions of ecCodes' GRIB2 names. Tables without editions are all `Classic`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Era {
    /// ECMWF's names up to master table 33.
    Classic = 1,
    Current = 2,
    /// The current names, with the constituent no longer part of the parameter.
    Chemistry = 4,
    /// Encodings that ECMWF gave up.
    Legacy = 8,
}

#[derive(Debug)]
struct Concept {
    code: [i16; 3],
    set: u8,
    eras: u8,
    first: u32,
    count: u8,
    id: u32,
    texts: [Text; 4],
}

impl Concept {
    fn conditions(&self) -> &'static [(Key, i32)] {
        &CONDITIONS[self.first as usize..][..self.count.into()]
    }

    fn text(&self, index: usize) -> Option<&'static str> {
        Some(self.texts[index].within(TEXT)).filter(|text| !text.is_empty() && *text != "~")
    }
}

/// A parameter from a table that the user gave.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Names {
    pub id: Option<u32>,
    /// The short name, name, units and abbreviation. Each may be empty.
    pub texts: [String; 4],
}

/// What a table says of a field.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    id: u32,
    worded: Worded,
}

#[derive(Clone, Copy, Debug)]
enum Worded {
    BuiltIn(&'static Concept),
    Given(&'static Names, u8),
}

impl Match {
    pub fn given(names: &'static Names, conditions: usize) -> Self {
        let worded = Worded::Given(names, conditions.try_into().unwrap_or(u8::MAX));
        Self { id: names.id.unwrap_or(0), worded }
    }

    /// How many conditions it met beside the code.
    pub fn conditions(self) -> u8 {
        match self.worded {
            Worded::BuiltIn(row) => row.count,
            Worded::Given(_, count) => count,
        }
    }

    fn text(self, index: usize) -> Option<&'static str> {
        match self.worded {
            Worded::BuiltIn(row) => row.text(index),
            Worded::Given(names, _) => Some(&*names.texts[index]).filter(|text| !text.is_empty()),
        }
    }

    pub fn id(self) -> Option<u32> {
        (self.id != 0).then_some(self.id)
    }

    /// The short name, step type or other word that the table gives.
    pub fn word(self) -> Option<&'static str> {
        self.text(0)
    }

    pub fn name(self) -> Option<&'static str> {
        self.text(1)
    }

    pub fn units(self) -> Option<&'static str> {
        self.text(2)
    }

    /// NCEP's abbreviation for the same parameter in GRIB2.
    pub fn abbrev(self) -> Option<&'static str> {
        self.text(3)
    }

    /// Whether the parameter has its level in it, as the 2 m temperature has.
    pub fn implies_level(self) -> bool {
        WITH_LEVEL.binary_search(&self.id).is_ok()
    }
}

/// The rows that count beside the WMO's. A dataset's win a tie with those; a centre's lose it.
#[derive(Clone, Copy)]
pub enum LocalSet {
    None,
    Centre(u16),
    Dataset(&'static str),
}

/// In the order of `FILES` in `compile/concepts.rs`.
#[derive(Clone, Copy)]
pub enum Table {
    Grib1Names,
    Grib2Names,
    Grib1StepTypes,
    MarsLevelTypes,
    MarsTimeSpans,
    MarsModels,
    MarsProcessings,
    MarsChemicals,
    /// Matches where ECMWF keeps the classic names under newer tables.
    ClassicStreams,
}

/// Rows of one code and set lie together, those with more conditions first.
struct Rows {
    rows: &'static [Concept],
    index: &'static [u16],
    /// For each set, a bit for each shape of code that it has rows for.
    shapes: &'static [u8],
}

impl Rows {
    fn group(&self, code: [i16; 3], set: u8) -> impl Iterator<Item = &'static Concept> {
        let shapes = self.shapes.get(usize::from(set)).unwrap_or(&0);
        let key_of = |row: &Concept| index::concept_key(row.code, row.set);
        let rows = match shapes >> index::shape(code) & 1 {
            0 => &[],
            _ => rows_from(self.rows, self.index, index::concept_key(code, set), key_of),
        };
        rows.iter().take_while(move |row| row.code == code && row.set == set)
    }

    /// The row with the most conditions that fits. Of two sets, the later wins a tie.
    fn best(
        &self,
        code: [u8; 3],
        sets: [Option<u8>; 2],
        fits: impl Fn(&Concept) -> bool,
    ) -> Option<&'static Concept> {
        let [a, b, c] = code.map(i16::from);
        let (mut best, mut rank) = (None, 0);
        for set in sets.into_iter().flatten() {
            for pattern in [[-1, -1, -1], [a, -1, -1], [a, -1, c], [a, b, -1], [a, b, c]] {
                // GRIB1 has no discipline, so its leading 0 is the same in every row.
                let stated = index::shape(pattern).count_ones() as u8;
                let is_rival = move |row: &&Concept| stated + row.count >= rank;
                if let Some(row) =
                    self.group(pattern, set).take_while(is_rival).find(|row| fits(row))
                {
                    (best, rank) = (Some(row), stated + row.count);
                }
            }
        }
        best
    }
}

thread_local! {
    static DECIDED: RefCell<Tree<Key, Option<Match>>> = RefCell::default();
}

impl Table {
    /// Every word that a field of this code could get, in any set or era, on this first surface.
    pub fn possible_words(self, code: [u8; 3], first_surface: Option<u8>) -> Vec<&'static str> {
        let has_code = |row: &&Concept| {
            row.code.iter().zip(code).all(|(&part, wanted)| part < 0 || part == i16::from(wanted))
        };
        let is_elsewhere = |&(key, wanted): &(Key, i32)| {
            matches!(key, Key::TypeOfFirstFixedSurface)
                && first_surface.is_some_and(|surface| i32::from(surface) != wanted)
        };
        let rows = TABLES[self as usize].rows.iter().filter(has_code);
        let rows = rows.filter(|row| !row.conditions().iter().any(is_elsewhere));
        let mut words: Vec<_> = rows.filter_map(|row| row.text(0)).collect();
        words.sort_unstable();
        words.dedup();
        words
    }

    /// The codes that may have this word. There are none if it also stands for any code.
    pub fn codes_of(self, word: &str) -> Vec<[u8; 3]> {
        let rows = TABLES[self as usize].rows.iter().filter(|row| row.text(0) == Some(word));
        let whole = |row: &Concept| {
            row.code.iter().all(|&part| part >= 0).then(|| row.code.map(|part| part as u8))
        };
        let mut codes = rows.map(whole).collect::<Option<Vec<_>>>().unwrap_or_default();
        codes.sort_unstable();
        codes.dedup();
        codes
    }

    /// The best row of the WMO's set and the named local one. `value` answers for the field.
    pub fn best(
        self,
        code: [u8; 3],
        local_set: LocalSet,
        era: Era,
        value: impl Fn(Key) -> Option<i32>,
    ) -> Option<Match> {
        const WMO: Option<u8> = Some(0);
        let sets = match local_set {
            LocalSet::None => [None, WMO],
            LocalSet::Centre(centre) => {
                [CENTRE_SETS.iter().find(|row| row.0 == centre).map(|row| row.1), WMO]
            }
            LocalSet::Dataset(name) => {
                [WMO, SETS.iter().position(|set| set.within(TEXT) == name).map(|at| at as u8)]
            }
        };
        let [first, second] = sets.map(|set| set.unwrap_or(u8::MAX));
        let root = u64::from_le_bytes([
            self as u8, era as u8, first, second, code[0], code[1], code[2], 0,
        ]);
        let search = |value: &dyn Fn(Key) -> Option<i32>| self.search(code, sets, era, value);
        DECIDED.with(|tree| decisions::decide(tree, root, &value, search))
    }

    fn search(
        self,
        code: [u8; 3],
        sets: [Option<u8>; 2],
        era: Era,
        value: &dyn Fn(Key) -> Option<i32>,
    ) -> Option<Match> {
        let fits = |row: &Concept| {
            row.eras & era as u8 != 0
                && row.conditions().iter().all(|&(key, wanted)| value(key) == Some(wanted))
        };
        let rows = &TABLES[self as usize];
        let best = rows.best(code, sets, fits)?;
        // A few local rows have a number but no word, and ecCodes looks each up on its own.
        let worded = match best.texts[0] {
            Text(_, 0) => rows.best(code, sets, |row| row.text(0).is_some() && fits(row)),
            _ => None,
        };
        Some(Match { id: best.id, worded: Worded::BuiltIn(worded.unwrap_or(best)) })
    }
}
