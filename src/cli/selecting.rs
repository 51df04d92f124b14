//! The flags that choose records, and the remarks on what was typed.

use super::say;
use crate::base::text::Printable;
use crate::level::LevelFilter;
use crate::select::{Condition, Selection};

#[derive(clap::Args)]
#[group(id = "selection")]
pub struct Args {
    /// Keep records that meet a condition: abbrev=TMP,UGRD or 'step_end<=6h' or 'name~[Ww]ind'
    ///
    /// The operators are = != < <= > >= and, for a regular expression, ~ and !~. Repeat it to
    /// require several. `gribnote columns` lists the columns.
    #[arg(long = "where", short = 'w', value_name = "CONDITION", help_heading = "Selection")]
    conditions: Vec<Condition>,

    /// Keep records on a level, in any notation: 500hPa, 2m_ag, isobaric, 100..850hPa
    ///
    /// Repeat it to allow several.
    #[arg(
        long = "level",
        short = 'l',
        value_name = "LEVEL",
        allow_hyphen_values = true,
        help_heading = "Selection"
    )]
    levels: Vec<LevelFilter>,
}

impl Args {
    pub fn selection(&self) -> Selection {
        Selection::new(self.conditions.clone(), self.levels.clone())
    }

    /// Differs whenever these flags would select other records. State files hold it.
    pub fn fingerprint(&self) -> String {
        let conditions: Vec<_> = self.conditions.iter().map(|condition| &condition.text).collect();
        format!("{conditions:?} {:?}", self.levels)
    }
}

/// Prints remarks, which change no exit status.
pub fn remark(remarks: impl IntoIterator<Item = String>) {
    remarks.into_iter().for_each(|remark| say(format_args!("gribnote: {}", Printable(&remark))));
}

/// Ends the program over arguments that could not be read, or that asked for help.
pub fn refuse(error: &clap::Error) -> ! {
    error.exit()
}
