//! `check` from cron: state, settling and metrics.

use std::fs::{self, File};
use std::io::Read;
use std::time::{Duration, SystemTime};

use crate::support::*;

fn delivery() -> Folder {
    let folder = Folder::new();
    ["000", "006", "012"].iter().for_each(|step| {
        folder.write(format!("in/f{step}.grib2"), sample(&format!("gfs.t06z.f{step}.grib2")))
    });
    folder.run("learn in -o expect.toml");
    folder
}

/// Runs with state, asserts that a full run says the same, and returns how many files were read.
fn files_read(folder: &Folder, flags: &str) -> String {
    let with_state = folder
        .run(&format!("check in --expect expect.toml --state qa.db --metrics m.prom {flags}"));
    let full = folder.run(&format!("check in --expect expect.toml {flags}"));
    assert_eq!(
        (with_state.status, with_state.out, with_state.err),
        (full.status, full.out, full.err)
    );
    let metrics = folder.text("m.prom");
    metrics
        .lines()
        .find_map(|line| line.strip_prefix("gribnote_check_files{feed=\"m\",state=\"read\"} "))
        .unwrap()
        .into()
}

#[test]
fn state_rereads_only_what_changed_and_finds_the_same() {
    let folder = delivery();
    assert_eq!([files_read(&folder, ""), files_read(&folder, "")], ["3", "0"]);
    folder.write("in/f006.grib2", &sample("gfs.t06z.f006.grib2")[..3000]);
    assert_eq!([files_read(&folder, ""), files_read(&folder, "--strict")], ["1", "0"]);
    assert!(
        folder.text("m.prom").contains(
            "gribnote_check_findings{feed=\"m\",rule=\"truncated\",severity=\"error\"} 1\n"
        )
    );
    folder.write("in/f000.grib2.idx", "1:7:d=2026011506:PRMSL:mean sea level:anl:\n");
    assert_eq!(files_read(&folder, ""), "1");
    fs::remove_file(folder.path("in/f012.grib2")).unwrap();
    assert_eq!(files_read(&folder, ""), "0");
    let remembered = rusqlite::Connection::open(folder.path("qa.db")).unwrap().query_row(
        "SELECT count(*) FROM files",
        [],
        |row| row.get(0),
    );
    assert_eq!(remembered, Ok(2));
    assert_eq!(
        [files_read(&folder, "--off stale-index"), files_read(&folder, "-w abbrev=TMP")],
        ["1", "2"]
    );
}

#[test]
fn a_finding_is_new_once_and_again_when_it_returns() {
    let folder = delivery();
    let run = |inputs: &str| {
        let ran = folder.run(&format!("check {inputs} --state qa.db --new-only"));
        (ran.status, ran.out.lines().count(), ran.err.is_empty())
    };
    folder.write("in/bad.grib", "");
    assert_eq!(
        [run("in"), run("in"), run("in/f000.grib2"), run("in")],
        [(1, 1, false), (0, 0, true), (0, 0, true), (0, 0, true)]
    );
    folder.write("in/bad.grib", sample("era5.grib"));
    assert_eq!(run("in"), (0, 0, true));
    folder.write("in/bad.grib", "");
    assert_eq!(run("in"), (1, 1, false));
}

fn many_bad_files() -> Folder {
    let folder = Folder::new();
    (0..3000).for_each(|index| folder.write(format!("in/{index}.grib"), "<html>Not found</html>"));
    folder
}

#[test]
fn a_killed_run_swallows_no_finding() {
    let (folder, line) = (many_bad_files(), "check in --state qa.db --new-only");
    let mut child = folder.shell(&format!("exec gribnote {line}")).spawn().unwrap();
    // It blocks on its output, with most findings still unprinted.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    #[cfg(target_os = "linux")]
    assert_eq!(folder.run(&format!("{line} >/dev/full")).status, 2);
    assert_eq!([(); 2].map(|()| folder.run(line).out.lines().count()), [3000, 0]);
}

#[test]
fn overlapping_runs_take_turns() {
    let folder = many_bad_files();
    let ran = folder.run_shell(
        "for run in 1 2 3 4; do gribnote check in --state in/qa.db --new-only -f jsonl & done; wait",
        b"",
    );
    assert_eq!((ran.json().len(), ran.err.as_str()), (3000, ""));
}

#[test]
fn only_its_own_databases_are_touched() {
    let folder = Folder::with("notes", "these are somebody's notes, and no database");
    rusqlite::Connection::open(folder.path("other.db"))
        .unwrap()
        .execute_batch("CREATE TABLE t (a)")
        .unwrap();
    folder.run("check testdata --state newer.db");
    rusqlite::Connection::open(folder.path("newer.db"))
        .unwrap()
        .execute_batch("PRAGMA user_version = 3")
        .unwrap();
    for (name, reason) in [
        ("notes", "not a state file"),
        ("other.db", "another program's"),
        ("newer.db", "versions 1 to 2, not 3"),
    ] {
        let (before, ran) =
            (folder.read(name), folder.run(&format!("check testdata --state {name}")));
        assert!(
            ran.status == 2 && ran.err.contains(reason) && folder.read(name) == before,
            "{}",
            ran.err
        );
    }
}

#[test]
fn a_file_that_is_still_arriving_is_left_alone() {
    let folder = delivery();
    let age = |name: &str| {
        let file = File::options().write(true).open(folder.path(name)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(600)).unwrap();
    };
    ["in/f000.grib2", "in/f006.grib2"].into_iter().for_each(age);
    folder.write("in/f012.grib2", &sample("gfs.t06z.f012.grib2")[..3000]);
    let run = || folder.run("check in --expect expect.toml --settle 5min -f jsonl").column("rule");
    assert_eq!(run(), [""; 0]);
    age("in/f012.grib2");
    assert_eq!(run(), ["truncated", "missing-field"]);
}

#[test]
fn errors_fail_the_run_even_if_its_reader_has_gone() {
    let folder = many_bad_files();
    let ran = folder.run_shell("(gribnote check in; echo $? >status) | head -1", b"");
    assert_eq!((ran.err.as_str(), folder.text("status").trim()), ("", "1"));
}

#[test]
fn a_report_never_replaces_data() {
    let folder = delivery();
    for line in [
        "check --html in/*",
        "check --metrics in/*",
        "scan -o in/*",
        "check in --expect expect.toml --shard 1/2",
    ] {
        assert_eq!(folder.run(line).status, 2, "{line}");
        assert_eq!(folder.read("in/f000.grib2"), sample("gfs.t06z.f000.grib2"));
    }
}
