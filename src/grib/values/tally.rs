//! Sums up a field as its values pass. Integers are summed exactly, and scaled once at the end.

use super::failure::{Unpacked, damaged};
use super::sink::{MISSING, Scaling, Sink};
use super::vector::Vector;

/// The squares of this many integers below `NARROW` add up within 64 bits, and they within 32.
const STRETCH: usize = 4096;
const NARROW: u32 = 1 << 20;

/// Of the points that have a value. Every point weighs the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    pub min: f64,
    pub max: f64,
    pub mean: f64,
    /// Of the population, as in ecCodes.
    pub std_dev: f64,
}

/// Values in floating point. Deviations from the mean keep digits that plain squares would lose.
#[derive(Clone, Copy)]
struct Moments {
    count: u64,
    min: f64,
    max: f64,
    mean: f64,
    squared_deviations: f64,
}

impl Moments {
    const NONE: Self = Self {
        count: 0,
        min: f64::INFINITY,
        max: f64::NEG_INFINITY,
        mean: 0.0,
        squared_deviations: 0.0,
    };

    fn merge(&mut self, other: Self) {
        if self.count == 0 {
            *self = other;
        } else if other.count > 0 {
            let share = other.count as f64 / (self.count + other.count) as f64;
            let gap = other.mean - self.mean;
            self.squared_deviations +=
                other.squared_deviations + gap * gap * share * self.count as f64;
            self.mean += gap * share;
            self.count += other.count;
            (self.min, self.max) = (self.min.min(other.min), self.max.max(other.max));
        }
    }
}

pub struct Tally {
    vector: Vector,
    /// Of the integers. A field has fewer than 2^32, so that nothing here overflows.
    count: u64,
    min: u32,
    max: u32,
    sum: u128,
    squares: u128,
    floats: Moments,
    /// How many values were packed as zero.
    pub zeros: u64,
}

impl Tally {
    pub fn new(vector: Vector) -> Self {
        let floats = Moments::NONE;
        Self { vector, count: 0, min: u32::MAX, max: 0, sum: 0, squares: 0, floats, zeros: 0 }
    }

    #[inline(always)]
    fn add<const MARKED: bool>(&mut self, integers: &[u32]) {
        let kept = |integer: u32| if MARKED && integer == MISSING { 0 } else { integer };
        let (mut min, mut max, mut sum, mut squares) = (self.min, 0, 0_u32, 0_u64);
        let (mut missing, mut zeros) = (0_u32, 0_u32);
        for &integer in integers {
            (min, max) = (min.min(integer), max.max(kept(integer)));
            missing = missing.wrapping_add((MARKED && integer == MISSING).into());
            zeros = zeros.wrapping_add((integer == 0).into());
            sum = sum.wrapping_add(kept(integer));
        }
        if max < NARROW {
            for &integer in integers {
                squares = squares.wrapping_add(u64::from(kept(integer)).pow(2));
            }
            self.sum += u128::from(sum);
        } else {
            let (mut sum, mut high) = (0_u64, 0_u64);
            for &integer in integers {
                let square = u64::from(kept(integer)).pow(2);
                sum += u64::from(kept(integer));
                (high, squares) = (high + (square >> 32), squares + (square & 0xffff_ffff));
            }
            self.sum += u128::from(sum);
            self.squares += u128::from(high) << 32;
        }
        self.squares += u128::from(squares);
        self.count += integers.len() as u64 - u64::from(missing);
        self.zeros += u64::from(zeros);
        (self.min, self.max) = (min, self.max.max(max));
    }

    fn add_all<const MARKED: bool>(&mut self, integers: &[u32]) {
        for stretch in integers.chunks(STRETCH) {
            self.vector.run(
                #[inline(always)]
                |_| self.add::<MARKED>(stretch),
            );
        }
    }

    /// How many points have a value.
    pub fn present(&self) -> u64 {
        self.count + self.floats.count
    }

