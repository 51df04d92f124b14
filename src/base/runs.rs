//! Sets of numbers as short runs, for people to read and for files that people edit.

use std::fmt;

/// Evenly spaced numbers. It prints as `6`, `1..50` or `0..120/6`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub first: i64,
    pub last: i64,
    pub step: i64,
}

impl Run {
    pub fn count(self) -> u64 {
        ((self.last - self.first) / self.step) as u64 + 1
    }
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self { first, last, .. } if first == last => write!(out, "{first}"),
            Self { first, last, step: 1 } => write!(out, "{first}..{last}"),
            Self { first, last, step } => write!(out, "{first}..{last}/{step}"),
        }
    }
}

/// Cuts ascending numbers into runs. Fewer than `least` in a row stay single.
pub fn runs(mut numbers: &[i64], least: usize) -> Vec<Run> {
    let mut runs = Vec::new();
    while let [first, rest @ ..] = numbers {
        let step = rest.first().map_or(1, |second| second - first);
        let even = 1 + numbers.windows(2).take_while(|pair| pair[1] - pair[0] == step).count();
        let taken = if even >= least { even } else { 1 };
        runs.push(Run { first: *first, last: numbers[taken - 1], step });
        numbers = &numbers[taken..];
    }
    runs
}

/// Ascending numbers in a line: `0..120/3, 126..240/6`.
pub fn join(numbers: &[i64]) -> String {
    runs(numbers, 3).iter().map(Run::to_string).collect::<Vec<_>>().join(", ")
}

/// The largest unit in which all these seconds are whole: its length, and its symbol.
pub fn time_unit(seconds: impl Iterator<Item = i64> + Clone) -> (i64, &'static str) {
    let fits = |(length, _): &(i64, _)| seconds.clone().all(|step| step % length == 0);
    [(3600, "h"), (60, "min")].into_iter().find(fits).unwrap_or((1, "s"))
}

/// Seconds counted in their largest whole unit, and that unit's symbol.
pub fn in_time_unit(seconds: impl Iterator<Item = i64> + Clone) -> (Vec<i64>, &'static str) {
    let (length, unit) = time_unit(seconds.clone());
    (seconds.map(|step| step / length).collect(), unit)
}

/// `6 h`, `90 min`.
pub fn duration_words(seconds: i64) -> String {
    let (length, unit) = time_unit([seconds].into_iter());
    format!("{} {unit}", seconds / length)
}

/// The greatest common divisor: the spacing that two spacings share.
pub fn common_step(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { common_step(b, a % b) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn even_stretches_become_runs() {
        assert_eq!(super::join(&[0, 3, 6, 9, 12, 18, 24, 30, 31, 50]), "0..12/3, 18..30/6, 31, 50");
        assert_eq!(super::join(&[1, 2, 3]), "1..3");
    }
}
