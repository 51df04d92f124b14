//! The module `gribnote._gribnote`. It converts between Python's types and the library's, and
//! keeps Python responsive; the package beside it adds signatures, warnings and xarray's protocol.

mod arrow;
mod background;
mod check;
mod cube;
mod interpreter;
mod level;
mod scan;
mod scanner;

use pyo3::prelude::*;

#[pymodule]
fn _gribnote(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<cube::Block>()?;
    module.add_class::<cube::Fields>()?;
    module.add_class::<level::Level>()?;
    module.add_class::<scan::Table>()?;
    module.add_class::<scanner::Scanner>()?;
    module.add_function(wrap_pyfunction!(check::check, module)?)?;
    module.add_function(wrap_pyfunction!(cube::decode, module)?)?;
    module.add_function(wrap_pyfunction!(cube::open, module)?)
}
