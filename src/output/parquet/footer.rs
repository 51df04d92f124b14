//! The file's description: its schema, and where each column of each row group lies.
//!
//! The numbers of fields and types are those of the format's `parquet.thrift`.

use std::io::{self, Seek, Write};

use tempfile::SpooledTempFile;

use super::chunk::{Chunk, PLAIN, RLE, RLE_DICTIONARY};
use super::thrift::{Fields, put_struct};
use crate::record::{Column, Kind};

/// Goes up when a column changes its type or meaning. A new column does not change it.
const SCHEMA_VERSION: &str = "1";
/// Past this, which is some ten million records, the groups' descriptions wait in a temporary file.
const MOST_IN_MEMORY: usize = 2 << 20;

const REQUIRED: usize = 0;
const OPTIONAL: usize = 1;
const REPEATED: usize = 2;
const ZSTD: usize = 6;

pub struct Footer {
    groups: SpooledTempFile,
    count: usize,
    rows: u64,
}

fn physical_type(kind: Kind) -> usize {
    match kind {
        Kind::Flag => 0,
        Kind::Integer | Kind::Seconds | Kind::Time => 2,
        Kind::Number => 5,
        Kind::Text | Kind::List => 6,
    }
}

fn put_leaf(out: &mut Vec<u8>, name: &str, kind: Kind, repetition: usize) {
    put_struct(out, |leaf| {
        leaf.int32(1, physical_type(kind)).int32(3, repetition).binary(4, name);
        // Each is given as a converted type, for old readers, and as a logical type.
        if kind.is_text() {
            leaf.int32(6, 0).nested(10, |logical| _ = logical.nested(1, |_| {}));
        } else if kind == Kind::Time {
            let milliseconds_utc = |stamp: &mut Fields<'_>| {
                _ = stamp.yes(1).nested(2, |unit| _ = unit.nested(1, |_| {}))
            };
            leaf.int32(6, 9).nested(10, |logical| _ = logical.nested(8, milliseconds_utc));
        }
    });
}

fn put_schema(file: &mut Fields<'_>, columns: &[&Column]) {
    let lists = columns.iter().filter(|column| column.kind == Kind::List).count();
    let out = file.struct_list(2, 1 + columns.len() + 2 * lists);
    put_struct(out, |root| _ = root.binary(4, "record").int32(5, columns.len()));
    for &&Column { name, kind, .. } in columns {
        if kind == Kind::List {
            put_struct(out, |list| {
                list.int32(3, OPTIONAL).binary(4, name).int32(5, 1);
                list.int32(6, 3).nested(10, |logical| _ = logical.nested(3, |_| {}));
            });
            put_struct(out, |items| _ = items.int32(3, REPEATED).binary(4, "list").int32(5, 1));
            put_leaf(out, "element", kind, REQUIRED);
        } else {
            put_leaf(out, name, kind, OPTIONAL);
        }
    }
}

fn describe(about: &mut Fields<'_>, column: &Column, chunk: &Chunk, start: u64) {
    let has_dictionary = chunk.data_start > 0;
    let (encodings, path) = ([PLAIN, RLE, RLE_DICTIONARY], [column.name, "list", "element"]);
    about.int32(1, physical_type(column.kind));
    about.int32_list(2, &encodings[..2 + usize::from(has_dictionary)]);
    about.text_list(3, if column.kind == Kind::List { &path } else { &path[..1] });
    about.int32(4, ZSTD).int64(5, chunk.values as u64);
    about.int64(6, chunk.uncompressed as u64).int64(7, chunk.pages.len() as u64);
    about.int64(9, start + chunk.data_start as u64);
    if has_dictionary {
        about.int64(11, start);
    }
    about.nested(12, |statistics| {
        statistics.int64(3, chunk.nulls as u64);
        if let Some([least, greatest]) = &chunk.bounds {
            statistics.binary(5, greatest).binary(6, least).yes(7).yes(8);
        }
    });
}

impl Footer {
    pub fn new() -> Self {
        Self { groups: SpooledTempFile::new(MOST_IN_MEMORY), count: 0, rows: 0 }
    }

    /// Notes a row group whose chunks lie end to end from `start` on.
    pub fn add_group(
        &mut self,
        columns: &[&Column],
        chunks: &[Chunk],
        rows: usize,
        start: u64,
    ) -> io::Result<()> {
        let (mut bytes, mut end) = (Vec::new(), start);
        put_struct(&mut bytes, |group| {
            let out = group.struct_list(1, chunks.len());
            for (column, chunk) in columns.iter().zip(chunks) {
                put_struct(out, |place| {
                    _ = place.int64(2, 0).nested(3, |about| describe(about, column, chunk, end))
                });
                end += chunk.pages.len() as u64;
            }
            group.int64(2, chunks.iter().map(|chunk| chunk.uncompressed as u64).sum());
            group.int64(3, rows as u64).int64(5, start).int64(6, end - start);
        });
        (self.count, self.rows) = (self.count + 1, self.rows + rows as u64);
        self.groups.write_all(&bytes).map_err(|error| {
            io::Error::other(format!(
                "its footer needs room in the folder for temporary files (TMPDIR): {error}"
            ))
        })
    }

    /// Writes the footer and its length.
    pub fn write(mut self, columns: &[&Column], out: &mut impl Write) -> io::Result<()> {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let mut file = Fields::after(0, &mut before);
        put_schema(file.int32(1, 1), columns);
        file.int64(3, self.rows).struct_list(4, self.count);

        let mut file = Fields::after(4, &mut after);
        put_struct(file.struct_list(5, 1), |pair| {
            _ = pair.binary(1, "gribnote.schema_version").binary(2, SCHEMA_VERSION)
        });
        file.binary(6, concat!("gribnote version ", env!("CARGO_PKG_VERSION")));
        // Without each column's order, readers ignore its bounds.
        let orders = file.struct_list(7, columns.len());
        columns.iter().for_each(|_| put_struct(orders, |order| _ = order.nested(1, |_| {})));
        after.push(0);

        self.groups.rewind()?;
        out.write_all(&before)?;
        let length = io::copy(&mut self.groups, out)? + (before.len() + after.len()) as u64;
        out.write_all(&after)?;
        let too_long =
            |_| io::Error::other("Parquet's footer cannot describe so many records; use --shard");
        out.write_all(&i32::try_from(length).map_err(too_long)?.to_le_bytes())
    }
}
