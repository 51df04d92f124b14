//! Folds a set of fields into few blocks of parameters by levels by steps by members.

use std::collections::{BTreeMap, BTreeSet};

use crate::Level;
use crate::base::runs;
use crate::qa::state::archive::Catalogue;
use crate::qa::state::facts::{Slot, qualified};

/// Where an interval starts, said in a way that holds for many steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interval {
    None,
    FromStart,
    Length(i64),
}

impl Interval {
    fn of(slot: Slot) -> Self {
        match (slot.start, slot.end) {
            (Some(0), Some(_)) => Self::FromStart,
            (Some(start), Some(end)) => Self::Length(end - start),
            _ => Self::None,
        }
    }

    pub fn start_for(self, end: i64) -> Option<i64> {
        let start = match self {
            Self::None => end,
            Self::FromStart => 0,
            Self::Length(length) => end - length,
        };
        (start != end).then_some(start)
    }
}

/// What all fields of a block share.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shared {
    pub statistic: String,
    pub qualifier: String,
    pub interval: Interval,
}

/// Every combination of these is a field. `None` is a field without a step, or without a member.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Block {
    pub shared: Shared,
    pub parameters: BTreeSet<String>,
    pub levels: BTreeSet<Level>,
    pub steps: BTreeSet<Option<i64>>,
    pub members: BTreeSet<Option<u32>>,
}

/// Gathers the items that have the same key.
fn fold<K: Ord, T: Ord>(
    pairs: impl Iterator<Item = (K, T)>,
) -> impl Iterator<Item = (K, BTreeSet<T>)> {
    let mut folded: BTreeMap<K, BTreeSet<T>> = BTreeMap::new();
    pairs.for_each(|(key, item)| _ = folded.entry(key).or_default().insert(item));
    folded.into_iter()
}

pub fn blocks(catalogue: &Catalogue, fields: impl Iterator<Item = usize>) -> Vec<Block> {
    let steps =
        catalogue.by_kind(fields).flat_map(|(kind, fields)| {
            // Fields that lack a step or a member stay apart from those that have one.
            let members = fold(fields.into_iter().map(|field| {
                let slot = catalogue.slot(field);
                ((Interval::of(slot), slot.end, slot.member.is_some()), slot.member)
            }));
            fold(members.map(move |((interval, step, _), members)| {
                ((interval, members, step.is_some()), step)
            }))
            .map(move |((interval, members, _), steps)| (kind, interval, members, steps))
        });
    let levels = fold(steps.map(|(kind, interval, members, steps)| {
        ((&kind.statistic, &kind.qualifier, interval, members, steps, &kind.parameter), kind.level)
    }));
    let parameters = fold(levels.map(
        |((statistic, qualifier, interval, members, steps, parameter), levels)| {
            ((statistic, qualifier, interval, members, steps, levels), parameter.clone())
        },
    ));
    let block = |((statistic, qualifier, interval, members, steps, levels), parameters): (
        (&String, &String, _, _, _, _),
        _,
    )| {
        let shared =
            Shared { statistic: statistic.clone(), qualifier: qualifier.clone(), interval };
        Block { shared, parameters, levels, steps, members }
    };
    let mut blocks: Vec<_> = parameters.map(block).collect();
    blocks.sort();
    blocks
}

/// `a, b and c`, with no more than `most` named.
pub fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let unnamed = items.len().saturating_sub(most);
    let mut named: Vec<_> =
        items.take(most).chain((unnamed > 0).then(|| format!("{unnamed} more"))).collect();
    match named.pop() {
        Some(last) if !named.is_empty() => format!("{} and {last}", named.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// `step 6`, or `steps 6 to 24`. `known` are all that could be meant; a range skips none of them.
fn numbers(noun: &str, numbers: &[i64], known: &BTreeSet<i64>, divisor: i64) -> String {
    let ranges = numbers.chunk_by(|&a, &b| known.range(a + 1..b).next().is_none()).flat_map(
        |run| match run {
            [first, _, .., last] => vec![format!("{} to {}", first / divisor, last / divisor)],
            few => few.iter().map(|number| (number / divisor).to_string()).collect(),
        },
    );
    let ranges: Vec<_> = ranges.collect();
    format!(
        "{noun}{} {}",
        if numbers.len() == 1 { "" } else { "s" },
        listed(ranges.into_iter(), 12)
    )
}

impl Block {
    /// `TMP at 500 hPa is missing at steps 6 to 24 h`, given all the steps and members there are.
    pub fn sentence(
        &self,
        state: &str,
        all_steps: &BTreeSet<i64>,
        all_members: &BTreeSet<i64>,
    ) -> String {
        let Shared { statistic, qualifier, interval } = &self.shared;
        let statistic = match interval {
            Interval::None => statistic.clone(),
            Interval::FromStart => format!("{statistic} from the start"),
            Interval::Length(length) => {
                format!("{statistic} over {}", runs::duration_words(*length))
            }
        };
        let mut text =
            qualified(&listed(self.parameters.iter().cloned(), 12), &[statistic.trim(), qualifier]);
        if self.levels != [Level::NONE].into() {
            text +=
                &format!(" at {}", Level::join(&self.levels.iter().copied().collect::<Vec<_>>()));
        }
        text += &format!(" {} {state}", if self.parameters.len() == 1 { "is" } else { "are" });
        let steps: Vec<_> = self.steps.iter().flatten().copied().collect();
        if !steps.is_empty() {
            let (length, unit) = runs::time_unit(steps.iter().copied());
            text += &format!(" at {} {unit}", numbers("step", &steps, all_steps, length));
        }
        let members: Vec<_> =
            self.members.iter().flatten().map(|&member| i64::from(member)).collect();
        if !members.is_empty() {
            text += &format!(" for {}", numbers("member", &members, all_members, 1));
        }
        text
    }
}
