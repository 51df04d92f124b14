//! What people type by habit gets the right result or a remark.

use super::*;

const GFS: &str = "testdata/gfs.t06z.f006.grib2";
const ENSEMBLE: &str = "testdata/ifs-ens.grib2";

#[test]
fn a_released_meaning_stays_and_gets_a_remark() {
    let cases = [
        (GFS, "-w 'step_end>24'", 22, "write step_end>24h"),
        (GFS, "-w step_end=0/6..12", 0, "write step_end=0/6h..12h"),
        (ENSEMBLE, "-w number=0", 6, "write member=0"),
        (GFS, "-w shortName=t,number=0", 3, "write member=0"),
        (ENSEMBLE, "-p number", 6, "the ensemble member is `member`"),
        (GFS, "-w dataTime=0/6", 0, "write 600 or 06Z"),
        (GFS, "-w count=5", 2, "counts messages"),
        (GFS, "-w name=Temperature", 4, "shortName tells them apart"),
    ];
    for (input, flags, count, remark) in cases {
        let ran = Folder::new().run(&format!("scan -f jsonl {input} {flags}"));
        assert_eq!((ran.status, ran.json().len()), (0, count), "{flags}");
        assert!(ran.err.contains(remark), "{flags}: {}", ran.err);
    }
}

#[test]
fn what_is_surely_meant_gets_none() {
    let cases = [
        (GFS, "-w step_end=21600"),
        (GFS, "-w 'step_start>=0'"),
        (GFS, "-w number=0 -c number"),
        (ENSEMBLE, "-w discipline=0 -w category=0 -w number=0 -c category,number"),
        (ENSEMBLE, "-w member=1"),
        (GFS, "-w units=m/s"),
        (GFS, "-w time=6 -o list.txt"),
    ];
    for (input, flags) in cases {
        assert_eq!(Folder::new().run(&format!("scan {input} {flags}")).err, "", "{flags}");
    }
}

#[test]
fn steps_in_minutes_are_not_lost_in_silence() {
    let minutes = |count| Grib2::temperature().set(4, 18, &[0, 0, 0, 0, count]);
    let folder = Folder::with("a", joined([0, 15, 30].map(minutes)));
    assert!(folder.run("scan a -w step=0/15").err.contains("write step=0/15m"));
    assert_eq!(folder.run("scan a -w step=0/15m -f jsonl").json().len(), 2);
}

#[test]
fn an_empty_result_names_the_condition_and_the_values() {
    let cases = [
        ("-w abbrev=2t", "no record meets `abbrev=2t`. Their abbrev is APCP, HGT, PRMSL"),
        ("-w abbrev=2t", "write short_name=2t"),
        ("-w shortName=TMP", "write abbrev=TMP"),
        (
            "-w shortName=t,level=700,step=6",
            "meet `shortName=t`, none meets `level=700`. Their level is 250, 500, 850",
        ),
        ("-w abbrev=RH -l 700hPa", "Their level is 250 hPa, 500 hPa, 850 hPa"),
        ("-w step=12", "Their step is 6 h"),
        ("-w class=od", "They have no class"),
        ("-w shortName=u -w shortName=v", "write shortName=u/v"),
        ("-w 'abbrev=TM*'", "regular expression"),
        ("-w typeOfLevel=isobaric", "Did you mean `isobaricInhPa`?"),
        ("-w abbrev=TMP -w 'max>1000'", "none meets `max>1000`"),
    ];
    for (flags, words) in cases {
        let ran = Folder::new().run_shell(&format!("gribnote scan - {flags} <{GFS}"), b"");
        assert!(
            ran.status == 0 && ran.out.is_empty() && ran.err.contains(words),
            "{flags}: {}",
            ran.err
        );
    }
    for command in ["summary", "extract -o none.grib", "check"] {
        let ran = Folder::new().run(&format!("{command} {GFS} -w step=12"));
        assert!(ran.err.contains("Their step is 6 h"), "{command}: {}", ran.err);
    }
}

#[test]
fn the_explanation_is_the_same_for_any_number_of_threads() {
    let folder = Folder::new();
    (1..=28).for_each(|day| {
        folder.write(format!("in/{day}"), joined((0..=250).map(|step| field(day, step))))
    });
    let [one, many] =
        [1, 8].map(|threads| folder.run(&format!("scan in -j {threads} -w step=7,day=29")).err);
    assert!(one == many && one.contains("Their day is 1..28"), "{one}{many}");
}

#[test]
fn what_cannot_work_is_refused_with_what_would() {
    let cases = [
        ("-w shortName=t,levle=500", "did you mean `level`"),
        ("-w 'abbrev=TMP,HGT level=500'", "second operator"),
        ("-w area=60/0/50/10", "--area"),
        ("-w date=2026011506", "use reference_time"),
        ("-w time=25Z", "not a time of day"),
        ("-w step=0/to", "0/to/24/by/6"),
        ("-w step=0/to/24/by/0", "steps of `0`"),
        ("-w step=0..12/24", "use a comma"),
        ("-w member=0/to/1000000000/by/1", "at most"),
        ("-l 500,850", "need a unit"),
        ("-match :TMP:", "-w abbrev=TMP"),
        ("-j", "--format jsonl"),
        ("-m", "--format index"),
    ];
    for (flags, hint) in cases {
        let ran = Folder::new().run(&format!("scan {GFS} {flags}"));
        assert!(ran.status == 2 && ran.err.contains(hint), "{flags}: {}", ran.err);
    }
}

#[test]
fn an_ending_that_is_not_written_gets_a_remark() {
    for (command, output) in [("scan", "a.xlsx"), ("summary", "a.csv"), ("extract", "a.nc")] {
        let ran = Folder::new().run(&format!("{command} {GFS} -o {output}"));
        assert!(ran.status == 0 && ran.err.contains(&output[1..]), "{}", ran.err);
    }
}

#[test]
fn a_block_and_a_number_name_one_station() {
    let folder = Folder::new();
    let count = |condition: &str| {
        let input = "tests/data/bufr/two-blocks.bufr";
        let ran = folder.run(&format!("scan {input} -f jsonl -w '{condition}'"));
        (ran.json().len(), ran.err.contains("both must hold for one"))
    };
    assert_eq!(count("blockNumber=16,stationNumber=1"), (1, false));
    assert_eq!(count("blockNumber=16,stationNumber=2"), (0, false));
    assert_eq!(count("blockNumber=16,stationNumber>1"), (1, true));
}

#[test]
fn a_reports_column_in_another_mode_gets_a_remark() {
    let ran = Folder::new().run("scan testdata/synop.bufr --bufr data -p station");
    assert!(ran.err.contains("null without --bufr reports"), "{}", ran.err);
}
