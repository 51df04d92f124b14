//! `gribnote summary`.

use std::path::PathBuf;

use super::listing::Style;
use super::reading::{self, Session};
use super::{Outcome, failure, scan};
use crate::finding::rule::Rule;
use crate::output::destination::Destination;
use crate::output::table::Screen;
use crate::record::job::Event;
use crate::record::{BufrMode, Column};
use crate::select;
use crate::source::Request;
use crate::summary::stations::{ByStation, Stations};
use crate::summary::{Summarise, Summary};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote summary /data/archive
  gribnote summary /data/archive --by reference_time
  gribnote summary /data/archive --by centre,shortName --format jsonl
  gribnote summary obs.bufr --by stations")]
pub struct Args {
    /// Group by these columns or keys instead of by parameter
    #[arg(long, short, value_name = "COLUMNS", value_delimiter = ',', value_parser = Column::named)]
    by: Vec<&'static Column>,

    /// The output's format [default: by the ending of -o, else table]
    #[arg(long, short)]
    format: Option<Style>,

    /// Write to a file, which appears only when it is whole
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: reading::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let style = Style::chosen(self.format, self.output.as_deref());
        let job = Summarise(scan::distinct(&self.by));
        let by_station = ByStation::of(&job.0);
        let wanted = match by_station {
            Some(_) => BufrMode::Reports,
            None => select::bufr_mode_to_show(&job.0),
        };
        let out = failure::open(self.output.as_deref())?;
        let is_depth_free = self.reading.bufr.is_none() && job.0.is_empty();
        let (request, mut session) = self.reading.prepare(wanted, &out)?;
        session.show(&job.0);
        // Satellites are in the data. Nobody asked for that, so a lack of tables is no fault.
        if is_depth_free && session.settings.bufr == BufrMode::Header {
            session.settings.bufr = BufrMode::Data;
            session.overlooked = &[Rule::UnknownDescriptor, Rule::BufrEndsEarly, Rule::BadBufr];
        }
        let verdict = match by_station {
            Some(job) => write_stations(&mut session, request, &job, style, out)?,
            None => write_groups(&mut session, request, &job, style, out)?,
        };
        session.close();
        Ok(verdict)
    }
}

fn write_groups(
    session: &mut Session,
    request: Request,
    job: &Summarise,
    style: Style,
    out: Destination,
) -> Outcome {
    let mut summary = Summary::default();
    let verdict = session.run_reporting(request, job, |event| {
        match event {
            Event::Start(_) => summary.start_input(),
            Event::Batch(part) => summary.merge(part),
            Event::Finding(_) | Event::End { .. } => {}
        }
        Ok(())
    })?;
    failure::finish(out, |out| match style {
        Style::Jsonl => summary.write_json(job, out),
        Style::Table => summary.write_text(job, Screen::of(out), out),
    })?;
    Ok(verdict)
}

fn write_stations(
    session: &mut Session,
    request: Request,
    job: &ByStation,
    style: Style,
    out: Destination,
) -> Outcome {
    let (mut stations, mut files, mut is_new_input) = (Stations::default(), 0, false);
    let verdict = session.run_reporting(request, job, |event| {
        match event {
            Event::Start(_) => is_new_input = true,
            Event::Batch(part) => {
                files += u64::from(std::mem::take(&mut is_new_input));
                stations.merge(part);
            }
            Event::Finding(_) | Event::End { .. } => {}
        }
        Ok(())
    })?;
    failure::finish(out, |out| match style {
        Style::Jsonl => stations.write_json(job, out),
        Style::Table => stations.write_text(job, files, Screen::of(out), out),
    })?;
    Ok(verdict)
}
