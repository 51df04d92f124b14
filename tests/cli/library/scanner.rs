//! `Scanner` selects as the command line does, and a record gives its values.

use std::ops::ControlFlow;
use std::path::Path;

use gribnote::{Area, BufrDepth, Record, Scanner};

use crate::support::*;

fn testdata(name: &str) -> Scanner {
    Scanner::new([Path::new(ROOT).join("testdata").join(name)])
}

fn records(scanner: &Scanner) -> Vec<Record> {
    let mut records = Vec::new();
    scanner.run(|result| {
        records.push(result.unwrap());
        ControlFlow::Continue(())
    });
    records
}

#[test]
fn it_selects_what_the_flags_do() {
    let all = || testdata("");
    let cases = [
        (all().condition("abbrev=UGRD,VGRD".parse().unwrap()), "-w abbrev=UGRD,VGRD"),
        (all().condition("max>280".parse().unwrap()).threads(2), "-w 'max>280'"),
        (
            all().level("500hPa".parse().unwrap()).level("2m_ag".parse().unwrap()),
            "-l 500hPa -l 2m_ag",
        ),
        (all().area(Area::new(-10.0, 100.0, -40.0, 160.0).unwrap()), "--area=-10/100/-40/160"),
        (all().bufr(BufrDepth::Reports).values(true), "--bufr reports --values"),
    ];
    for (scanner, flags) in cases {
        let ran = Folder::new().run(&format!("scan testdata -f jsonl {flags}"));
        for column in ["offset", "field", "station", "digest"] {
            let found = records(&scanner);
            let found: Vec<_> = found.iter().map(|each| each.get(column).unwrap_or("-")).collect();
            assert!(!found.is_empty() && found == ran.column(column), "{flags}: {column}");
        }
    }
}

#[test]
fn a_break_ends_the_run_and_an_empty_one_is_explained() {
    let mut calls = 0;
    testdata("").run(|_| {
        calls += 1;
        ControlFlow::Break(())
    });
    assert_eq!(calls, 1);
    let nothing = testdata("era5.grib").condition("short_name=q".parse().unwrap());
    assert!(nothing.run(|_| panic!("it selects nothing")).concat().contains("short_name"));
}

#[test]
fn values_agree_with_the_statistics_in_shared_and_compressed_messages() {
    for name in ["gfs.t06z.f006.grib2", "era5.grib", "icon-t_2m.grib2.bz2", "gts-bulletins.grib"] {
        for record in records(&testdata(name).values(true)) {
            let column = |name| record.get(name).unwrap().parse::<f64>().unwrap();
            let values = record.values().unwrap();
            let present: Vec<_> = values.iter().filter(|value| !value.is_nan()).collect();
            let counts = [values.len(), values.len() - present.len()].map(|count| count as f64);
            assert_eq!(counts, [column("points"), column("missing")]);
            let mean = present.iter().copied().sum::<f64>() / present.len() as f64;
            assert!((mean - column("mean")).abs() <= 1e-8 * mean.abs(), "{record:?}");
        }
    }
}

#[test]
fn values_fail_for_bufr_and_for_a_field_that_is_gone() {
    assert_eq!(records(&testdata("synop.bufr"))[0].values().unwrap_err().rule(), "not-served");
    let folder = Folder::with("latest.grib2", Grib2::temperature());
    let found = records(&Scanner::new([folder.path("latest.grib2")]));
    folder.write("latest.grib2", Grib2::temperature().set(1, 16, &[16]));
    assert_eq!(found[0].values().unwrap_err().rule(), "unreadable");
}
