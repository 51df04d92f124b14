//! The cycles of which nothing is there: between others, after the newest, or all of them.

use super::course::{Course, FeedCheck};
use crate::base::text;
use crate::finding::rule::Rule;
use crate::qa::rules::cycle::Comparer;
use crate::qa::rules::noted::{Noted, horizon};
use crate::qa::state::archive::time_words;
use crate::qa::state::scope::{HOLE, Scope};

impl FeedCheck<'_, '_> {
    pub(super) fn judge_absence(&self, course: &mut Course) {
        let (feed, cycles) = (self.feed, || course.cycles.values());
        let is_unseen = self.setting.has_failed_listing && self.setting.archive.files.is_empty();
        let is_awaited =
            is_unseen || self.setting.arriving.has_unknown || cycles().any(|it| it.is_arriving);
        let has_due_fields = feed.fields.iter().any(|group| !group.is_optional);
        let absences = [
            ("GRIB field", has_due_fields && cycles().all(|it| it.fields.is_none())),
            ("BUFR report", !feed.reports.is_empty() && cycles().all(|it| it.reports.is_none())),
        ];
        for (what, _) in absences.into_iter().filter(|&(_, is_absent)| is_absent && !is_awaited) {
            let whose = if feed.source.0.is_empty() || self.setting.archive.parts.is_empty() {
                "at all"
            } else {
                "from this feed's source"
            };
            let detail = format!("the inputs hold no {what} {whose}");
            course.findings.push(Noted {
                finding: self.setting.finding(&feed.name, None, Rule::MissingCycle, &detail),
                scope: Scope::of_cycles(HOLE, &feed.name, i64::MIN, i64::MIN),
                cause: None,
            });
        }
    }

    pub(super) fn judge_gaps(&mut self, course: &mut Course, comparer: &mut Comparer<'_>) {
        let (feed, now) = (self.feed, self.setting.now);
        let sound = course.cycles.range(..=horizon(now));
        let mut bounds: Vec<i64> =
            sound.filter(|(_, it)| !it.is_retired).map(|(&time, _)| time).collect();
        let Some(&newest) = bounds.last() else { return };
        let has_retired = course.cycles.values().any(|cycle| cycle.is_retired);
        if let Some(retention) = feed.retention.filter(|_| has_retired) {
            // Older cycles are still there, so those within the retention cannot have been deleted.
            bounds.insert(
                0,
                (if feed.due.is_some() { now } else { newest } - retention).min(bounds[0]),
            );
        }
        let first_due = feed.due.as_ref().map(|due| due.first());
        let undue = first_due.map_or(i64::MAX, |lag| now - lag + 1);
        bounds.extend(first_due.map(|_| undue.max(newest)));
        for pair in bounds.windows(2) {
            let Some(gap) = feed.schedule.between(pair[0], pair[1].min(undue).max(pair[0])) else {
                continue;
            };
            let (is_late, [first, last]) =
                (gap.first > newest, [gap.first, gap.last].map(time_words));
            let mut detail = match gap.count {
                1 => format!("the cycle of {first} is missing"),
                count => {
                    format!("{} are missing, from {first} to {last}", text::count(count, "cycle"))
                }
            };
            if let Some(lag) = first_due.filter(|_| is_late) {
                let which = if gap.count == 1 { "," } else { "; the first was" };
                detail += &format!("{which} due by {}", time_words(gap.first + lag));
            }
            let rule = if is_late { Rule::Late } else { Rule::MissingCycle };
            course.findings.push(Noted {
                finding: self.setting.finding(&feed.name, None, rule, &detail),
                scope: Scope {
                    is_open: is_late,
                    ..Scope::of_cycles(HOLE, &feed.name, gap.first, gap.last)
                },
                cause: None,
            });
            course
                .gaps
                .push((gap, comparer.compare(self.setting.archive, self.delivery, gap.first)));
        }
    }
}
