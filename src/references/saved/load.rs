//! Reads saved references back into a tree.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::io::Read;
use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bytes::Bytes;
use flate2::read::ZlibDecoder;
use indexmap::IndexSet;
use parquet::basic::ConvertedType;
use parquet::data_type::{ByteArrayType, DataType, Int32Type, Int64Type};
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde_json::Value;

use super::{Format, VERSION, json, zarr};
use crate::base::text_file;
use crate::references::tree::{
    self, Access, Array, Attributes, Content, Cube, Data, Fields, Place, Reader, Source, Tree,
};
use crate::source::{self, Request};

/// Of a file of references, and of the coordinates that one unpacks to.
const LARGEST: u64 = 2 << 30;
/// The rows of one Parquet file.
const MOST_ROWS: u64 = 10_000_000;

type Failure = Box<dyn std::error::Error>;

/// What was saved at this path or URL, or why it cannot be read.
pub fn load(name: &OsStr, format: Format) -> Result<Tree, String> {
    let loaded = match format {
        Format::Json => from_json(name),
        Format::Parquet => from_parquet(name),
    };
    loaded.and_then(Loaded::into_tree).map_err(|error| {
        let name = Source { address: name.into(), access: Access::Ranges }.name();
        format!("cannot read the references {name}: {error}")
    })
}

fn read_all(name: &OsStr) -> Result<Vec<u8>, Failure> {
    let request = Request { names: vec![name.into()], ..Request::default() };
    let input = request.inputs().next().ok_or("it is empty")?.map_err(|lost| lost.fault.detail)?;
    let mut bytes = Vec::new();
    let read = input.reader().and_then(|reader| reader.take(LARGEST).read_to_end(&mut bytes));
    match read.map_err(|error| source::describe(&error))? as u64 {
        LARGEST => Err("it is larger than 2 GB; write Parquet references".into()),
        _ => Ok(bytes),
    }
}

/// What this program adds to kerchunk's format.
#[derive(Deserialize)]
struct Own {
    version: u64,
    #[serde(default)]
    marks: BTreeMap<String, String>,
}

fn check_version(own: Option<Own>) -> Result<Own, Failure> {
    match own {
        Some(own) if own.version == VERSION => Ok(own),
        Some(Own { version, .. }) => {
            Err(format!("their version is {version}; this release reads {VERSION}").into())
        }
        None => Err("gribnote did not write them; try engine=\"kerchunk\"".into()),
    }
}

/// A `.zarray`.
#[derive(Deserialize)]
struct Description {
    shape: Vec<u64>,
    chunks: Vec<u64>,
    dtype: String,
    filters: Option<Vec<Filter>>,
    compressor: Option<Value>,
}

#[derive(Deserialize)]
struct Filter {
    id: String,
    #[serde(default)]
    var: String,
}

struct LoadedArray {
    description: Description,
    inline: Vec<u8>,
    cells: Vec<(u64, Place)>,
}

#[derive(Default)]
struct Loaded {
    arrays: BTreeMap<String, LoadedArray>,
    /// By the path of a group or an array.
    attributes: BTreeMap<String, Attributes>,
    addresses: IndexSet<Box<str>>,
}

impl Description {
    /// How many chunks there are along each dimension.
    fn counts(&self) -> impl Iterator<Item = u64> {
        self.shape.iter().zip(&self.chunks).map(|(length, chunk)| length.div_ceil(*chunk.max(&1)))
    }
}

fn split(key: &str) -> (&str, &str) {
    key.rsplit_once('/').unwrap_or(("", key))
}

impl Loaded {
    fn add_metadata(&mut self, key: &str, document: Value) -> Result<(), Failure> {
        match split(key) {
            (path, ".zarray") => {
                let description = serde_json::from_value(document)?;
                let array = LoadedArray { description, inline: Vec::new(), cells: Vec::new() };
                self.arrays.insert(path.into(), array);
            }
            (path, ".zattrs") => {
                self.attributes.insert(path.into(), serde_json::from_value(document)?);
            }
            _ => {}
        }
        Ok(())
    }

