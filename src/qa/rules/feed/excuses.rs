//! The cycles that may have holes: those that are still arriving, and those being deleted.

use super::course::{Course, FeedCheck, Standing};
use crate::qa::expect::schedule::DAY;
use crate::qa::rules::noted::horizon;
use crate::qa::state::State;

impl FeedCheck<'_, '_> {
    pub(super) fn mark_arriving(&self, course: &mut Course) {
        let (setting, feed) = (self.setting, self.feed);
        for (source, time) in &setting.arriving.cycles {
            let feed_of =
                |source| Some(&setting.expectation?.feeds[setting.expectation?.feed_of(source)?]);
            let time = match source {
                Some(source) if feed_of(source).is_some_and(|it| std::ptr::eq(it, feed)) => *time,
                None if !feed.reports.is_empty() => feed.window.cycle_of(*time),
                _ => continue,
            };
            // What arrives before the first cycle may be a static field, and opens no gap yet.
            if course.cycles.first_key_value().is_none_or(|(&first, _)| first <= time) {
                course.cycles.entry(time).or_default().is_arriving = true;
            }
        }
        let newest = course.cycles.range_mut(..=horizon(setting.now)).next_back();
        newest
            .into_iter()
            .for_each(|(_, newest)| newest.is_arriving |= setting.arriving.has_unknown);
    }

    /// A rolling archive loses its oldest cycles, and a run may come while one is half gone.
    pub(super) fn mark_retired(&self, course: &mut Course, state: &State) -> Result<(), String> {
        let (feed, now) = (self.feed, self.setting.now);
        let Some((&newest, _)) = course.cycles.range(..=horizon(now)).next_back() else {
            return Ok(());
        };
        if let Some(retention) = feed.retention {
            let limit = (if feed.due.is_some() { now } else { newest } - retention).min(newest - 1);
            course.cycles.range_mut(..=limit).for_each(|(_, cycle)| cycle.is_retired = true);
        }
        let archive = self.setting.archive;
        let is_rewritten = |time: &i64| {
            let mut parts = self.delivery.cycles.get(time).into_iter().flat_map(|it| &it.parts);
            parts.any(|&part| archive.files[archive.parts[part].file].is_rewritten)
        };
        let were_whole = state.whole_cycles(&feed.name)?;
        let is_fading = |(time, cycle): &(&i64, &Standing)| {
            cycle.is_retired
                || !cycle.is_whole() && were_whole.contains(time) && !is_rewritten(time)
        };
        let fading =
            course.cycles.iter().take_while(is_fading).filter(|(_, cycle)| !cycle.is_retired);
        let fading: Vec<i64> = fading.map(|(&time, _)| time).collect();
        // Many cycles that all lose something are not the end of the archive moving on.
        let is_few = fading.len() <= 2 || fading[fading.len() - 1] - fading[0] <= DAY;
        if is_few && fading.len() * 2 <= course.cycles.len() && !fading.contains(&newest) {
            for time in &fading {
                course.cycles.entry(*time).or_default().is_retired = true;
            }
        }
        for (time, cycle) in course.cycles.iter().filter(|(_, cycle)| !cycle.is_arriving) {
            let was_whole = were_whole.contains(time);
            let is_whole = cycle.is_whole() || was_whole && !is_rewritten(time);
            if is_whole != was_whole {
                state.set_whole(&feed.name, *time, is_whole)?;
            }
        }
        let first = course.cycles.keys().next().copied().unwrap_or(newest);
        were_whole.range(..first).try_for_each(|&time| state.set_whole(&feed.name, time, false))
    }
}
