//! GRIB2: the two fixed surfaces of a product definition, as in `grib2:100,50000`.

use super::kind::{ABSENT, FIRST_LOCAL_CODE, Kind, centre};
use super::scale::Scale;
use super::{Level, Surface};
use crate::Decimal;
use crate::tables::levels::Family;

/// One fixed surface as a file stores it.
#[derive(Clone, Copy)]
pub(super) struct FixedSurface {
    pub(super) code: u8,
    pub(super) factor: u8,
    pub(super) scaled: u32,
}

impl FixedSurface {
    pub(super) fn pair(octets: [u8; 12]) -> [Self; 2] {
        [0, 6].map(|at| Self {
            code: octets[at],
            factor: octets[at + 1],
            scaled: u32::from_be_bytes([2, 3, 4, 5].map(|index| octets[at + index])),
        })
    }

    /// The digits and the power of ten. Both are sign and magnitude (regulation 92.1.5), and all
    /// ones in either means that there is no value (92.1.4).
    pub(super) fn number(self) -> Option<(i64, i16)> {
        if self.factor == u8::MAX || self.scaled == u32::MAX {
            return None;
        }
        let (digits, places) =
            (i64::from(self.scaled & 0x7fff_ffff), i16::from(self.factor & 0x7f));
        let digits = if self.scaled >> 31 == 1 { -digits } else { digits };
        Some((digits, if self.factor >> 7 == 1 { places } else { -places }))
    }

    fn surface(self, centre: u16) -> Option<Surface> {
        // Only DB-All.e gives the top of the atmosphere a value.
        let number = self.number().filter(|_| u16::from(self.code) != Kind::TOP_OF_ATMOSPHERE.code);
        surface(self.code, number.map(|(digits, power)| Decimal::new(digits, power)), centre)
    }
}

impl Level {
    /// Decodes the two fixed surfaces (octets 23 to 34 of template 4.0) that `centre` sent.
    ///
    /// ```
    /// use gribnote::Level;
    /// let octets = [106, 0, 0, 0, 0, 0, 106, 2, 0, 0, 0, 10];
    /// assert_eq!(Level::from_grib2(octets, 7).to_string(), "0-0.1 m below ground");
    /// ```
    pub fn from_grib2(octets: [u8; 12], centre: u16) -> Self {
        let [first, second] = FixedSurface::pair(octets).map(|fixed| fixed.surface(centre));
        Self::new(first, second).sent_by(centre)
    }
}

pub(super) fn surface(code: u8, stored: Option<Decimal>, centre: u16) -> Option<Surface> {
    (code != ABSENT).then(|| {
        let kind = kind(code.into(), centre);
        Surface::new(kind, stored.and_then(|stored| scale(kind).value(stored)))
    })
}

/// The centre's own table comes first, then NCEP's.
fn kind(code: u16, centre: u16) -> Kind {
    let family = match centre {
        centre::ECMWF if code >= FIRST_LOCAL_CODE => Family::Ecmwf,
        centre::DWD if code >= FIRST_LOCAL_CODE => Family::Dwd,
        _ => return Kind::shared(code),
    };
    Some(Kind { family, code }).filter(|own| own.row().is_some()).unwrap_or(Kind::shared(code))
}

/// Two of NCEP's types kept the units that they have in GRIB1.
fn scale(kind: Kind) -> Scale {
    match kind {
        Kind::OCEAN_ISOTHERM => Scale::TENTHS_OF_CELSIUS,
        Kind::OCEAN_LAYER => Scale::power(1),
        _ => Scale::SI,
    }
}
