//! Feeds of every shape, and the ways in which they lose, delay and delete cycles.

use super::drill::*;

#[test]
fn a_lost_file_is_one_line_that_blames_no_other() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    drill.remove(&[&model.cycle(3).to_string(), "f006"]);
    let line = format!(
        "expect.toml: byte 0: missing-field: step 6 h is missing in the cycle of {}",
        words(model.cycle(3))
    );
    drill.reports(&[&line]);
    let path = drill.redeliver(&model, |fields| fields.truncate(2));
    drill.reports(&[&path, "missing-field", "UGRD at 250 hPa", "at step 12 h"]);
    drill.remove_cycle(model.cycle(5));
    drill.reports(&["missing-cycle", &words(model.cycle(5))]);
}

#[test]
fn a_field_that_the_producer_dropped_is_one_line_for_all_cycles() {
    let model = Model { has_file_a_field: true, steps: |_| vec![0, 6], ..Model::every(12, 8, 9) };
    let drill = Drill::of(&[&model]);
    (0..4).for_each(|back| drill.remove(&[&model.cycle(back).to_string(), ".2.zst"]));
    drill.reports(&[
        "expect.toml",
        "UGRD at 250 hPa is missing at steps 0 and 6 h",
        "the same in 3 more cycles",
    ]);
}

#[test]
fn a_cycle_is_arriving_until_it_is_due_and_then_late() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    assert!(
        drill
            .text("expect.toml")
            .contains("due = { \"0 h\" = \"4h 30min\", \"12 h\" = \"6h 30min\" }")
    );
    drill.deliver_step(&model, model.cycle(0) + 6 * HOUR, 0);
    drill.passes();
    drill.remove_cycle(model.cycle(0) + 6 * HOUR);
    drill.remove(&[&model.cycle(0).to_string(), "f012"]);
    drill.reports(&[
        "late: step 12 h is missing",
        &format!("due by {}", words(model.cycle(0) + 13 * HOUR / 2)),
    ]);
    drill.edit("due = {", "due = \"1 d\" # {");
    drill.passes();
}

#[test]
fn a_slow_day_passes() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    drill.deliver(&Model { arrival: |time, _| time + 8 * HOUR, ..model.clone() }, model.cycle(0));
    drill.passes();
}

#[test]
fn one_model_does_not_hide_another() {
    let [one, other] = [96, 84].map(|process| Model { process, ..Model::usual() });
    let drill = Drill::of(&[&one, &other]);
    drill.remove(&["7-84", &other.cycle(4).to_string(), "f000"]);
    drill.reports(&["kwbc-84: step 0 h is missing"]);
    (0..2).for_each(|back| drill.remove(&["7-96", &one.cycle(back).to_string()]));
    drill.reports(&["late: kwbc-96: 2 cycles are missing"]);
    drill.deliver(&Model { centre: 78, ..Model::usual() }, one.cycle(1));
    drill.reports(&["unexpected-field", "no feed has the source centre 78"]);
}

#[test]
fn max_age_holds_for_each_feed() {
    let [one, other] =
        [96, 84].map(|process| Model { process, arrival: |_, _| now() - HOUR, ..Model::usual() });
    let drill = Drill::of(&[&one, &other]);
    (0..2).for_each(|back| drill.remove(&["7-84", &one.cycle(back).to_string()]));
    let ran = drill.run("check feed --expect expect.toml --max-age 12h");
    assert!(ran.out.lines().count() == 1 && ran.out.contains("late: kwbc-84"), "{}", ran.out);
}

#[test]
fn an_analysis_with_its_own_process_number_is_part_of_its_feed() {
    let model = Model {
        touch: |field| field.process = if field.step == 0 { 81 } else { 96 },
        ..Model::usual()
    };
    let drill = Drill::of(&[&model]);
    assert!(drill.text("expect.toml").contains("process = [81, 96]"));
    drill.remove_cycle(model.cycle(2));
    drill.reports(&["missing-cycle: the cycle of"]);
}

