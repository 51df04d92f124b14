//! Holds the ways of unpacking a field against each other, for the tests and the fuzzer.

use std::convert::Infallible;

use super::{Packed, Values, Vector, decode, examine};
use crate::frame::{Cursor, Format, Frames};
use crate::grib::{edition1, edition2};

/// Larger fields are only summed up, since keeping their values would use up a fuzzer's memory.
const MOST_DECODED: u64 = 1 << 20;

/// Calls `each` with every GRIB field of the bytes.
pub fn each_field(mut bytes: &[u8], mut each: impl FnMut(&Packed<'_>)) {
    let (mut frames, mut cursor) = (Frames::default(), Cursor::default());
    while !cursor.finished && frames.step(&mut bytes, &mut cursor, u64::MAX).is_ok() {}
    for frame in frames.messages() {
        let sections = frames.sections(frame);
        if frame.format == Format::Grib2 {
            let Ok(()) = edition2::each_field(sections, |field| {
                each(&Packed::grib2(field.sections, field.grid(), field.packing().bitmap));
                Ok::<(), Infallible>(())
            });
        } else if let Some(field) = edition1::parse(sections) {
            each(&Packed::grib1(&field, field.grid(), field.packing().bitmap));
        }
    }
}

/// Sums a field up and decodes it, with and without vectors, and panics if any two disagree.
pub fn compare(packed: &Packed<'_>, mut bytes: &[u8]) -> (Values, Option<Vec<f64>>) {
    let vectors = [Vector::best(), Vector::Plain];
    let [values, plain] = vectors.map(|vector| examine(packed, &mut bytes, vector).unwrap());
    assert_eq!(format!("{values:?}"), format!("{plain:?}"), "vectors change nothing");
    let Some(missing) = values.missing.filter(|missing| values.present + missing <= MOST_DECODED)
    else {
        return (values, None);
    };
    let [decoded, plain] = vectors.map(|vector| decode(packed, &mut bytes, vector).ok());
    if let (Some(decoded), Some(plain)) = (&decoded, &plain) {
        assert!(decoded.iter().map(|one| one.to_bits()).eq(plain.iter().map(|one| one.to_bits())));
        let present = || decoded.iter().copied().filter(|value| !value.is_nan());
        assert_eq!(decoded.len() as u64, values.present + missing);
        assert_eq!(present().count() as u64, values.present);
        assert_eq!(present().reduce(f64::min), values.statistics.map(|all| all.min));
        assert_eq!(present().reduce(f64::max), values.statistics.map(|all| all.max));
    }
    assert_eq!(decoded.is_some(), plain.is_some());
    (values, decoded)
}
