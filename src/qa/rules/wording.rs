//! Says in few words which fields of a cycle are meant.

use std::collections::{BTreeMap, BTreeSet};

use crate::Level;
use crate::base::{runs, text};
use crate::qa::expect::blocks::{self, Block, fold};
use crate::qa::expect::step::{Interval, Place, Step};
use crate::qa::state::catalogue::Catalogue;
use crate::qa::state::facts::Slot;
use crate::qa::state::kind::{Kind, qualified};
use crate::qa::state::scope::Scope;

/// Fields that take more sentences than this are summed up in one.
const MOST_SENTENCES: usize = 3;

pub type Steps = BTreeSet<Option<Step>>;
pub type Members = BTreeSet<Option<u32>>;

/// `a, b and c`, with no more than `most` named.
pub fn listed(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut named: Vec<_> = items.by_ref().take(most).collect();
    named.extend(Some(items.count()).filter(|&rest| rest > 0).map(|rest| format!("{rest} more")));
    match named.pop() {
        Some(last) if !named.is_empty() => format!("{} and {last}", named.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// `, step 6 h, member 3`.
pub fn slot_words(slot: Slot) -> String {
    let step = slot.end.map(|end| format!(", step {}", runs::duration_words(end)));
    step.into_iter().chain(slot.member.map(|member| format!(", member {member}"))).collect()
}

pub fn verb(count: usize) -> &'static str {
    if count == 1 { "is" } else { "are" }
}

/// `step 6`, or `steps 6 to 24`. `known` are all that could be meant; a range skips none of them.
fn ranges<T: Ord + Copy>(
    noun: &str,
    items: &BTreeSet<Option<T>>,
    known: &BTreeSet<Option<T>>,
    words: impl Fn(T) -> String,
) -> Option<String> {
    let items: Vec<T> = items.iter().flatten().copied().collect();
    let is_next = |&a: &T, &b: &T| known.range(Some(a)..Some(b)).all(|&other| other == Some(a));
    let ranges = items.chunk_by(is_next).flat_map(|run| match run {
        &[first, _, .., last] => vec![format!("{} to {}", words(first), words(last))],
        few => few.iter().map(|&item| words(item)).collect(),
    });
    let plural = if items.len() == 1 { "" } else { "s" };
    (!items.is_empty()).then(|| format!("{noun}{plural} {}", listed(ranges, 12)))
}

/// A sentence, and what it is about.
pub struct Said {
    pub text: String,
    pub axes: [Vec<u32>; 3],
    pub steps: Steps,
    pub members: Members,
    /// Whether it is about all fields of its steps and members.
    pub is_whole: bool,
}

/// What a scope calls a kind.
pub fn kind_key(kind: &Kind) -> String {
    format!("{} {:?} {:?}", kind.words(), kind.grid, kind.extra)
}

/// The steps and members that a cycle should have.
pub struct Speaker<'a> {
    pub catalogue: &'a Catalogue,
    pub steps: &'a Steps,
    pub members: &'a Members,
    pub names_grids: bool,
}

impl Speaker<'_> {
    fn step_words(&self, steps: &Steps) -> Option<String> {
        if steps.iter().flatten().any(|step| step.months > 0) {
            return ranges("step", steps, self.steps, |step| step.to_string());
        }
        let (length, unit) = runs::time_unit(steps.iter().flatten().map(|step| step.seconds));
        let words = ranges("step", steps, self.steps, |step| (step.seconds / length).to_string());
        words.map(|words| format!("{words} {unit}"))
    }

    fn member_words(&self, members: &Members) -> Option<String> {
        ranges("member", members, self.members, |member| member.to_string())
    }

    /// `TMP and RH at 500 hPa`.
    fn subject(&self, block: &Block) -> String {
        let Kind { statistic, qualifier, grid, .. } = &block.like;
        let statistic = match block.interval {
            Interval::None => statistic.clone(),
            Interval::FromStart => format!("{statistic} from the start"),
            Interval::Length(length) => format!("{statistic} over {length}"),
        };
        let grid =
            grid.filter(|_| self.names_grids).map(|id| format!("grid {id}")).unwrap_or_default();
        let names = listed(block.parameters.iter().cloned(), 12);
        let subject = qualified(&names, &[statistic.trim(), qualifier, &grid]);
        match Vec::from_iter(block.levels.iter().copied()) {
            levels if levels == [Level::NONE] => subject,
            levels => format!("{subject} at {}", Level::join(&levels)),
        }
    }

    fn said(&self, text: String, blocks: &[Block], steps: Steps, members: Members) -> Said {
        let kinds = blocks.iter().flat_map(Block::kinds).map(|kind| kind_key(&kind));
        let axes = [
            Scope::axis(kinds),
            Scope::axis(steps.iter().map(|step| format!("{step:?}"))),
            Scope::axis(members.iter().map(|member| format!("{member:?}"))),
        ];
        Said { text, axes, steps, members, is_whole: blocks.is_empty() }
    }

    fn sentence(&self, state: &str, blocks: &[Block]) -> Said {
        let steps: Steps = blocks.iter().flat_map(|block| block.steps.clone()).collect();
        let members: Members = blocks.iter().flat_map(|block| block.members.clone()).collect();
        let size = |block: &Block| block.parameters.len() * block.levels.len();
        let mut subjects: Vec<_> = blocks.iter().take(4).map(|block| self.subject(block)).collect();
        if let more @ 1.. = blocks.iter().skip(4).map(size).sum::<usize>() {
            subjects.push(format!("and {}", text::count(more as u64, "more field")));
        }
        let count = blocks.iter().map(|block| block.parameters.len()).sum();
        let mut text = format!("{} {} {state}", subjects.join("; "), verb(count));
        let is_even = blocks.iter().all(|block| block.steps == steps && block.members == members);
        let at = if is_even { "at" } else { "among" };
        text.extend(self.step_words(&steps).map(|words| format!(" {at} {words}")));
        text.extend(self.member_words(&members).map(|words| format!(" for {words}")));
        self.said(text, blocks, steps, members)
    }

    /// `TMP at 500 hPa is STATE at steps 6 to 24 h`, once for each set of steps and members.
    pub fn fields(&self, state: &str, fields: impl Iterator<Item = (u32, Place)>) -> Vec<Said> {
        let mut blocks = blocks::blocks(self.catalogue, fields);
        blocks.sort_by(|a, b| (&a.steps, &a.members).cmp(&(&b.steps, &b.members)));
        let alike = blocks.chunk_by(|a, b| (&a.steps, &a.members) == (&b.steps, &b.members));
        match alike.clone().count() {
            ..=MOST_SENTENCES => alike.map(|blocks| self.sentence(state, blocks)).collect(),
            _ => vec![self.sentence(state, &blocks)],
        }
    }

    /// One sentence, which counts the fields unless they are easily named.
    pub fn at_once(&self, state: &str, fields: &[(u32, Place)]) -> Said {
        let blocks = blocks::blocks(self.catalogue, fields.iter().copied());
        let mut said = self.sentence(state, &blocks);
        if blocks.len() > 1 {
            said.text = format!("{} are {state}", text::count(fields.len() as u64, "field"));
            said.text.extend(self.step_words(&said.steps).map(|words| format!(" at {words}")));
        }
        said
    }

    /// Whole steps and whole members first, since a lost file is one of those. `due` counts the
    /// fields of each step and member.
    pub fn missing(
        &self,
        fields: &[(u32, Place)],
        due: &BTreeMap<(Option<Step>, Option<u32>), usize>,
    ) -> Vec<Said> {
        let mut lacking: BTreeMap<_, usize> = BTreeMap::new();
        fields.iter().for_each(|(_, it)| *lacking.entry((it.step, it.member)).or_default() += 1);
        // One field is best called by its name.
        let is_gone =
            |cell| due.get(&cell).is_some_and(|due| *due > 1 && lacking.get(&cell) == Some(due));
        let is_step_gone = |step: &Option<Step>| {
            let mut cells = due.range((*step, None)..=(*step, Some(u32::MAX)));
            step.is_some() && cells.all(|(&cell, _)| is_gone(cell))
        };
        let steps: Steps = lacking.keys().map(|cell| cell.0).collect();
        let steps: Steps = steps.into_iter().filter(is_step_gone).collect();
        let is_member_gone = |&(step, member): &(Option<Step>, Option<u32>)| {
            member.is_some() && !steps.contains(&step) && is_gone((step, member))
        };
        let mut said = Vec::new();
        if let Some(words) = self.step_words(&steps) {
            let text = format!("{words} {} missing", verb(steps.len()));
            said.push(self.said(text, &[], steps.clone(), Members::new()));
        }
        let cells = lacking.keys().copied().filter(is_member_gone);
        let by_member = fold(cells.map(|(step, member)| (member, step)));
        let mut alike: Vec<_> = fold(by_member.map(|(member, steps)| (steps, member))).collect();
        let mut at = "at";
        if alike.len() > MOST_SENTENCES {
            let (steps, members): (Vec<_>, Vec<_>) = alike.into_iter().unzip();
            alike = vec![(
                steps.into_iter().flatten().collect(),
                members.into_iter().flatten().collect(),
            )];
            at = "among";
        }
        for (steps, members) in alike {
            let subject = self.member_words(&members).unwrap_or_default();
            let mut text = format!("{subject} {} missing", verb(members.len()));
            text.extend(self.step_words(&steps).map(|words| format!(" {at} {words}")));
            said.push(self.said(text, &[], steps, members));
        }
        let rest = fields.iter().copied().filter(|(_, place)| {
            !steps.contains(&place.step) && !is_member_gone(&(place.step, place.member))
        });
        said.extend(self.fields("missing", rest));
        said
    }
}
