//! Patterns, lists, shards and schemes.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::*;

fn archive(names: &[&str]) -> Folder {
    let folder = Folder::new();
    names.iter().for_each(|name| folder.write(name, Grib2::rain()));
    folder
}

#[test]
fn a_quoted_pattern_is_expanded_as_a_shell_would() {
    let folder =
        archive(&["d1/b.grib", "d1/a.grib", "d1/.hidden.grib", "d2/deep/c.grib", "d[1]/e"]);
    folder.write("d1/a.grib.idx", "1:0:d=2026011506:APCP:surface:0-6 hour acc fcst:\n");
    let paths = |pattern: &str| {
        let ran = folder.run(&format!("scan -f jsonl '{pattern}'"));
        assert_eq!((ran.status, ran.err.as_str()), (0, ""), "{pattern}");
        ran.column("path")
    };
    assert_eq!(paths("d1/*"), ["d1/a.grib", "d1/b.grib"]);
    assert_eq!(paths("d1/.h*"), ["d1/.hidden.grib"]);
    assert_eq!(paths("d[2-9]"), ["d2/deep/c.grib"], "a folder that matches is walked");
    assert_eq!(paths("d?/**/[ac].grib"), ["d1/a.grib", "d2/deep/c.grib"]);
    assert_eq!(paths("d2/**/*"), ["d2/deep/c.grib"], "and its files do not come twice");
    assert_eq!(paths("d[1]"), ["d[1]/e"], "a name that exists wins");
    if cfg!(target_os = "linux") {
        folder.write(OsStr::from_bytes(b"m\xe9t\xe9o.grib"), Grib2::rain());
        assert_eq!(paths("m*.grib").len(), 1);
    }
}

#[test]
fn a_pattern_that_matches_nothing_is_a_finding() {
    for pattern in ["*.bufr", "absent/*", "a[.grib"] {
        let ran = archive(&["a.grib"]).run(&format!("scan -f jsonl a.grib '{pattern}'"));
        assert_eq!((ran.status, ran.rules(), ran.json().len()), (1, vec!["unreadable"], 1));
        assert!(ran.err.starts_with(pattern), "{}", ran.err);
    }
}

#[test]
fn an_empty_list_gets_a_remark() {
    let ran = Folder::with("list", "\n").run("scan -f jsonl --files-from list");
    assert_eq!((ran.status, ran.out.as_str()), (0, ""));
    assert!(ran.err.contains("list list is empty"), "{}", ran.err);
}

#[test]
fn every_shard_reports_a_missing_root() {
    for shard in 1..=4 {
        let ran = Folder::new().run(&format!("scan not-mounted --shard {shard}/4"));
        assert_eq!((ran.status, ran.rules()), (1, vec!["unreadable"]));
    }
}

#[test]
fn slurm_tasks_that_are_sent_again_keep_their_shard_or_are_refused() {
    let again = |shard: &str| {
        let variables =
            ["ID=3", "MIN=3", "MAX=4", "COUNT=2"].map(|set| format!("SLURM_ARRAY_TASK_{set}"));
        let line =
            format!("{} gribnote scan -f jsonl testdata --shard {shard}", variables.join(" "));
        Folder::new().run_shell(&line, b"")
    };
    let (fixed, guessed) = (again("slurm/4"), again("slurm"));
    assert!(!fixed.out.is_empty() && fixed.out == again("3/4").out);
    assert!(guessed.status == 2 && guessed.err.contains("slurm/N"), "{}", guessed.err);
}

#[test]
fn other_schemes_are_refused_by_name() {
    for scheme in ["ftp", "s3a", "file"] {
        let ran = Folder::new().run(&format!("scan '{scheme}://me:secret@127.0.0.1/a*.grib'"));
        assert_eq!(ran.status, 1);
        assert!(ran.err.contains(&format!("{scheme}:// is not supported")), "{}", ran.err);
        assert!(!ran.err.contains("secret"));
    }
}
