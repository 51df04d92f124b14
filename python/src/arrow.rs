//! Records as Arrow batches, with the types that they have in Parquet.

use std::sync::Arc;

use arrow_array::builder::{
    BooleanBuilder, Float64Builder, Int64Builder, ListBuilder, StringBuilder,
    TimestampMillisecondBuilder,
};
use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef, TimeUnit};
use gribnote::binding::{self, Cell, Kind, Rows, Table};

const UTC: &str = "UTC";

fn item() -> Field {
    Field::new("element", DataType::Utf8, false)
}

pub fn schema(table: &Table) -> SchemaRef {
    let fields = table.columns().map(|(name, kind)| {
        let data_type = match kind {
            Kind::Integer | Kind::Seconds => DataType::Int64,
            Kind::Number => DataType::Float64,
            Kind::Flag => DataType::Boolean,
            Kind::Time => DataType::Timestamp(TimeUnit::Millisecond, Some(UTC.into())),
            Kind::Text => DataType::Utf8,
            Kind::List => DataType::List(item().into()),
        };
        Field::new(name, data_type, true)
    });
    Schema::new(fields.collect::<Vec<_>>()).into()
}

enum Column {
    Integers(Int64Builder),
    Numbers(Float64Builder),
    Flags(BooleanBuilder),
    Times(TimestampMillisecondBuilder),
    Texts(StringBuilder),
    Lists(ListBuilder<StringBuilder>),
}

fn word(cell: Option<Cell<'_>>) -> Option<i64> {
    if let Cell::Word(word) = cell? { Some(word) } else { None }
}

fn text(cell: Option<Cell<'_>>) -> Option<&str> {
    if let Cell::Text(text) = cell? { str::from_utf8(text).ok() } else { None }
}

impl Column {
    fn new(kind: Kind) -> Self {
        match kind {
            Kind::Integer | Kind::Seconds => Self::Integers(Int64Builder::new()),
            Kind::Number => Self::Numbers(Float64Builder::new()),
            Kind::Flag => Self::Flags(BooleanBuilder::new()),
            Kind::Time => Self::Times(TimestampMillisecondBuilder::new().with_timezone(UTC)),
            Kind::Text => Self::Texts(StringBuilder::new()),
            Kind::List => Self::Lists(ListBuilder::new(StringBuilder::new()).with_field(item())),
        }
    }

    /// Returns how many bytes of text it added.
    fn extend<'a>(&mut self, cells: impl Iterator<Item = Option<Cell<'a>>>) -> usize {
        let mut bytes = 0;
        let mut counted = |cell| text(cell).inspect(|text| bytes += text.len());
        match self {
            Self::Integers(column) => column.extend(cells.map(word)),
            Self::Numbers(column) => {
                column.extend(cells.map(|cell| Some(f64::from_bits(word(cell)? as u64))));
            }
            Self::Flags(column) => column.extend(cells.map(|cell| Some(word(cell)? != 0))),
            Self::Times(column) => column.extend(cells.map(word)),
            Self::Texts(column) => column.extend(cells.map(counted)),
            Self::Lists(column) => {
                column.extend(cells.map(|cell| Some(binding::items(counted(cell)?).map(Some))));
            }
        }
        bytes
    }

    fn add_nulls(&mut self, count: usize) {
        match self {
            Self::Integers(column) => column.append_nulls(count),
            Self::Numbers(column) => column.append_nulls(count),
            Self::Flags(column) => column.append_nulls(count),
            Self::Times(column) => column.append_nulls(count),
            Self::Texts(column) => column.append_nulls(count),
            Self::Lists(column) => column.append_nulls(count),
        }
    }

    fn finish(&mut self) -> ArrayRef {
        match self {
            Self::Integers(column) => Arc::new(column.finish()),
            Self::Numbers(column) => Arc::new(column.finish()),
            Self::Flags(column) => Arc::new(column.finish()),
            Self::Times(column) => Arc::new(column.finish()),
            Self::Texts(column) => Arc::new(column.finish()),
            Self::Lists(column) => Arc::new(column.finish()),
        }
    }
}

/// Joins the rows of many small files into batches of a size that consumers like.
pub struct Builder {
    schema: SchemaRef,
    columns: Vec<Column>,
    rows: usize,
    bytes: usize,
}

impl Builder {
    pub fn new(table: &Table) -> Self {
        let columns = table.columns().map(|(_, kind)| Column::new(kind)).collect();
        Self { schema: schema(table), columns, rows: 0, bytes: 0 }
    }

    pub fn add(&mut self, rows: &Rows<'_>) {
        for (index, column) in self.columns.iter_mut().enumerate() {
            match rows.column(index) {
                Some(cells) => self.bytes += column.extend(cells),
                None => column.add_nulls(rows.count()),
            }
        }
        self.rows += rows.count();
    }

    pub fn is_full(&self) -> bool {
        self.rows >= 16_384 || self.bytes >= 32 << 20
    }

    /// The rows so far, if there are any.
    pub fn take(&mut self) -> Option<Result<RecordBatch, ArrowError>> {
        self.bytes = 0;
        (std::mem::take(&mut self.rows) > 0).then(|| {
            let columns = self.columns.iter_mut().map(Column::finish).collect();
            RecordBatch::try_new(self.schema.clone(), columns)
        })
    }
}
