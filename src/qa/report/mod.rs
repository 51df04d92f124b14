//! Reports findings: as lines while the run goes on, and as metrics and a page at its end.

pub mod metrics;
pub mod page;
mod reporter;

pub use reporter::{Graded, Grades, Reporter};
