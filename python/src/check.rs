//! `gribnote.check`.

use std::path::PathBuf;

use gribnote::binding::{Check, Said, Spelt};
use pyo3::prelude::*;

use crate::background;
use crate::scanner::{Scanner, invalid};

/// The keys of a dict.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    expect: Option<PathBuf>,
    state: Option<PathBuf>,
    new_only: bool,
    strict: bool,
    max_age: Option<String>,
    settle: Option<String>,
    values: Option<bool>,
    grades: [Vec<String>; 3],
}

/// The findings and the remarks.
#[pyfunction]
pub fn check(
    py: Python<'_>,
    scanner: &Scanner,
    options: Options,
) -> PyResult<(Vec<Spelt>, Vec<String>)> {
    let Options { expect, state, new_only, strict, max_age, settle, values, grades } = options;
    let check = Check { expect, state, new_only, strict, max_age, settle, values, grades };
    let scanner = scanner.0.clone();
    let said = background::run(py, move |stop| check.run(&scanner, stop))?;
    let Said { findings, remarks } = said.map_err(invalid)?;
    Ok((findings, remarks))
}
