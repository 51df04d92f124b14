//! A grid of rows and columns in some frame or plane, and where each of its points lies.

use std::ops::RangeInclusive;

use super::axis::{Axis, ordered};
use super::bounds::signed_longitude;
use super::plane::Plane;
use super::reduced::Rows;
use super::rotation::Frame;
use super::scanning::Scanning;
use super::section::Place;

/// What a lattice's x and y are.
pub enum Mapping {
    /// Longitude and latitude in a frame.
    Angular(Frame),
    /// Metres on a map.
    Planar(Box<Plane>),
}

impl Mapping {
    pub fn to_earth(&self, [x, y]: [f64; 2]) -> Option<Place> {
        match self {
            Self::Angular(frame) => Some(frame.to_earth(Place { latitude: y, longitude: x })),
            Self::Planar(plane) => plane.to_earth([x, y]),
        }
    }

    /// Whether rows are parallels and columns are meridians.
    pub fn is_upright(&self) -> bool {
        match self {
            Self::Angular(frame) => frame.is_geographic(),
            Self::Planar(plane) => plane.is_cylindrical(),
        }
    }
}

pub struct Lattice {
    /// Of a reduced grid, the hull of its rows.
    pub x: Axis,
    pub y: Axis,
    pub reduced: Option<Rows>,
    pub scanning: Scanning,
    pub mapping: Mapping,
}

impl Lattice {
    /// The rows from the first that has points to the last.
    pub fn rows(&self) -> RangeInclusive<u32> {
        let Some(rows) = &self.reduced else {
            let fewer = self.scanning.shortens() && self.scanning.offsets_columns();
            return 0..=(self.y.count() - 1).saturating_sub(fewer.into());
        };
        let has_points = |&length: &u32| rows.row(length).count() > 0;
        let [first, last] =
            [rows.lengths.iter().position(has_points), rows.lengths.iter().rposition(has_points)];
        first.unwrap_or(0) as u32..=last.unwrap_or(0) as u32
    }

    /// How many points a row of a regular grid has.
    pub fn columns(&self, row: u32) -> u32 {
        let fewer = self.scanning.shortens() && self.scanning.offsets_row(row);
        (self.x.count() - u32::from(fewer)).max(1)
    }

    pub fn x_at(&self, column: u32, row: u32) -> f64 {
        self.x.at(column) + if self.scanning.offsets_row(row) { self.x.step() / 2.0 } else { 0.0 }
    }

    pub fn y_at(&self, row: u32) -> f64 {
        self.y.at(row) + if self.scanning.offsets_columns() { self.y.step() / 2.0 } else { 0.0 }
    }

    pub fn place(&self, column: u32, row: u32) -> Option<Place> {
        self.mapping.to_earth([self.x_at(column, row), self.y_at(row)])
    }

    /// The least and the greatest x, and the same of y.
    pub fn extent(&self) -> [[f64; 2]; 2] {
        let ends = |row| ordered([self.x_at(0, row), self.x_at(self.columns(row) - 1, row)]);
        let (first, second) = (ends(0), ends(1.min(self.y.count() - 1)));
        let y = ordered(<[u32; 2]>::from(self.rows().into_inner()).map(|row| self.y_at(row)));
        [[first[0].min(second[0]), first[1].max(second[1])], y]
    }

    /// Whether one more step along a row would come back to its start.
    pub fn wraps(&self) -> bool {
        let degrees_a_step = match &self.mapping {
            Mapping::Angular(_) => self.x.step(),
            Mapping::Planar(plane) if plane.is_cylindrical() => {
                let longitude = |x| plane.to_earth([x, 0.0]).map_or(f64::NAN, |at| at.longitude);
                signed_longitude(longitude(self.x.step()) - longitude(0.0))
            }
            Mapping::Planar(_) => 0.0,
        };
        degrees_a_step.abs() * (f64::from(self.x.count()) + 0.25) >= 360.0 && self.x.count() > 1
    }

    /// Whether a place lies among the points, or on the line around them.
    pub fn surrounds(&self, place: Place) -> bool {
        let [[left, right], [bottom, top]] = self.extent();
        let within =
            |value, low: f64, high: f64, slack| (low - slack..=high + slack).contains(&value);
        match &self.mapping {
            Mapping::Angular(frame) => {
                let Place { latitude, longitude } = frame.to_frame(place);
                let is_on_axis = latitude.abs() > 90.0 - 1e-9;
                let eastward = (longitude - left + 1e-9).rem_euclid(360.0);
                within(latitude, bottom, top, 1e-9)
                    && (is_on_axis || self.wraps() || eastward <= right - left + 2e-9)
            }
            Mapping::Planar(plane) => plane.to_plane(place).is_some_and(|[x, y]| {
                // A satellite's picture also has a spot for what lies behind the earth.
                let is_seen = |back: Place| {
                    let turn = signed_longitude(back.longitude - place.longitude);
                    (back.latitude - place.latitude).hypot(turn * place.latitude.to_radians().cos())
                        < 0.01
                };
                within(x, left, right, 1e-3)
                    && within(y, bottom, top, 1e-3)
                    && plane.to_earth([x, y]).is_some_and(is_seen)
            }),
        }
    }

    pub fn points(&self) -> u64 {
        if let Some(rows) = &self.reduced {
            return rows.points();
        }
        let rows = u64::from(*self.rows().end()) + 1;
        rows.div_ceil(2) * u64::from(self.columns(0)) + rows / 2 * u64::from(self.columns(1))
    }

    /// The rows and columns, if all rows are as long.
    pub fn shape(&self) -> Option<[usize; 2]> {
        (self.reduced.is_none() && self.columns(0) == self.columns(1))
            .then(|| [*self.rows().end() as usize + 1, self.columns(0) as usize])
    }

    /// Gives `each` the x and y of every point, in the order of the values.
    pub fn visit(&self, mut each: impl FnMut([f64; 2])) {
        let nth = |at: u32, of: u32, run: u32| {
            if self.scanning.alternates() && run % 2 == 1 { of - 1 - at } else { at }
        };
        if let Some(rows) = &self.reduced {
            for (row, &length) in (0..).zip(&rows.lengths) {
                let (x, y) = (rows.row(length), self.y.at(row));
                (0..x.count()).for_each(|at| each([x.at(nth(at, x.count(), row)), y]));
            }
            return;
        }
        let ys: Vec<f64> = self.rows().map(|row| self.y_at(row)).collect();
        if self.scanning.is_by_columns() {
            for column in 0..self.x.count() {
                let rows = self.rows().map(|at| nth(at, ys.len() as u32, column));
                for row in rows.filter(|&row| column < self.columns(row)) {
                    each([self.x_at(column, row), ys[row as usize]]);
                }
            }
        } else {
            for (row, &y) in (0..).zip(&ys) {
                let columns = self.columns(row);
                (0..columns).for_each(|at| each([self.x_at(nth(at, columns, row), row), y]));
            }
        }
    }
}
