//! `--where`, `--level` and `extract`.

use crate::support::*;

#[test]
fn conditions_select_as_people_type_them() {
    let folder = Folder::new();
    // The three GFS files have 21, 22 and 22 fields; ERA5 has 5, and the bulletins 2.
    let cases = [
        ("-w abbrev=HGT,rh", 18),
        ("-w abbrev=TMP -w 'step_end>=12h'", 6),
        ("-w 'step_end<6h' -w format!=grib1", 21),
        ("-w step_end=1h..6h", 23),
        ("-w valid_time=2026011512", 22),
        ("-w 'valid_time>2026-01-15'", 2),
        ("-w reference_time=2026-01-15", 72),
        ("-w 'name~^[uv]-comp'", 24),
        ("-w 'abbrev!~.'", 2),
        ("-w dballe=103,2000,-,-", 3),
        ("-w centre=ecmwf", 5),
        ("-w heading!=", 2),
        ("-w bitmap=true", 6),
        ("-w value2=0.10", 6),
        ("-w level=500mb,2m_ag", 21),
        ("-l 500hPa", 18),
        ("-l grib1:100,1,244 -l sfc", 22),
        ("-l isobaric", 49),
        ("-l 300..850hPa", 34),
    ];
    for (flags, count) in cases {
        let ran = folder.run(&format!("scan -f jsonl testdata/gfs* testdata/*.grib {flags}"));
        assert_eq!((ran.status, ran.json().len()), (0, count), "{flags} {}", ran.err);
    }
    assert_eq!(
        folder.run("scan -f jsonl testdata -w descriptors=309052").column("path"),
        ["testdata/temp.bufr"]
    );
}

#[test]
fn a_mistake_says_what_would_work() {
    let cases = [
        ("-w short_nam=t", "did you mean `short_name`"),
        ("-c levle", "did you mean `level`"),
        ("-w abbrev", "such as abbrev=TMP"),
        ("-w centre=mars", "holds numbers"),
        ("-w valid_time=15/01/2026", "2026-01-15"),
        ("-w 'name~('", "unclosed group"),
    ];
    for (flags, hint) in cases {
        let ran = Folder::new().run(&format!("scan testdata {flags}"));
        assert!(ran.status == 2 && ran.err.contains(hint), "{}", ran.err);
    }
}

#[test]
fn whole_messages_are_copied_byte_for_byte() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("extract testdata/gfs.t06z.f006.grib2 -o -").bytes,
        sample("gfs.t06z.f006.grib2")
    );
    assert_eq!(
        folder.run("extract testdata/gfs.t06z.f006.grib2 -w bitmap=true -o -").bytes,
        Grib2::soil().0
    );
    assert_eq!(
        folder.run("extract testdata/temp.bufr -l isobaric -o -").bytes,
        sample("temp.bufr")
    );
    let piped =
        folder.run_shell("gribnote extract - -l 850hPa -o -", &sample("gts-bulletins.grib"));
    assert_eq!(piped.bytes, grib1(&[]));
}

#[test]
fn one_field_of_a_message_gets_the_bitmap_that_it_pointed_to() {
    let (shared, folder) = (Grib2::soil(), Folder::with("a", Grib2::soil()));
    assert_eq!(folder.run("extract a -w abbrev=SOILW -o b").status, 0);
    let alone = Grib2(folder.read("b"));
    assert_eq!(alone.0[alone.section(6)], shared.0[shared.section(6)]);
    assert_eq!(folder.run("scan -f jsonl b").column("abbrev"), ["SOILW"]);
    assert_eq!(folder.run("check --strict b").out, "");
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::with("in/a.grib2", Grib2::soil());
    std::os::unix::fs::symlink("in/a.grib2", folder.path("link")).unwrap();
    for line in [
        "extract in/a.grib2 -o ./in/a.grib2",
        "extract in -o link",
        "scan link -o in/a.grib2",
        "extract - -o link <link",
    ] {
        let ran = folder.run(&format!("{line} -w abbrev=SOILW"));
        assert!(ran.status == 2 && ran.err.contains("would overwrite"), "{line}: {}", ran.err);
        assert_eq!(folder.read("in/a.grib2"), Grib2::soil().0);
    }
    assert_eq!([0; 2], [(); 2].map(|()| folder.run("scan in -o in/list.csv").status));
}

#[test]
fn a_files_own_tables_go_with_its_observations_and_only_then() {
    let mut tables = sample("aircraft.bufr");
    tables[8 + 10] = 11;
    let folder = Folder::with("a", [tables.clone(), Grib2::rain().0, sample("temp.bufr")].concat());
    let extracted = |condition: &str| folder.run(&format!("extract a -w {condition} -o -")).bytes;
    assert_eq!(extracted("data_category=2"), [tables, sample("temp.bufr")].concat());
    assert_eq!(extracted("abbrev=APCP"), Grib2::rain().0);
}
