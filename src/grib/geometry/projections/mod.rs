//! Reads a grid section, with one file for each projection in both editions.

mod arakawa;
mod azimuthal;
mod conic;
mod healpix;
mod latlon;
mod mercator;
mod polar;
mod space_view;
mod transverse_mercator;
mod unplaced;
mod variable;
mod variant;

use super::definition::Definition;
use super::section::Section;
use crate::tables::codes::NCEP;
use variant::Variant;

pub fn define(section: &Section<'_>) -> Definition {
    known(section).unwrap_or_else(|| unplaced::unknown(section))
}

/// `None` if the template is unknown, or its numbers describe no grid.
fn known(section: &Section<'_>) -> Option<Definition> {
    if section.octets.is_empty() {
        return latlon::exchange_grid(section.predefined);
    }
    let (template, is_ncep) = (section.template()?, section.centre == NCEP);
    match (section.edition, template) {
        (1, 0 | 10 | 20 | 30) => latlon::regular(section, Variant(template / 10)),
        (2, 0..=3) => latlon::regular(section, Variant(template)),
        (1, 4 | 14 | 24 | 34) => latlon::gaussian(section, Variant(template / 10)),
        (2, 40..=43) => latlon::gaussian(section, Variant(template - 40)),
        (2, 4 | 5) => variable::read(section, Variant(template - 4)),
        (1, 1) | (2, 10 | 13) => mercator::read(section),
        (2, 12) => transverse_mercator::read(section),
        (1, 5) | (2, 20 | 23) => polar::read(section),
        (1, 3) | (2, 30 | 33) => conic::read(section, "lcc"),
        (1, 8) | (2, 31) => conic::read(section, "aea"),
        (_, 90) => space_view::read(section),
        (2, 140) => azimuthal::read(section),
        (2, 150) => healpix::read(section),
        (1, 203) | (2, 32768) if is_ncep => arakawa::e_grid(section),
        (1, 205) | (2, 32769) if is_ncep => arakawa::other_grid(section),
        (1, 50 | 60 | 70 | 80) => unplaced::spectral(section, Variant(template / 10 - 5)),
        (2, 50..=53) => unplaced::spectral(section, Variant(template - 50)),
        (2, 101) => unplaced::unstructured(section),
        _ => None,
    }
}
