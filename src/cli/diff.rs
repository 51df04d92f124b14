//! `gribnote diff`.

use std::path::PathBuf;

use super::listing::Style;
use super::{Outcome, Verdict, failure, reading, selecting};
use crate::base::text;
use crate::diff::{self, Comparison, Describe, Inventory};
use crate::output::table::Screen;
use crate::record::BufrMode;
use crate::record::job::Event;
use crate::source::Request;

#[derive(clap::Args)]
#[command(
    override_usage = "gribnote diff [OPTIONS] <A> <B>",
    after_help = "\
Examples:
  gribnote diff /data/archive /backup/archive          Is the copy complete?
  gribnote diff era5.grib era5.grib2 --values          Did the conversion keep the data?
  gribnote diff oper test --ignore expver -w step=24

Exit status: 0 the same; 1 they differ; 2 it could not run, or an input is damaged or unreadable."
)]
pub struct Args {
    /// Let these header columns differ: expver,process or packing,bits or grid
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', value_parser = diff::compared)]
    ignore: Vec<&'static str>,

    /// The output's format [default: by the ending of -o, else table]
    #[arg(long, short)]
    format: Option<Style>,

    /// Write to a file, which appears only when it is whole
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: reading::Args,
}

fn require_two(request: &Request) -> Result<(), String> {
    if request.names.len() != 2 || request.list.is_some() || request.shard.is_some() {
        return Err(
            "diff takes two inputs, each a file, a folder, a URL or a quoted pattern, and \
                    neither --files-from nor --shard"
                .into(),
        );
    }
    if request.names.iter().all(|name| name == "-") {
        return Err("standard input can be only one of the two".into());
    }
    Ok(())
}

impl Args {
    pub fn run(self) -> Outcome {
        let style = Style::chosen(self.format, self.output.as_deref());
        let out = failure::open(self.output.as_deref())?;
        let (request, mut session) = self.reading.prepare(BufrMode::Header, &out)?;
        require_two(&request)?;
        let (job, mut inventory, mut is_sound) = (Describe::default(), Inventory::default(), true);
        for (side, request) in request.each().into_iter().enumerate() {
            let verdict = session.run_reporting(request, &job, |event| {
                if let Event::Batch(rows) = event {
                    inventory.add(side, &rows);
                }
                Ok(())
            })?;
            is_sound &= verdict == Verdict::Sound;
        }
        let comparison = Comparison::new(inventory, self.ignore);
        let written = failure::finish(out, |out| match style {
            Style::Jsonl => comparison.write_json(out),
            Style::Table => comparison.write_table(Screen::of(out), out),
        });
        // The status is the answer, so it stands also if the reader of a pipe has gone.
        written.or_else(|error| {
            if matches!(error, failure::Failure::ClosedPipe) { Ok(()) } else { Err(error) }
        })?;
        selecting::remark((comparison.alike > 0).then(|| {
            format!(
                "the data of {} is packed in different ways, so it was compared only by its \
                 statistics, which do not show values that changed places, and spectral data not at all",
                text::count(comparison.alike, "field")
            )
        }));
        selecting::remark(
            (session.files == 0 && is_sound).then(|| "neither side holds a message".to_owned()),
        );
        session.close();
        match is_sound {
            true if comparison.counts() == [0; 3] => Ok(Verdict::Sound),
            true => Ok(Verdict::Faulty),
            false => Err("not everything could be read, so the comparison is incomplete"
                .to_owned()
                .into()),
        }
    }
}
