//! The shape of the earth: GRIB1 code table 7 and GRIB2 code table 3.2.

use std::fmt;

use super::section::Section;

/// The semi-axes in metres. It prints as PROJ's parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Earth {
    pub major: f64,
    pub minor: f64,
}

impl Earth {
    pub const GRIB1: Self = Self::sphere(6_367_470.0);
    const IAU_1965: Self = Self { major: 6_378_160.0, minor: 6_356_775.0 };
    const WGS_84: Self = Self { major: 6_378_137.0, minor: 6_356_752.314_245 };
    /// The commonest, and so the best guess where a file does not say.
    const USUAL: Self = Self::sphere(6_371_229.0);

    const fn sphere(radius: f64) -> Self {
        Self { major: radius, minor: radius }
    }

    pub fn of(section: &Section<'_>) -> Self {
        if section.edition == 1 {
            let is_oblate = section.octet(17).is_some_and(|flags| flags & 0x40 != 0);
            return if is_oblate { Self::IAU_1965 } else { Self::GRIB1 };
        }
        let spheroid = |metres_a_unit| {
            let (major, minor) =
                (size(section, 21, metres_a_unit)?, size(section, 26, metres_a_unit)?);
            (major / 2.0..=major).contains(&minor).then_some(Self { major, minor })
        };
        let stated = match section.octet(15) {
            Some(0) => Some(Self::GRIB1),
            Some(1) => size(section, 16, 1.0).map(Self::sphere),
            Some(2) => Some(Self::IAU_1965),
            Some(3) => spheroid(1e3),
            Some(4) => Some(Self { minor: 6_356_752.314_14, ..Self::WGS_84 }),
            Some(5 | 10) => Some(Self::WGS_84),
            Some(7) => spheroid(1.0),
            Some(8) => Some(Self::sphere(6_371_200.0)),
            Some(9) => Some(Self { major: 6_377_563.396, minor: 6_356_256.909 }),
            Some(11) => Some(Self::sphere(695_990_000.0)),
            _ => None,
        };
        stated.unwrap_or(Self::USUAL)
    }

    pub fn is_sphere(self) -> bool {
        self.major == self.minor
    }
}

/// A scale factor and a scaled value, as metres.
fn size(section: &Section<'_>, at: usize, metres_a_unit: f64) -> Option<f64> {
    let scale = section.signed(at, 1).unwrap_or(0.0);
    let stated = f64::from(section.unsigned(at + 1, 4)?) * metres_a_unit / 10_f64.powf(scale);
    // Writers mix up metres and kilometres.
    let earthly =
        [stated * 1e3, stated / 1e3].into_iter().find(|size| (6.3e6..6.4e6).contains(size));
    let metres = earthly.unwrap_or(stated);
    (1e5..1e9).contains(&metres).then(|| (metres * 1e4).round() / 1e4)
}

impl fmt::Display for Earth {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.is_sphere() {
            true => write!(out, "+R={}", self.major),
            false => write!(out, "+a={} +b={}", self.major, self.minor),
        }
    }
}
