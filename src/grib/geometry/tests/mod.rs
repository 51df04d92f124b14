//! Tests on a grid of every kind in every scanning mode, which scripts/samples/grids.py makes.

mod areas;
mod ids;
mod irregular;
mod points;

use super::bounds::signed_longitude;
use super::coordinates::Coordinates;
use super::{Geometry, Section};
use crate::frame::{Cursor, Frames};
use crate::tables::codes::NCEP;

/// A grid section that can be changed by the octet numbers of the WMO manual.
#[derive(Clone)]
struct Sample {
    /// The kind, the edition and the scanning mode.
    name: &'static str,
    edition: u8,
    octets: Vec<u8>,
    points: usize,
    /// Some points' indices, latitudes and longitudes.
    probes: Vec<[f64; 3]>,
}

impl Sample {
    fn all() -> Vec<Self> {
        let mut bytes = &include_bytes!("../../../../tests/data/grids/kinds.grib")[..];
        let (mut frames, mut cursor) = (Frames::default(), Cursor::default());
        while !cursor.finished {
            frames.step(&mut bytes, &mut cursor, u64::MAX).unwrap();
        }
        let lines = include_str!("../../../../tests/data/grids/kinds.tsv").lines();
        assert_eq!(frames.messages().count(), lines.clone().count());
        let sample = |(frame, line): (&crate::frame::Frame, &'static str)| {
            let cells: Vec<_> = line.split('\t').collect();
            let probe = |cell: &&str| {
                let mut numbers = cell.split(' ').map(|number| number.parse().unwrap());
                [(); 3].map(|()| numbers.next().unwrap())
            };
            let grid = frames.sections(frame).find(|section| section.number == frame.edition + 1);
            Self {
                name: cells[0],
                edition: frame.edition,
                octets: grid.unwrap().head.to_vec(),
                points: cells[1].parse().unwrap(),
                probes: cells[2..].iter().map(probe).collect(),
            }
        };
        frames.messages().zip(lines).map(sample).collect()
    }

    fn named(name: &str) -> Self {
        Self::all().into_iter().find(|sample| sample.name == name).unwrap()
    }

    /// Writes numbers in sign and magnitude, each `width` octets, from an octet on.
    fn set(mut self, at: usize, width: usize, numbers: &[i64]) -> Self {
        let end = at - 1 + width * numbers.len();
        self.octets.resize(self.octets.len().max(end), 0);
        for (octets, number) in self.octets[at - 1..].chunks_mut(width).zip(numbers) {
            octets.copy_from_slice(&number.abs().to_be_bytes()[8 - width..]);
            octets[0] |= u8::from(*number < 0) << 7;
        }
        self
    }

    fn geometry(&self) -> Geometry {
        Geometry::read(&Section {
            edition: self.edition,
            centre: NCEP,
            predefined: 0,
            octets: &self.octets,
        })
    }

    /// South, north, west and east, to a thousandth of a degree.
    fn bounds(&self) -> Option<[f64; 4]> {
        let bounds = self.geometry().bounds?;
        Some(
            [bounds.south, bounds.north, bounds.west, bounds.east]
                .map(|degrees| super::bounds::rounded(degrees, 3)),
        )
    }
}

/// The latitude and longitude of each point that is on the earth.
fn places(geometry: &Geometry) -> Vec<[f64; 2]> {
    let Coordinates { latitudes, longitudes } = geometry.coordinates().unwrap();
    latitudes
        .into_iter()
        .zip(longitudes)
        .map(Into::into)
        .filter(|place: &[f64; 2]| !place[0].is_nan())
        .collect()
}

/// About how many degrees of a great circle lie between two places that are near.
fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(signed_longitude(a[1] - b[1]) * a[0].to_radians().cos())
}

/// A grid of so many points a side, whose edges are too long to be looked at whole.
fn large(random: &mut fastrand::Rng, samples: &[Sample]) -> Sample {
    let kinds = [
        "lambert",
        "lambert-south",
        "albers",
        "polar",
        "polar-south",
        "azimuthal",
        "rotated",
        "space-view",
    ];
    let kind = *random.choice(&kinds).unwrap();
    let name = format!("{kind} 2 {}", 64 * random.u8(..4));
    let counts = if random.bool() {
        [random.i64(70..900), random.i64(1..12)]
    } else {
        [random.i64(1..12), random.i64(70..900)]
    };
    let sample =
        samples.iter().find(|sample| sample.name == name).unwrap().clone().set(31, 4, &counts);
    let mut degrees =
        |range: std::ops::Range<i64>| random.i64(range.start * 1_000_000..range.end * 1_000_000);
    match kind {
        "rotated" => sample.set(73, 4, &[degrees(-90..90), degrees(0..360)]),
        "space-view" => {
            let diameters = counts.map(|count| count * degrees(6..30) / 10_000_000 + 3);
            let below = counts.map(|count| count * degrees(0..1) / 1000);
            sample.set(48, 4, &diameters).set(56, 4, &below)
        }
        _ => {
            sample.set(56, 4, &counts.map(|count| (degrees(300..4000) / count).min(2_000_000_000)))
        }
    }
}
