//! Cubes as plain Python values, and their fields as NumPy arrays.

use std::sync::Arc;

use gribnote::binding::{self, Array, Attributes, Content, Data, Pick, Said, SliceError, Spelt};
use pyo3::exceptions::{PyIndexError, PyMemoryError, PyOSError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyType};

use crate::background;
use crate::scanner::{Scanner, invalid};

enum Elements {
    Integers(Vec<i64>),
    Singles(Vec<f32>),
    Doubles(Vec<f64>),
}

/// Flat elements that `numpy.asarray` takes over without a copy.
#[pyclass(module = "gribnote._gribnote")]
pub struct Block(Elements);

#[pymethods]
impl Block {
    #[getter]
    fn __array_interface__<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (kind, address, count) = match &mut self.0 {
            Elements::Integers(all) => ("i8", all.as_mut_ptr().expose_provenance(), all.len()),
            Elements::Singles(all) => ("f4", all.as_mut_ptr().expose_provenance(), all.len()),
            Elements::Doubles(all) => ("f8", all.as_mut_ptr().expose_provenance(), all.len()),
        };
        let order = if cfg!(target_endian = "little") { '<' } else { '>' };
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("typestr", format!("{order}{kind}"))?;
        interface.set_item("shape", (count,))?;
        interface.set_item("data", (address, false))?;
        Ok(interface)
    }
}

/// A start, a step and a count; or `(indexes,)`.
#[derive(FromPyObject)]
enum Indexes {
    Stride(u64, i64, u64),
    List((Vec<u64>,)),
}

/// A sparse array of fields that are still on disk.
#[pyclass(module = "gribnote._gribnote", frozen)]
pub struct Fields(Arc<binding::Fields>);

#[pymethods]
impl Fields {
    #[new]
    fn new(pickled: &[u8]) -> PyResult<Self> {
        Ok(Self(binding::Fields::from_bytes(pickled).map_err(invalid)?.into()))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Bound<'py, PyBytes>,)) {
        (py.get_type::<Self>(), (PyBytes::new(py, &self.0.to_bytes()),))
    }

    #[getter]
    fn count(&self) -> usize {
        self.0.count()
    }

    #[getter]
    fn grid_rank(&self) -> usize {
        self.0.grid_rank()
    }

    #[getter]
    fn is_values(&self) -> bool {
        self.0.is_values()
    }

    fn read(&self, py: Python<'_>, key: Vec<Indexes>, is_double: bool) -> PyResult<Block> {
        let pick = |indexes| match indexes {
            Indexes::Stride(start, step, count) => Pick::Stride(start, step, count),
            Indexes::List((list,)) => Pick::List(list),
        };
        let (fields, picks) = (self.0.clone(), key.into_iter().map(pick).collect::<Vec<_>>());
        let read = background::run(py, move |stop| match is_double {
            true => fields.slice(&picks, |value| value, stop).map(Elements::Doubles),
            false => fields.slice(&picks, |value| value as f32, stop).map(Elements::Singles),
        })?;
        read.map(Block).map_err(|error| match error {
            SliceError::OutOfBounds => PyIndexError::new_err("an index is out of bounds"),
            SliceError::TooLarge => PyMemoryError::new_err(
                "that part of the cube does not fit in memory; select less, or open it with chunks={}",
            ),
            SliceError::Unread(finding) => PyOSError::new_err(finding.to_string()),
        })
    }
}

#[derive(IntoPyObject)]
pub enum Contents {
    Block(Block),
    Texts(Vec<String>),
    Fields(Fields),
}

/// A name, dimensions with their lengths, attributes as JSON, and the contents.
type PlainArray = (String, Vec<(String, u64)>, String, Contents);
type PlainCube = (String, String, Vec<PlainArray>);

fn plain(Array { name, dimensions, attributes, data }: Array) -> PlainArray {
    let contents = match data {
        Data::Integers(all) => Contents::Block(Block(Elements::Integers(all))),
        Data::Numbers(all) => Contents::Block(Block(Elements::Doubles(all))),
        Data::Texts(all) => Contents::Texts(all),
        Data::Fields(fields) => Contents::Fields(Fields(fields)),
    };
    (name, dimensions, json(attributes), contents)
}

fn json(attributes: Attributes) -> String {
    binding::Json::Object(attributes).to_string()
}

/// The root's attributes, the cubes, the findings and the remarks.
type Opened = (String, Vec<PlainCube>, Vec<Spelt>, Vec<String>);

#[pyfunction]
pub fn open(py: Python<'_>, scanner: &Scanner, squeezes: bool) -> PyResult<Opened> {
    let scanner = scanner.0.clone();
    let opened = background::run(py, move |stop| binding::open(&scanner, squeezes, stop))?;
    let (tree, Said { findings, remarks }) = opened.map_err(invalid)?;
    let cubes = tree.cubes.into_iter().map(|cube| {
        (cube.name, json(cube.attributes), cube.arrays.into_iter().map(plain).collect())
    });
    Ok((json(tree.attributes), cubes.collect(), findings, remarks))
}

/// What a chunk of references holds for the array `var`.
#[pyfunction]
pub fn decode(py: Python<'_>, chunk: &[u8], var: &str) -> PyResult<Block> {
    let values = py.detach(|| binding::decode_chunk(chunk.to_vec(), Content::of(var)));
    Ok(Block(Elements::Doubles(values.map_err(invalid)?)))
}
