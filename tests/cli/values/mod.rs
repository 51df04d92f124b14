//! `--values`: statistics, digests and damage, as the commands give them.

mod damage;
mod statistics;

use crate::support::*;

fn packed(name: &str) -> Vec<u8> {
    sample(&format!("../tests/data/values/{name}.grib"))
}

fn values(bytes: impl AsRef<[u8]>) -> Ran {
    Folder::with("input", bytes).run("scan -f jsonl --values input")
}

/// The same field on a grid that states this many points, and as many values.
fn with_points(field: Grib2, points: u32) -> Grib2 {
    field.set(3, 7, &points.to_be_bytes()).set(5, 6, &points.to_be_bytes())
}
