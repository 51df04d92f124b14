//! Vertical levels: one model, and the notations that read into it and write out of it.

mod display;
mod grib1;
mod grib2;
mod kind;
mod model;
mod scale;
mod table3;

pub use model::{Level, Surface};
