//! What every command that reads messages shares: its flags, and the run around the pipeline.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use super::progress::Progress;
use super::{Failure, Outcome, Verdict, inputs, say, selecting};
use crate::base::text;
use crate::bufr;
use crate::finding::rule::Rule;
use crate::output::destination::{Destination, Replaced};
use crate::pipeline::{self, Settings};
use crate::record::job::{Event, Job};
use crate::record::{BufrMode, Column};
use crate::select;
use crate::source::{Input, Listed, Request};
use crate::tables::given::GivenTables;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    pub inputs: inputs::Args,

    #[command(flatten)]
    selecting: selecting::Args,

    /// Unpack each GRIB field, for its statistics and to find damage in its data
    #[arg(long, help_heading = "Reading")]
    pub values: bool,

    /// How deeply to read BUFR [default: as deeply as the command and its flags need]
    #[arg(long, value_name = "DEPTH", help_heading = "Reading")]
    pub bufr: Option<BufrMode>,

    /// Add BUFR tables from a folder, in ecCodes' layout or as the WMO's CSV files
    #[arg(long, value_name = "DIR", help_heading = "Reading")]
    bufr_tables: Vec<PathBuf>,

    /// Add a centre's GRIB parameters from a folder, in ecCodes' layout or as wgrib2's gribtable
    #[arg(long, value_name = "DIR", help_heading = "Reading")]
    grib_tables: Vec<PathBuf>,

    /// Worker threads [default: the cores, up to 16]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Reading")]
    threads: Option<u16>,

    /// At the end, print files, records, bytes, time and rates to standard error
    #[arg(long, help_heading = "Reading")]
    stats: bool,
}

/// A command's inputs and settings, ready to run.
pub struct Session {
    pub settings: Settings,
    pub progress: Progress,
    /// Rules whose findings are dropped, since the user did not ask for the work that raises them.
    pub overlooked: &'static [Rule],
    wants_stats: bool,
    allows_indexes: bool,
    started: Instant,
    /// The file that the output will replace, which must not turn out to be an input.
    replaced: Option<Replaced>,
    pub files: u64,
    records: u64,
    bytes: u64,
}

impl Args {
    /// Differs whenever these flags would make a file give other records.
    pub fn fingerprint(&self) -> String {
        let folders = Request {
            names: self.bufr_tables.iter().chain(&self.grib_tables).map(Into::into).collect(),
            ..Request::default()
        };
        let tables: Vec<_> =
            folders.inputs().flatten().map(|file| (file.name, file.version)).collect();
        format!("{} {:?} {tables:?}", self.selecting.fingerprint(), self.bufr)
    }

    /// `wanted` is how deeply the command itself would read BUFR.
    pub fn prepare(
        self,
        wanted: BufrMode,
        out: &Destination,
    ) -> Result<(Request, Session), Failure> {
        let started = Instant::now();
        let selection = self.selecting.selection();
        let tables = bufr::Tables::with_directories(&self.bufr_tables)?;
        let grib_tables = GivenTables::load(&self.grib_tables)?;
        selecting::remark(grib_tables.remark());
        let (requests, allows_indexes) = (self.inputs.requests.into(), !self.inputs.no_index);
        let (request, progress) = self.inputs.request()?;
        let threads = self.threads.map(usize::from);
        let values = self.values || selection.needs_values();
        let mut settings = Settings {
            threads,
            requests,
            selection,
            tables,
            grib_tables,
            values,
            ..Settings::default()
        };
        settings.deepen(self.bufr, wanted);
        let asks_for_reports = wanted.max(settings.selection.bufr_mode()) == BufrMode::Reports;
        selecting::remark((asks_for_reports && settings.bufr != BufrMode::Reports).then(|| {
            "a report's columns, such as station and lat, are null without --bufr reports; a \
             message has stations and lat_min"
                .to_owned()
        }));
        let (wants_stats, replaced) = (self.stats, out.replaced());
        Ok((
            request,
            Session {
                settings,
                progress,
                overlooked: &[],
                wants_stats,
                allows_indexes,
                started,
                replaced,
                files: 0,
                records: 0,
                bytes: 0,
            },
        ))
    }
}

impl Session {
    /// Names the columns that the command will write, so that they are filled and minded.
    pub fn show(&mut self, columns: &[&'static Column]) {
        self.settings.values |= select::needs_values(columns);
        self.settings.selection.mind(columns);
    }

    /// Runs a job, and gives `consume` every event.
    pub fn run<J: Job>(
        &mut self,
        inputs: impl Iterator<Item = Listed> + Send,
        job: &J,
        mut consume: impl FnMut(Event<J::Batch>, &Progress) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        selecting::remark(self.settings.selection.take_remarks());
        let mut current: Option<Arc<Input>> = None;
        let outcome = pipeline::run(inputs, &self.settings, job, |parcel| {
            for event in parcel.events {
                // A folder may hold last time's output, which is harmless unless it has messages.
                let is_data = match &event {
                    Event::Start(input) => current.insert(input.clone()).named,
                    Event::End { has_messages } => *has_messages,
                    Event::Finding(it) if self.overlooked.contains(&it.fault.rule) => continue,
                    _ => false,
                };
                if let (true, Some(replaced), Some(input)) = (is_data, &self.replaced, &current)
                    && replaced.is(input)
                {
                    return Err(
                        format!("the output would overwrite the input {}", input.name).into()
                    );
                }
                self.files += u64::from(matches!(event, Event::End { has_messages: true }));
                consume(event, &self.progress)?;
            }
            self.records += parcel.records;
            self.bytes += parcel.bytes;
            self.progress.update(self.files, self.records, self.bytes);
            Ok(())
        });
        self.progress.clear();
        selecting::remark(self.settings.selection.take_remarks());
        outcome
    }

    /// Runs a job for a command that prints findings as they come, and passes on all events.
    pub fn run_reporting<J: Job>(
        &mut self,
        request: Request,
        job: &J,
        mut consume: impl FnMut(Event<J::Batch>) -> Result<(), Failure>,
    ) -> Outcome {
        // Not in `run`, since a check must see every message.
        self.settings.uses_indexes = self.allows_indexes;
        let (mut verdict, mut has_unreadable) = (Verdict::Sound, false);
        self.run(request.inputs(), job, |event, progress| {
            if let Event::Finding(finding) = &event {
                progress.aside(|| say(finding));
                verdict = Verdict::Faulty;
                has_unreadable |= finding.fault.rule == Rule::Unreadable;
            }
            consume(event)
        })?;
        let is_fruitless = self.records == 0 && verdict == Verdict::Faulty;
        if is_fruitless
            && (has_unreadable || self.settings.selection.selects_all() || self.files == 0)
        {
            self.replaced.iter().for_each(Replaced::keep);
        }
        Ok(verdict)
    }

    pub fn records(&self) -> u64 {
        self.records
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Says why nothing was selected, and prints the statistics if they were asked for.
    pub fn close(&self) {
        selecting::remark(self.settings.selection.explain_empty());
        if self.wants_stats {
            let seconds = self.seconds();
            let rate = |total: u64| (total as f64 / seconds) as u64;
            say(format_args!(
                "{}, {}, {} in {seconds:.3} s: {} records/s, {}/s",
                text::count(self.files, "file"),
                text::count(self.records, "record"),
                text::size(self.bytes),
                text::thousands(rate(self.records)),
                text::size(rate(self.bytes)),
            ));
        }
    }
}
