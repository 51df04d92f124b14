//! Version 1 of kerchunk's JSON, written as a stream with one reference a line.

use std::io::{self, Write};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::json;

use super::{VERSION, zarr};
use crate::references::tree::{Attributes, Data, Fields, Tree};

pub const INLINE: &str = "base64:";

pub fn write(tree: &Tree, out: &mut dyn Write) -> io::Result<()> {
    let mut marks = Attributes::new();
    for (path, array) in zarr::arrays(tree) {
        if let Data::Fields(fields) = &array.data {
            let bytes = fields.cells.iter().flat_map(|(_, place)| place.mark.to_le_bytes());
            marks.insert(path, BASE64_STANDARD.encode(bytes.collect::<Vec<_>>()).into());
        }
    }
    let own = json!({ "version": VERSION, "marks": marks });
    write!(out, "{{\"version\":1,\"gribnote\":{own},\"refs\":{{")?;
    // Paths and names need no escaping: they are letters, digits and underscores.
    for (position, (key, document)) in zarr::metadata(tree).into_iter().enumerate() {
        let comma = if position == 0 { "" } else { "," };
        write!(out, "{comma}\n\"{key}\":{}", json!(document.to_string()))?;
    }
    for (path, array) in zarr::arrays(tree) {
        match &array.data {
            Data::Fields(fields) => write_cells(&path, fields, out)?,
            data => {
                let key = vec!["0"; array.dimensions.len().max(1)].join(".");
                let chunk = BASE64_STANDARD.encode(zarr::chunk(data)?);
                write!(out, ",\n\"{path}/{key}\":\"{INLINE}{chunk}\"")?;
            }
        }
    }
    out.write_all(b"\n}}\n")
}

fn write_cells(path: &str, fields: &Fields, out: &mut dyn Write) -> io::Result<()> {
    let (grid, mut position) = (vec!["0"; fields.inner.len()].join("."), fields.outer.clone());
    for &(mut index, place) in &fields.cells {
        for (at, length) in position.iter_mut().zip(&fields.outer).rev() {
            (*at, index) = (index % length, index / length);
        }
        write!(out, ",\n\"{path}/")?;
        position.iter().try_for_each(|at| write!(out, "{at}."))?;
        write!(out, "{grid}\":[")?;
        let address = fields.sources[place.source as usize].address.to_string_lossy();
        serde_json::to_writer(&mut *out, &address)?;
        write!(out, ",{},{}]", place.offset, place.length)?;
    }
    Ok(())
}
