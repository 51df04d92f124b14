//! The workers' part of `check` and `learn`: judges each record, and notes what it is.

use std::hash::{Hash, Hasher};
use std::io;

use xxhash_rust::xxh3::Xxh3Default;

use super::index::Mark;
use super::{record, report, values};
use crate::Time;
use crate::base::text::put;
use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::qa::state::facts::{Kind, Slot};
use crate::record::job::{Batch, Event, Job, Out};
use crate::record::{Body, Record};
use crate::source::Window;
use crate::tables::templates::Block;

pub struct Inspect {
    /// Without this, records are only noted.
    pub judges: bool,
}

/// What a record is, for the rules that need a whole file or a whole cycle.
pub struct Seen {
    pub mark: Mark,
    pub entry: Option<String>,
    pub reference_time: Option<Time>,
    pub what: What,
}

pub enum What {
    Field {
        kind: String,
        slot: Slot,
        identity: u64,
    },
    Reports {
        category: u8,
        subsets: u16,
        stations: Vec<String>,
    },
    /// BUFR tables, or a further level of a message that was counted.
    Other,
}

impl Batch for Vec<Seen> {
    fn weight(&self) -> usize {
        self.len() * 256
    }
}

/// A hash of everything that tells one field from another, however its level and step are scaled.
fn identity(record: &Record<'_>) -> u64 {
    let (mut hasher, steps) = (Xxh3Default::new(), record.steps());
    let level = record.level().map(|level| level.canonical());
    (
        record.place.origin.entry,
        record.centres(),
        record.stated_time(),
        level,
        steps.start,
        steps.end,
    )
        .hash(&mut hasher);
    match record.body {
        Body::Grib1(field) => {
            let product = &field.product;
            (product.table_version, product.number, product.process, product.grid_number)
                .hash(&mut hasher);
            (record.step_type(), product.averaged, product.local, field.grid_section)
                .hash(&mut hasher);
            steps
                .end
                .is_none()
                .then_some([product.time_range, product.p1, product.p2])
                .hash(&mut hasher);
        }
        Body::Grib2(field) => {
            let product = &field.product;
            (field.discipline, product.template, field.head(2), field.head(3)).hash(&mut hasher);
            for &block in product.layout.unwrap_or_default() {
                match (block, product.block(block)) {
                    (Block::ForecastTime | Block::Surfaces, _) => {}
                    // The count of missing values is no part of what a field is.
                    (Block::Interval, Some(octets)) => octets[12..].hash(&mut hasher),
                    (_, octets) => octets.hash(&mut hasher),
                }
            }
            product.layout.is_none().then_some(product.octets).hash(&mut hasher);
        }
        Body::Bufr(_) => {}
    }
    hasher.finish()
}

impl Job for Inspect {
    type Batch = Vec<Seen>;

    fn add(
        &self,
        record: &Record<'_>,
        window: &mut dyn Window,
        out: &mut Out<'_, Vec<Seen>>,
    ) -> io::Result<()> {
        let (origin, offset) = (record.place.origin, record.place.frame.offset);
        let is_repeat = record.bufr().is_some() && record.place.field > 1;
        if self.judges && !is_repeat {
            let mut broken = |rule: Rule, detail: String| {
                let mut subject = String::new();
                record.write_label(&mut subject);
                record.level().inspect(|level| put!(&mut subject, " at {level}"));
                let fault = Fault::new(offset, rule, format_args!("{subject}: {detail}"));
                out.push(Event::Finding(fault.within(origin.path, origin.entry)));
            };
            record::judge(record, &mut broken);
            report::judge(record, &mut broken);
            values::judge(record, window, &mut broken)?;
        }
        let what = match record.bufr() {
            Some(report) if is_repeat || report.header.holds_tables() => What::Other,
            Some(report) => What::Reports {
                category: report.header.data_category,
                subsets: report.header.subsets,
                stations: report
                    .contents
                    .iter()
                    .flat_map(|all| all.stations())
                    .map(String::from)
                    .collect(),
            },
            None => {
                let (steps, member) = (record.steps(), record.member());
                let slot = Slot {
                    end: steps.end,
                    start: steps.start.filter(|&start| steps.end.is_some_and(|end| end != start)),
                    member,
                };
                What::Field { kind: Kind::line_of(record), slot, identity: identity(record) }
            }
        };
        let mark = Mark::of(record, &mut out.memo, &mut out.scratch);
        out.batch.push(Seen {
            mark,
            entry: origin.entry.map(String::from),
            reference_time: record.reference_time(),
            what,
        });
        Ok(())
    }
}
