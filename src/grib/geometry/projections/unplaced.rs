//! Grids whose header gives no points. They still have an id.

use super::variant::Variant;
use crate::grib::geometry::definition::{Definition, Layout};
use crate::grib::geometry::id::Recipe;
use crate::grib::geometry::section::Section;
use crate::grib::is_missing;

/// Spherical harmonics: GRIB1 types 50 to 80, and GRIB2 templates 3.50 to 3.53.
pub fn spectral(section: &Section<'_>, variant: Variant) -> Option<Definition> {
    let limit = |at| section.unsigned(section.pick(at), section.pick([2, 4]));
    let [j, k, m] = [limit([7, 15])?, limit([9, 19])?, limit([11, 23])?];
    let (frame, _) = variant.frame(section, [33, 29])?;
    let name = if j == k && k == m { format!("T{j}") } else { format!("J{j} K{k} M{m}") };
    let recipe = frame.add_to(Recipe::new("spectral").all([j, k, m]));
    Some(Definition::without_points(&recipe, Some(name), Layout::Spectral))
}

/// GRIB2 template 3.101, which names a file of coordinates.
pub fn unstructured(section: &Section<'_>) -> Option<Definition> {
    let uuid = section.slice(20, 16).filter(|uuid| !is_missing(uuid) && *uuid != [0; 16])?;
    // A mesh's cells, edges and vertices share its UUID, and differ in number.
    let recipe = Recipe::new("unstructured").octets(uuid).add(section.unsigned(7, 4)?);
    let digits = format!("{:032x}", u128::from_be_bytes(uuid.try_into().ok()?));
    let groups = [0..8, 8..12, 12..16, 16..20, 20..32].map(|range| &digits[range]);
    Some(Definition::without_points(
        &recipe,
        Some(format!("UUID {}", groups.join("-"))),
        Layout::Unknown,
    ))
}

/// Any other grid goes by its centre and its octets. A template that a later release learns to
/// place must keep this id.
pub fn unknown(section: &Section<'_>) -> Definition {
    let recipe = Recipe::new("unknown").add(section.edition).add(section.centre);
    if section.octets.is_empty() {
        let name = format!("grid {} of centre {}", section.predefined, section.centre);
        return Definition::without_points(
            &recipe.add(section.predefined),
            Some(name),
            Layout::Unknown,
        );
    }
    let mut octets = section.octets.to_vec();
    // GRIB1 keeps the vertical coordinates here too, and they are no part of the grid.
    if let (1, Some(&[count @ 1..=255, at @ 7..=254])) = (section.edition, section.slice(4, 2)) {
        let start = usize::from(at - 1).min(octets.len());
        octets.drain(start..(start + 4 * usize::from(count)).min(octets.len()));
    }
    Definition::without_points(
        &recipe.octets(octets.get(5..).unwrap_or_default()),
        None,
        Layout::Unknown,
    )
}
