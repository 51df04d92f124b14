//! What is known of a kind of field before any of it was seen: whether it is weather, whether it
//! comes and goes, and how large it can get anywhere on earth in any season.
//!
//! Three good days cannot teach that a dry region may flood, or that snow will come.

use super::state::kind::Description;

const FIXED: [&str; 17] = [
    "LAND", "LANDN", "lsm", "orog", "MTERH", "SOTYP", "slt", "VGTYP", "tvl", "tvh", "NLAT", "ELON",
    "sdor", "slor", "isor", "anor", "sdfor",
];
const HEIGHTS: [&str; 4] = ["HGT", "GP", "gh", "z"];
const TEMPERATURES: [&str; 10] =
    ["TMP", "TMAX", "TMIN", "DPT", "VTMP", "t", "2t", "2d", "mx2t", "mn2t"];
const WINDS: [&str; 8] = ["UGRD", "VGRD", "VVEL", "u", "v", "w", "10u", "10v"];
const PRESSURES: [&str; 6] = ["PRES", "PRMSL", "MSLET", "MSLMA", "msl", "sp"];
const HUMIDITIES: [&str; 5] = ["RH", "SPFH", "r", "q", "2r"];
const SPEEDS: [&str; 4] = ["WIND", "GUST", "ws", "10si"];

/// Words in the name of what may be absent everywhere for days, and then is not.
const EPISODIC: [&str; 27] = [
    "precipitation",
    "rain",
    "snow",
    "cloud",
    "ice",
    "icing",
    "hail",
    "graupel",
    "convecti",
    "lightning",
    "thunder",
    "radar",
    "reflectiv",
    "echo",
    "visibility",
    "ceiling",
    "runoff",
    "run-off",
    "freezing",
    "frozen",
    "categorical",
    "smoke",
    "dust",
    "fog",
    "sunshine",
    "updraft",
    "fire",
];
/// Words in the name of what may stand still from one cycle to the next.
const SLOW: [&str; 17] = [
    "snow",
    "ice",
    "soil",
    "sea surface",
    "water temp",
    "vegetation",
    "albedo",
    "roughness",
    "leaf",
    "lake",
    "canopy",
    "salinity",
    "wilting",
    "capacity",
    "resistance",
    "climat",
    "ozone",
];
/// Words in the name of what exists only where the weather makes it.
const CONDITIONAL: [&str; 9] =
    ["base", "top", "ceiling", "swell", "wind wave", "percent", "albedo", "level of", "height of"];

/// Level types, by GRIB2 code table 4.5.
const GROUND: u16 = 1;
const ISOBARIC: u16 = 100;
const SEA_LEVEL: u16 = 101;
const ABOVE_GROUND: u16 = 103;
const MODEL_LEVELS: [u16; 5] = [104, 105, 118, 119, 150];

/// A quantity that is always near a known size, so that a wrong unit moves it far away.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Temperature {
        is_near_ground: bool,
        is_plain: bool,
    },
    Pressure,
    /// On a pressure level. The number is how many of its units make a metre.
    Height(f64),
}

/// The values that a quantity can have at all, going by its units.
#[derive(Clone, Copy)]
pub struct Envelope {
    pub least: f64,
    pub greatest: f64,
    /// Whether it is a share or an angle, which cannot grow manifold.
    pub is_bounded: bool,
}

impl Description {
    fn level_type(&self) -> u16 {
        self.kind.level.first().map_or(GROUND, |surface| surface.code())
    }

