//! `gribnote.Level`.

use gribnote::{LevelFilter, Notation, Surface, binding};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::scanner::invalid;

#[derive(FromPyObject)]
enum Centre {
    Number(u16),
    Name(String),
}

/// A vertical level, read from any notation: `Level("500hPa")`, `Level("grib1:112,0,10")`.
///
/// `centre` says whose local codes apply: a number, or ncep, ecmwf, dwd or jma. Levels are equal
/// when their surfaces are, whichever notation they came from.
#[pyclass(module = "gribnote", frozen)]
pub struct Level {
    level: gribnote::Level,
    /// What it was made from, and is made from again when it is unpickled.
    given: (String, Option<u16>),
}

fn surface(surface: Option<Surface>) -> Option<(u16, Option<f64>)> {
    surface.map(|surface| (surface.code(), surface.value().map(|value| value.to_f64())))
}

#[pymethods]
impl Level {
    #[new]
    #[pyo3(signature = (text, centre = None))]
    fn new(text: String, centre: Option<Centre>) -> PyResult<Self> {
        let centre = match centre {
            Some(Centre::Name(name)) => Some(binding::centre_named(&name).ok_or_else(|| {
                PyValueError::new_err("give a centre's number, or ncep, ecmwf, dwd or jma")
            })?),
            Some(Centre::Number(number)) => Some(number),
            None => None,
        };
        let level = gribnote::Level::parse(&text, centre).map_err(invalid)?;
        Ok(Self { level, given: (text, centre) })
    }

    /// The names of the notations.
    #[classattr]
    #[pyo3(name = "NOTATIONS")]
    fn notations() -> Vec<&'static str> {
        Notation::ALL.iter().map(|notation| notation.prefix()).collect()
    }

    /// The level in a notation. Raises ValueError, with the reason, if that cannot hold it.
    fn write(&self, notation: &str) -> PyResult<String> {
        let name = notation.trim().to_lowercase().replace('_', "-");
        let found = Notation::ALL.iter().find(|known| known.prefix() == name).ok_or_else(|| {
            invalid(format!("`{notation}` is not one of {}", Self::notations().join(", ")))
        })?;
        self.level.write(*found).map_err(invalid)
    }

    /// Whether `level=` would select it by this text, such as `isobaric` or `100..850hPa`.
    fn matches(&self, selection: &str) -> PyResult<bool> {
        Ok(selection.parse::<LevelFilter>().map_err(invalid)?.matches(&self.level))
    }

    /// The only surface, or a layer's first: its type by GRIB2 table 4.5, and its value in SI units.
    #[getter]
    fn first(&self) -> Option<(u16, Option<f64>)> {
        surface(self.level.first())
    }

    /// A layer's second surface.
    #[getter]
    fn second(&self) -> Option<(u16, Option<f64>)> {
        surface(self.level.second())
    }

    /// What the first surface's type means.
    #[getter]
    fn name(&self) -> Option<&'static str> {
        self.level.name()
    }

    /// The unit of the surfaces' values.
    #[getter]
    fn units(&self) -> Option<&'static str> {
        self.level.units()
    }

    /// Whose table gave the meaning.
    #[getter]
    fn table(&self) -> Option<&'static str> {
        self.level.table()
    }

    /// ecCodes' `typeOfLevel`.
    #[getter]
    fn type_of_level(&self) -> Option<&'static str> {
        binding::level_words(&self.level)[0]
    }

    /// The CF standard name of the coordinate that it lies on.
    #[getter]
    fn cf_standard_name(&self) -> Option<&'static str> {
        binding::level_words(&self.level)[1]
    }

    fn __str__(&self) -> String {
        self.level.to_string()
    }

    fn __repr__(&self) -> String {
        format!("Level({:?})", self.level.to_string())
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.level == other.level
    }

    fn __lt__(&self, other: &Self) -> bool {
        self.level < other.level
    }

    fn __hash__(&self) -> u64 {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
        BuildHasherDefault::<DefaultHasher>::default().hash_one(self.level)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (String, Option<u16>)) {
        (py.get_type::<Self>(), self.given.clone())
    }
}
