//! A map projection, worked by proj4rs from the very PROJ string that users are shown.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::bounds::{rounded, signed_longitude};
use super::earth::Earth;
use super::section::Place;
use crate::base::text::put;

/// A projection by PROJ's names, with angles in degrees and lengths in metres.
pub struct Projection {
    pub name: &'static str,
    pub parameters: Vec<(&'static str, f64)>,
    pub earth: Earth,
}

impl Projection {
    pub fn new(name: &'static str, parameters: &[(&'static str, f64)], earth: Earth) -> Self {
        let tidy = |&(key, value)| {
            (key, rounded(if key == "lon_0" { signed_longitude(value) } else { value }, 9))
        };
        Self { name, parameters: parameters.iter().map(tidy).collect(), earth }
    }

    pub fn text(&self) -> String {
        let mut text = format!("+proj={}", self.name);
        self.parameters.iter().for_each(|(key, value)| put!(&mut text, " +{key}={value}"));
        put!(&mut text, " {}", self.earth);
        text
    }
}

pub struct Plane {
    pub projection: Projection,
    projected: Proj,
    geographic: Proj,
}

impl Plane {
    pub fn new(projection: Projection) -> Option<Self> {
        let projected = Proj::from_proj_string(&projection.text()).ok()?;
        let geographic =
            Proj::from_proj_string(&format!("+proj=longlat {}", projection.earth)).ok()?;
        Some(Self { projection, projected, geographic })
    }

    /// Whether parallels and meridians are straight rows and columns.
    pub fn is_cylindrical(&self) -> bool {
        self.projection.name == "merc"
    }

    pub fn to_plane(&self, place: Place) -> Option<[f64; 2]> {
        let [longitude, latitude] =
            [signed_longitude(place.longitude), place.latitude].map(f64::to_radians);
        let (x, y) = transform_xy(&self.geographic, &self.projected, longitude, latitude).ok()?;
        (x.is_finite() && y.is_finite()).then_some([x, y])
    }

    /// `None` for a point that is off the earth.
    pub fn to_earth(&self, [x, y]: [f64; 2]) -> Option<Place> {
        let (longitude, latitude) = transform_xy(&self.projected, &self.geographic, x, y).ok()?;
        let place = Place { latitude: latitude.to_degrees(), longitude: longitude.to_degrees() };
        (place.latitude.abs() <= 90.000_001 && place.longitude.is_finite()).then_some(place)
    }
}
