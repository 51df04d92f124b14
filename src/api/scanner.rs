//! A scan with a selection and options.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::options::{Area, BufrDepth, Condition, OptionError};
use super::record::{Own, Record};
use crate::pipeline::{self, Settings};
use crate::record::job::Event;
use crate::record::{BufrMode, Column};
use crate::select::{self, Selection};
use crate::source::Request;
use crate::tables::given::GivenTables;
use crate::{Finding, LevelFilter, bufr};

const MOST_THREADS: usize = 1024;

/// Which records to read, and how deeply. Each method does what the flag of its name does.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let mut warmest = Vec::new();
/// gribnote::Scanner::new(["testdata/gfs.t06z.f006.grib2"])
///     .condition("abbrev=TMP".parse()?)
///     .level("500hPa".parse()?)
///     .values(true)
///     .run(|result| {
///         warmest.extend(result.unwrap().get("max").map(str::to_owned));
///         ControlFlow::Continue(())
///     });
/// assert_eq!(warmest.len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Scanner {
    pub(super) inputs: Vec<PathBuf>,
    conditions: Vec<Condition>,
    levels: Vec<LevelFilter>,
    /// In place of those, for a caller that has the words of `--level`.
    pub(super) level_texts: Vec<String>,
    area: Option<Area>,
    bufr: Option<BufrDepth>,
    /// All but the selection, which counts what it sees and so is made for each run.
    settings: Settings,
    table_folders: Vec<PathBuf>,
    grib_folders: Vec<PathBuf>,
}

impl Scanner {
    /// Reads these files, folders or URLs, in this order.
    pub fn new(inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let inputs = inputs.into_iter().map(|input| input.as_ref().to_owned()).collect();
        let (conditions, levels, level_texts, area, bufr, settings, table_folders, grib_folders) =
            Default::default();
        Self {
            inputs,
            conditions,
            levels,
            level_texts,
            area,
            bufr,
            settings,
            table_folders,
            grib_folders,
        }
    }

    /// Keeps the records that meet this condition, and every other one given.
    pub fn condition(mut self, condition: Condition) -> Self {
        self.conditions.push(condition);
        self
    }

    /// Keeps the records on this level, or on any other one given.
    pub fn level(mut self, level: LevelFilter) -> Self {
        self.levels.push(level);
        self
    }

    /// Keeps the records that overlap this area.
    pub fn area(self, area: Area) -> Self {
        Self { area: Some(area), ..self }
    }

    /// Unpacks each field, which fills the columns `min` to `digest` and finds damage in the
    /// data. A condition on one of those columns does so too.
    pub fn values(mut self, values: bool) -> Self {
        self.settings.values = values;
        self
    }

    /// How deeply to read BUFR. Without this, as deeply as the selection needs.
    pub fn bufr(self, depth: BufrDepth) -> Self {
        Self { bufr: Some(depth), ..self }
    }

    /// Adds BUFR tables from a folder, in ecCodes' layout or as the WMO's CSV files.
    pub fn bufr_tables(mut self, folder: impl AsRef<Path>) -> Result<Self, OptionError> {
        self.table_folders.push(folder.as_ref().to_owned());
        let tables = bufr::Tables::with_directories(&self.table_folders);
        self.settings.tables = tables.map_err(OptionError)?;
        Ok(self)
    }

    /// Adds a centre's GRIB parameters from a folder, in ecCodes' layout or as wgrib2's gribtable.
    pub fn grib_tables(mut self, folder: impl AsRef<Path>) -> Result<Self, OptionError> {
        self.grib_folders.push(folder.as_ref().to_owned());
        self.settings.grib_tables = GivenTables::load(&self.grib_folders).map_err(OptionError)?;
        Ok(self)
    }

    /// How many threads read. Without this, or with 0, the cores decide.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = (threads > 0).then_some(threads.min(MOST_THREADS));
        self
    }

    /// Calls `each` with every record and finding, in order, until it breaks. See [`crate::scan`].
    ///
    /// Returns the remarks that the command line would print, such as which condition left
    /// nothing selected.
    pub fn run(
        &self,
        mut each: impl FnMut(Result<Record, Finding>) -> ControlFlow<()>,
    ) -> Vec<String> {
        let (settings, mut input) = (self.settings(&[], BufrMode::Header), None);
        let mut deliver = |result| each(result).continue_value().ok_or(());
        let outcome = pipeline::run(self.request().inputs(), &settings, &Own, |parcel| {
            parcel.events.into_iter().try_for_each(|event| match event {
                Event::Batch(records) => records.into_iter().try_for_each(|mut record| {
                    record.input.clone_from(&input);
                    deliver(Ok(record))
                }),
                Event::Finding(finding) => deliver(Err(finding)),
                Event::Start(started) => {
                    input = Some(started);
                    Ok(())
                }
                _ => Ok(()),
            })
        });
        outcome.map_or_else(|()| settings.selection.take_remarks(), |()| remarks(&settings))
    }

    pub(super) fn request(&self) -> Request {
        Request { names: self.inputs.iter().map(Into::into).collect(), ..Request::default() }
    }

    /// For one run, which writes these named columns and would itself read BUFR as `wanted`.
    pub(super) fn settings(&self, columns: &[&'static Column], wanted: BufrMode) -> Settings {
        let conditions = self.conditions.iter().map(|condition| condition.0.as_str());
        let levels = self.level_texts.iter().map(String::as_str);
        let area = self.area.map(|area| area.0.to_string());
        let selection = Selection::parse(conditions, levels, area.as_deref());
        let selection = selection.expect("each was parsed before").with_levels(self.levels.clone());
        let mut settings = Settings { selection, ..self.settings.clone() };
        settings.selection.mind(columns);
        settings.values |= select::needs_values(columns) || settings.selection.needs_values();
        settings
            .deepen(self.bufr.map(BufrDepth::mode), wanted.max(select::bufr_mode_to_show(columns)));
        settings
    }

    /// Differs whenever the same file would give other records.
    #[cfg(feature = "binding")]
    pub(super) fn fingerprint(&self) -> String {
        let folders = Self::new(self.table_folders.iter().chain(&self.grib_folders))
            .request()
            .inputs()
            .flatten();
        let tables: Vec<_> = folders.map(|file| (file.name, file.version)).collect();
        format!(
            "{:?} {:?} {:?} {:?} {tables:?}",
            self.conditions, self.level_texts, self.area, self.bufr
        )
    }
}

/// What there is to say about the selection of a run that has ended.
pub(super) fn remarks(settings: &Settings) -> Vec<String> {
    let mut remarks = settings.selection.take_remarks();
    remarks.extend(settings.grib_tables.remark());
    remarks.extend(settings.selection.explain_empty());
    remarks
}
