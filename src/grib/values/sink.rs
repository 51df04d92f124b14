//! Where unpackers put what they find, and how packed integers become values.

/// Unpackers hand over about this many values at a time, which fit the fastest cache.
pub const BLOCK: usize = 2048;
/// Stands for a missing value among marked integers.
pub const MISSING: u32 = u32::MAX;

/// Takes a field's values in the order in which they are stored.
pub trait Sink {
    fn integers(&mut self, integers: &[u32]);

    /// Integers of which some may be `MISSING`.
    fn marked(&mut self, integers: &[u32]);

    fn repeat(&mut self, integer: u32, count: u64);

    /// Values that need no scaling. NaN is a missing one.
    fn floats(&mut self, values: &[f64]);

    fn repeat_float(&mut self, value: f64, count: u64);
}

/// Regulation 92.9.4: a value is (R + X × 2^E) / 10^D.
#[derive(Clone, Copy, Debug)]
pub struct Scaling {
    pub reference: f64,
    step: f64,
    /// 10^|D|, which is exact where 10^-|D| is not.
    power: f64,
    divides: bool,
}

impl Scaling {
    pub fn new(reference: f64, binary: i32, decimal: i32) -> Self {
        let (step, power) = (2_f64.powi(binary), 10_f64.powi(decimal.abs()));
        Self { reference, step, power, divides: decimal > 0 }
    }

    #[inline(always)]
    fn decimal(&self, number: f64) -> f64 {
        if self.divides { number / self.power } else { number * self.power }
    }

    #[inline(always)]
    pub fn value(&self, integer: f64) -> f64 {
        self.decimal(self.reference + integer * self.step)
    }

    /// What a difference between two integers is worth.
    pub fn distance(&self, integers: f64) -> f64 {
        self.decimal(integers * self.step)
    }
}
