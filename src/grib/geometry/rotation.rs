//! The frame of a rotated or stretched grid, and the way between it and the earth.

use super::bounds::{rounded, signed_longitude};
use super::earth::Earth;
use super::id::Recipe;
use super::section::Place;

/// Note 2 of GRIB2 template 3.1: the south pole is moved, then the grid is turned about it.
#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    pub south_pole: Place,
    pub angle: f64,
}

impl Rotation {
    /// The rotation that takes the frame's latitude and longitude 0 to `centre`.
    pub fn centred_on(centre: Place) -> Self {
        Self { south_pole: Place { latitude: centre.latitude - 90.0, ..centre }, angle: 0.0 }
    }

    pub fn to_earth(self, place: Place) -> Place {
        tilted(place, self.angle, 90.0 + self.south_pole.latitude, self.south_pole.longitude)
    }

    pub fn to_frame(self, place: Place) -> Place {
        tilted(place, -self.south_pole.longitude, -90.0 - self.south_pole.latitude, -self.angle)
    }
}

/// Turns a place east, tilts the meridian 0 northward, and turns it east again.
fn tilted(place: Place, before: f64, tilt: f64, after: f64) -> Place {
    let (z, radius) = place.latitude.to_radians().sin_cos();
    let (sin, cos) = (place.longitude + before).to_radians().sin_cos();
    let (x, y) = (radius * cos, radius * sin);
    let (sin, cos) = tilt.to_radians().sin_cos();
    let (x, z) = (cos * x - sin * z, sin * x + cos * z);
    Place { latitude: z.atan2(x.hypot(y)).to_degrees(), longitude: y.atan2(x).to_degrees() + after }
}

/// Schmidt's transformation, which draws points toward a pole: note 2 of GRIB2 template 3.2.
#[derive(Clone, Copy, Debug)]
pub struct Stretching {
    pub pole: Place,
    pub factor: f64,
}

impl Stretching {
    /// The rotation that takes the north pole to the pole of stretching.
    fn rotation(self) -> Rotation {
        Rotation {
            south_pole: Place { latitude: self.pole.latitude - 180.0, ..self.pole },
            angle: 0.0,
        }
    }
}

fn stretched(place: Place, factor: f64) -> Place {
    let half_colatitude = (45.0 - place.latitude / 2.0).to_radians();
    let (sin, cos) = half_colatitude.sin_cos();
    Place { latitude: 90.0 - 2.0 * sin.atan2(cos * factor).to_degrees(), ..place }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub rotation: Option<Rotation>,
    pub stretching: Option<Stretching>,
}

impl Frame {
    pub fn is_geographic(&self) -> bool {
        self.rotation.is_none() && self.stretching.is_none()
    }

    pub fn to_earth(self, mut place: Place) -> Place {
        if let Some(stretching) = self.stretching {
            place = stretching.rotation().to_earth(stretched(place, stretching.factor));
        }
        self.rotation.map_or(place, |rotation| rotation.to_earth(place))
    }

    pub fn to_frame(self, place: Place) -> Place {
        let place = self.rotation.map_or(place, |rotation| rotation.to_frame(place));
        self.stretching.map_or(place, |stretching| {
            stretched(stretching.rotation().to_frame(place), 1.0 / stretching.factor)
        })
    }

    /// PROJ has no stretching.
    pub fn proj(&self, earth: Earth) -> Option<String> {
        match (self.rotation, self.stretching) {
            (_, Some(_)) => None,
            (None, _) => Some(format!("+proj=longlat {earth}")),
            (Some(Rotation { south_pole, angle }), _) => {
                let [latitude, angle, longitude] =
                    [-south_pole.latitude, -angle, signed_longitude(south_pole.longitude)]
                        .map(|degrees| rounded(degrees, 6));
                Some(format!(
                    "+proj=ob_tran +o_proj=longlat +o_lat_p={latitude} +o_lon_p={angle} +lon_0={longitude} {earth}"
                ))
            }
        }
    }

    pub fn add_to(&self, mut recipe: Recipe) -> Recipe {
        if let Some(Rotation { south_pole, angle }) = self.rotation {
            recipe = recipe.add("rotated").place(south_pole).longitude(angle);
        }
        if let Some(Stretching { pole, factor }) = self.stretching {
            // GRIB1's float holds about six digits.
            recipe = recipe.add("stretched").place(pole).factor(rounded(factor, 4));
        }
        recipe
    }
}
