//! The workers' part of `check` and `learn`: judges each record, and notes what it is.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hasher;
use std::io;

use xxhash_rust::xxh3::Xxh3Default;

use super::index::{Entry, Formats};
use super::{record, report, values};
use crate::base::text::{put, put_integer};
use crate::finding::rule::Rule;
use crate::grib::geometry::GridId;
use crate::qa::state::facts::{Slot, Stream};
use crate::qa::state::kind::Description;
use crate::qa::state::sample::Sample;
use crate::record::job::{Batch, Job, Out};
use crate::record::{self as records, Record, Report, Value};
use crate::source::{self, Window};
use crate::tables::codes::NCEP;

#[derive(Default)]
pub struct Inspect {
    /// Whether values are read. Without a choice, those of local inputs are.
    pub values: Option<bool>,
    /// Whether all bytes are hashed, even where values are not read.
    pub seals_all: bool,
    /// The inputs that are still arriving, of which only the cycles matter.
    pub arriving: HashSet<String>,
    /// The inputs that have an index beside them.
    pub indexed: HashMap<String, Formats>,
}

/// What a record is, for the rules that need a whole file or a whole cycle.
pub struct Seen {
    pub entry: Option<String>,
    pub offset: u64,
    pub reference_time: Option<i64>,
    /// A hash of its whole message.
    pub digest: Option<u64>,
    pub listed_as: Option<Box<Entry>>,
    pub faults: Vec<Broken>,
    pub what: What,
}

pub struct Broken {
    pub rule: Rule,
    pub detail: String,
    /// The same for faults of a file that one line can stand for.
    pub cause: String,
}

pub enum What {
    Field(Field),
    Reports {
        streams: Vec<(Stream, u64)>,
        stations: Vec<String>,
        fingerprint: Option<u64>,
    },
    /// BUFR tables, or a further record of a message that was counted.
    Other,
}

pub struct Field {
    pub source: String,
    /// The line of its `Description`.
    pub line: String,
    pub extra: Option<u64>,
    pub slot: Slot,
    pub identity: u128,
    /// Whether its producer sends it twice.
    pub has_twin: bool,
    pub sample: Sample,
}

#[derive(Default)]
pub struct Sightings {
    pub records: Vec<Seen>,
    weight: usize,
    /// The last grid, whose words take long to work out.
    grid: (Option<GridId>, String),
}

impl Batch for Sightings {
    fn weight(&self) -> usize {
        self.weight
    }
}

impl Inspect {
    pub fn reads_values(&self, path: &str) -> bool {
        self.values.unwrap_or_else(|| !source::is_url(path.as_ref()))
    }
}

fn hash_message(record: &Record<'_>, window: &mut dyn Window) -> io::Result<Option<u64>> {
    let (mut hasher, frame) = (Xxh3Default::new(), record.place.frame);
    if window.reach().is_some_and(|reach| frame.length > reach) {
        return Ok(Some(frame.length));
    }
    let (mut offset, end) = (frame.offset, frame.offset + frame.length);
    while offset < end {
        let want = (end - offset).min(1 << 20) as usize;
        hasher.update(window.at(offset, want)?.get(..want).ok_or(io::ErrorKind::UnexpectedEof)?);
        offset += want as u64;
    }
    window.verify(false).map(|()| Some(hasher.finish()))
}

/// `centre=7 process=96`.
fn source_of(record: &Record<'_>) -> String {
    let mut source = String::with_capacity(64);
    for part in record.source() {
        source.extend([if source.is_empty() { "" } else { " " }, part.name, "="]);
        match &part.value {
            Value::Integer(number) => put_integer(&mut source, *number),
            Value::Number(number) => put!(&mut source, "{number}"),
            Value::Text(text) => source
                .extend(text.trim().chars().map(|it| if it.is_ascii_graphic() { it } else { '_' })),
            _ => {}
        }
    }
    source
}

fn field(record: &Record<'_>, grid: &mut (Option<GridId>, String)) -> Field {
    if grid.0 != record.grid_id() {
        *grid = (record.grid_id(), record.geometry().map(|it| it.words()).unwrap_or_default());
    }
    let (steps, mut line) = (record.steps(), String::with_capacity(192));
    Description::write_line(record, &grid.1, &mut line);
    let start = steps.start.filter(|&start| steps.end.is_some_and(|end| end != start));
    // GFS has a sum since the last 6 hours and one since the start, which at first are the same.
    let has_twin = record.centres().0 == NCEP
        && start == Some(0)
        && steps.end <= Some(6 * 3600)
        && matches!(record.parameter().abbrev, Some("APCP" | "ACPCP" | "NCPCP"));
    Field {
        source: source_of(record),
        line,
        extra: record.extra_id(),
        slot: Slot { end: steps.end, start, member: record.member() },
        identity: record.identity_hash(),
        has_twin,
        sample: Sample::of(record.place.frame.offset, record.values(), record.grid().ni),
    }
}

