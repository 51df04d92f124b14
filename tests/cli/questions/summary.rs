//! What a summary says is missing, and what is there twice.

use super::*;

/// The lines of the overview under one title.
fn section(ran: &Ran, title: &str) -> Vec<String> {
    let mut lines = ran.out.lines().skip_while(|line| !line.starts_with(title));
    let first = lines.next().into_iter();
    first
        .chain(lines.take_while(|line| line.starts_with(' ')))
        .map(|line| line[11..].to_owned())
        .collect()
}

fn missing(fields: impl IntoIterator<Item = Grib2>) -> Vec<String> {
    section(&Folder::with("a", joined(fields)).run("summary a"), "missing")
}

fn forecasts(days: &[u8], steps: &[u8]) -> Vec<Grib2> {
    days.iter().flat_map(|&day| steps.iter().map(move |&step| field(day, step))).collect()
}

#[test]
fn gaps_are_named() {
    assert_eq!(missing(forecasts(&[1, 2, 4, 5], &[0])), ["reference time 2026-01-03T06:00:00Z"]);
    assert_eq!(missing(forecasts(&[1], &[0, 3, 6, 12, 15, 18])), ["step 9 h"]);
    assert_eq!(missing([0, 1, 3, 4].map(|number| member(1, 0, number))), ["member 2"]);
    assert_eq!(missing(forecasts(&[1, 2, 3], &[0, 3, 6, 12, 18, 24])), [""; 0]);
}

#[test]
fn a_gap_in_one_cycle_or_one_parameter_is_not_hidden_by_the_others() {
    let short = [forecasts(&[1, 3], &[0, 6, 12]), forecasts(&[2], &[0, 6])].concat();
    assert_eq!(missing(short), ["2026-01-02T06:00:00Z lacks step 12 h"]);

    let members = [(0, 1), (0, 2), (0, 3), (6, 1), (6, 3)].map(|(step, it)| member(1, step, it));
    assert_eq!(missing(members), ["2026-01-01T06:00:00Z lacks member 2 at 6 h"]);

    let humidity = forecasts(&[1, 2, 4], &[0]).into_iter().map(|it| it.set(4, 10, &[1, 1]));
    let both = forecasts(&[1, 2, 3, 4], &[0]).into_iter().chain(humidity);
    assert_eq!(missing(both), ["RH lacks reference time 2026-01-03T06:00:00Z"]);
}

#[test]
fn cycles_that_always_end_early_lack_nothing() {
    let evening = forecasts(&[1, 2, 3], &[0, 6]).into_iter().map(|it| it.set(1, 17, &[18]));
    assert_eq!(missing(forecasts(&[1, 2, 3], &[0, 6, 12]).into_iter().chain(evening)), [""; 0]);
}

#[test]
fn fields_in_two_files_are_reported_and_only_files_that_matched_are_counted() {
    let folder = Folder::with("in/a", joined(forecasts(&[1, 1], &[0, 6, 12])));
    folder.write("in/b", joined(forecasts(&[1], &[6, 12, 18])));
    folder.write("in/c", Grib2::rain());
    let ran = folder.run("summary in -w shortName=t");
    assert!(ran.out.lines().next().unwrap().ends_with("in 2 files"), "{}", ran.out);
    assert_eq!(section(&ran, "repeated"), ["2 fields in more than one file", "2 in in/a and in/b"]);
    assert_eq!(folder.run("summary in -f jsonl").column("repeated"), ["-", "2"]);
    assert_eq!(section(&folder.run("summary in/a in/c"), "repeated"), [""; 0]);
}

#[test]
fn json_has_the_gaps_the_reports_and_the_range() {
    let folder = Folder::with("a", joined(forecasts(&[1, 2, 4], &[0, 6, 18])));
    let group = &folder.run("summary a -f jsonl --values").json()[0];
    assert_eq!(group["missing_reference_times"], serde_json::json!(["2026-01-03T06:00:00Z"]));
    assert_eq!(group["missing_steps"], "12 h");
    let field = &folder.run("scan a -f jsonl -c min,max").json()[0];
    assert!(
        field["min"].is_number()
            && (&group["min"], &group["max"]) == (&field["min"], &field["max"])
    );
    assert_eq!(folder.run("summary testdata/synop.bufr -f jsonl").column("reports"), ["6"]);
}

#[test]
fn bufr_that_cannot_be_decoded_is_no_fault_until_its_data_is_asked_for() {
    let mut unknown = sample("temp.bufr");
    let at = unknown.windows(2).position(|pair| pair == [0xc9, 52]).unwrap();
    unknown[at..at + 2].copy_from_slice(&[0xff, 200]);
    let folder = Folder::with("a", unknown);
    let ran = folder.run("summary a");
    assert!(ran.status == 0 && ran.err.is_empty() && ran.out.contains("could not be decoded"));
    assert_eq!(folder.run("summary a --bufr data").status, 1);
}

#[test]
fn a_gap_on_one_level_is_not_hidden_by_the_others() {
    let at_ground = forecasts(&[1, 2, 4], &[0, 6]).into_iter().map(|it| it.set(4, 23, &[1]));
    let both = forecasts(&[1, 2, 3, 4], &[0, 6]).into_iter().chain(at_ground);
    assert_eq!(missing(both), ["TMP lacks 2 of its usual 4 fields at 2026-01-03T06:00:00Z"]);
}
