//! Points and bounds.

use super::*;
use crate::grib::geometry::{Attribute, AxisKind};

#[test]
fn points_are_where_eccodes_and_proj_put_them() {
    let samples = Sample::all();
    assert!(samples.len() > 500);
    for sample in samples {
        let (name, found) = (sample.name, places(&sample.geometry()));
        assert_eq!(found.len(), sample.points, "{name}");
        // A corner that was rounded to the edition's unit moves all points.
        let tolerance = if sample.edition == 1 { 2e-3 } else { 3e-5 };
        for &[at, latitude, longitude] in &sample.probes {
            let place = found[at as usize];
            assert!(
                distance(place, [latitude, longitude]) < tolerance,
                "{name}: point {at} is at {place:?}, not {latitude} {longitude}"
            );
        }
    }
}

#[test]
fn bounds_are_those_of_all_the_points() {
    let (samples, mut random) = (Sample::all(), fastrand::Rng::with_seed(14));
    let larger: Vec<_> = (0..160).map(|_| large(&mut random, &samples)).collect();
    for sample in samples.iter().chain(&larger) {
        let geometry = sample.geometry();
        let (name, places) = (format!("{} {geometry:?}", sample.name), places(&geometry));
        let Some(bounds) = geometry.bounds else {
            assert!(places.is_empty(), "{name}");
            continue;
        };
        let eastward = |longitude: f64| (longitude - bounds.west + 1e-6).rem_euclid(360.0) - 1e-6;
        let least =
            |room: &dyn Fn(&[f64; 2]) -> f64| places.iter().map(room).fold(f64::MAX, f64::min);
        let is_around = bounds.width() == 360.0;
        let sides = [
            (least(&|place| place[0] - bounds.south), is_around && bounds.south == -90.0),
            (least(&|place| bounds.north - place[0]), is_around && bounds.north == 90.0),
            (least(&|place| eastward(place[1])), is_around),
            (least(&|place| bounds.width() - eastward(place[1])), is_around),
        ];
        for (room, may_be_wider) in sides {
            assert!(room > -1e-5 && (room < 1e-5 || may_be_wider), "{name}: {sides:?}");
        }
    }
}

#[test]
fn a_grid_around_a_pole_reaches_it_and_spans_all_longitudes() {
    let bounds = |name| Sample::named(name).bounds().unwrap();
    for name in ["polar-pole 1 64", "polar-pole 2 160", "rotated-pole 2 0"] {
        assert_eq!(bounds(name)[1..], [90.0, -180.0, 180.0], "{name}");
    }
    let [south, _, west, east] = bounds("polar-south 1 64");
    assert_eq!([south, west, east], [-90.0, -180.0, 180.0]);
    assert_eq!(bounds("octahedral-rotated 2 0"), [-90.0, 90.0, -180.0, 180.0]);
    assert!(bounds("polar 2 64")[1] < 80.0);
}

#[test]
fn arranged_values_follow_the_axes_in_every_scanning_mode() {
    for sample in Sample::all().iter().filter(|sample| sample.name.starts_with("latlon 2")) {
        let geometry = sample.geometry();
        let (axes, stored) = (geometry.axes().unwrap(), places(&geometry));
        let mut arranged = stored.clone();
        geometry.arrange(&mut arranged);
        let by_axes: Vec<_> =
            axes.y.iter().flat_map(|&y| axes.x.iter().map(move |&x| [y, x])).collect();
        assert_eq!((geometry.shape(), axes.kind), (Some([6, 7]), AxisKind::Geographic));
        assert_eq!(arranged, by_axes, "{}", sample.name);
        assert_eq!(geometry.is_row_major(), stored == arranged, "{}", sample.name);
    }
    assert_eq!(Sample::named("octahedral 2 0").geometry().shape(), None);
}

#[test]
fn a_map_has_a_grid_mapping_in_cf_words() {
    let number = Attribute::Number;
    let wanted = vec![
        ("grid_mapping_name", Attribute::Text("lambert_conformal_conic")),
        ("standard_parallel", Attribute::Pair([33.0, 45.0])),
        ("latitude_of_projection_origin", number(33.0)),
        ("longitude_of_central_meridian", number(-97.0)),
        ("earth_radius", number(6_367_470.0)),
    ];
    assert_eq!(Sample::named("lambert 2 64").geometry().grid_mapping(), Some(wanted));
    let rotated = Sample::named("rotated 1 64").geometry().grid_mapping().unwrap();
    assert_eq!([&rotated[1].1, &rotated[2].1], [&number(40.0), &number(-170.0)]);
    for sample in Sample::all() {
        let geometry = sample.geometry();
        let is_map = geometry.axes().is_some_and(|axes| axes.kind == AxisKind::Projected);
        assert!(!is_map || geometry.grid_mapping().is_some(), "{}", sample.name);
    }
}

#[test]
fn any_octets_give_sane_bounds_or_none() {
    let (samples, mut random) = (Sample::all(), fastrand::Rng::with_seed(3));
    let area = "60/-10/50/2".parse().unwrap();
    for _ in 0..6000 {
        let mut sample = random.choice(&samples).unwrap().clone();
        for _ in 0..random.u8(1..4) {
            let at = random.usize(3..sample.octets.len());
            let octet = *random.choice(&[0, 1, 0x7f, 0x80, 0xfe, 0xff, at as u8 * 2]).unwrap();
            let end = sample.octets.len().min(at + random.usize(1..5));
            sample.octets[at..end].fill(if random.bool() { octet } else { random.u8(..) });
        }
        if random.u8(..10) == 0 {
            sample.octets.truncate(random.usize(..sample.octets.len()));
        }
        let geometry = sample.geometry();
        assert!(
            !geometry.words().contains("NaN") && !geometry.words().contains("inf"),
            "{geometry:?}"
        );
        if let Some(bounds) = geometry.bounds {
            let is_sane = -90.0 <= bounds.south
                && bounds.south <= bounds.north
                && bounds.north <= 90.0
                && bounds.west.abs() <= 180.000_001
                && (0.0..=360.000_001).contains(&bounds.width());
            assert!(is_sane && geometry.overlaps(&area).is_some(), "{}: {bounds:?}", sample.name);
        }
        if let Some(points @ ..2000) = geometry.points() {
            let mut latitudes = geometry.coordinates().unwrap().latitudes;
            assert_eq!(latitudes.len() as u64, points, "{}: {:?}", sample.name, sample.octets);
            geometry.arrange(&mut latitudes);
            assert!(
                geometry.axes().is_none_or(|axes| axes.x.len() * axes.y.len() == latitudes.len())
            );
        }
    }
}

#[test]
fn billions_of_points_a_side_are_bounded_but_not_listed() {
    for name in ["latlon", "rotated", "gaussian", "lambert", "polar", "mercator", "space-view"] {
        let geometry =
            Sample::named(&format!("{name} 2 64")).set(31, 4, &[4_000_000_000; 2]).geometry();
        assert!(geometry.bounds.is_some() && geometry.axes().is_none(), "{name}");
        assert!(
            geometry.coordinates().err().unwrap().contains("16,000,000,000,000,000,000 points")
        );
    }
    let healpix = Sample::named("healpix-3-ring 2 0").set(32, 4, &[4_000_000_000]);
    assert!(healpix.bounds().is_some() && healpix.geometry().coordinates().is_err());
}
