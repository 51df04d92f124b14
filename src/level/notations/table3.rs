//! GRIB1 code table 3: how each type stores a level in one or two numbers.
//!
//! DB-All.e's table of 2007 is the same table, so both notations convert through it.

use super::scale::Scale;
use crate::level::Level;
use crate::level::kind::Kind;
use crate::level::model::Shape;

/// What a type keeps in octets 11 and 12.
#[derive(Clone, Copy)]
pub(super) enum Contents {
    Nothing,
    Number(Scale),
    /// A sign bit and fifteen bits of magnitude.
    Signed(Scale),
    /// The top in one octet and the bottom in the other.
    Layer(Scale, Scale),
}

#[derive(Clone, Copy)]
pub(super) struct Type {
    pub(super) code: u8,
    pub(super) kind: Kind,
    pub(super) contents: Contents,
    /// The stored unit, for listings.
    pub(super) unit: &'static str,
}

pub(super) const fn bare(code: u8, kind: Kind) -> Type {
    Type { code, kind, contents: Contents::Nothing, unit: "" }
}

pub(super) const fn number(code: u8, kind: Kind, scale: Scale, unit: &'static str) -> Type {
    Type { code, kind, contents: Contents::Number(scale), unit }
}

pub(super) const fn layer(code: u8, kind: Kind, scale: Scale, unit: &'static str) -> Type {
    Type { code, kind, contents: Contents::Layer(scale, scale), unit }
}

/// WMO's types, in order of their codes.
pub(super) static WMO: [Type; 37] = [
    bare(1, Kind::GROUND),
    bare(2, Kind::shared(2)),
    bare(3, Kind::shared(3)),
    bare(4, Kind::shared(4)),
    bare(5, Kind::shared(5)),
    bare(6, Kind::shared(6)),
    bare(7, Kind::shared(7)),
    bare(8, Kind::TOP_OF_ATMOSPHERE),
    bare(9, Kind::SEA_BOTTOM),
    number(20, Kind::ISOTHERM, Scale::power(-2), "1/100 K"),
    number(100, Kind::PRESSURE, Scale::power(2), "hPa"),
    layer(101, Kind::PRESSURE, Scale::power(3), "kPa"),
    bare(102, Kind::SEA_LEVEL),
    number(103, Kind::ALTITUDE, Scale::SI, "m"),
    layer(104, Kind::ALTITUDE, Scale::power(2), "hm"),
    number(105, Kind::HEIGHT, Scale::SI, "m"),
    layer(106, Kind::HEIGHT, Scale::power(2), "hm"),
    number(107, Kind::SIGMA, Scale::power(-4), "1/10000"),
    layer(108, Kind::SIGMA, Scale::power(-2), "1/100"),
    number(109, Kind::HYBRID, Scale::SI, ""),
    layer(110, Kind::HYBRID, Scale::SI, ""),
    number(111, Kind::SOIL_DEPTH, Scale::power(-2), "cm"),
    layer(112, Kind::SOIL_DEPTH, Scale::power(-2), "cm"),
    number(113, Kind::THETA, Scale::SI, "K"),
    layer(114, Kind::THETA, Scale::down_from(475, 0), "K below 475 K"),
    number(115, Kind::PRESSURE_ABOVE_GROUND, Scale::power(2), "hPa"),
    layer(116, Kind::PRESSURE_ABOVE_GROUND, Scale::power(2), "hPa"),
    Type {
        code: 117,
        kind: Kind::VORTICITY,
        contents: Contents::Signed(Scale::power(-9)),
        unit: "10-9 K m2 kg-1 s-1",
    },
    number(119, Kind::ETA, Scale::power(-4), "1/10000"),
    layer(120, Kind::ETA, Scale::power(-2), "1/100"),
    layer(121, Kind::PRESSURE, Scale::down_from(1100, 2), "hPa below 1100 hPa"),
    number(125, Kind::HEIGHT, Scale::power(-2), "cm"),
    layer(128, Kind::SIGMA, Scale::down_from(1100, -3), "1/1000 below 1.1"),
    Type {
        code: 141,
        kind: Kind::PRESSURE,
        contents: Contents::Layer(Scale::power(3), Scale::down_from(1100, 2)),
        unit: "top in kPa, bottom in hPa below 1100 hPa",
    },
    number(160, Kind::SEA_DEPTH, Scale::SI, "m"),
    bare(200, Kind::ATMOSPHERE_LAYER),
    bare(201, Kind::OCEAN),
];

pub(super) fn wmo_type(code: u8) -> Option<Type> {
    WMO.binary_search_by_key(&code, |row| row.code).ok().map(|index| WMO[index])
}

/// The lowest of `types` that holds the level exactly, and the numbers that it stores.
pub(super) fn lowest(
    types: impl IntoIterator<Item = Type>,
    level: &Level,
) -> Option<(Type, [i64; 2])> {
    let (kind, shape) = level.shape()?;
    types.into_iter().filter(|row| row.kind == kind).find_map(|row| Some((row, row.store(shape)?)))
}

impl Type {
    /// The level that these numbers stand for. Only a layer uses the second.
    pub(super) fn level(self, [first, second]: [i64; 2]) -> Level {
        match self.contents {
            Contents::Nothing => Level::at(self.kind, None),
            Contents::Number(scale) | Contents::Signed(scale) => {
                Level::at(self.kind, scale.value(first))
            }
            Contents::Layer(top, bottom) => {
                Level::between(self.kind, [top.value(first), bottom.value(second)])
            }
        }
    }

    fn store(self, shape: Shape) -> Option<[i64; 2]> {
        Some(match (self.contents, shape) {
            (Contents::Nothing, Shape::Bare) => [0, 0],
            (Contents::Number(scale), Shape::At(value)) => [scale.whole(value, 0..=0xffff)?, 0],
            (Contents::Signed(scale), Shape::At(value)) => {
                [scale.whole(value, -0x7fff..=0x7fff)?, 0]
            }
            (Contents::Layer(upper, lower), Shape::Layer { top, bottom }) => {
                [upper.whole(top, 0..=255)?, lower.whole(bottom, 0..=255)?]
            }
            _ => return None,
        })
    }

    pub(super) fn is_layer(self) -> bool {
        matches!(self.contents, Contents::Layer(..))
    }
}
