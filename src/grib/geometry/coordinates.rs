//! The coordinates of a grid's points, for those who serve its values as arrays.

use super::bounds::{rounded, signed_longitude};
use super::definition::Layout;
use super::lattice::Mapping;
use super::model::Geometry;
use super::section::Place;
use crate::base::text::thousands;

/// Their coordinates take 4 GB.
const MOST_POINTS: u64 = 1 << 28;

/// In degrees, in the order of the stored values. NaN marks a point that is off the earth.
pub struct Coordinates {
    pub latitudes: Vec<f64>,
    pub longitudes: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AxisKind {
    /// Longitude and latitude.
    Geographic,
    /// The same in a rotated or stretched frame.
    Rotated,
    /// Metres on the map of the PROJ string.
    Projected,
}

/// The coordinates of the columns and of the rows, each in the direction of scanning.
pub struct Axes {
    pub kind: AxisKind,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

impl Geometry {
    /// How many points have coordinates. A faulty message may hold another number of values.
    pub fn points(&self) -> Option<u64> {
        match &self.layout {
            Layout::Healpix(healpix) => Some(healpix.points()),
            _ => Some(self.lattice()?.points()),
        }
    }

    /// Longitudes run on without a jump along a parallel, and otherwise follow ecCodes: from
    /// -180 for a rotated grid, and from 0 for a map.
    pub fn coordinates(&self) -> Result<Coordinates, String> {
        let points = self.points().ok_or("the message does not say where its points lie")?;
        if points > MOST_POINTS {
            let (points, most) = (thousands(points), thousands(MOST_POINTS));
            return Err(format!(
                "the grid has {points} points; the limit for coordinates is {most}"
            ));
        }
        let [mut latitudes, mut longitudes] = [(); 2].map(|()| Vec::with_capacity(points as usize));
        let mut add = |place: Option<Place>, tidy: fn(f64) -> f64| {
            latitudes.push(place.map_or(f64::NAN, |place| neat(place.latitude)));
            longitudes.push(place.map_or(f64::NAN, |place| neat(tidy(place.longitude))));
        };
        let from_zero = |longitude: f64| neat(longitude).rem_euclid(360.0);
        if let Some(lattice) = self.lattice() {
            let tidy = match lattice.mapping {
                Mapping::Angular(frame) if frame.is_geographic() => |longitude| longitude,
                Mapping::Angular(_) => signed_longitude,
                Mapping::Planar(_) => from_zero,
            };
            lattice.visit(|point| add(lattice.mapping.to_earth(point), tidy));
        } else if let Layout::Healpix(healpix) = &self.layout {
            healpix.visit(|place| add(Some(place), from_zero));
        }
        Ok(Coordinates { latitudes, longitudes })
    }

    /// The rows and columns of a rectangular grid.
    pub fn shape(&self) -> Option<[usize; 2]> {
        self.lattice()?.shape()
    }

    /// Whether stored values are already as `arrange` leaves them.
    pub fn is_row_major(&self) -> bool {
        let scanning = self.shape().and(self.lattice()).map(|lattice| lattice.scanning);
        scanning.is_none_or(|scanning| !scanning.alternates() && !scanning.is_by_columns())
    }

    /// Puts values or coordinates from stored order into that of `shape` and `axes`: row after
    /// row, all running the same way. It leaves alone what does not have that shape.
    pub fn arrange<T: Copy>(&self, values: &mut Vec<T>) {
        if let (Some(lattice), Some(shape)) = (self.lattice(), self.shape())
            && shape[0].checked_mul(shape[1]) == Some(values.len())
        {
            lattice.scanning.arrange(shape, values);
        }
    }

    /// `None` unless all rows have the same x, or if the grid is too large for coordinates.
    pub fn axes(&self) -> Option<Axes> {
        let lattice = self
            .lattice()
            .filter(|lattice| !lattice.scanning.zigzags() && lattice.points() <= MOST_POINTS)?;
        let [_, columns] = lattice.shape()?;
        let kind = match lattice.mapping {
            Mapping::Angular(frame) if frame.is_geographic() => AxisKind::Geographic,
            Mapping::Angular(_) => AxisKind::Rotated,
            Mapping::Planar(_) => AxisKind::Projected,
        };
        let x = (0..columns as u32).map(|column| neat(lattice.x_at(column, 0))).collect();
        Some(Axes { kind, x, y: lattice.rows().map(|row| neat(lattice.y_at(row))).collect() })
    }
}

/// Drops the noise of arithmetic, so that a user can select 0.3 and not 0.30000000000000004.
fn neat(coordinate: f64) -> f64 {
    rounded(coordinate, 9)
}
