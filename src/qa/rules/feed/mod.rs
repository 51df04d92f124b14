//! Judges a feed's run of cycles: which are whole, absent, still arriving, late or being deleted.

mod course;
mod excuses;
mod gaps;

use std::collections::BTreeSet;
use std::rc::Rc;

pub use self::course::{Course, FeedCheck, Standing};
use super::cycle::{Comparer, Comparison};
use super::noted::{Noted, Setting, horizon};
use super::observations;
use super::wording::Said;
use crate::finding::rule::Rule;
use crate::qa::delivery::Delivery;
use crate::qa::expect::selector;
use crate::qa::state::State;
use crate::qa::state::archive::time_words;
use crate::qa::state::scope::{HOLE, Scope};

impl FeedCheck<'_, '_> {
    pub fn judge(mut self, state: &State, verdicts: &mut Vec<u64>) -> Result<Course, String> {
        let (setting, feed, mut course) = (self.setting, self.feed, Course::default());
        let mut comparer = Comparer::new(feed, setting.is_version_1());
        let beside = match setting.is_version_1() {
            true => BTreeSet::new(),
            false => self.delivery.times_beside(setting.archive),
        };
        let times: Vec<_> = self.delivery.cycles.keys().copied().collect();
        for time in times.into_iter().filter(|time| !beside.contains(time)) {
            let fields = comparer.compare(setting.archive, self.delivery, time);
            course.cycles.entry(time).or_default().fields = Some(fields);
        }
        // Forecasts and observations keep different hours, so each is due only where it shows.
        for (time, reports) in
            observations::judge(setting, feed, self.has_bufr_data, state, verdicts)?
        {
            if feed.reports.is_empty() && !setting.is_version_1() {
                // They are only unexpected, and make no cycle of a feed of fields.
                let standing = Standing { reports: Some(reports), ..Standing::default() };
                course.findings.extend(self.judge_cycle(time, &standing, false));
            } else {
                course.cycles.entry(time).or_default().reports = Some(reports);
            }
        }
        self.mark_arriving(&mut course);
        if !setting.is_version_1() {
            self.mark_retired(&mut course, state)?;
        }
        let newest =
            course.cycles.range(..=horizon(setting.now)).next_back().map(|(&time, _)| time);
        for (&time, standing) in &course.cycles {
            course.findings.extend(self.judge_cycle(time, standing, Some(time) == newest));
        }
        self.judge_absence(&mut course);
        self.judge_gaps(&mut course, &mut comparer);
        course.is_late = course.findings.iter().any(|noted| noted.finding.fault.rule == Rule::Late);
        Ok(course)
    }

    /// The one file that should have what a sentence is about, if there is such a file.
    fn file_for(&self, time: i64, said: &Said, fields: &Comparison) -> Option<usize> {
        let (archive, catalogue) = (self.setting.archive, &self.delivery.catalogue);
        let parts = self.delivery.cycles.get(&time)?.parts.iter().map(|&part| &archive.parts[part]);
        let places = |layout: usize| {
            let slots =
                catalogue.fields_of(layout).iter().map(|&field| catalogue.field(field as usize).1);
            slots.map(|slot| fields.wanted.place(slot))
        };
        let mut spans = self.spans.borrow_mut();
        let mut likely = parts.filter(|part| {
            // The calendar gives one layout other steps in another month.
            let key = (Rc::as_ptr(&fields.wanted).addr(), part.layout);
            let span = || places(part.layout).map(|it| (it.step, it.member)).unzip();
            let (steps, members) = spans.entry(key).or_insert_with(span);
            let has_step = !steps.is_disjoint(&said.steps);
            match (said.is_whole, said.members.is_empty()) {
                (false, _) => has_step && !members.is_disjoint(&said.members),
                // A file of one step or member is healthy, whatever became of its neighbours.
                (true, true) => steps.len() > 1,
                (true, false) => has_step && members.len() > 1,
            }
        });
        let first = likely.next()?.file;
        likely.all(|part| part.file == first).then_some(first)
    }

