//! Why a field has no values to give.

use std::{fmt, io};

use crate::base::text::thousands;

#[derive(Debug)]
pub enum Failure {
    /// The data is not what its headers state.
    Damaged(String),
    /// The data may be sound, but is packed in a way that is not known here.
    Unknown(String),
    TooLarge(String),
    Io(io::Error),
}

pub type Unpacked<T = ()> = Result<T, Failure>;

#[cold]
pub fn damaged<T>(cause: impl fmt::Display) -> Unpacked<T> {
    Err(Failure::Damaged(cause.to_string()))
}

#[cold]
pub fn unknown<T>(what: impl fmt::Display) -> Unpacked<T> {
    Err(Failure::Unknown(format!("{what} cannot be unpacked")))
}

#[cold]
pub fn miscounted<T>(found: u64, stated: u64) -> Unpacked<T> {
    damaged(format!("the data gives {} values in place of {}", thousands(found), thousands(stated)))
}

#[cold]
pub fn too_many<T>(stated: u64) -> Unpacked<T> {
    damaged(format!("the data gives more than its {} values", thousands(stated)))
}

/// The most points of a field that is held in memory whole, as an image or as its values.
const MOST_POINTS: u64 = 250_000_000;

pub fn refuse_too_many(points: u64) -> Unpacked {
    if points <= MOST_POINTS {
        return Ok(());
    }
    let (points, most) = (thousands(points), thousands(MOST_POINTS));
    Err(Failure::TooLarge(format!("{points} points would be held in memory; the limit is {most}")))
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Damaged(text) | Self::Unknown(text) | Self::TooLarge(text) => out.write_str(text),
            Self::Io(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for Failure {}
