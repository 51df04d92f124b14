//! Real weather passes the learnt norms, and wrong values do not.

use super::drill::*;

type Change = fn(usize, f64) -> f64;

fn change(field: &mut Field, change: Change) {
    field.values.iter_mut().enumerate().for_each(|(at, value)| *value = change(at, *value));
}

#[test]
fn a_year_of_weather_passes_what_three_summer_days_taught() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    let weathers: [(usize, Change); 11] = [
        (TEMPERATURE, |_, kelvin| kelvin + 22.0),
        (TEMPERATURE, |_, kelvin| kelvin - 65.0),
        (PRESSURE, |at, pascals| pascals - 50.0 * at as f64),
        (WIND, |_, speed| -2.5 * speed),
        (RAIN, |_, rain| rain * 200.0),
        (RAIN, |_, _| 0.0),
        (SNOW, |at, _| (at % 24) as f64 / 10.0),
        (SEA, |_, kelvin| kelvin - 17.0),
        (SEA, |at, kelvin| if at < 48 { f64::NAN } else { kelvin }),
        (HUMIDITY, |_, percent| percent / 8.0),
        (HUMIDITY, |_, percent| (percent * 2.0).min(100.0)),
    ];
    for (field, weather) in weathers {
        drill.redeliver(&model, |fields| change(&mut fields[field], weather));
        drill.passes();
    }
    // Snow that has fallen may lie unchanged for days.
    let lying = Model {
        touch: |it| {
            if it.code == [0, 1, 11] {
                change(it, |at, _| (at % 24) as f64)
            }
        },
        ..model.clone()
    };
    (0..3).for_each(|back| drill.deliver(&lying, model.cycle(back)));
    drill.passes();
}

#[test]
fn wrong_values_are_one_line_each() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    let faults: [(usize, Change, &str); 13] = [
        (
            TEMPERATURE,
            |_, kelvin| kelvin - 273.15,
            "out-of-range: TMP at 2 m above ground, step 12 h",
        ),
        (TEMPERATURE, |_, kelvin| kelvin + 273.15, "out-of-range"),
        (TEMPERATURE, |_, _| 288.0, "flat-field"),
        (TEMPERATURE, |at, kelvin| if at < 24 { f64::NAN } else { kelvin }, "missing-points"),
        (TEMPERATURE, |_, _| f64::NAN, "100 % of the points are missing"),
        (PRESSURE, |_, pascals| pascals / 100.0, "out-of-range"),
        (WIND, |at, speed| if at == 7 { -9999.0 } else { speed }, "-9999"),
        (RAIN, |at, rain| if at == 7 { 9999.0 } else { rain }, "9999"),
        (
            RAIN,
            |at, rain| if at % 2 == 0 { f64::NAN } else { rain },
            "50 % of the points are missing",
        ),
        (SEA, |at, kelvin| if at < POINTS / 2 { f64::NAN } else { kelvin }, "missing-points"),
        (
            SEA,
            |_, kelvin| if kelvin.is_nan() { 290.0 } else { kelvin },
            "0 % of the points are missing",
        ),
        (HUMIDITY, |_, percent| percent / 100.0, "the greatest value is 0.9"),
        (MASK, |_, land| 1.0 - land, "changed-static"),
    ];
    for (field, fault, text) in faults {
        let path = drill.redeliver(&model, |fields| change(&mut fields[field], fault));
        drill.reports(&[&path, text]);
        drill.redeliver(&model, |_| {});
        drill.passes();
    }
}

#[test]
fn a_whole_day_in_celsius_is_one_line() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    let celsius = Model {
        touch: |it| {
            if it.code == [0, 0, 0] {
                change(it, |_, it| it - 273.15)
            }
        },
        ..model.clone()
    };
    (0..4).for_each(|back| drill.deliver(&celsius, model.cycle(back)));
    drill.reports(&[
        "out-of-range",
        "likewise 2 more fields of TMP, in 3 files; the same in 3 more cycles",
    ]);
    assert_eq!(drill.run("check feed --expect expect.toml --no-values --off absurd-value").out, "");
}

#[test]
fn a_block_of_zeros_is_found_with_and_without_an_expectation() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    let path = drill.redeliver(&model, |fields| {
        change(&mut fields[0], |at, it| if at == 0 { 270.0 } else { it })
    });
    let mut bytes = drill.read(&path);
    bytes[400..528].fill(0);
    drill.put(&path, bytes, now() - HOUR);
    drill.reports(&[&path, "zero-block: TMP"]);
    assert_eq!(drill.run("check feed -f jsonl").column("rule"), ["zero-block"]);
}

