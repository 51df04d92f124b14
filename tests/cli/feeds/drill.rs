//! An operator's folder: a regional model delivers into it, and `check` runs on it as from cron.

use std::cell::RefCell;
use std::fs::{self, File};
use std::ops::Deref;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

pub use super::encode::{DAY, Field, HOUR, weather};
use crate::support::*;

pub const POINTS: usize = 24 * 12;
pub const TEMPERATURE: usize = 0;
pub const PRESSURE: usize = 1;
pub const WIND: usize = 2;
pub const RAIN: usize = 3;
pub const SNOW: usize = 4;
pub const SEA: usize = 5;
pub const HUMIDITY: usize = 6;
pub const MASK: usize = 7;

pub const CRON: &str = "check feed --expect expect.toml --state qa.db --new-only --settle 5min";

pub fn now() -> i64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs() as i64
}

pub fn words(time: i64) -> String {
    format!("{:?}", chrono::DateTime::from_timestamp(time, 0).unwrap())
}

#[derive(Clone)]
pub struct Model {
    pub centre: u16,
    pub process: u8,
    /// The oldest first.
    pub cycles: Vec<i64>,
    /// In hours, by reference time.
    pub steps: fn(i64) -> Vec<i64>,
    pub members: Vec<Option<u8>>,
    /// When a step's file arrives, by reference time and step.
    pub arrival: fn(i64, i64) -> i64,
    pub has_file_a_field: bool,
    /// Changes each field before it is written.
    pub touch: fn(&mut Field),
}

impl Model {
    /// `count` cycles so many hours apart, of which the newest is `age` to `age + 1` hours old.
    pub fn every(hours: i64, count: i64, age: i64) -> Self {
        let newest = now() / HOUR * HOUR - age * HOUR;
        Self {
            centre: 7,
            process: 96,
            cycles: (0..count).rev().map(|back| newest - back * hours * HOUR).collect(),
            steps: |_| vec![0, 6, 12],
            members: vec![None],
            arrival: |time, step| time + 2 * HOUR + step * 600,
            has_file_a_field: false,
            touch: |_| {},
        }
    }

    /// Four days of four cycles. The next one is arriving.
    pub fn usual() -> Self {
        Self::every(6, 16, 9)
    }

    /// Counted back from the newest, which is 0.
    pub fn cycle(&self, back: usize) -> i64 {
        self.cycles[self.cycles.len() - 1 - back]
    }

    pub fn path(&self, time: i64, step: i64, member: Option<u8>) -> String {
        let member = member.map(|member| format!("-m{member}")).unwrap_or_default();
        format!("feed/{}-{}-{time}{member}-f{step:03}.grib2", self.centre, self.process)
    }
}

pub struct Drill {
    folder: Folder,
    random: RefCell<fastrand::Rng>,
    /// What `learn` said.
    pub remarks: String,
}

impl Deref for Drill {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.folder
    }
}

impl Drill {
    pub fn empty() -> Self {
        Self {
            folder: Folder::new(),
            random: fastrand::Rng::with_seed(1).into(),
            remarks: String::new(),
        }
    }

    /// Learns from the first three quarters of each model's cycles. The rest must then pass.
    #[track_caller]
    pub fn of(models: &[&Model]) -> Self {
        let mut drill = Self::empty();
        let halves = |model: &Model| model.cycles.len() * 3 / 4;
        models.iter().for_each(|it| {
            it.cycles[..halves(it)].iter().for_each(|&time| drill.deliver(it, time))
        });
        drill.learn();
        models.iter().for_each(|it| {
            it.cycles[halves(it)..].iter().for_each(|&time| drill.deliver(it, time))
        });
        drill.passes();
        drill
    }

    #[track_caller]
    pub fn learn(&mut self) {
        let ran = self.run("learn feed -o expect.toml");
        assert_eq!(ran.status, 0, "{}", ran.err);
        self.remarks = ran.err;
    }

