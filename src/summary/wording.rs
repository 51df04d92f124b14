//! Times, steps, members and their gaps, in words.

use super::gaps::{self, Absence};
use super::tally::{MOST_DISTINCT, Tally, Times};
use super::totals::Key;
use crate::base::runs::{self, Run};
use crate::base::text;
use crate::record::Value;
use crate::{Level, Time};

fn listed<T: Copy>(set: &std::collections::BTreeSet<T>) -> Vec<T> {
    set.iter().copied().collect()
}

impl Tally {
    pub fn levels_text(&self) -> String {
        let more = if self.levels.len() == MOST_DISTINCT { " and more" } else { "" };
        Level::join(&listed(&self.levels)) + more
    }

    pub fn steps_text(&self) -> String {
        steps(&listed(&self.steps))
    }

    pub fn members_text(&self) -> String {
        runs::join(&listed(&self.members))
    }

    pub fn missing_times(&self) -> Vec<Absence> {
        gaps::in_times(&self.cycles.keys().copied().collect::<Vec<_>>())
    }

    pub fn missing_steps(&self) -> Vec<Run> {
        gaps::in_steps(&listed(&self.steps))
    }

    pub fn missing_members(&self) -> Vec<Run> {
        gaps::in_members(&listed(&self.members))
    }
}

/// `0..12/6 h`, or nothing.
pub fn steps(seconds: &[i64]) -> String {
    let (steps, unit) = runs::in_time_unit(seconds.iter().copied());
    if steps.is_empty() { String::new() } else { format!("{} {unit}", runs::join(&steps)) }
}

pub fn number_runs(runs: &[Run]) -> String {
    let words = |run: &Run| match run.count() {
        2 => format!("{}, {}", run.first, run.last),
        _ => run.to_string(),
    };
    runs.iter().map(words).collect::<Vec<_>>().join(", ")
}

pub fn step_runs(seconds: &[Run]) -> String {
    let (length, unit) = runs::time_unit(seconds.iter().flat_map(|run| [run.first, run.step]));
    let in_unit = |run: &Run| Run {
        first: run.first / length,
        last: run.last / length,
        step: run.step / length,
    };
    let runs: Vec<_> = seconds.iter().map(in_unit).collect();
    if runs.is_empty() { String::new() } else { format!("{} {unit}", number_runs(&runs)) }
}

/// `2026-01-16T00:00:00Z`, or for several in a row, the first and the last.
pub fn absence(&Absence { first, last, count }: &Absence) -> String {
    match count {
        1 => first.to_string(),
        _ => format!("{first} to {last} ({})", text::thousands(count)),
    }
}

pub fn times(times: Option<Times>) -> String {
    let span = |first: Time, last: Time| format!("{first} to {last}");
    match times {
        None => String::new(),
        Some(Times { first, spacing: 0, .. }) => first.to_string(),
        Some(Times { first, last, spacing })
            if spacing == last.seconds_since(first) || spacing == 1 =>
        {
            span(first, last)
        }
        Some(Times { first, last, spacing }) => {
            format!("{}, at multiples of {}", span(first, last), runs::duration_words(spacing))
        }
    }
}

/// What sets a parameter's group apart, and the name that explains it.
pub fn label(key: &Key) -> (String, Option<&str>) {
    let word = |index: usize| match key.get(index) {
        Some(Some(Value::Text(word))) if word != "instant" => Some(word.as_str()),
        _ => None,
    };
    let words: Vec<_> = (0..key.len()).filter(|&index| index != 1).filter_map(word).collect();
    (text::Printable(&words.join(" ")).to_string(), word(1))
}

/// Lines that end between words, and at every semicolon.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let lines = |part| {
        let longest = text::words(part).map(|word| text::width(word.trim_end())).max().unwrap_or(0);
        text::wrapped(part, width.max(longest))
    };
    text.split("; ").flat_map(lines).map(String::from).collect()
}