    fn source(&mut self, address: &str) -> u32 {
        let known = self.addresses.get_index_of(address);
        known.unwrap_or_else(|| self.addresses.insert_full(address.into()).0) as u32
    }

    fn array(&mut self, path: &str) -> Result<&mut LoadedArray, Failure> {
        self.arrays
            .get_mut(path)
            .ok_or_else(|| format!("{path} has no .zarray before its chunks").into())
    }

    fn add_json(&mut self, key: &str, entry: Entry) -> Result<(), Failure> {
        let (path, name) = split(key);
        match entry {
            Entry::Text(text) if name.starts_with('.') => {
                self.add_metadata(key, serde_json::from_str(&text)?)?;
            }
            Entry::Text(text) => {
                self.array(path)?.inline = match text.strip_prefix(json::INLINE) {
                    Some(encoded) => BASE64_STANDARD.decode(encoded)?,
                    None => text.into_bytes(),
                };
            }
            Entry::Range(address, offset, length) => {
                let place = Place { source: self.source(&address), mark: 0, offset, length };
                let (array, mut positions) = (self.array(path)?, name.split('.'));
                let index = array.description.counts().try_fold(0_u64, |index, count| {
                    let position = positions.next()?.parse().ok().filter(|&at| at < count)?;
                    index.checked_mul(count)?.checked_add(position)
                });
                array
                    .cells
                    .push((index.ok_or_else(|| format!("{key} is no chunk of {path}"))?, place));
            }
            Entry::Other(_) => {}
        }
        Ok(())
    }

    fn into_tree(mut self) -> Result<Tree, Failure> {
        let source = |address: &str| Source { address: address.into(), access: Access::Ranges };
        let sources: Arc<[Source]> = self.addresses.iter().map(|address| source(address)).collect();
        let mut groups = BTreeMap::<String, Vec<Array>>::new();
        for (path, loaded) in self.arrays {
            let (group, name) = split(&path);
            let attributes = self.attributes.remove(&path).unwrap_or_default();
            let array = loaded.into_array(name, attributes, &sources);
            let array = array.map_err(|error| format!("{path}: {error}"))?;
            groups.entry(group.into()).or_default().push(array);
        }
        let cube = |(path, arrays): (String, _)| {
            let attributes = self.attributes.get(&path).cloned().unwrap_or_default();
            let name = attributes.get("cube").and_then(Value::as_str).map_or(path, Into::into);
            Cube { name, attributes, arrays }
        };
        let cubes = groups.into_iter().map(cube).collect();
        Ok(Tree { attributes: self.attributes.remove("").unwrap_or_default(), cubes })
    }
}

impl LoadedArray {
    fn into_array(
        self,
        name: &str,
        mut attributes: Attributes,
        sources: &Arc<[Source]>,
    ) -> Result<Array, Failure> {
        let Description { shape, filters, .. } = &self.description;
        let names = attributes.remove(zarr::DIMENSIONS).ok_or("its dimensions have no names")?;
        let names: Vec<String> = serde_json::from_value(names)?;
        if names.len() != shape.len() {
            return Err("its dimensions and its shape disagree".into());
        }
        let dimensions = names.iter().cloned().zip(shape.iter().copied()).collect();
        let data = match filters.as_deref().unwrap_or_default() {
            [] => self.elements()?,
            [Filter { id, var }] => {
                let reader = match id.as_str() {
                    zarr::STOCK_CODEC => Reader::StockCodec,
                    zarr::OWN_CODEC => Reader::OwnCodec,
                    _ => return Err(format!("the codec {id} is not known").into()),
                };
                let rank = if names.last().is_some_and(|last| last == "values") { 1 } else { 2 };
                let (outer, inner) =
                    shape.split_at(shape.len().checked_sub(rank).ok_or("it has no grid")?);
                tree::size(outer).and(tree::size(inner)).ok_or("it has too many cells")?;
                let (content, outer, inner) = (Content::of(var), outer.into(), inner.into());
                let (cells, sources) = (self.cells, sources.clone());
                Data::Fields(Fields { content, reader, outer, inner, cells, sources }.into())
            }
            _ => return Err("it has several codecs".into()),
        };
        Ok(Array::new(name, dimensions, attributes, data))
    }

