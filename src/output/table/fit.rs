//! Shares a screen's width among a table's columns, so that no word or number is broken.

use crate::base::text;
use crate::record::{Column, Kind};

pub const GUTTER: usize = 2;
/// The widths to which a cell that may be cut gives way: before others wrap, and at the last.
const CUT_WIDTHS: [usize; 2] = [24, 12];

/// A column's title, and whether its cells stand to the right.
#[derive(Clone, Copy)]
pub struct Heading(pub &'static str, pub bool);

impl Heading {
    pub fn of(column: &Column) -> Self {
        Self(column.name, matches!(column.kind, Kind::Integer | Kind::Seconds | Kind::Number))
    }
}

/// The room that a column's cells take.
#[derive(Clone, Copy, Default)]
pub struct Need {
    pub widest: usize,
    /// What nine cells in ten fit.
    pub usual: usize,
    pub longest_word: usize,
}

impl Need {
    /// Says whether the need grew.
    pub fn meet(&mut self, cell: &str) -> bool {
        let (width, before) = (text::width(cell), (self.widest, self.longest_word));
        self.widest = self.widest.max(width);
        if width > self.longest_word {
            self.longest_word = text::words(cell)
                .map(|word| text::width(word.trim_end()))
                .fold(self.longest_word, usize::max);
        }
        before != (self.widest, self.longest_word)
    }
}

/// Columns that stand side by side: each one's index and width.
pub type Band = Vec<(usize, usize)>;

fn total(band: &[(usize, usize)]) -> usize {
    band.iter().map(|(_, width)| width + GUTTER).sum::<usize>().saturating_sub(GUTTER)
}

/// Narrows the widest columns first, none below its floor, and says whether they fit then.
fn narrow(band: &mut Band, limit: usize, floor: impl Fn(usize) -> usize) -> bool {
    for _ in limit..total(band) {
        let giving = band.iter_mut().filter(|(index, width)| *width > floor(*index));
        let Some((_, width)) = giving.max_by_key(|(_, width)| *width) else { return false };
        *width -= 1;
    }
    true
}

/// The columns in one band, unless nine rows in ten would not stay on one line.
pub fn comfortably(needs: &[(usize, Need)], cut: Option<usize>, limit: usize) -> Option<Band> {
    squeezed(needs, cut, limit, 2)
}

fn squeezed(
    needs: &[(usize, Need)],
    cut: Option<usize>,
    limit: usize,
    stages: usize,
) -> Option<Band> {
    let mut band: Band =
        needs.iter().map(|&(index, need)| (index, need.widest.min(limit))).collect();
    let need =
        |index| needs.iter().find(|each| each.0 == index).map(|each| each.1).unwrap_or_default();
    let floor = |stage: usize, index| match (Some(index) == cut, need(index)) {
        (true, need) => CUT_WIDTHS[stage / 2].max(need.longest_word + 1),
        (false, need) => [need.widest, need.usual, need.usual, 0][stage].max(need.longest_word),
    };
    (0..stages).any(|stage| narrow(&mut band, limit, |index| floor(stage, index))).then_some(band)
}

/// Cells wrap between words. If even the words do not fit side by side, a row goes on in further
/// bands, which are indented by a gutter.
pub fn bands(needs: &[(usize, Need)], cut: Option<usize>, limit: usize) -> Vec<Band> {
    if let Some(band) = squeezed(needs, cut, limit, 4) {
        return vec![band];
    }
    let mut bands = vec![Band::new()];
    for &(index, need) in needs {
        let room = limit - if bands.len() > 1 { GUTTER } else { 0 };
        let least = if Some(index) == cut { need.widest.min(CUT_WIDTHS[0]) } else { need.widest };
        match bands.last_mut() {
            Some(band) if band.is_empty() => band.push((index, need.widest.min(room))),
            Some(band) if total(band) + GUTTER + least <= room => {
                band.push((index, need.widest.min(room - total(band) - GUTTER)))
            }
            _ => bands.push(vec![(index, need.widest.min(limit - GUTTER))]),
        }
    }
    bands
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_column_gets_a_place_that_holds_its_words() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (count, limit) = (random.usize(1..12), random.usize(20..140));
            let mut need = |index| {
                let longest_word = random.usize(1..18);
                let usual = longest_word + random.usize(..20);
                (index, Need { longest_word, usual, widest: usual + random.usize(..200) })
            };
            let needs: Vec<_> = (0..count).map(&mut need).collect();
            let bands = bands(&needs, None, limit);
            assert!(
                bands
                    .iter()
                    .enumerate()
                    .all(|(at, band)| total(band) + at.min(1) * GUTTER <= limit)
            );
            let placed = bands.concat();
            assert!(placed.iter().map(|slot| slot.0).eq(0..count));
            assert!(placed.iter().all(|&(index, width)| width >= needs[index].1.longest_word));
        }
    }
}
