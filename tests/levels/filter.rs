//! Choosing levels by meaning.

use gribnote::LevelFilter;

use crate::level;

const LEVELS: [&str; 12] = [
    "grib1:100,1,244",
    "grib2:100,85000",
    "grib2:100,100000",
    "grib2:100,100000,100,50000",
    "grib2:100,50000,1",
    "grib1:105,0,2",
    "grib2:103",
    "grib2:10",
    "grib1:200,0,0",
    "grib2:1,-,8",
    "grib2:151,0,151,1",
    "dballe:256,-,258,1",
];

#[test]
fn chooses_by_meaning() {
    let cases: [(&str, &[usize]); 16] = [
        ("500hPa", &[0]),
        ("wxp:100-50mb", &[3]),
        ("surface to 500 hPa", &[4]),
        ("whole", &[7, 8, 9]),
        ("isobaric", &[0, 1, 2, 3]),
        ("isobaricLayer", &[3]),
        ("heightAboveGround", &[5, 6]),
        ("grib2:103", &[5, 6]),
        ("dballe:103,-,-,-", &[6]),
        ("soil level", &[10]),
        ("clouds", &[11]),
        ("100..850hPa", &[0, 1]),
        ("1000 hPa..50 kPa", &[0, 1, 2, 3]),
        ("..600hPa", &[0]),
        ("850hPa..", &[1, 2]),
        ("soil level 0..4", &[10]),
    ];
    for (text, expected) in cases {
        let filter: LevelFilter = text.parse().unwrap_or_else(|error| panic!("{text}: {error}"));
        let chosen = (0..LEVELS.len()).filter(|&index| filter.matches(&level(LEVELS[index])));
        assert_eq!(chosen.collect::<Vec<_>>(), expected, "{text}");
    }
}

#[test]
fn refuses_what_chooses_nothing_definite() {
    for text in ["", "500", "100..850", "..hPa", "500hPa..2m_ag", "wxp:10..50mb", "isobarik"] {
        assert!(text.parse::<LevelFilter>().is_err(), "{text}");
    }
}
