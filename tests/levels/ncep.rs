//! NCEP's GRIB2 table 4.5.

use gribnote::Notation::Grib2;

use crate::{check_row, level};

/// Each code, with words from its meaning.
const WITHOUT_VALUE: &str = "1 ground; 2 cloud base; 3 cloud tops; 4 isotherm; 5 adiabatic; \
    6 maximum wind; 7 tropopause; 8 nominal top; 9 sea bottom; 101 mean sea; \
    200 entire atmosphere; 201 entire ocean; 204 freezing; 206 grid scale cloud bottom; \
    207 grid scale cloud top; 209 boundary layer cloud bottom; 210 boundary layer cloud top; \
    211 boundary layer cloud layer; 212 low cloud bottom; 213 low cloud top; 214 low cloud layer; \
    215 ceiling; 222 middle cloud bottom; 223 middle cloud top; 224 middle cloud layer; \
    232 high cloud bottom; 233 high cloud top; 234 high cloud layer; 236 two depths; \
    242 convective cloud bottom; 243 convective cloud top; 244 convective cloud layer; \
    245 wet bulb zero; 246 equivalent potential; 247 equilibrium; \
    248 shallow convective cloud bottom; 249 shallow convective cloud top; \
    251 deep convective cloud bottom; 252 deep convective cloud top; 253 lowest bottom; \
    254 highest top";

const WITH_VALUE: [(&str, &str, Option<&str>); 15] = [
    ("20,263.15", "20=263.15", Some("K")),
    ("100,50000", "100=50000", Some("Pa")),
    ("102,1829", "102=1829", Some("m")),
    ("103,2", "103=2", Some("m")),
    ("104,0.995", "104=0.995", None),
    ("105,137", "105=137", None),
    ("106,0.1", "106=0.1", Some("m")),
    ("107,320", "107=320", Some("K")),
    ("108,3000", "108=3000", Some("Pa")),
    ("109,0.000002", "109=0.000002", Some("K m2 kg-1 s-1")),
    ("111,0.4", "111=0.4", None),
    ("117,30", "117=30", Some("m")),
    ("160,5", "160=5", Some("m")),
    ("235,260", "235=299.15", Some("K")),
    ("237,40,238,60", "237=40 238=60", Some("m")),
];

#[test]
fn reads_and_writes_each_row_without_a_value() {
    for row in WITHOUT_VALUE.split("; ") {
        let (code, meaning) = row.split_once(' ').unwrap();
        let name = check_row(Grib2, code, code).name().unwrap();
        assert!(name.to_lowercase().contains(meaning), "{code} is {name}");
    }
    check_row(Grib2, "255", "");
}

#[test]
fn reads_and_writes_each_row_with_a_value() {
    for (text, expected, unit) in WITH_VALUE {
        assert_eq!(check_row(Grib2, text, expected).units(), unit, "{text}");
    }
}

#[test]
fn a_reserved_code_keeps_its_number_and_gets_no_meaning() {
    for code in [0, 99, 110, 112, 116, 159, 190, 192, 250] {
        let read = check_row(Grib2, &format!("{code},7"), &format!("{code}=7"));
        assert_eq!([read.name(), read.units(), read.table()], [None; 3]);
    }
    assert_eq!(level("grib2:110,7").to_string(), "GRIB2 type 110 value 7");
}
