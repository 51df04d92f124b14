//! What a GRIB2 field is called, by ecCodes' concepts and by the parameter tables.

use nom::Parser;

use super::Field;
use crate::grib::{is_missing, signed, unsigned};
use crate::tables::codes::ECMWF;
use crate::tables::concepts::{Era, Key, LocalSet, MISSING, Match, Table};
use crate::tables::parameters::{self, Parameter};
use crate::tables::templates::Block;

impl Field<'_> {
    pub fn value_of(&self, key: Key) -> Option<i32> {
        let (product, origin) = (&self.product, &self.identification);
        let plain =
            |block, at: usize, width| Some(unsigned(&product.block(block)?[at..][..width]) as i32);
        let number = |octets: &[u8]| match is_missing(octets) {
            true => Some(MISSING),
            false => Some(signed(octets.len()).parse(octets).ok()?.1 as i32),
        };
        let factor = |block, at: usize| number(&product.block(block)?[at..][..1]);
        let scaled = |block, at: usize| number(&product.block(block)?[at..][..4]);
        let template_in = |templates: &[u16]| Some(templates.contains(&product.template).into());
        let innermost =
            || product.interval().and_then(|all| all.range(all.count().checked_sub(1)?));
        match key {
            Key::TypeOfFirstFixedSurface => plain(Block::Surfaces, 0, 1),
            Key::ScaleFactorOfFirstFixedSurface => factor(Block::Surfaces, 1),
            Key::ScaledValueOfFirstFixedSurface => scaled(Block::Surfaces, 2),
            Key::TypeOfSecondFixedSurface => plain(Block::Surfaces, 6, 1),
            Key::ScaleFactorOfSecondFixedSurface => factor(Block::Surfaces, 7),
            Key::ScaledValueOfSecondFixedSurface => scaled(Block::Surfaces, 8),
            Key::TypeOfStatisticalProcessing => {
                product.statistic().map(i32::from).or_else(|| plain(Block::Section, 2, 1))
            }
            Key::StatisticPair => {
                let interval = product.interval().filter(|interval| interval.count() == 2)?;
                Some(
                    i32::from(interval.range(0)?.statistic) << 8
                        | i32::from(interval.range(1)?.statistic),
                )
            }
            Key::IsAccumulation => Some((product.statistic() == Some(1)).into()),
            Key::IndicatorOfUnitForTimeRange => Some(innermost()?.length.unit.into()),
            Key::LengthOfTimeRange => Some(innermost()?.length.count as i32),
            Key::TypeOfGeneratingProcess => Some(product.process()?[0].into()),
            Key::BackgroundProcess => Some(product.process()?[1].into()),
            Key::GeneratingProcessIdentifier => Some(product.process()?[2].into()),
            Key::ProbabilityType => Some(product.probability_octets()?[2].into()),
            Key::ScaleFactorOfLowerLimit => number(&product.probability_octets()?[3..4]),
            Key::ScaledValueOfLowerLimit => number(&product.probability_octets()?[4..8]),
            Key::AerosolType => {
                product.block(Block::Aerosol).and(product.constituent()).map(i32::from)
            }
            Key::ConstituentType => product.constituent().map(i32::from),
            Key::IsChemical => template_in(&[40, 41, 42, 43]),
            Key::IsChemicalSrcsink => template_in(&[76, 77, 78, 79]),
            Key::IsAerosol => template_in(&[44, 45, 46, 47, 48, 49, 50, 85]),
            Key::IsAerosolOptical => template_in(&[48, 49]),
            Key::SourceSinkChemicalPhysicalProcess => plain(Block::Source, 0, 1),
            Key::ModeNumber => plain(Block::Distribution, 2, 2),
            Key::TypeOfDistributionFunction => plain(Block::Distribution, 4, 2),
            Key::TypeOfSizeInterval => plain(Block::AerosolSize, 0, 1),
            Key::ScaleFactorOfFirstSize => factor(Block::AerosolSize, 1),
            Key::ScaledValueOfFirstSize => scaled(Block::AerosolSize, 2),
            Key::ScaleFactorOfSecondSize => factor(Block::AerosolSize, 6),
            Key::ScaledValueOfSecondSize => scaled(Block::AerosolSize, 7),
            Key::TypeOfWavelengthInterval => plain(Block::Optical, 0, 1),
            Key::ScaleFactorOfFirstWavelength => factor(Block::Optical, 1),
            Key::ScaledValueOfFirstWavelength => scaled(Block::Optical, 2),
            Key::ScaleFactorOfSecondWavelength => factor(Block::Optical, 6),
            Key::ScaledValueOfSecondWavelength => scaled(Block::Optical, 7),
            Key::TypeOfWavePeriodInterval => plain(Block::WavePeriodRange, 0, 1),
            Key::ScaleFactorOfLowerWavePeriodLimit => factor(Block::WavePeriodRange, 1),
            Key::ScaledValueOfLowerWavePeriodLimit => scaled(Block::WavePeriodRange, 2),
            Key::ScaleFactorOfUpperWavePeriodLimit => factor(Block::WavePeriodRange, 6),
            Key::ScaledValueOfUpperWavePeriodLimit => scaled(Block::WavePeriodRange, 7),
            Key::RandomFieldNumber => plain(Block::RandomPatterns, 0, 2),
            Key::TypeOfRelationToReferenceDataset => plain(Block::ReferencePeriod, 1, 1),
            Key::NumberOfAdditionalParametersForReferencePeriod => {
                plain(Block::ReferencePeriod, 2, 1)
            }
            Key::SatelliteSeries => Some(product.bands().last()?.0 as i32),
            Key::SatelliteNumber => Some(product.bands().last()?.1 as i32),
            Key::InstrumentType => Some(product.bands().last()?.2 as i32),
            Key::ScaledValueOfCentralWaveNumber => {
                number(product.block(Block::Satellite)?.last_chunk::<4>()?)
            }
            Key::GridDefinitionTemplateNumber => Some(unsigned(self.head(3).get(12..14)?) as i32),
            Key::NumberOfGridInReference => match self.head(3).get(12..19)? {
                &[0, 101, .., reference] => Some(reference.into()),
                _ => None,
            },
            Key::Centre => Some(origin.centre.into()),
            Key::SubCentre => Some(origin.subcentre.into()),
            Key::Discipline => Some(self.discipline.into()),
            Key::TablesVersion => Some(origin.table_version.into()),
            Key::LocalTablesVersion => Some(origin.local_table_version.into()),
            Key::ProductionStatusOfProcessedData => Some(origin.production_status.into()),
            Key::MarsClass => Some(self.labels()?.class.into()),
            Key::MarsStream => Some(self.labels()?.stream.into()),
            Key::MarsType => Some(self.labels()?.kind.into()),
            Key::DataTime => Some(origin.reference_time.clock_number() as i32),
            Key::ForecastTime => Some(product.forecast_time()?.count as i32),
            Key::NumberOfTimeRanges => Some(product.interval()?.count() as i32),
            Key::ProductDefinitionTemplateNumber => Some(product.template.into()),
            Key::TypeOfPostProcessing => Some(self.post_processing()?[2].into()),
            Key::NumberOfGridUsed => match self.head(3).get(12..18)? {
                [0, 101, _, number @ ..] => Some(unsigned(number) as i32),
                _ => None,
            },
            Key::BottomLevel
            | Key::IndicatorOfTypeOfLevel
            | Key::Level
            | Key::LocalElementNumber
            | Key::TimeRangeIndicator
            | Key::TopLevel => None,
        }
    }

    fn best(&self, table: Table, set: LocalSet, era: Era) -> Option<Match> {
        table.best(self.code()?, set, era, |key| self.value_of(key))
    }

    /// The project whose names stand in for the centre's own.
    pub fn dataset(&self) -> Option<&'static str> {
        Some(match (self.labels().map(|mars| mars.class), self.identification.production_status) {
            (Some(3 | 5 | 14 | 21..=24 | 30 | 33), _) => "era",
            (Some(53), _) => "nextgems",
            (_, 8..=11) => "uerra",
            (_, 12 | 13) => "destine",
            (_, 14 | 15) => "lcgcr",
            (_, 16 | 17) => "wpmip",
            (Some(35 | 38), _) => "hydro_legacy",
            (Some(39), _) => "fire",
            (Some(40), _) => "era6",
            (Some(42 | 43 | 48 | 49), _) => "hydro",
            (Some(50), _) => "cerise",
            (_, 4 | 5) => "tigge",
            (_, 6 | 7) => "s2s",
            _ => return None,
        })
    }

    /// ECMWF renamed many parameters with master table 34; other centres have the new names.
    pub fn era(&self) -> Era {
        let (origin, dataset) = (&self.identification, self.dataset());
        let follows_ecmwf = match dataset {
            Some("era" | "cerise" | "hydro_legacy") => return Era::Classic,
            Some("destine") if self.is_first_generation() => return Era::Classic,
            Some("era6") => return Era::Current,
            Some("lcgcr" | "wpmip") => origin.subcentre == ECMWF,
            Some(_) => true,
            None => origin.centre == ECMWF || origin.subcentre == ECMWF,
        };
        let keeps_classic = || {
            let streams = self.best(Table::ClassicStreams, LocalSet::None, Era::Classic);
            origin.centre == ECMWF && dataset.is_none() && streams.is_some()
        };
        match self.labels().map(|mars| mars.class) {
            _ if !follows_ecmwf => Era::Current,
            _ if origin.table_version <= 33 || keeps_classic() => Era::Classic,
            Some(19 | 36 | 44 | 55) => Era::Chemistry,
            _ => Era::Current,
        }
    }

    fn own_set(&self) -> LocalSet {
        self.dataset().map_or(LocalSet::Centre(self.identification.centre), LocalSet::Dataset)
    }

    fn own_concept(&self, era: Era) -> Option<Match> {
        self.best(Table::Grib2Names, self.own_set(), era)
    }

    /// ecCodes' parameter. Like ecCodes, it tries ECMWF's tables for any centre's local code.
    pub fn concept(&self) -> Option<Match> {
        let (era, ecmwf) = (self.era(), LocalSet::Centre(ECMWF));
        let of_ecmwf = |era| self.best(Table::Grib2Names, ecmwf, era);
        self.own_concept(era).or_else(|| of_ecmwf(era)).or_else(|| of_ecmwf(Era::Legacy))
    }

    /// ecCodes' parameter, if it comes from a table that is known to be the field's own.
    pub fn trusted_concept(&self) -> Option<Match> {
        match self.identification {
            origin if origin.centre == ECMWF || origin.subcentre == ECMWF => self.concept(),
            _ => self.own_concept(self.era()),
        }
    }

    pub fn parameter(&self) -> Option<Parameter> {
        parameters::grib2(self.identification.centre, self.code()?).or_else(|| {
            let concept = self.trusted_concept()?;
            Some(Parameter { abbrev: None, name: Some(concept.name()?), units: concept.units() })
        })
    }

    pub fn step_type(&self) -> Option<&'static str> {
        self.product.step_type(self.product.statistic() == Some(0) && self.era() == Era::Classic)
    }

    /// The word that one of the tables of MARS keys has for the field.
    pub fn mars_word(&self, table: Table) -> Option<&'static str> {
        self.best(table, self.own_set(), self.era())?.word()
    }
}
