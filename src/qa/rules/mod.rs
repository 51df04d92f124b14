//! The rules, a file for each thing that is judged.
//!
//! `worker` applies those that need one record (`record`, `values`, `report`), and `file` those
//! that need a whole file (`index`, `seal`). The others work on facts alone: `feed` and `age` on a feed's
//! run of cycles, `cycle` on the fields of one, `observations` on its BUFR reports, `history` and
//! `norm` on its values, and `copies` and `siblings` on files side by side. `noted`, `suspect`
//! and `wording` make findings of what they see.

pub mod age;
pub mod copies;
pub mod cycle;
pub mod feed;
pub mod file;
pub mod history;
pub mod index;
pub mod norm;
pub mod noted;
pub mod observations;
mod record;
mod report;
pub mod seal;
pub mod siblings;
pub mod suspect;
mod values;
pub mod wording;
pub mod worker;
