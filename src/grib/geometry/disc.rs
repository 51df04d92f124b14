//! The part of a geostationary satellite's picture that shows the earth.

use super::earth::Earth;
use super::lattice::Lattice;

/// Rows that are looked at where the picture may reach furthest north or south.
const OUTER_ROWS: u32 = 96;
/// The same on each side of the equator, where it reaches furthest east and west. The rim is so
/// steep that the outermost point is the one that happens to lie closest to it.
const MIDDLE_ROWS: u32 = 512;

#[derive(Clone, Copy)]
pub struct Disc {
    pub earth: Earth,
    /// From the earth's centre, in equatorial radii.
    pub distance: f64,
}

impl Disc {
    /// The satellite's height in metres. An angle of view times this is an x or a y.
    pub fn height(self) -> f64 {
        (self.distance - 1.0) * self.earth.major
    }

    /// The first and the last of the lattice's rows that show any of the earth.
    pub fn rows(self, lattice: &Lattice) -> Option<[u32; 2]> {
        // The disc is tallest in the column nearest its middle.
        let cos = (lattice.x.at(Self::middle_column(lattice)) / self.height()).cos();
        let tan =
            (cos * cos / self.cos_squared() - 1.0).sqrt() * self.earth.minor / self.earth.major;
        indices(lattice.y.at(0), lattice.y.step(), lattice.y.count(), tan.atan() * self.height())
    }

    /// The first and the last column of a row that show the earth.
    pub fn columns(self, lattice: &Lattice, row: u32) -> Option<[u32; 2]> {
        let tan = (lattice.y.at(row) / self.height()).tan() * self.earth.major / self.earth.minor;
        let angle = (self.cos_squared() * (1.0 + tan * tan)).sqrt().acos();
        indices(lattice.x.at(0), lattice.x.step(), lattice.x.count(), angle * self.height())
    }

    pub fn middle_column(lattice: &Lattice) -> u32 {
        ((-lattice.x.at(0) / lattice.x.step()).round() as u32).min(lattice.x.count() - 1)
    }

    /// The rows among `first..=last` that can hold a point furthest in some direction.
    pub fn telling_rows(lattice: &Lattice, [first, last]: [u32; 2]) -> impl Iterator<Item = u32> {
        let equator = ((-lattice.y.at(0) / lattice.y.step()).round() as u32).clamp(first, last);
        [(first, OUTER_ROWS), (equator, MIDDLE_ROWS), (last, OUTER_ROWS)].into_iter().flat_map(
            move |(row, reach)| {
                row.saturating_sub(reach).max(first)..=row.saturating_add(reach).min(last)
            },
        )
    }

    /// Of the angle between the disc's middle and its rim on the equator.
    fn cos_squared(self) -> f64 {
        1.0 - self.distance.powi(-2)
    }
}

/// The first and the last index of an even axis whose coordinate is within `reach` of 0.
fn indices(first: f64, step: f64, count: u32, reach: f64) -> Option<[u32; 2]> {
    let (middle, reach) = (-first / step, reach / step.abs() - 1e-7);
    let (low, high) =
        ((middle - reach).ceil().max(0.0), (middle + reach).floor().min(f64::from(count - 1)));
    (reach.is_finite() && low <= high).then_some([low as u32, high as u32])
}
