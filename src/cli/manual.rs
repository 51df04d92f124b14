//! `gribnote completions` and `gribnote man`, both generated from the flags' definitions.

use std::io::Write;

use clap::CommandFactory;

use super::{Cli, Outcome, Verdict, failure};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote completions bash > ~/.local/share/bash-completion/completions/gribnote
  gribnote completions zsh > ~/.zfunc/_gribnote")]
pub struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self) -> Outcome {
        // The generator panics on a failed write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "gribnote", &mut script);
        failure::finish(failure::open(None)?, |out| out.write_all(&script))?;
        Ok(Verdict::Sound)
    }
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  gribnote man scan | man -l -
  gribnote man --into ~/.local/share/man/man1")]
pub struct Man {
    /// The command whose page to print [default: the page of gribnote itself]
    command: Option<String>,

    /// Write every page into this folder
    #[arg(long, value_name = "DIR", conflicts_with = "command")]
    into: Option<std::path::PathBuf>,
}

impl Man {
    pub fn run(self) -> Outcome {
        let mut cli = Cli::command().disable_help_subcommand(true);
        if let Some(folder) = self.into {
            let written = std::fs::create_dir_all(&folder)
                .and_then(|()| clap_mangen::generate_to(cli, &folder));
            written.map_err(|error| {
                failure::Failure::writing(&crate::base::text::from_path(&folder), &error)
            })?;
            return Ok(Verdict::Sound);
        }
        cli.build();
        let page = match self.command {
            Some(name) => cli
                .find_subcommand(&name)
                .cloned()
                .ok_or(format!("there is no command `{name}`"))?,
            None => cli,
        };
        failure::finish(failure::open(None)?, |out| clap_mangen::Man::new(page).render(out))?;
        Ok(Verdict::Sound)
    }
}
