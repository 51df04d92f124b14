//! The formats, and output that is whole or not there.

use parquet::file::reader::{FileReader, SerializedFileReader};

use crate::support::*;

#[test]
fn a_full_disk_leaves_the_earlier_output_intact() {
    for name in ["old.jsonl", "old.parquet"] {
        let folder = Folder::with(&format!("out/{name}"), "earlier");
        // A limit on file size fails a write just as a full disk does.
        let ran = folder.run_shell(
            &format!("trap '' XFSZ; ulimit -f 1; gribnote scan testdata -o out/{name}"),
            b"",
        );
        assert_eq!((ran.status, folder.text(&format!("out/{name}")).as_str()), (2, "earlier"));
        assert!(
            ran.err.starts_with(&format!("gribnote: cannot write out/{name}: ")),
            "{}",
            ran.err
        );
        assert_eq!(folder.path("out").read_dir().unwrap().count(), 1);
    }
    #[cfg(target_os = "linux")]
    assert_eq!(Folder::new().run("scan testdata >/dev/full").status, 2);
}

#[test]
fn output_goes_through_a_link_whether_or_not_its_file_exists() {
    let folder = Folder::with("out/a.grib2", Grib2::rain());
    std::os::unix::fs::symlink("today.csv", folder.path("out/latest.csv")).unwrap();
    for (column, expected) in [("abbrev", "abbrev\nAPCP\n"), ("edition", "edition\n2\n")] {
        assert_eq!(
            folder.run(&format!("scan out/a.grib2 -c {column} -o out/latest.csv")).status,
            0
        );
        assert_eq!(folder.read("out/today.csv"), expected.as_bytes());
        assert!(folder.path("out/latest.csv").is_symlink());
    }
    std::os::unix::fs::symlink("loop", folder.path("loop")).unwrap();
    assert_eq!(folder.run("scan out/a.grib2 -o loop").status, 2);
}

#[test]
fn the_ending_names_the_format() {
    let folder = Folder::with("a", Grib2::temperature());
    let cases = [
        ("o.csv", "level,dballe,value1,member\n500 hPa,\"100,50000,-,-\",50000,\n"),
        ("o.tsv", "level\tdballe\tvalue1\tmember\n500 hPa\t100,50000,-,-\t50000\t\n"),
        ("o.jsonl", "{\"level\":\"500 hPa\",\"dballe\":\"100,50000,-,-\",\"value1\":50000}\n"),
        (
            "o.txt",
            "level    dballe         value1  member\n500 hPa  100,50000,-,-   50000       -\n",
        ),
    ];
    for (name, text) in cases {
        folder.run(&format!("scan a -c level,dballe,value1,member -o {name}"));
        assert_eq!(folder.text(name), text);
    }
    assert_eq!(folder.run("scan a -c member -f jsonl").out, "{}\n");
}

#[test]
fn the_table_and_the_summary_fit_100_columns() {
    for command in ["scan testdata", "scan testdata --bufr levels", "summary testdata"] {
        let ran = Folder::new().run(command);
        assert!(
            ran.out.lines().count() > 20 && ran.out.lines().all(|line| line.chars().count() <= 100),
            "{}",
            ran.out
        );
    }
}

#[test]
fn a_hostile_name_stays_text_everywhere() {
    let folder = Folder::with(
        "=cmd\x1b[2J\u{9b}<script>.grib",
        [Grib2::rain().0, b"some stray bytes".into()].concat(),
    );
    for flags in [
        "scan",
        "scan -f jsonl",
        "scan -f csv",
        "scan -f tsv",
        "summary --by path",
        "check --html page",
    ] {
        let ran = folder.run(&format!("{flags} =*"));
        assert!(
            ran.out.contains("cmd") && !(ran.out + &ran.err).contains(['\x1b', '\u{9b}']),
            "{flags}"
        );
    }
    assert!(folder.run("scan -f csv -c path =*").out.starts_with("path\n'=cmd"));
    assert!(
        folder.text("page").contains("&lt;script&gt;") && !folder.text("page").contains("<script")
    );
    let below_zero = Grib2::temperature().set(4, 23, &[109, 6, 0x80, 0, 0, 2]);
    assert_eq!(
        Folder::with("a", below_zero).run("scan -f csv -c value1,level a").out,
        "value1,level\n-0.000002,'-2 PVU\n"
    );
}

