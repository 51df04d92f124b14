//! The value of each key that a MARS rule can ask of a field.

use super::{levels, steps};
use crate::Decimal;
use crate::base::text::{put, put_integer};
use crate::base::time::Stated;
use crate::grib::edition2::{Field, date, scaled};
use crate::grib::geometry::Bounds;
use crate::grib::local::{Local, write_code};
use crate::grib::unsigned;
use crate::record::Record;
use crate::tables::codes::Codes;
use crate::tables::concepts::{self, Era, Table};
use crate::tables::local::{Key, Piece, Style};
use crate::tables::templates::Block;

const HOUR: i64 = 3600;

/// ECMWF's areas for clusters and tubes, from `a` on: north, west, south and east.
const DOMAINS: [[i64; 4]; 6] = [
    [70_000, 332_500, 40_000, 10_000],
    [72_500, 0, 50_000, 45_000],
    [57_500, 345_000, 32_500, 17_500],
    [57_500, 2_500, 32_500, 42_500],
    [75_000, 340_000, 30_000, 45_000],
    [60_000, 310_000, 40_000, 0],
];

#[derive(Clone, Copy)]
pub struct Values<'r, 'a> {
    pub record: &'r Record<'a>,
    pub local: Option<Local<'a>>,
    pub project: Option<Local<'a>>,
}

