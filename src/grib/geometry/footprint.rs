//! The part of the earth that a lattice covers, from a bounded number of points on its edges.
//!
//! Latitude and longitude have no peak but at a pole. So unless a grid holds a pole, its bounds
//! are those of its edges.

use super::area::Area;
use super::bounds::{Bounds, signed_longitude};
use super::disc::Disc;
use super::lattice::{Lattice, Mapping};
use super::section::Place;

/// The pieces that an edge is cut into.
const PIECES: u32 = 64;
/// The same for each closer look at a piece.
const FINER_PIECES: u32 = 8;

/// Gives the point at an index along an edge.
type Edge<'a> = &'a dyn Fn(u32) -> Option<Place>;

pub struct Footprint {
    /// Of the points.
    pub bounds: Bounds,
    /// The same, with the gaps that a global grid leaves at its seam and at the poles closed.
    pub cover: Bounds,
    /// Boxes that hold the edges between them. Empty where `cover` says all that is known.
    outline: Vec<Bounds>,
}

impl Footprint {
    pub fn global(bounds: Bounds) -> Self {
        Self { bounds, cover: Bounds::GLOBE, outline: Vec::new() }
    }

    pub fn of(lattice: &Lattice) -> Option<Self> {
        let [[left, right], [bottom, top]] = lattice.extent();
        let (mut bounds, mut outline) = match lattice.mapping {
            Mapping::Angular(frame) if frame.is_geographic() => {
                (Bounds::new(bottom, top, left, right), Vec::new())
            }
            _ => along_edges(lattice).or_else(|| Some((from_samples(lattice)?, Vec::new())))?,
        };
        if lattice.mapping.is_upright() {
            outline.clear();
        } else {
            let holds_pole = |latitude| lattice.surrounds(Place { latitude, longitude: 0.0 });
            if holds_pole(90.0) {
                bounds = Bounds { north: 90.0, ..bounds.with_all_longitudes() };
            }
            if holds_pole(-90.0) {
                bounds = Bounds { south: -90.0, ..bounds.with_all_longitudes() };
            }
        }
        if !lattice.wraps() {
            return Some(Self { bounds, cover: bounds, outline });
        }
        let mut cover = bounds.with_all_longitudes();
        if let Mapping::Angular(frame) = lattice.mapping {
            let reaches = [-bottom, top].map(|edge| edge + lattice.y.step().abs() > 90.0 + 1e-6);
            match reaches {
                [true, true] => return Some(Self::global(bounds)),
                [true, _] if frame.is_geographic() => cover.south = -90.0,
                [_, true] if frame.is_geographic() => cover.north = 90.0,
                _ => {}
            }
        }
        Some(Self { bounds, cover, outline })
    }

    /// Of a satellite's picture, whose edge is the earth's rim wherever it looks past it.
    pub fn of_disc(lattice: &Lattice, disc: Disc) -> Option<Self> {
        let rows @ [first, last] = disc.rows(lattice)?;
        let end = |row, side: usize| lattice.place(disc.columns(lattice, row)?[side], row);
        let across = |row| {
            let columns =
                disc.columns(lattice, row).into_iter().flat_map(|ends| spread(ends, PIECES));
            columns.filter_map(move |column| lattice.place(column, row))
        };
        let down = |side| spread(rows, PIECES).filter_map(move |row| end(row, side));
        let ring =
            unwrapped(across(first).chain(down(1)).chain(across(last).rev()).chain(down(0).rev()));
        let start = *ring.first()?;
        let outermost = disc.outermost(lattice, rows).into_iter();
        let places = outermost.filter_map(|[column, row]| lattice.place(column, row));
        let bounds =
            Bounds::around(places.map(|place| beside(place, start)).chain(ring.iter().copied()))?;
        Some(Self { bounds, cover: bounds, outline: boxes(&ring).collect() })
    }

    /// `surrounds` tells whether a place lies within the edges.
    pub fn overlaps(&self, area: &Area, surrounds: impl FnOnce(Place) -> bool) -> bool {
        // An area that no edge crosses is all inside or all outside.
        area.meets(&self.cover)
            && (self.outline.is_empty()
                || self.outline.iter().any(|piece| area.meets(piece))
                || surrounds(area.centre()))
    }
}