fn reports(report: &Report<'_>) -> What {
    let (category, mut streams) = (report.header.data_category, BTreeMap::new());
    let ncep_type = report.ncep_type.map(|word| word.trim().to_ascii_uppercase());
    let has_satellites = report.contents.is_some_and(|all| !all.satellites.is_empty());
    for subset in report.subsets().take_while(|_| has_satellites) {
        let instrument = subset.instrument.and_then(|instrument| instrument.code());
        *streams.entry((subset.satellite, instrument)).or_default() += 1;
    }
    if streams.is_empty() {
        streams.insert((None, None), report.count());
    }
    let stream = |((satellite, instrument), count)| {
        (Stream { category, ncep_type: ncep_type.clone(), satellite, instrument }, count)
    };
    let stations =
        report.contents.iter().flat_map(|all| all.stations()).map(String::from).collect();
    let fingerprint = report.fingerprint().filter(|_| !report.is_repeat);
    What::Reports { streams: streams.into_iter().map(stream).collect(), stations, fingerprint }
}

fn judge(
    record: &Record<'_>,
    reads_values: bool,
    window: &mut dyn Window,
) -> io::Result<Vec<Broken>> {
    let mut faults = Vec::new();
    let mut broken = |rule: Rule, why: String| {
        let mut label = String::new();
        record.write_label(&mut label);
        let level = record.level().map(|level| format!(" at {level}")).unwrap_or_default();
        let detail = format!("{label}{level}: {why}");
        let cause = match rule {
            Rule::AbsurdValue | Rule::ConstantField => label,
            Rule::UnknownLocalCode if why.starts_with("this parameter") => label,
            Rule::IntervalMismatch | Rule::BackwardInterval => String::new(),
            _ => why,
        };
        faults.push(Broken { rule, detail, cause });
    };
    record::judge(record, &mut broken);
    report::judge(record, &mut broken);
    let mut has_wrong_counts = false;
    values::judge_counts(record, window, &mut |rule, why| {
        has_wrong_counts = true;
        broken(rule, why)
    })?;
    // A condition on values has read them already, and has reported their damage.
    if reads_values && !has_wrong_counts && record.values().is_none() {
        let failure = record.read_values(window)?.and_then(|values| values.failure.as_ref());
        failure.into_iter().for_each(|it| broken(records::values::rule(it), it.to_string()));
    }
    // What does not decode has no least value to speak of.
    let failure = record.values().and_then(|values| values.failure.as_ref());
    if failure.is_none_or(|failure| records::values::rule(failure) != Rule::BadData) {
        values::judge_physics(record, &mut broken);
    }
    Ok(faults)
}

impl Job for Inspect {
    type Batch = Sightings;

    fn add(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Sightings>,
    ) -> io::Result<()> {
        let (origin, offset) = (record.place.origin, record.place.frame.offset);
        let is_settled = !self.arriving.contains(origin.path);
        let reads_values = is_settled && self.reads_values(origin.path);
        let is_repeat = record.bufr().is_some_and(|report| report.is_repeat);
        let is_at_hand = reads_values || record.bufr().is_some_and(|it| it.decoded.is_some());
        let digest = match out.batch.records.last() {
            _ if !is_settled || !is_at_hand && !self.seals_all => None,
            Some(last) if last.offset == offset && last.entry.as_deref() == origin.entry => {
                last.digest
            }
            _ => hash_message(record, window)?,
        };
        let faults = if is_settled && !is_repeat {
            judge(record, reads_values, window)?
        } else {
            Vec::new()
        };
        let what = match record.bufr() {
            Some(report) if report.header.holds_tables() || is_repeat && report.count() == 0 => {
                What::Other
            }
            Some(report) => reports(report),
            None => What::Field(field(record, &mut out.batch.grid)),
        };
        let formats = self.indexed.get(origin.path).filter(|_| !is_repeat);
        let listed_as = formats.map(|&formats| Box::new(Entry::of(record, formats, &mut out.memo)));
        out.batch.weight += match &what {
            What::Reports { stations, .. } => 512 + 32 * stations.len(),
            _ => 512,
        };
        out.batch.records.push(Seen {
            entry: origin.entry.map(String::from),
            offset,
            reference_time: record.reference_time().map(|time| time.unix_seconds()),
            digest,
            listed_as,
            faults,
            what,
        });
        Ok(())
    }
}
