//! The octets that the WMO's manual and ECMWF's definitions give to a field's identity.

use crate::support::*;

/// Changing each of these octets gives another record, and a field that is no duplicate.
fn assert_each_tells(message: &[u8], octets: impl IntoIterator<Item = usize>) {
    let mut random = fastrand::Rng::with_seed(14);
    let mut change = |at: usize| {
        let mut changed = message.to_vec();
        changed[at] ^= 2 << random.u8(..2);
        changed
    };
    let octets: Vec<_> = octets.into_iter().collect();
    let all: Vec<_> = octets.iter().map(|&at| change(at)).chain([message.to_vec()]).collect();
    let mut records = scan(all.concat()).json();
    for record in &mut records {
        (record["message"], record["offset"]) = (0.into(), 0.into());
    }
    assert_eq!(records.len(), all.len());
    for (at, record) in octets.iter().zip(&records) {
        assert_ne!(Some(record), records.last(), "octet {at} of the message");
    }
    let checked = Folder::with("a", all.concat()).run("check --no-values a");
    assert!(!checked.out.contains("duplicate-field"), "{}", checked.out);
}

#[test]
fn in_grib2() {
    let (rain, temperature) = (Grib2::rain(), Grib2::temperature());
    let octets = |field: &Grib2, section, octets: Vec<usize>| {
        let start = field.section(section).start;
        octets.into_iter().map(move |octet| start + octet - 1)
    };
    let source_and_time = octets(&temperature, 1, (6..=9).chain(13..=20).collect());
    let corners = octets(&temperature, 3, vec![48, 52, 57, 61]);
    let product = octets(&temperature, 4, (10..=14).chain(18..=28).collect());
    assert_each_tells(&temperature.0, source_and_time.chain(corners).chain(product).chain([6]));
    assert_each_tells(&rain.0, octets(&rain, 4, vec![47, 48, 58]));
}

#[test]
fn in_grib1_with_ecmwfs_labels() {
    let product = [4, 5, 6, 9, 10, 11, 12, 13, 14, 15, 16, 17, 19, 25].into_iter().chain(42..=49);
    assert_each_tells(&messages("era5.grib")[0], product.map(|octet| 7 + octet));
}
