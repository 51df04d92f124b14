//! Two fields that differ in identity never give the same record.

use crate::frame::{Cursor, Format, Frames};
use crate::grib::{edition1, edition2};
use crate::record::{Body, COLUMNS, Origin, Place, Record};

/// The identity and the cells of a message's first field, and the message's length.
fn first_field(mut bytes: &[u8]) -> Option<(u128, String, usize)> {
    let (mut frames, mut cursor) = (Frames::default(), Cursor::default());
    frames.step(&mut bytes, &mut cursor, 1).ok()?;
    let frame = frames.messages().next().filter(|frame| frame.offset == 0)?;
    let (origin, tables) = (Origin { path: "", entry: None }, Default::default());
    let place = Place { origin, tables, frame, message: 1, field: 1, fields: 1 };
    let read = |body: Body<'_>| {
        let (record, mut scratch) = (Record::new(place, body), String::new());
        let cells = COLUMNS.iter().map(|it| format!("{:?}", (it.get)(&record, &mut scratch)));
        (record.identity_hash(), cells.collect(), frame.length as usize)
    };
    match frame.format {
        Format::Grib1 => Some(read(Body::Grib1(&edition1::parse(frames.sections(frame))?))),
        Format::Grib2 => {
            edition2::each_field(frames.sections(frame), |it| Err(read(Body::Grib2(it)))).err()
        }
        Format::Bufr => None,
    }
}

#[test]
fn any_octet_that_changes_the_identity_changes_the_record() {
    let (mut random, mut changes) = (fastrand::Rng::with_seed(14), 0);
    for name in ["tests/data/templates.grib2", "tests/data/identity/local.grib"] {
        let file = std::fs::read(format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let mut start = 0;
        while let Some((identity, cells, length)) = first_field(&file[start..]) {
            // Each octet has its turn in one message or another, which keeps the test quick.
            for at in (random.usize(4..10)..length.min(260)).step_by(6) {
                let mut changed = file[start..start + length].to_vec();
                changed[at] ^= 1 << random.u8(..8);
                if let Some(other) = first_field(&changed).filter(|it| it.0 != identity) {
                    assert_ne!(other.1, cells, "{name}, octet {at} of the message at {start}");
                    changes += 1;
                }
            }
            start += length;
        }
        assert_eq!(start, file.len(), "{name} was read to its end");
    }
    assert!(changes > 1000, "{changes}");
}
