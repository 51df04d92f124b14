//! Numbers a message's distinct levels, and counts the values at each.

use indexmap::IndexMap;

use super::lanes::to_visit;
use super::noted::Noted;
use crate::base::decimal::Decimal;
use crate::bufr::bits::Numbers;
use crate::bufr::walk::{Outcome, Pass};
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

impl Spot {
    fn level(self) -> Level {
        match self {
            Self::Single(code, value) => Level::single(code, value),
            Self::Group(code, group, number) => {
                Level::layer((code, None), (group, Some(i64::from(number).into())))
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Tally {
    counts: IndexMap<Spot, u64>,
    tells_reports_apart: bool,
    /// Each report's values: where, and how many.
    by_report: Noted<(LevelId, u32)>,
    /// Where each level stands in the message's list.
    ranks: Vec<u32>,
}

impl Tally {
    pub fn begin(&mut self, tells_reports_apart: bool) {
        self.counts.clear();
        // Clearing costs by capacity, which one large message must not raise for all others.
        self.counts.shrink_to(512);
        self.counts.extend(STANDING.map(|spot| (spot, 0)));
        self.tells_reports_apart = tells_reports_apart;
        self.by_report.clear();
    }

    pub fn id(&mut self, spot: Spot) -> Result<LevelId, DecodeError> {
        let entry = self.counts.entry(spot);
        let index = entry.index();
        if index == limits::DISTINCT {
            return Err(limits::exceeded(limits::DISTINCT, "levels"));
        }
        entry.or_insert(0);
        Ok(LevelId(index as u32))
    }

    pub fn has_type(&self, id: LevelId, code: u16) -> bool {
        let spot = self.counts.get_index(id.0 as usize);
        matches!(spot, Some((Spot::Single(own, _), _)) if *own == code)
    }

    #[inline]
    fn count(&mut self, id: LevelId, values: u64) {
        let count = &mut self.counts[id.0 as usize];
        *count = count.saturating_add(values);
    }

    /// Counts a column's values, which all lie at one level.
    #[inline]
    pub fn add(&mut self, id: LevelId, numbers: &Numbers<'_>, pass: &Pass) -> Outcome {
        let present = numbers.present();
        self.count(id, pass.repeats.saturating_mul(present as u64));
        if !self.tells_reports_apart || present == 0 {
            return Ok(());
        }
        let (values, is_in_all) = (each(pass), present == pass.subsets);
        match self.by_report.last_shared() {
            Some((last, count)) if is_in_all && *last == id => {
                *count = count.saturating_add(values);
                Ok(())
            }
            _ => self.by_report.add(if is_in_all { 1 } else { pass.subsets }, |subset| {
                Ok((id, numbers.get(subset).map_or(0, |_| values)))
            }),
        }
    }

    /// Counts a column's values, each at its own subset's level.
    pub fn add_each(
        &mut self,
        level_of: impl Fn(usize) -> Option<LevelId>,
        numbers: &Numbers<'_>,
        pass: &mut Pass,
    ) -> Outcome {
        let filed = |subset| level_of(subset).filter(|_| numbers.get(subset).is_some());
        for id in (0..to_visit(false, pass)?).filter_map(filed) {
            self.count(id, pass.repeats);
        }
        if self.tells_reports_apart {
            let counted =
                |subset| filed(subset).map_or((LevelId::GROUND, 0), |id| (id, each(pass)));
            self.by_report.add(pass.subsets, |subset| Ok(counted(subset)))?;
        }
        Ok(())
    }

    pub fn end_subsets(&mut self, pass: &Pass) -> Outcome {
        self.by_report.end_subsets(pass)
    }

    /// Lists the levels that hold values, in order.
    pub fn finish(&mut self, out: &mut Vec<(Level, u64)>) {
        out.clear();
        let occupied = self.counts.iter().filter(|(_, count)| **count > 0);
        out.extend(occupied.map(|(spot, &count)| (spot.level(), count)));
        // The stable sort makes use of the runs in which a sounding lists its levels.
        out.sort();
        if self.tells_reports_apart {
            let rank = |level: Level| out.partition_point(|(other, _)| *other < level) as u32;
            self.ranks.clear();
            self.ranks.extend(self.counts.keys().map(|spot| rank(spot.level())));
        }
    }

    /// Lists one report's share of `all`, the list that `finish` made.
    pub fn list_of(&self, subset: usize, all: &[(Level, u64)], out: &mut Vec<(Level, u64)>) {
        out.clear();
        if !self.tells_reports_apart {
            return out.extend_from_slice(all);
        }
        let filed = self.by_report.of(subset).filter(|(_, count)| *count > 0);
        let mut ranked: Vec<_> =
            filed.map(|(id, count)| (self.ranks[id.0 as usize], count)).collect();
        ranked.sort_unstable();
        out.extend(ranked.chunk_by(|a, b| a.0 == b.0).map(|same| {
            (all[same[0].0 as usize].0, same.iter().map(|&(_, count)| u64::from(count)).sum())
        }));
    }
}

/// How many values one stored value stands for.
fn each(pass: &Pass) -> u32 {
    pass.repeats.try_into().unwrap_or(u32::MAX)
}
