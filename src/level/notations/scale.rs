//! Converts between the model's SI values and the numbers that a notation stores.

use std::ops::RangeInclusive;

use crate::Decimal;

/// A notation's unit: value = origin ± stored × 10^power.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    power: i16,
    origin: Decimal,
    counts_down: bool,
}

impl Scale {
    pub(super) const SI: Self = Self::power(0);
    pub(super) const CELSIUS: Self = Self { origin: Decimal::new(27315, -2), ..Self::SI };
    pub(super) const TENTHS_OF_CELSIUS: Self = Self { power: -1, ..Self::CELSIUS };

    /// Stores multiples of 10^`power` SI units.
    pub(super) const fn power(power: i16) -> Self {
        Self { power, origin: Decimal::ZERO, counts_down: false }
    }

    /// Stores `origin` minus the value, both in multiples of 10^`power` SI units.
    pub(super) const fn down_from(origin: i64, power: i16) -> Self {
        Self { power, origin: Decimal::new(origin, power), counts_down: true }
    }

    pub(super) fn value(self, stored: impl Into<Decimal>) -> Option<Decimal> {
        let distance = self.directed(stored.into().shifted(self.power));
        if self.origin == Decimal::ZERO {
            Some(distance)
        } else {
            self.origin.checked_add(distance)
        }
    }

    pub(super) fn stored(self, value: Decimal) -> Option<Decimal> {
        let distance = match self.origin {
            Decimal::ZERO => value,
            origin => value.checked_add(origin.negated())?,
        };
        Some(self.directed(distance).shifted(-self.power))
    }

    /// The stored number, if it is whole and within `range`.
    pub(super) fn whole(self, value: Decimal, range: RangeInclusive<i64>) -> Option<i64> {
        self.stored(value)?.to_integer().filter(|stored| range.contains(stored))
    }

    fn directed(self, distance: Decimal) -> Decimal {
        if self.counts_down { distance.negated() } else { distance }
    }
}