#[test]
fn an_ensemble_loses_a_member() {
    let model = Model { members: (1..=5).map(Some).collect(), ..Model::every(12, 8, 9) };
    let drill = Drill::of(&[&model]);
    drill.remove(&[&model.cycle(1).to_string(), "-m3-"]);
    drill.reports(&["expect.toml", "member 3 is missing at steps 0 to 12 h"]);
    let twin = drill.fields(&model, model.cycle(2), 12, Some(2));
    drill.put_fields(&model.path(model.cycle(2), 12, Some(2)), &twin, now() - HOUR);
    drill.redeliver(&model, |all| {
        all.iter_mut().zip(twin).for_each(|(own, twin)| own.values = twin.values)
    });
    drill.reports(&["repeated-data", "member 2", "member 1"]);
}

#[test]
fn hourly_cycles_of_two_lengths() {
    let steps = |time: i64| if time / HOUR % 6 == 0 { vec![0, 1, 2] } else { vec![0] };
    let model = Model { steps, arrival: |time, _| time + 3000, ..Model::every(1, 64, 2) };
    let drill = Drill::of(&[&model]);
    let long = (2..).map(|back| model.cycle(back)).find(|time| time / HOUR % 6 == 0).unwrap();
    drill.remove(&[&long.to_string(), "f002"]);
    drill.reports(&["step 2 h is missing"]);
    (0..2).for_each(|back| drill.remove_cycle(model.cycle(back)));
    drill.reports(&["late", &words(model.cycle(1))]);
}

#[test]
fn a_changed_grid_is_one_line() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    drill.deliver(&Model { touch: |field| field.west = 10, ..model.clone() }, model.cycle(1));
    drill.reports(&["wrong-grid", "24 fields", "10E"]);
}

#[test]
fn a_backfill_teaches_no_due_times_and_says_so() {
    let model = Model { arrival: |_, _| now() - HOUR, ..Model::every(6, 8, 2000) };
    let drill = Drill::of(&[&model]);
    assert!(drill.remarks.contains("`due` was not learnt"), "{}", drill.remarks);
    drill.remove(&[&model.cycle(0).to_string(), "f012"]);
    drill.reports(&["missing-field: step 12 h"]);
}

#[test]
fn one_cycle_teaches_no_cycles_and_says_so() {
    let (model, mut drill) = (Model::usual(), Drill::empty());
    drill.deliver(&model, model.cycle(5));
    drill.learn();
    assert!(
        drill.remarks.contains("`cycles` cannot be learnt from one cycle"),
        "{}",
        drill.remarks
    );
    drill.deliver(&model, model.cycle(1));
    drill.passes();
}

#[test]
fn a_live_archive_teaches_though_both_its_ends_are_ragged() {
    let (model, mut drill) = (Model::usual(), Drill::empty());
    model.cycles.iter().for_each(|&time| drill.deliver(&model, time));
    drill.remove(&[&model.cycles[0].to_string(), "f000"]);
    drill.deliver_step(&model, model.cycle(0) + 6 * HOUR, 0);
    drill.learn();
    assert!(!drill.text("expect.toml").contains("optional"));
    drill.remove_cycle(model.cycles[0]);
    drill.passes();
}

#[test]
fn the_oldest_cycles_may_go_but_not_a_step_of_all() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    drill.remove_cycle(model.cycles[0]);
    (1..3).for_each(|at| drill.remove(&[&model.cycles[at].to_string(), "f000"]));
    drill.passes();
    // Without a state, only a retention says that it is meant.
    let check = || drill.run("check feed --expect expect.toml").status;
    assert_eq!(check(), 1);
    drill.edit("# retention = \"10d\"", "retention = \"3 d\"");
    assert_eq!(check(), 0);
    drill.edit("retention = \"3 d\"", "");
    drill.remove(&["f006"]);
    assert!(drill.run(CRON).out.contains("step 6 h is missing"));
}

