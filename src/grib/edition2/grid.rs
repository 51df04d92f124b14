//! Section 3: the kind of grid and its size.

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_u16, be_u32, u8};

use crate::grib::{Grid, Parsed};
use crate::tables::codes::NCEP;

/// Templates with ecCodes' word, and the octet where their counts of columns and rows start.
const TEMPLATES: [(u16, &str, Option<usize>); 34] = [
    (0, "regular_ll", Some(31)),
    (1, "rotated_ll", Some(31)),
    (2, "stretched_ll", Some(31)),
    (3, "stretched_rotated_ll", Some(31)),
    (4, "varres_ll", Some(31)),
    (5, "varres_rotated_ll", Some(31)),
    (10, "mercator", Some(31)),
    (12, "transverse_mercator", Some(31)),
    (13, "mercator_lam", Some(31)),
    (20, "polar_stereographic", Some(31)),
    (23, "polar_stereographic_lam", Some(31)),
    (30, "lambert", Some(31)),
    (31, "albers", Some(31)),
    (33, "lambert_lam", Some(31)),
    (50, "sh", None),
    (51, "rotated_sh", None),
    (52, "stretched_sh", None),
    (53, "stretched_rotated_sh", None),
    (61, "mercator_bf", None),
    (62, "polar_stereographic_bf", None),
    (63, "lambert_bf", None),
    (90, "space_view", Some(31)),
    (100, "triangular_grid", None),
    (101, "unstructured_grid", None),
    (110, "equatorial_azimuthal_equidistant", Some(31)),
    (120, "azimuth_range", Some(15)),
    (130, "irregular_latlon", None),
    (140, "lambert_azimuthal_equal_area", Some(31)),
    (150, "healpix", None),
    (1000, "cross_section", None),
    (1100, "Hovmoller", None),
    (1200, "time_section", None),
    (32768, "", Some(31)),
    (32769, "ncep_32769", Some(31)),
];

pub fn parse(section: &[u8], centre: u16) -> Parsed<'_, Grid> {
    let (rest, (_, points, row_octets, _, template)) =
        (take(6_usize), be_u32, u8, u8, be_u16).parse(section)?;
    let is_reduced = row_octets > 0;
    let (name, counts_at) = match TEMPLATES.iter().find(|row| row.0 == template) {
        _ if (40..=43).contains(&template) => {
            (Grid::gaussian_name(template - 40, is_reduced), Some(31))
        }
        Some((0, _, at)) if is_reduced => (Some("reduced_ll"), *at),
        Some(&(_, name, at)) if template < 32768 || centre == NCEP => {
            (Some(name).filter(|name| !is_reduced && !name.is_empty()), at)
        }
        _ => (None, None),
    };
    let counts = counts_at.and_then(|octet| {
        let parsed: Parsed<'_, _> = (take(octet - 1), be_u32, be_u32).parse(section);
        parsed.ok().map(|(_, (_, ni, nj))| [ni, nj])
    });
    let [ni, nj] =
        counts.unwrap_or([u32::MAX; 2]).map(|count| (count != u32::MAX).then_some(count));
    Ok((rest, Grid { name, points: Some(points.into()), ni, nj }))
}
