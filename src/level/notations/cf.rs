//! The CF conventions' standard names for vertical coordinates.

use crate::level::Level;
use crate::tables::levels::Family;

impl Level {
    /// The standard name of the coordinate that the level's values lie on, where CF has one.
    pub(crate) fn cf_standard_name(&self) -> Option<&'static str> {
        let kind = self.first()?.kind;
        if kind.family != Family::Shared || self.each_surface().any(|each| each.kind != kind) {
            return None;
        }
        Some(match kind.code {
            20 => "air_temperature",
            100 => "air_pressure",
            102 => "altitude",
            103 => "height",
            104 => "atmosphere_sigma_coordinate",
            105 | 118 | 119 | 150..=152 | 168 => "model_level_number",
            106 | 160 | 161 | 236 => "depth",
            107 => "air_potential_temperature",
            109 => "ertel_potential_vorticity",
            235 => "sea_water_temperature",
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_only_a_level_on_one_coordinate() {
        let name = |text: &str| text.parse::<Level>().unwrap().cf_standard_name();
        assert_eq!(name("500-1000 hPa"), Some("air_pressure"));
        assert_eq!([name("tropopause"), name("500 hPa to surface")], [None; 2]);
    }
}
