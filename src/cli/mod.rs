//! The command line: one file a command. Help, completions and the man page all come from here.

mod check;
mod columns;
mod diff;
mod extract;
mod failure;
mod inputs;
mod learn;
mod level;
mod listing;
mod manual;
mod progress;
mod reading;
mod references;
mod scan;
mod selecting;
mod summary;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::Failure;

/// Fast inventory and data QA for GRIB1, GRIB2 and BUFR archives
#[derive(Parser)]
#[command(
    name = "gribnote",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  gribnote summary /data/archive          What is in there?
  gribnote scan gfs.grib2 --level 500hPa  List the fields on one level
  gribnote check /data/incoming           Say nothing, unless something is wrong

Exit status: 0 all is well; 1 damage, an unreadable input or a QA error; 2 it could not run."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Deferred, so that a start builds the flags of one command and not of all.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Write one record for each GRIB field and BUFR message
    Scan(scan::Args),
    /// Say what an archive holds: parameters by levels by times
    Summary(summary::Args),
    /// Copy the selected fields out as valid messages
    Extract(extract::Args),
    /// Compare two files or archives, field by field
    Diff(diff::Args),
    /// Check files for damage, impossible headers and missing fields
    Check(check::Args),
    /// Write what a good delivery holds, for `check --expect`
    Learn(learn::Args),
    /// Save an archive's cubes as kerchunk references, for xarray
    References(references::Args),
    /// Translate a level into every notation
    Level(level::Args),
    /// List the columns of a record
    Columns(columns::Args),
    /// Print a shell's completions
    Completions(manual::Completions),
    /// Print the man page
    Man(manual::Man),
}

/// How a run that finished went.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Sound,
    Faulty,
}

type Outcome = Result<Verdict, Failure>;

/// Prints a line to standard error. If that fails, there is nowhere left to say so.
fn say(line: impl std::fmt::Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Runs the command that the arguments name, and maps how it went to an exit status.
pub fn main() -> ExitCode {
    crate::output::destination::tidy_up_on_signals();
    let outcome = match Cli::try_parse().unwrap_or_else(|error| selecting::refuse(&error)).command {
        Command::Scan(args) => args.run(),
        Command::Summary(args) => args.run(),
        Command::Extract(args) => args.run(),
        Command::Diff(args) => args.run(),
        Command::Check(args) => args.run(),
        Command::Learn(args) => args.run(),
        Command::References(args) => args.run(),
        Command::Level(args) => args.run(),
        Command::Columns(args) => args.run(),
        Command::Completions(args) => args.run(),
        Command::Man(args) => args.run(),
    };
    match outcome {
        Ok(Verdict::Sound) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Ok(Verdict::Faulty) => ExitCode::from(1),
        Err(Failure::Because(reason)) => {
            let lines: Vec<_> =
                reason.lines().map(|line| crate::base::text::Printable(line).to_string()).collect();
            say(format_args!("gribnote: {}", lines.join("\n")));
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_command_is_consistent_and_shows_examples() {
        let mut cli = super::Cli::command().disable_help_subcommand(true);
        cli.build();
        for command in cli.get_subcommands() {
            let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(examples.contains(&format!("gribnote {}", command.get_name())), "{command}");
        }
        cli.debug_assert();
    }
}
