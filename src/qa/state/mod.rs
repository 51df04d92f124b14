//! What is known of the files without reading them: each one's facts, their sum, and the
//! database that keeps them from run to run.
//!
//! An archive has few distinct things and very many repetitions. So a file's facts name its
//! fields by one number, that of a layout which like files share, and what is known of each
//! field's values stays on disk until a cycle has to be judged anew.

pub mod archive;
pub mod catalogue;
mod database;
pub mod facts;
pub mod kind;
mod migration;
pub mod sample;
pub mod scope;

pub use database::{FACTS_VERSION, Known, State};
