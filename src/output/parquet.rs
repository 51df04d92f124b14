//! Parquet: workers gather typed columns, and the consumer writes them out in row groups.

use std::io::{self, Write};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, ZstdLevel};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;

use crate::record::job::{Batch, Job, Out};
use crate::record::{Column, Kind, Record, Value};
use crate::source::Window;

/// Goes up when a column changes its type or meaning. A new column does not change it.
const SCHEMA_VERSION: &str = "1";
/// A row group ends at this many bytes of gathered values, wherever the batches happened to end.
const GROUP_WEIGHT: usize = 32 << 20;
/// Values go to the encoder this many at a time, so that pages do not depend on the batches either.
const VALUES_AT_ONCE: usize = 1024;

pub struct Gather(pub Vec<&'static Column>);

/// Rows in a compact form: for each cell a tag, then eight bytes or a length and text.
#[derive(Default)]
pub struct Rows(Vec<u8>);

impl Batch for Rows {
    fn weight(&self) -> usize {
        self.0.len()
    }
}

const NULL: u8 = 0;
const WORD: u8 = 1;
const TEXT: u8 = 2;

impl Job for Gather {
    type Batch = Rows;

    fn add(
        &self,
        record: &Record<'_>,
        _: &mut dyn Window,
        out: &mut Out<'_, Rows>,
    ) -> io::Result<()> {
        let Out { batch: Rows(cells), scratch, .. } = out;
        for column in &self.0 {
            let word = match (column.get)(record, scratch) {
                Some(Value::Integer(integer)) => integer,
                Some(Value::Number(number)) => number.to_f64().to_bits() as i64,
                Some(Value::Flag(flag)) => flag.into(),
                Some(Value::Time(time)) => time.unix_seconds() * 1000,
                Some(Value::Text(text) | Value::List(text)) => {
                    cells.push(TEXT);
                    cells.extend((text.len() as u32).to_le_bytes());
                    cells.extend(text.as_bytes());
                    continue;
                }
                None => {
                    cells.push(NULL);
                    continue;
                }
            };
            cells.push(WORD);
            cells.extend(word.to_le_bytes());
        }
        Ok(())
    }
}

pub struct Writer<W: Write + Send> {
    file: SerializedFileWriter<W>,
    /// The cells of the current group, by column: picking one out of whole rows misses the cache.
    columns: Vec<(Kind, Vec<u8>)>,
    weight: usize,
}

/// Splits the first cell off, with its tag.
fn take_cell<'a>(cells: &mut &'a [u8]) -> &'a [u8] {
    let length = match **cells {
        [WORD, ..] => 9,
        [TEXT, a, b, c, d, ..] => 5 + u32::from_le_bytes([a, b, c, d]) as usize,
        _ => 1,
    };
    cells.split_off(..length).unwrap_or_default()
}

fn declaration(column: &Column) -> String {
    let name = column.name;
    match column.kind {
        Kind::Integer | Kind::Seconds => format!("optional int64 {name};"),
        Kind::Number => format!("optional double {name};"),
        Kind::Flag => format!("optional boolean {name};"),
        Kind::Time => format!("optional int64 {name} (TIMESTAMP(MILLIS,true));"),
        Kind::Text => format!("optional binary {name} (STRING);"),
        Kind::List => format!(
            "optional group {name} (LIST) {{ repeated group list {{ required binary element (STRING); }} }}"
        ),
    }
}

/// Keeps the kind of a system error, which tells a closed pipe from a full disk.
fn io_error(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => {
            cause.downcast().map_or_else(io::Error::other, |cause| *cause)
        }
        other => io::Error::other(other),
    }
}

