//! The coordinates along one side of a grid, in the order of scanning.

use super::gaussian;

#[derive(Clone, Debug)]
pub enum Axis {
    Even {
        first: f64,
        step: f64,
        count: u32,
    },
    /// Rows of a Gaussian grid, by their numbers from the north.
    Gaussian {
        parallels: u32,
        first: u64,
        last: u64,
    },
    /// Never empty.
    Listed(Vec<f64>),
}

impl Axis {
    pub fn between(first: f64, last: f64, count: u32) -> Self {
        let step = if count > 1 { (last - first) / f64::from(count - 1) } else { 0.0 };
        Self::Even { first, step, count }
    }

    pub fn count(&self) -> u32 {
        match self {
            Self::Even { count, .. } => *count,
            Self::Gaussian { first, last, .. } => first.abs_diff(*last) as u32 + 1,
            Self::Listed(values) => values.len() as u32,
        }
    }

    pub fn at(&self, index: u32) -> f64 {
        match *self {
            Self::Even { first, step, .. } => first + step * f64::from(index),
            Self::Gaussian { parallels, first, last } => {
                let index = u64::from(index);
                gaussian::latitude(
                    parallels,
                    if first <= last { first + index } else { first - index },
                )
            }
            Self::Listed(ref values) => values[index as usize],
        }
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.at(0), self.at(self.count().saturating_sub(1))]
    }

    /// The mean step, with its sign.
    pub fn step(&self) -> f64 {
        match *self {
            Self::Even { step, .. } => step,
            Self::Gaussian { parallels, first, last } => {
                (if first <= last { -90.0 } else { 90.0 }) / f64::from(parallels)
            }
            Self::Listed(_) => {
                let [first, last] = self.ends();
                (last - first) / f64::from((self.count() - 1).max(1))
            }
        }
    }
}

/// Two numbers, the lesser first.
pub fn ordered([a, b]: [f64; 2]) -> [f64; 2] {
    [a.min(b), a.max(b)]
}
