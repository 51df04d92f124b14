//! `extract` to many outputs, and `--unique`.

use super::*;

fn names(folder: &Folder, within: &str) -> Vec<String> {
    let found = folder.run_shell(&format!("cd {within} && find . -type f | LC_ALL=C sort"), b"");
    found.out.lines().map(|name| name[2..].to_owned()).collect()
}

#[test]
fn each_field_goes_to_the_file_that_its_values_name() {
    let folder = Folder::new();
    let ran = folder.run(
        "extract testdata/gfs* -w shortName=u/v,level=500 -o 'out/[dataTime]/[shortName]_[level]_{level}.grib2'",
    );
    assert_eq!((ran.status, ran.err.as_str()), (0, ""));
    assert_eq!(names(&folder, "out"), ["0600/u_500_500_hPa.grib2", "0600/v_500_500_hPa.grib2"]);
    let read = folder.run("scan out -f jsonl -c abbrev,step");
    assert_eq!(read.column("abbrev").concat(), "UGRDUGRDUGRDVGRDVGRDVGRD");
    assert_eq!(read.column("step"), ["0", "6", "12", "0", "6", "12"]);
}

#[test]
fn thousands_of_outputs_need_few_descriptors() {
    let all = || (1..=8).flat_map(|day| (0..250).map(move |step| field(day, step)));
    let folder = Folder::with("a", joined(all().chain(all())));
    let ran = folder.run_shell("ulimit -n 128; gribnote extract a -o 'out/[day]/[step]'", b"");
    assert_eq!((ran.status, names(&folder, "out").len()), (0, 2000), "{}", ran.err);
    assert_eq!(folder.read("out/7/99"), joined([field(7, 99), field(7, 99)]));
}

#[test]
fn no_value_leaves_the_folder_or_replaces_an_input() {
    let folder = Folder::with("in/t.grib2", Grib2::temperature());
    folder.write("in/z.grib2", Grib2::rain());
    folder.run_shell("cd in && gribnote extract ../in/t.grib2 -o '../out/{path}'", b"");
    assert_eq!(names(&folder, "out"), ["_._in_t.grib2"]);

    let ran = folder.run("extract in -o 'in/[shortName].grib2'");
    assert!(ran.status == 2 && ran.err.contains("would overwrite"), "{}", ran.err);
    assert_eq!(names(&folder, "in"), ["t.grib2", "z.grib2"]);

    std::os::unix::fs::symlink("../in", folder.path("out/t")).unwrap();
    let ran = folder.run("extract in/z.grib2 in/t.grib2 -o 'out/[shortName]/new'");
    assert!(ran.status == 2 && ran.err.contains("leads out"), "{}", ran.err);
    assert!(!folder.path("in/new").exists() && !folder.path("out/tp").exists());
}

#[test]
fn a_mistyped_key_writes_nothing() {
    let folder = Folder::with("in/a", Grib2::temperature());
    let ran = folder.run("extract in/a -o 'in/[shortNmae].grib2'");
    assert!(ran.status == 2 && ran.err.contains("`shortName`"), "{}", ran.err);
    assert_eq!(names(&folder, "in"), ["a"]);
}

#[test]
fn bufr_is_split_by_message_or_by_report_with_its_tables() {
    let mut tables = sample("aircraft.bufr");
    tables[8 + 10] = 11;
    let parts = [tables.clone(), sample("temp.bufr"), sample("aircraft.bufr"), sample("temp.bufr")];
    let folder = Folder::with("a", parts.concat());
    assert_eq!(folder.run("extract a -o 'kinds/[dataCategory]'").status, 0);
    assert_eq!(names(&folder, "kinds"), ["2", "4"]);
    assert_eq!(folder.read("kinds/2"), [&tables[..], &parts[1], &parts[3]].concat());

    folder.run("extract testdata/temp.bufr -l isobaric -o 'whole/[dataCategory]'");
    assert_eq!(folder.read("whole/2"), sample("temp.bufr"));

    folder.run("extract testdata/synop.bufr -o 'stations/{station}'");
    let read = folder.run("scan stations/16080 -f csv -c subsets,stations");
    assert_eq!(
        (names(&folder, "stations").len(), &*read.out),
        (3, "subsets,stations\n1,16080\n1,16080\n")
    );
}

#[test]
fn unique_keeps_the_first_and_says_if_another_differed() {
    let folder = Folder::with(
        "a",
        joined([field(1, 0), field(1, 6), field(1, 0), member(1, 0, 1), member(1, 0, 2)]),
    );
    let ran = folder.run("extract a a testdata/temp.bufr testdata/temp.bufr --unique -o -");
    let kept = joined([field(1, 0), field(1, 6), member(1, 0, 1), member(1, 0, 2)]);
    assert_eq!((ran.bytes, ran.err), ([kept, sample("temp.bufr")].concat(), String::new()));
    folder.write("b", field(1, 6).set(7, 9, &[0x55, 0xaa]));
    assert!(folder.run("extract a b --unique -o c").err.contains("2 repeated fields, of which 1"));
}