impl<'a> Values<'_, 'a> {
    fn locals(&self) -> impl Iterator<Item = &Local<'a>> {
        self.local.iter().chain(&self.project)
    }

    fn block(&self, block: Block) -> Option<&'a [u8]> {
        self.record.grib2()?.product.block(block)
    }

    pub fn after(&self, seconds: i64) -> Option<Stated> {
        Some(self.record.reference_time()?.plus_seconds(seconds)?.stated())
    }

    pub fn number(&self, key: Key) -> Option<i64> {
        self.locals().find_map(|local| local.number(key)).or_else(|| self.computed(key))
    }

    fn computed(&self, key: Key) -> Option<i64> {
        let (record, stated) = (self.record, self.record.stated_time());
        let labels = || self.local?.mars;
        let in_block = |block, at: usize| Some(unsigned(&self.block(block)?[at..][..2]) as i64);
        let fill_up = || self.after(self.number(Key::OffsetToStartOfForecastFillupInHours)? * HOUR);
        let is = |holds: bool| Some(holds.into());
        match key {
            Key::Class => Some(labels()?.class.into()),
            Key::Type => Some(labels()?.kind.into()),
            Key::Centre => Some(record.centres().0.into()),
            Key::SubCentre => Some(record.centres().1.into()),
            Key::Edition => Some(record.place.frame.edition.into()),
            Key::LocalDefinitionNumber => Some(self.local?.number.into()),
            Key::Era => is(record.grib2().is_some_and(|field| field.era() != Era::Classic)),
            Key::ParamId => Some(record.concept()?.id()?.into()),
            Key::ModelName => record.grib2()?.mars_word(Table::MarsModels).and(Some(1)),
            Key::DataDate => Some(stated.date_number()),
            Key::DataTime => Some(stated.clock_number()),
            Key::Year => Some(stated.year.into()),
            Key::Month => Some(stated.month.into()),
            Key::Day => Some(stated.day.into()),
            Key::StartDate => Some(self.after(steps::of(record).start?)?.date_number()),
            Key::EndDate => Some(self.after(steps::of(record).end?)?.date_number()),
            Key::EndTime => Some(self.after(steps::of(record).end?)?.clock_number()),
            Key::FillupDate => Some(fill_up()?.date_number()),
            Key::FillupTime => Some(fill_up()?.clock_number()),
            Key::StepLength => Some((steps::of(record).end? - steps::of(record).start?) / HOUR),
            Key::MarsForecastMonth | Key::ForecastMonth => self.forecast_month(),
            Key::Anoffset => {
                self.number(Key::OffsetToEndOf4DvarWindow).or_else(|| self.hours_to_forecast())
            }
            Key::Obscutoff => {
                let cut_off = self.block(Block::ForecastTime)?;
                let hours =
                    unsigned(&cut_off[..2]) as i64 - self.number(Key::OffsetToEndOf4DvarWindow)?;
                Some(hours.max(0) * 100 + i64::from(cut_off[2]))
            }
            Key::ReferenceDate => {
                let (_, version) = date(self.block(Block::Reforecast)?).ok()?;
                Some(version.date_number())
            }
            Key::PerturbationNumber => Some(record.grib2()?.product.member()?.1.into()),
            Key::ClusterNumber => {
                let clusters = [Block::RectangularCluster, Block::CircularCluster];
                Some(record.grib2()?.product.either(&clusters)?[0].into())
            }
            Key::ForecastProbabilityNumber => {
                Some(record.grib2()?.product.probability_octets()?[0].into())
            }
            Key::TotalNumberOfQuantiles => in_block(Block::Quantile, 0),
            Key::QuantileValue => in_block(Block::Quantile, 2),
            Key::DirectionNumber => in_block(Block::Wave, 0),
            Key::FrequencyNumber => in_block(Block::Wave, 4),
            Key::SatelliteNumber => Some(record.grib2()?.product.bands().last()?.1 as i64),
            Key::InstrumentType => Some(record.grib2()?.product.bands().last()?.2 as i64),
            Key::IndicatorOfTypeOfLevel => Some(record.grib1()?.product.level[0].into()),
            Key::Grib1Level => Some(record.grib1()?.product.value_of(concepts::Key::Level)?.into()),
            Key::CoordinateIndexNumber => {
                Some(self.number(Key::Coordinate3Flag)? + self.number(Key::Coordinate4Flag)?)
            }
            Key::IsOcean => is(matches!(levels::grib2_type(record.grib2()?), "o2d" | "o3d")),
            Key::IsAbstractLevel => is(record.type_of_level() == Some("abstractSingleLevel")),
            Key::IsMonthly => {
                let word = steps::statistic_type(record.grib2()?)?;
                is(word.starts_with("mo")
                    && !word.contains('_')
                    && self.number(Key::Era) == Some(1))
            }
            _ => None,
        }
    }

    /// The first whole month of a run is month 1.
    fn forecast_month(&self) -> Option<i64> {
        let (local, run) = (
            self.local.filter(|local| matches!(local.number, 12 | 16))?,
            self.record.stated_time(),
        );
        let (year, month) = match local.number(Key::VerifyingMonth) {
            Some(stated) => (stated / 100, stated % 100),
            None => {
                let start = self.after(self.record.steps().start?)?;
                (start.year.into(), start.month.into())
            }
        };
        let months = (year - i64::from(run.year)) * 12 + month - i64::from(run.month);
        let reckoned = months + i64::from((run.day, run.hour) == (1, 0));
        Some(local.number(Key::ForecastMonth).filter(|&stated| stated != 0).unwrap_or(reckoned))
    }

    /// In definition 41, from the reference time to the start of the forecast.
    fn hours_to_forecast(&self) -> Option<i64> {
        let (date, clock) = (self.number(Key::DateOfForecast)?, self.number(Key::TimeOfForecast)?);
        let [month, day, hour, minute] =
            [date / 100, date, clock / 100, clock].map(|part| (part % 100) as u8);
        let start = Stated { year: (date / 10_000) as i32, month, day, hour, minute, second: 0 };
        Some(start.time()?.seconds_since(self.record.reference_time()?) / HOUR)
    }

    fn domain(&self, edges: [Key; 4]) -> Option<char> {
        let area = edges.map(|edge| self.number(edge));
        let at = DOMAINS.iter().position(|domain| domain.map(Some) == area)?;
        Some(char::from(b'a' + at as u8))
    }

    /// Appends a key as ecCodes prints it.
    pub fn write(&self, key: Key, out: &mut String) -> Option<()> {
        if self.locals().any(|local| local.write(key, out).is_some()) {
            return Some(());
        }
        let (record, stated) = (self.record, self.record.stated_time());
        let steps = || steps::of(record);
        match key {
            Key::DataDate if stated.has_no_year() && record.grib1().is_some() => {
                out.push_str(&stated.day_of_any_year()?)
            }
            // ECMWF's climatologies count thirty days to every month.
            Key::DayOfTheYearDate => {
                let day = (i64::from(stated.month) - 1) * 30 + i64::from(stated.day);
                put!(out, "{:04}-{day:03}", record.grib1().map(|_| stated.year)?)
            }
            Key::DataTime | Key::Obscutoff | Key::EndTime | Key::FillupTime => {
                put!(out, "{:04}", self.number(key)?)
            }
            Key::StartStep => steps::write(None, steps().start?, out),
            Key::EndStep => steps::write(None, steps().end?, out),
            Key::StepRange
                if matches!(record.step_type(), Some("avgfc" | "avgua" | "avgia" | "varins")) =>
            {
                steps::write(None, steps().start?, out)
            }
            Key::StepRange => steps::write(steps().start, steps().end?, out),
            Key::LaterStepRange => {
                steps::write(Some(steps().start? + 24 * HOUR), steps().end?, out)
            }
            Key::ForecastDays => {
                let steps = record.grib1()?.product.plain_steps();
                put!(out, "{}-{}", steps.start? / 24 / HOUR, steps.end? / 24 / HOUR)
            }
            Key::TimeSpan => out.push_str(record.grib2()?.mars_word(Table::MarsTimeSpans)?),
            Key::ModelName => out.push_str(record.grib2()?.mars_word(Table::MarsModels)?),
            Key::PostProcessing => {
                let field = record.grib2().filter(|field| field.post_processing().is_some())?;
                out.push_str(field.mars_word(Table::MarsProcessings).unwrap_or("unknown"))
            }
            Key::Centre => write_code(Codes::CentreLetters, record.centres().0, out),
            Key::InputOriginatingCentre => {
                write_code(Codes::CentreLetters, record.grib2()?.post_processing()?[1], out)
            }
            Key::ProbabilityLowerLimit => {
                put!(out, "{}", record.grib2()?.product.probability()?.first)
            }
            Key::ProbabilityUpperLimit => {
                put!(out, "{}", record.grib2()?.product.probability()?.second)
            }
            Key::TailQuantile => write_tail(self.block(Block::ReferencePeriod)?, out)?,
            Key::WaveDomain => out.push_str(wave_domain(record.geometry()?.bounds)),
            Key::ClusteringDomain => {
                self.number(Key::NorthernLatitudeOfDomain)?;
                let edges = [
                    Key::NorthernLatitudeOfDomain,
                    Key::WesternLongitudeOfDomain,
                    Key::SouthernLatitudeOfDomain,
                    Key::EasternLongitudeOfDomain,
                ];
                out.push(self.domain(edges).unwrap_or('-'))
            }
            Key::TubeDomain => out.push(self.domain([
                Key::NorthLatitudeOfDomainOfTubing,
                Key::WestLongitudeOfDomainOfTubing,
                Key::SouthLatitudeOfDomainOfTubing,
                Key::EastLongitudeOfDomainOfTubing,
            ])?),
            _ => put_integer(out, self.number(key)?),
        }
        Some(())
    }

    /// Appends a rule's value. It has none if it is empty, or needs a key that the field lacks.
    pub fn write_pieces(&self, pieces: &[Piece], out: &mut String) -> Option<()> {
        pieces.first()?;
        for piece in pieces {
            match *piece {
                Piece::Text(text) => out.push_str(text),
                Piece::Value(key, Style::Plain) => self.write(key, out)?,
                Piece::Value(key, style) => self.write_styled(self.number(key)?, style, out)?,
            }
        }
        Some(())
    }

    fn write_styled(&self, number: i64, style: Style, out: &mut String) -> Option<()> {
        match style {
            Style::Plain => put_integer(out, number),
            Style::Padded(width) => put!(out, "{number:0width$}"),
            Style::FirstOfMonth => put_integer(out, number / 100 * 100 + 1),
            Style::Scaled(places) => {
                let thousandths = (number as f64 / 10_f64.powi(places as i32 - 3)).round();
                put!(out, "{}", Decimal::new(thousandths as i64, -3))
            }
            Style::Thousands => put_integer(out, number / 1000),
            Style::UnderThousand => put_integer(out, number % 1000),
            Style::HoursSince(start) => put_integer(out, (number - self.number(start)?) / HOUR),
        }
        Some(())
    }
}

