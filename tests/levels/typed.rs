//! Levels as people type them, and the wordings of wgrib2 and ecCodes.

use gribnote::{Level, Notation};

use crate::{check_refused, check_row, level, surfaces};

#[test]
fn units_mean_what_they_say() {
    let cases = [
        (" 500 MB ", "100=50000"),
        ("50kPa", "100=50000"),
        ("500 to 1000 hPa", "100=50000 100=100000"),
        ("100-50mb", "100=10000 100=5000"),
        ("2m_ag", "103=2"),
        ("0-3 km agl", "103=0 103=3000"),
        ("-20--10 m amsl", "102=-20 102=-10"),
        ("0-10 cm down", "106=0 106=0.1"),
        ("30-0 mb above ground", "108=3000 108=0"),
        ("320K", "107=320"),
        ("-10 C isotherm", "20=263.15"),
        ("0.995 eta", "111=0.995"),
        ("9950eta", "111=0.995"),
        ("2 PVU", "109=0.000002"),
        ("surface to 800 hPa", "1 100=80000"),
        ("MSL", "101"),
        ("lcld_lyr", "214"),
        ("0.995 sigma level", "104=0.995"),
        ("nominalTop", "8"),
    ];
    for (text, expected) in cases {
        assert_eq!(surfaces(level(text)), expected, "{text}");
    }
}

#[test]
fn a_mistake_is_answered_with_forms_that_work() {
    let texts = ["", "500", "2m", "500 hpaa", "100,500", "grb1:1,0,0", "grib1:100,256,0", "°"];
    let prefixed =
        ["grib1:100", "grib2:300", "wgrib2:5 mbb", "eccodes:hybird,1", "eccodes:surface,5"];
    texts.into_iter().chain(prefixed).for_each(check_refused);
    let error = "500".parse::<Level>().unwrap_err().to_string();
    assert_eq!(error, "`500` needs a unit; try `500 hPa`, `500 m above ground` or `500 hybrid`");
}

#[test]
fn reads_and_writes_wgrib2_s_wording() {
    for (text, expected) in [
        ("0.4 mb", "100=40"),
        ("0-0.1 m below ground", "106=0 106=0.1"),
        ("PV=-2e-06 (Km^2/kg/s) surface", "109=-0.000002"),
        ("9.999e+20 m above ground", "103"),
        ("surface - 800 mb", "1 100=80000"),
        ("atmos col", "1 8"),
        ("3 in sequence", "241=3"),
    ] {
        check_row(Notation::Wgrib2, text, expected);
    }
}

#[test]
fn reads_and_writes_eccodes_keys() {
    for (text, expected) in [
        ("isobaricInhPa,500", "100=50000"),
        ("isobaricInPa,40", "100=40"),
        ("depthBelowLandLayer,0,0.1", "106=0 106=0.1"),
        ("potentialVorticity,2000", "109=0.000002"),
        ("mediumCloudLayer", "100=80000 100=45000"),
        ("generalVerticalLayer,64,65", "150=64 150=65"),
        ("planetaryBoundaryLayer", "220"),
        ("oceanWave", "211"),
    ] {
        check_row(Notation::Eccodes, text, expected);
    }
}

#[test]
fn a_notation_says_why_it_cannot_hold_a_level() {
    for (text, notation, reason) in [
        ("0.4 hPa", Notation::Grib1, "it holds only whole numbers, in a limited range, of hPa"),
        ("2 PVU", Notation::Wxp, "its table has no such type"),
        ("grib2:103", Notation::Dballe2007, "it cannot say that a value is missing"),
        ("grib2:1,-,8", Notation::Grib1, "its table has no type for this pair of surfaces"),
        ("grib2:117,30", Notation::Wgrib2, "its wording would lose the type or the value"),
        ("dballe:8,14", Notation::Grib2, "its table cannot store this value"),
    ] {
        assert_eq!(level(text).write(notation).unwrap_err().reason(), reason);
    }
}
