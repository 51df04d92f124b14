//! Says what an archive holds, and what it lacks or holds twice.
//!
//! Memory grows with the groups. What is kept for each record has a bound, and the summary says so
//! if that is reached.

mod cycles;
mod gaps;
mod overview;
mod repeats;
mod report;
pub mod stations;
mod tally;
mod totals;
mod wording;

pub use totals::{Summarise, Summary};
