//! The flags that say which inputs to read, and how to reach them.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Failure;
use super::progress::Progress;
use crate::base::text;
use crate::pipeline::DEFAULT_REQUESTS;
use crate::source::{self, Request, Shard};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Files, folders, URLs (s3://, gs://, az://, http://, https://), or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "files_from", value_hint = clap::ValueHint::AnyPath)]
    names: Vec<OsString>,

    /// Read more inputs from a file, one a line or parted by NULs; - is standard input
    #[arg(long, value_name = "FILE", help_heading = "Reading")]
    files_from: Option<PathBuf>,

    /// Read a stable share of the files: I/N with I from 1, or `slurm` for a job array's task
    #[arg(long, value_name = "I/N", help_heading = "Reading")]
    shard: Option<Shard>,

    /// For URLs, how many requests are in flight
    #[arg(long, value_name = "N", default_value_t = DEFAULT_REQUESTS, value_parser = clap::value_parser!(u16).range(1..=256), help_heading = "Reading")]
    pub requests: u16,

    /// For buckets, ask this cloud machine's metadata service for credentials
    #[arg(long, help_heading = "Reading")]
    instance_credentials: bool,
}

impl Args {
    /// The first input's name, for a finding that belongs to none in particular.
    pub fn first_name(&self) -> String {
        match self.names.first() {
            Some(url) if source::is_url(url) => source::naming::public_url(&url.to_string_lossy()),
            name => text::from_path(
                name.map(Path::new).or(self.files_from.as_deref()).unwrap_or(Path::new("-")),
            ),
        }
    }

    pub fn request(self) -> Result<(Request, Progress), Failure> {
        let list = self.files_from.map(|path| {
            let file: Box<dyn Read + Send> = match path.as_os_str() == "-" {
                true if self.names.iter().any(|input| input == "-") => {
                    return Err(Failure::Because(
                        "standard input cannot be both an input and the list".into(),
                    ));
                }
                true => Box::new(io::stdin()),
                false => {
                    Box::new(File::open(&path).map_err(|error| Failure::reading(&path, &error))?)
                }
            };
            Ok((text::from_path(&path), file))
        });
        let list = list.transpose()?;
        let progress = Progress::new(list.is_none().then_some(&self.names), self.shard);
        let request = Request {
            names: self.names,
            list,
            shard: self.shard,
            #[cfg(feature = "remote")]
            stores: source::remote::Stores::new(self.requests.into(), self.instance_credentials),
        };
        Ok((request, progress))
    }
}
