//! `gribnote diff`.

use super::{Outcome, reading};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote diff /data/archive /backup/archive")]
pub struct Args {
    #[command(flatten)]
    reading: reading::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        Err("this build cannot compare yet".to_owned().into())
    }
}
