//! GRIB2: the two fixed surfaces of a product definition, as in `grib2:100,50000`.

use super::scale::Scale;
use super::text::{fields, number_or_dash};
use crate::Decimal;
use crate::level::kind::{ABSENT, FIRST_LOCAL_CODE, Kind, centre};
use crate::level::{Level, LevelError, Surface};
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

    pub(super) fn stored(self) -> Option<Decimal> {
        self.number().map(|(digits, power)| Decimal::new(digits, power))
    }

    /// How GRIB2 stores this surface, if it can.
    fn encode(surface: Option<Surface>) -> Option<Self> {
        let bare = |code| Self { code, factor: u8::MAX, scaled: u32::MAX };
        let Some(Surface { kind, value }) = surface else { return Some(bare(ABSENT)) };
        if kind.is_grib1_only() || kind.family == Family::Wxp {
            return None;
        }
        let code = u8::try_from(kind.code).ok()?;
        let Some(value) = value else { return Some(bare(code)) };
        let stored = scale(kind).stored(value).filter(|_| kind != Kind::TOP_OF_ATMOSPHERE)?;
        let fits = |digits: &i64| digits.unsigned_abs() < 1 << 31;
        let (digits, power) = stored.to_integer().filter(fits).map_or(stored.parts(), |n| (n, 0));
        let fixed = Self {
            code,
            factor: power.unsigned_abs() as u8 | u8::from(power > 0) << 7,
            scaled: digits.unsigned_abs() as u32 | u32::from(digits < 0) << 31,
        };
        (fixed.stored() == Some(stored)).then_some(fixed)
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
        let [first, second] =
            FixedSurface::pair(octets).map(|fixed| surface(fixed.code, fixed.stored(), centre));
        Self::new(first, second).sent_by(centre)
    }
}

pub(super) fn surface(code: u8, stored: Option<Decimal>, centre: u16) -> Option<Surface> {
    (code != ABSENT).then(|| {
        let kind = kind(code.into(), centre);
        // Only DB-All.e gives the top of the atmosphere a value.
        let stored = stored.filter(|_| kind != Kind::TOP_OF_ATMOSPHERE);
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

/// The level's two fixed surfaces, if GRIB2 can hold them.
pub(super) fn encode(level: &Level) -> Option<[FixedSurface; 2]> {
    let [first, second] = level.surfaces.map(FixedSurface::encode);
    Some([first?, second?])
}

/// Writes `type,value,type,value`, without the missing items at its end.
pub(super) fn write(level: &Level) -> Option<String> {
    let [first, second] = encode(level)?.map(|fixed| match fixed.stored() {
        Some(stored) => format!("{},{stored}", fixed.code),
        None => format!("{},-", fixed.code),
    });
    let text = if level.second().is_some() { format!("{first},{second}") } else { first };
    Some(text.trim_end_matches(",-").to_owned())
}

pub(super) fn read(text: &str, centre: u16) -> Result<Level, LevelError> {
    let read_surface = |code: &str, value: &str| {
        let code = if matches!(code, "" | "-") { ABSENT } else { code.parse().ok()? };
        Some(surface(code, number_or_dash(value)?, centre))
    };
    let read_level = |[code1, value1, code2, value2]: [&str; 4]| {
        Some(Level::new(read_surface(code1, value1)?, read_surface(code2, value2)?).sent_by(centre))
    };
    fields(text).and_then(read_level).ok_or_else(|| {
        LevelError::new("a GRIB2 level is one or two pairs of a type up to 255 and a value")
            .suggesting(["grib2:100,50000", "grib2:106,0,106,0.1", "grib2:7"])
    })
}
