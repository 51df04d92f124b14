//! Where a grid's points lie.
//!
//! A file in `projections` reads a grid section into a `Definition`, which is the same for both
//! editions. A `Geometry` adds the part of the earth that it covers.

mod area;
mod axis;
mod bounds;
mod cf;
mod coordinates;
mod definition;
mod disc;
mod earth;
mod footprint;
mod gaussian;
mod healpix;
mod id;
mod lattice;
mod model;
mod plane;
mod projections;
mod reduced;
mod rotation;
pub mod row_list;
mod scanning;
mod section;
#[cfg(test)]
mod tests;
mod words;

pub use area::Area;
pub use bounds::Bounds;
pub use cf::Attribute;
pub use coordinates::AxisKind;
pub use definition::Unit;
pub use id::GridId;
pub use model::Geometry;
pub use section::Section;
