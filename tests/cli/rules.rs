//! Each rule of `check`: an input that breaks it, and one beside it that does not.

use crate::support::*;

fn broken(folder: &Folder) -> Vec<String> {
    folder.run("check -f jsonl in").column("rule")
}

#[track_caller]
fn pair(rule: &str, bad: impl AsRef<[u8]>, good: impl AsRef<[u8]>) {
    assert_eq!(broken(&Folder::with("in/a.grib", bad)), [rule]);
    assert_eq!(broken(&Folder::with("in/a.grib", good)), [""; 0]);
}

fn at_level(octets: &[u8]) -> Grib2 {
    Grib2::temperature().set(4, 23, octets)
}

#[test]
fn sound_files_say_nothing() {
    let ran = Folder::new().run("check --strict testdata");
    assert_eq!((ran.status, ran.out + &ran.err), (0, String::new()));
}

#[test]
fn framing() {
    let good = Grib2::temperature();
    pair("truncated", &good.0[..200], &good);
    pair("bad-end", [&good.0[..good.0.len() - 1], b"8"].concat(), &good);
    pair("bad-section", good.clone().set(5, 5, &[6]), &good);
    pair("bad-section", good.clone().replace_tail(4, 30, &[]), &good);
    pair("stray-bytes", [&good.0, &b"12345678x"[..]].concat(), [&good.0, &[0; 900][..]].concat());
    pair("no-messages", "", &good);
    let packed = sample("icon-t_2m.grib2.bz2");
    pair("bad-container", &packed[..50], &packed);
    pair(
        "too-large",
        (0..5).fold(good.0.clone(), |inner, _| zstd::encode_all(&inner[..], 1).unwrap()),
        &packed,
    );
    assert_eq!(broken(&Folder::new()), ["unreadable"]);
}

#[test]
fn dates() {
    let dated = |year: u16, month, day| {
        Grib2::temperature().set(1, 13, &year.to_be_bytes()).set(1, 15, &[month, day])
    };
    pair("impossible-date", dated(2025, 2, 29), dated(2024, 2, 29));
    pair("impossible-date", Grib2::rain().set(4, 39, &[24]), Grib2::rain());
    pair("future-time", dated(2999, 1, 1), dated(1999, 1, 1));
    pair(
        "interval-mismatch",
        Grib2::rain().set(4, 53, &[5]),
        Grib2::rain().set(4, 49, &[0, 0, 0, 1, 104]),
    );
    let backward = Grib2::rain().set(4, 22, &[9]).set(4, 50, &[0x80, 0, 0, 3]);
    pair("backward-interval", backward, Grib2::rain().set(4, 22, &[3]).set(4, 53, &[3]));
    pair("backward-interval", grib1(&[(19, &[6, 3, 3])]), grib1(&[(19, &[3, 6, 3])]));
    pair("no-time-range", Grib2::rain().set(4, 42, &[0]), Grib2::rain());
}

#[test]
fn levels() {
    pair("reserved-level", at_level(&[99]), at_level(&[7]));
    pair("reserved-level", grib1(&[(10, &[118])]), grib1(&[(10, &[119])]));
    pair(
        "missing-level-value",
        at_level(&[100, 255, 255, 255, 255, 255]),
        at_level(&[1, 255, 255, 255, 255, 255]),
    );
    pair("impossible-level", at_level(&[100, 0, 0x80, 0, 0, 1]), at_level(&[100, 0, 0, 0, 0, 1]));
    pair("impossible-level", at_level(&[104, 2, 0, 0, 0, 111]), at_level(&[104, 2, 0, 0, 0, 110]));
    pair("impossible-level", grib1(&[(11, &[0, 0])]), grib1(&[(11, &[0, 1])]));
    let layer = |bottom| at_level(&[103, 0, 0, 0, 0, 2, 103, 0, 0, 0, 0, bottom]);
    pair("empty-layer", layer(2), layer(0));
    pair("unknown-local-code", at_level(&[194]), at_level(&[220]));
    pair(
        "unknown-local-code",
        Grib2::rain().set(4, 10, &[250, 250]),
        Grib2::rain().set(4, 10, &[1, 192]),
    );
}

