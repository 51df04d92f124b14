//! `grid_id`. Users have stored the values that are pinned here: they must never change.

use std::collections::BTreeMap;

use xxhash_rust::xxh3::xxh3_64;

use super::*;
use crate::grib::geometry::GridId;

fn id(name: &str) -> GridId {
    Sample::named(name).geometry().id
}

fn unstructured(uuid: i64, points: i64) -> Sample {
    Sample::named("latlon 2 0").set(7, 4, &[points]).set(13, 2, &[101]).set(20, 8, &[uuid, uuid])
}

#[test]
fn the_hashed_text_is_the_one_that_the_manual_gives() {
    let cases = [
        ("latlon 2 64", "latlon 6 35000000 60000000 350000000 20000000 7 64"),
        ("octahedral 1 0", "gaussian 4 0 7 0 whole reduced 20 24 28 32 32 28 24 20 0"),
        (
            "rotated 2 64",
            "latlon 6 -10000000 15000000 345000000 15000000 7 64 rotated -40000000 10000000 0",
        ),
        (
            "lambert 1 64",
            "lcc 7 6 64 sphere 33000000 45000000 263000000 22000000 240000000 700000000 500000000",
        ),
        (
            "polar-south 1 64",
            "stere 7 6 64 sphere -90000000 -60000000 280000000 -36899000 139806000 1400000000 1700000000",
        ),
        ("space-view 2 64", "geos 7 6 64 sphere 140700000 6610710 12 12 2000000 1000000"),
        ("healpix-8-nested 2 0", "healpix 8 nested 45000000 0"),
    ];
    for (name, text) in cases {
        assert_eq!(id(name), GridId(xxh3_64(text.as_bytes()) >> 16), "{name}");
    }
}

#[test]
fn ids_never_change() {
    let pinned = include_str!("../../../../tests/data/grids/ids.txt");
    let samples = Sample::all();
    for line in pinned.lines() {
        let (wanted, name) = line.split_once(' ').unwrap();
        let sample = samples.iter().find(|sample| sample.name == name).unwrap();
        assert_eq!(Ok(sample.geometry().id), wanted.parse(), "{name}");
    }
    let spectral = Sample::named("latlon 2 0").set(13, 2, &[50]).set(15, 4, &[63; 3]);
    let unknown = Sample::named("latlon 2 0").set(13, 2, &[1000]);
    let others = [spectral, unstructured(7, 2_949_120), unknown]
        .map(|sample| sample.geometry().id.to_string());
    assert_eq!(others, ["gc5132cbc5144", "ga4cb00990378", "g3235f65b90dc"]);
}

#[test]
fn editions_agree_and_all_else_differs() {
    let mut names_by_id = BTreeMap::<_, Vec<_>>::new();
    let mut ids_by_grid = BTreeMap::<_, Vec<_>>::new();
    for sample in Sample::all() {
        let words: Vec<_> = sample.name.split(' ').collect();
        let (grid, id) = ((words[0], words[2]), sample.geometry().id);
        names_by_id.entry(id).or_default().push(grid);
        ids_by_grid.entry(grid).or_default().push(id);
    }
    for (grid, ids) in ids_by_grid {
        assert!(ids.iter().all(|id| *id == ids[0]), "{grid:?}");
        assert!(names_by_id[&ids[0]].iter().all(|other| *other == grid), "{grid:?}");
    }
}

#[test]
fn grib1s_rounding_and_earth_do_not_matter() {
    let second =
        Sample::named("latlon 2 64").set(15, 1, &[6]).set(47, 4, &[20_041_667, 350_062_500]);
    for corner in [[20_042, 350_063], [20_041, 350_062], [20_042, -9_938], [20_041, -9_937]] {
        assert_eq!(
            Sample::named("latlon 1 64").set(11, 3, &corner).geometry().id,
            second.geometry().id
        );
    }
    let second = Sample::named("lambert 2 64").set(15, 1, &[6]).set(48, 4, &[39_000_000]).set(
        56,
        4,
        &[2_539_703; 2],
    );
    let first = Sample::named("lambert 1 64").set(21, 3, &[2540; 2]).set(29, 3, &[45_000, 33_000]);
    assert_eq!(first.geometry().id, second.geometry().id);
}

#[test]
fn a_shift_changes_the_id() {
    for (name, at) in [
        ("latlon", 47),
        ("latlon", 51),
        ("rotated", 77),
        ("lambert", 39),
        ("polar", 52),
        ("mercator", 43),
    ] {
        let sample = Sample::named(&format!("{name} 2 64"));
        let moved = sample.clone().set(at + 2, 1, &[i64::from(sample.octets[at + 1]) ^ 8]);
        assert_ne!(moved.geometry().id, sample.geometry().id, "{name} {at}");
    }
    // On a grid of 20 m, a thousandth of a degree is five cells.
    let fine = |latitude| {
        Sample::named("lambert 2 64").set(56, 4, &[20_000; 2]).set(39, 4, &[latitude]).geometry().id
    };
    assert_ne!(fine(22_000_000), fine(22_000_200));
}

#[test]
fn an_unstructured_grid_goes_by_its_uuid() {
    let id = |sample: Sample| sample.geometry().id;
    assert_eq!(id(unstructured(7, 80)), id(unstructured(7, 80).set(15, 1, &[6]).set(16, 3, &[26])));
    assert_ne!(id(unstructured(7, 80)), id(unstructured(8, 80)));
    assert_ne!(id(unstructured(7, 80)), id(unstructured(7, 120)));
    assert_ne!(id(unstructured(0, 80)), id(unstructured(0, 80).set(16, 3, &[26])));
}

#[test]
fn vertical_coordinates_are_no_part_of_a_grid() {
    for kind in [0, 192] {
        let plain = Sample::named("latlon 1 64").set(6, 1, &[kind]);
        let with_levels = plain.clone().set(4, 1, &[2, 33]).set(33, 4, &[1, 2]);
        assert_eq!(with_levels.geometry().id, plain.geometry().id);
    }
}
