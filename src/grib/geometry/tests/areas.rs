//! Reading an area, and whether a grid overlaps it.

use super::*;
use crate::grib::geometry::Area;

fn area(text: &str) -> Area {
    text.parse().unwrap()
}

fn overlaps(sample: &Sample, text: &str) -> bool {
    sample.geometry().overlaps(&area(text)).unwrap()
}

#[test]
fn either_convention_and_the_date_line() {
    for text in ["10/170/-10/-170", "10/170/-10/190", "10/-190/-10/-170", "10N/170e/10s/170W"] {
        let inside = [170.0, 180.0, -180.0, -170.0, 190.0]
            .map(|longitude| area(text).contains(10.0, longitude));
        let outside =
            [169.9, 0.0, -169.9, 190.1].map(|longitude| area(text).contains(0.0, longitude));
        assert_eq!((inside, outside), ([true; 5], [false; 4]), "{text}");
        assert_eq!(area(text).to_string(), "10/170/-10/190");
    }
    assert_eq!(area("60/350/50/2").to_string(), area("60/-10/50/2").to_string());
    for text in ["90/0/-90/360", "90/-180/-90/180"] {
        assert!(
            [0.0, 123.0, -180.0, 359.9]
                .iter()
                .all(|&longitude| area(text).contains(5.0, longitude))
        );
    }
    assert!(area("90/10/80/20").contains(90.0, -77.0) && area("50/5/50/5").contains(50.0, 5.0));
    assert!(!area("90/0/-90/360").contains(f64::NAN, 0.0));
}

#[test]
fn what_is_no_area_is_refused_with_the_cause() {
    let cases = [
        ("50/-10/60/2", "its north, 50, lies south of its south, 60"),
        ("60/2/50/-10", "write 60/-10/50/2, or 60/2/50/350 for the long way around"),
        ("90/180/-90/-180", "write 90/-180/-90/180"),
        ("-125/24/-66/50", "-125 is no latitude"),
        ("60/0/50/400", "0 to 400 is no range of longitudes"),
        ("60,-10,50,2", "an area is NORTH/WEST/SOUTH/EAST"),
        ("60/nan/50/2", "`nan` is no longitude"),
        ("10W/60N/2E/50N", "`10W` is no latitude"),
        ("60/-10W/50/2", "`-10W` is no longitude"),
    ];
    for (text, cause) in cases {
        let error = text.parse::<Area>().unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_global_grid_has_no_gap_at_its_seam_or_poles() {
    for name in ["octahedral 1 0", "octahedral-rotated 2 0", "healpix-3-ring 2 0"] {
        for text in ["1/359.8/0/359.9", "89.9/10/89.8/11", "-89.8/10/-89.9/11"] {
            assert!(overlaps(&Sample::named(name), text), "{name} {text}");
        }
    }
    let band = Sample::named("latlon 2 64").set(31, 4, &[72]).set(60, 4, &[345_000_000]);
    assert!(overlaps(&band, "50/347/49/348") && !overlaps(&band, "70/0/61/10"));
    assert!(!overlaps(&Sample::named("latlon 2 64"), "50/21/49/349"));
}

#[test]
fn a_map_does_not_fill_its_bounds() {
    let lambert = Sample::named("lambert 2 64");
    let corner = area("24/-127/23/-126");
    assert!(corner.meets(&lambert.geometry().bounds.unwrap()));
    assert_eq!(lambert.geometry().overlaps(&corner), Some(false));
    assert!(overlaps(&lambert, "40.01/-100.01/40/-100") && overlaps(&lambert, "90/-180/-90/180"));
    let disc = Sample::named("space-view 2 0").set(31, 4, &[400; 2]).set(
        48,
        4,
        &[390, 390, 200_000, 200_000],
    );
    assert!(overlaps(&disc, "36/139/35/140") && overlaps(&disc, "1/-150/0/-149"));
    assert!(!overlaps(&disc, "70/-150/69/-149") && !overlaps(&disc, "1/-40/0/-39"));
}

#[test]
fn an_area_that_holds_a_point_overlaps_its_grid() {
    let (samples, mut random) = (Sample::all(), fastrand::Rng::with_seed(5));
    let larger: Vec<_> = (0..60).map(|_| large(&mut random, &samples)).collect();
    for sample in samples.iter().step_by(3).chain(&larger) {
        let geometry = sample.geometry();
        let places = places(&geometry);
        for &[latitude, longitude] in places.iter().step_by(places.len() / 30 + 1) {
            let [up, right] = [(); 2].map(|()| random.f64().powi(4) * 20.0);
            let area = Area::new((latitude + up).min(90.0), longitude, latitude, longitude + right)
                .unwrap();
            assert_eq!(geometry.overlaps(&area), Some(true), "{} {geometry:?} {area}", sample.name);
        }
    }
}
