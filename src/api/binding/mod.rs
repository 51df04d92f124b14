//! What the Python module needs beyond the library's API. It may change in any release.
//!
//! Every run takes a flag that stops it.

mod check;
mod said;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use check::Check;
use said::spell;
pub use said::{Said, Spelt};
pub use serde_json::Value as Json;

use super::scanner::{Scanner, remarks};
use crate::output::columnar;
pub use crate::output::columnar::Cell;
use crate::pipeline::{self, Settings};
pub use crate::record::Kind;
use crate::record::job::{Event, Job};
use crate::record::{BufrMode, COLUMNS, Column, Value};
pub use crate::references::fetch::decode_chunk;
use crate::references::saved::{self, Format};
pub use crate::references::slice::{Pick, SliceError};
pub use crate::references::tree::{Array, Attributes, Content, Cube, Data, Fields, Tree};
use crate::references::{Gather, Inventory, Reader};
use crate::tables::codes;
use crate::{Level, select};

/// Keeps the records on these levels, each written as for `--level`.
pub fn on_levels(mut scanner: Scanner, texts: Vec<String>) -> Result<Scanner, String> {
    select::Selection::parse([], texts.iter().map(String::as_str), None)?;
    scanner.level_texts = texts;
    Ok(scanner)
}

/// A centre's number, from its name.
pub fn centre_named(name: &str) -> Option<u16> {
    codes::centre_named(name)
}

/// ecCodes' `typeOfLevel` for a level, and the CF standard name of its coordinate.
pub fn level_words(level: &Level) -> [Option<&'static str>; 2] {
    [level.type_of_level(), level.cf_standard_name()]
}

/// The items in a cell of a list.
pub fn items(list: &str) -> impl Iterator<Item = &str> {
    Value::items(list)
}

/// Runs a job until it ends, `each` returns false or `stop` is set. Returns the remarks.
fn run<J: Job>(
    scanner: &Scanner,
    settings: Settings,
    job: &J,
    stop: &Arc<AtomicBool>,
    mut each: impl FnMut(Event<J::Batch>) -> bool,
) -> Vec<String> {
    let settings = Settings { stop: stop.clone(), ..settings };
    let inputs = scanner.request().inputs().take_while(|_| !stop.load(Ordering::Relaxed));
    let outcome = pipeline::run(inputs, &settings, job, |parcel| {
        parcel.events.into_iter().all(&mut each).then_some(()).ok_or(())
    });
    outcome.map(|()| remarks(&settings)).unwrap_or_default()
}

/// The columns that a scan writes.
#[derive(Clone)]
pub struct Table {
    columns: Vec<&'static Column>,
    are_named: bool,
}

/// Some consecutive records.
pub struct Rows<'a>(&'a columnar::Gather, &'a columnar::Batch);

/// What a scan of a [`Table`] brings.
pub enum Piece<'a> {
    /// Records.
    Rows(Rows<'a>),
    /// Damage.
    Finding(Spelt),
}

impl Rows<'_> {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.1.rows()
    }

    /// The cells of a column, or `None` if all are null.
    pub fn column(&self, index: usize) -> Option<impl Iterator<Item = Option<Cell<'_>>>> {
        let cells = self.0.cells(self.1, index);
        (!cells.are_all_null()).then(|| cells.indexes().iter().map(move |&at| cells.entry(at)))
    }
}

impl Table {
    /// The named columns, or all.
    pub fn new(names: Option<&[String]>) -> Result<Self, String> {
        let Some(names) = names else {
            return Ok(Self { columns: COLUMNS.iter().collect(), are_named: false });
        };
        let mut columns = Vec::<&Column>::new();
        for name in names.iter().flat_map(|names| names.split(',')) {
            let column = Column::named(name)?;
            if columns.iter().all(|earlier| earlier.name != column.name) {
                columns.push(column);
            }
        }
        if columns.is_empty() {
            return Err("name at least one column".into());
        }
        Ok(Self { columns, are_named: true })
    }

    /// Each column's name and kind.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, Kind)> {
        self.columns.iter().map(|column| (column.name, column.kind))
    }

    /// Scans until `each` returns false. Returns the remarks.
    pub fn scan(
        &self,
        scanner: &Scanner,
        stop: &Arc<AtomicBool>,
        mut each: impl FnMut(Piece<'_>) -> bool,
    ) -> Vec<String> {
        let named = if self.are_named { &self.columns[..] } else { &[] };
        let job = columnar::Gather::new(&self.columns);
        run(scanner, scanner.settings(named, BufrMode::Header), &job, stop, |event| match event {
            Event::Batch(batch) => each(Piece::Rows(Rows(&job, &batch))),
            Event::Finding(finding) => each(Piece::Finding(spell(finding))),
            _ => true,
        })
    }
}

/// The cubes of the scanner's inputs, or those of its one input if that is saved references.
pub fn open(
    scanner: &Scanner,
    squeezes: bool,
    stop: &Arc<AtomicBool>,
) -> Result<(Tree, Said), String> {
    let settings = scanner.settings(&[], BufrMode::Header);
    if let [only] = &scanner.inputs[..]
        && let Some(format) = Format::of(only.as_os_str())
    {
        if !settings.selection.selects_all() || !squeezes {
            return Err("saved references open as they were written: select with .sel(), or write them again".into());
        }
        let tree = saved::load(only.as_os_str(), format)?;
        let lost =
            tree.attributes.get(crate::references::FINDINGS).and_then(|lines| lines.as_str());
        let remarks = lost.map(|lines| format!("when these references were written:\n{lines}"));
        return Ok((tree, Said { remarks: remarks.into_iter().collect(), ..Said::default() }));
    }
    let (mut inventory, mut findings) = (Inventory::new(Reader::Engine), Vec::new());
    let remarks = run(scanner, settings, &Gather(Reader::Engine), stop, |event| {
        if let Event::Finding(finding) = &event {
            findings.push(spell(finding.clone()));
        }
        inventory.take(event);
        true
    });
    let built = inventory.finish(squeezes);
    findings.extend(built.findings.into_iter().map(spell));
    Ok((built.tree, Said { findings, remarks }))
}
