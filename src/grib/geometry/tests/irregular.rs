//! Templates that ecCodes cannot place, and the liberties that writers take.

use super::*;

const MISSING: i64 = 0xffff_ffff;

fn latlon() -> Sample {
    Sample::named("latlon 2 64")
}

/// RAP's native grid, with fewer points.
fn ncep(template: i64) -> Sample {
    let start = latlon().set(13, 2, &[template]).set(47, 4, &[-10_590_603, 220_914_154]);
    start.set(56, 4, &[54_000_000, 254_000_000]).set(31, 4, &[9, 7])
}

#[test]
fn nceps_rotated_grids_pass_through_their_corners_and_centre() {
    let b_grid = ncep(32769).set(73, 4, &[46_591_976, 22_660_497]);
    let b_grid1 = Sample::named("latlon 1 64")
        .set(6, 1, &[205])
        .set(7, 2, &[9, 7])
        .set(11, 3, &[-10_591, 220_914])
        .set(18, 3, &[54_000, 254_000])
        .set(29, 3, &[46_592, 22_660]);
    for sample in [&b_grid, &b_grid1, &ncep(32768)] {
        let found = places(&sample.geometry());
        assert!(distance(found[0], [-10.590_603, 220.914_154]) < 1e-3);
        assert!(distance(found[62], [46.591_976, 22.660_497]) < 1e-3);
        assert_eq!(sample.bounds().unwrap(), [-10.591, 90.0, -180.0, 180.0]);
    }
    assert!(distance(places(&b_grid.geometry())[31], [54.0, 254.0]) < 1e-3);
    assert_eq!(b_grid.geometry().id, b_grid1.geometry().id);
    // The middle row of an E grid is an even one here, so the centre lies between two points.
    let found = places(&ncep(32768).geometry());
    assert!(
        distance([found[30][0], found[30][1].midpoint(found[31][1])], [found[31][0], 254.0]) < 1e-6
    );
    let section = Section { edition: 2, centre: 98, predefined: 0, octets: &b_grid.octets };
    assert!(Geometry::read(&section).bounds.is_none());
}

#[test]
fn staggered_points_lie_half_a_step_on() {
    let with = |flags: i64| latlon().set(72, 1, &[64 | flags]);
    assert_eq!(places(&with(8).geometry())[6..8], [[35.0, 22.5], [40.0, -10.0]]);
    assert_eq!(places(&with(4).geometry())[6..8], [[35.0, 20.0], [40.0, -7.5]]);
    assert_eq!(with(14).bounds(), Some([37.5, 62.5, -7.5, 22.5]));
    assert_eq!(with(15).bounds(), Some([37.5, 57.5, -7.5, 17.5]));
    assert_eq!([15, 5].map(|flags| with(flags).geometry().points()), [Some(30), Some(39)]);
}

#[test]
fn a_rotated_grid_is_turned_about_its_own_pole() {
    let rotated = || Sample::named("rotated 2 64");
    let turned = rotated().set(81, 4, &[5_f32.to_bits().into()]);
    let shifted = rotated().set(51, 4, &[350_000_000]).set(60, 4, &[20_000_000]);
    assert_eq!(turned.bounds(), shifted.bounds());
    assert_ne!(turned.bounds(), rotated().bounds());
}

#[test]
fn points_crowd_around_the_pole_of_stretching() {
    let globe = Sample::named("stretched 2 0").set(47, 4, &[90_000_000]).set(56, 4, &[-90_000_000]);
    let found = places(&globe.set(73, 4, &[46_500_000, 2_500_000]).geometry());
    assert!(distance(found[0], [46.5, 2.5]) < 1e-6 && distance(found[41], [-46.5, 182.5]) < 1e-6);
    // The next row is 36 degrees away before stretching by 2.5: 2 atan(tan 18 / 2.5) after it.
    assert!(distance(found[9], [46.5 - 14.810, 2.5]) < 1e-3, "{:?}", found[9]);
}

#[test]
fn listed_coordinates_are_read() {
    let start = latlon().set(13, 2, &[4]).set(31, 4, &[3, 2]).set(48, 1, &[64]);
    let listed = start.set(49, 4, &[358_000_000, 359_500_000, 4_000_000, -1_000_000, 7_000_000]);
    assert_eq!(listed.bounds(), Some([-1.0, 7.0, -2.0, 4.0]));
    assert_eq!(places(&listed.geometry())[4], [7.0, 359.5]);
}