#[test]
fn counts() {
    let good = Grib2::temperature();
    pair("point-count", good.clone().set(5, 9, &[83]), &good);
    pair("point-count", good.clone().set(3, 34, &[11]), &good);
    pair("point-count", good.clone().set(6, 6, &[254]), Grib2::soil());
    let soil = Folder::with("in/a", Grib2::soil().set(6, 7, &[0]));
    assert_eq!(broken(&soil), ["point-count"]);
    assert!(soil.run("check in").out.contains("likewise 1 more"), "both fields use the bitmap");
    pair(
        "short-data",
        good.clone().replace_tail(7, 6 + 125, &[]),
        good.clone().replace_tail(7, 6 + 126, &[0]),
    );
    let with_rows = |rows: u8| {
        let mut message = grib1(&[]);
        let grid = 8 + number(&message[8..11]);
        message[grid + 9] = rows;
        message
    };
    pair("short-data", with_rows(8), with_rows(7));
    pair("point-count", with_rows(6), with_rows(7));
}

#[test]
fn values() {
    let constant = |field: Grib2| field.set(5, 20, &[0]).replace_tail(7, 6, &[]);
    pair("constant-field", constant(Grib2::temperature()), constant(Grib2::rain()));
    let least = |kelvin: f32| Grib2::temperature().set(5, 12, &kelvin.to_be_bytes());
    pair("absurd-value", least(-20.0), least(190.0));
    pair("bad-data", least(f32::NAN), least(310.0));
    let unread = Folder::with("a", least(f32::NAN)).run("check a --no-values -f jsonl");
    assert_eq!(unread.column("rule"), ["absurd-value"]);
    pair("absurd-value", Grib2::temperature().set(5, 16, &[0, 4]), least(250.0));
}

#[test]
fn duplicates() {
    let [one, rescaled] = [Grib2::temperature(), at_level(&[100, 0x82, 0, 0, 1, 244])];
    let both = |second: Grib2| [one.0.clone(), second.0].concat();
    pair("duplicate-field", both(rescaled), both(one.clone().set(3, 47, &[0, 0, 0, 1])));
    // Members, percentiles, thresholds and constituents, by template and the octet that differs.
    let varied = |template: u8, at: usize, extra: &[u8]| {
        let body = &one.0[one.section(4)];
        let field = |value| {
            let mut extra = extra.to_vec();
            *extra.last_mut().unwrap() = value;
            one.clone()
                .replace_tail(4, at, &[&extra, &body[at - 1..]].concat())
                .set(4, 9, &[template])
                .0
        };
        pair("duplicate-field", [field(1), field(1)].concat(), [field(1), field(2)].concat());
    };
    varied(6, 35, &[0]);
    varied(5, 35, &[0; 13]);
    varied(40, 12, &[0; 2]);
    pair("duplicate-field", messages("ifs-ens.grib2")[2].repeat(2), sample("ifs-ens.grib2"));
}

#[test]
fn bufr_data() {
    let good = messages("temp.bufr").remove(0);
    let section3 = 8 + number(&good[8..11]);
    let changed = |at: usize, octets: [u8; 2]| {
        [&good[..section3 + at], &octets, &good[section3 + at + 2..]].concat()
    };
    pair("bufr-ends-early", changed(4, [0, 9]), &good);
    pair("unknown-descriptor", changed(7, [0xff, 0xfe]), &good);
    pair("bad-bufr", changed(7, [0x45, 2]), &good);
}

#[test]
fn a_file_with_few_fields_among_its_siblings() {
    let folder = Folder::new();
    ["000", "006", "012"].iter().for_each(|step| {
        folder.write(format!("in/f{step}"), sample(&format!("gfs.t06z.f{step}.grib2")))
    });
    folder.write("in/other018", Grib2::rain().set(1, 6, &[0, 98]));
    assert_eq!(broken(&folder), [""; 0]);
    folder.write("in/f018", Grib2::rain().set(1, 6, &[0, 78]));
    let ran = folder.run("check -f jsonl in");
    assert_eq!([ran.column("rule"), ran.column("path")], [["few-fields"], ["in/f018"]]);
}

