//! Damaged data, unknown packings and limits.

use super::{packed, values, with_points};
use crate::support::*;

/// The field is kept without statistics, and the one finding names it and the cause.
#[track_caller]
fn assert_finding(field: impl AsRef<[u8]>, rule: &str, cause: &str) -> Ran {
    let ran = values([field.as_ref(), &Grib2::rain().0].concat());
    assert_eq!(ran.rules(), [rule], "{}", ran.err);
    let names = |label| ran.err.contains(&format!("byte 0: {rule}: {label} at "));
    assert!(names("TMP") || names("2t"), "{}", ran.err);
    assert!(ran.err.contains(cause), "{}", ran.err);
    assert_eq!(ran.column("missing"), ["-", "0"]);
    assert_eq!((ran.column("mean")[0].as_str(), ran.column("digest")[0].len()), ("-", 16));
    ran
}

fn data(field: &Grib2) -> Vec<u8> {
    field.0[field.section(7)][5..].to_vec()
}

#[test]
fn a_block_of_zeros_is_named_with_its_place() {
    for name in ["complex", "differenced-2", "second-order", "ccsds", "jpeg"] {
        let mut bytes = packed(name);
        bytes[2000..3000].fill(0);
        (bytes[1999], bytes[3000]) = (1, 1);
        let ran = assert_finding(bytes, "bad-data", "a block of 1,000 zero bytes at byte 2000");
        assert_eq!(ran.status, 1);
    }
}

#[test]
fn one_wrong_bit_fails_the_checksum_of_a_png() {
    let mut bytes = packed("png");
    let last_of_image = bytes.len() - 4 - 12 - 1;
    bytes[last_of_image] ^= 1;
    assert_finding(bytes, "bad-data", "the PNG image fails its checksum");
}

#[test]
fn data_that_is_cut_short_or_too_long_is_damage() {
    let fields =
        ["complex", "differenced-2", "ccsds", "jpeg", "png"].map(|name| Grib2(packed(name)));
    for field in fields.into_iter().chain([Grib2::temperature()]) {
        let data = data(&field);
        assert_finding(
            field.clone().replace_tail(7, 6, &data[..data.len() * 3 / 4]),
            "bad-data",
            "",
        );
        let longer = field.clone().replace_tail(7, 6, &[&data[..], &[0x55; 700]].concat());
        assert_finding(longer, "bad-data", "bytes unread");
        let padded = values(field.replace_tail(7, 6, &[&data[..], &[0; 7]].concat()));
        assert_eq!((padded.status, padded.err.as_str()), (0, ""));
    }
}

#[test]
fn too_few_and_too_many_values_are_damage() {
    for name in ["complex", "ccsds", "jpeg", "png"] {
        let field = || Grib2(packed(name));
        assert_finding(with_points(field(), 4000), "bad-data", "4,000");
        assert_finding(with_points(field(), 3000), "bad-data", "");
    }
    let fewer = Grib2::temperature().set(5, 9, &[83]);
    assert_finding(fewer, "bad-data", "the grid has 84 points, but the data has 83 values");
}

#[test]
fn overflow_is_damage() {
    assert_finding(Grib2::temperature().set(5, 16, &[0x7f, 0]), "bad-data", "the values overflow");
    assert_finding(Grib2::temperature().set(5, 12, &[0xff; 4]), "bad-data", "is not a number");
    assert_finding(Grib2::temperature().set(5, 20, &[33]), "bad-data", "integers of 33 bits");
    // The least difference loses its sign.
    let field = Grib2(packed("differenced-2"));
    let sign = 6 + 2 * usize::from(field.0[field.section(5)][48]);
    let unsigned = data(&field)[sign - 6] & 0x7f;
    assert_finding(field.set(7, sign, &[unsigned]), "bad-data", "the differences overflow");
}

#[test]
fn an_unknown_packing_is_not_called_damaged() {
    let unknown = Grib2::temperature().set(5, 10, &[0, 99]);
    assert_finding(unknown, "unknown-packing", "template 5.99 cannot be unpacked");
}

#[test]
fn an_image_past_the_limit_is_refused() {
    for name in ["jpeg", "png"] {
        let huge = with_points(Grib2(packed(name)), 250_000_001);
        assert_finding(huge, "too-large", "the limit is 250,000,000");
    }
}

#[test]
fn damage_in_a_shared_message_names_its_field() {
    let mut soil = Grib2::soil().set(5, 20, &[33]).0;
    soil.extend(Grib2::rain().0);
    let ran = values(soil);
    assert!(ran.err.contains("(field 1 of its message): "), "{}", ran.err);
    assert_eq!(ran.column("missing"), ["-", "28", "0"]);
}