#[test]
fn corners_are_read_however_they_are_stated() {
    let europe = Some([35.0, 60.0, -10.0, 20.0]);
    let cases = [
        ("a negative longitude", latlon().set(51, 4, &[-10_000_000])),
        ("two's complement", latlon().set(51, 4, &[(1 << 32) - 10_000_000])),
        ("past 360", latlon().set(60, 4, &[380_000_000])),
        ("no last corner", latlon().set(56, 4, &[MISSING; 2])),
        ("no increments", latlon().set(64, 4, &[MISSING; 2])),
        ("flags against the corners", latlon().set(72, 1, &[128])),
        ("twelfths", latlon().set(39, 4, &[1, 12, 420, 4200]).set(56, 4, &[720, 240, 60, 60])),
    ];
    for (name, sample) in cases {
        assert_eq!(sample.bounds(), europe, "{name}");
    }
    let closed = latlon().set(51, 4, &[180_000_000]).set(60, 4, &[180_000_000, 60_000_000]);
    assert_eq!(closed.bounds(), Some([35.0, 60.0, -180.0, 180.0]));
    let one_point = latlon().set(31, 4, &[1, 1]).set(56, 4, &[35_000_000, 350_000_000]);
    assert_eq!(one_point.geometry().words(), "5 degrees, 35N to 35N, 10W to 10W");
    assert_eq!(latlon().set(47, 4, &[120_000_000]).bounds(), None);
}

#[test]
fn a_unit_finer_than_the_usual_is_no_twos_complement() {
    let fine = latlon().set(39, 4, &[1, 10_000_000, -800_000_000, -900_000_000]);
    let fine = fine.set(56, 4, &[-550_000_000, -600_000_000, 50_000_000, 50_000_000]);
    assert_eq!(fine.bounds(), Some([-80.0, -55.0, -90.0, -60.0]));
}

#[test]
fn a_mercator_grid_is_unplaced_only_if_it_is_really_turned() {
    let upright = Sample::named("mercator 2 64");
    for degrees in [20, 200] {
        let stated = upright.clone().set(61, 4, &[degrees * 1_000_000]);
        assert_eq!(stated.bounds().unwrap(), upright.bounds().unwrap());
    }
    assert_eq!(upright.set(56, 4, &[182_000_000]).set(61, 4, &[20_000_000]).bounds(), None);
}

#[test]
fn the_earth_is_as_stated() {
    let earth = |shape, sizes: &[(usize, i64, i64)]| {
        let with = |sample: Sample, &(at, scale, size): &(usize, i64, i64)| {
            sample.set(at, 1, &[scale]).set(at + 1, 4, &[size])
        };
        let geometry = sizes.iter().fold(latlon().set(15, 1, &[shape]), with).geometry();
        geometry.proj().unwrap().replace("+proj=longlat ", "")
    };
    assert_eq!(earth(1, &[(16, 1, 63_712_000)]), "+R=6371200");
    assert_eq!(earth(1, &[(16, 0, 6371)]), "+R=6371000");
    assert_eq!(earth(1, &[(16, 255, MISSING)]), "+R=6371229");
    assert_eq!(earth(3, &[(21, 4, 63_781_690), (26, 4, 63_565_838)]), "+a=6378169 +b=6356583.8");
    assert_eq!(earth(7, &[(21, 0, 6_378_137), (26, 0, 6_356_752)]), "+a=6378137 +b=6356752");
    let oblate = Sample::named("latlon 1 64").set(17, 1, &[0xc0]).geometry();
    assert_eq!(oblate.proj(), Some("+proj=longlat +a=6378160 +b=6356775"));
}

#[test]
fn grids_without_a_section_go_by_their_number() {
    let numbered = |centre, predefined| {
        Geometry::read(&Section { edition: 1, centre, predefined, octets: &[] })
    };
    assert_eq!(numbered(7, 22).words(), "5 x 2.5 degrees, 90N to 0N, 180W to 0E");
    assert_eq!(numbered(7, 26).words(), "5 degrees, 0N to 90S, all longitudes");
    assert_eq!(numbered(7, 63).words(), "2 degrees, 0N to 90S, 0E to 180E");
    assert_eq!(numbered(7, 87).words(), "grid 87 of centre 7, place unknown");
    assert_eq!(numbered(7, 21).id, numbered(74, 21).id);
    assert!(numbered(7, 87).id != numbered(74, 87).id && numbered(7, 87).id != numbered(7, 88).id);
}
