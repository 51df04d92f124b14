//! A grid's projection as the attributes of a grid mapping in the CF conventions (appendix F).

use super::bounds::{rounded, signed_longitude};
use super::lattice::Mapping;
use super::model::Geometry;
use super::plane::Projection;
use super::rotation::{Frame, Rotation};

#[derive(Clone, Debug, PartialEq)]
pub enum Attribute {
    Text(&'static str),
    Number(f64),
    Pair([f64; 2]),
}

type Attributes = Vec<(&'static str, Attribute)>;

/// PROJ's name, CF's, and CF's word for PROJ's `lon_0`.
const NAMES: [(&str, &str, &str); 7] = [
    ("merc", "mercator", "longitude_of_projection_origin"),
    ("tmerc", "transverse_mercator", "longitude_of_central_meridian"),
    ("stere", "polar_stereographic", "straight_vertical_longitude_from_pole"),
    ("lcc", "lambert_conformal_conic", "longitude_of_central_meridian"),
    ("aea", "albers_conical_equal_area", "longitude_of_central_meridian"),
    ("laea", "lambert_azimuthal_equal_area", "longitude_of_projection_origin"),
    ("geos", "geostationary", "longitude_of_projection_origin"),
];

impl Geometry {
    /// `None` for a grid whose axes are latitude and longitude, or that CF cannot describe.
    pub fn grid_mapping(&self) -> Option<Attributes> {
        match &self.lattice()?.mapping {
            Mapping::Angular(Frame { rotation, stretching: None }) => rotation.map(of_rotation),
            Mapping::Angular(_) => None,
            Mapping::Planar(plane) => of_projection(&plane.projection),
        }
    }
}

fn of_rotation(Rotation { south_pole, angle }: Rotation) -> Attributes {
    let number = |degrees| Attribute::Number(rounded(degrees, 6));
    vec![
        ("grid_mapping_name", Attribute::Text("rotated_latitude_longitude")),
        ("grid_north_pole_latitude", number(-south_pole.latitude)),
        ("grid_north_pole_longitude", number(signed_longitude(south_pole.longitude + 180.0))),
        ("north_pole_grid_longitude", number(-angle)),
    ]
}

fn of_projection(Projection { name, parameters, earth }: &Projection) -> Option<Attributes> {
    let &(_, mapping, longitude) = NAMES.iter().find(|row| row.0 == *name)?;
    let mut all = vec![("grid_mapping_name", Attribute::Text(mapping))];
    for &(key, value) in parameters {
        let key = match (key, all.last_mut()) {
            ("lat_2", Some((_, parallels @ Attribute::Number(_)))) => {
                let Attribute::Number(first) = *parallels else { continue };
                *parallels = Attribute::Pair([first, value]);
                continue;
            }
            ("lat_1" | "lat_ts", _) => "standard_parallel",
            ("lat_0", _) => "latitude_of_projection_origin",
            ("lon_0", _) => longitude,
            ("k_0", _) => "scale_factor_at_central_meridian",
            ("x_0", _) => "false_easting",
            ("y_0", _) => "false_northing",
            ("h", _) => "perspective_point_height",
            _ => return None,
        };
        all.push((key, Attribute::Number(value)));
    }
    if *name == "geos" {
        all.push(("sweep_angle_axis", Attribute::Text("y")));
    }
    let sizes: &[_] = match earth.is_sphere() {
        true => &[("earth_radius", earth.major)],
        false => &[("semi_major_axis", earth.major), ("semi_minor_axis", earth.minor)],
    };
    all.extend(sizes.iter().map(|&(key, metres)| (key, Attribute::Number(metres))));
    Some(all)
}
