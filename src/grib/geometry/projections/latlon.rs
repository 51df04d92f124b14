//! Latitude-longitude and Gaussian grids: regular or reduced, and maybe rotated or stretched.
//!
//! Points are spread between the corners. A stated increment is rounded, and its error would
//! add up along a row, so it only settles what the corners leave open.

use super::variant::Variant;
use crate::grib::geometry::axis::Axis;
use crate::grib::geometry::definition::{Definition, Layout, Spacing, Unit};
use crate::grib::geometry::earth::Earth;
use crate::grib::geometry::gaussian;
use crate::grib::geometry::id::Recipe;
use crate::grib::geometry::lattice::{Lattice, Mapping};
use crate::grib::geometry::reduced::Rows;
use crate::grib::geometry::rotation::Frame;
use crate::grib::geometry::scanning::Scanning;
use crate::grib::geometry::section::{At, Section};

/// What two corners in GRIB1's thousandths of a degree may be off by.
const ROUNDING: f64 = 0.0021;

/// One side of a grid as its header has it, in degrees.
#[derive(Clone, Copy)]
struct Side {
    first: f64,
    last: Option<f64>,
    increment: Option<f64>,
    /// The direction that the scanning mode gives.
    sign: f64,
}

impl Side {
    /// Reads the first and last coordinate at `at`, and the increment at `increment_at`.
    fn read(section: &Section<'_>, at: At, increment_at: Option<At>, sign: f64) -> Option<Self> {
        let scale = angle_scale(section);
        let angle = |at| section.scaled_angle(at, scale).filter(|angle| angle.abs() <= 1080.0);
        let increment = increment_at
            .and_then(|at| section.count(at))
            .map(|units| f64::from(units) / section.pick([1e3, 1e6]) * scale);
        Some(Self { first: angle(at)?, last: angle([at[0] + 7, at[1] + 9]), increment, sign })
    }

    /// How far the increment says that the last point is from the first.
    fn stepped(self, count: u32) -> Option<f64> {
        Some(self.increment? * f64::from(count - 1))
    }

    fn latitudes(self, count: u32) -> Option<Axis> {
        let last = self.last.or_else(|| Some(self.first + self.sign * self.stepped(count)?))?;
        // Cell centres that were rounded may lie a little past a pole.
        (self.first.abs().max(last.abs()) <= 91.0).then(|| Axis::between(self.first, last, count))
    }

    fn gaussian_latitudes(self, parallels: u32, count: u32) -> Option<Axis> {
        let (first, last) =
            (gaussian::row_at(parallels, self.first)?, gaussian::row_at(parallels, self.last?)?);
        (first.abs_diff(last) + 1 == u64::from(count)).then_some(Axis::Gaussian {
            parallels,
            first,
            last,
        })
    }

    /// The first and the last longitude, with no jump of 360 between them.
    fn edges(self, count: Option<u32>) -> Option<[f64; 2]> {
        let stepped = count.and_then(|count| self.stepped(count));
        let mut span = match self.last.map(|last| (last - self.first) * self.sign) {
            _ if count == Some(1) => 0.0,
            Some(span) if span > 0.0 => span,
            Some(span) => 360.0 - (-span).rem_euclid(360.0),
            None => stepped.filter(|&span| span <= 720.0)?,
        };
        if let Some(stepped) = stepped {
            // The row may overlap itself, or run against its scanning mode.
            let fits = |span: &f64| (span.abs() - stepped).abs() <= 0.01 * stepped + ROUNDING;
            span = [span, span + 360.0, span - 360.0].into_iter().find(fits).unwrap_or(span);
        }
        let edges = [self.first, self.first + self.sign * span];
        let turns = if edges[0].max(edges[1]) > 360.0 + ROUNDING { 360.0 } else { 0.0 };
        Some(edges.map(|edge| edge - turns))
    }
}

/// GRIB2 may state angles in a unit of its own, here as a multiple of the usual one.
pub fn angle_scale(section: &Section<'_>) -> f64 {
    let stated = |at| section.unsigned(at, 4).filter(|&number| number > 0 && section.edition == 2);
    stated(39).map_or(1.0, f64::from) * 1e6 / stated(43).map_or(1e6, f64::from)
}

pub fn regular(section: &Section<'_>, variant: Variant) -> Option<Definition> {
    read(section, variant, false)
}

pub fn gaussian(section: &Section<'_>, variant: Variant) -> Option<Definition> {
    read(section, variant, true)
}

fn read(section: &Section<'_>, variant: Variant, is_gaussian: bool) -> Option<Definition> {
    let (scanning, rows) = (section.scanning([28, 72])?, section.count([9, 35])?);
    let (frame, list_at) = variant.frame(section, [33, 73])?;
    let [eastward, northward] = scanning.signs();
    let across = Side::read(section, [14, 51], Some([24, 64]), eastward)?;
    let down = Side::read(section, [11, 47], Some([26, 68]).filter(|_| !is_gaussian), northward)?;
    // Some writers state the rows from pole to pole, and not from a pole to the equator.
    let candidates = section.count([26, 68]).into_iter().chain([rows / 2]);
    let y = candidates
        .filter(|&parallels| is_gaussian && parallels > 0)
        .find_map(|parallels| down.gaussian_latitudes(parallels, rows))
        .or_else(|| down.latitudes(rows))?;
    let has_list = section.edition == 2 && section.octet(11)? > 0;
    let columns = section.count([7, 31]);
    let reduced = match columns {
        Some(_) if !has_list => None,
        _ => {
            let parallels = section.count([26, 68]).filter(|_| is_gaussian);
            Some(Rows::read(section, list_at, rows, across.edges(None)?, parallels)?)
        }
    };
    let edges = across.edges(columns.filter(|_| reduced.is_none()))?;
    let grid = Grid { edges, columns, y, reduced, scanning, frame };
    grid.define(Earth::of(section), [across.increment, down.increment])
}