    fn noted(
        &self,
        time: i64,
        rule: Rule,
        file: Option<usize>,
        text: &str,
        axes: [Vec<u32>; 3],
    ) -> Noted {
        let (name, detail) =
            (&self.feed.name, format!("{text} in the cycle of {}", time_words(time)));
        let subject =
            if matches!(rule, Rule::MissingField | Rule::Late) { HOLE } else { rule.name() };
        Noted {
            finding: self.setting.finding(name, file, rule, &detail),
            scope: Scope { axes, ..Scope::of_cycles(subject, name, time, time) },
            cause: Some(format!("{name} {text}")),
        }
    }

    fn judge_cycle(&self, time: i64, standing: &Standing, is_newest: bool) -> Vec<Noted> {
        let (feed, now, mut findings) = (self.feed, self.setting.now, Vec::new());
        let is_excused = standing.is_arriving || standing.is_retired;
        if let Some(reports) = &standing.reports {
            let is_judged = !is_excused && feed.is_overdue(time, None, now);
            let shortfalls = reports.shortfalls.iter().filter(|_| is_judged);
            let all = shortfalls.map(|it| (Rule::MissingField, it));
            for (rule, it) in
                all.chain(reports.surprises.iter().map(|it| (Rule::UnexpectedField, it)))
            {
                let noted = self.noted(time, rule, reports.only_file, &it.text, it.axes.clone());
                findings.push(Noted { cause: Some(it.cause.clone()), ..noted });
            }
        }
        let Some(fields) = &standing.fields else { return findings };
        let noted = |rule, said: &Said| {
            self.noted(time, rule, self.file_for(time, said, fields), &said.text, said.axes.clone())
        };
        findings.extend(fields.regridded.iter().map(|said| noted(Rule::WrongGrid, said)));
        if !is_excused && !fields.lacking.is_empty() {
            // A delivery that has stalled lacks its last steps whole.
            let due = fields.due_by_step();
            let absent =
                due.iter().rev().take_while(|&(step, due)| fields.lacking.get(step) == Some(due));
            let can_stall = is_newest && self.reports_late && feed.due.is_some();
            let tail: BTreeSet<_> = absent.filter(|_| can_stall).map(|(&step, _)| step).collect();
            let say = |is_tail: bool| {
                let is_picked =
                    |step| tail.contains(&step) == is_tail && feed.is_overdue(time, step, now);
                fields.say_missing(feed, &self.delivery.catalogue, is_picked)
            };
            findings.extend(say(false).iter().map(|said| noted(Rule::MissingField, said)));
            for said in say(true).iter() {
                let mut late = Noted { cause: None, ..noted(Rule::Late, said) };
                let deadline =
                    said.steps.iter().filter_map(|&step| feed.deadline(time, step)).min();
                late.finding.fault.detail +=
                    &format!(", due by {}", time_words(deadline.unwrap_or(now)));
                // The steps that will fall due next have the same cause.
                late.scope.axes =
                    [Vec::new(), Scope::axis(tail.iter().map(|it| format!("{it:?}"))), Vec::new()];
                findings.push(late);
            }
        }
        findings.extend(fields.unexpected.iter().map(|said| noted(Rule::UnexpectedField, said)));
        findings
    }
}

/// The finding of a source that no feed takes. A static field is none, wherever it is from.
pub fn judge_stranger(setting: Setting<'_>, delivery: &Delivery<'_>) -> Option<Noted> {
    let (archive, fixed) = (setting.archive, delivery.fixed_cycles(setting.archive));
    let (&time, cycle) = delivery.cycles.iter().find(|(time, _)| !fixed.contains(time))?;
    let part = &archive.parts[*cycle.parts.first()?];
    let (rule, source) = (Rule::UnexpectedField, selector::words(&archive.sources[part.source]));
    let detail =
        format!("no feed has the source {source}, from the cycle of {} on", time_words(time));
    Some(Noted {
        finding: setting.finding("", Some(part.file), rule, &detail),
        scope: Scope { topic: format!("{rule} {source}"), ..Scope::default() },
        cause: None,
    })
}
