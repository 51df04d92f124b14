//! What a grid section says, in terms that hold for both editions.

use super::axis::Axis;
use super::disc::Disc;
use super::healpix::Healpix;
use super::id::{GridId, Recipe};
use super::lattice::{Lattice, Mapping};
use super::plane::{Plane, Projection};
use super::scanning::Scanning;
use super::section::Place;

pub enum Layout {
    Lattice(Lattice),
    /// A satellite's picture, of which only a disc is on the earth.
    Picture(Lattice, Disc),
    Healpix(Healpix),
    /// Spherical harmonics, which have no points and cover the globe.
    Spectral,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Degrees,
    Metres,
}

/// The distance between neighbours along a row, and between rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spacing {
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub unit: Unit,
}

impl Spacing {
    pub(super) fn of([x, y]: [f64; 2], unit: Unit) -> Option<Self> {
        let [x, y] = [x, y].map(|step| Some(step.abs()).filter(|step| step.is_normal()));
        x.or(y).map(|_| Self { x, y, unit })
    }
}

pub struct Definition {
    pub id: GridId,
    /// What its users call it, if not by its spacing: `O1280`.
    pub name: Option<String>,
    pub spacing: Option<Spacing>,
    pub proj: Option<String>,
    pub layout: Layout,
}

impl Definition {
    pub fn without_points(recipe: &Recipe, name: Option<String>, layout: Layout) -> Self {
        Self { id: recipe.id(), name, spacing: None, proj: None, layout }
    }
}

/// Evenly spaced points on a map.
pub struct Map {
    pub projection: Projection,
    pub counts: [u32; 2],
    /// In metres, without a sign.
    pub lengths: [f64; 2],
    pub scanning: Scanning,
}

impl Map {
    /// The start of the recipe of every map.
    pub fn recipe(&self) -> Recipe {
        Recipe::planar(self.projection.name, self.lengths)
            .all(self.counts)
            .add(self.scanning.0)
            .add(if self.projection.earth.is_sphere() { "sphere" } else { "spheroid" })
    }

    /// The grid that starts at a place. `recipe` has the projection's parameters.
    pub fn starting_at(self, first: Place, recipe: Recipe) -> Option<Definition> {
        let recipe = recipe.place(first).metres(self.lengths);
        self.define(&recipe, |plane| plane.to_plane(first), Layout::Lattice)
    }

    /// The grid whose first point has the x and y that `first` gives.
    pub fn define(
        self,
        recipe: &Recipe,
        first: impl FnOnce(&Plane) -> Option<[f64; 2]>,
        layout: impl FnOnce(Lattice) -> Layout,
    ) -> Option<Definition> {
        let Self { projection, counts, lengths, scanning } = self;
        let (proj, plane) = (projection.text(), Plane::new(projection)?);
        let (first, signs) = (first(&plane)?, scanning.signs());
        let [x, y] = [0, 1].map(|side| Axis::Even {
            first: first[side],
            step: signs[side] * lengths[side],
            count: counts[side],
        });
        let mapping = Mapping::Planar(Box::new(plane));
        Some(Definition {
            id: recipe.id(),
            name: None,
            spacing: Spacing::of(lengths, Unit::Metres),
            proj: Some(proj),
            layout: layout(Lattice { x, y, reduced: None, scanning, mapping }),
        })
    }
}
