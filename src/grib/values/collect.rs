//! Keeps a field's values, scaled, for callers who want them all.

use super::failure::{Failure, Unpacked, refuse_too_many};
use super::sink::{MISSING, Scaling, Sink};
use super::vector::Vector;
use crate::base::text::thousands;

pub struct Collector {
    pub values: Vec<f64>,
    scaling: Scaling,
    vector: Vector,
}

impl Collector {
    pub fn new(points: u64, scaling: Scaling, vector: Vector) -> Unpacked<Self> {
        refuse_too_many(points)?;
        let mut values = Vec::new();
        values.try_reserve_exact(points as usize).map_err(|_| {
            Failure::TooLarge(format!("there is no memory for {} values", thousands(points)))
        })?;
        Ok(Self { values, scaling, vector })
    }

    fn scale<const MARKED: bool>(&mut self, integers: &[u32]) {
        let (start, scaling) = (self.values.len(), self.scaling);
        self.values.resize(start + integers.len(), 0.0);
        self.vector.run(
            #[inline(always)]
            |_| {
                for (slot, &integer) in self.values[start..].iter_mut().zip(integers) {
                    let value = scaling.value(integer.into());
                    *slot = if MARKED && integer == MISSING { f64::NAN } else { value };
                }
            },
        );
    }
}

impl Sink for Collector {
    fn integers(&mut self, integers: &[u32]) {
        self.scale::<false>(integers);
    }

    fn marked(&mut self, integers: &[u32]) {
        self.scale::<true>(integers);
    }

    fn repeat(&mut self, integer: u32, count: u64) {
        self.repeat_float(self.scaling.value(integer.into()), count);
    }

    fn floats(&mut self, values: &[f64]) {
        self.values.extend_from_slice(values);
    }

    fn repeat_float(&mut self, value: f64, count: u64) {
        self.values.resize(self.values.len() + count as usize, value);
    }
}
