//! Threads, and a world that changes under the scan.

use std::ffi::OsStr;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

use crate::support::*;

/// About 6 MB in which most of what looks like a message lies inside another's data.
fn treacherous() -> (Vec<u8>, usize) {
    let (mut random, mut file, mut count) = (fastrand::Rng::with_seed(3), Vec::new(), 0);
    let outer = Grib2::temperature();
    while file.len() < 6 << 20 {
        let inner = [Grib2::rain().0, grib1(&[])][random.usize(..2)].repeat(random.usize(..40));
        for _ in 0..60 {
            let message = outer.clone().set(4, 22, &[random.u8(..)]).replace_tail(7, 6, &inner);
            file.extend(&message.0);
            count += 1;
        }
        match random.u8(..4) {
            0 => file.extend(vec![0; random.usize(..300_000)]),
            1 => file.extend(&Grib2::rain().0[..50]),
            2 => file.extend(b"some stray bytes"),
            _ => {}
        }
    }
    (file, count)
}

#[test]
fn any_number_of_threads_writes_the_same_bytes() {
    let (file, count) = treacherous();
    let folder = Folder::with("in/large.grib2", &file);
    (0..150).for_each(|index| folder.write(format!("in/small/{index}"), Grib2::rain()));
    for command in ["scan -f jsonl", "scan", "scan -f parquet", "summary", "check", "extract -o -"]
    {
        let [one, two, eight] =
            [1, 2, 8].map(|threads| folder.run(&format!("{command} in testdata -j{threads}")));
        assert!(one.bytes == two.bytes && one.bytes == eight.bytes, "{command}");
        assert!(one.err == two.err && one.err == eight.err && one.status == 1, "{command}");
    }
    let places = "scan -f csv -c message,offset,step_end";
    let piped = folder.run_shell(&format!("gribnote {places} -"), &file);
    assert!(
        folder.run(&format!("{places} in/large.grib2")).out == piped.out,
        "a pipe is never split"
    );
    assert_eq!(
        folder.run("scan -f jsonl -c abbrev in/large.grib2 -j8").column("abbrev"),
        vec!["TMP"; count]
    );
}

#[test]
fn values_are_the_same_from_a_file_and_a_pipe_on_any_number_of_threads() {
    let (mut random, mut file) = (fastrand::Rng::with_seed(4), Vec::new());
    while file.len() < 3 << 20 {
        let mut data = vec![0; random.usize(100..9000)];
        random.fill(&mut data);
        // Most have too much data for their points, and some too little.
        file.extend(Grib2::temperature().replace_tail(7, 6, &data).0);
        match random.u8(..30) {
            0 => file.extend(sample("gfs.t06z.f006.grib2")),
            1 => file.extend(sample("aircraft.bufr")),
            2 => file.extend(sample("era5.grib")),
            3 => file.extend(b"some stray bytes"),
            _ => {}
        }
    }
    let (folder, scan) =
        (Folder::new(), "gribnote scan -f csv -c message,field,mean,digest -w message!=5");
    folder.write("a", &file);
    let alone = folder.run_shell(&format!("{scan} -j1 -"), &file);
    assert!(alone.out.lines().filter(|line| !line.contains(",,")).count() > 300, "{}", alone.out);
    for threads in [2, 8] {
        let piped = folder.run_shell(&format!("{scan} -j{threads} -"), &file);
        assert!(piped.out == alone.out && piped.err == alone.err);
        assert!(folder.run_shell(&format!("{scan} -j{threads} a"), b"").out == alone.out);
    }
}

#[test]
fn reports_and_levels_of_a_split_file_are_those_of_a_pipe() {
    let (mut random, mut file) = (fastrand::Rng::with_seed(5), Vec::new());
    let messages = ["synop.bufr", "temp.bufr", "aircraft.bufr", "satellite.bufr"].map(sample);
    while file.len() < 5 << 20 {
        (0..random.usize(20..200)).for_each(|_| file.extend(&messages[random.usize(..4)]));
        file.extend(vec![0; random.usize(..150_000)]);
    }
    let folder = Folder::with("a", &file);
    for mode in ["reports", "levels"] {
        let scan = format!("gribnote scan -f csv --bufr {mode} -c message,offset,subset,lat,level");
        let piped = folder.run_shell(&format!("{scan} -j1 -"), &file).out;
        assert!(piped.lines().count() > 5000, "{piped}");
        for threads in [2, 8] {
            assert!(folder.run_shell(&format!("{scan} -j{threads} a"), b"").out == piped, "{mode}");
        }
    }
}

