//! The flags that say which inputs to read, and how to reach them.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::progress::Progress;
use super::{Failure, say};
use crate::base::text;
use crate::source::{self, Access, DEFAULT_REQUESTS, Request, Shard};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Files, folders, quoted patterns, URLs (https://, s3://, gs://, az://), or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "files_from", value_hint = clap::ValueHint::AnyPath)]
    names: Vec<OsString>,

    /// Read more inputs from a file, one a line or parted by NULs; - is standard input
    #[arg(long, value_name = "FILE", help_heading = "Reading")]
    files_from: Option<PathBuf>,

    /// Read a stable share of the files: I/N with I from 1, or slurm/N for a job array's task
    #[arg(long, value_name = "I/N", help_heading = "Reading")]
    shard: Option<Shard>,

    /// How many requests are in flight
    #[arg(long, value_name = "N", default_value_t = DEFAULT_REQUESTS, value_parser = clap::value_parser!(u16).range(1..=256), help_heading = "URLs")]
    pub requests: u16,

    /// At most this many requests a minute to one host; 0 is any number [default: 120 for NOMADS, else 0]
    #[arg(long, value_name = "N", help_heading = "URLs")]
    rate: Option<u32>,

    /// How long a failing request is tried again: 0, 10s, 5min [default: 1min]
    #[arg(long, value_name = "DURATION", value_parser = patience, help_heading = "URLs")]
    retry: Option<Duration>,

    /// Read every header, even where an .idx or .index beside a URL could tell which to skip
    #[arg(long, help_heading = "URLs")]
    pub no_index: bool,

    /// Ask buckets without credentials, even if the environment or a profile has some
    #[arg(
        long,
        alias = "no-sign-request",
        conflicts_with = "instance_credentials",
        help_heading = "URLs"
    )]
    anonymous: bool,

    /// For buckets, ask this cloud machine's metadata service for credentials
    #[arg(long, help_heading = "URLs")]
    instance_credentials: bool,
}

/// A bare number is refused, since other tools' `--retry 3` counts tries.
fn patience(text: &str) -> Result<Duration, String> {
    let seconds = u64::try_from(crate::select::duration(text)?);
    seconds.map(Duration::from_secs).map_err(|_| "it cannot be negative".into())
}

fn tell_outage(why: &str) {
    // From cron, an outage that passes is no news.
    if io::stderr().is_terminal() {
        say(text::Printable(why));
    }
}

fn tell_empty_list(name: &str) {
    let name = if name == "-" { "on standard input" } else { name };
    say(format_args!(
        "the --files-from list {} is empty: it names no input",
        text::Printable(name)
    ));
}

impl Args {
    /// The first input's name, for a finding that belongs to none in particular.
    pub fn first_name(&self) -> String {
        let list = self.files_from.as_deref().map(Path::as_os_str);
        source::naming::public_name(self.names.first().map(OsString::as_os_str).or(list))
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
        let usual = Access::default();
        let access = Access {
            requests: self.requests.into(),
            rate: self.rate,
            retry: self.retry.unwrap_or(usual.retry),
            may_ask_instance: self.instance_credentials,
            is_anonymous: self.anonymous,
            on_outage: tell_outage,
        };
        let request = Request {
            names: self.names,
            list,
            shard: self.shard,
            access,
            on_empty_list: Some(tell_empty_list),
            #[cfg(feature = "remote")]
            stores: Default::default(),
        };
        Ok((request, progress))
    }
}
