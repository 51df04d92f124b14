//! Numbers a message's distinct levels, and counts the values at each.

use indexmap::IndexMap;

use crate::base::decimal::Decimal;
use crate::bufr::{DecodeError, limits};
use crate::level::Level;

/// A level by DB-All.e's types, in a form that is cheap to hash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Spot {
    /// A type, and its value in SI units.
    Single(u16, Option<Decimal>),
    /// Clouds or waves, a kind of group, and the group's number.
    Group(u16, u16, u32),
}

/// A level's number in the tally.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LevelId(u32);

impl LevelId {
    pub const GROUND: Self = Self(0);
    pub const SEA_LEVEL: Self = Self(1);
    pub const TWO_METRES: Self = Self(2);
    pub const TEN_METRES: Self = Self(3);
    pub const CLOUDS: Self = Self(4);
}

/// The levels that `LevelId`'s constants name.
const STANDING: [Spot; 5] = [
    Spot::Single(1, None),
    Spot::Single(101, None),
    Spot::Single(103, Some(Decimal::new(2, 0))),
    Spot::Single(103, Some(Decimal::new(10, 0))),
    Spot::Single(256, None),
];

#[derive(Default)]
pub(super) struct Tally(IndexMap<Spot, u64>);

impl Tally {
    pub fn begin(&mut self) {
        self.0.clear();
        // Clearing costs by capacity, which one large message must not raise for all others.
        self.0.shrink_to(512);
        self.0.extend(STANDING.map(|spot| (spot, 0)));
    }

    pub fn id(&mut self, spot: Spot) -> Result<LevelId, DecodeError> {
        let entry = self.0.entry(spot);
        let index = entry.index();
        if index == limits::DISTINCT {
            return Err(limits::exceeded(limits::DISTINCT, "levels"));
        }
        entry.or_insert(0);
        Ok(LevelId(index as u32))
    }

    pub fn has_type(&self, id: LevelId, code: u16) -> bool {
        matches!(self.0.get_index(id.0 as usize), Some((Spot::Single(own, _), _)) if *own == code)
    }

    #[inline]
    pub fn add(&mut self, id: LevelId, values: u64) {
        let count = &mut self.0[id.0 as usize];
        *count = count.saturating_add(values);
    }

    /// Lists the levels that hold values, in order.
    pub fn finish(&self, out: &mut Vec<(Level, u64)>) {
        let level = |spot| match spot {
            Spot::Single(code, value) => Level::single(code, value),
            Spot::Group(code, group, number) => {
                Level::layer((code, None), (group, Some(i64::from(number).into())))
            }
        };
        out.clear();
        let occupied = self.0.iter().filter(|(_, count)| **count > 0);
        out.extend(occupied.map(|(&spot, &count)| (level(spot), count)));
        // The stable sort makes use of the runs in which a sounding lists its levels.
        out.sort();
    }
}
