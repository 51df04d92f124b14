//! ecCodes' concepts: of all rows for a parameter, the one whose conditions fit a field best.

use super::Text;
use super::codes::Codes;

include!(concat!(env!("OUT_DIR"), "/concepts.rs"));

/// The value of a key whose octets are all ones.
pub const MISSING: i32 = i32::MAX;

/// What a condition can ask of a field, under ecCodes' names.
#[derive(Clone, Copy, Debug)]
pub enum Key {
    AerosolType,
    BackgroundProcess,
    BottomLevel,
    Centre,
    ConstituentType,
    Discipline,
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
    ModeNumber,
    NumberOfAdditionalParametersForReferencePeriod,
    NumberOfGridInReference,
    ProbabilityType,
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
    TablesVersion,
    TimeRangeIndicator,
    TopLevel,
    TypeOfDistributionFunction,
    TypeOfFirstFixedSurface,
    TypeOfGeneratingProcess,
    TypeOfRelationToReferenceDataset,
    TypeOfSecondFixedSurface,
    TypeOfSizeInterval,
    TypeOfStatisticalProcessing,
    TypeOfWavePeriodInterval,
    TypeOfWavelengthInterval,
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
    fn text(&self, index: usize) -> Option<&'static str> {
        Some(self.texts[index].within(TEXT)).filter(|text| !text.is_empty() && *text != "~")
    }

    fn word(&self) -> Option<&'static str> {
        self.text(0)
    }
}

/// What a table says of a field.
#[derive(Clone, Copy, Debug)]
pub struct Match {
    best: &'static Concept,
    worded: &'static Concept,
}

impl Match {
    pub fn id(self) -> Option<u32> {
        (self.best.id != 0).then_some(self.best.id)
    }

    /// The short name, step type or other word that the table gives.
    pub fn word(self) -> Option<&'static str> {
        self.worded.word()
    }

    pub fn name(self) -> Option<&'static str> {
        self.worded.text(1)
    }

    pub fn units(self) -> Option<&'static str> {
        self.worded.text(2)
    }

    /// NCEP's abbreviation for the same parameter in GRIB2.
    pub fn abbrev(self) -> Option<&'static str> {
        self.worded.text(3)
    }
}

/// The rows that count beside the WMO's. A dataset's win a tie with those; a centre's lose it.
#[derive(Clone, Copy)]
pub enum LocalSet {
    None,
    Centre(u16),
    Dataset(&'static str),
}

#[derive(Clone, Copy)]
pub enum Table {
    Grib1Names,
    Grib2Names,
    Grib1StepTypes,
    MarsLevelTypes,
    /// Matches where ECMWF keeps the classic names under newer tables.
    ClassicStreams,
}

impl Table {
    /// The best row of the WMO's set and the named local one. `value` answers for the field.
    pub fn best(
        self,
        code: [u8; 3],
        local_set: LocalSet,
        era: Era,
        value: impl Fn(Key) -> Option<i32>,
    ) -> Option<Match> {
        let rows: &'static [Concept] = match self {
            Self::Grib1Names => &GRIB1_CONCEPTS,
            Self::Grib2Names => &GRIB2_CONCEPTS,
            Self::Grib1StepTypes => &GRIB1_STEP_TYPES,
            Self::MarsLevelTypes => &MARS_LEVTYPES,
            Self::ClassicStreams => &ECMWF_ERAS,
        };
        let name = match local_set {
            LocalSet::None => None,
            LocalSet::Centre(centre) => Codes::CentreLetters.word(centre),
            LocalSet::Dataset(name) => Some(name),
        };
        let local = name.and_then(|name| SETS.iter().position(|set| set.within(TEXT) == name));
        let [a, b, c] = code.map(i16::from);
        let patterns = [[-1, -1, -1], [a, -1, -1], [a, -1, c], [a, b, -1], [a, b, c]];
        let candidates = patterns.into_iter().flat_map(|pattern| {
            let start = rows.partition_point(|row| row.code < pattern);
            rows[start..].iter().take_while(move |row| row.code == pattern)
        });
        let fits = |row: &&Concept| {
            let conditions = &CONDITIONS[row.first as usize..][..row.count.into()];
            (row.set == 0 || local == Some(row.set.into()))
                && row.eras & era as u8 != 0
                && conditions.iter().all(|&(key, wanted)| value(key) == Some(wanted))
        };
        // GRIB1 has no discipline, so its leading 0 is the same in every row.
        let stated = |row: &Concept| row.code.iter().filter(|&&part| part >= 0).count();
        let precedence =
            |row: &Concept| (row.set == 0) != matches!(local_set, LocalSet::Dataset(_));
        let rank = |row: &&Concept| (stated(row) + usize::from(row.count), precedence(row));
        let fitting = candidates.filter(fits);
        let best = fitting.clone().max_by_key(rank)?;
        // A few local rows have a number but no word, and ecCodes looks each up on its own.
        let worded = match best.texts[0].within(TEXT) {
            "" => fitting.filter(|row| row.word().is_some()).max_by_key(rank).unwrap_or(best),
            _ => best,
        };
        Some(Match { best, worded })
    }
}
