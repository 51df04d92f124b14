//! The page and the metrics.

use super::drill::*;

/// The classes of the cells in a cycle's row of the calendar.
fn row(page: &str, time: i64) -> Vec<&str> {
    let label = format!("title=\"{}\"", &words(time).replace('T', " ")[..16]);
    let line =
        page.lines().find(|line| line.starts_with("<div class=row>") && line.contains(&label));
    let cells = line.unwrap_or_else(|| panic!("{page}")).split("<i ").skip(1);
    cells
        .map(|cell| cell.split("class=").nth(1).map_or("", |it| it.split(' ').next().unwrap()))
        .collect()
}

#[test]
fn the_calendar_shows_every_state_and_a_suspect_is_plotted() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    drill.deliver_step(&model, model.cycle(0) + 6 * HOUR, 0);
    drill.redeliver(&model, |fields| fields[TEMPERATURE].values[3] = 9999.0);
    drill.remove(&[&model.cycle(3).to_string(), "f006"]);
    (5..9).for_each(|back| drill.remove_cycle(model.cycle(back)));
    drill.run("check feed --expect expect.toml --html page --feed 'coast <1>'");
    let page = drill.text("page");
    assert!(page.contains("<h1>coast &lt;1&gt; ") && page.contains("Failed: 3 errors"), "{page}");
    assert_eq!(row(&page, model.cycle(0) + 6 * HOUR), ["whole", "excused", "excused"]);
    assert_eq!(row(&page, model.cycle(2)), ["whole", "whole", "faulty"]);
    assert_eq!(row(&page, model.cycle(3)), ["whole", "hole", "whole"]);
    assert_eq!(row(&page, model.cycle(6)), ["hole"; 3]);
    assert!(
        page.contains("<figcaption>TMP at 2 m above ground, K")
            && page.contains("<rect class=range")
    );
    assert!(page.find("class=calendar") < page.find("<svg"));
}

#[test]
fn a_missing_day_shows_without_an_expectation_too() {
    let (model, drill) = (Model::every(6, 24, 9), Drill::empty());
    model.cycles.iter().for_each(|&time| drill.deliver(&model, time));
    (5..9).for_each(|back| drill.remove_cycle(model.cycle(back)));
    assert_eq!(drill.run("check feed --html page").status, 0);
    assert_eq!(row(&drill.text("page"), model.cycle(6)), ["hole"; 3]);
}

#[test]
fn every_series_names_its_feed() {
    let drill = Drill::empty();
    for (flags, label) in [("", "{feed=\"gfs\""), ("--feed 'a\"b'", "{feed=\"a\\\"b\"")] {
        drill.run(&format!("check testdata --metrics gfs.prom {flags}"));
        let metrics = drill.text("gfs.prom");
        assert_eq!(
            metrics.lines().find(|line| !line.starts_with('#') && !line.contains(label)),
            None
        );
    }
}
