//! ecCodes' and MARS' keys in `--where` and `--columns`.

use super::*;

fn assert_counts(folder: &Folder, inputs: &str, cases: &[(&str, usize)]) {
    for (flags, count) in cases {
        let ran = folder.run(&format!("scan -f jsonl -c path {inputs} {flags}"));
        assert_eq!((ran.status, ran.json().len(), ran.err.as_str()), (0, *count, ""), "{flags}");
    }
}

#[test]
fn keys_select_as_in_grib_ls_and_mars() {
    // The three GFS files have 21, 22 and 22 fields; ERA5 has 5, and the ensemble 6.
    let cases = [
        ("-w shortName=t,level=500,typeOfLevel=isobaricInhPa", 4),
        ("-w short_name=t,level=500hPa", 4),
        ("-w shortName=u/v -w levelist=500/850", 12),
        ("-w 'param = t, levelist = 250/to/500, step = 0/to/12/by/12'", 5),
        ("-w param=167.128", 7),
        ("-w param=2t/129", 8),
        ("-w paramId=167,dataDate=20260115,dataTime=600,step=6", 1),
        ("-w 'step>6,step<=24' -w edition:i=2", 28),
        ("-w stepRange=0-6", 1),
        ("-w startStep=0,endStep=1", 1),
        ("-w validityDate=20260116,validityTime=0600", 6),
        ("-w date=2026-01-14/to/2026-01-16,time=06/18,class=ea", 5),
        ("-w time=06Z,stream=enfo,type=pf,expver=1", 4),
        ("-w reference_time=06Z -w valid_time=12Z/18Z", 44),
        ("-w perturbationNumber=1/2,levtype=sfc", 2),
        ("-w number:i=1/to/2,levelist=all", 2),
        ("-w centre:s=ecmf,dataType!=pf/cf", 5),
        ("-w level=2/10", 12),
        ("-w 'level>=500,level<850'", 17),
        ("-w level=850/2m_ag,shortName=t/2t", 12),
        ("-w gridType=regular_ll,packingType=grid_simple,bitmapPresent=1", 6),
        ("-w abbrev=TMP -l 500hPa,850hPa", 10),
        ("-w abbrev=HGT -l 250/to/850/by/600hPa", 6),
        ("-w 'step_end=0..12/12 h' -w abbrev=PRMSL", 2),
        ("-w units=m/s", 24),
        ("-w valid_time=2026/01/16", 6),
        ("-w valid_time=2026011512/2026011518", 44),
    ];
    assert_counts(
        &Folder::new(),
        "testdata/gfs* testdata/era5.grib testdata/ifs-ens.grib2",
        &cases,
    );
}

#[test]
fn keys_select_as_in_bufr_ls() {
    let cases = [
        ("-w dataCategory=0/2", 3),
        ("-w typicalDate=20260115,typicalTime=120000", 2),
        ("-w 'typicalTime<12Z,numberOfSubsets>1'", 3),
        ("-w blockNumber=16,stationNumber=80,dataCategory=0", 2),
    ];
    assert_counts(&Folder::new(), "testdata/*.bufr", &cases);
}

#[test]
fn a_range_of_dates_follows_the_calendar() {
    let days = [(1, 30), (1, 31), (2, 1), (2, 2), (2, 3)];
    let fields = days.map(|(month, day)| field(day, 0).set(1, 15, &[month]));
    let ran = Folder::with("a", joined(fields))
        .run("scan a -f csv -p date -w date=20260130/to/20260203/by/2");
    assert_eq!(ran.out, "date\n20260130\n20260201\n20260203\n");
}

#[test]
fn keys_are_written_with_eccodes_units() {
    let quarter = Grib2::temperature().set(4, 18, &[0, 0, 0, 0, 15]);
    let ran = Folder::with("a", joined([Grib2::rain(), quarter])).run(
        "scan a -f csv -p shortName,typeOfLevel,level:i,dataDate,dataTime,step,stepRange,validityTime,centre:s",
    );
    assert_eq!(
        ran.out,
        "shortName,typeOfLevel,level:i,dataDate,dataTime,step,stepRange,validityTime,centre:s\n\
         tp,surface,0,20260115,600,6,0-6,1200,kwbc\n\
         t,isobaricInhPa,500,20260115,600,0.25,15m,615,kwbc\n"
    );
}

#[test]
fn every_key_can_be_written_in_every_format_and_none_is_by_default() {
    let folder = Folder::new();
    let keys = folder.run("columns --keys -f jsonl").column("key");
    for output in ["a.jsonl", "a.csv", "a.parquet"] {
        let ran = folder.run(&format!("scan testdata -p {} -o {output}", keys.join(",")));
        assert_eq!(ran.status, 0, "{}", ran.err);
    }
    let header = folder.run("scan testdata/era5.grib -f csv").out;
    assert!(
        !header.lines().next().unwrap().split(',').any(|name| keys.iter().any(|key| key == name))
    );
}

#[test]
fn an_area_keeps_what_overlaps_it() {
    let folder = Folder::new();
    let count = |input: &str, area: &str| {
        folder.run(&format!("scan -f jsonl testdata/{input} --area {area}")).json().len()
    };
    assert_eq!([count("era5.grib", "90/-180/-90/180"), count("synop.bufr", "46/9/45/10")], [5, 2]);
    assert_eq!(count("synop.bufr", "-10/170/-20/-170"), 0);
    assert_eq!(folder.run("scan testdata --area 10/0/20/10").status, 2);
}
