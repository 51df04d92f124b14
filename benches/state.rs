//! What `check --state` costs on a long archive: a feed of 700 tiny fields, 4 cycles a day and 40
//! steps. `cargo bench --bench state -- FOLDER [DAYS]` writes it there unless it is there already.
//!
//! A year is 58,400 files and 8 GB. GRIBNOTE may name another binary. It needs GNU time.

#[path = "../tests/cli/feeds/encode.rs"]
mod encode;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, UNIX_EPOCH};

use encode::{DAY, Field, HOUR, weather};
use rayon::prelude::*;

/// 2023-01-01.
const START: i64 = 19_358 * DAY;
/// The code, mean and swing of what each of the 100 levels has.
const PARAMETERS: [([u8; 3], f64, f64); 7] = [
    ([0, 0, 0], 260.0, 20.0),
    ([0, 2, 2], 5.0, 30.0),
    ([0, 2, 3], 0.0, 30.0),
    ([0, 2, 8], 0.0, 2.0),
    ([0, 3, 5], 5000.0, 300.0),
    ([0, 1, 1], 55.0, 40.0),
    ([0, 1, 0], 0.005, 0.004),
];

fn path(folder: &Path, cycle: i64, step: i64) -> PathBuf {
    folder.join(format!("feed/{:03}/{:02}/f{step:03}.grib2", cycle / 4, cycle % 4 * 6))
}

fn write_cycle(folder: &Path, cycle: i64) {
    let (time, mut random) = (START + cycle * 6 * HOUR, fastrand::Rng::with_seed(cycle as u64));
    for step in (0..40).map(|step| step * 3).filter(|&step| !path(folder, cycle, step).exists()) {
        let kinds = (1..=100).flat_map(|level| PARAMETERS.map(|parameter| (level, parameter)));
        let messages = kinds.flat_map(|(level, (code, mean, swing))| {
            let (level, values) = ((100, level * 1000), weather(&mut random, 12, mean, swing));
            let (interval, member) = (None, None);
            Field {
                centre: 7,
                process: 96,
                code,
                level,
                time,
                step,
                interval,
                member,
                columns: 4,
                west: 0,
                values,
            }
            .message()
        });
        let path = path(folder, cycle, step);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, messages.collect::<Vec<_>>()).unwrap();
        let changed = UNIX_EPOCH + Duration::from_secs((time + 3 * HOUR + step * 60) as u64);
        File::options().write(true).open(&path).unwrap().set_modified(changed).unwrap();
    }
}

/// Prints a row of the table. Every run must be silent.
fn measure(folder: &Path, title: &str, arguments: &str) {
    let program = std::env::var("GRIBNOTE").unwrap_or(env!("CARGO_BIN_EXE_gribnote").into());
    let mut command = Command::new("time");
    command.args(["-f", "%e %U %S %M", &program]).args(arguments.split(' ')).current_dir(folder);
    let ran = command.output().expect("GNU time is on the PATH");
    let (out, err) = (String::from_utf8_lossy(&ran.stdout), String::from_utf8_lossy(&ran.stderr));
    assert!(ran.status.success() && out.is_empty(), "{title}: {out}{err}");
    let figures =
        err.lines().last().unwrap().split(' ').map(|figure| figure.parse::<f64>().unwrap());
    let [wall, user, system, kilobytes] = figures.collect::<Vec<_>>()[..] else { panic!("{err}") };
    println!("| {title} | {wall:.2} s | {:.2} s | {:.0} MB |", user + system, kilobytes / 1000.0);
}

fn main() {
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let Some(folder) = arguments.next().map(PathBuf::from) else {
        return eprintln!("usage: cargo bench --bench state -- FOLDER [DAYS]");
    };
    let cycles = 4 * arguments.next().map_or(365, |days| days.parse().expect("a number of days"));
    (0..cycles).into_par_iter().for_each(|cycle| write_cycle(&folder, cycle));
    let last = path(&folder, cycles - 1, 0).parent().unwrap().to_owned();
    let _ = fs::remove_file(folder.join("qa.db"));
    println!("{} files, {} fields\n", cycles * 40, cycles * 40 * 700);
    println!("| run | wall | CPU | peak memory |\n|---|---|---|---|");
    measure(&folder, "`learn` on three days", "learn feed/000 feed/001 feed/002 -o expect.toml");
    let check = "check feed --expect expect.toml --state qa.db --new-only";
    fs::remove_dir_all(last).unwrap();
    measure(&folder, "the first, which reads everything", check);
    write_cycle(&folder, cycles - 1);
    measure(&folder, "after one new cycle", check);
    measure(&folder, "with nothing changed", check);
    measure(
        &folder,
        "the same, with the page and the metrics",
        &format!("{check} --html qa.html --metrics qa.prom"),
    );
    let edited = fs::read_to_string(folder.join("expect.toml")).unwrap() + "# edited\n";
    fs::write(folder.join("expect.toml"), edited).unwrap();
    measure(&folder, "after the expectation file was edited", check);
    println!(
        "\nThe state has {} MB.",
        fs::metadata(folder.join("qa.db")).unwrap().len() / 1_000_000
    );
}
