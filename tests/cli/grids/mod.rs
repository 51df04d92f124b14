//! Where fields lie. The points themselves are tested in src/grib/geometry/tests.

use crate::support::*;

const KINDS: &str = "tests/data/grids/kinds.grib";
const WHERE: &str = "lat_min,lat_max,lon_min,lon_max,dx,dy,spacing_units,scanning_mode,proj";

/// The name of each message of `KINDS`: its kind, edition and scanning mode.
fn names() -> Vec<&'static str> {
    include_str!("../../data/grids/kinds.tsv")
        .lines()
        .map(|line| line.split('\t').next().unwrap())
        .collect()
}

fn rows(ran: &Ran, columns: &str) -> Vec<String> {
    let columns: Vec<_> = columns.split(',').map(|name| ran.column(name)).collect();
    let row = |at| {
        columns.iter().map(|column: &Vec<String>| &column[at] as &str).collect::<Vec<_>>().join(" ")
    };
    (0..columns[0].len()).map(row).collect()
}

/// The field with its first latitude so many thousandths of a degree short of the pole.
fn shifted(field: Grib2, thousandths: u32) -> Vec<u8> {
    field.set(3, 47, &(90_000_000 - 1000 * thousandths).to_be_bytes()).0
}

#[test]
fn a_record_says_where_its_grid_is() {
    let rows = rows(&Folder::new().run(&format!("scan -f jsonl {KINDS}")), WHERE);
    let cases = [
        ("latlon 1 64", "35 60 -10 20 5 5 degrees 64 +proj=longlat +R=6367470"),
        ("latlon-pacific 2 176", "-30 20 150 210 10 10 degrees 176 +proj=longlat +R=6367470"),
        ("reduced-latlon 2 0", "-30 60 0 330 30 30 degrees 0 +proj=longlat +R=6367470"),
        (
            "polar-pole 2 64",
            "53.911849 90 -180 180 900000 900000 m 64 +proj=stere +lat_0=90 +lat_ts=60 +lon_0=10 +R=6367470",
        ),
    ];
    for (name, wanted) in cases {
        assert_eq!(rows[names().iter().position(|each| *each == name).unwrap()], wanted, "{name}");
    }
    assert!(rows.iter().all(|row| !row.starts_with("- ")));
}

#[test]
fn the_number_of_points_is_that_of_eccodes() {
    let table = include_str!("../../data/grids/kinds.tsv");
    let wanted: Vec<_> = table.lines().map(|line| line.split('\t').nth(1).unwrap()).collect();
    assert_eq!(Folder::new().run(&format!("scan -f jsonl {KINDS}")).column("points"), wanted);
}

#[test]
fn one_grid_has_one_id_in_both_editions_and_a_shifted_or_flipped_one_another() {
    let flipped = Grib2::temperature().set(3, 47, &(90_000_000_u32 | 1 << 31).to_be_bytes());
    let flipped = flipped.set(3, 56, &90_000_000_u32.to_be_bytes()).set(3, 72, &[64]);
    let ids = scan(
        [Grib2::temperature().0, grib1(&[]), shifted(Grib2::temperature(), 1), flipped.0].concat(),
    )
    .column("grid_id");
    assert_eq!(ids[..2], ["g07397d48de12"; 2]);
    assert!(ids[2] != ids[0] && ids[3] != ids[0] && ids[2] != ids[3]);
}

#[test]
fn a_field_that_cannot_be_placed_has_an_id_and_no_bounds() {
    let ran = scan(Grib2::temperature().set(3, 13, &[0x03, 0xe8]));
    assert_eq!(rows(&ran, WHERE), ["- - - - - - - - -"]);
    assert!(ran.column("grid_id")[0].starts_with('g'));
}

#[test]
fn more_grids_than_a_thread_remembers_each_keep_their_own_bounds() {
    let order: Vec<u32> = (0..1500).chain(0..1500).flat_map(|at| [at, at, at % 3]).collect();
    let start = Grib2::temperature();
    let moved = |&by: &u32| shifted(start.clone(), by);
    let folder = Folder::with("input", order.iter().flat_map(moved).collect::<Vec<_>>());
    let wanted: Vec<_> =
        order.iter().map(|by| (f64::from(90_000 - by) / 1e3).to_string()).collect();
    assert_eq!(folder.run("scan -f jsonl -c lat_max input").column("lat_max"), wanted);
}

#[test]
fn a_long_list_of_rows_is_read_from_a_file_and_a_pipe() {
    let side: Vec<u16> = (0..8000).map(|row| 20 + 4 * row).collect();
    let list: Vec<u8> =
        side.iter().chain(side.iter().rev()).flat_map(|row| row.to_be_bytes()).collect();
    let octahedral = Grib2::temperature()
        .set(3, 11, &[2, 1, 0, 40])
        .set(3, 31, &[[0xff; 4], 16_000_u32.to_be_bytes()].concat())
        .set(3, 47, &89_991_389_u32.to_be_bytes())
        .set(
            3,
            56,
            &[89_991_389_u32 | 1 << 31, 359_988_756, !0, 8000].map(u32::to_be_bytes).concat(),
        )
        .replace_tail(3, 73, &list);
    let piped = Folder::new().run_shell("gribnote scan -f jsonl -", &octahedral.0);
    for ran in [scan(&octahedral), piped] {
        assert_eq!(rows(&ran, "lat_max,lon_max,dx,dy"), ["89.991389 359.988756 0.011244 0.01125"]);
    }
}
