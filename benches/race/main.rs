//! Times gribnote beside whichever peers are on PATH, and beside a bare hop: `cargo bench --bench race`.

mod archives;
mod floor;
mod report;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use clap::Parser;
use report::Timing;

#[derive(Parser)]
#[command(
    name = "cargo bench --bench race --",
    about = "Time gribnote beside its peers on synthetic archives"
)]
struct Options {
    /// Where to build the archives (up to 2 GB at a time) and write the results
    #[arg(long, default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/race"))]
    folder: PathBuf,
    /// Make the archives this many times as large
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// Run only the workloads whose title holds this
    only: Option<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// A file's name, its count and size of messages, and what makes its nth message.
type Archive = (&'static str, usize, usize, fn(usize, usize) -> Vec<u8>);
/// A peer's name, and its shell line, in which `$0` is the input.
type Peer = (&'static str, &'static str);

const WIDE: Archive = ("wide.grib2", 4000, 500_000, archives::grib2);
const DENSE2: Archive = ("dense.grib2", 84_000, 12_000, archives::grib2);
const DENSE1: Archive = ("dense.grib1", 70_000, 14_500, archives::grib1);
const TREE: Archive = ("tree", 20_000, 200, archives::grib2);
const BUFR: Archive = ("obs.bufr", 10_000, 0, archives::bufr);

const WGRIB2: Peer = ("wgrib2 -s", "wgrib2 -s \"$0\"");
const GRIB_LS: Peer = ("grib_ls", "grib_ls \"$0\"");

/// A title, an archive, gribnote's flags, whether to run from disk too, and the peers.
const RACES: [(&str, Archive, &str, bool, &[Peer]); 7] = [
    ("GRIB2, 0.5 MB messages, idx", WIDE, "-f idx", true, &[WGRIB2, GRIB_LS]),
    ("GRIB2, 12 kB messages, idx", DENSE2, "-f idx", true, &[WGRIB2, GRIB_LS]),
    ("GRIB2, 12 kB messages, every column", DENSE2, "-f jsonl", false, &[WGRIB2]),
    (
        "GRIB1, 15 kB messages, idx",
        DENSE1,
        "-f idx",
        false,
        &[("wgrib -s", "wgrib -s \"$0\""), GRIB_LS],
    ),
    (
        "small files, every column",
        TREE,
        "-f jsonl",
        false,
        &[("find with cat", "find \"$0\" -type f -exec cat {} +")],
    ),
    ("BUFR headers", BUFR, "-f jsonl", false, &[("bufr_ls", "bufr_ls \"$0\"")]),
    (
        "BUFR data",
        BUFR,
        "-f jsonl --bufr data",
        false,
        &[("bufr_filter", "echo 'set unpack=1;' | bufr_filter - \"$0\"")],
    ),
];
/// A program runs this often, unless it has used up its time.
const RUNS: usize = 9;
const TIME_FOR_RUNS: Duration = Duration::from_secs(5);

fn build((name, _, size, message): Archive, count: usize, path: &Path) -> io::Result<()> {
    if name == TREE.0 {
        return (0..count).try_for_each(|index| {
            let folder = path.join(format!("{:03}", index / 200));
            fs::create_dir_all(&folder)?;
            fs::write(folder.join(format!("{index}.grib2")), message(index, size))
        });
    }
    let mut file = BufWriter::with_capacity(1 << 20, File::create(path)?);
    (0..count).try_for_each(|index| file.write_all(&message(index, size)))?;
    file.into_inner()?.sync_all()
}

/// Drops a file from the page cache, and says whether this system can.
fn evict(_path: &Path) -> bool {
    #[cfg(target_os = "linux")]
    return File::open(_path).is_ok_and(|file| {
        rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed).is_ok()
    });
    #[cfg(not(target_os = "linux"))]
    false
}

/// Bytes that this process and its finished children have read from disk.
fn bytes_read() -> Option<u64> {
    let counters = fs::read_to_string("/proc/self/io").ok()?;
    counters.lines().find_map(|line| line.strip_prefix("read_bytes: ")?.parse().ok())
}

/// The median run's seconds and bytes read. `run` says whether it worked.
fn measure(path: &Path, from_disk: bool, run: impl Fn() -> bool) -> Option<(f64, Option<u64>)> {
    let (started, mut runs) = (Instant::now(), Vec::new());
    while runs.len() < RUNS && started.elapsed() < TIME_FOR_RUNS {
        if from_disk && !evict(path) {
            return None;
        }
        let (before, start) = (bytes_read(), Instant::now());
        if !run() {
            return None;
        }
        runs.push((
            start.elapsed(),
            bytes_read().zip(before).map(|(after, before)| after - before),
        ));
    }
    runs.sort();
    runs.get(runs.len() / 2).map(|(time, bytes)| (time.as_secs_f64(), *bytes))
}

fn succeeds(command: &mut Command) -> bool {
    command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()
        .is_ok_and(|status| status.success())
}

fn main() -> io::Result<()> {
    let (options, mut timings) = (Options::parse(), Vec::new());
    fs::create_dir_all(&options.folder)?;
    println!("{}", report::header());
    for (title, archive, flags, has_cold_run, peers) in RACES {
        if options.only.as_ref().is_some_and(|only| !title.contains(only)) {
            continue;
        }
        let count = (archive.1 as f64 * options.scale).ceil() as usize;
        let scratch = tempfile::tempdir_in(&options.folder)?;
        let path = scratch.path().join(archive.0);
        build(archive, count, &path)?;
        let gribnote = || {
            let mut command = Command::new(env!("CARGO_BIN_EXE_gribnote"));
            command.arg("scan").args(flags.split(' ')).arg(&path);
            command
        };
        let lines = gribnote().output()?.stdout.iter().filter(|&&byte| byte == b'\n').count();
        assert_eq!(lines, count, "{title}: gribnote must write a record for each message");
        for from_disk in [false, true].into_iter().take(if has_cold_run { 2 } else { 1 }) {
            let Some(own) = measure(&path, from_disk, || succeeds(&mut gribnote())) else {
                continue;
            };
            let hops = [true, false].into_iter().filter(|_| path.is_file());
            let hops = hops.filter_map(|is_mapped| {
                measure(&path, from_disk, || floor::hop(&path, is_mapped) == count)
            });
            let fixed =
                [("gribnote", Some(own)), ("bare hop", hops.min_by(|a, b| a.0.total_cmp(&b.0)))];
            let others =
                peers.iter().copied().chain(from_disk.then_some(("cat", "cat \"$0\""))).map(
                    |(name, line)| {
                        (
                            name,
                            measure(&path, from_disk, || {
                                succeeds(Command::new("sh").args(["-c", line]).arg(&path))
                            }),
                        )
                    },
                );
            for (program, result) in fixed.into_iter().chain(others) {
                let Some((seconds, bytes_read)) = result else { continue };
                let (workload, program, ratio) = (title.into(), program.into(), seconds / own.0);
                let timing = Timing { workload, from_disk, program, seconds, ratio, bytes_read };
                println!("{}", timing.row());
                timings.push(timing);
            }
        }
    }
    println!("\n{}", serde_json::to_string(&timings)?);
    fs::write(options.folder.join("results.json"), serde_json::to_string_pretty(&timings)?)?;
    fs::write(options.folder.join("chart.svg"), report::chart(&timings))?;
    eprintln!("A peer that is not on PATH, or that failed, has no row.");
    eprintln!("results.json and chart.svg are in {}", options.folder.display());
    Ok(())
}
