//! `gribnote extract`.

use std::path::{Path, PathBuf};

use super::failure::{self, Failure};
use super::reading::{self, Session};
use super::{Outcome, selecting};
use crate::extract::{self, Extract, Outputs, Sink, Sort, Sorter, Template};
use crate::output::destination::Destination;
use crate::record::BufrMode;
use crate::record::job::Event;
use crate::select;
use crate::source::Request;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote extract gfs.grib2 -w abbrev=UGRD,VGRD -l 10m_ag -o wind.grib2
  gribnote extract era5.grib -o '[dataDate]/[shortName]_[level].grib'
  gribnote extract first.grib2 resent.grib2 --unique -o merged.grib2
  gribnote extract obs.bufr --bufr reports -w stations=10384 -o berlin.bufr
  gribnote extract damaged.grib -o whole-messages.grib")]
pub struct Args {
    /// The file to write, which appears only when it is whole; - is standard output
    ///
    /// With {column} or grib_copy's [key] in it, each field goes to the file that its values name,
    /// and folders are made as needed.
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,

    /// Write only the first of fields that are the same in all but their values
    #[arg(long)]
    unique: bool,

    #[command(flatten)]
    reading: reading::Args,
}

fn failed((name, error): (String, std::io::Error)) -> Failure {
    Failure::writing(&name, &error)
}

fn remark_on_ending(output: &Path) {
    let others =
        "nc nc4 netcdf zarr h5 tif tiff csv tsv json jsonl parquet xlsx txt gz bz2 xz zst zip tar";
    let ending = output.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    selecting::remark(others.split(' ').any(|other| other == ending).then(|| {
        format!("extract does not write .{ending} files; the output is plain GRIB or BUFR messages")
    }));
}

impl Args {
    pub fn run(self) -> Outcome {
        let template = Template::parse(&self.output)?;
        let columns = template.columns();
        let is_split = !columns.is_empty();
        remark_on_ending(&self.output);
        let mut out = failure::open_for_messages((!is_split).then(|| template.start()).as_deref())?;
        if out.is_terminal() && !is_split {
            return Err("messages are not for a terminal; give -o FILE".to_owned().into());
        }
        let (request, mut session) =
            self.reading.prepare(select::bufr_mode_to_show(&columns), &out)?;
        session.show(&columns);
        let job = Sort { template: is_split.then_some(&template), is_unique: self.unique };
        let verdict = match is_split || self.unique {
            true => sort(&mut session, request, &job, &mut out)?,
            false => copy(&mut session, request, &mut out)?,
        };
        let is_empty = session.records() == 0 && !out.keeps_earlier();
        selecting::remark(is_empty.then(|| match is_split {
            true => "nothing was selected, so no file was written".to_owned(),
            false => format!("nothing was selected, so {} is empty", out.name),
        }));
        failure::finish(out, |_| Ok(()))?;
        session.close();
        Ok(verdict)
    }
}

fn copy(session: &mut Session, request: Request, out: &mut Destination) -> Outcome {
    let (mut waiting_tables, mut unasked) = (Vec::new(), 0);
    let verdict = session.run_reporting(request, &Extract, |event| {
        match event {
            Event::Batch(pieces) => {
                unasked += pieces.unasked;
                let written = pieces.write(&mut waiting_tables, out);
                written.map_err(|error| Failure::writing(&out.name, &error))?;
            }
            Event::Start(_) => waiting_tables.clear(),
            Event::Finding(_) | Event::End { .. } => {}
        }
        Ok(())
    })?;
    selecting::remark(extract::remark_on_unasked(unasked));
    Ok(verdict)
}

fn sort(session: &mut Session, request: Request, job: &Sort<'_>, out: &mut Destination) -> Outcome {
    let mut outputs = job.template.map(|template| Outputs::within(template.folder()));
    let (mut sorter, mut current, mut has_shared) = (Sorter::default(), None, false);
    let verdict = session.run_reporting(request, job, |event| {
        match (event, &mut outputs) {
            (Event::Batch(pieces), outputs) => {
                has_shared |= pieces.has_shared_messages;
                let sink = outputs.as_mut().map_or(Sink::One(out), Sink::Many);
                sorter.write(&pieces, sink).map_err(failed)?;
            }
            (Event::Start(input), _) => {
                sorter.start_input();
                current = Some(input);
            }
            (Event::End { .. }, Some(outputs)) => current.iter().for_each(|it| outputs.spare(it)),
            (Event::Finding(_) | Event::End { .. }, _) => {}
        }
        Ok(())
    })?;
    outputs.map_or(Ok(()), Outputs::finish).map_err(failed)?;
    selecting::remark(sorter.remark());
    selecting::remark((has_shared && session.settings.bufr > BufrMode::Header).then(|| {
        "BUFR messages were copied whole, each with all its reports; --bufr reports takes them one \
         by one"
            .to_owned()
    }));
    Ok(verdict)
}
