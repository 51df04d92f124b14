//! Holds each window of BUFR reports against its feed's quotas.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::Xxh3Default;

use super::noted::Setting;
use super::wording::{listed, verb};
use crate::base::text;
use crate::qa::expect::schedule::{DAY, Window, allows};
use crate::qa::expect::{Feed, Quota};
use crate::qa::state::State;
use crate::qa::state::archive::{Archive, Reports};
use crate::qa::state::facts::Stream;
use crate::qa::state::scope::Scope;
use crate::tables::codes::Codes;

pub struct Remark {
    pub text: String,
    pub cause: String,
    pub axes: [Vec<u32>; 3],
}

/// What one window was found to hold.
#[derive(Default)]
pub struct Observed {
    pub shortfalls: Vec<Remark>,
    pub surprises: Vec<Remark>,
    /// Each quota that is due, by its number: the reports found, and whether anything lacks.
    pub counts: BTreeMap<usize, (u64, bool)>,
    pub only_file: Option<usize>,
}

impl Stream {
    /// `satellite 4 (Metop-A) of BUFR category 3`.
    pub fn words(&self) -> String {
        let named = |noun: &str, code: Option<u16>, table: Codes| {
            let name = table.word(code?).map(|name| format!(" ({name})")).unwrap_or_default();
            Some(format!("{noun} {}{name}", code?))
        };
        let parts = [
            named("instrument", self.instrument, Codes::Instrument),
            named("satellite", self.satellite, Codes::Satellite),
            self.ncep_type.as_ref().map(|word| format!("type {word}")),
            Some(format!("BUFR category {}", self.category)),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" of ")
    }
}

pub fn windows(archive: &Archive, window: Window) -> BTreeMap<i64, Vec<&Reports>> {
    let mut windows: BTreeMap<_, Vec<_>> = BTreeMap::new();
    archive
        .reports
        .iter()
        .for_each(|it| windows.entry(window.cycle_of(it.time)).or_default().push(it));
    windows
}

/// Drops the windows at either end that hold only stragglers: a few reports, of another hour than
/// the rest of their files.
pub fn drop_stragglers(archive: &Archive, windows: &mut BTreeMap<i64, Vec<&Reports>>) {
    let sum = |reports: &mut dyn Iterator<Item = &Reports>| {
        let mut by_file: HashMap<usize, u64> = HashMap::new();
        reports.for_each(|it| *by_file.entry(it.file).or_default() += it.count);
        by_file
    };
    let of_file = sum(&mut archive.reports.iter());
    let total = |reports: &Vec<&Reports>| reports.iter().map(|it| it.count).sum::<u64>();
    let largest = windows.values().map(total).max().unwrap_or(0);
    let is_stray = |reports: &Vec<&Reports>| {
        let shares = sum(&mut reports.iter().copied());
        total(reports) * 5 < largest && shares.iter().all(|(file, count)| count * 5 < of_file[file])
    };
    while windows.first_entry().filter(|it| is_stray(it.get())).map(|it| it.remove()).is_some() {}
    while windows.last_entry().filter(|it| is_stray(it.get())).map(|it| it.remove()).is_some() {}
}

/// Reads the stations of files from the state, and keeps the last file's at hand.
pub struct Stations<'a> {
    archive: &'a Archive,
    state: &'a State,
    last: Option<(usize, Vec<Vec<String>>)>,
}

impl<'a> Stations<'a> {
    pub fn new(archive: &'a Archive, state: &'a State) -> Self {
        Self { archive, state, last: None }
    }

    pub fn of(&mut self, reports: &Reports) -> Result<&[String], String> {
        if self.last.as_ref().is_none_or(|(file, _)| *file != reports.file) {
            let stations = self.state.stations(self.archive.files[reports.file].key())?;
            self.last = Some((reports.file, stations));
        }
        Ok(self
            .last
            .as_ref()
            .and_then(|(_, all)| all.get(reports.number))
            .map_or(&[], Vec::as_slice))
    }

    /// The stations that each of these quotas lacks.
    fn absent(
        &mut self,
        quotas: &[&Quota],
        found: &[&Reports],
    ) -> Result<Vec<Vec<String>>, String> {
        let mut absent: Vec<BTreeSet<&String>> =
            quotas.iter().map(|it| it.stations.iter().collect()).collect();
        for reports in found {
            let stream = &self.archive.streams[reports.stream];
            for (_, absent) in
                quotas.iter().zip(&mut absent).filter(|(quota, _)| quota.counts(stream))
            {
                let present: HashSet<_> =
                    self.of(reports)?.iter().map(|it| it.to_lowercase()).collect();
                absent.retain(|station| !present.contains(&station.to_lowercase()));
            }
        }
        Ok(absent.into_iter().map(|all| all.into_iter().cloned().collect()).collect())
    }
}

/// A hash of all that decides which stations a window lacks, unless a pipe adds to it.
fn verdict_key(setting: Setting<'_>, feed: &Feed, time: i64, found: &[&Reports]) -> Option<u64> {
    let mut hasher = Xxh3Default::new();
    ("stations", setting.expectation?.fingerprint, &feed.name, time).hash(&mut hasher);
    for reports in found {
        let file = &setting.archive.files[reports.file];
        (file.fingerprint?, file.key()).hash(&mut hasher);
    }
    Some(hasher.finish())
}

