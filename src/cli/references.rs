//! `gribnote references`.

use std::path::PathBuf;

use super::failure::{self, Failure};
use super::{Outcome, Verdict, reading, say};
use crate::base::text;
use crate::finding::rule::Rule;
use crate::record::BufrMode;
use crate::references::saved::{self, Format};
use crate::references::{Gather, Inventory, Reader};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Codec {
    /// kerchunk's, which needs ecCodes; fields that it would read wrongly are left out
    Grib,
    /// That of gribnote's wheel, which serves every field that gribnote unpacks
    Gribnote,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote references era5.grib -o refs.json
  gribnote references /data/gfs -l isobaric --codec gribnote -o refs.parquet

Open them with xarray.open_datatree(\"refs.json\", engine=\"gribnote\"), or one cube with
xarray.open_dataset(\"refs.json\", engine=\"kerchunk\"). Fields that are left out give exit status 1.")]
pub struct Args {
    /// Where to save them: a .json file, or for a large archive a .parquet folder; - is standard output
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,

    /// The codec that the references name
    #[arg(long, default_value = "grib")]
    codec: Codec,

    /// Keep a time, step, member or level of which there is only one as a dimension
    #[arg(long)]
    no_squeeze: bool,

    #[command(flatten)]
    reading: reading::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let (path, name) = (self.output.as_path(), text::from_path(&self.output));
        let format = Format::of(path.as_os_str()).or((name == "-").then_some(Format::Json));
        let format = format.ok_or(format!("{name} should end in .json or .parquet"))?;
        let failed = |error| Failure::writing(&name, &error);
        if format == Format::Parquet {
            saved::parquet::check_replaceable(path).map_err(failed)?;
        }
        let out = failure::open(Some(path).filter(|_| format == Format::Json))?;
        let reader = match self.codec {
            Codec::Grib => Reader::StockCodec,
            Codec::Gribnote => Reader::OwnCodec,
        };
        let (request, mut session) = self.reading.prepare(BufrMode::Header, &out)?;
        let mut inventory = Inventory::new(reader);
        let mut verdict = session.run_reporting(request, &Gather(reader), |event| {
            inventory.take(event);
            Ok(())
        })?;
        let built = inventory.finish(!self.no_squeeze);
        built.findings.iter().for_each(say);
        if built.findings.iter().any(|finding| finding.fault.rule == Rule::NotServed) {
            verdict = Verdict::Faulty;
        }
        if built.tree.cubes.is_empty() {
            session.close();
            let name = text::Printable(&name);
            say(format_args!("there is no field to refer to, so {name} was not written"));
            return Ok(Verdict::Faulty);
        }
        match format {
            Format::Json => failure::finish(out, |out| saved::json::write(&built.tree, out))?,
            Format::Parquet => saved::parquet::write(&built.tree, path).map_err(failed)?,
        }
        session.close();
        Ok(verdict)
    }
}
