//! `--max-age`: lateness for feeds that do not say when they are due.

use super::feed::Course;
use super::noted::{Noted, Setting, horizon};
use crate::base::runs::duration_words;
use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::qa::expect::Feed;
use crate::qa::state::archive::time_words;
use crate::qa::state::scope::Scope;

/// `fallback` is the path to name if there is no data.
pub fn judge(
    setting: Setting<'_>,
    feeds: Vec<(&Feed, &Course)>,
    max_age: i64,
    fallback: &str,
) -> Vec<Noted> {
    let (age, now, rule) = (duration_words(max_age), setting.now, Rule::Late);
    let older =
        |time| format!("the newest reference time, {}, is older than {age}", time_words(time));
    let noted = |feed: &str, time, finding| Noted {
        finding,
        scope: Scope::of_cycles(rule.name(), feed, time, time),
        cause: None,
    };
    let is_arriving = setting.arriving.has_unknown || !setting.arriving.cycles.is_empty();
    let has_fresh_arrival = setting.arriving.cycles.iter().any(|cycle| now - cycle.1 <= max_age);
    match setting.archive.newest(horizon(now)) {
        // One feed's life must not hide another's death.
        Some((time, _)) if now - time <= max_age || has_fresh_arrival => {
            let daily = |feed: &Feed| {
                feed.due.is_none() && feed.schedule.is_daily() && !feed.schedule.times.is_empty()
            };
            let newest = feeds.iter().filter(|(feed, _)| daily(feed) && !setting.is_version_1());
            let newest = newest.filter_map(|(feed, it)| {
                Some((feed, *it.cycles.range(..=horizon(now)).next_back()?.0))
            });
            let stopped = newest.filter(|(_, time)| now - time > max_age);
            stopped
                .map(|(feed, time)| {
                    noted(&feed.name, time, setting.finding(&feed.name, None, rule, &older(time)))
                })
                .collect()
        }
        _ if feeds.iter().any(|(_, course)| course.is_late) => Vec::new(),
        Some((time, file)) => {
            vec![noted("", time, setting.finding("", Some(file), rule, &older(time)))]
        }
        None if is_arriving => Vec::new(),
        None => {
            let detail = format!("there is no data at all, so none is newer than {age}");
            vec![noted("", i64::MIN, Fault::new(0, rule, detail).within(fallback, None))]
        }
    }
}
