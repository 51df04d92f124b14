//! `gribnote extract`.

use std::path::PathBuf;

use super::failure::{self, Failure};
use super::{Outcome, reading, say};
use crate::extract::Extract;
use crate::record::BufrMode;
use crate::record::job::Event;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote extract gfs.grib2 -w abbrev=UGRD,VGRD -l 10m_ag -o wind.grib2
  gribnote extract obs.bufr -w stations=10384 -o berlin.bufr
  gribnote extract damaged.grib -o whole-messages.grib")]
pub struct Args {
    /// The file to write, which appears only when it is whole; - is standard output
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    reading: reading::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut out = failure::open_for_messages(Some(&self.output))?;
        if out.is_terminal() {
            return Err("messages are not for a terminal; give -o FILE".to_owned().into());
        }
        let (request, mut session) = self.reading.prepare(BufrMode::Header, &out)?;
        let mut waiting_tables = Vec::new();
        let verdict = session.run_reporting(request, &Extract, |event| {
            match event {
                Event::Batch(pieces) => {
                    pieces
                        .write(&mut waiting_tables, &mut out)
                        .map_err(|error| Failure::writing(&out.name, &error))?;
                }
                Event::Start(_) => waiting_tables.clear(),
                Event::Finding(_) | Event::End { .. } => {}
            }
            Ok(())
        })?;
        if session.records() == 0 {
            say(format_args!(
                "nothing was selected, so {} is empty",
                crate::base::text::Printable(&out.name)
            ));
        }
        failure::finish(out, |_| Ok(()))?;
        session.close();
        Ok(verdict)
    }
}
