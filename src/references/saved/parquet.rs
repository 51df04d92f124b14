//! fsspec's lazy references: a folder with `.zmetadata`, and for each array Parquet files that
//! have one row for every chunk, holes included.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::Arc;

use parquet::basic::{Compression, ZstdLevel};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, Int32Type, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;
use serde_json::json;
use walkdir::WalkDir;

use super::{VERSION, zarr};
use crate::base::text::thousands;
use crate::references::tree::{self, Data, Fields, Place, Tree};
use crate::source::naming::PARTIAL_PREFIX;

pub const METADATA: &str = ".zmetadata";
/// The rows of a file. A reader loads them all to find one.
const RECORD_SIZE: u64 = 100_000;
/// Holes take rows too, so a very sparse tree is better off as JSON.
const MOST_ROWS: u64 = 500_000_000;

pub fn file_name(record: u64) -> String {
    format!("refs.{record}.parq")
}

/// Fails unless there is nothing at this path, or a folder that holds only such references.
pub fn check_replaceable(folder: &Path) -> io::Result<()> {
    if fs::symlink_metadata(folder).is_err() {
        return Ok(());
    }
    for entry in WalkDir::new(folder) {
        let entry = entry.map_err(io::Error::other)?;
        let name = entry.file_name().to_string_lossy();
        let is_ours = name == METADATA || name.starts_with("refs.") && name.ends_with(".parq");
        if !(entry.file_type().is_dir() || is_ours && folder.is_dir()) {
            let reason =
                "Parquet references are a folder, and this is not one that holds only those";
            return Err(io::Error::other(reason));
        }
    }
    Ok(())
}

/// Writes the folder beside its place, and moves it there when it is whole.
pub fn write(tree: &Tree, folder: &Path) -> io::Result<()> {
    let rows = zarr::arrays(tree).map(|(_, array)| match &array.data {
        Data::Fields(fields) => tree::size(&fields.outer).unwrap_or(u64::MAX),
        _ => 1,
    });
    if rows.fold(0, u64::saturating_add) > MOST_ROWS {
        return Err(io::Error::other(format!(
            "the cubes have more than {} cells, holes included; write JSON, or select fewer fields",
            thousands(MOST_ROWS)
        )));
    }
    let folder = fs::canonicalize(folder).or_else(|_| std::path::absolute(folder))?;
    let parent = folder.parent().ok_or(io::ErrorKind::InvalidInput)?;
    let staging = tempfile::Builder::new().prefix(PARTIAL_PREFIX).tempdir_in(parent)?;
    let [new, old] = ["new", "old"].map(|name| staging.path().join(name));
    fs::create_dir(&new)?;
    fill(tree, &new)?;
    check_replaceable(&folder)?;
    if folder.exists() {
        fs::rename(&folder, &old)?;
    }
    fs::rename(&new, &folder).inspect_err(|_| _ = fs::rename(&old, &folder))
}

fn fill(tree: &Tree, folder: &Path) -> io::Result<()> {
    for (path, array) in zarr::arrays(tree) {
        let folder = folder.join(path);
        fs::create_dir_all(&folder)?;
        match &array.data {
            Data::Fields(fields) => write_fields(fields, &folder)?,
            data => {
                let raw = Some(zarr::chunk(data)?.into());
                Rows { raw, ..Rows::holes(1) }.write(&folder, 0)?;
            }
        }
    }
    let metadata = json!({
        "metadata": zarr::metadata(tree),
        "record_size": RECORD_SIZE,
        "gribnote": { "version": VERSION },
    });
    fs::write(folder.join(METADATA), metadata.to_string())
}

fn write_fields(fields: &Fields, folder: &Path) -> io::Result<()> {
    let (count, mut rest) = (tree::size(&fields.outer).unwrap_or(0), &fields.cells[..]);
    for record in 0..count.div_ceil(RECORD_SIZE) {
        let start = record * RECORD_SIZE;
        let mut rows = Rows::holes(RECORD_SIZE.min(count - start) as usize);
        let cells;
        (cells, rest) = rest.split_at(rest.partition_point(|cell| cell.0 < start + RECORD_SIZE));
        rows.are_paths_json = cells.len() < rows.has_path.len();
        for &(index, Place { source, mark, offset, length }) in cells {
            let row = (index - start) as usize;
            let path = fields.sources[source as usize].address.to_string_lossy();
            let path = if rows.are_paths_json { json!(path).to_string() } else { path.into() };
            rows.paths.push(path.into_bytes().into());
            (rows.has_path[row], rows.marks[row]) = (1, mark as i32);
            (rows.offsets[row], rows.sizes[row]) = (offset as i64, length as i64);
        }
        rows.write(folder, record)?;
    }
    Ok(())
}

struct Rows {
    /// Only those of the rows that have one.
    paths: Vec<ByteArray>,
    /// Under pandas 3, fsspec gets NaN for a null string, and then fails on a hole. For a null of
    /// the type JSON it gets the `None` that it expects.
    are_paths_json: bool,
    has_path: Vec<i16>,
    offsets: Vec<i64>,
    sizes: Vec<i64>,
    /// A chunk that is saved here, in the only row.
    raw: Option<ByteArray>,
    marks: Vec<i32>,
}

impl Rows {
    fn holes(count: usize) -> Self {
        let (offsets, sizes, marks) = (vec![0; count], vec![0; count], vec![0; count]);
        Self {
            paths: Vec::new(),
            are_paths_json: false,
            has_path: vec![0; count],
            offsets,
            sizes,
            raw: None,
            marks,
        }
    }

    fn write(&self, folder: &Path, record: u64) -> io::Result<()> {
        self.write_to(File::create(folder.join(file_name(record)))?).map_err(io::Error::other)
    }

    fn write_to(&self, file: File) -> Result<()> {
        let properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            // Without a count of nulls, fastparquet reads the offsets as floats.
            .set_statistics_enabled(EnabledStatistics::Chunk)
            .set_column_statistics_enabled("raw".into(), EnabledStatistics::None)
            .set_dictionary_enabled(false)
            .set_column_dictionary_enabled("path".into(), true);
        let text = if self.are_paths_json { "JSON" } else { "STRING" };
        let schema = Arc::new(parse_message_type(&format!(
            "message references {{ optional binary path ({text}); required int64 offset;
                required int64 size; optional binary raw; required int32 mark; }}"
        ))?);
        let mut writer = SerializedFileWriter::new(file, schema, Arc::new(properties.build()))?;
        let mut group = writer.next_row_group()?;
        let has_raw = vec![self.raw.is_some().into(); self.has_path.len()];
        column::<ByteArrayType>(&mut group, &self.paths, Some(&self.has_path))?;
        column::<Int64Type>(&mut group, &self.offsets, None)?;
        column::<Int64Type>(&mut group, &self.sizes, None)?;
        column::<ByteArrayType>(&mut group, self.raw.as_slice(), Some(&has_raw))?;
        column::<Int32Type>(&mut group, &self.marks, None)?;
        group.close()?;
        writer.close().map(drop)
    }
}

fn column<T: DataType>(
    group: &mut SerializedRowGroupWriter<'_, File>,
    values: &[T::T],
    defined: Option<&[i16]>,
) -> Result<()> {
    let Some(mut column) = group.next_column()? else { return Ok(()) };
    column.typed::<T>().write_batch(values, defined, None)?;
    column.close()
}