#[test]
fn idx_has_the_lines_of_wgrib2() {
    let ran = Folder::with("a", [Grib2::soil().0, Grib2::rain().0].concat()).run("scan -f idx a");
    let rain = Grib2::soil().0.len();
    let lines = format!(
        "1.1:0:d=2026011506:TSOIL:0-0.1 m below ground:6 hour fcst:\n\
         1.2:0:d=2026011506:SOILW:0-0.1 m below ground:6 hour fcst:\n\
         2:{rain}:d=2026011506:APCP:surface:0-6 hour acc fcst:\n"
    );
    assert_eq!(ran.out, lines);
    let hourly = Folder::with("a", Grib2::rain().set(4, 54, &[1, 0, 0, 0, 1])).run("scan -f idx a");
    assert!(hourly.out.ends_with(":0-6 hour acc@(fcst,dt=1 hour),missing=0:\n"), "{}", hourly.out);
    let members = Folder::new().run("scan -f idx testdata/ifs-ens.grib2 -l 850hPa");
    assert!(members.out.ends_with(":TMP:850 mb:24 hour fcst:ENS=+2\n"), "{}", members.out);
}

#[test]
fn sidecars_lie_beside_their_inputs() {
    let folder = Folder::with("in/ens.grib2", sample("ifs-ens.grib2"));
    assert_eq!(
        folder.run("scan --sidecar in").status + folder.run("scan --sidecar -f index in").status,
        0
    );
    assert_eq!(folder.text("in/ens.grib2.idx"), folder.run("scan -f idx in").out);
    let lengths: Vec<_> = messages("ifs-ens.grib2").iter().map(Vec::len).collect();
    let third = format!(
        r#"{{"domain": "g", "date": "20260115", "time": "0600", "expver": "0001", "class": "od", "type": "pf", "stream": "enfo", "step": "24", "levelist": "850", "levtype": "pl", "number": "1", "param": "t", "_offset": {}, "_length": {}}}"#,
        lengths[0] + lengths[1],
        lengths[2]
    );
    assert_eq!(folder.text("in/ens.index").lines().nth(2).unwrap(), third);
}

#[test]
fn parquet_is_typed_and_versioned() {
    let folder = Folder::new();
    folder.run("scan testdata/era5.grib testdata/temp.bufr -c short_name,value1,reference_time,descriptors -o o.parquet");
    let file =
        SerializedFileReader::new(std::fs::File::open(folder.path("o.parquet")).unwrap()).unwrap();
    let version = &file.metadata().file_metadata().key_value_metadata().unwrap()[0];
    assert_eq!(
        (version.key.as_str(), version.value.as_deref()),
        ("gribnote.schema_version", Some("1"))
    );
    let rows: Vec<_> =
        file.get_row_iter(None).unwrap().map(|row| row.unwrap().to_string()).collect();
    assert!(
        rows[0].starts_with(
            "{short_name: \"z\", value1: 50000.0, reference_time: 2026-01-15 06:00:00"
        ),
        "{}",
        rows[0]
    );
    assert!(rows[5].ends_with("descriptors: [\"309052\"]}"), "{}", rows[5]);
}

#[test]
fn a_summary_groups_and_adds_up() {
    let folder = Folder::new();
    let ran = folder.run("summary testdata/gfs* -f jsonl");
    let height = ran.json().into_iter().find(|group| group["parameter"] == "HGT").unwrap();
    assert_eq!(height["levels"], serde_json::json!(["250 hPa", "500 hPa", "850 hPa"]));
    assert_eq!((&height["records"], &height["steps"]), (&9.into(), &"0..12/6 h".into()));
    let by_step = folder.run("summary testdata/gfs* -f jsonl --by step_end");
    let sizes = ["000", "006", "012"]
        .map(|step| sample(&format!("gfs.t06z.f{step}.grib2")).len().to_string());
    assert_eq!(by_step.column("bytes"), sizes);
}

#[test]
fn the_level_command_translates_explains_and_refuses() {
    let folder = Folder::new();
    let ran = folder.run("level -f jsonl 2m_ag 0.4hPa");
    assert_eq!(
        [ran.column("dballe"), ran.column("wxp")],
        [["103,2000,-,-", "100,40,-,-"], ["2m_ag", "-"]]
    );
    assert_ne!(ran.column("wxp_why_not")[1], "-");
    assert!(folder.run("level 500 hPa").out.contains("air_pressure"));
    assert_eq!(
        folder.run("level -f jsonl --centre ecmwf grib1:210,0,40").column("level"),
        ["0.4 hPa"]
    );
    assert!(folder.run("level --list wxp").out.contains("lcld_bot"));
    let refused = folder.run("level 500");
    assert!(refused.status == 2 && refused.err.contains("500"), "{}", refused.err);
}
