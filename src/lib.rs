//! Fast inventory and data QA for GRIB1, GRIB2 and BUFR archives.

mod decimal;
mod level;
mod tables;
mod time;

pub use decimal::Decimal;
pub use level::{Level, LevelError, LevelFilter, Notation, Surface};
pub use time::Time;