    fn is_titled(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.title.contains(word))
    }

    /// The quantity itself, as of one time or as its mean or extreme.
    fn is_plain(&self) -> bool {
        self.is_quantity && matches!(self.kind.statistic.as_str(), "" | "avg" | "max" | "min")
    }

    /// A property of the model's earth, such as a land mask.
    pub fn is_fixed(&self) -> bool {
        self.is_quantity
            && (self.is_named(&FIXED) || self.is_named(&HEIGHTS) && self.level_type() == GROUND)
    }

    /// A state of the air, which varies from place to place and is never the same twice.
    pub fn is_weather(&self) -> bool {
        let level = self.level_type();
        let pressure = self.kind.level.first().and_then(|surface| surface.value());
        let is_low = level == ISOBARIC && pressure.is_some_and(|it| it.to_f64() >= 30_000.0);
        // GRIB1 files of ECMWF put the 2 m temperature and the 10 m wind at the surface.
        let is_screen = level == ABOVE_GROUND || self.is_named(&["2t", "2d", "10u", "10v"]);
        let is_air = is_screen || level == ISOBARIC || MODEL_LEVELS.contains(&level);
        self.is_plain()
            && !self.kind.qualifier.contains("clim")
            && (is_air && (self.is_named(&TEMPERATURES) || self.is_named(&WINDS[..2]))
                || is_screen && self.is_named(&WINDS)
                || level == ISOBARIC && (self.is_named(&HEIGHTS) || self.is_named(&["u", "v"]))
                || matches!(level, GROUND | SEA_LEVEL) && self.is_named(&PRESSURES)
                || (is_low || is_screen) && self.is_named(&HUMIDITIES))
    }

    /// Whether it has no plateau at its least value.
    pub fn is_smooth(&self) -> bool {
        self.is_weather() && !self.is_named(&HUMIDITIES)
    }

    pub fn is_episodic(&self) -> bool {
        !self.is_quantity || self.is_titled(&EPISODIC) || self.is_conditional()
    }

    pub fn is_slow(&self) -> bool {
        let is_skin = self.level_type() == GROUND && self.is_named(&["TMP", "sst"]);
        self.is_titled(&SLOW) && !self.is_titled(&["snowfall"]) || is_skin
    }

    /// Whether points may lack a value by the weather, as a cloud base does under a clear sky.
    pub fn is_conditional(&self) -> bool {
        let is_steady_level =
            matches!(self.level_type(), GROUND | 8 | 10 | 100..=106 | 108 | 150..=160 | 200);
        !is_steady_level
            || self.is_titled(&CONDITIONAL) && !self.is_titled(&["significant height of comb"])
    }

    /// Whether some point always has a fair amount of it.
    pub fn never_vanishes(&self) -> bool {
        let is_relative_humidity = self.is_weather() && self.units == "%";
        self.is_plain() && (is_relative_humidity || self.is_named(&SPEEDS))
    }

    pub fn anchor(&self) -> Option<Anchor> {
        let level = self.level_type();
        let is_near_ground = level == ABOVE_GROUND || self.is_named(&["2t", "2d"]);
        let has_pressure = matches!(level, GROUND | SEA_LEVEL | ABOVE_GROUND);
        match self.units.as_str() {
            _ if !self.is_plain() => None,
            "K" => {
                Some(Anchor::Temperature { is_near_ground, is_plain: self.is_named(&TEMPERATURES) })
            }
            _ if self.is_named(&PRESSURES) && (has_pressure || MODEL_LEVELS.contains(&level)) => {
                Some(Anchor::Pressure)
            }
            "gpm" | "m" if self.is_named(&HEIGHTS) && level == ISOBARIC => {
                Some(Anchor::Height(1.0))
            }
            _ if self.is_named(&HEIGHTS) && level == ISOBARIC => Some(Anchor::Height(9.81)),
            _ => None,
        }
    }

    pub fn envelope(&self) -> Option<Envelope> {
        // Tables spell one unit in several ways: `kg m-2`, `kg m**-2`, `kg/m2`.
        let units = self.units.to_lowercase().replace([' ', '*', '^', '(', ')'], "");
        let is_water =
            self.is_titled(&["precipitation", "rain", "snowfall", "runoff", "evaporation"]);
        let bounded = |greatest| Envelope { least: 0.0, greatest, is_bounded: true };
        let (least, greatest) = match units.as_str() {
            "%" => return Some(bounded(100.0)),
            "proportion" | "fraction" | "0-1" | "m3m-3" | "m3/m3" => return Some(bounded(1.0)),
            "deg" | "degree" | "degreetrue" | "degrees" | "°" => return Some(bounded(360.0)),
            table if table.starts_with("codetable") => return Some(bounded(255.0)),
            "k" => (-100.0, 100.0),
            "m/s" | "ms-1" => (-200.0, 200.0),
            "pa/s" | "pas-1" => (-500.0, 500.0),
            "1/s" | "/s" | "s-1" => (-0.1, 0.1),
            "pa" => (0.0, 110_000.0),
            "kgm-2" | "kg/m2" | "mm" => (0.0, 2500.0),
            "kgm-2s-1" | "kg/m2/s" => (0.0, 0.3),
            "kgkg-1" | "kg/kg" => (0.0, 0.05),
            "j/kg" | "jkg-1" => (-5000.0, 15_000.0),
            "wm-2" | "w/m2" => (-3000.0, 3000.0),
            "jm-2" | "j/m2" => (-2e9, 2e9),
            "nm-2" | "n/m2" => (-100.0, 100.0),
            "m2s-2" | "m2/s2" => (-5000.0, 5000.0),
            "db" | "dbz" => (-100.0, 100.0),
            "s" if self.is_titled(&["period"]) => (0.0, 50.0),
            "s" => (0.0, 4e6),
            "mofwaterequivalent" => (-0.5, 12.0),
            "m" if is_water => (-0.1, 2.5),
            "m" if self.is_titled(&["wave", "swell", "snow", "ice", "roughness"]) => (0.0, 40.0),
            "m" if self.is_titled(&["visibility"]) => (0.0, 100_000.0),
            "m" | "gpm" => (-6000.0, 25_000.0),
            _ => return None,
        };
        Some(Envelope { least, greatest, is_bounded: false })
    }
}
