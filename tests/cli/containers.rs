//! Compressed streams, tar and zip, whole and damaged.

use std::io::{Cursor, Write};

use crate::support::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

type Compressor = fn(&[u8]) -> Vec<u8>;

const COMPRESSORS: [Compressor; 4] = [
    gzip,
    bzip2,
    |bytes| liblzma::encode_all(bytes, 1).unwrap(),
    |bytes| zstd::encode_all(bytes, 1).unwrap(),
];

fn tar(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in entries {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, *bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn concatenated_streams_are_one_input_whatever_their_name() {
    let (first, second) = (sample("era5.grib"), Grib2::rain().0);
    let plain = scan([&first[..], &second].concat());
    for compress in COMPRESSORS {
        let packed = [compress(&first), compress(&second)].concat();
        let ran = scan(&packed);
        assert_eq!((ran.status, &ran.out), (0, &plain.out));
        assert_eq!(
            Folder::new().run_shell("gribnote scan -f jsonl -", &packed).column("offset"),
            plain.column("offset")
        );
    }
    for padded in [gzip(&second), bzip2(&second)].map(|packed| [packed, vec![0; 512]].concat()) {
        assert_eq!(scan(padded).status, 0);
    }
}

#[test]
fn a_broken_stream_keeps_what_came_before() {
    for compress in COMPRESSORS {
        let packed = [compress(&sample("era5.grib")), compress(&Grib2::rain().0)].concat();
        let ran = scan(&packed[..packed.len() - 60]);
        assert_eq!(
            (ran.status, ran.rules().last(), ran.json().len()),
            (1, Some(&"bad-container"), 5)
        );
    }
}

#[test]
fn damage_inside_a_stream_keeps_every_message_before_it() {
    let plain = Grib2::rain().0.repeat(500);
    let mut deflate = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    deflate.write_all(&plain).and_then(|()| deflate.flush()).unwrap();
    let mut zstd = zstd::Encoder::new(Vec::new(), 1).unwrap();
    zstd.write_all(&plain).and_then(|()| zstd.flush()).unwrap();
    // These two end on a sound block, and the others lose only their trailer.
    let unfinished = [deflate.get_ref().clone(), zstd.get_ref().clone()];
    let cut = [COMPRESSORS[1], COMPRESSORS[2]].map(|compress| {
        let packed = compress(&plain);
        packed[..packed.len() - 8].to_vec()
    });
    for (index, packed) in unfinished.into_iter().chain(cut).enumerate() {
        let ran = scan([packed, vec![0xff; 64]].concat());
        assert_eq!((ran.rules(), ran.json().len()), (vec!["bad-container"], 500), "{index}");
    }
}

#[test]
fn archives_name_their_entries_and_skip_what_is_no_data() {
    let (long, rain) = ("long/".repeat(30) + "a.grib2", Grib2::rain().0);
    let entries: [(&str, &[u8]); 3] =
        [("README", b"about GRIB"), (&long, &rain), ("b.bz2", &bzip2(&grib1(&[])))];
    for archive in [tar(&entries), gzip(&tar(&entries)), zip(&entries)] {
        for ran in [scan(&archive), Folder::new().run_shell("gribnote scan -f jsonl -", &archive)] {
            assert_eq!(
                (ran.err.as_str(), ran.column("entry")),
                ("", vec![long.clone(), "b.bz2".into()])
            );
            assert_eq!([ran.column("offset"), ran.column("message")], [["0", "0"], ["1", "1"]]);
        }
    }
    assert_eq!(scan(tar(&[("x.zip", &zip(&[("a", &rain)]))])).column("entry"), ["x.zip/a"]);
    assert_eq!(scan(tar(&entries[..1])).rules(), ["no-messages"]);
}

#[test]
fn a_cut_archive_keeps_its_earlier_entries() {
    let entries: [(&str, &[u8]); 2] =
        [("a", &Grib2::rain().0), ("b", &sample("gfs.t06z.f006.grib2"))];
    // The tar is cut in its second entry's header, at the start of its data, and inside it.
    let cuts =
        [(tar(&entries), 1100), (tar(&entries), 1536), (tar(&entries), 1600), (zip(&entries), 400)];
    for (archive, cut) in cuts {
        let ran = scan(&archive[..cut]);
        assert_eq!(
            (ran.rules().last(), ran.column("entry")),
            (Some(&"bad-container"), vec!["a".into()]),
            "{cut}"
        );
    }
}

#[test]
fn limits_are_refused_at_once() {
    let nested = |depth| (0..depth).fold(Grib2::rain().0, |inner, _| gzip(&inner));
    assert_eq!((scan(nested(4)).json().len(), scan(nested(5)).rules()), (1, vec!["too-large"]));
    let mut huge = Grib2::rain().0;
    huge[11] = 1;
    let ran = scan(gzip(&[huge, Grib2::temperature().0.repeat(100)].concat()));
    assert_eq!((ran.rules(), ran.json().len()), (vec!["too-large"], 100));
}

#[test]
fn no_zip_entry_is_lost_to_a_directory_that_does_not_cover_it() {
    let rain = Grib2::rain().0;
    let two = zip(&[("one", &rain), ("two", &rain)]);
    let mut same_names = two.clone();
    (0..two.len())
        .filter(|&at| two[at..].starts_with(b"two"))
        .for_each(|at| same_names[at..at + 3].copy_from_slice(b"one"));
    let mut streaming = zip::ZipWriter::new_stream(Vec::new());
    for name in ["one", "two"] {
        streaming.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        streaming.write_all(&rain).unwrap();
    }
    let sizes_afterwards = streaming.finish().unwrap().into_inner();
    for (archive, count) in [(two.repeat(2), 4), (same_names, 2), (gzip(&sizes_afterwards), 2)] {
        let ran = scan(archive);
        assert_eq!((ran.err.as_str(), ran.json().len()), ("", count));
    }
    let mut wrong_sum = two;
    wrong_sum[14] ^= 1;
    assert_eq!(scan(gzip(&wrong_sum)).rules(), ["bad-container"]);
}

#[test]
fn a_bad_tar_header_costs_only_its_entry() {
    let rain = Grib2::rain().0;
    let mut archive = tar(&[("a", &rain), ("b", &rain), ("c", &rain)]);
    archive[1024] = b'x';
    let ran = scan(archive);
    assert_eq!(
        (ran.rules(), ran.column("entry")),
        (vec!["bad-container"], vec!["a".into(), "c".into()])
    );
}

#[test]
fn compress_and_deflate64_are_read_from_a_walk_and_from_a_pipe() {
    for name in ["two-grids.grib2.Z", "deflate64.zip"] {
        let packed = std::fs::read(format!("{ROOT}/tests/data/inputs/{name}")).unwrap();
        let walked = Folder::with("in/unnamed", &packed).run("scan -f jsonl in");
        for ran in [walked, Folder::new().run_shell("gribnote scan -f jsonl -", &packed)] {
            assert_eq!(
                (ran.err.as_str(), ran.column("message")),
                ("", vec!["1".into(), "2".into()])
            );
        }
        assert_eq!(scan(&packed[..packed.len() / 2]).status, 1, "{name} is cut");
    }
    assert!(scan(b"\x1f\x9d\x90\xff\xff\xff").rules().contains(&"bad-container"));
}

/// A tar's entry of any type, without the closing blocks. `data` is a link's target.
fn tar_entry(kind: u8, name: &str, data: &[u8]) -> Vec<u8> {
    let mut header = tar::Header::new_gnu();
    header.set_path(name).unwrap();
    header.set_entry_type(tar::EntryType::new(kind));
    let mut content = data.to_vec();
    match kind {
        b'V' => header.as_old_mut().size.fill(0),
        b'1' => {
            header.set_size(0);
            header.set_link_name_literal(std::mem::take(&mut content)).unwrap();
        }
        _ => header.set_size(data.len() as u64),
    }
    header.set_cksum();
    content.resize(content.len().next_multiple_of(512), 0);
    [header.as_bytes(), &content[..]].concat()
}

#[test]
fn a_label_is_no_damage_and_a_hard_link_counts() {
    let archive = [
        tar_entry(b'V', "tape 1", b""),
        tar_entry(b'0', "a", &Grib2::rain().0),
        tar_entry(b'0', "README", b"words"),
        tar_entry(b'1', "b", b"a"),
        tar_entry(b'1', "NOTES", b"README"),
        vec![0; 1024],
    ]
    .concat();
    for ran in [scan(&archive), scan(gzip(&archive))] {
        assert_eq!((ran.err.as_str(), ran.column("entry")), ("", vec!["a".into(), "b".into()]));
    }
}

#[test]
fn what_a_tar_does_not_hold_whole_is_refused_by_name() {
    let sparse = b"22 GNU.sparse.major=1\n29 GNU.sparse.name=lost.grib\n";
    let rain = Grib2::rain().0;
    for entries in [
        [tar_entry(b'x', "pax", sparse), tar_entry(b'0', "GNUSparseFile.0/x", &rain)].concat(),
        tar_entry(b'M', "lost.grib", &rain[50..]),
        tar_entry(b'1', "lost.grib", b"on-another-tape"),
    ] {
        let ran = scan([entries, tar(&[("a", &rain)])].concat());
        assert_eq!((ran.rules(), ran.column("entry")), (vec!["unreadable"], vec!["a".into()]));
        assert!(ran.err.contains("lost.grib is "), "{}", ran.err);
    }
}
