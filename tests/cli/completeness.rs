//! `learn`, and `check --expect`.

use crate::support::*;

/// TMP at 500 hPa from a cycle of January 2026, at these steps.
fn cycle(day: u8, hour: u8, steps: &[u8]) -> Vec<u8> {
    let field = Grib2::temperature().set(1, 16, &[day, hour]);
    steps.iter().flat_map(|&step| field.clone().set(4, 22, &[step]).0).collect()
}

fn details(folder: &Folder, flags: &str) -> Vec<String> {
    let ran = folder.run(&format!("check -f jsonl --expect expect.toml {flags}"));
    assert_ne!(ran.status, 2, "{}", ran.err);
    ran.column("rule")
        .iter()
        .zip(ran.column("detail"))
        .map(|(rule, detail)| format!("{rule}: {detail}"))
        .collect()
}

#[test]
fn what_was_learnt_passes_and_any_message_less_does_not() {
    for name in ["gfs.t06z.f006.grib2", "ifs-ens.grib2", "era5.grib"] {
        let (folder, all) = (Folder::new(), messages(name));
        assert_eq!(folder.run(&format!("learn testdata/{name} -o expect.toml")).status, 0);
        assert!(!folder.text("expect.toml").contains("2026"));
        assert_eq!(details(&folder, &format!("testdata/{name}")), [""; 0]);
        for removed in 0..all.len() {
            folder.write("cut", [&all[..removed], &all[removed + 1..]].concat().concat());
            let ran = folder.run("check --expect expect.toml cut");
            let level = scan(&all[removed]).column("level").remove(0);
            assert!(
                ran.status == 1 && ran.out.contains("missing-field") && ran.out.contains(&level),
                "{name} {removed}: {}",
                ran.out
            );
        }
    }
}

#[test]
fn findings_are_grouped_for_a_person() {
    let folder = Folder::with("good", cycle(15, 0, &[0, 6, 12, 18, 24, 30]));
    folder.run("learn good -o expect.toml");
    assert!(folder.text("expect.toml").contains("steps = [\"0..30/6 h\"]"));
    folder.write("next", cycle(16, 0, &[0, 30, 33]));
    let wanted = [
        "missing-field: TMP at 500 hPa is missing at steps 6 to 24 h in the cycle of 2026-01-16T00:00:00Z",
        "unexpected-field: TMP at 500 hPa is unexpected at step 33 h in the cycle of 2026-01-16T00:00:00Z",
    ];
    assert_eq!(details(&folder, "good next --no-values"), wanted);
}

#[test]
fn cycles_may_differ_by_time_of_day_but_not_be_absent() {
    let folder = Folder::with("good", [cycle(15, 0, &[0, 6]), cycle(15, 12, &[0])].concat());
    folder.run("learn good -o expect.toml");
    folder.write("next", [cycle(16, 0, &[0, 6]), cycle(16, 12, &[0])].concat());
    assert_eq!(details(&folder, "good next"), [""; 0]);
    folder.write("next", cycle(16, 12, &[0]));
    assert_eq!(
        details(&folder, "good next"),
        ["missing-cycle: the cycle of 2026-01-16T00:00:00Z is missing"]
    );
    folder.write("empty/readme", "");
    assert_eq!(details(&folder, "empty"), ["missing-cycle: the inputs hold no GRIB field at all"]);
}

#[test]
fn a_feed_that_has_stopped_is_late() {
    let folder = Folder::with("a", Grib2::temperature().set(1, 13, &2001_u16.to_be_bytes()));
    assert_eq!(folder.run("check -f jsonl a --max-age 12h").column("rule"), ["late"]);
    assert_eq!(folder.run("check a --max-age 100000d").out, "");
}

#[test]
fn bufr_has_categories_stations_and_counts() {
    let folder =
        Folder::with("good", [messages("synop.bufr").remove(0), sample("temp.bufr")].concat());
    folder.run("learn good -o expect.toml");
    assert_eq!(details(&folder, "good"), [""; 0]);
    let stricter = folder
        .text("expect.toml")
        .replacen("stations = [", "stations = [\"99999\", ", 1)
        .replacen("least_subsets = ", "least_subsets = 9", 1);
    folder.write("expect.toml", stricter + "[[feed.bufr]]\ncategory = 4\n");
    let found = details(&folder, "good").join("\n");
    for wanted in [
        "station 99999 of BUFR category 0 is missing",
        "under the least of 9",
        "BUFR category 4 is missing",
    ] {
        assert!(found.contains(wanted), "{found}");
    }
}

/// A file of format version 1. Every later release must read it as it stands.
const VERSION_1: &str = r#"version = 1
cycles = ["00:00", "6 h"]
bufr_window = "1h"
bufr_window_centred = false

[rules]
unexpected-field = "off"

[[fields]]
parameters = ["0.0.0"]
levels = ["dballe:100,50000", "wxp:850mb"]
steps = [0, "6..12/6 h"]

[[fields]]
parameters = ["APCP"]
statistic = "Accum"
interval = "from start"
levels = ["sfc"]
steps = ["6h", "720 min"]
cycles = ["06:00"]

[[fields]]
parameters = ["VIS"]
qualifier = "ens mean"
levels = ["surface"]
members = [1, "2..3"]
optional = true
"#;

#[test]
fn the_file_is_read_as_people_save_it() {
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{VERSION_1}").encode_utf16().flat_map(order).collect()
    };
    let marked = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    for bytes in [VERSION_1.into(), marked.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
        as [Vec<u8>; 4]
    {
        let folder = Folder::with("expect.toml", bytes);
        assert_eq!(details(&folder, "testdata/gfs*"), [""; 0]);
        assert_eq!(details(&folder, "testdata/gfs*0.grib2 testdata/gfs*6.grib2").len(), 1);
    }
}

#[test]
fn a_mistake_names_its_line() {
    let cases = [
        ("version = 1", "version = 3", "line 1: this release reads versions 1 to 2"),
        ("\"off\"", "\"loud\"", "line 7: `loud`"),
        ("wxp:850mb", "850", "line 11: "),
        ("6..12/6 h", "6..12/6", "line 12: `6` is not a duration"),
        ("6..12/6 h", "0..2000000000 h", "line 12: `0..2000000000 h` stands for more"),
        ("statistic", "statistics", "line 16: unknown field `statistics`"),
        ("Accum", "accum.", "line 16: `accum.` is not a statistic"),
        ("[\"sfc\"]", "[sfc]", "line 18: "),
    ];
    for (right, wrong, message) in cases {
        let ran = Folder::with("expect.toml", VERSION_1.replace(right, wrong))
            .run("check testdata --expect expect.toml");
        assert!(
            ran.status == 2 && ran.err.contains(&format!("expect.toml: {message}")),
            "{}",
            ran.err
        );
    }
}

#[test]
fn the_page_marks_the_hole() {
    let folder = Folder::with("good", cycle(15, 0, &[0, 6, 12]));
    folder.run("learn good -o expect.toml");
    folder.write("next", cycle(16, 0, &[0, 12]));
    folder.run("check next --expect expect.toml --html page");
    let page = folder.text("page");
    assert!(
        page.contains("Failed: 1 error") && page.contains("class=hole title=\"6 h: missing\""),
        "{page}"
    );
}
