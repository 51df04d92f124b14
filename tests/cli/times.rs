//! Steps and valid times, with values worked from the WMO's code tables.

use crate::support::*;

fn steps(ran: &Ran) -> Vec<String> {
    let [start, end] = ["step_start", "step_end"].map(|name| ran.column(name));
    let hours = |seconds: &String| {
        seconds.parse::<f64>().map_or("-".into(), |seconds| (seconds / 3600.0).to_string())
    };
    start.iter().zip(&end).map(|(start, end)| format!("{} {}", hours(start), hours(end))).collect()
}

#[test]
fn every_grib1_time_range() {
    // P1 is 6 h, P2 is 12 h, and N is 3.
    let cases: [(&[u8], &str); 12] = [
        (&[0, 1, 117], "6 6"),
        (&[2, 3, 4, 5], "6 12"),
        (&[6], "-6 -12"),
        (&[7], "-6 12"),
        (&[10], "1548 1548"),
        (&[51], "0 12"),
        (&[113, 114, 115, 116, 118, 119, 123, 124, 125], "6 30"),
        (&[128, 130], "6 60"),
        (&[129, 131, 137, 138], "6 24"),
        (&[132, 133, 134, 135, 136], "6 12"),
        (&[139, 140], "6 36"),
        (&[9, 255], "-"),
    ];
    for (indicators, wanted) in cases {
        let file: Vec<_> =
            indicators.iter().flat_map(|&range| grib1(&[(18, &[1, 6, 12, range, 0, 3])])).collect();
        let wanted = if wanted == "-" { "- -" } else { wanted };
        assert_eq!(steps(&scan(file)), vec![wanted; indicators.len()], "{indicators:?}");
    }
}

#[test]
fn every_unit_of_both_editions() {
    // From 15 January 2026, two months are 59 days and two years 730.
    let common = [
        (0, 120_i64),
        (1, 7200),
        (2, 172_800),
        (3, 59 * 86_400),
        (4, 730 * 86_400),
        (5, 7305 * 86_400),
    ];
    let more =
        [(6, 21_915 * 86_400), (7, 73_048 * 86_400), (10, 21_600), (11, 43_200), (12, 86_400)];
    let grib1_cases = common.into_iter().chain(more).chain([(13, 1800), (14, 3600), (254, 2)]);
    let grib1_cases =
        grib1_cases.map(|(unit, seconds)| (grib1(&[(18, &[unit, 2, 0, 0])]), seconds));
    let grib2_cases = common.into_iter().chain(more).chain([(13, 2)]);
    let grib2_cases = grib2_cases
        .map(|(unit, seconds)| (Grib2::temperature().set(4, 18, &[unit, 0, 0, 0, 2]).0, seconds));
    let (file, wanted): (Vec<_>, Vec<_>) = grib1_cases
        .chain(grib2_cases)
        .map(|(message, seconds)| (message, seconds.to_string()))
        .unzip();
    assert_eq!(scan(file.concat()).column("step_end"), wanted);
}

#[test]
fn the_year_2000_is_the_last_of_its_century() {
    let file = [grib1(&[(13, &[100]), (25, &[20])]), grib1(&[(13, &[1]), (25, &[21])])].concat();
    assert_eq!(
        scan(file).column("reference_time"),
        ["2000-01-15T06:00:00Z", "2001-01-15T06:00:00Z"]
    );
}

#[test]
fn a_forecast_time_can_be_negative_or_missing() {
    let times = [[0x80, 0, 0, 9], [0xff; 4]].map(|time| Grib2::temperature().set(4, 19, &time).0);
    assert_eq!(scan(times.concat()).column("valid_time"), ["2026-01-14T21:00:00Z", "-"]);
}

#[test]
fn an_interval_ends_where_it_says_unless_that_cannot_be() {
    let ends = [[18], [0], [99]].map(|hour| Grib2::rain().set(4, 39, &hour).0);
    assert_eq!(steps(&scan(ends.concat())), ["0 12", "0 6", "0 6"]);
}

#[test]
fn centres_own_habits_give_the_times_that_they_mean() {
    let nudged = grib1(&[(18, &[1, 0, 12, 13])]);
    let twos_complement = Grib2::temperature().set(4, 19, &(-7_i32).to_be_bytes()).0;
    // NDFD and NHC put the end of the interval in the forecast time.
    let ends_at_forecast_time = Grib2::rain().set(4, 22, &[6]).0;
    assert_eq!(
        steps(&scan([nudged, twos_complement, ends_at_forecast_time].concat())),
        ["-12 0", "-7 -7", "6 6"]
    );
    let yearless = [1, 2].map(|day| grib1(&[(13, &[255, 4, day]), (25, &[255])]));
    assert_eq!(Folder::with("a", yearless.concat()).run("check a").out, "");
}
