//! The job that notes what each field is and where it lies.

use std::io;

use super::axes::{EXTRA_ID, INTERVAL, Parts};
use super::cf::{self, Parameter, Quantity};
use super::horizontal::Grid;
use super::tree::{Place, Reader};
use super::vertical::LevelKind;
use super::{fetch, stock_codec};
use crate::Level;
use crate::grib::geometry::GridId;
use crate::grib::values;
use crate::record::job::{Batch, Job, Out};
use crate::record::{Record, Value};
use crate::source::Window;

pub struct Gather(pub Reader);

/// What the fields of one cube have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CubeKey {
    pub grid: GridId,
    pub level: LevelKind,
    pub statistic: Option<&'static str>,
}

impl CubeKey {
    /// Such as `surface`, `surface_accum` and, among several grids, `surface_g1a2b3c4d5e6f`.
    pub fn name(&self, names_grid: bool) -> String {
        let statistic = self.statistic.filter(|&statistic| statistic != "instant");
        let grid = names_grid.then(|| self.grid.to_string());
        let parts = [Some(self.level.name()), statistic.map(str::to_owned), grid];
        parts.into_iter().flatten().collect::<Vec<_>>().join("_")
    }
}

/// One record.
pub struct Note {
    pub entry: Option<Box<str>>,
    /// Its message's first byte, within the entry.
    pub offset: u64,
    /// Or else what it is called and why it cannot be served.
    pub outcome: Result<Noted, (String, String)>,
}

pub struct Noted {
    pub cube: CubeKey,
    pub grid: Grid,
    pub quantity: Quantity,
    pub parameter: Parameter,
    pub time: Option<i64>,
    pub step: Option<i64>,
    pub member: Option<u32>,
    pub level: Level,
    pub parts: Parts,
    /// Its source is not known yet.
    pub place: Place,
    pub has_ranges: bool,
}

impl Batch for Vec<Note> {
    fn weight(&self) -> usize {
        self.len() * 1024
    }
}

impl Job for Gather {
    type Batch = Vec<Note>;

    fn add(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Vec<Note>>,
    ) -> io::Result<()> {
        let outcome = self.note(record, window).map_err(|reason| match record.bufr() {
            Some(_) => ("BUFR".to_owned(), reason),
            None => (Quantity::of(record, Vec::new()).word, reason),
        });
        let entry = record.place.origin.entry.map(Into::into);
        out.batch.push(Note { entry, offset: record.place.frame.offset, outcome });
        Ok(())
    }
}

impl Gather {
    fn note(&self, record: &Record<'_>, window: &mut dyn Window) -> Result<Noted, String> {
        let packed = record.packed().ok_or("observations lie on no grid")?;
        values::check_decodable(&packed).map_err(|failure| failure.to_string())?;
        let (grid, start) = (Grid::of(record)?, window.start_in_input());
        let mut place = fetch::place(record, start);
        if self.0 == Reader::StockCodec && start.is_some() {
            stock_codec::check(record, &grid, window)?;
            place.length = record.place.frame.length;
        }
        let (parts, qualifiers) = parts(record);
        let (level, statistic) = (LevelKind::of(record), record.step_type());
        Ok(Noted {
            cube: CubeKey { grid: grid.id(), level, statistic },
            grid,
            quantity: Quantity::of(record, qualifiers),
            parameter: Parameter::of(record),
            time: record.reference_time().map(|time| time.unix_seconds()),
            step: cf::step(record),
            member: record.member(),
            level: record.level().copied().unwrap_or(Level::NONE),
            parts,
            place,
            has_ranges: start.is_some(),
        })
    }
}

/// The rest of a field's identity, and the names of the parts that qualify its parameter.
fn parts(record: &Record<'_>) -> (Parts, Vec<&'static str>) {
    let mut parts = Parts::with_capacity(12);
    record.qualifier().into_iter().for_each(|part| add(&mut parts, part.name, part.value));
    let qualifiers = parts.iter().map(|part| part.0).collect();
    record.source().into_iter().for_each(|part| add(&mut parts, part.name, part.value));
    // One short name may stand for a code in each edition, or for a local code and the WMO's.
    let mut code = String::new();
    record.write_code(&mut code);
    parts.push(("code", Value::Text(code)));
    let steps = record.steps();
    match (record.months(), steps.start.zip(steps.end)) {
        (Some(months), _) => parts.push(("months", Value::Integer(months.end - months.start))),
        (None, Some((start, end))) if start != end || record.step_type() != Some("instant") => {
            parts.push((INTERVAL, Value::Integer(end - start)));
        }
        _ => {}
    }
    parts.extend(record.extra_id().map(|id| (EXTRA_ID, Value::Text(format!("{id:x}")))));
    (parts, qualifiers)
}

/// A name that comes twice, as for the two bands of a ratio, gets both values.
fn add(parts: &mut Parts, name: &'static str, value: Value<String>) {
    let Some((_, earlier)) = parts.iter_mut().find(|part| part.0 == name) else {
        return parts.push((name, value));
    };
    let mut both = String::new();
    earlier.convert::<&str>().write(&mut both);
    both.push_str(", ");
    value.convert::<&str>().write(&mut both);
    *earlier = Value::Text(both);
}
