//! Damage costs only itself, and sound files of any size or wrapping cost nothing.

use std::fs::File;
use std::os::unix::fs::FileExt;

use crate::support::*;

fn offsets(ran: &Ran) -> Vec<usize> {
    ran.column("offset").iter().map(|offset| offset.parse().unwrap()).collect()
}

#[test]
fn a_file_cut_at_any_byte_keeps_every_whole_message() {
    let parts =
        [grib1(&[]), Grib2::temperature().0, messages("marine.bufr").remove(0), Grib2::rain().0];
    let (whole, folder) = (parts.concat(), Folder::new());
    (0..=whole.len()).for_each(|cut| folder.write(format!("cuts/{cut:04}.grib"), &whole[..cut]));
    let ran = folder.run("scan -f jsonl cuts");
    let paths = ran.column("path");
    for cut in 0..=whole.len() {
        let name = format!("cuts/{cut:04}.grib");
        let ends = (0..parts.len() + 1).map(|count| parts[..count].concat().len());
        let (kept, last_end) = ends.enumerate().rfind(|&(_, end)| end <= cut).unwrap();
        assert_eq!(paths.iter().filter(|path| **path == name).count(), kept, "{name}");
        // Up to three bytes of a magic word are no start yet.
        assert_eq!(
            ran.err.contains(&format!("{name}: byte {last_end}: truncated")),
            cut - last_end >= 4,
            "{name}"
        );
    }
}

#[test]
fn each_kind_of_damage_is_named_and_the_next_message_found() {
    let good = Grib2::temperature();
    let length = good.0.len();
    let with_length = |stated: u64| [&good.0[..8], &stated.to_be_bytes(), &good.0[16..]].concat();
    let mut short_pds = grib1(&[]);
    short_pds[10] -= 2;
    let cases = [
        ("bad-end", good.0[..100].to_vec()),
        ("bad-end", [&good.0[..length - 1], b"8"].concat()),
        ("bad-end", with_length(3)),
        ("truncated", with_length(u64::MAX)),
        ("bad-section", with_length(2 * length as u64)),
        ("bad-section", good.clone().set(5, 1, &[0; 4]).0),
        ("bad-section", good.clone().set(5, 5, &[6]).0),
        ("bad-section", short_pds),
        ("stray-bytes", good.0[1..].to_vec()),
    ];
    for (rule, damaged) in cases {
        let file = [&good.0, &damaged, &good.0, &good.0].map(Vec::as_slice).concat();
        let after = length + damaged.len();
        let ran = scan(&file);
        assert_eq!(
            (ran.status, ran.rules(), offsets(&ran)),
            (1, vec![rule], vec![0, after, after + length])
        );
        assert!(ran.err.starts_with(&format!("input: byte {length}: {rule}: ")), "{}", ran.err);
        assert_eq!(
            offsets(&Folder::new().run_shell("gribnote scan -f jsonl -", &file)),
            offsets(&ran)
        );
    }
}

#[test]
fn only_files_that_promise_messages_must_have_some() {
    let folder = Folder::with("in/notes.txt", "GRIB is a format");
    folder.write("in/empty.grib2", "");
    folder.write("in/gfs.t00z.pgrb2.0p25.f000", "<html>404</html>");
    folder.write("in/unnamed", Grib2::rain());
    let ran = folder.run("scan -f jsonl in");
    assert_eq!(
        (ran.rules(), ran.column("path")),
        (vec!["no-messages"; 2], vec!["in/unnamed".into()])
    );
    assert_eq!(folder.run("scan in/notes.txt absent").rules(), ["no-messages", "unreadable"]);
}

#[test]
fn bulletins_give_their_headings() {
    let ran = scan(sample("gts-bulletins.grib"));
    assert_eq!(
        (ran.status, ran.column("heading")),
        (0, vec!["HTPE85 KWBC 150600".into(), "HTPE50 KWBC 150600".into()])
    );
}

/// Scans a sparse file: a message's head, a hole up to its length, and then a small message.
fn scan_sparse(head: &[u8], length: u64) -> Ran {
    let folder = Folder::new();
    let file = File::create(folder.path("large")).unwrap();
    file.write_all_at(head, 0).unwrap();
    file.write_all_at(&[b"7777", &Grib2::rain().0[..]].concat(), length - 4).unwrap();
    let ran = folder.run("scan -j1 -f jsonl large");
    assert_eq!(
        (ran.err.as_str(), ran.column("offset")),
        ("", vec!["0".into(), length.to_string()])
    );
    ran
}

#[test]
fn a_grib2_message_over_4_gib() {
    // One section holds under 4 GiB, so the bitmap and the data share the length.
    let (message, size) = (Grib2::temperature(), 3_u32 << 30);
    let (folder, bitmap) = (Folder::new(), message.section(6).start as u64);
    let (data, length) = (bitmap + u64::from(size), bitmap + 2 * u64::from(size) + 4);
    let file = File::create(folder.path("large")).unwrap();
    file.write_all_at(&message.set(6, 1, &size.to_be_bytes()).0[..bitmap as usize + 6], 0).unwrap();
    file.write_all_at(&length.to_be_bytes(), 8).unwrap();
    file.write_all_at(&[&size.to_be_bytes()[..], &[7]].concat(), data).unwrap();
    file.write_all_at(&[b"7777", &Grib2::rain().0[..]].concat(), length - 4).unwrap();
    let ran = folder.run("scan -f jsonl large");
    assert_eq!((ran.status, ran.column("offset")), (0, vec!["0".into(), length.to_string()]));
}

#[test]
fn grib1_messages_over_8_mb_plain_and_in_units_of_120() {
    let small = grib1(&[]);
    let pds_end = 8 + number(&small[8..11]);
    let data = pds_end + number(&small[pds_end..pds_end + 3]);
    let head = |total: u32, data_length: u32| {
        let mut head = small[..data + 11].to_vec();
        head[4..7].copy_from_slice(&total.to_be_bytes()[1..]);
        head[data..data + 3].copy_from_slice(&data_length.to_be_bytes()[1..]);
        head
    };
    scan_sparse(&head(9_000_000, 9_000_000 - 4 - data as u32), 9_000_000);
    // 250,000 units, less an excess of 40, and the end mark.
    let ran = scan_sparse(&head(0x80_0000 | 250_000, 40), 29_999_964);
    assert_eq!(ran.column("level")[0], "850 hPa");
}
