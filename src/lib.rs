//! Fast inventory and data QA for GRIB1, GRIB2 and BUFR archives.

mod bufr;
mod decimal;
mod level;
mod tables;
mod text_file;
mod time;

pub use decimal::Decimal;
pub use level::{Level, LevelError, LevelFilter, Notation, Surface};
pub use time::Time;
