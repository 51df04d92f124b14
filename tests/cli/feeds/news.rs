//! What `--new-only` takes for news, and what the state keeps through an outage.

use std::fs;

use super::drill::*;

#[test]
fn a_hole_is_news_when_it_grows_and_not_when_it_shrinks() {
    let model = Model::usual();
    let (drill, time) = (Drill::of(&[&model]), model.cycle(2));
    drill.remove_cycle(time);
    drill.remove_cycle(model.cycle(3));
    drill.reports(&["2 cycles are missing"]);
    drill.deliver(&model, model.cycle(3));
    drill.passes();
    drill.deliver_step(&model, time, 0);
    drill.passes();
    drill.deliver_step(&model, time, 6);
    drill.redeliver(&model, |fields| fields.truncate(4));
    drill.passes();
    drill.redeliver(&model, |fields| fields.truncate(5));
    drill.passes();
    drill.redeliver(&model, |fields| _ = fields.remove(PRESSURE));
    drill.reports(&["PRMSL at mean sea level is missing"]);
}

#[test]
fn an_outage_is_reported_once_from_its_start_to_its_gap() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    (0..3).for_each(|back| drill.remove_cycle(model.cycle(back)));
    drill.edit("due = {", "due = \"18 h\" # {");
    drill.reports(&["late: the cycle of"]);
    // Time passes, and more cycles fall due.
    drill.edit("due = \"18 h\"", "due = \"12 h\"");
    drill.passes();
    drill.deliver(&model, model.cycle(0));
    drill.passes();
    assert!(drill.run("check feed --expect expect.toml").out.contains("missing-cycle: 2 cycles"));
}

#[test]
fn a_root_that_fails_to_list_is_one_line_and_loses_nothing() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    drill.put("feed/bad.grib2", "", now() - HOUR);
    drill.remove_cycle(model.cycle(2));
    assert_eq!(drill.run(CRON).out.lines().count(), 2);
    fs::rename(drill.path("feed"), drill.path("unmounted")).unwrap();
    let ran = drill.run(CRON);
    assert!(ran.out.lines().count() == 1 && ran.out.contains("unreadable"), "{}", ran.out);
    fs::rename(drill.path("unmounted"), drill.path("feed")).unwrap();
    assert_eq!(drill.run(&format!("{CRON} --metrics m.prom")).out, "");
    assert!(drill.text("m.prom").contains("state=\"read\"} 0"));
}

#[test]
fn a_stored_run_equals_a_full_one_through_random_changes() {
    let model = Model::every(12, 8, 9);
    let (drill, mut random) = (Drill::of(&[&model]), fastrand::Rng::with_seed(7));
    let mut last = drill.fields(&model, 0, 6, None);
    for _ in 0..25 {
        // The oldest cycle stays, since only the state can excuse its going.
        let (time, step) = (model.cycles[random.usize(1..8)], 6 * random.i64(0..3));
        let (path, mut fields) =
            (model.path(time, step, None), drill.fields(&model, time, step, None));
        match random.u8(..6) {
            0 => fields.clear(),
            1 => _ = fields.remove(random.usize(..8)),
            2 => fields[random.usize(..3)].values[5] = 9999.0,
            3 => fields[0].values.clone_from(&last[0].values),
            4 => fields[1].west = 3,
            _ => {}
        }
        drill.put_fields(&path, &fields, now() - HOUR);
        match fields.is_empty() {
            true => fs::remove_file(drill.path(&path)).unwrap(),
            false => last = fields,
        }
        let [full, stored] = ["", "--state qa.db"]
            .map(|it| drill.run(&format!("check feed --expect expect.toml {it}")));
        assert_eq!((full.out, full.err), (stored.out, stored.err));
    }
}

#[test]
fn a_check_that_cannot_run_leaves_no_success_in_the_metrics() {
    let folder = crate::support::Folder::new();
    for (flags, status, success) in [("", 0, 1), ("--expect absent.toml", 2, 0)] {
        assert_eq!(folder.run(&format!("check testdata --metrics m.prom {flags}")).status, status);
        assert!(folder.text("m.prom").contains(&format!("success{{feed=\"m\"}} {success}\n")));
    }
}