    /// `None` if no point has a value.
    pub fn statistics(&self, scaling: &Scaling) -> Unpacked<Option<Statistics>> {
        let statistics = if self.count > 0 {
            let count = self.count as f64;
            let spread = u128::from(self.count) * self.squares - self.sum * self.sum;
            Statistics {
                min: scaling.value(self.min.into()),
                max: scaling.value(self.max.into()),
                mean: scaling.value(self.sum as f64 / count),
                std_dev: scaling.distance((spread as f64).sqrt() / count),
            }
        } else if let Moments { count: count @ 1.., min, max, mean, squared_deviations } =
            self.floats
        {
            Statistics { min, max, mean, std_dev: (squared_deviations / count as f64).sqrt() }
        } else {
            return Ok(None);
        };
        let Statistics { min, max, mean, std_dev } = statistics;
        match [min, max, mean, std_dev].iter().all(|number| number.is_finite()) {
            true => Ok(Some(statistics)),
            false => damaged("the values overflow: some are too large to be numbers"),
        }
    }
}

/// Folds values in several lanes, since floating-point sums may not be reordered otherwise.
#[inline(always)]
fn fold(values: &[f64], start: f64, step: impl Fn(f64, f64) -> f64) -> [f64; 8] {
    let mut lanes = [start; 8];
    let (whole, rest) = values.as_chunks::<8>();
    for eight in whole {
        lanes = std::array::from_fn(|lane| step(lanes[lane], eight[lane]));
    }
    lanes.iter_mut().zip(rest).for_each(|(lane, &value)| *lane = step(*lane, value));
    lanes
}

#[inline(always)]
fn moments(values: &[f64]) -> Moments {
    let count = values.iter().filter(|value| !value.is_nan()).count() as u64;
    let or_zero = |value: f64| if value.is_nan() { 0.0 } else { value };
    let least = |least: f64, value: f64| if value < least { value } else { least };
    let most = |most: f64, value: f64| if value > most { value } else { most };
    let min = fold(values, f64::INFINITY, least).into_iter().fold(f64::INFINITY, least);
    let max = fold(values, f64::NEG_INFINITY, most).into_iter().fold(f64::NEG_INFINITY, most);
    let above: f64 = fold(values, 0.0, |sum, value| sum + or_zero(value - min)).iter().sum();
    let mean = min + above / count as f64;
    let squares = fold(values, 0.0, |sum, value| sum + or_zero((value - mean) * (value - mean)));
    Moments { count, min, max, mean, squared_deviations: squares.iter().sum() }
}

impl Sink for Tally {
    fn integers(&mut self, integers: &[u32]) {
        self.add_all::<false>(integers);
    }

    fn marked(&mut self, integers: &[u32]) {
        self.add_all::<true>(integers);
    }

    fn repeat(&mut self, integer: u32, count: u64) {
        if count > 0 {
            (self.min, self.max) = (self.min.min(integer), self.max.max(integer));
            self.count += count;
            self.sum += u128::from(integer) * u128::from(count);
            self.squares += u128::from(integer).pow(2) * u128::from(count);
        }
    }

    fn floats(&mut self, values: &[f64]) {
        let (moments, zeros) = self.vector.run(
            #[inline(always)]
            |_| (moments(values), values.iter().filter(|&&value| value == 0.0).count()),
        );
        self.floats.merge(moments);
        self.zeros += zeros as u64;
    }

    fn repeat_float(&mut self, value: f64, count: u64) {
        if !value.is_nan() {
            let (min, max, mean) = (value, value, value);
            self.floats.merge(Moments { count, min, max, mean, squared_deviations: 0.0 });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_spread_on_a_large_mean_keeps_its_digits() {
        for top in [NARROW - 1, u32::MAX - 1] {
            let integers: Vec<u32> = (0..10_000).map(|index| top - index % 2).collect();
            let floats: Vec<f64> = integers.iter().map(|&integer| integer.into()).collect();
            let mut tallies = [Tally::new(Vector::best()), Tally::new(Vector::best())];
            tallies[0].marked(&[&integers[..], &[MISSING]].concat());
            floats.chunks(998).chain([&[f64::NAN][..]]).for_each(|some| tallies[1].floats(some));
            let max = f64::from(top);
            for tally in tallies {
                let expected = Statistics { min: max - 1.0, max, mean: max - 0.5, std_dev: 0.5 };
                assert_eq!(tally.statistics(&Scaling::new(0.0, 0, 0)).unwrap(), Some(expected));
                assert_eq!(tally.present(), 10_000);
            }
        }
    }
}