    /// A summer's day on a coast: showers, no snow, and a sea that is analysed once a day.
    pub fn fields(&self, model: &Model, time: i64, step: i64, member: Option<u8>) -> Vec<Field> {
        let made = |mean, swing| weather(&mut self.random.borrow_mut(), POINTS, mean, swing);
        let is_land = |at: usize| at % 24 > 9 + at / 48;
        let sea = weather(&mut fastrand::Rng::with_seed((time / DAY) as u64), POINTS, 290.0, 2.0);
        let all = [
            ([0, 0, 0], (103, 2), made(295.0, 7.0)),
            ([0, 3, 1], (101, 0), made(101_500.0, 600.0)),
            ([0, 2, 2], (100, 25_000), made(25.0, 10.0)),
            ([0, 1, 8], (1, 0), made(0.0, 2.0).into_iter().map(|it| it.max(0.0)).collect()),
            ([0, 1, 11], (1, 0), vec![0.0; POINTS]),
            (
                [10, 3, 0],
                (1, 0),
                (0..POINTS).map(|at| if is_land(at) { f64::NAN } else { sea[at] }).collect(),
            ),
            ([0, 1, 1], (103, 2), made(70.0, 25.0)),
            ([2, 0, 0], (1, 0), (0..POINTS).map(|at| is_land(at).into()).collect()),
        ];
        let field = |(index, (code, level, values))| {
            let (centre, process, interval) =
                (model.centre, model.process, (index == RAIN).then_some((1, step.min(6))));
            let mut field = Field {
                centre,
                process,
                code,
                level,
                time,
                step,
                interval,
                member,
                columns: 24,
                west: 0,
                values,
            };
            (model.touch)(&mut field);
            field
        };
        all.into_iter().enumerate().map(field).collect()
    }

    pub fn put(&self, path: &str, bytes: impl AsRef<[u8]>, changed: i64) {
        self.write(path, bytes);
        let file = File::options().write(true).open(self.path(path)).unwrap();
        file.set_modified(UNIX_EPOCH + Duration::from_secs(changed as u64)).unwrap();
    }

    pub fn put_fields(&self, path: &str, fields: &[Field], changed: i64) {
        self.put(path, fields.iter().flat_map(Field::message).collect::<Vec<_>>(), changed);
    }

    pub fn deliver_step(&self, model: &Model, time: i64, step: i64) {
        for &member in &model.members {
            let (path, changed) = (model.path(time, step, member), (model.arrival)(time, step));
            let fields = self.fields(model, time, step, member);
            match model.has_file_a_field {
                true => (0..fields.len()).for_each(|at| {
                    let packed = zstd::encode_all(&fields[at].message()[..], 1).unwrap();
                    self.put(&format!("{path}.{at}.zst"), packed, changed)
                }),
                false => self.put_fields(&path, &fields, changed),
            }
        }
    }

    pub fn deliver(&self, model: &Model, time: i64) {
        (model.steps)(time).into_iter().for_each(|step| self.deliver_step(model, time, step));
    }

    /// Delivers step 12 of the third newest cycle again, changed. Returns its path.
    pub fn redeliver(&self, model: &Model, change: impl FnOnce(&mut Vec<Field>)) -> String {
        let (time, member) = (model.cycle(2), model.members[0]);
        let (path, mut fields) =
            (model.path(time, 12, member), self.fields(model, time, 12, member));
        change(&mut fields);
        self.put_fields(&path, &fields, (model.arrival)(time, 12));
        path
    }

    /// Deletes the files whose paths hold all these texts.
    pub fn remove(&self, texts: &[&str]) {
        let paths = fs::read_dir(self.path("feed")).unwrap().map(|entry| entry.unwrap().path());
        let is_meant = |name: &str| texts.iter().all(|text| name.contains(text));
        let meant: Vec<_> =
            paths.filter(|path| is_meant(path.file_name().unwrap().to_str().unwrap())).collect();
        assert!(!meant.is_empty(), "{texts:?}");
        meant.iter().for_each(|path| fs::remove_file(path).unwrap());
    }

    pub fn remove_cycle(&self, time: i64) {
        self.remove(&[&time.to_string()]);
    }

    pub fn edit(&self, old: &str, new: &str) {
        assert!(self.text("expect.toml").contains(old), "{}", self.text("expect.toml"));
        self.write("expect.toml", self.text("expect.toml").replacen(old, new, 1));
    }

    #[track_caller]
    pub fn passes(&self) {
        let ran = self.run(CRON);
        assert_eq!((ran.status, ran.out + &ran.err), (0, String::new()));
    }

    /// The run from cron prints one line with all these texts, and the next run nothing. A run
    /// without a state finds what one with it does.
    #[track_caller]
    pub fn reports(&self, texts: &[&str]) {
        let ran = self.run(CRON);
        let is_one =
            ran.out.lines().count() == 1 && texts.iter().all(|text| ran.out.contains(text));
        assert!(is_one, "{texts:?} in\n{}{}", ran.out, ran.err);
        assert_eq!(ran.status, i32::from(!ran.out.contains("(warning)")));
        self.passes();
        let [full, stored] = ["", "--state qa.db"]
            .map(|it| self.run(&format!("check feed --expect expect.toml --settle 5min {it}")));
        assert_eq!(full.out, stored.out);
    }
}
