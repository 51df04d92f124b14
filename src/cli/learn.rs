//! `gribnote learn`.

use std::io::Write;
use std::path::PathBuf;

use super::{Outcome, Verdict, failure, reading, say};
use crate::qa::expect::Expectation;
use crate::qa::rules::file::FileCheck;
use crate::qa::rules::worker::Inspect;
use crate::qa::state::archive::Archive;
use crate::record::BufrMode;
use crate::record::job::Event;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote learn /data/gfs/20260115 -o expect.toml
  gribnote learn good.grib2 -w abbrev=TMP,UGRD,VGRD

Give it whole deliveries. Several cycles teach it their spacing, and what differs by time of day.")]
pub struct Args {
    /// Write to a file, which appears only when it is whole
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: reading::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let out = failure::open(self.output.as_deref())?;
        let (request, mut session) = self.reading.prepare(BufrMode::Data, &out)?;
        let (mut archive, mut file) =
            (Archive::new(true, Default::default()), FileCheck::default());
        let mut name = String::new();
        let verdict = session.run_reporting(request, &Inspect { judges: false }, |event| {
            match event {
                Event::Start(input) => name.clone_from(&input.name),
                Event::Batch(records) => records.into_iter().for_each(|seen| file.add(seen)),
                Event::End { has_messages } => archive.add(
                    &name,
                    std::mem::take(&mut file).finish(has_messages, &[]),
                    i64::MAX,
                ),
                Event::Finding(_) => {}
            }
            Ok(())
        })?;
        if archive.cycles.is_empty() {
            say("there is nothing to learn from, so nothing was written");
            return Ok(Verdict::Faulty);
        }
        if verdict == Verdict::Faulty {
            say("the delivery is not wholly good, so what was learnt may lack fields");
        }
        failure::finish(out, |out| write!(out, "{}", Expectation::learn(&archive)))?;
        session.close();
        Ok(verdict)
    }
}
