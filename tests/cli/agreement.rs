//! Records hold what ecCodes reads from the same files.

use serde_json::Value;

use crate::support::*;

#[test]
fn every_sample_and_template_agrees_with_eccodes() {
    let folder = Folder::new();
    let readings = folder.text("tests/data/eccodes.jsonl");
    let readings: Vec<Value> =
        readings.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(readings.len() > 280);
    let mut differences = Vec::new();
    for wanted in readings.chunk_by(|a, b| a["path"] == b["path"]) {
        let ran = folder.run(&format!("scan -f jsonl {}", wanted[0]["path"]));
        assert_eq!((ran.status, ran.json().len()), (0, wanted.len()), "{}", ran.err);
        for (wanted, record) in wanted.iter().zip(ran.json()) {
            for (column, value) in wanted
                .as_object()
                .unwrap()
                .iter()
                .filter(|(column, value)| record[column] != **value)
            {
                let place = [&record["path"], &record["message"], &record["pdt"]]
                    .map(ToString::to_string)
                    .join(" ");
                differences.push(format!("{place} {column}: {value} against {}", record[column]));
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn an_unknown_template_keeps_its_parameter_and_guesses_nothing() {
    let ran = scan(Grib2::temperature().set(4, 8, &[0x7f, 0]));
    let cells =
        ["abbrev", "pdt", "points", "level", "step_end"].map(|name| ran.column(name).remove(0));
    assert_eq!(cells, ["TMP", "32512", "84", "-", "-"]);
}

#[test]
fn fields_inherit_the_sections_that_are_not_repeated() {
    let first = Grib2::temperature();
    let second = Grib2::rain().set(3, 7, &[0, 0, 0, 99]);
    let local = [0, 0, 0, 6, 2, 0];
    let [from_3, from_4] =
        [3, 4].map(|section| &second.0[second.section(section).start..second.0.len() - 4]);
    let mut message =
        [&first.0[..first.0.len() - 4], from_4, from_3, &local, from_3, b"7777"].concat();
    let length = message.len() as u64;
    message[8..16].copy_from_slice(&length.to_be_bytes());
    let ran = scan(message);
    assert_eq!(ran.column("field"), ["1", "2", "3", "4"]);
    assert_eq!(ran.column("abbrev"), ["TMP", "APCP", "APCP", "APCP"]);
    assert_eq!(ran.column("points"), ["84", "84", "99", "99"]);
}

#[test]
fn ncep_ensemble_members_and_predefined_grids() {
    let plain = grib1(&[]);
    let pds_end = 8 + number(&plain[8..11]);
    let gds_end = pds_end + number(&plain[pds_end..pds_end + 3]);
    // Office Note 388: application 1, positively perturbed, member 4, a full field.
    let mut message = [&plain[..8 + 28], &[0; 12], &[1, 3, 4, 1, 255], &plain[gds_end..]].concat();
    (message[10], message[14], message[15]) = (45, 21, 0);
    let length = (message.len() as u32).to_be_bytes();
    message[4..7].copy_from_slice(&length[1..]);
    let folder = Folder::with("a", message);
    let ran = folder.run("scan -f csv -c member,grid,points a");
    assert_eq!(ran.out, "member,grid,points\n4,regular_ll,1369\n");
    assert_eq!(
        folder.run("scan -f idx a").out,
        "1:0:d=26011506:TMP:850 mb:24hr fcst:ens+4:NAve=0\n"
    );
}

#[test]
fn bufr_is_read_to_the_depth_that_is_asked_for() {
    let folder = Folder::new();
    let run = |flags: &str| folder.run(&format!("scan -f jsonl testdata/temp.bufr {flags}"));
    assert_eq!(run("").column("decoded"), ["-"]);
    assert_eq!(run("-w 'lat_min>-91'").column("decoded"), ["true"]);
    let levels = run("--bufr levels");
    assert_eq!(levels.json().len().to_string(), run("--bufr data").column("level_count")[0]);
    assert_eq!(run("--level 500hPa").column("dballe"), ["100,50000,-,-"]);
    assert_eq!(run("--level 500hPa --bufr data").column("level"), ["-"]);
}

#[test]
fn the_library_scans_in_order() {
    let mut seen = Vec::new();
    gribnote::scan(format!("{ROOT}/testdata/era5.grib"), |result| {
        let record = result.unwrap();
        seen.push(format!(
            "{} {} {}",
            record.offset(),
            record.get("short_name").unwrap(),
            record.level().unwrap()
        ));
    });
    assert_eq!(seen[..3], ["0 z 500 hPa", "240 t 500 hPa", "480 2t surface"]);
    gribnote::scan("no such file", |result| seen.push(result.unwrap_err().rule().into()));
    assert_eq!(seen.last().unwrap(), "unreadable");
}

#[test]
fn a_reduced_grid_counts_the_points_within_its_longitudes() {
    // ecCodes' N32 grid: 64 rows, the longest of 128 points, 6,114 in all.
    let classic = messages("../tests/data/grids.grib").remove(0);
    let grid = 8 + number(&classic[8..11]);
    let rows = grid + usize::from(classic[grid + 4]) - 1 + 4 * usize::from(classic[grid + 3]);
    let (mut longer_row, mut western_half) = (classic.clone(), classic.clone());
    longer_row[rows + 2 * 31 + 1] = 144;
    western_half[grid + 20..grid + 23].copy_from_slice(&179_999_u32.to_be_bytes()[1..]);
    let half: usize = classic[rows..rows + 128].chunks(2).map(|row| number(row).div_ceil(2)).sum();
    assert_eq!(
        scan([longer_row, western_half].concat()).column("points"),
        [6114 + 16, half].map(|count| count.to_string())
    );
}

#[test]
fn ocean_ensembles_have_members() {
    let mut message = messages("era5.grib").remove(0);
    (message[8 + 40], message[8 + 49]) = (4, 2);
    assert_eq!(scan(message).column("member"), ["2"]);
}