#[test]
fn a_file_truncated_during_the_scan_is_a_finding() {
    for threads in [1, 2] {
        let folder = Folder::with("a.grib2", Grib2::temperature().0.repeat(60_000));
        let mut child = folder
            .shell(&format!("exec gribnote scan -f jsonl a.grib2 -j{threads}"))
            .spawn()
            .unwrap();
        // The scan cannot finish while nobody reads its output.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        std::fs::File::options()
            .write(true)
            .open(folder.path("a.grib2"))
            .unwrap()
            .set_len(1000)
            .unwrap();
        let output = child.wait_with_output().unwrap();
        let findings = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(
            findings.ends_with("unreadable: the file shrank while it was being read\n"),
            "{findings}"
        );
        assert_eq!(findings.lines().count(), 1);
        assert!(
            String::from_utf8(output.stdout).unwrap().lines().all(|line| line.contains("500 hPa"))
        );
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::with("a.grib2", Grib2::temperature().0.repeat(20_000));
    for format in ["jsonl", "table"] {
        let ran = folder.run_shell(
            &format!("(gribnote scan -f {format} a.grib2; echo $? >status) | head -1"),
            b"",
        );
        assert_eq!(
            (ran.out.lines().count(), ran.err.as_str(), folder.text("status").trim()),
            (1, "", "0")
        );
    }
}

#[test]
fn a_symlink_loop_lists_each_file_once() {
    let folder = Folder::with("in/deep/a.grib2", Grib2::rain());
    symlink("..", folder.path("in/deep/up")).unwrap();
    symlink("gone", folder.path("in/latest.txt")).unwrap();
    let ran = folder.run("scan -f jsonl in");
    assert_eq!((ran.status, ran.column("path")), (0, vec!["in/deep/a.grib2".into()]));
    symlink("self", folder.path("in/self")).unwrap();
    let ran = folder.run("scan -f jsonl in");
    assert_eq!((ran.rules(), ran.json().len()), (vec!["unreadable"], 1));
}

#[test]
#[cfg(target_os = "linux")]
fn a_path_that_is_not_utf8_is_read_and_shown() {
    let folder = Folder::new();
    folder.write(OsStr::from_bytes(b"in/caf\xe9.grib2"), Grib2::rain());
    assert_eq!(folder.run("scan -f jsonl in").column("path"), [r"in/caf\xe9.grib2"]);
    let listed = folder.run_shell("gribnote scan -f jsonl --files-from -", b"in/caf\xe9.grib2\0");
    assert_eq!(listed.column("abbrev"), ["APCP"]);
}

#[test]
fn lists_of_files_are_read_as_people_save_them() {
    let plain = "testdata/era5.grib\ntestdata/temp.bufr\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let lists = [
        plain.into(),
        plain.replace('\n', " \r\n\r\n").into(),
        format!("\u{feff}{}", plain.trim()).into(),
        utf16,
    ];
    for list in lists {
        let ran = Folder::with("list", list).run("scan -f jsonl --files-from list --stats");
        assert!(ran.err.starts_with("2 files, 6 records, "), "{}", ran.err);
    }
}

#[test]
fn shards_share_out_the_files_and_keep_them_as_the_archive_grows() {
    let folder = Folder::new();
    let add = |range: std::ops::Range<u32>| {
        range.for_each(|index| folder.write(format!("in/{index}"), Grib2::rain()))
    };
    let shards = || {
        [1, 2, 3]
            .map(|shard| folder.run(&format!("scan -f jsonl in --shard {shard}/3")).column("path"))
    };
    add(0..30);
    let before = shards();
    add(30..60);
    let after = shards();
    assert!(
        before
            .iter()
            .zip(&after)
            .all(|(few, more)| !few.is_empty() && few.iter().all(|path| more.contains(path)))
    );
    let mut all = after.concat();
    all.sort();
    assert_eq!(all, folder.run("scan -f jsonl in").column("path"));
    assert_eq!(folder.run("scan in --shard 0/3").status, 2);
}
