//! The inputs and the selection that `scan`, `check` and the engine share.

use std::fmt::Display;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub fn invalid(reason: impl Display) -> PyErr {
    PyValueError::new_err(reason.to_string())
}

#[pyclass(module = "gribnote._gribnote", frozen)]
pub struct Scanner(pub gribnote::Scanner);

/// The keys of a dict.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    conditions: Vec<String>,
    levels: Vec<String>,
    area: Option<String>,
    values: bool,
    bufr: Option<String>,
    bufr_tables: Vec<PathBuf>,
    grib_tables: Vec<PathBuf>,
    threads: usize,
}

#[pymethods]
impl Scanner {
    #[new]
    fn new(inputs: Vec<PathBuf>, options: Options) -> PyResult<Self> {
        let mut scanner = gribnote::Scanner::new(inputs).values(options.values);
        for condition in options.conditions {
            scanner = scanner.condition(condition.parse().map_err(invalid)?);
        }
        scanner = gribnote::binding::on_levels(scanner, options.levels).map_err(invalid)?;
        if let Some(area) = options.area {
            scanner = scanner.area(area.parse().map_err(invalid)?);
        }
        if let Some(depth) = options.bufr {
            scanner = scanner.bufr(depth.parse().map_err(invalid)?);
        }
        for folder in options.bufr_tables {
            scanner = scanner.bufr_tables(folder).map_err(invalid)?;
        }
        for folder in options.grib_tables {
            scanner = scanner.grib_tables(folder).map_err(invalid)?;
        }
        Ok(Self(scanner.threads(options.threads)))
    }
}
