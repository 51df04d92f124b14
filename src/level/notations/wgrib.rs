//! The level text of `wgrib -s` for GRIB1, as in `2 m above gnd`. It is written, never read.

use std::fmt;

use crate::level::kind::centre::{JMA, NCEP};

/// The level text that wgrib prints for a field.
#[derive(Clone, Copy)]
pub(crate) struct WgribWording {
    octets: [u8; 3],
    centre: u16,
}

/// The level text of `wgrib -s` for octets 10 to 12. It is empty for a type that wgrib lacks.
pub(crate) fn wgrib_wording(octets: [u8; 3], centre: u16) -> WgribWording {
    WgribWording { octets, centre }
}

impl fmt::Display for WgribWording {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [code, top, bottom] = self.octets.map(i32::from);
        let value = top * 256 + bottom;
        let part = |number: i32, whole: f64| f64::from(number) / whole;
        match (code, self.centre) {
            (20, _) => write!(out, "T={:.6}K", part(value, 100.)),
            (100, _) => write!(out, "{value} mb"),
            (101, _) => write!(out, "{}-{} mb", top * 10, bottom * 10),
            (103, _) => write!(out, "{value} m above MSL"),
            (104, _) => write!(out, "{}-{} m above msl", top * 100, bottom * 100),
            (105, _) => write!(out, "{value} m above gnd"),
            (106, _) => write!(out, "{}-{} m above gnd", top * 100, bottom * 100),
            (107, _) => write!(out, "sigma={:.4}", part(value, 1e4)),
            (108, _) => write!(out, "sigma {:.2}-{:.2}", part(top, 100.), part(bottom, 100.)),
            (109, _) => write!(out, "hybrid lev {value}"),
            (110, _) => write!(out, "hybrid {top}-{bottom}"),
            (111, _) => write!(out, "{value} cm down"),
            (112, _) => write!(out, "{top}-{bottom} cm down"),
            (113, _) => write!(out, "{value}K"),
            (114, _) => write!(out, "{}-{}K", 475 - top, 475 - bottom),
            (115, _) => write!(out, "{value} mb above gnd"),
            (116, _) => write!(out, "{top}-{bottom} mb above gnd"),
            (117, _) => write!(out, "{} pv units", if top < 128 { value } else { 0x8000 - value }),
            (119, _) => write!(out, "{:.5} (ETA level)", part(value, 1e4)),
            (120, _) => {
                write!(out, "{:.2}-{:.2} (ETA levels)", part(top, 100.), part(bottom, 100.))
            }
            (121, _) => write!(out, "{}-{} mb", 1100 - top, 1100 - bottom),
            (125, _) => write!(out, "{value} cm above gnd"),
            (210, NCEP) => out.write_str("bndary-layer cld top"),
            (126, NCEP) | (210, _) => write!(out, "{:.2} mb", part(value, 100.)),
            (128, _) => {
                let [top, bottom] = [top, bottom].map(|octet| part(1100 - octet, 1e3));
                write!(out, "{top:.3}-{bottom:.3} (sigma)")
            }
            (141, _) => write!(out, "{}-{} mb", top * 10, 1100 - bottom),
            (160, _) => write!(out, "{value} m below sea level"),
            (211, JMA) => out.write_str("soil column"),
            (212, JMA) => out.write_str("bot land sfc model"),
            (213, JMA) => write!(out, "soil layer {value}"),
            (235, _) => write!(out, "{}C ocean isotherm level", part(value, 10.)),
            (236, _) => write!(out, "{}-{}m ocean layer", top * 10, bottom * 10),
            _ => out.write_str(without_value(self.octets[0])),
        }
    }
}

/// Spelt as wgrib spells them, since inventories are searched by exact text.
fn without_value(code: u8) -> &'static str {
    match code {
        1 => "sfc",
        2 => "cld base",
        3 => "cld top",
        4 => "0C isotherm",
        5 => "cond lev",
        6 => "max wind lev",
        7 => "tropopause",
        8 => "nom. top",
        9 => "sea bottom",
        10 | 200 => "atmos col",
        12 | 212 => "low cld bot",
        13 | 213 => "low cld top",
        14 | 214 => "low cld lay",
        22 | 222 => "mid cld bot",
        23 | 223 => "mid cld top",
        24 | 224 => "mid cld lay",
        32 | 232 => "high cld bot",
        33 | 233 => "high cld top",
        34 | 234 => "high cld lay",
        102 => "MSL",
        201 => "ocean column",
        204 => "high trop freezing lvl",
        206 => "grid-scale cld bot",
        207 => "grid-scale cld top",
        209 => "bndary-layer cld bot",
        211 => "bndary-layer cld layer",
        215 => "cloud ceiling",
        216 => "Cb base",
        217 => "Cb top",
        220 => "planetary boundary layer (from Richardson no.)",
        237 => "ocean mixed layer bot",
        238 => "ocean isothermal layer bot",
        239 => "sfc-26C ocean layer",
        240 => "ocean mixed layer",
        241 => "ordered sequence of data",
        242 => "convect-cld bot",
        243 => "convect-cld top",
        244 => "convect-cld layer",
        245 => "lowest level of wet bulb zero",
        246 => "max e-pot-temp lvl",
        247 => "equilibrium lvl",
        248 => "shallow convect-cld bot",
        249 => "shallow convect-cld top",
        251 => "deep convect-cld bot",
        252 => "deep convect-cld top",
        253 => "lowest bottom level of supercooled liequid water layer",
        254 => "highest top level of supercooled liquid water layer",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_levels_as_wgrib_does() {
        let cases = [
            ([105, 0, 2], 7, "2 m above gnd"),
            ([107, 38, 222], 7, "sigma=0.9950"),
            ([117, 135, 208], 7, "-2000 pv units"),
            ([210, 0, 40], 98, "0.40 mb"),
            ([210, 0, 40], 7, "bndary-layer cld top"),
            ([235, 1, 4], 7, "26C ocean isotherm level"),
            ([126, 0, 40], 98, ""),
        ];
        for (octets, centre, text) in cases {
            assert_eq!(wgrib_wording(octets, centre).to_string(), text);
        }
    }
}
