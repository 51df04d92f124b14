//! The job that writes what is compared of a record, as a row of cells between tabs.

use std::hash::Hash;
use std::io;

use xxhash_rust::xxh3::Xxh3Default;

use crate::base::text::{Printable, put, put_integer};
use crate::extract;
use crate::output::{Format, Lines};
use crate::record::job::{Job, Out};
use crate::record::{COLUMNS, Column, Record, Report, Text, keys};
use crate::source::Window;

// A row is the identity, the digest, and then these parts. Each part recurs in many rows.

/// The first is no column, but what people call the parameter.
pub const WHAT: [&str; 5] = ["parameter", "short_name", "level", "member", "qualifier"];
pub const WHEN: [&str; 4] = ["reference_time", "step_start", "step_end", "step_type"];
/// Whose field it is, where it lies, and how it is encoded.
pub const HEADER: [&str; 22] = [
    "centre",
    "subcentre",
    "mars_class",
    "mars_stream",
    "mars_type",
    "expver",
    "source",
    "grid",
    "ni",
    "nj",
    "points",
    "grid_id",
    "process",
    "packing",
    "bits",
    "bitmap",
    "subsets",
    "format",
    "process_type",
    "pdt",
    "table_version",
    "extra_id",
];
pub const OF_SOURCE: std::ops::Range<usize> = 0..7;
pub const OF_GRID: std::ops::Range<usize> = 7..12;
/// The edition is no difference, and what follows it is compared only within one edition.
pub const FORMAT: usize = 17;
pub const STATISTICS: [&str; 5] = ["min", "max", "mean", "std_dev", "missing"];
pub const FILE: [&str; 2] = ["path", "entry"];
const PLACE: [&str; 2] = ["message", "field"];

/// A cell that is null.
pub const NULL: &str = "-";

/// The name in `HEADER` of a column or key.
pub fn compared(name: &str) -> Result<&'static str, String> {
    let column = Column::named(name)?;
    let own = keys::of(column, COLUMNS).and_then(|key| key.same_as).unwrap_or(column).name;
    HEADER.into_iter().find(|known| *known == own).ok_or_else(|| {
        let names = HEADER.into_iter().filter(|name| *name != HEADER[FORMAT]);
        format!("what can be ignored is {}", names.collect::<Vec<_>>().join(", "))
    })
}

pub struct Describe(Lines);

impl Default for Describe {
    fn default() -> Self {
        let names = [&WHAT[1..], &WHEN, &HEADER, &STATISTICS, &FILE, &PLACE].concat();
        let columns: Vec<_> = names.into_iter().flat_map(Column::named).collect();
        Self(Lines::new(Format::Table, &columns).expect("a table has lines").0)
    }
}

/// BUFR's headers say little, so many messages may share one identity. Their bytes pair them up.
fn bufr_identity(report: &Report<'_>) -> u64 {
    let (header, mut hash) = (report.header, Xxh3Default::new());
    (header.data_category, header.subcategory, header.local_subcategory).hash(&mut hash);
    (header.reference_time, header.descriptor_octets).hash(&mut hash);
    let key = |local: crate::bufr::EcmwfLocal<'_>| {
        (local.ident, local.satellite, local.observed, local.latitude, local.longitude)
            .hash(&mut hash)
    };
    header.local.map(key);
    let stations = report.message.into_iter().flat_map(|message| message.contents().stations());
    stations.for_each(|station| station.hash(&mut hash));
    hash.digest()
}

impl Job for Describe {
    type Batch = Text;

    fn add(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Text>,
    ) -> io::Result<()> {
        let (identity, digest) = match record.bufr() {
            Some(report) if report.is_repeat => return Ok(()),
            Some(report) => (bufr_identity(report), extract::message_hash(record, window)? as u64),
            None => (record.quantity_hash() as u64, record.values().map_or(0, |it| it.digest)),
        };
        for number in [identity, digest] {
            put_integer(&mut out.batch, number);
            out.batch.push('\t');
        }
        out.scratch.clear();
        record.write_label(&mut out.scratch);
        put!(&mut *out.batch, "{}", Printable(&out.scratch));
        self.0.add(record, window, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_name_columns() {
        for name in [&WHAT[1..], &WHEN, &HEADER, &STATISTICS, &FILE, &PLACE].concat() {
            assert!(Column::named(name).is_ok(), "{name}");
        }
        let ends = [OF_SOURCE.end - 1, OF_GRID.start, OF_GRID.end - 1, FORMAT];
        assert_eq!(ends.map(|at| HEADER[at]), ["source", "grid", "grid_id", "format"]);
    }
}
