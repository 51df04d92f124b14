//! BUFR (WMO FM 94): headers, and a decoder that finds a message's stations, places, times
//! and levels.

mod descriptor;
mod ecmwf_local;
mod error;
mod header;

use std::path::PathBuf;

pub(crate) use descriptor::Descriptor;
pub(crate) use ecmwf_local::EcmwfLocal;
pub(crate) use error::{DecodeError, ErrorKind};
pub(crate) use header::{Header, parse};

use crate::{Decimal, Time};

/// Tables B and D.
#[derive(Clone, Default)]
pub(crate) struct Tables {}

impl Tables {
    pub fn with_directories(_directories: &[PathBuf]) -> Result<Self, String> {
        Ok(Self {})
    }

    pub fn absorb(&self, _header: &Header<'_>, _message: &[u8]) -> Result<Self, DecodeError> {
        Ok(self.clone())
    }
}

/// What a message's data holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Contents {
    pub lat_min: Option<Decimal>,
    pub lat_max: Option<Decimal>,
    pub lon_min: Option<Decimal>,
    pub lon_max: Option<Decimal>,
    pub time_min: Option<Time>,
    pub time_max: Option<Time>,
    // To come: `pub levels: Vec<(Level, u64)>`.
    stations: Vec<String>,
}

impl Contents {
    pub fn stations(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.stations.iter().map(String::as_str)
    }
}

/// Decodes one message after another.
#[derive(Default)]
pub(crate) struct Decoder {}

impl Decoder {
    pub fn decode(
        &mut self,
        _header: &Header<'_>,
        _message: &[u8],
        _tables: &Tables,
    ) -> Result<&Contents, DecodeError> {
        Err(DecodeError::new(ErrorKind::Limit, "the data section is not decoded yet"))
    }
}