#[test]
fn the_oldest_cycle_is_not_excused_if_it_was_rewritten() {
    let model = Model::usual();
    let (drill, time) = (Drill::of(&[&model]), model.cycles[0]);
    drill.put_fields(
        &model.path(time, 6, None),
        &drill.fields(&model, time, 6, None)[1..],
        now() - HOUR,
    );
    drill.reports(&["TMP at 2 m above ground is missing"]);
}

#[test]
fn static_fields_beside_the_feed_are_no_cycle() {
    let model = Model::usual();
    let mut drill = Drill::of(&[&model]);
    let old =
        |time| drill.fields(&Model { centre: 98, ..model.clone() }, time, 0, None).remove(MASK);
    drill.put_fields("feed/their-mask.grib2", &[old(DAY)], now() - DAY);
    drill.put_fields(
        "feed/mask.grib2",
        &drill.fields(&model, model.cycles[0] - 3 * DAY, 0, None)[MASK..],
        now() - DAY,
    );
    drill.put_fields(
        "feed/climate.grib2",
        &drill.fields(&model, 7000 * DAY, 0, None)[..1],
        now() - DAY,
    );
    drill.passes();
    let before = drill.text("expect.toml");
    drill.learn();
    let cycles =
        |text: &str| text.lines().find(|line| line.starts_with("cycles")).map(String::from);
    assert_eq!(cycles(&drill.text("expect.toml")), cycles(&before));
    drill.passes();
}

fn month_start(month: i64) -> i64 {
    let date = chrono::NaiveDate::from_ymd_opt(2023 + month as i32 / 12, month as u32 % 12 + 1, 1);
    date.unwrap().and_hms_opt(0, 0, 0).unwrap().and_utc().timestamp()
}

#[test]
fn seasonal_forecasts_keep_to_the_calendar() {
    let (model, mut drill) = (Model::usual(), Drill::empty());
    let deliver = |drill: &Drill, month: i64| {
        for lead in 1..=3 {
            let [time, start, end] = [0, lead - 1, lead].map(|more| month_start(month + more));
            let mut mean = drill.fields(&model, time, (end - time) / HOUR, None);
            mean.truncate(2);
            mean.iter_mut().for_each(|field| field.interval = Some((0, (end - start) / HOUR)));
            drill.put_fields(
                &format!("feed/month{month:02}-lead{lead}.grib2"),
                &mean,
                now() - HOUR,
            );
        }
    };
    (0..3).for_each(|month| deliver(&drill, month));
    drill.learn();
    assert!(drill.text("expect.toml").contains("steps = [\"2 month\", \"3 month\"]"));
    (3..16).for_each(|month| deliver(&drill, month));
    drill.passes();
    drill.remove(&["month13-lead2"]);
    drill.reports(&["step 2 month is missing in the cycle of 2024-02-01"]);
    drill.remove(&["month09"]);
    drill.reports(&["the cycle of 2023-10-01T00:00:00Z is missing"]);
}

#[test]
fn a_copy_is_a_warning_and_a_link_is_none() {
    let model = Model::usual();
    let (drill, path) = (Drill::of(&[&model]), model.path(model.cycle(0), 6, None));
    std::os::unix::fs::symlink(drill.path(&path), drill.path("feed/latest.grib2")).unwrap();
    drill.passes();
    drill.put(&format!("{path}.1"), drill.read(&path), now() - HOUR);
    drill.reports(&[
        ".1: byte 0: duplicate-field",
        &format!("and 7 more fields are also in {path}"),
    ]);
}

#[test]
fn a_file_that_arrives_holds_back_only_its_own_cycle() {
    let model = Model { arrival: |_, _| now() - HOUR, ..Model::usual() };
    let (drill, path) = (Drill::of(&[&model]), model.path(model.cycle(4), 6, None));
    drill.write(&path, &drill.read(&path)[..1000]);
    drill.write("feed/fetch.log", "fetching\n");
    drill.passes();
    drill.remove(&[&model.cycle(0).to_string(), "f006"]);
    drill.reports(&["step 6 h is missing", &words(model.cycle(0))]);
}
