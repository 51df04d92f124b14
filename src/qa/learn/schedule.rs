//! Learns when a feed has cycles: at which times of day, and on which days.

use std::collections::BTreeSet;

use crate::base::runs::common_step;
use crate::base::text;
use crate::qa::expect::schedule::{DAY, Schedule, date_of};
use crate::qa::expect::step::month_number;
use crate::qa::state::archive::time_words;

/// The times of day. Evenly spaced cycles are taken to go on around the clock.
fn times_of_day(times: &[i64]) -> BTreeSet<i64> {
    let spacings: BTreeSet<i64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    match spacings.first() {
        Some(&spacing) if spacings.len() == 1 && spacing >= 60 && DAY % spacing == 0 => {
            (times[0].rem_euclid(spacing)..DAY).step_by(spacing as usize).collect()
        }
        _ => times.iter().map(|time| time.rem_euclid(DAY)).collect(),
    }
}

/// The schedules that these times give evidence for, the simplest first.
fn candidates(times: &[i64]) -> Vec<Schedule> {
    let daily = Schedule { times: times_of_day(times), ..Schedule::default() };
    let dates: BTreeSet<i64> = times.iter().map(|time| time.div_euclid(DAY) * DAY).collect();
    let seen = |part: usize| dates.iter().map(|&date| date_of(date)[part]).collect::<BTreeSet<_>>();
    // A pattern must have come round again, or any few days would make one.
    let recurs = |pattern: &BTreeSet<u32>| dates.len() * 2 >= pattern.len() * 3;
    let (weekdays, days) = (Some(seen(0)).filter(recurs), Some(seen(1)).filter(recurs));
    let first = month_number(times[0]);
    let spacing =
        times.iter().fold(12, |spacing, &time| common_step(spacing, month_number(time) - first));
    let months =
        (0..12).filter(|month| (month - first) % spacing == 0).map(|month| month as u32 + 1);
    let months: BTreeSet<_> = months.filter(|_| spacing > 1).collect();
    let monthly = days.map(|days| Schedule { days, months, ..daily.clone() });
    let weekly = weekdays.map(|weekdays| Schedule { weekdays, ..daily.clone() });
    [Some(daily), monthly, weekly].into_iter().flatten().collect()
}

/// `12 cycles from A to B`.
fn span_words(times: &[i64]) -> String {
    let (count, first) = (text::count(times.len() as u64, "cycle"), time_words(times[0]));
    match times {
        [_] => format!("{count} at {first}"),
        _ => format!("{count} from {first} to {}", time_words(times[times.len() - 1])),
    }
}

/// `times` are ascending.
pub fn learn(times: &[i64], said: &mut Vec<String>) -> Schedule {
    said.insert(0, span_words(times));
    if times.len() < 2 {
        said.push("`cycles` cannot be learnt from one cycle, so a missing cycle will pass; learn from three days, or edit the line".into());
        return Schedule::default();
    }
    let gaps = |schedule: &Schedule| {
        let gaps = times.windows(2).filter_map(|pair| schedule.between(pair[0], pair[1]));
        gaps.fold((0, i64::MAX), |(count, first), gap| (count + gap.count, first.min(gap.first)))
    };
    let best = candidates(times)
        .into_iter()
        .map(|it| (gaps(&it), it))
        .min_by_key(|((count, _), _)| *count);
    match best {
        Some(((0, _), schedule)) => schedule,
        Some(((count, first), schedule)) if count * 4 <= times.len() as u64 => {
            let (count, first) = (text::count(count, "cycle"), time_words(first));
            said.push(format!(
                "these deliveries lack {count}, the first at {first}, which `check` will report"
            ));
            schedule
        }
        _ => {
            said.push("`cycles` was not learnt, since the reference times follow no daily, weekly or monthly pattern; a missing cycle will pass".into());
            Schedule::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 1970-01-01 was a Thursday.
    fn learnt(days: &[i64]) -> Schedule {
        learn(&days.iter().map(|day| day * DAY).collect::<Vec<_>>(), &mut Vec::new())
    }

    #[test]
    fn days_follow_the_week_the_month_or_nothing() {
        assert!(learnt(&[0, 1, 2]).is_daily());
        assert_eq!(learnt(&[0, 4, 7, 11]).weekdays, [0, 3].into());
        assert_eq!(learnt(&[0, 31, 59]).days, [1].into());
        assert_eq!(learnt(&[31, 59]).days, [1].into(), "February is also four weeks");
        assert_eq!(learnt(&[0, 90, 181]).months, [1, 4, 7, 10].into());
        assert!(learnt(&[0, 3, 19]).times.is_empty());
    }
}