impl<W: Write + Send> Writer<W> {
    pub fn new(columns: &[&Column], out: W) -> io::Result<Self> {
        let declarations: String = columns.iter().map(|column| declaration(column)).collect();
        let schema = parse_message_type(&format!("message record {{ {declarations} }}"))
            .map_err(io_error)?;
        let version = KeyValue::new("gribnote.schema_version".into(), SCHEMA_VERSION.to_owned());
        let properties = WriterProperties::builder()
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_key_value_metadata(Some(vec![version]));
        let file = SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties.build()))
            .map_err(io_error)?;
        let columns = columns.iter().map(|column| (column.kind, Vec::new())).collect();
        Ok(Self { file, columns, weight: 0 })
    }

    pub fn push(&mut self, rows: &Rows) -> io::Result<()> {
        let mut rest = rows.0.as_slice();
        while !rest.is_empty() {
            for (_, cells) in &mut self.columns {
                let cell = take_cell(&mut rest);
                cells.extend_from_slice(cell);
                self.weight += cell.len();
            }
            if self.weight >= GROUP_WEIGHT {
                self.write_group().map_err(io_error)?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        if self.weight > 0 {
            self.write_group().map_err(io_error)?;
        }
        self.file.close().map(drop).map_err(io_error)
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.file.next_row_group()?;
        for (kind, cells) in &mut self.columns {
            let Some(mut column) = group.next_column()? else { break };
            let cells = Bytes::from(std::mem::take(cells));
            let mut rest = &cells[..];
            while !rest.is_empty() {
                let mut gathered = Gathered::default();
                while !rest.is_empty() && gathered.defined.len() < VALUES_AT_ONCE {
                    gathered.add(*kind, &cells, take_cell(&mut rest));
                }
                gathered.write(*kind, &mut column)?;
            }
            column.close()?;
        }
        self.weight = 0;
        group.close().map(drop)
    }
}

/// Some rows of one column, with Parquet's definition and repetition levels.
#[derive(Default)]
struct Gathered {
    words: Vec<i64>,
    texts: Vec<ByteArray>,
    defined: Vec<i16>,
    repeated: Vec<i16>,
}

impl Gathered {
    fn level(&mut self, defined: i16, repeated: bool) {
        self.defined.push(defined);
        self.repeated.push(repeated.into());
    }

    /// `cell` lies within `cells`, whose memory the texts share.
    fn add(&mut self, kind: Kind, cells: &Bytes, cell: &[u8]) {
        match cell {
            [WORD, word @ ..] => {
                self.words.push(i64::from_le_bytes(word.try_into().unwrap_or_default()));
                self.level(1, false);
            }
            [TEXT, _, _, _, _, text @ ..] => {
                if kind == Kind::List && !text.is_empty() {
                    for (index, item) in
                        Value::items(str::from_utf8(text).unwrap_or_default()).enumerate()
                    {
                        self.texts.push(cells.slice_ref(item.as_bytes()).into());
                        self.level(2, index > 0);
                    }
                } else {
                    self.texts.extend((kind == Kind::Text).then(|| cells.slice_ref(text).into()));
                    self.level(1, false);
                }
            }
            _ => self.level(0, false),
        }
    }

    fn write(&self, kind: Kind, column: &mut SerializedColumnWriter<'_>) -> Result<()> {
        let words = self.words.iter();
        match kind {
            Kind::Integer | Kind::Seconds | Kind::Time => {
                self.write_as::<Int64Type>(&self.words, kind, column)
            }
            Kind::Number => {
                let numbers: Vec<_> = words.map(|&word| f64::from_bits(word as u64)).collect();
                self.write_as::<DoubleType>(&numbers, kind, column)
            }
            Kind::Flag => self.write_as::<BoolType>(
                &words.map(|&word| word != 0).collect::<Vec<_>>(),
                kind,
                column,
            ),
            Kind::Text | Kind::List => self.write_as::<ByteArrayType>(&self.texts, kind, column),
        }
    }

    fn write_as<T: DataType>(
        &self,
        values: &[T::T],
        kind: Kind,
        column: &mut SerializedColumnWriter<'_>,
    ) -> Result<()> {
        let repeated = (kind == Kind::List).then_some(self.repeated.as_slice());
        column.typed::<T>().write_batch(values, Some(&self.defined), repeated).map(drop)
    }
}
