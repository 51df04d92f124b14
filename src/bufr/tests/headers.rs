//! Sections 0 to 3.

use super::*;
use crate::bufr::header::full_year;

#[test]
fn edition_4_needs_no_data() {
    let message = &sample("synop")[1];
    let whole = parse(message).unwrap();
    let header = parse(&message[..whole.data_start]).unwrap();
    assert_eq!((header.centre, header.table_version), (80, 36));
    assert_eq!((header.subsets, header.compressed, header.subcategory), (3, true, Some(2)));
    assert_eq!(header.reference_time.to_string(), "2026-01-15 12:00:00");
    assert_eq!(header.category_name(), Some("Surface data - land"));
    assert_eq!(header.descriptors().map(|it| it.to_string()).collect::<Vec<_>>(), ["307080"]);
    assert!(parse(&message[..whole.data_start - 2]).is_none());
}

#[test]
fn ecmwf_key_gives_the_station_and_the_century() {
    let message = &fixture("ecmwf-local")[0];
    let header = parse(message).unwrap();
    let key = header.local.unwrap();
    assert_eq!((key.rdb_type, key.rdb_subtype), (1, 11));
    assert_eq!((key.ident, key.satellite, key.latitude2), (Some("SHIP01"), None, None));
    assert_eq!((key.latitude, key.longitude), (Decimal::parse("-33.5"), Decimal::parse("151.25")));
    assert_eq!(key.observed.to_string(), "1949-01-15 05:58:07");
    assert_eq!(header.reference_time.year, 1949);
}

#[test]
fn edition_2_has_two_octets_of_centre() {
    let mut message = fixture("ecmwf-local").remove(0);
    message[12] = 1;
    let origin = |message: &[u8]| parse(message).map(|header| (header.centre, header.subcentre));
    assert_eq!(origin(&message), Some((98, 1)));
    message[7] = 2;
    assert_eq!(origin(&message), Some((256 + 98, 0)));
}

#[test]
fn years_of_the_century() {
    assert_eq!([0, 26, 57, 99, 100, 108].map(full_year), [2000, 2026, 1957, 1999, 2000, 2008]);
}

#[test]
fn second_60_is_a_time() {
    let mut message = sample("synop").remove(1);
    message[29] = 60;
    let time = parse(&message).unwrap().reference_time.time();
    assert_eq!(time.unwrap().to_string(), "2026-01-15T12:00:59Z");
}
