//! Each suspect field's least, mean and greatest value over time, against its range.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::parts::{Judged, escaped, short_time};
use crate::base::text::put;
use crate::finding::rule::Rule;
use crate::level::PercentG;
use crate::qa::report::Grades;
use crate::qa::state::State;
use crate::qa::state::archive::Archive;
use crate::qa::state::sample::Sample;

const MOST_PLOTS: usize = 12;
/// A plot shows so many cycles before a field's newest finding, and after it.
const BEFORE: usize = 32;
const AFTER: usize = 8;
/// The frame within the picture, in its units.
const LEFT: f64 = 62.0;
const RIGHT: f64 = 512.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 132.0;

/// One cycle of one kind, over all its steps and members.
#[derive(Clone, Copy)]
struct Point {
    least: f64,
    greatest: f64,
    sum_of_means: f64,
    count: f64,
}

#[derive(Default)]
struct Series {
    rules: BTreeSet<Rule>,
    suspect_times: BTreeSet<i64>,
    points: BTreeMap<i64, Option<Point>>,
}

fn add(point: &mut Option<Point>, sample: &Sample) {
    let [least, mean, greatest] =
        [sample.least, sample.mean, sample.greatest].map(|it| f64::from(it).clamp(-1e38, 1e38));
    let all = point.get_or_insert(Point { least, greatest, sum_of_means: 0.0, count: 0.0 });
    (all.least, all.greatest) = (all.least.min(least), all.greatest.max(greatest));
    (all.sum_of_means, all.count) = (all.sum_of_means + mean, all.count + 1.0);
}

/// By kind, those with the newest findings first.
fn gather(
    archive: &Archive,
    judged: &Judged<'_>,
    grades: &Grades,
    state: &State,
) -> Result<IndexMap<u32, Series>, String> {
    let (delivery, mut all) = (&judged.delivery, IndexMap::<u32, Series>::new());
    for suspect in judged.suspects.iter().rev().filter(|it| grades.is_on(it.rule)) {
        // A repeated file repeats all its fields, and one of them shows that as well as any.
        let shown = suspect.descriptions.iter().take(if suspect.rule == Rule::RepeatedData {
            1
        } else {
            usize::MAX
        });
        for description in shown.filter_map(|hash| archive.descriptions.get_index_of(hash)) {
            let series = all.entry(delivery.catalogue.kind_of(description as u32)).or_default();
            series.rules.insert(suspect.rule);
            series.suspect_times.insert(suspect.time);
        }
    }
    all.truncate(MOST_PLOTS);
    for series in all.values_mut() {
        let newest = series.suspect_times.last().copied().unwrap_or(0);
        let before = delivery.cycles.range(..newest).rev().take(BEFORE);
        let times = before.chain(delivery.cycles.range(newest..).take(AFTER + 1));
        series.points = times.map(|(&time, _)| (time, None)).collect();
    }
    let times: BTreeSet<i64> =
        all.values().flat_map(|series| series.points.keys().copied()).collect();
    for (time, &part) in
        times.iter().flat_map(|time| delivery.cycles[time].parts.iter().map(move |it| (time, it)))
    {
        for (description, _, sample) in archive.samples(&archive.parts[part], state)? {
            let series = all.get_mut(&delivery.catalogue.kind_of(description));
            let point = series
                .and_then(|series| series.points.get_mut(time))
                .filter(|_| sample.has_values());
            point.into_iter().for_each(|point| add(point, &sample));
        }
    }
    Ok(all)
}

fn number(value: f64) -> String {
    PercentG(format!("{value:.3e}").parse().unwrap_or(value)).to_string()
}

