//! Zarr v2's metadata for a tree, and the chunks that are saved in it rather than referred to.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};

use crate::references::tree::{Array, Attributes, Content, Data, Reader, Tree};

/// A saved chunk of more bytes is compressed.
const LONGEST_PLAIN: usize = 4096;
pub const DIMENSIONS: &str = "_ARRAY_DIMENSIONS";
pub const STOCK_CODEC: &str = "grib";
pub const OWN_CODEC: &str = "gribnote";

/// Each array with its path. A lone cube is the root, where `open_dataset` looks for it.
pub fn arrays(tree: &Tree) -> impl Iterator<Item = (String, &Array)> {
    tree.cubes.iter().flat_map(|cube| {
        cube.arrays.iter().map(|array| match tree.cubes.len() {
            1 => (array.name.clone(), array),
            _ => (format!("{}/{}", cube.name, array.name), array),
        })
    })
}

/// Every key of metadata, with its document.
pub fn metadata(tree: &Tree) -> Attributes {
    let mut all = Attributes::new();
    let mut group = |prefix: &str, attributes: Attributes| {
        all.insert(format!("{prefix}.zgroup"), json!({ "zarr_format": 2 }));
        all.insert(format!("{prefix}.zattrs"), attributes.into());
    };
    let mut root = tree.attributes.clone();
    match &tree.cubes[..] {
        [only] => root.extend(only.attributes.clone()),
        cubes => {
            cubes.iter().for_each(|cube| group(&format!("{}/", cube.name), cube.attributes.clone()))
        }
    }
    group("", root);
    for (path, array) in arrays(tree) {
        let mut attributes = array.attributes.clone();
        let dimensions = array.dimensions.iter().map(|(name, _)| name.as_str());
        attributes.insert(DIMENSIONS.into(), dimensions.collect());
        all.insert(format!("{path}/.zarray"), describe(array));
        all.insert(format!("{path}/.zattrs"), attributes.into());
    }
    all
}

fn widest(texts: &[String]) -> usize {
    texts.iter().map(|text| text.chars().count()).max().unwrap_or(0).max(1)
}

fn is_compressed(data: &Data) -> bool {
    match data {
        Data::Integers(integers) => integers.len() * 8 > LONGEST_PLAIN,
        Data::Numbers(numbers) => numbers.len() * 8 > LONGEST_PLAIN,
        Data::Texts(_) | Data::Fields(_) => false,
    }
}

fn describe(array: &Array) -> Value {
    let (shape, mut filters) = (array.shape(), Value::Null);
    let mut chunks = shape.clone();
    // xarray would make NaN of an integer that equals the fill value, such as step 0.
    let (dtype, fill_value) = match &array.data {
        Data::Integers(_) => ("<i8".to_owned(), Value::Null),
        Data::Numbers(_) => ("<f8".to_owned(), json!("NaN")),
        Data::Texts(texts) => (format!("<U{}", widest(texts)), Value::Null),
        Data::Fields(fields) => {
            chunks[..fields.outer.len()].fill(1);
            let id = if fields.reader == Reader::StockCodec { STOCK_CODEC } else { OWN_CODEC };
            let (dtype, word) = match fields.content {
                Content::Values => ("<f4", "float32"),
                Content::Latitudes | Content::Longitudes => ("<f8", "float64"),
            };
            // A variable of a grid without places may itself be called `latitude`.
            let is_misread = Content::of(&array.name) != fields.content;
            let var = if is_misread { "values" } else { &array.name };
            filters = json!([{ "id": id, "var": var, "dtype": word }]);
            (dtype.to_owned(), json!("NaN"))
        }
    };
    let compressor = is_compressed(&array.data).then(|| json!({ "id": "zlib", "level": 1 }));
    json!({
        "zarr_format": 2,
        "shape": shape,
        "chunks": chunks,
        "dtype": dtype,
        "fill_value": fill_value,
        "order": "C",
        "filters": filters,
        "compressor": compressor,
    })
}

/// The one chunk of an array that is in memory.
pub fn chunk(data: &Data) -> io::Result<Vec<u8>> {
    let bytes: Vec<u8> = match data {
        Data::Integers(integers) => integers.iter().flat_map(|each| each.to_le_bytes()).collect(),
        Data::Numbers(numbers) => numbers.iter().flat_map(|each| each.to_le_bytes()).collect(),
        Data::Texts(texts) => {
            let width = widest(texts);
            let padded = texts.iter().flat_map(|text| {
                text.chars().map(u32::from).chain(std::iter::repeat(0)).take(width)
            });
            padded.flat_map(u32::to_le_bytes).collect()
        }
        Data::Fields(_) => Vec::new(),
    };
    if !is_compressed(data) {
        return Ok(bytes);
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&bytes)?;
    encoder.finish()
}
