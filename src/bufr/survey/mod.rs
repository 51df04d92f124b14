//! Gathers what records say of a message's data: stations, places, times, levels and elements,
//! for the whole message and for each report.

mod contents;
mod elements;
mod lanes;
mod levels;
mod noted;
mod places;
mod stations;
mod tally;
mod times;

pub(crate) use self::contents::{Contents, Subset};
use self::elements::Elements;
use self::lanes::Lanes;
use self::levels::Levels;
use self::noted::Noted;
use self::places::Places;
pub(crate) use self::places::Position;
use self::stations::Stations;
pub(crate) use self::stations::wmo_station;
use self::times::Times;
use super::Header;
use super::bits::{Column, Numbers};
use super::instrument::Instrument;
use super::program::{Field, Program};
use super::role::{EDGE_OF_SPACE, Role};
use super::walk::{Observer, Outcome, Pass};
use crate::base::decimal::Decimal;
use crate::base::time::{Stated, Time};

/// How finely a message is surveyed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// The whole message's contents, and each report in brief.
    Message,
    /// Each report's contents too.
    Reports,
}

#[derive(Default)]
pub(super) struct Survey {
    pub contents: Contents,
    subsets: usize,
    stations: Stations,
    places: Places,
    times: Times,
    levels: Levels,
    elements: Elements,
    heights: Noted<Option<Decimal>>,
    satellites: Noted<Option<u16>>,
    instruments: Noted<Option<Instrument>>,
    measured: Noted<bool>,
    /// Whether each of the subsets being walked has had a measurement.
    is_measured: Lanes<bool>,
}

impl Survey {
    pub fn begin(&mut self, header: &Header<'_>, program: &Program, detail: Detail) -> Outcome {
        self.subsets = header.subsets.into();
        // A lone report's contents are its message's.
        let tells_apart = detail == Detail::Reports && self.subsets > 1;
        self.stations.begin();
        self.places.begin();
        self.times.begin(header.reference_time.time());
        self.levels.begin(tells_apart);
        self.heights.clear();
        self.satellites.clear();
        self.instruments.clear();
        self.measured.clear();
        self.is_measured = Lanes::Shared(false);
        self.elements.begin(program, tells_apart.then_some(self.subsets))
    }

    pub fn finish(&mut self, program: &Program) {
        let out = &mut self.contents;
        [out.lat_min, out.lat_max, out.lon_min, out.lon_max] =
            places::bounds(self.places.noted.all());
        (out.time_min, out.time_max) = times::bounds(self.times.noted.all());
        set_distinct(&mut out.satellites, self.satellites.all());
        set_distinct(&mut out.instruments, self.instruments.all());
        self.stations.finish(self.subsets, &mut out.stations);
        self.levels.finish(&mut out.levels);
        self.elements.finish(program, &mut out.elements);
    }

    /// Fills in one report's contents, after a survey at `Detail::Reports`.
    pub fn narrow(&self, subset: usize, program: &Program, out: &mut Contents) {
        [out.lat_min, out.lat_max, out.lon_min, out.lon_max] =
            places::bounds(self.positions(subset));
        (out.time_min, out.time_max) = times::bounds(self.times.noted.of(subset));
        set_distinct(&mut out.satellites, self.satellites.of(subset));
        set_distinct(&mut out.instruments, self.instruments.of(subset));
        self.stations.list_of(subset, &mut out.stations);
        self.levels.list_of(subset, &self.contents.levels, &mut out.levels);
        self.elements.list_of(subset, program, &mut out.elements);
    }

    pub fn subset(&self, subset: usize) -> Subset<'_> {
        let whole = self.positions(subset).find(|position| position.is_whole());
        let position = whole.or_else(|| self.positions(subset).next());
        Subset {
            number: subset as u16 + 1,
            station: self.stations.chief_of(subset),
            latitude: position.and_then(Position::latitude),
            longitude: position.and_then(Position::longitude),
            time: self.times.chief_of(subset),
            height: self.heights.of(subset).flatten().next(),
            satellite: self.satellites.of(subset).flatten().next(),
            instrument: self.instruments.of(subset).flatten().next(),
            has_measurements: self.measured.of(subset).any(|is_measured| is_measured),
        }
    }

    pub fn positions(&self, subset: usize) -> impl Iterator<Item = Position> + Clone {
        self.places.noted.of(subset)
    }

    pub fn times(&self, subset: usize) -> impl Iterator<Item = Result<Time, Stated>> + Clone {
        self.times.noted.of(subset).filter_map(|moment| moment.time)
    }

    #[inline]
    fn note_measurement(&mut self, numbers: &Numbers<'_>) {
        if matches!(self.is_measured, Lanes::Shared(true)) {
            return;
        }
        if numbers.is_shared() {
            if numbers.get(0).is_some() {
                self.is_measured = Lanes::Shared(true);
            }
            return;
        }
        let lanes = numbers.stored().enumerate();
        let each: Vec<_> = lanes.map(|(at, it)| it.is_some() || self.is_measured.get(at)).collect();
        self.is_measured =
            if each.contains(&false) { Lanes::Each(each) } else { Lanes::Shared(true) };
    }
}