#[test]
fn old_data_under_a_new_label() {
    let model = Model::every(6, 24, 9);
    let drill = Drill::of(&[&model]);
    let copy = |time: i64, step: i64, count: usize| {
        let old = drill.fields(&model, time, step, None);
        drill.put_fields(&model.path(time, step, None), &old, now() - HOUR);
        drill.redeliver(&model, |new| {
            new.iter_mut().zip(old).take(count).for_each(|(new, old)| new.values = old.values)
        });
        drill.reports(&["repeated-data", &model.path(time, step, None)]);
        let without = drill.run("check feed -f jsonl").column("rule");
        drill.redeliver(&model, |_| {});
        drill.passes();
        without
    };
    assert_eq!(copy(model.cycle(6), 12, 8), ["repeated-data"], "yesterday's file");
    assert_eq!(copy(model.cycle(22), 12, 8), ["repeated-data"], "a file of five days ago");
    assert_eq!(copy(model.cycle(3), 12, 1), ["repeated-data"], "one field");
    assert_eq!(copy(model.cycle(2), 6, 8), [""; 0], "the step before, which takes learning");
}

#[test]
fn an_edited_norm_applies_to_files_that_are_not_read_again() {
    let model = Model::usual();
    let drill = Drill::of(&[&model]);
    let norm = "[[feed.values]]\nparameters = ['2t']\nlevels = ['2 m above ground']\n";
    let with = |more: &str| {
        drill.write("own.toml", drill.text("expect.toml").replace("\"TMP", "\"2t") + norm + more);
        let ran = drill.run("check feed --expect own.toml --state qa.db --metrics m.prom -f jsonl");
        assert!(drill.text("m.prom").contains("state=\"read\"} 0"));
        ran.column("rule")
    };
    assert_eq!(with("range = [200, 400]"), [""; 0]);
    assert_eq!(with("range = [200, 300]"), ["out-of-range"]);
    assert_eq!(with("constant = 'always'"), ["out-of-range"]);
    assert_eq!(with("changes = 'never'"), ["changed-static"]);
}

#[test]
fn reread_finds_a_bit_that_rots_until_the_change_is_accepted() {
    let model = Model::usual();
    let (drill, path) = (Drill::of(&[&model]), model.path(model.cycle(2), 12, None));
    let reread = || drill.run(&format!("{CRON} --reread"));
    assert_eq!(reread().out, "");
    let (mut bytes, changed) = (drill.read(&path), (model.arrival)(model.cycle(2), 12));
    let second = drill.fields(&model, 0, 0, None)[0].message().len();
    bytes[second + 400] ^= 1;
    drill.put(&path, &bytes, changed);
    // An ordinary run comes between, and must not make the damage the new truth.
    drill.passes();
    assert!(reread().out.starts_with(&format!("{path}: byte {second}: altered-data")));
    assert!(
        drill.run("check feed --expect expect.toml --state qa.db").out.contains("altered-data")
    );
    drill.put(&path, &bytes, changed + 1);
    assert_eq!(drill.run("check feed --expect expect.toml --state qa.db --reread").out, "");
}

#[test]
fn help_and_report_say_whether_values_were_read() {
    let drill = Drill::empty();
    drill.write("empty.grib", "");
    let said = |line: &str| drill.run(line).err;
    assert!(said("check testdata/era5.grib empty.grib").contains("(values read)"));
    assert!(said("check testdata/era5.grib empty.grib --no-values").contains("(headers only)"));
    assert!(
        said("learn testdata/era5.grib --no-values -o plain.toml")
            .contains("no ranges were learnt")
    );
    assert!(!drill.text("plain.toml").contains("range"));
    assert!(drill.run("learn --help").out.contains("URLs too"));
}

#[test]
fn a_bad_field_among_the_good_days_widens_no_range() {
    let (model, mut drill) = (Model::usual(), Drill::empty());
    model.cycles.iter().for_each(|&time| drill.deliver(&model, time));
    let path =
        drill.redeliver(&model, |it| change(&mut it[TEMPERATURE], |_, kelvin| kelvin - 273.15));
    drill.learn();
    assert!(
        drill.remarks.contains("left out the values of 1 field") && drill.remarks.contains(&path)
    );
    drill.reports(&[&path, "out-of-range"]);
}
