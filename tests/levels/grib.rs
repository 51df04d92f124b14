//! Octets from files: signs, missing values and each centre's own codes.

use gribnote::Level;

use crate::surfaces;

#[test]
fn grib1_codes_follow_the_centre_s_own_table() {
    let cases = [
        ([102, 0, 9], 7, "101", Some("WMO")),
        ([117, 135, 208], 7, "109=-0.000002", Some("WMO")),
        ([112, 100, 255], 98, "106=1 106", Some("WMO")),
        ([112, 100, 255], 7, "106=1 106=2.55", Some("WMO")),
        ([126, 0, 40], 7, "100=40", Some("NCEP")),
        ([210, 0, 40], 98, "100=40", Some("ECMWF")),
        ([210, 0, 40], 34, "100=40", Some("JMA")),
        ([210, 0, 40], 7, "210", Some("NCEP")),
        ([210, 0, 40], 54, "210", Some("NCEP (assumed)")),
        ([213, 0, 2], 34, "213=2", Some("JMA")),
        ([216, 0, 0], 7, "11", Some("NCEP")),
        ([222, 0, 3], 78, "222=3", Some("DWD")),
        ([235, 1, 4], 7, "235=299.15", Some("NCEP")),
        ([236, 0, 30], 7, "236=0 236=300", Some("NCEP")),
        ([118, 1, 1], 7, "118=257", None),
        ([255, 1, 1], 7, "", None),
    ];
    for (octets, centre, expected, table) in cases {
        let level = Level::from_grib1(octets, centre);
        assert_eq!((surfaces(level).as_str(), level.table()), (expected, table), "{octets:?}");
    }
}

#[test]
fn grib2_numbers_are_sign_and_magnitude() {
    let cases = [
        ([100, 0x82, 0, 0, 1, 244], 7, "100=50000", "WMO"),
        ([109, 9, 0x80, 0, 7, 208], 7, "109=-0.000002", "WMO"),
        ([103, 255, 0, 0, 0, 2], 7, "103", "WMO"),
        ([103, 0, 255, 255, 255, 255], 7, "103", "WMO"),
        ([8, 0, 0, 0, 0, 5], 7, "8", "WMO"),
        ([204, 0, 0, 0, 0, 0], 7, "204", "NCEP"),
        ([204, 0, 0, 0, 0, 0], 78, "204", "DWD"),
        ([204, 0, 0, 0, 0, 0], 98, "204", "NCEP (assumed)"),
        ([193, 0, 0, 0, 0, 50], 98, "193=50", "ECMWF"),
    ];
    for (first, centre, expected, table) in cases {
        let level = Level::from_grib2([first, [255; 6]].concat().try_into().unwrap(), centre);
        assert_eq!((surfaces(level).as_str(), level.table()), (expected, Some(table)), "{first:?}");
    }
}

#[test]
fn one_number_in_two_tables_makes_two_levels() {
    assert_ne!(Level::from_grib1([211, 0, 0], 98), Level::from_grib1([211, 0, 0], 34));
    assert_eq!(Level::from_grib1([211, 0, 0], 7), Level::from_grib1([211, 0, 0], 54));
}