#[test]
fn an_index_that_no_longer_fits() {
    let [temperature, rain] = [Grib2::temperature(), Grib2::rain()];
    let warm = at_level(&[103, 0, 0, 0, 0, 2]);
    let file = |parts: &[&Grib2]| parts.iter().flat_map(|part| part.0.clone()).collect::<Vec<_>>();
    let indexed = file(&[&temperature, &warm, &rain]);
    let changes = [
        ("idx", file(&[&temperature, &warm])),
        ("idx", file(&[&temperature, &warm, &rain, &Grib2::soil()])),
        ("idx", file(&[&warm, &temperature, &rain])),
        ("idx", file(&[&temperature.clone().set(4, 22, &[9]), &warm, &rain])),
        ("index", file(&[&temperature.clone().set(1, 16, &[14]), &warm, &rain])),
        ("index", file(&[&temperature, &warm, &Grib2::soil()])),
    ];
    for (format, changed) in changes {
        let folder = Folder::with("in/a.grib2", &indexed);
        folder.run(&format!("scan --sidecar -f {format} in"));
        assert_eq!(broken(&folder), [""; 0]);
        folder.write("in/a.grib2", changed);
        assert_eq!(broken(&folder), ["stale-index"]);
    }
}

#[test]
fn rules_can_be_regraded() {
    let folder = Folder::with("a", Grib2::temperature().0.repeat(2));
    let status = |flags: &str| folder.run(&format!("check a {flags}")).status;
    let flags = [
        "",
        "--strict",
        "--error duplicate-field",
        "--strict --off duplicate-field",
        "--off duplicates",
    ];
    assert_eq!(flags.map(status), [0, 1, 1, 0, 2]);
    assert_eq!(folder.run("check absent --warn unreadable").status, 0);
    assert_eq!(
        folder
            .run("check --list-rules -f jsonl --off late")
            .column("severity")
            .iter()
            .filter(|grade| *grade == "off")
            .count(),
        1
    );
}

#[test]
fn a_flood_of_one_fault_is_counted_not_listed() {
    let ran = Folder::with("a", Grib2::temperature().0.repeat(1000)).run("check a");
    assert!(ran.out.lines().count() == 1 && ran.out.contains("likewise 998 more"), "{}", ran.out);
    let gapped = [&Grib2::temperature().0, &b"12345678x"[..]].concat().repeat(1000);
    let ran = Folder::with("a", gapped).run("check a --off duplicate-field");
    assert!(ran.out.lines().count() == 101 && ran.out.contains("and 900 more"), "{}", ran.out);
}

#[test]
fn what_producers_do_by_design_is_no_fault() {
    let cold = |field: Grib2| field.set(5, 12, &(-500_f32).to_be_bytes());
    let increment = cold(Grib2::temperature()).set(4, 12, &[20]);
    pair("absurd-value", cold(Grib2::temperature()), increment);
    let cloud_top = cold(at_level(&[3, 0, 0, 0, 0, 0]));
    pair("absurd-value", cloud_top.clone().set(1, 6, &[0, 98]), cloud_top);
    let flat = |kind| at_level(&[kind, 2, 0, 0, 0, 4, kind, 2, 0, 0, 0, 4]);
    pair("empty-layer", flat(103), flat(106));
    pair("duplicate-field", Grib2::rain().0.repeat(3), Grib2::rain().0.repeat(2));
    pair("duplicate-field", Grib2::rain().set(1, 6, &[0, 98]).0.repeat(2), Grib2::rain());
}

#[test]
fn an_index_with_one_wrong_key_under_any_name() {
    let cases = [
        ("idx", "a.idx", "ENS=+2", "ENS=+7"),
        ("idx", "a.inv", "850 mb", "500 mb"),
        ("idx", "a.grib2.inv", ":TMP:", ":DPT:"),
        ("index", "a.index", "\"number\": \"2\"", "\"number\": \"1\""),
        ("index", "a.index", "\"enfo\"", "\"oper\""),
        ("index", "a.grib2.index", "\"levelist\": \"850\"", "\"levelist\": \"700\""),
    ];
    for (format, name, right, wrong) in cases {
        let folder = Folder::with("in/a.grib2", sample("ifs-ens.grib2"));
        let index = folder.run(&format!("scan -f {format} in")).out;
        assert!(index.contains(right), "{index}");
        folder.write(format!("in/{name}"), &index);
        assert_eq!(broken(&folder), [""; 0]);
        folder.write(format!("in/{name}"), index.replacen(right, wrong, 1));
        assert_eq!(broken(&folder), ["stale-index"], "{name} {wrong}");
    }
    let folder = Folder::with("in/a.grib2", Grib2::rain());
    folder.write("in/a.inv", "an inventory of quite another kind\n");
    assert_eq!(broken(&folder), [""; 0]);
}
