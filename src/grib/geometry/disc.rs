//! The part of a geostationary satellite's picture that shows the earth.

use super::axis::Axis;
use super::earth::Earth;
use super::lattice::Lattice;

/// A step at the rim spans degrees, so the outermost point is the one that happens to lie closest
/// to it. It is sought in so many rows at the top and the bottom,
const ROWS_AT_AN_END: u32 = 96;
/// and in so many from where the rim is furthest east or west.
const ROWS_AT_A_SIDE: u32 = 512;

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

    /// The first and the last row that show any of the earth.
    pub fn rows(self, lattice: &Lattice) -> Option<[u32; 2]> {
        self.rows_of(lattice, middle(&lattice.x))
    }

    fn rows_of(self, lattice: &Lattice, column: u32) -> Option<[u32; 2]> {
        let cos = (lattice.x.at(column) / self.height()).cos();
        let tan =
            (cos * cos / self.cos_squared() - 1.0).sqrt() * self.earth.minor / self.earth.major;
        within(&lattice.y, tan.atan() * self.height())
    }

    /// The first and the last column of a row that show the earth.
    pub fn columns(self, lattice: &Lattice, row: u32) -> Option<[u32; 2]> {
        let tan = (lattice.y.at(row) / self.height()).tan() * self.earth.major / self.earth.minor;
        let angle = (self.cos_squared() * (1.0 + tan * tan)).sqrt().acos();
        within(&lattice.x, angle * self.height())
    }

    /// The columns and rows of the points that can lie furthest in some direction.
    pub fn outermost(self, lattice: &Lattice, [first, last]: [u32; 2]) -> Vec<[u32; 2]> {
        let equator = middle(&lattice.y).clamp(first, last);
        let after = |row: u32, reach| row..=row.saturating_add(reach).min(last);
        let before = |row: u32, reach| row.saturating_sub(reach).max(first)..=row;
        let mut points = vec![[middle(&lattice.x), first], [middle(&lattice.x), last]];
        for (side, edge) in [(0, 0), (1, lattice.x.count() - 1)] {
            // The rim is furthest out on the equator, or else where it leaves the picture.
            let [one, other] = self.rows_of(lattice, edge).unwrap_or([equator; 2]);
            let rows = (after(first, ROWS_AT_AN_END).chain(before(last, ROWS_AT_AN_END)))
                .chain(before(one, ROWS_AT_A_SIDE).chain(after(other, ROWS_AT_A_SIDE)))
                .chain([equator]);
            points.extend(rows.filter_map(|row| Some([self.columns(lattice, row)?[side], row])));
        }
        points
    }

    /// Of the angle between the disc's middle and its rim on the equator.
    fn cos_squared(self) -> f64 {
        1.0 - self.distance.powi(-2)
    }
}

/// The index of an even axis whose coordinate is nearest 0.
fn middle(axis: &Axis) -> u32 {
    ((-axis.at(0) / axis.step()).round() as u32).min(axis.count() - 1)
}

/// The first and the last index of an even axis whose coordinate is within `reach` of 0.
fn within(axis: &Axis, reach: f64) -> Option<[u32; 2]> {
    let (middle, reach) = (-axis.at(0) / axis.step(), reach / axis.step().abs() - 1e-7);
    let (low, high) = (
        (middle - reach).ceil().max(0.0),
        (middle + reach).floor().min(f64::from(axis.count() - 1)),
    );
    (reach.is_finite() && low <= high).then_some([low as u32, high as u32])
}
