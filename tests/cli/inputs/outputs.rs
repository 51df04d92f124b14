//! What is at `-o` after a run that failed, was stopped or wrote to a log.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::*;

#[test]
fn the_earlier_output_stays_when_nothing_came_of_the_inputs() {
    for command in ["extract", "scan", "scan -f parquet", "summary", "learn"] {
        for input in ["not-mounted", "page.grib"] {
            let folder = Folder::with("out", "earlier");
            folder.write("page.grib", "<html>Service unavailable");
            let ran = folder.run(&format!("{command} {input} -o out"));
            assert_ne!(ran.status, 0);
            assert_eq!(folder.text("out"), "earlier", "{command} {input}");
            assert!(!ran.err.contains("is empty"), "{}", ran.err);
        }
    }
}

#[test]
fn what_could_be_read_takes_its_place() {
    let folder = Folder::with("out", "earlier");
    assert_eq!(folder.run("extract not-mounted testdata/era5.grib -o out").status, 1);
    assert!(folder.read("out").starts_with(b"GRIB"));
    assert_eq!(folder.run("extract testdata/era5.grib -w centre=1 -o out").status, 0);
    assert_eq!(folder.text("out"), "", "an empty selection is a result");
    assert_eq!(folder.run("check not-mounted --html out").status, 1);
    assert!(folder.text("out").contains("unreadable"), "and so is a finding of a check");
}

#[test]
fn a_log_is_appended_to() {
    let mut targets =
        vec!["/dev/stderr 2>>log", "/dev/stdout >>log", "/dev/fd/3 3>>log", "link 2>>log"];
    targets.extend(cfg!(target_os = "linux").then_some("/proc/self/fd/4 4>>log"));
    for target in targets {
        let folder = Folder::with("log", "before\n");
        std::os::unix::fs::symlink("/dev/stderr", folder.path("link")).unwrap();
        folder.run(&format!("scan testdata/era5.grib -w message=1 -f csv -c offset -o {target}"));
        assert_eq!(folder.text("log"), "before\noffset\n0\n", "{target}");
    }
}

#[test]
fn a_replaced_file_keeps_its_owner_and_permissions() {
    let folder = Folder::with("out", "earlier");
    fs::set_permissions(folder.path("out"), Permissions::from_mode(0o440)).unwrap();
    // Only root can give it away; for others the owner to keep is their own.
    let _ = chown(folder.path("out"), Some(4321), Some(8765));
    let access =
        || fs::metadata(folder.path("out")).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = access();
    assert_eq!(folder.run("scan testdata/era5.grib -o out").status, 0);
    assert!(access() == before && folder.text("out") != "earlier");
}

fn partial_files(folder: &Folder) -> usize {
    let names = fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().file_name());
    names.filter(|name| name.to_string_lossy().starts_with(".gribnote-")).count()
}

/// Starts a line that waits for standard input, and signals it once it has a partial file.
fn signalled(folder: &Folder, line: &str, signal: &str) -> Child {
    let mut child = folder.shell(line).stdin(Stdio::piped()).spawn().unwrap();
    while partial_files(folder) == 0 {
        assert!(child.try_wait().unwrap().is_none(), "it ended by itself");
        std::thread::sleep(Duration::from_millis(10));
    }
    assert_eq!(folder.run_shell(&format!("kill -{signal} {}", child.id()), b"").status, 0);
    child
}

#[test]
fn a_signal_leaves_the_earlier_output_and_no_partial_file() {
    let folder = Folder::with("out", "earlier");
    let mut child = signalled(&folder, "exec gribnote scan - -o out", "TERM");
    let _still_open = child.stdin.take();
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!((partial_files(&folder), folder.text("out").as_str()), (0, "earlier"));
}

#[test]
fn a_signal_that_was_ignored_stays_so() {
    let folder = Folder::new();
    let mut child = signalled(&folder, "trap '' HUP; exec gribnote extract - -o out", "HUP");
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), &Grib2::rain().0).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(folder.read("out"), Grib2::rain().0);
}
