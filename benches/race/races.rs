//! What is raced: the archives, gribnote's command for each, and its peers.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use crate::archives;

#[derive(Clone, Copy)]
pub struct Archive {
    pub name: &'static str,
    pub count: usize,
    /// Of one message.
    size: usize,
    message: fn(usize, usize) -> Vec<u8>,
    /// The packing into which ecCodes turns it.
    repacked: Option<&'static str>,
}

const fn archive(
    name: &'static str,
    count: usize,
    size: usize,
    message: fn(usize, usize) -> Vec<u8>,
) -> Archive {
    Archive { name, count, size, message, repacked: None }
}

const WIDE: Archive = archive("wide.grib2", 4000, 500_000, archives::grib2);
const DENSE2: Archive = archive("dense.grib2", 84_000, 12_000, archives::grib2);
const VARIED: Archive = archive("varied.grib2", 84_000, 12_000, archives::varied);
const DENSE1: Archive = archive("dense.grib1", 70_000, 14_500, archives::grib1);
const TREE: Archive = archive("tree", 20_000, 200, archives::grib2);
const BUFR: Archive = archive("obs.bufr", 10_000, 0, archives::bufr);
const SMOOTH: Archive = archive("smooth.grib2", 400, 520_000, archives::smooth);

const fn repacked(packing: &'static str, count: usize) -> Archive {
    Archive { repacked: Some(packing), count, ..SMOOTH }
}

/// A peer's name, and its shell lines, of which the fastest counts. `$0` is the input.
pub type Peer = (&'static str, &'static [&'static str]);

// wgrib2's second thread mostly spins, but it does help to unpack.
const WGRIB2: Peer =
    ("wgrib2 -s", &["OMP_NUM_THREADS=1 wgrib2 -s \"$0\"", "OMP_NUM_THREADS=2 wgrib2 -s \"$0\""]);
const WGRIB2_MAX: Peer = (
    "wgrib2 -max",
    &["OMP_NUM_THREADS=1 wgrib2 -max \"$0\"", "OMP_NUM_THREADS=2 wgrib2 -max \"$0\""],
);
const WGRIB: Peer = ("wgrib -s", &["wgrib -s \"$0\""]);
const GRIB_LS: Peer = ("grib_ls", &["grib_ls \"$0\""]);
const GRIB_GET: Peer = ("grib_get", &["grib_get -p min,max,avg \"$0\""]);
const GRIBBERISH: Peer = (
    "gribberish",
    &[
        "python3 -c 'import gribberish, sys; gribberish.parse_grib_mapping(open(sys.argv[1], \"rb\").read())' \"$0\"",
    ],
);
const FIND: Peer = ("find with cat", &["find \"$0\" -type f -exec cat {} +"]);
const BUFR_LS: Peer = ("bufr_ls", &["bufr_ls \"$0\""]);
const BUFR_FILTER: Peer = ("bufr_filter", &["echo 'set unpack=1;' | bufr_filter - \"$0\""]);
pub const CAT: Peer = ("cat", &["cat \"$0\""]);

const VALUES: &str = "scan -f jsonl --values";
const UNPACKERS: &[Peer] = &[WGRIB2_MAX, GRIB_GET];

/// A title, an archive, gribnote's arguments, whether to run from disk too, and the peers.
pub const RACES: &[(&str, Archive, &str, bool, &[Peer])] = &[
    ("GRIB2, 0.5 MB messages, idx", WIDE, "scan -f idx", true, &[WGRIB2, GRIBBERISH, GRIB_LS]),
    ("GRIB2, 12 kB messages, idx", DENSE2, "scan -f idx", true, &[WGRIB2, GRIBBERISH, GRIB_LS]),
    ("GRIB2, 12 kB messages, every column", DENSE2, "scan -f jsonl", false, &[WGRIB2]),
    ("GRIB2, no two alike, idx", VARIED, "scan -f idx", false, &[WGRIB2]),
    ("GRIB2, no two alike, every column", VARIED, "scan -f jsonl", false, &[WGRIB2]),
    ("GRIB2, no two alike, Parquet", VARIED, "scan -f parquet", false, &[WGRIB2]),
    ("GRIB1, 15 kB messages, idx", DENSE1, "scan -f idx", false, &[WGRIB, GRIB_LS]),
    ("small files, every column", TREE, "scan -f jsonl", false, &[FIND]),
    ("BUFR headers", BUFR, "scan -f jsonl", false, &[BUFR_LS]),
    ("BUFR data", BUFR, "scan -f jsonl --bufr data", false, &[BUFR_FILTER]),
    ("BUFR reports", BUFR, "scan -f jsonl --bufr reports", false, &[BUFR_FILTER]),
    ("values, simple packing", SMOOTH, VALUES, false, UNPACKERS),
    (
        "values, complex packing",
        repacked("grid_complex_spatial_differencing", 200),
        VALUES,
        false,
        UNPACKERS,
    ),
    ("values, CCSDS", repacked("grid_ccsds", 200), VALUES, false, UNPACKERS),
    ("values, JPEG 2000", repacked("grid_jpeg", 60), VALUES, false, UNPACKERS),
    ("check, simple packing", SMOOTH, "check", false, UNPACKERS),
    ("check, 12 kB messages, headers", VARIED, "check --no-values", false, &[WGRIB2]),
];

impl Archive {
    /// Writes `count` messages, and says whether it could: repacking needs ecCodes.
    pub fn build(self, count: usize, path: &Path) -> io::Result<bool> {
        let message = |index| (self.message)(index, self.size);
        if self.name == TREE.name {
            for index in 0..count {
                let folder = path.join(format!("{:03}", index / 200));
                fs::create_dir_all(&folder)?;
                fs::write(folder.join(format!("{index}.grib2")), message(index))?;
            }
            return Ok(true);
        }
        let mut file = BufWriter::with_capacity(1 << 20, File::create(path)?);
        (0..count).try_for_each(|index| file.write_all(&message(index)))?;
        file.into_inner()?.sync_all()?;
        let Some(packing) = self.repacked else { return Ok(true) };
        let (setting, other) = (format!("packingType={packing}"), path.with_extension("repacked"));
        let is_repacked = crate::succeeds(
            Command::new("grib_set").args(["-r", "-s", &setting]).args([path, &other]),
        );
        Ok(is_repacked && fs::rename(other, path).is_ok())
    }
}
