//! Each parameter and level against step, over all of a feed's cycles that are due.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use super::parts::{self, Cell};
use crate::base::text::{self, put};
use crate::qa::delivery::Delivery;
use crate::qa::expect::Feed;
use crate::qa::expect::step::Step;
use crate::qa::rules::cycle::Comparison;
use crate::qa::rules::feed::Course;
use crate::qa::state::kind::Kind;

/// Limits on one part of the picture, which keep the page small whatever the archive holds.
const MOST_ROWS: usize = 1500;
const MOST_BYTES: usize = 1 << 20;

/// By step: how many fields are lacking, of how many.
type Counts = BTreeMap<Option<Step>, (u64, u64)>;

fn count<'a>(
    feed: &Feed,
    delivery: &'a Delivery<'_>,
    course: &Course,
    now: i64,
) -> BTreeMap<&'a Kind, Counts> {
    let mut alike = HashMap::new();
    for (&time, cycle) in course.cycles.iter().filter(|(_, it)| !it.is_arriving && !it.is_retired) {
        let is_due = |fields: &&Rc<Comparison>| {
            fields.lacking.keys().all(|&step| feed.is_overdue(time, step, now))
        };
        if let Some(fields) = cycle.fields.as_ref().filter(is_due) {
            alike.entry(Rc::as_ptr(fields)).or_insert((fields, 0)).1 += 1;
        }
    }
    let mut kinds: HashMap<u32, Counts> = HashMap::new();
    for (fields, cycles) in alike.into_values() {
        for field in fields.wanted.due.ones() {
            let (kind, slot) = delivery.catalogue.field(field);
            let (lacking, due) =
                kinds.entry(kind).or_default().entry(fields.wanted.place(slot).step).or_default();
            *lacking += if fields.missing.contains(field) { cycles } else { 0 };
            *due += cycles;
        }
    }
    kinds.into_iter().map(|(kind, counts)| (delivery.catalogue.kind(kind), counts)).collect()
}

pub fn draw(feed: &Feed, delivery: &Delivery<'_>, course: &Course, now: i64, out: &mut String) {
    let kinds = count(feed, delivery, course, now);
    let steps: BTreeSet<_> = kinds.values().flat_map(|counts| counts.keys().copied()).collect();
    let labels: Vec<_> =
        steps.iter().map(|it| it.map_or("no step".into(), |it| it.to_string())).collect();
    let has_holes =
        |(_, counts): &(&Kind, Counts)| counts.values().any(|&(lacking, _)| lacking > 0);
    let (holed, whole): (Vec<_>, Vec<_>) = kinds.into_iter().partition(has_holes);
    for (rows, title) in
        [(holed, "with holes"), (whole, "without holes")].iter().filter(|it| !it.0.is_empty())
    {
        let name =
            if feed.name.is_empty() { String::new() } else { parts::escaped(&feed.name) + ": " };
        put!(
            out,
            "<details><summary>{name}{} {title}</summary>\n",
            text::count(rows.len() as u64, "row")
        );
        parts::axis("step", &labels, out);
        let start = out.len();
        for (index, (kind, counts)) in rows.iter().enumerate() {
            if index == MOST_ROWS || out.len() - start > MOST_BYTES {
                put!(
                    out,
                    "<p>And {} more rows.</p>\n",
                    text::thousands((rows.len() - index) as u64)
                );
                break;
            }
            let cell = |step| {
                counts.get(step).map_or(Cell::Blank, |&(lacking, due)| Cell::of(lacking, due))
            };
            parts::row(&kind.words(), &steps.iter().map(cell).collect::<Vec<_>>(), &labels, out);
        }
        out.push_str("</details>\n");
    }
}
