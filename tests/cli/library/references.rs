//! `gribnote references`. What real clients make of them is tested in tests/python.

use serde_json::{Value, json};

use crate::support::*;

fn document(refs: &Value, key: &str) -> Value {
    serde_json::from_str(refs[key].as_str().unwrap()).unwrap()
}

fn refs(ran: &Ran) -> Value {
    serde_json::from_str::<Value>(&ran.out).unwrap()["refs"].take()
}

fn chunks(refs: &Value) -> usize {
    refs.as_object().unwrap().values().filter(|entry| entry.is_array()).count()
}

#[test]
fn a_lone_cube_is_the_root_and_each_chunk_a_message() {
    let (first, second) = (Grib2::temperature(), Grib2::temperature().set(1, 16, &[14]));
    let folder = Folder::with("a \"b\".grib2", [first.0.clone(), second.0].concat());
    let refs = refs(&folder.run("references a*.grib2 -o -"));
    let (path, length) = (folder.path("a \"b\".grib2").canonicalize().unwrap(), first.0.len());
    assert_eq!(refs["t/0.0.0"], json!([path, length, length]));
    assert_eq!(refs["t/1.0.0"], json!([path, 0, length]));
    let filters = json!([{ "id": "grib", "var": "t", "dtype": "float32" }]);
    assert_eq!(document(&refs, "t/.zarray")["filters"], filters);
    assert_eq!(document(&refs, "time/.zarray")["fill_value"], Value::Null);
    let dimensions = json!(["time", "latitude", "longitude"]);
    assert_eq!(document(&refs, "t/.zattrs")["_ARRAY_DIMENSIONS"], dimensions);
}

#[test]
fn second_fields_of_shared_messages_need_our_codec() {
    let folder = Folder::new();
    let stock = folder.run("references testdata/gfs.t06z.f006.grib2 -o -");
    assert_eq!((stock.status, chunks(&refs(&stock))), (1, 17));
    assert!(
        stock.err.contains("left out 3 fields of v,") && stock.err.contains("--codec gribnote")
    );
    let own = folder.run("references testdata/gfs.t06z.f006.grib2 --codec gribnote -o -");
    assert_eq!((own.status, own.err.as_str(), chunks(&refs(&own))), (0, "", 22));
}

/// Saved references hold these hashes, so a change would make them all look stale.
#[test]
fn marks_are_those_of_version_1() {
    let folder = Folder::with("input", [Grib2::temperature().0, grib1(&[])].concat());
    let saved: Value = serde_json::from_str(&folder.run("references input -o -").out).unwrap();
    let marks: Vec<_> = saved["gribnote"]["marks"].as_object().unwrap().values().collect();
    assert_eq!((&saved["gribnote"]["version"], json!(marks)), (&json!(1), json!(["PAlSu/E/Bvs="])));
}

#[test]
fn what_has_no_byte_range_is_named_and_nothing_is_written() {
    let folder = Folder::new();
    for (input, reason) in [
        ("testdata/icon-t_2m.grib2.bz2", "compressed input has no byte range"),
        ("- < testdata/era5.grib", "a pipe cannot be read again"),
        ("testdata/synop.bufr", "observations lie on no grid"),
    ] {
        let ran = folder.run(&format!("references -o refs.json {input}"));
        assert!(ran.status == 1 && ran.err.contains(reason), "{}", ran.err);
        assert!(!folder.path("refs.json").exists());
    }
}

#[test]
fn a_parquet_folder_replaces_only_its_like() {
    let folder = Folder::with("mine.parquet/notes.txt", "keep");
    folder.write("table.parquet", "keep");
    for output in ["mine.parquet", "table.parquet", "refs.txt"] {
        assert_eq!(folder.run(&format!("references testdata/era5.grib -o {output}")).status, 2);
    }
    assert_eq!([folder.text("mine.parquet/notes.txt"), folder.text("table.parquet")], ["keep"; 2]);
    for (level, is_there) in [("500hPa", true), ("surface", false)] {
        let ran = folder.run(&format!("references testdata/era5.grib -l {level} -o refs.parquet"));
        assert_eq!(ran.status, 0, "{}", ran.err);
        assert_eq!(folder.path("refs.parquet/z/refs.0.parq").exists(), is_there);
    }
}

#[test]
fn no_changed_octet_loses_a_field_without_a_word() {
    let (sound, mut random) = (Grib2::rain().0, fastrand::Rng::with_seed(19));
    let changed = (0..2000).flat_map(|_| {
        let mut message = sound.clone();
        message[random.usize(16..170)] = random.u8(..);
        message
    });
    let folder = Folder::with("input", changed.collect::<Vec<_>>());
    let ran = folder.run("references input --codec gribnote -o -");
    let counts =
        ran.err.lines().filter_map(|line| line.split("left out ").nth(1)?.split(' ').next());
    let left_out: usize =
        counts.map(|count| count.replace(',', "").parse::<usize>().unwrap()).sum();
    let refs = refs(&ran);
    let is_field = |(key, entry): &(&String, &Value)| entry.is_array() && !key.contains("itude/");
    let served = refs.as_object().unwrap().iter().filter(is_field).count();
    assert_eq!(served + left_out, folder.run("scan input -f jsonl").out.lines().count());
}
