//! The rules on places, times and unread data. `scripts/samples/bufr_faults.py` made the files.

use crate::support::{Folder, number};

/// The findings, each as its rule and what follows the message's label.
fn findings(name: &str) -> Vec<String> {
    let ran = Folder::new().run(&format!("check -f jsonl tests/data/bufr/{name}.bufr"));
    let rows = ran.json();
    let text = |row: &serde_json::Value| {
        let detail = row["detail"].as_str()?;
        Some(format!("{}: {}", row["rule"].as_str()?, &detail[detail.find("report ")?..]))
    };
    rows.iter().map(|row| text(row).unwrap()).collect()
}

/// A plain bulletin that says it has two of its three reports.
pub fn with_a_subset_too_few() -> Vec<u8> {
    let mut message = Folder::new().read("tests/data/bufr/bulletin-plain.bufr");
    let section_3 = (0..2).fold(8, |at, _| at + number(&message[at..at + 3]));
    message[section_3 + 5] = 2;
    message
}

#[test]
fn places_off_the_earth() {
    assert_eq!(
        findings("faulty-places"),
        [
            "impossible-place: report 2 (station 16002) has latitude 123.4; and 1 more report like it",
            "impossible-place: report 4 (station 16004) has longitude 400",
        ]
    );
}

#[test]
fn times_outside_the_calendar_or_far_from_the_header() {
    assert_eq!(
        findings("faulty-times"),
        [
            "impossible-date: report 1 (station 16001) states the impossible time 2026-02-30 06:00:00",
            "impossible-date: report 1 (station 16001) states the impossible time 0638-01-15T06:00:00Z",
            "time-mismatch: report 2 (station 16002) is dated 2025-01-15T06:00:00Z, 365 days before \
             the header's 2026-01-15T06:00:00Z",
        ]
    );
}

#[test]
fn reports_that_cannot_be_placed() {
    let faults = ["has no place", "has no time", "lies at latitude 0, longitude 0"];
    let expected = faults.map(|it| format!("incomplete-report: report 1 (station 16001) {it}"));
    assert_eq!(findings("faulty-gaps"), expected);
}

#[test]
fn nil_reports_series_climat_and_the_buoy_at_the_origin_are_sound() {
    assert_eq!(findings("unusual"), [""; 0]);
}

#[test]
fn a_wrong_count_of_subsets_shows_as_unread_data() {
    let ran = Folder::with("in", with_a_subset_too_few()).run("check -f jsonl in");
    assert_eq!(ran.status, 1);
    assert!(ran.column("rule").contains(&"unread-data".into()), "{}", ran.out);
}
