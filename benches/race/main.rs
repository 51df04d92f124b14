//! Times gribnote beside whichever peers are on PATH, and beside a bare hop: `cargo bench --bench race`.

mod archives;
mod floor;
mod races;
mod report;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use clap::Parser;
use races::{CAT, Peer, RACES};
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
    /// Leave out the peers whose name holds this; grib_ls takes minutes
    #[arg(long, value_name = "PEER")]
    without: Option<String>,
    /// Run only the workloads whose title holds this
    only: Option<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// A program runs this often, unless it has used up its time.
const RUNS: usize = 9;
const TIME_FOR_RUNS: Duration = Duration::from_secs(5);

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

/// Seconds, and the bytes read from disk.
type Measured = (f64, Option<u64>);

/// The median run. `run` says whether it worked.
fn measure(path: &Path, from_disk: bool, run: impl Fn() -> bool) -> Option<Measured> {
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

fn measure_peer(
    (name, lines): Peer,
    path: &Path,
    from_disk: bool,
) -> (&'static str, Option<Measured>) {
    let run = |line| {
        measure(path, from_disk, || succeeds(Command::new("sh").args(["-c", line]).arg(path)))
    };
    (name, fastest(lines.iter().copied().filter_map(run)))
}

fn fastest(results: impl Iterator<Item = Measured>) -> Option<Measured> {
    results.min_by(|a, b| a.0.total_cmp(&b.0))
}

fn main() -> io::Result<()> {
    let (options, mut timings) = (Options::parse(), Vec::new());
    fs::create_dir_all(&options.folder)?;
    println!("{}", report::header());
    for &(title, archive, arguments, has_cold_run, peers) in RACES {
        if options.only.as_ref().is_some_and(|only| !title.contains(only)) {
            continue;
        }
        let count = (archive.count as f64 * options.scale).ceil() as usize;
        let scratch = tempfile::tempdir_in(&options.folder)?;
        let path = scratch.path().join(archive.name);
        if !archive.build(count, &path)? {
            eprintln!("{title}: left out, since making its archive needs grib_set");
            continue;
        }
        let gribnote = || {
            let mut command = Command::new(env!("CARGO_BIN_EXE_gribnote"));
            command.args(arguments.split(' ')).arg(&path);
            command
        };
        let lines = gribnote().output()?.stdout.iter().filter(|&&byte| byte == b'\n').count();
        let writes_lines = arguments.starts_with("scan") && !arguments.contains("parquet");
        let is_whole = if arguments.contains("reports") { lines > count } else { lines == count };
        assert!(!writes_lines || is_whole, "{title}: each message must give a record");
        for from_disk in [false, true].into_iter().take(if has_cold_run { 2 } else { 1 }) {
            let Some(own) = measure(&path, from_disk, || succeeds(&mut gribnote())) else {
                assert!(from_disk, "{title}: gribnote failed");
                continue;
            };
            let hops = [true, false].into_iter().filter(|_| path.is_file());
            let hops = hops.filter_map(|is_mapped| {
                measure(&path, from_disk, || floor::hop(&path, is_mapped) == count)
            });
            let fixed = [("gribnote", Some(own)), ("bare hop", fastest(hops))];
            let is_wanted =
                |peer: &Peer| options.without.as_ref().is_none_or(|name| !peer.0.contains(name));
            let others = peers.iter().copied().chain(from_disk.then_some(CAT)).filter(is_wanted);
            let others = others.map(|peer| measure_peer(peer, &path, from_disk));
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
