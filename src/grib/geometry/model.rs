//! A grid's geometry: what it is, and the part of the earth that it covers.

use super::area::Area;
use super::bounds::Bounds;
use super::definition::{Definition, Layout, Spacing};
use super::footprint::Footprint;
use super::id::GridId;
use super::lattice::Lattice;
use super::section::Section;
use super::{projections, words};

pub struct Geometry {
    pub id: GridId,
    /// Of the points, in geographic degrees.
    pub bounds: Option<Bounds>,
    pub spacing: Option<Spacing>,
    name: Option<String>,
    proj: Option<String>,
    pub(super) layout: Layout,
    footprint: Option<Footprint>,
}

impl Geometry {
    /// Any octets give a geometry with an id, at a cost that no number among them can raise.
    pub fn read(section: &Section<'_>) -> Self {
        let Definition { id, name, spacing, proj, layout } = projections::define(section);
        let footprint = match &layout {
            Layout::Lattice(lattice) => Footprint::of(lattice),
            Layout::Picture(lattice, disc) => Footprint::of_disc(lattice, *disc),
            Layout::Healpix(healpix) => healpix.bounds().map(Footprint::global),
            Layout::Spectral | Layout::Unknown => None,
        };
        let bounds = footprint.as_ref().map(|footprint| footprint.bounds);
        Self { id, bounds, spacing, name, proj, layout, footprint }
    }

    pub(super) fn lattice(&self) -> Option<&Lattice> {
        match &self.layout {
            Layout::Lattice(lattice) | Layout::Picture(lattice, _) => Some(lattice),
            _ => None,
        }
    }

    /// The flags of GRIB2 table 3.4.
    pub fn scanning_mode(&self) -> Option<u8> {
        match &self.layout {
            Layout::Healpix(healpix) => Some(healpix.scanning.0),
            _ => Some(self.lattice()?.scanning.0),
        }
    }

    pub fn proj(&self) -> Option<&str> {
        self.proj.as_deref()
    }

    /// Whether any of the area lies among the grid's points. `None` if its place is unknown.
    pub fn overlaps(&self, area: &Area) -> Option<bool> {
        if matches!(self.layout, Layout::Spectral) {
            return Some(true);
        }
        let surrounds = |place| self.lattice().is_some_and(|lattice| lattice.surrounds(place));
        Some(self.footprint.as_ref()?.overlaps(area, surrounds))
    }

    /// Its resolution and area: `0.25 degrees, 90N to 90S, all longitudes`.
    pub fn words(&self) -> String {
        let area = match (&self.footprint, &self.layout) {
            (Some(Footprint { bounds, cover, .. }), _) => {
                Bounds { west: cover.west, east: cover.east, ..*bounds }.to_string()
            }
            (None, Layout::Spectral) => "the whole globe".into(),
            (None, _) => "place unknown".into(),
        };
        let parts = [self.name.clone(), self.spacing.map(words::resolution), Some(area)];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

impl std::fmt::Debug for Geometry {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} ({})", self.id, self.words())
    }
}
