//! What is known of the files without reading them: each one's facts, their sum, and the
//! database that keeps them from run to run.

pub mod archive;
mod database;
pub mod facts;

pub use database::{FACTS_VERSION, State};
