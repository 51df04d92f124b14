//! Sound fields.

use serde_json::Value;

use super::{packed, values, with_points};
use crate::support::*;

#[test]
fn every_packing_agrees_with_eccodes() {
    let (folder, ran) = (Folder::new(), values(packed("packings")));
    let readings = folder.text("tests/data/values/packings.jsonl");
    assert_eq!((ran.status, ran.err.as_str()), (0, ""));
    assert_eq!(ran.json().len(), readings.lines().count());
    for (record, line) in ran.json().iter().zip(readings.lines()) {
        let reading: Value = serde_json::from_str(line).unwrap();
        let size = reading["max"].as_f64().unwrap().abs();
        for column in ["min", "max", "mean", "std_dev", "missing"] {
            let [ours, theirs] = [record, &reading].map(|one| one[column].as_f64().unwrap());
            assert!((ours - theirs).abs() <= size * 1e-9, "{column} is {ours} in {line}");
        }
    }
}

#[test]
fn values_are_read_only_when_asked_for() {
    let mut damaged = packed("ccsds");
    damaged[1000..2000].fill(0);
    let folder = Folder::with("a", damaged);
    let plain = folder.run("scan -f jsonl a");
    assert_eq!((plain.status, plain.column("digest")), (0, vec!["-".into()]));
    assert_eq!(folder.run("scan --values -w step_end=99h a").rules(), [""; 0]);
    for asking in ["--values", "-c mean", "-w 'max>0'"] {
        assert_eq!(folder.run(&format!("scan {asking} a")).rules(), ["bad-data"], "{asking}");
    }
}

#[test]
fn a_condition_on_values_selects_fields() {
    let folder = Folder::with("a", [Grib2::temperature().0, Grib2::rain().0].concat());
    assert_eq!(folder.run("scan -f jsonl -w 'min>150' a").column("abbrev"), ["TMP"]);
    assert_eq!(folder.run("extract -w 'max<150' -o - a").bytes, Grib2::rain().0);
}

#[test]
fn fields_that_share_a_message_share_its_bitmap() {
    assert_eq!(values(Grib2::soil()).column("missing"), ["28", "28"]);
}

#[test]
fn pipes_containers_and_threads_give_the_same() {
    let all = packed("packings");
    let folder = Folder::with("a.grib", &all);
    folder.write("many.grib", all.repeat(1 + (5 << 20) / all.len()));
    let columns = "-f tsv -c min,max,mean,std_dev,missing,digest";
    let direct = folder.run(&format!("scan {columns} a.grib")).out;
    for line in [
        "cat a.grib | gribnote scan - COLUMNS",
        "gzip -c a.grib >a.gz && gribnote scan a.gz COLUMNS",
        "tar -cf a.tar a.grib && gribnote scan a.tar COLUMNS",
    ] {
        assert_eq!(folder.run_shell(&line.replace("COLUMNS", columns), b"").out, direct, "{line}");
    }
    let threaded = folder.run(&format!("scan --threads 3 {columns} many.grib")).out;
    let rounds = direct.lines().skip(1).cycle().take(threaded.lines().count() - 1);
    assert!(threaded.len() > 5 * direct.len() && threaded.lines().skip(1).eq(rounds));
}

/// Users store digests, so these must hold in every release. They are from the xxHash library.
#[test]
fn the_digest_never_changes() {
    assert_eq!(values(packed("simple")).column("digest"), ["81b7dd26b3771e38"]);
    assert_eq!(values(packed("ccsds")).column("digest"), ["8cee374f2b02607e"]);
}

#[test]
fn the_digest_follows_packing_bitmap_and_data_alone() {
    let digest = |field: Grib2| values(field).column("digest").swap_remove(0);
    let plain = digest(Grib2::soil());
    assert_eq!(digest(Grib2::soil().set(1, 16, &[9]).set(4, 11, &[3])), plain);
    for (section, octet) in [(5, 19), (6, 8), (7, 20)] {
        assert_ne!(digest(Grib2::soil().set(section, octet, &[0x5a])), plain, "section {section}");
    }
}

#[test]
fn a_constant_of_four_billion_points_is_summed_up_at_once() {
    let simple = Grib2::temperature().set(5, 12, &7.5_f32.to_be_bytes()).set(5, 20, &[0]);
    // One group for each point, with no bits for anything.
    let groups =
        [&[0; 4][..], &4_000_000_000_u32.to_be_bytes(), &[0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 1, 0]];
    let complex = Grib2(packed("differenced-2")).set(5, 12, &[0; 9]).set(5, 28, &groups.concat());
    let complex = complex.set(5, 48, &[2, 1]).replace_tail(7, 6, &[3, 3, 0]);
    for (field, value) in [(simple.replace_tail(7, 6, &[]), 7.5), (complex, 3.0)] {
        let record = values(with_points(field, 4_000_000_000)).json().remove(0);
        let found = ["min", "max", "mean", "std_dev"].map(|column| record[column].as_f64());
        assert_eq!(found, [value, value, value, 0.0].map(Some));
    }
}

#[test]
fn complex_packing_by_rows_takes_its_lengths_from_the_grid() {
    // Seven flat rows of twelve, at the levels 0 to 6.
    let description = [&[0, 2][..], &[0; 8], &[8], &[0; 14], &[7], &[0; 12]].concat();
    let field = Grib2::temperature().replace_tail(5, 10, &description);
    let record = values(field.replace_tail(7, 6, &[0, 1, 2, 3, 4, 5, 6])).json().remove(0);
    let found = ["min", "max", "mean", "std_dev"].map(|column| record[column].as_f64());
    assert_eq!(found, [0.0, 6.0, 3.0, 2.0].map(Some));
}

#[test]
fn a_field_without_a_value_has_only_missing_points() {
    let bitmap = [&[0][..], &[0; 11]].concat();
    let empty = Grib2::temperature().set(5, 6, &[0; 4]).replace_tail(6, 6, &bitmap);
    let ran = values(empty.replace_tail(7, 6, &[]));
    assert_eq!(
        (ran.status, ran.column("missing"), ran.column("min")),
        (0, vec!["84".into()], vec!["-".into()])
    );
}

#[test]
fn a_spectral_field_has_a_digest_and_no_statistics() {
    let ran = values(Grib2::temperature().set(5, 10, &[0, 50]));
    assert_eq!((ran.status, ran.err.as_str(), ran.column("digest")[0].len()), (0, "", 16));
    assert_eq!([ran.column("mean"), ran.column("missing")], [["-"], ["-"]]);
}

#[test]
fn the_padding_of_run_lengths_is_no_missing_value() {
    let levels = [0, 200, 4, 0, 2, 0, 2, 1, 0, 15, 0, 25];
    // Level 2 for 1 + 4 + 6 * 13 points, then level 1, a digit that adds nothing, and padding.
    let field = Grib2::temperature().replace_tail(5, 10, &levels);
    let ran = values(field.replace_tail(7, 6, &[0x27, 0x91, 0x30]));
    assert_eq!(
        [ran.column("min"), ran.column("max"), ran.column("missing")],
        [["1.5"], ["2.5"], ["0"]]
    );
}
