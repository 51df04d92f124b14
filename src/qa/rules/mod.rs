//! The rules, a file for each thing that is judged. `worker` applies those that need one record.

pub mod cycle;
pub mod file;
mod index;
mod record;
mod report;
mod values;
pub mod worker;
