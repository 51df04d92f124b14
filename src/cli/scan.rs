//! `gribnote scan`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::failure::{self, Failure};
use super::reading::{self, Session};
use super::{Outcome, Verdict, listing, say};
use crate::base::text;
use crate::finding::rule::Rule;
use crate::output::columnar::Gather;
use crate::output::destination::Destination;
use crate::output::table::{Aligner, Screen};
use crate::output::{Format, Lines, parquet};
use crate::record::job::{Event, Job, Out};
use crate::record::{COLUMNS, Column, Record, Text};
use crate::select;
use crate::source::{Location, Request, Window, naming};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote scan gfs.grib2                                   A table, like grib_ls
  gribnote scan gfs.grib2 --format idx                      The lines of wgrib2 -s
  gribnote scan /data/archive -o inventory.parquet          Every column of every field
  gribnote scan /data -w abbrev=TMP -l 500hPa -c path,step_end
  gribnote scan temp.bufr --bufr levels -c stations,level,dballe")]
pub struct Args {
    /// The output's format [default: by the ending of -o, else table]
    #[arg(long, short)]
    format: Option<Format>,

    /// The columns to write, in order; `gribnote columns` lists them, and with --keys, ecCodes' keys
    #[arg(long, short, visible_short_alias = 'p', value_name = "NAMES", value_delimiter = ',', value_parser = Column::named)]
    columns: Vec<&'static Column>,

    /// Write to a file, which appears only when it is whole
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write an index beside each input: FILE.idx, or with --format index, FILE.index
    #[arg(long, conflicts_with_all = ["output", "columns", "selection"])]
    sidecar: bool,

    #[command(flatten)]
    reading: reading::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let implied = if self.sidecar {
            Some(Format::Idx)
        } else {
            self.output.as_deref().and_then(Format::of_path)
        };
        let format = self.format.or(implied).unwrap_or_else(|| {
            listing::remark_on_ending(self.output.as_deref(), "csv, tsv, jsonl or parquet");
            Format::Table
        });
        let is_index = matches!(format, Format::Idx | Format::Index);
        if is_index && !self.columns.is_empty() {
            return Err("an index has fixed columns; leave out --columns".to_owned().into());
        }
        if self.sidecar && !is_index {
            return Err("--sidecar writes --format idx or --format index".to_owned().into());
        }
        let mut columns = distinct(&self.columns);
        let wanted = select::bufr_mode_to_show(&columns);
        let mut out = failure::open(self.output.as_deref())?;
        if format == Format::Parquet && out.is_terminal() {
            return Err("Parquet is not for a terminal; give -o FILE".to_owned().into());
        }
        let (request, mut session) = self.reading.prepare(wanted, &out)?;
        session.show(&columns);
        if out.is_terminal() && !self.sidecar {
            session.progress.clear();
        }
        if columns.is_empty() && format != Format::Table {
            columns = COLUMNS.iter().collect();
        }
        let verdict = match Lines::new(format, &columns) {
            Some((lines, _)) if self.sidecar => write_sidecars(&mut session, request, lines)?,
            Some((lines, header)) => {
                out.write_all(header.as_bytes())
                    .map_err(|error| Failure::writing(&out.name, &error))?;
                write_lines(&mut session, request, &lines, &columns, &mut out)?
            }
            None => write_parquet(&mut session, request, columns, &mut out)?,
        };
        failure::finish(out, |_| Ok(()))?;
        session.close();
        Ok(verdict)
    }
}

/// Columns without repeats, which JSON and Parquet cannot hold.
pub fn distinct(columns: &[&'static Column]) -> Vec<&'static Column> {
    let is_first = |&(index, column): &(usize, &&Column)| {
        !columns[..index].iter().any(|other| other.name == column.name)
    };
    columns.iter().enumerate().filter(is_first).map(|(_, column)| *column).collect()
}

fn write_lines(
    session: &mut Session,
    request: Request,
    lines: &Lines,
    columns: &[&Column],
    out: &mut Destination,
) -> Outcome {
    let name = out.name.clone();
    let failed = |error| Failure::writing(&name, &error);
    let mut aligner = match lines {
        Lines::Overview => Some(Aligner::overview(session.settings.values, Screen::of(out))),
        Lines::Table(_) => Some(Aligner::of_columns(columns, Screen::of(out))),
        _ => None,
    };
    let verdict = session.run_reporting(request, lines, |event| match (event, &mut aligner) {
        (Event::Batch(rows), Some(aligner)) => aligner.push(&rows, out).map_err(failed),
        (Event::Batch(text), None) => out.write_all(text.as_bytes()).map_err(failed),
        _ => Ok(()),
    })?;
    aligner.map_or(Ok(()), |mut aligner| aligner.finish(out)).map_err(failed)?;
    Ok(verdict)
}

fn write_parquet(
    session: &mut Session,
    request: Request,
    columns: Vec<&'static Column>,
    out: &mut Destination,
) -> Outcome {
    let name = out.name.clone();
    let failed = |error| Failure::writing(&name, &error);
    let (gather, threads) = (Gather::new(&columns), session.settings.threads);
    let mut writer = parquet::Writer::new(&gather, &columns, threads, out).map_err(failed)?;
    let verdict = session.run_reporting(request, &gather, |event| match event {
        Event::Batch(rows) => writer.push(rows).map_err(failed),
        _ => Ok(()),
    })?;
    writer.finish().map_err(failed)?;
    Ok(verdict)
}

/// Index lines for plain files alone: offsets inside an archive's entries would mislead.
struct SidecarLines(Lines);

impl Job for SidecarLines {
    type Batch = Text;

    fn add(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Text>,
    ) -> io::Result<()> {
        record.place.origin.entry.map_or_else(|| self.0.add(record, window, out), |_| Ok(()))
    }
}

fn write_sidecars(session: &mut Session, request: Request, lines: Lines) -> Outcome {
    let is_idx = matches!(lines, Lines::Idx);
    let (mut target, mut name, mut out, mut has_refused) = (None, String::new(), None, false);
    let verdict = session.run_reporting(request, &SidecarLines(lines), |event| {
        match event {
            Event::Start(input) => {
                let Location::File(path) = &input.location else {
                    return Err(format!(
                        "--sidecar needs local files, and {} is not one",
                        input.name
                    )
                    .into());
                };
                let (dropped, ending) = if is_idx {
                    (0, ".idx")
                } else {
                    (naming::format_ending(&input.name), ".index")
                };
                (target, name) =
                    (Some(naming::with_ending(path, dropped, ending)), input.name.clone());
            }
            Event::Batch(text) => {
                if out.is_none() && target.is_some() {
                    out = Some(failure::open(target.as_deref())?);
                }
                if let Some(out) = &mut out {
                    out.write_all(text.as_bytes())
                        .map_err(|error| Failure::writing(&out.name, &error))?;
                }
            }
            // An index of a file that was read only in part would pass for whole.
            Event::Finding(finding) if finding.fault.rule == Rule::Unreadable => {
                (target, out) = (None, None)
            }
            Event::Finding(_) => {}
            Event::End { has_messages } => match out.take() {
                Some(out) => failure::finish(out, |_| Ok(()))?,
                None if has_messages && target.is_some() => {
                    say(format_args!(
                        "{}: no index was written: it is an archive, or has no whole message",
                        text::Printable(&name)
                    ));
                    has_refused = true;
                }
                None => {}
            },
        }
        Ok(())
    })?;
    Ok(if has_refused { Verdict::Faulty } else { verdict })
}
