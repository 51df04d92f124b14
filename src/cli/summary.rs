//! `gribnote summary`.

use std::path::PathBuf;

use super::listing::Style;
use super::{Outcome, failure, reading, scan};
use crate::output::Format;
use crate::record::Column;
use crate::record::job::Event;
use crate::select;
use crate::summary::{Summarise, Summary};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote summary /data/archive
  gribnote summary /data/archive --by reference_time
  gribnote summary /data/archive --by centre,abbrev --format jsonl")]
pub struct Args {
    /// Group by these columns instead of by parameter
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
        let is_json = match self.format {
            Some(style) => style == Style::Jsonl,
            None => self.output.as_deref().and_then(Format::of_path) == Some(Format::Jsonl),
        };
        let job = Summarise(scan::distinct(&self.by));
        let wanted = select::bufr_mode_to_show(&job.0);
        let out = failure::open(self.output.as_deref())?;
        let (request, mut session) = self.reading.prepare(wanted, &out)?;
        let mut summary = Summary::default();
        let verdict = session.run_reporting(request, &job, |event| {
            if let Event::Batch(part) = event {
                summary.merge(part);
            }
            Ok(())
        })?;
        failure::finish(out, |out| match is_json {
            true => summary.write_json(&job, out),
            false => {
                summary.write_text(&job, session.files, crate::output::table::Screen::of(out), out)
            }
        })?;
        session.close();
        Ok(verdict)
    }
}
