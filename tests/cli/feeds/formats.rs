//! What users have stored must open in every later release. The samples in tests/data/formats
//! were written by the release that brought each version, and are never written again.

use crate::support::*;

/// The files that the samples were made from: a hole, a cut file and a warning.
fn delivery(version: u8) -> Folder {
    let folder = Folder::with("in/f000.grib2", sample("gfs.t06z.f000.grib2"));
    folder.write("in/f006.grib2", &sample("gfs.t06z.f006.grib2")[..3000]);
    folder.write("in/twice.grib2", messages("gfs.t06z.f012.grib2")[0].repeat(2));
    for name in ["expect.toml", "state.db"] {
        folder.write(name, folder.read(&format!("tests/data/formats/{version}-{name}")));
    }
    folder
}

#[test]
fn every_version_of_the_expectation_file_passes_its_own_files_and_finds_a_hole() {
    for version in [1, 2] {
        let folder = delivery(version);
        let ran = folder.run("check testdata/gfs* testdata/synop.bufr --expect expect.toml");
        assert_eq!((ran.status, ran.out + &ran.err), (0, String::new()));
        let ran = folder.run("check testdata/gfs*0.grib2 testdata/gfs*2.grib2 testdata/synop.bufr --expect expect.toml");
        assert!(
            ran.out.lines().count() == 1 && ran.out.contains("step 6 h is missing"),
            "{}",
            ran.out
        );
    }
}

#[test]
fn every_version_of_the_state_remembers_what_it_reported() {
    for version in [1, 2] {
        let (folder, line) =
            (delivery(version), "check in --expect expect.toml --max-age 1h --state state.db");
        for _ in 0..2 {
            let ran = folder.run(&format!("{line} --new-only"));
            assert_eq!((ran.status, ran.out + &ran.err), (0, String::new()));
        }
        let all = folder.run(line).out;
        for rule in ["truncated", "duplicate-field", "missing-field", "missing-cycle", "late"] {
            assert!(all.contains(rule), "{rule} in {all}");
        }
        folder.write("in/new.grib2", "");
        assert_eq!(
            folder.run(&format!("{line} --new-only -f jsonl")).column("rule"),
            ["no-messages"]
        );
    }
}

#[test]
fn version_1_knows_no_sources_and_no_grids() {
    let (folder, field) = (delivery(1), Grib2::temperature());
    let moved = field.clone().set(1, 6, &[0, 98]).set(3, 47, &[0, 0, 0, 1]);
    folder.write("moved", moved);
    let group = "parameters = ['TMP']\nlevels = ['500 hPa']\nsteps = ['6 h']";
    folder.write("one.toml", format!("version = 1\n[[fields]]\n{group}"));
    assert_eq!(folder.run("check moved --expect one.toml").out, "");
}

#[test]
fn version_2_reads_the_same_however_it_is_saved() {
    let folder = delivery(2);
    let text = folder
        .text("expect.toml")
        .replace("name = \"observations\"", "")
        .replace("name = \"kwbc-96\"", "");
    let check = |bytes: &[u8]| {
        folder.write("expect.toml", bytes);
        let ran = folder.run("check in testdata/synop.bufr --expect expect.toml");
        (ran.status, ran.out)
    };
    let right = check(text.as_bytes());
    assert!(right.0 == 1 && right.1.contains("HGT"), "{}", right.1);
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms = [
        text.to_uppercase().into_bytes(),
        text.replace("[[feed.fields]]", "[[Feed.Fields]]").replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        [&b"# r\xe9vis\xe9 le 3 ao\xfbt\n"[..], text.as_bytes()].concat(),
        utf16,
    ];
    forms.iter().for_each(|form| assert_eq!(check(form), right));
    let lower = check(text.to_lowercase().as_bytes());
    assert_eq!(lower.1.lines().count(), right.1.lines().count());
    assert_eq!(lower.1.to_lowercase().len(), right.1.len());
}

#[test]
fn a_mistake_in_version_2_names_its_line() {
    let file = "version = 2\n[[feed]]\nname = 'a'\nsource = { centre = 7 }\ncycles = ['0 h']\nweekdays = ['mon']\n\
                due = { '0 h' = '3h' }\n[[feed.fields]]\nparameters = ['t']\nlevels = ['sfc']\nsteps = ['1 month']\n\
                [[feed.values]]\nparameters = ['t']\nlevels = ['sfc']\nrange = [0, 1.5]\nchanges = 'never'\n";
    let cases = [
        ("centre", "center", ""),
        ("centre", "centr", "line 4: a source has no `centr`; did you mean `centre`?"),
        (
            "cycles = ['0 h']",
            "",
            "line 2: a feed with weekdays, days or months also needs `cycles`",
        ),
        ("'mon'", "'lundi'", "line 6: `lundi` is not a weekday"),
        ("'3h'", "3", "line 7: `3` is not a duration"),
        ("1 month", "a month", "line 11: `a month` is not a step"),
        ("[0, 1.5]", "[0, 1,5]", "line 15: write the least and then the greatest"),
        ("'never'", "'no'", "line 16: `no` is none of: never, sometimes"),
        (
            "[[feed.values]]",
            "[[feed]]\nname = 'a'\n[[feed.values]]",
            "line 12: another feed has this name",
        ),
    ];
    for (right, wrong, message) in cases {
        let ran = Folder::with("e.toml", file.replace(right, wrong))
            .run("check --list-rules --expect e.toml");
        assert!(
            ran.err.contains(message) && (ran.status == 0) == message.is_empty(),
            "{}",
            ran.err
        );
    }
}