/// Indices from the first to the last, cutting that range into at most so many pieces.
fn spread([first, last]: [u32; 2], pieces: u32) -> impl DoubleEndedIterator<Item = u32> + Clone {
    let length = i64::from(last) - i64::from(first);
    let pieces = length.abs().min(pieces.into());
    (0..=pieces).map(move |piece| (i64::from(first) + length * piece / pieces.max(1)) as u32)
}

/// The same place, with the longitude that is nearest another's.
fn beside(place: Place, other: Place) -> Place {
    Place {
        longitude: other.longitude + signed_longitude(place.longitude - other.longitude),
        ..place
    }
}

/// A path whose longitudes do not jump by 360.
fn unwrapped(path: impl Iterator<Item = Place>) -> Vec<Place> {
    let mut last = None;
    path.map(|place| *last.insert(beside(place, last.unwrap_or(place)))).collect()
}

/// A box for each piece of a path, with room for the piece to bend.
fn boxes(path: &[Place]) -> impl Iterator<Item = Bounds> {
    path.windows(2).filter_map(|ends| {
        let piece = Bounds::around(ends.iter().copied())?;
        let narrowing = piece.south.midpoint(piece.north).to_radians().cos().max(1e-3);
        let length = (piece.north - piece.south).hypot(piece.width() * narrowing);
        let bend = length * (0.02 + piece.width().to_radians() / 4.0);
        let sideways = bend / narrowing;
        Some(Bounds::new(
            piece.south - bend,
            piece.north + bend,
            piece.west - sideways,
            piece.east + sideways,
        ))
    })
}

/// The bounds and the outline, unless part of an edge is off the earth.
fn along_edges(lattice: &Lattice) -> Option<(Bounds, Vec<Bounds>)> {
    let (first, last) = lattice.rows().into_inner();
    let last_column = |row| lattice.columns(row) - 1;
    // Once around, each edge with its range of indices.
    let edges: [([u32; 2], Edge<'_>); 4] = [
        ([0, last_column(first)], &|column| lattice.place(column, first)),
        ([first, last], &|row| lattice.place(last_column(row), row)),
        ([last_column(last), 0], &|column| lattice.place(column, last)),
        ([last, first], &|row| lattice.place(0, row)),
    ];
    let (mut ring, mut peaks) = (Vec::<Place>::new(), Vec::new());
    for (range, point) in edges {
        let start = ring.len();
        for index in spread(range, PIECES) {
            let place = point(index)?;
            ring.push(beside(place, ring.last().copied().unwrap_or(place)));
        }
        let samples: Vec<_> = spread(range, PIECES).zip(ring[start..].iter().copied()).collect();
        let heights: [fn(&Place) -> f64; 4] =
            [|at| at.latitude, |at| -at.latitude, |at| at.longitude, |at| -at.longitude];
        for height in heights {
            peaks.push(peak(samples.clone(), point, height)?);
        }
    }
    let bounds = Bounds::around(peaks)?;
    let bounds = if bounds.width() < 360.0 { bounds } else { bounds.with_all_longitudes() };
    Some((bounds, boxes(&ring).collect()))
}

/// The highest point of an edge, by looking ever closer around the highest of its samples.
fn peak(
    mut samples: Vec<(u32, Place)>,
    point: Edge<'_>,
    height: fn(&Place) -> f64,
) -> Option<Place> {
    let mut highest = samples.first()?.1;
    loop {
        let best = (0..samples.len())
            .max_by(|&a, &b| height(&samples[a].1).total_cmp(&height(&samples[b].1)))?;
        if height(&samples[best].1) > height(&highest) {
            highest = samples[best].1;
        }
        let near = &samples[best.saturating_sub(1)..samples.len().min(best + 2)];
        let range = [near.first()?.0, near.last()?.0];
        if (range[0].abs_diff(range[1]) as usize) < near.len() {
            return Some(highest);
        }
        let closer =
            spread(range, FINER_PIECES).map(|index| Some((index, beside(point(index)?, highest))));
        samples = closer.collect::<Option<_>>()?;
    }
}

/// For a map so large that its corners are off the earth, as a hemisphere's may be.
fn from_samples(lattice: &Lattice) -> Option<Bounds> {
    let rows = spread(lattice.rows().into_inner().into(), PIECES / 2);
    let places = rows.flat_map(|row| {
        spread([0, lattice.columns(row) - 1], PIECES / 2)
            .filter_map(move |column| lattice.place(column, row))
    });
    Some(Bounds::around(places)?.with_all_longitudes())
}