fn plot(series: &Series, range: Option<[f64; 2]>, out: &mut String) {
    let points: Vec<_> =
        series.points.iter().filter_map(|(&time, point)| Some((time, (*point)?))).collect();
    let times = series.points.keys().next().zip(series.points.keys().next_back());
    let Some((&first, &last)) = times else { return };
    let range = range.filter(|range| range.iter().all(|bound| bound.is_finite()));
    let values = points
        .iter()
        .flat_map(|(_, it)| [it.least, it.greatest])
        .chain(range.into_iter().flatten());
    let (mut low, mut high) =
        values.fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
    // A marker of 1e20 would flatten all else, so it is drawn at the edge.
    if let Some([from, to]) = range.filter(|[from, to]| from < to) {
        (low, high) = (low.max(from - 1.5 * (to - from)), high.min(to + 1.5 * (to - from)));
    }
    let x = |time: i64| {
        LEFT + 8.0
            + (RIGHT - LEFT - 16.0)
                * if first < last { (time - first) as f64 / (last - first) as f64 } else { 0.5 }
    };
    let y = |value: f64| {
        BOTTOM
            - (BOTTOM - TOP)
                * if low < high { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.5 }
    };
    out.push_str("<svg viewBox=\"0 0 520 156\" role=img>");
    if let Some([from, to]) = range {
        put!(
            out,
            "<rect class=range x={LEFT} width={} y={:.1} height={:.1} />",
            RIGHT - LEFT,
            y(to),
            y(from) - y(to)
        );
    }
    let ticks = range.or(Some([low, high]).filter(|_| low <= high));
    for tick in ticks.into_iter().flatten() {
        put!(
            out,
            "<text x={} y={:.1} text-anchor=end>{}</text>",
            LEFT - 6.0,
            y(tick) + 4.0,
            number(tick)
        );
    }
    type Measure = fn(&Point) -> f64;
    let lines: [(&str, Measure); 3] = [
        ("edge", |it| it.least),
        ("edge", |it| it.greatest),
        ("mean", |it| it.sum_of_means / it.count),
    ];
    for (class, value) in lines {
        put!(out, "<polyline class={class} points=\"");
        points
            .iter()
            .for_each(|(time, point)| put!(out, "{:.1},{:.1} ", x(*time), y(value(point))));
        out.push_str("\"/>");
    }
    let mut suspects =
        series.suspect_times.iter().filter_map(|time| Some((*time, series.points.get(time)?)));
    for (time, point) in suspects.clone() {
        let (from, to) = point.map_or((TOP, BOTTOM), |point| (y(point.greatest), y(point.least)));
        put!(
            out,
            "<path class=suspect d=\"M{:.1} {from:.1}V{to:.1}\"><title>{}</title></path>",
            x(time),
            short_time(time)
        );
    }
    if let Some((time, Some(point))) = suspects.next_back() {
        let (side, shift) =
            if x(time) > (LEFT + RIGHT) / 2.0 { ("end", -8.0) } else { ("start", 8.0) };
        let is_too_low = range.is_some_and(|[from, _]| point.least < from);
        let height = if is_too_low { y(point.least) } else { y(point.greatest) + 4.0 };
        let words = format!("{} to {}", number(point.least), number(point.greatest));
        put!(
            out,
            "<text class=suspect x={:.1} y={height:.1} text-anchor={side}>{words}</text>",
            x(time) + shift
        );
    }
    put!(out, "<text x={LEFT} y=152>{}</text>", short_time(first));
    put!(out, "<text x={RIGHT} y=152 text-anchor=end>{}</text></svg>", short_time(last));
}

pub fn draw(
    archive: &Archive,
    all: &[Judged<'_>],
    grades: &Grades,
    state: &State,
    out: &mut String,
) -> Result<(), String> {
    let (mut figures, mut count) = (String::new(), 0);
    for judged in all {
        if count >= MOST_PLOTS {
            break;
        }
        for (kind, series) in gather(archive, judged, grades, state)? {
            let catalogue = &judged.delivery.catalogue;
            let units = catalogue
                .description(kind, archive)
                .map(|it| it.units.as_str())
                .filter(|it| !it.is_empty());
            let feed =
                Some(judged.delivery.name()).filter(|name| all.len() > 1 && !name.is_empty());
            let title = [feed, Some(&catalogue.kind(kind).words()), units]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join(", ");
            let rules: Vec<_> = series.rules.iter().map(|rule| rule.name()).collect();
            put!(
                &mut figures,
                "<figure><figcaption>{} <b class=error>{}</b></figcaption>",
                escaped(&title),
                rules.join(", ")
            );
            plot(&series, judged.norms.get(&kind).and_then(|norm| norm.range), &mut figures);
            figures.push_str("</figure>\n");
            count += 1;
        }
    }
    if count > 0 {
        put!(
            out,
            "<h2>Suspect fields</h2>\n<p>Each cycle's least, mean and greatest value. The band is the \
             range in the expectation file.</p>\n<div class=plots>\n{figures}</div>\n"
        );
    }
    Ok(())
}
