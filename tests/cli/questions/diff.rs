//! `gribnote diff`.

use super::*;

fn compare(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>, flags: &str) -> Ran {
    let folder = Folder::with("a", a);
    folder.write("b", b);
    folder.run(&format!("diff a b {flags}"))
}

fn with_other_data(field: Grib2) -> Grib2 {
    field.set(7, 8, &[0x55, 0xaa, 0x55, 0xaa])
}

#[test]
fn order_and_file_names_are_no_difference() {
    let folder = Folder::new();
    folder.run(
        "extract testdata/gfs* testdata/*.grib testdata/*.bufr -o 'split/{format}/[shortName]'",
    );
    folder.run("extract testdata/*.bufr testdata/*.grib testdata/gfs* -o whole");
    let ran = folder.run("diff whole split --values");
    assert_eq!((ran.status, ran.out + &ran.err), (0, String::new()));
}

#[test]
fn the_edition_is_no_difference() {
    // NCEP's temperature at 850 hPa after 24 hours.
    let second = Grib2::temperature().set(4, 22, &[24]).set(4, 24, &[0, 0, 1, 0x4c, 8]);
    let ran = compare(grib1(&[]), second, "--ignore process,bits");
    assert_eq!((ran.status, ran.out), (0, String::new()));
}

#[test]
fn it_says_what_one_side_lacks_and_what_differs() {
    let a = joined([field(1, 0), field(1, 6), field(1, 12), field(1, 18), field(1, 18)]);
    let shifted = field(1, 6).set(3, 51, &1_000_000_u32.to_be_bytes());
    let b = joined([field(1, 18), field(1, 24), shifted, field(1, 0).set(4, 14, &[7])]);
    let ran = compare(&a, &b, "-f jsonl");
    assert_eq!(
        (ran.status, ran.column("step_end")),
        (1, ["0", "21600", "43200", "64800", "86400"].map(String::from).into())
    );
    assert_eq!(
        ran.column("difference"),
        ["differs", "differs", "only_in_a", "only_in_a", "only_in_b"]
    );
    assert_eq!(ran.column("repeat"), ["-", "-", "-", "true", "-"]);
    let lines = ran.json();
    assert_eq!(lines[0]["columns"], serde_json::json!({"process": [96, 7]}));
    assert_eq!(lines[0]["b"], serde_json::json!({"path": "b", "message": 4, "field": 1}));
    assert!(lines[1]["columns"]["grid_id"].is_array());
    let table = compare(&a, &b, "").out;
    assert!(
        table.contains("process 96 -> 7") && table.contains("1 the same, 2 different, 2 only in A"),
        "{table}"
    );
    assert_eq!(compare(&a, &b, "--ignore process,grid -w step=0/6").status, 0);
}

#[test]
fn data_is_compared_only_on_request() {
    let (a, b) = (field(1, 0), with_other_data(field(1, 0)));
    assert_eq!(compare(&a, &b, "").status, 0);
    let ran = compare(&a, &b, "--values -f jsonl");
    assert_eq!((ran.status, ran.column("data")), (1, vec!["true".into()]));
    let swapped = compare(joined([a.clone(), b.clone()]), joined([b, a]), "--values");
    assert_eq!(swapped.status, 0);
}

#[test]
fn fields_on_two_grids_or_of_two_members_find_their_own_counterparts() {
    let fields = [
        field(1, 0),
        field(1, 0).set(3, 51, &1_000_000_u32.to_be_bytes()),
        member(1, 0, 1),
        member(1, 0, 2),
    ];
    let reprocessed = fields.clone().into_iter().rev().map(|it| it.set(4, 14, &[7]));
    assert_eq!(compare(joined(fields), joined(reprocessed), "--ignore process").status, 0);
}

#[test]
fn bufr_is_compared_by_its_bytes() {
    let mut changed = sample("temp.bufr");
    let at = changed.len() - 12;
    changed[at] ^= 1;
    assert_eq!(compare(sample("temp.bufr"), changed, "-f jsonl").column("data"), ["true"]);
}

#[test]
fn trouble_is_status_2() {
    let whole = joined([field(1, 0), field(1, 6)]);
    assert_eq!(compare(&whole, &whole[..whole.len() - 9], "").status, 2);
    for inputs in ["testdata absent", "testdata", "testdata testdata testdata", "- -"] {
        assert_eq!(Folder::new().run(&format!("diff {inputs}")).status, 2, "{inputs}");
    }
}
