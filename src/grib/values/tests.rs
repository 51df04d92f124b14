//! Every packing against ecCodes' readings, and under seeded damage.

use serde_json::Value;

use super::trial::{compare, each_field};
use super::{Failure, Scheme, Vector, examine};
use crate::source::Window;

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/values/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn decoded_values_are_those_of_eccodes_and_in_its_order() {
    let (bytes, readings) = (sample("packings.grib"), sample("packings.jsonl"));
    let mut readings = serde_json::Deserializer::from_slice(&readings).into_iter::<Value>();
    each_field(&bytes, |packed| {
        let (expected, (values, decoded)) =
            (readings.next().unwrap().unwrap(), compare(packed, &bytes));
        let decoded = decoded.unwrap_or_else(|| panic!("{expected}: {values:?}"));
        let weighed = decoded.iter().enumerate().map(|(index, value)| value * (index % 11) as f64);
        let ordered = weighed.filter(|value| !value.is_nan()).sum::<f64>() / values.present as f64;
        let wanted = expected["ordered"].as_f64().unwrap();
        assert!((ordered - wanted).abs() <= wanted.abs() * 1e-9, "{ordered} for {expected}");
    });
    assert!(readings.next().is_none());
}

#[test]
fn damage_never_panics_or_sets_the_paths_at_odds() {
    let (bytes, mut messages, mut start) = (sample("packings.grib"), Vec::new(), 0);
    each_field(&bytes, |packed| {
        let end = packed.data().end as usize + 4;
        messages.push((&bytes[start..end], packed.description.offset as usize - start));
        start = end;
    });
    let (mut random, mut failures) = (fastrand::Rng::with_seed(13), 0);
    for _ in 0..4000 {
        let (message, packing) = messages[random.usize(..messages.len())];
        let mut message = message.to_vec();
        for _ in 0..random.usize(1..4) {
            let reach = if random.bool() { 80 } else { message.len() };
            let at = random.usize(packing + 3..(packing + reach).min(message.len() - 4));
            let choices = [0, 0xff, random.u8(..34), random.u8(..), message[at] ^ 1];
            message[at] = choices[random.usize(..choices.len())];
        }
        each_field(&message, |packed| {
            failures += usize::from(compare(packed, &message).0.failure.is_some());
        });
    }
    assert!(failures > 1000, "the damage reaches the unpackers: {failures}");
}

#[test]
fn a_block_of_zeros_is_noticed_in_every_packing_and_place() {
    for name in ["simple", "differenced-2", "second-order", "ccsds", "jpeg", "png"] {
        let sound = sample(&format!("{name}.grib"));
        each_field(&sound, |packed| {
            let values = examine(packed, &mut &sound[..], Vector::best()).unwrap();
            assert!(values.failure.is_none() && values.zero_run.is_none(), "{name}: {values:?}");
            let data = packed.data().start as usize..packed.data().end as usize;
            for (size, eighth) in
                [128, 512, 2048].into_iter().flat_map(|size| (0..=8).map(move |at| (size, at)))
            {
                let (mut bytes, start) =
                    (sound.clone(), data.start + (data.len() - size) * eighth / 8);
                bytes[start..start + size].fill(0);
                let values = examine(packed, &mut &bytes[..], Vector::best()).unwrap();
                let is_noticed = match packed.scheme {
                    Scheme::Simple => values.zero_run.is_some_and(|run| {
                        run.offset.abs_diff(start as u64) < 4 && run.runs == 1 && run.scattered <= 2
                    }),
                    _ => matches!(values.failure, Some(Failure::Damaged(_))),
                };
                assert!(is_noticed, "{name}, {size} bytes at {start}: {values:?}");
            }
        });
    }
}

#[test]
fn a_lost_block_is_abrupt_and_dry_land_is_not() {
    let mut bytes = sample("simple.grib");
    bytes[2000..2500].fill(0);
    each_field(&bytes, |packed| assert!(compare(packed, &bytes).0.zero_run.unwrap().is_abrupt()));
    let (bytes, mut runs) = (sample("packings.grib"), Vec::new());
    each_field(&bytes, |packed| runs.extend(compare(packed, &bytes).0.zero_run));
    assert!(runs.len() > 3 && runs.iter().all(|run| !run.is_abrupt()), "{runs:?}");
}

/// Gives no more than it is asked for, and notes the most that it was asked for.
struct Stingy<'a>(&'a [u8], usize);

impl Window for Stingy<'_> {
    fn at(&mut self, offset: u64, want: usize) -> std::io::Result<&[u8]> {
        self.1 = self.1.max(want);
        Ok(&self.0[offset as usize..][..want])
    }

    fn size(&self) -> Option<u64> {
        Some(self.0.len() as u64)
    }
}

#[test]
fn a_large_section_passes_in_pieces() {
    const POINTS: u32 = 800_000;
    let mut bytes = sample("packings.grib");
    let mut found = None;
    each_field(&bytes, |packed| {
        let fits = (packed.scheme, packed.edition) == (Scheme::Simple, 2);
        if fits && packed.bitmap == crate::grib::Bitmap::Absent && found.is_none() {
            found = Some(packed.description.offset as usize);
        }
    });
    let (at, end) = (found.unwrap(), bytes.len() as u64);
    bytes[at + 5..at + 9].copy_from_slice(&POINTS.to_be_bytes());
    bytes[at + 11..at + 20].copy_from_slice(&[0, 0, 0, 0, 0, 0, 0, 0, 24]);
    let small = bytes.clone();
    bytes.extend((0..POINTS).flat_map(|point| point.to_be_bytes().into_iter().skip(1)));
    let mut largest = 0;
    each_field(&small, |packed| {
        if packed.description.offset == at as u64 {
            let mut large = super::Packed { ..*packed };
            (large.data_section.offset, large.data_section.length) =
                (end - 5, u64::from(POINTS) * 3 + 5);
            large.grid.points = Some(POINTS.into());
            let mut window = Stingy(&bytes, 0);
            let all = examine(&large, &mut window, Vector::best()).unwrap().statistics.unwrap();
            assert_eq!([all.min, all.max, all.mean], [0.0, 799_999.0, 399_999.5]);
            largest = window.1;
        }
    });
    assert_eq!(largest, 1 << 20);
}
