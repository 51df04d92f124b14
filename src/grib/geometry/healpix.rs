//! The centres of HEALPix pixels (Górski and others, 2005), in ring or nested order.

use super::bounds::Bounds;
use super::scanning::Scanning;
use super::section::Place;

pub struct Healpix {
    /// Pixels along a side of each of the twelve faces. A power of two if they are nested.
    pub side: u32,
    pub is_nested: bool,
    /// Of the first pixel: 45 degrees in the usual grid.
    pub first_longitude: f64,
    pub scanning: Scanning,
}

impl Healpix {
    pub fn points(&self) -> u64 {
        u64::from(self.side).pow(2).saturating_mul(12)
    }

    /// The side of a square as large as a pixel, in degrees.
    pub fn spacing(&self) -> f64 {
        (std::f64::consts::FRAC_PI_3.sqrt() / f64::from(self.side)).to_degrees()
    }

    pub fn bounds(&self) -> Option<Bounds> {
        let side = i64::from(self.side);
        // Of two neighbouring rings near the equator, one starts on the meridian 0.
        let corners = [(1, 0), (4 * side - 1, 0), (side, 4 * side - 1), (side + 1, 0)];
        Bounds::around(corners.map(|(ring, at)| self.place(ring, at)))
    }

    /// Gives `each` every pixel, in the order of the values.
    pub fn visit(&self, mut each: impl FnMut(Place)) {
        let side = i64::from(self.side);
        if self.is_nested {
            for pixel in 0..12 * side * side {
                let (ring, at) = self.unnested(pixel);
                each(self.place(ring, at));
            }
        } else {
            for ring in 1..4 * side {
                (0..4 * self.quarter(ring)).for_each(|at| each(self.place(ring, at)));
            }
        }
    }

    /// A quarter of the pixels in a ring. Rings count from 1 in the north.
    fn quarter(&self, ring: i64) -> i64 {
        let side = i64::from(self.side);
        ring.min(4 * side - ring).min(side)
    }

    fn starts_on_meridian(&self, ring: i64) -> bool {
        let side = i64::from(self.side);
        (side..=3 * side).contains(&ring) && (ring - side) % 2 == 1
    }

    fn place(&self, ring: i64, at: i64) -> Place {
        let (side, quarter) = (f64::from(self.side), self.quarter(ring) as f64);
        let above_equator = 2.0 * side - ring as f64;
        let sine = match quarter < side {
            true => (1.0 - (quarter / side).powi(2) / 3.0).copysign(above_equator),
            false => 2.0 * above_equator / (3.0 * side),
        };
        let steps = at as f64 + if self.starts_on_meridian(ring) { 0.0 } else { 0.5 };
        let [eastward, northward] = self.scanning.signs();
        Place {
            latitude: -northward * sine.asin().to_degrees(),
            longitude: self.first_longitude + eastward * (steps * 90.0 / quarter - 45.0),
        }
    }

    /// The ring of a nested pixel, and its place in that ring.
    fn unnested(&self, pixel: i64) -> (i64, i64) {
        let side = i64::from(self.side);
        let (face, within) = (pixel / (side * side), pixel % (side * side));
        // The bits of a pixel's two coordinates in its face alternate.
        let coordinate = |bits: i64| {
            (0..self.side.ilog2()).map(|bit| (bits >> (2 * bit) & 1) << bit).sum::<i64>()
        };
        let (x, y) = (coordinate(within), coordinate(within >> 1));
        let ring = (face / 4 + 2) * side - x - y - 1;
        // The longitude of the face's middle, in eighths of the circle.
        let eighths = face % 4 * 2 + i64::from(face / 4 != 1);
        let quarter = self.quarter(ring);
        let half_steps = eighths * quarter + x - y;
        (ring, half_steps.div_euclid(2).rem_euclid(4 * quarter))
    }
}