fn set_distinct<T: Copy + Ord>(out: &mut Vec<T>, values: impl Iterator<Item = Option<T>>) {
    out.clear();
    for value in values.flatten() {
        if out.last() != Some(&value) {
            out.push(value);
        }
    }
    out.sort_unstable();
    out.dedup();
}

/// Notes what each of a column's values stands for.
fn note<T: Copy>(
    noted: &mut Noted<Option<T>>,
    numbers: &Numbers<'_>,
    meaning: impl Fn(i64) -> Option<T>,
) -> Outcome {
    noted.add(numbers.stored().len(), |subset| Ok(numbers.get(subset).and_then(&meaning)))
}

impl Observer for Survey {
    #[inline]
    fn awaits(&self, field: &Field) -> bool {
        !self.elements.is_settled(field.slot)
    }

    fn awaited(&mut self, field: &Field, column: &Column<'_>, is_text: bool) {
        self.elements.look(field.slot, column, is_text);
    }

    #[inline]
    fn numbers(&mut self, field: &Field, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome {
        if field.is_height {
            let height = |value| Some(numbers.decimal(value)).filter(|it| *it <= EDGE_OF_SPACE);
            note(&mut self.heights, numbers, height)?;
        }
        if matches!(field.role, Role::Value(_) | Role::Cloud(_) | Role::Swell { .. }) {
            self.note_measurement(numbers);
        }
        let levels = &mut self.levels;
        match field.role {
            Role::None | Role::TableEntry | Role::Height => Ok(()),
            Role::Latitude => self.places.set(false, numbers, pass),
            Role::Longitude => self.places.set(true, numbers, pass),
            Role::Time(part) => self.times.set(part.into(), numbers, pass),
            Role::TimeOffset(unit) => self.times.offset(unit, numbers, pass),
            Role::TimeSignificance => {
                self.times.signify(numbers);
                Ok(())
            }
            Role::Station(part) => self.stations.number(part, numbers, pass),
            Role::Satellite => note(&mut self.satellites, numbers, |code| code.try_into().ok()),
            Role::Instrument => note(&mut self.instruments, numbers, |code| {
                code.try_into().ok().map(Instrument::Listed)
            }),
            Role::Sensor => note(&mut self.instruments, numbers, |code| {
                code.try_into().ok().map(Instrument::of_sensor)
            }),
            Role::Coordinate { axis, is_value } => {
                levels.set_coordinate(axis, numbers, pass)?;
                if is_value { levels.file_at_coordinate(numbers, pass) } else { Ok(()) }
            }
            Role::ProfileHeight(axis) => levels.file_profile_height(axis, numbers, pass),
            Role::Mount(mount) => levels.mount(mount, numbers),
            Role::Value(home) => levels.file(home, numbers, pass),
            Role::CloudGroup(group) => levels.open_cloud_group(group, numbers, pass),
            Role::Cloud(part) => levels.file_cloud(part, numbers, pass),
            Role::Swell { is_first } => levels.file_swell(is_first, numbers, pass),
        }
    }

    fn text(&mut self, field: &Field, column: &Column<'_>, pass: &mut Pass) -> Outcome {
        match field.role {
            Role::Station(part) => self.stations.text(part, column, pass),
            _ => Ok(()),
        }
    }

    fn end_level(&mut self) {
        self.levels.end_level();
    }

    fn end_subsets(&mut self, pass: &mut Pass) -> Outcome {
        let is_measured = std::mem::take(&mut self.is_measured);
        let count = if is_measured.is_shared() { 1 } else { pass.subsets };
        self.measured.add(count, |subset| Ok(is_measured.get(subset)))?;
        self.measured.end_subsets(pass)?;
        self.heights.end_subsets(pass)?;
        self.satellites.end_subsets(pass)?;
        self.instruments.end_subsets(pass)?;
        self.elements.end_subsets(pass);
        self.stations.end_subsets(pass)?;
        self.places.end_subsets(pass)?;
        self.levels.end_subsets(pass)?;
        self.times.end_subsets(pass)
    }
}
