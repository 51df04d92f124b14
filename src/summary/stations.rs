//! `summary --by stations`: a row for each station, however its reports are spread over messages.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::base::text::{self, put};
use crate::bufr::{Subset, wmo_station};
use crate::output::json;
use crate::output::table::{self, Heading, Screen};
use crate::record::job::{Batch, Job, Out};
use crate::record::{Column, Record, Value};
use crate::source::Window;
use crate::{Decimal, Time};

/// Groups reports by these columns, of which one is `stations`.
pub struct ByStation(Vec<&'static Column>);

type Key = Vec<Option<Value<String>>>;
type Span = Option<(Time, Time)>;

fn is_station(column: &Column) -> bool {
    matches!(column.name, "stations" | "station")
}

/// Where a station was at a time: latitude, longitude and height.
type Sighting = (Option<Time>, [Option<Decimal>; 3]);

#[derive(Clone, Copy, Default)]
struct Tally {
    /// Reports, and records that are none.
    records: u64,
    reports: u64,
    bytes: u64,
    reference_times: Span,
    times: Span,
    /// Of the latest report that has a place.
    latest: Option<Sighting>,
}

impl Tally {
    fn merge(&mut self, other: &Self) {
        let join =
            |a: Span, b: Span| a.into_iter().chain(b).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        self.records += other.records;
        self.reports += other.reports;
        self.bytes += other.bytes;
        self.reference_times = join(self.reference_times, other.reference_times);
        self.times = join(self.times, other.times);
        self.latest = self.latest.max(other.latest);
    }

    fn place(&self) -> [Option<Value<&str>>; 3] {
        self.latest.unwrap_or_default().1.map(|number| number.map(Value::Number))
    }
}

fn ends<'a>(span: Span) -> [Option<Value<&'a str>>; 2] {
    [span.map(|span| Value::Time(span.0)), span.map(|span| Value::Time(span.1))]
}

#[derive(Default)]
pub struct Stations {
    /// By their key as text, which a report can look up without allocating.
    rows: FxHashMap<String, (Key, Tally)>,
}

impl Batch for Stations {
    fn weight(&self) -> usize {
        self.rows.len() * 64
    }
}

impl ByStation {
    /// The job for these columns, if they ask for stations.
    pub fn of(columns: &[&'static Column]) -> Option<Self> {
        columns.iter().any(|column| is_station(column)).then(|| Self(columns.into()))
    }

    fn cells(
        &self,
        record: &Record<'_>,
        station: Option<&str>,
        scratch: &mut String,
        mut each: impl FnMut(Option<Value<&str>>),
    ) {
        for column in &self.0 {
            each(match column.name {
                "stations" => station.map(|it| Value::list([it].into_iter(), scratch)),
                "station" => station.map(Value::Text),
                _ => (column.get)(record, scratch),
            });
        }
    }

    fn count(
        &self,
        record: &Record<'_>,
        station: Option<&str>,
        tally: &Tally,
        Out { batch, scratch, key, .. }: &mut Out<'_, Stations>,
    ) {
        key.clear();
        self.cells(record, station, scratch, |cell| {
            let start = key.len();
            cell.inspect(|value| value.write(key));
            let length = cell.map(|_| key.len() - start);
            put!(key, "\0{length:?}\0");
        });
        if let Some((_, total)) = batch.rows.get_mut(key) {
            return total.merge(tally);
        }
        let mut cells = Vec::new();
        self.cells(record, station, scratch, |cell| cells.push(cell.map(|value| value.convert())));
        batch.rows.insert(key.clone(), (cells, *tally));
    }
}

impl Job for ByStation {
    type Batch = Stations;

