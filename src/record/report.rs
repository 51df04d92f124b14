//! What a record of BUFR stands for.

use crate::bufr;
use crate::level::Level;

pub struct Report<'a> {
    pub header: &'a bufr::Header<'a>,
    /// Null unless decoding was asked for.
    pub decoded: Option<bool>,
    pub contents: Option<&'a bufr::Contents>,
    /// The level that this record stands for, and the number of values there.
    pub level: Option<(Level, u64)>,
}
