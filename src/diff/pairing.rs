//! Finds each field's counterpart on the other side.
//!
//! Fields of one identity may come from several sources, lie on several grids, or be repeated. So
//! those that agree in most are paired first, and each round is a sort and a merge.

use std::cmp::Ordering;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::changes::{self, Data};
use super::describe::{HEADER, OF_GRID, OF_SOURCE};
use super::inventory::{Field, Inventory, Texts};

/// A field that the other side has too, but less often, is a repeat.
#[derive(Clone, Copy)]
pub enum Difference<'a> {
    Changed([&'a Field; 2], Data),
    Only { side: usize, field: &'a Field, is_repeat: bool },
}

pub struct Comparison {
    /// Its sides keep the fields without a counterpart.
    pub(super) inventory: Inventory,
    pub(super) ignored: Vec<&'static str>,
    changed: Vec<([Field; 2], Data)>,
    /// The mark of each field that was paired, in order.
    paired: Vec<u64>,
    pub(super) same: u64,
    /// Of those, the pairs that only their statistics could judge.
    pub alike: u64,
}

/// The same for a field and a copy of it on its own side.
fn mark(field: &Field) -> u64 {
    field.identity.wrapping_add(field.header.into()) ^ field.digest
}

impl Comparison {
    /// `ignored` are names in `HEADER`. The grid's goes for all of the grid.
    pub fn new(inventory: Inventory, mut ignored: Vec<&'static str>) -> Self {
        if ignored.contains(&"grid") {
            ignored.extend(&HEADER[OF_GRID]);
        }
        let (changed, paired, same, alike) = Default::default();
        let mut comparison = Self { inventory, ignored, changed, paired, same, alike };
        let [source, grid] = [OF_SOURCE, OF_GRID].map(|part| comparison.numbered(part));
        let [source, grid] = [&source, &grid].map(|all| |field: &Field| all[field.header as usize]);
        comparison.pair_by(|field| (field.header, field.digest));
        comparison.pair_by(|field| (source(field), grid(field), field.digest));
        comparison.pair_by(|field| (source(field), grid(field)));
        comparison.pair_by(source);
        comparison.pair_by(grid);
        comparison.pair_by(|_| ());
        comparison.paired.sort_unstable();
        comparison.changed.sort_unstable_by_key(|([first, _], _)| first.order);
        for side in &mut comparison.inventory.sides {
            side.sort_unstable_by_key(|field| field.order);
        }
        comparison
    }

    /// For each header, a number that those share which agree in this part.
    fn numbered(&self, part: Range<usize>) -> Vec<u32> {
        let (headers, mut texts) = (&self.inventory.headers, Texts::default());
        let number = |header| {
            let cells: [_; HEADER.len()] = headers.cells(header);
            let minded = part.clone().filter(|&at| !self.ignored.contains(&HEADER[at]));
            let words: Vec<_> =
                minded.map(|at| changes::portable(HEADER[at], cells[at]).join(" ")).collect();
            texts.number(&words.join("\t"))
        };
        (0..headers.count()).map(number).collect()
    }

    fn pair_by<K: Ord>(&mut self, key: impl Fn(&Field) -> K) {
        if self.inventory.sides.iter().any(Vec::is_empty) {
            return;
        }
        let [mut a, mut b] = std::mem::take(&mut self.inventory.sides);
        let order =
            |a: &Field, b: &Field| a.identity.cmp(&b.identity).then_with(|| key(a).cmp(&key(b)));
        let sort = |side: &mut [Field]| {
            side.sort_unstable_by(|a, b| order(a, b).then(a.order.cmp(&b.order)))
        };
        sort(&mut a);
        sort(&mut b);
        let mut header_verdicts = FxHashMap::default();
        // What stays unpaired moves to the front, so that no round needs more memory.
        let (mut next_b, mut kept_b) = (0, 0);
        a.retain(|field| {
            while let Some(&other) = b.get(next_b) {
                match order(&other, field) {
                    Ordering::Greater => break,
                    Ordering::Less => (b[kept_b], kept_b, next_b) = (other, kept_b + 1, next_b + 1),
                    Ordering::Equal => {
                        next_b += 1;
                        self.judge([*field, other], &mut header_verdicts);
                        return false;
                    }
                }
            }
            true
        });
        b.drain(kept_b..next_b);
        self.inventory.sides = [a, b];
    }

    fn judge(&mut self, pair: [Field; 2], header_verdicts: &mut FxHashMap<[u32; 2], bool>) {
        let headers = pair.map(|field| field.header);
        let headers_agree = headers[0] == headers[1]
            || *header_verdicts.entry(headers).or_insert_with(|| {
                self.inventory.header_changes(pair.each_ref(), &self.ignored).is_empty()
            });
        let data = self.inventory.data(pair.each_ref());
        self.paired.push(mark(&pair[0]));
        self.paired.extend((mark(&pair[0]) != mark(&pair[1])).then(|| mark(&pair[1])));
        if headers_agree && data != Data::Different {
            self.same += 1;
            self.alike += u64::from(data == Data::Alike);
        } else {
            self.changed.push((pair, data));
        }
    }

    /// The pairs that differ, then what only the first side has, then the second; each in its order.
    pub fn differences(&self) -> impl Iterator<Item = Difference<'_>> {
        let changed =
            self.changed.iter().map(|(pair, data)| Difference::Changed(pair.each_ref(), *data));
        let sides = self.inventory.sides.iter().enumerate();
        changed.chain(sides.flat_map(move |(side, fields)| {
            fields.iter().map(move |field| {
                let is_repeat = self.paired.binary_search(&mark(field)).is_ok();
                Difference::Only { side, field, is_repeat }
            })
        }))
    }

    /// How many pairs differ, and how many fields each side has alone.
    pub fn counts(&self) -> [u64; 3] {
        let [a, b] = &self.inventory.sides;
        [self.changed.len(), a.len(), b.len()].map(|count| count as u64)
    }
}