/// The grids that the WMO numbers for international exchange, which need no section 2.
pub fn exchange_grid(number: u8) -> Option<Definition> {
    let (columns, rows, width, quarter) = match number {
        21..=24 => (37, 37, 180.0, number - 21),
        25 | 26 => (72, 19, 355.0, (number - 25) * 2),
        61..=64 => (91, 46, 180.0, number - 61),
        _ => return None,
    };
    let (west, south) = (f64::from(quarter % 2) * -180.0, f64::from(quarter / 2) * -90.0);
    let grid = Grid {
        edges: [west, west + width],
        columns: Some(columns),
        y: Axis::between(south, south + 90.0, rows),
        reduced: None,
        scanning: Scanning(0x40),
        frame: Frame::default(),
    };
    grid.define(Earth::GRIB1, [None; 2])
}

struct Grid {
    /// The first and the last longitude.
    edges: [f64; 2],
    columns: Option<u32>,
    y: Axis,
    reduced: Option<Rows>,
    scanning: Scanning,
    frame: Frame,
}

impl Grid {
    /// The longitudes, and whether they divide the whole circle.
    fn longitudes(&self) -> Option<(Axis, bool)> {
        if let Some(rows) = &self.reduced {
            return Some((rows.hull()?, rows.is_whole()));
        }
        let ([first, last], count) = (self.edges, self.columns?);
        let step = 360_f64.copysign(last - first) / f64::from(count);
        let miss = (first + step * f64::from(count - 1) - last).abs();
        let is_whole = count > 1 && miss < ROUNDING.min(step.abs() / 2.0);
        Some((
            if is_whole {
                Axis::Even { first, step, count }
            } else {
                Axis::between(first, last, count)
            },
            is_whole,
        ))
    }

    fn recipe(&self, x: &Axis, is_whole: bool) -> Recipe {
        let steps = [x.step().abs(), self.y.step().abs()].into_iter().filter(|&step| step > 0.0);
        let start = |kind| Recipe::angular(kind, steps.clone().fold(f64::MAX, f64::min));
        let recipe = match self.y {
            Axis::Gaussian { parallels, first, last } => {
                start("gaussian").add(parallels).add(first).add(last)
            }
            _ => self
                .y
                .ends()
                .into_iter()
                .fold(start("latlon").add(self.y.count()), Recipe::latitude),
        };
        let recipe = recipe.longitude(self.edges[0]);
        let recipe = if is_whole { recipe.add("whole") } else { recipe.longitude(self.edges[1]) };
        let recipe = match &self.reduced {
            Some(rows) => recipe.add("reduced").all(&rows.lengths),
            None => recipe.add(x.count()),
        };
        self.frame.add_to(recipe.add(self.scanning.0))
    }

    /// ECMWF's names: F for full rows, O for octahedral ones, and N for other reduced ones.
    fn name(&self) -> Option<String> {
        let Axis::Gaussian { parallels, first, .. } = self.y else { return None };
        let from_pole = first.min(2 * u64::from(parallels) - 1 - first);
        let letter = match self.reduced.as_ref().map(|rows| &rows.lengths[..]) {
            None => 'F',
            Some(&[a, b, ..]) if u64::from(a) == 20 + 4 * from_pole && a.abs_diff(b) == 4 => 'O',
            Some(_) => 'N',
        };
        Some(format!("{letter}{parallels}"))
    }

    fn define(self, earth: Earth, increments: [Option<f64>; 2]) -> Option<Definition> {
        let (x, is_whole) = self.longitudes()?;
        let (id, name) = (self.recipe(&x, is_whole).id(), self.name());
        let Self { y, reduced, scanning, frame, .. } = self;
        let along = match &reduced {
            Some(rows) => rows.row(rows.longest()).step(),
            None if is_whole => x.step(),
            None => spacing(&x, increments[0]),
        };
        let spacing = Spacing::of([along, spacing(&y, increments[1])], Unit::Degrees);
        // The flags for offsets make no sense in rows of different lengths.
        let scanning = if reduced.is_some() { Scanning(scanning.0 & 0xf0) } else { scanning };
        let lattice = Lattice { x, y, reduced, scanning, mapping: Mapping::Angular(frame) };
        Some(Definition {
            id,
            name,
            spacing,
            proj: frame.proj(earth),
            layout: Layout::Lattice(lattice),
        })
    }
}

/// The stated increment if it leads to the last corner, and otherwise the step that does.
fn spacing(axis: &Axis, increment: Option<f64>) -> f64 {
    let step = axis.step().abs();
    let leads_there = |stated: &f64| {
        (stated - step).abs() * f64::from(axis.count() - 1) < 1e-3_f64.min(stated / 100.0)
    };
    increment.filter(leads_there).unwrap_or(step)
}