    fn elements(&self) -> Result<Data, Failure> {
        let Description { shape, dtype, compressor, .. } = &self.description;
        let width = match dtype.strip_prefix("<U") {
            Some(characters) => u64::from(characters.parse::<u16>()?.max(1)) * 4,
            None => 8,
        };
        let length = tree::size(shape).and_then(|size| size.checked_mul(width));
        let length = length.filter(|&length| length <= LARGEST).ok_or("it is too large")?;
        let mut bytes = Vec::new();
        match compressor {
            Some(_) => {
                _ = ZlibDecoder::new(&self.inline[..]).take(length + 1).read_to_end(&mut bytes)?
            }
            None => bytes.clone_from(&self.inline),
        }
        if bytes.len() as u64 != length {
            return Err("its elements do not fill its shape".into());
        }
        let words = bytes.as_chunks::<8>().0.iter().copied();
        Ok(match dtype.as_str() {
            "<i8" => Data::Integers(words.map(i64::from_le_bytes).collect()),
            "<f8" => Data::Numbers(words.map(f64::from_le_bytes).collect()),
            _ if dtype.starts_with("<U") => {
                let text = |padded: &[u8]| {
                    let codes = padded.as_chunks().0.iter().map(|&code| u32::from_le_bytes(code));
                    codes.take_while(|&code| code != 0).filter_map(char::from_u32).collect()
                };
                Data::Texts(bytes.chunks(width as usize).map(text).collect())
            }
            _ => return Err(format!("the type {dtype} is not known").into()),
        })
    }
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Entry {
    Range(String, u64, u64),
    Text(String),
    Other(de::IgnoredAny),
}

/// Takes the entries as they come: as a tree of JSON values they would need ten times the room.
impl<'de> Deserialize<'de> for Loaded {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Loaded {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object of references")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut entries: M) -> Result<Self, M::Error> {
        while let Some((key, entry)) = entries.next_entry::<String, _>()? {
            self.add_json(&key, entry).map_err(de::Error::custom)?;
        }
        Ok(self)
    }
}

fn from_json(name: &OsStr) -> Result<Loaded, Failure> {
    #[derive(Deserialize)]
    struct Header {
        gribnote: Option<Own>,
    }
    #[derive(Deserialize)]
    struct Body {
        refs: Loaded,
    }
    let mut bytes = read_all(name)?;
    // An editor may have saved it in another encoding, when its paths were changed.
    if !bytes.starts_with(b"{\"") {
        bytes = text_file::decode(&bytes)?.into_bytes();
    }
    let marks = check_version(serde_json::from_slice::<Header>(&bytes)?.gribnote)?.marks;
    let mut loaded = serde_json::from_slice::<Body>(&bytes)?.refs;
    for (path, array) in &mut loaded.arrays {
        let marks = BASE64_STANDARD.decode(marks.get(path).map_or("", String::as_str))?;
        if marks.len() != array.cells.len() * 4 {
            return Err(
                format!("chunks of {path} were added or removed; try engine=\"kerchunk\"").into()
            );
        }
        array.cells.sort_unstable_by_key(|cell| cell.0);
        for ((_, place), mark) in array.cells.iter_mut().zip(marks.as_chunks().0) {
            place.mark = u32::from_le_bytes(*mark);
        }
    }
    Ok(loaded)
}

fn from_parquet(folder: &OsStr) -> Result<Loaded, Failure> {
    #[derive(Deserialize)]
    struct Metadata {
        metadata: Attributes,
        record_size: std::num::NonZero<u64>,
        gribnote: Option<Own>,
    }
    if std::path::Path::new(folder).is_file() {
        return Err("Parquet references are a folder, and this is a file".into());
    }
    let read = |name: &str| {
        let mut path = OsString::from(folder);
        path.push(if path.as_encoded_bytes().ends_with(b"/") { "" } else { "/" });
        path.push(name);
        read_all(&path).map_err(|error| format!("{name}: {error}"))
    };
    let Metadata { metadata, record_size, gribnote } =
        serde_json::from_slice(&read(super::parquet::METADATA)?)?;
    check_version(gribnote)?;
    let mut loaded = Loaded::default();
    metadata.into_iter().try_for_each(|(key, document)| loaded.add_metadata(&key, document))?;
    for path in Vec::from_iter(loaded.arrays.keys().cloned()) {
        let counts: Vec<_> = loaded.array(&path)?.description.counts().collect();
        let count = tree::size(&counts).ok_or("an array has too many cells")?;
        for record in 0..count.div_ceil(record_size.get()) {
            let name = format!("{path}/{}", super::parquet::file_name(record));
            let start = record * record_size.get();
            let rows = record_size.get().min(count - start);
            let added = add_parquet(&mut loaded, &path, start, rows, read(&name)?.into());
            added.map_err(|error| format!("{name}: {error}"))?;
        }
    }
    Ok(loaded)
}

fn add_parquet(
    loaded: &mut Loaded,
    path: &str,
    start: u64,
    rows: u64,
    file: Bytes,
) -> Result<(), Failure> {
    let file = SerializedFileReader::new(file)?;
    if file.num_row_groups() != 1
        || file.metadata().file_metadata().num_rows() as u64 != rows
        || rows > MOST_ROWS
    {
        return Err("it is not as gribnote wrote it".into());
    }
    let group = file.get_row_group(0)?;
    let (paths, has_path) = column::<ByteArrayType>(&*group, 0, rows)?;
    let are_paths_json =
        group.metadata().column(0).column_descr().converted_type() == ConvertedType::JSON;
    let [offsets, sizes] = [1, 2].map(|at| column::<Int64Type>(&*group, at, rows));
    let (offsets, sizes, marks) = (offsets?.0, sizes?.0, column::<Int32Type>(&*group, 4, rows)?.0);
    let each = has_path.iter().zip(start..).zip(offsets.into_iter().zip(sizes).zip(marks));
    let mut cells = Vec::with_capacity(paths.len());
    for (((_, index), ((offset, size), mark)), address) in
        each.filter(|row| *row.0.0 == 1).zip(paths)
    {
        let source = match are_paths_json {
            true => loaded.source(&serde_json::from_slice::<String>(address.data())?),
            false => loaded.source(address.as_utf8()?),
        };
        cells.push((
            index,
            Place { source, mark: mark as u32, offset: offset as u64, length: size as u64 },
        ));
    }
    let array = loaded.array(path)?;
    array.cells.extend(cells);
    if let Some(raw) = column::<ByteArrayType>(&*group, 3, rows)?.0.first() {
        array.inline = raw.data().to_vec();
    }
    Ok(())
}

/// A column's values that are not null, and for each row whether it has one.
fn column<T: DataType>(
    group: &dyn RowGroupReader,
    at: usize,
    rows: u64,
) -> Result<(Vec<T::T>, Vec<i16>), Failure> {
    let reader = (at < group.num_columns()).then(|| group.get_column_reader(at)).transpose()?;
    let mut reader = reader.and_then(T::get_column_reader).ok_or("a column is missing")?;
    let (mut values, mut defined) = (Vec::new(), Vec::new());
    match reader.read_records(rows as usize, Some(&mut defined), None, &mut values)? {
        (read, ..) if read as u64 == rows => Ok((values, defined)),
        _ => Err("a column is cut short".into()),
    }
}
