//! The instrument on a satellite, which two elements can name.

use std::fmt;

use crate::tables::codes::Codes;

/// A satellite's instrument. It prints as its name, or else as its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Instrument {
    /// By WMO's common code table C-8, as in element 002019.
    Listed(u16),
    /// A sensor of the older element 002048, which names no one entry of that table.
    Sensor(u8),
}

impl Instrument {
    /// The instrument that a value of 002048 stands for.
    pub(super) fn of_sensor(sensor: u8) -> Self {
        Self::Listed(match sensor {
            1 => 623,
            2 => 627,
            3 => 570,
            4 => 574,
            6 => 905,
            7 => 312,
            8 => 313,
            10 => 366,
            11 => 203,
            12 => 190,
            _ => return Self::Sensor(sensor),
        })
    }

    /// Its number in table C-8.
    pub fn code(self) -> Option<u16> {
        if let Self::Listed(code) = self { Some(code) } else { None }
    }

    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Listed(code) => Codes::Instrument.word(code),
            Self::Sensor(0) => Some("HIRS"),
            Self::Sensor(5) => Some("AVHRR"),
            Self::Sensor(9) => Some("POSEIDON"),
            Self::Sensor(13) => Some("OSCAT2"),
            Self::Sensor(_) => None,
        }
    }
}

impl fmt::Display for Instrument {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.name(), self) {
            (Some(name), _) => out.write_str(name),
            (None, Self::Listed(code)) => write!(out, "instrument {code}"),
            (None, Self::Sensor(sensor)) => write!(out, "sensor {sensor}"),
        }
    }
}