fn remark(stream: &Stream, aspect: &str, text: String, stations: &[String]) -> Remark {
    let stations = if aspect.is_empty() {
        Vec::new()
    } else {
        Scope::axis(stations.iter().map(String::as_str).chain([aspect]))
    };
    let axes = [Scope::axis([stream.words()]), stations, Vec::new()];
    let cause = if aspect == "count" { format!("few of {}", stream.words()) } else { text.clone() };
    Remark { text, cause, axes }
}

fn shortfalls(quota: &Quota, count: Option<u64>, absent: &[String]) -> Vec<Remark> {
    let (stream, name, mut remarks) = (&quota.stream, quota.stream.words(), Vec::new());
    let Some(count) = count else {
        let is_due = quota.least > 0 || quota.stations.len() > quota.spare_stations;
        return Vec::from_iter(
            is_due.then(|| remark(stream, "", format!("{name} is missing"), &[])),
        );
    };
    if count < quota.least {
        let has = text::count(count, "report");
        let text = format!("{name} has {has}, under the least of {},", quota.least);
        remarks.push(remark(stream, "count", text, &[]));
    }
    if absent.len() > quota.spare_stations {
        let (plural, names) =
            (if absent.len() == 1 { "" } else { "s" }, listed(absent.to_vec(), 20));
        let text = format!("station{plural} {names} of {name} {} missing", verb(absent.len()));
        remarks.push(remark(stream, "stations", text, absent));
    }
    remarks
}

/// `verdicts` gets the keys of the stored verdicts that are in use.
pub fn judge(
    setting: Setting<'_>,
    feed: &Feed,
    has_data: bool,
    state: &State,
    verdicts: &mut Vec<u64>,
) -> Result<BTreeMap<i64, Observed>, String> {
    let (archive, feeds) = (setting.archive, setting.expectation.map_or(&[][..], |it| &it.feeds));
    // Reports that nobody expects go to the first feed that has any, or else to the very first.
    let collector = feeds.iter().find(|it| !it.reports.is_empty()).or(feeds.first());
    let collects = collector.is_some_and(|it| std::ptr::eq(it, feed));
    // Headers show only the category.
    let fits = |quota: &Quota, stream: &Stream| match has_data {
        true => quota.counts(stream),
        false => quota.stream.category == stream.category,
    };
    let is_known =
        |feed: &Feed, stream: &Stream| feed.reports.iter().any(|quota| fits(quota, stream));
    let is_strange: Vec<_> =
        archive.streams.iter().map(|it| !feeds.iter().any(|feed| is_known(feed, it))).collect();
    let is_own: Vec<_> = archive.streams.iter().map(|stream| is_known(feed, stream)).collect();
    let mut windows = windows(archive, feed.window);
    windows.retain(|_, found| {
        found.retain(|it| is_own[it.stream] || collects && is_strange[it.stream]);
        !found.is_empty()
    });
    if !setting.is_version_1() {
        drop_stragglers(archive, &mut windows);
    }
    let (mut stations, mut all) = (Stations::new(archive, state), BTreeMap::new());
    for (time, found) in windows {
        let due = feed
            .reports
            .iter()
            .enumerate()
            .filter(|(_, it)| allows(&it.cycles, time.rem_euclid(DAY)));
        let (numbers, quotas): (Vec<_>, Vec<_>) = due.unzip();
        let mut absent = vec![Vec::new(); quotas.len()];
        if has_data && quotas.iter().any(|quota| !quota.stations.is_empty()) {
            let key = verdict_key(setting, feed, time, &found);
            verdicts.extend(key);
            absent = match key.map(|key| state.verdict(key)).transpose()?.flatten() {
                Some(known) => known,
                None => {
                    let absent = stations.absent(&quotas, &found)?;
                    key.map_or(Ok(()), |key| state.put_verdict(key, &absent))?;
                    absent
                }
            };
        }
        let mut observed = Observed::default();
        for ((number, quota), absent) in numbers.into_iter().zip(quotas).zip(absent) {
            let own = found.iter().filter(|it| fits(quota, &archive.streams[it.stream]));
            let count = own.map(|it| it.count).reduce(|a, b| a + b);
            let shortfalls = shortfalls(quota, count, &absent);
            observed.counts.insert(number, (count.unwrap_or(0), !shortfalls.is_empty()));
            observed.shortfalls.extend(shortfalls);
        }
        let strange =
            found.iter().filter(|it| is_strange[it.stream]).map(|it| &archive.streams[it.stream]);
        let strange = strange.map(|stream| {
            match feed.reports.iter().any(|it| it.stream.category == stream.category) {
                true => stream.clone(),
                false => Stream { category: stream.category, ..Stream::default() },
            }
        });
        for stream in strange.collect::<BTreeSet<_>>() {
            observed.surprises.push(remark(
                &stream,
                "",
                format!("{} is unexpected", stream.words()),
                &[],
            ));
        }
        observed.only_file = Some(found[0].file)
            .filter(|&file| setting.is_version_1() || found.iter().all(|it| it.file == file));
        all.insert(time, observed);
    }
    Ok(all)
}
