//! Data QA. Workers judge each record, the consumer judges each file, and what is left of a file
//! is a small set of facts. Cycles are judged from those facts alone, so a run that takes them
//! from its state file finds the same as one that reads everything.
//!
//! | module | job |
//! |---|---|
//! | `state` | The facts, their sum, and the database that keeps them. |
//! | `expect` | The expectation file: its meaning, reading and writing. |
//! | `physics` | What is known of a kind of field before any was seen. |
//! | `delivery` | The facts sorted by feed and cycle. |
//! | `rules` | One file for each thing that is judged. |
//! | `intake` | From inputs to facts, reading only what changed. |
//! | `learn` | From the facts of good deliveries to an expectation. |
//! | `report` | Lines, metrics and the page. |
//! | `audit` | One run of `check`, which drives all these. |

pub mod audit;
mod delivery;
pub mod expect;
pub mod intake;
pub mod learn;
mod physics;
pub mod report;
mod rules;
pub mod state;

pub use audit::Options;
pub use report::Graded;