/// The two percentiles of a shift of tails, the lower first: `90-99:100`.
fn write_tail(block: &[u8], out: &mut String) -> Option<()> {
    let listed = block.get(3..13).filter(|_| block[2] >= 2)?;
    let places = listed[0].max(listed[5]).min(6);
    let mut limits = [scaled(listed).ok()?.1, scaled(&listed[5..]).ok()?.1]
        .map(|limit| limit.shifted(places.into()));
    limits.sort_unstable();
    put!(out, "{}-{}:{}", limits[0], limits[1], 100 * 10_u32.pow(places.into()));
    Some(())
}

/// In nanometres: one limit, or both of an interval.
pub fn write_wavelength(field: &Field<'_>, out: &mut String) -> Option<()> {
    let limits = field.product.limits(Block::Optical)?;
    let [first, second] = [limits.first, limits.second].map(|metres| metres.shifted(9));
    match limits.kind {
        0 | 3 | 5 | 8 | 11 => put!(out, "{first}"),
        1 | 4 | 6 | 9 => put!(out, "{second}"),
        2 | 7 | 10 => put!(out, "{first}-{second}"),
        _ => return None,
    }
    Some(())
}

/// ecCodes lists the grids of ECMWF's wave models. This goes by their areas, and so knows more.
fn wave_domain(bounds: Option<Bounds>) -> &'static str {
    let Some(Bounds { south, north, west, east }) = bounds else { return "unknown" };
    match east - west >= 330.0 {
        true if south < -60.0 && north > 60.0 => "g",
        true if south >= 0.0 => "n",
        true if north <= 0.0 => "s",
        false if south <= 32.0 && north >= 45.0 && west <= 0.0 && east >= 35.0 => "m",
        _ => "unknown",
    }
}
