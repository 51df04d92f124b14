//! Cubes in the terms of Zarr and xarray: groups of named arrays, whose fields are still on disk.

use std::ffi::OsString;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::base::text;
use crate::finding::{Fault, Finding};
use crate::source;

/// What describes a group or an array.
pub type Attributes = serde_json::Map<String, Value>;

/// Attributes from names and values. A null value is left out.
pub(super) fn attributes<const N: usize>(pairs: [(&str, Value); N]) -> Attributes {
    let present = pairs.into_iter().filter(|(_, value)| !value.is_null());
    present.map(|(name, value)| (name.to_owned(), value)).collect()
}

/// All the cubes of some inputs.
#[derive(Default)]
pub struct Tree {
    /// Those of the root.
    pub attributes: Attributes,
    /// In the order of their names.
    pub cubes: Vec<Cube>,
}

/// The fields of one grid, one kind of level and one statistic.
pub struct Cube {
    /// Unique in its tree, and safe as a file's name.
    pub name: String,
    /// What its variables have in common.
    pub attributes: Attributes,
    /// Its variables and its coordinates.
    pub arrays: Vec<Array>,
}

/// A variable or a coordinate.
pub struct Array {
    /// Unique in its cube, and safe as a file's name.
    pub name: String,
    /// The name and the length of each dimension.
    pub dimensions: Vec<(String, u64)>,
    /// By the CF conventions, and beyond them under names that start with `GRIB_`.
    pub attributes: Attributes,
    /// Its elements, or where they are.
    pub data: Data,
}

/// The elements of an array, last dimension fastest.
pub enum Data {
    /// Also times and durations, in the units that the attributes state.
    Integers(Vec<i64>),
    /// NaN where there is none.
    Numbers(Vec<f64>),
    /// Empty where there is none.
    Texts(Vec<String>),
    /// Read when they are asked for.
    Fields(Arc<Fields>),
}

/// What an array takes from a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Content {
    /// Its values.
    Values,
    /// The latitude of each point.
    Latitudes,
    /// The longitude of each point.
    Longitudes,
}

impl Content {
    /// By the name of an array, as a codec is told it.
    pub fn of(name: &str) -> Self {
        match name {
            "latitude" => Self::Latitudes,
            "longitude" => Self::Longitudes,
            _ => Self::Values,
        }
    }
}

/// Who will read the fields, which decides which of them can be served.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Reader {
    /// This crate, with the inputs at hand.
    Engine,
    /// This crate's codec, through saved references.
    OwnCodec,
    /// kerchunk's codec, through saved references.
    StockCodec,
}

/// A sparse array of whole fields.
#[derive(Serialize, Deserialize)]
pub struct Fields {
    pub(crate) content: Content,
    pub(crate) reader: Reader,
    /// The lengths of the dimensions that choose a field.
    pub(crate) outer: Vec<u64>,
    /// The lengths of those that choose a point.
    pub(crate) inner: Vec<u64>,
    /// Each field by its position in `outer`, in rising order. The rest are holes.
    pub(crate) cells: Vec<(u64, Place)>,
    /// Those of the whole tree, of which an array that is sent away takes only its own.
    #[serde(skip)]
    pub(crate) sources: Arc<[Source]>,
}

/// Where a field lies.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Place {
    /// An index into the sources.
    pub source: u32,
    /// A hash of the field's headers, which tells whether the file still holds it there.
    pub mark: u32,
    /// Its message's first byte.
    pub offset: u64,
    /// To the end of the message, or of the field if another follows in the same message. So a
    /// range of bytes alone names a field: the last one in it.
    pub length: u64,
}

/// Bytes that hold messages.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Source {
    /// An absolute path, or a URL. That may hold a secret, so it is never shown or saved as it is.
    pub address: OsString,
    pub access: Access,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Access {
    /// Offsets count from the start of the file or object.
    Ranges,
    /// It must be unpacked or streamed from its start, and offsets count within this entry.
    Sequential { entry: Option<Box<str>> },
}

impl Access {
    pub fn new(has_ranges: bool, entry: Option<&str>) -> Self {
        if has_ranges { Self::Ranges } else { Self::Sequential { entry: entry.map(Into::into) } }
    }
}

impl Source {
    /// What people may see of its address.
    pub fn name(&self) -> String {
        match source::is_url(&self.address) {
            true => source::naming::public_url(&self.address.to_string_lossy()),
            false => text::from_path(self.address.as_ref()),
        }
    }

    pub fn finding(&self, fault: Fault) -> Finding {
        match &self.access {
            Access::Ranges => fault.within(&self.name(), None),
            Access::Sequential { entry } => fault.within(&self.name(), entry.as_deref()),
        }
    }
}

impl Array {
    pub(super) fn new(
        name: &str,
        dimensions: Vec<(String, u64)>,
        attributes: Attributes,
        data: Data,
    ) -> Self {
        Self { name: name.to_owned(), dimensions, attributes, data }
    }

    /// The length of each dimension.
    pub fn shape(&self) -> Vec<u64> {
        self.dimensions.iter().map(|(_, length)| *length).collect()
    }
}

/// How many elements a shape has, unless 63 bits cannot count them.
pub(super) fn size(shape: &[u64]) -> Option<u64> {
    let product = shape.iter().try_fold(1_u64, |product, &length| product.checked_mul(length));
    product.filter(|&product| i64::try_from(product).is_ok())
}
