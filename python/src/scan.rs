//! A scan as an Arrow C stream.
//!
//! The consumer calls the stream from C, with or without the GIL, and perhaps on a thread that
//! Python does not know. Taking the GIL there could deadlock, so what such a thread has to say is
//! left for Python's main thread.

use std::time::{Duration, Instant};

use arrow_array::ffi::FFI_ArrowSchema;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use gribnote::binding::{self, Piece, Said};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::arrow::{self, Builder};
use crate::background::Background;
use crate::interpreter;
use crate::scanner::{Scanner, invalid};

/// Rows of a slow input go out after this long, though their batch is not full.
const LONGEST_HELD: Duration = Duration::from_millis(200);

#[pyclass(module = "gribnote._gribnote", frozen)]
pub struct Table {
    scanner: gribnote::Scanner,
    table: binding::Table,
}

#[pymethods]
impl Table {
    #[new]
    fn new(scanner: &Scanner, columns: Option<Vec<String>>) -> PyResult<Self> {
        let table = binding::Table::new(columns.as_deref()).map_err(invalid)?;
        Ok(Self { scanner: scanner.0.clone(), table })
    }

    fn columns(&self) -> Vec<&'static str> {
        self.table.columns().map(|(name, _)| name).collect()
    }

    fn schema<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let schema = FFI_ArrowSchema::try_from(&*arrow::schema(&self.table)).map_err(invalid)?;
        PyCapsule::new_with_value(py, schema, c"arrow_schema")
    }

    /// A stream that starts its scan when it is first read. Once it ends or is dropped, it calls
    /// `report` with the findings and the remarks.
    fn stream<'py>(&self, py: Python<'py>, report: Py<PyAny>) -> PyResult<Bound<'py, PyCapsule>> {
        let stream = FFI_ArrowArrayStream::new(Box::new(self.open(report)));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }

    /// Scans for the sake of the report alone.
    fn drain(&self, report: Py<PyAny>) -> PyResult<()> {
        let mut stream = self.open(report);
        while stream.advance()?.is_some() {}
        Ok(())
    }
}

impl Table {
    fn open(&self, report: Py<PyAny>) -> Stream {
        let (scanner, table) = (self.scanner.clone(), self.table.clone());
        Stream { scanner, table, running: None, said: Said::default(), report: Some(report) }
    }
}

/// Rows, and what was said since the last ones.
struct Delivery {
    batch: Option<Result<RecordBatch, ArrowError>>,
    said: Said,
    is_last: bool,
}

struct Stream {
    scanner: gribnote::Scanner,
    table: binding::Table,
    running: Option<Background<Delivery>>,
    said: Said,
    /// `None` once the stream is over.
    report: Option<Py<PyAny>>,
}

fn start(scanner: gribnote::Scanner, table: binding::Table) -> PyResult<Background<Delivery>> {
    Background::start(move |deliveries, stop| {
        let (mut builder, mut said, mut since) =
            (Builder::new(&table), Said::default(), Instant::now());
        let remarks = table.scan(&scanner, stop, |piece| {
            match piece {
                Piece::Rows(rows) => builder.add(&rows),
                Piece::Finding(finding) => said.findings.push(finding),
            }
            if !builder.is_full() && since.elapsed() < LONGEST_HELD {
                return true;
            }
            let (batch, said) = (builder.take(), std::mem::take(&mut said));
            let is_heard = deliveries.send(Delivery { batch, said, is_last: false }).is_ok();
            since = Instant::now();
            is_heard
        });
        said.remarks = remarks;
        let _ = deliveries.send(Delivery { batch: builder.take(), said, is_last: true });
    })
}

impl Stream {
    fn receive(&mut self) -> PyResult<Delivery> {
        let running = match &mut self.running {
            Some(running) => running,
            none => none.insert(start(self.scanner.clone(), self.table.clone())?),
        };
        if interpreter::knows_this_thread() {
            return Python::attach(|py| running.wait(py));
        }
        loop {
            if let Some(delivery) = running.poll()? {
                return Ok(delivery);
            }
        }
    }

    /// Ends a scan that has begun, and reports on it.
    fn end(&mut self, is_urgent: bool) -> PyResult<()> {
        let (Some(_), Some(report)) = (self.running.take(), self.report.take()) else {
            return Ok(());
        };
        let Said { findings, remarks } = std::mem::take(&mut self.said);
        let call = move |py: Python<'_>| report.call1(py, (findings, remarks)).map(drop);
        if is_urgent && interpreter::knows_this_thread() {
            return Python::attach(call);
        }
        interpreter::call_soon(call);
        Ok(())
    }

    fn advance(&mut self) -> PyResult<Option<Result<RecordBatch, ArrowError>>> {
        while self.report.is_some() {
            let Delivery { batch, said, is_last } = self.receive()?;
            self.said.findings.extend(said.findings);
            self.said.remarks.extend(said.remarks);
            if is_last {
                self.end(true)?;
            }
            if batch.is_some() {
                return Ok(batch);
            }
        }
        Ok(None)
    }
}

impl Iterator for Stream {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().unwrap_or_else(|error| {
            (self.running, self.report) = (None, None);
            Some(Err(ArrowError::CDataInterface(interpreter::raise_soon(error))))
        })
    }
}

impl RecordBatchReader for Stream {
    fn schema(&self) -> SchemaRef {
        arrow::schema(&self.table)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // An exception may be on its way, and no Python code may run meanwhile.
        let _ = self.end(false);
    }
}