    fn add(
        &self,
        record: &Record<'_>,
        _: &mut dyn Window,
        out: &mut Out<'_, Stations>,
    ) -> io::Result<()> {
        let (bytes, reports) = (record.bytes(), record.bufr().map_or(0, |report| report.count()));
        let reference_times = record.reference_time().map(|time| (time, time));
        let whole = Tally { records: 1, reports, bytes, reference_times, ..Tally::default() };
        let Some(report) = record.bufr().filter(|it| it.message.is_some() && reports > 0) else {
            self.count(record, None, &whole, out);
            return Ok(());
        };
        let mut left_over = bytes % reports;
        for Subset { station, time, latitude, longitude, height, .. } in report.subsets() {
            let tally = Tally {
                reports: 1,
                bytes: bytes / reports + std::mem::take(&mut left_over),
                times: time.map(|time| (time, time)),
                latest: station.and(latitude).map(|_| (time, [latitude, longitude, height])),
                ..whole
            };
            self.count(record, station.map(wmo_station), &tally, out);
        }
        Ok(())
    }
}

impl Stations {
    pub fn merge(&mut self, part: Self) {
        for (text, (key, tally)) in part.rows {
            self.rows.entry(text).or_insert_with(|| (key, Tally::default())).1.merge(&tally);
        }
    }

    fn sorted(&self) -> impl Iterator<Item = (impl Iterator<Item = Option<Value<&str>>>, &Tally)> {
        let mut rows: Vec<_> = self.rows.values().collect();
        rows.sort_by(|a, b| a.0.cmp(&b.0));
        rows.into_iter()
            .map(|(key, tally)| (key.iter().map(|cell| cell.as_ref().map(Value::convert)), tally))
    }

    pub fn write_text(
        &self,
        by: &ByStation,
        files: u64,
        screen: Screen,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let at = by.0.iter().position(|column| is_station(column)).unwrap_or(0);
        let named = self.rows.values().filter_map(|(key, _)| key[at].as_ref());
        let stations = named.collect::<std::collections::BTreeSet<_>>().len() as u64;
        let reports = self.rows.values().map(|(_, tally)| tally.reports).sum();
        let counts = [(reports, "report"), (stations, "station"), (files, "file")];
        let [reports, stations, files] = counts.map(|(count, noun)| text::count(count, noun));
        writeln!(out, "{reports} from {stations}, in {files}")?;

        let mut headings: Vec<_> = by.0.iter().map(|column| Heading::of(column)).collect();
        headings.extend(["reports", "lat", "lon", "height"].map(|title| Heading(title, true)));
        headings.extend(["first report", "last report"].map(|title| Heading(title, false)));
        let mut rows = String::new();
        for (key, tally) in self.sorted() {
            let reports = text::thousands(tally.reports);
            let mut cells: Vec<_> = key.collect();
            cells.push(Some(Value::Text(&reports)));
            cells.extend(tally.place().into_iter().chain(ends(tally.times)));
            table::write_row(cells.into_iter(), &mut rows);
        }
        if !rows.is_empty() {
            writeln!(out)?;
        }
        table::print(headings, &rows, screen, out)
    }

    pub fn write_json(&self, by: &ByStation, out: &mut dyn Write) -> io::Result<()> {
        for (key, tally) in self.sorted() {
            let counts = [tally.records, tally.reports, tally.bytes];
            let totals = (counts.into_iter().map(|count| Some(Value::Integer(count as i64))))
                .chain(ends(tally.reference_times))
                .chain(ends(tally.times))
                .chain(tally.place());
            let is_free = |(name, _): &(&str, _)| by.0.iter().all(|column| column.name != *name);
            let totals = TOTALS.into_iter().zip(totals).filter(is_free);
            let cells = by.0.iter().map(|column| column.name).zip(key);
            out.write_all(json::line(cells.chain(totals)).as_bytes())?;
        }
        Ok(())
    }
}

const TOTALS: [&str; 10] = [
    "records",
    "reports",
    "bytes",
    "reference_time_min",
    "reference_time_max",
    "time_min",
    "time_max",
    "lat",
    "lon",
    "height",
];
