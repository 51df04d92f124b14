//! What records and summaries say of reports.

use serde_json::json;

use crate::support::Folder;

#[test]
fn each_report_is_a_record() {
    let ran = Folder::new().run("scan -f jsonl --bufr reports testdata/synop.bufr");
    assert_eq!(ran.column("subset"), ["1", "2", "3", "1", "2", "3"]);
    assert_eq!(ran.column("message"), ["1", "1", "1", "2", "2", "2"]);
    let second = &ran.json()[1];
    let names = ["station", "stations", "lat", "lon", "lat_min", "height", "report_time"];
    assert_eq!(
        json!(names.map(|name| &second[name])),
        json!(["16144", ["16144"], 44.6536, 11.6225, 44.6536, 10, "2026-01-15T06:00:00Z"])
    );
}

#[test]
fn conditions_levels_and_areas_select_reports() {
    let stations = |flags: &str| {
        let line = format!("scan -f jsonl -c station {flags} testdata/synop.bufr -w message=1");
        Folder::new().run(&line).column("station")
    };
    assert_eq!(stations("-w 'height>5'"), ["16080", "16144"]);
    assert_eq!(stations("--area 42/12/41/13"), ["16242"]);
    assert_eq!(stations("-l 'dballe:102,104000'"), ["16080"]);
}

#[test]
fn an_area_between_the_stations_keeps_no_message() {
    let count = |area| {
        Folder::new().run(&format!("scan -f jsonl --area {area} testdata/synop.bufr")).json().len()
    };
    assert_eq!([count("44/10/43/11"), count("45/11/44/12")], [0, 2]);
}

#[test]
fn a_message_names_its_satellite_and_instrument() {
    let ran = Folder::new().run("scan -f jsonl --bufr data tests/data/bufr/bulletin-sounder.bufr");
    let names = ["satellite", "satellite_name", "instrument", "instrument_name"];
    let found = names.map(|name| ran.json()[0][name][0].as_str().unwrap().to_uppercase());
    assert_eq!([&found[0], &found[2], &found[3]], ["3", "570", "AMSU-A"]);
    assert!(found[1].contains("METOP"), "{found:?}");
}

#[test]
fn elements_are_those_that_hold_a_value() {
    let line =
        "scan -f jsonl --bufr reports -w elements=012030 tests/data/bufr/bulletin-plain.bufr";
    assert_eq!(Folder::new().run(line).column("station"), ["16080", "16144"]);
}

#[test]
fn a_station_is_one_row_whichever_way_it_is_numbered() {
    let folder = Folder::new();
    for depth in ["reports", "data"] {
        let line = format!("summary -f jsonl --by stations --bufr {depth} testdata/synop.bufr");
        let rows = folder.run(&line).json();
        let names = ["stations", "reports", "time_max", "lat"];
        assert_eq!(rows.len(), 3);
        assert_eq!(
            json!(names.map(|name| &rows[0][name])),
            json!([["16080"], 2, "2026-01-15T12:00:00Z", 45.4494])
        );
        let bytes = rows.iter().map(|row| row["bytes"].as_u64().unwrap()).sum::<u64>();
        assert_eq!(bytes as usize, folder.read("testdata/synop.bufr").len());
    }
    let ran = folder.run("summary -f jsonl --by station tests/data/bufr/wigos.bufr");
    assert_eq!(ran.column("station"), ["06610"]);
}
